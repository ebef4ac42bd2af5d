"""What a reader raises, and the one place where that becomes a SpecError."""

from collections.abc import Iterator
from contextlib import contextmanager

from cadlink.errors import SpecError


class ReadError(ValueError):
    """A file cannot be read for certain. The text gives the cause and the mend, not the file."""


class _FileRefused(SpecError, ValueError):
    """Also a ValueError, so that pydantic adds the key that named the file."""


@contextmanager
def errors_of(file: object) -> Iterator[None]:
    try:
        yield
    except ReadError as error:
        raise _FileRefused(f"{file}: {error}") from None

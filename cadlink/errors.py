"""The errors that cadlink raises on purpose. Each message names the cause and the mend."""


class CadlinkError(Exception):
    """Base of every error below."""


class SpecError(CadlinkError):
    """Bad input: the spec, a file that it names, or an argument. Exit status 2."""


class OutputError(CadlinkError):
    """The output cannot be written; what was there is unchanged. Exit status 2."""


class NoDesign(CadlinkError):
    """The input is sound, but no linkage meets it or can be made. Exit status 1."""


def raise_if_interrupted(error: BaseException) -> None:
    """Ctrl-C while a compiled module loads comes out as another error, with itself as the cause."""
    seen: list[BaseException] = []
    cause: BaseException | None = error
    while cause is not None and cause not in seen:
        if isinstance(cause, KeyboardInterrupt) or str(cause).startswith("KeyboardInterrupt"):
            raise KeyboardInterrupt from None
        seen.append(cause)
        cause = cause.__cause__ or cause.__context__

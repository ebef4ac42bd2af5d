"""From a TOML file, or a template's name, to a Spec."""

import logging
import os
from pathlib import Path
from typing import Any

from cadlink.errors import SpecError
from cadlink.spec.model.error_messages import suggestion
from cadlink.spec.model.spec import Spec
from cadlink.spec.readers.errors import errors_of
from cadlink.spec.readers.toml_file import read_toml
from cadlink.spec.reading import reading
from cadlink.spec.templates import templates


def locate(source: str | os.PathLike[str]) -> Path:
    """The spec file meant by a path, a folder that holds spec.toml, or a template's name."""
    path, known = Path(source), templates()
    if os.path.isfile(path):
        return path
    if os.path.isfile(path / "spec.toml"):
        return path / "spec.toml"
    if str(source) in known:
        return known[str(source)]
    mend = "check the path" if path.suffix else suggestion(path.name, list(known))
    raise SpecError(f"{source}: no such file or template; {mend}")


def read_tables(path: Path) -> dict[str, Any]:
    with errors_of(path):
        tables = read_toml(path)
    return with_name(tables, path)


def with_name(tables: dict[str, Any], path: Path) -> dict[str, Any]:
    stem = path.resolve().parent.name if path.stem == "spec" else path.stem
    return {"name": stem} | tables


def validate(tables: dict[str, Any], path: Path) -> Spec:
    try:
        with reading(folder=path.parent):
            spec = Spec.model_validate(tables)
    except SpecError as error:
        raise SpecError("\n".join(f"{path}: {line}" for line in str(error).split("\n"))) from None
    for warning in spec.warnings:
        logging.getLogger("cadlink").warning("%s: %s", path, warning)
    return spec


def load(source: str | os.PathLike[str]) -> Spec:
    """Read a spec from a TOML file or a template. Raises `SpecError` on bad input."""
    path = locate(source)
    return validate(read_tables(path), path)

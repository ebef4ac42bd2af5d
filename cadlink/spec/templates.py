"""The ready specs that ship with cadlink."""

import os
import shutil
from pathlib import Path

from cadlink.errors import OutputError, SpecError
from cadlink.spec.model.error_messages import suggestion

_PACKAGE = Path(__file__).resolve().parents[1]


def templates() -> dict[str, Path]:
    """Each template's spec file, by name."""
    # In a wheel they lie inside the package; in a checkout, beside it.
    folder = _PACKAGE / "templates"
    folder = folder if folder.is_dir() else _PACKAGE.parent / "templates"
    return dict(sorted((spec.parent.name, spec) for spec in folder.glob("*/spec.toml")))


def summary(spec_file: Path) -> str:
    """The first sentence of a template's opening comment."""
    first_line = spec_file.read_text(encoding="utf-8").partition("\n")[0]
    return first_line.lstrip("# ").partition(". ")[0].rstrip(".")


def copy_template(name: str, folder: Path, overwrite: bool = False) -> Path:
    """Copy a template's files into `folder`. Gives the spec's new path."""
    known = templates()
    if name not in known:
        raise SpecError(f"{name}: no such template; {suggestion(name, list(known))}")
    files = sorted(known[name].parent.iterdir())
    try:
        there = [str(folder / file.name) for file in files if os.path.lexists(folder / file.name)]
        if there and not overwrite:
            raise OutputError(
                f"{', '.join(there)}: exists already; choose another folder, or give --overwrite"
            )
        folder.mkdir(parents=True, exist_ok=True)
        for file in files:
            (folder / file.name).unlink(missing_ok=True)  # a link is replaced, not followed
            shutil.copyfile(file, folder / file.name)
    except OSError as error:
        raise OutputError(
            f"{folder}: cannot be written ({error.strerror}); choose another"
        ) from None
    return folder / "spec.toml"

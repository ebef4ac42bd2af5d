"""The ready specs that ship with cadlink."""

from pathlib import Path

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

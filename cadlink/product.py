"""A built linkage: its parts, its checks, its assembly, and the package that they make."""

import html
import logging
import os
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cadlink.errors import OutputError
from cadlink.handoff.folder import usable_folder, write_folder
from cadlink.handoff.package import font_warnings, package_files
from cadlink.handoff.record import record
from cadlink.handoff.solid_files import parts_of
from cadlink.layout.model.checks import Check
from cadlink.layout.result import Layout
from cadlink.parts.loader import need_cadquery
from cadlink.parts.part import Part
from cadlink.synthesis.design import Solutions

if TYPE_CHECKING:
    import cadquery


class Product:
    """`mass` is that of one linkage, in kg. Nothing imports CadQuery until a solid is wanted."""

    def __init__(self, solutions: Solutions, layout: Layout) -> None:
        self._solutions, self._layout = solutions, layout
        self._parts = parts_of(layout)
        self.design, self.mass, self.notes = layout.design, layout.mass, list(layout.notes)
        self.parts: list[Part] = [self._parts[name] for name in layout.pieces]
        self.checks: list[Check] = list(layout.checks)
        self.warnings = list(solutions.warnings)
        for warning in font_warnings(solutions.spec):
            logging.getLogger("cadlink").warning("%s", warning)
            self.warnings.append(warning)
        self.passed = not layout.failed

    @cached_property
    def assembly(self) -> "cadquery.Assembly":
        need_cadquery()
        from cadlink.parts.assembly import assembly

        return assembly(self._layout, self._parts, "linkage")

    def to_dict(self) -> dict[str, Any]:
        """As design.json."""
        return record(self._layout, self._solutions.passed_over)

    def write(
        self,
        folder: str | os.PathLike[str],
        *,
        progress: Callable[[str], None] | None = None,
        overwrite: bool = False,
    ) -> Path:
        """Write the package, whole or not at all. Raises `OutputError` if it cannot be.

        Files of an earlier package that were edited since are replaced only with `overwrite`.
        """
        usable_folder(Path(folder))
        progress = progress or (lambda stage: None)
        try:
            files = package_files(self._solutions, self._layout, self._parts, progress)
        except OSError as error:
            raise OutputError(
                f"{folder}: a temporary file failed ({error}); nothing was changed; free some space"
            ) from None
        progress("writing")
        write_folder(Path(folder), files, overwrite=overwrite)
        return Path(folder)

    def _repr_html_(self) -> str:
        from cadlink.handoff.review.still import still

        lines = [str(check) for check in self._layout.failed] or [
            f"all {len(self.checks)} checks passed"
        ]
        caption = (
            f"{self._layout.spec.name}: {len(self.parts)} parts, "
            f"{self.mass:.3g} kg; {'; '.join(lines)}"
        )
        return (
            f"<figure>{still(self._layout)}<figcaption>{html.escape(caption)}</figcaption></figure>"
        )

"""All of a package that needs the CAD kernel: STEP and STL files, and the 3D view's triangles."""

import datetime
from collections.abc import Mapping
from typing import Any

from cadlink.handoff.parts_list import files_of
from cadlink.layout.result import Layout
from cadlink.parts.loader import need_cadquery
from cadlink.parts.part import Part

Model = dict[str, Any]


def parts_of(layout: Layout) -> dict[str, Part]:
    return {name: Part(piece, layout.quantities[name]) for name, piece in layout.all_pieces.items()}


def model_of(layout: Layout, parts: Mapping[str, Part] | None = None) -> Model:
    need_cadquery()
    from cadlink.handoff.review import meshes

    return meshes.model(layout, parts or parts_of(layout))


def solid_files(
    layout: Layout, date: datetime.date, parts: Mapping[str, Part] | None = None
) -> tuple[dict[str, bytes], Model]:
    need_cadquery()
    from cadlink.handoff import step

    files, parts = {}, parts or parts_of(layout)
    for name, piece in layout.all_pieces.items():
        paths = files_of(piece, layout)
        if "parts" in paths:
            data = step.part_step(parts[name], date)
            files[paths["parts"]] = step.with_title_block(data, layout, name, date)
        if "print" in paths:
            files[paths["print"]] = step.part_stl(parts[name])
    files["assembly.step"] = step.assembly_step(layout, parts, date, installed=False)
    files["installation.step"] = step.assembly_step(layout, parts, date, installed=True)
    return files, model_of(layout, parts)

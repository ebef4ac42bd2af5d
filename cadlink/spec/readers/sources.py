"""A list of points that is given as a file's name: "poses.csv", "body.dxf#LAYER",
"bus.step#z=0".
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import shapely

from cadlink.spec.readers.table_file import read_table
from cadlink.spec.reading import Reading
from cadlink.spec.units import MILLIMETRES

Rows = list[list[float]]
CURVE_POINTS = 72  # taken evenly along a curved path
_STEP = (".step", ".stp")
_CAD = (".dxf", ".dwg", *_STEP)


@contextmanager
def _opened(source: str, state: Reading) -> Iterator[tuple[Path, str]]:
    name, _, part = (
        (source, "", "")
        if os.path.isfile(state.folder / source) or "#" not in source
        else source.rpartition("#")
    )
    try:
        yield state.folder / name.replace("\\", "/"), part
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def _scale(declared: float | None, state: Reading) -> float:
    if state.cad_unit:
        millimetres = MILLIMETRES[state.cad_unit]
    else:
        millimetres = declared or MILLIMETRES[state.unit]
    return millimetres / MILLIMETRES[state.unit]


def _area(path: Path, part: str, state: Reading) -> shapely.Geometry:
    from cadlink.spec.readers.chains import enclosed, join

    if path.suffix.lower() in _STEP:
        from cadlink.spec.readers.step_section import read_section

        area, scale = read_section(path, part, MILLIMETRES[state.unit]), 1 / MILLIMETRES[state.unit]
    else:
        from cadlink.spec.readers.dxf_file import read_layer

        layer = read_layer(path, part)
        if not layer.curves:
            raise ValueError("has no lines or curves on that layer; draw the outline there")
        area, scale = enclosed(join(layer.curves)), _scale(layer.millimetres, state)
    if area.is_empty:
        raise ValueError("encloses no area; draw a closed outline")
    return shapely.transform(area, lambda xy: xy * scale)


def _noted(path: Path, rows: np.ndarray, state: Reading) -> Rows:
    if path.suffix.lower() not in _STEP:
        state.imported.append((path.name, rows.tolist()))
    return rows.tolist()


def _drawn(path: Path, part: str, what: str, state: Reading) -> np.ndarray:
    from cadlink.spec.readers.chains import is_closed, join
    from cadlink.spec.readers.dxf_file import read_layer

    layer = read_layer(path, part)
    scale = _scale(layer.millimetres, state)
    if what == "poses":
        if len({mirrored for *_, mirrored in layer.markers}) != 1:
            raise ValueError(
                "needs one line or block for each pose, and none "
                "mirrored against the others; "
                "redraw them"
            )
        x, y, angles, _ = np.transpose(layer.markers)
        return np.c_[x * scale, y * scale, np.unwrap(angles, period=360)]
    if what == "points" and layer.points:
        return np.array(layer.points) * scale
    chains = join(layer.curves) if layer.curves else []
    if len(chains) != 1:
        raise ValueError(f"has {len(chains)} separate curves on that layer; join them into one")
    chain = chains[0]
    if what == "points" and layer.curved:
        # A closed chain's last point repeats its first.
        count = CURVE_POINTS + 1 if is_closed(chain) else CURVE_POINTS
        shares = np.linspace(0, 1, count)
        chain = shapely.get_coordinates(
            shapely.line_interpolate_point(shapely.LineString(chain), shares, normalized=True)
        )
    return chain * scale


def read_rows(source: str, what: str, state: Reading) -> Rows:
    """In the spec's unit. `what` is poses, points, pairs, polyline or outline."""
    with _opened(source, state) as (path, part):
        if path.suffix.lower() not in _CAD:
            return read_table(path, part, what, state)
        if what == "pairs" or (path.suffix.lower() in _STEP and what != "outline"):
            raise ValueError(f"cannot give {what}; use a table")
        if what != "outline":
            return _noted(path, _drawn(path, part, what, state), state)
        areas = shapely.get_parts(_area(path, part, state))
        if len(areas) > 1:
            raise ValueError(f"has {len(areas)} separate outlines; keep one on that layer")
        if areas[0].interiors:
            state.warnings.append(f"{source}: only the outer outline is used, not the holes in it")
        return _noted(path, shapely.get_coordinates(areas[0].exterior)[:-1], state)


def read_areas(source: str, state: Reading) -> list[Rows]:
    """Every area of a layer or a section, as simple outlines."""
    with _opened(source, state) as (path, part):
        if path.suffix.lower() not in _CAD:
            return [read_table(path, part, "outline", state)]
        from cadlink.spec.readers.chains import without_holes

        return [
            _noted(path, shapely.get_coordinates(area.exterior)[:-1], state)
            for area in without_holes(_area(path, part, state))
        ]

"""Notice a CAD file whose declared unit is an accident."""

from typing import Any

import numpy as np

_PLAUSIBLE_MM = (2.0, 30_000.0)
_SUSPICIOUS_RATIO = 20  # below 25.4, so that inches taken for millimetres are caught


def _extent(rows: Any) -> float:
    return float(np.hypot(*np.ptp(np.array([row[:2] for row in rows]), axis=0)))


def size_warnings(spec: Any, imported: list[tuple[str, list[list[float]]]]) -> tuple[str, ...]:
    """Compare each file's geometry with what is typed in the spec, or else with real machines."""
    from_files = {tuple(row[:2]) for _, rows in imported for row in rows}
    places = spec.pivots.entries().values()
    joints = getattr(spec.task, "links", None) and spec.task.joints
    shapes = [
        getattr(spec.task, "poses", None) or getattr(spec.task, "points", None),
        joints and list(joints.entries().values()),
        spec.body and spec.body.outline,
        *(obstacle.outline for obstacle in spec.obstacles),
        *(mount.face for mount in spec.mounts.entries().values()),
        *(place.along or place.within or [place.at] for place in places),
    ]
    typed = [row for shape in shapes for row in shape or () if tuple(row[:2]) not in from_files]
    rest = _extent(typed) if typed else 0.0
    files: dict[str, list[list[float]]] = {}
    for name, rows in imported:
        files.setdefault(name, []).extend(rows)
    warnings = []
    for name, rows in files.items():
        size = _extent(rows)
        millimetres = size * spec.millimetres_per_unit
        if rest and not 1 / _SUSPICIOUS_RATIO < size / rest < _SUSPICIOUS_RATIO:
            doubt = f", the rest of the spec {rest:.4g} {spec.units}"
        elif not _PLAUSIBLE_MM[0] < millimetres < _PLAUSIBLE_MM[1]:
            doubt = ", which is unlikely for a linkage"
        else:
            continue
        warnings.append(
            f"{name} measures {size:.4g} {spec.units}{doubt}; "
            'if the file declares the wrong unit, set cad_units = "mm" (or cm, m, in)'
        )
    return tuple(warnings)

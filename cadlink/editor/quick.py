"""The answers that must keep up with the pointer. They come from the server's own process."""

from pathlib import Path
from typing import Any

import numpy as np

from cadlink.editor.named_files import contents, inlined
from cadlink.editor.patching import Tables
from cadlink.editor.views import View, design_view
from cadlink.kinematics import FourBar
from cadlink.spec import Spec
from cadlink.spec.loading import with_name
from cadlink.spec.model.tables import Near
from cadlink.spec.reading import reading
from cadlink.synthesis.design import Design
from cadlink.synthesis.exact.pivot_map import pivot_map
from cadlink.synthesis.following import followed
from cadlink.synthesis.methods import may_fit
from cadlink.synthesis.problem import Problem


def near_of(spec: Spec, table: Any) -> Near | None:
    """The design that the page last showed."""
    with reading(unit=spec.units):
        return Near.model_validate(table) if table else None


def _followed(tables: Tables, near: Any, path: Path) -> tuple[Problem, Design | None]:
    with reading(folder=path.parent):
        spec = Spec.model_validate(with_name(inlined(tables, path.parent), path))
    return Problem(spec), followed(spec, near_of(spec, near))


def follow(tables: Tables, near: Any, path: Path) -> View:
    problem, design = _followed(tables, near, path)
    return {"design": design and design_view(problem, design)}


def underlays(tables: Tables, path: Path) -> View:
    found = contents(tables, path.parent)
    return {"underlays": [{"way": reference.way, "rows": rows} for reference, rows in found]}


def places_that_work(tables: Tables, near: Any, name: str, path: Path) -> View:
    """For one pin: rows of x, y and a worth from 0 to 1, and the cells' size."""
    problem, design = _followed(tables, near, path)
    linkage = design and design.linkage
    if not (design and linkage and len(problem.points) and name in linkage.pins):
        return {"cells": []}
    if linkage.kind == "hinge":
        return {"cells": []}
    is_fixed = isinstance(design.mechanism, FourBar) and not may_fit(problem)
    if is_fixed and name in linkage.links["frame"]:
        places, angles = pivot_map(problem, design, name)
        limit = problem.least_transmission(False)
        worth = np.where(angles >= limit, angles / (np.pi / 2), np.nan)
        legend = "darker has a better transmission angle"
    else:
        from cadlink.synthesis.multibar.place_map import place_map  # Numba is slow to load

        places, worth = place_map(problem, design, name)
        legend = "darker misses less"
    works = np.isfinite(worth)
    return {
        "cells": np.c_[places.real[works], places.imag[works], worth[works]].round(4).tolist(),
        "size": float(abs(places[0, 1] - places[0, 0])),
        "legend": f"Green: where {name} works, clashes aside; {legend}.",
    }


def warm_up() -> None:
    """Load both searches, and compile them if this is their first use."""
    from cadlink.synthesis.multibar.setting import compile_kernel

    line = {"kind": "path", "points": [[0, 0], [50, 10], [100, 0], [140, -25]]}
    joints = {"A0": [0, -80], "A": [-20, -40], "B": [90, 20], "B0": [90, -80], "P": [0, 0]}
    near = {"mechanism": "four-bar", "joints": joints, "crank_turns": [0, -60]}
    follow({"task": line}, near, Path("spec.toml"))
    compile_kernel()

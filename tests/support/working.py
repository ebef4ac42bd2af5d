"""Would a four-bar that passed do its job? From its record alone, by plain simulation."""

import numpy as np
import shapely

from support.linkages import joints_of, simulate


def strays(task, design):
    """The most that P leaves the lines between the targets, and the body their range of angles."""
    rows, turns = np.array(task.get("poses") or task["points"]), np.array(design["crank_turns"])
    dense = np.linspace(0, design["travel"] if task.get("closed") else turns[-1], 2001)
    _, _, p, angle = simulate(joints_of(design), dense)
    line = shapely.LineString([*rows[:, :2], *(rows[:1, :2] if task.get("closed") else ())])
    position = shapely.distance(line, shapely.points(p.real, p.imag)).max()
    if task["kind"] == "path":
        return position, 0.0
    angle = np.degrees(np.unwrap(angle) - angle[0])
    wanted = np.unwrap(rows[:, 2] - rows[0, 2], period=360)
    leg = (np.searchsorted(abs(turns), abs(dense)) - 1).clip(0, len(turns) - 2)
    low, high = np.sort([wanted[leg], wanted[leg + 1]], axis=0)
    return position, np.maximum(low - angle, angle - high).clip(0).max()


def faults(tables, product):
    task, design = tables["task"], product.design.to_dict()
    if task["kind"] in ("motion", "path"):
        rows = np.array(task.get("poses") or task["points"])
        targets = rows[:, :2] @ [1, 1j]
        size = abs(targets[:, None] - targets).max()
        allowed = {"position": 0.02 * size, "angle": 2} | task.get("tolerance", {})
        _, _, p, angle = simulate(joints_of(design), np.array(design["crank_turns"]))
        if not abs(p - targets).max() <= allowed["position"]:
            yield "misses a point"
        if task["kind"] == "motion":
            off = np.angle(np.exp(1j * (angle - np.radians(rows[:, 2] - rows[0, 2]))), deg=True)
            if not abs(off).max() <= allowed["angle"]:
                yield "misses an angle"
        outline = 0.2 * size if task.get("closed") and len(rows) >= 6 else np.inf
        bounds = {"position": outline, "angle": np.inf} | task.get("between", {})
        for value, name in zip(strays(task, design), ("position", "angle")):
            if not value <= bounds[name] * 1.0001:
                yield f"strays in {name}"
    if outline := tables.get("body", {}).get("outline"):
        body, holding = shapely.Polygon(outline), 0
        for item in product._layout.instances:
            if item.piece.kind == "bolt" and item.link == "coupler":
                ends = [item.matrix[:2] @ [0, 0, z, 1] for z in item.piece.z_span]
                holding += shapely.MultiPoint(ends).convex_hull.intersects(body)
        if holding < 2:
            yield "the body is not bolted on"

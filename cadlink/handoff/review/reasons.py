"""Charts that show why a design is where it is: curves of pivots, maps, and convergence."""

import contextlib
from collections.abc import Iterator

import numpy as np
import shapely

from cadlink.handoff.review.charts import Chart, Plot, span_of
from cadlink.kinematics import Degenerate, Linkage
from cadlink.kinematics.plane import TURN, as_points
from cadlink.layout.geometry.coarse import enclosing
from cadlink.synthesis.design import Design
from cadlink.synthesis.exact.dyads import burmester_curves, dyads_with_turns
from cadlink.synthesis.exact.pivot_map import pivot_map
from cadlink.synthesis.problem import Problem

_SHADES = "#482878", "#365c8d", "#277f8e", "#1fa187", "#6ece58", "#dde318"  # for each 15°


def _plane(title: str, centre: complex, reach: float) -> Plot:
    x, y = ((middle - reach, middle + reach) for middle in (centre.real, centre.imag))
    return Plot(title, ("x [mm]", "y [mm]"), x, y, square=True)


def _with_site(plot: Plot, problem: Problem, design: Design) -> Chart:
    outlines = [as_points(enclosing(outline).exterior.coords) for _, outline in problem.obstacles]
    plot.areas(outlines, "#c9ced399")
    for region in problem.regions.values():
        for line in shapely.get_parts(region.rim) if region.dimension else ():
            plot.line(as_points(line.coords), "#222", (3, 1.5))
    for name, point in design.mechanism.joints.items():
        if name != "P":
            plot.dot(point, name)
    return plot.chart()


def _curves(problem: Problem, design: Design) -> Iterator[Chart]:
    mechanism, poses = design.mechanism, problem.poses
    if len(poses) == 3:  # each link keeps its turn to the second pose
        seconds = design.crank_turns[1], mechanism.output(design.crank_turns)[1]
        loops = [
            dyads_with_turns(poses, np.array(second), np.linspace(0, TURN, 720))
            for second in seconds
        ]
        title = "Centre-point and circle-point circles"
    else:
        loops = burmester_curves(poses[np.linspace(0, len(poses) - 1, 4).round().astype(int)], 1500)
        title = "Burmester curves" + (" of four of the poses" if len(poses) > 4 else "")
    joints = np.array(list(mechanism.joints.values())[:4])
    reach = 1.6 * abs(joints - joints.mean()).max()
    plot = _plane(title, joints.mean(), reach)
    for loop in loops:
        for points, name, colour in (
            (loop.ground, "centre points", "#1f4e79"),
            (loop.moving, "circle points", "#d9730d"),
        ):
            near = np.where(abs(points - joints.mean()) < 4 * reach, points, np.nan)
            plot.line(near, colour, name=name)
    yield _with_site(plot, problem, design)


def _runs(places: np.ndarray, inside: np.ndarray) -> list[np.ndarray]:
    """A rectangle for each run of cells along a row."""
    half = (places[1, 1] - places[0, 0]) / 2
    rows, ends = np.nonzero(np.diff(inside, prepend=False, append=False))
    low, high = places[rows[::2], ends[::2]] - half, places[rows[::2], ends[1::2] - 1] + half
    return list(np.c_[low, high.real + 1j * low.imag, high, low.real + 1j * high.imag])


def _maps(problem: Problem, design: Design) -> Iterator[Chart]:
    assert design.linkage
    for name in design.linkage.pins_of("frame"):
        places, angles = pivot_map(problem, design, name)
        title = f"Least transmission angle with {name} moved"
        plot = _plane(title, places.mean(), np.ptp(places.real) / 2)
        bands = np.minimum(np.degrees(angles) // 15, len(_SHADES) - 1)
        for band, colour in enumerate(_SHADES):
            plot.areas(_runs(places, bands == band), colour, f"{15 * band}–{15 * band + 15}°")
        yield _with_site(plot, problem, design)


def _convergence(design: Design) -> Iterator[Chart]:
    if not (run := design.convergence):
        return
    steps, energy = span_of([run.steps]), np.log10(np.maximum(run.energy, 1e-30))
    plot = Plot("Energy, with restarts dotted", ("step", "log₁₀"), steps, span_of([energy]))
    plot.curves(run.steps, [("", energy)])
    for step in run.restarts:
        plot.line(step + 1j * np.array(plot.y), "#a23b72", (1, 1))
    yield plot.chart()
    sizes = span_of(list(run.dimensions.values()))
    plot = Plot("How the dimensions converge", ("step", "[mm]"), steps, sizes)
    plot.curves(run.steps, list(run.dimensions.items()))
    yield plot.chart()


def reason_charts(problem: Problem, design: Design) -> list[Chart]:
    charts = list(_convergence(design))
    if isinstance(design.mechanism, Linkage):  # the other charts are of a four-bar's side links
        return charts
    if problem.kind == "motion" and len(problem.points) >= 3:
        with contextlib.suppress(Degenerate):  # translations have no curves
            charts += _curves(problem, design)
    if problem.kind in ("motion", "path"):
        charts += _maps(problem, design)
    return charts

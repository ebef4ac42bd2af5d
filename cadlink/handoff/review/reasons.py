"""Why this design: where else the pivots could have been, and how a dissipative run converged."""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from matplotlib.collections import PolyCollection

from cadlink.handoff.plots import FONT_SIZE, GRID_COLOUR, Chart, axes, label, legend, svg
from cadlink.kinematics import Degenerate, Linkage
from cadlink.kinematics.plane import TURN
from cadlink.layout.geometry.coarse import enclosing
from cadlink.synthesis.design import Design
from cadlink.synthesis.exact.dyads import burmester_curves, dyads_with_turns
from cadlink.synthesis.exact.pivot_map import pivot_map
from cadlink.synthesis.problem import Problem


def _site(plot: Any, problem: Problem, design: Design, centre: complex, reach: float) -> None:
    outlines = [enclosing(outline).exterior.coords for _, outline in problem.obstacles]
    plot.add_collection(PolyCollection(outlines, color="#c9ced3", alpha=0.6, linewidth=0, zorder=2))
    for region in problem.regions.values():
        for line in shapely.get_parts(region.rim) if region.dimension else ():
            plot.plot(*line.xy, color="#222", linestyle="--", linewidth=1, zorder=3)
    for name, point in design.mechanism.joints.items():
        if name != "P" and max(abs((point - centre).real), abs((point - centre).imag)) < reach:
            plot.plot(point.real, point.imag, "o", color="white", markeredgecolor="#222", zorder=4)
            plot.annotate(
                name,
                (point.real, point.imag),
                (5, 5),
                textcoords="offset points",
                zorder=5,
                fontsize=FONT_SIZE,
                parse_math=False,
            )
    plot.set(
        xlim=(centre.real - reach, centre.real + reach),
        ylim=(centre.imag - reach, centre.imag + reach),
        aspect="equal",
    )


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
    plot = axes((4.6, 4.6))
    for loop in loops:
        for points, name, paint in (
            (loop.ground, "centre points", "#1f4e79"),
            (loop.moving, "circle points", "#d9730d"),
        ):
            points = np.where(
                abs(points - joints.mean()) < 4 * reach, points, complex(np.nan, np.nan)
            )
            plot.plot(points.real, points.imag, color=paint, linewidth=1.2, label=name, zorder=3)
    _site(plot, problem, design, joints.mean(), reach)
    label(plot, title, "x [mm]", "y [mm]")
    legend(plot, plot.lines[:2], loc="lower right")
    yield Chart(title, svg(plot))


def _maps(problem: Problem, design: Design) -> Iterator[Chart]:
    assert design.linkage
    for name in design.linkage.pins_of("frame"):
        places, angles = pivot_map(problem, design, name)
        reach = np.ptp(places.real) / 2
        plot = axes((4.6, 4.6))
        shades = plot.contourf(
            places.real, places.imag, np.degrees(angles), np.arange(0, 91, 10), cmap="viridis"
        )
        bar = plot.figure.colorbar(shades, cax=plot.figure.add_axes((0.9, 0.16, 0.025, 0.73)))
        bar.ax.tick_params(labelsize=FONT_SIZE)
        bar.ax.yaxis.grid(color=GRID_COLOUR)
        bar.ax.set_title("[deg]", fontsize=8, y=1.0)
        plot.set_position((0.15, 0.16, 0.73, 0.73))
        _site(plot, problem, design, places.mean(), reach)
        label(plot, title := f"Least transmission angle with {name} moved", "x [mm]", "y [mm]")
        yield Chart(title, svg(plot))


def _convergence(design: Design) -> Iterator[Chart]:
    if not (run := design.convergence):
        return
    plot = axes()
    plot.semilogy(run.steps, np.maximum(run.energy, 1e-30))
    plot.yaxis.set_major_formatter("{x:.0e}")
    for step in run.restarts:
        plot.axvline(step, color="#a23b72", linestyle=":", linewidth=1)
    label(plot, "Energy, with restarts dotted", "step", "")
    yield Chart("Energy", svg(plot))
    plot = axes()
    for name, values in run.dimensions.items():
        plot.plot(run.steps, values, label=name, linewidth=1.2)
    label(plot, "How the dimensions converge", "step", "[mm]")
    legend(plot, list(plot.lines), fontsize=6, ncols=3)
    yield Chart("Dimensions", svg(plot))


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

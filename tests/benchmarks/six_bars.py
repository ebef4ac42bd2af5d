"""Six-bars: Klann's path beside pylinkage, letters, long paths, the kernels, and the first use."""

import contextlib
import os
import subprocess
import sys
import tempfile
import tracemalloc
from functools import partial

import numpy as np
from measuring import median_time, row, timed
from pylinkage.synthesis.six_bar import six_bar_path_generation
from support.linkages import planted, simulate, xy
from support.multibar import follow, stored
from support.outlines import LETTERS, mean_distance, outline, points_on

import cadlink
from cadlink.synthesis.fitting import four_bar
from cadlink.synthesis.fitting.starts import starts
from cadlink.synthesis.multibar.setting import Rows, Setting, Stage
from cadlink.synthesis.multibar.topologies import topologies
from cadlink.synthesis.problem import Problem
from cadlink.synthesis.selection import select

STRIDE = 201.5


def best(points, mechanism="six-bar", seed=0, **limits):
    task = {"kind": "path", "mechanism": mechanism, "points": points, "closed": True}
    return select(cadlink.Spec(task=task, limits=limits, seed=seed)).designs[0]


def peer_miss(points, topology):
    """Of its best linkage: the farthest that a point lies from the curve, in any order."""
    misses = [np.inf]
    for linkage in six_bar_path_generation(xy(points), topology).solutions:
        with contextlib.suppress(Exception):  # most of them jam
            curve = np.array([complex(*places[-1]) for places in linkage.step()])
            misses.append(abs(points[:, None] - curve).min(axis=1).max())
    return min(misses)


def klann():
    path = follow(stored("klann")["task"], np.arange(360))["P"]
    runs = [timed(partial(best, xy(np.roll(path, 50 * k)[::18]), seed=k)) for k in range(5)]
    worst = max(design.misses.max() for _, design in runs) / STRIDE
    seconds = np.median([seconds for seconds, _ in runs])
    row("Klann, 20 points, worst of 5 seeds", f"{worst:.3%} in {seconds:.1f} s", "under 0.1 %")
    for topology in ("watt", "stephenson"):
        for count, points in ((20, path[::18]), (7, path[::52])):
            seconds, miss = timed(partial(peer_miss, points, topology))
            row(f"pylinkage, {topology}, {count} points", f"{miss / STRIDE:.0%} in {seconds:.1f} s")


def letters():
    turn = np.linspace(0, 2 * np.pi, 1000)
    for letter in LETTERS:
        ring, figures = outline(letter), []
        for mechanism in ("four-bar", "six-bar", "eight-bar"):
            seconds, design = timed(
                partial(best, points_on(ring, 48), mechanism, transmission_angle=15)
            )
            figures.append((mean_distance(design.linkage.paths(turn)["P"], ring), seconds))
        words = ", ".join(f"{distance:.2f} in {seconds:.1f} s" for distance, seconds in figures)
        ratio = figures[1][0] / figures[0][0]
        row(f"{letter}: {words}", f"six over four: {ratio:.2f}", "at most 0.5")


def long_paths():
    figures = []
    for count in (24, 240):
        work = partial(best, points_on(outline("L"), count), transmission_angle=15)
        seconds = timed(work)[0]
        tracemalloc.start()
        work()
        figures.append((seconds, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    time, memory = np.divide(*figures[::-1])
    row("240 points over 24", f"time {time:.1f}, memory {memory:.1f}", "at most 12")


def kernels():
    """The same four-bars, for the same number of steps."""
    points, every = simulate(*planted(3, 18, 360))[2], np.arange(18)
    problem = Problem(cadlink.Spec(task={"kind": "path", "points": xy(points)}))
    own, general = four_bar._Fit(problem, False), Setting(problem, list(topologies(4, True)))
    joints, turns = starts(problem, every, 3000, np.random.default_rng(0))
    joints, goal = own.inward(joints), own.goal(every)

    def with_own():
        rows = four_bar._Rows(joints.copy(), turns.copy(), np.empty(len(joints)))
        own.polish(goal, rows, [(14, 0.3)])

    def with_general():
        general.polish(Rows.of(0, joints, turns), Stage(14, 0.3), every)

    ratio = median_time(with_general) / median_time(with_own)
    row("the general kernel over the four-bar's own", f"{ratio:.1f}", "over 1, or drop it")


def first_use():
    for name in ("straight-line", "dwell", "walking-leg"):
        with tempfile.TemporaryDirectory() as cache:
            command = [sys.executable, "-m", "cadlink", "solve", name]
            settings = os.environ | {"NUMBA_CACHE_DIR": cache}
            run = partial(subprocess.run, command, env=settings, capture_output=True, check=True)
            row(f"first use of {name}, over the second", f"+{timed(run)[0] - timed(run)[0]:.1f} s")


if __name__ == "__main__":
    best(points_on(outline("D"), 8))
    for name in sys.argv[1:] or ("klann", "letters", "long_paths", "kernels", "first_use"):
        globals()[name]()

"""Closed forms, the position sweep and the search, beside pylinkage and fourbarhinge."""

import contextlib
import json
import tracemalloc
from functools import partial
from pathlib import Path
from statistics import median

import fourbarhinge
import numpy as np
from measuring import median_time, row, timed
from pylinkage.mechanism import fourbar
from support.linkages import miss, planted, poses_of, simulate, xy

import cadlink
from cadlink.kinematics import FourBar

DATA = Path(__file__).parents[1] / "data"
CLOSED_FORM = (
    "link-turns moving-pivots mixed-pivots five-poses timed-path rates log-function five-pairs "
    "two-positions slider-function inverted-slider quick-return quick-return-slider cognates"
)
LIMITS = {"transmission_angle": 20, "link_length": [10, 600]}
BOUNDS = fourbarhinge.LinkBounds(
    min_length=10, max_length=600, min_transmission_angle=np.radians(20)
)


def solve(task, limits=LIMITS):
    return timed(partial(cadlink.solve, cadlink.Spec(task=task, limits=limits)))


def closed_forms():
    specs = {name: cadlink.load(name) for name in CLOSED_FORM.split()}
    steering = json.loads((DATA / "five-poses.json").read_text())["cases"][0]["poses"]
    specs["five poses with four dyads"] = cadlink.Spec(task={"kind": "motion", "poses": steering})
    for name, spec in specs.items():
        row(name, f"{1000 * median_time(partial(cadlink.solve, spec), 51):.2f} ms", "under 5 ms")


def sweep():
    linkages, turns = (
        [FourBar(**planted(seed, 2, 360)[0]) for seed in range(200)],
        np.linspace(0, 2 * np.pi, 5000),
    )
    ours = 1e6 / median_time(lambda: cadlink.coupler_curves(linkages, turns), 21)
    peer = fourbar(crank=40, coupler=120, rocker=80, ground=100)
    theirs = 1e6 / median_time(lambda: peer.step_fast(1_000_000))
    row(
        "positions a second, against pylinkage step_fast",
        f"{ours:.2e} / {theirs:.2e} = {ours / theirs:.0f}",
        "at least 10",
    )


def peer_poses(track, other_track):
    with contextlib.suppress(RuntimeError):  # it found no linkage
        return fourbarhinge.CouplerMotionSynthesis(track, other_track, BOUNDS).solve()


def poses(count):
    ours, theirs = [], []
    for seed in range(15):
        joints, turns = planted(seed, count)
        seconds, found = solve({"kind": "motion", "poses": poses_of(joints, turns)})
        ours.append((seconds, bool(found.designs)))
        a, _, p, _ = simulate(joints, turns)
        seconds, found = timed(partial(peer_poses, np.array(xy(p)), np.array(xy(a))))
        theirs.append((seconds, found is not None))
    our_time, their_time = (median(seconds for seconds, _ in each) for each in (ours, theirs))
    row(
        f"{count} poses, against fourbarhinge",
        f"{their_time:.2f} s / {our_time:.4f} s = {their_time / our_time:.0f}",
        "at least 20",
    )
    row(
        "  solved of 15, ours and theirs",
        ", ".join(str(sum(ok for _, ok in each)) for each in (ours, theirs)),
    )


def paths(count):
    ours, theirs = [], []
    for seed in range(7):
        points = xy(simulate(*planted(seed, count, (120, 360)[seed % 2]))[2])
        seconds, found = solve({"kind": "path", "points": points})
        ours.append((seconds, miss(found.to_dict()["designs"][0], points)))
        seconds, found = timed(
            partial(fourbarhinge.CouplerPathSynthesis(np.array(points), BOUNDS).solve, n_starts=4)
        )
        theirs.append((seconds, found.max_error))
    (our_time, our_error), (their_time, their_error) = (
        np.median(ours, axis=0),
        np.median(theirs, axis=0),
    )
    row(
        f"{count} points, against fourbarhinge with four starts",
        f"{their_time:.2f} s / {our_time:.3f} s = {their_time / our_time:.0f}",
        "at least 10",
    )
    row("  median error, ours and theirs", f"{our_error:.0e}, {their_error:.0e}", "lower")


def scaling():
    costs = []
    for count in (60, 600):
        tasks = [
            {"kind": "path", "points": xy(simulate(*planted(seed, count, 360))[2])}
            for seed in range(7)
        ]
        seconds = median(solve(task)[0] for task in tasks)
        tracemalloc.start()
        solve(tasks[0])
        costs.append((seconds, tracemalloc.get_traced_memory()[1]))
        tracemalloc.stop()
    row(
        "600 points over 60: time, memory",
        "{:.1f}, {:.1f}".format(*np.divide(costs[1], costs[0])),
        "at most 12",
    )


def published():
    for case in json.loads((DATA / "published-paths.json").read_text())["cases"]:
        seconds, found = solve(case["task"], case["limits"])
        row(
            case["name"],
            f"{(found.designs[0].misses ** 2).sum():.4g} in {seconds:.2f} s",
            f"{case['sum_of_squares']:g} in 5 s",
        )


if __name__ == "__main__":
    solve({"kind": "path", "points": [[0, 0], [50, 10], [90, 50]]})  # compile or load the kernels
    closed_forms()
    sweep()
    for count in (3, 4, 5):
        poses(count)
    for count in (9, 18):
        paths(count)
    scaling()
    published()

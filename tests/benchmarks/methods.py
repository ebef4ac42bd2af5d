"""The default fit, the dissipative method and differential evolution, on the same planted tasks."""

import time
from functools import partial
from statistics import median

import numpy as np
from measuring import row, timed
from scipy.optimize import differential_evolution
from support.linkages import miss, planted, simulate, xy

import cadlink
from cadlink.kinematics import RSSR, Axis

CASES, BUDGET, SOLVED = 30, 5.0, 1e-3  # seconds for each; the share of the path's size


def with_cadlink(points, method):
    task = {"kind": "path", "points": xy(points), "method": method}
    designs = cadlink.solve(cadlink.Spec(task=task, limits={"link_length": [10, 600]})).to_dict()[
        "designs"
    ]
    return miss(designs[0], xy(points)) if designs else np.inf


def with_evolution(points):
    """The usual form: joints and crank steps as genes. It is not held to any limit, which
    helps it.
    """
    middle, deadline = points.mean(), time.perf_counter() + BUDGET * 0.95

    def misses(genes):
        joints = dict(zip(("A0", "A", "B", "B0", "P"), middle + genes[0:10:2] + 1j * genes[1:10:2]))
        steps = np.cumsum(np.r_[0 * genes[:1], genes[11:]], axis=0)
        return np.nan_to_num(
            abs(simulate(joints, steps / steps[-1] * genes[10])[2] - points[:, None]), nan=1e4
        )

    found = differential_evolution(
        lambda genes: (misses(genes) ** 2).sum(axis=0),
        [(-250, 250)] * 10 + [(-360, 360)] + [(0.3, 1)] * (len(points) - 1),
        vectorized=True,
        updating="deferred",
        polish=False,
        maxiter=10**6,
        tol=0,
        popsize=8,
        recombination=0.95,
        seed=0,
        callback=lambda intermediate_result: time.perf_counter() > deadline,
    )
    return misses(found.x[:, None]).max()


def paths():
    methods = {
        "fit": partial(with_cadlink, method="auto"),
        "dissipative": partial(with_cadlink, method="dissipative"),
        "differential evolution": with_evolution,
    }
    tasks = [simulate(*planted(seed, 9, (120, 360)[seed % 2]))[2] for seed in range(CASES)]
    with_cadlink(tasks[0], "auto")
    for name, method in methods.items():
        results = [
            (*timed(partial(method, points)), abs(points[:, None] - points).max())
            for points in tasks
        ]
        solved = sum(
            error <= SOLVED * size and seconds <= BUDGET for seconds, error, size in results
        )
        row(f"9 points: {name}", f"{solved}/{CASES}, median {median(r[0] for r in results):.2f} s")


def spatial():
    rng, turns, tasks = np.random.default_rng(0), np.linspace(0, 1.8, 8), []
    while len(tasks) < 10:
        tilt = rng.uniform(0.4, 2.7)
        axes = Axis((0, 0, 0), (0, 0, 1)), Axis((200, 0, 0), (0, -np.sin(tilt), np.cos(tilt)))
        linkage = RSSR(*axes, tuple(rng.normal(0, 45, 3)), tuple(rng.normal((200, 0, 0), 60)))
        if linkage.least_transmission(1.8)[0] > 0.4 and np.ptp(linkage.output(turns)) > 0.4:
            tasks.append(
                {
                    "kind": "function",
                    "mechanism": "rssr",
                    "relative": True,
                    "pairs": np.degrees(np.c_[turns, linkage.output(turns)]),
                }
            )
    for method in ("auto", "dissipative"):
        results = [
            timed(partial(cadlink.solve, cadlink.Spec(task=task | {"method": method})))
            for task in tasks
        ]
        solved = sum(
            bool(found.designs) and np.degrees(found.designs[0].misses.max()) < 0.01
            for _, found in results
        )
        row(
            f"RSSR, 8 pairs: {method}", f"{solved}/10, median {median(r[0] for r in results):.3f} s"
        )


if __name__ == "__main__":
    paths()
    spatial()

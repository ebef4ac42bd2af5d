"""Seeded valid specs that mix tasks, regions, bodies, obstacles, mounts, springs and loads.

Each starts from a linkage that works. Noise and random surroundings then spoil some of them.
"""

import numpy as np

from support.linkages import given, pairs_of, planted, poses_of, simulate, xy

KINDS = ("motion", "motion", "motion", "path", "closed path", "function", "given", "quick-return")


def _square(centre, half, turn=0.0):
    return xy(centre + half * np.exp(1j * turn) * np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j]))


def _task(rng, kind, joints, turns, size):
    noise = rng.choice([0, 0, 0.005, 0.05])
    poses = np.array(poses_of(joints, turns))
    poses += rng.normal(size=poses.shape) * noise * [size, size, 50]
    if kind == "given":
        return given(joints, turns[-1])["task"]
    if kind == "quick-return":
        motion = {"swing": rng.uniform(20, 80)} if rng.random() < 0.5 else {"stroke": size}
        return {"kind": kind, "time_ratio": rng.uniform(1, 1.5), **motion}
    if kind == "function":
        pairs = np.array(pairs_of(joints, turns))
        pairs[:, 1] += rng.normal(size=len(pairs)) * noise * 50
        return {"kind": kind, "pairs": pairs.tolist(), "frame": size, "relative": len(pairs) > 3}
    if kind == "motion":
        task = {"kind": kind, "poses": poses.tolist()}
    else:
        task = {"kind": "path", "points": poses[:, :2].tolist(), "closed": kind == "closed path"}
    if rng.random() < 0.25:
        task["tolerance"] = {"position": size * rng.uniform(0.02, 0.1)}
    if rng.random() < 0.2:
        task["between"] = {"position": size * rng.uniform(0.05, 0.5)}
        task["between"] |= {"angle": rng.uniform(1, 10)} if kind == "motion" else {}
    return task


def _place(rng, joint, size):
    way = size * np.exp(2j * np.pi * rng.random())
    return [
        {"at": xy(joint)},
        {"along": xy([joint - 0.3 * way, joint + 0.4 * way])},
        {"within": _square(joint + 0.1 * way, size * rng.uniform(0.15, 0.6), rng.random())},
    ][rng.choice(3, p=[0.15, 0.25, 0.6])]


def _body(rng, joints, size):
    """A panel beside the coupler, with its near face; or a plate that may cover the pivots."""
    a, b = joints["A"], joints["B"]
    along, mounts = (b - a) / abs(b - a), {}
    if rng.random() < 0.5:
        grounds = (joints["A0"] + joints["B0"]) / 2
        out = 1j * along * (-1 if ((grounds - a) / along).imag > 0 else 1)
        face = np.array([a - 0.4 * size * along, b + 0.4 * size * along]) + 0.2 * size * out
        outline = xy([*face, *(face[::-1] + 0.06 * size * out)])
        mounts = {"body": {"face": xy(face)}} if rng.random() < 0.5 else {}
    else:
        centre = joints["P"] if rng.random() < 0.5 else (a + b) / 2
        outline = _square(centre, size * rng.uniform(0.15, 0.8), rng.random())
        mounts = {"body": {"wall": True}} if rng.random() < 0.7 else {}
    return {"outline": outline, "mass": rng.uniform(0.3, 3) * (size / 150) ** 2}, mounts


def job(seed):
    rng = np.random.default_rng([seed, 13])
    kind, size = rng.choice(KINDS), float(np.exp(rng.uniform(np.log(80), np.log(600))))
    travel = 360.0 if kind == "closed path" else rng.uniform(40, 140)
    count = {"motion": (2, 7), "path": (3, 9), "closed path": (5, 11)}.get(kind, (3, 7))
    joints, turns = planted(seed, rng.integers(*count), travel, size)
    tables = {"name": f"job-{seed}", "task": _task(rng, str(kind), joints, turns, size)}
    mounts, loads = {}, {}
    if rng.random() < 0.3:
        tables["limits"] = {"transmission_angle": rng.uniform(15, 35)}
    if rng.random() < 0.2:
        tables["parts"] = {"process": "print"} if size < 200 else {"material": "S235"}
    if kind in ("function", "quick-return"):
        return tables | {"loads": {"output_torque": rng.uniform(0, size / 20)}}

    if kind != "given":
        named = [name for name in ("A0", "B0", "A", "B") if rng.random() < 0.4]
        tables["pivots"] = {name: _place(rng, joints[name], size) for name in named}
    if rng.random() < 0.6:
        tables["body"], mounts = _body(rng, joints, size)
    swept = np.concatenate(simulate(joints, np.linspace(0, turns[-1], 30))[:3])
    places = 2.2 * size * (rng.uniform(-1, 1, 6) + 1j * rng.uniform(-1, 1, 6))
    clear = [z for z in places if abs(swept - z).min() > 0.5 * size][: rng.integers(4)]
    tables["obstacles"] = [{"outline": _square(z, size * rng.uniform(0.05, 0.3))} for z in clear]
    floor = min(joints["A0"].imag, joints["B0"].imag) - 0.2 * size
    ground = xy(np.array([-2, 2]) * size + 1j * floor)
    if (choice := rng.random()) < 0.45:
        mounts["frame"] = {"wall": True} if choice < 0.3 else {"face": ground}
    if rng.random() < 0.4:
        loads["forces"] = [{"force": rng.uniform(-size / 3, size / 3, 2).tolist()}]
    if rng.random() < 0.2:
        loads["speed"] = rng.uniform(0.5, 6)
    if "body" in tables and kind in ("motion", "given") and rng.random() < 0.3:
        tables["spring"] = {"face": ground}
        loads["handle"] = tables["body"]["outline"][0]
    return tables | {"mounts": mounts, "loads": loads}

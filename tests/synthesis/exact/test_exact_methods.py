import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.linkages import (
    joints_of,
    least_transmission,
    miss,
    pairs_of,
    planted,
    poses_of,
    simulate,
    xy,
)
from support.specs import solved, template, transformed

import cadlink
from cadlink import synthesis
from cadlink.kinematics import Degenerate, InvertedSlider, Poses, SliderCrank

seeds = st.integers(0, 10**6)


def distance_to_nearest(answer, joints):
    return min(
        max(abs(joints_of(d)[name] - joints[name]) for name in ("A0", "A", "B", "B0"))
        for d in answer["designs"]
    )


def own_task(method, joints, turns):
    if method == "timed":
        return {
            "task": {
                "kind": "path",
                "points": xy(simulate(joints, turns)[2]),
                "crank_turns": turns.tolist(),
            }
        }
    pivots = {name: {"at": xy(joints[name])} for name in method.split() if name in joints}
    return {"task": {"kind": "motion", "poses": poses_of(joints, turns)}, "pivots": pivots}


METHODS = pytest.mark.parametrize(
    ("method", "count"),
    [("A0 B0", 3), ("A B", 3), ("A0 B", 3), ("A B0", 4), ("free", 5), ("free", 9), ("timed", 5)],
)


@METHODS
@given(seed=seeds)
def test_a_linkages_own_targets_give_it_back(method, count, seed):
    joints, turns = planted(seed, count)
    assert distance_to_nearest(solved(own_task(method, joints, turns)), joints) < 1e-3


@METHODS
@given(seed=seeds, power=st.floats(-3, 4), turn=st.floats(-180, 180), mirror=st.booleans())
def test_results_follow_a_shift_turn_mirror_and_scaling(method, count, seed, power, turn, mirror):
    (joints, turns), scale = planted(seed, count), 10**power
    answer = solved(
        transformed(own_task(method, joints, turns), scale, turn, (900 - 300j) * scale, mirror)
    )
    spin = np.exp(1j * np.radians(turn))
    moved = {
        name: ((-np.conj(z) if mirror else z) * spin + 900 - 300j) * scale
        for name, z in joints.items()
    }
    assert distance_to_nearest(answer, moved) < 1e-2 * scale


@pytest.mark.parametrize(
    ("count", "relative"), [(3, False), (4, "input"), (4, "output"), (5, True), (12, True)]
)
@given(seed=seeds, power=st.floats(-3, 4))
def test_a_four_bars_own_pairs_give_it_back(count, relative, seed, power):
    joints, turns = planted(seed, count, size=10**power)
    frame = joints["B0"] - joints["A0"]
    answer = solved(
        {
            "task": {
                "kind": "function",
                "pairs": pairs_of(joints, turns),
                "frame": abs(frame),
                "relative": relative,
            }
        }
    )
    level = {name: (z - joints["A0"]) / frame * abs(frame) for name, z in joints.items()}
    assert distance_to_nearest(answer, level) < 1e-4 * abs(frame)


SLIDERS = {
    "slider-crank": SliderCrank(0j, 20 + 30j, 150 + 12j, 1 + 0j, 0j),
    "inverted-slider": InvertedSlider(0j, 20 + 30j, 120 + 0j, np.exp(2.7j), 0j),
}


@pytest.mark.parametrize("kind", SLIDERS)
@pytest.mark.parametrize(
    ("count", "relative"),
    [(2, False), (2, True), (3, False), (3, True), (4, False), (4, True), (5, True), (8, True)],
)
def test_slider_functions(kind, count, relative):
    linkage, turns = SLIDERS[kind], np.linspace(0, 2, count)
    output = linkage.output(turns)
    pairs = np.c_[
        np.degrees(turns + np.angle(linkage.A)),
        150 + output if kind == "slider-crank" else np.degrees(output),
    ]
    task = {
        "kind": "function",
        "mechanism": kind,
        "pairs": pairs,
        "relative": relative,
        "frame": 120,
    }
    designs = cadlink.solve(cadlink.Spec(task=task)).designs
    assert designs[0].mechanism.output(turns) == pytest.approx(output, abs=1e-7)
    if count > 4 or (count > 2 and not relative):
        assert min(abs(design.mechanism.A - linkage.A) for design in designs) < 1e-5


@pytest.mark.parametrize("kind", ["four-bar", *SLIDERS])
def test_more_precision_points_lower_the_structural_error(kind):
    task = {
        "kind": "function",
        "mechanism": kind,
        "formula": "sqrt(x)",
        "x": [1, 3],
        "input": [60, 130],
        "output": [20, 45],
    }
    few, many = (
        solved({"task": task | {"precision_points": n, "relative": n > 3}}) for n in (3, 9)
    )
    errors = [
        min(d["error"]["structural"] for d in answer["designs"] + answer["rejected"])
        for answer in (few, many)
    ]
    assert errors[1] < errors[0] < 2


def as_poses(joints, turns):
    rows = np.array(poses_of(joints, turns))
    return Poses.of(rows[:, 0] + 1j * rows[:, 1], np.radians(rows[:, 2]))


@given(seeds)
def test_a_linkages_pivots_lie_on_its_circles_and_are_partners(seed):
    joints, turns = planted(seed, 3)
    poses = as_poses(joints, turns)
    for circle, name in zip(synthesis.pivot_circles(poses, np.radians(turns[1])), ("A0", "A")):
        assert abs(joints[name] - circle.centre) == pytest.approx(circle.radius)
    assert synthesis.dyad_through(poses, joints["A0"]).moving == pytest.approx(joints["A"])
    assert synthesis.dyad_from_moving(poses, joints["A"]).ground == pytest.approx(joints["A0"])
    assert synthesis.dyad_with_turns(poses, *np.radians(turns[1:])).ground == pytest.approx(
        joints["A0"]
    )


@given(seeds)
def test_burmester_curves_are_exact_and_whole(seed):
    joints, turns = planted(seed, 4)
    poses = as_poses(joints, turns)
    loops = synthesis.burmester_curves(poses, 40_000)
    ground, moving = (
        np.concatenate([getattr(loop, end) for loop in loops]) for end in ("ground", "moving")
    )
    near = abs(ground) + abs(moving) < 1e4
    lengths = abs(poses.carry(moving[near]) - ground[near, None])
    assert np.ptp(lengths, axis=1).max() < 1e-3
    for name in ("A0", "B0"):
        assert abs(ground[near] - joints[name]).min() < 5


def test_five_poses_from_python():
    joints, turns = planted(3, 5)
    assert (
        min(
            abs(dyad.ground - joints["B0"])
            for dyad in synthesis.burmester_dyads(as_poses(joints, turns))
        )
        < 1e-6
    )


def test_a_held_turn_puts_the_pivot_where_its_circle_crosses_a_rail():
    joints, turns = planted(5, 3)
    tables = own_task("B", joints, turns)
    tables["task"]["crank_turns"] = turns[:2].tolist()
    tables["pivots"]["A0"] = {"along": xy(joints["A0"] + np.array([-3 - 1j, 6 + 2j]))}
    assert distance_to_nearest(solved(tables), joints) < 1e-6


def test_two_poses_with_chosen_turns():
    joints, turns = planted(5, 2)
    tables = own_task("A0 B0", joints, turns)
    tables["task"] |= {
        "crank_turns": turns.tolist(),
        "rocker_turns": [pair[1] for pair in pairs_of(joints, turns)],
    }
    assert distance_to_nearest(solved(tables), joints) < 1e-6


@pytest.mark.parametrize("count", [3, 4])
def test_timed_paths_with_free_choices(count):
    tables = own_task("timed", *planted(2, count))
    design = solved(tables)["designs"][0]
    assert design["method"] == "timed-path"
    assert design["crank_turns"] == pytest.approx(tables["task"]["crank_turns"])
    assert miss(design, tables["task"]["points"]) < 1e-6


@pytest.mark.parametrize("count", [2, 3, 4, 5])
def test_translations_on_a_circle_give_a_parallelogram(count):
    points = 80 * np.exp(1j * np.linspace(0.6, 2, count))
    design = solved(
        {"task": {"kind": "motion", "poses": np.c_[points.real, points.imag, [15] * count]}}
    )["designs"][0]
    assert miss(design, xy(points)) < 1e-6
    assert count == 2 or (design["lengths"]["crank"], design["lengths"]["rocker"]) == pytest.approx(
        (80, 80)
    )


@pytest.mark.parametrize(
    ("poses", "pivots", "meaning"),
    [
        ([[0, 0, 0], [10, 5, 0], [30, 15, 0]], ("A0", "B0"), "need a slider"),
        ([[10, 0, 0], [0, 10, 90], [-10, 0, 180]], ("A0", "B0"), "turns about (0, 0): one hinge"),
        ([[7, 9, 0], [17, 9, 10], [37, 9, 30]], ("A", "B"), "need a slider at B"),
    ],
)
def test_special_poses_are_explained(poses, pivots, meaning):
    answer = solved(
        {
            "task": {"kind": "motion", "poses": poses},
            "pivots": dict(zip(pivots, ({"at": [-20, 40]}, {"at": [7, 9]}))),
        }
    )
    assert not answer["designs"]
    assert meaning in answer["notes"][0]


def test_five_poses_of_a_slider_crank_name_the_slider():
    coupler = SLIDERS["slider-crank"].place(np.linspace(0, 2, 5))["coupler"]
    poses = np.c_[xy(coupler.carry(60 + 70j)), np.angle(coupler.rotation, deg=True)]
    assert any(
        "slider at (150, 12)" in note
        for note in solved({"task": {"kind": "motion", "poses": poses}})["notes"]
    )


def test_rates_that_give_no_mechanism():
    with pytest.raises(Degenerate, match="no length"):
        synthesis.four_bar_with_rates((2, 1, 1), (0, 0, 0))


@pytest.mark.parametrize(("swing", "ratio"), [(50, 1.2), (30, 1.4), (90, 1.1), (20, 1.25), (60, 1)])
def test_quick_return_crank_rocker(swing, ratio):
    design = solved({"task": {"kind": "quick-return", "swing": swing, "time_ratio": ratio}})[
        "designs"
    ][0]
    at, turns = joints_of(design), np.linspace(0, 360, 36001)
    rocker = np.array(pairs_of(at, turns))[:, 1]
    out = abs(turns[rocker.argmax()] - turns[rocker.argmin()])
    assert (np.ptp(rocker), max(out, 360 - out) / min(out, 360 - out)) == pytest.approx(
        (swing, ratio), rel=1e-3
    )
    if ratio > 1:  # every A0 that sees the two dead positions of B under the right angle
        ends, seen = (
            np.exp(1j * np.radians([-swing / 2, swing / 2])),
            np.pi * (ratio - 1) / (ratio + 1),
        )
        radius, best = ends[1].imag / np.sin(seen), 0
        for side in (1, -1):
            a0 = ends[1].real + side * radius * (
                np.cos(seen) + np.exp(1j * np.linspace(0, np.pi - seen, 3000)[1:-1])
            )
            near, far = np.sort(abs(a0[:, None] - ends), axis=1).T
            crank, coupler = (far - near) / 2, (far + near) / 2
            cosine = np.max(
                [
                    abs(coupler**2 + 1 - (abs(a0) + way * crank) ** 2) / (2 * coupler)
                    for way in (1, -1)
                ],
                axis=0,
            )
            one_side = (ends[0] / a0).imag * (ends[1] / a0).imag > 0
            best = max(best, np.degrees(np.arccos(cosine[one_side].min(initial=1))))
        assert least_transmission(at, 360) == pytest.approx(best, abs=0.05)


def test_quick_return_slider():
    linkage = cadlink.solve(cadlink.load("quick-return-slider")).designs[0].mechanism
    (crank, coupler), offset, excess = (
        linkage.lengths.values(),
        abs(linkage.offset),
        np.pi * 0.15 / 2.15,
    )
    far, near = coupler + crank, coupler - crank
    assert np.sqrt(far**2 - offset**2) - np.sqrt(near**2 - offset**2) == pytest.approx(120)
    assert np.arcsin(offset / near) - np.arcsin(offset / far) == pytest.approx(excess)
    near = np.linspace(1, 500, 50_000)
    far = near * np.cos(excess) + np.sqrt(120**2 - (near * np.sin(excess)) ** 2)
    cosines = (far - near + 2 * far * near * np.sin(excess) / 120) / (far + near)
    assert (crank + offset) / coupler == pytest.approx(cosines.min(), abs=1e-6)


def test_a_travel_that_cannot_be_reached_is_cut():
    lengths = {"frame": 100, "crank": 70, "coupler": 60, "rocker": 50}
    (design,) = solved({"task": {"kind": "given", "lengths": lengths, "start": 40, "travel": 200}})[
        "designs"
    ]
    assert design["travel"] == pytest.approx(
        np.degrees(np.arccos((100**2 + 70**2 - 110**2) / 14000)) - 40
    )
    assert "cut at" in design["notes"][0]


def test_cognates_from_a_spec():
    assert [design["method"] for design in solved(template("cognates"))["designs"]] == [
        "given",
        "cognate",
        "cognate",
    ]

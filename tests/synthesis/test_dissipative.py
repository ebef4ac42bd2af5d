import numpy as np
import pytest
from support.linkages import miss, pairs_of, planted, poses_of, simulate, xy
from support.specs import solved, template

import cadlink
from cadlink.kinematics import RSSR, Axis
from cadlink.synthesis import dissipative as engine


def crank_through(points, *more):
    terms = [engine.ground("O"), engine.length("O", "P"), *more]
    return engine.Description({"O": None, "P": points}, terms, 10)


def four_bar_path(seed):
    joints, turns = planted(seed, 7)
    vertices = dict.fromkeys(["A0", "A", "B", "B0"]) | {"P": xy(simulate(joints, turns)[2])}
    links = [engine.length(*ends) for ends in (("A0", "A"), ("A", "B"), ("B", "B0"))]
    terms = [
        engine.ground("A0"),
        engine.ground("B0"),
        *links,
        engine.attached("P", "A", "B"),
        engine.InOrder("A0", "A"),
    ]
    return engine.Description(vertices, terms, 100)


def test_a_circle_and_a_sphere_are_found():
    assert engine.relax(crank_through([[8, 4], [3, 9], [-2, 4]]))[0].vertices["O"] == pytest.approx(
        np.array([[3, 4]] * 3)
    )
    rest = engine.relax(crank_through([[6, 2, 3], [1, 7, 3], [1, 2, 8], [-4, 2, 3]]))[0]
    assert rest.vertices["O"][0] == pytest.approx([1, 2, 3])


def test_objectives_join_the_energy():
    wish = engine.Objective(lambda at: at["O"][..., 1] - 7)
    assert engine.relax(crank_through([[0, 0], [4, 0]], wish))[0].vertices["O"][0] == pytest.approx(
        [2, 7]
    )
    limits = engine.inside("O", [-9, -9], [9, -1]), engine.length_limits("O", "P", 2.5, 2.5)
    assert engine.relax(crank_through([[0, 0], [4, 0]], *limits))[0].vertices["O"][
        0
    ] == pytest.approx([2, -1.5])


def test_energy_never_rises_between_restarts():
    never = engine.Description(
        four_bar_path(0).vertices,
        [*four_bar_path(0).terms, engine.length_limits("A0", "A", 1, 2)],
        100,
    )
    rests = engine.relax(never, systems=4, steps=150, accept=lambda at: False)
    assert any(rest.history.restarts for rest in rests)
    for rest in rests:
        rises = np.flatnonzero(np.diff(rest.history.energy) > 0) + 1
        assert set(rises) <= set(rest.history.restarts)


def test_a_start_that_cannot_be_assembled_converges_without_a_restart():
    joints, turns = planted(0, 7)
    # Links of about 1 mm cannot span the frame, let alone reach the path.
    start = {name: xy(joints[name]) for name in ("A0", "B0")} | {
        "A": xy(joints["A0"] + np.exp(1j * np.radians(turns))),
        "B": xy(joints["B0"] + 1j),
    }
    (rest,) = engine.relax(four_bar_path(0), systems=1, start=start, steps=300)
    assert rest.history.energy[0] > 0.01
    assert not rest.history.restarts
    for one, other in (("A0", "A"), ("A", "B"), ("B", "B0"), ("A", "P")):
        assert np.ptp(np.linalg.norm(rest.vertices[one] - rest.vertices[other], axis=1)) < 1e-5


def test_it_ends_on_a_task_with_no_solution():
    rests = engine.relax(crank_through([[0, 0], [9, 0], [0, 9], [3, 3]]), systems=2, steps=60)
    assert rests[0].energy > 1e-4
    assert len(rests[0].history.energy) <= 61


def test_tasks():
    joints, turns = planted(1, 9)
    points, poses = xy(simulate(joints, turns)[2]), poses_of(joints, turns)
    for task, targets in (
        ({"kind": "path", "points": points}, points),
        ({"kind": "motion", "poses": poses}, poses),
    ):
        design = solved({"task": task | {"method": "dissipative"}})["designs"][0]
        assert design["method"] == "dissipative"
        assert miss(design, targets) < 0.1
    task = {"kind": "function", "pairs": pairs_of(joints, turns), "method": "dissipative"}
    assert solved({"task": task})["designs"][0]["error"]["max"] < 1e-4


@pytest.mark.parametrize("name", ["slider-function", "inverted-slider"])
def test_slider_tasks_agree_with_the_closed_form(name):
    exact, relaxed = (
        solved(template(name, task__method=method))["designs"][0]
        for method in ("auto", "dissipative")
    )
    assert relaxed["lengths"] == pytest.approx(exact["lengths"], rel=1e-5)


SKEW = RSSR(
    Axis((0, 0, 0), (0, 0, 1)), Axis((200, 0, 0), (0, -0.8, 0.6)), (30, 40, 15), (230, 40, 40)
)


@pytest.mark.parametrize(
    ("count", "keys"),
    [
        (8, {}),
        (5, {}),
        (20, {"crank": 50}),
        (8, {"shaft_distance": 200, "shaft_angle": 53.13010235415598, "crank": 50}),
        (6, {"method": "dissipative", "shaft_distance": 200}),
    ],
)
def test_rssr_functions(count, keys):
    turns = np.linspace(0, 2, count)
    pairs = np.degrees(np.c_[turns, SKEW.output(turns)])
    solutions = cadlink.solve(
        cadlink.Spec(
            task={"kind": "function", "mechanism": "rssr", "pairs": pairs, "relative": True, **keys}
        )
    )
    found, record = solutions.designs[0].mechanism, solutions.to_dict()["designs"][0]
    rods = found.input.spin(found.A, turns) - found.output_axis.spin(
        found.B, np.radians(pairs[:, 1])
    )
    assert np.ptp(np.linalg.norm(rods, axis=1)) < 1e-4
    for key in keys.keys() - {"method"}:
        assert (record | record["lengths"])[key] == pytest.approx(keys[key])

import numba
import numpy as np
import pytest
import shapely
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
from support.specs import plain_door, solved, template

import cadlink
from cadlink.spec.variants import with_changes

SHAPES = {"at": shapely.Point, "along": shapely.LineString, "within": shapely.Polygon}
ELL = np.array([-3 - 3j, 20 - 3j, 20 + 2j, 2 + 2j, 2 + 20j, -3 + 20j])


def region(how, point):
    return {
        how: xy(point + {"at": 0, "along": np.array([-9 - 6j, 3 + 2j, 9 - 5j]), "within": ELL}[how])
    }


def assert_sound(designs, tables, limit=20):
    assert designs
    for design in designs:
        assert design["crank_turns"][0] == 0
        assert least_transmission(joints_of(design), design["travel"]) >= limit - 1e-6
        assert abs(np.sign(np.diff(design["crank_turns"])).sum()) == len(design["crank_turns"]) - 1
        for name, place in tables.get("pivots", {}).items():
            ((how, where),) = place.items()
            assert SHAPES[how](where).distance(shapely.Point(design["joints"][name])) < 1e-5


MIXES = [
    {"A0": "within", "B0": "along"},
    {"A0": "along", "A": "along", "B0": "within", "B": "within"},
    {"A0": "at", "A": "within", "B": "along"},
    {"A": "at", "A0": "along", "B0": "within", "B": "along"},
]


@pytest.mark.parametrize("count", [2, 3, 4, 5, 7])
@pytest.mark.parametrize("mix", range(len(MIXES)))
def test_motion_with_any_mix_of_regions_is_exact(count, mix):
    joints, turns = planted(10 * count + mix, count)
    pivots = {name: region(how, joints[name]) for name, how in MIXES[mix].items()}
    tables = {"task": {"kind": "motion", "poses": poses_of(joints, turns)}, "pivots": pivots}
    designs = solved(tables)["designs"]
    assert_sound(designs, tables)
    assert designs[0]["method"] != "fit"
    assert miss(designs[0], tables["task"]["poses"]) < 1e-6


def test_a_sliver_of_a_region_is_not_missed():
    joints, turns = planted(4, 4)
    pivots = {
        name: {"within": xy(joints[name] + np.array([-300 - 1e-4j, 200 - 1e-4j, 1e-4j]))}
        for name in ("A0", "B0")
    }
    tables = {"task": {"kind": "motion", "poses": poses_of(joints, turns)}, "pivots": pivots}
    assert solved(tables)["designs"][0]["method"] == "burmester-curves"


@pytest.mark.parametrize(
    ("count", "travel", "timed"),
    [(3, 90, False), (9, 120, False), (18, 360, False), (18, 130, True), (2000, 360, False)],
)
def test_paths(count, travel, timed):
    joints, turns = planted(count, count, travel)
    points = xy(simulate(joints, turns)[2])
    tables = {
        "task": {
            "kind": "path",
            "points": points,
            "closed": travel == 360,
            "crank_turns": turns.tolist() if timed else None,
        }
    }
    designs = solved(tables)["designs"]
    assert_sound(designs, tables)
    assert miss(designs[0], points) < 1e-3


@pytest.mark.parametrize("mix", range(len(MIXES)))
def test_paths_with_regions(mix):
    joints, turns = planted(mix, 8)
    pivots = {name: region(how, joints[name]) for name, how in MIXES[mix].items()}
    tables = {"task": {"kind": "path", "points": xy(simulate(joints, turns)[2])}, "pivots": pivots}
    designs = solved(tables)["designs"]
    assert_sound(designs, tables)
    assert miss(designs[0], tables["task"]["points"]) < 0.01


def test_a_figure_eight_and_a_cusp():
    t = np.linspace(0, 2 * np.pi, 25)[:-1]
    for curve in (
        50 * np.sin(t) + 12j * np.sin(2 * t),
        50 * np.cos(t) + 30j * np.sin(t) * np.sin(t / 2),
    ):
        tables = {"task": {"kind": "path", "points": xy(curve), "closed": True}}
        assert miss(solved(tables)["designs"][0], xy(curve)) < 2


def noisy_poses():
    joints, turns = planted(1, 9)
    poses = np.array(poses_of(joints, turns))
    poses[1:] += np.random.default_rng(0).uniform(-1, 1, (8, 3)) * [0.3, 0.3, 0.2]
    return poses


def test_the_best_fit_meets_the_first_pose_and_shows_its_miss():
    design = solved({"task": {"kind": "motion", "poses": (poses := noisy_poses())}})["designs"][0]
    assert design["joints"]["P"] == list(poses[0, :2])
    assert design["error"]["max"] == pytest.approx(miss(design, poses))
    assert "not exact" in design["notes"][0]


def test_a_tolerance_is_met_where_it_can_be_and_enforced_where_not():
    task = {"kind": "motion", "poses": noisy_poses()}
    # The planted linkage is within 0.3·√2 and 0.2°.
    error = solved({"task": task | {"tolerance": {"position": 0.43, "angle": 0.2}}})["designs"][0][
        "error"
    ]
    assert error["max"] <= 0.43
    assert error["angle"] <= 0.2
    answer = solved({"task": task | {"tolerance": {"position": 0.01, "angle": 0.01}}})
    assert not answer["designs"]
    assert "tolerance" in answer["rejected"][0]["defects"]


def test_a_function_fit_is_no_worse_than_the_linkage_it_came_from():
    joints, turns = planted(6, 15)
    noise = np.r_[0, np.random.default_rng(0).normal(0, 0.1, 14)]
    pairs = np.array(pairs_of(joints, turns)) + np.c_[0 * noise, noise]
    design = solved({"task": {"kind": "function", "pairs": pairs, "relative": True}})["designs"][0]
    output = np.array(pairs_of(joints_of(design), turns))[:, 1]
    assert np.linalg.norm(output - output[0] - pairs[:, 1] + pairs[0, 1]) <= np.linalg.norm(noise)


def test_the_same_designs_on_any_number_of_cores(monkeypatch):
    tables = template("walking-foot")
    first = solved(tables)
    monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", 1)
    assert solved(tables) == first


def test_designs_differ_and_weights_steer_them():
    designs = solved(template("four-poses"))["designs"]
    assert 1 < len(designs) <= 10
    rows = np.array([list(joints_of(design).values()) for design in designs])
    assert (abs(rows[:, None] - rows).max(axis=2) + np.eye(len(rows)) * 99).min() > 5
    compact = solved(template("four-poses", ranking={"transmission_angle": 0, "compactness": 5}))[
        "designs"
    ][0]
    assert sum(compact["lengths"].values()) < sum(designs[0]["lengths"].values())
    assert compact["transmission_angle"] < designs[0]["transmission_angle"]


def test_the_free_bus_door_beats_the_fixed_one_on_its_faces():
    design = solved(template("bus-door-free"))["designs"][0]
    at = joints_of(design)
    assert least_transmission(at, design["travel"]) > 36
    assert 65 - 120 - 1e-6 <= at["A0"].imag < 65
    assert -100 < at["B0"].real <= 20 + 1e-6
    assert at["A"].real < 404.7


@pytest.mark.parametrize(
    ("tables", "key", "words"),
    [
        (
            plain_door(limits__transmission_angle=40),
            "limits.transmission_angle",
            "limit 40°, best reachable 34.4°",
        ),
        (plain_door(limits__link_length=[100, 600]), "limits.link_length", "from 100 to 682 mm"),
        (template("moving-pivots", limits={"full_turn": True}), "limits.full_turn", "rocks"),
        (
            template("moving-pivots", pivots__B0={"along": [[266.229, 0], [266.229, 200]]}),
            "pivots.B0",
            "B0 is 14 mm outside its region",
        ),
    ],
)
def test_when_nothing_fits_a_tried_relaxation_is_offered(tables, key, words):
    answer = solved(tables)
    assert not answer["designs"]
    assert words in next(s["reason"] for s in answer["suggestions"] if s["key"] == key)
    for suggestion in answer["suggestions"]:
        assert cadlink.solve(
            cadlink.Spec(**with_changes(tables, {suggestion["key"]: suggestion["value"]}))
        ).designs

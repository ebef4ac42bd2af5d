import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.linkages import joints_of, least_transmission, miss, poses_of, xy
from support.specs import plain_door, solved

CRANK_ROCKER = {"A0": 0j, "A": 40j, "B": 110 + 80j, "B0": 100 + 0j, "P": 50 + 90j}
TRIPLE_ROCKER = {"A0": 0j, "A": 50 + 50j, "B": 110 + 45j, "B0": 100 + 0j, "P": 50 + 90j}


def on_pivots(poses, a0=(0, 0), b0=(100, 0), **tables):
    return solved(
        {
            "task": {"kind": "motion", "poses": poses},
            "pivots": {"A0": {"at": a0}, "B0": {"at": b0}},
            **tables,
        }
    )


def crossed(joints):
    """The other assembly: B mirrored in the diagonal, with the coupler carried along."""
    a, diagonal = joints["A"], joints["B0"] - joints["A"]
    spin = diagonal * np.conj((joints["B"] - a) / diagonal) / (joints["B"] - a)
    return joints | {name: a + (joints[name] - a) * spin for name in "BP"}, np.angle(spin, deg=True)


@pytest.mark.parametrize(
    ("joints", "defects"), [(TRIPLE_ROCKER, ["branch"]), (CRANK_ROCKER, ["circuit", "branch"])]
)
def test_a_pose_on_the_other_assembly(joints, defects):
    other, turn = crossed(joints)
    last = np.array(poses_of(other, np.array([0, 20]))[1]) + np.array([0, 0, turn])
    answer = on_pivots([*poses_of(joints, np.array([0, 10])), last])
    assert not answer["designs"]
    assert answer["rejected"][0]["defects"] == defects
    assert answer["rejected"][0]["reasons"][0].startswith("branch defect between poses 2 and 3")


def test_order_defect():
    answer = on_pivots(poses_of(TRIPLE_ROCKER, np.array([0, 20, 10])))
    assert answer["rejected"][0]["defects"] == ["order"]


def test_a_crank_that_turns_fully_takes_the_way_round_that_is_in_order():
    assert on_pivots(poses_of(CRANK_ROCKER, np.array([0, 20, 10])))["designs"][0][
        "crank_turns"
    ] == pytest.approx([0, -340, -350])


def test_the_transmission_angle_is_reported_with_its_place():
    answer = solved(plain_door(limits__transmission_angle=40))
    assert not answer["designs"]
    assert answer["rejected"][0]["reasons"] == ["transmission angle 34.5° at pose 1, limit 40°"]


def test_a_low_angle_between_the_poses_is_found():
    # The crank lies along the frame at a turn of −90°, where the diagonal is 60 long.
    coupler, rocker = abs(110 + 40j), abs(10 + 80j)
    least = np.degrees(np.arccos((coupler**2 + rocker**2 - 60**2) / (2 * coupler * rocker)))
    poses = poses_of(CRANK_ROCKER, np.array([0, -20, -170]))
    assert on_pivots(poses)["designs"][0]["transmission_angle"] == pytest.approx(least)
    assert (
        "between poses 2 and 3"
        in on_pivots(poses, limits={"transmission_angle": least + 1e-3})["rejected"][0]["reasons"][
            0
        ]
    )


@pytest.mark.parametrize(
    ("limits", "defect"),
    [({"full_turn": True}, "full-turn"), ({"link_length": [50, 200]}, "link-length")],
)
def test_limits(limits, defect):
    assert (
        on_pivots(poses_of(TRIPLE_ROCKER, np.array([0, 10, 20])), limits=limits)["rejected"][0][
            "defects"
        ][0]
        == defect
    )


@given(st.integers(0, 10**6))
def test_the_verdict_on_any_three_poses_agrees_with_a_simulation(seed):
    rng = np.random.default_rng(seed)
    poses = np.cumsum(rng.uniform(-40, 40, (3, 3)), axis=0) + np.array([50, 90, 0])
    answer = on_pivots(poses, b0=xy(complex(*rng.uniform(20, 150, 2))))
    (design,) = answer["designs"] + answer["rejected"]
    steps = np.diff(design["crank_turns"])
    works = (
        miss(design, poses) < 1e-6
        and steps[0] * steps[1] > 0
        and least_transmission(joints_of(design), design["travel"]) > 0
    )
    assert works == bool(answer["designs"])

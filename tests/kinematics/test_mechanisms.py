import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.linkages import least_transmission, planted, simulate

import cadlink
from cadlink.kinematics import RSSR, Axis, FourBar, InvertedSlider, Poses, SliderCrank

PLANAR = [
    FourBar(0j, 30 + 26j, 143 + 67j, 100 + 0j, 60 + 90j),
    SliderCrank(0j, 20 + 30j, 150 + 12j, np.exp(0.1j), 70 + 60j),
    InvertedSlider(0j, 20 + 30j, 120 + 0j, np.exp(2.7j), 70 + 60j),
]
SPATIAL = RSSR(
    Axis((0, 0, 0), (0, 0, 1)), Axis((200, 0, 0), (0, -1, 0)), (30, 20, 5), (230, 10, 60)
)


@given(st.integers(0, 10**6), st.sampled_from([60, 150, 360]))
def test_positions_and_least_transmission_agree_with_a_simulation(seed, travel):
    joints, turns = planted(seed, 7, travel)
    linkage = FourBar(**joints)
    assert linkage.place(np.radians(turns))["coupler"].carry(linkage.P) == pytest.approx(
        simulate(joints, turns)[2]
    )
    least = np.degrees(linkage.least_transmission(np.radians(turns[-1]))[0])
    assert least == pytest.approx(least_transmission(joints, turns[-1]), abs=1e-3)


@given(st.integers(0, 10**6))
def test_reach_is_where_a_simulation_jams(seed):
    joints, _ = planted(seed, 3, 40)
    linkage = FourBar(**joints)
    if linkage.turns_fully:
        assert least_transmission(joints, 360) > 0
    else:
        ends = np.degrees(linkage.reach)
        assert np.isfinite(simulate(joints, np.linspace(*ends * 0.9999, 500))[1]).all()
        assert np.isnan(simulate(joints, ends * 1.0001)[1]).all()


@pytest.mark.parametrize("linkage", PLANAR, ids=lambda m: m.kind)
@given(st.floats(-3, 3))
def test_rates_agree_with_finite_differences(linkage, turn):
    step = 1e-4
    poses, rates = linkage.place(turn + np.array([-step, 0, step])), linkage.rates(np.array([turn]))
    for link in poses:
        before, now, after = poses[link].carry(11 + 7j)
        point = rates[link].point(11 + 7j)
        assert point.first[0] == pytest.approx((after - before) / (2 * step), abs=1e-4)
        assert point.second[0] == pytest.approx((after - 2 * now + before) / step**2, abs=1e-3)


@pytest.mark.parametrize("linkage", PLANAR, ids=lambda m: m.kind)
def test_joints_hold_together(linkage):
    poses = linkage.place(np.linspace(0, 6, 30))
    for joint, (one, other) in linkage.pins.items():
        assert poses[one].carry(linkage.joints[joint]) == pytest.approx(
            poses[other].carry(linkage.joints[joint])
        )
    if slide := linkage.slide:
        block = poses[slide.block].seen_from(poses[slide.host])
        assert block.rotation == pytest.approx(1)
        assert (block.shift / slide.direction).imag == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("linkage", [*PLANAR, SPATIAL], ids=lambda m: m.kind)
def test_the_output_rests_at_its_limit_positions(linkage):
    turns = np.linspace(0, 2 * np.pi, 7201)
    output = linkage.output(turns)
    assert sorted(linkage.limit_turns()) == pytest.approx(
        sorted(turns[[output.argmin(), output.argmax()]]), abs=1e-3
    )
    assert linkage.output_rates(turns).first[1:-1] == pytest.approx(
        np.gradient(output, turns)[1:-1], abs=1e-3
    )


@pytest.mark.parametrize(
    ("lengths", "name"),
    [
        ((100, 40, 120, 80), "crank-rocker"),
        ((40, 100, 120, 80), "double-crank"),
        ((100, 120, 40, 80), "double-rocker"),
        ((100, 80, 120, 40), "rocker-crank"),
        ((100, 70, 60, 50), "triple-rocker"),
        ((100, 40, 100, 40), "change-point"),
    ],
)
def test_grashof_classes(lengths, name):
    task = {"kind": "given", "lengths": dict(zip(("frame", "crank", "coupler", "rocker"), lengths))}
    assert cadlink.solve(cadlink.Spec(task=task)).designs[0].mechanism.grashof == name


@pytest.mark.parametrize("start", [0, 1.0, np.pi, -2.0])
def test_a_parallelogram_passes_its_change_points(start):
    crank = 40 * np.exp(1j * start)
    turns = np.union1d(np.linspace(0, 4 * np.pi, 73), [np.pi - start, 2 * np.pi - start])
    rocker = FourBar(0j, crank, 100 + crank, 100 + 0j, 50j).output_rates(turns)
    assert rocker.value == pytest.approx(turns, abs=1e-9)
    assert rocker.first == pytest.approx(1)


def test_a_kite_passes_over_its_own_pivot():
    kite = FourBar(0j, 50j, 90 + 90j, 50 + 0j, 0j)
    b = kite.place(np.radians(np.arange(721)))["rocker"].carry(kite.B)
    assert abs(b - 50) == pytest.approx(abs(40 + 90j))
    assert abs(np.diff(b)).max() < 2


def test_cognates_draw_the_same_curve():
    linkage, turns = PLANAR[0], np.linspace(0, 0.4, 9)
    first, second = linkage.cognates()
    coupler = linkage.place(turns)["coupler"]
    assert second.place(turns)["coupler"].carry(second.P) == pytest.approx(coupler.carry(linkage.P))
    assert first.place(np.angle(coupler.rotation))["coupler"].carry(first.P) == pytest.approx(
        coupler.carry(linkage.P)
    )


def test_the_batch_sweep():
    planted_ones = [planted(seed, 3, 360)[0] for seed in range(5)]
    parallelogram, turns = FourBar(0j, 40j, 100 + 40j, 100 + 0j, 40j), np.arange(0, 360, 7.0)
    curves = cadlink.coupler_curves(
        [*(FourBar(**joints) for joints in planted_ones), parallelogram], np.radians(turns)
    )
    expected = [
        *(simulate(joints, turns)[2] for joints in planted_ones),
        40j * np.exp(1j * np.radians(turns)),
    ]
    assert curves == pytest.approx(np.array(expected))


def test_poles():
    poses = Poses.of([1, 1j, 2 + 1j], np.radians([0, 90, 90]))
    assert poses.pole(0, 1) == pytest.approx(0)
    assert poses.pole(1, 2) is None


def test_rssr_keeps_its_rod_and_knows_its_worst_angle():
    turns = np.linspace(0, 2 * np.pi, 20001)
    a, b = SPATIAL.balls(turns)
    rod, path = b - a, np.cross([0, -1, 0], b - [200, 0, 0])
    assert np.linalg.norm(rod, axis=1) == pytest.approx(np.linalg.norm([200, -10, 55]))
    sine = abs((rod * path).sum(1)) / np.linalg.norm(rod, axis=1) / np.linalg.norm(path, axis=1)
    assert SPATIAL.least_transmission(2 * np.pi)[0] == pytest.approx(
        np.arcsin(sine.min()), abs=1e-6
    )


def test_an_rssr_on_parallel_shafts_is_a_four_bar():
    planar = FourBar(0j, 50 + 50j, 110 + 45j, 100 + 0j, 0j)
    spatial = RSSR(
        Axis((0, 0, 0), (0, 0, 1)), Axis((100, 0, 0), (0, 0, 1)), (50, 50, 0), (110, 45, 0)
    )
    assert spatial.reach == pytest.approx(planar.reach)
    turns = np.linspace(*planar.reach, 11)[1:-1]
    for branch in (1, -1):
        assert np.exp(1j * spatial.output(turns, branch)) == pytest.approx(
            np.exp(1j * planar.output(turns, branch))
        )

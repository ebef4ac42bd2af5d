"""The topologies, and the one fit's closing and slopes for each of them."""

from collections import Counter

import numpy as np
import pytest
from support.multibar import follow, general
from support.specs import template

import cadlink
from cadlink.synthesis.multibar import kernel, records
from cadlink.synthesis.multibar.construction import constructed
from cadlink.synthesis.multibar.setting import Setting, Stage
from cadlink.synthesis.multibar.starts import guesses, with_fixed_joints
from cadlink.synthesis.multibar.topologies import topologies
from cadlink.synthesis.problem import Problem

GUIDING = [*topologies(6, True), *topologies(8, True)[::20]]
THREE = np.arange(3)


@pytest.fixture(scope="module")
def setting():
    tables = template(
        "bonnet", task__mechanism="six-bar", task__between={"position": 4, "angle": 1}
    )
    return Setting(Problem(cadlink.Spec(**tables)), GUIDING)


def some(setting, kind):
    rows = with_fixed_joints(setting, guesses(setting, kind, THREE, 60, np.random.default_rng(1)))
    setting.polish(rows, Stage(2, 0.3), THREE)
    return rows.best(4)


def test_every_type_has_each_input_and_working_link_that_makes_sense():
    # Counted on a sketch. Watt I: two inputs by two links of the far loop. Stephenson I: the two
    # links of its dyad. Stephenson II: two inputs by the ternary or a binary link. Stephenson III:
    # the dyad's link from either end, and the ternary one from the far end.
    assert Counter(each.kind for each in topologies(6, True)) == {
        "watt-1": 4,
        "watt-2": 1,
        "stephenson-1": 2,
        "stephenson-2": 4,
        "stephenson-3": 3,
    }
    # A function runs either way through both Stephensons, and Watt II is the same both ways.
    assert Counter(each.kind for each in topologies(6, False)) == {
        "watt-2": 1,
        "stephenson-2": 2,
        "stephenson-3": 2,
    }


@pytest.mark.parametrize("kind", range(len(GUIDING)))
def test_it_closes_as_a_plain_simulation_does(setting, kind):
    rows, topology = some(setting, kind)[:1], GUIDING[kind]
    rotation, shift = setting.traces(rows, THREE)
    joints = dict(zip([*topology.pin_names, "P"], rows.joints[0]))
    turns = np.interp(np.arange(41) / 20, THREE, rows.turns[0])
    wanted = follow(general(joints, topology.links)["task"], np.degrees(turns))["P"][::20]
    assert rotation[0] * joints["P"] + shift[0] == pytest.approx(wanted, abs=1e-6)


@pytest.mark.parametrize("kind", range(len(GUIDING)))
def test_its_slopes_are_those_of_its_cost(setting, kind):
    goal, count = setting.goal(Stage(0, 1.0, wish=0.3)), len(GUIDING[kind].pins) + 1
    targets = setting.targets.copy()
    targets["swing"] = np.radians([20, 40, 0])
    goal["sine"], goal["hug"], goal["shortest"] = 0.9, 1, 1.5  # so that every spring pulls

    # Within an outline, a bar's deepest point is only estimated.
    probes = setting.probes.copy()
    probes["other"] = probes["one"]

    def run(joints, turns, iterations):
        states, borders = np.zeros(2, records.STATE), np.zeros((3, 3, records.WIDTH))
        kernel.polish(
            *(goal, setting.chains, targets, probes, setting.edges, np.array([kind])),
            *(joints[None].copy(), turns[None].copy(), setting.weights[None], cost := np.zeros(1)),
            *(np.zeros((1, 3, 2), complex), iterations, states, borders, 0 * joints, np.zeros(3)),
        )
        slopes = states[1]["system"][: 2 * count], borders[1, 1:]
        return cost[0], 2 * np.concatenate(slopes)[:, records.GRADIENT]

    rows = some(setting, kind)
    joints, turns, differences = rows.joints[0], rows.turns[0], []
    for step in 1e-6 * np.eye(2 * count + 2):
        by_joints = np.r_[step[:-2].view(complex), np.zeros(records.JOINTS - count)]
        ends = [run(joints + k * by_joints, turns + k * np.r_[0, step[-2:]], 0)[0] for k in (1, -1)]
        differences.append((ends[0] - ends[1]) / 2e-6)
    assert run(joints, turns, 1)[1] == pytest.approx(differences, rel=1e-3, abs=2e-3)


@pytest.mark.parametrize("count", [2, 3, 4, 5])
def test_constructions_from_the_exact_dyads_meet_their_poses(count):
    poses = [[0, 0, 0], [40, 25, 12], [70, 70, 30], [80, 120, 55], [60, 165, 85]][:count]
    spec = cadlink.Spec(task={"kind": "motion", "mechanism": "six-bar", "poses": poses})
    setting = Setting(Problem(spec), list(topologies(6, True)))
    rows, wanted = constructed(setting, 300), np.array(poses)[:, :2] @ [1, 1j]
    setting.polish(rows, Stage(0, 0.0, step=0.02), np.arange(count))
    rows = rows[rows.costs < 1e-16]  # the others have a branch defect
    assert len({setting.topologies[kind].kind for kind in rows.kinds}) >= 3
    for kind, joints, turns in list(zip(rows.kinds, rows.joints, rows.turns))[:: len(rows) // 3]:
        linkage = setting.topologies[kind].linkage(setting.outward(joints))
        assert linkage.paths(turns)["P"] == pytest.approx(wanted, abs=1e-5)

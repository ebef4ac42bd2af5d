"""Many corners: the proof stays exact, and what stands in for an outline covers it."""

import numpy as np
import pytest
import shapely
from support.specs import built, crowded_door, finely_drawn_door

import cadlink
from cadlink.kinematics.plane import Poses
from cadlink.layout.geometry.clearance import Shape, Travel, travel_turns
from cadlink.layout.geometry.coarse import enclosing


def rough_disc(rng, radius, corners):
    return (
        radius * rng.uniform(0.97, 1, corners) * np.exp(2j * np.pi * np.arange(corners) / corners)
    )


@pytest.mark.parametrize("seed", range(4))
def test_one_spike_among_many_corners_sets_the_gap(seed):
    rng, turns = np.random.default_rng(seed), travel_turns(0, 2 * np.pi)
    wheel, post = rough_disc(rng, 100, 3000), 160 + rough_disc(rng, 40, 2000)
    spike = rng.integers(3000)
    wheel[spike] *= 110 / abs(wheel[spike])
    still = Poses(np.ones(len(turns), complex), np.zeros(len(turns), complex))
    travel = Travel(turns, {"frame": still, "wheel": Poses(np.exp(1j * turns), still.shift)})
    gap, _ = travel.gap(Shape.of("wheel", wheel, filled=True), Shape.of("frame", post, filled=True))
    true = shapely.Polygon(np.c_[post.real, post.imag]).distance(shapely.Point(0, 0)) - 110
    assert true - 0.03 <= gap <= true


@pytest.mark.parametrize("seed", range(4))
def test_a_coarse_outline_covers_the_fine_one_and_keeps_its_long_edge(seed):
    z = rough_disc(np.random.default_rng(seed), 100, 5000)
    z = np.r_[100, z[z.imag > 1], -100]
    fine = shapely.Polygon(np.c_[z.real, z.imag])
    coarse = enclosing(fine)
    assert coarse.buffer(1e-9).covers(fine)
    assert shapely.get_num_coordinates(coarse) < 450
    assert not coarse.intersects(shapely.box(-90, -5, 90, -1e-6))
    assert coarse.area < 1.12 * fine.area


def test_a_finely_drawn_door_is_checked_to_its_last_corner():
    tables = finely_drawn_door()
    assert built(tables).passed
    tables["obstacles"][0]["outline"][300][0] += 400
    with pytest.raises(cadlink.NoDesign, match=r"door (meets|cuts)"):
        built(tables | {"limits": {}})


def test_the_last_of_many_obstacles_counts():
    tables = crowded_door(40)
    tables["obstacles"][-1] = {"name": "nail", "outline": [[700, 0], [701, 0], [701, 1]]}
    with pytest.raises(cadlink.NoDesign, match="nail"):
        built(tables)

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from support.linkages import planted, xy

from cadlink.kinematics import FourBar
from cadlink.layout.geometry.clearance import Shape, Travel, travel_turns
from cadlink.layout.geometry.outline import CentreLine, Outline
from cadlink.layout.geometry.routing import route


def travel_of(linkage, degrees):
    turns = travel_turns(0, np.radians(degrees))
    return Travel(turns, linkage.place(turns))


SWING = travel_of(FourBar(0j, 1000 + 0j, 1000 + 2000j, -500 + 2000j, 0j), 90)


def test_a_thin_obstacle_cannot_slip_between_samples():
    between = np.exp(0.5j * (SWING.turns[10] + SWING.turns[11]))
    foil = Shape.of("frame", between * np.array([990, 1010, 1010 + 0.01j]), filled=True)
    assert not SWING.is_clear(Shape("crank", (1000 + 0j,), 0.01), foil, 0)


def test_the_gap_and_its_place_by_hand():
    gap, turn = SWING.gap(
        Shape("crank", (0j, 1000 + 0j), 10), Shape("frame", (1030 * np.exp(0.7j),), 5)
    )
    assert 15 - 0.06 < gap <= 15
    assert turn == pytest.approx(0.7, abs=0.01)


def test_a_still_corner_on_an_outline():
    wall = Shape.of("frame", [-50 - 20j, 50 - 20j])
    assert SWING.gap(Shape("crank", (0j, 500 + 0j)), wall)[0] == pytest.approx(20, abs=0.05)


@given(st.integers(0, 10**6))
def test_the_gap_is_a_close_lower_bound_of_dense_sampling(seed):
    rng, (joints, turns) = np.random.default_rng(seed), planted(seed, 2)
    linkage = FourBar(**joints)
    one, other = (
        complex(*rng.uniform(-150, 150, 2)) + rng.uniform(-30, 30, (3, 2)) @ [1, 1j]
        for _ in range(2)
    )
    gap = travel_of(linkage, turns[1]).gap(
        Shape.of("coupler", one, filled=True), Shape.of("crank", other, filled=True)
    )[0]
    poses = linkage.place(np.radians(np.linspace(0, turns[1], 4000)))
    moved = (
        shapely.polygons(xy(poses[link].carry(z).T))
        for link, z in (("coupler", one), ("crank", other))
    )
    sampled = shapely.distance(*moved).min()
    assert sampled - 0.1 <= gap <= sampled + 1e-9


def test_outline_areas_by_hand():
    assert Outline.hull([(0j, 5), (30 + 40j, 5), (15 + 20j, 2)]).area == pytest.approx(
        500 + 25 * np.pi
    )
    # Two tangents at asin(1/2) to the line of centres.
    assert Outline.hull([(0j, 10), (20 + 0j, 0)]).area == pytest.approx(
        100 * np.sqrt(3) + 100 * np.pi * 2 / 3
    )
    assert sum(
        edge.length for edge in CentreLine((0j, 100 + 0j, 100 + 100j), (20,)).edges
    ) == pytest.approx(160 + 10 * np.pi)


@pytest.mark.parametrize(
    ("walls", "bends"),
    [
        ([(140, -900, 160, 60)], 1),
        ([(90, -900, 110, 60), (190, -60, 210, 900)], 2),
        ([(60, -1500, 70, 70), (145, -70, 155, 1500), (230, -1500, 240, 70)], 3),
    ],
)
def test_a_route_has_few_tangent_bends(walls, bends):
    forbidden = shapely.union_all([shapely.box(*wall) for wall in walls]).buffer(8)
    line = route(0j, 300 + 0j, 12, forbidden)
    assert bends <= len(line.radii) <= (bends if bends < 3 else 6)
    assert not forbidden.intersects(shapely.LineString(xy(line.points())))
    for one, other in zip(line.edges, line.edges[1:], strict=False):
        assert np.angle(
            (other.at(1e-6) - other.start) / (one.end - one.at(1 - 1e-6))
        ) == pytest.approx(0, abs=1e-4)


def test_no_route_out_of_a_closed_room():
    assert route(0j, 300 + 0j, 12, shapely.box(-50, -50, 50, 50).exterior.buffer(5)) is None

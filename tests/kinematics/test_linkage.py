import pickle

import numpy as np
import pytest
from support.multibar import (
    FOUR_BAR,
    distances,
    follow,
    general,
    hinge,
    linkage_of,
    scissors,
    scotch_yoke,
    stored,
    three_cranks,
)

import cadlink
from cadlink.kinematics import (
    Degenerate,
    FourBar,
    InvertedSlider,
    Linkage,
    Load,
    Slide,
    SliderCrank,
)
from cadlink.kinematics.continuation import Continuation

PINNED = ["jansen", "klann", "hart", "peaucellier", "stephenson-triad"]
# Two sliders pinned together: one in the turning crank, and one on the line y = 50.
TANGENT = general(
    {"O": 0, "A": 50j},
    {"frame": ["O"], "crank": ["O"], "inner": ["A"], "outer": ["A"]},
    50,
    [("crank", "inner", "A", 1j), ("frame", "outer", "A", 1)],
)
EVERY = {name: stored(name) for name in (*PINNED, "shaper")} | {
    "yoke": scotch_yoke(),
    "tangent": TANGENT,
    "redundant": three_cranks(),
    "hinge": hinge(),
    "lift": scissors(3),
}


def travel(tables, count):
    return np.radians(np.linspace(0, tables["task"]["travel"], count))


@pytest.mark.parametrize("name", PINNED)
def test_paths_agree_with_a_plain_simulation(name):
    tables = stored(name)
    turns = travel(tables, 73)
    found, wanted = linkage_of(tables).paths(turns), follow(tables["task"], np.degrees(turns))
    for joint in wanted:
        assert found[joint] == pytest.approx(wanted[joint], abs=1e-6)


@pytest.mark.parametrize(
    ("name", "x"), [("peaucellier", (240**2 - 120**2) / 180), ("hart", (240**2 - 120**2) / 480)]
)
def test_inversors_draw_their_straight_lines(name, x):
    assert linkage_of(stored(name)).paths(travel(stored(name), 50))["P"].real == pytest.approx(x)


def test_slides_by_hand():
    turns, shaper = np.linspace(0, 2 * np.pi, 721), linkage_of(stored("shaper"))
    assert np.ptp(shaper.output(shaper.limit_turns())) == pytest.approx(2 * 450 * 80 / 250)
    assert np.diff(shaper.limit_turns()) == pytest.approx(2 * np.arccos(80 / 250))
    assert linkage_of(scotch_yoke()).output(turns) == pytest.approx(
        ((40 + 30j) * np.exp(1j * turns)).real - 40
    )
    assert linkage_of(TANGENT).output(turns[:100]) == pytest.approx(-50 * np.tan(turns[:100]))
    assert linkage_of(TANGENT).reach == pytest.approx((-np.pi / 2, np.pi / 2), abs=2e-3)


@pytest.mark.parametrize("name", EVERY)
def test_rates_agree_with_differences(name):
    linkage, turns, step = linkage_of(EVERY[name]), travel(EVERY[name], 7)[1:-1], 1e-4
    for link, rates in linkage.rates(turns).items():
        before, now, after = (
            linkage.place(turns + d)[link].carry(11 + 7j) for d in (-step, 0, step)
        )
        assert rates.point(11 + 7j).first == pytest.approx((after - before) / (2 * step), abs=1e-3)
        second = (after - 2 * now + before) / step**2
        assert rates.point(11 + 7j).second == pytest.approx(second, rel=1e-4, abs=0.01)


@pytest.mark.parametrize("name", EVERY)
def test_forces_agree_with_virtual_work_and_balance_every_link(name):
    linkage, turns, step = linkage_of(EVERY[name]), travel(EVERY[name], 7)[1:-1], 1e-5
    rng = np.random.default_rng(0)
    loads = [
        Load(link, *rng.normal(0, 50, (2, 2)) @ [1, 1j], rng.normal(0, 900))
        for link in linkage.moving_links
    ]
    before, poses, after = (linkage.place(turns + d) for d in (-step, 0, step))
    work = sum(
        (
            np.conj(load.force)
            * (after[load.link].carry(load.at) - before[load.link].carry(load.at))
        ).real
        + load.couple * np.angle(after[load.link].rotation / before[load.link].rotation)
        for load in loads
    )
    result = linkage.forces(turns, loads)
    assert result.effort == pytest.approx(-work / (2 * step), rel=1e-6)
    for load in loads:
        link, acting = load.link, [(poses[load.link].carry(load.at), load.force, load.couple)]
        acting += [(0, 0, result.effort)] if link == linkage.input_link else []
        acting += [
            (poses[link].carry(linkage.joints[j]), result.pins[j][link], 0)
            for j in linkage.pins_of(link)
        ]
        for slide, force, couple in zip(linkage.slides, result.slide_forces, result.slide_couples):
            sign, block = {slide.block: 1, slide.host: -1}.get(link, 0), poses[slide.block]
            normal = 1j * slide.direction * block.rotation
            acting.append(
                (block.carry(linkage.joints[slide.at]), sign * force * normal, sign * couple)
            )
        assert sum(force for _, force, _ in acting) == pytest.approx(0, abs=1e-7)
        assert sum((np.conj(at) * f).imag + c for at, f, c in acting) == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize(
    "fast",
    [
        FourBar(0j, 30 + 26j, 143 + 67j, 100 + 0j, 60 + 90j),
        FourBar(0j, 60j, 70 + 90j, 100 + 0j, 60 + 90j),
        FourBar(0j, 30 + 40j, 130 + 40j, 100 + 0j, 60 + 90j),
        FourBar(0j, 50j, 90 + 90j, 50 + 0j, 60 + 90j),
        FourBar(0j, 100j, 110 + 80j, 30 + 0j, 60 + 90j),
        SliderCrank(0j, 20 + 30j, 150 + 12j, np.exp(0.1j), 70 + 60j),
        InvertedSlider(0j, 20 + 30j, 120 + 0j, np.exp(2.7j), 70 + 60j),
    ],
    ids=["crank-rocker", "jamming", "parallelogram", "kite", "drag-link", "slider", "inverted"],
)
def test_a_closed_form_is_the_same_value_and_moves_alike(fast):
    same = fast.linkage
    general = Linkage(same.joints, same.links, same.slides, output=same.output_link)
    turns = np.linspace(0, min(fast.reach[1], 7), 41)[:-1]
    assert general == same
    assert general.reach == pytest.approx(fast.reach)
    assert general.output(turns) == pytest.approx(fast.output(turns), abs=1e-6)
    assert general.least_transmission(turns[-1] / 2)[0] == pytest.approx(
        fast.least_transmission(turns[-1] / 2)[0], abs=1e-5
    )


@pytest.mark.parametrize("short", [1e-2, 1e-4, 1e-6, -1e-6])
def test_a_jam_far_narrower_than_a_step_is_found(short):
    # Crank 40 and frame 100 stretch the diagonal to 140, which 80 and 60 − short cannot span.
    a = 40 * np.exp(0.4j)
    diagonal, rocker = abs(100 - a), 60 - short
    b = a + 80 * (100 - a) / diagonal * np.exp(
        1j * np.arccos((80**2 + diagonal**2 - rocker**2) / (160 * diagonal))
    )
    linkage = Linkage({"O": 0, "A": a, "B": b, "Q": 100}, FOUR_BAR)
    jam = np.arccos((40**2 + 100**2 - (140 - short) ** 2) / 8000) - 0.4 if short > 0 else np.inf
    assert linkage.reach[1] == pytest.approx(jam, abs=1e-7)
    assert Continuation(linkage.equations).reach[1] == pytest.approx(jam, abs=1e-7)
    assert np.isnan(linkage.paths(3.0)["B"][0]) == (short > 0)


def test_a_triad_jams_and_its_transmission_angle_falls_to_zero_there():
    triad = linkage_of(stored("stephenson-triad"))
    assert 28.5 < np.degrees(triad.reach[1]) < 29
    near, far = np.degrees(triad.transmission([triad.reach[1] - 1e-6, 0]))
    assert near < 0.2 < 20 < far


def test_the_angle_of_a_larger_group_is_a_dyads_own_for_a_dyad():
    from cadlink.kinematics.dyads import Groups
    from cadlink.kinematics.transmission import core_transmission

    fast, turns = FourBar(0j, 30 + 26j, 143 + 67j, 100 + 0j, 60 + 90j), np.linspace(0, 6, 13)
    found = core_transmission(
        fast.linkage, Groups([], ["coupler", "rocker"], []), fast.place(turns)
    )
    assert found == pytest.approx(fast.transmission(turns))


@pytest.mark.parametrize("third", [100 + 130j, 400], ids=["offset", "in-line"])
def test_a_redundant_crank_keeps_the_rod_parallel_through_its_dead_points(third):
    linkage = linkage_of(three_cranks(third))
    assert linkage.turns_fully
    assert linkage.place(np.linspace(-7, 7, 99))["coupler"].rotation == pytest.approx(1, abs=1e-6)


def test_thirty_links_hold_together():
    tables = scissors(14)
    paths = linkage_of(tables).paths(np.radians([20]))
    assert [abs(paths[a] - paths[b])[0] for a, b, _ in distances(tables)] == pytest.approx(
        [d for *_, d in distances(tables)]
    )
    assert paths["L14"][0] == pytest.approx(14 * 200j * np.sin(np.arcsin(0.6) + np.radians(20)))


SQUARE = {"O": 0, "A": 40j, "B": 110 + 70j, "Q": 100}


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            general(
                SQUARE | {"C": 50 + 90j}, FOUR_BAR | {"coupler": ["A", "C"], "extra": ["C", "B"]}
            ),
            "floppy, with 2 freedoms where it needs 1: coupler, rocker and extra can move",
        ),
        (
            general(SQUARE, FOUR_BAR | {"brace": ["A", "Q"]}),
            "locked, with 0 freedoms where it needs 1: crank and brace hold",
        ),
        (three_cranks(error=0.1), "locked, with 0 freedoms.*third"),
        (three_cranks(error=9 + 12j), "locked, with 0 freedoms.*third"),
        (
            general(SQUARE | {"C": 9j, "D": 90j}, FOUR_BAR | {"stray": ["C", "D"]}),
            "two pieces, with 4 freedoms where it needs 1: nothing joins stray",
        ),
        (
            general(SQUARE | {"C": 50 - 50j}, FOUR_BAR | {"x": ["O", "C"], "y": ["Q", "C"]}),
            "x and y cannot move",
        ),
        (
            general(SQUARE | {"B": 50 + 20j}, FOUR_BAR),
            "drawn at a dead point, where coupler and rocker",
        ),
        (general(SQUARE, FOUR_BAR | {"rocker": ["Q", "b"]}), "rocker has b, which is no joint"),
        (general(SQUARE | {"C": 5}, FOUR_BAR), "no link has C"),
        (general(SQUARE, {"base": ["O", "Q"], "crank": ["O", "A", "B"]}), "no link is named frame"),
        (general(SQUARE, {"frame": ["O", "Q"], "arm": ["O", "A", "B"]}), "set input to arm"),
        (general(SQUARE, FOUR_BAR, slides=[("frame", "ram", "B", 1)]), "ram is no link"),
        (scissors(15), "32 links; give at most 30"),
    ],
)
def test_refusals_name_the_count_and_the_links(tables, message):
    with pytest.raises(cadlink.SpecError, match=message):
        linkage_of(tables)


def test_it_is_a_value():
    linkage = linkage_of(stored("shaper"))
    assert {linkage, pickle.loads(pickle.dumps(linkage))} == {linkage_of(stored("shaper"))}
    with pytest.raises(TypeError):
        linkage.joints["A"] = 0
    with pytest.raises(Degenerate, match="direction"):
        Linkage(SQUARE, FOUR_BAR, [Slide("frame", "rocker", "B", 0)])

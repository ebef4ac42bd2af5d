import numpy as np
import pytest
from support.linkages import given
from support.specs import built, check, plain_door, template

import cadlink
from cadlink.layout.components.gas_spring.force import GasSpring, friction
from cadlink.layout.stock import standards
from cadlink.layout.verify import stresses


@pytest.mark.parametrize(
    ("formula", "arguments", "by_hand"),
    [
        (stresses.pin_shear, (1000, 10, 2), 6.366),  # 1000 / (2 × 78.54)
        (stresses.pin_bending, (9817.5, 10), 100),  # W = 98.175
        (stresses.fork_moment, (800, 10, 2, 5), 2800),  # 800 × (10 + 8 + 10) / 8
        (stresses.seat_pressure, (500, 10, 5, 10), 160),  # 10 × (4 + 12)
        (stresses.tear_out_metal, (7100, 10, 355, 12), 9),  # 1 + 8
        (stresses.net_section_metal, (7100, 10, 355, 12), 5),  # 1 + 4
        (stresses.bar_stress, (120_000, -2400, 30, 8), 110),  # 120000 / 1200 + 10
        (stresses.bar_stress, (120_000, 0, 30, 8, 30), 152.3),  # a rectangle at R = depth: × 1.523
        (stresses.buckling_load, (210e3, 1000, 30, 10), 5181.5),  # π² × 210000 × 2500 / 1e6
        (stresses.strip_bending, (3000, 20, 3), 100),
        (stresses.bolt_usage, (10_541, 7027, 36.6, 800), 0.857),  # M8: half of each, 0.5 + 0.5/1.4
        (stresses.bolt_usage, (21_082, 0, 36.6, 800), 1),
    ],
)
def test_formulas(formula, arguments, by_hand):
    assert formula(*arguments) == pytest.approx(by_hand, rel=1e-3)


def test_tables():
    assert standards.BOLTS[8].stress_area == pytest.approx(36.6, abs=0.05)
    assert [standards.deviations(d, fit) for d, fit in ((3, "H7"), (14, "H7"), (10, "f7"))] == [
        (0.01, 0),
        (0.018, 0),
        (-0.013, -0.028),
    ]
    assert [standards.general_tolerance(length) for length in (6, 120, 121, 681)] == [
        0.1,
        0.3,
        0.5,
        0.8,
    ]


PARALLELOGRAM = {"A0": 0j, "A": 400 + 0j, "B": 400 + 200j, "B0": 200j, "P": 400 + 0j}


def cantilever(**tables):
    """300 N hangs on the end of a level crank 400 long; the rocker carries nothing."""
    loads = {"gravity": [0, 0], "forces": [{"force": [0, -300]}], "safety_factor": 2}
    return built(given(PARALLELOGRAM, 1, loads=loads, **tables))


def test_a_cantilever_by_hand():
    product = cantilever(parts={"pin": 10, "width": 40, "thickness": 8})
    assert check(product, "pin A shear").value == pytest.approx(600 / 78.54, rel=1e-3)
    assert check(product, "bush A pressure").value == pytest.approx(600 / 80, rel=1e-3)
    assert check(product, "lug A bearing").value == pytest.approx(600 / 96, rel=1e-3)
    assert check(product, "crank bending").value == pytest.approx(
        600 * 400 / (8 * 40**2 / 6), rel=0.01
    )
    assert check(product, "sag at P").value == pytest.approx(
        300 * 400**3 / (3 * 210e3 * 8 * 40**3 / 12), rel=0.01
    )
    joint = next(
        joint for joint in product._layout.arrangement.assembly.joints if joint.name == "A"
    )
    z = product._layout.arrangement.assembly.heights
    assert joint.carried[0].arm == abs(z["link coupler"] - z["link crank"]) - 4
    assert check(product, "pin A bending").value == pytest.approx(
        600 * joint.carried[0].arm / 98.175, rel=1e-3
    )


def test_a_clevis_by_hand():
    product = cantilever(
        parts={"pin": 10, "thickness": 8, "bracket_thickness": 3},
        mounts={"A0": {"face": [[-60, -60], [60, -60]], "bolt": "M8"}},
    )
    inside = product._layout.pieces["bracket-A0"].inside
    assert check(product, "pin A0 cheek bearing").value == pytest.approx(600 / 60, rel=1e-3)
    assert check(product, "pin A0 bending").value == pytest.approx(
        600 * (8 + 2 * (inside - 8) + 6) / 8 / 98.175, rel=1e-3
    )
    assert check(product, "bolts A0 load").value == pytest.approx(300 / 21_082, rel=0.01)
    half = product._layout.pieces["bracket-A0"].length / 2
    assert check(product, "bracket A0 bending").value == pytest.approx(
        300 * inside / 4 / (half * 9 / 6), rel=0.01
    )


def test_sizing_takes_the_smallest_that_passes():
    width = cantilever(parts={"thickness": 6}).to_dict()["sizes"]["width"]
    narrower = standards.WIDTHS[standards.WIDTHS.index(width) - 1]
    assert not cantilever(parts={"thickness": 6, "width": narrower}).passed


def test_a_heavier_door_gets_larger_parts():
    light, heavy = (built(plain_door(body__mass=mass)) for mass in (25, 250))
    assert heavy.passed
    assert heavy.mass > 1.3 * light.mass


def test_a_fixed_size_is_checked_and_never_changed():
    product = built(template("bus-door", parts={"pin": 4}))
    assert product.to_dict()["sizes"]["pin"] == 4
    assert not check(product, "pin A0 bending").passed


def test_the_unassisted_door_takes_its_weight_to_lift():
    tables = plain_door(
        obstacles=None,
        mounts=None,
        parts={"process": "print", "width": 30, "thickness": 4, "pin": 3},
    )
    # With almost weightless links, the force peaks where the arms are level.
    assert cadlink.analyze(cadlink.Spec(**tables))["hand force"].max() == pytest.approx(
        25 * 9.81, rel=0.03
    )


def test_spring_force_by_hand():
    spring = GasSpring("crank", 0j, 1j, standards.SPRINGS[2], 500, 200, 600)
    assert spring.thrust(np.array([595, 500, 405])) == pytest.approx([500, 575, 650])
    assert spring.thrust(np.array([595]), -20) == pytest.approx([500 * 253.15 / 293.15])
    assert list(friction(np.array([100, 101, 800, 1300]))) == [25, 30, 80, 150]


def test_the_sprung_door_by_an_energy_balance(door):
    loading, turns = door._layout.loading, np.linspace(0, door.design.travel, 801)
    spring, poses = door._layout.fittings[-1].spring, door.design.mechanism.place(turns)
    lifted = sum(
        mass.mass * 9.80665 * poses[mass.link].carry(mass.centre).imag for mass in loading.masses
    )
    length = abs(poses[spring.link].carry(spring.moving_end) - spring.fixed_end)
    handle = abs(np.gradient(poses["coupler"].carry(429.7 - 950j)))
    rise, growth = np.gradient(lifted) / handle, np.gradient(length) / handle
    hand = 2 * (abs(rise - spring.thrust(length) * growth) + friction(spring.force) * abs(growth))
    assert check(door, "hand force at 20 °C").value == pytest.approx(hand.max(), abs=0.5)
    assert hand.max() <= 60
    assert (rise - spring.thrust(length, 60) * growth)[0] > 0
    assert (rise - (spring.thrust(length, -20) + friction(spring.force) / 3) * growth)[-1] < 0.2
    assert {"gas-spring", "bracket-spring"} <= {part.name for part in door.parts}


def test_a_given_spring_is_checked(door):
    found = door.to_dict()["spring"]
    given_one = {key: found[key] for key in ("link", "fixed_end", "moving_end")} | {
        "force": 400,
        "extended": 500,
    }
    product = built(
        template("bus-door", **{f"spring__{key}": value for key, value in given_one.items()})
    )
    assert product.to_dict()["spring"]["force"] == 400
    assert not check(product, "spring length needed").passed
    assert not check(product, "stays open at −20 °C: force to start it").passed


def test_the_stop_meets_its_link_at_the_end_and_not_before(door):
    import shapely

    layout = door._layout
    stop, item = (
        layout.fittings[0],
        next(i for i in layout.instances if i.piece.name == layout.fittings[0].link),
    )
    rim = item.in_plane(item.piece.outline.points())
    moved = (
        door.design.mechanism.place(np.linspace(0, door.design.travel, 50))[stop.link].carry(rim).T
    )
    gaps = shapely.distance(
        shapely.polygons(np.stack([moved.real, moved.imag], -1)),
        shapely.Point(stop.hole.centre.real, stop.hole.centre.imag),
    )
    assert gaps[-1] == pytest.approx(layout.sizes.pin.spacer / 2, abs=0.1)
    assert gaps.argmin() == 49


def test_links_are_sized_for_the_body_once_the_hand_lets_go():
    product = built(given(PARALLELOGRAM, 1, body={"mass": 30}, parts={"width": 40, "thickness": 8}))
    by_hand = 1.5 * 30 * 9.81 * 400 / (8 * 40**2 / 6)
    assert check(product, "crank bending").value == pytest.approx(
        by_hand, rel=0.07
    )  # and its own weight


def overhang(product, name):
    """From the back of the plate that holds a pin to the middle of its link, 8 thick."""
    joint = next(
        joint for joint in product._layout.arrangement.assembly.joints if joint.name == name
    )
    return joint.seat + joint.carried[0].arm


def test_an_angle_bracket_by_hand():
    mount = {"face": [[-60, -60], [60, -60]], "bolt": "M8", "bracket": "angle"}
    product = cantilever(
        parts={"pin": 10, "thickness": 8, "bracket_thickness": 6}, mounts={"A0": mount}
    )
    piece, twist = product._layout.pieces["bracket-A0"], 600 * overhang(product, "A0")
    # Each half of the foot takes 300 N at its bolt's arm, and half of the twist.
    foot = (300 * abs(piece.bolts[0].centre.imag) + twist / 2) / (piece.length / 2 * 36 / 6)
    cheek = twist / (4 * piece.eye * 36 / 6) + 600 / (piece.length * 6)
    assert check(product, "bracket A0 bending").value == pytest.approx(max(foot, cheek), rel=0.01)


def test_a_boss_by_hand():
    product = cantilever(
        parts={"pin": 10, "thickness": 8, "bracket_thickness": 5},
        mounts={"A0": {"wall": True, "bolt": "M8"}},
    )
    circle = 2 * abs(product._layout.pieces["boss-A0"].holes[0].centre)
    pull = 600 * overhang(product, "A0") / circle
    assert check(product, "boss A0 flange bending").value == pytest.approx(
        pull * 8 / (circle / 2 * 25 / 6), rel=0.01
    )
    assert check(product, "bolts A0 load").value == pytest.approx(
        150 / 14_054 + pull / 21_082 / 1.4, rel=0.01
    )


def test_a_slide_and_its_coupler_by_hand():
    # A 3-4-5 triangle: 400 N on the slider is 500 N in the coupler and 300 N on the guide.
    task = {
        "kind": "given",
        "mechanism": "slider-crank",
        "joints": {"A0": [0, 0], "A": [0, 150], "B": [200, 0]},
        "travel": 0.01,
    }
    loads = {
        "gravity": [0, 0],
        "safety_factor": 1,
        "forces": [{"link": "slider", "force": [-400, 0]}],
    }
    product = built(
        {"task": task, "loads": loads, "parts": {"pin": 10, "thickness": 8, "width": 30}}
    )
    assert check(product, "block pressure").value == pytest.approx(300 / (0.8 * 36 * 8), rel=0.01)
    slot = max(edge.length for edge in product._layout.pieces["guide"].slots[0].edges)
    assert check(product, "slot rail bending").value == pytest.approx(
        300 * slot / 8 / (8 * 18**2 / 6), rel=0.01
    )
    assert check(product, "coupler bending").value == pytest.approx(500 / 240, rel=0.01)
    buckling = check(product, "coupler buckling")
    assert (buckling.value, buckling.limit) == pytest.approx(
        (500, np.pi**2 * 210e3 * 1280 / 250**2 / 2), rel=0.01
    )


def test_the_ball_stud_by_hand(door):
    spring = door._layout.fittings[-1].spring
    shut = abs(spring.moving_end - spring.fixed_end)
    force = 1.5 * (spring.thrust(np.array([shut]), 60)[0] + friction(spring.force))
    # An M8 core has W = 31.2 mm³, and the ball stands 3 above the tube's radius.
    assert check(door, "ball stud bending").value == pytest.approx(
        force * (spring.size.tube / 2 + 3) / 2 / 31.2, rel=0.01
    )

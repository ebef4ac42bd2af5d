import numpy as np
import pytest
from support.multibar import FOUR_BAR, box, general, scotch_yoke
from support.specs import built, check

from cadlink.kinematics import Load
from cadlink.layout.geometry.outline import CentreLine
from cadlink.layout.verify.bar_frame import BarFrame

SIZES = {"pin": 10, "thickness": 8, "width": 30}


def unfactored(*forces):
    return {"gravity": [0, 0], "safety_factor": 1, "forces": list(forces)}


def test_a_square_ring_by_hand():
    # Pulled apart at the middles of two sides of length a, its moments are 3Fa/16 there and Fa/16
    # at the corners (Roark, frames).
    corners = [100j, 100 + 100j, 100 - 100j, -100j, -100 - 100j, -100 + 100j]
    frame = BarFrame([CentreLine(pair) for pair in zip(corners, np.roll(corners, 1))], 0.1)
    inner = frame.inner([Load("", 100j, 80j), Load("", -100j, -80j)], np.ones(1), None)
    moments = dict(zip(frame.ends.round(6), abs(inner.end_moment[:, 0])))
    assert (moments[-100j], moments[100 + 100j]) == pytest.approx((3000, 1000), rel=1e-4)


def test_a_lever_bends_most_at_its_middle_hole():
    joints = {"O": 200 - 100j, "A": 100 - 100j, "B": 100, "Q": 0, "P": -300}
    tables = general(joints, FOUR_BAR | {"rocker": ["Q", "B", "P"]}, 0.01)
    product = built(tables | {"parts": SIZES, "loads": unfactored({"force": [0, -100]})})
    assert check(product, "rocker bending").value == pytest.approx(30_000 / 1200, rel=1e-3)
    net_modulus = 8 * (30**3 - 12**3) / (6 * 30)
    assert check(product, "rocker section at Q").value == pytest.approx(
        30_000 / net_modulus, rel=1e-3
    )


def test_a_pin_of_three_links_carries_both_of_the_others():
    joints = {"O": 0, "A": 100j, "B": 300 + 100j, "Q": 300, "C": -200 + 100j, "R": -200}
    links = FOUR_BAR | {"frame": ["O", "Q", "R"], "rod": ["A", "C"], "lever": ["R", "C"]}
    loads = unfactored({"link": "rocker", "force": [400, 0]}, {"link": "lever", "force": [100, 0]})
    product = built(general(joints, links, 0.01, parts=SIZES, loads=loads))
    z = product._layout.arrangement.assembly.heights
    near, far = (abs(z[f"link {link}"] - z["link crank"]) - 4 for link in ("coupler", "rod"))
    assert check(product, "pin A bending").value == pytest.approx(
        (400 * near + 100 * far) / 98.175, rel=1e-3
    )
    assert check(product, "bush A in coupler pressure").value == pytest.approx(400 / 80, rel=1e-3)
    assert check(product, "bush A in rod pressure").value == pytest.approx(100 / 80, rel=1e-3)


def test_a_shoe_takes_the_yokes_couple_on_its_two_pins():
    tables = scotch_yoke(parts=SIZES, loads=unfactored({"force": [100, 0]}))
    product = built(tables)
    first, second = product._layout.pieces["yoke-shoe"].holes
    pull = 100 * 50 / abs(second.centre - first.centre)  # with the crank upright
    assert check(product, "pin F2a shear").value == pytest.approx(pull / 78.54, rel=1e-3)


def test_a_step_carries_the_far_rods_torque():
    joints = {"O": 0, "A": 50, "E": -50, "B": 450, "D": -450}
    links = {
        "frame": ["O"],
        "crank": ["O", "A", "E"],
        "right": ["A", "B"],
        "left": ["E", "D"],
        "b": ["B"],
        "d": ["D"],
    }
    slides = ("frame", "b", "B", 1), ("frame", "d", "D", 1)
    loads = unfactored({"link": "b", "force": [30, 0]}, {"link": "d", "force": [30, 0]})
    product = built(general(joints, links, 360, slides, parts=SIZES, loads=loads))
    (bond,) = [row for row in product.checks if row.name.endswith("bond shear")]
    # 30 N on an arm of 100, and 0.8 % more for the rod's slant, over π d² t / 2.
    assert bond.value == pytest.approx(3000 * 1.008 / (np.pi * 100 * 8 / 2), rel=2e-3)


def test_a_bolted_lid_hangs_on_its_two_bolts():
    tables = general(
        {"O": 0, "P": 400 + 50j}, {"frame": ["O"], "crank": ["O", "P"]}, 0.01, parts=SIZES
    )
    tables |= {
        "body": {"outline": box(100, 60, 500, 80)},
        "mounts": {"body": {"face": [[100, 60], [300, 60]], "bolt": "M8"}},
    }
    product = built(tables | {"loads": unfactored({"force": [0, -100]})})
    near, far = product._layout.arrangement.draft.fixing.holes
    x, pitch = sorted([near.centre.real, far.centre.real]), abs(far.centre - near.centre)
    by_hand = 100 * (400 - x[0]) / pitch  # moments about the nearer bolt
    assert check(product, "bolts body to link").value == pytest.approx(by_hand / 14_054, rel=0.01)
    assert check(product, "crank bending").value >= 100 * 400 / 1200

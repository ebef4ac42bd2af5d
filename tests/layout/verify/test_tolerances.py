from dataclasses import replace

import numpy as np
import pytest
from support.linkages import given
from support.specs import built, check, plain_door, template

from cadlink.layout.verify.tolerances import Errors, Source


@pytest.mark.parametrize(
    "name",
    ["crank-rocker", "slider-function", "inverted-slider", "bus-door-free", "jansen", "shaper"],
)
@pytest.mark.parametrize("of_output", [False, True])
def test_monte_carlo_agrees_with_the_linear_sensitivities(name, of_output):
    product = built(template(name))
    sources = [
        replace(source, tolerance=source.tolerance / 30)
        for source in product._layout.tolerances.sources
    ]
    errors = Errors(product.design.linkage, np.linspace(0, product.design.travel, 4), of_output)
    gaps, bound = errors.draw(sources, 1), errors.worst_case(sources)
    for exact, linear, worst in zip(
        errors.exact(gaps), errors.linear(gaps), (bound.position, bound.angle)
    ):
        assert abs(exact - linear).max() <= 0.01 * abs(linear).max() + 1e-12
        assert (abs(linear) <= worst + 1e-12).all()


def test_a_square_by_hand():
    # A rocker 0.5 too long lifts B by 0.5: the coupler tilts by 0.5/200, and P beyond it rises 1.
    product = built(
        given({"A0": 0j, "A": 100j, "B": 200 + 100j, "B0": 200 + 0j, "P": 400 + 100j}, 10)
    )
    worst = Errors(product.design.linkage, np.zeros(1), False).worst_case(
        [Source("rocker", "link", 0.5, (("B", "rocker", 1j),))]
    )
    assert (worst.position[0], worst.angle[0]) == pytest.approx((1, 0.0025), rel=3e-3)


def test_only_what_needs_it_is_tightened():
    loose, tight = (built(plain_door(task__tolerance={"position": limit})) for limit in (50, 9))
    before, after = (
        {row["name"]: row["tolerance"] for row in p.to_dict()["tolerances"]["dimensions"]}
        for p in (loose, tight)
    )
    changed = {name for name in before if after[name] < before[name]}
    assert before["crank"] == 0.8
    assert "crank" in changed
    assert changed < {name for name in before if not name.startswith("fit")}
    assert tight._layout.pieces["crank"].centre_tolerance == after["crank"]
    assert tight.passed


def test_a_tolerance_that_the_fits_alone_exceed_fails():
    assert not check(
        built(plain_door(task__tolerance={"position": 0.2})), "position error as made, worst case"
    ).passed


def test_an_error_that_could_use_up_the_doors_gap_is_noted():
    assert "as made, P may be" in built(plain_door()).notes[0]
    assert built(plain_door(task__tolerance={"position": 4})).notes == []

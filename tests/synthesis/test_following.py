"""[near]: staying with one design while its spec changes."""

import numpy as np
import pytest
from support.multibar import box, follow
from support.specs import built, solved, template

import cadlink
from cadlink.synthesis.following import followed, near_table
from cadlink.synthesis.multibar.place_map import place_map
from cadlink.synthesis.problem import Problem

LID = {
    "units": "in",
    "task": {
        "kind": "motion",
        "mechanism": "any",
        "poses": [[0, 0, 0], [0.6, 1.4, 20], [1.8, 2.8, 60]],
    },
    "pivots": {
        "frame": {"within": box(-5, -9, 12, -2.4)},
        "body": {"within": box(1.6, -6, 16, -2.4)},
    },
    "limits": {"link_length": [1.8, 16]},
}


def joints(design):
    return np.array(list(design.mechanism.joints.values()))


@pytest.mark.parametrize(
    ("tables", "key"),
    [(template("two-poses"), "poses"), (template("timed-path"), "points"), (LID, "poses")],
)
def test_a_design_goes_along_with_a_target_in_small_steps(tables, key):
    spec = cadlink.Spec(**tables)
    design, unit = cadlink.solve(spec).designs[-1], spec.millimetres_per_unit
    rows, first = np.array(tables["task"][key], float), design
    for _ in range(5):
        rows[1, 1] += 0.1 / unit
        moved = tables | {"task": tables["task"] | {key: rows}, "near": near_table(design, unit)}
        design, before = followed(cadlink.Spec(**moved)), design
        assert design.meets_task
        assert abs(joints(design) - joints(before)).max() < 0.05 * design.linkage.size
    assert abs(joints(design) - joints(first)).max() > 0.01
    record = design.to_dict(unit)
    turns = np.linspace(0, record["crank_turns"][1], 30)
    assert follow(record, turns)["P"][-1] == pytest.approx(complex(*rows[1, :2]), abs=1e-3)


def test_build_takes_the_design_that_is_kept_and_says_so():
    tables = template("two-poses")
    last = cadlink.solve(cadlink.Spec(**tables)).designs[-1]
    product = built(tables | {"near": near_table(last, 1)})
    assert joints(product.design) == pytest.approx(joints(last), abs=0.01)
    assert any("[near] keeps" in note for note in product.notes)


@pytest.mark.parametrize(
    "change", [{"mechanism": "watt-1"}, {"joints": {"A0": [0, 0]}}, {"crank_turns": [0, 9999]}]
)
def test_one_that_does_not_suit_gives_way_to_the_search(change):
    tables = template("two-poses")
    best = cadlink.solve(cadlink.Spec(**tables)).designs[0]
    answer = solved(tables | {"near": near_table(best, 1) | change})
    assert answer["designs"][0]["meets_task"]
    assert "[near]" in answer["notes"][-1]


def test_the_map_of_a_pin_agrees_with_fixing_it_there():
    tables = template("moving-pivots", limits={"transmission_angle": 25})
    spec = cadlink.Spec(**tables)
    places, left = place_map(Problem(spec), cadlink.solve(spec).designs[0], "A")
    verdicts = []
    for place, spare in zip(places[1::5, 1::5].ravel(), left[1::5, 1::5].ravel()):
        pivots = tables["pivots"] | {"A": {"at": [place.real, place.imag]}}
        exact = followed(cadlink.Spec(**tables | {"pivots": pivots}))
        verdicts.append((bool(spare > 0.99), bool(exact and exact.meets_task)))
    assert {(True, True), (False, False)} <= set(verdicts)
    assert (True, False) not in verdicts

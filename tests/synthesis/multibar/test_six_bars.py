"""Six-bars from a spec, held against a plain simulation of what is offered."""

from itertools import combinations

import numpy as np
import pytest
import shapely
from support.linkages import xy
from support.multibar import box, follow, stored
from support.outlines import mean_distance, outline, points_on
from support.specs import built, solved, template

import cadlink
from cadlink.kinematics import compiled
from cadlink.synthesis.selection import select

LID = {
    "task": {"kind": "motion", "poses": [[0, 0, 0], [15, 35, 20], [45, 70, 60]]},
    "pivots": {
        "frame": {"within": box(-120, -220, 300, -60)},
        "body": {"within": box(40, -150, 400, -60)},
    },
    "limits": {"link_length": [45, 400]},
}


def with_task(tables, **keys):
    return tables | {"task": tables["task"] | keys}


def simulated(design, between=12):
    """Every joint's places, with so many steps from each target to the next."""
    turns = design["crank_turns"]
    steps = np.arange((len(turns) - 1) * between + 1) / between
    return follow(design, np.interp(steps, np.arange(len(turns)), turns))


def turn_of(at, one, other):
    return np.degrees(np.unwrap(np.angle((at[other] - at[one]) / (at[other] - at[one])[0])))


def test_poses_are_met_within_every_limit_by_designs_that_differ():
    hidden = box(-150, -260, 350, -40)
    tables = with_task(LID, mechanism="six-bar", between={"position": 8})
    tables["pivots"] = LID["pivots"] | {"all": {"within": hidden}}
    tables["limits"] = LID["limits"] | {"transmission_angle": 35}
    designs, poses = solved(tables)["designs"], np.array(LID["task"]["poses"])
    assert len(designs) > 3
    for design in designs[:3]:
        at, links = simulated(design), design["links"]
        assert at["P"][::12] == pytest.approx(poses[:, :2] @ [1, 1j], abs=1e-4)
        assert turn_of(at, "A", "B")[::12] == pytest.approx(poses[:, 2], abs=1e-4)
        way = shapely.LineString(poses[:, :2])
        assert shapely.distance(way, shapely.points(xy(at["P"]))).max() < 8
        pins = {name: point for name, point in design["joints"].items() if name != "P"}
        assert shapely.MultiPoint(list(pins.values())).within(shapely.Polygon(hidden).buffer(1e-6))
        for own in links.values():
            for one, other in combinations(set(own) - {"P"}, 2):
                assert 45 <= abs(at[one] - at[other])[0] <= 400
        assert design["transmission_angle"] >= 35
    for one, other in combinations(designs, 2):
        if one["links"] == other["links"]:
            moved = np.subtract(list(one["joints"].values()), list(other["joints"].values()))
            assert np.hypot(*moved.T).max() > 25


def test_a_linkage_with_no_dyads_is_found_from_its_path():
    task = stored("stephenson-triad")["task"]
    points = follow(task, np.linspace(0, -60, 41))["P"][::4]
    wanted = {"kind": "path", "mechanism": "stephenson-2", "points": xy(points)}
    design = solved({"task": wanted, "limits": {"transmission_angle": 30}})["designs"][0]
    assert design["mechanism"] == "stephenson-2"
    assert simulated(design)["P"][::12] == pytest.approx(points, abs=0.02)


def test_klanns_foot_path_is_found_without_its_topology():
    points = follow(stored("klann")["task"], np.arange(120) * 3)["P"][::6]
    task = {"kind": "path", "mechanism": "six-bar", "points": xy(points), "closed": True}
    task["tolerance"] = {"position": 0.001 * 200}  # so that it stops there
    design = select(cadlink.Spec(task=task), most=1).designs[0].to_dict()
    assert abs(simulated(design)["P"][::12] - points).max() < 0.001 * 200


def test_a_letter_is_drawn_twice_as_well_as_by_a_four_bar():
    letter, distances = outline("L"), []
    for mechanism in ("four-bar", "six-bar"):
        task = {"kind": "path", "mechanism": mechanism, "closed": True}
        spec = cadlink.Spec(
            task=task | {"points": points_on(letter, 24)}, limits={"transmission_angle": 15}
        )
        design = select(spec, most=1).designs[0].to_dict()
        curve = follow(design, np.copysign(np.arange(360), design["travel"]))["P"]
        distances.append(mean_distance(curve, letter))
    assert distances[1] < distances[0] / 2


def test_a_dwell_stands_still_between_its_pairs():
    design = solved(template("dwell"))["designs"][0]
    output = turn_of(follow(design, np.arange(0, 361, 2)), "B0", "B")
    assert abs(output[:61]).max() <= design["error"]["between_angle"] + 1e-3 <= 0.251
    assert output[[90, 120, 150]] == pytest.approx([15, 30, 15], abs=1.5)
    assert (design["joints"]["A0"], design["joints"]["B0"]) == ([0, 0], [200, 0])


def test_a_formula_is_fitted_over_its_range_from_the_given_start_angles():
    task = {"kind": "function", "mechanism": "six-bar", "formula": "sin(x)", "x": [0, 2.4]}
    task |= {"input": [40, 170], "output": [70, 100]}
    design = solved({"task": task})["designs"][0]
    first = np.degrees(np.angle(complex(*design["joints"]["A"])))
    for inputs in (np.linspace(first, 40, 10), np.linspace(first, 170, 60)):
        at = follow(design, inputs - first)
        wanted = 70 + 30 * np.sin((inputs - 40) / 130 * 2.4) / np.sin(2.4)
        assert np.degrees(np.angle(at["B"] - at["B0"])) == pytest.approx(wanted, abs=0.05)


def test_an_eight_bar_meets_timed_points():
    turns = [0, 30, 60, 90, 120, 150, 180, 210]
    points = [0, 30, 60, 90, 90 + 30j, 90 + 60j, 60 + 60j, 30 + 60j]
    task = {"kind": "path", "mechanism": "eight-bar", "crank_turns": turns}
    design = solved({"task": task | {"points": xy(np.array(points))}})["designs"][0]
    assert (design["mechanism"], len(design["links"])) == ("eight-bar", 8)
    assert follow(design, np.arange(0, 211, 2))["P"][::15] == pytest.approx(points, abs=0.02)


def test_the_designs_do_not_depend_on_the_number_of_cores(monkeypatch):
    answers = []
    for cores in (1, 3):
        monkeypatch.setattr(compiled, "core_count", lambda cores=cores: cores)
        answers.append(solved(with_task(LID, mechanism="watt-1")))
    assert answers[0]["designs"]
    assert answers[0] == answers[1]


def test_a_four_bar_that_fails_is_advised_a_six_bar():
    advice = {each["key"]: each for each in solved(LID)["suggestions"]}["task.mechanism"]
    assert advice["value"] == "six-bar"
    assert "meets the task exactly" in advice["reason"]


@pytest.mark.parametrize(
    ("poses", "mechanism", "simpler"),
    [
        ([[100, 0, 0], [0, 100, 90], [-100, 0, 180]], "hinge", []),
        ([[100, 200, 0], [190, 240, -15], [290, 215, -42]], "four-bar", ["hinge"]),
    ],
)
def test_any_takes_the_simplest(poses, mechanism, simpler):
    product = built({"task": {"kind": "motion", "mechanism": "any", "poses": poses}})
    assert (product.design.mechanism.kind, product.passed) == (mechanism, True)
    assert [note.split()[2] for note in product.notes if note.startswith("the best")] == simpler


def test_any_passes_over_a_mechanism_that_cannot_be_made():
    # The one hinge through these poses lies in the wall.
    tables = {
        "task": {"kind": "motion", "mechanism": "any", "poses": [[200, 0, 0], [0, 200, 90]]},
        "obstacles": [{"name": "post", "outline": box(-20, -20, -1, -1)}],
    }
    answer = solved(tables)
    assert answer["designs"][0]["mechanism"] == "four-bar"
    assert "post" in answer["notes"][-1]


def test_two_placed_ground_pivots_allow_no_third():
    places = {"A0": {"at": [-60, -120]}, "B0": {"at": [60, -100]}}
    tables = with_task(LID, mechanism="six-bar") | {"pivots": places}
    designs = solved(tables)["designs"]
    assert {tuple(design["links"]["frame"]) for design in designs} == {("A0", "B0")}
    assert designs[0]["joints"]["B0"] == [60, -100]
    with pytest.raises(cadlink.SpecError, match="groups frame and body"):
        solved(with_task(tables, mechanism="watt-2"))


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (with_task(LID, mechanism="six-bar", rocker_turns=[0, 5, 9]), "rocker_turns is for a four"),
        (with_task(LID, mechanism="any", method="dissipative"), "method is for a four-bar"),
        (with_task(LID, mechanism="six-bar") | {"pivots": {"F": {"at": [0, 0]}}}, "unknown name"),
        (template("five-pairs", task__mechanism="watt-1"), "as a four-bar does"),
        (template("five-pairs", task__between={"angle": 1}), "six-bar"),
    ],
)
def test_keys_that_do_not_suit_are_refused(tables, words):
    with pytest.raises(cadlink.SpecError, match=words):
        cadlink.Spec(**tables)


def test_any_skips_the_hinge_where_its_pivot_would_have_no_place():
    places = {"frame": {"within": box(0, -100, 300, 60)}, "body": {"within": box(0, 100, 300, 220)}}
    task = {"kind": "motion", "mechanism": "any", "poses": [[100, 200, 0], [190, 240, -15]]}
    assert solved({"task": task, "pivots": places})["designs"][0]["mechanism"] == "four-bar"


def test_an_output_that_goes_out_and_back_with_the_third_pivot_in_its_place():
    task = {"kind": "function", "mechanism": "watt-2", "formula": "1 - x^2", "x": [-1, 1]}
    task |= {"input": [0, 120], "output": [0, 25], "relative": True}
    spec = cadlink.Spec(task=task, pivots={"C0": {"within": box(20, 30, 80, 90)}})
    design = cadlink.solve(spec).to_dict()["designs"][0]
    assert "farthest" in spec.warnings[0]
    assert shapely.box(20, 30, 80, 90).intersects(shapely.Point(design["joints"]["C0"]))
    x = np.linspace(-np.sqrt(3) / 2, 1, 50)  # from the first of three Chebyshev points
    output = turn_of(follow(design, 60 * (x - x[0])), "B0", "B")
    assert output == pytest.approx(25 * (x[0] ** 2 - x**2), abs=0.1)


def test_equal_outputs_that_do_not_rest_are_noted():
    task = {"kind": "function", "pairs": [[0, 0], [90, 0], [225, 40]], "relative": True}
    design = solved({"task": task, "limits": {"full_turn": True}})["designs"][0]
    moved = np.ptp(turn_of(follow(design, np.arange(91)), "B0", "B"))
    assert f"it moves {moved:.1f}° between them" in design["notes"][0]

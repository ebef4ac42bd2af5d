"""Figures from the sources that docs/methods.md names."""

import json
from pathlib import Path

import numpy as np
import pytest
from support.linkages import joints_of, least_transmission, simulate
from support.specs import plain_door, solved, template

import cadlink
from cadlink.synthesis import four_bar_with_rates

DATA = Path(__file__).parents[2] / "data"


def cases(name):
    found = json.loads((DATA / name).read_text())["cases"]
    return pytest.mark.parametrize("case", found, ids=[case["name"] for case in found])


def test_bus_door():
    (design,) = solved(plain_door())["designs"]
    at = joints_of(design)
    vectors = [at["A"] - at["A0"], at["P"] - at["A"], at["B"] - at["B0"], at["P"] - at["B"]]
    assert vectors == pytest.approx(
        [374.162 - 569.301j, 30.538 + 609.301j, 358.065 - 571.654j, 47.935 + 1021.654j], abs=1e-3
    )
    assert np.abs(vectors) == pytest.approx([681.25, 610.07, 674.54, 1022.78], abs=0.005)
    assert (design["lengths"]["coupler"], design["lengths"]["frame"]) == pytest.approx(
        (412.72, 410), abs=0.005
    )
    assert design["crank_turns"] == pytest.approx([0, 54.816, 100.947], abs=1e-3)
    b = simulate(at, np.array(design["crank_turns"]))[1]
    assert np.angle((b - at["B0"]) / vectors[2], deg=True) == pytest.approx(
        [0, 55.825, 102.443], abs=1e-3
    )
    assert design["transmission_angle"] == pytest.approx(34.48, abs=0.005)


def test_the_bus_doors_link_turns_give_its_links():
    lengths = solved(template("link-turns"))["designs"][0]["lengths"]
    assert (lengths["crank"], lengths["rocker"]) == pytest.approx((681.25, 674.54), abs=0.05)


@cases("five-poses.json")
def test_five_poses_list_every_dyad_in_every_pairing(case):
    answer = solved({"task": {"kind": "motion", "poses": case["poses"]}})
    exact = [d for d in answer["designs"] + answer["rejected"] if d["method"] == "burmester"]
    assert len(exact) == len(case["dyads"]) * (len(case["dyads"]) - 1)
    found = np.unique(np.round([d["joints"]["A0"] + d["joints"]["A"] for d in exact], 6), axis=0)
    assert found == pytest.approx(np.array(sorted(case["dyads"])), abs=2e-5)


@pytest.mark.parametrize(
    ("omega", "alpha", "vectors"),
    [
        ((8, 1, -3), (0, 20, 0), (-60 - 12j, 264j, 160 - 56j, 220 - 308j)),
        ((3, -2, 0), (0, 8 / 3, 8), (16, 24, 8 + 30j, -32 + 30j)),
        ((3, 1.5, 0), (0, 1.7, -3.7), (5.55, -11.10, 5.10 - 6.75j, 10.65 - 6.75j)),
    ],
)
def test_rates(omega, alpha, vectors):
    m = four_bar_with_rates(omega, alpha)
    assert pytest.approx(list(vectors)) == [m.A - m.A0, m.B - m.A, m.B - m.B0, m.A0 - m.B0]
    analysis = cadlink.analyze(
        cadlink.Spec(task={"kind": "rates", "omega": omega, "alpha": alpha, "frame": 300})
    )
    for rate, wanted in (("velocity", omega), ("acceleration", alpha)):
        assert [
            analysis[f"{link} angular {rate}"][0] for link in ("coupler", "rocker")
        ] == pytest.approx(list(wanted[1:]), abs=1e-7)


def test_twelve_timed_linkages():
    points = np.array([1, 1.74, 1.74, 1.74, 1.74]) * np.exp(
        1j * np.radians([0, -29.5, -10.7, 10.3, 25.9])
    )
    task = {
        "kind": "path",
        "points": np.c_[points.real, points.imag],
        "crank_turns": [0, 117, 150, 191, 228],
    }
    answer = solved({"task": task})
    linkages = [joints_of(design) for design in answer["designs"] + answer["rejected"]]
    assert len(linkages) == 12
    vectors = np.array(
        [
            [m["A"] - m["A0"], m["P"] - m["A"], m["B"] - m["B0"], m["P"] - m["B"], m["B0"]]
            for m in linkages
        ]
    )
    roots = [
        (-0.48358 + 0.21871j, 1.15440 + 0.12009j),
        (-0.82939 - 0.53627j, 0.96500 - 0.04672j),
        (-0.48633 - 0.27678j, -4.31056 + 2.82263j),
        (-0.64057 - 0.21385j, 0.06597 + 0.54048j),
    ]
    for root in roots:
        assert (abs(vectors[:, :2] - root).max(axis=1) < 2e-5).sum() == 3
    first = [*roots[0], 0.02691 + 0.61690j, 1.23468 - 0.61735j, -0.26159 + 0.00045j]
    assert abs(vectors - first).max(axis=1).min() < 2e-5


def test_reference_analysis():
    analysis = cadlink.analyze(cadlink.load("crank-rocker"))
    names = [
        f"{link} {what}"
        for what in ("angle", "angular velocity", "angular acceleration")
        for link in ("coupler", "rocker")
    ]
    assert [analysis[name][0] for name in names] == pytest.approx(
        [20.298, 57.325, -4.121, 6.998, 296.089, 470.134], abs=1e-3
    )


def test_log_generator():
    spec = cadlink.Spec(**template("log-function", task__frame=1))
    assert spec.task.precision_pairs() == pytest.approx(
        np.array([(94.0192, 20.6126), (120, 50.0978), (145.9808, 72.0511)]), abs=1e-4
    )
    (design,) = cadlink.solve(spec).to_dict()["designs"]
    assert list(design["lengths"].values()) == pytest.approx(
        [1, 0.97149, 2.25042, 1.19026], abs=2e-5
    )
    assert design["error"]["structural"] == pytest.approx(0.061, abs=5e-4)


@pytest.mark.parametrize(
    "choice", [{"crank": 4}, {"rocker": 5}, {"coupler": 10}, {"coupler_angle": 10}]
)
def test_two_positions_close_exactly(choice):
    answer = solved(
        {"task": {"kind": "function", "pairs": [[45, 60], [60, 73]], "frame": 10.4, **choice}}
    )
    assert answer["designs"]
    for design in answer["designs"]:
        at = joints_of(design)
        b = simulate(at, np.array([15]))[1][0]
        assert np.angle((b - at["B0"]) / (at["B"] - at["B0"]), deg=True) == pytest.approx(13)
        ((key, value),) = choice.items()
        assert (design["lengths"] | {"coupler_angle": np.angle(at["B"] - at["A"], deg=True)})[
            key
        ] == pytest.approx(value)


def test_the_two_position_family_passes_near_the_sources_answer():
    # 4, 10 and 5 leave the loop open by 0.32, so no exact member can be much nearer than this.
    task = {"kind": "function", "pairs": [[45, 60], [60, 73]], "frame": 10.4}
    lengths = solved({"task": task | {"crank": 4.5}})["designs"][0]["lengths"]
    assert list(lengths.values())[1:] == pytest.approx([4, 10, 5], abs=0.65)


@cases("published-paths.json")
def test_published_paths_are_matched_or_beaten(case):
    design = solved({"task": case["task"], "limits": case["limits"]})["designs"][0]
    at, (low, high) = joints_of(design), case["limits"]["link_length"]
    misses = simulate(at, np.array(design["crank_turns"]))[2] - np.array(case["task"]["points"]) @ [
        1,
        1j,
    ]
    assert (abs(misses) ** 2).sum() <= case["sum_of_squares"]
    assert least_transmission(at, 360) >= case["limits"]["transmission_angle"]
    assert low <= min(design["lengths"].values()) <= max(design["lengths"].values()) <= high

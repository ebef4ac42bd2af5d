import csv
import json
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from support.specs import built, plain_door, template

import cadlink
from cadlink.handoff.folder import write_folder
from cadlink.spec.templates import templates


def save(tables, name="spec.toml"):
    Path(name).write_text(cadlink.Spec(**tables).to_toml(), encoding="utf-8")
    return name


# Other tests, and the manual's examples, see that these pass.
BUILT_ELSEWHERE = {"bus-door", "boot-hinge", "wiper", "toggle-clamp", "roof-hatch", "gripper"}
BUILT_ELSEWHERE |= {"quick-return-slider", "inverted-slider", "printed-model", "rssr"}
BUILT_ELSEWHERE |= {"coffee-table"}


@pytest.mark.parametrize("name", templates())
def test_every_template_meets_its_targets_and_passes_its_checks(name):
    fitted = {"walking-foot": 3, "straight-line": 0.1, "bin-tipper": 40, "film-claw": 1.2}
    fitted |= {"walking-leg": 7, "concealed-hinge": 8, "dwell": np.radians(1.5)}
    if name in BUILT_ELSEWHERE:
        design = cadlink.solve(cadlink.load(name)).designs[0]
    else:
        product = built(template(name))
        assert product.passed
        design = product.design
    assert design.misses.max() < fitted.get(name, 1e-3)


@pytest.mark.parametrize(
    ("arguments", "heavy"),
    [
        ("solve bus-door", "cadquery OCP numba"),
        ("--help", "cadquery numpy"),
        ("solve five-poses --report r.html", "cadquery OCP numba"),
        ("analyze rates", "cadquery OCP"),
    ],
)
def test_what_is_not_needed_is_not_imported(tmp_path, arguments, heavy):
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "cadlink", *arguments.split()],
        capture_output=True,
        cwd=tmp_path,
        check=True,
    )
    imported = {
        line.rpartition("|")[2].strip()
        for line in result.stderr.decode(errors="replace").splitlines()
    }
    assert "cadlink.cli" in imported
    assert not imported & set(heavy.split())


def test_json_stands_alone_also_without_a_design(run):
    result = run("solve", save(plain_door(limits__transmission_angle=40)), "--json")
    assert result.exit_code == 1
    assert json.loads(result.stdout)["rejected"][0]["defects"] == ["transmission-angle"]
    result = run("build", "spec.toml")
    assert result.exit_code == 1
    assert "limit 40°" in result.stderr
    assert not Path("outputs").exists()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("build nothing.toml", "nothing.toml: no such file"),
        ("solve bus-dor", "did you mean bus-door?"),
        ("build bus-door --design 3", "from 1 to 1"),
        ("new nothing", "no such template"),
        ("diff a b", "no such file"),
    ],
)
def test_bad_input_is_status_2(run, arguments, words):
    result = run(*arguments.split())
    assert result.exit_code == 2
    assert words in result.stderr


def test_a_failed_check_is_status_1_with_a_package(run):
    result = run(
        "build",
        save(
            template("crank-rocker", loads={"output_torque": 50}, parts={"pin": 3})
            | {"name": "../[red]x"}
        ),
    )
    assert result.exit_code == 1
    assert "../[red]x: four-bar" in result.stdout
    assert "failed: pin" in result.stderr
    assert not json.loads(Path("outputs/red-x/design.json").read_bytes())["passed"]


def test_new_copies_and_replaces_nothing(run):
    assert run("new", "five-poses", "sofa").exit_code == 0
    assert json.loads(run("solve", "sofa", "--json").stdout)["units"] == "in"
    assert run("new", "bus-door", "sofa").exit_code == 2
    assert "poses.csv" in Path("sofa/spec.toml").read_text()


def test_analyze_writes_continuous_angles_with_units(run):
    tables = template(
        "crank-rocker",
        task__lengths={"frame": 4, "crank": 10, "coupler": 12, "rocker": 9},
        units="cm",
        task__point=[3, 2],
    )
    assert run("analyze", save(tables), "-o", "a", "--speed", 2).exit_code == 0
    rows = list(csv.DictReader(Path("a/analysis.csv").read_text().splitlines()))
    assert float(rows[-1]["rocker angle [deg]"]) - float(
        rows[0]["rocker angle [deg]"]
    ) == pytest.approx(360)
    assert {
        "P vx [cm/s]",
        "coupler centre ay [cm/s^2]",
        "pin A force [N]",
        "driving torque [N m]",
    } <= rows[0].keys()
    assert Path("a/plots/paths.png").stat().st_size > 10_000
    assert json.loads(Path("a/analysis.json").read_text())["grashof"] == "double-crank"


def test_the_time_ratio_is_reported():
    assert cadlink.analyze(cadlink.load("quick-return")).summary["time_ratio"] == pytest.approx(1.2)


def test_schema_version_and_completion(run):
    schema = json.loads(run("schema").stdout)
    assert (schema["required"], schema["additionalProperties"]) == (["task"], False)
    assert {"type": "string"} in schema["$defs"]["Motion"]["properties"]["poses"]["anyOf"]
    assert run("--version").stdout == f"cadlink {cadlink.__version__}\n"
    asking = {"_CADLINK_COMPLETE": "complete_bash", "COMP_WORDS": "cadlink so", "COMP_CWORD": "1"}
    assert subprocess.run(
        [sys.executable, "-m", "cadlink"], env=asking, capture_output=True, check=False
    ).stdout.split() == [b"solve"]


def test_a_family_its_rerun_and_its_differences(run):
    spec = save(template("crank-rocker", parts={"pin": 5, "thickness": 5, "width": 18}))
    Path("v.csv").write_text(
        "name;task.lengths.crank;parts.material\nshort;30,5;\nbad;-1;\n=long;40;5754\n"
    )
    result = run("build", spec, "--table", "v.csv", "-o", "f")
    assert result.exit_code == 1
    rows = list(csv.DictReader(Path("f/summary.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["name"], row["status"]) for row in rows] == [
        ("short", "built"),
        ("bad", "refused"),
        ("long", "built"),
    ]
    assert "task.lengths.crank" in rows[1]["message"]

    Path("v.csv").write_text("name,task.lengths.crank\nshort,30.5\nbad,31\n")
    with ThreadPoolExecutor(1) as executor:
        assert [v.status for v in cadlink.build_family(spec, "v.csv", "f", executor=executor)] == [
            "unchanged",
            "built",
        ]

    changes = json.loads(run("diff", "f/short", "f/bad", "--json").stdout)
    assert [(part["name"], part["change"], part["order"]) for part in changes["parts"]] == [
        ("crank", "changed", 1)
    ]
    assert "rocker" in changes["unchanged"]
    assert "crank bending" in run("diff", "f/short", "f/bad").stdout
    assert cadlink.diff("f/short", "f/short").to_dict()["checks"] == []


def test_a_misspelt_column_is_refused_before_anything_is_built(run):
    Path("v.csv").write_text("name,body.mas\na,1\n")
    result = run("build", "bus-door", "--table", "v.csv")
    assert result.exit_code == 2
    assert "did you mean mass?" in result.stderr


def test_what_was_read_is_said_on_standard_error(run):
    result = run("solve", "five-poses", "--json")
    assert result.stderr.startswith("poses.csv: 5 poses, x and y in inches, angles in degrees")
    assert json.loads(result.stdout)["designs"]


@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        ("build crank-rocker -o out", ["bom.csv", "design.json"]),
        ("build crank-rocker --table v.csv -o out", ["summary.csv", "a/bom.csv"]),
        ("analyze crank-rocker -o out", ["analysis.csv", "plots/paths.png"]),
    ],
)
def test_edited_outputs_are_named_before_the_work_and_can_be_overwritten(
    run, monkeypatch, arguments, names
):
    monkeypatch.setattr("cadlink.family.ProcessPoolExecutor", lambda *_: ThreadPoolExecutor(1))
    monkeypatch.setattr(
        "cadlink.product.package_files", lambda *_: dict.fromkeys(["bom.csv", "design.json"], b"{}")
    )
    Path("v.csv").write_text("name,seed\na,1\n")
    for name in names:
        folder, _, file = f"out/{name}".rpartition("/") if name[:2] == "a/" else ("out", "", name)
        write_folder(Path(folder), {file: b"first"}, keep_earlier=True)
        Path("out", name).write_bytes(b"edited")
    with monkeypatch.context() as patch:
        patch.setattr("cadlink.solving.select", None)  # any synthesis would fail
        result = run(*arguments.split())
    assert result.exit_code == 2
    assert all(str(Path(name)) in result.stderr for name in names)
    assert run(*arguments.split(), "--overwrite").exit_code == 0
    assert all(Path("out", name).read_bytes() != b"edited" for name in names)


@pytest.mark.parametrize("arguments", ["new crank-rocker .", "solve rates --report spec.toml"])
def test_a_single_file_is_replaced_only_when_asked(run, arguments):
    Path("spec.toml").write_bytes(b"mine")
    assert run(*arguments.split()).exit_code == 2
    assert Path("spec.toml").read_bytes() == b"mine"
    assert run(*arguments.split(), "--overwrite").exit_code == 0
    assert Path("spec.toml").read_bytes() != b"mine"


@pytest.mark.parametrize(
    "arguments",
    ["build rates -o", "build rates --table v.csv -o", "analyze rates -o", "solve rates --report"],
)
def test_an_unusable_output_is_refused_before_the_work(run, monkeypatch, arguments):
    monkeypatch.setattr("cadlink.solving.select", None)
    Path("v.csv").write_text("name,seed\na,1\n")
    result = run(*arguments.split(), "v.csv/out")
    assert result.exit_code == 2
    assert "is a file, not a folder" in result.stderr

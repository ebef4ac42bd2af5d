import ast
import graphlib
from functools import cache
from pathlib import Path

import pytest

import cadlink

ROOT = Path(cadlink.__file__).parent
ORDER = [
    "errors",
    "version",
    "processes",
    "spec",
    "kinematics",
    "synthesis",
    "layout",
    "parts",
    "handoff",
    "product",
    "makeable",
    "solving",
    "pipeline",
    "family",
    "editor",
    "messages",
    "cli",
]


@cache
def imports():
    return list(_imports())


def _imports():
    for path in ROOT.rglob("*.py"):
        stage = path.relative_to(ROOT).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if stage in ORDER else ():
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((path, stage, (prefix + alias.name).split(".")) for alias in node.names)


def test_every_module_has_its_place_in_the_order():
    assert {
        path.stem for path in ROOT.iterdir() if path.name[0] != "_" and path.name != "py.typed"
    } == set(ORDER)


def test_imports_run_one_way():
    own = [
        (path, stage, name[1])
        for path, stage, name in imports()
        if name[0] == "cadlink" and len(name) > 1
    ]
    assert [
        (path.name, other) for path, stage, other in own if ORDER.index(other) > ORDER.index(stage)
    ] == []
    assert {other for _, stage, other in own if stage == "kinematics"} == {"kinematics"}


def test_only_parts_and_handoff_use_cadquery():
    # The product names it for its annotation alone.
    assert {stage for _, stage, name in imports() if name[0] == "cadquery"} == {
        "parts",
        "handoff",
        "product",
    }


def test_the_layouts_folders_import_one_way():
    order = ["geometry", "stock", "model", "verify", "components", "arrange"]
    uses = {
        (path.relative_to(ROOT).parts[1], name[2])
        for path, stage, name in imports()
        if stage == "layout" and name[:2] == ["cadlink", "layout"]
    }
    assert ("arrange", "components") in uses
    assert [(a, b) for a, b in uses if a in order and b not in order[: order.index(a) + 1]] == []


def test_no_two_modules_import_each_other():
    modules = {
        ".".join(("cadlink", *p.relative_to(ROOT).with_suffix("").parts)): p
        for p in ROOT.rglob("*.py")
    }
    uses = {path: set() for path in modules.values()}
    for path, _, name in imports():
        for module in (".".join(name), ".".join(name[:-1])):
            uses[path] |= {modules[module]} if module in modules else set()
    graphlib.TopologicalSorter(uses).prepare()


def test_no_stage_after_synthesis_knows_a_link_or_a_joint_by_name():
    names = {"A0", "A", "B", "B0", "crank", "coupler", "rocker", "slider"}
    paths = [p for stage in ("layout", "parts", "handoff") for p in (ROOT / stage).rglob("*.py")]
    found = [
        (path.name, word)
        for path in paths
        if path.parent.name != "spatial"
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        for word in [
            getattr(node, "value", None),
            getattr(node, "attr", None),
            getattr(node, "id", None),
        ]
        if isinstance(word, str) and word in names | {"FourBar", "SliderCrank", "InvertedSlider"}
    ]
    assert len(paths) > 60
    assert set(found) == {("sheet.py", "A0"), ("bracket_views.py", "B")}  # a paper, and a bend


def test_only_the_judge_makes_a_design():
    makers = {
        path.name for path in ROOT.rglob("*.py") if " Design(" in path.read_text(encoding="utf-8")
    }
    assert makers == {"judge.py"}


@pytest.mark.parametrize("name", cadlink.__all__)
def test_public_names_resolve(name):
    assert getattr(cadlink, name)

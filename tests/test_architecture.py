import ast
from pathlib import Path

import pytest

import cadlink

ROOT = Path(cadlink.__file__).parent
ORDER = [
    "errors",
    "version",
    "spec",
    "kinematics",
    "synthesis",
    "layout",
    "parts",
    "handoff",
    "product",
    "pipeline",
    "family",
    "messages",
    "cli",
]


def imports():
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


def test_only_the_judge_makes_a_design():
    makers = {
        path.name for path in ROOT.rglob("*.py") if " Design(" in path.read_text(encoding="utf-8")
    }
    assert makers == {"judge.py"}


@pytest.mark.parametrize("name", cadlink.__all__)
def test_public_names_resolve(name):
    assert getattr(cadlink, name)

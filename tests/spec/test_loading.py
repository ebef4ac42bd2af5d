import codecs
import tomllib

import numpy as np
import pytest
from support.specs import template

import cadlink
from cadlink.spec.model import formula
from cadlink.spec.templates import templates

TASK = '[task]\nkind = "motion"\nposes = [[0, 0, 0], [10, 5, 10], [20, 5, 30]]\n'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("[task", ["not valid TOML", "mend"]),
        ("", ["task: is missing"]),
        (
            TASK + "[limits]\ntransmision_angle = 30",
            ["limits.transmision_angle", "transmission_angle?"],
        ),
        (TASK + "[pivots]\na0 = {at = [0, 0]}", ["pivots.a0", "A0?"]),
        (
            TASK + '[limits]\ntransmission_angle = "high"',
            ["limits.transmission_angle", "not a number"],
        ),
        (TASK.replace("10, 5", "nan, 5"), ["task.poses[2][1]", "finite"]),
        (TASK.replace("[10, 5, 10]", "[10, 5]"), ["task.poses[2]", "[x, y, angle]"]),
        (TASK.replace("20, 5, 30", "0, 0, 360"), ["poses 1 and 3 are equal"]),
        (
            TASK + "[pivots]\nA0 = {at = [1, 1]}\nB0 = {at = [1, 1]}",
            ["pivots", "A0 and B0 coincide"],
        ),
        (
            TASK + "[body]\noutline = [[0, 0], [1, 1], [1, 0], [0, 1]]",
            ["body.outline", "crosses itself"],
        ),
        (TASK + "[body]\nmass = true", ["body.mass", "not a number"]),
        (TASK.replace("motion", "moton"), ["task.kind", "motion, path"]),
        ("format = 2\n" + TASK, ["format", "upgrade"]),
        (TASK + '[parts]\nwidth = "3 furlongs"', ["parts.width", "1.5 in"]),
        (TASK + '[parts]\nmaterial = "PLA"', ['process = "print"']),
        ("name = “lid”\n" + TASK, ["line 1", "curly quote"]),
        (TASK + "[body]\nmass = 12,5", ["line 5", "decimal comma", "write 12.5"]),
        (TASK + '[parts]\nwidth = "12,5 mm"', ["parts.width", "decimal comma", '"12.5 mm"']),
        (TASK.replace("10, 5, 10", "10,5, 5, 10"), ["task.poses[2]", "decimal commas"]),
        (TASK + '[body]\noutline = "C:\\Users\\a.dxf"', ["line 5", "backslash", "single quotes"]),
        (TASK + '[body]\noutline = "cad\\tub.dxf"', ["body.outline", "backslash"]),
        (TASK + "[parts]\nwidth = 1.5 in", ["line 5", 'write "1.5 in"']),
        (TASK.replace("20, 5", "20mm, 5"), ["line 3", 'write "20 mm"']),
        (TASK + "[body]\nmass = 12 kg", ["write 12 alone"]),
        ("units = mm\n" + TASK, ['write "mm"']),
        (
            TASK + "[[obstacles]]\noutline = [[0, 0], [1, 0], [0, 1]]\n" * 201,
            ["201", "at most 200"],
        ),
        (TASK + "[[loads.forces]]\nforce = [0, 1]\n" * 101, ["101 items, and at most 100"]),
        (TASK + "[parts]\nk_factor = 0.7", ["0.7 is too large; give 0.5 or less"]),
        (TASK + '[drawing]\ndate = "May"', ["drawing.date", "2026-01-31"]),
        ("x = " + "[" * 5000, ["nested"]),
    ],
    ids=lambda value: value[-20:] if isinstance(value, str) else "",
)
def test_bad_input_names_the_file_the_key_and_the_mend(tmp_path, text, words):
    (path := tmp_path / "hinge.toml").write_text(text, encoding="utf-8")
    with pytest.raises(cadlink.SpecError) as error:
        cadlink.load(path)
    for word in ["hinge.toml", *words]:
        assert word in str(error.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_spec_saved_by_notepad(tmp_path, encoding):
    (path := tmp_path / "a.toml").write_bytes(
        ('name = "Čü"\n' + TASK).replace("\n", "\r\n").encode(encoding)
    )
    assert cadlink.load(path).name == "Čü"


def test_a_code_page_is_accepted_in_comments_but_never_guessed_in_text(tmp_path):
    (path := tmp_path / "a.toml").write_bytes(codecs.encode("# 30°\n" + TASK, "cp1252"))
    assert len(cadlink.load(path).task.poses) == 3
    path.write_bytes(codecs.encode('name = "Ж"\n' + TASK, "cp1251"))
    with pytest.raises(cadlink.SpecError, match="line 1 is not UTF-8"):
        cadlink.load(path)


@pytest.mark.parametrize(("material", "revision"), [("5754", "2"), ("1.4301", "1.10")])
def test_a_number_where_text_is_meant_keeps_its_digits(tmp_path, material, revision):
    text = f"{TASK}[parts]\nmaterial = {material}\n[drawing]\nrevision = {revision}\n"
    (path := tmp_path / "a.toml").write_text(text)
    spec = cadlink.load(path)
    assert (spec.parts.material, spec.drawing.revision) == (material, revision)


def test_lengths_carry_units_and_angles_do_not_scale():
    task = {"kind": "motion", "poses": [["25.4 mm", "1 ft", 10], [2, 3, 20]]}
    spec = cadlink.Spec(
        units="inch", task=task, limits={"clearance": '0.5"', "transmission_angle": 30}
    )
    assert spec.task.poses[0] == pytest.approx((1, 12, 10))
    metric = spec.in_millimetres()
    assert metric.task.poses[1] == pytest.approx((50.8, 76.2, 20))
    assert (metric.limits.clearance, metric.limits.transmission_angle) == (12.7, 30)


def test_a_sliders_outputs_are_lengths():
    slider, rocker = (
        cadlink.Spec(**template(name, units="cm")).in_millimetres()
        for name in ("slider-function", "five-pairs")
    )
    assert (slider.task.pairs[0], rocker.task.pairs[1]) == ((30, 2300), (20, 9))


@pytest.mark.parametrize("name", templates())
def test_a_written_spec_reads_back_the_same(name):
    spec = cadlink.load(name)
    assert cadlink.Spec(**tomllib.loads(spec.to_toml())).model_dump() == spec.model_dump()


def test_formula_is_arithmetic():
    assert formula.evaluate("-x^2 + 2*sqrt(x)/cos(pi)", np.array([4.0])) == pytest.approx([-20])


@pytest.mark.parametrize(
    "text",
    ["__import__('os').getcwd()", "x.real", "[x]", "open(x)", "9**9**9**9", "log(-x)", "x x"],
)
def test_formula_refuses_all_else(text):
    with pytest.raises(ValueError, match="formula"):
        formula.evaluate(text, np.array([1.0]))


@pytest.mark.parametrize(
    ("slip", "mend"),
    [
        ('units = "in"', r"task.units: .* move it above the first \[table\]"),
        ("[obstacles]\noutline = [[0, 0], [1, 0], [1, 1]]", r"\[\[obstacles\]\]"),
    ],
)
def test_a_slip_in_the_layout_names_its_mend(tmp_path, slip, mend):
    path = tmp_path / "a.toml"
    path.write_text(f'[task]\nkind = "motion"\nposes = [[0, 0, 0], [90, 50, 10]]\n{slip}\n')
    with pytest.raises(cadlink.SpecError, match=mend):
        cadlink.load(path)

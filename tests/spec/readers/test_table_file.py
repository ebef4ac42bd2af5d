import contextlib

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cadlink

POSES = [[404.7, 40, 0], [697.7, 587.6, 1.29], [-504.7, 1085.3, 12.5]]
CLEAN = "x,y,angle\n404.7,40,0\n697.7,587.6,1.29\n-504.7,1085.3,12.5\n"
ROWS = CLEAN.partition("\n")[2]


def read(path, kind="motion", **top):
    key = "poses" if kind == "motion" else "points"
    return np.array(getattr(cadlink.Spec(task={"kind": kind, key: str(path)}, **top).task, key))


def write(folder, text, encoding="utf-8"):
    (path := folder / "poses.csv").write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        ROWS,
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "   "),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Door poses, rev 2\n\n# measured\n"
        + CLEAN.replace("\n6", "\n\n,,\n6")
        + "Exported by the shop\n",
        "Door,2026\n" + CLEAN,
        "ANGLE,Y,X\n0,40,404.7\n1.29,587.6,697.7\n12.5,1085.3,-504.7\n",
        "# x y angle\n" + ROWS.replace(",", " "),
        "x,y,angle\nmm,mm,deg\n" + ROWS,
        'x,y,angle\n404.7 mm,40,0°\n697.7,587.6,1.29°\n−504.7,"1,085.3",12.5 °\n',
        "x;y;angle\n404,7;40;0\n697,7;587,6;1,29\n-504,7;1.085,3;12,5\n",
        "x,y,z,angle\n404.7,40,0,0\n697.7,587.6,0,1.29\n-504.7,1085.3,0,12.5\n",
        "404.7,40,0,0\n697.7,587.6,0,1.29\n-504.7,1085.3,0,12.5\n",
        "1,404.7,40,0\n2,697.7,587.6,1.29\n3,-504.7,1085.3,12.5\n",
        "pose,x,y,angle\nshut,404.7,40,0\nmid,697.7,587.6,1.29\nopen,-504.7,1085.3,12.5\n",
        "X [cm],Y (m),angle "
        "(rad)\n40.47,.04,0\n69.77,.5876,0.022514747351\n-50.47,1.0853,0.218166156499\n",
        CLEAN + "404.7,40,0\n",
    ],
)
def test_each_form_gives_the_clean_result(tmp_path, text):
    assert read(write(tmp_path, text)) == pytest.approx(np.array(POSES))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252", "cp1251"])
def test_encodings(tmp_path, encoding):
    text = CLEAN.replace("angle", "angle [°]").replace("\n", "\r\n")
    assert read(write(tmp_path, text, encoding)) == pytest.approx(np.array(POSES))


def test_a_unit_in_the_header_is_converted_to_the_specs(tmp_path):
    path = write(tmp_path, "X [in] Y [in]\n1 0\n2 1\n3 5\n")
    assert read(path, "path", units="cm")[2] == pytest.approx([7.62, 12.7])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("587.6", "n/a"), "line 3: y 'n/a' is not a number"),
        (CLEAN.replace("404.7", "#DIV/0!"), "line 2: x '#DIV/0!'"),
        (ROWS.replace("404.7", "4O4.7"), "line 1: x"),
        (CLEAN + "n/a,n/a,n/a\n", "line 5"),
        (CLEAN.replace(",12.5", ""), "line 4: angle is empty"),
        (CLEAN.replace(".", ","), "line 2 has more numbers than the header"),
        ("x;y;angle\n1,085;40;0\n2;3;4\n", "line 2: '1,085' may be a fraction or thousands"),
        ("x;y;angle\n1,5;40;0\n2.25;3;4\n", "line 3.*different decimal marks"),
        ("x,y,z\n" + ROWS, "no column is named angle"),
        ("x [yd],y,angle\n" + ROWS, "line 1: the unit"),
        ("x,y,angle [mm]\n" + ROWS, "angle cannot be in mm"),
        ("x,y,z,angle\n1,2,0,3\n4,5,6,7\n", "line 3: z changes"),
        ("1,2,3\n" * 10_001, "more than 10000 rows"),
    ],
    ids=lambda value: value[-24:],
)
def test_doubt_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(cadlink.SpecError, match=message):
        read(write(tmp_path, text))


def workbook(path, sheets=("Poses",)):
    book = openpyxl.Workbook()
    book.active["A1"] = "Read me first"
    for name in sheets:
        sheet = book.create_sheet(name)
        for row in (["Door"], [], [None, "x", "y", "angle"], *([None, *pose] for pose in POSES)):
            sheet.append(row)
    book.save(path)
    return path


def test_workbooks(tmp_path):
    assert read(workbook(tmp_path / "one.xlsx")) == pytest.approx(np.array(POSES))
    path = workbook(tmp_path / "two.xlsx", ("Old", "New"))
    with pytest.raises(cadlink.SpecError, match="Old, New; name one"):
        read(path)
    assert read(f"{path}#new") == pytest.approx(np.array(POSES))


def test_a_closing_point_is_dropped_with_a_word(tmp_path):
    spec = cadlink.Spec(
        task={"kind": "path", "points": str(write(tmp_path, "0,0\n4,0\n4,3\n0,0\n"))}
    )
    assert len(spec.task.points) == 3
    assert "closed = true" in spec.warnings[0]


@settings(max_examples=300)
@given(
    st.integers(0, len(CLEAN)),
    st.integers(0, 5),
    st.text(',;."\n\t #-e1x°[\0', max_size=6) | st.text(max_size=4),
)
def test_a_damaged_table_is_read_whole_or_refused(tmp_path_factory, at, cut, junk):
    path = write(tmp_path_factory.getbasetemp(), CLEAN[:at] + junk + CLEAN[at + cut :])
    with contextlib.suppress(cadlink.SpecError):
        poses = read(path)
        assert poses.shape[1] == 3
        assert np.isfinite(poses).all()

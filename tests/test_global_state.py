"""A program that imports cadlink keeps its libraries' settings, at every moment."""

import json
import logging
import subprocess
import sys
import warnings

import cadquery as cq
import ezdxf
import matplotlib
import numpy as np
import openpyxl
import pytest
from OCP.Message import Message, Message_Gravity
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

import cadlink
from cadlink.handoff.drawings.lettering import FONT, FONT_FILE, font
from cadlink.handoff.dxf_file import new_document, to_bytes
from cadlink.spec.readers.step_section import read_section

POINTS = [(0, 0), (40, 10), (70, 40), (80, 90)]
SETTERS = [
    (type(ezdxf.options), "set"),
    (matplotlib.RcParams, "__setitem__"),
    (matplotlib, "rc_context"),
    (matplotlib, "use"),
    (logging.Logger, "__setattr__"),
    (logging.Logger, "addHandler"),
    (logging.Logger, "addFilter"),
    (logging, "disable"),
    (warnings, "catch_warnings"),
    (warnings, "filterwarnings"),
    (warnings, "simplefilter"),
    (np, "seterr"),
    (np, "set_printoptions"),
    (np.random, "seed"),
]


@pytest.fixture
def writes(monkeypatch):
    """The setters that cadlink calls, even through a wrapper, and even to undo it later."""
    found = []

    def watch(owner, name):
        original = getattr(owner, name)
        library = getattr(owner, "__module__", owner.__name__).partition(".")[0]

        def setter(*arguments, **options):
            frame = sys._getframe(1)
            for _ in range(3):  # deeper down, it is the library's own business
                package = frame.f_globals.get("__name__", "").partition(".")[0]
                if frame.f_code.co_name == "getLogger" or package not in (library, "cadlink"):
                    break
                if package == "cadlink":
                    found.append(f"{owner.__name__}.{name} in {frame.f_code.co_name}")
                    break
                frame = frame.f_back
            return original(*arguments, **options)

        monkeypatch.setattr(owner, name, setter)

    for owner, name in SETTERS:
        watch(owner, name)
    return found


@pytest.mark.parametrize(
    "line",
    [
        "ezdxf.options.write_fixed_meta_data_for_testing = False",
        "logging.getLogger('ezdxf').disabled = False",
        "logging.getLogger('ezdxf').setLevel(0)",
        "with matplotlib.rc_context(): pass",
        "with warnings.catch_warnings(): pass",
    ],
)
def test_the_watch_sees_a_write(writes, line):
    exec(line, globals() | {"__name__": "cadlink.example"})
    assert writes


def test_reading_sets_nothing(tmp_path, writes):
    document, book = ezdxf.new(units=4), openpyxl.Workbook()
    for point in POINTS:
        document.modelspace().add_point(point)
        book.active.append(point)
    document.saveas(tmp_path / "path.dxf")
    book.save(tmp_path / "path.xlsx")
    for name in ("path.dxf", "path.xlsx"):
        spec = cadlink.Spec(task={"kind": "path", "points": str(tmp_path / name)})
        assert np.allclose(spec.task.points, POINTS)
    assert writes == []


def test_writing_sets_nothing(tmp_path, writes):
    spec = cadlink.load("crank-rocker")
    cadlink.build(spec).write(tmp_path / "package")
    cadlink.analyze(spec).write(tmp_path / "analysis")
    assert {".dxf", ".pdf", ".html", ".png"} <= {path.suffix for path in tmp_path.rglob("*")}
    assert writes == []


def test_a_dxf_has_no_stamp_of_its_own():
    assert to_bytes(new_document()) == to_bytes(new_document())


def test_a_users_font_of_the_same_face_stays_theirs():
    ours = pdfmetrics.getFont(font())
    theirs = TTFont(FONT, f"{matplotlib.get_data_path()}/fonts/ttf/{FONT_FILE}")
    pdfmetrics.registerFont(theirs)
    assert pdfmetrics.getFont(FONT) is theirs
    assert pdfmetrics.getFont(font()) is ours


@pytest.fixture
def block(tmp_path):
    cq.Workplane().box(10, 10, 10).translate((500, 0, 0)).val().exportStep(f"{tmp_path}/a.step")
    return tmp_path / "a.step"


def test_reading_a_step_leaves_the_kernels_printer_alone(block):
    printer = Message.DefaultMessenger_s().Printers().First()
    before = printer.GetTraceLevel()
    printer.SetTraceLevel(Message_Gravity.Message_Alarm)
    try:
        read_section(block, "z=0", 1)
        assert printer.GetTraceLevel() == Message_Gravity.Message_Alarm
    finally:
        printer.SetTraceLevel(before)


def test_the_kernels_remarks_stay_out_of_the_json(block):
    block.write_text(block.read_text().replace("DATA;", "DATA;\n#9000 = PLANE('',#9001);"))
    spec = block.with_name("spec.toml")
    spec.write_text(
        '[task]\nkind = "motion"\nposes = [[0, 0, 0], [40, 30, 20]]\n'
        '[[obstacles]]\noutline = "a.step#z=0"\n'
    )
    command = [sys.executable, "-m", "cadlink", "solve", str(spec), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert "Unresolved Reference" in done.stderr
    assert json.loads(done.stdout)["designs"]

"""Whatever happens to a file, only cadlink's own errors come out."""

import contextlib
import io

import ezdxf
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cadlink
from cadlink.spec.templates import templates
from cadlink.spec.variants import read_variants, with_changes


def dxf():
    document, stream = ezdxf.new("R12"), io.StringIO()
    document.modelspace().add_polyline2d([(0, 0), (90, 0), (90, 40), (0, 40)], close=True)
    document.write(stream)
    return stream.getvalue().encode()


def xlsx():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in ([0, 0], [90, 0], [90, 40]):
        book.active.append(row)
    book.save(stream)
    return stream.getvalue()


def as_outline(path):
    return cadlink.Spec(
        task={"kind": "motion", "poses": [[0, 0, 0], [9, 9, 9]]}, body={"outline": str(path)}
    ).body.outline


FILES = {
    "a.toml": (templates()["bus-door"].read_bytes(), cadlink.load),
    "a.dxf": (dxf(), as_outline),
    "a.xlsx": (xlsx(), as_outline),
    "a.csv": (b'name,body.mass,task.poses.1\nlight,12.5,"[1, 2, 3]"\n', read_variants),
}


@pytest.mark.parametrize("name", FILES)
@settings(max_examples=80)
@given(
    share=st.floats(0, 1),
    cut=st.integers(0, 40),
    junk=st.binary(max_size=6) | st.sampled_from([b"nan", b"1e999", b"-1", b"\n", b"[]"]),
)
def test_damaged_files(tmp_path_factory, name, share, cut, junk):
    (data, read), path = FILES[name], tmp_path_factory.getbasetemp() / name
    at = int(share * len(data))
    path.write_bytes(data[:at] + junk + data[at + cut :])
    with contextlib.suppress(cadlink.SpecError):
        assert read(path)


def keys(table, prefix=""):
    for key, value in table.items():
        yield prefix + key
        if isinstance(value, dict):
            yield from keys(value, f"{prefix}{key}.")


@pytest.mark.parametrize(
    "name", ["bus-door", "log-function", "crank-rocker", "rssr", "walking-foot"]
)
def test_any_value_under_any_key(name):
    tables = cadlink.load(name).to_dict()
    for key in keys(tables):
        for value in (
            None,
            "",
            "x",
            -1,
            0,
            10**400,
            float("inf"),
            True,
            [],
            [[]],
            [[1]] * 3,
            {},
            {"a": 1},
        ):
            try:
                cadlink.Spec(**with_changes(tables, {key: value}))
            except cadlink.SpecError as error:
                assert key.split(".")[0] in str(error)

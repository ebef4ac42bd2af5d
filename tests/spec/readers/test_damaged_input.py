"""Whatever happens to a file, what was not touched is read, or cadlink's own error comes out."""

import io
import re

import ezdxf
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import cadlink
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


def of_spec(path):
    task = cadlink.load(path).task
    return [*task.poses]


def of_variants(path):
    return [tuple(row.values()) for row in read_variants(path)]


SPEC = b"""name = "lid"
[task]
kind = "motion"
poses = [
  [0, 0, 0],
  [10, 5, 10],
  [20, 5, 30],
]
"""
# The file, its reader, and its items. One splice can change one item, or two across a line's end.
FILES = {
    "a.toml": (SPEC, of_spec, [(0, 0, 0), (10, 5, 10), (20, 5, 30)]),
    "a.dxf": (dxf(), as_outline, [(0, 0), (90, 0), (90, 40), (0, 40)]),
    "a.xlsx": (xlsx(), as_outline, [(0, 0), (90, 0), (90, 40)]),
    "a.csv": (
        b"name,body.mass\nlightest,12.5\nmiddling,20.5\nheaviest,31.5\nfarthest,40.5\n",
        of_variants,
        [("lightest", 12.5), ("middling", 20.5), ("heaviest", 31.5), ("farthest", 40.5)],
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_the_sound_files_are_read(tmp_path, name):
    data, read, items = FILES[name]
    (tmp_path / name).write_bytes(data)
    assert sorted(read(tmp_path / name)) == sorted(items)


@pytest.mark.parametrize("name", FILES)
@settings(max_examples=80)
@given(
    share=st.floats(0, 1),
    cut=st.integers(0, 10),
    junk=st.binary(max_size=6) | st.sampled_from([b"nan", b"1e999", b"-1", b"\n", b"[]"]),
)
def test_damaged_files(tmp_path_factory, name, share, cut, junk):
    (data, read, items), path = FILES[name], tmp_path_factory.getbasetemp() / name
    at = int(share * len(data))
    path.write_bytes(data[:at] + junk + data[at + cut :])
    try:
        found = read(path)
    except cadlink.SpecError as error:
        assert re.search(rf"{name}: .*[;,]", str(error))
        return
    may_change = {"a.xlsx": 0, "a.dxf": 1}.get(name, 2)  # a zip has checksums
    assert sum(item not in found for item in items) <= may_change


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
                spec = cadlink.Spec(**with_changes(tables, {key: value}))
            except cadlink.SpecError as error:
                assert key.split(".")[0] in str(error)
                assert not re.search(
                    "Input should|after validation|valid \\w+|Field req", str(error)
                )
                continue
            assert value not in (10**400, float("inf"), [[]], [[1]] * 3), key
            if value not in (None, [], {}):  # what is taken is kept
                held = spec.model_dump()
                for step in key.split("."):
                    held = held[step]
                assert held in (value, str(value)), key

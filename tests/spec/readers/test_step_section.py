import math
import re

import cadquery as cq
import pytest
import shapely
from OCP.Interface import Interface_Static

import cadlink

TASK = {"kind": "motion", "poses": [[0, 0, 0], [100, 50, 10]]}


def box(x, y, z, at=(0, 0, 0)):
    return cq.Solid.makeBox(x, y, z, at)


def rod(radius, at, along=(0, 0, 1)):
    return cq.Solid.makeCylinder(radius, 100, at, along)


@pytest.fixture
def step(tmp_path):
    def save(*shapes):
        cq.Compound.makeCompound(shapes).exportStep(str(tmp_path / "a.step"))
        return tmp_path / "a.step"

    return save


def cut(path, level=0):
    return cadlink.Spec(task=TASK, obstacles=[{"outline": f"{path}#z={level}"}])


def areas(spec):
    return sorted(shapely.Polygon(item.outline).area for item in spec.obstacles)


PLATE = box(100, 60, 20, (0, 0, -10))


@pytest.mark.parametrize(
    ("shapes", "expected"),
    [
        (lambda: [box(100, 60, 10)], [6000]),
        (lambda: [box(100, 60, 10, (0, 0, -10))], [6000]),
        (lambda: [box(100, 60, 10).fuse(box(100, 60, 10, (50, 0, -10))).clean()], [9000]),
        (lambda: [box(100, 60, 10, (0, 0, -10)).fuse(box(20, 20, 10, (9, 9, 0)))], [6000]),
        (lambda: [PLATE.cut(rod(4, (0, 30, 4), (1, 0, 0)))], [6000]),
        (lambda: [rod(20, (0, 0, 0), (1, 0, 0))], [4000]),
        (lambda: [PLATE.cut(rod(10, (50, 30, -50))), rod(9.95, (50, 30, -50))], [6000]),
        (lambda: [PLATE, rod(20, (300, 0, -50)).Shells()[0]], [400 * math.pi, 6000]),
        (lambda: [*PLATE.Faces()], [6000]),
        (lambda: [PLATE, cq.Face.makePlane(30, 20, (300, 0, 0))], [600, 6000]),
    ],
    ids=["above", "below", "ledge", "boss", "tangent", "axis", "pin", "shell", "faces", "sheet"],
)
def test_sections(step, shapes, expected):
    spec = cut(step(*shapes()))
    assert areas(spec) == pytest.approx(expected, rel=2e-3)
    assert not spec.warnings


def test_a_cylinder_that_touches_the_plane_is_a_narrow_strip(step):
    spec = cut(step(PLATE, rod(20, (0, 200, 20), (1, 0, 0))))
    bounds = max(
        (shapely.Polygon(item.outline).bounds for item in spec.obstacles), key=lambda b: b[1]
    )
    assert bounds == pytest.approx((0, 200, 100, 200), abs=0.3)


def test_an_open_surface_is_a_wall_and_is_reported(step):
    spec = cut(step(PLATE, cq.Face.makePlane(50, 50, (300, 0, 0), (1, 0, 0))))
    assert areas(spec) == pytest.approx([5, 6000], abs=0.02)
    assert "open surface" in spec.warnings[0]
    assert spec.sources[0].startswith("a.step#z=0: 2 outlines, 300.05 × ")


def test_the_unit_is_the_files_whatever_the_kernel_was_told(step):
    path = step(box(100, 60, 10))
    path.write_text(path.read_text().replace(".MILLI.", ".CENTI."))
    before = Interface_Static.CVal_s("xstep.cascade.unit")
    Interface_Static.SetCVal_s("xstep.cascade.unit", "M")
    try:
        assert areas(cut(path, 50)) == pytest.approx([600_000])
        assert Interface_Static.CVal_s("xstep.cascade.unit") == "M"
    finally:
        Interface_Static.SetCVal_s("xstep.cascade.unit", before)


def test_a_plane_may_have_its_own_unit(step):
    path = step(box(100, 60, 10), box(20, 10, 2, (0, 0, 50)))
    assert areas(cut(path, "2in")) == pytest.approx([200])  # 50.8 mm
    with pytest.raises(cadlink.SpecError, match="the unit in 'z=2yd' is unknown"):
        cut(path, "2yd")


MESH = """
#9000 = COORDINATES_LIST('',4,((0.,0.,-5.),(50.,0.,-5.),(0.,50.,-5.),(0.,0.,45.)));
#9001 = TRIANGULATED_FACE('',#9000,4,(),$,(1,2,3,4),((1,3,2),(1,2,4),(2,3,4),(3,1,4)));
#9002 = TESSELLATED_SOLID('',(#9001),$);
"""


def test_a_mesh_is_refused(step):
    path = step(PLATE)
    text, count = re.subn(
        r"ADVANCED_BREP_SHAPE_REPRESENTATION\('',\([^)]*\)",
        "TESSELLATED_SHAPE_REPRESENTATION('',(#9002)",
        path.read_text(),
    )
    assert count == 1
    path.write_text(text.replace("DATA;", f"DATA;{MESH}"))
    with pytest.raises(cadlink.SpecError, match="holds a mesh"):
        cut(path)


def test_parts_in_other_files_are_named(step):
    path = step(PLATE)
    reference = "#9000 = DOCUMENT_FILE('seat.stp','',$,#9001,'',$);\n#9001 = DOCUMENT_TYPE('');"
    path.write_text(path.read_text().replace("DATA;", f"DATA;\n{reference}"))
    with pytest.raises(cadlink.SpecError, match=r"parts are in other files \(seat.stp\)"):
        cut(path)

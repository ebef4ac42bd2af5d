"""Every entity of a layer is used, known to be harmless, or reported."""

import math

import ezdxf
import numpy as np
import pytest
import shapely
from ezdxf.acis import api as acis
from ezdxf.render import forms
from ezdxf.xclip import XClip

import cadlink

TASK = {"kind": "motion", "poses": [[0, 0, 0], [100, 50, 10]]}
BOX = [(0, 0), (100, 0), (100, 40), (0, 40)]
RING = [(300 + 50 * math.cos(t), 50 * math.sin(t)) for t in np.arange(16) * math.pi / 8]


@pytest.fixture
def beside_a_box(tmp_path):
    def read(fill, change=lambda text: text):
        document = ezdxf.new(units=4)
        document.modelspace().add_lwpolyline(BOX, close=True)
        fill(document.modelspace())
        document.saveas(path := tmp_path / "a.dxf")
        path.write_text(change(path.read_text()))
        return cadlink.Spec(task=TASK, obstacles=[{"outline": f"{path}#0"}])

    return read


def area(spec):
    return sum(shapely.Polygon(item.outline).area for item in spec.obstacles)


def hatched_ring(space):
    hatch = space.add_hatch()
    for radius in (50, 30):
        hatch.paths.add_edge_path().add_arc((300, 0), radius)


def closed_by_fit_points(space):
    space.add_spline(RING).closed = True


def closed_by_control_points(space):
    space.add_spline().set_closed(
        [(250, -50, 0), (350, -50, 0), (350, 50, 0), (250, 50, 0)], degree=2
    )


def hatched_periodic_spline(space):
    frame = [(250, -50), (350, -50), (350, 50), (250, 50), (250, -50), (350, -50)]
    loop = space.add_hatch().paths.add_edge_path()
    loop.add_spline(control_points=frame, knot_values=range(9), degree=2, periodic=1)


def grid_of_posts(space):
    space.doc.blocks.new("post").add_circle((0, 0), 10)
    space.add_blockref("post", (300, 0), {"zscale": 7}).grid((2, 3), (50, 50))


@pytest.mark.parametrize(
    ("fill", "more"),
    [
        (hatched_ring, 1600 * math.pi),
        # The third and fourth corners of these are stored crosswise.
        (lambda s: s.add_solid([(200, 0), (260, 0), (200, 30), (260, 30)]), 1800),
        (lambda s: s.add_trace([(200, 0), (260, 0), (200, 30), (260, 30)]), 1800),
        (lambda s: s.add_3dface([(200, 0), (260, 0), (260, 30), (200, 30)]), 1800),
        (lambda s: s.add_mpolygon().paths.add_polyline_path([(200, 0), (260, 0), (200, 30)]), 900),
        (closed_by_fit_points, 2500 * math.pi),
        # A diamond through the sides' middles, and two thirds of each corner outside it.
        (closed_by_control_points, 5000 + 5000 * 2 / 3),
        (hatched_periodic_spline, 5000 + 5000 * 2 / 3),
        (grid_of_posts, 600 * math.pi),
        (lambda s: s.add_linear_dim((0, -20), (0, 0), (100, 0)).render(), 0),
    ],
)
def test_areas(beside_a_box, fill, more):
    spec = beside_a_box(fill, lambda text: text.replace(" 43\n7.0\n", " 43\n0.0\n"))
    assert area(spec) == pytest.approx(4000 + more, rel=1e-3)
    assert not spec.warnings


def with_a_cube(entity):
    """ezdxf writes no such entity without its ACIS data."""
    acis.export_dxf(entity, [acis.body_from_mesh(forms.cube())])


def xref(space):
    space.doc.add_xref_def("wall.dwg", "wall")
    space.add_blockref("wall", (0, 0))


def tilted_block(space):
    space.doc.blocks.new("post").add_circle((0, 0), 10)
    space.add_blockref("post", (300, 0), {"extrusion": (0, 1, 1)})


def clipped(space):
    space.doc.blocks.new("post").add_circle((0, 0), 10)
    XClip(space.add_blockref("post", (300, 0))).set_block_clipping_path([(0, 0), (9, 9)])


@pytest.mark.parametrize(
    ("fill", "name"),
    [
        (xref, r"xref\) to 'wall.dwg'"),
        (tilted_block, "CIRCLE in a tilted plane"),
        (clipped, "'post', clipped"),
        (lambda s: s.add_circle((300, 0), 9, {"extrusion": (0, 1, 0)}), "tilted plane"),
        (lambda s: with_a_cube(s.add_region()), "REGION"),
        (lambda s: with_a_cube(s.add_3dsolid()), "3DSOLID"),
        (lambda s: forms.cube().render_mesh(s), r"mesh \(MESH"),
        (lambda s: forms.cube().render_polyface(s), r"mesh \(POLYLINE"),
        (lambda s: s.add_mline([(200, 0), (300, 0)]), "MLINE"),
        (lambda s: s.add_blockref("lost", (0, 0)), "'lost', which the file does not define"),
        (lambda s: s.add_hatch(), "HATCH .* no shape"),
        (lambda s: s.add_ray((0, 0), (1, 0)), "AEC_WALL"),
    ],
)
def test_what_is_not_read_is_refused_by_name(beside_a_box, fill, name):
    with pytest.raises(cadlink.SpecError, match=name) as error:
        beside_a_box(fill, lambda text: text.replace("\nRAY\n", "\nAEC_WALL\n"))
    assert "again" not in str(error.value) or "lost" in name


def test_other_layers_do_not_matter_unless_a_block_of_this_one_holds_them(beside_a_box):
    def fill(space):
        with_a_cube(space.add_region({"layer": "other"}))
        space.add_text("guard")
        space.doc.blocks.new("post").add_circle((0, 0), 10, {"layer": "steel"})
        space.add_blockref("post", (300, 0))

    spec = beside_a_box(fill)
    assert spec.sources == ("a.dxf#0: 1 outline, 100 × 40 mm; not used: 1 TEXT",)
    assert "1 CIRCLE on steel" in spec.warnings[0]


@pytest.mark.parametrize(
    ("header", "millimetres"),
    [
        ("", 1),
        ("9 $ACADVER 1 AC1009", 1),
        ("9 $INSUNITS 70 1", 25.4),
        ("9 $ACADVER 1 AC1009 9 $INSUNITS 70 10", 914.4),
        ("9 $ACADVER 1 AC1015 9 $INSUNITS 70 21", 304.8006096),
    ],
)
def test_a_unit_with_or_without_a_version(tmp_path, header, millimetres):
    tags = f"0 SECTION 2 HEADER {header} 0 ENDSEC " * bool(header)
    tags += (
        "0 SECTION 2 ENTITIES 0 SOLID 8 0 10 0 20 0 11 1 21 0 12 0 22 1 13 1 23 1 0 ENDSEC 0 EOF"
    )
    (tmp_path / "a.dxf").write_text("\n".join(tags.split()) + "\n" * 300)
    spec = cadlink.Spec(task=TASK, body={"outline": f"{tmp_path}/a.dxf"})
    assert np.max(spec.body.outline) == pytest.approx(millimetres, rel=1e-9)


def test_a_spline_fit_polyline_is_its_curve_and_not_its_frame(tmp_path):
    document, curve = ezdxf.new(units=4), [(0, 0), (50, 75), (100, 100), (150, 75), (200, 0)]
    polyline = document.modelspace().add_polyline2d([], dxfattribs={"flags": 4})
    polyline.append_vertices([(0, 0), (100, 200), (200, 0)], {"flags": 16})
    polyline.append_vertices(curve, {"flags": 8})
    document.saveas(tmp_path / "a.dxf")
    spec = cadlink.Spec(task={"kind": "path", "points": f"{tmp_path}/a.dxf"})
    assert list(spec.task.points) == curve


def test_no_drawn_pose_is_lost_without_a_word(tmp_path):
    space = ezdxf.new(units=4).modelspace()
    space.add_line((0, 0), (10, 0))
    space.add_lwpolyline([(50, 20), (50, 30)])
    space.add_lwpolyline(BOX)
    space.doc.saveas(tmp_path / "a.dxf")
    spec = cadlink.Spec(task={"kind": "motion", "poses": f"{tmp_path}/a.dxf"})
    assert spec.task.poses == ((0, 0, 0), (50, 20, 90))
    assert "1 LWPOLYLINE left out" in spec.warnings[0]

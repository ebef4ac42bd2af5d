import math

import ezdxf
import numpy as np
import pytest
import shapely

import cadlink

TASK = {"kind": "motion", "poses": [[0, 0, 0], [100, 50, 10]]}
BOX = [(0, 0), (100, 0), (100, 40), (0, 40)]
BODY = {"layer": "BODY"}


@pytest.fixture
def save(tmp_path):
    def draw(fill, version="R2010", units=4):
        document = ezdxf.new(version)
        if version != "R12":
            document.units = units
        fill(document.modelspace(), document)
        document.saveas(tmp_path / "a.dxf")
        return f"{tmp_path / 'a.dxf'}#body"

    return draw


def outline(source, **top):
    return shapely.Polygon(cadlink.Spec(task=TASK, body={"outline": source}, **top).body.outline)


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_loose_lines_and_arcs_with_gaps_and_a_double(save, version):
    def fill(space, _):
        space.add_line((0, 40), (100, 40.02), BODY)
        space.add_arc((100, 20), 20, -90, 90, dxfattribs=BODY)
        space.add_line((0, 0), (99.97, 0), BODY)
        space.add_line((0, 0), (0, 40), BODY)
        space.add_line((0, 40), (0, 0), BODY)
        space.add_circle((500, 500), 5)

    assert outline(save(fill, version)).area == pytest.approx(4000 + 200 * math.pi, rel=1e-3)


@pytest.mark.parametrize(
    ("fill", "area", "middle"),
    [
        (
            lambda s, _: s.add_lwpolyline(
                [(0, 0, 1), (100, 0, 0)], "xyb", close=True, dxfattribs=BODY
            ),
            1250 * math.pi,
            50,
        ),
        (lambda s, _: s.add_ellipse((30, 0), (50, 0), 0.4, dxfattribs=BODY), 1000 * math.pi, 30),
        (
            lambda s, _: s.add_lwpolyline(
                BOX, close=True, dxfattribs=BODY | {"extrusion": (0, 0, -1)}
            ),
            4000,
            -50,
        ),
        (
            lambda s, _: s.add_circle((70, 0), 30, BODY | {"extrusion": (0, 0, -1)}),
            900 * math.pi,
            -70,
        ),
        # A parabola's segment is two thirds of its box.
        (
            lambda s, _: (
                s.add_open_spline([(0, 0), (50, 60), (100, 0)], 2, dxfattribs=BODY),
                s.add_line((0, 0), (100, 0), BODY),
            ),
            2000,
            50,
        ),
    ],
)
def test_curves(save, fill, area, middle):
    found = outline(save(fill))
    assert (found.area, found.centroid.x) == pytest.approx((area, middle), rel=1e-3)


def test_nested_mirrored_blocks_inherit_their_layer(save):
    def fill(space, document):
        document.blocks.new("inner").add_lwpolyline(BOX, close=True)
        document.blocks.new("outer").add_blockref("inner", (10, 0))
        space.add_blockref("outer", (0, 5), BODY | {"xscale": -2, "yscale": 1})

    assert outline(save(fill)).bounds == pytest.approx((-220, 5, -20, 45))


def test_declared_units_are_honoured_doubted_and_overridden(save):
    def fill(space, _):
        space.add_lwpolyline(BOX, close=True, dxfattribs=BODY)

    assert outline(save(fill, units=5)).bounds[2] == 1000
    metres = save(fill, units=6)
    assert "cad_units" in cadlink.Spec(task=TASK, body={"outline": metres}).warnings[0]
    assert outline(metres, cad_units="mm").bounds[2] == 100
    assert not cadlink.Spec(task=TASK, body={"outline": save(fill)}).warnings


def test_drawn_poses(save):
    def fill(space, document):
        document.blocks.new("door").add_line((0, 0), (1, 0))
        space.add_line((1, 2), (1, 12), BODY)
        space.add_blockref("door", (30, 40), BODY | {"rotation": 200})

    poses = cadlink.Spec(task={"kind": "motion", "poses": save(fill)}).task.poses
    assert np.array(poses) == pytest.approx(np.array([[1, 2, 90], [30, 40, 200]]))


def test_a_drawn_path_keeps_its_direction(save):
    source = save(lambda s, _: s.add_arc((0, 0), 50, 0, 90, dxfattribs=BODY))
    points = np.array(cadlink.Spec(task={"kind": "path", "points": source}).task.points)
    assert points[[0, -1]] == pytest.approx(np.array([[50, 0], [0, 50]]), abs=1e-9)
    assert np.hypot(*points.T) == pytest.approx(50, abs=0.01)


def endless_blocks(space, document):
    document.blocks.new("loop").add_blockref("loop", (0, 0))
    space.add_blockref("loop", (0, 0), BODY)


def many_copies(space, document):
    document.blocks.new("one").add_line((0, 0), (1, 0))
    space.add_blockref("one", (0, 0), BODY).grid((3000, 3000), (2, 2))


@pytest.mark.parametrize(
    ("fill", "message"),
    [
        (lambda s, _: s.add_circle((0, 0), 1, {"layer": "Tür"}), "its layers are: Tür"),
        (lambda s, _: s.add_lwpolyline(BOX, dxfattribs=BODY), "open or forks near"),
        (lambda s, _: [s.add_circle((x, 0), 1, BODY) for x in (0, 5)], "2 separate outlines"),
        (endless_blocks, "nests blocks|damaged"),
        (many_copies, "more than 50000 entities"),
    ],
)
def test_refusals(save, fill, message):
    with pytest.raises(cadlink.SpecError, match=message):
        outline(save(fill))


def test_a_step_section_keeps_the_room_inside_it(tmp_path):
    import cadquery as cq

    cq.exporters.export(
        cq.Workplane().rect(200, 100).rect(180, 80).extrude(50), str(tmp_path / "bay.step")
    )
    spec = cadlink.Spec(task=TASK, obstacles=[{"outline": f"{tmp_path}/bay.step#z=20"}])
    assert sum(shapely.Polygon(item.outline).area for item in spec.obstacles) == pytest.approx(5600)
    with pytest.raises(cadlink.SpecError, match="no solid at z=70"):
        cadlink.Spec(task=TASK, obstacles=[{"outline": f"{tmp_path}/bay.step#z=70"}])

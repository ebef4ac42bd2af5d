"""A known table or outline, written in many ways, comes back whole or is refused."""

import math
import random

import ezdxf
import numpy as np
import openpyxl
import pytest
import shapely
from shapely import affinity

import cadlink

TASK = {"kind": "motion", "poses": [[0, 0, 0], [100, 50, 10]]}
LENGTHS = {"mm": 1, "cm": 10, "in": 25.4, "inches": 25.4, "Zoll": 25.4, "m": 1000}
ANGLES = {"deg": 1, "°": 1, "Grad": 1, "rad": 180 / math.pi, "radians": 180 / math.pi}
NAMES = [("x", "y", "angle"), ("X", "Y", "Theta"), ("PosX", "PosY", "Rotation"), ("Xp", "Yp", "β")]
PLACES = ["[]", "()", "_", "row", "cell", "title", "footer", "comment", "label", "column"]


def dressed_table(dice, poses):
    """Rows of cells, with the units in one of their places."""
    length, angle = dice.choice(list(LENGTHS)), dice.choice(list(ANGLES))
    place, units = dice.choice(PLACES), (length, length, angle)
    columns = []
    scaled = poses / (LENGTHS[length], LENGTHS[length], ANGLES[angle])
    for name, unit, values in zip(dice.choice(NAMES), units, scaled.T.tolist()):
        head = {"[]": f"{name} [{unit}]", "()": f"{name} ({unit})", "_": f"{name}_{unit}"}
        cells = [f"{value:.9f} {unit}" if place == "cell" else value for value in values]
        columns.append((head.get(place, name), unit, cells))
    count = range(len(poses))
    spare = [
        ("time", "s", [0.25 * k for k in count]),
        ("pose", "", [f"#{k + 1}" for k in count]),
        ("z", "", [dice.choice([0.0, 1e-13]) for _ in count]),
        ("remark", "", [dice.choice(["shut", "ajar"]) for _ in count]),
    ]
    columns += dice.sample(spare, dice.randrange(4))
    if place == "column":
        columns += [("unit", "", [length] * len(poses)), ("angle unit", "", [angle] * len(poses))]
    dice.shuffle(columns)
    rows = [[head, *[unit] * (place == "row"), *cells] for head, unit, cells in columns]
    if dice.random() < 0.75:
        rows = [list(row) for row in zip(*rows)]
    above = {
        "title": [[f"Lid positions ({length}; {angle})"]],
        "comment": [[f"# lengths in {length} and angles in {angle}"]],
        "label": [["Units", length], ["Angle unit", angle]],
    }
    below = [[f"All dimensions in {length} and {angle}"]] * (place == "footer")
    return [["Lid rev 2"]] * dice.randrange(2) + above.get(place, []) + rows + below


def saved(dice, rows, folder):
    if dice.random() < 0.1:
        book, margin = openpyxl.Workbook(), [None] * dice.randrange(3)
        for row in rows:
            book.active.append(margin + row)
        book.save(folder / "t.xlsx")
        return folder / "t.xlsx"
    delimiter, mark = dice.choice([(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ",")])
    lines = [
        delimiter.join(
            f'"{cell}"' if ";" in str(cell) else str(cell).replace(".", mark) for cell in row
        )
        for row in rows
    ]
    (folder / "t.csv").write_text("\n".join(lines), dice.choice(["utf-8", "utf-8-sig", "utf-16"]))
    return folder / "t.csv"


def test_a_table_in_any_dress(tmp_path):
    refusals = []
    for seed in range(500):
        dice = random.Random(seed)
        poses = np.random.default_rng(seed).uniform(-170, 170, (dice.randint(2, 6), 3))
        rows = dressed_table(dice, poses)
        try:
            spec = cadlink.Spec(task={"kind": "motion", "poses": str(saved(dice, rows, tmp_path))})
        except cadlink.SpecError as error:
            refusals.append((str(error), rows))
            continue
        assert np.array(spec.task.poses) == pytest.approx(poses, abs=1e-5), rows
    assert len(refusals) < 10, refusals[:5]  # to refuse everything is not to read


def draw(dice, space, corners):
    """A polygon that is star-shaped about the origin, as one of the entities that can hold it."""
    edges = list(zip(corners, corners[1:] + corners[:1]))
    way = dice.randrange(9)
    if way == 0:
        space.add_lwpolyline(corners, close=True)
    elif way == 1:
        space.add_polyline2d(corners, close=True)
    elif way == 2:
        for edge in dice.sample(edges, len(edges)):
            space.add_line(*dice.sample(edge, 2))
    elif way == 3:
        space.add_hatch().paths.add_polyline_path(corners)
    elif way == 4:
        loop = space.add_hatch().paths.add_edge_path()
        for edge in edges:
            loop.add_line(*edge)
    elif way in (5, 6):
        for edge in edges:
            (space.add_solid if way == 5 else space.add_3dface)([(0, 0), *edge])
    elif way == 7:
        mirrored = [(-x, y) for x, y in corners]
        space.add_hatch(dxfattribs={"extrusion": (0, 0, -1)}).paths.add_polyline_path(mirrored)
    else:
        space.add_lwpolyline(corners, close=True)
        space.add_hatch().paths.add_polyline_path(corners)
    space.add_text("guard")
    space.add_circle((0, 0), 500, {"invisible": 1})


@pytest.mark.parametrize("seed", range(60))
def test_an_outline_in_any_dress(tmp_path, seed):
    dice, document = random.Random(seed), ezdxf.new()
    document.units, millimetres = dice.choice([(1, 25.4), (4, 1), (5, 10), (14, 100), (9, 0.0254)])
    radii = [dice.uniform(30, 90) for _ in range(7)]
    corners = [(r * math.cos(k * 0.9), r * math.sin(k * 0.9)) for k, r in enumerate(radii)]
    depth = dice.randrange(3)
    spaces = [*(document.blocks.new(f"b{k}") for k in range(depth)), document.modelspace()]
    draw(dice, spaces[0], corners)
    expected = shapely.Polygon(corners)
    for k, space in enumerate(spaces[1:]):
        across, up = dice.choice([1, -1, 2]), dice.choice([1, 0.5])
        turn, at = dice.uniform(0, 360), (dice.uniform(-99, 99), dice.uniform(-99, 99))
        spaces[k].block.dxf.base_point = (3, 4)
        space.add_blockref(f"b{k}", at, {"xscale": across, "yscale": up, "rotation": turn})
        expected = affinity.scale(affinity.translate(expected, -3, -4), across, up, origin=(0, 0))
        expected = affinity.translate(affinity.rotate(expected, turn, origin=(0, 0)), *at)
    expected = affinity.scale(expected, millimetres, millimetres, origin=(0, 0))
    document.saveas(tmp_path / "a.dxf", fmt=dice.choice(["asc", "bin"]))

    (obstacle,) = cadlink.Spec(task=TASK, obstacles=[{"outline": f"{tmp_path}/a.dxf"}]).obstacles
    difference = shapely.Polygon(obstacle.outline).symmetric_difference(expected)
    assert difference.area < 1e-6 * expected.area

"""Judge a product by solid booleans, which its own clearance proof never uses."""

from itertools import combinations

import cadquery as cq
import numpy as np
from OCP.gp import gp_Trsf

FASTENERS = {"bolt", "nut", "washer"}


def _location(matrix):
    transform = gp_Trsf()
    transform.SetValues(*map(float, matrix[:3].ravel()))
    return cq.Location(transform)


def _extent(solid):
    box = solid.BoundingBox()
    return np.array([box.xmin, box.ymin, box.zmin]), np.array([box.xmax, box.ymax, box.zmax])


def _bodies(product):
    record = product.to_dict()
    kinds = {part["name"]: part["kind"] for part in record["parts"]}
    placed = {child.name: child.obj.moved(child.loc) for child in product.assembly.children}
    for item in record["instances"]:
        yield item["name"], kinds[item["part"]], item["moves_with"], placed[item["name"]]
    for name, link, outline, low, high in product._layout.surroundings():
        slab = cq.Workplane(origin=(0, 0, low)).polyline(list(outline)).close().extrude(high - low)
        yield name, "surrounding", link, slab.val()


def _strut_at(product, source, turn):
    """A strut's tube, whose stretch no rigid move gives."""
    layout = product._layout
    spring = next(each.ram for each in layout.fittings if getattr(each, "source", "") == source)
    item = next(i for i in layout.instances if i.link == source)
    z = item.matrix[2, 3]
    end = layout.motion(np.array([turn]))[spring.link][0] @ [
        spring.moving_end.real,
        spring.moving_end.imag,
        z,
        1,
    ]
    start = cq.Vector(spring.fixed_end.real, spring.fixed_end.imag, z)
    span = cq.Vector(*end[:3]) - start
    neck = 6 * item.piece.eye_bore
    return cq.Solid.makeCylinder(
        spring.tube / 2, span.Length - 2 * neck, start + span.normalized() * neck, span
    )


def clashes(product, positions=5):
    bodies, found = list(_bodies(product)), []
    turns = np.linspace(
        0, product.design.travel, positions, endpoint=abs(product.design.travel) < 6.28
    )
    motion = product._layout.motion(turns)
    for index, turn in enumerate(turns):
        now = []
        for name, kind, link, solid in bodies:
            if index:
                solid = (
                    _strut_at(product, link, turn)
                    if link in product._layout.telescopes
                    else solid.moved(_location(motion[link][index]))
                )
            now.append((name, kind, link, solid, *_extent(solid)))
        for one, other in combinations(now, 2):
            kinds = {one[1], other[1]}
            screwed_in = "surrounding" in kinds and kinds <= FASTENERS | {"surrounding"}
            if one[2] == other[2] and (index or screwed_in):
                continue
            overlap = np.minimum(one[5], other[5]) - np.maximum(one[4], other[4])
            if (overlap > 1e-3).all() and one[3].intersect(other[3]).Volume() > 0.02:
                found.append(f"{one[0]} and {other[0]} at {np.degrees(turn):.0f}°")
    return found


def loose(product):
    """The parts that no other part holds."""
    solids = [
        (name, solid, *_extent(solid))
        for name, kind, _, solid in _bodies(product)
        if kind != "surrounding"
    ]
    solids.sort(key=lambda entry: len(entry[1].Edges()))  # distances to plain ones are quick
    held = set()
    for name, solid, low, high in reversed(solids):
        for other_name, other, bottom, top in solids:
            if name in held:
                break
            is_near = other is not solid and (low < top + 0.3).all() and (bottom < high + 0.3).all()
            if is_near and solid.distance(other) < 0.3:
                held |= {name, other_name}
    return [name for name, *_ in solids if name not in held]


def meets(tool, link, instances, placed, motion):
    """Whether a solid that moves with a link cuts any of these instances, in one position."""
    tool = tool.moved(_location(motion[link][0]))
    low, high = _extent(tool)
    for item in instances:
        solid = placed[item.name].moved(_location(motion[item.link][0]))
        bottom, top = _extent(solid)
        if (low < top).all() and (bottom < high).all() and tool.intersect(solid).Volume() > 0.02:
            return True
    return False

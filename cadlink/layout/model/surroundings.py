"""What the parts must keep clear of, as prisms: the body, the obstacles and the mounts' faces."""

from typing import Any

import shapely

from cadlink.kinematics.plane import as_points
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.model.assembly import BODY_WALL, FAR, Level, Prism
from cadlink.spec import Spec
from cadlink.spec.model.tables import named_obstacles

_TOUCHING = 0.01  # outlines that overlap by less than this only touch


def obstacles_and_body(
    spec: Spec, body: shapely.Polygon | None, body_link: str, is_beside: bool
) -> list[Prism]:
    def prism(name: str, link: str, outline: Any, low: Level, high: Level) -> Prism:
        shrunk = outline.buffer(-_TOUCHING, join_style="mitre")
        whole = shrunk if shrunk.geom_type == "Polygon" and not shrunk.is_empty else outline
        shape = Shape.of(link, as_points(whole.exterior.coords)[:-1], filled=True)
        return Prism(name, shape, low, high, frozenset([f"in {link}"]), surrounding=True)

    prisms = []
    for name, item in named_obstacles(spec.obstacles):
        low, high = (Level("datum", z) for z in item.depth or (-FAR, FAR))
        prisms.append(prism(name, "frame", shapely.Polygon(item.outline), low, high))
    if body and spec.body:
        low = BODY_WALL if is_beside else Level("datum", -FAR)
        prisms.insert(0, prism(spec.body.name, body_link, body, low, Level("datum", FAR)))
    return prisms


def bare_faces(faces: list[tuple[str, str, Any]], solid: list[Prism]) -> list[Prism]:
    """A face that no outline accounts for is still a surface, and is kept clear of."""
    prisms = []
    for name, link, ends in faces:
        shape = Shape.of(link, as_points(ends))
        if not any(
            p.shape.link == link and p.shape.core.buffer(0.1).contains(shape.core) for p in solid
        ):
            levels = Level("datum", -FAR), Level("datum", FAR)
            prisms.append(
                Prism(f"the face of mount {name}", shape, *levels, frozenset([f"in {link}"]), True)
            )
    return prisms

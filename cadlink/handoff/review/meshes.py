"""Triangles of each part for the page's 3D view."""

import base64
from collections.abc import Mapping
from typing import Any

import numpy as np

from cadlink.layout.model.pieces import Strut
from cadlink.layout.result import Layout
from cadlink.parts.assembly import surroundings
from cadlink.parts.part import Part, colour


def _mesh(solid: Any) -> dict[str, str]:
    # A copy, because meshing would inflate the solid's later bounding boxes.
    corners, triangles = solid.copy().tessellate(0.02, 0.55)
    arrays = np.array([corner.toTuple() for corner in corners], "<f4"), np.array(triangles, "<u4")
    return {
        key: base64.b64encode(array.tobytes()).decode()
        for key, array in zip(("corners", "triangles"), arrays)
    }


def model(layout: Layout, parts: Mapping[str, Part]) -> dict[str, Any]:
    meshes = {name: _mesh(part.solid) for name, part in parts.items()}
    instances: list[dict[str, Any]] = []
    for item in layout.instances:
        entry = {
            "part": item.piece.name,
            "link": item.link,
            "colour": colour(layout, item),
            "matrix": item.matrix[:3].ravel().round(6).tolist(),
        }
        if (telescope := layout.telescopes.get(item.link)) and isinstance(item.piece, Strut):
            # Corners beyond the tube go with the rod, which stretches it.
            entry["link"] = telescope.tube
            entry["beyond"] = [item.piece.body[1][1] + 0.01, telescope.rod]
        instances.append(entry)
    for index, ((_, solid, _), (_, link, *_)) in enumerate(
        zip(surroundings(layout), layout.surroundings())
    ):
        if link != "frame":
            meshes[f"#{index}"] = _mesh(solid)
            instances.append(
                {
                    "part": f"#{index}",
                    "link": link,
                    "colour": "#e3c770",
                    "matrix": np.eye(4)[:3].ravel().tolist(),
                    "glass": True,
                }
            )
    return {"meshes": meshes, "instances": instances}

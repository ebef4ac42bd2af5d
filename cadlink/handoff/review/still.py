"""A layout's parts as one SVG picture, for a notebook."""

import numpy as np
import shapely

from cadlink.handoff.review.scene import Scene
from cadlink.layout.model.silhouettes import back_to_front
from cadlink.layout.result import Layout
from cadlink.parts.part import colour


def still(layout: Layout) -> str:
    scene = Scene()
    for _, link, outline, _, _ in layout.surroundings():
        scene.add(shapely.Polygon(outline), "", fill="#dfe3e7" if link == "frame" else "#f0dc9b")
    for item, area in back_to_front(layout.instances, np.eye(4)):
        scene.add(area, "", fill=colour(layout, item))
        scene.shown += [complex(*area.bounds[:2]), complex(*area.bounds[2:])]
    paths = "".join(
        f'<path d="{mark.path}" fill="{mark.fill}" vector-effect="non-scaling-stroke"/>'
        for mark in scene.marks
    )
    box = " ".join(f"{value:.3f}" for value in scene.box)
    style = 'stroke="#1c2530" stroke-width="0.5" fill-rule="evenodd" transform="scale(1,-1)"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" '
        f'width="480" height="400"><g {style}>{paths}</g></svg>'
    )

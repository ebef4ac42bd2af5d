"""An end stop: a sleeved pin beside a ground pivot, which the link's edge meets when open."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely

from cadlink.kinematics.plane import as_rows, unit
from cadlink.layout.arrange.link_shapes import ENDS
from cadlink.layout.geometry.clearance import Shape
from cadlink.layout.model.site import Site
from cadlink.layout.model.sizes import Sizes

_MEETS = 0.04  # the gap left in the model, so that the solids do not overlap


@dataclass(frozen=True)
class Stop:
    link: str
    at: complex
    contact: complex  # on the link's centre line, in the first position
    push: complex  # the direction of its force on the link, at the end of the travel


def find_stop(site: Site, sizes: Sizes, bar: Shape, fits: Callable[[complex], bool]) -> Stop | None:
    """The stop farthest from the pivot, within what a bracket can carry, for which `fits` holds."""
    pivot, far_end = (site.joints[joint] for joint in ENDS[bar.link])
    poses = site.travel.poses[bar.link]
    opened = bar.geometry(poses[-1:].carry(bar.corners)[:, 0])
    way = np.sign(np.angle(poses.rotation[-1] / poses.rotation[-2]))
    radius = sizes.pin.spacer / 2
    rim = opened.buffer(bar.pad + radius + _MEETS, quad_segs=32).exterior
    least = sizes.width / 2 + 2 * radius + sizes.gap
    for distance in np.geomspace(max(abs(far_end - pivot) / 7, least), least, 5):
        circle = shapely.Point(pivot.real, pivot.imag).buffer(distance, quad_segs=32).exterior
        for x, y in shapely.get_coordinates(rim.intersection(circle)):
            at = complex(x, y)
            nearest = complex(*shapely.shortest_line(opened, shapely.points(as_rows(at))).coords[0])
            push = unit(nearest - at)
            opposes = way * (push / (nearest - pivot)).imag * abs(nearest - pivot) < -0.5
            if opposes and fits(at) and site.travel.gap(Shape("frame", (at,), radius), bar)[0] > 0:
                return Stop(bar.link, at, complex(poses[-1:].inverse().carry(nearest)[0]), push)
    return None

"""Each side link's centre line in its site: straight if that is clear, else routed round."""

from collections.abc import Sequence

import numpy as np
import shapely

from cadlink.errors import NoDesign
from cadlink.kinematics.plane import as_points
from cadlink.layout.geometry.clearance import CHORD_ERROR, Shape
from cadlink.layout.geometry.outline import CentreLine
from cadlink.layout.geometry.routing import route, smoothed
from cadlink.layout.model.site import Site

ENDS = {"crank": ("A0", "A"), "rocker": ("B0", "B")}
Blocker = tuple[str, Shape, float]  # a name, a shape, and the gap to keep from it


def bar_shape(link: str, line: CentreLine, width: float) -> Shape:
    return Shape.of(link, line.points(CHORD_ERROR), width / 2 + CHORD_ERROR * bool(line.radii))


def centre_line(site: Site, link: str, width: float, blockers: Sequence[Blocker]) -> CentreLine:
    key = "route", link, width, tuple((shape.key, shape.pad, gap) for _, shape, gap in blockers)
    return site.remember(key, lambda: _centre_line(site, link, width, blockers))


def _centre_line(site: Site, link: str, width: float, blockers: Sequence[Blocker]) -> CentreLine:
    start, end = (complex(site.joints[joint]) for joint in ENDS[link])

    def first_clash(line: CentreLine) -> Blocker | None:
        shape = bar_shape(link, line, width)
        return next((b for b in blockers if not site.travel.is_clear(shape, b[1], b[2])), None)

    waypoints = getattr(site.spec.parts.waypoints, link)
    line: CentreLine | None = CentreLine((start, end))
    if waypoints:
        corners = np.r_[start, as_points(waypoints), end]
        legs = np.diff(corners)
        corners = corners[np.r_[True, abs(np.angle(legs[1:] * legs[:-1].conjugate())) > 1e-3, True]]
        forbidden = _forbidden(site, link, width, blockers)
        line = smoothed(corners, width, forbidden) or smoothed(corners, width, shapely.Polygon())
        if line is None:
            raise NoDesign(
                f"parts.waypoints.{link}: too close together for a link "
                f"{width:g} mm wide; spread them"
            )
    assert line
    if (clash := first_clash(line)) is None:
        return line
    if not waypoints:
        for joint in ENDS[link]:
            eye = Shape(link, (site.joints[joint],), width / 2)
            for name, shape, gap in blockers:
                if not site.travel.is_clear(eye, shape, gap):
                    raise NoDesign(
                        site.clash(f"the {link}'s eye at {joint}", eye, name, shape, gap)
                    )
        routed = route(start, end, width, _forbidden(site, link, width, blockers))
        if routed and first_clash(routed) is None:
            return routed
    what = (
        f"the {link} through its waypoints"
        if waypoints
        else f"no way round for the {link}: straight, it"
    )
    raise NoDesign(site.clash(what, bar_shape(link, line, width), *clash))


def _forbidden(
    site: Site, link: str, width: float, blockers: Sequence[Blocker]
) -> shapely.Geometry:
    """Where the centre line may not go, in the link's first position."""
    ground, moving = (site.joints[joint] for joint in ENDS[link])
    length = abs(moving - ground)
    areas = []
    for _, shape, gap in blockers:
        near = ground if shape.link == "frame" else moving
        window = shapely.Point(near.real, near.imag).buffer(3.5 * length, quad_segs=2)
        swept = site.remember(
            ("swept", link, shape.key),
            lambda shape=shape, window=window: (  # type: ignore[misc]
                site.travel.swept(shape, link, window, length * 2e-4)
                .buffer(length * 1e-5, quad_segs=1)
                .simplify(length * 1e-4)
            ),
        )
        # The sweep's chords, and the buffer's, fall a little short of the true curves.
        areas.append(
            swept.buffer((width / 2 + gap + shape.pad) * 1.01 + length * 1e-3, quad_segs=6)
        )
    return shapely.union_all(areas).simplify(length * 5e-5) if areas else shapely.Polygon()

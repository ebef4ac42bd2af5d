"""What each pivot and the body are mounted on: as the spec says, or else on the nearest edge."""

import math
from typing import Any

import numpy as np
import shapely

from cadlink.errors import SpecError
from cadlink.kinematics import Linkage
from cadlink.kinematics.plane import as_points, as_rows, cross, dot, unit
from cadlink.spec import Spec
from cadlink.spec.model.names import GROUPS, Names
from cadlink.spec.model.tables import Mount


def edges_of(body: shapely.Polygon) -> tuple[np.ndarray, np.ndarray]:
    """Their starts and ends, counter-clockwise."""
    corners = as_points(shapely.orient_polygons(body.simplify(1e-6)).exterior.coords)
    return corners[:-1], corners[1:]


def anchors(linkage: Linkage, link: str) -> np.ndarray:
    """Where a link is held: at its pins, or if it has none at its slides."""
    names = linkage.pins_of(link) or [slide.at for slide in linkage.slides_of(link)]
    return np.array([linkage.joints[name] for name in names])


class Mounting:
    def __init__(
        self, spec: Spec, names: Names, linkage: Linkage, body: shapely.Polygon | None
    ) -> None:
        self.spec, self.names, self.linkage, self.body = spec, names, linkage, body
        self.body_link = names.body_link or linkage.guided_link
        self.longest = max(linkage.lengths.values())

    def mounts(self, bolted: bool, beside: bool) -> dict[str, Mount]:
        names, given = self.names, self.spec.mounts
        mounts = names.mounts(given)
        for name in given.entries():
            if name not in (*mounts, *GROUPS, self.body_link):
                raise SpecError(
                    f"mounts.{name}: a {self.linkage.kind} has no bracket there; remove it, or "
                    f"mount one of {', '.join([*names.pins_of('frame'), *names.body_pins, 'body'])}"
                )
        if (
            given.all
            and given.all.face
            and any(mount is given.all for mount in self._on_body(mounts))
        ):
            raise SpecError(
                "mounts.all: one face cannot serve both frame and body; "
                "give mounts.frame and mounts.body"
            )
        on_body = names.body_pins or ["body"]
        if len({mount.wall for mount in self._on_body(mounts)}) > 1:
            raise SpecError(
                f"mounts: {' and '.join(on_body)} mix a wall and a face, but the body cannot lie "
                "both beside the linkage and across it; mount them alike"
            )
        if bolted:
            asked, on_body = self._on_body(mounts), ["body"]
            mounts = {
                name: mount for name, mount in mounts.items() if name in self.linkage.links["frame"]
            }
            mounts |= {"body": asked[0]} if asked else {}
        missing = [name for name in on_body if name not in mounts]
        if not self.body:
            if "body" in mounts and mounts["body"].wall:
                raise SpecError("mounts.body: its bolts need a place; give body.outline")
            if missing and missing != on_body and not any(m.wall for m in self._on_body(mounts)):
                raise SpecError(
                    f"mounts.{missing[0]}: is missing; mount {' and '.join(on_body)}, "
                    "or give body.outline"
                )
            if missing == on_body:
                return mounts
        if beside or any(mount.wall for mount in self._on_body(mounts)):
            return mounts | dict.fromkeys(missing, Mount(wall=True))
        middle = complex(anchors(self.linkage, self.body_link).mean())
        edges = {
            name: self._nearest_edge(self.linkage.joints.get(name, middle), name == "body")
            for name in missing
        }
        on_edges = all(edges.values())
        return mounts | {n: Mount(face=edges[n]) if on_edges else Mount(wall=True) for n in missing}

    def _on_body(self, mounts: dict[str, Mount]) -> list[Mount]:
        return [mount for name, mount in mounts.items() if name not in self.linkage.links["frame"]]

    def _nearest_edge(self, pivot: complex, by_arm: bool) -> Any:
        """The edge of the body that faces a pivot from a distance that a bracket can span.

        An arm between them can reach any edge that faces the pivot.
        """
        assert self.body
        if self.body.distance(shapely.Point(pivot.real, pivot.imag)) < self.longest / 50:
            return None
        corners = edges_of(self.body)[0]
        z = np.r_[corners, corners[:1]]
        along, length = unit(np.diff(z)), abs(np.diff(z))
        height, station = -cross(along, pivot - z[:-1]), dot(along, pivot - z[:-1])
        beyond = np.maximum(abs(station - length / 2) - length / 2, 0)
        usable = (height > (0 if by_arm else beyond)) & (length > min(self.longest / 10, 60))
        best = int(np.where(usable, height + beyond, math.inf).argmin())
        return tuple(map(tuple, as_rows(z[best : best + 2]).tolist())) if usable.any() else None

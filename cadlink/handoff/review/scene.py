"""The mechanism in the plane, as SVG paths grouped by link, and the motion that the page plays."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from cadlink.kinematics import RSSR
from cadlink.kinematics.mechanism import PlanarMechanism
from cadlink.kinematics.plane import as_rows
from cadlink.layout.model.pieces import Strut
from cadlink.layout.model.silhouettes import back_to_front
from cadlink.layout.result import Layout
from cadlink.parts.part import colour
from cadlink.spec.model.tables import named_obstacles
from cadlink.synthesis.design import Design
from cadlink.synthesis.problem import Problem

FRAMES = 121
_OBLIQUE = np.array([0.87 - 0.35j, 0.6 + 0.5j, 1j])


@dataclass
class Mark:
    path: str
    style: str
    link: str = "frame"
    title: str = ""
    fill: str = ""


@dataclass
class Scene:
    marks: list[Mark] = field(default_factory=list)
    labels: list[tuple[str, float, float]] = field(default_factory=list)
    shown: list[complex] = field(default_factory=list)
    data: dict[str, Any] = field(default_factory=dict)

    def add(
        self, geometry: Any, style: str, link: str = "frame", title: str = "", fill: str = ""
    ) -> None:
        pieces = []
        for part in shapely.get_parts(geometry):
            for line in shapely.get_rings(part) if part.geom_type == "Polygon" else [part]:
                pieces.append(
                    "M" + " ".join(f"{x:.3f},{y:.3f}" for x, y in shapely.get_coordinates(line))
                )
        self.marks.append(Mark("".join(pieces), style, link, title, fill))

    @property
    def box(self) -> tuple[float, float, float, float]:
        """The SVG view box, whose y runs down."""
        z = np.array(self.shown)
        z = z[np.isfinite(z)]
        margin = 0.07 * max(np.ptp(z.real), np.ptp(z.imag))
        return (
            z.real.min() - margin,
            -z.imag.max() - margin,
            np.ptp(z.real) + 2 * margin,
            np.ptp(z.imag) + 2 * margin,
        )


def frame_turns(design: Design) -> np.ndarray:
    return np.linspace(design.start, design.travel, FRAMES)


def spring_links(layout: Layout) -> tuple[str, str]:
    """The links that a gas spring's tube and its rod move with."""
    spring = layout.loading and layout.loading.spring
    assert spring
    tube = next(item for item in layout.instances if item.link == "spring").in_plane(0j)
    return ("spring fixed", "spring moving")[:: 1 if abs(tube - spring.fixed_end) < 1e-6 else -1]  # type: ignore[return-value]


def _line(points: Any) -> Any:
    return shapely.linestrings(as_rows(np.asarray(points)[np.isfinite(points)]))


def _true_outlines(scene: Scene, layout: Layout) -> None:
    for item, area in back_to_front(layout.instances, np.eye(4)):
        piece, link = item.piece, item.link
        if isinstance(piece, Strut):
            link, rod_link = spring_links(layout)
            spring = layout.loading and layout.loading.spring
            assert spring
            rod = _line(item.in_plane(piece.eyes[1] - np.array([0, spring.stroke + piece.eye])))
            scene.add(
                rod.buffer(spring.size.rod / 2), "part", rod_link, piece.description, "#d8dce0"
            )
            area = area.intersection(
                _line(item.in_plane(np.array([0, piece.body[1][1]]))).buffer(
                    piece.eye, cap_style="square"
                )
            )
        scene.add(area.simplify(0.02), "part", link, piece.description, colour(piece))
        scene.shown += [complex(*area.bounds[:2]), complex(*area.bounds[2:])]


def scene(problem: Problem, design: Design, layout: Layout | None) -> Scene:
    result, turns, mechanism = Scene(), frame_turns(design), design.mechanism
    result.data["turns"] = np.degrees(turns).tolist()
    result.data["transmission"] = np.degrees(mechanism.transmission(turns)).round(2).tolist()
    if isinstance(mechanism, RSSR):
        hubs = [
            axis.circle_of(ball)[0]
            for axis, ball in ((mechanism.input, mechanism.A), (mechanism.output_axis, mechanism.B))
        ]
        chain = np.array(np.broadcast_arrays(hubs[0], *mechanism.balls(turns), hubs[1])) @ _OBLIQUE
        for hub, axis in zip(hubs, (mechanism.input, mechanism.output_axis)):
            ends = (hub + np.outer([-1, 1], axis.direction) * mechanism.lengths["crank"]) @ _OBLIQUE
            result.add(_line(ends), "face", title="shaft")
            result.shown += list(ends)
        for path in chain[1:3]:
            result.add(_line(path), "path")
        at = dict(zip(("A0", "A", "B", "B0"), chain))
        result.data["stick"] = list(at)
    else:
        assert isinstance(mechanism, PlanarMechanism)
        at = _planar(result, problem, mechanism, turns, layout)
    result.shown += [z for path in at.values() for z in path]
    result.data["joints"] = {name: as_rows(path).round(6).tolist() for name, path in at.items()}
    if layout:
        result.data["motion"] = {
            link: m[:, :3].reshape(len(m), 12).round(7).tolist()
            for link, m in layout.motion(turns).items()
        }
    return result


def _planar(
    result: Scene,
    problem: Problem,
    mechanism: PlanarMechanism,
    turns: np.ndarray,
    layout: Layout | None,
) -> dict[str, np.ndarray]:
    spec, poses = problem.spec, mechanism.place(turns)
    at = {
        joint: poses[links[1]].carry(mechanism.joints[joint])
        for joint, links in mechanism.pins.items()
    }
    at["P"] = poses["coupler"].carry(mechanism.P)
    result.data["planar"] = {
        link: np.c_[as_rows(p.rotation), as_rows(p.shift)].round(7).tolist()
        for link, p in poses.items()
    }
    for name, item in named_obstacles(spec.obstacles):
        result.add(shapely.Polygon(item.outline), "obstacle", title=name)
    if spec.body and spec.body.outline:
        result.add(shapely.Polygon(spec.body.outline), "body", "coupler", spec.body.name)
        result.shown += list(
            poses["coupler"].carry([complex(*corner) for corner in spec.body.outline]).ravel()
        )
    for name, mount in vars(spec.mounts).items():
        if mount and mount.face:
            result.add(
                shapely.LineString(mount.face),
                "face",
                "frame" if "0" in name else "coupler",
                f"mount {name}",
            )
    for name, region in problem.regions.items():
        if region.dimension:
            result.add(
                region.shape,
                "region",
                "frame" if "0" in name else "coupler",
                f"where {name} may be",
            )
    if layout:
        _true_outlines(result, layout)
    else:
        far = "B" if "B" in at else "B0"
        result.data["stick"] = ["A0", "A", "P", far, "A", far, *(["B0"] if "B0" in at else [])]
    result.add(_line(at["P"]), "path", title="the path of P")
    result.shown += list(problem.points)
    tick = 0.012 * max(result.box[2:])
    for number, point in enumerate(problem.points, 1):
        size = tick if len(problem.points) < 30 else tick / 3
        result.add(
            shapely.multilinestrings(
                [_line(point + arm * np.array([-size, size])) for arm in (1 + 1j, 1 - 1j)]
            ),
            "target",
            title=f"target {number}",
        )
        if len(problem.points) < 30:
            result.labels.append((str(number), point.real + 1.3 * tick, -point.imag - tick))
    if layout and layout.gaps and (gap := layout.gaps[0]).place is not None:
        result.add(
            shapely.Point(gap.place.real, gap.place.imag).buffer(1.5 * tick),
            "tight",
            title=f"{gap.one}: {gap.gap:.1f} mm from {gap.other}",
        )
    return at

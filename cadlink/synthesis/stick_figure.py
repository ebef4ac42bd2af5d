"""A design as a small SVG: its links at each target, and the path of P."""

import numpy as np

from cadlink.kinematics import RSSR, Linkage
from cadlink.kinematics.mechanism import Mechanism

_OBLIQUE = np.array([0.87 - 0.35j, 0.6 + 0.5j, 1j])  # x, y and z as seen on the page


def oblique(points: np.ndarray) -> np.ndarray:
    return points @ _OBLIQUE


def sticks(
    mechanism: Mechanism, turns: np.ndarray
) -> tuple[dict[str, np.ndarray], list[list[str]], list[str]]:
    """Each joint's places on the page, the joints along each stick, and the points that trace."""
    if isinstance(mechanism, RSSR):
        shafts = (mechanism.input, mechanism.A), (mechanism.output_axis, mechanism.B)
        first, last = (axis.circle_of(ball)[0] for axis, ball in shafts)
        chain = oblique(np.array(np.broadcast_arrays(first, *mechanism.balls(turns), last)))
        places = dict(zip(("A0", "A", "B", "B0"), chain))
        return places, [list(places)], ["A", "B"]
    linkage: Linkage = mechanism.linkage  # type: ignore[attr-defined]
    lines = []
    for link in linkage.moving_links:
        own = [*linkage.links[link], *(s.at for s in linkage.slides if s.host == link)]
        lines.append([*own, *own[:1]])
    return linkage.paths(turns), lines, list(linkage.traced_points)


def stick_figure(mechanism: Mechanism, targets: np.ndarray, travel: float) -> str:
    turns = targets[:: max(1, len(targets) // 4)]
    places, lines, traced = sticks(
        mechanism, turns if len(turns) > 1 else np.array([0, travel * 0.4])
    )
    chains = [np.array([places[name] for name in names]) for names in lines if names]
    dense = sticks(mechanism, np.linspace(0, travel, 90))[0]
    paths = [dense[name] for name in traced]
    shown = np.concatenate([*places.values(), *paths])
    shown = shown[np.isfinite(shown)]
    middle = complex(shown.real.min() + shown.real.max(), shown.imag.min() + shown.imag.max()) / 2
    scale = 200 / max(np.ptp(shown.real), np.ptp(shown.imag))

    def on_page(points: np.ndarray) -> np.ndarray:
        return ((points[np.isfinite(points)] - middle) * scale).conjugate() + 110 + 110j

    def line(points: np.ndarray, colour: str, width: float) -> str:
        corners = " ".join(f"{z.real:.1f},{z.imag:.1f}" for z in on_page(points))
        return f'<polyline points="{corners}" stroke="{colour}" stroke-width="{width}"/>'

    marks = [line(later, "#b8c4d0", 1.5) for chain in chains for later in chain.T[1:]]
    marks += [line(path, "#d9730d", 1.2) for path in paths]
    marks += [line(chain[:, 0], "#1f4e79", 2.5) for chain in chains]
    marks += [
        f'<circle cx="{z.real:.1f}" cy="{z.imag:.1f}" r="3" fill="white" stroke="#1f4e79"/>'
        for z in on_page(np.array([path[0] for path in places.values()]))
    ]
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 220 220" width="220" height="220" '
        f'fill="none" stroke-linejoin="round">{"".join(marks)}</svg>'
    )

"""A design as a small SVG: its links at each target, and the path of P."""

from typing import TYPE_CHECKING

import numpy as np

from cadlink.kinematics import RSSR
from cadlink.kinematics.mechanism import PlanarMechanism

if TYPE_CHECKING:
    from cadlink.synthesis.design import Design


def _chains(design: "Design", turns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The joints in drawing order (rows) at each turn (columns), and the traced point."""
    mechanism = design.mechanism
    if isinstance(mechanism, RSSR):
        a, b = mechanism.balls(turns)
        hubs = mechanism.input.circle_of(mechanism.A), mechanism.output_axis.circle_of(mechanism.B)
        oblique = np.array([0.87 - 0.5j, 0.87 + 0.5j, 1j])
        chain = np.broadcast_arrays(hubs[0][0], a, b, hubs[1][0])
        return np.array(chain) @ oblique, b @ oblique
    assert isinstance(mechanism, PlanarMechanism)
    poses = mechanism.place(turns)
    at = {j: poses[links[1]].carry(mechanism.joints[j]) for j, links in mechanism.pins.items()}
    at["P"] = poses["coupler"].carry(mechanism.P)
    far = "B" if "B" in at else "B0"
    order = ["A0", "A", "P", far, "A", far] + (["B0"] if "B0" in at else [])
    return np.array([at[name] for name in order]), at["P"]


def stick_figure(design: "Design") -> str:
    turns = design.crank_turns[:: max(1, len(design.crank_turns) // 4)]
    chains, _ = _chains(design, turns if len(turns) > 1 else np.array([0, design.travel * 0.4]))
    _, path = _chains(design, np.linspace(0, design.travel, 90))
    shown = np.r_[chains.ravel(), path]
    shown = shown[np.isfinite(shown)]
    middle = complex(shown.real.min() + shown.real.max(), shown.imag.min() + shown.imag.max()) / 2
    scale = 200 / max(np.ptp(shown.real), np.ptp(shown.imag))

    def on_page(points: np.ndarray) -> np.ndarray:
        return ((points[np.isfinite(points)] - middle) * scale).conjugate() + 110 + 110j

    def line(points: np.ndarray, colour: str, width: float) -> str:
        corners = " ".join(f"{z.real:.1f},{z.imag:.1f}" for z in on_page(points))
        return f'<polyline points="{corners}" stroke="{colour}" stroke-width="{width}"/>'

    marks = [line(chain, "#b8c4d0", 1.5) for chain in chains.T[1:]]
    marks += [line(path, "#d9730d", 1.2), line(chains[:, 0], "#1f4e79", 2.5)]
    marks += [
        f'<circle cx="{z.real:.1f}" cy="{z.imag:.1f}" r="3" fill="white" stroke="#1f4e79"/>'
        for z in on_page(chains[:, 0])
    ]
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 220 220" width="220" height="220" '
        f'fill="none" stroke-linejoin="round">{"".join(marks)}</svg>'
    )

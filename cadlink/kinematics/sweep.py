"""Positions of many four-bars at once, in a compiled loop."""

from collections.abc import Sequence

import numpy as np

from cadlink.kinematics.compiled import kernel, on_all_cores
from cadlink.kinematics.four_bar import FourBar
from cadlink.kinematics.linkage import Linkage
from cadlink.kinematics.single_loop import SingleLoop


@kernel("the sweep")
def _sweep(joints: np.ndarray, cos: np.ndarray, sin: np.ndarray, out: np.ndarray) -> None:
    for k in range(len(joints)):
        a0, a, b, b0, p = joints[k]
        crank, frame, shape = a - a0, b0 - a0, (p - a) / (b - a)
        coupler2, rocker2 = abs(b - a) ** 2, abs(b - b0) ** 2
        side = 1.0 if ((b - a) * (b0 - a).conjugate()).imag >= 0 else -1.0
        row = out[k]
        # Real arithmetic, so that the compiler can use vector instructions.
        for j in range(len(cos)):
            ax = crank.real * cos[j] - crank.imag * sin[j]
            ay = crank.real * sin[j] + crank.imag * cos[j]
            dx, dy = frame.real - ax, frame.imag - ay
            inverse = 1 / (dx * dx + dy * dy)
            along = 0.5 + 0.5 * (coupler2 - rocker2) * inverse
            across = side * np.sqrt(coupler2 * inverse - along * along)
            cx, cy = along * dx - across * dy, along * dy + across * dx
            row[2 * j] = a0.real + ax + shape.real * cx - shape.imag * cy
            row[2 * j + 1] = a0.imag + ay + shape.real * cy + shape.imag * cx


def coupler_curves(linkages: Sequence[SingleLoop | Linkage], turns: np.ndarray) -> np.ndarray:
    """P of each linkage (rows) after each crank turn in radians (columns); NaN where it jams."""
    turns = np.asarray(turns, dtype=float)
    plain = [isinstance(m, FourBar) and 0 not in m.swing.room for m in linkages]
    joints = np.ones((len(linkages), 5), dtype=complex)
    for row, linkage, is_plain in zip(joints, linkages, plain):
        row[:] = list(linkage.joints.values()) if is_plain else (0, 1j, 1 + 1j, 2, 0)
    out = np.empty((len(linkages), len(turns)), dtype=complex)
    cos, sin, flat = np.cos(turns), np.sin(turns), out.view(float)
    on_all_cores(lambda rows: _sweep(joints[rows], cos, sin, flat[rows]), len(joints), 2)
    for index in np.flatnonzero(np.logical_not(plain)).tolist():
        general = linkages[index].linkage
        out[index] = general.paths(turns)[general.guided_point]
    return out

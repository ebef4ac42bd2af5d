"""Compiled plane geometry for the fits."""

import numpy as np

from cadlink.kinematics.compiled import inner_kernel


@inner_kernel
def dot(a: complex, b: complex) -> float:
    return a.real * b.real + a.imag * b.imag


@inner_kernel
def norm(a: complex) -> float:
    return np.sqrt(a.real * a.real + a.imag * a.imag)


@inner_kernel
def outside(
    point: complex, edges: np.ndarray, first: int, last: int, area: bool
) -> tuple[float, complex]:
    """The distance outside a region (negative inside an area), and its gradient."""
    best, away, inside = np.inf, 0j, False
    for k in range(first, last):
        start, end = edges[k, 0], edges[k, 1]
        step = end - start
        gap = point - start - min(max(dot(step, point - start) / dot(step, step), 0.0), 1.0) * step
        distance = norm(gap)
        if distance < best:
            best = distance
            away = gap if distance > 1e-12 else 1j * step
        if area and (start.imag > point.imag) != (end.imag > point.imag):
            inside ^= point.real < start.real + (point.imag - start.imag) * step.real / step.imag
    sign = -1.0 if inside else 1.0
    return sign * best, away * (sign / norm(away))

"""Stress formulas, in newtons, millimetres and MPa. Pin joints follow EN 1993-1-8, 3.13."""

import math
from typing import Any

GAMMA_M2 = 1.25


def pin_shear(force: Any, diameter: float, planes: int) -> Any:
    return force / (planes * math.pi * diameter**2 / 4)


def pin_bending(moment: Any, diameter: float) -> Any:
    return moment / (math.pi * diameter**3 / 32)


def fork_moment(force: Any, middle: float, gap: float, cheek: float) -> Any:
    """F·(b + 4c + 2a)/8."""
    return force * (middle + 4 * gap + 2 * cheek) / 8


def seat_pressure(force: Any, diameter: float, seat: float, arm: float) -> Any:
    """The edge pressure on a plate that holds a pin loaded `arm` beyond its face: linear
    in depth.
    """
    return force / (diameter * seat) * (4 + 6 * arm / seat)


def tear_out_metal(force: Any, thickness: float, strength: float, hole: float) -> Any:
    """The metal needed beyond the hole: F/(2·t·fy) + 2·d0/3."""
    return force / (2 * thickness * strength) + 2 * hole / 3


def net_section_metal(force: Any, thickness: float, strength: float, hole: float) -> Any:
    """The metal needed on each side of the hole: F/(2·t·fy) + d0/3."""
    return force / (2 * thickness * strength) + hole / 3


def bar_stress(moment: Any, force: Any, width: float, thickness: float, radius: float = 0) -> Any:
    """Bending plus direct stress; in a bend of this centre radius, at the inner edge (Winkler)."""
    area = width * thickness
    if not radius:
        return abs(moment) * 6 / (area * width) + abs(force) / area
    inner = radius - width / 2
    neutral = width / math.log((radius + width / 2) / inner)
    return abs(moment) * (neutral - inner) / (area * (radius - neutral) * inner) + abs(force) / area


def pierced_bar_stress(moment: Any, force: Any, width: float, thickness: float, hole: float) -> Any:
    """Bending plus direct stress on the net section at a central hole."""
    bending = abs(moment) * 6 * width / (thickness * (width**3 - hole**3))
    return bending + abs(force) / ((width - hole) * thickness)


def bond_shear(torque: Any, diameter: float, length: float) -> Any:
    return 2 * torque / (math.pi * diameter**2 * length)


def buckling_load(modulus: float, length: float, width: float, thickness: float) -> float:
    """Euler's, pinned at both ends, about the weak axis."""
    return (
        math.pi**2 * modulus * max(width, thickness) * min(width, thickness) ** 3 / 12 / length**2
    )


def strip_bending(moment: Any, width: float, thickness: float) -> Any:
    return 6 * moment / (width * thickness**2)


def bolt_usage(tension: Any, shear: Any, stress_area: float, strength: float) -> Any:
    """EN 1993-1-8 table 3.4: Fv/Fv,Rd + Ft/(1.4·Ft,Rd), and Ft/Ft,Rd alone."""
    pulled = tension / (0.9 * strength * stress_area / GAMMA_M2)
    combined = shear / (0.6 * strength * stress_area / GAMMA_M2) + pulled / 1.4
    return (pulled + combined + abs(pulled - combined)) / 2

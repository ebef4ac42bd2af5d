"""Exact first and second derivatives, carried through arithmetic by the chain rule.

A mechanism's position is written once; given a `Jet` for the crank's turn in place of an array,
the same lines give its transfer functions.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np


@dataclass(frozen=True)
class Jet:
    value: Any
    first: Any = 0.0
    second: Any = 0.0

    __array_ufunc__ = None  # so that `array * jet` comes here

    def __add__(self, other: Any) -> "Jet":
        other = as_jet(other)
        return Jet(self.value + other.value, self.first + other.first, self.second + other.second)

    def __mul__(self, other: Any) -> "Jet":
        other = as_jet(other)
        return Jet(
            self.value * other.value,
            self.first * other.value + self.value * other.first,
            self.second * other.value + 2 * self.first * other.first + self.value * other.second,
        )

    __radd__ = __add__
    __rmul__ = __mul__

    def __sub__(self, other: Any) -> "Jet":
        return self + other * -1

    def __rsub__(self, other: Any) -> "Jet":
        return self * -1 + other

    def __truediv__(self, other: Any) -> "Jet":
        other = as_jet(other)
        inverse = 1 / other.value
        return self * other.through(inverse, -(inverse**2), 2 * inverse**3)

    def through(self, value: Any, slope: Any, curvature: Any) -> "Jet":
        """f(self), given f, f′ and f″ at its value."""
        return Jet(value, slope * self.first, curvature * self.first**2 + slope * self.second)

    def conjugate(self) -> "Jet":
        return Jet(np.conj(self.value), np.conj(self.first), np.conj(self.second))

    @property
    def real(self) -> "Jet":
        return Jet(np.real(self.value), np.real(self.first), np.real(self.second))

    @property
    def imag(self) -> "Jet":
        return Jet(np.imag(self.value), np.imag(self.first), np.imag(self.second))

    def angle(self) -> "Jet":
        """The direction of a complex jet, continuous along its array."""
        rate = self.first / self.value
        second = self.second / self.value - rate**2
        return Jet(np.unwrap(np.angle(self.value)), np.imag(rate), np.imag(second))


def as_jet(x: Any) -> Jet:
    return x if isinstance(x, Jet) else Jet(x)


def cis(angle: Any) -> Any:
    """e^(i·angle)."""
    if isinstance(angle, Jet):
        value = np.exp(1j * angle.value)
        return angle.through(value, 1j * value, -value)
    return np.exp(1j * angle)


def cos(angle: Any) -> Any:
    return cis(angle).real if isinstance(angle, Jet) else np.cos(angle)


def root(x: Any, noise: float) -> Any:
    """√x, where a negative x within rounding `noise` is 0 and one beyond it gives NaN."""
    if isinstance(x, Jet):
        value = root(x.value, noise)
        return x.through(value, 0.5 / value, -0.25 / value**3)
    return np.sqrt(np.where(x < -noise, np.nan, np.maximum(x, 0.0)))

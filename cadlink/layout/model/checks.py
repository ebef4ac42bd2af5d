"""One row of the verdict: a value against its limit."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from cadlink.spec import Spec
from cadlink.synthesis.design import Design


@dataclass(frozen=True)
class Remedy:
    """The check's value falls with this power of a size, which is `now`."""

    size: str
    now: float
    power: float = 1.0


@dataclass(frozen=True)
class Check:
    name: str
    value: float
    limit: float
    unit: str
    position: float | None = None  # the crank's turn in degrees, where it matters
    at_least: bool = False
    remedies: tuple[Remedy, ...] = ()

    @property
    def passed(self) -> bool:
        slack = 1e-9 * abs(self.limit)
        return bool(
            self.value >= self.limit - slack if self.at_least else self.value <= self.limit + slack
        )

    @property
    def usage(self) -> float:
        """1 at the limit, more beyond it."""
        top, bottom = (self.limit, self.value) if self.at_least else (self.value, self.limit)
        if bottom > 0:
            return top / bottom
        return 0.0 if self.passed else math.inf

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "value": float(self.value) if math.isfinite(self.value) else None,
            "limit": float(self.limit),
            "unit": self.unit,
            "passed": self.passed,
            "bound": "min" if self.at_least else "max",
            "position": self.position,
        }

    def __str__(self) -> str:
        where = "" if self.position is None else f" at {self.position:.1f}°"
        bound = "least" if self.at_least else "limit"
        return (
            f"{self.name}: {self.value:.4g} {self.unit}{where}, "
            f"{bound} {self.limit:.4g} {self.unit}"
        )


def motion_checks(spec: Spec, design: Design) -> Iterator[Check]:
    """The judge's figure, for the record: a design that fails it is never laid out."""
    if limit := spec.limits.transmission_angle:
        least, turn = map(
            math.degrees, design.mechanism.least_transmission(design.travel, design.start)
        )
        yield Check("transmission angle", round(least, 6), limit, "°", turn, at_least=True)


def worst(
    name: str, values: np.ndarray, turns: np.ndarray, limit: float, unit: str, *remedies: Remedy
) -> Check:
    """The check of the greatest of `values`. One that is not a number fails."""
    values = np.where(np.isnan(values), np.inf, values)
    index = int(values.argmax())
    return Check(
        name, float(values[index]), limit, unit, math.degrees(turns[index]), remedies=remedies
    )

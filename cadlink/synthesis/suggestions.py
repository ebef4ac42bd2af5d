"""When nothing fits: the nearest change to one constraint that gives a design.

Each constraint is lifted in turn. What the designs then need becomes the proposed value, and the
spec is solved with that value before it is suggested.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from cadlink.kinematics.single_loop import SingleLoop
from cadlink.spec import Spec
from cadlink.spec.variants import with_changes
from cadlink.synthesis.design import Design, Solutions, Suggestion
from cadlink.synthesis.methods import may_fit
from cadlink.synthesis.problem import Problem, degrees
from cadlink.synthesis.selection import Veto, select


def _rounded(value: float, up: bool) -> float:
    """To three figures, toward the safe side."""
    step = 10.0 ** (math.floor(math.log10(max(value, 1e-12))) - 2)
    return float(f"{(math.ceil if up else math.floor)(value / step) * step:.3g}")


class _Relaxer:
    def __init__(self, solutions: Solutions, veto: Veto | None) -> None:
        self.spec, self.veto = solutions.spec, veto
        self.problem = Problem(self.spec)
        self.fit = may_fit(self.problem)
        self.unit = self.spec.millimetres_per_unit
        self.near_misses = solutions.rejected

    def designs(self, changes: dict[str, Any], most: int = 1, hasty: bool = True) -> list[Design]:
        return select(
            Spec(**with_changes(self.spec.to_dict(), changes)),
            self.veto,
            fit=self.fit,
            most=most,
            hasty=hasty,
        ).designs

    def transmission(self) -> Iterator[Suggestion]:
        key, limit = "limits.transmission_angle", self.problem.least_transmission(True)
        if self.spec.limits.transmission_angle == 0:
            return
        lifted = {key: 0, "ranking.compactness": 0, "ranking.edge_distance": 0}
        if found := self.designs(lifted, most=3):
            best = max(design.transmission_angle for design in found)
            high = limit
            for _ in range(4 if self.fit else 0):  # a fit does not seek the angle by itself
                middle = (best + high) / 2
                best, high = (
                    (middle, high) if self.designs({key: math.degrees(middle)}) else (best, middle)
                )
            value = math.floor(math.degrees(best) * 10) / 10
            reason = f"transmission angle: limit {degrees(limit)}, best reachable {value:g}°"
            yield Suggestion(reason, key, value)

    def lengths(self) -> Iterator[Suggestion]:
        key = "limits.link_length"
        if not self.spec.limits.link_length:
            return
        low, high = self.spec.limits.link_length
        for factor in (1.1, 1.3, 1.7, 2.5, 5, 100):
            ranges = []
            for design in self.designs({key: [low / factor, high * factor]}, most=5):
                mechanism = design.mechanism
                each = np.array(list(mechanism.lengths.values())) / self.unit
                arm = abs(mechanism.P - mechanism.A) if isinstance(mechanism, SingleLoop) else 0
                ranges.append((min(each.min(), low), max(each.max(), arm / self.unit, high)))
            if ranges:
                least, most = min(ranges, key=lambda r: r[1] / max(r[0], 1e-12))
                value = [
                    low if least == low else _rounded(least, False),
                    high if most == high else _rounded(most, True),
                ]
                yield Suggestion(
                    f"link lengths from {value[0]:g} to {value[1]:g} {self.spec.units}", key, value
                )
                return

    def full_turn(self) -> Iterator[Suggestion]:
        if self.spec.limits.full_turn:
            yield Suggestion("a crank that only rocks", "limits.full_turn", False)

    def clearance(self) -> Iterator[Suggestion]:
        if self.spec.limits.clearance and any(
            d.defects[0].code == "clash" for d in self.near_misses
        ):
            for share in (0.75, 0.5, 0.25):
                value = _rounded(self.spec.limits.clearance * share, False)
                yield Suggestion(
                    f"a clearance of {value:g} {self.spec.units}", "limits.clearance", value
                )

    def tolerance(self) -> Iterator[Suggestion]:
        key, problem = "task.tolerance", self.problem
        given = getattr(self.spec.task, "tolerance", None)
        for design in self.designs({key: None}) if given else []:
            worst = max(design.misses.max(), design.structural_error or 0)
            twist = worst if design.twists is None else design.twists.max()
            needed = {"position": worst / self.unit, "angle": math.degrees(twist)}
            value = {
                name: max(old, _rounded(needed[name], True))
                for name, old in vars(given).items()
                if old
            }
            words = [
                f"{v:g}°" if name == "angle" else f"{v:g} {problem.unit}"
                for name, v in value.items()
            ]
            yield Suggestion(f"a tolerance of {' and '.join(words)}", key, value)

    def region(self, name: str) -> Iterator[Suggestion]:
        key, region = f"pivots.{name}", self.problem.regions[name]

        def grown(by: float) -> dict[str, Any]:
            parts = shapely.get_parts(region.shape.buffer(by, quad_segs=4))
            outline = max(parts, key=lambda part: part.area).exterior
            return {"within": (np.array(outline.coords) / self.unit).tolist()}

        def nearest(designs: list[Design]) -> tuple[float, complex]:
            places = [design.mechanism.joints[name] for design in designs]
            return min(((float(region.distance(z)), z) for z in places), key=lambda e: e[0])

        mounted = [d for d in self.near_misses if all(f"{name} is" in x.reason for x in d.defects)]
        found = mounted + self.designs({key: grown(self.problem.span)}, most=5)
        if not found:
            return
        low, (distance, place) = 0.0, nearest(found)
        for _ in range(5):
            middle = (low + distance) / 2
            if closer := self.designs({key: grown(middle)}) if middle > 0 else []:
                distance, place = nearest(closer)
            else:
                low = middle
        where = self.problem.place(place)
        reason = f"{name} is {self.problem.length(distance)} outside its region, at {where}"
        yield Suggestion(reason, key, grown(distance * 1.03 + 1e-6 * self.problem.size))
        yield Suggestion(reason, key, {"at": [place.real / self.unit, place.imag / self.unit]})


def suggestions(solutions: Solutions, veto: Veto | None) -> list[Suggestion]:
    relaxer = _Relaxer(solutions, veto)
    proposals = [relaxer.transmission(), relaxer.lengths(), relaxer.full_turn()]
    proposals += [relaxer.clearance(), relaxer.tolerance()]
    proposals += [relaxer.region(name) for name in relaxer.problem.regions]
    verified = (
        next((s for s in each if relaxer.designs({s.key: s.value}, hasty=False)), None)
        for each in proposals
    )
    return [suggestion for suggestion in verified if suggestion]

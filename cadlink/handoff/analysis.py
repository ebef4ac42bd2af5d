"""A design's motion, rates and forces through its travel, as labelled columns."""

import math
import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from cadlink.handoff.column import Column
from cadlink.handoff.folder import write_folder
from cadlink.handoff.record import json_bytes
from cadlink.handoff.spreadsheet import csv_bytes
from cadlink.kinematics import RSSR
from cadlink.kinematics.forces import CRANK_TORQUE
from cadlink.kinematics.jet import Jet
from cadlink.kinematics.mechanism import PlanarMechanism
from cadlink.kinematics.plane import TURN
from cadlink.layout.components.gas_spring.force import COLD, HOT
from cadlink.layout.result import Layout
from cadlink.layout.spatial.lay_out import rod_force
from cadlink.layout.verify.load_cases import Loading
from cadlink.spec import Spec
from cadlink.spec.units import MILLIMETRES
from cadlink.synthesis.design import Design


@dataclass(frozen=True)
class Analysis:
    """`analysis["rocker angle"]` is a column's array; `units` and `summary` describe them."""

    name: str
    columns: list[Column]
    summary: dict[str, Any]

    def __getitem__(self, name: str) -> np.ndarray:
        return {column.name: column.values for column in self.columns}[name]

    @property
    def units(self) -> dict[str, str]:
        return {column.name: column.unit for column in self.columns}

    def to_csv(self) -> bytes:
        rows = np.transpose([column.values for column in self.columns]).tolist()
        return csv_bytes([[column.header for column in self.columns], *rows], with_mark=False)

    def write(self, folder: str | os.PathLike[str]) -> Path:
        """analysis.csv, analysis.json and plots/*.png."""
        from cadlink.handoff.plots import analysis_pictures  # Matplotlib is slow to load

        files = {"analysis.csv": self.to_csv(), "analysis.json": json_bytes(self.summary)}
        write_folder(Path(folder), files | analysis_pictures(self.columns), keep_earlier=True)
        return Path(folder)


class _Columns:
    def __init__(self, spec: Spec, design: Design, unit: str) -> None:
        self.spec, self.design, self.unit, self.scale = spec, design, unit, MILLIMETRES[unit]
        first, last = np.degrees([design.start, design.travel])
        step = math.copysign(
            10.0 ** min(math.floor(math.log10(max(abs(last - first), 1e-6) / 40)), 0), last
        )
        self.turns = np.radians(np.r_[np.arange(first, last - step / 100, step), last])
        self.speed, self.acceleration = spec.loads.speed, spec.loads.acceleration
        if self.speed is None and spec.task.kind == "rates":
            self.speed, self.acceleration = spec.task.omega[0], spec.task.alpha[0]
        self.speed = 1.0 if self.speed is None else self.speed

    def in_time(self, jet: Jet) -> tuple[np.ndarray, np.ndarray]:
        assert self.speed is not None
        return jet.first * self.speed, jet.second * self.speed**2 + jet.first * self.acceleration

    def rotation(self, link: str, turn: Jet, first: float) -> Iterator[Column]:
        velocity, acceleration = self.in_time(turn)
        yield Column(f"{link} angle", "deg", np.degrees(first + turn.value), "Angles")
        yield Column(f"{link} first transfer", "rad/rad", turn.first, "First transfer functions")
        yield Column(
            f"{link} second transfer", "rad/rad^2", turn.second, "Second transfer functions"
        )
        yield Column(f"{link} angular velocity", "rad/s", velocity, "Angular velocities")
        yield Column(
            f"{link} angular acceleration", "rad/s^2", acceleration, "Angular accelerations"
        )

    def point(self, name: str, jet: Jet) -> Iterator[Column]:
        velocity, acceleration = self.in_time(jet)
        for prefix, per, values in (
            ("", "", jet.value),
            ("v", "/s", velocity),
            ("a", "/s^2", acceleration),
        ):
            yield Column(f"{name} {prefix}x", self.unit + per, values.real / self.scale)
            yield Column(f"{name} {prefix}y", self.unit + per, values.imag / self.scale)
        yield Column(f"{name} speed", f"{self.unit}/s", abs(velocity) / self.scale, "Speeds")
        yield Column(
            f"{name} acceleration",
            f"{self.unit}/s^2",
            abs(acceleration) / self.scale,
            "Accelerations",
        )

    def motion(self, loading: Loading | None) -> Iterator[Column]:
        mechanism, turns = self.design.mechanism, self.turns
        output = mechanism.output_rates(turns)
        yield Column("crank turn", "deg", np.degrees(turns))
        if isinstance(mechanism, PlanarMechanism):
            assert loading
            yield from self.planar(mechanism, output, loading)
        else:
            yield from self.rotation("rocker", output, 0)
        yield Column(
            "transmission angle",
            "deg",
            np.degrees(mechanism.transmission(turns)),
            "Transmission angle",
        )
        if mechanism.kind == "slider-crank":
            yield Column(
                "mechanical advantage",
                f"1/{self.unit}",
                self.scale / output.first,
                "Mechanical advantage",
            )
        else:
            yield Column("mechanical advantage", "1", 1 / output.first, "Mechanical advantage")

    def planar(self, mechanism: PlanarMechanism, output: Jet, loading: Loading) -> Iterator[Column]:
        at, rates, slide = mechanism.joints, mechanism.rates(self.turns), mechanism.slide
        yield Column("crank angle", "deg", np.degrees(np.angle(at["A"] - at["A0"]) + self.turns))
        ends = {"crank": ("A0", "A"), "coupler": ("A", "B" if "B" in at else "P")}
        ends[mechanism.output_link] = ("B0" if "B0" in at else "B", "B" if "B" in at else "B0")
        for link, (one, other) in list(ends.items())[1:]:
            if link != "slider":
                first = slide.direction if slide and "B" not in at else at[other] - at[one]
                yield from self.rotation(link, rates[link].turn, float(np.angle(first)))
            elif slide:
                place = ((at["B"] - at["A0"]) / slide.direction).real + output.value
                names = "position", "first transfer", "second transfer", "velocity", "acceleration"
                values = place, output.first, output.second, *self.in_time(output)
                for name, per, value in zip(names, ("", "/rad", "/rad^2", "/s", "/s^2"), values):
                    yield Column(
                        f"slider {name}", self.unit + per, value / self.scale, f"Slider {name}"
                    )
        yield from self.point("P", rates["coupler"].point(at["P"]))
        for link, (one, other) in ends.items():
            masses = [mass for mass in loading.masses if mass.link == link]
            centre = (
                np.average([m.centre for m in masses], weights=[m.mass for m in masses])
                if masses
                else (at[one] + at[other]) / 2
            )
            yield from self.point(f"{link} centre", rates[link].point(complex(centre)))

    def forces(self, loading: Loading | None) -> Iterator[Column]:
        mechanism, turns = self.design.mechanism, self.turns
        if isinstance(mechanism, RSSR):
            yield Column("rod force", "N", rod_force(self.spec, mechanism, turns), "Pin forces")
            torque = -self.spec.loads.output_torque * mechanism.output_rates(turns).first
            yield Column("driving torque", "N m", torque, "Driving torque")
            return
        assert loading
        result = loading.service(turns).reactions
        for joint, force in result.pins.items():
            yield Column(f"pin {joint} force", "N", abs(force), "Pin forces")
        for joint, force in result.pins.items():
            on_mount = -force if joint in ("A0", "B0") else force
            yield Column(f"mount {joint} reaction x", "N", on_mount.real)
            yield Column(f"mount {joint} reaction y", "N", on_mount.imag)
        if result.slide_force is not None:
            yield Column("slide force", "N", abs(result.slide_force), "Pin forces")
        torque = loading.balanced(turns, loading.loads(turns), CRANK_TORQUE).reactions.effort
        yield Column("driving torque", "N m", torque / 1000, "Driving torque")
        if loading.handle is not None:
            opening, closing = loading.hand_force(turns)
            yield Column(
                "hand force opening" if loading.spring else "hand force", "N", opening, "Hand force"
            )
        if loading.spring:
            yield Column("hand force closing", "N", closing, "Hand force")
            yield Column(
                "hand force opening at -20 C", "N", loading.hand_force(turns, COLD)[0], "Hand force"
            )
            yield Column(
                "hand force closing at 60 C", "N", loading.hand_force(turns, HOT)[1], "Hand force"
            )
            yield Column(
                "hand force unassisted", "N", loading.hand_force(turns, None)[0], "Hand force"
            )
            length = abs(loading.spring.span(loading.mechanism.place(turns)[loading.spring.link]))
            yield Column("spring length", self.unit, length / self.scale)
            yield Column("spring force", "N", loading.spring.thrust(length), "Pin forces")

    def error_band(self, layout: Layout | None) -> Iterator[Column]:
        if layout and layout.tolerances:
            band = layout.tolerances.band
            order = np.argsort(band.turns)
            place, angle = (
                np.interp(self.turns, band.turns[order], values[order])
                for values in (band.position, band.angle)
            )
            yield Column(
                "worst position error", self.unit, place / self.scale, "Position error as made"
            )
            yield Column("worst angle error", "deg", np.degrees(angle), "Angle error as made")


def analysis(
    spec: Spec, design: Design, layout: Layout | None, unit: str = "mm", forces: bool = True
) -> Analysis:
    """`spec` is in millimetres. Without a layout, the links are taken as weightless."""
    mechanism: Any = design.mechanism
    loading = (
        layout.loading
        if layout
        else Loading(spec, design)
        if isinstance(mechanism, PlanarMechanism)
        else None
    )
    table = _Columns(spec, design, unit)
    with np.errstate(all="ignore"):
        columns = [
            *table.motion(loading),
            *(table.forces(loading) if forces else ()),
            *table.error_band(layout),
        ]
    limits = sorted(
        turn % TURN if mechanism.turns_fully else turn for turn in mechanism.limit_turns()
    )
    out = limits[1] - limits[0] if mechanism.turns_fully and len(limits) == 2 else None
    summary = {
        "mechanism": mechanism.kind,
        "grashof": mechanism.grashof,
        "travel": math.degrees(design.travel),
        "reach": None if mechanism.turns_fully else np.degrees(mechanism.reach).tolist(),
        "limit_positions": np.degrees(limits).tolist(),
        "time_ratio": out and max(out, TURN - out) / min(out, TURN - out),
        "transmission_angle": math.degrees(design.transmission_angle),
        "speed": table.speed,
        "acceleration": table.acceleration,
    }
    return Analysis(spec.name, columns, summary)

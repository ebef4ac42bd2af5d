"""The few dimensions from which all the parts of a linkage follow."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

from cadlink.layout.model.pieces import Hole
from cadlink.layout.stock.materials import LASER, MATERIALS, PRINT, Material, Process
from cadlink.layout.stock.standards import (
    BOLTS,
    PINS,
    SHEETS,
    WIDTHS,
    BoltSize,
    PinSize,
    at_least,
    pin_size,
)
from cadlink.spec import Spec
from cadlink.synthesis.regions import default_bolt

SERIES = {
    "pin": tuple(PINS),
    "thickness": SHEETS,
    "width": WIDTHS,
    "sheet": SHEETS,
    "bolt": tuple(BOLTS),
}


@dataclass(frozen=True)
class Sizes:
    material: Material
    process: Process
    k_factor: float
    scale: float  # the longest link
    # By "pin", "thickness", "width", and for each mount "sheet NAME" and "bolt NAME".
    fixed: dict[str, float] = field(default_factory=dict)
    wanted: dict[str, float] = field(default_factory=dict)

    def _value(self, key: str, least: float) -> float:
        series = SERIES[key.split()[0]]
        return self.fixed.get(key) or at_least(series, max(least, self.wanted.get(key, 0)))

    @cached_property
    def pin(self) -> PinSize:
        return PINS[self._value("pin", 0)]

    @cached_property
    def bushed(self) -> bool:
        return self.process is LASER and self.pin.bush is not None

    @cached_property
    def thickness(self) -> float:
        return self._value(
            "thickness",
            self.pin.bush_lengths[0]
            if self.bushed
            else self.pin.diameter * (1 if self.process is PRINT else 0.65),
        )

    @cached_property
    def width(self) -> float:
        bore = self.bearing(0j, "").diameter
        return self._value("width", max(2.34 * bore, bore + 2 * self.process.web(self.thickness)))

    @cached_property
    def web_thickness(self) -> float:
        """Of the webs of a stepped link, which need a long bond to their pins."""
        return self.fixed.get("thickness") or self._value("sheet of webs", self.thickness)

    def sheet(self, mount: str, share: float = 0.25) -> float:
        return self._value(
            f"sheet {mount}", self.pin.diameter * (share if self.process is LASER else 0.7)
        )

    def bolts(self, mount: str) -> list[BoltSize]:
        """The sizes that will do, the one that suits best first."""
        key = f"bolt {mount}"
        first, least = self._value(key, float(default_bolt(self.scale)[1:])), self._value(key, 0)
        return [size for d, size in reversed(BOLTS.items()) if least <= d <= first]

    @cached_property
    def gap(self) -> float:
        """The least room between parts that move past each other."""
        return 1.0 if self.pin.diameter >= 6 else 0.5 if self.pin.diameter > 3 else 0.3

    def _hole(self, centre: complex, diameter: float, label: str, fit: str, play: float) -> Hole:
        if self.process is PRINT:
            return Hole(centre, diameter + play, label)
        return Hole(centre, diameter, label, fit)

    def bearing(self, centre: complex, label: str) -> Hole:
        """The bore of the part that turns on a pin."""
        if self.bushed and self.pin.bush:
            return Hole(centre, self.pin.bush, label, "H7")
        return self._hole(centre, self.pin.diameter, label, "H8", self.process.running_play)

    def seat(self, centre: complex, label: str) -> Hole:
        """The bore of the part that holds a pin."""
        return self._hole(centre, self.pin.diameter, label, "H7", self.process.seat_play)

    def largest(self, key: str) -> float:
        """Beyond this the parts would mostly be carrying themselves."""
        share = {"width": 1 / 3, "pin": 1 / 8, "bolt": 1 / 8}.get(kind := key.split()[0], 1 / 10)
        return at_least(SERIES[kind], max(share * self.scale, 10 if kind == "width" else 4))

    def raised(self, key: str, value: float) -> "Sizes":
        return replace(self, wanted=self.wanted | {key: max(value, self.wanted.get(key, 0))})


def starting_sizes(spec: Spec, longest: float) -> Iterator[Sizes]:
    """Sizes stiff enough to handle; then ever smaller ones, for where room is short."""
    parts = spec.parts
    printed = parts.process == "print"
    fixed = {"thickness": parts.thickness, "width": parts.width}
    fixed["pin"] = parts.pin and pin_size(parts.pin, "parts.pin").diameter
    mounts = spec.mounts.entries() | spec.names.mounts(spec.mounts) | {"spring": spec.spring}
    for name in {*spec.names.pins, "body", *mounts}:
        mount = mounts.get(name)
        fixed[f"sheet {name}"] = parts.bracket_thickness
        fixed[f"bolt {name}"] = float(mount.bolt[1:]) if mount and mount.bolt else None
    base = Sizes(
        MATERIALS[parts.material or ("PLA" if printed else "S355")],
        PRINT if printed else LASER,
        parts.k_factor,
        longest,
        {key: round(value, 6) for key, value in fixed.items() if value},
    )
    first = at_least(SERIES["pin"], max(min(longest / 12, 3), longest**0.7 / 10))
    seen = set()
    for pin in (d for d in reversed(PINS) if d <= first):
        shrink = pin / first
        wanted = {
            "pin": pin,
            "thickness": shrink * longest / (50 if printed else 150),
            "width": shrink * longest / 35,
        }
        sizes = replace(base, wanted=wanted)
        if (key := (sizes.pin, sizes.thickness, sizes.width)) not in seen:
            seen.add(key)
            yield sizes

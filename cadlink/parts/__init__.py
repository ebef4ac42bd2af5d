"""Parts with CadQuery solids. CadQuery loads when the first solid is asked for."""

from cadlink.parts.catalogue import bolt, bracket, bush, circlip, link, pin, spacer, washer
from cadlink.parts.part import Part

__all__ = ["Part", "bolt", "bracket", "bush", "circlip", "link", "pin", "spacer", "washer"]

"""Synthesis as a dissipative system, for any vector polygon in the plane or in space.

Each target has its own copy of the mechanism's vertices. Springs pull the copies' dimensions
together, and dampers bring them to rest; at zero energy they are one rigid mechanism.
"""

from cadlink.synthesis.dissipative.description import (
    Agree,
    Description,
    InOrder,
    Objective,
    angle,
    attached,
    ground,
    inside,
    length,
    length_limits,
    transmission,
    turning,
)
from cadlink.synthesis.dissipative.dynamics import Rest, relax

__all__ = [
    "Agree",
    "Description",
    "InOrder",
    "Objective",
    "Rest",
    "angle",
    "attached",
    "ground",
    "inside",
    "length",
    "length_limits",
    "relax",
    "transmission",
    "turning",
]

"""What the compiled fit works on, as records of fixed size: they pass by pointer and compile fast.

With rotations R, a pin z between links a and b moves b's shift from a's by (R_a − R_b)·z. A link's
shift is the sum of that along its way from the frame, and round a loop the sum is zero.
"""

import math
from typing import Any

import numpy as np

from cadlink.synthesis.multibar.topologies import FRAME, INPUT, Topology

MOST_LINKS, MOST_PINS, MOST_LOOPS = 8, 10, 3
JOINTS = MOST_PINS + 1  # P follows a topology's last pin
UNKNOWNS = 2 * JOINTS
# A row of the normal equations has the gradient after the unknowns. A turn's row then has its
# diagonal, and its tie to the turn before.
GRADIENT, DIAGONAL, TIE = UNKNOWNS, UNKNOWNS + 1, UNKNOWNS + 2
WIDTH = 32  # whole cache lines
_MOST_SPANS, _LINE = 24, 64


def _record(**fields: object) -> np.dtype:
    packed: Any = np.dtype(list(fields.items()), align=True)  # type: ignore[call-overload]
    formats, offsets = zip(*packed.fields.values())
    size = packed.itemsize + -packed.itemsize % _LINE
    layout: Any = {"names": packed.names, "formats": formats, "offsets": offsets, "itemsize": size}
    return np.dtype(layout, align=True)


def scratch(kind: Any, *shape: int) -> np.ndarray:
    """Zeros that start on a cache line."""
    size = np.dtype(kind).itemsize * math.prod(shape)
    spare = np.zeros(size + _LINE, np.uint8)
    return spare[-spare.ctypes.data % _LINE :][:size].view(kind).reshape(shape)


CHAIN = _record(
    links=int,
    pins=int,
    loops=int,
    dyads=int,
    spans=int,
    tips=int,
    end=int,
    end_pin=int,
    joins=(int, (MOST_PINS, 2)),
    # Each pin's sign on the way to each link, and then round each loop.
    signs=(float, (MOST_LINKS + MOST_LOOPS, MOST_PINS)),
    dyad=(int, (MOST_LOOPS, 7)),
    span=(int, (_MOST_SPANS, 2)),
    tip=(int, (4, 2)),  # without dyads: each moving pin, after a link that it is on
    free=(float, JOINTS),
    region=(int, (MOST_PINS, 3)),  # its dimension, first edge, and last edge + 1
    first_probe=int,
    last_probe=int,
)

GOAL = _record(
    guides=bool,
    timed=bool,
    full_turn=bool,
    closed=bool,
    sine=float,  # of the least transmission angle
    shortest=float,
    longest=float,
    span=float,  # of the targets and regions, against which links are long or short
    stray=float,  # how far P may be from the line between two targets
    tilt=float,  # likewise, the guided link's angle from the range of two poses
    hug=float,  # the weight of straying beyond a target's slack
    step=float,  # the most that the input turns between two looks at the limits
    stiffness=float,  # of the limits
    wish=float,  # the weight of what is only preferred
)

# `swing` is the turn to the next target. P may be `slack` from the line to it at no cost.
TARGET = _record(point=complex, rotation=complex, swing=float, slack=float)

# What must keep `gap` outside an outline on `holder`: on `link`, the bar from the joint `one` to
# `other`, or with no joints the point `fixed`.
PROBE = _record(
    link=int,
    one=int,
    other=int,
    fixed=complex,
    holder=int,
    first_edge=int,
    last_edge=int,
    low=complex,  # the corners of the outline's box
    high=complex,
    gap=float,
    room=float,  # the gap that is wished
)

STATE = _record(
    row=(float, WIDTH),
    system=(float, (UNKNOWNS, WIDTH)),
    reduced=(float, (UNKNOWNS, WIDTH)),
    rotation=(complex, MOST_LINKS),
    shift=(complex, MOST_LINKS),
    turn=float,
    side=float,  # without dyads: the sign of the Jacobian's determinant, which is the branch
    rate=(float, MOST_LINKS),
    lever=(complex, (MOST_LINKS + MOST_LOOPS, MOST_LINKS)),  # the factor of each R, for each sign
    bars=(complex, (MOST_LOOPS, 2)),  # of each dyad, from its ends to its knee
    matrix=(float, (2 * MOST_LOOPS, 4 * MOST_LOOPS)),
    response=(complex, (MOST_LINKS, MOST_LOOPS)),  # a link turns by −response·gap for a loop's gap
    is_inverted=bool,
    gap=(complex, MOST_LOOPS),
    mirrored=(complex, MOST_LOOPS),
    moment=(float, MOST_LINKS),  # a residual's slope by each link's turn
    slope=(complex, JOINTS),  # and by each joint, as ∂/∂x + i·∂/∂y
)


def spans(topology: Topology) -> list[tuple[int, int, int]]:
    """Each link, with each two of its pins."""
    on = [(link, topology.pins_of(link)) for link in range(topology.link_count)]
    return [(link, one, other) for link, own in on for one in own for other in own if one < other]


def _signs(topology: Topology) -> np.ndarray:
    signs, reached = np.zeros(CHAIN["signs"].shape), [FRAME]
    closing = set(range(len(topology.pins)))
    for link in reached:
        for pin in topology.pins_of(link):
            if (other := topology.across(pin, link)) not in reached:
                signs[other] = signs[link]
                signs[other, pin] = 1 if topology.pins[pin][0] == link else -1
                reached.append(other)
                closing.remove(pin)
    for loop, pin in enumerate(sorted(closing), MOST_LINKS):
        one, other = topology.pins[pin]
        signs[loop] = signs[one] - signs[other]
        signs[loop, pin] = 1
    return signs


def chain_of(topology: Topology) -> np.void:
    """With every pin free to be anywhere."""
    chain, pins = np.zeros(1, CHAIN)[0], len(topology.pins)
    tips = [
        (link, pin)
        for link in range(2, topology.link_count if not topology.dyads else 0)
        if any(topology.across(pin, link) <= INPUT for pin in topology.pins_of(link))
        for pin in topology.pins_of(link)
        if topology.across(pin, link) > INPUT
    ]
    for count, table, rows in (
        ("pins", "joins", topology.pins),
        ("dyads", "dyad", topology.dyads),
        ("spans", "span", [row[1:] for row in spans(topology)]),
        ("tips", "tip", tips),
    ):
        chain[count] = len(rows)
        chain[table][: len(rows)] = np.reshape(rows, (-1, chain[table].shape[1]))
    chain["links"], chain["loops"] = topology.link_count, topology.link_count // 2 - 1
    chain["end"], chain["end_pin"] = topology.end, topology.pins_of(topology.end)[0]
    chain["signs"], chain["free"][:pins] = _signs(topology), 1
    return chain

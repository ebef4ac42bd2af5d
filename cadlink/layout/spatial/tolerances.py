"""An RSSR's output angle as made.

Each error lengthens or shortens the rod by its share along the rod. The output then turns by that
over rocker · sin μ.
"""

import math

import numpy as np

from cadlink.kinematics import RSSR
from cadlink.layout.model.checks import Check
from cadlink.layout.model.sizes import Sizes
from cadlink.layout.stock.standards import general_tolerance
from cadlink.layout.verify.tolerances import (
    Source,
    as_made_check,
    nominal_errors,
    pin_play,
    tighten_one,
)
from cadlink.spec import Spec
from cadlink.synthesis.design import Design

_BALL_PLAY = 0.03  # of a rod end on its bolt, on the radius
_END_FLOAT = 0.3  # of a shaft along its axis, either way


def _shares(mechanism: RSSR, turns: np.ndarray) -> dict[str, np.ndarray]:
    """How much the rod must change for a millimetre of each error."""
    along, shares = mechanism.rod(turns)[0], {"rod": np.ones(len(turns))}
    shafts = (
        ("crank", "A0", mechanism.input, mechanism.A),
        ("rocker", "B0", mechanism.output_axis, mechanism.B),
    )
    for (lever, pivot, axis, ball), places in zip(shafts, mechanism.balls(turns)):
        arms, axial = places - axis.circle_of(ball)[0], abs(along @ axis.direction)
        shares[lever] = abs((along * arms).sum(axis=1)) / mechanism.lengths[lever]
        shares[f"mount {pivot}"] = abs(along).sum(axis=1)
        shares[f"fit {pivot}"] = np.sqrt(1 - np.minimum(axial, 1) ** 2)
        shares[f"float {pivot}"], shares[f"ball of the {lever}"] = axial, shares["rod"]
    return shares


def as_made(
    spec: Spec, design: Design, sizes: Sizes
) -> tuple[dict[str, float], list[Check], dict[str, float]]:
    """Each dimension's tolerance, as tight as the task needs; its check; and the total error."""
    mechanism, parts, (turns, misses, _) = design.mechanism, spec.parts, nominal_errors(design)
    assert isinstance(mechanism, RSSR)
    shares, lengths = _shares(mechanism, turns), mechanism.lengths
    mounting = min(0.5, general_tolerance(max(lengths.values())))
    mounting = mounting if parts.mounting_tolerance is None else parts.mounting_tolerance
    by_first_word = {
        "mount": mounting,
        "fit": pin_play(sizes) / 2,
        "float": _END_FLOAT,
        "ball": _BALL_PLAY,
    }
    sources = []
    for name in shares:
        if (word := name.split()[0]) in by_first_word:
            sources.append(
                Source(name, word if word == "mount" else "fit", by_first_word[word], ())
            )
        else:
            length = lengths["coupler" if name == "rod" else name]
            sources.append(
                Source(name, "link", parts.link_tolerance or general_tolerance(length), ())
            )
    limit = getattr(getattr(spec.task, "tolerance", None), "angle", None)
    leverage = lengths["rocker"] * np.sin(mechanism.transmission(turns))
    while True:
        each = np.array([shares[s.name] * s.tolerance for s in sources]) / leverage
        total = np.degrees(each.sum(axis=0) + misses)
        worst = total.argmax()
        if not limit or total[worst] <= limit or not tighten_one(spec, sources, each[:, worst]):
            break
    checks = (
        [as_made_check(spec, "angle", total[worst], math.degrees(turns[worst]))] if limit else []
    )
    tolerances = {source.name: source.tolerance for source in sources}
    return tolerances, checks, {"angle": float(total[worst])}

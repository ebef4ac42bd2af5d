"""An RSSR's output angle as made.

Each error lengthens or shortens the rod by its share along the rod. The output then turns by that
over rocker · sin μ.
"""

import numpy as np

from cadlink.kinematics import RSSR
from cadlink.layout.model.checks import Check
from cadlink.layout.model.sizes import Sizes
from cadlink.layout.stock.standards import general_tolerance
from cadlink.layout.verify.tolerances import (
    Source,
    mounting_tolerance,
    nominal_errors,
    pin_play,
    tighten,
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
    by_first_word = {
        "mount": mounting_tolerance(spec, max(lengths.values())),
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
    leverage = lengths["rocker"] * np.sin(mechanism.transmission(turns))

    def contributions() -> np.ndarray:
        return np.array([shares[s.name] * s.tolerance for s in sources]) / leverage

    total, checks = tighten(spec, sources, "angle", turns, misses, contributions)
    return {source.name: source.tolerance for source in sources}, checks, {"angle": total}

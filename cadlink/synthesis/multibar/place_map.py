"""Where else one pin of a design would work, with all the others free to make up for it."""

import numpy as np

from cadlink.synthesis.design import Design
from cadlink.synthesis.multibar.finishing import Finisher
from cadlink.synthesis.multibar.fit import row_of
from cadlink.synthesis.multibar.setting import Setting, Stage
from cadlink.synthesis.multibar.topologies import topologies
from cadlink.synthesis.problem import Problem

_RINGS = 11  # of cells round the pin's own


def place_map(problem: Problem, design: Design, name: str) -> tuple[np.ndarray, np.ndarray]:
    """A grid of places, and the share of the allowed miss that is left at each; NaN where it fails.

    Each ring of cells is fitted from the ring inside it, as a drag would reach it.
    """
    linkage = design.linkage
    assert linkage
    every = topologies(len(linkage.links), True)
    same = [each for each in every if each.links == dict(linkage.links)]
    setting, pin = Setting(problem, same, problem.is_multibar), same[0].pin_names.index(name)
    setting.regions[0].pop(pin, None)
    setting.chains["free"][0, pin], setting.chains["region"][0, pin] = 0, 0
    fit, steps = Finisher(setting), np.arange(-_RINGS, _RINGS + 1)
    cells = (steps + 1j * steps[:, None]).ravel()
    places = linkage.joints[name] + cells * (0.6 * max(linkage.lengths.values()) / _RINGS)
    ring_of, left = np.maximum(abs(cells.real), abs(cells.imag)), np.full(len(cells), np.nan)
    rows, known = row_of(setting, linkage.joints, design.crank_turns), np.zeros(1)
    for ring in range(_RINGS + 1):
        own = np.flatnonzero(ring_of == ring)
        tried = rows[abs(cells[own, None] - known).argmin(axis=1)]
        tried.joints[:, pin] = setting.inward(places[own])
        for stage in (Stage(15, 2.0, step=0.25), Stage(8, 60.0, step=0.1)):
            setting.polish(tried, stage, fit.every)
        spare = 1 - (fit.misses(tried) / fit.allowed).max(axis=(1, 2))
        works = (spare > 0) & fit.are_within_limits(tried, slack=1e-2)
        left[own[works]] = spare[works]
        if (moves := np.isfinite(tried.costs)).any():
            rows, known = tried[moves], cells[own[moves]]
    return places.reshape(len(steps), -1), left.reshape(len(steps), -1)

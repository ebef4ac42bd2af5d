"""How a planar linkage is built: with single links, or in double shear."""

import contextlib
import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product

import numpy as np

from cadlink.errors import NoDesign
from cadlink.layout.arrange.double_shear import forked_links
from cadlink.layout.arrange.first_sizes import STOUT, for_the_loads, pins_needed
from cadlink.layout.attempt import Checked, attempt
from cadlink.layout.model.checks import Check
from cadlink.layout.model.site import Site
from cadlink.layout.model.sizes import Sizes, starting_sizes
from cadlink.layout.sizing import settle, settle_from
from cadlink.layout.stock.joint_stock import SHOULDER_SCREWS

_MOST_STARTS = 3
_STOUT_ROUNDS = 1, 10  # a start may be one step from its end, so each gets that first
_LEAST_GROWTH = 2.0  # of a forked linkage's mass, where the plain one's sizes have doubled
_WORTH_FORKS = 0.75  # of the plain linkage's mass, as there are more pieces to make


def _mass(found: Checked) -> float:
    return sum(instance.piece.own_mass for instance in found.instances)


def _holds(checks: list[Check]) -> bool:
    return all(check.passed for check in checks if check.remedies)


def _passes(checks: list[Check]) -> bool:
    return all(check.passed for check in checks)


def _paired(site: Site, first: Sizes, every: bool = False) -> Iterator[Sizes]:
    for links in forked_links(site, every):
        yield replace(first, wanted=first.wanted | {f"pair {link}": 2 for link in links})


def _forked(site: Site, first: Sizes, lighter_than: float) -> Iterator[tuple[Checked, list[Check]]]:
    """Parts only grow from their start, so one that is too heavy there is given up."""
    for paired in _paired(site, first):
        with contextlib.suppress(NoDesign):
            trial = attempt(site, paired, None)
            if _mass(trial.result) < lighter_than / _LEAST_GROWTH:
                yield settle_from(trial, partial(attempt, site))


def _stout(site: Site, ladder: list[Sizes]) -> tuple[Checked, list[Check]]:
    """From the start whose joints are least overloaded, and whose drive has least to do.

    Turned pins are tried too, as they are shorter than screws with their nuts.
    """
    kinds = (
        [ladder[0]] if site.spec.parts.pins else [ladder[0], replace(ladder[0], stock_pins=False)]
    )
    starts = []
    for sizes in (each for first in kinds for each in (*_paired(site, first, True), first)):
        if sizes.stock_pins or len(kinds) == 1 or sizes.largest_pin.diameter in SHOULDER_SCREWS:
            with contextlib.suppress(NoDesign):
                trial = attempt(site, sizes, None)
                worn = (c.usage for c in trial.checks if c.name.startswith(("bush", "bearing")))
                works = all(check.passed for check in trial.checks if check.group == "task")
                weight = (1 if sizes.stock_pins else 1.2) * (1 if works else 2)
                effort = np.nan_to_num(abs(trial.result.loading.drive_efforts)).max() + 1
                starts.append((weight * max(worn, default=0) * effort**2, trial))
    tried, best = [], [trial for _, trial in sorted(starts, key=lambda e: e[0])[:_MOST_STARTS]]
    for rounds, trial in product(_STOUT_ROUNDS, best):
        tried.append(settle_from(trial, partial(attempt, site), {}, rounds))
        if _holds(tried[-1][1]) and not _passes(tried[-1][1]):
            slim = {f"pin {joint}": "a larger pin rubs more" for joint in site.linkage.pins}
            tried.append(settle_from(trial, partial(attempt, site), slim, rounds))
        if _passes(tried[-1][1]):
            return tried[-1]
    tried = tried or [settle(ladder, partial(attempt, site))]
    return min(tried, key=lambda each: max(check.usage for check in each[1] if not check.passed))


def sized(site: Site) -> tuple[Checked, list[Check]]:
    """Plainly; or in double shear, where only that holds or it saves much weight."""
    ladder = list(
        starting_sizes(
            site.spec, site.names, site.longest / (2 if site.has_knuckle else 1), site.alike
        )
    )
    first, pins = ladder[0], pins_needed(site)
    if STOUT * max(pins.values(), default=0) > site.longest:
        return _stout(site, [for_the_loads(first, pins), *ladder])
    found, checks = settle(ladder, partial(attempt, site))
    sizes = found.arrangement.draft.sizes
    has_grown = sizes.pin.diameter * sizes.thickness >= 2 * first.pin.diameter * first.thickness
    most = _WORTH_FORKS * _mass(found) if _holds(checks) else math.inf
    for forked, its_checks in _forked(site, first, most) if has_grown or not _holds(checks) else ():
        if _holds(its_checks) and _mass(forked) < most:
            return forked, its_checks
    is_open = not first.given("pin") and not first.given("thickness")
    if is_open and not _holds(checks) and max(pins.values(), default=0) > first.pin.diameter / 2:
        with contextlib.suppress(NoDesign):
            stout = _stout(site, [for_the_loads(first, pins)])
            return stout if _holds(stout[1]) else (found, checks)
    return found, checks

"""Look for the best fits among all topologies at once.

Many guesses are screened, and fewer and fewer are polished for longer and longer. Later rounds also
shake the best so far. Rounds repeat until the fit is close enough or stops improving. Nothing
depends on the clock.
"""

import numpy as np

from cadlink.kinematics.compiled import on_all_cores
from cadlink.synthesis.multibar.setting import Rows, Setting, Stage
from cadlink.synthesis.multibar.starts import guesses, shaken, with_fixed_joints

_GUESSES, _SHAKEN = 24_000, 3000
_STAGES = ((1400, 8, 0.3), (300, 25, 0.5), (60, 100, 1.0), (12, 400, 1.0))
_MOST_ROUNDS, _PATIENCE, _HASTY_ROUNDS = 16, 8, 2
_WITHOUT_DYADS = 0.3  # of the guesses that the others get, as each costs several times as much
_OF_SHAKEN = 0.35  # of the rows that are polished


def _fresh(setting: Setting, chosen: np.ndarray, number: int) -> Rows:
    shares = np.array([1.0 if each.dyads else _WITHOUT_DYADS for each in setting.topologies])
    counts, found = (_GUESSES * shares / shares.sum()).astype(int), {}

    def work(part: slice) -> None:
        for kind in range(len(counts))[part]:
            rng = np.random.default_rng([setting.problem.spec.seed, number, kind])
            found[kind] = guesses(setting, kind, chosen, counts[kind], rng)

    on_all_cores(work, len(counts))
    return Rows.join(*(found[kind] for kind in sorted(found)))


def _screened(setting: Setting, rows: Rows, chosen: np.ndarray) -> Rows:
    setting.polish(rows := with_fixed_joints(setting, rows), Stage(0, 0.1, hug=0), chosen)
    return rows


def search(setting: Setting, chosen: np.ndarray, enough: float, wanted: int=1, seeds: Rows=None) -> Rows:
    """`enough` is a cost that needs no lowering, and `wanted` how many such fits are looked for."""
    pool, best, stale = Rows.of(0,np.zeros((0,1)),np.zeros((0,len(chosen)))), np.inf, 0
    for number in range(_HASTY_ROUNDS if setting.problem.hasty else _MOST_ROUNDS):
        rows = _screened(setting, _fresh(setting, chosen, number), chosen)
        count, near = _STAGES[0][0], seeds or pool
        if len(pool):
            rng = np.random.default_rng([setting.problem.spec.seed, number])
            near = shaken(pool.distinct(20, 4), _SHAKEN, rng)
        near = _screened(setting, near, chosen)
        near = near[np.isfinite(near.costs)][: int(_OF_SHAKEN * count)]
        rows = Rows.join(rows.best(count - len(near)), near)
        for count, iterations, stiffness in _STAGES:
            rows = rows.best(count) if count > 100 else rows.distinct(count, max(count // 4, 3))
            setting.polish(rows, Stage(iterations, stiffness), chosen)
            pool = Rows.join(pool, rows[rows.costs < (np.inf if count <= 100 else enough)])
        lowest = pool.costs.min(initial=np.inf)
        best, stale = (lowest, 0) if lowest < 0.9 * best and best > enough else (best, stale + 1)
        close = pool[pool.costs < enough].distinct(wanted)
        if len(close) == wanted or stale >= (_PATIENCE // 4 if len(close) else _PATIENCE):
            break
    setting.rounds = number + 1
    return pool

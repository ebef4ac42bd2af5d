"""To meet its task: how far a design may miss its targets, and stray between them."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cadlink.synthesis.design import Goal
from cadlink.synthesis.problem import Problem, rounded_up
from cadlink.synthesis.straying import Straying


def _goal(
    problem: Problem, name: str, words: str, table: str, angular: bool, value: float, turn: float
) -> Iterator[Goal]:
    """`table` is the task's key that bounds it. With neither that nor a default, there is none."""
    entry = "angle" if angular else "position"
    stated = getattr(getattr(problem.task, table, None), entry, None)
    if (limit := problem.allowed(table, entry)) is None:
        return
    binds = bool(stated) or table == "between"
    goal = Goal(name, float(value), limit, angular, float(turn), table, binds)
    if goal.is_met:
        yield goal
        return
    amount, allowed = (problem.amount(each, angular) for each in (value, limit))
    mend = ""
    if stated:
        bound = f"{'tolerance' if table == 'tolerance' else 'limit'} {allowed}"
    else:
        bound = f"over the {allowed} allowed by default"
        needed = math.degrees(value) if angular else value / problem.millimetres_per_unit
        if math.isfinite(needed):
            mend = f"if that will do, set task.{table}.{entry} = {rounded_up(needed):g}"
    yield replace(goal, finding=f"{words} by {amount}, {bound}", mend=mend)


def goals(
    problem: Problem,
    turns: np.ndarray,
    misses: np.ndarray,
    twists: np.ndarray | None,
    structural: float | None,
    strayed: Straying | None,
) -> Iterator[Goal]:
    if problem.kind not in ("motion", "path", "function"):
        return
    for errors, angular in ((misses, problem.angular), (twists, True)):
        if errors is not None:
            worst, noun = int(np.nan_to_num(errors, nan=np.inf).argmax()), problem.noun
            name = f"miss of the {noun}s" if errors is misses else "miss of the poses' angles"
            words = f"misses {noun} {worst + 1}"
            yield from _goal(
                problem, name, words, "tolerance", angular, errors[worst], turns[worst]
            )
    if structural is not None:
        name, words = "departure from the formula", "departs from the formula"
        yield from _goal(problem, name, words, "tolerance", problem.angular, structural, math.nan)
    if strayed and strayed.position is not None:
        name, words = "straying of P between targets", "lets P stray between the targets"
        yield from _goal(
            problem, name, words, "between", False, strayed.position, strayed.position_turn
        )
    if strayed and strayed.angle is not None:
        name = f"straying of the angle between {problem.noun}s"
        what = "the output stray" if problem.angular else "the body tilt"
        words = f"lets {what} between the {problem.noun}s"
        yield from _goal(problem, name, words, "between", True, strayed.angle, strayed.angle_turn)

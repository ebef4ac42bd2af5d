"""Of the designs that meet a spec, the first that can be made and passes every check."""

from collections import Counter
from dataclasses import replace

from cadlink.errors import NoDesign, SpecError
from cadlink.layout.lay_out import lay_out
from cadlink.layout.result import Layout
from cadlink.spec import Spec
from cadlink.spec.model.names import is_open
from cadlink.synthesis.design import Defect, Design, Solutions
from cadlink.synthesis.problem import Problem
from cadlink.synthesis.suggestions import last_resort

_MOST_OVERLOADED = 3  # after so many designs, the loads are the cause, and no other will do

Made = tuple[Solutions, Layout]  # with the designs that were passed over among the rejected


def wanted(solutions: Solutions) -> list[Design]:
    number = solutions.spec.design or (1 if solutions.is_kept else None)
    count = len(solutions.designs)
    if number and number > count:
        raise SpecError(f"design: there is no design {number}; choose one from 1 to {count}")
    return solutions.designs[number - 1 : number] if number else solutions.designs


def _is_overloaded(layout: Layout) -> bool:
    return any(check.group == "holds" and check.usage > 1.5 for check in layout.failed)


def _worst_usage(layout: Layout) -> float:
    return max(check.usage for check in layout.failed)


def first_sound(solutions: Solutions) -> Made:
    problem = Problem(solutions.spec)
    spec = problem.spec
    failing: list[Layout] = []
    passed_over: list[tuple[Design, Defect]] = []
    # Cognates are listed beside a given mechanism, but never stand in for it.
    best, *others = wanted(solutions)
    for design in [best] if spec.task.kind == "given" else [best, *others]:
        if design is not best and not _may_stand_in(problem, design, best):
            continue
        try:
            layout = lay_out(spec, design)
        except NoDesign as refusal:
            passed_over.append((design, Defect("parts", str(refusal))))
            continue
        if not layout.failed:
            return _without(solutions, passed_over), layout
        failing.append(layout)
        passed_over.append((design, Defect("check", str(layout.failed[0]))))
        if sum(map(_is_overloaded, failing)) == _MOST_OVERLOADED:
            break
    if failing:
        # Such different designs have no order of merit that their checks do not overrule.
        least_bad = min(failing, key=_worst_usage) if is_open(spec.task) else failing[0]
        before = [design for design, _ in passed_over].index(least_bad.design)
        return _without(solutions, passed_over[:before]), least_bad
    raise NoDesign(_why_none_is_made(problem, solutions, passed_over))


def _why_none_is_made(
    problem: Problem, solutions: Solutions, passed_over: list[tuple[Design, Defect]]
) -> str:
    spec, best, reason = problem.spec, passed_over[0][0], passed_over[0][1].reason
    if not best.meets_task:
        ways = [f"what would work: {each.reason}" for each in solutions.suggestions]
        lines = [
            f"no design meets the task; the best fit {best.shortfalls[0].finding}",
            f"nor can it be made: {reason}",
        ]
        return "\n".join(lines + (ways or [last_resort(solutions)]))
    if len(passed_over) > 1:
        reason += f" (all {len(passed_over)} designs that were tried fail)"
    has_choice = not (spec.design or solutions.is_kept) and spec.task.kind != "given"
    for number, design in enumerate(solutions.designs if has_choice else (), 1):
        if problem.will_do(design) and design not in dict(passed_over):
            miss = problem.amount(design.misses.max(), design.angular)
            reason += f"; design {number} misses by {miss}: if that will do, set design = {number}"
            break
    reason += "; remove [near] to have other designs tried" if solutions.is_kept else ""
    return reason if "; " in reason else f"{reason}; {_ways_to_make_room(spec)}"


def _ways_to_make_room(spec: Spec) -> str:
    ways = ["mount the ground pivots otherwise in [mounts]", "move the pivots"]
    grounds = spec.names.pins_of("frame")
    if any(m.face for name, m in spec.names.mounts(spec.mounts).items() if name not in grounds):
        ways.insert(0, "put the body beside the linkage, by a wall instead of its face")
    ways += ["offer the spring another place"] if spec.spring else []
    ways += (
        ["offer the actuator another place"] if spec.drive and spec.drive.kind == "actuator" else []
    )
    ways += ["lower limits.clearance"] if spec.limits.clearance else []
    ways += ["make room in [[obstacles]]"] if spec.obstacles else []
    return f"try to {', or '.join(ways)}"


def _may_stand_in(problem: Problem, design: Design, best: Design) -> bool:
    """One that meets the task; and unless a tolerance says what will do, nearly as well."""
    if not problem.will_do(design):
        return False
    slack = 0.05 * design.goals[0].limit if design.goals else 0  # of the miss that is allowed
    is_stated = getattr(problem.task, "tolerance", None) is not None
    return is_stated or bool(design.misses.max() <= 2 * best.misses.max() + slack)


def _without(solutions: Solutions, passed_over: list[tuple[Design, Defect]]) -> Solutions:
    number = {design: index for index, design in enumerate(solutions.designs, 1)}
    warnings = [f"design {number[d]} is passed over: {defect.reason}" for d, defect in passed_over]
    lost = [replace(design, defects=(defect,)) for design, defect in passed_over]
    counts = Counter(solutions.rejections) + Counter(defect.code for _, defect in passed_over)
    return replace(
        solutions,
        designs=[d for d in solutions.designs if d not in dict(passed_over)],
        rejected=lost + solutions.rejected,
        rejections=dict(counts),
        passed_over=tuple(warnings),
    )

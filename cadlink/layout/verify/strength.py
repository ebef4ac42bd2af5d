"""Will it hold? Each check over every case and position, with the sizes that would mend it."""

from collections.abc import Iterator

from cadlink.layout.arrange.search import Arrangement
from cadlink.layout.model.checks import Check
from cadlink.layout.verify.forces import Demand
from cadlink.layout.verify.joints import pin_checks, slide_checks, stud_checks
from cadlink.layout.verify.links import bar_checks, coupler_checks, sag_check
from cadlink.layout.verify.load_cases import Loading
from cadlink.layout.verify.mounts import footing_checks


def strength_checks(arrangement: Arrangement, loading: Loading) -> Iterator[Check]:
    demand = Demand(arrangement, loading)
    for joint in demand.kit.joints:
        yield from pin_checks(demand, joint)
    for link in demand.scheme.lines:
        yield from bar_checks(demand, link)
    if demand.scheme.coupler():
        yield from coupler_checks(demand)
    yield from slide_checks(demand)
    yield from stud_checks(demand)
    yield sag_check(demand)
    for footing in demand.kit.footings:
        yield from footing_checks(demand, footing)

"""Change links until the layers have an order.

A link that sweeps across a pin is bent round it if there is a way. There is none where two links
turn fully on two pins of a third, as rods do on a crankshaft. That third link is then stepped:
made of webs in several layers, with the rods between them.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice, permutations

from cadlink.errors import NoDesign
from cadlink.layout.arrange.layers import Conflict, NoOrder
from cadlink.layout.arrange.link_shapes import shape_link
from cadlink.layout.components.draft import Draft
from cadlink.layout.geometry.clearance import Blocker
from cadlink.layout.model.assembly import Assembly

_LONGEST_DETOUR = 1.6  # times the plain link's length
_MOST_CHAINS = 6

Stack = Callable[[Draft], tuple[Draft, Assembly]]


@dataclass(frozen=True)
class _Mends:
    avoid: dict[str, tuple[Blocker, ...]] = field(default_factory=dict)
    steps: dict[str, tuple[str, ...]] = field(default_factory=dict)

    def applied(self, draft: Draft) -> Draft:
        changed = {
            link: shape_link(draft, link, self.avoid.get(link, ()), self.steps.get(link, ()))
            for link in (*self.avoid, *self.steps)
        }
        return replace(draft, leaves=draft.leaves | changed)


def _length(draft: Draft, link: str) -> float:
    return sum(line.length for leaf in draft.leaves[link] for line in leaf.lines)


def _bends(draft: Draft, mends: _Mends, cause: list[Conflict]) -> list[_Mends]:
    """Each link of the cause shaped round what it meets, the shortest detour first."""
    found = []
    for conflict in cause:
        for own, other in ((conflict.one, conflict.other), (conflict.other, conflict.one)):
            link = own.shape.link
            blocker = Blocker(other.name, other.shape, conflict.gap)
            avoided = mends.avoid.get(link, ())
            is_free = link in draft.leaves and link not in mends.steps and blocker not in avoided
            if own.main and is_free and not other.main and not other.surrounding:
                bent = replace(mends, avoid=mends.avoid | {link: (*avoided, blocker)})
                try:
                    detour = _length(bent.applied(draft), link) / _length(draft, link)
                except NoDesign:
                    continue
                if detour < _LONGEST_DETOUR:
                    found.append((detour, bent))
    return [bent for _, bent in sorted(found, key=lambda entry: entry[0])]


def _steps(draft: Draft, mends: _Mends, cause: list[Conflict]) -> Iterator[_Mends]:
    """Each link stepped at its pins, in each order; first the link that the cause names most."""
    site, linkage = draft.site, draft.site.linkage
    named = [
        prism.owners
        for conflict in cause
        for prism in (conflict.one, conflict.other)
        if not prism.main
    ]
    counts = {
        link: sum(
            any(f"pin {joint}" in owners for owners in named) for joint in linkage.pins_of(link)
        )
        for link in draft.leaves
        if len(linkage.pins_of(link)) > 2 and link not in mends.steps
    }
    fixed = {
        *linkage.links["frame"],
        *site.mounts,
        *(j for s in mends.steps.values() for j in s[1:-1]),
    }
    for link in sorted(
        (link for link in counts if counts[link] > 1), key=lambda link: -counts[link]
    ):
        pins = sorted(linkage.pins_of(link), key=lambda joint: joint not in fixed)
        avoid = {other: blockers for other, blockers in mends.avoid.items() if other != link}
        for rest in islice(permutations(pins[1:]), _MOST_CHAINS):
            if not fixed & set(rest[:-1]):
                yield _Mends(avoid, mends.steps | {link: (pins[0], *rest)})


def _without_needless(draft: Draft, mends: _Mends, stack: Stack) -> _Mends:
    for link in [*mends.steps, *mends.avoid]:
        avoid, steps = (
            {k: v for k, v in each.items() if k != link} for each in (mends.avoid, mends.steps)
        )
        try:
            stack(_Mends(avoid, steps).applied(draft))  # type: ignore[arg-type]
        except NoDesign:
            continue
        mends = _Mends(avoid, steps)  # type: ignore[arg-type]
    return mends


def mended(draft: Draft, stuck: NoOrder, stack: Stack) -> tuple[Draft, Assembly]:
    """Mend one cause after another, depth first. Raises the last cause if too many tries fail."""
    waiting = [_tries(draft, _Mends(), stuck)]
    for _ in range(3 * len(draft.leaves)):
        while waiting and (mends := next(waiting[-1], None)) is None:
            waiting.pop()
        if not waiting:
            break
        assert mends
        try:
            stack(mends.applied(draft))
        except NoOrder as again:
            stuck = again
            waiting.append(_tries(draft, mends, again))
        except NoDesign:
            continue
        else:
            return stack(_without_needless(draft, mends, stack).applied(draft))
    raise stuck


def _tries(draft: Draft, mends: _Mends, stuck: NoOrder) -> Iterator[_Mends]:
    yield from _bends(draft, mends, stuck.cause)[:1] or _steps(draft, mends, stuck.cause)

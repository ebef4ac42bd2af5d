"""Whether any order of the layers keeps some rules, heights aside; and if none does, why not.

Every "this is under that" carries the set of rules and guesses from which it follows, as bits. A
dead end then names its own cause, and a guess that had no part in it is not tried the other way.
"""

from collections.abc import Sequence
from itertools import count

from cadlink.layout.model.assembly import Rule

_Pairs = list[tuple[str, str]]
_Known = dict[tuple[str, str], int]
_MOST_GUESSES = 5000


def _take(known: _Known, pairs: _Pairs, reason: int) -> int | None:
    """Add these pairs and all that follows. Gives the reasons of a circle, if they close one."""
    for low, high in pairs:
        if (high, low) in known:
            return reason | known[high, low]
        if (low, high) not in known:
            under = [(low, 0), *((a, why) for (a, b), why in known.items() if b == low)]
            over = [(high, 0), *((b, why) for (a, b), why in known.items() if a == high)]
            for a, first in under:
                for b, second in over:
                    known.setdefault((a, b), first | reason | second)
    return None


def _propagate(known: _Known, rules: dict[int, list[_Pairs]]) -> int | None:
    """Take each rule's last alternative, and drop the rules that are kept."""
    size = -1
    while size != len(known):
        size = len(known)
        for bit, alternatives in list(rules.items()):
            reason, left = bit, []
            for pairs in alternatives:
                against = next((known[b, a] for a, b in pairs if (b, a) in known), None)
                if against is None:
                    left.append(pairs)
                else:
                    reason |= against
            if not left:
                return reason
            if len(left) == 1 and (circle := _take(known, left[0], reason)):
                return circle
            if any(all(pair in known for pair in pairs) for pairs in left):
                del rules[bit]
    return None


def _refuted(rules: dict[int, list[_Pairs]]) -> int | None:
    guesses, first_guess = count(), 2 * max(rules, default=1)

    def search(known: _Known, waiting: dict[int, list[_Pairs]], guess: int) -> int | None:
        if reason := _propagate(known, waiting):
            return reason
        if not waiting or next(guesses) > _MOST_GUESSES:
            return None
        causes = bit = next(iter(waiting))
        for pairs in waiting[bit]:
            tried = dict(known)
            cause = _take(tried, pairs, guess) or search(tried, dict(waiting), 2 * guess)
            if cause is None or not cause & guess:
                return cause
            causes |= cause & ~guess
        return causes

    return search({}, dict(rules), first_guess)


def contradiction(rules: Sequence[Rule]) -> list[int]:
    """The indices of rules that no order keeps, of which none can be left out; else none."""
    by_bit = {
        1 << index: [[(low.layer, high.layer) for low, high in orders] for orders in rule]
        for index, rule in enumerate(rules)
    }
    cause = _refuted(by_bit) or 0
    for bit in by_bit:
        if bit & cause:
            cause = _refuted({b: rule for b, rule in by_bit.items() if b & cause & ~bit}) or cause
    return [index for index in range(len(rules)) if cause >> index & 1]

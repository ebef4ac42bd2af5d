from itertools import pairwise, permutations

import numpy as np
import pytest

from cadlink.layout.arrange.contradictions import contradiction
from cadlink.layout.arrange.stacking import TOP, Stacker
from cadlink.layout.model.assembly import Level


def apart(one, one_thick, other, other_thick):
    a, b = Level(one), Level(other)
    return ((a + (one_thick + 1), b),), ((b + (other_thick + 1), a),)


def test_the_thinnest_stack():
    # b and c meet a and each other, but not a's pin, which is 20 high: both go beside the pin.
    rules = [apart("a", 8, "b", 8), apart("a", 8, "c", 5), apart("b", 8, "c", 5)]
    rules += [(((Level(name, top), TOP),),) for name, top in (("a", 20), ("b", 8), ("c", 5))]
    heights = Stacker(rules, 0.5).thinnest()
    assert (heights["top"], heights["a"]) == (23, 0)


def has_order(triples):
    return any(
        all(not min(z[b], z[c]) < z[a] < max(z[b], z[c]) for a, b, c in triples)
        for z in permutations(range(6))
    )


@pytest.mark.parametrize("seed", range(30))
def test_both_searches_agree_with_trying_every_order(seed):
    rng = np.random.default_rng(seed)
    triples = [rng.choice(6, 3, replace=False) for _ in range(rng.integers(8, 20))]
    rules = [
        (((b + 1, a), (c + 1, a)), ((a + 1, b), (a + 1, c)))
        for a, b, c in ([Level(str(k)) for k in triple] for triple in triples)
    ]
    cause = [triples[index] for index in contradiction(rules)]
    assert has_order(triples) == (not cause) == (Stacker(rules, 1).thinnest() is not None)
    if cause:
        assert not has_order(cause)
        assert all(has_order(cause[:k] + cause[k + 1 :]) for k in range(len(cause)))


def test_forty_layers_that_meet_their_neighbours_take_two_levels():
    names = [str(k) for k in range(40)]
    rules = [apart(a, 5, b, 5) for a, b in pairwise(names)] + [
        (((Level(n, 5), TOP),),) for n in names
    ]
    assert Stacker(rules, 0.5).thinnest()["top"] == 11

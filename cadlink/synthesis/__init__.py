"""From a task to designs. Each method proposes candidates; one judge accepts them."""

from cadlink.synthesis.design import Design, Solutions
from cadlink.synthesis.exact.dyads import (
    Dyad,
    burmester_curves,
    burmester_dyads,
    dyad_from_moving,
    dyad_through,
    dyad_with_turns,
    pivot_circles,
)
from cadlink.synthesis.exact.rates import four_bar_with_rates

__all__ = [
    "Design",
    "Dyad",
    "Solutions",
    "burmester_curves",
    "burmester_dyads",
    "dyad_from_moving",
    "dyad_through",
    "dyad_with_turns",
    "four_bar_with_rates",
    "pivot_circles",
]

"""What a fitting does to the loads, and the conditions under which it does so."""

from typing import NamedTuple

import numpy as np

from cadlink.kinematics import Poses
from cadlink.kinematics.forces import Load
from cadlink.kinematics.mechanism import LinkRates
from cadlink.spec import Spec


class Condition(NamedTuple):
    climate: int = 0  # −1 at the coldest, 1 at the hottest
    filling: int = 0  # −1 or 1: a fitting's force is at that end of its tolerance
    rubbing: float = 0.0  # the share of a fitting's friction that adds to its force
    assisted: bool = True  # False: whatever helps to move the linkage has failed
    way: int = 1  # −1 on the way back, and 0 at rest
    crawling: bool = False  # it moves, but too slowly for inertia to count


USUAL, RUBBING, UNASSISTED = Condition(), Condition(rubbing=1), Condition(assisted=False)
STRONGEST, WEAKEST = Condition(1, 1, 1), Condition(-1, -1, -1)


class LoadSource:
    """What a fitting does to the loads."""

    assists = False  # it helps the hand, by a force that varies and may be lost
    suits_the_loads = False  # its place is chosen for them, so it may gain by being placed again
    is_hand = False  # what it drives with is a hand's force

    def driving(self, poses: dict[str, Poses]) -> Load | None:
        """A unit of the effort with which it moves the linkage."""
        return None

    def full_effort(self, spec: Spec) -> float:
        """The most that it can drive with, in those units."""
        return 0.0

    def friction_lever(self, rates: dict[str, LinkRates]) -> np.ndarray | float:
        """What its own pins waste, for each newton of its force and radian of the input."""
        return 0.0

    def loads(self, poses: dict[str, Poses], condition: Condition) -> list[Load]:
        return []

    @property
    def rest(self) -> Load | None:
        """A newton of the force with which it holds the linkage at the end of the travel."""
        return None

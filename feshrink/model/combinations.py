"""Which variable loads are one action, and on which days they are tried on the beam."""

from __future__ import annotations

import math

from .case import Case
from .loads import Load, LocalLoad, SpreadLoad, Vehicle

# Shrinkage lowers the cracking moment, so the rarer loads may crack more of the beam this many days after they come.
CRACKING_AGAIN = (100, 1000, 10_000)


def _apart(one: Load, other: Load, length: float) -> bool:
    if isinstance(one, SpreadLoad) and isinstance(other, SpreadLoad):
        (start, end), (other_start, other_end) = one.extent(length), other.extent(length)
        return min(end, other_end) <= max(start, other_start)
    return isinstance(one, LocalLoad) and isinstance(other, LocalLoad) and one.x != other.x


def _one_action(one: Load, other: Load, length: float) -> bool:
    """Like loads side by side are taken for one load in pieces, and vehicles for one stream of traffic."""
    assert one.shares and other.shares
    if one.shares.action or other.shares.action:
        return one.shares.action == other.shares.action
    if isinstance(one, Vehicle) and isinstance(other, Vehicle):
        return True
    alike = type(one) is type(other) and one.shares.complete() == other.shares.complete()
    return alike and _apart(one, other, length)


def actions_on(case: Case, day: float) -> list[list[Load]]:
    """The variable loads that may act on that day. Each list leads in its turn."""
    actions: list[list[Load]] = []
    for load in case.loads:
        if load.shares and load.first_day <= day < (load.until or math.inf):
            related = [action for action in actions if any(_one_action(load, each, case.length) for each in action)]
            actions = [action for action in actions if not any(action is each for each in related)]
            actions.append([*(each for action in related for each in action), load])
    return actions

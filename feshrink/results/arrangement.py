"""Where the variable loads stand in one load case."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from ..model.case import Case


class EarlierCracks(IntEnum):
    """Those that the variable loads have left, at their characteristic values."""

    NONE = 0
    # From one pattern, which is the only one that has ever come.
    OWN = 1
    # From all their worst places.
    ALL = 2


class Forces(NamedTuple):
    """N, M and V at one place, acting together. In kN, kN·m and kN."""

    axial_force: float
    moment: float
    shear: float


@dataclass(frozen=True)
class Placed:
    """A share of one of the case's loads, as far as it lies between `start` and `end`."""

    entry: int
    share: float
    start: float = -math.inf
    end: float = math.inf
    # Of a vehicle: the place and the load of each axle. Without them, it is the lane load.
    axles: tuple[tuple[float, float], ...] = ()


@dataclass(frozen=True)
class Arrangement:
    day: float
    # The station that it is worst for, along its member.
    x: float
    leading_action: str | None
    # What has lain on the beam since its first day, and what comes on top of that at once.
    lasting: tuple[Placed, ...]
    short_term: tuple[Placed, ...]
    cracks: EarlierCracks
    forces: Forces


@dataclass(frozen=True)
class Passage:
    """The loads of one day on which they cracked the beam further, in one place after another."""

    day: float
    standings: tuple[tuple[Placed, ...], ...]


def plain_shares(case: Case, day: float) -> tuple[Placed, ...]:
    """The sustained shares that the plain results have had by that day."""
    come = ((entry, load) for entry, load in enumerate(case.loads) if load.shares and load.first_day <= day)
    return tuple(Placed(entry, load.sustained) for entry, load in come if load.sustained)

"""What each support must carry and allow, over the whole time that it stands."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, nearest
from ..model.layout import AT_SUPPORT
from ..model.schema import SAME_DAY
from ..model.variable import CHARACTERISTIC
from ..results.envelope import Envelope
from ..results.result import Result

# The name of the one combination of a beam that has no variable load.
PERMANENT = "permanent"
# In kN. Less is rounding.
_NO_UPLIFT = 1e-3


class Range(NamedTuple):
    lowest: float
    highest: float


@dataclass(frozen=True)
class Bearing:
    """Forces are in kN, upward and to the right. The movement is in mm, at the axis; the rotation is in rad."""

    x: float
    type: str
    combination: str
    reaction: Range
    horizontal_reaction: Range
    movement: Range
    rotation: Range

    @property
    def uplift(self) -> float:
        """The largest force with which it holds the beam down."""
        return -self.reaction.lowest if self.reaction.lowest < -_NO_UPLIFT else 0.0


def shown_combinations(result: Result) -> dict[str, Envelope | None]:
    """Each once, by its own name."""
    found = {result.about.combinations.get(name, name): bounds for name, bounds in result.envelopes.items()}
    in_order = [name for name in result.about.combinations.values() if name in found]
    return {name: found[name] for name in in_order} or {PERMANENT: None}


def _values(result: Result, combination: str, bounds: Envelope | None, name: str) -> Iterator[tuple[Array, Array]]:
    """Days, and the (day, place) values on them."""
    is_lighter = combination in result.about.lighter_combinations
    counts = ~(result.about.variable_loads_act_on(result.days) & is_lighter)
    plain = result.reactions[name] if name in result.reactions else result.fields[name]
    yield result.days[counts], plain[counts]
    if bounds and name in bounds.fields:
        yield from ((bounds.days, end) for end in bounds.fields[name])


def _bearing(result: Result, support: dict[str, Any], combination: str, bounds: Envelope | None) -> Bearing | None:
    stations = np.flatnonzero(np.abs(result.stations - support["x"]) <= AT_SUPPORT)
    first = max(support["day"], result.about.first_load_day, float(result.join_days[stations].min())) - SAME_DAY
    last = support.get("until", np.inf)
    if not ((result.days >= first) & (result.days < last)).any():
        return None
    # A support that is put in later starts from where the beam then is.
    before = int(result.days.searchsorted(support["day"] - SAME_DAY)) - 1

    def over_its_life(name: str) -> Range:
        places = [nearest(result.support_x, support["x"])] if name in result.reactions else stations
        origin = result.fields[name][before, places] if before >= 0 and name in result.fields else 0
        found = _values(result, combination, bounds, name)
        every = np.concatenate([own[(days >= first) & (days < last)][:, places] - origin for days, own in found])
        return Range(float(every.min()), float(every.max()))

    ranges = map(over_its_life, ("reaction", "horizontal_reaction", "axial_displacement", "rotation"))
    return Bearing(support["x"], support["type"], combination, *ranges)


def bearings(result: Result) -> list[Bearing]:
    """For each support, under each combination."""
    # Columns above and below share one joint.
    supports = {
        (each["x"], each["type"], 0 if each["type"] == "column" else each["day"]): each
        for each in reversed(result.about.supports)
    }
    found = (
        _bearing(result, supports[key], combination, bounds)
        for key in sorted(supports)
        for combination, bounds in shown_combinations(result).items()
    )
    return [each for each in found if each]


def characteristic(result: Result, every: list[Bearing]) -> list[Bearing]:
    return [each for each in every if each.combination in (PERMANENT, result.about.combinations[CHARACTERISTIC])]

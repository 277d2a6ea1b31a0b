"""What each support must carry and allow, over the whole time that it stands."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..checks.support_ranges import QUANTITIES, no_ranges, places_of, stands_under_load, widened
from ..checks.survey import review_of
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


def _range(result: Result, support: dict[str, Any], quantity: str, plain: Array, bounds: Envelope | None) -> Range:
    """`plain` is (lowest or highest, left or right)."""
    places = places_of(result, support, quantity)
    values = [plain]
    if bounds and quantity in bounds.fields:
        values += list(bounds.fields[quantity][:, stands_under_load(result, support, bounds.days)][..., places])
    # A support that is put in later starts from where the beam then is.
    before = int(result.days.searchsorted(support["day"] - SAME_DAY)) - 1
    origin = result.fields[quantity][before, places] if before >= 0 and quantity in result.fields else 0
    every = np.concatenate(values) - origin
    known = every[~np.isnan(every)]
    return Range(float(known.min(initial=np.inf)), float(known.max(initial=-np.inf)))


def _bearings_of(result: Result, support: dict[str, Any], plain: Array) -> Iterator[Bearing]:
    for combination, bounds in shown_combinations(result).items():
        period = plain[int(combination in result.about.lighter_combinations)]
        ranges = [_range(result, support, *each, bounds) for each in zip(QUANTITIES, period, strict=True)]
        if np.isfinite(ranges).all():
            yield Bearing(support["x"], support["type"], combination, *ranges)


def bearings(result: Result) -> list[Bearing]:
    """For each support that stands under load, and each combination."""
    supports, plain = result.about.supports, review_of(result).supports
    if plain is None or len(plain) != len(supports):
        plain = widened(no_ranges(len(supports)), result)
    found: dict[tuple[float, float], list[Bearing]] = {}
    for support, own in sorted(zip(supports, plain, strict=True), key=lambda each: (each[0]["x"], each[0]["day"])):
        # Columns above and below share one joint.
        key = support["x"], 0 if support["type"] == "column" else support["day"]
        if key not in found:
            found[key] = list(_bearings_of(result, support, own))
    return [bearing for own in found.values() for bearing in own]


def characteristic(result: Result, every: list[Bearing]) -> list[Bearing]:
    return [each for each in every if each.combination in (PERMANENT, result.about.combinations[CHARACTERISTIC])]

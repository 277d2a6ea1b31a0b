"""The lowest and the highest plain reaction and movement of each support, over every step."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Array, nearest
from ..model.layout import AT_SUPPORT
from ..model.schema import SAME_DAY
from ..results.result import Result

QUANTITIES = ("reaction", "horizontal_reaction", "axial_displacement", "rotation")
# Of all the days; and of those on which no variable load acts.
PERIODS = 2


def places_of(result: Result, support: dict[str, Any], quantity: str) -> list[int]:
    """The columns of that quantity to the left and to the right of it."""
    if quantity in result.reactions:
        return [nearest(result.support_x, support["x"])] * 2
    stations = np.flatnonzero(np.abs(result.stations - support["x"]) <= AT_SUPPORT)
    return [int(stations[0]), int(stations[-1])]


def stands_under_load(result: Result, support: dict[str, Any], days: Array) -> Array:
    """For each day."""
    joins = float(result.join_days[places_of(result, support, "rotation")].min())
    first = max(support["day"], result.about.first_load_day, joins)
    return np.asarray((days >= first - SAME_DAY) & (days < support.get("until", np.inf)))


def no_ranges(supports: int) -> Array:
    """(support, period, quantity, lowest or highest, left or right). NaN where there is no value."""
    return np.full((supports, PERIODS, len(QUANTITIES), 2, 2), np.nan)


def widened(ranges: Array, steps: Result) -> Array:
    """By those steps."""
    ranges = ranges.copy()
    is_quiet = ~steps.about.variable_loads_act_on(steps.days)
    fields = {**steps.fields, **steps.reactions}
    for own, support in zip(ranges, steps.about.supports, strict=True):
        counts = stands_under_load(steps, support, steps.days)
        values = np.stack([fields[name][:, places_of(steps, support, name)] for name in QUANTITIES], axis=1)
        for period, rows in zip(own, (counts, counts & is_quiet), strict=True):
            if rows.any():
                period[:, 0] = np.fmin(period[:, 0], values[rows].min(axis=0))
                period[:, 1] = np.fmax(period[:, 1], values[rows].max(axis=0))
    return ranges

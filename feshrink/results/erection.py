"""A beam that is built in segments: the line that it takes, and the level to build each point to.

A segment's own deflection counts from where it was when it joined. These add where that was.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

import numpy as np

from ..arrays import Array, floats
from ..model.schema import SAME_DAY, SAME_X
from .stored import Stored


def segments(stored: Stored) -> Iterator[slice]:
    """The runs of stations that join on one day."""
    ends = [0, *(np.flatnonzero(np.diff(stored.join_days)) + 1).tolist(), len(stored.stations)]
    return itertools.starmap(slice, itertools.pairwise(ends))


def _carried(stored: Stored, own: slice, day: float, lines: Array) -> Array:
    """Where what stands just before that day carries a segment: (level, slope) at its stations.

    From one end it runs straight on. Between two, or an end and a support of its own, it is a chord.
    """
    row, x = int(stored.days.searchsorted(day - SAME_DAY)) - 1, stored.stations[own]
    beside = (at for at in (own.start - 1, own.stop) if 0 <= at < len(stored.stations))
    ends = [at for at in beside if stored.join_days[at] <= day and stored.join_days[at] < stored.join_days[own.start]]
    if not ends:
        return np.zeros((2, len(x)))
    level = stored.fields["deflection"][row, ends] + lines[0, ends]
    known = {
        each["x"]: 0.0
        for each in stored.about.supports
        if x[0] - SAME_X < each["x"] < x[-1] + SAME_X
        and each["day"] <= stored.join_days[own.start] < each.get("until", np.inf)
    } | dict(zip(stored.stations[ends].tolist(), level.tolist(), strict=True))
    if len(known) == 1:
        slope = 1e3 * stored.fields["rotation"][row, ends] + lines[1, ends]
        return floats([level + slope * (x - stored.stations[ends]), slope + 0 * x])
    places, levels = floats(sorted(known.items())).T
    slopes = np.r_[0, np.diff(levels) / np.diff(places), 0]
    return floats([np.interp(x, places, levels), slopes[places.searchsorted(x.clip(x[0] + SAME_X, x[-1] - SAME_X))]])


def joining_lines(stored: Stored) -> Array:
    """(2, station): in mm down and mm/m, where each station was when it joined, if no precamber is built in."""
    lines = np.zeros((2, len(stored.stations)))
    for own in sorted(segments(stored), key=lambda each: stored.join_days[each.start]):
        if (day := float(stored.join_days[own.start])) <= stored.days[-1]:
            lines[:, own] = _carried(stored, own, day, lines)
    return lines


def sunk_while_wet(stored: Stored) -> Array:
    """In mm at each station: how far a form on a traveller moves from just before its pour until it has hardened."""
    sunk, lines = np.zeros(len(stored.stations)), joining_lines(stored)
    for own, (start, end, cast_day) in itertools.product(segments(stored), stored.about.hung):
        x = stored.stations[own]
        if start < x[-1] - SAME_X and end > x[0] + SAME_X and stored.join_days[own.start] <= stored.days[-1]:
            sunk[own] = lines[0, own] - _carried(stored, own, cast_day, lines)[0]
    return sunk

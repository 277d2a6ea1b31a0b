"""The greatest of many values, with its place and day."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array

# Values that differ by less than this share are equal, and the first is named: the earliest, then the leftmost.
TIE = 1e-6


class Peak(NamedTuple):
    size: float
    value: float
    x: float
    day: float


def peak(sizes: Array, values: Array, days: Array, x: Array) -> Peak:
    """The (day, x) value of the greatest size."""
    largest = float(sizes.max())
    row, column = np.unravel_index((sizes >= largest - TIE * abs(largest)).argmax(), sizes.shape)
    return Peak(largest, float(values.flat[sizes.argmax()]), round(float(x[column]), 5), float(days[row]))


def worse(earlier: Peak | None, later: Peak) -> Peak:
    if earlier is None or later.size - TIE * abs(later.size) > earlier.size:
        return later
    first = min(earlier, later, key=lambda each: (each.day, each.x))
    if earlier.size - TIE * abs(earlier.size) > later.size:
        return earlier
    return max(earlier, later)._replace(x=first.x, day=first.day)


def note(peaks: dict[Any, Peak], key: object, sizes: Array, values: Array, days: Array, x: Array) -> None:
    earlier = peaks.get(key)
    if earlier is None or sizes.max() >= earlier.size - TIE * abs(earlier.size):
        peaks[key] = worse(earlier, peak(sizes, values, days, x))

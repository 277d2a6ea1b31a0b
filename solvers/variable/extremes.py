"""The lowest and the highest of many solutions at one step, and which solution gave each."""

from __future__ import annotations

import numpy as np

from feshrink.arrays import Array

from .wishes import SIGNS

# A later solution must be worse by this share, so that the simplest of equals is named.
_TIE = 1e-7


class Extremes:
    """`harm` is (lowest or highest, ...), with the sign of the lowest turned. A value that is NaN stays so."""

    def __init__(self, *shape: int) -> None:
        self.harm = np.full((2, *shape), -np.inf)
        self.sources = np.full((2, *shape), -1, dtype=np.int32)

    def add(self, harm: Array, sources: Array | int) -> None:
        with np.errstate(invalid="ignore"):
            is_worse = (harm - _TIE * np.abs(harm) > self.harm) | np.isnan(harm)
        np.copyto(self.harm, harm, where=is_worse)
        np.copyto(self.sources, sources, where=is_worse)

    def add_rows(self, values: Array, counts: Array, sources: Array) -> None:
        """`values` and `counts` are (row, place), and `sources` has one for each row."""
        harm = np.where(counts, SIGNS[:, None, None] * values, -np.inf)
        rows = harm.argmax(axis=1)
        self.add(np.take_along_axis(harm, rows[:, None], axis=1)[:, 0], sources[rows])

    @property
    def values(self) -> Array:
        return np.asarray(np.stack([-self.harm[0], self.harm[1]]) + 0.0)

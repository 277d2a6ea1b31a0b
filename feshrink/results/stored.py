"""What a run keeps of the beam, or of one column."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..arrays import Array
from .about import About
from .envelope import Envelope
from .parts import OPENING_FIELDS, Part


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Stored:
    about: About
    days: Array
    stations: Array
    elements: Array
    join_days: Array
    fields: Mapping[str, Array]
    layer_days: Array
    parts: tuple[Part, ...]
    # By combination, if the beam has variable loads.
    envelopes: Mapping[str, Envelope] = field(default_factory=dict)

    @cached_property
    def x(self) -> Array:
        """The positions of a diagram, strictly increasing."""
        return np.unique(self.stations)

    @cached_property
    def station_lengths(self) -> Array:
        """The length that each station stands for."""
        length = np.ptp(self.stations[self.elements], axis=1)
        return np.bincount(self.elements.ravel(), np.outer(length, [1 / 6, 4 / 6, 1 / 6]).ravel())

    @property
    def shown_fields(self) -> dict[str, Array]:
        return {name: values for name, values in self.fields.items() if name not in OPENING_FIELDS}

    @property
    def axis_depth(self) -> float:
        return self.about.axis_depth

    def held(self, days: Array, x: Array) -> Array:
        """Whether each place is held lengthwise on its day."""
        found = np.zeros(np.broadcast_shapes(days.shape, x.shape), dtype=bool)
        for first, last, start, end in self.about.held:
            found |= (days >= first) & (days < last) & (x >= start) & (x <= end)
        return found

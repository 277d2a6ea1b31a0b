"""The result in one column."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import Array
from ..messages import Text
from ..model.columns import COLUMN_FACES, column_label
from .envelope_queries import EnvelopeQueries


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ColumnResult(EnvelopeQueries):
    """It takes the beam's queries, with `x` in m from the beam's axis. The top face of its section is on the left,
    so `deflection` is to the right, and a positive `moment` stretches the right-hand face.
    A `face` is "left" or "right"; "top" and "bottom" mean the same.
    """

    # Its `x` on the beam, `side`, `height`, `far_end`, `day` and `axis_depth`.
    joint: dict[str, Any]

    @property
    def label(self) -> Text:
        return column_label(self.joint["x"], self.joint["side"])

    @property
    def name(self) -> str:
        return str(self.label)

    @property
    def face_names(self) -> tuple[str, str]:
        return COLUMN_FACES

    @property
    def axis_depth(self) -> float:
        return float(self.joint["axis_depth"])

    def _place_on_beam(self, x: float) -> float:
        return float(self.joint["x"])

    def held(self, days: Array, x: Array) -> Array:
        return np.zeros(np.broadcast_shapes(days.shape, x.shape), dtype=bool)

    def __repr__(self) -> str:
        return f"<Result in the {self.name}>"

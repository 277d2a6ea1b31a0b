"""The forces and movements that the variable loads are placed for, as one array of (field, station)."""

from __future__ import annotations

import numpy as np

from feshrink.arrays import Array
from feshrink.results import spans
from feshrink.results.result import Result

from ..kernel import records
from ..setup.state import Beam

FORCES = ("axial_force", "moment", "shear")
MOVEMENTS = ("deflection", "rotation", "axial_displacement", "sag")
# In the kernel's order. Each stands at the station of its support.
REACTIONS = ("horizontal_reaction", "reaction", "reaction_moment")
FIELDS = (*FORCES, *MOVEMENTS, *REACTIONS)
AXIAL, MOMENT, SHEAR, DEFLECTION, ROTATION, SLIDE, SAG, THRUST, REACTION, FIXING = range(len(FIELDS))
_FROM_KERNEL = [records.BEAM_FIELDS.index(name) for name in FIELDS[:SAG]]


def station_at(beam: Beam, x: float) -> int:
    """The one just right of a node, or the last."""
    node = beam.mesh.node_at(x)
    return int(beam.mesh.first[node]) if node < len(beam.mesh.first) else len(beam.mesh.x) - 1


class Reader:
    """Reads the kernel's output for the beam as it stands on one day. Without a `result`, there is no sag."""

    def __init__(self, beam: Beam, day: float, result: Result | None = None) -> None:
        held = [
            (way, beam.mesh.node_at(support.x), station_at(beam, support.x))
            for support in beam.case.supports
            if support.stands_on(day)
            for way, acts in enumerate((support.holds_lengthwise, support.bears, support.resists_rotation))
            if acts
        ]
        self._ways, self._nodes, self._stations = np.array(held, dtype=int).reshape(-1, 3).T
        # Each station's sag is measured from a line through two others.
        self._left = np.arange(beam.station_count)
        self._right = self._left.copy()
        self._along = np.zeros(beam.station_count)
        for span in spans.spans_on(result, day) if result else ():
            inside = np.flatnonzero((beam.mesh.x >= span.start) & (beam.mesh.x <= span.end))
            self._left[inside] = inside[0 if span.held[0] else -1]
            self._right[inside] = inside[-1 if span.held[1] else 0]
            self._along[inside] = (beam.mesh.x[inside] - span.start) / span.length

    def sag(self, deflection: Array) -> Array:
        chord = deflection[..., self._left] * (1 - self._along) + deflection[..., self._right] * self._along
        return np.asarray(deflection - chord)

    def fields(self, along: Array, reactions: Array) -> Array:
        """(row, field, station), from the kernel's (field, row, station) and (row, node, way)."""
        found = np.zeros((along.shape[1], len(FIELDS), along.shape[2]))
        found[:, :SAG] = along[_FROM_KERNEL].swapaxes(0, 1)
        found[:, SAG] = self.sag(found[:, DEFLECTION])
        found[:, THRUST + self._ways, self._stations] = reactions[:, self._nodes, self._ways]
        return found

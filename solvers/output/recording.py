"""Room for the results of the steps that are kept, and of those that are only looked at."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

import numpy as np

from feshrink import limits
from feshrink.arrays import Array
from feshrink.errors import CaseError
from feshrink.model.schema import SAME_DAY
from feshrink.model.timeline import load_changes

from ..kernel import records
from ..setup.state import Beam
from ..setup.time_grid import Steps, reported_days
from ..work import Work

# What `store = "auto"` is willing to hold in memory, for the beam's fields and again for the layers'.
_AUTO_BYTES = 300_000_000
_BEAM_BYTES = 8 * 8 + 6 * 4
_LAYER_BYTES = 6 * 4
# Stations times steps that are held at a time, of those that are checked but not kept.
_WINDOW_POINTS = 60_000


def window_steps(beam: Beam) -> int:
    return max(_WINDOW_POINTS // beam.station_count, 1)


class Selection(NamedTuple):
    """The storage level, and for each step whether its beam fields and its layer fields are kept."""

    level: str
    beam: Array
    layers: Array


def selection(beam: Beam, steps: Steps) -> Selection:
    case, stations = beam.case, beam.station_count
    points = sum(block.shown * len(block.stretch.stations) for block in beam.blocks)
    points += sum(math.prod(piece.shape[1:]) for piece in beam.pieces)
    level = case.analysis.store
    if level == "auto":
        layers_fit, beam_fits = (
            len(steps) * size <= _AUTO_BYTES for size in (points * _LAYER_BYTES, stations * _BEAM_BYTES)
        )
        level = "all" if layers_fit and beam_fits else "beam" if beam_fits else "reports"
    few = every = np.full(len(steps), True)
    if level != "all":
        # The end of a ramp is kept, since the change of moment is measured from it.
        days = np.union1d(reported_days(case), [end for _, end in load_changes(case)])
        nearest = days[np.searchsorted(days, steps.label - SAME_DAY).clip(max=len(days) - 1)]
        # So is the state just before each event, since what time has done is measured up to it.
        few = steps.sudden | np.r_[steps.sudden[1:], False] | (np.abs(nearest - steps.label) <= SAME_DAY)
    # Columns that are cast first take their early steps alone.
    standing = steps.label >= case.first_day
    along, layers = (few if level == "reports" else every) & standing, few & standing
    size = int(along.sum()) * stations * _BEAM_BYTES + int(layers.sum()) * points * _LAYER_BYTES
    if size > limits.STORED_BYTES:
        raise CaseError(
            f'analysis.store = "{case.analysis.store}": would hold {size / 1e9:.0f} GB, over the limit of '
            f'{limits.STORED_BYTES / 1e9:.0f} GB; use "reports", or fewer report days, elements or layers',
            source=case.source,
        )
    return Selection(level, along, layers)


class Recording:
    """The kernel's output named "kept" or "brief". With `brief`, concrete has only its faces and its extremes."""

    def __init__(self, beam: Beam, work: Work, name: str, rows: int, frames: int, *, brief: bool) -> None:
        stations, fields = beam.station_count, 3 + (beam.cracking != records.NONE)
        crack_fields = 2 if beam.cracking == records.NONE else 2 + len(records.OPENING_FIELDS)
        self.brief = brief
        # Concrete that stays linear is kept briefly too, and its layers are read off its faces.
        self.briefly = [brief or (beam.cracking == records.NONE and block.straight) for block in beam.blocks]
        shapes = [
            (fields, records.BRIEF_ROWS if briefly else block.shown, len(block.stretch.stations))
            for block, briefly in zip(beam.blocks, self.briefly, strict=True)
        ]
        shapes += [piece.shape for piece in beam.pieces]
        starts = list(itertools.accumulate(map(math.prod, shapes), initial=0))
        self.beam = np.empty((len(records.BEAM_FIELDS), rows, stations))
        self.cracks = np.empty((crack_fields, rows, stations), dtype=np.float32)
        self.reactions = np.empty((rows, len(beam.mesh.nodes), 3))
        self._layers = np.empty((frames, starts[-1]), dtype=np.float32)
        # (frame, field, row, station) for each block, and then for each piece of steel.
        self.parts = [
            self._layers[:, start:end].reshape(frames, *shape)
            for (start, end), shape in zip(itertools.pairwise(starts), shapes, strict=True)
        ]
        self._name, self._fields, self._starts = name, fields, starts
        self.attach(work)

    def attach(self, work: Work) -> None:
        """Let that state write into it."""
        name, blocks = self._name, len(self.briefly)
        work[f"{name}_beam"] = self.beam
        work[f"{name}_cracks"] = self.cracks
        work[f"{name}_reactions"] = self.reactions
        work[f"{name}_layers"] = self._layers
        self._output = output = work["outputs"][int(name == "brief")]
        output["active"], output["rows"], output["fields"] = True, len(self.reactions), self._fields
        output["frame"] = self._starts[-1] if len(self._layers) else 0
        output["steel_start"] = self._starts[blocks]
        work["bodies"][f"{name}_start"] = self._starts[:blocks]
        if name == "kept":
            work["bodies"]["kept_briefly"] = self.briefly

    def restart(self, step: int) -> None:
        """Let that step go into the first row."""
        self._output["first_step"] = step

"""The stresses and crack widths of many solutions at one step, gathered into their bounds a few at a time."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.results.about import About
from feshrink.results.bounds import bounds_of
from feshrink.results.envelope import Envelope
from feshrink.results.queries import Queries
from feshrink.results.uncracked import has_temperature_profiles

from ..kernel import records
from ..output.beam_results import result_of
from ..output.recording import Recording
from ..setup.state import Beam
from ..work import Work
from .extremes import Extremes

# The rows of a result need days that rise, though by less than makes them another day.
_INSTANT = 1e-7
_WIDTHS = ("top_width", "bottom_width", "crack_width", "through_width")
_GROUPS = 4


def _needs_every_layer(beam: Beam, about: About) -> bool:
    """The stress at a duct lies on a line between the faces, unless the section stresses itself."""
    case = beam.case
    if "decompression" not in case.limited or all(tendon.unbonded for tendon in case.tendons):
        return False
    return has_temperature_profiles(about) or any(block.computed for block in beam.blocks)


def _arrays(line: Queries, bounds: Envelope) -> Iterator[tuple[Array, Array]]:
    """Each (row, ..., place), with the stations of its places."""
    every = np.arange(len(line.stations))
    for widths in (bounds.fields["top_width"], bounds.fields["bottom_width"], bounds.widths, bounds.through_widths):
        yield widths[0], every
    is_restrained = (bounds.through_widths != 0) & line.held(bounds.days[:, None], line.stations)
    unrestrained = [
        stresses[:, :, 0] * ~is_restrained[..., part.stations] if part.kind == "bars" else stresses[:, :, 0, :0]
        for part, stresses in zip(line.parts, bounds.stresses, strict=True)
    ]
    for group in (bounds.stresses, bounds.uncracked, bounds.least, unrestrained):
        for part, values in zip(line.parts, group, strict=True):
            yield values[0], part.stations[: values.shape[-1]]


class StressBounds:
    """For each of several combinations. All the values of one solution lie in one flat row."""

    def __init__(self, beam: Beam, about: About, day: float, room: int) -> None:
        self._beam, self._about, self._day, self._room = beam, about, day, room
        self._recording: Recording | None = None
        self._waiting: list[tuple[int, Array, Sequence[str]]] = []
        self._work: Work | None = None
        # For each line, the shape of each of its arrays; and the station of each value of a row.
        self._shapes: list[list[tuple[int, ...]]] = []
        self._stations = np.zeros(0, dtype=int)
        self._missing: dict[int, dict[str, None]] = {}
        self.found: dict[str, Extremes] = {}

    def add(self, work: Work, source: int, counts: Array, combinations: Sequence[str]) -> None:
        """`counts` says at which stations that solution is one of those combinations' own."""
        if self._recording is None:
            brief = not _needs_every_layer(self._beam, self._about)
            self._recording = Recording(self._beam, work, "kept", self._room, self._room, brief=brief)
        self._recording.attach(work)
        step = work["steps"]
        step["beam_row"] = step["layer_row"] = len(self._waiting)
        work.do(records.FINISH)
        step["beam_row"] = step["layer_row"] = -1
        self._waiting.append((source, counts, combinations))
        # Only what stays as it was when a part joined is read from it.
        self._work = self._work or work.copy(only=("run", "slice_states", "steel_states", "curve_origins"))
        if len(self._waiting) == self._room:
            self.gather()

    def _rows(self) -> Array:
        assert self._recording and self._work
        count = len(self._waiting)
        days = self._day + _INSTANT * np.arange(count) / max(count, 100)
        result = result_of(self._beam, self._work, self._recording, days, np.arange(count), self._about)
        by_line = []
        for number, line in enumerate((result, *result.columns)):
            bounds = bounds_of(line)
            by_line.append(list(_arrays(line, bounds)))
            self._missing.setdefault(number, {}).update(dict.fromkeys(bounds.missing))
        if not self._shapes:
            self._shapes = [[values.shape[1:] for values, _ in own] for own in by_line]
            self._stations = np.concatenate(
                [
                    np.broadcast_to(line.first + stations, values.shape[1:]).ravel()
                    for line, own in zip(self._beam.lines, by_line, strict=True)
                    for values, stations in own
                ]
            )
        return np.hstack([values.reshape(count, -1) for own in by_line for values, _ in own], dtype=float)

    def gather(self) -> None:
        if not self._waiting:
            return
        rows = self._rows()
        sources, counts, names = zip(*self._waiting, strict=True)
        self._waiting = []
        is_counted = np.array(counts)[:, self._stations]
        for name in dict.fromkeys(itertools.chain(*names)):
            own = np.array([name in each for each in names])
            extremes = self.found.setdefault(name, Extremes(len(self._stations)))
            extremes.add_rows(rows[own], is_counted[own], np.array(sources)[own])

    def by_line(self, flat: Array, fields: list[dict[str, Array]]) -> Iterator[Envelope]:
        """From (lowest or highest, value), and each line's other (lowest or highest, place) fields."""
        start = 0
        for number, (shapes, others) in enumerate(zip(self._shapes, fields, strict=True)):
            arrays = []
            for shape in shapes:
                size = int(np.prod(shape))
                arrays.append(flat[:, start : start + size].reshape(2, 1, *shape))
                start += size
            widths, by_part = arrays[: len(_WIDTHS)], arrays[len(_WIDTHS) :]
            count = len(by_part) // _GROUPS
            stresses, uncracked, least, unrestrained = (
                tuple(by_part[each * count :][:count]) for each in range(_GROUPS)
            )
            named = {name: values[:, None] for name, values in others.items()} | dict(zip(_WIDTHS, widths, strict=True))
            yield Envelope(
                floats([self._day]), named, stresses, uncracked, tuple(self._missing[number]), least, unrestrained
            )

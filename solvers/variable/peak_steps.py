"""The steps at which the lasting loads peak between two that have envelopes, and so need an envelope too."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from feshrink.arrays import Array
from feshrink.messages import Message, warning
from feshrink.model.variable_actions import actions_on
from feshrink.results.parts import Part
from feshrink.results.queries import Queries
from feshrink.results.result import Result
from feshrink.results.uncracked import uncracked_stress

from ..setup.state import Beam
from ..setup.time_grid import Steps

# A peak counts if it passes the steps with envelopes by this share of the quantity's largest size.
_NOTICEABLE = 0.01
_MOST_IN_A_PERIOD = 8
# The least size of each quantity, so that rounding makes no peak. In mm, kN·m, kN and MPa.
_LEAST = {"deflection": 1.0, "moment": 1.0, "axial_force": 100.0, "concrete": 5.0, "steel": 200.0}
_FACES = [0, -1]


def _limited_stress(part: Part) -> Array:
    """(step, face, column). Bars and tendons are limited in tension only."""
    if part.kind == "concrete":
        return np.concatenate([uncracked_stress(part, _FACES), part.stress(at_crack=True)[:, _FACES].clip(max=0)], 1)
    stress = part.stress(at_crack=True)[:, _FACES]
    return stress if part.is_body else stress.clip(0)


def _responses(line: Queries) -> Iterator[tuple[str, Array]]:
    """Each is (step, place)."""
    for name in ("deflection", "moment", "axial_force"):
        yield name, line.fields[name]
    for part in line.parts:
        stress = _limited_stress(part)
        yield "concrete" if part.kind == "concrete" else "steel", stress.reshape(len(stress), -1)


class _Period:
    """From one step with an envelope to the next. It keeps only the steps that hold some highest or lowest value."""

    def __init__(self, step: int, row: Array) -> None:
        self.steps = np.array([step])
        self._rows = row[None]

    def add(self, steps: Array, rows: Array) -> None:
        steps, rows = np.r_[self.steps, steps], np.vstack([self._rows, rows])
        kept = np.unique(np.r_[0, rows.argmin(axis=0), rows.argmax(axis=0), len(rows) - 1])
        self.steps, self._rows = steps[kept], rows[kept]

    def peaks(self, quantities: Array) -> Iterator[int]:
        """The worst first, until no noticeable one is left. `quantities` names each place's."""
        rows = self._rows.copy()
        for name, least in _LEAST.items():
            own = quantities == name
            rows[:, own] /= np.abs(rows[:, own]).max(initial=least)
        covered = [0, len(rows) - 1]
        while True:
            beyond = np.maximum(rows - rows[covered].max(axis=0), rows[covered].min(axis=0) - rows).max(axis=1)
            if beyond.max() <= _NOTICEABLE:
                return
            covered.append(int(beyond.argmax()))
            yield int(self.steps[covered[-1]])


class PeakSteps:
    """Takes a run's steps in order, all at once or a few at a time."""

    def __init__(self, beam: Beam, steps: Steps, enveloped: set[int]) -> None:
        self._case = beam.case
        self._steps = steps
        self._enveloped = enveloped
        self._period: _Period | None = None
        self.found: list[int] = []
        self.messages: list[Message] = []

    def add(self, some: Result) -> None:
        if not self._enveloped:
            return
        responses = [each for line in (some, *some.columns) for each in _responses(line)]
        quantities = np.concatenate([np.full(values.shape[1], name) for name, values in responses])
        rows = np.hstack([values for _, values in responses], dtype=np.float32)
        steps = np.arange(len(rows)) + self._steps.label.searchsorted(some.days[0])
        ends = np.flatnonzero(np.isin(steps, list(self._enveloped))) + 1
        for piece in np.split(np.arange(len(rows)), ends):
            if not len(piece):
                continue
            if self._period:
                self._period.add(steps[piece], rows[piece])
            if (last := int(steps[piece[-1]])) in self._enveloped:
                self._close(quantities)
                is_acting = actions_on(self._case, self._steps.day[last])
                self._period = _Period(last, rows[piece[-1]]) if is_acting else None

    def _close(self, quantities: Array) -> None:
        for count, step in enumerate(self._period.peaks(quantities) if self._period else ()):
            if count == _MOST_IN_A_PERIOD:
                template = (
                    "the lasting loads peak so often that the variable loads were not added at every peak; "
                    "the worst that is left is on day {day:.6g}, so add that to analysis.days"
                )
                self.messages.append(warning("peak-without-envelope", template, day=float(self._steps.label[step])))
                return
            self.found.append(step)

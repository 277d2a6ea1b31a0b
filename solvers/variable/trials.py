"""Short-term solutions on a copy of the beam as it stands at one step."""

from __future__ import annotations

import copy

import numpy as np

from feshrink.arrays import Array
from feshrink.errors import AnalysisError
from feshrink.messages import Text

from ..failures import Diverged, check_materials
from ..kernel import records
from ..march import March
from ..output.recording import Recording
from ..stability import check_stability
from ..work import Work
from .responses import Reader

# A load that cannot be reached at once is applied in this many parts.
_PARTS = (1, 8, 64)


def frame_sections(work: Work, table: str) -> Array:
    """The states or the trials of the sections that the frame sees."""
    sections: Array = work[table][-1 if work.run["cracking"] == records.ZETA else 0]
    return sections


class Trials:
    """Each load is a row like those of `Actions.shapes`, and comes on top of those of the step."""

    def __init__(self, march: March, index: int) -> None:
        plan = march.plan
        self.beam = march.beam
        self.day = float(plan.steps.label[index])
        self.work = work = march.work.copy(never_commits=bool(plan.steps.kept[index]))
        if not plan.steps.kept[index]:
            work.do(records.COMMIT)
        step, concretes = plan.records[[index]], plan.concretes[[index]]
        step["duration"], step["share"], step["sudden"], step["stresses_tendons"] = 0, 1, True, False
        step["kept"], step["beam_row"], step["layer_row"] = False, -1, -1
        concretes["loading_modulus"] = concretes["modulus"]
        concretes["compliance"] = 1 / np.maximum(concretes["modulus"], 1e-9)
        # All the loads of the step are one pattern, and the load on trial another.
        work["steps"], work["plan"], work["factors"] = step, concretes, np.ones((1, 2))
        work["shapes"] = np.stack([plan.factors[index] @ march.work["shapes"]] * 2)
        patterns = work.make("patterns", 2)
        patterns["mechanical"], patterns["committed"] = True, [1, 0]
        work.run["patterns"], work.run["tracks_gains"] = 2, False
        work["outputs"]["active"] = False
        self.no_load = np.zeros(work["shapes"].shape[1])
        # Of these, what the variable loads are; and all that is not a temperature.
        self.lasting = (plan.factors[index] * march.actions.variable) @ march.work["shapes"]
        self.mechanical = (plan.factors[index] * march.actions.mechanical) @ march.work["shapes"]
        self._recording: Recording | None = None

    def _attempt(self, work: Work, load: Array) -> None:
        work["shapes"][1], work.run["loads_known"] = load, False
        work.do(records.ATTEMPT)
        check_materials(work, self.beam.lines)
        if work.run["second_order"]:
            check_stability(self.beam, work, creeping=False)

    def balanced(self, load: Array, in_parts: tuple[int, ...] = _PARTS) -> Work:
        """A state whose trial is under that load. The next one may spoil it."""
        for parts in in_parts:
            work = self.work.copy() if parts > 1 else self.work
            try:
                for part in range(1, parts + 1):
                    self._attempt(work, load * part / parts)
                    if part < parts:
                        work.do(records.COMMIT)
            except Diverged as error:
                failure = error
            else:
                return work
        raise failure

    def solved(self, load: Array) -> Work:
        """As `balanced`, but the run stops if there is no such state."""
        try:
            return self.balanced(load)
        except Diverged as failure:
            x, where = self.beam.place(failure.station)
            template = "the analysis stopped on day {day:.6g}, under the variable loads: {where} {cause}"
            message = Text(template, day=self.day, where=where, cause=failure.cause)
            raise AnalysisError(message, day=self.day, x=x) from None

    def fields(self, work: Work, reader: Reader) -> Array:
        """(field, station), of a state that has been solved."""
        self._recording = self._recording or Recording(self.beam, work, "brief", 1, 0, brief=True)
        self._recording.attach(work)
        self._recording.restart(0)
        work.do(records.FINISH)
        work["outputs"]["active"] = False
        fields: Array = reader.fields(self._recording.beam, self._recording.reactions)[0]
        return fields

    def with_state(self, work: Work) -> Trials:
        other = copy.copy(self)
        other.work = work
        return other

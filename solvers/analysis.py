"""One analysis from case to Result. The methods differ only in their steps and their tables of creep."""

from __future__ import annotations

import dataclasses
import functools
from collections.abc import Callable, Sequence

import numpy as np

from feshrink.arrays import Array
from feshrink.errors import AnalysisError
from feshrink.messages import Level, Message, Text
from feshrink.model.case import Case
from feshrink.results.about import STOPPED, About, describe
from feshrink.results.result import Result
from feshrink.running import Progress, Visitor

from .first_crack import bracket, first_cracked_step
from .kernel import records
from .march import March, plan_for
from .output.beam_results import result_of
from .output.keeping import Keeper
from .output.lost_prestress import prestress_in_supports
from .output.recording import Recording, selection
from .output.secondary import secondary_forces
from .setup.actions import Actions
from .setup.plan import Creep, Plan
from .setup.state import Beam
from .setup.time_grid import Steps
from .variable.cracking import PassingCracks
from .variable.envelopes import Envelopes, envelope_steps
from .variable.layouts import Layouts
from .variable.peak_steps import PeakSteps

# The steps of a case, with some more days to step to.
LayOut = Callable[[Case, Sequence[float]], Steps]


def _in_turn(first: Visitor, second: Visitor | None) -> Visitor:
    def visit(steps: Result) -> None:
        first(steps)
        if second:
            second(steps)

    return visit


def _stopped(result: Result, failure: Text) -> Result:
    stopped = dataclasses.replace(result, about=dataclasses.replace(result.about, failure=str(failure)))
    return stopped.with_messages([*result.messages, Message(STOPPED, Level.DETAIL, failure)])


class Analysis:
    """Making it refuses whatever is too large, and needs no kernel."""

    def __init__(
        self, case: Case, lay_out: LayOut, creep: Creep, *, single_steps: bool, messages: tuple[Message, ...] = ()
    ) -> None:
        self.case, self._lay_out = case, lay_out
        self._creep, self._single_steps, self._messages = creep, single_steps, messages
        steps, self.beam = lay_out(case, ()), Beam.of(case)
        self._actions = Actions(case, self.beam.lines)
        self._layouts = Layouts(self.beam)
        self._take(steps)

    def _take(self, steps: Steps) -> None:
        self.steps, self._plan = steps, functools.cache(lambda: self._plan_for(steps))
        self._kept = selection(self.beam, steps)
        self._passing = PassingCracks(self._layouts, lambda: self._start_uncracked(self.beam))

    @functools.cached_property
    def _about(self) -> About:
        return describe(self.case, self.steps.happenings, steps=0, stored="all", failure=None)

    def _result(self, march: March, recording: Recording, steps: Array, layered: Array) -> Result:
        heat = (march.plan.factors[steps[layered]], self._actions.temperatures) if self._actions.heats else None
        return result_of(self.beam, march.work, recording, self.steps.label[steps], layered, self._about, heat)

    def _plan_for(self, steps: Steps) -> Plan:
        return plan_for(self.beam, steps, self._actions, self._creep)

    def _start_uncracked(self, beam: Beam) -> March:
        plan = dataclasses.replace(self._plan(), records=self._plan().records.copy())
        march = March(beam, self._actions, plan, self._creep, self._single_steps)
        march.run_to(int(self.steps.label.searchsorted(self.case.first_day)))
        return march

    def start(self, beam: Beam) -> March:
        """A march that keeps nothing until it is told to. Any columns that come first have aged already."""
        march = self._start_uncracked(beam)
        if self.case.has_variable_loads and beam.cracking != records.NONE:
            march.crack = self._passing.crack_plain_beam
        return march

    def _step_to_first_crack(self) -> None:
        """Held lengthwise, a beam may shed much of its force as it cracks, and other steps would miss the peak."""
        index = first_cracked_step(self.start(self.beam))
        if index is not None and not self.steps.sudden[index]:
            self._take(self._lay_out(self.case, bracket(self.start(self.beam), index, self._plan_for)))

    def _first_crack_day(self, index: int | None, exact: bool) -> float | None:
        if index is None:
            return None
        if self.steps.sudden[index] or self.case.is_held or not exact:
            return float(self.steps.label[index])
        return min(bracket(self.start(self.beam), index, self._plan_for)[1], float(self.steps.label[index]))

    def _finished(self, march: March, keeper: Keeper, first: int, failure: Text | None, *, brief: bool) -> Result:
        result = keeper.result()
        about = dataclasses.replace(
            self._about,
            steps=march.solved,
            stored=self._kept.level,
            failure=None if failure is None else str(failure),
            first_crack_day=self._first_crack_day(keeper.first_cracked_step, exact=not brief),
        )
        fields, warnings = self._secondary_effects(march, first, len(result.days))
        stopped = [Message(STOPPED, Level.DETAIL, failure)] if failure else []
        result = dataclasses.replace(result, about=about, fields={**result.fields, **fields})
        return result.with_messages([*self.case.messages, *self._messages, *warnings, *stopped])

    def run(self, progress: Progress | None, visit: Visitor | None, *, brief: bool = False) -> Result:
        """If the steps are not all kept, they are shown to `visit`. A `brief` run has no envelopes and few layers."""
        if self.case.is_held and self.beam.cracking != records.NONE:
            self._step_to_first_crack()
        march = self.start(self.beam)
        first = march.solved
        enveloped = set() if brief else set(envelope_steps(self.beam, self.steps))
        peaks = PeakSteps(self.beam, self.steps, enveloped)
        keeper = Keeper(march, self._kept, functools.partial(self._result, march), _in_turn(peaks.add, visit), brief)
        try:
            for _ in march.run(keeper.pauses):
                keeper.empty_window()
                if progress:
                    progress(march.solved, len(self.steps))
        except AnalysisError as error:
            if march.solved > first:
                result = self._finished(march, keeper, first, error.text, brief=brief)
                error.result, _ = self._with_envelopes(result, {index for index in enveloped if index < march.solved})
            raise
        result = self._finished(march, keeper, first, None, brief=brief)
        if self._kept.level == "all":
            peaks.add(result)
        result = result.with_messages([*result.messages, *peaks.messages])
        result, failure = self._with_envelopes(result, {*enveloped, *peaks.found})
        if failure:
            failure.result = _stopped(result, failure.text)
            raise failure
        return result

    def _with_envelopes(self, result: Result, indices: set[int]) -> tuple[Result, AnalysisError | None]:
        """As far as the beam carries the variable loads; and the error, if it does not."""
        if not indices:
            return result, None
        envelopes = Envelopes(result, self._layouts, self._passing, self._start_uncracked(self.beam))
        failure = envelopes.find(sorted(indices))
        return envelopes.put_in(result), failure

    def _secondary_effects(self, march: March, first: int, kept: int) -> tuple[dict[str, Array], list[Message]]:
        if not self.case.tendons:
            return {}, []
        if not march.stages.ever_redundant:
            return {"secondary_moment": np.zeros((kept, len(self.beam.mesh.x)))}, []
        try:
            moment, axial = secondary_forces(self.beam, self._kept.beam, self.start)
        except AnalysisError:
            return {}, []
        middles = (self.beam.mesh.nodes[1:] + self.beam.mesh.nodes[:-1]) / 2
        lost = prestress_in_supports(self.case, axial[: march.solved - first], self.steps.label[first:], middles)
        return {"secondary_moment": moment[:kept]}, list(lost)


@dataclasses.dataclass(frozen=True)
class Method:
    """A solver as its entry point offers it."""

    set_up: Callable[[Case], Analysis]

    def __call__(self, case: Case, progress: Progress | None = None) -> Result:
        return self.watched(case, progress, None)

    def watched(self, case: Case, progress: Progress | None, watch: Visitor | None) -> Result:
        return self.set_up(case).run(progress, watch)

    def visiting(self, case: Case, visit: Visitor) -> Result:
        """`visit` is shown every step, even if all are kept, and even if the analysis stops."""
        try:
            result = self.set_up(case).run(None, visit, brief=True)
        except AnalysisError as error:
            if error.result and error.result.about.stored == "all":
                visit(error.result)
            raise
        if result.about.stored == "all":
            visit(result)
        return result

    def size(self, case: Case) -> dict[str, int]:
        analysis = self.set_up(case)
        return {"elements": len(analysis.beam.mesh.elements), "steps": len(analysis.steps)}

"""The envelopes of a run: each history of the sustained shares is stepped through, and the rest is tried on it.

Each history is taken with none of the cracks that the full loads leave, with those of its own pattern, and with all.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Sequence

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.errors import AnalysisError
from feshrink.messages import Message, warning
from feshrink.model.load_cases import LoadCase
from feshrink.model.schema import SAME_DAY
from feshrink.model.variable import EN_1990_COMBINATIONS
from feshrink.model.variable_actions import has_surely_come
from feshrink.results.arrangement import EarlierCracks
from feshrink.results.envelope import UNLOADED, Envelope
from feshrink.results.result import Result

from ..kernel import records
from ..march import March
from ..output.recording import window_steps
from ..setup.state import Beam
from ..setup.time_grid import Steps, reported_days
from .anchoring import cover_of_histories
from .covering import Cover
from .cracking import PassingCracks
from .datums import Datums, Seen, limits_live_deflection, seen
from .journeys import Journey, Journeys
from .layouts import Layout, Layouts
from .origins import LineOrigins, Step
from .placing import Placement
from .responses import DEFLECTION, FIELDS, SAG, Reader, station_at
from .step_bounds import History, StepBounds, Visit
from .trials import Trials

NOT_CARRIED = "combination-not-carried"
# The solutions that wait to be gathered take as much memory as this many windows of steps.
_WINDOWS = 4
_LEAST_ROOM = 4
_NOTICEABLE_GROWTH = 0.01
_BARE = Journey([], EarlierCracks.NONE)


def envelope_steps(beam: Beam, steps: Steps) -> list[int]:
    """The report days, and either side of every event, from the first variable load on."""
    case = beam.case
    if not case.has_variable_loads:
        return []
    events = [event.day for event in steps.happenings if event.sudden and event.kind != "cracks"]
    reported = np.abs(steps.label[:, None] - reported_days(case)).min(axis=1) <= SAME_DAY
    has_come = steps.label >= min(load.first_day for load in case.loads if load.shares)
    indices: list[int] = np.flatnonzero((reported | np.isin(steps.day, events)) & has_come).tolist()
    return indices


class Envelopes:
    def __init__(self, result: Result, layouts: Layouts, passing: PassingCracks, march: March) -> None:
        """`march` is still to reach the first variable load."""
        self._result, self._layouts, self._passing = result, layouts, passing
        self._beam = layouts.beam
        case, steps = self._beam.case, march.plan.steps
        self._first = int(steps.label.searchsorted(min(load.first_day for load in case.loads if load.shares)))
        march.run_to(self._first)
        self._start = march
        self._datums = Datums(case, steps, self._first)
        self._steps: dict[int, StepBounds] = {}
        self._histories: dict[Layout, Cover] = {}
        self._before_any_load: Array | None = None
        self._failure: AnalysisError | None = None
        self._not_carried: dict[str, Message] = {}

    def _branch(self, journey: Journey | None) -> March:
        """Without one, the plain beam."""
        actions = self._start.actions
        march = self._start.branch(actions if journey is None else actions.with_variable_loads_as(journey.lasting))
        if journey and journey.own_cracks:
            march.crack = journey.own_cracks.crack
        elif journey is None or journey.cracks is EarlierCracks.ALL:
            march.crack = self._passing.keep
        return march

    def _stops(self, march: March, indices: Sequence[int]) -> Iterator[tuple[int, Trials, dict[int, Seen]]]:
        """At each of those steps; with what the beam has shown on the days of the datums."""
        datum_steps, shown = set(self._datums.steps.values()), {}
        for index in sorted({*indices, *(each for each in datum_steps if each < indices[-1])}):
            march.run_to(index + 1)
            trials = Trials(march, index)
            if index in datum_steps:
                shown[index] = seen(trials, Reader(self._beam, trials.day))
            if index in indices:
                yield index, trials, shown

    def _unloaded(self, index: int, trials: Trials, reader: Reader) -> Array:
        """The cracks that the loads make as they first come are part of their own deflection."""
        if index != self._first:
            return trials.fields(trials.solved(-trials.lasting), reader)
        if self._before_any_load is None:
            bare = self._branch(_BARE)
            bare.run_to(index + 1)
            self._before_any_load = seen(Trials(bare, index), reader).loaded
        return self._before_any_load

    def _place(self, indices: list[int]) -> None:
        """On the plain beam."""
        if self._datums.steps:
            stops = self._stops(self._branch(_BARE), sorted(self._datums.steps.values()))
            *_, (_, _, self._datums.bare) = stops
        room = max(_WINDOWS * window_steps(self._beam) // len(indices), _LEAST_ROOM)
        for index, trials, shown in self._stops(self._branch(None), indices):
            self._datums.plain = shown
            layout, reader = self._layouts.on(trials.day), Reader(self._beam, trials.day, self._result)
            if layout not in self._histories:
                self._histories[layout] = cover_of_histories(layout)
            lasting = trials.fields(trials.solved(trials.no_load), reader)
            placement = Placement(trials, layout, reader, self._histories[layout], lasting)
            step = StepBounds(self._result, placement, reader, self._datums.suffixes, room)
            step.unloaded = self._unloaded(index, trials, reader)
            step.add_plain(History(trials, EarlierCracks.ALL, self._datums.of(shown, step.unloaded, reader)))
            self._steps[index] = step

    def _may_crack_anew(self, index: int) -> bool:
        """Else the loads have made all their cracks on their first day, and that day's deflection has them."""
        days, case = self._start.plan.steps.label, self._beam.case
        first_days = {load.first_day for load in case.loads if load.shares}
        passings = ((each, found) for each, found in self._passing.found.items() if found and each <= index)
        cracking_days = {float(days[each]) for each, found in passings if found.growth > _NOTICEABLE_GROWTH}
        return days[index] in first_days or not cracking_days or not cracking_days <= first_days

    def _kinds_of_cracks(self, index: int) -> list[EarlierCracks]:
        if not any(found and first <= index for first, found in self._passing.found.items()):
            return [EarlierCracks.NONE]
        return [EarlierCracks.ALL] if has_surely_come(self._beam.case) else list(EarlierCracks)

    def _journeys(self) -> Journeys:
        journeys = Journeys()
        counts_cracks = limits_live_deflection(self._beam.case) and self._beam.cracking != records.NONE
        for index, step in self._steps.items():
            kinds = self._kinds_of_cracks(index)
            for visit in step.visits():
                for cracks in kinds:
                    journeys.add(index, step, visit, cracks)
                is_new = any(visit.case.lasting) or EarlierCracks.NONE not in kinds
                if counts_cracks and is_new and self._may_crack_anew(index):
                    # A load that first comes today cracks the beam by all of its size, whatever share would stay.
                    at_once = LoadCase(visit.case.factors, (0.0,) * len(visit.case.factors), visit.case.leader)
                    journeys.add(index, step, visit._replace(case=at_once, is_for_live=True), EarlierCracks.NONE)
        return journeys

    def _fail(self, error: AnalysisError, index: int, visits: Sequence[Visit]) -> None:
        """The run stops at that step, unless only combinations of its own choosing are too heavy."""
        names = {name for visit in visits for name in visit.combinations}
        usual = {self._result.about.combinations[name] for name in EN_1990_COMBINATIONS}
        if names and names.isdisjoint(usual):
            template = 'the combination "{name}" has no envelope, because {why}'
            for name in names - self._not_carried.keys():
                self._not_carried[name] = warning(NOT_CARRIED, template, name=name, why=error.text)
        else:
            self._failure = error
            self._steps = {each: step for each, step in self._steps.items() if each < index}

    def _try(self, index: int, history: History, visits: list[Visit]) -> None:
        for visit in visits:
            if index in self._steps and not self._not_carried.keys() >= set(visit.combinations):
                try:
                    self._steps[index].add(history, [visit])
                except AnalysisError as error:
                    self._fail(error, index, [visit])

    def _travel(self, journey: Journey) -> None:
        waiting = {index: visits for index, visits in journey.visits.items() if index in self._steps}
        try:
            for index, trials, shown in self._stops(self._branch(journey), sorted(waiting)) if waiting else ():
                if index not in self._steps:
                    return
                # Until its pattern has cracked the beam, it is the history with no cracks.
                if journey.own_cracks is None or journey.own_cracks.days:
                    self._try(index, self._history(journey, index, trials, shown), waiting[index])
                del waiting[index]
        except AnalysisError as error:
            self._fail(error, min(waiting), [visit for visits in waiting.values() for visit in visits])

    def _history(self, journey: Journey, index: int, trials: Trials, shown: dict[int, Seen]) -> History:
        reader, unloaded = self._steps[index].reader, None
        if limits_live_deflection(self._beam.case) and (journey.cracks or self._may_crack_anew(index)):
            unloaded = self._unloaded(index, trials, reader)
        return History(trials, journey.own_cracks or journey.cracks, self._datums.of(shown, unloaded, reader))

    def find(self, indices: list[int]) -> AnalysisError | None:
        """Just after each of those steps, as far as the beam carries the loads. Gives the error, if it does not."""
        try:
            self._place(indices)
        except AnalysisError as error:
            self._failure = error
        for journey in self._journeys():
            self._travel(journey)
        return self._failure

    def _of_lines(self, name: str, steps: list[Step]) -> list[Envelope]:
        by_step = [step.envelopes(name) for step in self._steps.values()]
        supports = np.array([station_at(self._beam, x) for x in self._result.support_x])
        envelopes = []
        for number, (line, member) in enumerate(
            zip(self._beam.lines, (self._result, *self._result.columns), strict=True)
        ):
            bounds, numbers = (Envelope.in_turn(each) for each in zip(*(own[number] for own in by_step), strict=True))
            origins = LineOrigins(line, steps, numbers, [part.stations for part in member.parts], supports)
            envelopes.append(dataclasses.replace(bounds, origins=origins))
        unloaded = floats([step.unloaded[:, self._beam.lines[0].stations] for step in self._steps.values()])
        more = {FIELDS[each] + UNLOADED: np.stack([unloaded[:, each]] * 2) for each in (SAG, DEFLECTION)}
        return [dataclasses.replace(envelopes[0], fields={**envelopes[0].fields, **more}), *envelopes[1:]]

    def put_in(self, result: Result) -> Result:
        if not self._steps:
            return result
        passings = {index: found for index, found in self._passing.found.items() if found}
        steps = [
            Step(step.placement, step.sources, [found for first, found in passings.items() if first <= index])
            for index, step in self._steps.items()
        ]
        solved = next(iter(self._steps.values())).cases.keys() - self._not_carried.keys()
        names = {name: own for name, own in result.about.combinations.items() if own in solved}
        found = {name: self._of_lines(name, steps) for name in dict.fromkeys(names.values())}
        beam, *of_columns = (
            {name: found[own][line] for name, own in names.items()} for line in range(len(self._beam.lines))
        )
        columns = (
            dataclasses.replace(each, envelopes=own) for each, own in zip(result.columns, of_columns, strict=True)
        )
        result = dataclasses.replace(result, envelopes=beam, columns=tuple(columns))
        return result.with_messages([*result.messages, *self._not_carried.values()])

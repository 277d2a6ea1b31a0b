"""What each history's movements are counted from, for the limits that do not count from the cast beam."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from feshrink.arrays import Array
from feshrink.model.case import Case
from feshrink.model.check_kinds import KINDS, Datum, Sag
from feshrink.model.schema import SAME_DAY
from feshrink.model.variable_actions import has_surely_come
from feshrink.results.envelope import LIVE, Since, since

from ..setup.time_grid import Steps
from .responses import DEFLECTION, FIELDS, SAG, Reader
from .trials import Trials


class Seen(NamedTuple):
    """(field, station) at one step of one history: as it is, and with its sustained shares taken off."""

    loaded: Array
    unloaded: Array


def seen(trials: Trials, reader: Reader) -> Seen:
    loaded = trials.fields(trials.solved(trials.no_load), reader)
    return Seen(loaded, trials.fields(trials.solved(-trials.lasting), reader) if trials.lasting.any() else loaded)


def limits_live_deflection(case: Case) -> bool:
    if case.only_stresses_under is not None:
        return False
    measurements = (KINDS[key].measurement for key in case.limited)
    return any(isinstance(each, Sag) and each.datum is Datum.WITHOUT_VARIABLE_LOADS for each in measurements)


def _step_of_datum(case: Case, steps: Steps, day: float) -> int:
    """The last up to that day. A variable load that starts on the day comes after it."""
    starts = any(load.shares and abs(load.first_day - day) <= SAME_DAY for load in case.loads)
    return int(steps.label.searchsorted(day + (-SAME_DAY if starts else SAME_DAY))) - 1


class Datums:
    """Histories differ on a datum's day only if a variable load has come before it."""

    def __init__(self, case: Case, steps: Steps, first_variable_step: int) -> None:
        days = {case.checks.since, *(limit.since for limit in case.limits if limit.kind.is_a_movement)}
        indices = {day: _step_of_datum(case, steps, day) for day in days if day is not None}
        self.steps = {day: index for day, index in sorted(indices.items()) if index >= first_variable_step}
        self.suffixes = [LIVE] if limits_live_deflection(case) else []
        self._kinds = [
            (day, kind)
            for day, kind in itertools.product(self.steps, Since)
            if kind is not Since.BARE or not has_surely_come(case, before=day - SAME_DAY)
        ]
        self.suffixes += [since(day, kind) for day, kind in self._kinds]
        # By step: of the plain beam, and of the one that no variable load has come to.
        self.plain: dict[int, Seen] = {}
        self.bare: dict[int, Seen] = {}

    def of(self, own: Mapping[int, Seen], unloaded: Array | None, reader: Reader) -> dict[str, Array]:
        """By suffix, for the history that has shown `own` so far. A day that is still to come gives nothing."""
        datums = {} if unloaded is None else {LIVE: unloaded}
        for day, kind in self._kinds:
            index = self.steps[day]
            offset = np.zeros((len(FIELDS), 1))
            if index in own:
                loaded, unloaded = own[index]
                state = {Since.AS_IT_WAS: loaded, Since.UNLOADED: unloaded, Since.BARE: self.bare[index].loaded}[kind]
                offset = state - self.plain[index].loaded
                offset[SAG] = reader.sag(offset[DEFLECTION])
            datums[since(day, kind)] = offset
        return datums

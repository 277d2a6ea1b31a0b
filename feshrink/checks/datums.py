"""The beam's movements on the days that limits count from."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..errors import FeshrinkError
from ..messages import Text
from ..model.case import Case
from ..model.schema import SAME_DAY
from ..results.envelope import Envelope, Since, since
from ..results.result import Result
from ..running import run_briefly

_FIELDS = ("deflection", "rotation")
# By name, each (1, station).
Movements = dict[str, Array]
IF_LATE = (
    "a variable load starts before the day that it counts from, and if the load comes only later or never, "
    "it may reach {value}; give the load a later day, or if it is surely there by then, "
    'add pattern = "short-term" to its variable'
)


def movements_on(result: Result, day: float) -> Movements:
    """At the last step up to that day; zero before the first."""
    row = int(result.days.searchsorted(day + SAME_DAY)) - 1
    return {name: result.fields[name][[row]] if row >= 0 else np.zeros((1, len(result.stations))) for name in _FIELDS}


def datum_suffix(day: float | None, bounds: Envelope, datum: Since = Since.AS_IT_WAS) -> str:
    """For the name of a movement in an envelope. There is none if no variable load came before that day."""
    suffix = "" if day is None else since(day, datum)
    return suffix if f"deflection{suffix}" in bounds.fields else ""


def _on_the_last_day(case: Case, day: float, *, with_its_variable_loads: bool) -> Movements:
    data = {key: value for key, value in case.to_dict().items() if key not in ("checks", "limits")}
    data["analysis"] |= {"days": [day], "cracking": case.analysis.cracking, "store": "reports"}
    for keys, load in zip(data["loads"], case.loads, strict=False):
        if load.shares and abs(load.first_day - day) <= SAME_DAY and not with_its_variable_loads:
            # It is put off and not removed, so that the mesh stays the same.
            keys["day"] = day + 1
            keys.pop("until", None)
    result = run_briefly(data)
    return {name: result.fields[name][-1:] for name in _FIELDS}


class Datums:
    """Takes a run's steps in order.

    The permanent loads of a day come before its datum. A variable load that starts on that day comes after it.
    """

    def __init__(self, days: set[float]) -> None:
        self._wanted = days
        self.movements: dict[float, Movements] = {}
        self.gaps: dict[float, Text] = {}

    def add(self, steps: Result) -> None:
        for day in self._wanted - self.movements.keys():
            if steps.days[-1] < day - SAME_DAY:
                continue
            self.movements[day] = movements_on(steps, day)
            if day >= steps.days[0] - SAME_DAY and variable_load_starts_on(steps, day):
                self._take_off_variable_loads(steps, day)

    def _take_off_variable_loads(self, steps: Result, day: float) -> None:
        try:
            loaded = _on_the_last_day(steps.case, day, with_its_variable_loads=True)
            unloaded = _on_the_last_day(steps.case, day, with_its_variable_loads=False)
        except FeshrinkError as error:
            template = "a variable load starts on the day that it counts from, and the beam without it fails: {error}"
            self.gaps[day] = Text(template, error=str(error))
            return
        for name, values in self.movements[day].items():
            self.movements[day][name] = np.asarray(values - loaded[name] + unloaded[name])


def variable_load_starts_on(result: Result, day: float) -> bool:
    return any(abs(first - day) <= SAME_DAY for first, _ in result.about.variable_days)

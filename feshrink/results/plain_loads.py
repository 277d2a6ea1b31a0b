"""An arrangement of the variable loads, as plain [[loads]] tables that can take their place."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from ..model.case import Case
from ..model.layout import AT_SUPPORT
from ..model.loads import LinearLoad, Load, LocalLoad, TemperatureLoad, Traveller, Vehicle
from ..model.schema import SAME_DAY, SAME_X
from ..model.timeline import events
from ..model.variable import SHORT_TERM
from .arrangement import Arrangement, Passage, Placed
from .placing_words import stretches_of

# One table of [[loads]].
Keys: TypeAlias = dict[str, Any]
# In days. The loads pass within this time, which is too short for any creep, and this far from the day itself.
_PASSING = 0.007
_CLEAR = 0.001
# In m. An axle is moved by this much where its side of a point matters.
_NUDGE = 2 * AT_SUPPORT
_DIGITS = 6


def _axle_place(case: Case, x: float, beside: float | None) -> float:
    """A point load on a column's axis would come down through the column."""
    is_at_an_end = min(x, case.length - x) < SAME_X
    if is_at_an_end and not any(abs(support.x - x) < SAME_X for support in case.supports):
        beside = None
    columns = (column.joint.x for column in case.columns if not column.joint.bears)
    for point in (*columns, *([] if beside is None else [beside])):
        if abs(x - point) < _NUDGE:
            x = point + float(np.copysign(_NUDGE, x - point))
    return min(max(round(x, _DIGITS), 0.0), case.length)


def _spread(case: Case, load: Load, share: float, start: float, end: float) -> Keys:
    keys: Keys = {"start": start, "end": end}
    if isinstance(load, TemperatureLoad):
        sizes = {key: share * load.size(key) for key in (["factor"] if load.profile else load.size_keys)}
        profile = {"profile": load.given()["profile"]} if load.profile else {}
        return {"type": "temperature", **profile, **sizes, **keys}
    if isinstance(load, LinearLoad):
        first, last = share * np.interp([start, end], load.extent(case.length), [load.start_value, load.end_value])
        return {"type": "linear", "start_value": float(first), "end_value": float(last), **keys}
    size = load.factor * load.traffic.lane if isinstance(load, Vehicle) else load.size()
    return {"type": "uniform", "value": share * size, **keys}


def _tables(case: Case, placed: Iterable[Placed], beside: float | None = None) -> Iterator[tuple[Load, Keys]]:
    """Each with the load that it is a part of, and as yet with no days."""
    spread: dict[tuple[int, float], list[Placed]] = {}
    for each in placed:
        load = case.loads[each.entry]
        if each.axles:
            for x, weight in each.axles:
                yield load, {"type": "point", "x": _axle_place(case, x, beside), "value": each.share * weight}
        elif isinstance(load, LocalLoad):
            yield load, {"type": load.type, "x": load.x, "value": each.share * load.size()}
        else:
            spread.setdefault((each.entry, each.share), []).append(each)
    for (entry, share), own in spread.items():
        for start, end in stretches_of(case, own):
            yield case.loads[entry], _spread(case, case.loads[entry], share, start, end)


def _permanent_of_the_day(case: Case, day: float) -> list[Keys] | None:
    """The loads that come at once on that day. None if anything else happens on it."""
    come = [load for load in case.loads if not load.shares and load.first_day == day]
    is_simple = all(not (load.history or load.ramp or load.cycle or isinstance(load, Traveller)) for load in come)
    starting = sum(load.first_day == day for load in case.loads)
    happening = [each for each in events(case) if each.day == day and each.sudden and each.kind != "cracks"]
    if not is_simple or len(happening) > starting or day - _PASSING - _CLEAR < case.first_day:
        return None
    return [load.given() for load in come]


def _passing(case: Case, arrangement: Arrangement, passage: Passage) -> Iterator[Keys]:
    """Just after their day; or just before it, if that is the day which is asked for."""
    is_early = passage.day + _PASSING + 2 * _CLEAR > arrangement.day
    first = passage.day - _PASSING - _CLEAR if is_early else passage.day + _CLEAR
    throughout = _permanent_of_the_day(case, passage.day) if is_early else []
    if throughout is None or not passage.standings:
        return
    for each in arrangement.lasting:
        load = case.loads[each.entry]
        is_wanted = load.shares is not None and load.shares.pattern == SHORT_TERM and load.acts_on(passage.day)
        if change := is_wanted - load.acts_on(first):
            throughout += [keys for _, keys in _tables(case, [replace(each, share=change * each.share)])]
    days = np.linspace(first, first + _PASSING, len(passage.standings) + 1).round(_DIGITS + 3).tolist()
    yield from (keys | {"day": days[0], "until": days[-1]} for keys in throughout)
    for standing, start, end in zip(passage.standings, days, days[1:], strict=False):
        yield from (keys | {"day": start, "until": end} for _, keys in _tables(case, standing))


def plain_loads(case: Case, arrangement: Arrangement, passages: Sequence[Passage], beside: float | None) -> list[Keys]:
    """The short-term ones come last. An axle keeps its side of the point `beside`."""
    loads = []
    for load, keys in _tables(case, arrangement.lasting):
        loads.append(keys | {"day": load.first_day} | ({"until": load.until} if load.until else {}))
    for passage in passages:
        loads += _passing(case, arrangement, passage)
    day = next((each for each in case.analysis.days if abs(each - arrangement.day) <= SAME_DAY), arrangement.day)
    return loads + [keys | {"day": day} for _, keys in _tables(case, arrangement.short_term, beside)]


def _moved(placed: Placed, old: float, new: float, length: float) -> Placed:
    if any(abs(x - old) < SAME_X for x, _ in placed.axles):
        axles = ((x + new - old, weight) for x, weight in placed.axles)
        return replace(placed, axles=tuple(axle for axle in axles if 0 <= axle[0] <= length))
    start, end = (new if abs(x - old) < SAME_X else x for x in (placed.start, placed.end))
    return replace(placed, start=start, end=end)


def moved_to(case: Case, arrangement: Arrangement, x: float) -> Arrangement:
    """For a place between two stations: an axle on the station, or a load that ends there, moves along."""
    old = arrangement.x
    if abs(x - old) < SAME_X or any(abs(support.x - old) < SAME_X for support in case.supports):
        return arrangement
    lasting, short_term = (
        tuple(_moved(each, old, x, case.length) for each in own)
        for own in (arrangement.lasting, arrangement.short_term)
    )
    return replace(arrangement, x=x, lasting=lasting, short_term=short_term)

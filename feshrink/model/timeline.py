"""What happens to the beam, and when."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

from ..arrays import floats
from ..materials.chain import SUDDEN
from ..messages import Text
from ..quantities import POSITION
from .case import Case
from .check_kinds import KINDS, Period
from .columns import Column
from .gradual_peaks import peak_days
from .loads import Load, SelfWeight, Settlement, TemperatureLoad
from .tendons import Pretensioned
from .variable_actions import actions_on
from .weather import Series

# In days from the first load.
_LONGEST_CONSTRUCTION = 730
# Shrinkage lowers the cracking moment, so the rarer loads may crack more of the beam this many days after they come.
_CRACKING_AGAIN = (100, 1000, 10_000)
_TRIED_AGAIN = Text("the variable loads are tried again")


@dataclass(frozen=True)
class Event:
    """`sudden` events have a step of no duration. `pace` is the time, in days, over which a gradual one acts."""

    day: float
    kind: str
    text: Text
    sudden: bool = False
    pace: float = 0.0
    # Whether it is only a bend in a table, between two others.
    midway: bool = False


def _happens(subject: Text | str, verb: str) -> Text:
    return Text("{subject} {verb}", subject=subject, verb=verb)


def _from_to(subject: str, start: float, end: float) -> Text:
    template = "{subject} from x = {start.number:g} to {end:g}"
    return Text(template, subject=subject, start=POSITION.of(start), end=POSITION.of(end))


def _at(subject: str, x: float) -> Text:
    return Text("{subject} at x = {x:g}", subject=subject, x=POSITION.of(x))


def _load_events(load: Load) -> list[Event]:
    arriving, leaving = dict(load.corners[::-1].tolist()), dict(load.corners.tolist())
    days, events, name = [-math.inf, *leaving, math.inf], [], load.describe()
    phases = load.phase_on(floats(days[1:-1])).tolist()
    for before, day, after, phase in zip(days, days[1:], days[2:], phases, strict=False):
        jump = arriving[day] * phase != leaving[day] * phase
        pace = min(day - before, after - day, (load.cycle or math.inf) / 4)
        if day == load.first_day:
            verb = "starts to cycle" if load.cycle else "applied" if jump else "starts"
        else:
            verb = "removed" if day == load.until else "changes" if load.history else "reaches its full value"
        if jump or math.isfinite(pace):
            sudden = jump or pace < SUDDEN
            midway = not sudden and bool(load.history) and math.isfinite(after - before)
            events.append(Event(day, "load", _happens(name, verb), sudden, 0.0 if sudden else pace, midway))
    return events


def _variable_events(case: Case, load: Load) -> list[Event]:
    first, name = load.first_day, load.describe()
    events = [Event(first, "load", _happens(name, "may act"), sudden=True)]
    for later in _CRACKING_AGAIN if case.analysis.cracking != "none" else ():
        if first + later < (load.until or math.inf):
            events.append(Event(first + later, "cracks", _TRIED_AGAIN, sudden=True, pace=10 * later))
    return events + ([Event(load.until, "load", _happens(name, "removed"), sudden=True)] if load.until else [])


def _tries_at_peaks(case: Case, others: list[Event]) -> list[Event]:
    """Variable loads crack the beam at every sudden event, and so they must where a gradual load peaks."""
    if case.analysis.cracking == "none" or not case.has_variable_loads:
        return []
    sudden = sorted({event.day for event in others if event.sudden and event.day <= case.last_day})
    days = (day for day in peak_days(case, sudden) if actions_on(case, day))
    return [Event(day, "cracks", _TRIED_AGAIN, sudden=True, pace=10 * day) for day in days]


def _part_events(case: Case) -> list[Event]:
    events = []
    is_cast_at_once = len({zone.cast_day for zone in case.zones}) == 1
    for zone in case.zones:
        for body in zone.section.bodies:
            cast, joins = zone.cast_day_of(body), zone.join_day_of(body)
            quoted = f'"{body.name}"'
            name = quoted if is_cast_at_once else _from_to(quoted, zone.start, zone.end)
            events.append(Event(joins, "join", _happens(name, "joins the beam"), sudden=True))
            acting = [
                load
                for load in case.loads
                if isinstance(load, SelfWeight | TemperatureLoad)
                and load.first_day < cast < (load.until or math.inf)
                and zone.overlaps(*load.extent(case.length))
            ]
            if acting and zone.join_day <= cast < joins:
                weighs = any(isinstance(load, SelfWeight) for load in acting)
                effect = "its wet weight acts" if weighs else "the temperature spreads over it"
                events.append(Event(cast, "load", _happens(name, f"is cast, and {effect}"), sudden=True))
            for age in getattr(body.material, "drying_ages", ()):
                events.append(Event(max(cast + age, joins), "drying", _happens(name, "starts to dry")))
    return events


def _column_events(column: Column) -> Iterator[Event]:
    zone = column.zone
    for body in zone.section.bodies:
        name = Text('"{body}" of the {column}', body=body.name, column=column.label)
        joins = zone.join_day_of(body)
        yield Event(joins, "join", _happens(name, "can carry load"), sudden=True)
        for age in getattr(body.material, "drying_ages", ()):
            yield Event(max(zone.cast_day_of(body) + age, joins), "drying", _happens(name, "starts to dry"))


def followed_weather(case: Case) -> dict[str, Series]:
    """Those that change, and that the concrete follows."""
    drying = any(law.diffuses and not law.keys.humidity for *_, law in case.concretes())
    names = ["humidity"] * drying + ["temperature"]
    return {name: series for name in names if (series := case.environment.series(name)) and series.varies}


def _weather_events(case: Case) -> Iterator[Event]:
    for name, series in followed_weather(case).items():
        for day, pace in series.leads(case.first_day, 0).items():
            text = Text("the air's {name} changes course", name=name)
            yield Event(day, "weather", text, pace=pace, midway=pace > 0)


def events(case: Case) -> list[Event]:
    """Every event up to the last report day, in order."""
    found = _part_events(case) + [event for column in case.columns for event in _column_events(column)]
    found += _weather_events(case)
    for segment in case.hung:
        text = _happens(_from_to("the segment", segment.start, segment.end), "is cast, and hangs on its traveller")
        found.append(Event(segment.cast_day, "load", text, sudden=True))
    for support in case.supports:
        for day, verb in ((support.day, "added"), (support.until, "removed")):
            if day is not None and day > case.first_day:
                found.append(Event(day, "system", _happens(_at(support.type, support.x), verb), sudden=True))
    for hinge in case.hinges:
        if hinge.until is not None and hinge.until > case.first_day:
            found.append(Event(hinge.until, "system", _happens(_at("hinge", hinge.x), "locked"), sudden=True))
    for tendon in case.tendons:
        verb = "released" if isinstance(tendon.keys, Pretensioned) else "stressed"
        found.append(Event(tendon.keys.day, "load", _happens(f'tendon "{tendon.name}"', verb), sudden=True))
    for load in case.loads:
        found += _variable_events(case, load) if load.shares else _load_events(load)
    found += _tries_at_peaks(case, found)
    return sorted((event for event in dict.fromkeys(found) if event.day <= case.last_day), key=lambda event: event.day)


def load_changes(case: Case) -> list[tuple[float, float]]:
    """The periods, in order and apart, in which loads change or move to other supports. A jump has no length."""
    periods = [(tendon.keys.day,) * 2 for tendon in case.tendons]
    periods += [(support.until,) * 2 for support in case.supports if support.until is not None]
    periods += [(segment.cast_day,) * 2 for segment in case.hung]
    for load in case.loads:
        corners, end = load.corners.tolist(), min(load.until or math.inf, case.last_day + 1)
        periods += [(a[0], b[0]) for a, b in itertools.pairwise(corners) if a[1] != b[1]]
        periods += [(load.first_day, max(end, load.first_day))] * bool(load.cycle)
        if isinstance(load, SelfWeight | TemperatureLoad):
            zones = [zone for zone in case.zones if zone.overlaps(*load.extent(case.length))]
            periods += [(day, day) for zone in zones for day in zone.casting_days if load.first_day < day < end]
    merged: list[tuple[float, float]] = []
    for start, end in sorted(period for period in periods if period[0] <= case.last_day):
        if merged and start <= merged[-1][1]:
            start, end = merged[-1][0], max(end, merged.pop()[1])
        merged.append((start, end))
    return merged


def _is_imposed(load: Load) -> bool:
    return isinstance(load, TemperatureLoad | Settlement)


def _comes_to_stay(load: Load) -> list[float]:
    """The days on which it starts or jumps in size. Creep only relieves a temperature or a settlement."""
    if _is_imposed(load) or load.cycle:
        return []
    if load.corners[-1, 1] == 0:
        return []
    steps = itertools.pairwise(load.corners.tolist())
    jumps = [day for (before, old), (day, new) in steps if day - before <= 1 and abs(new) > abs(old)]
    return [load.first_day, *jumps]


def last_loading_day(case: Case) -> float:
    """The last in the run on which the beam takes on load that it then keeps."""
    days = [day for load in case.loads for day in _comes_to_stay(load)]
    days += [tendon.keys.day for tendon in case.tendons]
    days += [support.until for support in case.supports if support.until is not None]
    if any(isinstance(load, SelfWeight) for load in case.loads):
        days += [day for zone in case.zones for day in zone.casting_days]
    return max((day for day in days if day <= case.last_day), default=0.0)


def built_and_service_days(case: Case) -> tuple[float, float]:
    """When the beam stands as it is to stay, and when the limits for service start to apply."""
    if case.checks.service_day is not None:
        return case.checks.service_day, case.checks.service_day
    in_use = [load.first_day for load in case.loads if load.shares and not _is_imposed(load)]
    latest = min([*in_use, (case.first_load_day or case.first_day) + _LONGEST_CONSTRUCTION])
    # A change that comes later than this is no part of the construction.
    finished = latest if case.checks.since is None else min(latest, case.checks.since)
    parts = [(zone, body) for zone in case.zones for body in zone.section.bodies if zone.join_day_of(body) <= finished]
    stages = [zone.join_day_of(body) for zone, body in parts] + [hinge.until or 0 for hinge in case.hinges]
    stages += [day or 0 for support in case.supports for day in (support.day, support.until)]
    matured = [zone.cast_day_of(body) + 28 for zone, body in parts if body.notional_size]
    matured += [tendon.keys.day + 1 for tendon in case.tendons if tendon.keys.day <= finished]
    built = max((day for day in stages if day <= finished), default=0)
    return built, min(max([built, *matured]), latest)


def start_of_service(case: Case) -> set[float]:
    """That day, if a limit starts on it while the beam is under load. Creep soon lowers a stress, so it is a step."""
    if not any(KINDS[key].period is Period.SERVICE for key in case.limited):
        return set()
    _, day = built_and_service_days(case)
    return {day} if (case.first_load_day or 0) < day < case.last_day else set()

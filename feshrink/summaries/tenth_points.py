"""Forces and stresses at the tenth points of each span, by stage and combination."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, floats, nearest
from ..model.schema import SAME_DAY
from ..model.variable import QUASI_PERMANENT
from ..results import sampling, spans
from ..results.bounds import bounds_of
from ..results.envelope import HIGHEST, LOWEST, Envelope
from ..results.faces import FACES
from ..results.result import Result
from .bearings import PERMANENT, shown_combinations

ALONG = ("moment", "shear", "axial_force", "deflection")
_TENTHS = np.linspace(0, 1, 11)
# A history of more jumps than this is no sequence of stages.
_MOST_EVENTS = 30


class Fibre(NamedTuple):
    """The outermost face of one material; or all of its bars, or all the tendons."""

    kind: str
    material: str
    face: str


@dataclass(frozen=True, eq=False)
class TenthPoints:
    """Each value is (lowest or highest, point). A stress is NaN where its fibre is not."""

    day: float
    combination: str
    # The span, from 1, and the share of it.
    span: Array
    share: Array
    x: Array
    along: dict[str, Array]
    stresses: dict[Fibre, Array]


def stage_days(result: Result) -> list[float]:
    """The report days, and those on which the loads or the system change."""
    about = result.about
    changes = {day for first, last in about.load_changes for day in (first, last)} | {*about.load_days, about.built_day}
    days = {*result.report_days, *(changes if len(changes) <= _MOST_EVENTS else ())}
    is_stored = (day for day in sorted(days) if np.abs(result.layer_days - day).min() <= SAME_DAY)
    return [day for day in is_stored if day >= about.first_load_day or day in result.report_days]


def shows_uncracked_tension(result: Result) -> bool:
    """Under smeared cracks, only an upper bound of it is known."""
    return result.about.analysis["cracking"] not in ("smeared", "none")


def _by_station(result: Result, bounds: Envelope, row: int) -> dict[Fibre, Array]:
    """(lowest or highest, station)"""
    found: dict[Fibre, Array] = {}
    outermost: dict[Fibre, Array] = {}
    for number, part in enumerate(result.parts):
        for face in range(1 + part.is_body) if part.join_day <= bounds.days[row] + SAME_DAY else ():
            fibre = Fibre(part.kind, "" if part.kind == "tendon" else part.name, FACES[face] if part.is_body else "")
            values = found.setdefault(fibre, np.full((2, len(result.stations)), np.nan))
            own = bounds.stresses[number][:, row, face].astype(float)
            if part.kind == "concrete" and shows_uncracked_tension(result):
                uncracked = bounds.uncracked[number][HIGHEST, row, face]
                own[HIGHEST] = np.where(uncracked > 0, np.maximum(uncracked, own[HIGHEST]), own[HIGHEST])
            if part.is_body:
                reach = outermost.setdefault(fibre, np.full(len(result.stations), -np.inf))
                outward = part.depth[-1] if face else -part.depth[0]
                is_outer = outward > reach[part.stations]
                reach[part.stations[is_outer]] = outward
                values[:, part.stations[is_outer]] = own[:, is_outer]
            else:
                values[LOWEST, part.stations] = np.fmin(values[LOWEST, part.stations], own[LOWEST])
                values[HIGHEST, part.stations] = np.fmax(values[HIGHEST, part.stations], own[HIGHEST])
    return found


def _over_both_sides(left: Array, right: Array, share: Array) -> Array:
    """Within the span."""
    left, right = np.where(share == 0, right, left), np.where(share == 1, left, right)
    return np.stack([np.fmin(left[LOWEST], right[LOWEST]), np.fmax(left[HIGHEST], right[HIGHEST])])


def _tenth_points(result: Result, day: float, name: str, bounds: Envelope, query: str) -> TenthPoints:
    standing = spans.spans_on(result, day)
    span = np.arange(1, len(standing) + 1).repeat(len(_TENTHS))
    share = np.tile(_TENTHS, len(standing))
    x = np.concatenate([np.linspace(each.start, each.end, len(_TENTHS)) for each in standing])
    sides = ("left", "right")
    along = {}
    for quantity in ALONG:
        left, right = (floats(result.envelope(quantity, x, day, query, side=side)) for side in sides)
        along[quantity] = _over_both_sides(left, right, share)
    places = [sampling.locate(x, result.stations, result.elements, result.join_days, side) for side in sides]
    stresses = {}
    for fibre, values in _by_station(result, bounds, nearest(bounds.days, day)).items():
        left, right = ((at.weights(False) * values[:, at.stations]).sum(axis=1) for at in places)
        stresses[fibre] = _over_both_sides(left, right, share)
    return TenthPoints(day, name, span, share, x, along, stresses)


def tenth_points(result: Result, days: Sequence[float]) -> Iterator[TenthPoints]:
    plain = bounds_of(result)
    for day in (each for each in days if spans.spans_on(result, each)):
        combinations = shown_combinations(result) if result.about.variable_loads_act_on(floats(day)) else {}
        enveloped = {
            name: own for name, own in combinations.items() if own and np.abs(own.days - day).min() <= SAME_DAY
        }
        for name, bounds in enveloped.items():
            yield _tenth_points(result, day, name, bounds, name)
        if not combinations or combinations == {PERMANENT: None}:
            lasting = result.envelopes.get(QUASI_PERMANENT)
            is_enveloped = lasting is not None and np.abs(lasting.days - day).min() <= SAME_DAY
            yield _tenth_points(result, day, PERMANENT, lasting if lasting and is_enveloped else plain, QUASI_PERMANENT)

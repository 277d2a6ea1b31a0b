"""Stresses against their limits: for each material and face of the beam, and of the columns."""

from __future__ import annotations

from collections.abc import Callable
from typing import cast

import numpy as np

from ..arrays import Array, floats
from ..messages import Text
from ..model.check_kinds import Stress, StressOf
from ..model.schema import SAME_DAY
from ..model.variable import QUASI_PERMANENT
from ..results.envelope import HIGHEST, LOWEST, Bound, Envelope
from ..results.parts import Part
from ..results.queries import Queries
from .code_slips import value_of
from .codes.base import Strength, Where
from .conditions import Place, material_of
from .free_ends import beyond_free_ends
from .ledger import Ledger, Reading, Subject
from .members import covered, enter, part_label, title_of
from .rule import Highest, Rule
from .steel import AT_YIELD

# With this share of its limit, a bar is at an open crack.
_WELL_OPEN = 0.5
_BEFORE_IMPOSED = (
    "restraint drives a crack through the section on some days or under some loads, and just before that the stress "
    "may reach {value}; add bars, or give the limit that you accept as checks.bar_stress"
)


def _strength(line: Queries, part: Part, days: Array) -> Strength:
    def by_day(name: str) -> Array:
        stored = part.by_day.get(name, np.nan * line.layer_days)
        return floats(np.interp(days, line.layer_days, stored))[:, None]

    def constant(name: str) -> Array:
        return np.full((len(days), 1), part.properties.get(name, np.nan))

    grown = np.minimum(by_day("fcm") / constant("fcm"), 1)
    return Strength(
        fck=by_day("fck"),
        fcm=by_day("fcm"),
        fc=constant("fck") * grown,
        fct=by_day("fct"),
        fy=constant("yield_stress"),
        fpk=constant("fpk"),
    )


def _allowed(rule: Rule, place: Place) -> Array:
    allowed = rule.allowed
    if isinstance(allowed, Highest):
        material = material_of(place.line, place.part)
        each = (_allowed(other, place) for other in allowed.rules if other.scope.holds_material(material))
        return floats(np.max(np.broadcast_arrays(*each), axis=0))
    if callable(allowed):
        formula = cast(Callable[[Strength], Array], allowed)
        strength = _strength(place.line, place.part, place.bounds.days)
        return value_of(formula, strength, rule.kind, strength.fck.shape)
    return floats(cast(float, allowed))


def _compression(bounds: Envelope, number: int, side: int) -> Array:
    """The face that is compressed more takes any higher peak behind it."""
    lowest = bounds.stresses[number][0]
    least = bounds.least[number][0] if bounds.least else lowest[:, side]
    return floats(-np.where(lowest[:, side] <= lowest.min(axis=1), least, lowest[:, side]))


def _stress(of: StressOf, part: Part, bounds: Envelope, number: int, side: int) -> Array:
    """(day, column): the size of the stress that the limit is for."""
    lowest, highest = bounds.stresses[number][:, :, side]
    match of:
        case StressOf.COMPRESSION:
            return _compression(bounds, number, side)
        case StressOf.TENSION:
            return floats(highest)
        case StressOf.UNCRACKED_TENSION:
            return floats(bounds.uncracked[number][1, :, side])
        case StressOf.DUCT:
            return floats(bounds.uncracked[number][1].max(axis=1))
        case StressOf.JACK:
            return np.full(highest.shape, part.properties["jacking_stress"])
        case StressOf.ANCHORAGE:
            at_ends = np.full(highest.shape, np.nan)
            at_ends[:, [0, -1]] = part.by_station["stress_after_slip"][[0, -1]]
            return at_ends
    return floats(np.maximum(highest, -lowest))


def _bound(of: StressOf, place: Place, number: int, sizes: Array) -> Bound:
    """The one that has the largest of those (day, column) sizes."""
    side, bounds = place.side or 0, place.bounds
    day, column = np.unravel_index(np.nan_to_num(sizes, nan=-np.inf).argmax(), sizes.shape)
    lowest, highest = bounds.stresses[number][:, day, :, column]
    match of:
        case StressOf.COMPRESSION if bounds.least and lowest[side] <= lowest.min():
            return Bound(LOWEST, "least", number)
        case StressOf.COMPRESSION:
            return Bound(LOWEST, "stresses", number, side)
        case StressOf.UNCRACKED_TENSION:
            return Bound(HIGHEST, "uncracked", number, side)
        case StressOf.DUCT:
            return Bound(HIGHEST, "uncracked", number, int(bounds.uncracked[number][HIGHEST, day, :, column].argmax()))
        case StressOf.EITHER_SIGN if -lowest[side] > highest[side]:
            return Bound(LOWEST, "stresses", number, side)
    return Bound(HIGHEST, "stresses", number, side)


def _with_live_factor(rule: Rule, of: StressOf, place: Place, number: int) -> Array:
    line, part, bounds, side = place.line, place.part, place.bounds, place.side or 0
    stress = _stress(of, part, bounds, number, side)
    lasting = line.envelopes.get(QUASI_PERMANENT)
    if rule.live_factor == 1 or lasting is None or bounds is not line.envelopes.get(rule.combination):
        return stress
    rows = lasting.days.searchsorted(bounds.days - SAME_DAY)
    short_term = stress - _stress(of, part, lasting, number, side)[rows]
    return floats(stress + (rule.live_factor - 1) * short_term)


def _is_for_unrestrained_cases(rule: Rule, place: Place) -> bool:
    """An envelope may hold load cases in which a bar's stress is imposed, and others in which it is not."""
    is_for_bars = place.part.kind == "bars" and rule.live_factor == 1
    return is_for_bars and Where.UNRESTRAINED in rule.conditions and bool(place.bounds.unrestrained)


def _just_before_imposed(place: Place, number: int, unrestrained: Array, allowed: Array) -> Reading:
    """Where a crack is open before it runs through, the stress passes from the one kind to the other with no jump."""
    is_open = (unrestrained >= _WELL_OPEN * allowed).any(axis=0)
    imposed = np.where(is_open, place.bounds.stresses[number][HIGHEST, :, 0], np.nan)
    return Reading(imposed, allowed, place.bounds.days, place.line.stations[place.part.stations])


def _is_nearest_face(place: Place) -> Array:
    """For each column of a tendon that is fully bonded there."""
    line, tendon = place.line, place.part
    top = np.full(len(line.stations), np.inf)
    bottom = np.zeros(len(line.stations))
    for part in line.parts:
        if part.kind == "concrete":
            top[part.stations] = np.minimum(top[part.stations], part.depth[0])
            bottom[part.stations] = np.maximum(bottom[part.stations], part.depth[-1])
    below_middle = tendon.by_station["depth"] - (top + bottom)[tendon.stations] / 2
    is_nearest = below_middle >= 0 if place.side else below_middle <= 0
    return np.asarray(is_nearest & (tendon.by_station["bonded_share"] >= 1 - 1e-9))


def _exemption(rule: Rule, of: StressOf, part: Part) -> Text | None:
    if of is StressOf.DUCT and part.is_unbonded:
        return Text("it is for bonded tendons")
    if of is StressOf.ANCHORAGE and part.properties.get("pretensioned"):
        return Text("it is for post-tensioned tendons")
    guards_linear_creep = rule.kind.key == "compression_sustained" and not rule.conditions and not rule.is_typed
    if guards_linear_creep and part.properties["nonlinear_creep"]:
        return Text("it keeps creep linear, and non-linear creep is applied")
    return None


def _subject(rule: Rule, of: StressOf, place: Place) -> Subject:
    line, part = place.line, place.part
    label = f'"{material_of(line, part)}"' if part.kind == "tendon" else part_label(line, part)
    words = Text(
        "{what} around {label}" if of is StressOf.DUCT else "{what} in {label}", what=rule.kind.title, label=label
    )
    return Subject(title_of(rule, place, words), part=material_of(line, part), face=place.face)


def _measure_at(ledger: Ledger, of: StressOf, place: Place, number: int) -> None:
    rule, part = ledger.rule, place.part
    subject = _subject(rule, of, place)
    if exemption := _exemption(rule, of, part):
        ledger.waive(subject, exemption)
        return
    mask = covered(ledger, place, subject)
    if mask is None:
        return
    if of is StressOf.DUCT:
        mask &= _is_nearest_face(place)
        if not mask.any():
            ledger.waive(subject, Text("the tendon is nearer to the other face"))
            return
    if of is StressOf.UNCRACKED_TENSION and not rule.scope.is_point:
        mask &= beyond_free_ends(place.line, place.bounds)[:, part.stations]
    allowed = _allowed(rule, place)
    if not np.isfinite(allowed).all():
        strength = "fck" if part.kind == "concrete" else "fy"
        ledger.cannot_measure(Text("add materials.{name}.{key}", name=material_of(place.line, part), key=strength))
        return
    values = np.where(mask, _with_live_factor(rule, of, place, number), np.nan)
    bound = _bound(of, place, number, values)
    if _is_for_unrestrained_cases(rule, place):
        bound = Bound(HIGHEST, "unrestrained", number)
        values = np.where(mask, place.bounds.values(bound), np.nan)
        ledger.doubt(subject, _just_before_imposed(place, number, values, allowed), _BEFORE_IMPOSED)
    reading = enter(ledger, place, subject, values, allowed, bound)
    if reading and of in (StressOf.TENSION, StressOf.EITHER_SIGN):
        yield_stress = part.properties["yield_stress"]
        is_capped = (reading.values >= AT_YIELD * yield_stress) & (reading.allowed <= yield_stress)
        if is_capped.any():
            ledger.breach(subject, Text("the steel yields"))


def measure_stress(ledger: Ledger, line: Queries, bounds: Envelope, stress: Stress) -> None:
    for number, part in enumerate(line.parts):
        if part.kind != stress.part or not ledger.rule.scope.holds_material(material_of(line, part)):
            continue
        has_faces = part.is_body or stress.of is StressOf.DUCT
        for side in (0, 1) if has_faces else (None,):
            _measure_at(ledger, stress.of, Place(line, part, side, bounds), number)

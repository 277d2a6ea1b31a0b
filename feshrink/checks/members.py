"""What the checks of stress, crack width and steel share: naming a row, and entering a part's values."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..messages import Text, joined
from ..model.check_kinds import Period
from ..results.column import ColumnResult
from ..results.envelope import Bound
from ..results.parts import Part
from ..results.queries import Queries
from .codes.base import Where
from .conditions import Place
from .ledger import Enveloped, Ledger, Reading, Subject
from .periods import applies_on
from .places import within
from .rule import Rule

_QUALIFIERS = {
    Where.RESTRAINED: "imposed",
    Where.UNBONDED: "unbonded",
    Where.PRETENSIONED: "pretensioned",
    Where.STRESS_RELIEVED: "stress-relieved",
}


def part_label(line: Queries, part: Part) -> str:
    """A material that is in one section twice is told apart by the day on which it joins."""
    first = part.stations[0]
    alike = [each for each in line.parts if each.is_body and each.name == part.name and each.stations[0] == first]
    return f'"{part.name}" of day {part.join_day:g}' if part.is_body and len(alike) > 1 else f'"{part.name}"'


def title_of(rule: Rule, place: Place, words: Text | str, *qualifiers: str) -> Text:
    more = [_QUALIFIERS.get(where, "") for where in rule.conditions]
    if rule.period is Period.CONSTRUCTION:
        more.append("during construction")
    title = joined([words, place.face or "", *qualifiers, *more])
    return Text("columns: {title}", title=title) if isinstance(place.line, ColumnResult) else title


def covered(ledger: Ledger, place: Place, subject: Subject) -> Array | None:
    """(day, column): where and when the rule applies. If nowhere, the ledger is told why."""
    rule = ledger.rule
    mask = place.covered_by(rule)
    if not mask.any():
        if reason := place.why_not(rule):
            ledger.waive(subject, reason)
        return None
    ledger.places.add((subject.part, subject.face))
    mask &= applies_on(rule, place.line.about, place.bounds.days, place.part)[:, None]
    if not mask.any():
        ledger.wait_for(subject)
        return None
    return mask


def enter(
    ledger: Ledger, place: Place, subject: Subject, values: Array, allowed: Array, bound: Bound | None = None
) -> Reading | None:
    """`values` is (day, column), and NaN where the rule does not apply. Gives what was entered."""
    line, stations = place.line, place.part.stations
    whole = Reading(
        values,
        np.asarray(allowed),
        place.bounds.days,
        line.stations[stations],
        bound and Enveloped(line, place.bounds, bound),
    )
    reading = within(ledger.rule.scope, line, stations, whole)
    if reading:
        ledger.note(subject, reading, line)
    return reading

"""What has been found for one rule so far, and its rows at the end."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Array, nearest
from ..days import When
from ..messages import Text, verbatim
from ..model.check_kinds import Stress
from ..model.limit_values import SpanShare
from ..model.schema import SAME_DAY
from ..model.spans import Span
from ..results.arrangement import Arrangement
from ..results.column import ColumnResult
from ..results.envelope import Bound, Envelope
from ..results.governing import column_at
from ..results.placing_words import placing_words
from ..results.queries import Queries
from ..results.result import Result
from .check import Check, Status
from .peaks import Peak, peak, worse
from .periods import first_day_of
from .rule import Rule

# Values are ranked by their share of the limit. A limit of zero counts as this.
_LEAST_LIMIT = 1e-9
_PARTS = {"concrete": "concrete", "bars": "bars", "steel": "steel part", "tendon": "tendons"}


@dataclass(frozen=True)
class Subject:
    """What one row is about."""

    title: Text
    # A point on a support lies in two spans, and still has one row.
    span: Span | None = field(default=None, compare=False)
    part: str | None = None
    face: str | None = None
    downward_only: bool = False


@dataclass(frozen=True)
class Enveloped:
    """The bounds that a reading is of. A run's own steps have the same form, but no origins."""

    line: Queries
    bounds: Envelope
    bound: Bound

    def arrangement(self, day: float, x: float) -> Arrangement | None:
        origins = self.bounds.origins
        if origins is None:
            return None
        row = nearest(self.bounds.days, day)
        return origins.arrangement(self.bound, row, column_at(self.line, self.bounds, self.bound, row, x))


@dataclass(frozen=True)
class Reading:
    """(day, x) values, which are NaN where the limit does not apply; and the limit there."""

    values: Array
    allowed: Array
    days: Array
    x: Array
    source: Enveloped | None = None


@dataclass(frozen=True)
class _Worst:
    peak: Peak
    limit: float
    span: Span | None
    side: str | None = None
    height: float | None = None
    source: Enveloped | None = None


class Ledger:
    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        # Each part and face at which the conditions of the rule hold.
        self.places: set[tuple[str | None, str | None]] = set()
        # Rows keep this order, so that it does not depend on the step at which each first has a value.
        self._subjects: dict[Subject, None] = {}
        self._worst: dict[Subject, _Worst] = {}
        self._waivers: dict[Subject, Text] = {}
        self._waiting: dict[Subject, None] = {}
        self._breaches: dict[Subject, Text] = {}
        self._gaps: dict[Text, None] = {}
        self._doubts: dict[Subject, tuple[float, str]] = {}
        self._is_void = False

    def note(self, subject: Subject, reading: Reading, line: Queries | None = None) -> None:
        self._subjects[subject] = None
        # A window of steps is spoilt by the next, and has no origins to ask for.
        source = reading.source if reading.source and reading.source.bounds.origins else None
        if self.rule.leaves_out and source is None:
            is_left_out = np.any(
                [(reading.days >= first) & (reading.days < last) for first, last in self.rule.leaves_out], 0
            )
            reading = replace(reading, values=np.where(is_left_out[:, None], np.nan, reading.values))
        if np.isnan(reading.values).all():
            self.wait_for(subject)
            return
        shares = reading.values / np.maximum(reading.allowed, _LEAST_LIMIT)
        shares = np.where(np.isnan(shares), -np.inf, shares)
        found = peak(shares, np.broadcast_to(reading.values, shares.shape), reading.days, reading.x)
        limit = float(np.broadcast_to(reading.allowed, shares.shape).flat[shares.argmax()])
        new = _Worst(found, limit, subject.span, source=source)
        if isinstance(line, ColumnResult):
            new = _Worst(found._replace(x=line.joint["x"]), limit, None, line.joint["side"], found.x, source)
        old = self._worst.get(subject)
        self._worst[subject] = new if old is None else _worse(old, new)

    def doubt(self, subject: Subject, reading: Reading, template: str) -> None:
        """Values that it may reach, though no solution shows that it does. The template takes the worst `value`."""
        excess = np.where(reading.values > reading.allowed, reading.values, -np.inf).max()
        if excess > self._doubts.get(subject, (0, ""))[0]:
            self._doubts[subject] = float(excess), template

    def wait_for(self, subject: Subject) -> None:
        """The limit is for this subject, but not on the days that were shown."""
        self._subjects[subject] = None
        self._waiting[subject] = None

    def waive(self, subject: Subject, reason: Text) -> None:
        self._subjects[subject] = None
        self._waivers.setdefault(subject, reason)

    def breach(self, subject: Subject, reason: Text) -> None:
        self._breaches[subject] = reason

    def cannot_measure(self, reason: Text) -> None:
        self._gaps[reason] = None

    def void(self, reason: Text) -> None:
        """What has been measured would mislead."""
        self._is_void = True
        self.cannot_measure(reason)

    def _row(self, subject: Subject | None = None) -> Check:
        rule = self.rule
        subject = subject or Subject(verbatim(rule.kind.title))
        return Check(
            key=rule.kind.key,
            title=subject.title if rule.name is None else Text("{name}: {title}", name=rule.name, title=subject.title),
            quantity=rule.kind.quantity,
            clause=rule.clause,
            confirmed=rule.confirmed,
            combination=rule.combination,
            span=subject.span,
            part=subject.part,
            face=subject.face,
            downward_only=subject.downward_only,
            own_name=rule.name,
        )

    def _measured_row(self, subject: Subject, worst: _Worst, result: Result) -> Check:
        allowed = self.rule.allowed
        row = replace(
            self._row(subject),
            value=worst.peak.value,
            limit=worst.limit,
            x=worst.peak.x,
            day=worst.peak.day,
            divisor=allowed.divisor if isinstance(allowed, SpanShare) else None,
            span=worst.span,
            side=worst.side,
            height=worst.height,
            gap=self.rule.gap,
            breach=self._breaches.get(subject),
        )
        if subject in self._doubts and row.status is Status.MET:
            value, template = self._doubts[subject]
            row = replace(row, gap=Text(template, value=row.quantity.of(value)))
        if self.rule.kind.follows_the_loads and not self.rule.is_for_formwork:
            row = _with_placing(row, worst, result)
        if self.rule.excess_is_gap and row.status is Status.EXCEEDED:
            found = Text("by {value}", value=row.quantity.of(worst.peak.value))
            return replace(row, limit=None, gap=Text("{gap} ({found})", gap=self.rule.excess_is_gap, found=found))
        return row

    def _gaps_in_time(self, result: Result) -> list[Text]:
        first = first_day_of(self.rule, result.about)
        last = self.rule.scope.until or first
        if (self._worst or self._waiting) and last > result.days[-1] + SAME_DAY:
            return [Text("the run ends before {day:named}; add a later day to analysis.days", day=When(last))]
        return []

    def checks(self, result: Result) -> list[Check]:
        rule = self.rule
        if not rule.is_measurable:
            return [replace(self._row(), gap=None if rule.waiver else rule.gap, waiver=rule.waiver)]
        gaps = [replace(self._row(), gap=gap) for gap in (*self._gaps, *self._gaps_in_time(result))]
        if self._is_void:
            return gaps
        found = (each for each in self._subjects if each in self._worst)
        measured = [self._measured_row(each, self._worst[each], result) for each in found]
        if rule.excess_is_gap:
            return [row for row in measured if row.gap]
        never = Text("it does not arise in this limit's place and period")
        waivers = dict.fromkeys(() if gaps else self._waiting, never) | self._waivers
        waived = [replace(self._row(each), waiver=why) for each, why in waivers.items() if each not in self._worst]
        return [*measured, *gaps, *waived] or [replace(self._row(), waiver=_why_nothing(rule))]

    def whole_row(self, waiver: Text) -> Check:
        """One row for a limit that has found nothing to measure."""
        if self.rule.is_typed:
            return replace(self._row(), gap=Text("{why}; correct this limit, or remove it", why=waiver))
        return replace(self._row(), waiver=waiver)


def _with_placing(row: Check, worst: _Worst, result: Result) -> Check:
    """If any variable load has come by its day."""
    day = worst.peak.day
    if not result.about.has_had_variable_loads_by(day):
        return row
    along = worst.peak.x if worst.height is None else worst.height
    found = worst.source.arrangement(day, along) if worst.source else None
    placing = placing_words(result.case, day, found)
    return replace(row, leading_action=found.leading_action if found else None, placing=placing)


def _why_nothing(rule: Rule) -> Text:
    measurement = rule.kind.measurement
    scope = rule.scope
    if scope.has_place or scope.material or (scope.faces and rule.is_typed):
        return Text("nothing that it is for has that place, material or face")
    if scope.but_materials:
        return Text("the case gives its own limit")
    part = measurement.part if isinstance(measurement, Stress) else "concrete"
    return Text("the beam has no {parts}", parts=_PARTS[part])


def _worse(old: _Worst, new: _Worst) -> _Worst:
    """Of two that are equal, the first is named."""
    found = worse(old.peak, new.peak)
    larger = old if old.peak.size >= new.peak.size else new
    named = old if (found.day, found.x) == (old.peak.day, old.peak.x) else new
    return _Worst(
        found._replace(value=larger.peak.value), larger.limit, larger.span, named.side, named.height, larger.source
    )


def _place(check: Check) -> tuple[object, ...]:
    return check.span, check.part, check.face


def rows_of_one_limit(rows: Mapping[Ledger, list[Check]]) -> list[Check]:
    """From the rows of its rules. A place is said to be inapplicable once, and only if no rule covers it."""
    # A rule that is for this beam, or better for this place, has the truer reason for leaving it out.
    ledgers = sorted(rows, key=lambda ledger: not ledger.places)
    active = [row for ledger in ledgers for row in rows[ledger] if row.waiver is None]
    is_its_own = {
        row: (row.part, row.face) in ledger.places for ledger in ledgers for row in rows[ledger] if row.waiver
    }
    waived = sorted(is_its_own, key=lambda row: not is_its_own[row])
    if not active:
        # The most particular reason is that of a rule which was looked at.
        looked_at = [row for row in waived if any(_place(row))] or waived
        return [ledgers[0].whole_row(row.waiver) for row in looked_at[:1] if row.waiver]
    covered = {_place(row) for row in active}
    left = {_place(row): row for row in reversed(waived) if any(_place(row)) and _place(row) not in covered}
    return [*dict.fromkeys(active), *reversed(left.values())]

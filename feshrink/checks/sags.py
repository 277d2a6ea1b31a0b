"""Each span's deflection against its limits: the one place that says what a sag is."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import cast

import numpy as np

from ..arrays import Array, floats
from ..days import When
from ..messages import Text, joined, verbatim
from ..model.check_kinds import Datum, Sag, Sense
from ..model.limit_values import SpanShare
from ..model.schema import SAME_X
from ..model.spans import Span
from ..model.variable import QUASI_PERMANENT
from ..quantities import POSITION
from ..results import sampling, spans
from ..results.envelope import HIGHEST, LIVE, LOWEST, Bound, Envelope, Since
from ..results.result import Result
from .datums import IF_LATE, Datums, Movements, datum_suffix
from .ledger import Enveloped, Ledger, Reading, Subject
from .periods import applies_on
from .rule import Rule, Scope

# In mm. Less than this is rounding.
_NOISE = 1e-6
# The `part` of a row that is about a precamber itself.
FORMWORK = "formwork"
# The spans of one day, each with the length that its limit is a share of.
Lengths = dict[Span, float]


@dataclass(frozen=True, eq=False)
class Along:
    """Places in one span. The first and the last are its ends, and `judged` picks those that a rule is for."""

    result: Result
    span: Span
    x: Array
    judged: slice
    # Whether deflection is taken from the supports, or else as it is.
    is_relative: bool

    @cached_property
    def _places(self) -> sampling.Places:
        result = self.result
        return sampling.locate(self.x, result.stations, result.elements, result.join_days, None)

    def deflection(self, fields: Movements) -> Array:
        """(row, x), from the (row, station) deflection and rotation."""
        values = np.moveaxis(fields["deflection"][:, self._places.stations], 1, 0)
        slopes = np.moveaxis(1e3 * fields["rotation"][:, self._places.stations], 1, 0)
        return self._places.hermite(self.result.stations, values, slopes)

    def between_stations(self, values: Array) -> Array:
        """(..., x), from values that have no slopes."""
        return floats((self._places.weights() * values[..., self._places.stations]).sum(axis=-2))

    def sag(self, deflection: Array) -> Array:
        return spans.relative_to_supports(self.span, self.x, deflection) if self.is_relative else deflection


def _measurement(rule: Rule) -> Sag:
    return cast(Sag, rule.kind.measurement)


def _reaches(scope: Scope, span: Span) -> bool:
    start, end = scope.extent
    overlap = min(end, span.end) - max(start, span.start)
    return overlap >= -SAME_X if scope.is_point else overlap > SAME_X


def _along(rule: Rule, result: Result, span: Span, x: Array) -> Along:
    """`x` runs from one end of the span to the other."""
    scope = rule.scope
    if not scope.has_place:
        return Along(result, span, x, slice(None), is_relative=True)
    start, end = floats(scope.extent).clip(x[0], x[-1])
    inside = np.unique([start, *x[(x > start) & (x < end)], end])
    is_own_movement = scope.is_point and _measurement(rule).datum is Datum.AS_CAST
    return Along(result, span, np.r_[x[0], inside, x[-1]], slice(1, -1), is_relative=not is_own_movement)


def _title(rule: Rule, span: Span) -> Text:
    what = verbatim(rule.kind.title)
    if rule.datum_day is not None:
        what = Text("deflection since {day:named}", day=When(rule.datum_day))
    if rule.scope.is_point:
        return Text("{what} at x = {x:g}", what=what, x=POSITION.of(rule.scope.extent[0]))
    return Text("{what}, {span}", what=what, span=span.title)


def _subject(rule: Rule, span: Span, *, downward_only: bool = False) -> Subject:
    title = joined([_title(rule, span), "downward" if downward_only else ""])
    return Subject(title, span, downward_only=downward_only)


def harm_of(sense: Sense, sag: Array, *, downward_only: bool) -> Array:
    """What is held against the limit."""
    if sense is Sense.UP:
        return -sag
    return sag if sense is Sense.DOWN or downward_only else np.abs(sag)


def _has_precamber(result: Result, span: Span) -> bool:
    return any([span.start, span.end] == each[:2] for each in result.about.precambers)


def _rides_on_a_span(span: Span, others: Iterable[Span]) -> bool:
    """Whether it is an overhang that rises as the span beside it sags."""
    return span.is_overhang and any(not each.is_overhang and each.touches(span) for each in others)


def _is_downward_only(rule: Rule, span: Span, others: Iterable[Span]) -> bool:
    """A code's share of the span is not meant for such a rise, but the engineer's own limit is."""
    is_own = rule.name is not None or not isinstance(rule.allowed, SpanShare)
    return _measurement(rule).sense is Sense.EITHER_IN_SPANS and not is_own and _rides_on_a_span(span, others)


def _exemption(rule: Rule, result: Result, span: Span, others: Iterable[Span]) -> Text | None:
    is_rise = _measurement(rule).sense is Sense.UP
    if is_rise and _rides_on_a_span(span, others) and not rule.is_typed and not _has_precamber(result, span):
        return Text("an overhang rises with the span beside it")
    return None


def allowed_in(rule: Rule, checked_length: float) -> float:
    return rule.allowed.in_mm(checked_length) if isinstance(rule.allowed, SpanShare) else cast(float, rule.allowed)


class Sags:
    """Takes a run's steps in order, all at once or a few at a time; and then its envelopes."""

    def __init__(self, ledgers: list[Ledger], datums: Datums) -> None:
        self._ledgers = [ledger for ledger in ledgers if not ledger.rule.is_for_formwork]
        self._of_formwork = [ledger for ledger in ledgers if ledger.rule.is_for_formwork]
        self._datums = datums

    def _origin(self, rule: Rule, along: Along) -> Array:
        """(1, x): the sag that counts as none."""
        if rule.datum_day is not None:
            return along.sag(along.deflection(self._datums.movements[rule.datum_day]))
        if _measurement(rule).datum is Datum.LEVEL:
            return along.sag(spans.precamber_at(along.result, along.x))[None]
        return np.zeros((1, len(along.x)))

    def _lasting_sag(self, rule: Rule, along: Along, rows: Array) -> Array:
        """(row, x), downward, under the lasting loads."""
        fields = {name: along.result.fields[name][rows] for name in ("deflection", "rotation")}
        return floats(along.sag(along.deflection(fields)) - self._origin(rule, along))

    @staticmethod
    def _is_for(ledger: Ledger, result: Result, span: Span, lengths: Lengths) -> bool:
        if not _reaches(ledger.rule.scope, span):
            return False
        if exemption := _exemption(ledger.rule, result, span, lengths):
            ledger.waive(_subject(ledger.rule, span), exemption)
        return exemption is None

    @staticmethod
    def _reading(rule: Rule, along: Along, lengths: Lengths, days: Array, sag: Array) -> tuple[Subject, Reading]:
        """`sag` is (day, x)."""
        span = along.span
        downward_only = _is_downward_only(rule, span, lengths)
        harm = harm_of(_measurement(rule).sense, sag, downward_only=downward_only)
        harm = np.where(np.abs(harm) > _NOISE, harm, 0)[:, along.judged]
        reading = Reading(harm, floats(allowed_in(rule, lengths[span])), days, along.x[along.judged])
        return _subject(rule, span, downward_only=downward_only), reading

    def _add_span(self, steps: Result, stage: slice, span: Span, lengths: Lengths) -> None:
        whole = Along(steps, span, spans.positions(steps, span), slice(None), is_relative=True)
        for ledger in self._ledgers:
            rule = ledger.rule
            if not self._is_for(ledger, steps, span, lengths):
                continue
            rows = stage.start + np.flatnonzero(applies_on(rule, steps.about, steps.days[stage]))
            if len(rows) and _measurement(rule).datum is not Datum.WITHOUT_VARIABLE_LOADS:
                along = _along(rule, steps, span, whole.x) if rule.scope.has_place else whole
                sag = self._lasting_sag(rule, along, rows)
                ledger.note(*self._reading(rule, along, lengths, steps.days[rows], sag))

    def add(self, steps: Result) -> None:
        for stage in spans.stages(steps):
            lengths = spans.checked_spans(steps, steps.days[stage.start])
            for span in lengths:
                self._add_span(steps, stage, span, lengths)

    @staticmethod
    def _suffix(rule: Rule, envelope: Envelope) -> str:
        datum = _measurement(rule).datum
        if datum is Datum.WITHOUT_VARIABLE_LOADS:
            return LIVE
        # The sustained share of an earlier load is in the datum, but a limit on all the live load counts it.
        counts_all = datum is Datum.SINCE_DAY and rule.combination != QUASI_PERMANENT
        return datum_suffix(rule.datum_day, envelope, Since.UNLOADED if counts_all else Since.AS_IT_WAS)

    def _enveloped_sag(self, rule: Rule, along: Along, envelope: Envelope, row: int, suffix: str) -> tuple[str, Array]:
        """The name of the field that it is read from, and the (lowest or highest, x) sag."""
        if along.is_relative and along.span in spans.spans_on(along.result, envelope.days[row]):
            name = f"sag{suffix}"
            bounds = along.between_stations(envelope.fields[name][:, row])
        else:
            name = f"deflection{suffix}"
            deflection = along.between_stations(envelope.fields[name][:, row])
            # The span's ends are firm, so it errs little, and safely, to take them at their other extreme.
            bounds = deflection - (deflection - along.sag(deflection))[::-1]
        return name, floats(bounds if suffix == LIVE else bounds - self._origin(rule, along))

    def _add_envelope(self, ledger: Ledger, result: Result, envelope: Envelope, row: int) -> None:
        rule, day = ledger.rule, envelope.days[row]
        lengths = spans.checked_spans(result, day)
        for span in lengths:
            if self._is_for(ledger, result, span, lengths):
                along = _along(rule, result, span, spans.stations_in(result, span))
                name, bounds = self._enveloped_sag(rule, along, envelope, row, self._suffix(rule, envelope))
                for end in (HIGHEST, LOWEST):
                    subject, reading = self._reading(rule, along, lengths, floats([day]), bounds[[end]])
                    ledger.note(
                        subject, replace(reading, source=Enveloped(result, envelope, Bound(end, "fields", name)))
                    )
                if if_late := datum_suffix(rule.datum_day, envelope, Since.BARE):
                    _, bounds = self._enveloped_sag(rule, along, envelope, row, if_late)
                    ledger.doubt(*self._reading(rule, along, lengths, floats([day, day]), bounds), IF_LATE)

    def add_envelopes(self, result: Result) -> None:
        for ledger in self._ledgers:
            rule = ledger.rule
            envelope = result.envelopes.get(rule.envelope)
            applies = applies_on(rule, result.about, envelope.days if envelope else floats([]))
            if _measurement(rule).datum is Datum.WITHOUT_VARIABLE_LOADS:
                ledger.waive(Subject(verbatim(rule.kind.title)), Text("no variable load acts in its period"))
                applies &= result.about.variable_loads_act_on(envelope.days if envelope else floats([]))
            for row in np.flatnonzero(applies).tolist():
                assert envelope
                self._add_envelope(ledger, result, envelope, row)

    def add_precambers(self, result: Result) -> None:
        """A steel girder is bent to its camber, and has no formwork."""
        if any(part.kind == "steel" for part in result.parts):
            return
        lengths = spans.checked_spans(result, max(result.about.built_day, result.join_days.max()))
        for ledger, span in itertools.product(self._of_formwork, lengths):
            if _has_precamber(result, span):
                x = spans.positions(result, span)
                allowed = floats(allowed_in(ledger.rule, lengths[span]))
                subject = Subject(Text("precamber, {span}", span=span.title), span, part=FORMWORK)
                ledger.note(subject, Reading(spans.precamber_at(result, x)[None], allowed, floats([0]), x))

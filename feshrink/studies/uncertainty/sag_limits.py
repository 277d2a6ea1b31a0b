"""The limits on deflection whose chance a study gives."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from ...checks.check import Check, Status
from ...checks.gauges import Gauges
from ...checks.rule import Rule
from ...checks.rules import rules_of
from ...checks.sags import allowed_in
from ...messages import Text, joined
from ...model.limit_values import SpanShare
from ...model.spans import Firmness, Span
from ...model.variable import QUASI_PERMANENT
from ...quantities import DEFLECTION
from ...results import spans
from ...results.about import About
from ...results.result import Result

SAMPLED_KEYS = ("total", "camber", "after")
# The mm that live load adds, by the key of the limit and the number of the span.
LiveShares = Mapping[tuple[str, int], float]


class SagCheck(NamedTuple):
    name: str
    label: Text
    limit: float
    exceeded: bool


def _rules(about: About) -> dict[str, Rule]:
    rules = (rule for rule in rules_of(about) if rule.is_measurable and rule.name is None)
    return {rule.kind.key: rule for rule in rules if rule.kind.key in SAMPLED_KEYS and not rule.is_for_formwork}


class LastingSags:
    """Measures the limits on deflection under the lasting loads alone. Takes a run's steps in order."""

    def __init__(self) -> None:
        self._gauges: Gauges | None = None

    def add(self, steps: Result) -> None:
        if self._gauges is None:
            rules = _rules(steps.about).values()
            self._gauges = Gauges([replace(rule, combination=QUASI_PERMANENT) for rule in rules])
        self._gauges.add(steps)

    def checks(self, result: Result) -> list[Check]:
        rows = self._gauges.rows(result).values() if self._gauges else ()
        return [check for own in rows for check in own if check.is_measured]


def _overlaps(span: Span, check: Check) -> bool:
    return check.span is not None and min(check.span.end, span.end) > max(check.span.start, span.start)


def _numbered_spans(result: Result) -> Iterator[tuple[int, Span]]:
    return enumerate(spans.spans_on(result, result.days[-1], Firmness.FLEXIBLE), 1)


def live_shares(nominal: Result) -> dict[tuple[str, int], float]:
    """What the places of the variable loads add to the plain results. Samples do not find this."""
    counted = _rules(nominal.about)
    if not (counted and nominal.envelopes):
        return {}
    sags = LastingSags()
    sags.add(nominal)
    lasting = {(check.key, check.span): check.value or 0.0 for check in sags.checks(nominal)}
    shares: dict[tuple[str, int], float] = {}
    for check in nominal.checks:
        if check.key not in counted or check.value is None or check.own_name:
            continue
        live = check.value - lasting.get((check.key, check.span), 0.0)
        for number, span in _numbered_spans(nominal):
            if _overlaps(span, check):
                shares[check.key, number] = max(shares.get((check.key, number), 0), live)
    return shares


def _words(rule: Rule, number: int, live: float) -> tuple[str, Text]:
    """The name that programs know it by, and its label."""
    what = "camber" if rule.kind.key == "camber" else "sag"
    since = "" if rule.datum_day is None else f" since day {rule.datum_day:g}"
    if isinstance(rule.allowed, SpanShare):
        limit = Text("span/{divisor:g}", divisor=rule.allowed.divisor)
    else:
        limit = Text("{size:g}", size=DEFLECTION.of(allowed_in(rule, 0)))
    with_live = Text("with {live} of live load", live=DEFLECTION.of(live)) if live else ""

    def words(subject: str) -> Text:
        return joined(
            [Text("span {number}: {subject} over {limit}", number=number, subject=subject, limit=limit), with_live]
        )

    return str(words(f"{what} (mm){since}")), words(what + since)


def sag_checks(result: Result, sags: LastingSags, live: LiveShares) -> Iterator[SagCheck]:
    """Each last span's limits, and whether any step exceeds them there, in whatever spans stood then."""
    rules = _rules(result.about)
    found = sags.checks(result)
    covers: dict[str, tuple[str, ...]] = {key: (key,) for key in rules}
    # Where one limit serves both ways, so does one chance.
    if {"total", "camber"} <= rules.keys() and rules["total"].allowed == rules["camber"].allowed:
        covers["total"] = ("total", *covers.pop("camber"))
    for number, span in _numbered_spans(result):
        for key, keys in covers.items():
            more = live.get((key, number), 0)
            here = (check for check in found if check.key in keys and _overlaps(span, check))
            with_live = (replace(check, value=(check.value or 0) + more) for check in here)
            exceeded = any(check.status is Status.EXCEEDED for check in with_live)
            yield SagCheck(*_words(rules[key], number, more), allowed_in(rules[key], span.length), exceeded)

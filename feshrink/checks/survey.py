"""Checking every step of a run, whichever of them are stored."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from weakref import WeakKeyDictionary

from ..messages import Text
from ..model.check_kinds import Other
from ..results import spans
from ..results.about import About
from ..results.result import Result
from .basis import basis_of
from .check import Check
from .companions import with_companions
from .cracks import crack_at_a_joint
from .extremes import ColumnExtremes, Extremes
from .gauges import Gauges
from .ledger import rows_of_one_limit
from .review import Review
from .rule import Rule
from .rules import code_of, rules_of, settings_of
from .soundness import earlier_release, soundness_of
from .support_ranges import no_ranges, widened


class Survey:
    """Takes a run's steps in order, all at once or a few at a time; and then the whole result."""

    def __init__(self, about: About) -> None:
        self._gauges = Gauges(rules_of(about))
        self._beam = Extremes()
        self._supports = no_ranges(len(about.supports))
        self._columns: dict[tuple[float, str], Extremes] = {}

    def add(self, steps: Result) -> None:
        self._gauges.add(steps)
        for span, rows in spans.lives(steps):
            at = spans.samples(steps, span)
            deflection = at.of(steps.fields["deflection"][rows], 1e3 * steps.fields["rotation"][rows])
            moment = at.of(steps.fields["moment"][rows], steps.fields["shear"][rows])
            self._beam.note_ends("deflection", deflection, deflection, steps.days[rows], at.x)
            self._beam.note_ends("moment", moment, moment, steps.days[rows], at.x)
        self._beam.add(steps)
        self._supports = widened(self._supports, steps)
        for column in steps.columns:
            self._columns.setdefault((column.joint["x"], column.joint["side"]), Extremes()).add(column)

    def _by_limit(self, rows: dict[Rule, list[Check]]) -> Iterator[Check]:
        groups: dict[str, list[Rule]] = {}
        for rule in rows:
            groups.setdefault(rule.group, []).append(rule)
        for rules in groups.values():
            yield from rows_of_one_limit({self._gauges.ledgers[rule]: rows[rule] for rule in rules})

    def finish(self, result: Result) -> Review:
        settings = settings_of(result.about)
        code = code_of(result.about)
        joint = crack_at_a_joint(result, result.report_days)
        for rule, ledger in self._gauges.ledgers.items():
            if joint and rule.kind.measurement is Other.CRACK_WIDTH:
                ledger.cannot_measure(joint)
        rows = with_companions(self._gauges.finish(result), result, settings, code)
        checks = [*self._by_limit(rows), *soundness_of(result, settings, code)]
        if result.about.has_earlier_checks:
            checks.append(earlier_release())
        beam = replace(self._beam.summary().first_cracking_on(result.first_crack_day), crack_at_joint=joint)
        columns = tuple(ColumnExtremes(x, side, each.summary()) for (x, side), each in self._columns.items())
        datum = None if settings.since is None else self._gauges.datums.movements.get(settings.since)
        return Review(tuple(checks), basis_of(result, settings, code), beam, columns, datum, self._supports)


def _of_stored_steps(result: Result) -> Review:
    survey = Survey(result.about)
    survey.add(result)
    review = survey.finish(result)
    if result.about.stored == "all" or result.about.has_earlier_checks:
        return review
    reason = Text('its solver did not show them; use store = "all"')
    gap = Check(key="analysis", title=Text("the steps that were not stored"), gap=reason)
    return replace(review, checks=(*review.checks, gap))


_REVIEWS: WeakKeyDictionary[Result, Review] = WeakKeyDictionary()


def review_of(result: Result) -> Review:
    """It is made when it is first asked for, unless it had to be made during the run or was saved."""
    if result.known_review is not None:
        return result.known_review
    if result not in _REVIEWS:
        _REVIEWS[result] = _of_stored_steps(result)
    return _REVIEWS[result]

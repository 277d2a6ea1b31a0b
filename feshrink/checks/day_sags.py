"""A span's sag on one day, measured and judged just as its row of the verdict is."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from ..arrays import Array, nearest
from ..model.check_kinds import KINDS, Sag
from ..model.checks import USUAL_DIVISORS
from ..model.limit_values import SpanShare, allowance
from ..model.schema import SAME_DAY
from ..model.spans import Span
from ..model.variable import QUASI_PERMANENT
from ..results import spans
from ..results.result import Result
from .check import Check, Status
from .datums import Movements, movements_on
from .periods import first_day_once_built
from .review import Review
from .sags import Along, harm_of

# In mm.
_NO_SAG = 1e-6


@dataclass(frozen=True)
class DaySag:
    """In mm, downward, from the line of the span's supports."""

    sag: float
    # None if there is no sag.
    span_ratio: float | None
    limit: float
    status: Status

    @property
    def ok(self) -> bool:
        return self.status is not Status.EXCEEDED


def _rows(review: Review, keys: tuple[str, ...], span: Span) -> list[Check]:
    return [
        check
        for check in review.measured
        if check.key in keys and check.span == span and check.own_name is None and check.part is None
    ]


def _usual_limit(result: Result, key: str, span: Span) -> float:
    """To show where no limit applies."""
    usual = allowance(KINDS[key], result.about.checks.get(key, USUAL_DIVISORS[key]))
    return usual.in_mm(span.length) if isinstance(usual, SpanShare) else usual


def _may_be_worse_unseen(result: Result, row: Check, day: float) -> bool:
    """A limit under other loads than the plain ones can be exceeded by these, but not shown to be met."""
    has_patterns = result.about.has_had_variable_loads_by(day)
    return row.combination != QUASI_PERMANENT or (has_patterns and row.status is Status.EXCEEDED)


def _judged(result: Result, rows: list[Check], span: Span, day: float, sag: Array, usual_limit: float) -> DaySag:
    largest = float(sag[np.abs(sag).round(9).argmax()])
    limit = next((row.limit for row in rows if row.limit), usual_limit)
    status, is_in_doubt = Status.INAPPLICABLE, False
    for row in rows:
        kind = KINDS[row.key]
        if not kind.is_a_movement and day < first_day_once_built(kind, result.about) - SAME_DAY:
            continue
        harm = harm_of(cast(Sag, kind.measurement).sense, sag, downward_only=row.downward_only)
        today = replace(row, value=float(harm.max()))
        if today.status is Status.EXCEEDED and row.combination not in result.about.lighter_combinations:
            largest, limit, status = float(sag[harm.argmax()]), row.limit or limit, today.status
            break
        if _may_be_worse_unseen(result, row, day):
            is_in_doubt = is_in_doubt or row.status is Status.EXCEEDED
        elif status is not Status.UNCHECKED:
            status = today.status
            limit = (row.limit or limit) if today.value == abs(largest) else limit
    ratio = 1e3 * span.length / abs(largest) if abs(largest) > _NO_SAG else None
    return DaySag(largest, ratio, limit, Status.INAPPLICABLE if is_in_doubt and status is Status.MET else status)


def _sag_of(along: Along, movements: Movements) -> Array:
    return np.asarray(along.sag(along.deflection(movements))[0])


def _whole(result: Result, span: Span) -> Along:
    return Along(result, span, spans.positions(result, span), slice(None), is_relative=True)


def _on(result: Result, day: float) -> Movements:
    return movements_on(result, float(result.days[nearest(result.days, day)]) if day >= result.days[0] else day)


def total_sag(result: Result, review: Review, span: Span, day: float) -> DaySag:
    """Less any precamber."""
    along = _whole(result, span)
    sag = _sag_of(along, _on(result, day)) - along.sag(spans.precamber_at(result, along.x))
    rows = _rows(review, ("total", "camber"), span)
    return _judged(result, rows, span, day, sag, _usual_limit(result, "total", span))


def later_sag(result: Result, review: Review, span: Span, day: float) -> DaySag | None:
    """What has come after the day `checks.since`; None until then."""
    since = result.about.checks.get("since")
    if since is None or day < since:
        return None
    along = _whole(result, span)
    datum = review.datum or movements_on(result, since)
    sag = _sag_of(along, _on(result, day)) - _sag_of(along, datum)
    return _judged(result, _rows(review, ("after",), span), span, day, sag, _usual_limit(result, "after", span))

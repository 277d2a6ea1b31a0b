"""Supports that pull the beam down."""

from __future__ import annotations

from typing import cast

import numpy as np

from ..arrays import Array, floats, nearest
from ..messages import Text, verbatim
from ..model.layout import AT_SUPPORT
from ..results import spans
from ..results.envelope import LOWEST, Bound, Envelope
from ..results.result import Result
from .codes.base import Where
from .ledger import Enveloped, Ledger, Reading, Subject
from .periods import applies_on
from .rule import Rule

_BUILT_IN = ("fixed", "clamp", "column")
# Of the largest reaction on that day, and in kN. Less is rounding.
_NOISE = 1e-5
_LEAST = 1e-3
# A prop that is put in slack starts from no force, and would lift with no effect on the beam.
_NOISE_IN_A_PROP = 5e-3


def _covered(rule: Rule, result: Result, days: Array) -> Array:
    """(day, support)"""
    mask = np.full((len(days), len(result.support_x)), False)
    for support in result.about.supports:
        is_exempt = Where.BEARING in rule.conditions and support["type"] in _BUILT_IN
        if spans.bears(support) and not is_exempt and _is_in_scope(rule, support["x"]):
            stands = (days >= support["day"]) & (days < support.get("until", np.inf))
            mask[:, nearest(result.support_x, support["x"])] |= stands
    for other in rule.outside:
        mask &= ~_covered(other, result, days)
    return mask


def _is_in_scope(rule: Rule, x: float) -> bool:
    start, end = rule.scope.extent
    return start - AT_SUPPORT <= x <= end + AT_SUPPORT


def _noise_shares(result: Result) -> Array:
    """For each support."""
    shares = np.full(len(result.support_x), _NOISE_IN_A_PROP)
    for support in result.about.supports:
        if "until" not in support:
            shares[nearest(result.support_x, support["x"])] = _NOISE
    return shares


def measure_uplift(ledger: Ledger, result: Result, bounds: Envelope | None = None) -> None:
    """Under those bounds, or else at the result's own steps."""
    rule = ledger.rule
    source = Enveloped(result, bounds, Bound(LOWEST, "fields", "reaction")) if bounds else None
    days = bounds.days if bounds else result.days
    reactions = source.bounds.values(source.bound) if source else result.reactions["reaction"]
    subject = Subject(verbatim(rule.kind.title))
    mask = _covered(rule, result, days)
    if not mask.any():
        ledger.waive(subject, Text("there is no support there" if rule.is_typed else "every support is built in"))
        return
    noise = _noise_shares(result) * np.abs(reactions).max(axis=1, keepdims=True) + _LEAST
    pull = np.where(np.abs(reactions) > noise, -reactions, 0.0)
    mask &= (applies_on(rule, result.about, days) & (days >= result.about.first_load_day))[:, None]
    # A support that carries nothing yet would hide the margin of the others.
    mask &= (pull != 0) | (days[:, None] >= result.about.analysis["days"][-1])
    allowed = floats(cast(float, rule.allowed))
    ledger.note(subject, Reading(np.where(mask, pull, np.nan), allowed, days, result.support_x, source))

"""A movement along the beam, such as its rotation, against a limit on its size."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from ..arrays import Array, floats
from ..days import When
from ..messages import Text, verbatim
from ..model.check_kinds import BeamField
from ..results.envelope import Bound, Envelope, Since
from ..results.result import Result
from .datums import IF_LATE, Datums, datum_suffix
from .ledger import Enveloped, Ledger, Reading, Subject
from .periods import applies_on
from .places import within
from .rule import Rule


def _readings(rule: Rule, result: Result, bounds: Envelope, name: str, datum: Array | float) -> Iterator[Reading]:
    """Of the lowest and of the highest."""
    applies = applies_on(rule, result.about, bounds.days)[:, None] & (bounds.days[:, None] >= result.join_days)
    allowed = floats(cast(float, rule.allowed))
    for end, values in enumerate(bounds.fields[name] - datum):
        source = Enveloped(result, bounds, Bound(end, "fields", name))
        whole = Reading(np.where(applies, values, np.nan), allowed, bounds.days, result.stations, source)
        if reading := within(rule.scope, result, np.arange(len(result.stations)), whole):
            yield replace(reading, values=np.abs(reading.values))


def measure_field(ledger: Ledger, result: Result, bounds: Envelope, field: BeamField, datums: Datums) -> None:
    rule = ledger.rule
    title = verbatim(rule.kind.title)
    datum: Array | float = 0.0
    if rule.datum_day is not None:
        title = Text("{what} since {day:named}", what=title, day=When(rule.datum_day))
        movements = datums.movements.get(rule.datum_day)
        datum = np.nan if movements is None else movements[field.name]
    for reading in _readings(rule, result, bounds, field.name + datum_suffix(rule.datum_day, bounds), datum):
        ledger.note(Subject(title), reading)
    if if_late := datum_suffix(rule.datum_day, bounds, Since.BARE):
        for reading in _readings(rule, result, bounds, field.name + if_late, datum):
            ledger.doubt(Subject(title), reading, IF_LATE)

"""A movement along the beam, such as its rotation, against a limit on its size."""

from __future__ import annotations

from dataclasses import replace
from typing import cast

import numpy as np

from ..arrays import floats
from ..days import When
from ..messages import Text, verbatim
from ..model.check_kinds import BeamField
from ..results.envelope import Bound, Envelope
from ..results.result import Result
from .datums import Datums, datum_suffix
from .ledger import Enveloped, Ledger, Reading, Subject
from .periods import applies_on
from .places import within


def measure_field(ledger: Ledger, result: Result, bounds: Envelope, field: BeamField, datums: Datums) -> None:
    rule = ledger.rule
    title = verbatim(rule.kind.title)
    name = field.name + datum_suffix(rule.datum_day, bounds)
    values = bounds.fields[name]
    if rule.datum_day is not None:
        title = Text("{what} since {day:named}", what=title, day=When(rule.datum_day))
        datum = datums.movements.get(rule.datum_day)
        values = values - (np.nan if datum is None else datum[field.name])
    applies = applies_on(rule, result.about, bounds.days)[:, None] & (bounds.days[:, None] >= result.join_days)
    allowed = floats(cast(float, rule.allowed))
    for end, own in enumerate(values):
        source = Enveloped(result, bounds, Bound(end, "fields", name))
        whole = Reading(np.where(applies, own, np.nan), allowed, bounds.days, result.stations, source)
        reading = within(rule.scope, result, np.arange(len(result.stations)), whole)
        if reading:
            ledger.note(Subject(title), replace(reading, values=np.abs(reading.values)))

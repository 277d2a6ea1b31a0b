"""Crack widths against their limits, at each face."""

from __future__ import annotations

from collections.abc import Iterator
from typing import cast

import numpy as np

from ..arrays import Array, floats
from ..messages import Text, verbatim
from ..results.envelope import HIGHEST, Bound, Envelope
from ..results.faces import FACES, Face, faces
from ..results.queries import Queries
from .codes.base import Where
from .conditions import Place
from .ledger import Ledger, Subject
from .members import covered, enter, title_of


def covered_faces(ledger: Ledger, line: Queries, bounds: Envelope) -> Iterator[tuple[Face, Place, Subject, Array]]:
    """Each outer face that the rule is for, with the (day, column) mask of where and when."""
    rule = ledger.rule
    is_prestressed = Where.PRESTRESSED in rule.conditions or Where.BONDED in rule.conditions
    for face in faces(line.parts):
        is_outermost = (bounds.days >= face.start) & (bounds.days < face.end)
        if not is_outermost.any() or not rule.scope.holds_material(face.part.name):
            continue
        place = Place(line, face.part, FACES.index(face.name), bounds)
        title = title_of(rule, place, rule.kind.title, "prestressed" if is_prestressed else "")
        subject = Subject(title, face=place.face)
        mask = covered(ledger, place, subject)
        if mask is not None:
            yield face, place, subject, mask & is_outermost[:, None]


def measure_widths(ledger: Ledger, line: Queries, bounds: Envelope) -> None:
    for face, place, subject, mask in covered_faces(ledger, line, bounds):
        if line.why_no_widths:
            ledger.void(verbatim(line.why_no_widths))
            return
        bound = Bound(HIGHEST, "fields", f"{face.name}_width")
        widths = bounds.values(bound)[:, face.part.stations]
        if np.isnan(widths[mask]).any():
            ledger.cannot_measure(Text("add {keys}", keys=", ".join(sorted(bounds.missing))))
            # The widths that are known can still exceed the limit, but a zero would say that there is no crack.
            mask &= widths > 0
        allowed = floats(cast(float, ledger.rule.allowed))
        enter(ledger, place, subject, np.where(mask, widths, np.nan), allowed, bound)

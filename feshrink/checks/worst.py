"""The worst sag of every span, and the extremes of the main results, over every step and station."""

from __future__ import annotations

from typing import Any, cast

import numpy as np

from ..arrays import Array
from ..model.schema import SAME_DAY
from ..results.parts import Part
from ..results.queries import Queries
from ..results.result import Result
from . import spans
from .cracks import first_crack, widest
from .peaks import TIE, Peak, note
from .spans import Samples, Span

_FIELDS = ("deflection", "moment", "shear", "axial_force")
_STRESSES = {"concrete": "concrete_stress", "bars": "steel_stress", "steel": "steel_stress", "tendon": "tendon_stress"}


class Sags:
    """The worst sag of every span. Takes a run's steps in order, all at once or a few at a time."""

    def __init__(self) -> None:
        self._sags: dict[tuple[Span, float | None, float], Peak] = {}
        # The deflection and its slope on the day from which later deflection is measured.
        self._datum: Array | None = None

    def _note_sag(self, span: Span, since: float | None, divisor: float, bent: Array, days: Array, x: Array) -> None:
        sag = spans.relative_to_supports(span, x, bent)
        note(self._sags, (span, since, divisor), np.abs(sag), sag, days, x)

    def add(self, steps: Result) -> None:
        checks, since = steps.about.checks, steps.about.checks.get("since")
        values, slopes = steps.fields["deflection"], 1e3 * steps.fields["rotation"]
        if since is not None and self._datum is None and steps.days[-1] >= since - SAME_DAY:
            row = int(np.searchsorted(steps.days, since + SAME_DAY)) - 1
            self._datum = np.array([values[[row]], slopes[[row]]]) * (row >= 0)
        for span, rows in spans.lives(steps):
            at, days = spans.samples(steps, span), steps.days[rows]
            deflection = at.of(values[rows], slopes[rows])
            self._note_sag(span, None, checks["total"], deflection, days, at.x)
            if since is not None and self._datum is not None and (later := days >= since - SAME_DAY).any():
                added = deflection[later] - at.of(*self._datum)
                self._note_sag(span, since, checks["after"], added, days[later], at.x)
            self._see_span(steps, at, rows, deflection)

    def _see_span(self, steps: Result, at: Samples, rows: slice, deflection: Array) -> None:
        """For a subclass that wants more of each span."""

    def checks(self) -> list[dict[str, Any]]:
        checks = []
        for (span, since, divisor), sag in sorted(self._sags.items(), key=lambda item: _order(*item[0][:2])):
            limit, period = 1e3 * span.length / divisor, "" if since is None else f" since day {since:g}"
            checks.append(
                {
                    "name": f"{'span' if all(span.held) else 'overhang'} {span.label} m: sag{period}, span/{divisor:g}",
                    "start": span.start,
                    "end": span.end,
                    "since": since,
                    "value": sag.value,
                    "limit": limit,
                    "ok": sag.size <= limit,
                    "x": sag.x,
                    "day": sag.day,
                }
            )
        return checks


class Extremes:
    """Of the forces, stresses and cracks of the beam or of one column."""

    def __init__(self) -> None:
        self._peaks: dict[tuple[str, str], Peak] = {}
        self._first: dict[str, Any] | None = None
        self._widest: dict[str, Any] | None = None
        self._missing: dict[str, None] = {}

    def note_ends(self, name: str, lowest: Array, highest: Array, days: Array, x: Array) -> None:
        note(self._peaks, (name, "min"), -lowest, lowest, days, x)
        note(self._peaks, (name, "max"), highest, highest, days, x)

    def _see_part(self, steps: Queries, part: Part) -> None:
        first, columns = int(steps.layer_days.searchsorted(part.join_day)), cast(Any, slice(None))
        if first == len(steps.layer_days):
            return
        if (share := part.by_station.get("bonded_share")) is not None:
            # A strand's force fades to nothing over its transfer length, which is no extreme of its stress.
            columns = share == share.max()
        highest = part.stress(at_crack=part.kind != "concrete").max(axis=1)
        lowest = part.least_stress() if part.kind == "concrete" else part.stress(at_crack=True).min(axis=1)
        place = steps.layer_days[first:], steps.stations[part.stations[columns]]
        self.note_ends(_STRESSES[part.kind], lowest[first:, columns], highest[first:, columns], *place)

    def add(self, steps: Queries) -> None:
        for name in _FIELDS:
            self.note_ends(name, steps.fields[name], steps.fields[name], steps.days, steps.stations)
        for part in steps.parts:
            self._see_part(steps, part)
        if steps.fields["cracked"].any():
            self._first = self._first or first_crack(steps)
            if (found := widest(steps)) and (not self._widest or found["width"] > self._widest["width"] * (1 + TIE)):
                self._widest = found
            self._missing |= steps.cracks().missing

    def summary(self) -> dict[str, Any]:
        peaks: dict[str, dict[str, float]] = {}
        for name in dict.fromkeys((*_FIELDS, *_STRESSES.values())):
            for end in ("min", "max"):
                if found := self._peaks.get((name, end)):
                    peaks.setdefault(name, {}).update({end: found.value, f"{end}_x": found.x, f"{end}_day": found.day})
        cracks = {"first": self._first, "widest": self._widest, "missing": sorted(self._missing)}
        return {"peaks": peaks, "cracks": cracks}


class Worst(Sags):
    """The sags, and the extremes of the beam and of each column."""

    def __init__(self) -> None:
        super().__init__()
        self._beam = Extremes()
        self._columns: dict[tuple[float, str], Extremes] = {}

    def _see_span(self, steps: Result, at: Samples, rows: slice, deflection: Array) -> None:
        moment = at.of(steps.fields["moment"][rows], steps.fields["shear"][rows])
        self._beam.note_ends("deflection", deflection, deflection, steps.days[rows], at.x)
        self._beam.note_ends("moment", moment, moment, steps.days[rows], at.x)

    def add(self, steps: Result) -> None:
        super().add(steps)
        self._beam.add(steps)
        for column in steps.columns:
            self._columns.setdefault((column.joint["x"], column.joint["side"]), Extremes()).add(column)

    def summary(self, first_crack_day: float | None = None) -> dict[str, Any]:
        """The first crack may have come between two steps."""
        beam = self._beam.summary()
        if first_crack_day and beam["cracks"]["first"]:
            beam["cracks"]["first"] = beam["cracks"]["first"] | {"day": first_crack_day}
        columns = [{"x": x, "side": side, **each.summary()} for (x, side), each in self._columns.items()]
        return {"checks": self.checks(), **beam, "columns": columns}


def _order(span: Span, since: float | None) -> tuple[object, ...]:
    return since is not None, span.start, span.end, span.held


def worst_of(result: Result) -> dict[str, Any]:
    if result.known_worst:
        return result.known_worst
    (worst := Worst()).add(result)
    return worst.summary(result.first_crack_day)

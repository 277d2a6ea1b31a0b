"""Reading an envelope at any place, on the days for which it was found."""

from __future__ import annotations

import dataclasses
from typing import Any

import numpy as np

from ..arrays import Answer, Array, answer, floats
from ..errors import CaseError
from ..inputs.file_access import no_files
from ..inputs.tables import blaming, choose
from ..model.reading import load_case
from ..model.schema import SAME_DAY
from ..model.variable import CHARACTERISTIC, QUASI_PERMANENT
from . import sampling
from .arrangement import Arrangement, EarlierCracks, Forces, plain_shares
from .envelope import HIGHEST, LOWEST, Envelope
from .governing import IN_PARTS, SAME_DEPTH, Governing, side_of, worst_bound
from .parts import REACTION_UNITS
from .placing_words import placing_words
from .plain_loads import moved_to, plain_loads
from .queries import Maybe, Queries

_MOVEMENTS = ("deflection", "rotation", "axial_displacement")
_ALONG = (*_MOVEMENTS, "moment", "shear", "axial_force", "crack_width")
_SENSES = {"max": HIGHEST, "min": LOWEST}


def _one_number(name: str, value: float) -> float:
    number = sampling.numbers(name, value)
    if value is None or number.ndim:
        raise CaseError(f"{name} = {value!r}: must be one number, since each place and day has its own load case")
    return float(number)


class EnvelopeQueries(Queries):
    def envelope(
        self,
        quantity: str,
        x: Maybe = None,
        day: Maybe = None,
        combination: str = CHARACTERISTIC,
        *,
        depth: float | None = None,
        side: str | None = None,
    ) -> tuple[Answer, Answer]:
        """(lowest, highest) over all the places of the variable loads. Without `day`, along the report days.

        A stress is that at a crack, in the face or the row of bars at `depth`, or else anywhere in the section.
        At a jump it is over both sides, unless `side` names one.
        """
        quantity, combination = self._chosen(quantity, combination)
        bounds = self.envelopes.get(combination)
        reports = floats([each for each in self.about.analysis["days"] if each <= self.days[-1] + SAME_DAY])
        places, days = self._asked(x, day, self._places(quantity), reports)
        rows, found = self._rows_of(bounds, days)
        if (wanted := self.about.variable_loads_act_on(days) & ~found).any():
            self._require_plain(combination, days[wanted].flat[0])
        values = np.zeros((2, *days.shape))
        if not found.all():
            values[:, ~found] = self._lasting(quantity, places[~found], days[~found], depth, side)
        if bounds and found.any():
            if quantity not in (*bounds.fields, *IN_PARTS, "crack_width"):
                raise CaseError(f"this result was saved without the envelope of {quantity}; run the case again")
            values[:, found] = self._bounded(bounds, quantity, places[found], rows[found], depth, side)
        return answer(values[0]), answer(values[1])

    def governing(
        self,
        quantity: str,
        x: float,
        day: float,
        combination: str = CHARACTERISTIC,
        sense: str = "max",
        depth: float | None = None,
        *,
        side: str | None = None,
    ) -> Governing:
        """The load case that gives the highest ("max") or the lowest ("min") of `envelope` at one place and day.

        It has the `value`, the `leading_action`, a `description` of where the loads stand, the `forces` N, M and V
        that act together, and `loads`: plain tables of [[loads]] that give the value in place of the variable ones.
        """
        quantity, combination = self._chosen(quantity, combination)
        with blaming(f"sense = {sense!r}"):
            end = _SENSES[choose(sense, _SENSES)]
        x, day = _one_number("x", x), _one_number("day", day)
        value = float(self.envelope(quantity, x, day, combination, depth=depth, side=side)[end])
        bounds = self.envelopes.get(combination)
        rows, found = self._rows_of(bounds, floats(day))
        if bounds is None or not found:
            return self._plainly_governing(value, x, day, side)
        if bounds.origins is None:
            return self._solved_again().governing(quantity, x, day, combination, sense, depth, side=side)
        origins, row = bounds.origins, int(rows)
        bound, column = worst_bound(self, bounds, row, quantity, end, x, depth, side)
        arrangement = origins.arrangement(bound, row, column)
        if quantity == "crack_width":
            value = self._solved_width(bounds, end, x, rows, side)
        is_in_beam = hasattr(self, "reactions")
        if is_in_beam and quantity not in _MOVEMENTS:
            arrangement = moved_to(origins.case, arrangement, x)
        passages = origins.passages(bound, row, column, self._place_on_beam(x))
        loads = plain_loads(origins.case, arrangement, passages, x if is_in_beam and quantity == "shear" else None)
        forces = arrangement.forces._replace(**{quantity: value} if quantity in Forces._fields else {})
        placing = placing_words(origins.case, day, arrangement)
        return Governing(value, arrangement.leading_action, forces, side_of(self, bound, column, x), placing, loads)

    def _solved_width(self, bounds: Envelope, end: int, x: float, row: Array, side: str | None) -> float:
        """Of one load case, though the lowest bound may lie between two."""
        one_case = dict.fromkeys(("top_width", "bottom_width"), bounds.fields["crack_width"])
        bounds = dataclasses.replace(bounds, fields=one_case)
        return float(self._bounded(bounds, "crack_width", floats([x]), row.reshape(1), None, side)[end, 0])

    def _plainly_governing(self, value: float, x: float, day: float, side: str | None) -> Governing:
        """On a day without an envelope."""
        with no_files():
            case = load_case(self.about.case)
        forces = Forces(*(float(getattr(self, name)(x, day, side=side)) for name in Forces._fields))
        arrangement = Arrangement(day, x, None, plain_shares(case, day), (), EarlierCracks.NONE, forces)
        loads = plain_loads(case, arrangement, [], None)
        return Governing(value, None, forces, side, placing_words(case, day, None), loads)

    def _solved_again(self) -> EnvelopeQueries:
        raise CaseError("a saved column does not know where the loads stood; ask the column of solve(result.case)")

    def _place_on_beam(self, x: float) -> float:
        return x

    def _chosen(self, quantity: str, combination: str) -> tuple[str, str]:
        with blaming(f"quantity = {quantity!r}"):
            quantity = choose(quantity, (*_ALONG, *IN_PARTS, *getattr(self, "reactions", ())))
        with blaming(f"combination = {combination!r}"):
            return quantity, choose(combination, self.about.combinations)

    @staticmethod
    def _rows_of(bounds: Envelope | None, days: Array) -> tuple[Array, Array]:
        """The nearest day of the envelope to each, and whether it is that day."""
        if bounds is None:
            return np.zeros(days.shape, dtype=int), np.full(days.shape, False)
        rows = np.abs(days[..., None] - bounds.days).argmin(axis=-1)
        return rows, np.abs(bounds.days[rows] - days) < 10 * SAME_DAY

    def _require_plain(self, combination: str, day: float) -> None:
        """Between the envelopes, only the quasi-permanent value is known: the plain one."""
        if self.envelopes and combination not in self.envelopes:
            raise CaseError(f"combination = {combination!r}: has no envelope, since the beam cannot carry it")
        if combination != QUASI_PERMANENT:
            raise CaseError(f"day = {day:g}: has no envelope; add it to analysis.days")

    def _places(self, quantity: str) -> Array:
        return self.x

    def _lasting(self, quantity: str, x: Array, days: Array, depth: float | None, side: str | None) -> Any:
        if quantity not in IN_PARTS:
            return getattr(self, quantity)(x, days, **{} if quantity in REACTION_UNITS else {"side": side})
        stresses = tuple(np.stack([part.stress(at_crack=True)[:, [0, -1]]] * 2) for part in self.parts)
        steps = Envelope(self.layer_days, {}, stresses, ())
        return self._in_time(days, self.layer_days, lambda rows: self._bounded(steps, quantity, x, rows, depth, side))

    def _bounded(
        self, bounds: Envelope, quantity: str, x: Array, rows: Array, depth: float | None, side: str | None
    ) -> Array:
        """Without a `side`, over both sides of a jump."""
        if side is None:
            both = floats([self._bounded(bounds, quantity, x, rows, depth, each) for each in ("left", "right")])
            return np.stack([both[:, 0].min(axis=0), both[:, 1].max(axis=0)])
        at = self._locate(x, side)
        if quantity == "crack_width":
            widths = bounds.widths
            if np.isnan(widths).any() or self.why_no_widths:
                raise self._no_widths(bounds.missing)
            return floats([self._between_cracks(at, each[rows, at.stations]) for each in widths])
        if quantity in _ALONG:
            return floats((at.weights() * bounds.fields[quantity][:, rows, at.stations]).sum(axis=1))
        lowest, highest = np.full((2, len(x)), [[np.inf], [-np.inf]])
        stresses = dict(zip(self.parts, bounds.stresses, strict=True))
        for part in self.parts:
            (present, columns), three = self._columns(part, at), self.across_element(part)
            for face in (0, -1) if part.kind in IN_PARTS[quantity] and present.any() else ():
                anywhere = depth is None or part.kind == "tendon"
                here = present & (anywhere or abs(self._faces(three, at)[face] - (depth or 0)) <= SAME_DEPTH)
                found = [stresses[each][:, rows, face, own] for each, own in zip(three, columns, strict=True)]
                low, high = (at.weights(False)[:, None] * found).sum(axis=0)
                here = here & (bounds.days[rows] >= part.join_day)
                lowest, highest = (
                    np.where(here, np.minimum(lowest, low), lowest),
                    np.where(here, np.maximum(highest, high), highest),
                )
        if np.isinf(lowest).all():
            known = dict.fromkeys(
                f"{each:g}" for part in self.parts if part.kind in IN_PARTS[quantity] for each in part.depth[[0, -1]]
            )
            raise CaseError(
                f"{quantity} at depth = {depth}: has no envelope there; it has one at {', '.join(known) or 'no depth'}"
            )
        return floats(np.where(np.isinf(lowest), 0, [lowest, highest]))

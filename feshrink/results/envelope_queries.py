"""Reading an envelope at any place, on the days for which it was found."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..arrays import Answer, Array, answer, floats
from ..errors import CaseError
from ..inputs.tables import blaming, choose
from ..model.schema import SAME_DAY
from ..model.variable import COMBINATIONS
from .envelope import Envelope
from .queries import Maybe, Queries

_ALONG = ("deflection", "moment", "shear", "axial_force", "crack_width")
_IN_PARTS = {"stress": ("concrete", "steel"), "bar_stress": ("bars",), "tendon_stress": ("tendon",)}


class EnvelopeQueries(Queries):
    def envelope(
        self,
        quantity: str,
        x: Maybe = None,
        day: Maybe = None,
        combination: str = "characteristic",
        *,
        depth: float | None = None,
        side: str | None = None,
    ) -> tuple[Answer, Answer]:
        """(lowest, highest) over all the places of the variable loads. Without `day`, along the report days.

        A stress is that at a crack, in the face or the row of bars at `depth`, or else anywhere in the section.
        """
        with blaming(f"quantity = {quantity!r}"):
            quantity = choose(quantity, (*_ALONG, *_IN_PARTS, *["reaction"] * hasattr(self, "reactions")))
        with blaming(f"combination = {combination!r}"):
            bounds = self.envelopes.get(combination := choose(combination, COMBINATIONS))
        reports = floats([each for each in self.about.analysis["days"] if each <= self.days[-1] + SAME_DAY])
        places, days = self._asked(x, day, self._places(quantity), reports)
        rows = (
            np.zeros(days.shape, dtype=int) if bounds is None else np.abs(days[..., None] - bounds.days).argmin(axis=-1)
        )
        found = np.zeros(days.shape, dtype=bool) if bounds is None else np.abs(bounds.days[rows] - days) < 10 * SAME_DAY
        acting = [(days >= first) & (days < last) for first, last in self.about.variable_days]
        if combination != "quasi-permanent" and (wanted := np.any(acting, axis=0) & ~found).any():
            raise CaseError(f"day = {days[wanted].flat[0]:g}: has no envelope; add it to analysis.days")
        values = np.zeros((2, *days.shape))
        if not found.all():
            values[:, ~found] = self._lasting(quantity, places[~found], days[~found], depth, side)
        if bounds and found.any():
            values[:, found] = self._bounded(bounds, quantity, places[found], rows[found], depth, side)
        return answer(values[0]), answer(values[1])

    def _places(self, quantity: str) -> Array:
        return self.x

    def _lasting(self, quantity: str, x: Array, days: Array, depth: float | None, side: str | None) -> Any:
        if quantity not in _IN_PARTS:
            return getattr(self, quantity)(x, days, **{} if quantity == "reaction" else {"side": side})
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
            if (
                np.isnan(widths := np.maximum(bounds.fields["top_width"], bounds.fields["bottom_width"])).any()
                or self.why_no_widths
            ):
                raise self._no_widths(bounds.missing)
            return floats([self._between_cracks(at, each[rows, at.stations]) for each in widths])
        if quantity in _ALONG:
            return floats((at.weights() * bounds.fields[quantity][:, rows, at.stations]).sum(axis=1))
        lowest, highest = np.full((2, len(x)), [[np.inf], [-np.inf]])
        stresses = dict(zip(self.parts, bounds.stresses, strict=True))
        for part in self.parts:
            (present, columns), three = self._columns(part, at), self.across_element(part)
            for face in (0, -1) if part.kind in _IN_PARTS[quantity] and present.any() else ():
                anywhere = depth is None or part.kind == "tendon"
                here = present & (anywhere or abs(self._faces(three, at)[face] - (depth or 0)) <= 0.5)
                found = [stresses[each][:, rows, face, own] for each, own in zip(three, columns, strict=True)]
                low, high = (at.weights(False)[:, None] * found).sum(axis=0)
                here = here & (bounds.days[rows] >= part.join_day)
                lowest, highest = (
                    np.where(here, np.minimum(lowest, low), lowest),
                    np.where(here, np.maximum(highest, high), highest),
                )
        if np.isinf(lowest).all():
            known = dict.fromkeys(
                f"{each:g}" for part in self.parts if part.kind in _IN_PARTS[quantity] for each in part.depth[[0, -1]]
            )
            raise CaseError(
                f"{quantity} at depth = {depth}: has no envelope there; it has one at {', '.join(known) or 'no depth'}"
            )
        return floats(np.where(np.isinf(lowest), 0, [lowest, highest]))

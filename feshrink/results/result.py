"""The result of an analysis, and the questions that can be put to it."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import compat
from ..arrays import Answer, Array, answer, floats
from ..errors import CaseError
from ..inputs.file_access import no_files
from ..inputs.tables import suggest
from ..messages import Message, warnings_among
from ..model.case import Case
from ..model.editing import without_time
from ..model.layout import AT_SUPPORT
from ..model.placed_tendons import SPAN_SUFFIX
from ..model.reading import load_case
from ..model.schema import SAME_DAY
from . import sampling
from .column import ColumnResult
from .envelope import Envelope
from .envelope_queries import EnvelopeQueries
from .erection import sunk_while_wet
from .parts import REACTION_UNITS, Part
from .queries import Maybe

if TYPE_CHECKING:
    from ..checks.check import Check
    from ..checks.review import Review
    from ..views.plots import Plots

# The state before a sudden event is stored this many days ahead of it.
JUST_BEFORE = 1e-6


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result(EnvelopeQueries):
    """Every query takes `x` in m and `day`, which broadcast. Leave one out for the diagram along `x` or the
    history along `days`; leave both out for a (day, x) array. `side` picks "left" or "right" of a jump.
    """

    support_x: Array
    reactions: Mapping[str, Array]
    warnings: tuple[str, ...] = ()
    columns: tuple[ColumnResult, ...] = ()
    known_case: Case | None = field(default=None)
    # `warnings` are the words of those that are warnings.
    messages: tuple[Message, ...] = ()
    # If it was saved, or its steps were not all stored.
    known_review: Review | None = None

    @cached_property
    def case(self) -> Case:
        # A stored case has its files read in, so one that names a file was not written by feshrink.
        with no_files():
            return self.known_case or self._stored_case()

    def _stored_case(self) -> Case:
        try:
            return load_case(self.about.case)
        except CaseError:
            if not self.about.has_earlier_checks:
                raise
        return load_case(self.about.case | {"doubts": ["an earlier release read this case, and this one refuses it"]})

    @property
    def complete(self) -> bool:
        """False for the steps that were solved before an AnalysisError."""
        return self.about.failure is None

    @property
    def report_days(self) -> list[float]:
        return [day for day in self.about.analysis["days"] if day <= self.days[-1] + JUST_BEFORE / 100]

    @property
    def checks(self) -> tuple[Check, ...]:
        """A row for every limit, whether it is met, exceeded, unchecked or inapplicable."""
        from ..checks.survey import review_of

        return review_of(self).checks

    @property
    def known_worst(self) -> dict[str, Any] | None:
        """The rows and extremes as plain data, if they are at hand. Use `checks` or `summary` instead."""
        from ..summaries.released_checks import worst_dict

        return None if self.known_review is None else worst_dict(self.known_review)

    def with_messages(self, messages: Iterable[Message]) -> Result:
        distinct = tuple(dict.fromkeys(messages))
        return replace(self, messages=distinct, warnings=tuple(map(str, warnings_among(distinct))))

    def __repr__(self) -> str:
        state = "" if self.complete else ", incomplete"
        return f"<Result {self.about.title!r}: {len(self.days)} steps to day {self.days[-1]:g}{state}>"

    def secondary_moment(self, x: Maybe = None, day: Maybe = None, *, side: str | None = None) -> Answer:
        """The part of `moment` that the supports' restraint of the prestress causes, in the uncracked beam."""
        if "secondary_moment" not in self.fields:
            return answer(0 * floats(self.moment(x, day)))
        return self._beam("secondary_moment", x, day, side)

    def restraint_moment(self, x: Maybe = None, day: Maybe = None, *, side: str | None = None) -> Answer:
        """In kN·m, sagging: what creep, shrinkage and relaxation have added to `moment`, loads apart."""
        # Cracks that a load makes also release restraint, so a cracked beam's changes do not add up by cause.
        if self._time_alone_moves_moments and self.first_crack_day is None:
            changes = np.diff(self.fields["moment"], axis=0, prepend=0)
            changes[np.diff(self.days, prepend=self.days[0]) < 1.5 * JUST_BEFORE] = 0
            return self._beam("restraint_moment", x, day, side, changes.cumsum(axis=0))
        places, days = self._asked(x, day, self.x, self.days)
        return answer(floats(self.moment(places, days, side=side)) - self._timeless.moment(places, days, side=side))

    @property
    def _time_alone_moves_moments(self) -> bool:
        """Between the events, if the stored steps show each of those as a jump."""
        events = floats([start for start, _ in self.about.load_changes if self.days[0] < start <= self.days[-1]])
        before = self.days[self.days.searchsorted(events - SAME_DAY) - 1]
        return all(start == end for start, end in self.about.load_changes) and all(events - before < 1.5 * JUST_BEFORE)

    @cached_property
    def _timeless(self) -> Result:
        from ..solving import solve

        return solve(without_time(self.case), store="auto")

    def precamber(self, x: Maybe = None, day: Maybe = None, *, side: str | None = None) -> Answer:
        """In mm, upward: how high to build each point, so that it is on line on that day."""
        sunk = self._built_by(self._sunk_while_wet)
        return answer(floats(self.deflection(x, day, side=side)) + self._beam("sunk", x, day, side, sunk))

    def deflected_shape(self, x: Maybe = None, day: Maybe = None, *, side: str | None = None) -> Answer:
        """In mm, downward: the unbroken line of a beam whose segments each carry straight on from the last."""
        lines = self._built_by(self.joined_at[0])
        return answer(floats(self.deflection(x, day, side=side)) + self._beam("joined_at", x, day, side, lines))

    @cached_property
    def _sunk_while_wet(self) -> Array:
        return sunk_while_wet(self)

    def _built_by(self, values: Array) -> Array:
        return floats(values * (self.days[:, None] >= self.join_days))

    def reaction(self, x: Maybe = None, day: Maybe = None) -> Answer:
        """In kN, upward. Without `x`, along `support_x`."""
        return self._support("reaction", x, day)

    def reaction_moment(self, x: Maybe = None, day: Maybe = None) -> Answer:
        """In kN·m, clockwise on the beam."""
        return self._support("reaction_moment", x, day)

    def horizontal_reaction(self, x: Maybe = None, day: Maybe = None) -> Answer:
        """In kN, to the right on the beam."""
        return self._support("horizontal_reaction", x, day)

    def column(self, x: float, side: str | None = None) -> ColumnResult:
        """The column at `x`: by default the one below, if there are two."""
        for column in sorted(self.columns, key=lambda each: each.joint["side"] != "below"):
            if abs(column.joint["x"] - sampling.numbers("x", x)).max() <= AT_SUPPORT and side in (
                None,
                column.joint["side"],
            ):
                return column
        known = ", ".join(column.name for column in self.columns) or "none"
        raise CaseError(f"x = {x}{f', side = {side!r}' * bool(side)}: has no column; this beam has {known}")

    @property
    def first_crack_day(self) -> float | None:
        """When the beam first cracks; None if it never does."""
        cracked = self.days[self.fields["cracked"].any(axis=1)]
        return self.about.first_crack_day or (float(cracked[0]) if len(cracked) else None)

    @property
    def _uncracked_until(self) -> float:
        return (self.first_crack_day or 0.0) - SAME_DAY

    def tendon_force(
        self,
        x: Maybe = None,
        day: Maybe = None,
        *,
        tendon: str | None = None,
        side: str | None = None,
        at_crack: bool = False,
    ) -> Answer:
        """In kN, in the named tendon or in all together."""
        return answer(
            sum(
                self._along(part, part.stress(at_crack)[:, 0], x, day, side) * part.area[0] / 1e3
                for part in self._tendons(tendon)
            )
        )

    def tendon_losses(
        self, x: Maybe = None, day: Maybe = None, *, tendon: str | None = None, side: str | None = None
    ) -> dict[str, Answer]:
        """The force lost since jacking in kN, by cause. `elastic_gain`, from later loads, is negative for a gain."""
        losses: dict[str, Any] = {}
        for part in self._tendons(tendon):
            stressed = (self.layer_days >= part.join_day)[:, None]
            stress, share = part.fields["stress"][:, 0], part.by_station["bonded_share"]
            jacking, friction, slip = (
                part.properties["jacking_stress"],
                *(part.by_station[f"stress_after_{cause}"] for cause in ("friction", "slip")),
            )
            anchored, relaxation = stress[np.argmax(stressed)], part.fields["relaxation"][:, 0] * share
            gain, on_bed = part.fields["elastic_gain"][:, 0], relaxation[np.argmax(stressed)]
            causes = {
                "friction": jacking - friction,
                "slip": friction - slip,
                "transfer": slip * (1 - share),
                "elastic": slip * share - on_bed - anchored,
                "relaxation": relaxation,
                "creep_and_shrinkage": anchored + on_bed - stress - relaxation + gain,
                "elastic_gain": -gain,
                "total": jacking - stress,
            }
            for cause, values in causes.items():
                lost = self._along(part, values * stressed, x, day, side) * part.area[0] / 1e3
                losses[cause] = answer(losses.get(cause, 0) + lost)
        return losses

    def summary(self) -> dict[str, Any]:
        """What `feshrink run --json` prints, less the keys that need more analyses."""
        from ..summaries.released import summary_dict
        from ..summaries.summary import summarise
        from ..views.verdicts import opening

        summary = summarise(self)
        released: dict[str, Any] = compat.json_output(summary_dict(summary, self.about, opening(summary)))
        return released

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write HDF5. An earlier file there is replaced only once the new one is whole."""
        from ..files.hdf5 import save

        save(self, path)

    @property
    def plot(self) -> Plots:
        """Figures as matplotlib axes, such as `result.plot.deflection()`."""
        from ..views.plots import Plots

        return Plots(self)

    def _repr_html_(self) -> str:
        from ..views.pages import notebook_summary

        return notebook_summary(self)

    @cached_property
    def _with_origins(self) -> Result:
        from ..solving import solve

        return solve(self.case)

    def _solved_again(self) -> Result:
        """A saved result does not hold where the loads stood."""
        if not all(bounds.origins for bounds in self._with_origins.envelopes.values()):
            raise CaseError(f'method = "{self.about.analysis["method"]}": does not tell where the loads stood')
        return self._with_origins

    def _places(self, quantity: str) -> Array:
        return self.support_x if quantity in REACTION_UNITS else self.x

    def _bounded(
        self, bounds: Envelope, quantity: str, x: Array, rows: Array, depth: float | None, side: str | None
    ) -> Array:
        if quantity in REACTION_UNITS:
            return floats(bounds.fields[quantity][:, rows, self._supports_at(x)])
        return super()._bounded(bounds, quantity, x, rows, depth, side)

    def _support(self, name: str, x: Maybe, day: Maybe) -> Answer:
        places, days = self._asked(x, day, self.support_x, self.days)
        nearest = self._supports_at(places)
        return answer(self._in_time(days, self.days, lambda rows: self.reactions[name][rows, nearest]))

    def _supports_at(self, places: Array) -> Array:
        nearest = np.abs(places[..., None] - self.support_x).argmin(axis=-1)
        if (missing := ~(np.abs(self.support_x[nearest] - places) <= AT_SUPPORT)).any():
            known = ", ".join(f"{place:g}" for place in self.support_x)
            raise CaseError(f"x = {places[missing].flat[0]:g}: has no support; use one of {known}")
        return np.asarray(nearest)

    def _tendons(self, name: str | None) -> list[Part]:
        tendons = self.tendon_parts
        if chosen := [part for part in tendons if name in (None, part.name, part.name.rpartition(SPAN_SUFFIX)[0])]:
            return chosen
        raise CaseError(f"tendon = {name!r}: is not in this beam; {suggest(name, [part.name for part in tendons])}")

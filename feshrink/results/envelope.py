"""The bounds of a member's results over all the places of its variable loads."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, Protocol

import numpy as np

from ..arrays import Array
from ..model.case import Case
from .arrangement import Arrangement, Passage
from .parts import BEAM_UNITS, REACTION_UNITS

LOWEST, HIGHEST = 0, 1
# A movement's name with one of these after it is that movement counted from another state of the same beam.
UNLOADED = "_unloaded"
LIVE = "_live"
_UNITS = {
    **BEAM_UNITS,
    **REACTION_UNITS,
    **dict.fromkeys(("sag", "top_width", "bottom_width", "crack_width", "through_width"), "mm"),
}


class Since(StrEnum):
    """The state on a limit's day that a history's movement is counted from."""

    AS_IT_WAS = ""
    # With its sustained shares taken off.
    UNLOADED = "_unloaded"
    # As if the variable loads had come only after that day.
    BARE = "_bare"


def since(day: float, datum: Since) -> str:
    """What it adds to the name of a movement. The plain results' datum is still to be taken off."""
    return f"_since_{day:.10g}{datum}"


def unit_of(field: str) -> str:
    return _UNITS.get(field) or _UNITS[field.partition("_")[0]]


class Bound(NamedTuple):
    """The lowest or the highest of one of an envelope's arrays."""

    end: int
    # "fields", "stresses", "uncracked", "least" or "unrestrained".
    group: str
    # The name of the field, or the number of the part.
    key: str | int
    face: int | None = None


class Origins(Protocol):
    """Where the loads stood for each bound. `row` is the number of the day, and `column` that of the place."""

    @property
    def case(self) -> Case: ...
    def arrangement(self, bound: Bound, row: int, column: int) -> Arrangement: ...
    def passages(self, bound: Bound, row: int, column: int, x: float) -> list[Passage]: ...


@dataclass(frozen=True, eq=False)
class Envelope:
    """Each array is (lowest or highest, day, ...)."""

    days: Array
    # By station, but for the reactions, which are by support.
    fields: Mapping[str, Array]
    # For each part, by face and column: at a crack; and a concrete's if it had not cracked.
    # A bonded tendon has that of the concrete above and below its duct.
    stresses: tuple[Array, ...]
    uncracked: tuple[Array, ...]
    # The keys for want of which some widths are NaN.
    missing: tuple[str, ...] = ()
    # For each part, by column: the least stress through its depth, which self-stress may put behind a face.
    least: tuple[Array, ...] = ()
    # These two are not saved. For each row of bars: its stress where no crack of restraint runs through, or else 0.
    unrestrained: tuple[Array, ...] = ()
    origins: Origins | None = None

    @property
    def widths(self) -> Array:
        """At the worse face. If the loads can open either face, the lowest is that of a load between those solved."""
        return np.maximum(self.fields["top_width"], self.fields["bottom_width"])

    @property
    def through_widths(self) -> Array:
        """At the better face, so that it is zero unless a crack runs through."""
        if "through_width" in self.fields:
            return self.fields["through_width"]
        return np.minimum(self.fields["top_width"], self.fields["bottom_width"])

    def values(self, bound: Bound) -> Array:
        """(day, place)"""
        values: Array = getattr(self, bound.group)[bound.key][bound.end]
        return values if bound.face is None else values[:, bound.face]

    @classmethod
    def in_turn(cls, envelopes: Sequence[Envelope]) -> Envelope:
        def joined(arrays: Sequence[Array]) -> Array:
            return np.concatenate(arrays, axis=1)

        return Envelope(
            np.concatenate([each.days for each in envelopes]),
            {name: joined([each.fields[name] for each in envelopes]) for name in envelopes[0].fields},
            tuple(map(joined, zip(*(each.stresses for each in envelopes), strict=True))),
            tuple(map(joined, zip(*(each.uncracked for each in envelopes), strict=True))),
            tuple(dict.fromkeys(key for each in envelopes for key in each.missing)),
            tuple(map(joined, zip(*(each.least for each in envelopes), strict=True))),
            tuple(map(joined, zip(*(each.unrestrained for each in envelopes), strict=True))),
        )

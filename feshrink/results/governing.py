"""The load case that gives one bound of an envelope."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..messages import Text
from ..model.schema import SAME_X
from .arrangement import Forces
from .envelope import HIGHEST, Bound, Envelope
from .parts import REACTION_UNITS
from .plain_loads import Keys
from .queries import Queries

IN_PARTS = {"stress": ("concrete", "steel"), "bar_stress": ("bars",), "tendon_stress": ("tendon",)}
# In mm.
SAME_DEPTH = 0.5


@dataclass(frozen=True)
class Governing:
    """The load case that gives the lowest or the highest `value` of a quantity at one place, on one day.

    `leading_action` is None where no action leads. `description` says where the loads stand.
    `forces` are the axial force, the moment and the shear that act together there, in kN, kN·m and kN.
    At a jump, `side` says if it is on the "left" or the "right"; elsewhere it is None.
    `loads` are tables of [[loads]] that give this value when they replace the variable loads.
    """

    value: float
    leading_action: str | None
    forces: Forces
    side: str | None
    placing: Text = field(repr=False)
    loads: list[Keys] = field(repr=False)

    @property
    def description(self) -> str:
        return str(self.placing)


def places_of(line: Queries, bound: Bound) -> Array:
    """The x of each of its columns."""
    if isinstance(bound.key, int):
        return line.stations[line.parts[bound.key].stations]
    return np.asarray(getattr(line, "support_x", ())) if bound.key in REACTION_UNITS else line.stations


def _harm(bounds: Envelope, bound: Bound, row: int, column: int) -> float:
    value = float(bounds.values(bound)[row, column])
    return -np.inf if np.isnan(value) else value if bound.end == HIGHEST else -value


def column_at(line: Queries, bounds: Envelope, bound: Bound, row: int, x: float, side: str | None = None) -> int:
    """The nearest. Of two at a jump, that on the given side, or else the worse."""
    distance = np.abs(places_of(line, bound) - x)
    columns: list[int] = np.flatnonzero(distance <= distance.min() + SAME_X / 100).tolist()
    places = places_of(line, bound)[columns]
    if places[0] == places[-1] and (side or distance.min() > SAME_X):
        is_left = side == "left" if distance.min() <= SAME_X else x < places[0]
        return columns[0 if is_left else -1]
    return max(columns, key=lambda column: _harm(bounds, bound, row, column))


def side_of(line: Queries, bound: Bound, column: int, x: float) -> str | None:
    """If `x` is at a jump."""
    both = np.flatnonzero(np.abs(line.stations - x) <= SAME_X)
    if bound.key in REACTION_UNITS or len(both) < 2:
        return None
    station = line.parts[bound.key].stations[column] if isinstance(bound.key, int) else column
    return "left" if station == both[0] else "right"


def _bounds_of(line: Queries, quantity: str, end: int, day: float, depth: float | None) -> Iterator[Bound]:
    if quantity not in IN_PARTS:
        yield Bound(end, "fields", quantity)
    for number, part in enumerate(line.parts):
        if part.kind in IN_PARTS.get(quantity, ()) and part.join_day <= day:
            distances = np.abs(part.depth[[0, -1]] - (depth or 0))
            # A taper's depth changes from station to station.
            reach = distances.min() if part.is_tapered else SAME_DEPTH
            faces = (0, 1) if depth is None or part.kind == "tendon" else np.flatnonzero(distances <= reach).tolist()
            yield from (Bound(end, "stresses", number, face) for face in faces)


def worst_bound(
    line: Queries, bounds: Envelope, row: int, quantity: str, end: int, x: float, depth: float | None, side: str | None
) -> tuple[Bound, int]:
    """And its column: of all that the quantity may mean, the worst at the nearest station."""
    found = []
    for bound in _bounds_of(line, quantity, end, float(bounds.days[row]), depth):
        column = column_at(line, bounds, bound, row, x, side)
        offset = float(places_of(line, bound)[column]) - x
        is_on_its_side = True
        if side and isinstance(bound.key, int):
            station = line.parts[bound.key].stations[column] + (1 if side == "right" else -1)
            is_on_its_side = not (0 <= station < len(line.stations) and abs(line.stations[station] - x) <= SAME_X)
        harm = _harm(bounds, bound, row, column)
        found.append(((-round(abs(offset), 6), is_on_its_side, harm), bound, column))
    _, bound, column = max(found, key=lambda each: each[0])
    return bound, column

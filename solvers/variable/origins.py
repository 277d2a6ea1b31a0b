"""Which standing of the loads gave each bound of an envelope."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.model.case import Case
from feshrink.model.components import Role
from feshrink.model.load_cases import LoadCase
from feshrink.results.arrangement import Arrangement, EarlierCracks, Forces, Passage, Placed, plain_shares
from feshrink.results.envelope import Bound, Envelope

from ..setup.lines import Line
from .cracking import OwnCracks, Passing
from .layouts import Layout, may_be_in_strips
from .placing import Placement
from .responses import FIELDS, REACTIONS
from .wishes import Standing

# A vehicle that is to crack the beam again stands at every this many stations, up to this many cells away.
_EVERY_NEAR = 2
_EVERY_FAR = 6
_FURTHEST = 3


# What has cracked the beam: nothing of the variable loads, all their worst places, or one pattern.
Past: TypeAlias = EarlierCracks | OwnCracks


@dataclass(frozen=True, eq=False, slots=True)
class Source:
    """One solution. It is of one `standing`; or else each of its `targets` has its own wish."""

    # None for the plain results.
    case: LoadCase | None
    history: int
    past: Past
    # (axial force, moment or shear; station or target)
    forces: Array
    standing: Standing | None = None
    targets: Array | None = None


@dataclass(frozen=True, eq=False)
class Step:
    placement: Placement
    sources: list[Source]
    passings: list[Passing]


def _cracks_by(past: Past, step: Step) -> EarlierCracks:
    if isinstance(past, OwnCracks):
        return EarlierCracks.OWN if any(day <= step.placement.day for day in past.days) else EarlierCracks.NONE
    return past if step.passings else EarlierCracks.NONE


def _on_strips(layout: Layout, pieces: Array, amounts: Array) -> Iterator[tuple[float, float, float]]:
    """The start, the end and the amount of each run of those pieces."""
    strips = (layout.unit[pieces] - len(layout.lumps)) // 2
    breaks = np.flatnonzero((np.diff(strips) > 1) | (np.diff(amounts) != 0)) + 1
    for run in np.split(np.arange(len(strips)), breaks) if len(strips) else ():
        start, end = layout.grid.places[[strips[run[0]], strips[run[-1]] + 1]].tolist()
        yield start, end, float(amounts[run[0]])


def _placed(layout: Layout, standing: Standing, shares: Array) -> Iterator[Placed]:
    """`shares` has one for each component."""
    for number, (component, share) in enumerate(zip(layout.components, shares.tolist(), strict=True)):
        if not share:
            continue
        if component.role is Role.SWITCH:
            yield from (Placed(entry, share) for entry in component.entries)
        elif component.role is Role.AXLES:
            found = (standing.axles or {}).get(number)
            if found and found.weights.any():
                axles = zip(found.places.tolist(), (found.weights / found.factor).tolist(), strict=True)
                yield Placed(component.entries[0], share * found.factor, axles=tuple(sorted(a for a in axles if a[1])))
        else:
            pieces = np.flatnonzero((layout.component == number) & (standing.pieces != 0))
            is_lump = layout.unit[pieces] < len(layout.lumps)
            for lump in (layout.lumps[unit] for unit in layout.unit[pieces[is_lump]]):
                yield from (Placed(entry, share, *lump.within) for entry in lump.entries)
            for start, end, amount in _on_strips(layout, pieces[~is_lump], standing.pieces[pieces[~is_lump]]):
                yield from (Placed(entry, share * amount, start, end) for entry in may_be_in_strips(component))


def _short_term(layout: Layout, case: LoadCase, standing: Standing) -> tuple[Placed, ...]:
    return tuple(_placed(layout, standing, layout.short_term(case)))


def _passing_loads(passing: Passing, x: float) -> Iterator[tuple[Placed, ...]]:
    """Far from `x`, fewer places of a vehicle will do."""
    placement, grid = passing.placement, passing.placement.layout.grid
    cell = int(grid.cell_at(x))
    near = range(*grid.first_station[[max(cell - 1, 0), min(cell + 2, grid.cells)]].tolist())
    far = range(*grid.first_station[[max(cell - _FURTHEST, 0), min(cell + _FURTHEST + 1, grid.cells)]].tolist())
    for (_, station), (case, standing) in sorted(passing.causes.items(), key=lambda each: each[0][1]):
        if isinstance(standing, Standing):
            yield _short_term(placement.layout, case, standing)
        elif station % _EVERY_NEAR == 0 and (station in near or (station in far and station % _EVERY_FAR == 0)):
            yield _short_term(placement.layout, case, placement.wish(standing))


def _own_passage(cracks: OwnCracks, day: float) -> Passage:
    layout = cracks.layout
    # A passage has each load in full, but for a share that must stay on every span.
    lasting = floats(cracks.cases[0].lasting) * [
        each.load.acts_on(day) and not each.lasts_everywhere for each in layout.components
    ]
    return Passage(
        day, tuple(tuple(_placed(layout, cracks.standing, each + lasting)) for each in cracks.shares_on(day))
    )


class LineOrigins:
    """Of one member under one combination. `numbers` is shaped like its envelope, and holds each bound's source."""

    def __init__(
        self, line: Line, steps: Sequence[Step], numbers: Envelope, part_stations: Sequence[Array], supports: Array
    ) -> None:
        self._line, self._steps, self._numbers = line, steps, numbers
        self._part_stations, self._supports = part_stations, supports

    def __reduce__(self) -> tuple[Any, ...]:
        """They are large, and are found again by solving the case."""
        return type(None), ()

    @property
    def case(self) -> Case:
        return self._steps[0].placement.layout.beam.case

    def _station(self, bound: Bound, column: int) -> int:
        if isinstance(bound.key, int):
            return self._line.first + int(self._part_stations[bound.key][column])
        return int(self._supports[column]) if bound.key in REACTIONS else self._line.first + column

    @staticmethod
    def _place_among(targets: Array, placement: Placement, bound: Bound, station: int) -> int:
        ends, quantities, stations = np.unravel_index(targets, placement.targets.shape)
        is_own = stations == station
        name = str(bound.key)
        field = name if name in FIELDS else name.partition("_")[0]
        if field in FIELDS:
            is_own &= (ends == bound.end) & (quantities == FIELDS.index(field))
        return int(is_own.argmax())

    def _source(self, bound: Bound, row: int, column: int) -> Source:
        return self._steps[row].sources[int(self._numbers.values(bound)[row, column])]

    def arrangement(self, bound: Bound, row: int, column: int) -> Arrangement:
        step, station = self._steps[row], self._station(bound, column)
        placement, layout = step.placement, step.placement.layout
        source = self._source(bound, row, column)
        history = placement.histories[source.history]
        place, standing, lasting_pieces = station, source.standing, history.pieces
        if source.targets is not None:
            place = self._place_among(source.targets, placement, bound, station)
            standing = placement.wish(int(source.targets[place]))
            lasting_pieces = np.where(layout.is_on_its_system[layout.component], standing.pieces, history.pieces)
        short_term: tuple[Placed, ...] = ()
        if source.case is None or standing is None:
            lasting = plain_shares(self.case, placement.day)
        else:
            everywhere = Standing(placement.lasting_pieces(lasting_pieces), {})
            lasting = tuple(_placed(layout, everywhere, floats(source.case.lasting)))
            short_term = _short_term(layout, source.case, standing)
        return Arrangement(
            day=placement.day,
            x=float(self._line.mesh.x[station - self._line.first]),
            leading_action=source.case.leader if source.case else None,
            lasting=lasting,
            short_term=short_term,
            cracks=_cracks_by(source.past, step),
            forces=Forces(*source.forces[:, place].tolist()),
        )

    def passages(self, bound: Bound, row: int, column: int, x: float) -> list[Passage]:
        step, past = self._steps[row], self._source(bound, row, column).past
        if isinstance(past, OwnCracks):
            return [_own_passage(past, day) for day in past.days if day <= step.placement.day]
        passings = step.passings if past is EarlierCracks.ALL else []
        return [Passage(each.placement.day, tuple(dict.fromkeys(_passing_loads(each, x)))) for each in passings]

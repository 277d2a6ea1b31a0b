"""A few standings that come close to every target's wish.

Targets with like wishes share one. Influence dies away along the beam, so wishes that lie far apart share one too,
and the number of standings does not grow with the number of spans.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from feshrink.arrays import Array
from feshrink.model.components import Role
from feshrink.model.loads import Vehicle

from .layouts import Layout
from .responses import AXIAL, DEFLECTION, MOMENT, ROTATION, SAG, SHEAR
from .wishes import OWN, SIGNS, Block, Standing, weight_of

_EXACTLY = 0.01
# A beam of few cells has little to gain by sharing, unless switches multiply its load cases.
_FEW_CELLS = 4
_FEW_SWITCHES = 3
# What a member's peaks may miss by for being shared, as a share of the tolerance.
_AT_A_PEAK = 0.8
_AT_A_PEAK_WHEN_SHORT = 0.15
# A rotation matters at a support, and may miss by this many times as much elsewhere.
_WITHIN_A_SPAN = 2.5
_KEY_PIECES = 8


@dataclass(frozen=True)
class Tolerance:
    """By how much a standing may miss a wish, as a share of the largest effect in that member."""

    movement: float
    force: float
    # On the moments at the member's ends, which cracks and creep redistribute.
    end_moments: float
    # How many times as much it may miss by on top of that, for being shared with other members.
    shared: float
    shared_when_short: float
    # With no more pieces than this, every wish is met as it is.
    few_pieces: int


def _is_movement(quantity: Array) -> Array:
    return np.asarray((quantity >= DEFLECTION) & (quantity <= SAG))


def _peaks(block: Block, rows: Array, wished: Array) -> Array:
    """For each row: whether it has the lowest or the highest sag or moment."""
    is_peak = np.full(len(rows), False)
    for end, field in itertools.product(range(2), (SAG, MOMENT)):
        own = np.flatnonzero((block.quantity[rows] == field) & (block.end[rows] == end))
        is_peak[own[np.argsort(wished[own])[-1:]]] = True
    return is_peak


class Cover:
    """`weights` has a number for each component. Those with none may stand anywhere."""

    def __init__(self, layout: Layout, weights: Array, tolerance: Tolerance) -> None:
        self._layout = layout
        is_few = np.count_nonzero(weights[layout.component]) <= tolerance.few_pieces
        self._by_component = weights / _EXACTLY if is_few else weights
        self._weights = self._by_component[layout.component]
        self._tolerance = tolerance
        vehicles = [weight_of(each.load) if isinstance(each.load, Vehicle) else 0.0 for each in layout.components]
        self._on_axles = np.array(vehicles)[layout.component] * layout.is_axle
        self._cells = layout.grid.cells + 1
        switches = sum(each.role is Role.SWITCH for each in layout.components)
        self._is_short = layout.grid.cells <= _FEW_CELLS and switches <= _FEW_SWITCHES
        self._shared_miss = tolerance.shared_when_short if self._is_short else tolerance.shared
        self._miss_at_a_peak = _AT_A_PEAK_WHEN_SHORT if self._is_short else _AT_A_PEAK
        # For each standing: the wish that it began as, its pieces, and the cells that are settled.
        self._firsts: list[Standing] = []
        self._pieces = np.zeros((0, len(layout)))
        self._settled = np.full((0, self._cells), False)

    def _cells_that_matter(self, pieces: Array, stakes: Array) -> Array:
        cells, on_axles = self._layout.cell[pieces], self._on_axles[pieces]
        at_stake = np.zeros(self._cells)
        np.maximum.at(at_stake, cells, stakes * on_axles)
        at_stake += np.bincount(cells, stakes * (on_axles == 0), self._cells)
        order = at_stake.argsort()
        matters = np.full(self._cells, False)
        matters[order] = at_stake[order].cumsum() > self._shared_miss
        return matters

    def _with_room(self, pieces: Array, wish: Array, stakes: Array) -> Iterator[int]:
        cells = self._layout.cell[pieces]
        # Most standings clash already in the few pieces that the wish can least do without.
        keys = np.argsort(stakes * wish)[-_KEY_PIECES:]
        at_keys = (np.abs(self._pieces[:, pieces[keys]] - wish[keys]) * self._settled[:, cells[keys]]) @ stakes[keys]
        for number in np.flatnonzero(at_keys <= self._shared_miss).tolist():
            misses = np.abs(self._pieces[number][pieces] - wish) * self._settled[number][cells]
            if misses @ stakes <= self._shared_miss:
                yield number

    def _place(self, block: Block, row: int, stakes: Array) -> int:
        """The first standing that has room for that wish. `stakes` is what a unit of each piece may cost it."""
        pieces, wish = block.pieces, block.wishes[row]
        matters = self._cells_that_matter(pieces, stakes)
        number = next(self._with_room(pieces, wish, stakes), len(self._firsts))
        if number == len(self._firsts):
            self._firsts.append(block.standing(row))
            self._pieces = np.vstack([self._pieces, self._firsts[-1].pieces])
            self._settled = np.vstack([self._settled, np.full(self._cells, False)])
        is_new = (matters & ~self._settled[number])[self._layout.cell[pieces]]
        self._pieces[number, pieces[is_new]] = wish[is_new]
        self._settled[number] |= matters
        return number

    def _strictness_of(self, block: Block, rows: Array, sizes: Array) -> Array:
        """For each row: one over what its own quantity may miss by."""
        quantity, station = block.quantity[rows], block.station[rows]
        strictness: Array = 1 / (
            sizes * np.where(_is_movement(quantity), self._tolerance.movement, self._tolerance.force)
        )
        is_in_a_span = (station > block.stations.start) & (station < block.stations.stop - 1)
        strictness[(quantity == ROTATION) & is_in_a_span] /= _WITHIN_A_SPAN
        if self._layout.uses_grid:
            # Each station's shear has a wish of its own among strips and axles, and statics gives what it lacks.
            strictness[quantity == SHEAR] = 0
        return strictness

    def _on_ends(self, block: Block, field_sizes: Array) -> Array:
        """(force, piece): the moments at the member's ends and its axial force, as shares of what they may miss by."""
        moments = block.forces[MOMENT, [0, -1]] / field_sizes[MOMENT]
        axial = block.forces[AXIAL, :1] / field_sizes[AXIAL]
        on_ends = np.concatenate([moments, axial]) * self._weights[block.pieces] / self._tolerance.end_moments
        return np.asarray(on_ends, dtype=block.harm.dtype)

    def serve(self, block: Block, rows: Array, field_sizes: Array) -> Array:
        """The number of a standing for each of those rows. The tolerances are shares of `field_sizes`."""
        weights = self._weights[block.pieces].astype(block.harm.dtype)
        quantity = block.quantity[rows]
        moves = _is_movement(quantity)
        sizes = field_sizes[np.where(quantity < len(field_sizes), quantity, MOMENT)]
        strictness = self._strictness_of(block, rows, sizes)
        on_ends = self._on_ends(block, field_sizes)
        wished = (SIGNS[block.end] * (self._by_component @ block.effects[:, OWN]))[rows]
        wished_ends = (block.wishes @ on_ends.T)[rows]
        is_peak = _peaks(block, rows, wished)
        numbers = np.zeros(len(rows), dtype=int)
        waiting = np.lexsort((-wished / sizes, ~moves, ~is_peak))
        while len(waiting):
            first = waiting[0]
            reached = (block.harm @ (weights * block.wishes[rows[first]]))[rows[waiting]]
            fits = np.abs(wished[waiting] - reached) * strictness[waiting] <= 1
            fits &= moves[waiting] | (np.abs(wished_ends[waiting] - wished_ends[first]).max(axis=1) <= 1)
            fits &= ~is_peak[waiting] | (not self._is_short)
            fits[0] = True
            served, waiting = waiting[fits], waiting[~fits]
            stakes = np.abs(block.harm[rows[served]])
            stakes *= strictness[served, None].astype(stakes.dtype)
            stakes = stakes.max(axis=0) * weights
            if not moves[served].all():
                stakes = np.maximum(stakes, np.abs(on_ends).max(axis=0))
            if is_peak[first]:
                stakes *= max(self._shared_miss / self._miss_at_a_peak, 1)
            numbers[served] = self._place(block, rows[first], stakes)
        return numbers

    def finish(self) -> list[Standing]:
        """They are then settled in every cell. More may be added."""
        standings = []
        is_vehicle = np.array([isinstance(each.load, Vehicle) for each in self._layout.components], dtype=bool)
        is_axle, in_vehicle = self._layout.is_axle, is_vehicle[self._layout.component]
        self._settled[:] = True
        for first, pieces in zip(self._firsts, self._pieces.copy(), strict=True):
            has_one_place = np.array_equal(pieces[is_axle], first.pieces[is_axle])
            has_pair = first.has_pair or bool((pieces[in_vehicle & ~is_axle] % 1).any())
            standings.append(Standing(pieces, first.axles if has_one_place else None, has_pair))
        return standings

"""Where the loads must stand for each result of one member, by the signs of its influence lines.

A target is the lowest or the highest of one quantity at one station. The quantities are the fields, and then the
directions in which the sections are stressed. Its wish is the standing that is worst for it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from feshrink.arrays import Array
from feshrink.model.components import Role
from feshrink.model.loads import Vehicle

from .influence import Influence, sizes_to_judge_by
from .responses import AXIAL, FIELDS, MOMENT, REACTION, SHEAR, SLIDE, station_at
from .traffic import Road, Worst

# An effect of less than this share of the largest of its kind is the solver's own noise.
_NOISE = 1e-5
_FEW_CELLS = 4
_FORCES = (AXIAL, MOMENT, SHEAR)
# In a list of effects, a target's own quantity comes after those forces.
OWN = len(_FORCES)
SIGNS = np.array([-1.0, 1.0])


class OnTheBeam(NamedTuple):
    places: Array
    # In kN. They include `factor`, which is less than 1 for two trucks.
    weights: Array
    factor: float


class Standing(NamedTuple):
    pieces: Array
    # By component: a vehicle's axles. None if one stands in several places at once.
    axles: dict[int, OnTheBeam] | None
    # Two trucks count only for some results.
    has_pair: bool = False

    @property
    def is_allowed(self) -> bool:
        """For every result."""
        return self.axles is not None and not self.has_pair


class Targets:
    """They are numbered by end, quantity and station."""

    def __init__(self, influence: Influence, directions: Array, heights: Array, *, for_sections_only: bool) -> None:
        self.influence = influence
        self.directions = directions
        self.shape = 2, len(FIELDS) + len(directions), int(influence.first_station[-1])
        self.count = math.prod(self.shape)
        for_sections = [*([AXIAL] if len(directions) else []), MOMENT, *range(len(FIELDS), self.shape[1])]
        self.is_for_sections = np.isin(np.arange(self.shape[1]), for_sections)
        self._quantities = for_sections if for_sections_only else list(range(self.shape[1]))
        self._weights = np.concatenate([np.zeros((len(FIELDS), 2, self.shape[2])), directions])
        self._weights[MOMENT, 1] = 1
        self._weights[AXIAL, 0] = heights / 6
        self.groups = [self._groups(member) for member in range(len(influence.lengths))]

    def _groups(self, member: int) -> list[tuple[list[int], range]]:
        """Quantities, with the cells that reach them. A slide adds up over a long beam, so it stands apart."""

        def cells(quantities: list[int]) -> range:
            return self.influence.cells_in_reach(member, [each for each in quantities if each < len(FIELDS)])

        others = [each for each in self._quantities if each != SLIDE]
        if others == self._quantities or self.influence.layout.grid.cells <= _FEW_CELLS:
            return [(self._quantities, cells(self._quantities))]
        return [(others, cells(others)), ([SLIDE], cells([SLIDE]))]

    def blocks(self) -> Iterator[Block]:
        """The slides first, since they reach furthest. The rest go along the beam, each column with its cell."""
        layout = self.influence.layout
        places = [*layout.grid.edges[:-1], *(column.joint.x for column in layout.beam.case.columns)]
        members = np.argsort(places, kind="stable").tolist()
        for member in [members[-1], *members[:-1]]:
            yield from (Block(self, member, *group) for group in self.groups[member][1:])
        for member in members:
            yield Block(self, member, *self.groups[member][0])

    def weights(self, targets: Array) -> Array:
        """(axial force or moment, target): what each adds to the harm of one that is for the sections."""
        end, quantity, station = np.unravel_index(targets, self.shape)
        return np.asarray(SIGNS[end] * self._weights[quantity, :, station].T)

    def block_of(self, target: int) -> tuple[int, int]:
        """Its member, and the number of its group."""
        _, quantity, station = np.unravel_index(target, self.shape)
        member = int(self.influence.first_station.searchsorted(station, "right")) - 1
        return member, next(number for number, (own, _) in enumerate(self.groups[member]) if quantity in own)


class Block:
    """Some targets of one member, as rows; and the pieces that reach them, as columns."""

    def __init__(self, targets: Targets, member: int, quantities: list[int], cells: range) -> None:
        influence = targets.influence
        self._layout = layout = influence.layout
        self.stations = influence.stations(member)
        stations = np.arange(self.stations.start, self.stations.stop)
        self.end, self.quantity, self.station = (
            each.ravel() for each in np.meshgrid(range(2), quantities, stations, indexing="ij")
        )
        self.targets = np.ravel_multi_index((self.end, self.quantity, self.station), targets.shape)
        is_lump = layout.unit < len(layout.lumps)
        self.pieces = np.flatnonzero(is_lump | ((layout.cell >= cells.start) & (layout.cell < cells.stop)))
        self.component = layout.component[self.pieces]
        fields = np.array(sorted({*_FORCES, *(each for each in quantities if each < len(FIELDS))}))
        effects = self._of_pieces(influence.of_units(member, cells, fields), cells)
        self._add_axles_on_tips(effects[SHEAR])
        # (axial force, moment or shear, station, piece)
        self.forces = effects[: len(_FORCES)]
        directions = (
            targets.directions[:, :, stations] if quantities != [SLIDE] else targets.directions[:0, :, stations]
        )
        mixed = np.einsum("dfs,fsp->dsp", directions.astype(effects.dtype), effects[:2])
        highest = np.concatenate([effects[np.isin(fields, quantities)], mixed]).reshape(len(self.targets) // 2, -1)
        # (target, piece): what a unit of that piece adds to its harm.
        self.harm = np.concatenate([-highest, highest])
        self.length = float(influence.lengths[member])
        self.field_sizes = self._field_sizes(effects, fields)
        self.sizes = self.field_sizes[np.where(self.quantity < len(FIELDS), self.quantity, MOMENT)]
        self.wishes = (self.harm > _NOISE * self.sizes[:, None].astype(effects.dtype)).astype(effects.dtype)
        self._worst: dict[int, Worst] = {}
        if len(cells):
            self._place_vehicles(cells, None if quantities == [SLIDE] else member, self._over_piers(targets, member))

    def _of_pieces(self, of_units: Array, cells: range) -> Array:
        layout = self._layout
        units = layout.unit[self.pieces]
        units = units - (units >= len(layout.lumps)) * layout.grid.first_point[cells.start]
        on_unit, on_next = (each[self.pieces].astype(of_units.dtype) for each in (layout.on_unit, layout.on_next))
        effects: Array = of_units.take(units, axis=2) * on_unit
        if on_next.any():
            effects += of_units.take(units + 1, axis=2, mode="clip") * on_next
        return effects

    def _add_axles_on_tips(self, shear: Array) -> None:
        """An axle that is a hair inside a free end may as well stand on it. `shear` is (station, piece)."""
        layout, grid = self._layout, self._layout.grid
        points = np.where(layout.is_axle[self.pieces], layout.unit[self.pieces] - len(layout.lumps), -1)
        for end, station, sign in ((0, 0, -1), (-1, grid.first_station[-1] - 1, 1)):
            if grid.edge_nodes[end] not in grid.clamped and self.stations.start <= station < self.stations.stop:
                shear[end, points == end % len(grid.points)] += sign

    def _columns(self, component: int) -> Array | slice:
        own = np.flatnonzero(self.component == component)
        return slice(own[0], own[-1] + 1) if len(own) and own[-1] - own[0] == len(own) - 1 else own

    def _vehicles(self) -> Iterator[tuple[int, Vehicle]]:
        for number, component in enumerate(self._layout.components):
            if component.role is Role.AXLES and isinstance(component.load, Vehicle):
                yield number, component.load

    def _field_sizes(self, effects: Array, fields: Array) -> Array:
        """About the most that the variable loads do to each field."""
        sizes = np.abs(effects)
        total = sizes @ (~self._layout.is_axle[self.pieces]).astype(sizes.dtype)
        for number, vehicle in self._vehicles():
            total += weight_of(vehicle) * sizes[..., self._columns(number)].max(axis=2, initial=0)
        largest = np.zeros(len(FIELDS))
        largest[fields] = total.max(axis=1)
        return sizes_to_judge_by(largest, self.length)

    def _over_piers(self, targets: Targets, member: int) -> Array:
        """AASHTO LRFD, 3.6.1.3.1: the reactions of piers, and hogging where a load on every span gives it."""
        beam, grid = self._layout.beam, self._layout.grid
        bearings = sorted(each.x for each in beam.case.supports if each.bears and each.x in grid.edges)
        piers = [x for x in bearings if bearings[0] < x < bearings[-1]]
        if member >= grid.cells:
            is_pier = beam.case.columns[member - grid.cells].joint.x in piers
            return np.asarray(is_pier & (self.quantity == AXIAL))
        is_reaction = (self.quantity == REACTION) & np.isin(self.station, [station_at(beam, x) for x in piers])
        under_all = targets.influence.moment_under_all
        is_hogging = under_all[self.station] < -_NOISE * np.abs(under_all).max()
        is_hogging &= targets.weights(self.targets)[1] < 0
        return np.asarray(is_reaction | is_hogging)

    def _place_vehicles(self, cells: range, kinked: int | None, over_piers: Array) -> None:
        components = self._layout.components
        for number, vehicle in self._vehicles():
            lanes = (lane for lane, each in enumerate(components) if each.role is Role.LANE and each.load is vehicle)
            axles, lane = self._columns(number), self._columns(next(lanes, -1))
            by_lane = np.einsum("tp,tp->t", self.harm[:, lane], self.wishes[:, lane])
            road = Road(vehicle, self._layout.grid, cells, kinked)
            worst = road.worst(self.harm[:, axles], _NOISE * self.sizes, self.quantity == SHEAR, over_piers, by_lane)
            self.wishes[:, axles] = road.on_points(worst.axles, 0, self.wishes[:, axles].shape[1])
            if vehicle.traffic.pair:
                self.wishes[:, lane] *= np.where(worst.is_pair, vehicle.traffic.pair.factor, 1)[:, None]
            self._worst[number] = worst

    def standing(self, row: int) -> Standing:
        """That target's wish."""
        pieces = np.zeros(len(self._layout))
        pieces[self.pieces] = self.wishes[row]
        axles = {}
        for number, vehicle in self._vehicles():
            if worst := self._worst.get(number):
                factor = pair.factor if (pair := vehicle.traffic.pair) and worst.is_pair[row] else 1.0
                axles[number] = OnTheBeam(worst.axles.places[row], worst.axles.weights[row], factor)
        return Standing(pieces, axles, any(each.is_pair[row] for each in self._worst.values()))

    @cached_property
    def effects(self) -> Array:
        """(component, 4, target): what each wish adds to N, M, V and its own quantity."""
        found = np.zeros((len(self._layout.components), OWN + 1, len(self.targets)))
        count = self.forces.shape[1]
        for number in np.unique(self.component).tolist():
            own = self._columns(number)
            wishes = self.wishes[:, own]
            found[number, OWN] = SIGNS[self.end] * np.einsum("tp,tp->t", wishes, self.harm[:, own])
            by_station = wishes.reshape(-1, count, wishes.shape[1]).swapaxes(0, 1)
            forces = by_station @ self.forces[:, :, own].transpose(1, 2, 0)
            found[number, :OWN] = forces.transpose(2, 1, 0).reshape(OWN, -1)
        return found


def weight_of(vehicle: Vehicle) -> float:
    traffic = vehicle.traffic
    heaviest = max(sum(weight for _, weight in train) for train in traffic.trains)
    return vehicle.factor * (1 + traffic.impact) * heaviest

"""The variable loads of one day, cut into the pieces that may be there or not.

A standing of the loads is a vector with a number for each piece: 1 or 0, or for a vehicle's piece the kN on it.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from feshrink import limits
from feshrink.arrays import Array, floats
from feshrink.errors import CaseError
from feshrink.model import layout, loads
from feshrink.model.case import Case
from feshrink.model.components import Component, Role, components_on
from feshrink.model.load_cases import LoadCase
from feshrink.model.variable_actions import keys_of, stretches_by_influence

from ..setup.actions import points_shape, short_term_shape
from ..setup.state import Beam

# In m. A load stands this far to one side of a station, where the shear jumps.
BESIDE = 1e-7
EVERYWHERE = (-np.inf, np.inf)


class Grid:
    """Cells run from support to support, and strips from station to station. Each strip has a point at each end."""

    def __init__(self, beam: Beam, supports: tuple[float, ...]) -> None:
        mesh = beam.mesh
        self._lines = beam.lines
        self.clamped = np.unique([mesh.node_at(x) for x in supports])
        self.edge_nodes = np.unique([0, *self.clamped, len(mesh.nodes) - 1])
        self.edges = mesh.nodes[self.edge_nodes]
        self.hinges = floats([hinge.x for hinge in beam.case.hinges])
        self.cells = len(self.edges) - 1
        self.places = np.unique(mesh.x)
        self.points = np.column_stack([self.places[:-1] + BESIDE, self.places[1:] - BESIDE]).ravel()
        # Where each cell's stations and points start, and where the last one's end.
        self.first_station = np.r_[mesh.first, len(mesh.x)][self.edge_nodes]
        self.first_point = self.points.searchsorted(self.edges)

    def cell_at(self, x: Array | float) -> Array:
        return np.asarray((self.edges.searchsorted(x) - 1).clip(0, self.cells - 1))

    def shape(self, on_points: Array) -> Array:
        return points_shape(self._lines, self.points, on_points)

    @cached_property
    def unit_shapes(self) -> Array:
        """(even or odd cells, place, shape): 1 kN just right of that place in each such cell, or left of its last."""
        starts, ends = self.first_point[:-1], self.first_point[1:]
        shapes = []
        for parity, place in itertools.product(range(2), range(int((ends - starts).max()) // 2 + 1)):
            on_points = np.zeros(len(self.points))
            on_points[np.minimum(starts + 2 * place, ends - 1)[parity::2]] = 1
            shapes.append(self.shape(on_points))
        return floats(shapes).reshape(2, len(shapes) // 2, -1)


@dataclass(frozen=True)
class Lump:
    """A piece that has a shape of its own: these loads of the case, as far as they lie within that stretch."""

    entries: tuple[int, ...]
    within: tuple[float, float]


class _Piece(NamedTuple):
    component: int
    cell: int
    # Lumps are numbered first, and then the points of the grid. A strip loads this unit and the next.
    unit: int
    on_unit: float = 1.0
    on_next: float = 0.0


def _intensity(load: loads.Load, x: Array, length: float) -> Array:
    """In kN/m."""
    assert isinstance(load, loads.SpreadLoad)
    if isinstance(load, loads.LinearLoad):
        sizes = load.start_value, load.end_value
    else:
        sizes = (load.traffic.lane * load.factor if isinstance(load, loads.Vehicle) else load.size(),) * 2
    return floats(np.interp(x, load.extent(length), sizes, left=0, right=0))


def system_days(case: Case) -> set[float]:
    """Those on which a support, a hinge or a part comes or goes."""
    days = {zone.join_day_of(body) for zone in case.all_zones for body in zone.section.bodies}
    days |= {day for support in case.supports for day in (support.day, support.until) if day}
    return days | {hinge.until for hinge in case.hinges if hinge.until}


def may_be_in_strips(component: Component) -> list[int]:
    """The entries of its patterned line loads."""
    if component.role is Role.LANE:
        return list(component.entries)
    pairs = zip(component.entries, component.loads, strict=True)
    is_patterned = keys_of(component.load).pattern
    return [entry for entry, load in pairs if is_patterned and isinstance(load, loads.UniformLoad | loads.LinearLoad)]


class Layout:
    def __init__(self, beam: Beam, grid: Grid, components: tuple[Component, ...], day: float) -> None:
        self.beam, self.grid, self.components = beam, grid, components
        case = beam.case
        by_influence = stretches_by_influence(case, day)
        bays = layout.bays([each for each in case.supports if each.stands_on(day)], case.length)
        self._whole_bays = [
            bay for bay in bays if not any(start < bay[1] and bay[0] < end for start, end in by_influence)
        ]
        lumps = [(number, lump) for number, each in enumerate(components) for lump in self._lumps(each)]
        self.lumps = [lump for _, lump in lumps]
        pieces = [_Piece(number, self._cell_of(lump), unit) for unit, (number, lump) in enumerate(lumps)]
        pieces += [piece for number in range(len(components)) for piece in self._on_the_grid(number)]
        table = floats(pieces).reshape(-1, len(_Piece._fields)).T
        self.component, self.cell, self.unit = table[:3].astype(int)
        self.on_unit, self.on_next = table[3:]
        self.is_axle = np.array([each.role is Role.AXLES for each in components], dtype=bool)[self.component]
        self.uses_grid = len(pieces) > len(lumps)
        # For each component: whether it acts, and on the system that it first came on.
        self.is_on_its_system = np.array(
            [
                each.acts and not any(each.load.first_day < change <= day for change in system_days(case))
                for each in components
            ],
            dtype=bool,
        )
        self.no_load = grid.shape(0 * grid.points)
        self.lump_shapes = self._shapes(self.lumps, day)
        switches = [Lump(each.entries if each.role is Role.SWITCH else (), EVERYWHERE) for each in components]
        self.switch_shapes = self._shapes(switches, day)

    def __len__(self) -> int:
        return len(self.component)

    def _shapes(self, lumps: list[Lump], day: float) -> Array:
        case, lines = self.beam.case, self.beam.lines
        shapes = np.zeros((len(lumps), len(self.no_load)))
        for shape, lump in zip(shapes, lumps, strict=True):
            for entry in lump.entries:
                shape += short_term_shape(case, lines, case.loads[entry], day, lump.within)
        return shapes

    def _stretches(self, load: loads.Load) -> list[tuple[float, float]]:
        """Like loads within one of these come and go together."""
        if not keys_of(load).pattern:
            return [EVERYWHERE]
        if isinstance(load, loads.LocalLoad):
            return [next((bay for bay in self._whole_bays if bay[0] < load.x < bay[1]), (load.x, load.x))]
        assert isinstance(load, loads.SpreadLoad)
        start, end = load.extent(self.beam.case.length)
        return [bay for bay in self._whole_bays if min(end, bay[1]) > max(start, bay[0])]

    def _lumps(self, component: Component) -> list[Lump]:
        entries: dict[tuple[float, float], list[int]] = {}
        for entry, load in zip(component.entries, component.loads, strict=True):
            for within in self._stretches(load) if component.role is Role.PIECES else ():
                entries.setdefault(within, []).append(entry)
        return [Lump(tuple(own), within) for within, own in entries.items()]

    def _cell_of(self, lump: Lump) -> int:
        """One that is not patterned has a number beyond the grid's."""
        return self.grid.cells if lump.within == EVERYWHERE else int(self.grid.cell_at(sum(lump.within) / 2))

    def _on_the_grid(self, number: int) -> Iterator[_Piece]:
        component, grid = self.components[number], self.grid
        cells = grid.cell_at(grid.points).tolist()
        if component.role is Role.AXLES:
            yield from (_Piece(number, cell, len(self.lumps) + point) for point, cell in enumerate(cells))
            return
        spread = [self.beam.case.loads[entry] for entry in may_be_in_strips(component)]
        intensity = sum((_intensity(each, grid.points, self.beam.case.length) for each in spread), 0 * grid.points)
        if component.role is not Role.LANE:
            for start, end in self._whole_bays:
                intensity[(grid.points > start) & (grid.points < end)] = 0
        left, right = intensity[::2], intensity[1::2]
        # These two forces have the strip's own sum and centre.
        on_left, on_right = np.diff(grid.places) / 6 * [2 * left + right, left + 2 * right]
        for strip in np.flatnonzero((left != 0) | (right != 0)).tolist():
            yield _Piece(number, cells[2 * strip], len(self.lumps) + 2 * strip, on_left[strip], on_right[strip])

    def short_term(self, case: LoadCase) -> Array:
        """For each component: the share that comes at once."""
        return np.asarray((floats(case.factors) - case.lasting) * [each.acts for each in self.components])

    def shape(self, standing: Array, factors: Array) -> Array:
        """With a factor for each component. It leaves out the switches."""
        amounts = standing * factors[self.component]
        count = len(self.lumps) + len(self.grid.points) + 1
        units = np.bincount(self.unit, amounts * self.on_unit, count)
        shape: Array = units[: len(self.lumps)] @ self.lump_shapes
        if self.uses_grid:
            units += np.bincount(self.unit + 1, amounts * self.on_next, count)
            shape += self.grid.shape(units[len(self.lumps) : -1])
        return shape


def _refuse_too_many_places(beam: Beam) -> None:
    case = beam.case
    edges = np.unique([0, case.length, *(support.x for support in case.supports)])
    variable = [load for load in case.loads if load.shares]
    is_moving = any(
        isinstance(load, loads.Vehicle) or stretches_by_influence(case, load.first_day) for load in variable
    )
    # A unit load is tried at each station of a cell, and at each support.
    lasting_edges = np.unique([0, case.length, *(support.x for support in layout.lasting(case.supports))])
    within_a_cell = int(np.diff(beam.mesh.x.searchsorted(lasting_edges)).max()) if is_moving else 0
    count = beam.station_count * (3 * len(edges) + 12 * within_a_cell)
    if count > limits.INFLUENCE_POINTS:
        raise CaseError(
            f"analysis.elements_per_span = {case.analysis.elements_per_span}: the variable loads would need "
            f"{count:,} points of influence, over the limit of {limits.INFLUENCE_POINTS:,}; lower it, or model "
            "fewer spans",
            source=case.source,
        )


class Layouts:
    """Days with the same supports and the same loads share one."""

    def __init__(self, beam: Beam) -> None:
        self.beam = beam
        self._grids: dict[tuple[float, ...], Grid] = {}
        self._layouts: dict[object, Layout] = {}
        if beam.case.has_variable_loads:
            _refuse_too_many_places(beam)

    def on(self, day: float) -> Layout:
        case = self.beam.case
        supports = tuple(support.x for support in case.supports if support.stands_on(day))
        if supports not in self._grids:
            self._grids[supports] = Grid(self.beam, supports)
        components = components_on(case, day)
        changes = {*system_days(case), *(each for zone in case.zones for each in zone.casting_days)}
        stage = sum(each <= day for each in changes)
        actions = tuple(each.action for each in components)
        key = supports, components, actions, stage
        if key not in self._layouts:
            self._layouts[key] = Layout(self.beam, self._grids[supports], components, day)
        return self._layouts[key]

"""What each piece of load does to the linear beam, at a cost that grows only with its length.

A point load's effect is that in its own cell with the ends clamped, plus that of letting the clamps go. The first is
found for every second cell at once, and the second from unit loads on the supports.
"""

from __future__ import annotations

import numpy as np

from feshrink.arrays import Array

from .layouts import Layout
from .linear_beam import LinearBeam
from .responses import (
    AXIAL,
    DEFLECTION,
    FIELDS,
    FIXING,
    MOMENT,
    REACTION,
    ROTATION,
    SAG,
    SHEAR,
    SLIDE,
    THRUST,
    Reader,
)

# A cell whose loads have less than this share of the largest effect is left out.
_OUT_OF_REACH = 1.5e-3
# The places in a cell by which that is judged.
_SAMPLES = 7
# A field that is less than this share of its like is judged by their size, and not by its own.
_SLIGHT = 0.02
# In kN, kN·m or mm.
_NOTHING = 1e-7
# From the reactions of a clamp, which are to the right, upward and clockwise, to the loads that it hands on.
_HANDED_ON = np.array([-1, 1, -1])


def sizes_to_judge_by(largest: Array, length: float) -> Array:
    """For each field, from its largest size in a member of that length."""
    per_unit = np.ones(len(FIELDS))
    per_unit[[MOMENT, FIXING]] = length / 4
    per_unit[ROTATION] = 4e-3 / length
    alike = np.empty(len(FIELDS))
    for group in ([AXIAL, MOMENT, SHEAR, THRUST, REACTION, FIXING], [DEFLECTION, ROTATION, SLIDE, SAG]):
        alike[group] = (largest / per_unit)[group].max()
    return np.maximum(largest, per_unit * (_SLIGHT * alike + _NOTHING))


class Influence:
    """Members are the cells of the beam, and then the columns."""

    def __init__(self, layout: Layout, linear: LinearBeam, reader: Reader) -> None:
        self.layout = layout
        beam, grid = layout.beam, layout.grid
        self.first_station = np.r_[grid.first_station, [line.stations.stop for line in beam.lines[1:]]].astype(int)
        self.lengths = np.r_[np.diff(grid.edges), [line.mesh.x[-1] for line in beam.lines[1:]]]
        # (lump, field, station)
        self._lumps = reader.fields(*linear.solved(layout.lump_shapes))
        largest = np.abs(self._lumps).max(axis=(0, 2), initial=0)
        if layout.uses_grid:
            self._clamp(linear, reader)
            self._release(linear, reader)
            all_loaded = grid.shape(np.diff(grid.places).repeat(2))
            self.moment_under_all = reader.fields(*linear.solved(all_loaded[None]))[0, MOMENT]
            largest = np.maximum(largest, self._reach.max(axis=(0, 2)))
        self.has_axial_force = bool(largest[AXIAL] * self.lengths.max() > 1e-3 * largest[MOMENT] + _NOTHING)

    def _clamp(self, linear: LinearBeam, reader: Reader) -> None:
        grid = self.layout.grid
        is_clamped = np.isin(grid.edge_nodes, grid.clamped)
        # (place, field, station), and (cell, place, end and way)
        self._clamped = np.zeros((grid.unit_shapes.shape[1], THRUST, self.first_station[-1]))
        self._handed_on = np.zeros((grid.cells, grid.unit_shapes.shape[1], 6))
        for parity, shapes in enumerate(grid.unit_shapes[: grid.cells]):
            along, reactions = linear.solved(shapes, grid.clamped)
            fields = reader.fields(along, reactions)
            on_edges = reactions[:, grid.edge_nodes] * _HANDED_ON * is_clamped[:, None]
            for cell in range(parity, grid.cells, 2):
                self._clamped[..., self.stations(cell)] = fields[:, :THRUST, self.stations(cell)]
                self._handed_on[cell] = on_edges[:, cell : cell + 2].reshape(-1, 6)

    def _release(self, linear: LinearBeam, reader: Reader) -> None:
        layout, grid = self.layout, self.layout.grid
        count = 3 * len(grid.edge_nodes)
        first_nodal = 5 * layout.beam.station_count + len(layout.beam.mesh.nodes)
        shapes = np.zeros((count, len(layout.no_load)))
        shapes[np.arange(count), first_nodal + (3 * grid.edge_nodes[:, None] + np.arange(3)).ravel()] = 1
        # (edge and way, field, station)
        self._released = reader.fields(*linear.solved(shapes))
        starts = self.first_station[:-1]
        # (cell, field, member): about the most that 1 kN in that cell does.
        self._reach = np.zeros((grid.cells, len(FIELDS), len(starts)))
        for cell, count in enumerate(np.diff(grid.first_point).tolist()):
            places = np.linspace(0, count // 2, _SAMPLES).round().astype(int)
            effects = np.tensordot(self._handed_on[cell, places], self._released[3 * cell :][:6], 1)
            effects[:, :THRUST, self.stations(cell)] += self._clamped[places, :, self.stations(cell)]
            self._reach[cell] = np.maximum.reduceat(np.abs(effects).max(axis=0), starts, axis=1)

    def stations(self, member: int) -> slice:
        return slice(*self.first_station[member : member + 2].tolist())

    def cells_in_reach(self, member: int, fields: list[int]) -> range:
        if not self.layout.uses_grid:
            return range(0)
        reach = self._reach[:, :, member]
        sizes = sizes_to_judge_by(reach.max(axis=0), self.lengths[member])
        cells = np.flatnonzero((reach > _OUT_OF_REACH * sizes)[:, fields].any(axis=1))
        return range(cells[0], cells[-1] + 1) if len(cells) else range(0)

    def _of_points(self, member: int, cell: int, fields: Array) -> Array:
        """(field, station, point of that cell)"""
        grid, stations = self.layout.grid, self.stations(member)
        points = grid.points[grid.first_point[cell] : grid.first_point[cell + 1]]
        places = (np.arange(len(points)) + 1) // 2
        effects: Array = self._released[3 * cell :][:6, fields, stations].transpose(1, 2, 0)
        effects = effects @ self._handed_on[cell, places].T
        if cell == member:
            is_along = fields < THRUST
            effects[is_along] += self._clamped[:, fields[is_along], stations][places].transpose(1, 2, 0)
            # The unit load stood to the right of its place, and every second point is to the left of it.
            x = self.layout.beam.mesh.x[stations, None]
            effects[fields == SHEAR, :, 1:-1:2] -= (x > points[1:-1:2]) & (x < points[2::2])
        return np.asarray(effects)

    def of_units(self, member: int, cells: range, fields: Array) -> Array:
        """(field, station, unit): of every lump, and then of the points of those cells."""
        lumps = self._lumps[:, fields, self.stations(member)].transpose(1, 2, 0)
        # Lumps alone are few, and are then kept exact.
        kind = np.float32 if len(cells) else np.float64
        points = (self._of_points(member, cell, fields) for cell in cells)
        return np.asarray(np.concatenate([lumps, *points], axis=2, dtype=kind))

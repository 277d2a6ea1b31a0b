"""A vehicle's worst place on each influence line."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.inputs.curves import Points
from feshrink.model.loads import Vehicle

from .layouts import BESIDE, Grid

# Two trucks are looked for within this many cells of the worst one.
_CELLS_OF_A_PAIR = 3
# Where axles that relieve are dropped, one with less than this share of the heaviest is never on the peak.
_LIGHT = 0.3
_THINNING = 4
# So few lines are read at each axle more quickly than they are multiplied by a load at every point.
_FEW_LINES = 48
# Places of the vehicle times points that are weighed at once.
_BATCH = 2_000_000


class Axles(NamedTuple):
    """Each is (vehicle, axle), in m and kN."""

    places: Array
    weights: Array


class Worst(NamedTuple):
    """For each influence line."""

    axles: Axles
    is_pair: Array


class Road:
    """One vehicle, on the points of some cells."""

    def __init__(self, vehicle: Vehicle, grid: Grid, cells: range, kinked: int | None) -> None:
        """Only in the cell `kinked` do the lines have peaks or jumps at their own stations."""
        self._kinked = None if kinked is None else kinked - cells.start
        self._hinges = grid.hinges
        self._traffic = traffic = vehicle.traffic
        self._factor = vehicle.factor * (1 + traffic.impact)
        self._firsts = grid.first_point[cells.start : cells.stop + 1] - grid.first_point[cells.start]
        self._points = grid.points[grid.first_point[cells.start] : grid.first_point[cells.stop]]
        start, end = vehicle.extent(grid.places[-1])
        self._start = max(start, self._points[0] - BESIDE)
        self._end = min(end, self._points[-1] + BESIDE)
        # Just off each end of the road that these cells reach.
        is_reached = [start > self._points[0] - 2 * BESIDE, end < self._points[-1] + 2 * BESIDE]
        self._just_off = floats([start - 3 * BESIDE, end + 3 * BESIDE])[is_reached]
        self._most_axles = max(map(len, traffic.trains)) * (2 if traffic.pair else 1)
        self._heaviest = self._factor * max(sum(weight for _, weight in train) for train in traffic.trains)

    def _on_the_road(self, places: Array, weights: Array) -> Axles:
        return Axles(places, weights * ((places > self._start - 2 * BESIDE) & (places < self._end + 2 * BESIDE)))

    def _shares(self, places: Array) -> tuple[Array, Array]:
        """The first point of the strip that each axle is on, and the share that goes to its second."""
        lefts, rights = self._points[::2], self._points[1::2]
        strips = ((lefts - BESIDE).searchsorted(places, "right") - 1).clip(0)
        return 2 * strips, ((places - lefts[strips]) / (rights - lefts)[strips]).clip(0, 1)

    def on_points(self, axles: Axles, first: int, count: int) -> Array:
        """(vehicle, point), for that many points from the first."""
        points, along = self._shares(axles.places)
        flat = (points - first).clip(0, count - 2) + count * np.arange(len(points))[:, None]
        loads = np.zeros(count * len(points), dtype=np.float32)
        np.add.at(loads, flat.ravel(), (axles.weights * (1 - along)).ravel().astype(np.float32))
        np.add.at(loads, flat.ravel() + 1, (axles.weights * along).ravel().astype(np.float32))
        return loads.reshape(-1, count)

    def _effects(self, axles: Axles, lines: Array, rows: Array) -> Array:
        """(row, vehicle)"""
        if len(rows) <= _FEW_LINES:
            points, along = self._shares(axles.places)
            by_point = np.ascontiguousarray(lines[rows].T)
            loads = (axles.weights * np.stack([1 - along, along])).astype(lines.dtype)[:, :, None]
            return np.asarray((loads[0] @ by_point[points] + loads[1] @ by_point[points + 1])[:, 0].T)
        ends, _ = self._shares(floats([axles.places.min(), axles.places.max()]))
        first, last = ends[0], ends[1] + 2
        return np.asarray(lines[rows, first:last] @ self.on_points(axles, first, last - first).T)

    def _ways(self, train: Points) -> Iterator[tuple[Array, Array, Array]]:
        """Each way that it may face: its axles' offsets and loads, and the offsets of those that may be on a peak."""
        offsets, weights = floats(train).T
        weights = weights * self._factor
        may_lead = weights >= _LIGHT * weights.max() * self._traffic.drops_axles_that_relieve
        yield offsets, weights, offsets[may_lead]
        if (weights != weights[::-1]).any() or (offsets + offsets[::-1] != offsets[0] + offsets[-1]).any():
            yield -offsets, weights, -offsets[may_lead]

    def _beside_stations(self, first: int, last: int, *, left: bool) -> Array:
        """Of the points between those two: those just right of a station and the last one, or those just left."""
        points = self._points[first:last]
        points = points[(points >= self._start) & (points <= self._end)]
        return points[1::2] if left else np.r_[points[::2], points[-1:]]

    def _thinned(self, anchors: Array) -> Array:
        """Where the lines are smooth, and many trains fill in the gaps."""
        if len(self._traffic.trains) == 1 or not len(anchors):
            return anchors
        is_kept = np.asarray((np.abs(anchors[:, None] - self._hinges) < 2 * BESIDE).any(axis=1))
        is_kept[::_THINNING] = is_kept[-1] = True
        return np.asarray(anchors[is_kept])

    @cached_property
    def _from_anchor(self) -> Axles:
        """With an anchor at 0. Spare axles weigh nothing."""
        ways = (way for train in self._traffic.trains for way in self._ways(train))
        rows = [(offsets - lead, loads) for offsets, loads, leads in ways for lead in leads]
        table = np.zeros((2, len(rows), self._most_axles))
        for number, row in enumerate(rows):
            table[:, number, : len(row[0])] = row
        return Axles(*table)

    def _candidates(self, anchors: Array) -> Axles:
        """Every train, each way, with each axle in turn on each of the anchors."""
        offsets, weights = self._from_anchor
        places = (offsets[:, None] + anchors[:, None]).reshape(-1, self._most_axles)
        return self._on_the_road(places, weights.repeat(len(anchors), axis=0))

    def _improve(self, best: Axles, harm: Array, lines: Array, rows: Array, anchors: Array) -> None:
        if not len(rows) or not len(anchors):
            return
        every = self._candidates(anchors)
        size = max(_BATCH // max(len(self._points), len(rows)), 1)
        for first in range(0, len(every.places), size):
            some = Axles(every.places[first : first + size], every.weights[first : first + size])
            effects = self._effects(some, lines, rows)
            chosen = effects.argmax(axis=1)
            found = effects[np.arange(len(rows)), chosen]
            is_worse = found > harm[rows]
            harm[rows[is_worse]] = found[is_worse]
            best.places[rows[is_worse]] = some.places[chosen[is_worse]]
            best.weights[rows[is_worse]] = some.weights[chosen[is_worse]]

    def _pairs(self, lines: Array, cell: int) -> Iterator[tuple[Array, Axles]]:
        """For each way that two trucks may face: their worst effect on each line, at any gap, and their axles."""
        pair = self._traffic.pair
        assert pair
        near = self._firsts[max(cell - _CELLS_OF_A_PAIR, 0) : cell + _CELLS_OF_A_PAIR + 2]
        anchors = self._beside_stations(near[0], near[-1], left=False)
        pitch = pair.axles[-1][0] + pair.least_gap
        rows = np.arange(len(lines))
        for offsets, loads, leads in self._ways(pair.axles) if len(anchors) else ():
            starts = np.unique((anchors[:, None] - leads).reshape(-1, 1) + floats([-pitch, 0, pitch]))
            trucks = self._on_the_road(starts[:, None] + offsets, pair.factor * loads)
            effects = self._effects(trucks, lines, rows)
            allowed = starts.searchsorted(starts - pitch + BESIDE)
            worst_before = np.maximum.accumulate(np.pad(effects, ((0, 0), (1, 0))), axis=1)
            both = np.where(allowed > 0, effects + worst_before[:, allowed], 0)
            second = both.argmax(axis=1)
            first = np.where(np.arange(len(starts)) < allowed[second, None], effects, -np.inf).argmax(axis=1)
            yield both[rows, second], Axles(*(np.hstack([each[first], each[second]]) for each in trucks))

    def _without_relief(self, axles: Axles, lines: Array) -> Axles:
        points, along = self._shares(axles.places)
        rows = np.arange(len(lines))[:, None]
        is_harmful = lines[rows, points] * (1 - along) + lines[rows, points + 1] * along > 0
        return Axles(axles.places, axles.weights * is_harmful)

    def worst(self, lines: Array, least: Array, jumps: Array, over_piers: Array, by_lane: Array) -> Worst:
        """`lines` is (line, point). For each: the least harm that counts, whether it jumps at its station, whether
        two trucks count for it, and the harm of the lane load, which two trucks reduce.
        """
        drops = self._traffic.drops_axles_that_relieve
        counted = lines.clip(0) if drops else lines
        best = Axles(*np.zeros((2, len(lines), self._most_axles)))
        harm = least.copy()
        # No place with its worst axle in a cell does more harm than all its axles would there.
        at_most = self._heaviest * np.maximum.reduceat(counted, self._firsts[:-1], axis=1)
        cells = np.argsort(-(at_most / least[:, None]).clip(0).sum(axis=0)).tolist()
        for cell in cells:
            first, last = self._firsts[cell : cell + 2]
            rows = np.flatnonzero(at_most[:, cell] > harm)
            if len(rows):
                anchors = self._beside_stations(first, last, left=False)
                self._improve(best, harm, counted, rows, anchors if cell == self._kinked else self._thinned(anchors))
            if cell == self._kinked:
                self._improve(best, harm, counted, rows[jumps[rows]], self._beside_stations(first, last, left=True))
        if not drops:
            # An axle that would relieve the beam may have just left the road.
            self._improve(best, harm, counted, np.arange(len(lines)), self._just_off)
        is_pair = np.full(len(lines), False)
        rows = np.flatnonzero(over_piers)
        if (pair := self._traffic.pair) and len(rows):
            for found, axles in self._pairs(counted[rows], cells[0]):
                net = found - (1 - pair.factor) * by_lane[rows]
                is_worse = net > harm[rows]
                harm[rows[is_worse]], is_pair[rows[is_worse]] = net[is_worse], True
                best.places[rows[is_worse]] = axles.places[is_worse]
                best.weights[rows[is_worse]] = axles.weights[is_worse]
        best = self._without_relief(best, lines) if drops else best
        return Worst(best, is_pair)

"""Elements and stations along the beam.

Each element has three stations (its ends and middle) and integrates by Simpson's rule. Neighbours share
a station, except at a key point, where a force or the section may jump and each side has its own.
"""

from __future__ import annotations

import bisect
import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from feshrink import limits
from feshrink.arrays import Array, floats, nearest, padded, rises
from feshrink.errors import CaseError
from feshrink.model import layout
from feshrink.model.case import Case
from feshrink.model.loads import LocalLoad, Settlement, SpreadLoad
from feshrink.model.schema import SAME_X


@dataclass(frozen=True, eq=False)
class Mesh:
    """Members run between the nodes that carry unknowns, and may hold many elements."""

    x: Array
    elements: Array  # (element, 3) station numbers
    zone: Array  # of each station
    nodes: Array  # x of each node
    first: Array  # first station of each member
    last: Array

    @cached_property
    def element_length(self) -> Array:
        return floats(self.x[self.elements[:, 2]] - self.x[self.elements[:, 0]])

    @cached_property
    def weight(self) -> Array:
        """The length of beam that each station stands for."""
        shares = self.element_length[:, None] * [1 / 6, 4 / 6, 1 / 6]
        return np.bincount(self.elements.ravel(), shares.ravel())

    @cached_property
    def side(self) -> Array:
        """+1 for a station just right of a key point, −1 just left of one, and 0 elsewhere."""
        gaps = padded(0, rises(self.x), 0)
        return floats(gaps[:-1] == 0) - floats(gaps[1:] == 0)

    @cached_property
    def member(self) -> Array:
        return np.arange(len(self.first)).repeat(self.last - self.first + 1)

    @cached_property
    def member_length(self) -> Array:
        return rises(self.nodes)

    @cached_property
    def along(self) -> Array:
        """Each station's place in its member, from 0 to 1."""
        return floats((self.x - self.nodes[self.member]) / self.member_length[self.member])

    def snap(self, x: float) -> float:
        return float(self.x[nearest(self.x, x)])

    def node_at(self, x: float) -> int:
        return nearest(self.nodes, x)


def _structural_points(case: Case) -> list[float]:
    joints = [right.start for left, right in itertools.pairwise(case.zones) if left.join_day != right.join_day]
    return sorted({0.0, case.length, *joints, *(s.x for s in case.supports), *(h.x for h in case.hinges)})


def _key_points(case: Case) -> list[float]:
    keys = sorted({*_structural_points(case), *(zone.start for zone in case.zones)})
    wanted = [x for tendon in case.tendons for x in tendon.breaks]
    for load in case.loads:
        if isinstance(load, SpreadLoad):
            wanted += load.extent(case.length)
        elif isinstance(load, LocalLoad) and not isinstance(load, Settlement):
            wanted.append(load.x)
    for x in wanted:
        place = bisect.bisect(keys, x)
        if all(abs(x - key) > SAME_X for key in keys[max(place - 1, 0) : place + 1]):
            keys.insert(place, x)
    return keys


def _element_counts(case: Case, keys: list[float]) -> list[int]:
    bays = layout.bays(layout.lasting(case.supports), case.length)
    starts, longest = [start for start, _ in bays], max(end - start for start, end in bays)
    counts, tapered = [], [zone for zone in case.zones if zone.taper]
    for left, right in itertools.pairwise(keys):
        start, end = bays[bisect.bisect(starts, left) - 1]
        size = max(end - start, longest / 4) / case.analysis.elements_per_span
        for taper in (zone.taper for zone in tapered if zone.taper and zone.overlaps(left, right)):
            size = min(size, 6 * (taper.end - taper.start) / case.analysis.elements_per_span)
        counts.append(max(1, math.ceil((right - left) / size - 1e-6)))
    return counts


def column_mesh(height: float, count: int) -> Mesh:
    x, elements = np.linspace(0, height, 2 * count + 1), 2 * np.arange(count)[:, None] + np.arange(3)
    return Mesh(x, elements, np.zeros(len(x), dtype=int), x[[0, -1]], first=elements[:1, 0], last=elements[-1:, 2])


def build_mesh(case: Case) -> Mesh:
    keys = _key_points(case)
    counts = _element_counts(case, keys)
    analysis = case.analysis
    elements = sum(counts) + len(case.columns) * analysis.elements_per_span
    stations = 2 * elements + len(counts) + len(case.columns)
    for amount, limit, what, key in (
        (elements, limits.ELEMENTS, "elements", "elements_per_span"),
        (stations * analysis.layers, limits.LAYER_POINTS, "layer points", "layers"),
        (stations * len(case.loads), limits.LOAD_POINTS, "loads × stations", "elements_per_span"),
    ):
        if amount > limit:
            message = (
                f"analysis.{key} = {getattr(analysis, key)}: gives {amount:,} {what}, over the limit of {limit:,}; "
                "lower it"
            )
            raise CaseError(message, source=case.source)
    nodes = _structural_points(case)
    if analysis.second_order:
        # The axial force acts on the deflection of every element, so each is a member.
        spans = zip(itertools.pairwise(keys), counts, strict=True)
        nodes = keys = [x for (a, b), count in spans for x in np.linspace(a, b, count + 1)[:-1].tolist()] + keys[-1:]
        counts = [1] * (len(keys) - 1)
    x: list[float] = []
    lefts: list[int] = []
    zones, firsts, starts = [], {}, [zone.start for zone in case.zones]
    for (start, end), count in zip(itertools.pairwise(keys), counts, strict=True):
        firsts[start], half = len(x), (end - start) / (2 * count)
        lefts += range(len(x), len(x) + 2 * count, 2)
        x += [*(start + half * number for number in range(2 * count)), end]
        zones += [bisect.bisect(starts, start) - 1] * (2 * count + 1)
    bounds = np.array([*(firsts[node] for node in nodes[:-1]), len(x)])
    elements = np.array(lefts)[:, None] + np.arange(3)
    return Mesh(floats(x), elements, np.array(zones), floats(nodes), first=bounds[:-1], last=bounds[1:] - 1)

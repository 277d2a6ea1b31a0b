"""The top and bottom faces of the concrete that stands, and the bonded steel behind each. Sizes are in mm."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array, floats
from .parts import Part

FACES = ("top", "bottom")
# Steel further than this share of the depth from a face does nothing for its cracks.
BEHIND = 0.6


def _outer_mean(values: Array, areas: Array, share: float) -> float:
    """Over that share of the area, counted from the first row."""
    reached = np.r_[0, areas.cumsum()]
    return float(np.average(values, weights=np.diff(np.minimum(reached, share * reached[-1]))))


@dataclass(frozen=True, eq=False)
class Face:
    """One face of a stretch, from the day that a part joins until the next does."""

    name: str
    concretes: list[Part]
    all_bars: list[Part]
    start: float
    end: float

    @cached_property
    def part(self) -> Part:
        """The concrete that has this face."""
        return min(self.concretes, key=lambda part: part.depth[0] if self.name == "top" else -part.depth[-1])

    @property
    def row(self) -> int:
        """Of that part's fields."""
        return 0 if self.name == "top" else -1

    def distance(self, depth: Array) -> Array:
        return floats(np.abs(depth - self.part.depth[self.row]))

    @cached_property
    def strips(self) -> tuple[Array, Array]:
        """The edges of thin strips, from the face inward, and each strip's area."""
        pieces = np.concatenate([part.shape for part in self.concretes])
        near, far = np.sort(self.distance(pieces[:, :2]), axis=1).T
        edges, width = np.union1d(near, far), (pieces[:, [3, 5]] - pieces[:, [2, 4]]).mean(axis=1)
        steps = np.bincount(edges.searchsorted(np.r_[near, far]), np.r_[width, -width])
        return edges, steps.cumsum()[:-1] * np.diff(edges)

    def area_within(self, distance: Array) -> Array:
        edges, areas = self.strips
        return floats(np.interp(distance, edges, np.r_[0, areas.cumsum()]))

    @property
    def height(self) -> float:
        return float(self.strips[0][-1])

    @property
    def area(self) -> float:
        return float(self.strips[1].sum())

    @property
    def thickness(self) -> float:
        """The lesser of its depth and its mean width."""
        return min(self.height, self.area / self.height)

    @cached_property
    def centroid(self) -> float:
        """From the face."""
        edges, areas = self.strips
        return float(areas @ (edges[1:] + edges[:-1]) / 2 / self.area)

    @cached_property
    def inertia(self) -> float:
        edges, areas = self.strips
        return float(areas @ (((edges[1:] + edges[:-1]) / 2 - self.centroid) ** 2 + np.diff(edges) ** 2 / 12))

    def edge(self, bars: Part) -> float:
        return float(self.distance(bars.depth)[0])

    @cached_property
    def shares(self) -> dict[Part, float]:
        """How far each row of bars counts for this face. Nothing jumps as a row moves.

        A row counts less from 0.4 of the depth on, and from 2.5 times the distance of the outer half of the steel.
        """
        rows = sorted((row for row in self.all_bars if self.edge(row) < BEHIND * self.height), key=self.edge)
        if not rows:
            return {}
        edges, areas = floats([self.edge(row) for row in rows]), floats([row.area[0] for row in rows])
        near = np.minimum((BEHIND - edges / self.height) / 0.2, 1)
        near = near / near.max()
        shares = near * np.clip((4.5 - edges / _outer_mean(edges, areas * near, 0.5)) / 2, 0, 1)
        return {row: share for row, share in zip(rows, shares.tolist(), strict=True) if share > 0}

    @property
    def bars(self) -> list[Part]:
        """From the face inward."""
        return list(self.shares)

    @cached_property
    def cover(self) -> float:
        """Of the outer quarter of the steel, so that a light mesh ahead of the main bars does not pass for them."""
        covers = [row.properties.get("cover", self.edge(row) - row.properties["diameter"] / 2) for row in self.bars]
        areas = [row.area[0] * share for row, share in self.shares.items()]
        return _outer_mean(floats(covers), floats(areas), 0.25)

    @cached_property
    def bar_spacing(self) -> float:
        """In the closest row. A beam's outer bars are as far from its sides as from this face; a slab has no sides."""
        spacings = []
        for row in self.bars:
            level = [each for each in self.bars if abs(self.edge(each) - self.edge(row)) < row.properties["diameter"]]
            count = sum(bar_count(each) * self.shares[each] for each in level)
            width, sides = max(each.properties["width"] for each in level), 2 * self.edge(self.bars[0])
            slab = width > self.height or count <= 1 or any("spacing" in each.properties for each in level)
            spacings.append(width / count if slab else max(width - sides, 0) / (count - 1))
        return min(spacings)


def bar_count(steel: Part) -> float:
    return float(steel.area[0] / (math.pi * steel.properties["diameter"] ** 2 / 4))


def faces(parts: Sequence[Part]) -> Iterator[Face]:
    stretches: dict[int, list[Part]] = {}
    for part in parts:
        if part.kind in ("concrete", "bars"):
            stretches.setdefault(int(part.stations[0]), []).append(part)
    for own in stretches.values():
        days = sorted({part.join_day for part in own})
        for start, end in zip(days, [*days[1:], math.inf], strict=True):
            concretes, bars = (
                [p for p in own if p.kind == kind and p.join_day <= start] for kind in ("concrete", "bars")
            )
            yield from (Face(name, concretes, bars, start, end) for name in FACES)

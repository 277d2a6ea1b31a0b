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

    def mean_edge(self, rows: Sequence[Part]) -> float:
        return float(np.average([self.edge(row) for row in rows], weights=[row.area[0] for row in rows]))

    @cached_property
    def bars(self) -> list[Part]:
        """The outer row, and each further one that lies within 2.5 times the distance of those before it."""
        rows: list[Part] = []
        for row in sorted(self.all_bars, key=self.edge):
            if (rows and self.edge(row) - self.edge(rows[-1]) < 1e-6) or self.edge(row) <= (
                min(2.5 * self.mean_edge(rows), self.height / 2) if rows else BEHIND * self.height
            ):
                rows.append(row)
        return rows

    @cached_property
    def bar_spacing(self) -> float:
        """In the outer row. A beam's outer bars are as far from its sides as from this face; a slab has no sides."""
        edge, size = self.edge(self.bars[0]), self.bars[0].properties["diameter"]
        outer = [row for row in self.bars if self.edge(row) < edge + size]
        count, width = sum(map(bar_count, outer)), max(row.properties["width"] for row in outer)
        if width > self.height or count <= 1 or any("spacing" in row.properties for row in outer):
            return width / count
        return (width - 2 * edge) / (count - 1)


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

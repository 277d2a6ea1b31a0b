"""The structural system on a given day, and whether it can stand."""

from __future__ import annotations

import itertools
from dataclasses import dataclass

import numpy as np

from .layout import Zone
from .schema import Hinge, Support


@dataclass(frozen=True)
class Piece:
    """A connected stretch of hardened beam."""

    start: float
    end: float
    supports: tuple[Support, ...]
    hinges: tuple[float, ...]

    @property
    def can_slide(self) -> bool:
        return not any(support.holds_lengthwise for support in self.supports)

    @property
    def held(self) -> tuple[float, float] | None:
        """The stretch that cannot change its length freely, if there is one."""
        places = [support.x for support in self.supports if support.holds_lengthwise]
        return (min(places), max(places)) if len(set(places)) > 1 else None

    @property
    def breaks(self) -> list[float]:
        """The supports across which no force passes from one side to the other."""
        return [
            support.x
            for support in self.supports
            if support.rigid[1]
            and (support.rigid[2] or support.x in self.hinges)
            and (support.rigid[0] or not self.held)
        ]

    def loose_stretch(self) -> tuple[float, float] | None:
        """The stretch that can move without bending, if there is one."""
        knots = np.array([self.start, *self.hinges, self.end])
        # The rigid-body motions are the straight lines between hinges, and last a slide. Each restraint rules one out.
        rows = [np.r_[np.zeros(len(knots)), self.can_slide]]
        for support in self.supports:
            link = min(int(np.searchsorted(knots, support.x, side="right")) - 1, len(knots) - 2)
            length = knots[link + 1] - knots[link]
            share = (support.x - knots[link]) / length
            for slide, sink, turn in support.restraints():
                row = np.zeros(len(knots) + 1)
                row[[link, link + 1, -1]] = sink * (1 - share) - turn / length, sink * share + turn / length, slide
                rows.append(row / np.abs(row).max())
        _, strengths, motions = np.linalg.svd(np.array(rows))
        free = motions[int((strengths > 1e-9).sum()) :, :-1]
        if not len(free):
            return None
        moving = np.flatnonzero(np.abs(free).max(axis=0) > 1e-9)
        return float(knots[max(moving[0] - 1, 0)]), float(knots[min(moving[-1] + 1, len(knots) - 1)])


def pieces_on(
    day: float, zones: tuple[Zone, ...], supports: tuple[Support, ...], hinges: tuple[Hinge, ...]
) -> list[Piece]:
    pieces = []
    for hardened, run in itertools.groupby(zones, key=lambda zone: zone.join_day <= day):
        if hardened:
            group = list(run)
            start, end = group[0].start, group[-1].end
            holding = tuple(s for s in supports if s.stands_on(day) and start <= s.x <= end)
            pieces.append(
                Piece(start, end, holding, tuple(h.x for h in hinges if h.open_on(day) and start < h.x < end))
            )
    return pieces

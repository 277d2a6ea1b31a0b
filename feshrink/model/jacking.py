"""The order in which the tendons of one day are stressed."""

from __future__ import annotations

import bisect
import itertools

from .case import Case
from .schema import SAME_X
from .tendons import Pretensioned, Tendon

# The part of its day's events, from 0 to 1, during which a tendon is stressed.
Turn = tuple[float, float]


def _independent_groups(case: Case, day: float, tendons: list[Tendon]) -> list[list[Tendon]]:
    """The tendons, by the stretches of beam between which no force passes."""
    cuts = sorted(
        x
        for piece in case.pieces_on(day)
        for x in (piece.start, *piece.breaks)
        if not any(tendon.start + SAME_X < x < tendon.end - SAME_X for tendon in tendons)
    )
    groups: dict[int, list[Tendon]] = {}
    for tendon in tendons:
        groups.setdefault(bisect.bisect(cuts, (tendon.start + tendon.end) / 2), []).append(tendon)
    return list(groups.values())


def turns(case: Case) -> dict[Tendon, Turn]:
    """Strand is released first, all at once; then each jacked tendon in the order of the case.

    A turn is as long as its share of the force, so the day's loads come on in step with the prestress.
    """
    found: dict[Tendon, Turn] = {}
    for day in {tendon.keys.day for tendon in case.tendons}:
        for group in _independent_groups(case, day, [tendon for tendon in case.tendons if tendon.keys.day == day]):
            strands = [tendon for tendon in group if isinstance(tendon.keys, Pretensioned)]
            queue = [strands, *([tendon] for tendon in group if tendon not in strands)]
            forces = [sum(tendon.jacking_stress * tendon.area for tendon in each) for each in queue]
            marks = [round(done / sum(forces), 12) for done in itertools.accumulate(forces, initial=0)]
            for together, turn in zip(queue, itertools.pairwise(marks), strict=True):
                found |= dict.fromkeys(together, turn)
    return found

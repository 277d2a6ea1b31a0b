"""The standings for which the beam is solved at one step.

A history is where the sustained shares have lain since their first day. An anchor is where the rest stands.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.model.components import Role

from ..kernel import records
from ..setup.state import Beam
from .covering import Cover, Tolerance
from .layouts import Layout
from .responses import FIELDS, SLIDE, THRUST
from .wishes import Block, Standing

# What a standing misses is added by the linear beam. That leaves out its creep, or the cracks that it would open.
_FOR_CREEP = Tolerance(movement=0.015, force=0.06, end_moments=0.06, shared=2, shared_when_short=1.5, few_pieces=4)
_FOR_CRACKS = Tolerance(movement=0.03, force=0.15, end_moments=0.12, shared=3, shared_when_short=0.4, few_pieces=8)
# A history is also the anchor if every load has a sustained share. It then counts as at least this.
_LEAST_SHARE = 0.3
# Histories are judged by the size of the lasting results too, up to this many times that of the variable ones.
_MOST_BY_LASTING = 3
# Today's beam does not tell what a load did to an earlier system, so its histories must fit this much better.
_ON_ANOTHER_SYSTEM = 5


def is_linear(beam: Beam) -> bool:
    """Whether a short-term load's effects are in proportion to it, as long as no steel yields."""
    case = beam.case
    is_curved = any(law.keys.compression == "ec2" for *_, law in case.concretes())
    return beam.cracking == records.NONE and not (is_curved or is_coupled(beam))


def is_coupled(beam: Beam) -> bool:
    """Whether a load acts in a way that the linear beam does not show."""
    return beam.case.analysis.second_order or any(tendon.unbonded for tendon in beam.case.tendons)


def patterned_shares(layout: Layout) -> Array:
    """For each component: the sustained share that may lie on some pieces and not on others."""
    return floats(
        [each.sustained * (each.role is Role.PIECES and not each.lasts_everywhere) for each in layout.components]
    )


def _weights_in_history(layout: Layout) -> Array:
    """For each component. One with no sustained share still leaves its cracks where it has stood."""
    cracks = layout.beam.cracking != records.NONE
    has_pattern = floats([each.role is Role.PIECES and not each.lasts_everywhere for each in layout.components])
    return floats(np.maximum(patterned_shares(layout), has_pattern * cracks * _LEAST_SHARE))


def _anchors_are_histories(layout: Layout) -> bool:
    return bool(_weights_in_history(layout)[layout.component].all())


def cover_of_histories(layout: Layout) -> Cover:
    """One serves every step that has this layout."""
    weights = _weights_in_history(layout)
    weights = weights.clip(_LEAST_SHARE) if _anchors_are_histories(layout) else weights
    serves_cracks = _anchors_are_histories(layout) and layout.beam.cracking != records.NONE
    tolerance = replace(_FOR_CREEP, few_pieces=_FOR_CRACKS.few_pieces) if serves_cracks else _FOR_CREEP
    return Cover(layout, weights * np.where(layout.is_on_its_system, 1, _ON_ANOTHER_SYSTEM), tolerance)


@dataclass(frozen=True, eq=False)
class Anchor:
    history: int
    standing: Standing
    # Those that it serves.
    targets: Array


class Anchoring:
    """Takes the targets a block at a time. `lasting` is the (field, station) plain results, if they are to count."""

    def __init__(self, layout: Layout, histories: Cover | None, lasting: Array | None, count: int) -> None:
        self._layout = layout
        self._lasting = lasting
        self._of_histories = histories if _weights_in_history(layout).any() else None
        self._is_history = self._of_histories is not None and _anchors_are_histories(layout)
        self._needs_anchors = not (is_linear(layout.beam) or self._is_history)
        self._of_anchors: dict[int, Cover] = {}
        # For each target: its history, and its anchor among that history's.
        self._served = np.full((2, count), -1)
        self._nothing = Standing(np.zeros(len(layout)), {})
        self.histories = [self._nothing]
        self.anchors: list[Anchor] = []

    def _sizes(self, block: Block, most: float) -> Array:
        """For each field: what a miss is judged by. The lasting results count, up to `most` times the variable ones."""
        if self._lasting is None:
            return block.field_sizes
        in_beam = len(self._layout.beam.mesh.x)
        alike = slice(in_beam) if block.stations.start < in_beam else slice(in_beam, None)
        largest = np.abs(self._lasting[:, alike]).max(axis=1)
        sizes: Array = largest.clip(block.field_sizes, most * block.field_sizes)
        # A slide adds up along the beam, and is mostly shrinkage.
        sizes[SLIDE] = max(sizes[SLIDE], largest[SLIDE])
        return sizes

    def serve(self, block: Block) -> None:
        # A reaction is only at a support.
        is_reaction = (block.quantity >= THRUST) & (block.quantity < len(FIELDS))
        rows = np.flatnonzero(~is_reaction | block.harm.any(axis=1))
        histories, anchors = np.zeros((2, len(rows)), dtype=int)
        if self._of_histories:
            histories = self._of_histories.serve(block, rows, self._sizes(block, _MOST_BY_LASTING))
        for history in np.unique(histories).tolist() if self._needs_anchors else ():
            if history not in self._of_anchors:
                acts = floats([each.acts for each in self._layout.components])
                self._of_anchors[history] = Cover(self._layout, acts, _FOR_CRACKS)
            own = histories == history
            anchors[own] = self._of_anchors[history].serve(block, rows[own], self._sizes(block, 1))
        self._served[:, block.targets[rows]] = histories, anchors

    def finish(self) -> None:
        if self._of_histories:
            self.histories = self._of_histories.finish()
        covers = {history: cover.finish() for history, cover in self._of_anchors.items()}
        targets = np.flatnonzero(self._served[0] >= 0)
        histories, numbers = self._served[:, targets]
        keys = histories * (numbers.max() + 1) + numbers
        order = keys.argsort(kind="stable")
        for own in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            history, number = int(histories[own[0]]), int(numbers[own[0]])
            usual = self.histories[history] if self._is_history else self._nothing
            self.anchors.append(Anchor(history, covers[history][number] if covers else usual, targets[own]))
        if self._of_histories:
            self._add_plain_patterns()

    def add(self, standing: Standing) -> None:
        """One that serves no target. Its sustained shares lie where the rest of it stands."""
        history = 0
        if self._of_histories:
            history = len(self.histories)
            self.histories.append(standing)
        self.anchors.append(Anchor(history, standing, np.zeros(0, dtype=int)))

    def _add_plain_patterns(self) -> None:
        """None and all, or every one if there are few. Today's influence does not tell how an earlier system crept."""
        pieces = np.flatnonzero(_weights_in_history(self._layout)[self._layout.component])
        ways = itertools.product((0, 1), repeat=len(pieces)) if len(pieces) <= _FOR_CREEP.few_pieces else ((0,), (1,))
        used = [self.histories[number].pieces[pieces] for number in {each.history for each in self.anchors}]
        for way in ways:
            if not any((each == way).all() for each in used):
                standing = Standing(np.zeros(len(self._layout)), {})
                standing.pieces[pieces] = way
                self.add(standing)

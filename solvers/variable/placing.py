"""The standings for which the beam is solved at one step, and what each target's own wish would add to them.

A history is where the sustained shares have lain since their first day. An anchor is where the rest stands.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.model.components import Role
from feshrink.model.load_cases import LoadCase
from feshrink.results.envelope import HIGHEST

from ..kernel import records
from ..setup.state import Beam
from .covering import Cover, Tolerance
from .directions import directions_of
from .influence import Influence
from .layouts import Layout
from .linear_beam import LinearBeam, added_by_creep, sudden_flexibility
from .responses import DEFLECTION, FIELDS, MOMENT, SLIDE, THRUST, Reader
from .trials import Trials
from .wishes import Block, Standing, Targets

# What a standing misses is added by the linear beam. That leaves out its creep, or the cracks that it would open.
_FOR_CREEP = Tolerance(movement=0.015, force=0.06, end_moments=0.06, shared=2, shared_when_short=1.5, few_pieces=4)
_FOR_CRACKS = Tolerance(movement=0.03, force=0.15, end_moments=0.12, shared=3, shared_when_short=0.4, few_pieces=8)
# A history is also the anchor if every load has a sustained share. It then counts as at least this.
_LEAST_SHARE = 0.3
# Histories are judged by the size of the lasting results too, up to this many times that of the variable ones.
_MOST_BY_LASTING = 3
# Today's beam does not tell what a load did to an earlier system, so its histories must fit this much better.
_ON_ANOTHER_SYSTEM = 5
_MOST_CREEP = 8
_BLOCKS_REMEMBERED = 4


def is_linear(beam: Beam) -> bool:
    """Whether a short-term load's effects are in proportion to it, as long as no steel yields."""
    case = beam.case
    is_curved = any(law.keys.compression == "ec2" for *_, law in case.concretes())
    return beam.cracking == records.NONE and not (is_curved or _is_coupled(beam))


def _is_coupled(beam: Beam) -> bool:
    """Whether a load acts in a way that the linear beam does not show."""
    return beam.case.analysis.second_order or any(tendon.unbonded for tendon in beam.case.tendons)


def patterned_shares(layout: Layout) -> Array:
    """For each component: the sustained share that may lie on some pieces and not on others."""
    return floats(
        [each.sustained * (each.role is Role.PIECES and not each.lasts_everywhere) for each in layout.components]
    )


def _anchors_are_histories(layout: Layout) -> bool:
    return bool(patterned_shares(layout)[layout.component].all())


def cover_of_histories(layout: Layout) -> Cover:
    """One serves every step that has this layout."""
    shares = patterned_shares(layout)
    weights = shares.clip(_LEAST_SHARE) if _anchors_are_histories(layout) else shares
    return Cover(layout, weights * np.where(layout.is_on_its_system, 1, _ON_ANOTHER_SYSTEM), _FOR_CREEP)


@dataclass(frozen=True, eq=False)
class Anchor:
    history: int
    standing: Standing
    # Those that it serves.
    targets: Array


class Placement:
    """Without `histories`, it is only for the sections of a beam on which no sustained share lies."""

    def __init__(
        self,
        trials: Trials,
        layout: Layout,
        reader: Reader,
        histories: Cover | None = None,
        lasting: Array | None = None,
    ) -> None:
        self.layout, self.day = layout, trials.day
        flexibility = sudden_flexibility(trials)
        linear = LinearBeam(trials, flexibility)
        influence = Influence(layout, linear, reader)
        directions = (
            directions_of(trials.work) if influence.has_axial_force else np.zeros((0, 2, layout.beam.station_count))
        )
        self.targets = Targets(
            influence, directions, trials.work["stations"]["height"], for_sections_only=histories is None
        )
        self._blocks: dict[tuple[int, int], Block] = {}
        self._nothing = Standing(np.zeros(len(layout)), {})
        self._acts = floats([each.acts for each in layout.components])
        self._histories = histories if patterned_shares(layout).any() else None
        self._covers: dict[int, Cover] = {}
        count = int(np.prod(self.targets.shape))
        # For each target: its history, and its anchor among that history's.
        self._served = np.full((2, count), -1)
        # For each station: about the largest moment that the variable loads give its member.
        self.moment_sizes = np.zeros(layout.beam.station_count)
        wished = np.zeros((len(layout.components), 4, count))
        for block in self.targets.blocks():
            wished[..., block.targets] = block.effects
            self._serve(block, lasting)
            self.moment_sizes[block.stations] = self.moment_sizes[block.stations].clip(block.field_sizes[MOMENT])
        self.histories = self._histories.finish() if self._histories else [self._nothing]
        self.anchors = self._anchors()
        if self._histories:
            self._add_plain_patterns()
        if _is_coupled(layout.beam):
            self._add_heaviest(wished)
        # (component, 4, target), as `Block.effects`.
        self._beyond_anchor = wished - self._effects(linear, reader, [each.standing for each in self.anchors])
        self._beyond_history = np.zeros(wished.shape)
        if self._histories and _anchors_are_histories(layout):
            self._beyond_history = self._beyond_anchor
        elif self._histories:
            standings = [self.histories[each.history] for each in self.anchors]
            self._beyond_history = wished - self._effects(linear, reader, standings)
        if self._histories:
            self._beyond_history = self._beyond_history * self._creep_factors(trials, flexibility, linear, reader)
        self._blocks.clear()

    @cached_property
    def _needs_anchors(self) -> bool:
        is_history = self._histories is not None and _anchors_are_histories(self.layout)
        return not (is_linear(self.layout.beam) or is_history)

    def _sizes(self, block: Block, lasting: Array | None, most: float) -> Array:
        """For each field: what a miss is judged by. The lasting results count, up to `most` times the variable ones."""
        if lasting is None:
            return block.field_sizes
        in_beam = len(self.layout.beam.mesh.x)
        alike = slice(in_beam) if block.stations.start < in_beam else slice(in_beam, None)
        largest = np.abs(lasting[:, alike]).max(axis=1)
        sizes: Array = largest.clip(block.field_sizes, most * block.field_sizes)
        # A slide adds up along the beam, and is mostly shrinkage.
        sizes[SLIDE] = max(sizes[SLIDE], largest[SLIDE])
        return sizes

    def _serve(self, block: Block, lasting: Array | None) -> None:
        # A reaction is only at a support.
        is_reaction = (block.quantity >= THRUST) & (block.quantity < len(FIELDS))
        rows = np.flatnonzero(~is_reaction | block.harm.any(axis=1))
        histories, anchors = np.zeros((2, len(rows)), dtype=int)
        if self._histories:
            histories = self._histories.serve(block, rows, self._sizes(block, lasting, _MOST_BY_LASTING))
        for history in np.unique(histories).tolist() if self._needs_anchors else ():
            if history not in self._covers:
                self._covers[history] = Cover(self.layout, self._acts, _FOR_CRACKS)
            own = histories == history
            anchors[own] = self._covers[history].serve(block, rows[own], self._sizes(block, lasting, 1))
        self._served[:, block.targets[rows]] = histories, anchors

    def _anchors(self) -> list[Anchor]:
        covers = {history: cover.finish() for history, cover in self._covers.items()}
        is_history = self._histories is not None and _anchors_are_histories(self.layout)
        targets = np.flatnonzero(self._served[0] >= 0)
        histories, numbers = self._served[:, targets]
        keys = histories * (numbers.max() + 1) + numbers
        order = keys.argsort(kind="stable")
        anchors = []
        for own in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
            history, number = int(histories[own[0]]), int(numbers[own[0]])
            usual = self.histories[history] if is_history else self._nothing
            anchors.append(Anchor(history, covers[history][number] if covers else usual, targets[own]))
        return anchors

    def _add_plain_patterns(self) -> None:
        """None and all, or every one if there are few. Today's influence does not tell how an earlier system crept."""
        pieces = np.flatnonzero(patterned_shares(self.layout)[self.layout.component])
        ways = itertools.product((0, 1), repeat=len(pieces)) if len(pieces) <= _FOR_CREEP.few_pieces else ((0,), (1,))
        used = {each.history for each in self.anchors}
        for way in ways:
            alike = [number for number, each in enumerate(self.histories) if (each.pieces[pieces] == way).all()]
            if used.isdisjoint(alike):
                standing = Standing(np.zeros(len(self.layout)), {})
                standing.pieces[pieces] = way
                self.anchors.append(Anchor(len(self.histories), standing, np.zeros(0, dtype=int)))
                self.histories = [*self.histories, standing]

    def _add_heaviest(self, wished: Array) -> None:
        """All the loads at once, which stretches a tendon most and presses most on the columns."""
        sags = wished[:, 3].sum(axis=0).reshape(self.targets.shape)[HIGHEST]
        quantity = DEFLECTION if sags[DEFLECTION].any() else MOMENT
        target = np.ravel_multi_index((HIGHEST, quantity, sags[quantity].argmax()), self.targets.shape)
        wish = self.wish(int(target))
        heaviest = wish._replace(pieces=np.where(self.layout.is_axle, wish.pieces, 1.0))
        history = 0
        if self._histories:
            history = len(self.histories)
            self.histories = [*self.histories, heaviest]
        self.anchors.append(Anchor(history, heaviest, np.zeros(0, dtype=int)))

    def _effects(self, linear: LinearBeam, reader: Reader, standings: list[Standing]) -> Array:
        """As `Block.effects`, of the standing that is given for each target's anchor."""
        found = np.zeros((len(self.layout.components), 4, self._served.shape[1]))
        distinct = list({id(each): each for each in standings}.values())
        numbers = {id(each): number for number, each in enumerate(distinct)}
        targets = np.concatenate([each.targets for each in self.anchors])
        rows = np.repeat([numbers[id(each)] for each in standings], [len(each.targets) for each in self.anchors])
        _, quantity, station = np.unravel_index(targets, self.targets.shape)
        fields = np.stack([0 * quantity, 0 * quantity + 1, 0 * quantity + 2, quantity.clip(max=len(FIELDS) - 1)])
        for component in np.unique(self.layout.component).tolist():
            alone = np.eye(len(self.layout.components))[component]
            shapes = floats([self.layout.shape(each.pieces, alone) for each in distinct])
            if shapes.any():
                found[component][:, targets] = reader.fields(*linear.solved(shapes))[rows, fields, station]
        return found

    def _creep_factors(self, trials: Trials, flexibility: Array, sudden: LinearBeam, reader: Reader) -> Array:
        """As `Block.effects`: by about how much creep has multiplied a lasting load's movements in each member."""
        layout, starts = self.layout, self.targets.influence.first_station
        factors = np.ones((len(layout.components), 4, *self.targets.shape))
        for component in np.flatnonzero(patterned_shares(layout)).tolist():
            alone = np.eye(len(layout.components))[component]
            shapes = floats([layout.shape(each.pieces, alone) for each in self.histories])
            crept = LinearBeam(
                trials, flexibility + added_by_creep(trials, layout.components[component].load.first_day)
            )
            before, after = (reader.fields(*each.solved(shapes))[:, DEFLECTION:THRUST] for each in (sudden, crept))
            along, size = (
                np.add.reduceat((before * each).sum(axis=0), starts[:-1], axis=1) for each in (after, before)
            )
            ratio = np.divide(along, size, out=np.ones(size.shape), where=size > 0).clip(0, _MOST_CREEP)
            factors[component, 3, :, DEFLECTION:THRUST] = ratio.repeat(np.diff(starts), axis=1)
        return factors.reshape(len(factors), 4, -1)

    def shortfall(self, case: LoadCase, targets: Array) -> Array:
        """(4, target): what their wishes add to their anchors, under that load case."""
        lasting = floats(case.lasting) * self._acts
        patterned = lasting * (patterned_shares(self.layout) > 0) * self.layout.is_on_its_system
        by_anchor = np.tensordot(floats(case.factors) - lasting, self._beyond_anchor[..., targets], 1)
        return np.asarray(by_anchor + np.tensordot(patterned, self._beyond_history[..., targets], 1))

    def lasting_pieces(self, standing: Standing) -> Array:
        """Where the sustained shares lie, if those that are patterned stand so."""
        is_patterned = patterned_shares(self.layout)[self.layout.component] > 0
        return np.where(is_patterned, standing.pieces, ~self.layout.is_axle)

    def wish(self, target: int) -> Standing:
        key = member, group = self.targets.block_of(target)
        if key not in self._blocks:
            if len(self._blocks) == _BLOCKS_REMEMBERED:
                self._blocks.pop(next(iter(self._blocks)))
            self._blocks[key] = Block(self.targets, member, *self.targets.groups[member][group])
        block = self._blocks[key]
        return block.standing(int(block.targets.searchsorted(target)))

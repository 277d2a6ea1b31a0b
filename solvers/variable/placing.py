"""Placing the loads at one step: the anchors that are solved, and what each target's own wish adds to its anchor."""

from __future__ import annotations

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.model.load_cases import LoadCase
from feshrink.results.envelope import HIGHEST

from .anchoring import Anchoring, is_coupled, patterned_shares
from .covering import Cover
from .directions import directions_of
from .influence import Influence
from .layouts import Layout
from .linear_beam import LinearBeam, added_by_creep, sudden_flexibility
from .responses import AXIAL, DEFLECTION, FIELDS, MOMENT, SHEAR, THRUST, Reader
from .trials import Trials
from .wishes import OWN, Block, Standing, Targets

_MOST_CREEP = 8
_BLOCKS_REMEMBERED = 4


def _targets(trials: Trials, influence: Influence, *, for_sections_only: bool) -> Targets:
    heights = trials.work["stations"]["height"]
    directions = directions_of(trials.work) if influence.has_axial_force else np.zeros((0, 2, len(heights)))
    return Targets(influence, directions, heights, for_sections_only=for_sections_only)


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
        self.layout = layout
        self.day = trials.day
        self._reader = reader
        self._blocks: dict[tuple[int, int], Block] = {}
        flexibility = sudden_flexibility(trials)
        linear = LinearBeam(trials, flexibility)
        for_sections_only = histories is None or layout.beam.case.only_stresses_under is not None
        self.targets = _targets(trials, Influence(layout, linear, reader), for_sections_only=for_sections_only)
        # For each station: about the largest moment that the variable loads give its member.
        self.moment_sizes = np.zeros(layout.beam.station_count)
        anchoring = Anchoring(layout, histories, lasting, self.targets.count)
        wished = self._anchor(anchoring)
        self.histories = anchoring.histories
        self.anchors = anchoring.anchors
        # Each is as `Block.effects`.
        self._beyond_anchor = wished - self._effects(linear, [each.standing for each in self.anchors])
        self._beyond_history = None
        if histories and patterned_shares(layout).any():
            missed = wished - self._effects(linear, [self.histories[each.history] for each in self.anchors])
            self._beyond_history = missed * self._creep_factors(trials, flexibility, linear)

    def _anchor(self, anchoring: Anchoring) -> Array:
        """Gives the effects of every target's wish."""
        wished = np.zeros((len(self.layout.components), OWN + 1, self.targets.count))
        for block in self.targets.blocks():
            wished[..., block.targets] = block.effects
            anchoring.serve(block)
            self.moment_sizes[block.stations] = self.moment_sizes[block.stations].clip(block.field_sizes[MOMENT])
        anchoring.finish()
        if is_coupled(self.layout.beam):
            anchoring.add(self._heaviest(wished))
        return wished

    def _heaviest(self, wished: Array) -> Standing:
        """All the loads at once, which stretches a tendon most and presses most on the columns."""
        highest = wished[:, OWN].sum(axis=0).reshape(self.targets.shape)[HIGHEST]
        quantity = DEFLECTION if highest[DEFLECTION].any() else MOMENT
        wish = self.wish(int(np.ravel_multi_index((HIGHEST, quantity, highest[quantity].argmax()), self.targets.shape)))
        self._blocks.clear()
        return wish._replace(pieces=np.where(self.layout.is_axle, wish.pieces, 1.0))

    def _shapes(self, standings: list[Standing], component: int) -> Array:
        alone = np.eye(len(self.layout.components))[component]
        return floats([self.layout.shape(each.pieces, alone) for each in standings])

    def _effects(self, linear: LinearBeam, standings: list[Standing]) -> Array:
        """As `Block.effects`, of the standing that is given for each target's anchor."""
        found = np.zeros((len(self.layout.components), OWN + 1, self.targets.count))
        distinct = list({id(each): each for each in standings}.values())
        numbers = {id(each): number for number, each in enumerate(distinct)}
        targets = np.concatenate([each.targets for each in self.anchors])
        rows = np.repeat([numbers[id(each)] for each in standings], [len(each.targets) for each in self.anchors])
        _, quantity, station = np.unravel_index(targets, self.targets.shape)
        fields = np.stack(np.broadcast_arrays(AXIAL, MOMENT, SHEAR, quantity.clip(max=len(FIELDS) - 1)))
        for component in np.unique(self.layout.component).tolist():
            shapes = self._shapes(distinct, component)
            if shapes.any():
                found[component][:, targets] = self._reader.fields(*linear.solved(shapes))[rows, fields, station]
        return found

    def _creep_factors(self, trials: Trials, flexibility: Array, sudden: LinearBeam) -> Array:
        """As `Block.effects`: by about how much creep has multiplied a lasting load's movements in each member."""
        components, starts = self.layout.components, self.targets.influence.first_station
        movements = slice(DEFLECTION, THRUST)
        factors = np.ones((len(components), OWN + 1, *self.targets.shape))
        for component in np.flatnonzero(patterned_shares(self.layout)).tolist():
            shapes = self._shapes(self.histories, component)
            crept = LinearBeam(trials, flexibility + added_by_creep(trials, components[component].load.first_day))
            before, after = (self._reader.fields(*each.solved(shapes))[:, movements] for each in (sudden, crept))
            # The ratio that fits best, by least squares.
            along = np.add.reduceat((before * after).sum(axis=0), starts[:-1], axis=1)
            size = np.add.reduceat((before * before).sum(axis=0), starts[:-1], axis=1)
            ratio = np.divide(along, size, out=np.ones(size.shape), where=size > 0).clip(0, _MOST_CREEP)
            factors[component, OWN, :, movements] = ratio.repeat(np.diff(starts), axis=1)
        return factors.reshape(len(components), OWN + 1, -1)

    def shortfall(self, case: LoadCase, targets: Array) -> Array:
        """(N, M, V or its own quantity; target): what their wishes add to their anchors, under that load case."""
        found: Array = np.tensordot(self.layout.short_term(case), self._beyond_anchor[..., targets], 1)
        if self._beyond_history is not None:
            shares = floats(case.lasting) * (patterned_shares(self.layout) > 0) * self.layout.is_on_its_system
            found += np.tensordot(shares, self._beyond_history[..., targets], 1)
        return found

    def lasting_pieces(self, pieces: Array) -> Array:
        """Where the sustained shares lie, if those that are patterned stand so."""
        is_patterned = patterned_shares(self.layout)[self.layout.component] > 0
        return np.where(is_patterned, pieces, ~self.layout.is_axle)

    def wish(self, target: int) -> Standing:
        key = member, group = self.targets.block_of(target)
        if key not in self._blocks:
            if len(self._blocks) == _BLOCKS_REMEMBERED:
                self._blocks.pop(next(iter(self._blocks)))
            self._blocks[key] = Block(self.targets, member, *self.targets.groups[member][group])
        block = self._blocks[key]
        return block.standing(int(block.targets.searchsorted(target)))

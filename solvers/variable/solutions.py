"""One load case on the real beam: each anchor, and then each section under the forces of its own worst standing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.model.load_cases import LoadCase
from feshrink.model.loads import TemperatureLoad

from ..work import Work
from .anchoring import Anchor, is_linear
from .given_forces import GivenForces, cable_forces, depends_on_its_strain
from .placing import Placement
from .responses import Reader
from .trials import Trials
from .wishes import Standing

# Forces that differ by less than this share of what the variable loads do to the member are the same.
_SAME = 3e-3


@dataclass(frozen=True, eq=False)
class Whole:
    """The beam under one standing, as (field, station). The state is spoilt by the next solution."""

    work: Work
    fields: Array
    standing: Standing
    # The targets that it is the anchor of, and their `Placement.shortfall`.
    targets: Array
    shortfall: Array

    @property
    def counts(self) -> Array:
        """For each station, whether the loads may stand so."""
        return np.full(self.fields.shape[1], self.standing.is_allowed)


@dataclass(frozen=True, eq=False)
class Sections:
    """Only the stations of these targets count, each under the (3, target) forces of its wish."""

    work: Work
    targets: Array
    stations: Array
    forces: Array

    @property
    def counts(self) -> Array:
        counts = np.full(len(self.work["stations"]), False)
        counts[self.stations] = True
        return counts

    def target_at(self, station: int) -> int:
        return int(self.targets[(self.stations == station).argmax()])


class Solutions:
    """Of the beam as one history has left it."""

    def __init__(self, trials: Trials, placement: Placement, reader: Reader) -> None:
        self._trials, self._placement, self._reader = trials, placement, reader
        self._layout = placement.layout
        self._heights = trials.work["stations"]["height"]
        self._negligible = (1e-3 if is_linear(self._layout.beam) else 1) * _SAME * placement.moment_sizes
        self._is_temperature = floats([isinstance(each.load, TemperatureLoad) for each in self._layout.components])

    @cached_property
    def _given_forces(self) -> GivenForces:
        return GivenForces(self._trials)

    def _whole(self, case: LoadCase, standing: Standing, targets: Array, besides: Array) -> Whole:
        short_term = self._layout.short_term(case)
        load = besides + self._layout.shape(standing.pieces, short_term) + short_term @ self._layout.switch_shapes
        work = self._trials.solved(load)
        fields = self._trials.fields(work, self._reader)
        return Whole(work, fields, standing, targets, self._placement.shortfall(case, targets))

    def _still_wanted(self, whole: Whole) -> Sections:
        """The targets whose sections that solution has not shown under their wishes."""
        _, quantity, station = np.unravel_index(whole.targets, self._placement.targets.shape)
        wanted = self._placement.targets.is_for_sections[quantity]
        if whole.standing.is_allowed:
            harm = (self._placement.targets.weights(whole.targets) * whole.shortfall[:2]).sum(axis=0)
            wanted &= harm > self._negligible[station]
        stations = station[wanted]
        forces = whole.fields[:3, stations] + whole.shortfall[:3, wanted]
        return Sections(whole.work, whole.targets[wanted], stations, forces)

    def _rounds(self, targets: Array, stations: Array, forces: Array) -> Iterator[Array]:
        """Sets of those targets with no station twice. Neighbours feel each other's cracks, so each bends one way."""
        sags = self._placement.targets.weights(targets)[1] > 0
        rounded = (np.stack([forces[1], forces[0] * self._heights[stations] / 6]) / self._negligible[stations]).round()
        for own in (np.flatnonzero(sags), np.flatnonzero(~sags)):
            order = own[np.lexsort((*rounded[::-1, own], stations[own]))]
            keys = np.vstack([stations[order], rounded[:, order]])
            order = order[np.diff(keys, axis=1, prepend=np.inf).any(axis=0)]
            ranks = np.arange(len(order)) - stations[order].searchsorted(stations[order])
            yield from (order[ranks == rank] for rank in range(ranks.max(initial=-1) + 1))

    def _one_by_one(self, case: LoadCase, targets: Array, besides: Array) -> Iterator[Whole | Sections]:
        """Each wish on the whole beam."""
        by_wish: dict[bytes, tuple[Standing, list[int]]] = {}
        *_, stations = np.unravel_index(targets, self._placement.targets.shape)
        for target in targets[stations.argsort()].tolist():
            wish = self._placement.wish(target)
            by_wish.setdefault(wish.pieces.tobytes(), (wish, []))[1].append(target)
        for wish, own in by_wish.values():
            whole = self._whole(case, wish, targets[:0], besides)
            *_, stations = np.unravel_index(own, self._placement.targets.shape)
            yield (
                whole if wish.is_allowed else Sections(whole.work, np.array(own), stations, whole.fields[:3, stations])
            )

    def of_anchors(self, case: LoadCase, anchors: Sequence[Anchor]) -> Iterator[Whole]:
        for anchor in anchors:
            yield self._whole(case, anchor.standing, anchor.targets, self._trials.no_load)

    def all(self, case: LoadCase, anchors: Sequence[Anchor], besides: Array) -> Iterator[Whole | Sections]:
        """`besides` is a load that comes with every one."""
        if not self._layout.short_term(case)[self._layout.component].any():
            targets = np.concatenate([each.targets for each in anchors])
            anchors = [Anchor(anchors[0].history, Standing(np.zeros(len(self._layout)), {}), targets)]
        wanted, in_cables = [], []
        by_strain = np.full(len(self._heights), False)
        for anchor in anchors:
            whole = self._whole(case, anchor.standing, anchor.targets, besides)
            wanted.append(self._still_wanted(whole))
            in_cables.append(cable_forces(whole.work)[:, wanted[-1].stations])
            by_strain |= depends_on_its_strain(whole.work)
            yield whole
        targets = np.concatenate([each.targets for each in wanted])
        stations = np.concatenate([each.stations for each in wanted])
        forces = np.hstack([each.forces for each in wanted])
        # The unbonded tendons stay as they are, so what they have gained is taken off the section.
        on_sections = forces[:2] - np.hstack(in_cables)
        temperatures = (self._is_temperature * case.factors) @ self._layout.switch_shapes
        left = []
        for every in self._rounds(targets, stations, on_sections) if len(targets) else ():
            own = every[~by_strain[stations[every]]]
            given = self._given_forces.lasting.copy()
            given[:, stations[own]] = on_sections[:, own]
            work = self._given_forces.solved(given, temperatures) if len(own) else None
            own = own[:0] if work is None else own[~depends_on_its_strain(work)[stations[own]]]
            if work is not None:
                yield Sections(work, targets[own], stations[own], forces[:, own])
            left += np.setdiff1d(every, own).tolist()
        yield from self._one_by_one(case, targets[left], besides)

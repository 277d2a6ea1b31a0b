"""The cracks that the variable loads leave as they pass, at their characteristic values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from feshrink.arrays import Array
from feshrink.model.combinations import combinations_of
from feshrink.model.load_cases import LoadCase, load_cases
from feshrink.model.loads import TemperatureLoad
from feshrink.model.variable import CHARACTERISTIC
from feshrink.model.variable_actions import actions_on

from ..kernel import records
from ..march import March
from ..setup.actions import short_term_shape
from ..work import Work
from .layouts import Layout, Layouts
from .placing import Placement
from .responses import Reader
from .solutions import Solutions, Whole
from .trials import Trials
from .wishes import Standing

# Less growth than this, in the ratio of tension to fct or in the share that has cracked, is none.
_NO_GROWTH = 1e-4


class Cause(NamedTuple):
    """What has cracked a station most: one standing, or the wish of one target."""

    case: LoadCase
    standing: Standing | int


@dataclass(frozen=True, eq=False)
class Passing:
    """One day on which the loads have cracked the beam further."""

    cracks: list[Array]
    placement: Placement
    # By face and station.
    causes: dict[tuple[int, int], Cause]
    # The most that they have grown at any station, as a share.
    growth: float


def _cracks(work: Work) -> list[Array]:
    """The committed fields that only ever grow as cracks do."""
    if work.run["cracking"] == records.ZETA:
        return [work["pour_states"][name] for name in ("top_ratio", "bottom_ratio", "zeta", "bared")]
    names = records.layout("LayerState").names or ()
    return [
        work["slice_states"]["cracked"][0],
        *(work["layer_states"][names.index(name)] for name in ("cracked_share", "crack_compliance")),
    ]


def _stations_of_cracks(work: Work) -> list[Array]:
    """For each value of `_cracks`."""
    if work.run["cracking"] == records.ZETA:
        return [np.arange(len(work["stations"]))[:, None]] * 4
    stations, firsts = work["slices"]["station"], work["slice_states"]["first_layer"][0]
    order = firsts.argsort()
    of_layers = stations[order].repeat(np.diff(firsts[order], append=work["layer_states"].shape[1]))
    return [stations, of_layers, of_layers]


def _extent(work: Work, cracks: list[Array], stations: list[Array]) -> Array:
    """(face, station): a number that grows with the cracks. Smeared ones are not told apart by face."""
    if work.run["cracking"] == records.ZETA:
        # A ratio below 1 is no crack.
        return np.stack([(np.log(ratio.clip(1)) + cracks[3]).sum(axis=1) for ratio in cracks[:2]])
    compliance = cracks[2] * work["plan"][0]["modulus"].max(initial=0)
    layers = np.bincount(stations[1], minlength=len(work["stations"])).clip(1)
    return np.asarray(np.bincount(stations[1], cracks[1] + np.log1p(compliance), len(layers))[None] / layers)


class _Worst:
    """The cracks of many solutions, each from the same sound state. Their order does not matter."""

    def __init__(self, work: Work) -> None:
        self._stations = _stations_of_cracks(work)
        self._sound = [each.copy() for each in _cracks(work)]
        self.cracks = [each.copy() for each in self._sound]
        self._sound_extent = _extent(work, self._sound, self._stations)
        self._extent = self._sound_extent + _NO_GROWTH

    @property
    def growth(self) -> float:
        return float((self._extent - self._sound_extent).max())

    def add(self, work: Work, counts: Array) -> Array:
        """At the stations that count. Gives the (face, station) at which these cracks are the worst so far."""
        work.do(records.KEEP_CRACKS)
        extent = _extent(work, _cracks(work), self._stations)
        has_grown = counts & (extent > self._extent)
        self._extent[has_grown] = extent[has_grown]
        for kept, found, own, before in zip(self.cracks, _cracks(work), self._stations, self._sound, strict=True):
            np.maximum(kept, found, out=kept, where=counts[own])
            found[...] = before
        return np.argwhere(has_grown)


def _keep(march: March, cracks: list[Array]) -> None:
    """At a sudden step that has been committed."""
    for own, found in zip(_cracks(march.work), cracks, strict=True):
        np.maximum(own, found, out=own)
    march.work.do(records.SPREAD)


class OwnCracks:
    """Those of one history in which the loads only ever stand in one pattern."""

    def __init__(self, layout: Layout, standing: Standing, cases: list[LoadCase]) -> None:
        self.layout = layout
        self.standing = standing
        self.cases = cases
        # Those on which they have cracked the beam further.
        self.days: list[float] = []

    def shares_on(self, day: float) -> list[Array]:
        """For each load case: what comes on top of each component's lasting share."""
        acts = [each.load.acts_on(day) for each in self.layout.components]
        return [(np.array(case.factors) - case.lasting).clip(0) * acts for case in self.cases]

    def crack(self, march: March, index: int) -> None:
        trials, layout = Trials(march, index), self.layout
        worst, everywhere = _Worst(trials.work), np.full(layout.beam.station_count, True)
        for shares in self.shares_on(trials.day):
            worst.add(
                trials.solved(layout.shape(self.standing.pieces, shares) + shares @ layout.switch_shapes), everywhere
            )
        if worst.growth > 2 * _NO_GROWTH:
            self.days.append(trials.day)
            _keep(march, worst.cracks)


class PassingCracks:
    """They are found once, with the sustained forces on every span, and then given to each history that wants them."""

    def __init__(self, layouts: Layouts, start: Callable[[], March]) -> None:
        self._layouts = layouts
        self._case = layouts.beam.case
        self._start = start
        # By the number of the step; None where the loads left no new cracks.
        self.found: dict[int, Passing | None] = {}
        self._without_temperatures: March | None = None

    def _find(self, march: March, index: int) -> Passing | None:
        trials = Trials(march, index)
        layout = self._layouts.on(trials.day)
        reader = Reader(layout.beam, trials.day)
        placement = Placement(trials, layout, reader)
        cases = load_cases(self._case, combinations_of(self._case)[CHARACTERISTIC], layout.components)
        # The plain beam's sustained shares are taken off, unless they must stay, and each standing comes in full.
        stays = [each.lasts_everywhere and not isinstance(each.load, TemperatureLoad) for each in layout.components]
        cases = [LoadCase(each.factors, tuple(np.multiply(each.lasting, stays)), each.leader) for each in cases]
        solutions, worst = Solutions(trials, placement, reader), _Worst(trials.work)
        causes: dict[tuple[int, int], Cause] = {}
        for case in cases:
            lasting = np.array(case.lasting) * [each.acts for each in layout.components]
            staying = layout.shape(np.ones(len(layout)), lasting) + lasting @ layout.switch_shapes
            for solution in solutions.all(case, placement.anchors, staying - trials.lasting):
                for face, station in (
                    worst.add(solution.work, solution.counts).tolist() if solution.counts.any() else ()
                ):
                    standing = solution.standing if isinstance(solution, Whole) else solution.target_at(station)
                    causes[face, station] = Cause(case, standing)
        return Passing(worst.cracks, placement, causes, worst.growth) if causes else None

    def _find_and_keep(self, march: March, index: int) -> None:
        if index not in self.found:
            self.found[index] = self._find(march, index)
        self.keep(march, index)

    def keep(self, march: March, index: int) -> None:
        if passing := self.found.get(index):
            _keep(march, passing.cracks)

    def _march_without_temperatures(self) -> March:
        """A temperature that has lain long would leave a stress as it is taken off, since creep has relieved it."""
        case, march = self._case, self._start()
        forces = [load for load in case.loads if load.shares and not isinstance(load, TemperatureLoad)]
        lines = march.beam.lines
        lasting = [
            (load, load.sustained * short_term_shape(case, lines, load, case.last_day))
            for load in forces
            if load.sustained
        ]
        march = march.branch(march.actions.with_variable_loads_as(lasting))
        march.crack = self._find_and_keep
        return march

    def crack_plain_beam(self, march: March, index: int) -> None:
        loads = (load for action in actions_on(self._case, march.plan.steps.day[index]) for load in action)
        if index not in self.found and any(isinstance(load, TemperatureLoad) and load.sustained for load in loads):
            self._without_temperatures = self._without_temperatures or self._march_without_temperatures()
            self._without_temperatures.run_to(index + 1)
        self._find_and_keep(march, index)

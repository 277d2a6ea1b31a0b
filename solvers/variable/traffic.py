"""A vehicle's worst place for each target, from influence lines of the beam as it stands."""

from __future__ import annotations

import itertools
from collections.abc import Callable

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.model.loads import Vehicle
from feshrink.model.vehicles import Train

from ..setup.actions import axle_shape, lane_shape
from .targets import Targets
from .trials import Trials

# In m. An axle stands this far to either side of a station, where the shear jumps.
_BESIDE = 1e-7
# Places times targets that are weighed at once.
_BATCH = 2_000_000


class _Influence:
    """Of a unit load on each target. The kink and the step under the load are known exactly, and kept apart."""

    def __init__(self, trials: Trials, vehicle: Vehicle, targets: Targets, weight: float) -> None:
        mesh, case = trials.beam.mesh, trials.beam.case
        start, end = vehicle.extent(case.length)
        self._x, self._side, self._targets = mesh.x, mesh.side, targets
        self.start, self.end = mesh.snap(start), mesh.snap(end)
        ends = np.unique(mesh.x[mesh.elements[:, ::2]])
        self._places = ends[(ends >= self.start) & (ends <= self.end)]
        # Just inside, so that no load sits on a jump.
        loaded = self._places + _BESIDE * np.r_[np.ones(len(self._places) - 1), -1]
        shapes = floats([axle_shape(trials.beam.lines, [(x, weight)]) for x in loaded])
        self._smooth = targets.of(trials.effects(shapes)) / weight
        self._add_local(self._smooth, loaded, -np.ones(len(loaded)))

    def _add_local(self, effects: Array, places: Array, weights: Array) -> None:
        past = self._x - places[:, None]
        for name, local in (("moment", past.clip(0)), ("shear", past > 0)):
            if place := self._targets.places.get(name):
                effects[:, place][:, : len(self._x)] -= weights[:, None] * local

    def of(self, places: Array, weights: Array) -> Array:
        """(vehicle, target), from the (vehicle, axle) places."""
        weights = weights * ((places >= self.start) & (places <= self.end))
        at = np.interp(places, self._places, np.arange(len(self._places)))
        left, shares = np.minimum(at.astype(int), len(self._places) - 2), np.zeros((len(places), len(self._places)))
        rows = np.arange(len(places))[:, None]
        np.add.at(shares, (rows, left), weights * (1 + left - at))
        np.add.at(shares, (rows, left + 1), weights * (at - left))
        effects = floats(shares @ self._smooth)
        for axle in range(places.shape[1]):
            self._add_local(effects, places[:, axle], weights[:, axle])
        return effects


def _places_of(train: Train, stations: Array) -> Array:
    """(vehicle, axle): going either way, with each axle in turn just beside each station."""
    behind = floats(train.axles)[:, 0]
    anchors = stations if train.over_piers else np.r_[stations - _BESIDE, stations + _BESIDE]
    leads = behind[:1] if train.over_piers else behind
    return np.vstack([anchors[:, None] + way * (behind - lead) for way in (1, -1) for lead in leads])


def traffic_options(
    trials: Trials, vehicle: Vehicle, bays: list[tuple[float, float]], targets: Targets
) -> tuple[Callable[[str, bool], Array], Array]:
    """As `placing.Options`."""
    lines, traffic = trials.beam.lines, vehicle.traffic(max(end - start for start, end in bays))
    heaviest = max(weight for train in traffic.trains for _, weight in train.axles)
    influence = _Influence(trials, vehicle, targets, max(heaviest, traffic.lane, 1e-3) * vehicle.factor)
    stations = np.unique(trials.beam.mesh.x)
    stations = stations[(stations >= influence.start) & (stations <= influence.end)]
    strips = influence.of((stations[1:, None] + stations[:-1, None]) / 2, floats(1)) * np.diff(stations)[:, None]
    covered = targets.harmful(strips) & (traffic.lane > 0)
    by_lane = traffic.lane * (np.hstack([strips, -strips]) * covered).sum(axis=0)
    # Two trucks count for reactions, and for hogging moments where a load on every span gives one.
    over_piers, all_over = np.zeros((2, targets.count), dtype=bool), strips.sum(axis=0)
    over_piers[0, targets.places.get("reaction", slice(0))][1:-1] = True
    over_piers[1, targets.places["moment"]] = all_over[targets.places["moment"]] < 0
    noise = targets.noise(influence.of(stations[:, None], floats(heaviest)))
    worst, standing = by_lane + noise, [(floats([]), floats([]), 1.0)]
    chosen = np.zeros(len(worst), dtype=int)
    for train in (each for each in traffic.trains if len(bays) > 1 or not each.over_piers):
        places, weights = _places_of(train, stations), floats(train.axles)[:, 1] * (1 + traffic.impact)
        for some in np.array_split(places, 1 + len(places) * targets.count // _BATCH):
            effects = influence.of(some, weights)
            best = np.r_[effects.argmax(axis=0), effects.argmin(axis=0)]
            harm = train.factor * (by_lane + np.r_[effects.max(axis=0), -effects.min(axis=0)])
            better = (harm > worst) & (over_piers.ravel() | (not train.over_piers))
            worst[better], chosen[better] = harm[better], len(standing) + best[better]
            standing += [(each, weights, train.factor) for each in some]
    ways, options = np.unique(np.column_stack([chosen, covered.T]), axis=0, return_inverse=True)
    axles, lanes = (
        [],
        ways[:, 1:] @ floats([lane_shape(lines, *ends) for ends in itertools.pairwise(stations)]),
    )
    for places, weights, _ in (standing[way] for way in ways[:, 0]):
        on = (places >= influence.start) & (places <= influence.end)
        axles.append(axle_shape(lines, list(zip(places[on], weights[on], strict=True))))
    factors = vehicle.factor * floats([standing[way][2] for way in ways[:, 0]])[:, None]

    def loads(combination: str, leading: bool) -> Array:
        on_axles, on_lane = (
            each.short_term(combination, leading) for each in (traffic.axle_shares, traffic.lane_shares)
        )
        return floats(factors * (on_axles * floats(axles) + on_lane * traffic.lane * lanes))

    return loads, options.ravel()

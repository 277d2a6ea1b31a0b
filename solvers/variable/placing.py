"""Where the variable loads do most harm.

Each span's load, or an axle at each place, is tried alone. The signs of their effects say where the loads must stand
for the highest and the lowest of every result at every station. Each placement that differs is then solved for real.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.model import layout, loads
from feshrink.model.combinations import actions_on

from ..setup.actions import short_term_shape
from .targets import Targets
from .traffic import traffic_options
from .trials import Trials


class Options(NamedTuple):
    """The ways in which one action may stand."""

    # From a combination and whether the action leads: (option, shape).
    loads: Callable[[str, bool], Array]
    # The option for each target.
    chosen: Array


def _bays(trials: Trials) -> list[tuple[float, float]]:
    case = trials.beam.case
    return layout.bays([each for piece in case.pieces_on(trials.day) for each in piece.supports], case.length)


def _sense(load: loads.Load) -> object:
    """Loads that might cancel are alternatives, such as wind down and wind up, and so come and go apart."""
    shape = getattr(load, "profile", None)
    sizes = [load.size(key) for key in (["factor"] if shape else load.size_keys)]
    gradient = sizes[0] - sizes[-1] if isinstance(load, loads.TemperatureLoad) else 0
    return load.unit if load.unit in ("°C", "kN·m") else "", shape, *np.sign([sum(sizes), gradient]).tolist()


def _pieces(trials: Trials, action: list[loads.Load]) -> list[list[tuple[loads.Load, Array]]]:
    """The like loads that come and go together: those of each span, and all that are not patterned."""
    bays, pieces = _bays(trials), dict[object, list[tuple[loads.Load, Array]]]()
    for load in action:
        assert load.shares
        patterned = load.shares.pattern and not isinstance(load, loads.TemperatureLoad)
        if patterned and isinstance(load, loads.SpreadLoad):
            start, end = load.extent(trials.beam.case.length)
            within = {bay: bay for bay in bays if min(end, bay[1]) > max(start, bay[0])}
        elif patterned and isinstance(load, loads.LocalLoad):
            within = {next((bay for bay in bays if bay[0] < load.x < bay[1]), (load.x, load.x)): (-np.inf, np.inf)}
        else:
            within = {(-np.inf, np.inf): (-np.inf, np.inf)}
        for name, bay in within.items():
            shape = short_term_shape(trials.beam.case, trials.beam.lines, load, trials.day, bay)
            pieces.setdefault((name, _sense(load)), []).append((load, shape))
    return list(pieces.values())


def _span_options(trials: Trials, action: list[loads.Load], targets: Targets) -> Options:
    pieces = _pieces(trials, action)

    def shapes(combination: str, leading: bool) -> Array:
        shares = [
            [load.shares.short_term(combination, leading) for load, _ in piece if load.shares] for piece in pieces
        ]
        return floats([floats(own) @ [shape for _, shape in piece] for own, piece in zip(shares, pieces, strict=True)])

    harmful = targets.harmful(targets.of(trials.effects(shapes("characteristic", True))))
    ways, chosen = np.unique(harmful.T, axis=0, return_inverse=True)
    return Options(lambda combination, leading: ways @ shapes(combination, leading), chosen.ravel())


class Placements:
    def __init__(self, trials: Trials, quantities: tuple[str, ...]) -> None:
        targets, self._actions = Targets(trials.beam, quantities), list[list[Options]]()
        for action in actions_on(trials.beam.case, trials.day):
            vehicles = [load for load in action if isinstance(load, loads.Vehicle)]
            options = [Options(*traffic_options(trials, vehicle, _bays(trials), targets)) for vehicle in vehicles]
            if others := [load for load in action if not isinstance(load, loads.Vehicle)]:
                options.append(_span_options(trials, others, targets))
            self._actions.append(options)
        self._ways = np.unique([each.chosen for options in self._actions for each in options], axis=1)

    def loads(self, combination: str) -> Array:
        """Every placement under each leading action, and none."""
        found = []
        for leader in self._actions:
            options = (each.loads(combination, action is leader) for action in self._actions for each in action)
            found.append(sum(shapes[way] for shapes, way in zip(options, self._ways, strict=True)))
        rows = np.vstack([*found, 0 * floats(found[0])[:1]])
        return floats(list({row.tobytes(): row for row in rows + 0.0}.values()))

"""The lives that the beam is stepped through: where the sustained shares lie, and which cracks the loads have left."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.model.components import Role
from feshrink.model.load_cases import LoadCase
from feshrink.model.loads import Load, TemperatureLoad
from feshrink.results.arrangement import EarlierCracks

from .cracking import OwnCracks
from .layouts import Layout
from .step_bounds import StepBounds, Visit
from .wishes import Standing


@dataclass
class Journey:
    # The shapes that lie on the beam, each while its load may act.
    lasting: list[tuple[Load, Array]]
    cracks: EarlierCracks
    own_cracks: OwnCracks | None = None
    # By step.
    visits: dict[int, list[Visit]] = field(default_factory=dict)


def _lasting(layout: Layout, case: LoadCase, pieces: Array) -> Iterator[tuple[int, Array]]:
    """Each component that lies on the beam, with the pieces that it lies on."""
    for number, component in enumerate(layout.components):
        own = pieces * (layout.component == number)
        if case.lasting[number] and (component.role is Role.SWITCH or own.any()):
            yield number, own


def _full_factors(step: StepBounds, case: LoadCase) -> list[Array]:
    """Of the characteristic cases that go with those lasting shares. The weather and vehicles are left out."""
    components = step.placement.layout.components
    is_weather = np.array([isinstance(each.load, TemperatureLoad) for each in components], dtype=bool)
    stays_put = np.array([each.role not in (Role.AXLES, Role.LANE) for each in components], dtype=bool)
    stays_put &= ~is_weather
    have_gone = floats([not each.acts for each in components])
    alike = (each for each in step.characteristic if each.lasting == case.lasting)
    every = [np.maximum(each.factors, have_gone) * stays_put for each in alike]
    greatest = (own for own in every if not any((other >= own).all() and (other > own).any() for other in every))
    return list({each.tobytes(): each for each in greatest}.values())


class Journeys:
    """Visits that need the same life share one."""

    def __init__(self) -> None:
        self._journeys: dict[object, Journey] = {}

    def __iter__(self) -> Iterator[Journey]:
        """The simplest first, since the first of equals is named."""
        return iter(sorted(self._journeys.values(), key=lambda each: each.cracks))

    @staticmethod
    def _own_cracks(step: StepBounds, visit: Visit) -> OwnCracks | None:
        layout, history = step.placement.layout, step.placement.histories[visit.history]
        pieces = history.pieces * floats([each.role is Role.PIECES for each in layout.components])[layout.component]
        cases = [
            LoadCase(tuple(factors.tolist()), visit.case.lasting)
            for factors in _full_factors(step, visit.case)
            if layout.shape(pieces, factors - visit.case.lasting).any() or (factors @ layout.switch_shapes).any()
        ]
        return OwnCracks(layout, Standing(pieces, {}), cases) if cases else None

    def add(self, index: int, step: StepBounds, visit: Visit, cracks: EarlierCracks) -> None:
        placement, layout = step.placement, step.placement.layout
        own_cracks = self._own_cracks(step, visit) if cracks is EarlierCracks.OWN else None
        if cracks is EarlierCracks.OWN and own_cracks is None:
            return
        pieces = placement.lasting_pieces(placement.histories[visit.history].pieces)
        lasting = dict(_lasting(layout, visit.case, pieces))
        shares = tuple((layout, number, visit.case.lasting[number], own.tobytes()) for number, own in lasting.items())
        key = cracks, shares, own_cracks and (layout, own_cracks.standing.pieces.tobytes(), tuple(own_cracks.cases))
        if key not in self._journeys:
            shapes = []
            for number, own in lasting.items():
                alone = np.diag(visit.case.lasting)[number]
                shapes.append((layout.components[number].load, layout.shape(own, alone) + alone @ layout.switch_shapes))
            self._journeys[key] = Journey(shapes, cracks, own_cracks)
        self._journeys[key].visits.setdefault(index, []).append(visit)

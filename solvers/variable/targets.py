"""The results whose highest and lowest values the variable loads are placed for."""

from __future__ import annotations

import numpy as np

from feshrink.arrays import Array, floats

from ..setup.state import Beam

# An effect of less than this share of the largest of its kind is the solver's own noise.
_NOISE = 2e-4
# In kN, kN·m or mm.
_NOTHING = 1e-7


class Targets:
    """Each quantity at each station or node; and then all again with their signs turned, for the lowest."""

    def __init__(self, beam: Beam, quantities: tuple[str, ...]) -> None:
        sizes = {name: len(beam.mesh.nodes) if name == "reaction" else beam.station_count for name in quantities}
        ends = np.cumsum(list(sizes.values())).tolist()
        self.places = {name: slice(end - size, end) for (name, size), end in zip(sizes.items(), ends, strict=True)}
        self.count = ends[-1]

    def of(self, effects: dict[str, Array]) -> Array:
        """(load, target), for the highest only."""
        return floats(np.hstack([effects[name] for name in self.places]))

    def noise(self, effects: Array) -> Array:
        """For each target."""
        sizes = [np.full(place.stop - place.start, np.abs(effects[:, place]).max()) for place in self.places.values()]
        return floats(np.tile(_NOISE * np.concatenate(sizes) + _NOTHING, 2))

    def harmful(self, effects: Array) -> Array:
        """(load, target): whether that load adds to it."""
        return np.asarray(np.hstack([effects, -effects]) > self.noise(effects))

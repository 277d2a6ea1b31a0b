"""Temperature profiles as the kernel's curves: the degrees of each row of concrete and each piece of steel."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.model.case import Case
from feshrink.model.gradients import temperatures
from feshrink.model.layout import Zone
from feshrink.model.loads import TemperatureLoad
from feshrink.sections.outline import Layers

_SAMPLES = (np.arange(8) + 0.5) / 8


class Curve(NamedTuple):
    """A code's gradient starts at the top of what has been cast, so it has a curve for each of a zone's castings."""

    load: TemperatureLoad
    casting: int

    def degrees(self, zone: Zone, depth: Array) -> Array:
        assert self.load.profile
        day = zone.casting_days[min(self.casting, len(zone.casting_days) - 1)]
        return self.load.size("factor") * temperatures(self.load.profile, depth, *zone.cast_by(day).depth_range)

    def layer_means(self, zone: Zone, layers: Layers) -> Array:
        """So that a bend in the profile counts in full, however it falls among the layers."""
        top, bottom, top_left, top_right, bottom_left, bottom_right = layers.trapezoids.T[:, :, None]
        areas = (bottom - top) * ((top_right - top_left) * (1 - _SAMPLES) + (bottom_right - bottom_left) * _SAMPLES)
        depth, count = top + (bottom - top) * _SAMPLES, len(layers.depth)
        within = (layers.edges.searchsorted(depth) - 1).clip(0, count - 1).ravel()
        weights = np.bincount(within, areas.ravel(), count)
        mean, centroid = (
            np.bincount(within, (areas * each).ravel(), count) / np.maximum(weights, 1e-12)
            for each in (self.degrees(zone, depth), depth)
        )
        # A layer acts a little off its centroid, and a straight profile must stay straight.
        return floats(self.degrees(zone, layers.depth) + (mean - self.degrees(zone, centroid)) * (weights > 0))


def curves_of(case: Case) -> tuple[Curve, ...]:
    return tuple(
        Curve(load, casting)
        for load in case.loads
        if isinstance(load, TemperatureLoad) and load.profile
        for casting in range(max(len(zone.casting_days) for zone in case.zones))
    )

"""Temperature through the depth of a concrete deck, as the codes give it. Depths are in mm, and degrees in °C."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from pydantic_core import core_schema

from ..arrays import Array, floats
from ..inputs.curves import Curve, Points
from ..inputs.tables import choice_schema, choose
from ..inputs.units import Measure

_INCH = 25.4
# T1 and T2 in °F, for solar zones 1 to 4.
_AASHTO = ((54, 14), (46, 12), (41, 11), (38, 9))
# EN 1991-1-5, Table B.3, under 100 mm of surfacing.
_DEPTHS = (200, 400, 600, 800, 1000, 1500)
_HEATING = ((8.5, 12, 13, 13.5, 13.5, 13.5), (3.5, 3, 3, 3, 3, 3), (0.5, 1.5, 2, 2.5, 2.5, 2.5))
_COOLING = (
    (2, 4.5, 6.5, 7.6, 8, 8.4),
    (0.5, 1.4, 1.8, 1.7, 1.5, 0.5),
    (0.5, 1, 1.5, 1.5, 1.5, 1),
    (1.5, 3.5, 5, 6, 6.3, 6.5),
)


def _aashto(zone: int, height: float) -> Array:
    """AASHTO LRFD, 3.12.3, with T3 = 0."""
    first, second = floats(_AASHTO[zone]) / 1.8
    return floats([(0, first), (4 * _INCH, second), (min(16 * _INCH, max(height, 4 * _INCH + 1)), 0)])


def _heating(height: float) -> Array:
    top, below, soffit = (np.interp(height, _DEPTHS, row) for row in _HEATING)
    first = min(0.3 * height, 150)
    second = min(first + min(max(0.3 * height, 100), 250), height)
    third = min(0.3 * height, 200, height - second)
    return floats([(0, top), (first, below), (second, 0), (height - third, 0), (height, soffit * (third > 0))])


def _cooling(height: float) -> Array:
    top, upper, lower, soffit = (-np.interp(height, _DEPTHS, row) for row in _COOLING)
    skin = min(0.2 * height, 250)
    core = skin + min(0.25 * height, 200)
    return floats([(0, top), (skin, upper), (core, 0), (height - core, 0), (height - skin, lower), (height, soffit)])


GRADIENTS: dict[str, Callable[[float], Array]] = {
    **{f"AASHTO-{zone + 1}": partial(_aashto, zone) for zone in range(4)},
    "EN1991-heating": _heating,
    "EN1991-cooling": _cooling,
}
_PAIRS = Curve(
    Measure("°C", -150, 150, "it is a change of temperature, in °C"),
    argument=Measure("mm", 0, 50_000, "it is the depth from the top face, in mm"),
)


class Profile:
    """Marks the key that holds [depth, °C] pairs, or the name of a code's gradient."""

    @staticmethod
    def read(given: object) -> Points | str:
        return choose(given, GRADIENTS) if isinstance(given, str) else _PAIRS.read(given, Path())

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        pairs = {"type": "array", "items": {"type": "array", "minItems": 2, "maxItems": 2}}
        return {"anyOf": [choice_schema(GRADIENTS), pairs]}


def temperatures(profile: Points | str, depth: Array, top: float, bottom: float) -> Array:
    """A code's gradient lies between those two faces. Pairs count from the top of the finished section."""
    if isinstance(profile, str):
        return floats(np.interp(depth - top, *GRADIENTS[profile](bottom - top).T))
    return floats(np.interp(depth, *floats(profile).T))

"""Vehicles as trains of axles, and the standard ones. Lengths are in m and loads in kN."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from pydantic_core import core_schema

from .. import limits
from ..inputs.curves import Curve, Points
from ..inputs.tables import choice_schema, choose
from ..inputs.units import Measure
from .variable import Shares

_KIP, _FOOT = 4.4482216152605, 0.3048


class Pair(NamedTuple):
    """Two vehicles in a row, which count only for hogging moments and for the reactions of piers."""

    axles: Points
    # From the last axle of one to the first of the next.
    least_gap: float
    # On the axles and the lane load alike.
    factor: float


@dataclass(frozen=True)
class Traffic:
    """The worst of the `trains` acts together with the `lane` load."""

    # Each has, for each axle, its distance behind the first and its load.
    trains: tuple[Points, ...]
    lane: float = 0.0
    impact: float = 0.0
    axle_shares: Shares = Shares()  # noqa: RUF009
    lane_shares: Shares = Shares()  # noqa: RUF009
    pair: Pair | None = None
    drops_axles_that_relieve: bool = False


def _truck(rear_spacing: float) -> Points:
    return tuple((_FOOT * feet, _KIP * kips) for feet, kips in ((0, 8), (14, 32), (14 + rear_spacing, 32)))


_TANDEM = ((0, 25 * _KIP), (4 * _FOOT, 25 * _KIP))
# AASHTO LRFD, 3.6.1.2 and 3.6.1.3. Under another code, its frequent share is the usual 0.8 of Service III.
_HL_93 = Traffic(
    trains=(*(_truck(rear_spacing) for rear_spacing in range(14, 31, 2)), _TANDEM),
    lane=0.64 * _KIP / _FOOT,
    impact=0.33,
    axle_shares=Shares(frequent=0.8),
    lane_shares=Shares(frequent=0.8),
    pair=Pair(_truck(14), least_gap=50 * _FOOT, factor=0.9),
    drops_axles_that_relieve=True,
)
# EN 1991-2, Load Model 1, in lane 1 of 3 m; with the factors of EN 1990, Table A2.1.
_LM1 = Traffic(
    trains=(((0, 300), (1.2, 300)),),
    lane=27,
    axle_shares=Shares(accompanying=0.75, frequent=0.75),
    lane_shares=Shares(accompanying=0.4, frequent=0.4),
)
HL_93 = "HL-93"
STANDARD = {HL_93: _HL_93, "LM1": _LM1}
_PAIRS = Curve(
    Measure("kN", 0, 1e5), argument=Measure("m", 0, 1000, "it is the distance behind the first axle, in m"), fewest=1
)


class Axles:
    """Marks the key that holds a list of axles, or the name of a standard vehicle."""

    @staticmethod
    def read(given: object) -> Points | str:
        if isinstance(given, str):
            return choose(given, STANDARD)
        if len(axles := _PAIRS.read(given, Path())) > limits.AXLES:
            raise ValueError(f"has more than {limits.AXLES} axles; give the rest as a lane load")
        return axles

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {
            "anyOf": [
                choice_schema(STANDARD),
                {"type": "array", "items": {"type": "array", "minItems": 2, "maxItems": 2}},
            ]
        }

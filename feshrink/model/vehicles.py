"""Vehicles as trains of axles, and the standard ones. Lengths are in m and loads in kN."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from pydantic_core import core_schema

from ..inputs.curves import Curve, Points
from ..inputs.tables import choice_schema, choose
from ..inputs.units import Measure
from .variable import Variable

_KIP, _FOOT = 4.4482216152605, 0.3048
_MOST_AXLES = 200


class Train(NamedTuple):
    # Each axle's distance behind the first, and its load.
    axles: Points
    # On the axles and the lane load alike.
    factor: float = 1.0
    # Whether it counts only for hogging moments and for reactions.
    over_piers: bool = False


@dataclass(frozen=True)
class Traffic:
    """The worst of the `trains` acts together with the `lane` load."""

    trains: tuple[Train, ...]
    lane: float = 0.0
    impact: float = 0.0
    axle_shares: Variable = Variable()  # noqa: RUF009
    lane_shares: Variable = Variable()  # noqa: RUF009


def _truck(rear: float, behind: float = 0) -> Points:
    return tuple((_FOOT * (behind + feet), _KIP * kips) for feet, kips in ((0, 8), (14, 32), (14 + rear, 32)))


def _hl93(longest_span: float) -> Traffic:
    """AASHTO LRFD, 3.6.1.2 and 3.6.1.3. Its frequent share is the 0.8 of Service III."""
    trucks = [Train(_truck(rear)) for rear in (14, 18, 22, 26, 30)]
    tandem = Train(((0, 25 * _KIP), (4 * _FOOT, 25 * _KIP)))
    gaps = {max(50.0, longest_span / _FOOT * step / 20 - 28) for step in range(10, 26)}
    pairs = [Train(_truck(14) + _truck(14, 28 + gap), 0.9, over_piers=True) for gap in sorted(gaps)]
    shares = Variable(frequent=0.8)
    return Traffic((*trucks, tandem, *pairs), 0.64 * _KIP / _FOOT, 0.33, shares, shares)


def _lm1(longest_span: float) -> Traffic:
    """EN 1991-2, Load Model 1, in lane 1 of 3 m; with the factors of EN 1990, Table A2.1."""
    tandem, lane = Variable(frequent=0.75, accompanying=0.75), Variable(frequent=0.4, accompanying=0.4)
    return Traffic((Train(((0, 300), (1.2, 300))),), 27, 0, tandem, lane)


STANDARD = {"HL-93": _hl93, "LM1": _lm1}
_PAIRS = Curve(
    Measure("kN", 0, 1e5), argument=Measure("m", 0, 1000, "it is the distance behind the first axle, in m"), fewest=1
)


class Axles:
    """Marks the key that holds a list of axles, or the name of a standard vehicle."""

    @staticmethod
    def read(given: object) -> Points | str:
        if isinstance(given, str):
            return choose(given, STANDARD)
        if len(axles := _PAIRS.read(given, Path())) > _MOST_AXLES:
            raise ValueError(f"has more than {_MOST_AXLES} axles; give the rest as a lane load")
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

"""The kinds of check. An entry here gives a key of [checks] and of [[limits]], and a key that a design code may use."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from typing import TypeAlias

from ..inputs.units import Measure
from ..quantities import (
    AREA,
    CRACK_WIDTH,
    DEFLECTION,
    FORCE,
    ROTATION,
    STRESS,
    TENSILE_STRESS,
    QuantityKind,
)
from .variable import CHARACTERISTIC, QUASI_PERMANENT

# The loads that act on a day of stressing.
TRANSFER = "transfer"


class Period(Enum):
    """When a limit applies."""

    WHOLE_LIFE = auto()
    ONCE_BUILT = auto()
    SERVICE = auto()
    TRANSFER = auto()
    # From the first stressing until service.
    CONSTRUCTION = auto()


class Datum(Enum):
    """What a span's deflection is measured from."""

    AS_CAST = auto()
    # The line of the supports, so that a precamber counts.
    LEVEL = auto()
    SINCE_DAY = auto()
    WITHOUT_VARIABLE_LOADS = auto()


class Sense(Enum):
    DOWN = auto()
    UP = auto()
    # Either way, but a code does not count the rise of an overhang beside a span.
    EITHER_IN_SPANS = auto()
    EITHER = auto()


class StressOf(Enum):
    COMPRESSION = auto()
    UNCRACKED_TENSION = auto()
    TENSION = auto()
    EITHER_SIGN = auto()
    JACK = auto()
    ANCHORAGE = auto()
    DUCT = auto()


@dataclass(frozen=True)
class Sag:
    datum: Datum
    sense: Sense


@dataclass(frozen=True)
class Stress:
    # concrete, bars, steel or tendon
    part: str
    of: StressOf


@dataclass(frozen=True)
class BeamField:
    """The size of a movement that is one of a result's fields, along the beam."""

    name: str


class Other(Enum):
    CRACK_WIDTH = auto()
    STEEL_AREA = auto()
    UPLIFT = auto()


Measurement: TypeAlias = Sag | Stress | BeamField | Other

_SAG = Measure("mm", 0.01, 1e4, 'write a size such as "20 mm", or a share of the span such as "L/250"')
_STRESS = Measure("MPa", 0, 3000, 'it is a size in MPa, with no sign; or give the unit, as in "3.9 ksi"')


@dataclass(frozen=True)
class CheckKind:
    key: str
    title: str
    quantity: QuantityKind
    measurement: Measurement
    # How a typed limit is read.
    typed: Measure
    combination: str = CHARACTERISTIC
    period: Period = Period.SERVICE
    # Whether a code takes it at the lower and the upper value of the prestress.
    follows_prestress: bool = False

    @property
    def is_a_movement(self) -> bool:
        """Whether `since` makes it count only what has come after that day."""
        if isinstance(self.measurement, Sag):
            return self.measurement.datum in (Datum.AS_CAST, Datum.SINCE_DAY)
        return isinstance(self.measurement, BeamField)

    @property
    def is_a_concrete_stress(self) -> bool:
        stress = self.measurement
        return isinstance(stress, Stress) and (stress.part == "concrete" or stress.of is StressOf.DUCT)

    @property
    def follows_the_loads(self) -> bool:
        """Whether one place of the variable loads gives its value."""
        if isinstance(self.measurement, Stress):
            return self.measurement.of not in (StressOf.JACK, StressOf.ANCHORAGE)
        return self.measurement is not Other.STEEL_AREA

    @property
    def takes_materials(self) -> bool:
        return isinstance(self.measurement, Stress) or self.takes_faces

    @property
    def takes_faces(self) -> bool:
        if isinstance(self.measurement, Stress):
            return self.measurement.part in ("concrete", "steel")
        return self.measurement in (Other.CRACK_WIDTH, Other.STEEL_AREA)

    @property
    def takes_formulas(self) -> bool:
        """Whether a code may give it as a function."""
        return isinstance(self.measurement, Stress) or self.measurement is Other.STEEL_AREA


def _sag(key: str, title: str, datum: Datum, sense: Sense, combination: str = QUASI_PERMANENT) -> CheckKind:
    return CheckKind(key, title, DEFLECTION, Sag(datum, sense), _SAG, combination, Period.ONCE_BUILT)


def _stress(
    key: str,
    title: str,
    part: str,
    of: StressOf,
    combination: str = CHARACTERISTIC,
    period: Period = Period.SERVICE,
) -> CheckKind:
    quantity = TENSILE_STRESS if of in (StressOf.UNCRACKED_TENSION, StressOf.DUCT) else STRESS
    follows_prestress = period is not Period.TRANSFER and (part in ("concrete", "bars") or of is StressOf.DUCT)
    return CheckKind(key, title, quantity, Stress(part, of), _STRESS, combination, period, follows_prestress)


def _at_transfer(key: str, title: str, part: str, of: StressOf) -> CheckKind:
    return _stress(key, title, part, of, TRANSFER, Period.TRANSFER)


_KINDS = (
    _sag("total", "deflection", Datum.LEVEL, Sense.DOWN),
    _sag("after", "later deflection", Datum.SINCE_DAY, Sense.EITHER_IN_SPANS),
    _sag("live", "live-load deflection", Datum.WITHOUT_VARIABLE_LOADS, Sense.EITHER_IN_SPANS, CHARACTERISTIC),
    _sag("camber", "camber", Datum.LEVEL, Sense.UP),
    _sag("deflection", "deflection", Datum.AS_CAST, Sense.EITHER),
    CheckKind(
        "rotation",
        "rotation",
        ROTATION,
        BeamField("rotation"),
        Measure("rad", 1e-6, 0.2, 'a bare number is in rad: write 0.005, or "5 mrad"'),
        period=Period.ONCE_BUILT,
    ),
    CheckKind(
        "crack_width",
        "crack width",
        CRACK_WIDTH,
        Other.CRACK_WIDTH,
        Measure("mm", 0.01, 5, "it is in mm, such as 0.3"),
        QUASI_PERMANENT,
        follows_prestress=True,
    ),
    _at_transfer("compression_transfer", "compressive stress at transfer", "concrete", StressOf.COMPRESSION),
    _stress("compression_sustained", "sustained compressive stress", "concrete", StressOf.COMPRESSION, QUASI_PERMANENT),
    _stress("compression", "compressive stress", "concrete", StressOf.COMPRESSION),
    _at_transfer("tension_transfer", "tensile stress at transfer", "concrete", StressOf.UNCRACKED_TENSION),
    _stress("tension", "tensile stress", "concrete", StressOf.UNCRACKED_TENSION),
    _stress("bar_stress", "bar stress", "bars", StressOf.TENSION, period=Period.WHOLE_LIFE),
    _stress("steel_stress", "steel stress", "steel", StressOf.EITHER_SIGN, period=Period.WHOLE_LIFE),
    _at_transfer("jacking_stress", "tendon stress at the jack", "tendon", StressOf.JACK),
    _at_transfer("tendon_transfer", "tendon stress at transfer", "tendon", StressOf.TENSION),
    _stress("tendon_stress", "tendon stress", "tendon", StressOf.TENSION),
    _at_transfer("tendon_anchorage", "tendon stress at the anchorage", "tendon", StressOf.ANCHORAGE),
    _stress("decompression", "decompression", "tendon", StressOf.DUCT, QUASI_PERMANENT),
    CheckKind(
        "minimum_steel",
        "minimum steel",
        AREA,
        Other.STEEL_AREA,
        Measure("mm²", 1, 1e7, "it is the least area of bars at a face in tension, in mm²"),
        period=Period.WHOLE_LIFE,
    ),
    CheckKind(
        "uplift",
        "uplift",
        FORCE,
        Other.UPLIFT,
        Measure("kN", 0, 1e7, "it is the force with which a support can hold the beam down, in kN"),
        period=Period.WHOLE_LIFE,
    ),
)
KINDS = {kind.key: kind for kind in _KINDS}

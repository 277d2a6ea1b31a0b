"""Loads and imposed deformations: each is a fixed pattern times a factor that changes with time."""

from __future__ import annotations

import dataclasses
import math
from functools import cached_property
from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from ..arrays import Array, floats
from ..inputs.curves import Curve, FileOfFactors, Points, by_age
from ..inputs.tables import Table, folded
from ..inputs.units import PROJECT_DAY, Day, Delay, Duration, Factor, Measure, Position
from ..messages import Text, joined
from ..quantities import FORCE, POSITION, QuantityKind
from .gradients import Profile
from .variable import CATEGORIES, Shares, Variable, VariableKey
from .vehicles import STANDARD, Axles, Traffic
from .weather import polyline

LineForce = Annotated[float, Measure("kN/m", -1e5, 1e5)]
TemperatureChange = Annotated[float, Measure("°C", -150, 150, "it is a change of temperature, in °C")]


def _history(unit: str) -> Curve:
    from_csv = by_age("value", "factor", "load", "temperature", "settlement", unit=unit)
    return Curve(Measure(unit), from_csv, argument=PROJECT_DAY, jumps=True)


class Load(Table):
    unit: ClassVar[str] = ""
    # Keys that give the size. A history may stand in for them all, and then holds the values itself.
    size_keys: ClassVar[tuple[str, ...]] = ()

    type: str
    name: str | None = None
    day: Day | None = None
    until: Day | None = None
    ramp: Delay = 0
    history: Annotated[Points, _history("")] | None = None
    cycle: Duration | None = None
    peak_day: Day | None = None
    variable: VariableKey | None = None
    # Of a variable load: the share that lies on the beam in the plain results. The rest of the case settles it.
    _lasting_share: float = 0.0

    @model_validator(mode="before")
    @classmethod
    def _history_scales_the_size(cls, keys: object) -> object:
        if (
            isinstance(keys, dict)
            and isinstance(keys.get("history"), str)
            and keys.keys() & {*cls.size_keys, "profile"}
        ):
            return {**keys, "history": FileOfFactors(keys["history"])}
        return keys

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        missing = self._missing()
        if missing and not (self.history and len(missing) == len(self.size_keys)):
            raise ValueError(f"{' and '.join(missing)} is missing; add it, in {self.unit}")
        if self.day is None and not self.history:
            raise ValueError("day is missing; add the day on which the load is applied")
        if self.history and (self.ramp or self.cycle or self.day not in (None, self.history[0][0])):
            raise ValueError("a history has its own days and shape; remove day, ramp and cycle")
        if self.peak_day is not None and not self.cycle:
            raise ValueError('peak_day belongs to a cycle; add cycle = "1 year", or remove it')
        if self.until is not None and self.until <= self.first_day:
            raise ValueError(f"until = {self.until:g} must come after the day of loading, {self.first_day:g}")
        if self.shares and (self.history or self.ramp or self.cycle):
            raise ValueError("a variable load has one size from its day on; remove history, ramp and cycle")
        if self.variable and isinstance(self, SelfWeight):
            raise ValueError(f'a load of type = "{self.type}" is permanent; remove variable')
        return self

    def _missing(self) -> list[str]:
        return [key for key in self.size_keys if getattr(self, key) is None]

    @cached_property
    def shares(self) -> Variable | None:
        """None for a permanent load."""
        return Variable(category=self.variable) if isinstance(self.variable, str) else self.variable

    @property
    def sustained(self) -> float:
        return self._lasting_share if self.shares else 1.0

    def with_lasting_share(self, share: float) -> Self:
        other = self.model_copy()
        other._lasting_share = share
        vars(other).pop("corners", None)
        return other

    def acts_on(self, day: float) -> bool:
        return self.first_day <= day < (self.until or math.inf)

    def size(self, key: str = "value") -> float:
        value: float | None = getattr(self, key)
        return 1.0 if value is None else value

    @property
    def first_day(self) -> float:
        return self.history[0][0] if self.history else self.day or 0.0

    @cached_property
    def corners(self) -> Array:
        """Rows of (day, factor) before any cycle. A day that is repeated is a jump."""
        points = floats([(self.first_day, 0.0), *(self.history or [(self.first_day + self.ramp, self.sustained)])])
        if self.until is None:
            return points
        last = polyline(points, floats([self.until]), before=True)[0]
        return np.vstack([points[points[:, 0] < self.until], (self.until, last), (self.until, 0.0)])

    def factor_on(self, days: Array, *, before: bool = False) -> Array:
        """The factor just after, or just before, any jump on each day."""
        return floats(polyline(self.corners, days, before=before) * self.phase_on(days))

    def phase_on(self, days: Array) -> Array:
        """The factor that its cycle adds, if it has one."""
        if self.cycle is None:
            return np.ones(len(days))
        return floats(np.cos(2 * math.pi * (days - self.phase_day) / self.cycle).round(14))

    @property
    def phase_day(self) -> float:
        """On which its cycle peaks."""
        return self.first_day + (self.cycle or 0) / 4 if self.peak_day is None else self.peak_day

    def describe(self) -> Text:
        words = joined([self._quoted_name, self.type, self._sizes(), *self._place()], " ")
        if self.shares and self.shares.category:
            return joined([words, f"variable ({self.shares.category})"])
        return joined([words, "variable"]) if self.variable else words

    @property
    def _quoted_name(self) -> str:
        return f'"{self.name}"' if self.name else ""

    def _sizes(self) -> Text | str:
        kind = QuantityKind(self.unit)
        values = [getattr(self, key) for key in self.size_keys]
        numbers = [Text("{size.number:g}", size=kind.of(value)) for value in values if value is not None]
        if not numbers:
            return ""
        return Text("{numbers} {unit}", numbers=joined(numbers, " to "), unit=kind)

    def _place(self) -> list[Text | str]:
        return []


class SpreadLoad(Load):
    """Acts from `start` to `end`, by default the whole beam."""

    start: Position | None = None
    end: Position | None = None

    def extent(self, length: float) -> tuple[float, float]:
        return self.start or 0.0, length if self.end is None else self.end

    def _place(self) -> list[Text | str]:
        ends = {"from": self.start, "to": self.end}
        return [Text("{word} x = {x:g}", word=word, x=POSITION.of(x)) for word, x in ends.items() if x is not None]


class UniformLoad(SpreadLoad):
    unit = "kN/m"
    size_keys = ("value",)
    value: LineForce | None = None
    history: Annotated[Points, _history("kN/m")] | None = None


class LinearLoad(SpreadLoad):
    unit = "kN/m"
    size_keys = ("start_value", "end_value")
    start_value: LineForce
    end_value: LineForce


class SelfWeight(SpreadLoad):
    factor: Factor = 1


class TemperatureLoad(SpreadLoad):
    unit = "°C"
    size_keys = ("top", "bottom")
    top: TemperatureChange | None = None
    bottom: TemperatureChange | None = None
    history: Annotated[Points, _history("°C")] | None = None
    profile: Annotated[Points | str, Profile()] | None = None
    factor: Annotated[float, Measure("", -10, 10, "it is a factor on the profile, such as -0.3")] | None = None
    conduction: bool = False

    def _missing(self) -> list[str]:
        if self.profile and (self.top, self.bottom) != (None, None):
            raise ValueError("a profile has its own top and bottom; remove them")
        if self.conduction and (self.profile or self.variable):
            raise ValueError(
                "conduction finds the profile as time passes, from top and bottom; remove profile and variable"
            )
        if self.factor is not None and not self.profile:
            raise ValueError("factor belongs to a profile; add one, or scale top and bottom")
        return [] if self.profile else super()._missing()

    def _place(self) -> list[Text | str]:
        words: list[Text | str] = []
        if self.profile:
            words.append(self.profile if isinstance(self.profile, str) else "profile")
        if self.conduction:
            words.append("at the faces")
        if self.factor:
            words.append(f"times {self.factor:g}")
        return words + super()._place()


class Vehicle(SpreadLoad):
    """It moves either way between `start` and `end`, and none of it is sustained."""

    axles: Annotated[Points | str, Axles()]
    # The share of it that this beam takes.
    factor: Annotated[float, Measure("", 0.001, 100)] = 1
    lane: Annotated[float, Measure("kN/m", 0, 1e4)] | None = None
    impact: Annotated[float, Measure("", 0, 1, "it is the share that is added to the axles, such as 0.33")] | None = (
        None
    )

    @model_validator(mode="before")
    @classmethod
    def _named_for_a_standard(cls, keys: object) -> object:
        if isinstance(keys, dict) and "axles" not in keys and folded(str(keys.get("name"))) in map(folded, STANDARD):
            return {**keys, "axles": keys["name"]}
        return keys

    @model_validator(mode="after")
    def _moves_on(self) -> Self:
        if self.shares.in_place_of(CATEGORIES.get(self.shares.category or "", Shares())).sustained:
            raise ValueError(
                "no share of a vehicle is sustained; give variable as a table without it, or remove variable"
            )
        return self

    @cached_property
    def shares(self) -> Variable:
        return super().shares or Variable()

    @cached_property
    def traffic(self) -> Traffic:
        usual = STANDARD[self.axles] if isinstance(self.axles, str) else Traffic((self.axles,))
        given: dict[str, Any] = {key: value for key in ("lane", "impact") if (value := getattr(self, key)) is not None}
        return dataclasses.replace(usual, **given)

    def describe(self) -> Text:
        if isinstance(self.axles, str):
            size: Text | str = self.axles
        else:
            size = Text("of {total:g}", total=FORCE.of(sum(weight for _, weight in self.axles)))
        words = joined([self._quoted_name, "vehicle", size, *self._place()], " ")
        return words if self.factor == 1 else joined([words, f"times {self.factor:g}"])


class LocalLoad(Load):
    size_keys = ("value",)
    x: Position

    def _place(self) -> list[Text | str]:
        return [Text("at x = {x:g}", x=POSITION.of(self.x))]


class PointLoad(LocalLoad):
    unit = "kN"
    value: Annotated[float, Measure("kN", -1e7, 1e7)] | None = None
    history: Annotated[Points, _history("kN")] | None = None


class AxialLoad(PointLoad):
    """Positive to the right."""


class MomentLoad(LocalLoad):
    """Positive clockwise."""

    unit = "kN·m"
    value: Annotated[float, Measure("kN·m", -1e7, 1e7)] | None = None
    history: Annotated[Points, _history("kN·m")] | None = None


class Traveller(LocalLoad):
    """What a form traveller puts on the end that it hangs from. Segments bring these; [[loads]] has none."""

    unit = "kN"
    value: float
    moment: float


class Settlement(LocalLoad):
    unit = "mm"
    value: Annotated[float, Measure("mm", -5000, 5000)] | None = None
    history: Annotated[Points, _history("mm")] | None = None


LOADS: dict[str, type[Load]] = {
    "uniform": UniformLoad,
    "linear": LinearLoad,
    "point": PointLoad,
    "moment": MomentLoad,
    "axial": AxialLoad,
    "settlement": Settlement,
    "self-weight": SelfWeight,
    "temperature": TemperatureLoad,
    "vehicle": Vehicle,
}

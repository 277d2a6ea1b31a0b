"""The keys of a case's small tables. Materials, sections, loads, tendons and checks have their own modules."""

from __future__ import annotations

import itertools
import math
from typing import Annotated, Any, Self

from pydantic import Field, field_validator, model_validator

from .. import limits
from ..inputs.tables import Choice, Count, Table
from ..inputs.units import Day, Depth, Fraction, Measure, Position, SpanLength

FORMAT_VERSION = 1
# Positions (m) and days closer than this are the same; the difference is rounding.
SAME_X = 1e-6
SAME_DAY = 1e-9

CRACKING_LAWS = ("smeared", "restraint", "ec2", "aci", "none")
SUPPORT_TYPES = ("roller", "pin", "fixed", "clamp", "spring", "free")
Entries = Annotated[list[Any], Field(max_length=limits.TABLE_ENTRIES)]
Combinations = Annotated[list[Any], Field(max_length=limits.COMBINATIONS)]
Named = Annotated[dict[str, Any], Field(max_length=limits.TABLE_ENTRIES)]
Lines = Annotated[list[str], Field(max_length=limits.TABLE_ENTRIES)]


class Document(Table):
    """The top level. Its tables are read one by one, so that a fault in one hides none in another."""

    format_version: Annotated[int, Count(1, FORMAT_VERSION)] = FORMAT_VERSION
    title: str = ""
    start_date: Any = None
    doubts: Lines = Field(default_factory=list)
    environment: dict[str, Any] = Field(default_factory=dict)
    materials: Named
    sections: Named
    beam: dict[str, Any]
    segments: Entries = Field(default_factory=list)
    supports: Entries = Field(default_factory=list)
    columns: Entries = Field(default_factory=list)
    hinges: Entries = Field(default_factory=list)
    loads: Entries = Field(default_factory=list)
    tendons: Entries = Field(default_factory=list)
    analysis: dict[str, Any]
    checks: dict[str, Any] = Field(default_factory=dict)
    combinations: Combinations = Field(default_factory=list)
    limits: Entries = Field(default_factory=list)
    cracks: dict[str, Any] = Field(default_factory=dict)
    output: dict[str, Any] = Field(default_factory=dict)
    project: dict[str, Any] = Field(default_factory=dict)


class Beam(Table):
    section: str
    spans: Annotated[list[SpanLength], Field(min_length=1, max_length=limits.SPANS)] | None = None
    length: Annotated[float, Measure("m", 0.01, 1e5)] | None = None
    axis_depth: Depth | None = None

    @model_validator(mode="after")
    def _one_extent(self) -> Self:
        if not self.spans and not self.length:
            raise ValueError("needs spans, or length with [[supports]]")
        if self.spans and self.length and abs(self.length - sum(self.spans)) > SAME_X:
            raise ValueError(
                f"length = {self.length:g} is not the sum of spans, {sum(self.spans):g}; keep one of them "
                '(an overhang is a span that ends on a support of type "free")'
            )
        return self


class Segment(Table):
    start: Position
    end: Position
    section: str | None = None
    cast_day: Day | None = None
    end_section: str | None = None
    variation: Annotated[str, Choice("linear", "parabolic")] = "linear"
    traveller: Annotated[float, Measure("kN", 0, 1e5, "it is the form traveller's weight, in kN")] | None = None
    traveller_lever: Annotated[float, Measure("m", -50, 50)] | None = None
    traveller_day: Day | None = None
    traveller_until: Day | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if "variation" in self.model_fields_set and self.end_section is None:
            raise ValueError("variation belongs to a taper; add end_section, or remove it")
        if self.traveller is None and (keys := [key for key in self.given() if key.startswith("traveller_")]):
            raise ValueError(f"{keys[0]} belongs to a form traveller; add traveller, its weight in kN")
        if self.traveller is not None and self.cast_day is None:
            raise ValueError("a traveller needs the day of its pour; add cast_day")
        if (self.traveller_day or 0) > (self.cast_day or 0):
            raise ValueError(f"traveller_day = {self.traveller_day:g} is after cast_day; set the form before the pour")
        return self

    @property
    def gives_section(self) -> bool:
        return bool(self.section or self.end_section) or self.cast_day is None


class Support(Table):
    x: Position
    type: Annotated[str, Choice(*SUPPORT_TYPES)] = "roller"
    day: Day = 0
    until: Day | None = None
    stiffness: Annotated[float, Measure("kN/m", 0, 1e15)] | None = None
    rotational_stiffness: Annotated[float, Measure("kN·m/rad", 0, 1e15)] | None = None
    axial_stiffness: Annotated[float, Measure("kN/m", 0, 1e15)] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.until is not None and self.until <= self.day:
            raise ValueError(f"until = {self.until:g} must come after day = {self.day:g}")
        if self.type == "spring" and not (self.stiffness or self.rotational_stiffness or self.axial_stiffness):
            raise ValueError("a spring needs stiffness or axial_stiffness in kN/m, or rotational_stiffness in kN·m/rad")
        if self.stiffness is not None and self.type != "spring":
            raise ValueError(f'stiffness has no meaning for type = "{self.type}"; use type = "spring"')
        if self.rotational_stiffness is not None and self.type in ("fixed", "clamp", "free"):
            raise ValueError(f'rotational_stiffness has no meaning for type = "{self.type}"; remove it')
        if self.axial_stiffness is not None and self.type in ("pin", "fixed", "free"):
            sliding = {"pin": "roller", "fixed": "clamp", "free": "spring"}[self.type]
            raise ValueError(f'axial_stiffness has no meaning for type = "{self.type}"; use type = "{sliding}"')
        return self

    def stands_on(self, day: float) -> bool:
        return self.day <= day < (math.inf if self.until is None else self.until)

    @property
    def rigid(self) -> tuple[bool, bool, bool]:
        """Whether it prevents sliding, deflection and rotation."""
        return self.type in ("pin", "fixed"), self.type != "spring", self.type in ("fixed", "clamp")

    @property
    def bears(self) -> bool:
        return self.rigid[1] or bool(self.stiffness)

    @property
    def resists_rotation(self) -> bool:
        return self.rigid[2] or bool(self.rotational_stiffness)

    @property
    def holds_lengthwise(self) -> bool:
        return self.rigid[0] or bool(self.axial_stiffness)

    def restraints(self) -> list[tuple[float, float, float]]:
        """Each mix of slide, deflection and rotation that it resists."""
        ways = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
        return list(itertools.compress(ways, (self.holds_lengthwise, self.bears, self.resists_rotation)))


class Hinge(Table):
    x: Position
    until: Day | None = None

    def open_on(self, day: float) -> bool:
        return self.until is None or day < self.until


class Analysis(Table):
    days: Annotated[list[Day], Field(min_length=1, max_length=limits.TABLE_ENTRIES)]
    method: str = "step"
    cracking: Annotated[str, Choice("auto", *CRACKING_LAWS)] = "auto"
    second_order: bool = False
    ageing_coefficient: Annotated[float, Measure("", 0.1, 1.5)] | None = None
    ec2_beta: Fraction | None = None
    ec2_lasting_beta: Fraction = 0.5
    steps_per_decade: Annotated[int, Count(1, limits.STEPS_PER_DECADE)] = 10
    elements_per_span: Annotated[int, Count(1, limits.ELEMENTS)] = 24
    layers: Annotated[int, Count(1, limits.LAYERS)] = 40
    store: Annotated[str, Choice("auto", "all", "beam", "reports")] = "auto"

    @field_validator("days")
    @classmethod
    def _in_order(cls, days: list[float]) -> list[float]:
        return sorted(set(days))

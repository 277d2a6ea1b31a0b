"""A validated case."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import Any

from ..materials.law import Law
from ..materials.recipe import PYTHON_PREFIX
from ..messages import Message, warnings_among
from ..sections.assembly import ReadSection
from ..sections.section import Body, Section
from .checks import Checks, Cracks
from .columns import Column
from .layout import Zone
from .loads import Load, TemperatureLoad
from .own_combinations import OwnCombination
from .own_limits import OwnLimit
from .schema import Analysis, Hinge, Support
from .segments import Hung
from .stages import Piece, pieces_on
from .tendons import Tendon
from .variable import EN_1990
from .weather import Environment, Series


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    """A beam and its history, as `load_case` gives it.

    `title`, `length`, `warnings` and `to_dict` are public. The rest is what solvers read.
    """

    title: str
    length: float
    axis_depth: float
    zones: tuple[Zone, ...]
    supports: tuple[Support, ...]
    hinges: tuple[Hinge, ...]
    loads: tuple[Load, ...]
    tendons: tuple[Tendon, ...]
    analysis: Analysis
    checks: Checks
    read_sections: Mapping[str, ReadSection]
    data: Mapping[str, Any]
    tables: Mapping[str, Any]
    source: str | None = None
    messages: tuple[Message, ...] = ()
    # What was assumed in reading it. These are among its messages.
    notices: tuple[Message, ...] = ()
    start_date: datetime | None = None
    # Their joints are among `supports`.
    columns: tuple[Column, ...] = ()
    cracks: Cracks = field(default_factory=Cracks)
    # Their travellers are the last of `loads`.
    hung: tuple[Hung, ...] = ()
    limits: tuple[OwnLimit, ...] = ()
    # The kinds of check that the case or its code names.
    limited: frozenset[str] = frozenset()
    combinations: tuple[OwnCombination, ...] = ()
    # How its code combines actions, and the combinations that its limits name.
    combination_rules: str = EN_1990
    named_combinations: frozenset[str] = frozenset()
    # For a run that serves only limits on stresses and cracks: the combinations that they are under.
    only_stresses_under: frozenset[str] | None = None

    def __repr__(self) -> str:
        return f"<Case {self.title!r}: {self.length:g} m, {len(self.loads)} loads, to day {self.last_day:g}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Case) and self.data == other.data

    def __hash__(self) -> int:
        return hash((self.title, self.length))

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(map(str, warnings_among(self.messages)))

    def to_dict(self) -> dict[str, Any]:
        """The keys as given, in the project's units and with files read in. Edit it and load it again."""
        data: dict[str, Any] = _rebuilt(self.data, lambda value: value)
        return data

    def storable(self) -> dict[str, Any]:
        """`to_dict`, with a name in place of each Python object."""
        return with_names(self.data)

    @property
    def sections(self) -> dict[str, Section]:
        return {name: read.section for name, read in self.read_sections.items()}

    @property
    def environment(self) -> Environment:
        environment: Environment = self.tables["environment"] or Environment()
        return environment

    def air_humidity(self, law: Law) -> Series:
        """What the faces of that concrete dry toward."""
        return (not law.keys.humidity and self.environment.series("humidity")) or Series.of(law.humidity or 100)

    @cached_property
    def conducted_loads(self) -> tuple[TemperatureLoad, ...]:
        return tuple(load for load in self.loads if isinstance(load, TemperatureLoad) and load.conduction)

    @cached_property
    def exchanges_heat(self) -> bool:
        """Whether the concrete is ever warmer or colder than the air, loads apart."""
        hydrates = any(
            law.keys.adiabatic_rise or law.keys.placing_temperature is not None for *_, law in self.concretes()
        )
        return hydrates or self.environment.varies("temperature")

    @property
    def last_day(self) -> float:
        return self.analysis.days[-1]

    @property
    def days_of_limits(self) -> set[float]:
        """Those that a limit counts from, or ends on."""
        days = [self.checks.since, *(day for limit in self.limits for day in (limit.since, limit.until))]
        return {day for day in days if day is not None and day <= self.last_day}

    @cached_property
    def first_day(self) -> float:
        """The day on which the first part of the beam can carry load."""
        return min(zone.join_day for zone in self.zones)

    @property
    def all_zones(self) -> tuple[Zone, ...]:
        """The beam's, and then the columns'."""
        return *self.zones, *(column.zone for column in self.columns)

    @cached_property
    def is_held(self) -> bool:
        """Whether any stretch is ever held lengthwise."""
        if len({support.x for support in self.supports if support.holds_lengthwise}) < 2:
            return False
        days = {zone.join_day for zone in self.zones} | {support.day for support in self.supports}
        return any(piece.held for day in days if day <= self.last_day for piece in self.pieces_on(day))

    @cached_property
    def first_load_day(self) -> float | None:
        forces = [load.first_day for load in self.loads if not isinstance(load, TemperatureLoad)]
        return min([*forces, *(tendon.keys.day for tendon in self.tendons)], default=None)

    @cached_property
    def has_variable_loads(self) -> bool:
        return any(load.shares for load in self.loads)

    def pieces_on(self, day: float) -> list[Piece]:
        return pieces_on(day, self.zones, self.supports, self.hinges)

    def concretes(self) -> list[tuple[Zone, Body, Law]]:
        """Each concrete body once for each day on which it is cast."""
        found = {
            (body, zone.cast_day_of(body)): (zone, body, law)
            for whole in self.all_zones
            for zone in whole.ends
            for body, law in zone.section.concretes
        }
        return list(found.values())


def with_names(data: Mapping[str, Any]) -> dict[str, Any]:
    """A copy fit for a file: each Python object in it is replaced by its name."""
    named: dict[str, Any] = _rebuilt(data, _named)
    return named


def _named(value: Any) -> Any:
    return PYTHON_PREFIX + (value if isinstance(value, type) else type(value)).__name__


def _rebuilt(data: Any, leaf: Any) -> Any:
    if isinstance(data, (str, int, float)):
        return data
    if isinstance(data, Mapping):
        return {key: _rebuilt(value, leaf) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_rebuilt(value, leaf) for value in data]
    return leaf(data)

"""What a result says about its own run, as plain data, so that it can be read without rebuilding the case."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..arrays import Array
from ..model.case import Case
from ..model.checks import US_CODES, Cracks
from ..model.combinations import combinations_of, without_the_lasting_shares
from ..model.loads import SelfWeight
from ..model.precamber import precambers
from ..model.spans import firmness_of
from ..model.timeline import Event, built_and_service_days, last_loading_day, load_changes
from ..model.variable import EN_1990_COMBINATIONS
from ..model.weather import Environment
from ..version import __version__

# The code of the message that holds `failure`, with its numbers as values.
STOPPED = "stopped"


@dataclass(frozen=True)
class About:
    title: str
    version: str
    case: dict[str, Any]
    analysis: dict[str, Any]
    checks: dict[str, Any]
    axis_depth: float
    supports: list[dict[str, Any]]
    # Days on which the load jumped.
    load_days: list[float]
    # [first day, last day] of each change of loads or supports, to measure redistribution from.
    load_changes: list[list[float]]
    self_weight: bool
    steps: int
    stored: str
    failure: str | None
    # Whether it was read from a file of an earlier format.
    migrated: bool = False
    cracks: dict[str, Any] = field(default_factory=lambda: Cracks().complete())
    # [first day, the day that it ends, start, end] of each stretch that is held lengthwise.
    held: list[list[float]] = field(default_factory=list)
    first_crack_day: float | None = None
    # Deflections are checked from the first of these days, and the limits for service from the second.
    built_day: float = 0.0
    service_day: float = 0.0
    # [first day, the day that it ends] of each variable load.
    variable_days: list[list[float]] = field(default_factory=list)
    casting_days: list[float] = field(default_factory=list)
    # [start, end, cast day] of each segment on a form traveller.
    hung: list[list[float]] = field(default_factory=list)
    # [start, end, whether each end is supported, rise in mm] of each span or overhang that has a precamber.
    precambers: list[list[float]] = field(default_factory=list)
    # For each of `supports`, a `Firmness`.
    firmness: list[int] = field(default_factory=list)
    # The last day on which the beam takes on load that it then keeps.
    last_loading_day: float = 0.0
    # Each name of a combination, and the name that it stands for.
    combinations: dict[str, str] = field(default_factory=lambda: {name: name for name in EN_1990_COMBINATIONS})
    # Those that take less of some variable load than the plain results do.
    lighter_combinations: list[str] = field(default_factory=list)

    @property
    def has_earlier_checks(self) -> bool:
        """Whether it is from release 1.0 or 1.1, which knew no kind of structure."""
        return "structure" not in self.checks

    @property
    def first_load_day(self) -> float:
        """Until then the beam has no weight, and lies in its formwork."""
        return min((first for first, _ in (*self.load_changes, *self.variable_days)), default=0.0)

    def has_had_variable_loads_by(self, day: float) -> bool:
        return any(first <= day for first, _ in self.variable_days)

    def variable_loads_act_on(self, days: Array) -> Array:
        """For each day."""
        acts = np.full(days.shape, False)
        for first, last in self.variable_days:
            acts |= (days >= first) & (days < last)
        return acts

    @property
    def is_bridge(self) -> bool:
        return self.checks.get("structure") == "bridge"

    @property
    def is_american(self) -> bool:
        return self.units == "us" or self.checks.get("code") in US_CODES

    @property
    def air_temperature(self) -> float:
        """In °C, where it does not change."""
        return Environment(**self.case.get("environment", {})).air_temperature.points[0][1]

    @property
    def units(self) -> str:
        """Those that the case asks to be shown in."""
        return str(self.case.get("output", {}).get("units", "si"))


def _held(case: Case) -> list[list[float]]:
    days = {zone.join_day for zone in case.zones} | {
        day or 0 for each in case.supports for day in (each.day, each.until)
    }
    periods = itertools.pairwise([*sorted(day for day in days if day <= case.last_day), case.last_day + 1])
    return [[first, last, *piece.held] for first, last in periods for piece in case.pieces_on(first) if piece.held]


def describe(case: Case, happenings: Iterable[Event], *, steps: int, stored: str, failure: str | None) -> About:
    built_day, service_day = built_and_service_days(case)
    return About(
        title=case.title,
        version=__version__,
        case=case.storable(),
        analysis=case.analysis.complete(),
        checks=case.checks.complete(),
        axis_depth=case.axis_depth,
        supports=[support.complete() for support in case.supports],
        load_days=sorted({event.day for event in happenings if event.kind == "load" and event.sudden}),
        load_changes=[list(period) for period in load_changes(case)],
        self_weight=any(isinstance(load, SelfWeight) for load in case.loads),
        steps=steps,
        stored=stored,
        failure=failure,
        built_day=built_day,
        service_day=service_day,
        variable_days=[[load.first_day, load.until or case.last_day + 1] for load in case.loads if load.shares],
        casting_days=sorted({day for zone in case.zones for day in zone.casting_days}),
        hung=[[each.start, each.end, each.cast_day] for each in case.hung],
        precambers=[[span.start, span.end, *span.held, rise] for span, rise in precambers(case).items()],
        firmness=[int(firmness_of(each, case.supports, case.zones, built_day)) for each in case.supports],
        last_loading_day=last_loading_day(case),
        combinations={name: each.name for name, each in combinations_of(case).items()},
        lighter_combinations=without_the_lasting_shares(case),
        cracks=case.cracks.complete(),
        held=_held(case) if case.is_held else [],
    )

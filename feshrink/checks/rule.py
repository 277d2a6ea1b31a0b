"""A limit as it applies to one case: its value, its loads, and the places and days that it covers."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TypeAlias

from ..messages import Text
from ..model.check_kinds import TRANSFER, CheckKind, Period
from ..model.limit_values import SpanShare
from ..model.schema import SAME_X
from ..model.variable import QUASI_PERMANENT
from .codes.base import Formula, Where


@dataclass(frozen=True)
class Scope:
    """None sets no bound."""

    start: float | None = None
    end: float | None = None
    since: float | None = None
    until: float | None = None
    material: str | None = None
    # Materials that have a limit of their own.
    but_materials: frozenset[str] = frozenset()
    faces: frozenset[str] | None = None

    @property
    def has_place(self) -> bool:
        return self.start is not None or self.end is not None

    @property
    def is_point(self) -> bool:
        return self.start is not None and self.start == self.end

    @property
    def has_period(self) -> bool:
        return self.since is not None or self.until is not None

    @property
    def extent(self) -> tuple[float, float]:
        return -math.inf if self.start is None else self.start, math.inf if self.end is None else self.end

    def holds_place(self, x: float) -> bool:
        start, end = self.extent
        return start - SAME_X <= x <= end + SAME_X

    def holds_material(self, material: str) -> bool:
        return self.material in (None, material) and material not in self.but_materials

    def holds_face(self, face: str) -> bool:
        return self.faces is None or face in self.faces


@dataclass(frozen=True)
class Highest:
    """The most that any of these rules allows."""

    rules: tuple[Rule, ...]


Allowed: TypeAlias = float | SpanShare | Formula | Highest


@dataclass(frozen=True, eq=False, kw_only=True)
class Rule:
    kind: CheckKind
    allowed: Allowed
    clause: str
    combination: str
    period: Period
    # Rules that together stand for one limit share this.
    group: str
    confirmed: bool = True
    conditions: tuple[Where, ...] = ()
    scope: Scope = Scope()
    # It holds only where none of these does.
    outside: tuple[Rule, ...] = ()
    live_factor: float = 1.0
    # The day whose deflection or rotation is taken off.
    datum_day: float | None = None
    follows_prestress: bool = False
    # [first day, the day that it ends]: when the plain results hold more variable load than its combination does.
    leaves_out: tuple[tuple[float, ...], ...] = ()
    # A limit that the engineer has typed must find something to measure.
    is_typed: bool = False
    name: str | None = None
    # Whether it limits the precamber itself.
    is_for_formwork: bool = False
    # What is known beforehand: why its rows cannot be met, or why it does not apply.
    gap: Text | None = None
    waiver: Text | None = None
    # For a limit that nobody has named. It has a row only if it is exceeded, and then as this gap.
    excess_is_gap: Text | None = None

    @property
    def envelope(self) -> str:
        """At transfer, a variable load may have its sustained share or be absent."""
        return QUASI_PERMANENT if self.combination == TRANSFER else self.combination

    @property
    def is_measurable(self) -> bool:
        return self.waiver is None and self.allowed is not NOTHING


# The value of a rule that cannot be measured at all.
NOTHING = Highest(())

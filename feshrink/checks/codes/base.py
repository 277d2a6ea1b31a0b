"""What a design code supplies. Built-in codes and plugins use the same classes."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple, TypeAlias

from ...arrays import Array
from ...errors import CaseError
from ...inputs.tables import require_known
from ...model.check_kinds import KINDS, TRANSFER, Other, Sag, Stress
from ...model.checks import CRACK_CODES, STRUCTURES
from ...model.exposure import CLASSES
from ...model.schema import CRACKING_LAWS
from ...model.variable import COMBINATION_RULES, COMBINATIONS, EN_1990
from ..tension_zones import TensionZone


class Strength(NamedTuple):
    """Of one material on each day, in MPa; NaN where it has none."""

    # fck(t) of EN 1992-1-1, and fcm(t); then the specified strength that has grown as fcm has, f′c or f′ci.
    fck: Array
    fcm: Array
    fc: Array
    fct: Array
    fy: Array
    fpk: Array


Formula: TypeAlias = Callable[[Strength], Array] | Callable[[TensionZone], Array]


class Where(StrEnum):
    """The places that a limit is for."""

    EVERYWHERE = "everywhere"
    PRESTRESSED = "prestressed"
    # With bonded tendons, and without them.
    BONDED = "bonded"
    REINFORCED = "reinforced"
    # Where there are tendons and none is bonded, and elsewhere.
    ONLY_UNBONDED = "only-unbonded"
    NOT_ONLY_UNBONDED = "not-only-unbonded"
    # Sections with a steel part, and without.
    COMPOSITE = "composite"
    CONCRETE = "concrete"
    # A face that tendons compress; and one that unbonded tendons alone do.
    PRECOMPRESSED = "precompressed"
    UNBONDED = "unbonded"
    NOT_PRECOMPRESSED = "not-precompressed"
    # Where cracks run through a beam that is held lengthwise, and elsewhere.
    RESTRAINED = "restrained"
    UNRESTRAINED = "unrestrained"
    PRETENSIONED = "pretensioned"
    POST_TENSIONED = "post-tensioned"
    STRESS_RELIEVED = "stress-relieved"
    # Supports that are not built in.
    BEARING = "bearing"


_OPPOSITES = (
    {Where.BONDED, Where.REINFORCED},
    {Where.BONDED, Where.ONLY_UNBONDED},
    {Where.BONDED, Where.UNBONDED},
    {Where.ONLY_UNBONDED, Where.NOT_ONLY_UNBONDED},
    {Where.COMPOSITE, Where.CONCRETE},
    {Where.PRECOMPRESSED, Where.NOT_PRECOMPRESSED},
    {Where.UNBONDED, Where.NOT_PRECOMPRESSED},
    {Where.RESTRAINED, Where.UNRESTRAINED},
    {Where.PRETENSIONED, Where.POST_TENSIONED},
)


def _names(given: str | tuple[str, ...]) -> tuple[str, ...]:
    return (given,) if isinstance(given, str) else tuple(given)


def _is_size(value: object) -> bool:
    return isinstance(value, numbers.Real) and math.isfinite(value) and not value < 0


@dataclass(frozen=True)
class Limit:
    """One limit of a design code. Anything in it that feshrink does not know raises a `CaseError`.

    `key` is a key of [checks]. `value` is in that key's unit, and is the divisor of the span for a deflection.
    A stress may be a function of a `Strength`, and `minimum_steel` a function of a `TensionZone`.
    """

    key: str
    value: float | Formula
    clause: str
    # By default that which goes with the key.
    combination: str | None = None
    # A `Where`, or several that must all hold.
    where: str | tuple[str, ...] = "everywhere"
    # On the part of a stress that the short-term loads cause.
    live_factor: float = 1.0
    # Whether the value has been checked against a source.
    confirmed: bool = False
    # The exposure classes and the kind of structure that it is for, if not for all.
    exposures: tuple[str, ...] = ()
    structure: str | None = None

    def __post_init__(self) -> None:
        require_known("Limit key", self.key, KINDS)
        if self.combination is not None:
            require_known(f"Limit {self.key}: combination", self.combination, (*COMBINATIONS, TRANSFER))
        for where in _names(self.where):
            require_known(f"Limit {self.key}: where", where, [each.value for each in Where])
        for name in _names(self.exposures):
            require_known(f"Limit {self.key}: exposures", name, CLASSES)
        if self.structure is not None:
            require_known(f"Limit {self.key}: structure", self.structure, STRUCTURES)
        self._check_numbers()
        self._check_meaning()

    def _refuse(self, name: str, cure: str) -> None:
        raise CaseError(f"Limit {self.key}: {name} = {getattr(self, name)!r}: {cure}")

    def _check_numbers(self) -> None:
        kind = KINDS[self.key]
        if not (kind.takes_formulas if callable(self.value) else _is_size(self.value)):
            self._refuse("value", "must be a number, with no sign")
        if isinstance(kind.measurement, Sag) and self.value == 0:
            self._refuse("value", "must be the divisor of the span, such as 250")
        if not _is_size(self.live_factor):
            self._refuse("live_factor", "must be a number, such as 1.3")

    def _check_meaning(self) -> None:
        kind = KINDS[self.key]
        if self.exposures and not kind.takes_materials:
            self._refuse("exposures", "is for stresses, crack widths and minimum steel only; remove it")
        if any(pair <= set(self.conditions) for pair in _OPPOSITES):
            self._refuse("where", "can never all hold; give a Limit for each")

    def _heeds(self, where: Where) -> bool:
        kind = KINDS[self.key]
        return kind.measurement is Other.UPLIFT if where is Where.BEARING else kind.takes_materials

    @property
    def conditions(self) -> tuple[Where, ...]:
        """Those of `where` that narrow it."""
        named = (Where(name) for name in _names(self.where))
        return tuple(where for where in named if where is not Where.EVERYWHERE and self._heeds(where))

    @property
    def idle_keys(self) -> tuple[str, ...]:
        """Those that have no meaning for its `key`. Release 1.1 passed over them, so they are not refused."""
        is_idle = {
            "where": not all(self._heeds(Where(name)) for name in _names(self.where) if name != Where.EVERYWHERE),
            "live_factor": self.live_factor != 1 and not isinstance(KINDS[self.key].measurement, Stress),
        }
        return tuple(name for name, idle in is_idle.items() if idle)

    @property
    def classes(self) -> frozenset[str]:
        return frozenset(_names(self.exposures))


class PrestressScatter(NamedTuple):
    """By how much the prestress may lie above or below its mean, as a share of it."""

    pretensioned_or_unbonded: float
    grouted: float


@dataclass(frozen=True)
class DesignCode:
    """A set of limits under a title. Register one in the entry-point group `feshrink.codes`."""

    title: str
    limits: tuple[Limit, ...]
    # What `cracking`, [cracks] `code` and [checks] `structure` are, unless the case names others.
    cracking: str = "ec2"
    crack_widths: str = "ec2"
    structure: str = "building"
    # A span that is shorter than this many depths is a deep beam.
    deep_beam_ratio: float = 3
    prestress_scatter: PrestressScatter | None = None
    # The standard that has the rules for steel-concrete beams, if this one does not.
    composite_standard: str | None = None
    # Whether its users are told if formula (7.21) of EN 1992-1-1 holds.
    shows_formula_7_21: bool = True
    # What its limits take for granted, where the standard has stricter ones for other cases. The verdict says it.
    assumes: str | None = None
    # Whose rules combine the variable actions: "en1990", "aashto" or "aci".
    combinations: str = EN_1990

    def __post_init__(self) -> None:
        require_known("DesignCode cracking", self.cracking, CRACKING_LAWS)
        require_known("DesignCode crack_widths", self.crack_widths, CRACK_CODES)
        require_known("DesignCode structure", self.structure, STRUCTURES)
        require_known("DesignCode combinations", self.combinations, COMBINATION_RULES)
        if not _is_size(self.deep_beam_ratio):
            raise CaseError(f"DesignCode deep_beam_ratio = {self.deep_beam_ratio!r}: must be a number, such as 3")
        # A generator would be empty the second time that it is read.
        object.__setattr__(self, "limits", tuple(self.limits))
        for limit in self.limits:
            if not isinstance(limit, Limit):
                raise CaseError(f"DesignCode limits: {limit!r} is not a Limit; make it with feshrink.Limit")

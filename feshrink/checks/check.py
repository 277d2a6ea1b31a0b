"""One row of the verdict."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import StrEnum

from ..messages import Text
from ..model.spans import Span
from ..quantities import RATIO, QuantityKind

# A value that passes its limit by less than this share meets it, as a stress typed at the limit must.
_ROUNDING = 1e-6


class Status(StrEnum):
    MET = "met"
    EXCEEDED = "exceeded"
    UNCHECKED = "unchecked"
    INAPPLICABLE = "inapplicable"


class Verdict(StrEnum):
    PASS = "pass"
    FAIL = "fail"
    INCOMPLETE = "incomplete"


@dataclass(frozen=True, kw_only=True)
class Check:
    """One limit, for one span or one face of one material, at its worst place and day.

    Read `key`, `name`, `status`, `value`, `limit`, `unit`, `utilisation`, `x` (m), `day` and `reason`;
    and with variable loads, `leading_action` and `description`, which says where they stood.
    """

    key: str
    title: Text
    quantity: QuantityKind = RATIO
    clause: str = ""
    confirmed: bool = True
    combination: str = ""
    value: float | None = None
    limit: float | None = None
    x: float | None = None
    day: float | None = None
    # Why it cannot be met; why it does not apply; why it is exceeded whatever its value.
    gap: Text | None = None
    waiver: Text | None = None
    breach: Text | None = None
    span: Span | None = None
    divisor: float | None = None
    # Of an overhang whose rise does not count.
    downward_only: bool = False
    part: str | None = None
    face: str | None = None
    # In a column: on which side of the beam that stands, and the distance along it.
    side: str | None = None
    height: float | None = None
    # Of the entry of [[limits]] that it comes from.
    own_name: str | None = None
    # "r_inf" or "r_sup", if it is not at the mean prestress.
    prestress: str | None = None
    # Once a variable load has come: the action that leads, if one does, and where the loads stand.
    leading_action: str | None = None
    placing: Text | None = None

    @property
    def name(self) -> str:
        return str(self.title)

    @property
    def unit(self) -> str:
        return self.quantity.unit

    @property
    def is_measured(self) -> bool:
        return self.value is not None and self.limit is not None

    @property
    def utilisation(self) -> float | None:
        """None if there is no value, or a limit of zero is exceeded."""
        if self.value is None or self.limit is None:
            return None
        if self.limit == 0:
            return None if self.status is Status.EXCEEDED else 0.0
        return max(self.value, 0) / self.limit

    @property
    def status(self) -> Status:
        if self.waiver:
            return Status.INAPPLICABLE
        if self.value is None or self.limit is None:
            return Status.UNCHECKED
        if self.breach or not self.value <= self.limit * (1 + _ROUNDING) + _ROUNDING:
            return Status.EXCEEDED
        return Status.UNCHECKED if self.gap else Status.MET

    @property
    def explanation(self) -> Text | None:
        return self.breach or self.waiver or self.gap

    @property
    def reason(self) -> str | None:
        return None if self.explanation is None else str(self.explanation)

    @property
    def description(self) -> str | None:
        return None if self.placing is None else str(self.placing)

    def __repr__(self) -> str:
        found = f"{self.value:.4g} against {self.limit:.4g} {self.unit}" if self.is_measured else self.reason
        return f"<Check {self.name}: {self.status}, {found}>"


def verdict_on(checks: Iterable[Check]) -> Verdict:
    statuses = {check.status for check in checks}
    if Status.EXCEEDED in statuses:
        return Verdict.FAIL
    if Status.UNCHECKED in statuses or Status.MET not in statuses:
        return Verdict.INCOMPLETE
    return Verdict.PASS

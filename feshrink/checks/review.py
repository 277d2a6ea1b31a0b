"""Everything that is judged of a run: its rows, what they rest on, and its extremes."""

from __future__ import annotations

from dataclasses import dataclass

from ..arrays import Array
from .basis import Basis
from .check import Check, Status, Verdict, verdict_on
from .datums import Movements
from .extremes import ColumnExtremes, MemberExtremes


@dataclass(frozen=True, eq=False)
class Review:
    checks: tuple[Check, ...]
    basis: Basis
    beam: MemberExtremes
    columns: tuple[ColumnExtremes, ...]
    # What `after` counts from.
    datum: Movements | None = None
    # As `support_ranges.no_ranges`. An earlier release did not keep them.
    supports: Array | None = None

    @property
    def verdict(self) -> Verdict:
        return verdict_on(self.checks)

    def with_status(self, status: Status) -> list[Check]:
        return [check for check in self.checks if check.status is status]

    @property
    def measured(self) -> list[Check]:
        return [check for check in self.checks if check.is_measured]

"""What an engineer needs from a run, as one value."""

from __future__ import annotations

from dataclasses import dataclass

from ..checks.check import Status
from ..checks.extremes import ColumnExtremes, MemberExtremes
from ..checks.notes import notes_on
from ..checks.review import Review
from ..checks.survey import review_of
from ..messages import Message, Text, verbatim, warnings_among
from ..results.about import STOPPED
from ..results.result import Result
from .bearings import Bearing, bearings, characteristic
from .construction import Camber, JointMoment, Precamber, cambers, joints, precambers
from .report_days import ReportDay, report_day
from .sensitivity import Sensitivity, sensitivity
from .tendons import TendonLosses, losses_by_stage


@dataclass(frozen=True)
class Summary:
    title: str
    method: str
    cracking: str
    # Why the analysis stopped, if it did.
    failure: Text | None

    review: Review
    # The name of the formula for crack widths.
    crack_code: str
    built_day: float
    service_day: float
    since_day: float | None
    has_precamber: bool
    notes: tuple[Message, ...]
    warnings: tuple[Message, ...]

    days: tuple[ReportDay, ...]
    extremes: MemberExtremes
    column_extremes: tuple[ColumnExtremes, ...]
    cambers: tuple[Camber, ...]
    losses: tuple[TendonLosses, ...]
    joints: tuple[JointMoment, ...]
    precambers: tuple[Precamber, ...]
    # Under the characteristic combination.
    bearings: tuple[Bearing, ...]
    sensitivity: Sensitivity

    @property
    def complete(self) -> bool:
        return self.failure is None

    @property
    def ok(self) -> bool:
        return self.complete and not self.review.with_status(Status.EXCEEDED)


def _days_shown(result: Result) -> list[float]:
    """The report days, and the last day of a run that stopped."""
    last = float(result.layer_days[-1])
    if result.complete or last in result.report_days:
        return result.report_days
    return [*result.report_days, last]


def failure_of(result: Result) -> Text | None:
    if result.about.failure is None:
        return None
    return next((each.text for each in result.messages if each.code == STOPPED), verbatim(result.about.failure))


def summarise(result: Result) -> Summary:
    about = result.about
    review = review_of(result)
    return Summary(
        title=about.title,
        method=about.analysis["method"],
        cracking=about.analysis["cracking"],
        failure=failure_of(result),
        review=review,
        crack_code=about.cracks["code"],
        built_day=about.built_day,
        service_day=about.service_day,
        since_day=about.checks.get("since"),
        has_precamber=bool(about.precambers),
        notes=tuple(notes_on(result, review)),
        warnings=tuple(warnings_among(result.messages)),
        days=tuple(report_day(result, review, day) for day in _days_shown(result)),
        extremes=review.beam,
        column_extremes=review.columns,
        cambers=cambers(result),
        losses=losses_by_stage(result),
        joints=joints(result) if result.complete else (),
        precambers=precambers(result) if result.complete else (),
        bearings=tuple(characteristic(result, bearings(result))),
        sensitivity=sensitivity(result),
    )

"""A summary as the dict of `Result.summary` and `--json`. Programs rely on its keys, types, signs and order."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from ..arrays import tidy
from ..checks.day_sags import DaySag
from ..messages import Text
from ..results.about import About
from .bearings import Bearing
from .construction import Camber
from .released_checks import check_dict, row_dict, unchecked_lines
from .report_days import ReportDay, SpanState, SupportState
from .summary import Summary
from .tendons import Losses, LossStage, TendonForce, TendonLosses

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

UNITS = {"x": "m", "deflection": "mm", "moment": "kN m", "force": "kN", "stress": "MPa", "day": "day"}
_CAUSES = ("friction", "slip", "transfer", "elastic", "relaxation", "creep_and_shrinkage")


class _Checks(list[dict[str, Any]]):
    """A list that also answers to the keys of [checks], which programs for an earlier release look for in its place."""

    def __init__(self, checks: list[dict[str, Any]], limits: dict[str, Any]) -> None:
        super().__init__(checks)
        self._limits = limits
        self.get = limits.get
        self.keys = limits.keys
        self.items = limits.items

    def __getitem__(self, key: Any) -> Any:
        return self._limits[key] if isinstance(key, str) else super().__getitem__(key)

    def __contains__(self, key: object) -> bool:
        return key in self._limits if isinstance(key, str) else super().__contains__(key)

    def __reduce__(self) -> tuple[Any, ...]:
        return _Checks, (list(self), self._limits)


def _with_exact_days(data: Any) -> Any:
    """`tidy`, except that the instant before an event must stay apart from the event."""
    if isinstance(data, dict):
        return {key: value if key.endswith("day") else _with_exact_days(value) for key, value in data.items()}
    return list(map(_with_exact_days, data)) if isinstance(data, list) else tidy(data)


def _optional(value: DataclassInstance | None) -> dict[str, Any] | None:
    return None if value is None else asdict(value)


def _sag(sag: DaySag) -> dict[str, Any]:
    return {"sag": sag.sag, "span_ratio": sag.span_ratio, "limit": sag.limit, "ok": sag.ok, "status": sag.status.value}


def _span(span: SpanState) -> dict[str, Any]:
    entry = {
        "start": span.start,
        "end": span.end,
        "overhang": span.overhang,
        "deflection": span.deflection,
        "deflection_x": span.deflection_x,
        **_sag(span.total),
        "moment": span.moment,
        "moment_x": span.moment_x,
        "moment_change": span.moment_change,
    }
    if span.since:
        entry["since"] = _sag(span.since)
    return entry


def _support(support: SupportState) -> dict[str, Any]:
    entry = {
        "x": support.x,
        "moment": support.moment.worse,
        "moment_change": support.moment_change,
        "moment_left": support.moment.left,
        "moment_right": support.moment.right,
        "reaction": support.reaction,
        "reaction_moment": support.reaction_moment,
        "horizontal_reaction": support.horizontal_reaction,
    }
    if secondary := support.secondary_moment:
        entry["secondary_moment"] = secondary.worse
        entry["secondary_moment_left"] = secondary.left
        entry["secondary_moment_right"] = secondary.right
    return entry


def _causes(losses: Losses) -> dict[str, float]:
    return {cause: getattr(losses, cause) for cause in _CAUSES}


def _tendon(tendon: TendonForce) -> dict[str, Any]:
    """Here a gain is negative."""
    losses = {**_causes(tendon.losses), "elastic_gain": -tendon.losses.elastic_gain, "total": tendon.losses.net}
    return {"name": tendon.name, "x": tendon.x, "force": tendon.force, "losses": losses}


def _day(day: ReportDay) -> dict[str, Any]:
    return {
        "day": day.day,
        "loaded_on": day.loaded_on,
        "spans": list(map(_span, day.spans)),
        "supports": list(map(_support, day.supports)),
        "concrete_stress": _optional(day.stresses.concrete),
        "steel_stress": _optional(day.stresses.steel),
        "concrete_stress_at_cracks": day.stresses.concrete_at_cracks,
        "steel_stress_at_cracks": day.stresses.steel_at_cracks,
        "tendon_stress_at_cracks": day.stresses.tendon_at_cracks,
        "cracked_length": day.cracked_length,
        "crack": _optional(day.crack),
        "axial_force": day.axial_force,
        "tendons": list(map(_tendon, day.tendons)),
        "columns": list(map(asdict, day.columns)),
    }


def _camber(camber: Camber) -> dict[str, Any]:
    stages = {stage.name: {"day": stage.day, "camber": stage.camber} for stage in camber.stages}
    return {"start": camber.start, "end": camber.end, "stages": stages}


def _loss_stage(stage: LossStage) -> dict[str, Any]:
    return {
        "stage": stage.name,
        "day": stage.day,
        **_causes(stage.losses),
        "loss": stage.losses.gross,
        "percent": stage.percent,
        "elastic_gain": stage.losses.elastic_gain,
        "stress": stage.stress,
    }


def _losses(tendon: TendonLosses) -> dict[str, Any]:
    stages = list(map(_loss_stage, tendon.stages))
    return {"name": tendon.name, "x": tendon.x, "jacking_stress": tendon.jacking_stress, "stages": stages}


def _bearing(bearing: Bearing) -> dict[str, Any]:
    data = {name: list(value) if isinstance(value, tuple) else value for name, value in vars(bearing).items()}
    return data | {"uplift": bearing.uplift}


def summary_dict(summary: Summary, about: About, headline: Text) -> dict[str, Any]:
    """`about` gives the keys of [checks] and [cracks], which the dict repeats."""
    rounded = {
        "title": summary.title,
        "method": summary.method,
        "cracking": summary.cracking,
        "complete": summary.complete,
        "failure": None if summary.failure is None else str(summary.failure),
        "verdict": summary.review.verdict.value,
        "headline": str(headline),
        "ok": summary.ok,
        "units": UNITS,
        "code": summary.review.basis.code,
        "limits": about.checks,
        "built_day": summary.built_day,
        "service_day": summary.service_day,
        "unchecked": unchecked_lines(summary.review),
        "cracks": about.cracks,
        "days": list(map(_day, summary.days)),
        "sensitivity": asdict(summary.sensitivity),
        "notes": list(map(str, summary.notes)),
        "warnings": list(map(str, summary.warnings)),
    }
    dated = {
        "camber": list(map(_camber, summary.cambers)),
        "losses": list(map(_losses, summary.losses)),
        "joints": list(map(asdict, summary.joints)),
        "precamber": list(map(asdict, summary.precambers)),
        "checks": list(map(check_dict, summary.review.measured)),
        "rows": list(map(row_dict, summary.review.checks)),
        "worst": {**summary.extremes.as_dict(), "columns": [each.as_dict() for each in summary.column_extremes]},
        "bearings": list(map(_bearing, summary.bearings)),
    }
    released: dict[str, Any] = tidy(rounded) | _with_exact_days(dated)
    released["checks"] = _Checks(released["checks"], released["limits"])
    return released

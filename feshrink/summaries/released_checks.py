"""The rows of a verdict as the plain data that `Result.summary`, --json and result files give."""

from __future__ import annotations

from typing import Any

from ..checks.check import Check, Status
from ..checks.review import Review
from .opinions import LikelyRange, OtherLaw


def check_dict(check: Check) -> dict[str, Any]:
    data: dict[str, Any] = {
        "name": check.name,
        "key": check.key,
        "clause": check.clause,
        "confirmed": check.confirmed,
        "combination": check.combination,
        "value": check.value,
        "limit": check.limit,
        "unit": check.unit,
        "utilisation": check.utilisation,
        "ok": check.status is not Status.EXCEEDED,
        "x": check.x,
        "day": check.day,
    }
    if check.span:
        data |= {"start": check.span.start, "end": check.span.end, "divisor": _divisor(check)}
    if check.part:
        data["part"] = check.part
    if check.part or check.face:
        data["face"] = check.face
    if check.side:
        data |= {"side": check.side, "height": check.height}
    if check.prestress:
        data["prestress"] = check.prestress
    if check.placing:
        data |= {"leading_action": check.leading_action, "description": check.description}
    return data | {"status": check.status.value}


def _divisor(check: Check) -> float | None:
    """A limit in mm has the divisor that would give it."""
    if check.divisor or not check.span or not check.limit:
        return check.divisor
    return 1e3 * check.span.length / check.limit


def row_dict(check: Check) -> dict[str, Any]:
    """The same keys for every status."""
    names = ["key", "name", "status", "value", "limit", "unit", "utilisation", "x", "day", "combination", "clause"]
    names += ["leading_action", "description"]
    return {name: getattr(check, name) for name in names} | {"status": check.status.value, "reason": check.reason}


def unchecked_lines(review: Review) -> list[str]:
    return list(dict.fromkeys(f"{check.name}: {check.reason}" for check in review.with_status(Status.UNCHECKED)))


def other_law_dict(other: OtherLaw) -> dict[str, Any]:
    return {
        "cracking": other.cracking,
        "check": other.check and check_dict(other.check),
        "failure": other.failure and str(other.failure),
    }


def range_dict(found: LikelyRange) -> dict[str, Any]:
    sizes = {name: getattr(found, name) for name in ("value", "limit", "lower", "upper")}
    return {"name": str(found.title), **sizes, "fails": list(found.fails)}


def worst_dict(review: Review) -> dict[str, Any]:
    return {
        "code": review.basis.code,
        "checks": [check_dict(check) for check in review.measured],
        "unchecked": unchecked_lines(review),
        **review.beam.as_dict(),
        "columns": [column.as_dict() for column in review.columns],
    }

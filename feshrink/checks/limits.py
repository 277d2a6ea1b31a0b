"""The limits that a case is held to: its code's, and its own in their place."""

from __future__ import annotations

import dataclasses
from typing import Any

from .. import plugins
from ..errors import CaseError
from ..model.checks import CODES, LIMITS
from ..results.about import About
from .codes.base import DesignCode, Limit
from .peaks import Peak

_OWN = "set by the case"
_NO_CODE = (
    Limit("total", 250, "EC2 7.4.1(4)"),
    Limit("camber", 250, "EC2 7.4.1(4)"),
    Limit("after", 500, "EC2 7.4.1(5)"),
)
_COMBINATIONS = {
    **dict.fromkeys(("total", "camber", "after", "crack_width", "compression_sustained"), "quasi-permanent"),
    **dict.fromkeys(("compression_transfer", "tension_transfer", "tendon_transfer", "jacking_stress"), "transfer"),
}
# A value that passes its limit by less than this share meets it, as a stress typed at the limit must.
_ROUNDING = 1e-6


def code_of(about: About) -> DesignCode | None:
    if (name := about.checks.get("code")) is None:
        return None
    if name not in plugins.installed(CODES):
        raise CaseError(f'checks.code = "{name}": is not installed here; install its package')
    code: DesignCode = plugins.load(CODES, name)
    return code


def limits_of(about: About, code: DesignCode | None) -> list[Limit]:
    given = {key: value for key, value in about.case.get("checks", {}).items() if key in LIMITS}
    limits = list(code.limits if code else _NO_CODE)
    if "total" in given and any(limit.key == "camber" for limit in limits):
        given.setdefault("camber", given["total"])
    limits += [Limit(key, float("nan"), _OWN) for key in given if all(limit.key != key for limit in limits)]
    return [
        dataclasses.replace(
            limit if isinstance(given.get(limit.key, {}), dict) else own(limit, given[limit.key]),
            combination=limit.combination or _COMBINATIONS.get(limit.key, "characteristic"),
        )
        for limit in limits
        if limit.key not in about.checks.get("skip", ())
    ]


def own(limit: Limit, value: float) -> Limit:
    return dataclasses.replace(limit, value=value, clause=_OWN, confirmed=True)


def entry(name: str, limit: Limit, found: Peak, allowed: float, unit: str, **more: Any) -> dict[str, Any]:
    """One check, at its worst place and day."""
    return {
        "name": name,
        "key": limit.key,
        "clause": limit.clause,
        "confirmed": limit.confirmed,
        "combination": limit.combination,
        "value": found.value,
        "limit": allowed,
        "unit": unit,
        "utilisation": max(found.value, 0) / allowed if allowed else None,
        "ok": found.value <= allowed * (1 + _ROUNDING) + _ROUNDING,
        "x": found.x,
        "day": found.day,
        **more,
    }

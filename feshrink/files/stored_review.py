"""The rows of a verdict as JSON, and those of format version 2."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterable
from typing import Any

import numpy as np

from ..arrays import Array, floats
from ..checks.basis import Basis
from ..checks.check import Check
from ..checks.extremes import ColumnExtremes, MemberExtremes
from ..checks.review import Review
from ..checks.soundness import earlier_release
from ..checks.support_ranges import no_ranges
from ..messages import Text, verbatim
from ..model.check_kinds import KINDS
from ..model.spans import Span
from ..quantities import DEFLECTION
from .texts import kind_as_json, kind_from_json, text_as_json, text_from_json

_TEXTS = ("title", "gap", "waiver", "breach", "placing")
_NUMBERS = ("value", "limit", "x", "day", "divisor", "height")
_LISTS_OF_TEXT = ("rests_on", "assumed", "not_covered")


def _check_as_json(check: Check) -> dict[str, Any]:
    data = {field.name: getattr(check, field.name) for field in dataclasses.fields(check)}
    data |= {name: text_as_json(data[name]) for name in _TEXTS if data[name]}
    data["quantity"] = kind_as_json(check.quantity)
    data["span"] = check.span and dataclasses.astuple(check.span)
    return {name: value for name, value in data.items() if value is not None}


def _numbers(data: dict[str, Any]) -> dict[str, Any]:
    given = {name: data[name] for name in _NUMBERS if data.get(name) is not None}
    return {name: value if isinstance(value, int) else float(value) for name, value in given.items()}


def _check_from_json(data: dict[str, Any]) -> Check:
    fields: dict[str, Any] = data | _numbers(data)
    fields |= {name: text_from_json(data[name]) for name in _TEXTS if name in data}
    fields["quantity"] = kind_from_json(data["quantity"])
    if "span" in data:
        start, end, (held_left, held_right) = data["span"]
        fields["span"] = Span(float(start), float(end), (bool(held_left), bool(held_right)))
    return Check(**fields)


def _without_nan(values: Array) -> Any:
    cells = values.astype(object)
    cells[np.isnan(values)] = None
    return cells.tolist()


def review_as_json(review: Review) -> dict[str, Any]:
    """Its extremes are kept apart, in the form that they have always had."""
    basis = review.basis
    return {
        "checks": [_check_as_json(check) for check in review.checks],
        "datum": review.datum and {name: values[0].tolist() for name, values in review.datum.items()},
        "supports": None if review.supports is None else _without_nan(review.supports),
        "code": basis.code,
        "is_partial": basis.is_partial,
        **{name: [text_as_json(text) for text in getattr(basis, name)] for name in _LISTS_OF_TEXT},
    }


def _review(checks: Iterable[Check], basis: Basis, worst: dict[str, Any]) -> Review:
    columns = tuple(ColumnExtremes.from_dict(column) for column in worst["columns"])
    return Review(tuple(checks), basis, MemberExtremes.from_dict(worst), columns)


def review_from_json(data: dict[str, Any], worst: dict[str, Any], stations: int) -> Review:
    texts = {name: tuple(map(text_from_json, data[name])) for name in _LISTS_OF_TEXT}
    basis = Basis(code=data["code"], is_partial=bool(data["is_partial"]), **texts)
    datum = data["datum"] and {
        name: floats(data["datum"][name]).reshape(1, stations) for name in ("deflection", "rotation")
    }
    supports = (
        floats(data["supports"]).reshape(no_ranges(len(data["supports"])).shape) if data.get("supports") else None
    )
    review = _review(map(_check_from_json, data["checks"]), basis, worst)
    return dataclasses.replace(review, datum=datum, supports=supports)


def _check_from_version_2(data: dict[str, Any], supports: set[float]) -> Check:
    span = None
    if "start" in data:
        span = Span(data["start"], data["end"], (data["start"] in supports, data["end"] in supports))
    return Check(
        key=data["key"],
        title=verbatim(data["name"]),
        quantity=KINDS[data["key"]].quantity,
        span=span,
        downward_only=span is not None and span.is_overhang,
        **{name: data[name] for name in ("clause", "confirmed", "combination", "part", "face", "side") if name in data},
        **_numbers(data),
    )


def review_from_version_2(worst: dict[str, Any], supports: Iterable[float], precamber: float) -> Review:
    """Its rows are kept as they were. It cannot pass, since the later checks were never made."""
    checks = [_check_from_version_2(check, set(supports)) for check in worst["checks"]]
    for line in worst["unchecked"]:
        # That format kept only this line.
        title, _, reason = line.partition(": ")
        checks.append(Check(key="analysis", title=verbatim(title), gap=verbatim(reason)))
    rests_on = (Text("a precamber of {rise:g}", rise=DEFLECTION.of(precamber)),) if precamber else ()
    return _review([*checks, earlier_release()], Basis(worst["code"], rests_on), worst)

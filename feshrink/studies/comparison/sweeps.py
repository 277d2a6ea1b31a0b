"""Solving variants of a case, into one tidy table."""

from __future__ import annotations

import copy
import itertools
import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ... import compat, limits
from ...arrays import tidy
from ...checks.check import Status
from ...errors import CaseError, Cause
from ...files.csv_sheets import save_csv
from ...inputs.notices import collecting
from ...inputs.tables import plain
from ...messages import Message, Text
from ...model.editing import get_key, set_keys
from ...model.reading import CaseSource, load_case
from ...solving import solve
from ...summaries.report_days import ReportDay
from ...summaries.summary import Summary, summarise
from ...text_tables import general
from ..runner import Outcome, Resources, reason_of, run_jobs
from .variant_tables import read_variants

Variant = Mapping[str, Any]


@dataclass(frozen=True)
class Sweep:
    """`rows` has one dict for each variant, day and response, ready for `pandas.DataFrame`.

    `warnings` say what was assumed or passed over in the table of variants.
    """

    rows: tuple[dict[str, Any], ...]
    # Why each variant failed, by its number.
    reasons: dict[int, Text]
    notices: tuple[Message, ...] = ()

    @property
    def failures(self) -> dict[int, str]:
        return {number: str(reason) for number, reason in self.reasons.items()}

    @property
    def warnings(self) -> list[str]:
        return list(map(str, self.notices))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the rows as CSV."""
        cells = (
            [general(value) if isinstance(value, list | dict | bool) else value for value in row.values()]
            for row in self.rows
        )
        save_csv(path, list(self.rows[0]), cells)


class _Response(NamedTuple):
    quantity: str
    place: str
    x: float | None
    value: float | None
    unit: str


def _responses_on(day: ReportDay) -> Iterator[_Response]:
    for number, span in enumerate(day.spans, 1):
        place = f"span {number}"
        yield _Response("deflection", place, span.deflection_x, span.deflection, "mm")
        yield _Response("span_ratio", place, None, span.total.span_ratio, "-")
        yield _Response("moment", place, span.moment_x, span.moment, "kN m")
        if span.since:
            yield _Response("sag_since", place, None, span.since.sag, "mm")
    for number, support in enumerate(day.supports, 1):
        place = f"support {number}"
        yield _Response("moment", place, support.x, support.moment.worse, "kN m")
        yield _Response("reaction", place, support.x, support.reaction, "kN")
    for material, stress in (("concrete", day.stresses.concrete), ("steel", day.stresses.steel)):
        if stress:
            yield _Response(f"{material}_stress_min", "beam", stress.min_x, stress.min, "MPa")
            yield _Response(f"{material}_stress_max", "beam", stress.max_x, stress.max, "MPa")
    yield _Response("cracked_length", "beam", None, day.cracked_length, "m")
    if tidy(day.axial_force):
        yield _Response("axial_force", "beam", None, day.axial_force, "kN")
    if day.crack:
        yield _Response("crack_width", "beam", day.crack.x, day.crack.width, "mm")
    for tendon in day.tendons:
        yield _Response("tendon_force", tendon.name, tendon.x, tendon.force, "kN")


def _responses(summary: Summary) -> Iterator[list[Any]]:
    """Each with its day first, and rounded as `Result.summary` is."""
    for day in summary.days:
        for response in _responses_on(day):
            yield tidy([day.day, *response])
    review = summary.review
    for check in review.measured:
        if review.basis.code or check.own_name:
            yield [check.day, *tidy(_Response("utilisation", check.name, check.x, check.utilisation, "-"))]
    # A row without a utilisation can decide the verdict too.
    for status in (Status.EXCEEDED, Status.UNCHECKED) if review.basis.code else ():
        count = float(len(review.with_status(status)))
        yield tidy([summary.days[-1].day, *_Response(f"checks_{status}", "beam", None, count, "-")])


@dataclass(frozen=True)
class _Variant:
    data: dict[str, Any]

    def changed(self, changes: Variant) -> dict[str, Any]:
        return set_keys(copy.deepcopy(self.data), changes)

    def reads(self, key: str, value: Any) -> Any:
        try:
            return get_key(load_case(self.changed({key: value})).to_dict(), key)
        except CaseError:
            return None

    def __call__(self, changes: Variant) -> Outcome:
        summary = summarise(solve(self.changed(changes)))
        return {"responses": list(_responses(summary)), "warnings": "; ".join(map(str, summary.warnings))}


def _refuse_unknown_keys(job: _Variant, variants: Sequence[Variant]) -> None:
    """A misspelt key would fail every variant that has it, so it stops the sweep before it starts."""
    if any(key.strip().casefold() == "start_date" for variant in variants for key in variant):
        raise CaseError("sweep start_date: would move nothing, since dates are read as days first; sweep those days")
    for variant in {tuple(variant): variant for variant in reversed(variants)}.values():
        data = job.changed(variant)
        try:
            load_case(data)
        except CaseError as error:
            swept = {key.rpartition(".")[2] for key in variant}
            unknown = [each for each in error.faults if each.cause is Cause.UNKNOWN_KEY and each.last_key in swept]
            if unknown:
                raise CaseError(*unknown) from None


def sweep(
    case: CaseSource,
    grid: Mapping[str, Sequence[Any]] | None = None,
    *,
    variants: Sequence[Variant] | str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Sweep:
    """Solve every combination of `grid`'s values, for each of `variants` (dicts of keys, or a table of them)."""
    case, axes = load_case(case), plain(grid or {})
    job = _Variant(case.to_dict())
    with collecting() as notices:
        if isinstance(variants, str | os.PathLike):
            listed = read_variants(Path(variants), job.data, job.reads)
        else:
            listed = plain(variants or [{}])
    for key, values in axes.items():
        if not isinstance(values, list) or not values:
            raise CaseError(f"sweep {key} = {values!r}: must be a list of values")
    if not axes and listed == [{}]:
        raise CaseError("a sweep needs a grid or variants; name at least one key")
    if (count := len(listed) * math.prod(map(len, axes.values()))) > limits.SAMPLES:
        raise CaseError(f"the sweep has {count:,} variants, over the limit of {limits.SAMPLES:,}; use fewer values")
    tasks = [
        {**variant, **dict(zip(axes, values, strict=True))}
        for variant in listed
        for values in itertools.product(*axes.values())
    ]
    _refuse_unknown_keys(job, tasks)
    outcomes = dict(run_jobs(job, tasks, [case.storable(), tasks], Resources(workers, scheduler, journal, progress)))
    keys, rows = list(dict.fromkeys(key for task in tasks for key in task)), []
    for index, task in enumerate(tasks):
        outcome = outcomes[index]
        for response in outcome.get("responses", [(None,) * 6]):
            row = {"variant": index, **{key: task.get(key) for key in keys}}
            row |= dict(zip(("day (d)", "quantity", "place", "x (m)", "value", "unit"), response, strict=True))
            rows.append(row | {"warnings": outcome.get("warnings"), "error": outcome.get("error")})
    reasons = {index: reason_of(outcomes[index]) for index in range(len(tasks)) if "error" in outcomes[index]}
    return Sweep(tuple(compat.sweep_rows(rows)), reasons, tuple(notices))

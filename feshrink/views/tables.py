"""A result's summary as tables: spans, supports, stresses, tendons, columns, cracks and extremes."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..checks.check import Status
from ..checks.day_sags import DaySag
from ..checks.extremes import Extreme
from ..days import When
from ..messages import Text
from ..quantities import CRACK_WIDTH, DEFLECTION, FORCE, MOMENT, POSITION, SIZE, STEEL_STRESS, STRESS, QuantityKind
from ..summaries.report_days import SpanState
from ..summaries.summary import Summary
from ..text_tables import Cell, Column, Extent, TextTable, day_column, fixed, from_columns, heading, quantity_column
from .verdicts import STATUS_WORDS

_FINE_DEFLECTION = DEFLECTION.to_decimals(2)
_TENDON_FORCE = FORCE.to_decimals(0)
# In kN, kN·m or MPa. Less would show as zero.
_VISIBLE = 0.05
_CRACK_CODES = {
    "ec2": "EN 1992-1-1:2004",
    "ec2-2023": "EN 1992-1-1:2023",
    "mc2010": "Model Code 2010",
    "frosch": "Frosch's formula",
}
_PEAKS = {
    "moment": ("moment", MOMENT),
    "axial_force": ("axial force", FORCE),
    "concrete_stress": ("concrete", STRESS),
    "steel_stress": ("steel", STRESS),
    "tendon_stress": ("tendons", STRESS),
}


class _SpanRow(NamedTuple):
    day: float
    span: SpanState
    sag: DaySag


def _any_visible(values: Iterable[float]) -> bool:
    return any(abs(value) >= _VISIBLE for value in values)


def _span_and_day(rows: Sequence[_SpanRow]) -> list[Column]:
    extents = [Extent(row.span.start, row.span.end) for row in rows]
    return [day_column(row.day for row in rows), Column(heading("span", POSITION), extents)]


def _limit_columns(rows: Sequence[_SpanRow]) -> tuple[list[Column], list[int]]:
    """And the rows that exceed the limit."""
    sags = [row.sag for row in rows]
    columns = [Column("span/sag", [fixed(each.span_ratio, 0) for each in sags])]
    limited = [None if each.status is Status.INAPPLICABLE else each for each in sags]
    if any(limited):
        columns.append(quantity_column("limit", _FINE_DEFLECTION, (each.limit if each else None for each in limited)))
        columns.append(Column("verdict", [STATUS_WORDS[each.status] if each else None for each in limited]))
    return columns, [number for number, each in enumerate(sags) if not each.ok]


def _span_table(summary: Summary) -> TextTable:
    rows = [_SpanRow(day.day, span, span.total) for day in summary.days for span in day.spans]
    spans = [row.span for row in rows]
    columns = [
        *_span_and_day(rows),
        quantity_column("deflection", _FINE_DEFLECTION, (span.deflection for span in spans)),
        quantity_column("at x", POSITION, (span.deflection_x for span in spans)),
    ]
    if any(abs(span.total.sag - span.deflection) > 0.005 for span in spans):
        name = "sag less precamber" if summary.has_precamber else "sag"
        columns.append(quantity_column(name, _FINE_DEFLECTION, (span.total.sag for span in spans)))
    against_limit, exceeded = _limit_columns(rows)
    columns += [
        *against_limit,
        quantity_column("moment", MOMENT, (span.moment for span in spans)),
        quantity_column("change", MOMENT, (span.moment_change for span in spans), style="+"),
    ]
    title = "Spans (deflection down, moment sagging; change since loads or supports last changed)"
    return from_columns(title, columns, exceeded)


def _later_deflection_table(summary: Summary) -> TextTable | None:
    if summary.since_day is None:
        return None
    later = [day for day in summary.days if day.day > summary.since_day]
    rows = [_SpanRow(day.day, span, span.since) for day in later for span in day.spans if span.since]
    against_limit, exceeded = _limit_columns(rows)
    columns = [
        *_span_and_day(rows),
        quantity_column("sag", _FINE_DEFLECTION, (row.sag.sag for row in rows)),
        *against_limit,
    ]
    return from_columns(f"Deflection since day {summary.since_day:g}", columns, exceeded)


def _support_table(summary: Summary) -> TextTable:
    supports = [support for day in summary.days for support in day.supports]
    columns = [
        day_column(day.day for day in summary.days for _ in day.supports),
        quantity_column("x", POSITION, (each.x for each in supports), style="g"),
        quantity_column("moment", MOMENT, (each.moment.worse for each in supports)),
        quantity_column("change", MOMENT, (each.moment_change for each in supports), style="+"),
    ]
    if _any_visible(each.reaction_moment for each in supports):
        columns += [
            quantity_column("left", MOMENT, (each.moment.left for each in supports)),
            quantity_column("right", MOMENT, (each.moment.right for each in supports)),
            quantity_column("in the support", MOMENT, (each.reaction_moment for each in supports), remark="clockwise"),
        ]
    if secondary := [each.secondary_moment.worse for each in supports if each.secondary_moment]:
        columns.append(quantity_column("secondary", MOMENT, secondary))
    columns.append(quantity_column("reaction", FORCE, (each.reaction for each in supports)))
    if _any_visible(each.horizontal_reaction for each in supports):
        columns.append(quantity_column("horizontal", FORCE, (each.horizontal_reaction for each in supports)))
    return from_columns("Supports", columns)


def _at_cracks_columns(summary: Summary) -> list[Column]:
    stresses = [day.stresses for day in summary.days]
    candidates = [
        ("concrete", STRESS, [each.concrete_at_cracks for each in stresses]),
        ("steel", STEEL_STRESS, [each.steel_at_cracks for each in stresses]),
    ]
    if summary.cracking != "smeared":
        # Under the ζ interpolation, the other columns are at cracks already.
        candidates = []
    candidates.append(("tendon", STEEL_STRESS, [each.tendon_at_cracks for each in stresses]))
    return [quantity_column(f"{name} at cracks", kind, values) for name, kind, values in candidates if any(values)]


def _stress_table(summary: Summary) -> TextTable:
    days = summary.days
    concrete = [day.stresses.concrete for day in days]
    steel = [day.stresses.steel for day in days]
    columns = [
        day_column(day.day for day in days),
        quantity_column("concrete min", STRESS, (each.min if each else None for each in concrete)),
        quantity_column("max", STRESS, (each.max if each else None for each in concrete)),
        quantity_column("steel min", STEEL_STRESS, (each.min if each else None for each in steel)),
        quantity_column("steel max", STEEL_STRESS, (each.max if each else None for each in steel)),
        *_at_cracks_columns(summary),
    ]
    if _any_visible(day.axial_force for day in days):
        columns.append(quantity_column("axial force", FORCE, (day.axial_force for day in days)))
    columns.append(quantity_column("cracked length", POSITION, (day.cracked_length for day in days)))
    return from_columns("Peak stresses (tension positive) and cracking", columns)


def _tendon_table(summary: Summary) -> TextTable:
    tendons = [tendon for day in summary.days for tendon in day.tendons]
    losses = [tendon.losses for tendon in tendons]
    columns = [
        day_column(day.day for day in summary.days for _ in day.tendons),
        Column("tendon", [tendon.name for tendon in tendons]),
        quantity_column("force", _TENDON_FORCE, (tendon.force for tendon in tendons)),
        quantity_column("friction", _TENDON_FORCE, (each.friction for each in losses)),
        quantity_column("slip", _TENDON_FORCE, (each.slip for each in losses)),
        quantity_column("elastic", _TENDON_FORCE, (each.elastic for each in losses)),
        quantity_column("relaxation", _TENDON_FORCE, (each.relaxation for each in losses)),
        quantity_column("creep, shrinkage", _TENDON_FORCE, (each.creep_and_shrinkage for each in losses)),
        quantity_column("elastic gain", _TENDON_FORCE, (each.elastic_gain for each in losses)),
        quantity_column("net loss", _TENDON_FORCE, (each.net for each in losses)),
    ]
    title = "Tendon force and losses at mid-length (an elastic gain is positive, and reduces the net loss)"
    return from_columns(title, columns)


def _column_table(summary: Summary) -> TextTable:
    states = [state for day in summary.days for state in day.columns]
    without_widths = {(column.x, column.side) for column in summary.column_extremes if column.extremes.missing}
    widths: list[Cell] = []
    for state in states:
        if (state.x, state.side) in without_widths:
            widths.append("?")
        else:
            widths.append(CRACK_WIDTH.of(state.crack.width) if state.crack else None)
    columns = [
        day_column(day.day for day in summary.days for _ in day.columns),
        quantity_column("x", POSITION, (state.x for state in states), style="g"),
        Column("side", [state.side for state in states]),
        quantity_column("sway", _FINE_DEFLECTION, (state.sway for state in states)),
        quantity_column("axial", FORCE, (state.axial_force for state in states)),
        quantity_column("shear", FORCE, (state.shear for state in states)),
        quantity_column("moment", MOMENT, (state.moment for state in states)),
        quantity_column("far end", MOMENT, (state.far_moment for state in states)),
        Column(heading("crack", CRACK_WIDTH), widths),
    ]
    return from_columns("Columns (sway to the right; a positive moment stretches the right-hand face)", columns)


def _crack_table(summary: Summary) -> TextTable:
    cracks = [day.crack for day in summary.days if day.crack]
    days: list[Cell] = [When(day.day) for day in summary.days if day.crack]
    if widest := summary.extremes.widest_crack:
        cracks.append(widest)
        days.append(Text("{day}, the widest", day=When(widest.day)))
    columns = [
        Column("day", days),
        quantity_column("width", CRACK_WIDTH.to_decimals(3), (crack.width for crack in cracks)),
        quantity_column("spacing", SIZE, (crack.spacing for crack in cracks)),
        quantity_column("steel", STEEL_STRESS, (crack.steel_stress for crack in cracks), remark="from decompression"),
        quantity_column("at x", POSITION, (crack.x for crack in cracks)),
        Column("face", [crack.face for crack in cracks]),
        Column("cracking is", [crack.stage for crack in cracks]),
    ]
    return from_columns(f"Widest crack, by {_CRACK_CODES[summary.crack_code]}", columns)


def _extreme_cells(extreme: Extreme, kind: QuantityKind) -> list[Cell]:
    if abs(extreme.value) < _VISIBLE:
        return [kind.of(extreme.value), None, None]
    return [kind.of(extreme.value), POSITION.of(extreme.x), When(extreme.day)]


def _extremes_table(summary: Summary) -> TextTable:
    rows: list[list[Cell]] = []
    for key, (name, kind) in _PEAKS.items():
        ends = summary.extremes.peaks.get(key)
        if ends and _any_visible(end.value for end in ends):
            rows.append([name, kind, *_extreme_cells(ends.lowest, kind), *_extreme_cells(ends.highest, kind)])
    at_x = heading("at x", POSITION)
    headers: list[Text | str] = ["quantity", "unit", "min", at_x, "day", "max", at_x, "day"]
    return TextTable("Extremes under the lasting loads, at any step and at cracks too", headers, rows)


def summary_tables(summary: Summary) -> list[TextTable]:
    """Those that have any rows."""
    tables = [
        _span_table(summary),
        _later_deflection_table(summary),
        _support_table(summary),
        _stress_table(summary),
        _tendon_table(summary),
        _column_table(summary),
        _crack_table(summary),
        _extremes_table(summary),
    ]
    return [table for table in tables if table and table.cells]

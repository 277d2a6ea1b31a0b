"""What a checker looks up: where the loads stood, the schedule of bearings, and the values at the tenth points."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ..arrays import Array
from ..checks.check import Check
from ..days import When
from ..messages import Text
from ..quantities import DEFLECTION, FORCE, MOMENT, POSITION, ROTATION, STEEL_STRESS, TENSILE_STRESS, QuantityKind
from ..results.result import Result
from ..summaries.bearings import PERMANENT, Bearing, Range
from ..summaries.tenth_points import Fibre, TenthPoints, shows_uncracked_tension, stage_days, tenth_points
from ..text_tables import Cell, Column, TextTable, from_columns, heading, quantity_column

_KINDS = {"moment": MOMENT, "shear": FORCE, "axial_force": FORCE, "deflection": DEFLECTION}
_NAMES = {"moment": "M", "shear": "V", "axial_force": "N", "deflection": "deflection"}
# In kN, kN·m or mm. A column of no more than this is left out.
_NOTHING = 0.05
_MOST_ROWS = 400


def placing_table(checks: Sequence[Check]) -> TextTable:
    rows: list[list[Cell]] = [[check.title, check.combination, check.placing] for check in checks if check.placing]
    return TextTable("Where the variable loads stood", ["check", "combination", "loads"], rows)


def _span_of(kind: QuantityKind, lowest: float, highest: float) -> Cell:
    """One number, if the two read the same."""
    if np.isnan(lowest):
        return None
    if round(lowest, kind.decimals) == round(highest, kind.decimals):
        return kind.of(highest)
    return Text("{lowest.number} / {highest.number}", lowest=kind.of(lowest), highest=kind.of(highest))


def _range_column(name: Text | str, kind: QuantityKind, ranges: Sequence[Range] | Array) -> Column:
    return Column(Text("{name} ({unit})", name=name, unit=kind), [_span_of(kind, *each) for each in ranges])


def bearings_table(bearings: Sequence[Bearing]) -> TextTable:
    columns = [
        quantity_column("x", POSITION, (each.x for each in bearings)),
        Column("support", [each.type for each in bearings]),
        Column("loads", [each.combination for each in bearings]),
        _range_column("reaction", FORCE, [each.reaction for each in bearings]),
        Column(heading("uplift", FORCE), [FORCE.of(each.uplift) if each.uplift else None for each in bearings]),
    ]
    if any(abs(end) > _NOTHING for each in bearings for end in each.horizontal_reaction):
        columns.append(_range_column("horizontal", FORCE, [each.horizontal_reaction for each in bearings]))
    columns.append(_range_column("movement", DEFLECTION, [each.movement for each in bearings]))
    columns.append(_range_column("rotation", ROTATION, [each.rotation for each in bearings]))
    title = "Bearings, lowest / highest over their life (movement is at the axis, to the right; rotation is clockwise)"
    return from_columns(title, columns, [number for number, each in enumerate(bearings) if each.uplift])


def _fibre_name(fibre: Fibre, is_only_body: bool) -> Text | str:
    if fibre.kind == "tendon":
        return "tendons"
    if fibre.kind == "bars":
        return Text('bars "{name}"', name=fibre.material)
    return fibre.face if is_only_body else Text('"{name}", {face}', name=fibre.material, face=fibre.face)


def _table(points: TenthPoints) -> TextTable:
    labels = [f"{span}: {share:.1f}" for span, share in zip(points.span.tolist(), points.share.tolist(), strict=True)]
    columns = [Column("span: point", labels), quantity_column("x", POSITION, points.x.tolist())]
    for name, values in points.along.items():
        if name == "moment" or np.abs(values).max() > _NOTHING:
            columns.append(_range_column(_NAMES[name], _KINDS[name], values.T))
    is_only_body = len({fibre.material for fibre in points.stresses if fibre.face}) == 1
    for fibre, values in points.stresses.items():
        kind = TENSILE_STRESS if fibre.kind == "concrete" else STEEL_STRESS
        columns.append(_range_column(_fibre_name(fibre, is_only_body), kind, values.T))
    loads = "the permanent loads" if points.combination == PERMANENT else points.combination
    return from_columns(Text("{day:on}, under {loads}", day=When(points.day), loads=loads), columns)


def _choices_of_days(result: Result) -> Iterator[list[float]]:
    yield stage_days(result)
    reports = [day for day in stage_days(result) if day in result.report_days]
    yield reports
    yield reports[-1:]


def tenth_point_tables(result: Result) -> tuple[list[TextTable], str]:
    """For as many stages as there is room for; and how to read them."""
    for days in _choices_of_days(result):
        found = list(tenth_points(result, days))
        if sum(len(each.x) for each in found) <= _MOST_ROWS:
            break
    words = ["Two numbers are the lowest and the highest. Stresses are those at a crack."]
    if shows_uncracked_tension(result):
        words.append("The highest stress of concrete in tension is that of the uncracked section.")
    if days != stage_days(result):
        words.append("Some stages are left out for want of room.")
    return list(map(_table, found)), " ".join(words)

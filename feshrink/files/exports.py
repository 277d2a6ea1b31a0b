"""A result's CSV files."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

import numpy as np

from .. import compat
from ..arrays import Array, nearest
from ..checks.check import Check, Status
from ..checks.cracks import stage_name
from ..inputs.tables import require_known
from ..messages import Text
from ..quantities import (
    CRACK_WIDTH,
    DEFLECTION,
    POSITION,
    SIZE,
    STRESS,
    UNIT_SYSTEMS,
    QuantityKind,
    Units,
)
from ..results.parts import BEAM_UNITS, CLIMATE_FIELDS, PART_UNITS, REACTION_UNITS, Part
from ..results.queries import Queries
from ..results.result import Result
from ..summaries.construction import precambers
from .csv_sheets import DAY, DAYS, Heading, Row, Sheet, SheetMaker, X, in_units
from .marks import Kind
from .runs import run_of
from .safe_files import replacing, showing, write_draft
from .schedules import bearings_sheet, tenth_points_sheet

_VERDICTS = {Status.MET: "ok", Status.EXCEEDED: "EXCEEDED", Status.UNCHECKED: "UNCHECKED"}
_ENVELOPED = ("deflection", "moment", "shear", "axial_force")
_MOVEMENTS = ("rotation", "axial_displacement")


def _field_headings(names: Iterable[str], units: Mapping[str, str]) -> list[Heading]:
    """For fields of a result, from its table of their units."""
    return [Heading(name, _kind_of(name, units[name])) for name in names]


def _kind_of(field: str, unit: str) -> QuantityKind:
    return QuantityKind("-" if unit == "1" else unit, is_absolute=field == "temperature")


def _chosen(days: Array, result: Result, every_step: bool) -> list[int]:
    """The rows of `days` to write."""
    if every_step:
        return list(range(len(days)))
    return sorted({nearest(days, day) for day in result.report_days if day >= days[0]})


def _field_rows(
    days: Array, rows: list[int], x: Array, fields: Mapping[str, Array], *labels: str | float
) -> Iterator[Row]:
    for row in rows:
        for values in np.column_stack([x, *(values[row] for values in fields.values())]).tolist():
            yield [float(days[row]), *labels, *values]


def _beam(result: Result, every_step: bool) -> Sheet:
    fields = compat.beam_columns(result.shown_fields)
    rows = _field_rows(result.days, _chosen(result.days, result, every_step), result.stations, fields)
    return Sheet([DAY, X, *_field_headings(fields, BEAM_UNITS)], rows)


def _supports(result: Result, every_step: bool) -> Sheet:
    rows = _field_rows(result.days, _chosen(result.days, result, every_step), result.support_x, result.reactions)
    return Sheet([DAY, X, *_field_headings(result.reactions, REACTION_UNITS)], rows)


def _columns(result: Result, every_step: bool) -> Sheet:
    headings = [DAY, X, Heading("side"), Heading("from the beam", POSITION)]
    headings += _field_headings(result.columns[0].shown_fields, BEAM_UNITS)
    chosen = _chosen(result.days, result, every_step)
    blocks = (
        _field_rows(column.days, chosen, column.stations, column.shown_fields, column.joint["x"], column.joint["side"])
        for column in result.columns
    )
    return Sheet(headings, itertools.chain.from_iterable(blocks))


def _layer_rows(result: Result, part: Part, frame: int) -> Iterator[Row]:
    day = float(result.layer_days[frame])
    fields = [part.fields[name][frame] if name in part.fields else 0 for name in result.layer_fields]
    depth = part.by_station.get("depth", part.depth[:, None])
    columns = np.broadcast_arrays(result.stations[part.stations], depth, part.area[:, None], *fields)
    # A strain that a part lacks is zero, but its humidity or temperature is unknown.
    unknown = [name in CLIMATE_FIELDS and name not in part.fields for name in result.layer_fields]
    blank = [False, False, False, *unknown]
    for values in np.stack(columns).T.reshape(-1, len(columns)).tolist():
        cells = (None if is_blank else float(f"{value:.7g}") for value, is_blank in zip(values, blank, strict=True))
        yield [day, part.kind, part.name, *cells]


def _layers(result: Result, every_step: bool) -> Sheet:
    headings = [
        DAY,
        Heading("kind"),
        Heading("name"),
        X,
        Heading("depth", SIZE),
        Heading("area", QuantityKind("mm2")),
        *_field_headings(result.layer_fields, PART_UNITS),
    ]
    blocks = (
        _layer_rows(result, part, frame)
        for frame in _chosen(result.layer_days, result, every_step)
        for part in result.parts
        if part.join_day <= result.layer_days[frame]
    )
    return Sheet(headings, itertools.chain.from_iterable(blocks))


def _crack_rows(member: Queries, name: Text | str, frames: list[int]) -> Iterator[Row]:
    cracks = member.cracks()
    for frame in frames:
        day = float(member.layer_days[frame])
        for face, station in np.argwhere(cracks.width[:, frame] != 0).tolist():
            at = face, frame, station
            place: Row = [day, name, float(member.stations[station]), member.face_names[face]]
            if np.isnan(cracks.width[at]):
                yield [*place, None, None, None, "needs a diameter"]
            else:
                sizes = [float(f"{values[at]:.5g}") for values in (cracks.width, cracks.spacing, cracks.stress)]
                yield [*place, *sizes, stage_name(cracks.forming[at])]


def _cracks(result: Result, every_step: bool) -> Sheet:
    headings = [
        DAY,
        Heading("member"),
        X,
        Heading("face"),
        Heading("width", CRACK_WIDTH),
        Heading("spacing", SIZE),
        Heading("steel stress", STRESS),
        Heading("stage"),
    ]
    frames = _chosen(result.layer_days, result, every_step)
    in_columns = (_crack_rows(column, column.label, frames) for column in result.columns)
    return Sheet(headings, itertools.chain(_crack_rows(result, "beam", frames), *in_columns))


def _envelope_rows(result: Result, every_step: bool) -> Iterator[Row]:
    for combination, bounds in result.envelopes.items():
        widths = bounds.widths
        fields = [*(bounds.fields[name] for name in _ENVELOPED), widths]
        # A result of an earlier release has none of these.
        fields += [bounds.fields.get(name, np.nan * widths) for name in _MOVEMENTS]
        for row in _chosen(bounds.days, result, every_step):
            ends = [end for field in fields for end in field[:, row]]
            for values in np.column_stack([result.stations, *ends]).tolist():
                cells = (None if math.isnan(value) else value for value in values)
                yield [float(bounds.days[row]), combination, *cells]


def _envelopes(result: Result, every_step: bool) -> Sheet:
    quantities = [*_field_headings(_ENVELOPED, BEAM_UNITS), Heading("crack_width", CRACK_WIDTH)]
    quantities += _field_headings(_MOVEMENTS, BEAM_UNITS)
    ends = [Heading(f"{name}_{end}", kind) for name, kind in quantities for end in ("min", "max")]
    return Sheet([DAY, Heading("combination"), X, *ends], _envelope_rows(result, every_step))


def _confirmed(check: Check) -> str:
    return "yes" if check.confirmed else "no"


def _checks(result: Result, every_step: bool) -> Sheet:
    names = "check", "clause", "combination", "value", "limit", "unit", "utilisation"
    rows: list[Row] = []
    for check in result.checks:
        if check.status is Status.INAPPLICABLE:
            continue
        kind = check.quantity
        value, limit = (None if size is None else kind.of(size) for size in (check.value, check.limit))
        sizes: Row = [value, limit, kind, check.utilisation]
        outcome: Row = [_VERDICTS[check.status], check.explanation, check.prestress, _confirmed(check)]
        rows.append(
            [
                check.title,
                check.clause,
                check.combination,
                *sizes,
                check.x,
                check.day,
                *outcome,
                check.leading_action,
                check.placing,
            ]
        )
    return Sheet(
        [
            *map(Heading, names),
            X,
            DAY,
            *map(Heading, ("verdict", "reason", "prestress", "confirmed", "leading action", "loads")),
        ],
        rows,
    )


def _precamber(result: Result, every_step: bool) -> Sheet:
    headings = [
        Heading("segment start", POSITION),
        Heading("segment end", POSITION),
        Heading("joins", DAYS),
        X,
        Heading("precamber", DEFLECTION),
    ]
    rows = []
    for segment in precambers(result):
        places = np.linspace(segment.start, segment.end, 3).tolist()
        for x, height in zip(places, (segment.left, segment.middle, segment.right), strict=True):
            rows.append([segment.start, segment.end, segment.join_day, x, height])
    return Sheet(headings, rows)


def _sheets(result: Result) -> dict[str, SheetMaker]:
    """Those that apply, by the name of their file."""
    sheets: dict[str, SheetMaker] = {"beam.csv": _beam, "supports.csv": _supports, "layers.csv": _layers}
    if result.columns:
        sheets["columns.csv"] = _columns
    if any(np.nan_to_num(member.cracks().width).any() for member in (result, *result.columns)):
        sheets["cracks.csv"] = _cracks
    if result.envelopes:
        sheets["envelopes.csv"] = _envelopes
    if result.about.case.get("checks") or result.about.case.get("limits"):
        sheets["checks.csv"] = _checks
    if result.complete and np.ptp(result.join_days):
        sheets["precamber.csv"] = _precamber
    if sheets.keys() & {"envelopes.csv", "checks.csv"}:
        sheets |= {"bearings.csv": bearings_sheet, "tenth_points.csv": tenth_points_sheet}
    return sheets


def csv_files(result: Result) -> dict[str, Kind]:
    return dict.fromkeys(_sheets(result), "table")


def write_csv(
    result: Result, folder: str | os.PathLike[str], *, every_step: bool = False, units: str | None = None
) -> list[Path]:
    """Write beam.csv, supports.csv, layers.csv and any others that apply, for the report days or every step."""
    shown = Units(require_known("units", units or result.about.units, UNIT_SYSTEMS))
    files = csv_files(result)
    with showing(run_of(result)), replacing(Path(folder), files):
        for name, sheet in _sheets(result).items():
            write_draft(Path(folder) / name, in_units(sheet(result, every_step), shown))
    return [Path(folder) / name for name in files]

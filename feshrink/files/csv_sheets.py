"""Tidy CSV: one observation a row, and units in the headers."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ..messages import Text
from ..quantities import POSITION, Quantity, QuantityKind, Scale, Units
from ..results.result import Result
from .safe_files import write_whole

# A float is in the unit of its column. A quantity has its own, which another column names.
Row = Sequence[Text | Quantity | QuantityKind | str | float | None]


class Heading(NamedTuple):
    name: str
    kind: QuantityKind | None = None


class Sheet(NamedTuple):
    headings: Sequence[Heading]
    rows: Iterable[Row]


# From a result, and whether every step is wanted.
SheetMaker = Callable[[Result, bool], Sheet]

DAYS = QuantityKind("d")
DAY = Heading("day", DAYS)
X = Heading("x", POSITION)


def _cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value + 0.0:.12g}"
    # A spreadsheet would run text that starts like a formula.
    return f"'{value}" if isinstance(value, str) and re.match(r"\s*[=+\-@]|[\t\r]", value) else value


def csv_text(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, headers))
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def _csv_bytes(headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    text = csv_text(headers, rows)
    # Excel reads UTF-8 only behind a byte-order mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def save_csv(path: str | os.PathLike[str], headers: Sequence[str], rows: Iterable[Sequence[Any]]) -> Path:
    return write_whole(path, _csv_bytes(headers, rows), "table")


def in_units(sheet: Sheet, units: Units) -> bytes:
    scales = [units.scale(kind) if kind else Scale("") for _, kind in sheet.headings]
    headers = [
        f"{heading.name} ({scale.unit})" if scale.unit else heading.name
        for heading, scale in zip(sheet.headings, scales, strict=True)
    ]

    def converted(value: object, scale: Scale) -> object:
        match value:
            case float():
                return scale.of(value)
            case Quantity():
                return units.scale(value.kind).of(value.value)
            case QuantityKind():
                return units.scale(value).unit
            case Text():
                return value.shown(units)
        return value

    return _csv_bytes(headers, (list(map(converted, row, scales)) for row in sheet.rows))

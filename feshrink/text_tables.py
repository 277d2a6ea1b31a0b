"""Tables of text, shared by the terminal, the report and notebooks."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any


class Verbatim(str):
    """A user's own words, in which nothing is converted."""

    __slots__ = ()


class Number(str):
    """The text of a number that keeps its value, so that other units lose no digits."""

    value: float
    is_fixed: bool

    def __new__(cls, text: str, value: float = 0.0, is_fixed: bool = False) -> Number:
        number = super().__new__(cls, text)
        number.value, number.is_fixed = value, is_fixed
        return number


@dataclass(frozen=True)
class TextTable:
    title: str
    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    # The columns whose unit is in the column "unit".
    own_units: Sequence[str] = ()

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds only numbers."""
        return [
            all(re.fullmatch(r"[-+–\d.e ]*(years?)?", row[column]) for row in self.rows)
            for column in range(len(self.headers))
        ]

    def __str__(self) -> str:
        lines = [self.headers, *self.rows]
        widths = [max(len(line[column]) for line in lines) for column in range(len(self.headers))]
        pads = [str.rjust if numeric else str.ljust for numeric in self.numeric]
        body = (
            "  " + "  ".join(pad(text, width) for pad, text, width in zip(pads, line, widths, strict=True)).rstrip()
            for line in lines
        )
        return "\n".join([self.title, *body] if self.title else body)


def fixed(value: float | None, digits: int, *, sign: bool = False) -> str:
    if value is None:
        return "-"
    return Number(f"{round(value, digits) + 0.0:{'+' if sign else ''}.{digits}f}", value, is_fixed=True)


def general(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        shown = list(map(general, value))
        return "[" + ", ".join(shown if len(shown) <= 40 else [*shown[:39], f"... {len(shown) - 39} more"]) + "]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {general(inner)}" for key, inner in value.items()) + "}"
    return "-" if value is None else f"{value + 0:.6g}" if isinstance(value, int | float) else str(value)


def from_columns(
    title: str, records: Iterable[Any], columns: dict[str, Any], own_units: Sequence[str] = ()
) -> TextTable:
    """One row a record; `columns` maps each header to a function of the record."""
    return TextTable(
        title, list(columns), [[show(record) for show in columns.values()] for record in records], own_units
    )


def cell(*keys: str, digits: int | None = None, sign: bool = False) -> Callable[[Any], str]:
    """A column that shows `record[keys[0]][keys[1]]...`, to `digits` decimals if they are given."""

    def show(record: Any) -> str:
        for key in keys:
            record = None if record is None else record[key]
        return general(record) if digits is None else fixed(record, digits, sign=sign)

    return show

"""The summary's camber, losses, restraint moments and precamber, as tables."""

from __future__ import annotations

from typing import Any

from ..display import day_text, on_day
from ..text_tables import TextTable, Verbatim, cell, from_columns

_CAUSES = {
    "friction": "friction",
    "slip": "slip",
    "transfer": "transfer",
    "elastic": "elastic",
    "relaxation": "relaxation",
    "creep_and_shrinkage": "creep, shrinkage",
}
# With more tendons than this, each has only its total.
_MOST_IN_STAGES = 8


def _day(row: dict[str, Any]) -> str:
    return day_text(row["day"])


def _extent(row: dict[str, Any]) -> str:
    return f"{row['start']:g}–{row['end']:g}"


def _camber(summary: dict[str, Any]) -> TextTable:
    rows = [{**span, "stage": name, **each} for span in summary["camber"] for name, each in span["stages"].items()]
    columns = {"span (m)": _extent, "stage": cell("stage"), "day": _day, "camber (mm)": cell("camber", digits=1)}
    return from_columns("Camber at midspan, upward", rows, columns)


def _losses(summary: dict[str, Any]) -> TextTable:
    first = -1 if len(summary["losses"]) > _MOST_IN_STAGES else 0
    rows = [{**tendon, **stage} for tendon in summary["losses"] for stage in tendon["stages"][first:]]
    columns = {"tendon": lambda row: Verbatim(row["name"]), "x (m)": cell("x", digits=2), "stage": cell("stage")}
    for cause, heading in _CAUSES.items():
        if any(abs(row[cause]) >= 0.05 for row in rows):
            columns[f"{heading} (MPa)"] = cell(cause, digits=1)
    columns |= {"loss (MPa)": cell("loss", digits=1), "loss (%)": cell("percent", digits=1)}
    columns |= {"elastic gain (MPa)": cell("elastic_gain", digits=1), "stress left (MPa)": cell("stress", digits=0)}
    return from_columns("Prestress losses at each tendon's middle, from its stress at the jack", rows, columns)


def _joints(summary: dict[str, Any]) -> TextTable:
    columns = {"day": _day, "x (m)": cell("x"), "restraint moment (kN·m)": cell("restraint_moment", digits=1)}
    columns["with the loads (kN·m)"] = cell("moment", digits=1)
    title = "Continuity joints (sagging; what creep, shrinkage and relaxation have added)"
    return from_columns(title, summary["joints"], columns)


def _precamber(summary: dict[str, Any]) -> TextTable:
    columns = {"segment (m)": _extent, "joins on day": lambda row: day_text(row["join_day"])}
    columns |= {f"{place} (mm)": cell(place, digits=1) for place in ("left", "middle", "right")}
    title = f"Precamber: how high to build each segment, to be on line {on_day(summary['days'][-1]['day'])}"
    return from_columns(title, summary["precamber"], columns)


def construction_tables(summary: dict[str, Any]) -> list[TextTable]:
    tables = {"camber": _camber, "joints": _joints, "precamber": _precamber, "losses": _losses}
    return [table(summary) for key, table in tables.items() if summary[key]]

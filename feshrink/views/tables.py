"""A result's summary as tables and lines of text."""

from __future__ import annotations

from typing import Any

from ..text_tables import TextTable, cell, fixed, from_columns, general

_CRACK_CODES = {"ec2": "EN 1992-1-1:2004", "ec2-2023": "EN 1992-1-1:2023", "mc2010": "Model Code 2010"}
_PEAKS = {
    "moment": "moment (kN·m)",
    "axial_force": "axial force (kN)",
    "concrete_stress": "concrete (MPa)",
    "steel_stress": "steel (MPa)",
    "tendon_stress": "tendons (MPa)",
}


def _limit_columns(get: Any, divisor: float) -> dict[str, Any]:
    return {
        "span/sag": lambda row: fixed(get(row)["span_ratio"], 0),
        f"span/{divisor:g}": lambda row: "ok" if get(row)["ok"] else "EXCEEDED",
    }


def _span_tables(summary: dict[str, Any]) -> list[TextTable]:
    rows = [{**span, "day": day["day"]} for day in summary["days"] for span in day["spans"]]
    place = {"day": cell("day"), "span (m)": lambda row: f"{row['start']:g}–{row['end']:g}"}
    columns = {**place, "deflection (mm)": cell("deflection", digits=2), "at x (m)": cell("deflection_x", digits=2)}
    if any(abs(row["sag"] - row["deflection"]) > 0.005 for row in rows):
        columns["sag (mm)"] = cell("sag", digits=2)
    columns |= _limit_columns(lambda row: row, summary["checks"]["total"])
    columns |= {"moment (kN·m)": cell("moment", digits=1), "change": cell("moment_change", digits=1, sign=True)}
    tables = [
        from_columns(
            "Spans (deflection down, moment sagging; change since loads or supports last changed)", rows, columns
        )
    ]
    if later := [row for row in rows if "since" in row and row["day"] > summary["checks"]["since"]]:
        columns = {**place, "sag (mm)": cell("since", "sag", digits=2)}
        columns |= _limit_columns(lambda row: row["since"], summary["checks"]["after"])
        tables.append(from_columns(f"Deflection since day {summary['checks']['since']:g}", later, columns))
    return tables


def _support_table(summary: dict[str, Any]) -> TextTable:
    rows = [{**support, "day": day["day"]} for day in summary["days"] for support in day["supports"]]
    columns = {
        "day": cell("day"),
        "x (m)": cell("x"),
        "moment (kN·m)": cell("moment", digits=1),
        "change": cell("moment_change", digits=1, sign=True),
    }
    if any(abs(row["reaction_moment"]) > 0.05 for row in rows):
        columns |= {side: cell(f"moment_{side}", digits=1) for side in ("left", "right")}
        columns["in the support (clockwise)"] = cell("reaction_moment", digits=1)
    if any("secondary_moment" in row for row in rows):
        columns["secondary (kN·m)"] = cell("secondary_moment", digits=1)
    columns["reaction (kN)"] = cell("reaction", digits=1)
    if any(abs(row["horizontal_reaction"]) > 0.05 for row in rows):
        columns["horizontal (kN)"] = cell("horizontal_reaction", digits=1)
    return from_columns("Supports", rows, columns)


def _stress_table(summary: dict[str, Any]) -> TextTable:
    columns = {
        "day": cell("day"),
        "concrete min": cell("concrete_stress", "min", digits=1),
        "concrete max": cell("concrete_stress", "max", digits=1),
        "steel min": cell("steel_stress", "min", digits=0),
        "steel max": cell("steel_stress", "max", digits=0),
    }
    for kind in ("concrete", "steel", "tendon"):
        key = f"{kind}_stress_at_cracks"
        # Under the ζ interpolation the other columns are at cracks already.
        if (summary["cracking"] == "smeared" or kind == "tendon") and any(day[key] for day in summary["days"]):
            columns[f"{kind} at cracks"] = cell(key, digits=int(kind == "concrete"))
    if any(abs(day["axial_force"]) >= 0.05 for day in summary["days"]):
        columns["axial force (kN)"] = cell("axial_force", digits=1)
    columns["cracked length (m)"] = cell("cracked_length", digits=2)
    return from_columns("Peak stresses (MPa, tension positive) and cracking", summary["days"], columns)


def _day_text(day: float) -> str:
    """The state before an event is dated an instant ahead of it."""
    event = round(day, 4)
    return f"{event:.6g}" + " (before its event)" * (0.5e-6 < event - day < 1.5e-6)


def _worst_tables(worst: dict[str, Any]) -> list[TextTable]:
    checks = {
        "check": cell("name"),
        "sag (mm)": cell("value", digits=2),
        "limit": cell("limit", digits=1),
        "at x (m)": cell("x", digits=2),
        "on day": lambda row: _day_text(row["day"]),
        "verdict": lambda row: "ok" if row["ok"] else "EXCEEDED",
    }
    rows = []
    for name, found in worst["peaks"].items():
        if name in _PEAKS and max(-found["min"], found["max"]) >= 0.05:
            row = [_PEAKS[name]]
            for end in ("min", "max"):
                place = [fixed(found[f"{end}_x"], 2), _day_text(found[f"{end}_day"])]
                row += [fixed(found[end], 1), *(place if abs(found[end]) >= 0.05 else "--")]
            rows.append(row)
    headers = ["quantity", "min", "at x (m)", "on day", "max", "at x (m)", "on day"]
    tables = [
        from_columns("Worst sag at any step (camber is negative, and counts by its size)", worst["checks"], checks)
    ]
    return tables + [TextTable("Extremes at any step, at cracks too", headers, rows)] * bool(rows)


def _column_tables(summary: dict[str, Any]) -> list[TextTable]:
    rows = [{**column, "day": day["day"]} for day in summary["days"] for column in day["columns"]]
    columns = {
        "day": cell("day"),
        "x (m)": cell("x"),
        "side": cell("side"),
        "sway (mm)": cell("sway", digits=2),
        "axial (kN)": cell("axial_force", digits=1),
        "shear (kN)": cell("shear", digits=1),
        "moment (kN·m)": cell("moment", digits=1),
        "at far end": cell("far_moment", digits=1),
        "crack (mm)": cell("crack", "width", digits=2),
    }
    title = "Columns (sway to the right; a positive moment stretches the right-hand face)"
    return [from_columns(title, rows, columns)] * bool(rows)


def _crack_tables(summary: dict[str, Any]) -> list[TextTable]:
    rows = [day["crack"] | {"when": general(day["day"])} for day in summary["days"] if day["crack"]]
    if widest := summary["worst"].get("cracks", {}).get("widest"):
        rows.append(widest | {"when": f"{_day_text(widest['day'])}, the widest"})
    columns = {
        "day": cell("when"),
        "width (mm)": cell("width", digits=3),
        "spacing (mm)": cell("spacing", digits=0),
        "steel (MPa)": cell("steel_stress", digits=0),
        "at x (m)": cell("x", digits=2),
        "face": cell("face"),
        "cracking is": cell("stage"),
    }
    return [from_columns(f"Widest crack, by {_CRACK_CODES[summary['cracks']['code']]}", rows, columns)] * bool(rows)


def summary_tables(summary: dict[str, Any]) -> list[TextTable]:
    tables = [*_span_tables(summary), _support_table(summary), _stress_table(summary)]
    if rows := [{**tendon, "day": day["day"]} for day in summary["days"] for tendon in day["tendons"]]:
        columns = {"day": cell("day"), "tendon": cell("name"), "force": cell("force", digits=0)}
        causes = ("friction", "slip", "elastic", "relaxation", "creep_and_shrinkage", "elastic_gain", "total")
        columns |= {cause.replace("_and_", ", ").replace("_", " "): cell("losses", cause, digits=0) for cause in causes}
        tables.append(from_columns("Tendon force and losses at mid-length (kN; a gain is negative)", rows, columns))
    return [*tables, *_column_tables(summary), *_crack_tables(summary), *_worst_tables(summary["worst"])]


def first_crack_line(summary: dict[str, Any]) -> str:
    if not (first := summary["worst"].get("cracks", {}).get("first")):
        return "" if summary["cracking"] == "none" else "The beam never cracks."
    line = f"The first crack comes on day {first['day']:.4g}, at x = {first['x']:.2f} m"
    if "face" not in first:
        return line + "."
    where = "right through" if first["face"] == "both" else f"in the {first['face']} face"
    thick = f" (EN 1992-1-1 allows k = {first['size_factor']:.2f} of that)" * (first["size_factor"] < 0.995)
    return (
        f"{line}, {where}. To stay elastic there the bars need {first['minimum_steel']:.0f} mm²{thick}, "
        f"and have {first['steel']:.0f}."
    )


def limits_line(summary: dict[str, Any]) -> str:
    """How the deflection checks ended, over every step."""
    checks = summary["worst"]["checks"]
    worst = max(checks, key=lambda check: abs(check["value"]) / check["limit"])
    failed = sum(not check["ok"] for check in checks)
    outcome = f"{failed} of {len(checks)} EXCEEDED" if failed else "all met" + " so far" * (not summary["complete"])
    return (
        f"Deflection limits: {outcome}. The worst is {worst['name']}: {worst['value']:.2f} mm against "
        f"{worst['limit']:.1f}, at x = {worst['x']:.2f} m on day {_day_text(worst['day'])}."
    )


def sensitivity_line(summary: dict[str, Any]) -> str:
    level, method = summary["sensitivity"]["level"], summary["sensitivity"]["method"]
    return (
        f"Creep sensitivity level {level} (Bažant and Baweja): {method}." if level else f"Creep sensitivity: {method}."
    )

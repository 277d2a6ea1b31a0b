"""The input as tables: the timeline, what was derived, and every key with the defaults that were taken."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from ..inputs.tables import Table
from ..model.case import Case
from ..model.reading import dump_tables
from ..model.timeline import events
from ..sections.gross import gross_properties
from ..text_tables import TextTable, fixed, general

_MOST_EVENTS = 150
_UNITS = {
    "m": "x start end spans length transfer_length",
    "mm": "width height depth top offset diameter inner_diameter web_width flange_thickness bottom_width "
    "spacing cover bottom_thickness notional_size axis_depth slump slip",
    "MPa": "fcm fck fct E Ecm fy fpk stress",
    "days": "day days until ramp cast_day drying_age active_age reference_age shrinkage_half_time cycle since peak_day",
    "%": "humidity fines air rho1000",
    "mm²": "area",
    "kN": "force",
    "kg/m³": "cement",
    "kN/m³": "unit_weight",
    "1/°C": "thermal_expansion",
    "kN/m": "stiffness axial_stiffness",
    "kN·m/rad": "rotational_stiffness",
    "rad/m": "wobble",
    "°C": "temperature",
}
_UNIT_OF = {key: unit for unit, keys in _UNITS.items() for key in keys.split()}


def timeline(case: Case) -> TextTable:
    rows = [(event.day, event.text) for event in events(case)]
    if len(rows) > _MOST_EVENTS:
        rows = [*rows[:_MOST_EVENTS], (rows[-1][0], f"the last of {len(rows) - _MOST_EVENTS} more events")]
    rows += [(day, "report") for day in case.analysis.days]
    rows.sort(key=lambda row: row[0])
    if case.start_date is None:
        return TextTable("Timeline", ["day", "event"], [[general(day), text] for day, text in rows])
    dates = [case.start_date + timedelta(minutes=round(day * 1440)) for day, _ in rows]
    return TextTable(
        "Timeline",
        ["day", "date", "event"],
        [
            [general(day), f"{when:%Y-%m-%d %H:%M}".removesuffix(" 00:00"), text]
            for (day, text), when in zip(rows, dates, strict=True)
        ],
    )


def derived(case: Case) -> list[TextTable]:
    sections = []
    for name, shape in case.sections.items():
        gross, bars = gross_properties(shape), sum(bar.area for bar in shape.bars)
        sizes = (f"{value:.5g}" for value in (shape.height, gross.area, gross.centroid, gross.inertia, bars))
        weight = sum(body.unit_weight * body.outline.area for body in shape.bodies) / 1e6
        sections.append([name, *sizes, fixed(weight, 2), gross.material])
    concretes = []
    for zone, body, law in case.concretes():
        age = max(case.last_day - zone.cast_day_of(body), 28)
        row = [
            body.name,
            law.name,
            general(zone.cast_day_of(body)),
            fixed(body.notional_size, 0),
            general(law.keys.mean_strength),
        ]
        row += [fixed(law.tensile_strength(28) if law.knows_tensile_strength else None, 2), fixed(law.modulus(28), 0)]
        concretes.append((*row, fixed(law.creep_coefficient(age, 28), 2), fixed(1e6 * law.shrinkage(age), 0)))
    return [
        TextTable(
            f"Gross sections (parts weighted by E at 28 days; the axis is at depth {case.axis_depth:.5g} mm)",
            [
                "section",
                "height (mm)",
                "area (mm²)",
                "centroid (mm)",
                "I (mm⁴)",
                "bars (mm²)",
                "weight (kN/m)",
                "in material",
            ],
            sections,
        ),
        TextTable(
            "Concretes (strengths and E in MPa at 28 days; φ for loading at 28 days and shrinkage, "
            f"on day {case.last_day:g})",
            ["material", "model", "cast", "2A/u (mm)", "fcm", "fct", "E", "φ", "shrinkage (1e-6)"],
            list(dict.fromkeys(concretes)),
        ),
    ]


def _entries(where: str, complete: Any, given: Any) -> Iterator[tuple[str, dict[str, Any], Any]]:
    """Each table of keys, with those that the user gave."""
    if isinstance(complete, list):
        for index, entry in enumerate(complete):
            yield from _entries(f"{where}[{index}]", entry, given[index])
        return
    nested = {
        key: value
        for key, value in complete.items()
        if isinstance(value, dict) or (isinstance(value, list) and all(isinstance(item, dict) for item in value))
    }
    if own := {key: value for key, value in complete.items() if key not in nested}:
        yield where, own, given
    for key, value in nested.items():
        yield from _entries(f"{where}.{key}".lstrip("."), value, given.get(key, {}))


def inputs(case: Case) -> TextTable:
    rows = []
    for where, keys, given in _entries("", dump_tables(case.tables, Table.complete), case.storable()):
        units = _UNIT_OF
        if where.startswith("loads"):
            load = case.loads[int(where[6:-1])]
            units = {**_UNIT_OF, **dict.fromkeys(load.size_keys, load.unit)}
        elif where.startswith("columns"):
            units = {**_UNIT_OF, "height": "m"}
        texts = {key: f"{key} = {general(value)} {units.get(key, '')}".strip() for key, value in keys.items()}
        if where:
            rows.append(
                [
                    where,
                    *(
                        ", ".join(text for key, text in texts.items() if (key in given) == side)
                        for side in (True, False)
                    ),
                ]
            )
    return TextTable("Inputs", ["table", "given", "defaults taken, or derived"], rows)

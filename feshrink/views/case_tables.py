"""What follows from a case, as tables: its timeline, its variable loads, and its sections and concretes."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, time, timedelta

from ..days import When
from ..materials import pores
from ..materials.law import Law
from ..messages import Text
from ..model.case import Case
from ..model.loads import Load, LocalLoad, TemperatureLoad, Vehicle
from ..model.timeline import events
from ..model.variable import AASHTO
from ..model.variable_actions import actions_on, keys_of, shares_of, stretches_by_influence
from ..quantities import AREA, INERTIA, LINE_LOAD, SIZE, STEEL_STRESS, STRESS, TENSILE_STRESS, QuantityKind
from ..sections.gross import gross_properties
from ..text_tables import (
    Cell,
    Column,
    TextTable,
    day_column,
    fixed,
    from_columns,
    general,
    heading,
    quantity_cell,
    quantity_column,
)

_MOST_EVENTS = 150
_MODULUS = STEEL_STRESS
_DIFFUSIVITY = QuantityKind("mm²/day")
_EMISSIVITY = QuantityKind("mm/day")


def _date(start: datetime, day: float) -> str:
    moment = start + timedelta(minutes=round(day * 24 * 60))
    is_midnight = time(moment.hour, moment.minute) == time.min
    return f"{moment:%Y-%m-%d}" if is_midnight else f"{moment:%Y-%m-%d %H:%M}"


def timeline(case: Case) -> TextTable:
    rows: list[tuple[float, Text | str]] = [(event.day, event.text) for event in events(case) if event.kind != "cracks"]
    if len(rows) > _MOST_EVENTS:
        last_day, _ = rows[-1]
        rows[_MOST_EVENTS:] = [(last_day, f"the last of {len(rows) - _MOST_EVENTS} more events")]
    rows += [(day, "report") for day in case.analysis.days]
    rows.sort(key=lambda row: row[0])
    columns = [day_column(day for day, _ in rows)]
    if case.start_date is not None:
        columns.append(Column("date", [_date(case.start_date, day) for day, _ in rows]))
    columns.append(Column("event", [text for _, text in rows]))
    return from_columns("Timeline", columns)


def _action_numbers(case: Case) -> dict[int, int]:
    """By the `id` of each variable load. Loads that act together share a number."""
    numbers: dict[int, int] = {}
    for day in sorted({load.first_day for load in case.loads}):
        for action in actions_on(case, day):
            known = [numbers[id(load)] for load in action if id(load) in numbers]
            number = known[0] if known else len(set(numbers.values())) + 1
            numbers |= dict.fromkeys(map(id, action), number)
    return numbers


def _factors(case: Case, load: Load) -> list[str]:
    """Sustained, frequent and accompanying. A vehicle's axles and its lane load may differ."""
    both = (shares_of(case, load, of_lane=of_lane)[::-1] for of_lane in (False, True))
    return [" / ".join(dict.fromkeys(map(general, values))) for values in zip(*both, strict=True)]


def _placing(case: Case, load: Load) -> str:
    if isinstance(load, Vehicle):
        return "anywhere"
    if not keys_of(load).pattern or isinstance(load, TemperatureLoad | LocalLoad):
        return "whole"
    return "by influence line" if stretches_by_influence(case, case.last_day) else "span by span"


def variable_loads(case: Case) -> list[TextTable]:
    """One table, or none if the case has no variable loads."""
    numbers = _action_numbers(case)
    rows: list[list[Cell]] = [
        [load.describe(), str(numbers[id(load)]), *_factors(case, load), _placing(case, load)]
        for load in case.loads
        if load.shares
    ]
    if not rows:
        return []
    frequent = "Service III" if case.combination_rules == AASHTO else "frequent"
    return [TextTable("Variable loads", ["load", "action", "sustained", frequent, "accompanying", "placed"], rows)]


def section_table(case: Case) -> TextTable:
    shapes = list(case.sections.values())
    gross = [gross_properties(shape) for shape in shapes]
    columns = [
        Column("section", list(case.sections)),
        quantity_column("height", SIZE, (shape.height for shape in shapes), style=".5g"),
        quantity_column("area", AREA, (each.area for each in gross), style=".5g"),
        quantity_column("centroid", SIZE, (each.centroid for each in gross), style=".5g"),
        quantity_column("I", INERTIA, (each.inertia for each in gross), style=".5g"),
        quantity_column("bars", AREA, (sum(bar.area for bar in shape.bars) for shape in shapes), style=".5g"),
        quantity_column("weight", LINE_LOAD, (sum(body.weight for body in shape.bodies) for shape in shapes)),
        Column("in material", [each.material for each in gross]),
    ]
    template = "Gross sections (parts weighted by E at 28 days; the axis is at depth {depth:.5g})"
    return from_columns(Text(template, depth=SIZE.of(case.axis_depth)), columns)


def _without_repeats(title: Text | str, headers: Sequence[Text | str], rows: Sequence[Sequence[Cell]]) -> TextTable:
    """Of rows that read the same in SI units, only one is kept."""
    readings = map(tuple, TextTable(title, headers, rows).rows)
    return TextTable(title, headers, list(dict(zip(readings, rows, strict=True)).values()))


def concrete_table(case: Case) -> TextTable:
    rows: list[list[Cell]] = []
    for zone, body, law in case.concretes():
        cast_day = zone.cast_day_of(body)
        age = max(case.last_day - cast_day, 28)
        rows.append(
            [
                body.name,
                law.name,
                general(cast_day),
                quantity_cell(SIZE, body.notional_size),
                quantity_cell(STRESS, law.keys.mean_strength, "g"),
                TENSILE_STRESS.of(law.tensile_strength(28)) if law.knows_tensile_strength else None,
                _MODULUS.of(law.modulus(28)),
                fixed(law.creep_coefficient(age, 28), 2),
                fixed(1e6 * law.shrinkage(age), 0),
            ]
        )
    headers: list[Text | str] = [
        "material",
        "model",
        "cast",
        heading("2A/u", SIZE),
        heading("fcm", STRESS),
        heading("fct", STRESS),
        heading("E", _MODULUS),
        "φ",
        "shrinkage (1e-6)",
    ]
    title = f"Concretes (strengths and E at 28 days; φ for loading at 28 days and shrinkage, {When(case.last_day):on})"
    return _without_repeats(title, headers, rows)


def _diffusion_row(name: str, law: Law) -> list[Cell]:
    emissivity = law.keys.emissivity
    return [
        name,
        _DIFFUSIVITY.of(pores.diffusivity(law)),
        quantity_cell(_EMISSIVITY, emissivity, "g") if emissivity else "at the air's humidity",
        "its own law" if pores.pore_model(law) else fixed(1e6 * pores.shrinkage_coefficient(law), 0),
    ]


def diffusion_table(case: Case) -> TextTable | None:
    rows = [_diffusion_row(body.name, law) for _, body, law in case.concretes() if law.diffuses]
    if not rows:
        return None
    title = "Drying by diffusion, which takes the place of the model's drying shrinkage above"
    headers: list[Text | str] = [
        "material",
        heading("diffusivity", _DIFFUSIVITY),
        heading("faces", _EMISSIVITY),
        "shrinkage coefficient (1e-6)",
    ]
    return _without_repeats(title, headers, rows)


def derived(case: Case) -> list[TextTable]:
    tables = [section_table(case), concrete_table(case), diffusion_table(case)]
    return [table for table in tables if table]

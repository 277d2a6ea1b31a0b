"""Commands about a material or a section by itself."""

from __future__ import annotations

import functools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..errors import CaseError
from . import console
from .options import CaseFile, Json, Plot, number, typed_pairs, writes_files

if TYPE_CHECKING:
    from ..materials.law import Law

OptionalCase = Annotated[
    Path | None, typer.Argument(help="A case file to take the concretes from.", show_default=False)
]
Keys = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Any key of the material, such as cement_class=R."),
]
Fcm = Annotated[str | None, typer.Option(help="Mean strength, MPa.")]
Fck = Annotated[str | None, typer.Option(help="Characteristic strength, MPa.")]
Humidity = Annotated[str | None, typer.Option(help="Relative humidity, %.")]
Size = Annotated[str | None, typer.Option(help="2A/u, mm.")]
Grade = Annotated[str | None, typer.Option(help="Strength class, such as C30/37.")]
Cement = Annotated[str | None, typer.Option(help="Cement content, kg/m³.")]
Ratio = Annotated[str | None, typer.Option(help="By weight.")]
DryingAge = Annotated[str | None, typer.Option(help="Age when drying starts, days.")]


def _flags(keys: list[str] | None, **flags: str | None) -> dict[str, Any]:
    named = [f"{key}={value}" for key, value in flags.items() if value is not None]
    return typed_pairs("--set", [*named, *(keys or [])])


def _laws(case: Path | None, models: list[str], keys: dict[str, Any]) -> dict[str, Law]:
    from ..studies.comparison.materials import laws_for

    names = [name.strip() for entry in models for name in entry.split(",")]
    if not case and not names:
        raise CaseError("give a case file or --model; `feshrink material --list` names the models")
    return laws_for(case, names, keys)


@writes_files
def material(
    case: OptionalCase = None,
    model: Annotated[
        list[str] | None, typer.Option(help="A model; repeat it, or use commas, to compare several.")
    ] = None,
    fcm: Fcm = None,
    fck: Fck = None,
    grade: Grade = None,
    cement: Cement = None,
    water_cement: Ratio = None,
    aggregate_cement: Ratio = None,
    humidity: Humidity = None,
    notional_size: Size = None,
    drying_age: DryingAge = None,
    keys: Keys = None,
    loading_age: Annotated[str, typer.Option(help="Age at loading, days.")] = "28",
    ages: Annotated[str, typer.Option(help="Ages in days, with commas between them.")] = "28,90,365,3650,36500",
    as_json: Json = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV instead of tables.")] = False,
    plot: Plot = None,
    list_models: Annotated[bool, typer.Option("--list", help="List the installed models and what they need.")] = False,
) -> None:
    """Tabulate creep, shrinkage and relaxation of concrete models."""
    from ..files.csv_sheets import csv_text
    from ..studies.comparison import materials

    if list_models:
        console.show(materials.catalogue())
        return
    laws = _laws(
        case,
        model or [],
        _flags(
            keys,
            fcm=fcm,
            fck=fck,
            grade=grade,
            cement=cement,
            water_cement=water_cement,
            aggregate_cement=aggregate_cement,
            humidity=humidity,
            notional_size=notional_size,
            drying_age=drying_age,
        ),
    )
    loaded = number("--loading-age", loading_age, "days", 0.1)
    wanted = [number("--ages", age, "days", 0.1) for age in ages.split(",")]
    data = materials.evaluate(laws, wanted, loaded)
    console.warn(f"{name}: {line}" for name, entry in data["models"].items() for line in entry["warnings"])
    if plot:
        from ..views import figures, material_plots

        curves = [material_plots.Curve(name, law, loaded, max(wanted)) for name, law in laws.items()]
        figures.save(
            figures.drawn(
                *(functools.partial(draw, curves) for draw in (material_plots.compliance, material_plots.shrinkage))
            ),
            plot,
        )
    if as_json:
        console.show_json(data)
    elif as_csv:
        console.show(csv_text(materials.CSV_HEADERS, materials.csv_rows(data)).rstrip())
    else:
        console.show(*materials.tables(data))


@writes_files
def section(
    case: CaseFile,
    name: Annotated[str | None, typer.Option("--section", help="Which section.", show_default="the beam's")] = None,
    axial: Annotated[str, typer.Option("--axial", "-N", help="Axial force, kN, tension positive.")] = "0",
    moment: Annotated[str, typer.Option("--moment", "-M", help="Moment, kN·m, sagging positive.")] = "0",
    shrinkage: Annotated[str | None, typer.Option(help="Free shrinkage strain.", show_default="the model's")] = None,
    creep: Annotated[
        str | None, typer.Option(help="Creep coefficient; 0 for short term.", show_default="the model's")
    ] = None,
    age: Annotated[str | None, typer.Option(help="Age, days.", show_default="the last report day")] = None,
    loading_age: Annotated[str, typer.Option(help="Age at loading, days.")] = "28",
    x: Annotated[
        str | None,
        typer.Option("--x", help="Where on the beam, m; it picks the tendons.", show_default="the middle of a span"),
    ] = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Analyse one section under N, M, shrinkage and prestress."""
    from ..studies.section.analysis import analyse_section

    analysis = analyse_section(
        case, name, axial=axial, moment=moment, shrinkage=shrinkage, creep=creep, age=age, loading_age=loading_age, x=x
    )
    console.warn(analysis.warnings)
    if plot:
        from ..views import figures

        figures.save(figures.drawn(analysis.plot, size=(7.5, 4)), plot)
    if as_json:
        console.show_json(analysis.summary())
    else:
        where = "" if analysis.x is None else f" at x = {analysis.x:g} m"
        console.show(f"Section {analysis.name}{where}", *analysis.tables())


@writes_files
def calibrate(
    readings: Annotated[Path, typer.Argument(help="The laboratory's CSV file or workbook.", show_default=False)],
    case: OptionalCase = None,
    name: Annotated[str | None, typer.Option("--material", help="Which of the case's concretes.")] = None,
    model: Annotated[str | None, typer.Option(help="The model, if there is no case.")] = None,
    fcm: Fcm = None,
    fck: Fck = None,
    grade: Grade = None,
    cement: Cement = None,
    water_cement: Ratio = None,
    aggregate_cement: Ratio = None,
    keys: Keys = None,
    humidity: Annotated[str | None, typer.Option(help="The specimen's humidity, %; 100 if sealed.")] = None,
    notional_size: Annotated[str | None, typer.Option(help="The specimen's 2A/u, mm.")] = None,
    drying_age: Annotated[str | None, typer.Option(help="The specimen's age when it began to dry, days.")] = None,
    loading_age: Annotated[float | None, typer.Option(help="Age at loading, days, if the file lacks it.")] = None,
    stress: Annotated[float | None, typer.Option(help="Sustained stress, MPa, if the file holds strains.")] = None,
    test: Annotated[str | None, typer.Option(help="Use only the rows of this test.")] = None,
    until: Annotated[float | None, typer.Option(help="Use only the first so many days.")] = None,
    start: Annotated[str | None, typer.Option(help="When the test began, if the readings are dated.")] = None,
    final_weight_loss: Annotated[
        float | None, typer.Option(help="At equilibrium, in the unit of the readings.")
    ] = None,
    as_json: Json = False,
    plot: Plot = None,
) -> None:
    """Update a model from a creep or shrinkage test."""
    from ..studies.calibration import updating
    from ..studies.comparison.materials import material_keys

    if not case and not model:
        raise CaseError("give a case file or --model, for the material to update")
    name, given = material_keys(
        case,
        name,
        _flags(
            keys,
            model=model,
            fcm=fcm,
            fck=fck,
            grade=grade,
            cement=cement,
            water_cement=water_cement,
            aggregate_cement=aggregate_cement,
        ),
    )
    specimen = _flags(None, humidity=humidity, notional_size=notional_size, drying_age=drying_age)
    calibrated = updating.calibrate(
        readings,
        given,
        specimen=specimen,
        loading_age=loading_age,
        stress=stress,
        test=test,
        until=until,
        final_weight_loss=final_weight_loss,
        start=start,
    )
    console.warn(calibrated.warnings)
    if plot:
        from ..views import figures

        figures.save(
            figures.drawn(
                *(functools.partial(calibrated.plot, index) for index in range(len(calibrated.fits))), size=(7.5, 3.5)
            ),
            plot,
        )
    if as_json:
        console.show_json(calibrated.summary() | {"material": calibrated.toml(name)})
    else:
        console.show(*calibrated.tables(), calibrated.toml(name).rstrip())

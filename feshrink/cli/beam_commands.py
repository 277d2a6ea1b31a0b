"""Commands that start, check and solve a case."""

from __future__ import annotations

import dataclasses
import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from ..errors import AnalysisError, CaseError
from . import console
from .options import CaseFile, Frames, Json, LogTime, Set, default_folder, read_case, writes_files

if TYPE_CHECKING:
    from ..model.case import Case
    from ..results.result import Result

TEMPLATES = ("continuous", "simple", "composite", "prestressed")


@writes_files
def new(
    path: Annotated[Path, typer.Argument(help="The file to write.")] = Path("case.toml"),
    template: Annotated[str, typer.Option(help=f"One of {', '.join(TEMPLATES)}.")] = TEMPLATES[0],
) -> None:
    """Write a commented starter case."""
    from importlib import resources

    from ..files.safe_files import write_whole

    if template.lower() not in TEMPLATES:
        raise CaseError(f"--template {template}: is not known; use one of {', '.join(TEMPLATES)}")
    if os.path.lexists(path):
        raise CaseError(f"{path} already exists; give another name")
    write_whole(path, resources.files(__package__).joinpath(f"templates/{template.lower()}.toml").read_bytes())
    console.show(f"Wrote {path}. Edit it, then: feshrink run {path}")


def schema() -> None:
    """Print the JSON Schema of case files, for editors."""
    from ..model.json_schema import case_schema

    console.show_json(case_schema())


def check(case: CaseFile, changes: Set = None, as_json: Json = False) -> None:
    """Validate a case and print its timeline, without solving it."""
    from ..solving import preflight
    from ..views import case_tables

    loaded = read_case(case, changes)
    size = preflight(loaded)
    console.warn(loaded.warnings)
    tables = [case_tables.timeline(loaded), *case_tables.derived(loaded)]
    if as_json:
        named = dict(zip(("timeline", "sections", "concretes"), tables, strict=True))
        records = {
            name: [dict(zip(table.headers, row, strict=True)) for row in table.rows] for name, table in named.items()
        }
        console.show_json({"title": loaded.title, **records, **size, "warnings": loaded.warnings})
    else:
        counts = ", ".join(f"{count} {name}" for name, count in size.items())
        console.show(loaded.title, *tables, f"The case is valid{': ' * bool(size)}{counts}.")


def _print_run(result: Result, as_json: bool, extras: dict[str, Any], lines: list[object]) -> None:
    from ..views.tables import first_crack_line, limits_line, sensitivity_line, summary_tables

    summary = result.summary()
    console.warn(result.warnings)
    if as_json:
        console.show_json(summary | extras)
        return
    state = "" if result.complete else "INCOMPLETE, results up to the failure: "
    head = f"{state}{summary['title'] or 'Beam'} (method {summary['method']}, cracking {summary['cracking']})"
    notes = [
        limits_line(summary),
        *filter(None, [first_crack_line(summary)]),
        *summary["notes"],
        sensitivity_line(summary),
        *map(str, lines),
    ]
    notes += [
        f"There {'is 1 warning' if len(result.warnings) == 1 else f'are {len(result.warnings)} warnings'}."
    ] * bool(result.warnings)
    console.show(head, *summary_tables(summary), "\n".join(notes))


def _solved(path: Path, case: Case, folder: Path, as_json: bool) -> Result:
    """If the analysis stops, the steps before that are printed and saved."""
    from ..files.folder import write_run
    from ..files.runs import PARTIAL
    from ..solving import solve

    try:
        with console.progress("solving") as progress:
            return solve(case, progress=progress)
    except AnalysisError as error:
        if error.result:
            _print_run(error.result, as_json, {}, [])
            write_run(error.result, folder, frames=None)
            console.tell(f"The steps before the failure are in {folder / PARTIAL}")
        raise AnalysisError(f"{path}: {error}") from None


@writes_files
def run(
    case: CaseFile,
    out: Annotated[Path | None, typer.Option(help="Folder for the result files.", show_default="CASE-results")] = None,
    as_json: Json = False,
    changes: Set = None,
    refine: Annotated[
        bool, typer.Option("--refine", help="Check convergence by doubling elements, layers and steps.")
    ] = False,
    frames: Frames = "24",
    log_time: LogTime = False,
    vtk: Annotated[bool, typer.Option(help="Write the ParaView files.")] = True,
) -> None:
    """Solve a case, print a summary, and write HDF5 and VTK."""
    from ..arrays import tidy
    from ..checks.verdict import verdict
    from ..files import runs
    from ..files.folder import VTK_FILES, write_run
    from ..files.safe_files import guard, turn
    from ..studies.comparison.refinement import check_refinement

    folder = out or default_folder(case)
    with runs.attempt(folder):
        loaded = read_case(case, changes)
        guard(folder, {runs.RESULT: "result", **(VTK_FILES if vtk else {})})
        result = _solved(case, loaded, folder, as_json)
        with turn(folder):
            write_run(result, folder, frames=frames if vtk else None, log_time=log_time)
            console.warn(runs.mixed_warnings(folder, runs.run_of(result), just_solved=True))
    judged = verdict(result)
    extras: dict[str, Any] = {"formula_7_21": judged.summary()}
    lines: list[object] = [judged]
    if refine:
        lines.append(refined := check_refinement(result))
        extras["refinement"] = {
            **tidy(dataclasses.asdict(refined)),
            "converged": refined.converged,
        }
    _print_run(result, as_json, extras, lines)
    console.tell(f"Results are in {folder}")


def compare(case: CaseFile, changes: Set = None, as_json: Json = False) -> None:
    """Set AAEM, EMM and the hand method beside the step method."""
    from ..studies.comparison import methods

    compared = methods.compare(read_case(case, changes))
    summary = compared.summary()
    console.warn(summary["warnings"])
    if as_json:
        console.show_json(summary)
    else:
        skipped = "\n".join(f"{method} is left out: {reason}" for method, reason in compared.skipped.items())
        console.show(summary["title"], *compared.tables(), skipped, compared.verdict)

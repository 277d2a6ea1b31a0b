"""`load_case`: from a file or a dict to a validated Case, with every fault reported at once."""

from __future__ import annotations

import dataclasses
import itertools
import os
from collections.abc import Callable, Mapping
from datetime import datetime
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import numpy as np

from .. import limits, plugins
from ..errors import CaseError
from ..inputs.dates import as_date, start_date, starting_on, written
from ..inputs.notices import collecting
from ..inputs.tables import Problems, Table, folded, join, plain, show
from ..materials.law import Law
from ..materials.recipe import Recipe, read_recipe
from ..materials.steel import STEELS, Steel
from ..messages import Message
from ..sections.assembly import LawMaker, Materials, ReadSection, read_section
from . import consistency, layout, schema
from .case import Case
from .checks import CODES, Checks, Cracks, Output, Project
from .code_defaults import with_code_defaults
from .columns import ColumnKeys, check_cast_in_time, place_columns, with_joints
from .doubts import doubts_about
from .kept_doubts import raising_listed_doubts, with_notices
from .limit_consistency import check_limits
from .loads import LOADS
from .meshes.reading import beam_tables, section_parts
from .own_combinations import OwnCombination
from .own_limits import OwnLimit
from .placed_tendons import place_tendons
from .segments import place_zones, travellers
from .tendons import TENDONS
from .toml_file import read_toml
from .variable_consistency import check_variable_loads
from .weather import Environment

SOLVERS = "feshrink.solvers"
CaseSource: TypeAlias = Case | Mapping[str, Any] | str | os.PathLike[str]
T = TypeVar("T")
_STAND_IN_HUMIDITY = 60
_TABLES = ("environment", "materials", "sections", "beam", "analysis", "checks", "cracks", "output", "project")
_LISTS = ("segments", "supports", "columns", "hinges", "loads", "tendons", "combinations", "limits")


def _each(entries: list[Any], name: str, read: Callable[[Any, str], T | None]) -> dict[int, T]:
    """The entries that could be read, by their place in the list."""
    parsed = {index: read(entry, join(name, index)) for index, entry in enumerate(entries)}
    return {index: entry for index, entry in parsed.items() if entry is not None}


def _named(document: Mapping[str, Any], table: str) -> dict[str, Any]:
    return dict(itertools.islice(document.get(table, {}).items(), limits.TABLE_ENTRIES))


def _read_start(data: Mapping[str, Any], source: str | None = None) -> datetime | None:
    """A fault here is raised at once, since every other date would fail with it."""
    if (given := data.get("start_date")) is None:
        return None
    try:
        start = as_date(given)
        if start is None or not 1800 <= start.year <= 2999:
            raise ValueError("must be the date of day 0, such as 2024-03-15")
    except ValueError as error:
        raise CaseError(f"start_date = {show(given)}: {error}", source=source) from None
    return start


def _last_day(document: Mapping[str, Any], environment: Environment) -> float | None:
    """Where a history's mean needs it. Any fault in [analysis] is reported when that is read."""
    keys = document.get("analysis")
    needed = isinstance(keys, Mapping) and any(map(environment.varies, environment.key_names()))
    return analysis.days[-1] if needed and (analysis := _read_analysis(keys or {}, Problems())) else None


def read_materials(document: Mapping[str, Any], problems: Problems, *, size_follows: bool = True) -> Materials:
    with starting_on(start_date() or _read_start(document)):
        environment = problems.parse(Environment, document.get("environment", {}), "environment")
        weather = (
            environment.means(_last_day(document, environment)) if environment else {"humidity": _STAND_IN_HUMIDITY}
        )
    materials: dict[str, Recipe | Steel | None] = {}
    for name, keys in _named(document, "materials").items():
        where = join("materials", name)
        model = keys.get("model") if isinstance(keys, Mapping) else None
        if isinstance(model, str) and folded(model) in STEELS:
            materials[name] = problems.parse_kind(STEELS, "model", keys, where)
        elif isinstance(keys, str | int | float | list):
            problems.add(where, keys, "must be a table of keys")
            materials[name] = None
        else:
            materials[name] = read_recipe(
                keys, where, problems, weather, steels=list(STEELS), size_follows=size_follows
            )
    return materials


def _with_meshes_read(section: Any, where: str, materials: Materials, problems: Problems) -> tuple[Any, list[int]]:
    """The section with polygons for its meshes, and the given part that each of its parts came from."""
    if not isinstance(section, dict) or not isinstance(section.get("parts"), list):
        return section, []
    parts: list[Any] = []
    origins: list[int] = []
    for index, part in enumerate(section["parts"]):
        meshed = isinstance(part, dict) and folded(str(part.get("shape"))) == "mesh"
        if meshed and parts and "top" not in part:
            problems.note(join(where, "parts", index, "top"), "is missing; a mesh that follows another part needs it")
        expanded = section_parts(part, join(where, "parts", index), materials, problems) if meshed else [part]
        if expanded is None:
            return None, []
        origins += [index] * len(expanded)
        # The deepest polygon goes last, so that the next part stacks below the whole mesh.
        parts += sorted(expanded, key=lambda entry: np.max(entry["points"], axis=0)[1]) if meshed else expanded
    return {**section, "parts": parts}, origins


def _law_maker(materials: Materials, problems: Problems) -> LawMaker:
    @cache
    def make_law(name: str, notional_size: float) -> Law | None:
        recipe = materials[name]
        return recipe.build(notional_size, problems) if isinstance(recipe, Recipe) else None

    return make_law


def _read_between(materials: Materials, name: str, keys: dict[str, Any], problems: Problems) -> ReadSection | None:
    """A section of a taper, which is made when it is first asked for."""
    return read_section(
        name, keys, list(range(len(keys["parts"]))), materials, _law_maker(materials, problems), problems
    )


def read_sections(
    document: Mapping[str, Any], materials: Materials, problems: Problems
) -> dict[str, ReadSection | None]:
    sections, make_law = {}, _law_maker(materials, problems)
    # A file of sections alone is read through here, and its casting days may be dates too.
    with starting_on(start_date() or _read_start(document)):
        for name, keys in _named(document, "sections").items():
            keys, origins = _with_meshes_read(keys, join("sections", name), materials, problems)
            sections[name] = None if keys is None else read_section(name, keys, origins, materials, make_law, problems)
    return sections


def _read_analysis(keys: Mapping[str, Any], problems: Problems) -> schema.Analysis | None:
    keys = dict(keys)
    if "method" in keys:
        keys["method"] = problems.choose("analysis.method", keys["method"], plugins.installed(SOLVERS)) or "step"
    if "days" in keys and not isinstance(keys["days"], list | dict):
        keys["days"] = [keys["days"]]
    return problems.parse(schema.Analysis, keys, "analysis")


def _read_checks(keys: Mapping[str, Any], problems: Problems) -> Checks | None:
    keys = dict(keys)
    if "code" in keys:
        keys["code"] = problems.choose("checks.code", keys["code"], plugins.installed(CODES))
    return problems.parse(Checks, keys, "checks")


def _read_document(data: Mapping[str, Any], problems: Problems) -> dict[str, Any]:
    """The top-level tables that are well formed, with a mesh axis read in."""
    version = data.get("format_version")
    if isinstance(version, int) and version > schema.FORMAT_VERSION:
        problems.add("format_version", version, "is from a newer feshrink; upgrade to read it")
        return {}
    problems.parse(schema.Document, data, "")
    document = {name: data[name] for name in _TABLES if isinstance(data.get(name), dict)}
    document |= {name: data[name][: limits.TABLE_ENTRIES] for name in _LISTS if isinstance(data.get(name), list)}
    if "mesh" in document.get("beam", {}):
        tables = beam_tables(document.pop("beam"), document, problems) or {}
        for name, table in tables.items():
            document[name] = table if name == "beam" else [*document.get(name, []), *table]
    return document


def dump_tables(tables: Any, how: Callable[[Table], dict[str, Any]]) -> Any:
    """The parsed tables as plain keys, by `Table.given` or `Table.complete`."""
    if isinstance(tables, Table):
        return how(tables)
    if isinstance(tables, ReadSection):
        return tables.dump(how)
    if isinstance(tables, Recipe):
        return tables.definition() if how is Table.given else tables.complete()
    if isinstance(tables, dict):
        return {
            name: dumped for name, table in tables.items() if (dumped := dump_tables(table, how)) not in ({}, [], "")
        }
    return [dump_tables(table, how) for table in tables] if isinstance(tables, list) else tables


def _build(data: Mapping[str, Any], problems: Problems, source: str | None) -> Case | None:
    document = _read_document(data, problems)
    materials = read_materials(document, problems)
    sections = read_sections(document, materials, problems)

    def entries(name: str, table: type[Any]) -> dict[int, Any]:
        return _each(document.get(name, []), name, lambda keys, where: problems.parse(table, keys, where))

    def kinds(name: str, tables: Mapping[str, type[Any]]) -> dict[int, Any]:
        return _each(document.get(name, []), name, lambda keys, where: problems.parse_kind(tables, "type", keys, where))

    beam = problems.parse(schema.Beam, document["beam"], "beam") if "beam" in document else None
    segments, loads, tendon_keys = entries("segments", schema.Segment), kinds("loads", LOADS), kinds("tendons", TENDONS)
    analysis = _read_analysis(document["analysis"], problems) if "analysis" in document else None
    checks = _read_checks(document.get("checks", {}), problems)
    own_limits = entries("limits", OwnLimit)
    combinations = entries("combinations", OwnCombination)
    cracks = problems.parse(Cracks, document.get("cracks", {}), "cracks")
    output, project = (
        problems.parse(table, document.get(name, {}), name)
        for name, table in (("output", Output), ("project", Project))
    )
    faults_before = len(problems.faults)
    given_columns = entries("columns", ColumnKeys)
    given_supports, given_hinges = entries("supports", schema.Support), entries("hinges", schema.Hinge)
    if beam is None:
        return None

    consistency.check_spans(beam, problems)
    length = layout.span_ends(beam)[-1]
    built = {name: read.section if read else None for name, read in sections.items()}
    columns = place_columns(given_columns, built, layout.span_ends(beam), length, problems)
    joints = tuple(column.joint for column in columns.values())
    supports = layout.place_supports(beam, given_supports, joints, problems)
    hinges = layout.place_hinges(given_hinges, supports + joints, length, problems)
    system_is_whole = len(problems.faults) == faults_before and len(segments) == len(document.get("segments", []))
    anchors = [0.0, length, *(support.x for support in supports + joints), *(hinge.x for hinge in hinges)]
    zones, hung = place_zones(beam, segments, sections, anchors, partial(_read_between, materials), problems) or (
        None,
        (),
    )
    placed = {
        index: load
        for index, load in loads.items()
        if consistency.check_place(load, join("loads", index), length, problems)
    }
    tendons = place_tendons(tendon_keys, materials, beam, problems)
    main = built.get(beam.section)
    if zones is None or main is None:
        return None
    if beam.axis_depth is not None and beam.axis_depth > max(end.section.height for zone in zones for end in zone.ends):
        problems.add(
            "beam.axis_depth", beam.axis_depth, f"is below the section, which is {main.height:g} mm deep; raise it"
        )
    faults_before = len(problems.faults)
    check_cast_in_time(given_columns, columns, zones, problems)
    system_is_whole &= len(problems.faults) == faults_before and len(columns) == len(given_columns)

    start = start_date()
    tables = {
        "title": data.get("title", ""),
        "start_date": written(start) if start else "",
        "environment": Problems(problems.folder).parse(Environment, document.get("environment", {}), "environment"),
        "materials": materials,
        "sections": sections,
        "beam": beam,
        "segments": list(segments.values()),
        "supports": list(given_supports.values()),
        "columns": list(given_columns.values()),
        "hinges": list(given_hinges.values()),
        "loads": list(loads.values()),
        "tendons": list(tendon_keys.values()),
        "analysis": analysis,
        "checks": checks,
        "combinations": list(combinations.values()),
        "limits": list(own_limits.values()),
        "cracks": cracks,
        "output": output,
        "project": project,
    }
    case = Case(
        title=data.get("title", ""),
        length=length,
        axis_depth=layout.default_axis(main) if beam.axis_depth is None else beam.axis_depth,
        zones=zones,
        supports=with_joints(supports, joints, zones),
        hinges=hinges,
        loads=(*placed.values(), *travellers(hung, zones)),
        tendons=tendons,
        analysis=analysis or schema.Analysis(days=[1e6], cracking="none"),
        checks=checks or Checks(),
        read_sections={name: read for name, read in sections.items() if read},
        data=dump_tables(tables, Table.given),
        tables=tables,
        source=source,
        start_date=start,
        columns=tuple(columns.values()),
        cracks=cracks or Cracks(),
        hung=hung,
        combinations=tuple(combinations.values()),
        # Faults are named by their place in the list.
        limits=tuple(own_limits.values()) if len(own_limits) == len(document.get("limits", ())) else (),
    )
    consistency.check_history(case, placed, problems)
    if system_is_whole:
        consistency.check_stages(case, problems)
    return case


def _finished(case: Case | None, problems: Problems, source: str | None) -> Case:
    if case:
        case = with_code_defaults(case)
        consistency.check_analysis(case, problems)
        check_limits(case, problems)
        # Loads and combinations are named by their place in the list, so all of them must have been read.
        if not problems.faults:
            check_variable_loads(case, problems)
    problems.raise_any(source)
    assert case is not None
    clashes = (*plugins.clashes(SOLVERS, case.analysis.method), *plugins.clashes(CODES, case.checks.code))
    return dataclasses.replace(case, messages=(*case.notices, *doubts_about(case), *clashes))


def read_source(source: Mapping[str, Any] | str | os.PathLike[str]) -> tuple[dict[str, Any], Problems, str | None]:
    """The raw keys, a collector that knows where relative paths start, and the name for messages."""
    if isinstance(source, Mapping):
        return plain(source), Problems(), None
    if not isinstance(source, str | os.PathLike):
        raise CaseError(f"a case is a path to a TOML file or a dict of the same shape, not {type(source).__name__}")
    return read_toml(Path(source)), Problems(Path(source).parent), str(source)


def load_case(source: CaseSource) -> Case:
    """Read and validate a case from a TOML file, or from a dict of the same shape."""
    if isinstance(source, Case):
        return source
    return load_edited(source, lambda data: data)


def _remark(notices: list[Message]) -> str:
    return f"note: {'. '.join(map(str, notices))}"


def _explain_faults(problems: Problems, notices: list[Message], of_the_text: list[Message]) -> None:
    """Add the notices that may name the true cause."""
    unmapped = [each for each in notices if each.code == "mesh-idle-supports"]
    for place, fault in enumerate(problems.faults):
        if unmapped and fault.key.startswith("supports"):
            problems.faults[place] = fault.with_remark(_remark(unmapped))
    if problems.faults and of_the_text:
        # Such as a doubtful comma or encoding.
        problems.faults[-1] = problems.faults[-1].with_remark(_remark(of_the_text))


def load_edited(
    source: Mapping[str, Any] | str | os.PathLike[str], edit: Callable[[dict[str, Any]], Mapping[str, Any]]
) -> Case:
    """`load_case`, with the raw keys passed through `edit` first."""
    with collecting() as notices:
        data, problems, name = read_source(source)
        edited = edit(data)
        of_the_text = list(notices)
        with starting_on(_read_start(edited, name)), raising_listed_doubts(edited):
            case = _build(edited, problems, name)
    _explain_faults(problems, notices, of_the_text)
    return _finished(case and with_notices(case, notices), problems, name)


def with_analysis(case: Case, overrides: Mapping[str, Any]) -> Case:
    """The same beam under other [analysis] keys."""
    problems = Problems()
    with starting_on(case.start_date):
        analysis = _read_analysis({**case.data["analysis"], **plain(overrides)}, problems)
    problems.raise_any(case.source)
    assert analysis is not None
    if analysis.days[-1] != case.last_day and any(map(case.environment.varies, Environment.key_names())):
        # The concretes hold means over the run.
        again = load_case(case.to_dict() | {"analysis": analysis.given()})
        return _finished(dataclasses.replace(again, source=case.source, notices=case.notices), problems, case.source)
    changed = dataclasses.replace(
        case,
        analysis=analysis,
        data={**case.data, "analysis": analysis.given()},
        tables={**case.tables, "analysis": analysis},
    )
    return _finished(changed, problems, case.source)

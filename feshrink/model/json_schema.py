"""The case file as JSON Schema, for completion and checking in editors."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from .. import plugins
from ..inputs.tables import Table, choice_schema
from ..inputs.units import TEXT_OR_DATE
from ..materials.keys import ConcreteKeys
from ..materials.recipe import GROUP
from ..materials.steel import STEELS
from ..sections.assembly import SectionKeys
from ..sections.shapes import SHAPES, BarRow
from . import checks, schema
from .columns import ColumnKeys
from .loads import LOADS
from .meshes.keys import MeshAxis, MeshPart
from .own_combinations import OwnCombination
from .own_limits import OwnLimit
from .reading import SOLVERS
from .tendons import TENDONS
from .weather import Environment

# A model is handed these by the rest of the case, so a file need not repeat them.
_SUPPLIED = {"fcm", "humidity", "notional_size"}
_SWITCH = {
    "anyOf": [{"enum": [True, False, 0, 1, "0", "1"]}, choice_schema(["true", "false", "yes", "no", "on", "off"])]
}


def _keys(*tables: type[Table], **extra: Any) -> dict[str, Any]:
    properties: dict[str, Any] = {}
    required: set[str] = set()
    for table in tables:
        own = table.model_json_schema()
        properties |= {name: _lean(entry) for name, entry in own["properties"].items()}
        required |= set(own.get("required", ())) - _SUPPLIED
    return {
        "type": "object",
        "properties": properties | extra,
        "required": sorted(required),
        "additionalProperties": False,
    }


def _lean(entry: dict[str, Any]) -> dict[str, Any]:
    """Without pydantic's titles and nulls, which TOML cannot hold."""
    entry = {key: value for key, value in entry.items() if key != "title" and value is not None}
    if entry.get("type") == "boolean":
        return {key: value for key, value in entry.items() if key != "type"} | _SWITCH
    options = [option for option in entry.get("anyOf", ()) if option != {"type": "null"}]
    return {key: value for key, value in entry.items() if key != "anyOf"} | options[0] if len(options) == 1 else entry


def _kinds(key: str, tables: Mapping[str, dict[str, Any]], default: str | None = None) -> dict[str, Any]:
    options = []
    for name, table in tables.items():
        required = sorted({*table["required"], key} - ({key} if name == default else set()))
        options.append(
            {**table, "properties": {**table["properties"], key: choice_schema([name])}, "required": required}
        )
    return {"anyOf": options}


def _list(entry: dict[str, Any]) -> dict[str, Any]:
    return {"type": "array", "items": entry}


def case_schema() -> dict[str, Any]:
    """JSON Schema for case files, with every installed model in it."""
    models = {name: plugins.load(GROUP, name) for name in plugins.installed(GROUP)}
    other = {"type": "object", "properties": {"model": choice_schema(models)}, "required": ["model"]}
    common = _keys(ConcreteKeys, shrinkage={"anyOf": [{"type": "boolean"}, other]})["properties"]
    references = {key: {"$ref": f"#/$defs/{key}"} for key in common}
    concretes = {name: _keys(model, **references) for name, model in models.items()}
    material = _kinds("model", concretes | {name: _keys(steel) for name, steel in STEELS.items()})
    part = _kinds(
        "shape", {name: _keys(shape) for name, shape in SHAPES.items()} | {"mesh": _keys(MeshPart)}, "rectangle"
    )
    section = _keys(SectionKeys, parts=_list(part), bars=_list(_keys(BarRow)))
    days = _keys(schema.Analysis)["properties"]["days"]
    method = {**choice_schema(plugins.installed(SOLVERS)), "default": "step"}
    document = _keys(
        schema.Document,
        start_date={**TEXT_OR_DATE, "description": "The date of day 0"},
        environment=_keys(Environment),
        materials={"type": "object", "additionalProperties": material},
        sections={"type": "object", "additionalProperties": section},
        beam={**_keys(schema.Beam, MeshAxis), "required": []},
        segments=_list(_keys(schema.Segment)),
        supports=_list(_keys(schema.Support)),
        columns=_list(_keys(ColumnKeys)),
        hinges=_list(_keys(schema.Hinge)),
        loads=_list(_kinds("type", {name: _keys(load) for name, load in LOADS.items()})),
        tendons=_list(_kinds("type", {name: _keys(tendon) for name, tendon in TENDONS.items()})),
        analysis=_keys(schema.Analysis, method=method, days={"anyOf": [days, days["items"]]}),
        checks=_keys(checks.Checks, code=choice_schema(plugins.installed(checks.CODES))),
        combinations=_list(_keys(OwnCombination)),
        limits=_list(_keys(OwnLimit)),
        cracks=_keys(checks.Cracks),
        output=_keys(checks.Output),
        project=_keys(checks.Project),
    )
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "feshrink case",
        **document,
        "$defs": common,
    }

"""result.h5. The layout is in docs/results.md; a change to it needs a new FORMAT_VERSION and a migration."""

from __future__ import annotations

import contextlib
import dataclasses
import errno
import io
import json
import os
from collections import defaultdict
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import h5py
import numpy as np

from ..arrays import Array
from ..checks.review import Review
from ..checks.survey import review_of
from ..errors import CaseError
from ..inputs.file_access import admit
from ..messages import Message, warning
from ..results.about import About
from ..results.column import ColumnResult
from ..results.envelope import Envelope, unit_of
from ..results.parts import BEAM_UNITS, OPTIONAL_BEAM_FIELDS, PART_UNITS, REACTION_UNITS, Part
from ..results.result import Result
from ..results.stored import Stored
from ..summaries.released_checks import worst_dict
from . import migration
from .hdf5_checks import require_self_contained
from .marks import RESULT_FORMAT
from .runs import run_of
from .safe_files import showing, write_whole
from .stored_review import review_as_json, review_from_json, review_from_version_2
from .texts import message_as_json, message_from_json

FORMAT_VERSION = 3


def put(group: Any, name: str, values: Array, units: str, *scales: Any) -> Any:
    """A dataset with a checksum, its units, and a scale for each dimension."""
    options = {"fletcher32": True, "shuffle": True, "compression": "gzip", "compression_opts": 1} if values.size else {}
    dataset = group.create_dataset(name, data=values, **options)
    dataset.attrs["units"] = units
    for dimension, scale in zip(dataset.dims, scales, strict=False):
        dimension.attach_scale(scale)
        dimension.label = scale.name.rsplit("/", 1)[1]
    return dataset


def put_scale(group: Any, name: str, values: Array, units: str) -> Any:
    dataset = put(group, name, values, units)
    dataset.make_scale(name)
    return dataset


def put_json(group: Any, name: str, data: Any) -> None:
    dataset = group.create_dataset(name, data=np.array([json.dumps(data).encode()]), fletcher32=True)
    dataset.attrs["units"] = "JSON text"


def get_json(group: Any, name: str) -> Any:
    return json.loads(group[name][0])


def _put_all(group: Any, name: str, arrays: Mapping[str, Array], units: Mapping[str, str], *scales: Any) -> None:
    inner = group.create_group(name, track_order=True)
    for key, values in arrays.items():
        put(inner, key, values, units[key], *scales)


def _get_all(group: Any) -> dict[str, Array]:
    return {name: dataset[()] for name, dataset in group.items()}


def _put_part(group: Any, part: Part, stations: Array, days: Any) -> None:
    labels = {"kind": part.kind, "name": part.name, "section": part.section, "join_day": part.join_day}
    finite = {name: value if np.isfinite(value) else None for name, value in part.properties.items()}
    put_json(group, "about", {**labels, "properties": finite})
    group.attrs["kind"] = part.kind
    x, depth = put_scale(group, "x", stations[part.stations], "m"), put_scale(group, "depth", part.depth, "mm")
    put(group, "station", part.stations, "1", x)
    put(group, "area", part.area, "mm2", depth)
    put(group, "shape", part.shape, "mm")
    _put_all(group, "fields", part.fields, PART_UNITS, days, depth, x)
    _put_all(group, "by_day", part.by_day, PART_UNITS, days)
    _put_all(group, "by_station", part.by_station, PART_UNITS, x)
    if part.pore_depth is not None and part.pore_humidity is not None:
        put(
            group, "pore_humidity", part.pore_humidity, "%", days, put_scale(group, "pore_depth", part.pore_depth, "mm")
        )
    if part.young:
        _put_all(group, "young", part.young, PART_UNITS | {"day": "day"})


def _get_part(group: Any) -> Part:
    about = get_json(group, "about")
    properties = {name: np.inf if value is None else value for name, value in about.pop("properties").items()}
    return Part(
        **about,
        **{name: group[name][()] for name in ("depth", "area", "shape")},
        **{name: group[name][()] for name in ("pore_depth", "pore_humidity") if "pore_depth" in group},
        young=_get_all(group["young"]) if "young" in group else {},
        fields=_get_all(group["fields"]),
        by_day=_get_all(group["by_day"]),
        by_station=_get_all(group["by_station"]),
        stations=group["station"][()],
        properties=properties,
    )


def _put_envelope(group: Any, envelope: Envelope) -> None:
    put(group, "day", envelope.days, "day")
    put_json(group, "missing", envelope.missing)
    _put_all(group, "fields", envelope.fields, {name: unit_of(name) for name in envelope.fields})
    by_part = {"stress": envelope.stresses, "stress_uncracked": envelope.uncracked, "stress_least": envelope.least}
    for name, parts in by_part.items():
        _put_all(group, name, {str(index): values for index, values in enumerate(parts)}, defaultdict(lambda: "MPa"))


def _get_envelope(group: Any) -> Envelope:
    names, missing = ("stress", "stress_uncracked", "stress_least"), tuple(get_json(group, "missing"))
    stresses, uncracked, least = (tuple(_get_all(group.get(name, {})).values()) for name in names)
    return Envelope(group["day"][()], _get_all(group["fields"]), stresses, uncracked, missing, least)


def _group_name(name: str) -> str:
    """HDF5 gives a slash and a dot meanings of their own."""
    return quote(name, safe="").replace(".", "%2E")


def _put_line(group: Any, line: Stored, days: Any, layer_days: Any) -> None:
    x = put_scale(group, "x", line.stations, "m")
    put(group, "elements", line.elements, "1")
    put(group, "join_day", line.join_days, "day", x)
    _put_all(group, "beam", line.fields, BEAM_UNITS, days, x)
    for index, part in enumerate(line.parts):
        _put_part(group.create_group(f"parts/{index}"), part, line.stations, layer_days)
    for combination, envelope in line.envelopes.items():
        _put_envelope(group.create_group(f"envelopes/{_group_name(combination)}"), envelope)


def _get_line(group: Any) -> dict[str, Any]:
    return {
        "stations": group["x"][()],
        "elements": group["elements"][()],
        "join_days": group["join_day"][()],
        "fields": _get_all(group["beam"]),
        "envelopes": {unquote(name): _get_envelope(each) for name, each in group.get("envelopes", {}).items()},
        "parts": tuple(_get_part(group[f"parts/{index}"]) for index in range(len(group["parts"]))),
    }


@contextlib.contextmanager
def result_file(result: Result, buffer: io.BytesIO) -> Iterator[Any]:
    """The open file with the result in it. It is built in memory, since HDF5 does not survive a full disk."""
    with h5py.File(buffer, "w", libver=("v108", "v108")) as file:
        about = dataclasses.asdict(result.about)
        file.attrs.update(format_version=FORMAT_VERSION, format=np.bytes_(RESULT_FORMAT), complete=result.complete)
        file.attrs["feshrink_version"] = result.about.version
        put_json(file, "case", about.pop("case"))
        put_json(file, "about", about)
        put_json(file, "warnings", result.warnings)
        put_json(file, "messages", [message_as_json(message) for message in result.messages])
        put_json(file, "worst", worst_dict(review_of(result)))
        put_json(file, "review", review_as_json(review_of(result)))
        days, layer_days = (
            put_scale(file, "day", result.days, "day"),
            put_scale(file, "layer_day", result.layer_days, "day"),
        )
        _put_line(file, result, days, layer_days)
        _put_all(
            file,
            "supports",
            result.reactions,
            REACTION_UNITS,
            days,
            put_scale(file, "support_x", result.support_x, "m"),
        )
        for index, column in enumerate(result.columns):
            put_json(group := file.create_group(f"columns/{index}"), "joint", column.joint)
            _put_line(group, column, days, layer_days)
        yield file


def as_bytes(result: Result) -> memoryview:
    buffer = io.BytesIO()
    with result_file(result, buffer):
        pass
    return buffer.getbuffer()


def save(result: Result, path: str | os.PathLike[str]) -> None:
    with showing(run_of(result)):
        write_whole(path, as_bytes(result))


def _why_unread(error: Exception) -> str:
    code, text = getattr(error, "errno", None), str(error).lower()
    if code in (errno.EAGAIN, errno.EBUSY) or "unable to lock" in text or "already open" in text:
        return "is held open by another program; close it there and try again"
    # Windows gives the same code for a file that is in use as for one that is forbidden.
    if code in (errno.EACCES, errno.EPERM):
        return "cannot be opened; close it if another program has it open, and check that you may read it"
    return f"is damaged or cut short ({error}); run the case again"


@contextlib.contextmanager
def opened(path: str | os.PathLike[str]) -> Iterator[Any]:
    """A result file of a version that this release reads. Any fault while reading it becomes a message."""
    source = str(path)
    if not Path(path).is_file():
        raise CaseError("is not a file; give the result.h5 that `feshrink run` wrote", source=source)
    admit(Path(path))
    try:
        Path(path).open("rb").close()  # HDF5 does not always pass on why it could not
        if not h5py.is_hdf5(path):
            raise CaseError("is not an HDF5 file; give the result.h5 that `feshrink run` wrote", source=source)
        with h5py.File(path, "r") as file:
            if "format" not in file.attrs or file.attrs["format"] != RESULT_FORMAT.encode():
                raise CaseError("is an HDF5 file, but not a feshrink result; give a result.h5", source=source)
            if (version := int(file.attrs["format_version"])) > FORMAT_VERSION:
                newer = (
                    f"has format_version {version}, and this feshrink reads up to {FORMAT_VERSION}; upgrade feshrink"
                )
                raise CaseError(newer, source=source)
            require_self_contained(file, source)
            yield file
    except (CaseError, MemoryError):
        raise
    except Exception as error:  # h5py reports damage through many types
        raise CaseError(_why_unread(error), source=source) from None


def _check_shapes(result: Stored) -> None:
    """Arrays are broadcast against one another, so sides that disagree could ask for any amount of memory."""
    steps, stations = len(result.days), len(result.stations)
    if not isinstance(result.about.case, dict):
        raise ValueError("its case is not a table of keys")
    beam = result.fields.keys() | (BEAM_UNITS.keys() - OPTIONAL_BEAM_FIELDS)
    expected: list[tuple[str, Array, tuple[int, ...]]] = [
        ("day", result.days, (steps,)),
        ("x", result.stations, (stations,)),
        ("join_day", result.join_days, (stations,)),
        ("elements", result.elements, (min(len(result.elements), stations), 3)),
        ("layer_day", result.layer_days, (min(len(result.layer_days), steps),)),
        *((name, result.fields[name], (steps, stations)) for name in beam),
    ]
    if isinstance(result, Result):
        expected += [("support_x", result.support_x, (min(len(result.support_x), stations),))]
        expected += [(name, values, (steps, len(result.support_x))) for name, values in result.reactions.items()]
    for part in result.parts:
        frames, rows, columns = len(result.layer_days), len(part.depth), len(part.stations)
        expected += [("depth", part.depth, (rows,)), ("area", part.area, (rows,))]
        expected += [("station", part.stations, (min(columns, stations),))]
        expected += [(name, part.fields[name], (frames, rows, columns)) for name in {"stress", *part.fields}]
        expected += [(name, values, (columns,)) for name, values in part.by_station.items()]
        if part.pore_depth is not None and part.pore_humidity is not None:
            expected += [("pore_humidity", part.pore_humidity, (frames, part.pore_depth.size))]
        sizes = {
            "day": (),
            "temperature": (rows,),
            "humidity": () if part.pore_depth is None else part.pore_depth.shape,
        }
        expected += [(name, values, (len(part.young["day"]), *sizes[name])) for name, values in part.young.items()]
    for bounds in result.envelopes.values():
        size = 2, min(len(bounds.days), steps)
        along = {name: values for name, values in bounds.fields.items() if name not in REACTION_UNITS}
        expected += [(name, values, (*size, stations)) for name, values in along.items()]
        stresses = zip(result.parts, bounds.stresses, strict=True)
        expected += [("stress", values, (*size, 2, len(part.stations))) for part, values in stresses]
    for name, values, shape in expected:
        if values.shape != shape:
            raise ValueError(f"{name} has the wrong shape")


def _get_messages(file: Any) -> list[Message]:
    if file.attrs["format_version"] >= 3:
        return [message_from_json(message) for message in get_json(file, "messages")]
    return [warning("saved", "{words}", words=words) for words in get_json(file, "warnings")]


def _get_review(file: Any, about: dict[str, Any]) -> Review | None:
    """None if it has to be made from the stored steps."""
    if file.attrs["format_version"] == 1:
        return None
    worst = get_json(file, "worst")
    if file.attrs["format_version"] == 2:
        if "unchecked" not in worst:
            return None
        return review_from_version_2(worst, file["support_x"][()].tolist(), about["checks"].get("precamber", 0))
    return review_from_json(get_json(file, "review"), worst, len(file["x"]))


def read_result(file: Any) -> Result:
    about, first_version = get_json(file, "about"), file.attrs["format_version"] == 1
    if first_version:
        about = migration.about_from_version_1(about, file["join_day"][()])
    elif file.attrs["format_version"] == 2:
        about = migration.about_from_version_2(about)
    shared = {
        "about": About(case=get_json(file, "case"), **about),
        "days": file["day"][()],
        "layer_days": file["layer_day"][()],
    }
    groups = (file[f"columns/{index}"] for index in range(len(file.get("columns", ()))))
    result = Result(
        **shared,
        **_get_line(file),
        support_x=file["support_x"][()],
        reactions=_get_all(file["supports"]),
        columns=tuple(ColumnResult(**shared, **_get_line(group), joint=get_json(group, "joint")) for group in groups),
        known_review=_get_review(file, about),
    ).with_messages(_get_messages(file))
    for line in (result, *result.columns):
        _check_shapes(line)
    return migration.from_version_1(result) if first_version else result


def load_result(path: str | os.PathLike[str]) -> Result:
    """Open a saved result, or the result.h5 in a folder."""
    with opened(Path(path) / "result.h5" if Path(path).is_dir() else path) as file:
        return read_result(file)

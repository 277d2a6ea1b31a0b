"""Keeping track of which run each file of a folder shows, so that two are never mixed unsaid."""

from __future__ import annotations

import contextlib
import dataclasses
import hashlib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from ..errors import FeshrinkError
from ..results.result import Result
from ..version import __version__
from . import manifest, marks
from .marks import Kind, Origin
from .safe_files import save_manifest, turn

RESULT, PARTIAL, STUDY = "result.h5", "result-partial.h5", "study.h5"
# What may lie in a folder without being listed, as version 1.0 left it.
_UNLISTED: dict[str, Kind] = {
    "report.html": "report",
    STUDY: "result",
    "bands.png": "png",
    **dict.fromkeys(
        (
            "beam.csv",
            "supports.csv",
            "layers.csv",
            "columns.csv",
            "cracks.csv",
            "envelopes.csv",
            "checks.csv",
            "precamber.csv",
            "sweep.csv",
        ),
        "table",
    ),
}


def run_of_case(case: Mapping[str, Any], version: str = __version__) -> str:
    """A name that every result of one case and version shares."""
    return hashlib.sha256(json.dumps([version, case], sort_keys=True).encode()).hexdigest()[:16]


def run_of(result: Result) -> str:
    return run_of_case(result.about.case, result.about.version)


def _entries(folder: Path) -> dict[str, manifest.Entry]:
    try:
        return manifest.read(folder)
    except (OSError, FeshrinkError):
        return {}


def _looks_ours(path: Path, kind: Kind) -> bool:
    try:
        return path.is_file() and not path.is_symlink() and marks.origin(path, kind) is not Origin.FOREIGN
    except OSError:
        return False


def mixed_warnings(folder: Path, run: str, *, just_solved: bool = False) -> list[str]:
    """Names the files that show another run than `run`. If it was `just_solved`, those of unknown runs do too."""
    known = {name: entry.run for name, entry in _entries(folder).items() if entry.run and name != PARTIAL}
    others = [name for name, shown in known.items() if shown != run and (folder / name).exists()]
    if just_solved:
        others += [name for name, kind in _UNLISTED.items() if name not in known and _looks_ours(folder / name, kind)]
    if not others:
        return []
    which = "an earlier run" if just_solved else "another run than the one just written"
    return [f"stale files in {folder}, from {which}: {', '.join(sorted(others))}; write them again, or delete them"]


def _note_later_run(folder: Path, name: str, fate: str) -> None:
    # A folder that cannot take the note cannot take the run either, and that has its own message.
    with contextlib.suppress(OSError, FeshrinkError):
        if _looks_ours(folder / name, "result"):
            with turn(folder):
                entries = manifest.read(folder)
                entries[name] = dataclasses.replace(entries.get(name, manifest.Entry()), later_run=fate)
                save_manifest(folder, entries)


@contextlib.contextmanager
def attempt(folder: Path, name: str = RESULT) -> Iterator[None]:
    """A run that is to replace the folder's result. That is marked first, since a kill gives no later chance."""
    _note_later_run(folder, name, "did not finish")
    try:
        yield
    except FeshrinkError as error:
        _note_later_run(folder, name, f"failed ({' '.join(str(error).split())[:300]})")
        raise


def earlier_result_warnings(source: Path) -> list[str]:
    """Says so if the result, or the folder's, has outlived a run that was to replace it."""
    path = source / RESULT if source.is_dir() else source
    entry = _entries(path.parent).get(path.name, manifest.Entry())
    # Version 1.0 left no note, only the partial result.
    stopped = path.name == RESULT and not entry.run and path.with_name(PARTIAL).exists()
    fate = entry.later_run or "failed" * stopped
    return [f"using the earlier result in {path}, because the last run {fate[:400]}"] * bool(fate)

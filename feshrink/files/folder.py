"""A run's output folder: result.h5, the ParaView series and their ready view.

Frames go into a folder named after their content, and the files that point to them are swapped in last.
So the old result stays whole until the new one is.
"""

from __future__ import annotations

import functools
import hashlib
import json
import math
import os
import string
from collections.abc import Callable, Iterator, Mapping
from importlib import resources
from pathlib import Path

from ..results.result import Result
from . import hdf5, manifest, vtk_meshes
from .marks import Kind
from .runs import PARTIAL, RESULT, run_of
from .safe_files import fresh_draft, replacing, showing, write_draft

VTK_FILES: dict[str, Kind] = {
    "beam.pvd": "series",
    "layers.pvd": "series",
    "supports.pvd": "series",
    "view.py": "script",
}
_RUN_FILES: dict[str, Kind] = {RESULT: "result", PARTIAL: "result", **VTK_FILES}
Frames = Mapping[str, Callable[[], vtk_meshes.Grid]]


def _write_grid(path: Path, grid: vtk_meshes.Grid) -> None:
    import meshio

    # meshio turns wedges over as it writes them, for a convention that VTK has since dropped.
    cells = grid.cells[:, [0, 2, 1, 3, 5, 4]] if grid.cell_type == "wedge" else grid.cells
    cell_data = {name: [values] for name, values in grid.cell_data.items()}
    mesh = meshio.Mesh(grid.points, [(grid.cell_type, cells)], grid.point_data, cell_data)
    path.parent.mkdir(exist_ok=True)
    meshio.write(fresh_draft(path), mesh, file_format="vtu")


def _publish(
    result: Result, folder: Path, files: Mapping[str, bytes | memoryview], frames: Frames, keep: Callable[[str], bool]
) -> None:
    def kind(name: str) -> Kind | None:
        return "frame" if manifest.FRAME.fullmatch(name) else _RUN_FILES.get(name)

    kinds: dict[str, Kind] = {name: _RUN_FILES.get(name, "frame") for name in (*frames, *files)}
    with showing(run_of(result)), replacing(folder, kinds, obsolete=lambda name: None if keep(name) else kind(name)):
        for name, grid in frames.items():
            _write_grid(folder / name, grid())
        for name, content in files.items():
            write_draft(folder / name, content)


def _collection(entries: Iterator[tuple[float, str]]) -> bytes:
    rows = "".join(f'    <DataSet timestep="{time!r}" part="0" file="{name}"/>\n' for time, name in entries)
    head = '<?xml version="1.0"?>\n<!-- written by feshrink -->\n<VTKFile type="Collection" version="0.1">\n'
    return f"{head}  <Collection>\n{rows}  </Collection>\n</VTKFile>\n".encode()


def _series(result: Result, frames: int | str, log_time: bool) -> tuple[dict[str, bytes | memoryview], Frames]:
    chosen = vtk_meshes.choose_frames(result, frames).tolist()
    days = result.layer_days[chosen].tolist()
    times = [math.log10(1 + day) for day in days] if log_time else days
    content = json.dumps([result.about.case, chosen]).encode() + result.fields["deflection"][-1].tobytes()
    inner, solid = f"frames-{hashlib.sha256(content).hexdigest()[:10]}", vtk_meshes.Solid(result)
    makers: dict[str, Callable[[int], vtk_meshes.Grid]] = {
        "beam": lambda frame: vtk_meshes.axis(result, frame),
        "layers": solid.on,
        "supports": lambda frame: vtk_meshes.supports(result, frame),
    }
    files: dict[str, bytes | memoryview] = {}
    grids: dict[str, Callable[[], vtk_meshes.Grid]] = {}
    for series, maker in makers.items():
        names = [f"{inner}/{series}-{frame:04d}.vtu" for frame in chosen]
        grids |= {name: functools.partial(maker, frame) for name, frame in zip(names, chosen, strict=True)}
        files[f"{series}.pvd"] = _collection(zip(times, names, strict=True))
    low, high = vtk_meshes.concrete_range(result, "stress")
    view = string.Template(resources.files(__package__).joinpath("templates/view.py.txt").read_text("utf-8"))
    stress = (round(min(low, -0.1), 2), round(max(high, 0.1), 2))
    files["view.py"] = view.substitute(
        magnify=vtk_meshes.magnification(result),
        stress=stress,
        length=float(result.stations[-1]),
        heights=vtk_meshes.heights(result),
    ).encode()
    return files, grids


def write_vtk(
    result: Result,
    folder: str | os.PathLike[str],
    *,
    frames: int | str = vtk_meshes.DEFAULT_FRAMES,
    log_time: bool = False,
) -> None:
    """Write beam.pvd, layers.pvd, supports.pvd and view.py.

    `frames` is "all", "reports", or how many frames to add to the report and event days, evenly in log
    time. With `log_time`, ParaView's clock is log10(1 + day).
    """
    _publish(result, Path(folder), *_series(result, frames, log_time), keep=lambda name: name.endswith(".h5"))


def write_run(result: Result, folder: Path, *, frames: int | str | None, log_time: bool = False) -> None:
    """Write everything, or only result.h5 if `frames` is None. A failed run goes beside the last whole one."""
    if not result.complete:
        _publish(result, folder, {PARTIAL: hdf5.as_bytes(result)}, {}, keep=lambda name: True)
        return
    files, grids = ({}, {}) if frames is None else _series(result, frames, log_time)
    # The result goes ahead of the series, being the likeliest to be held open.
    _publish(result, folder, {RESULT: hdf5.as_bytes(result), **files}, grids, keep=lambda name: False)

"""The beam and its columns as lines of stations. The kernel numbers them all in one run, the beam's first."""

from __future__ import annotations

from dataclasses import dataclass

from feshrink.model.case import Case
from feshrink.model.columns import Column
from feshrink.model.layout import Zone

from .mesh import Mesh, build_mesh, column_mesh


@dataclass(frozen=True, eq=False)
class Line:
    zones: tuple[Zone, ...]
    mesh: Mesh
    axis_depth: float
    first: int = 0
    column: Column | None = None

    @property
    def stations(self) -> slice:
        return slice(self.first, self.first + len(self.mesh.x))


def lines_of(case: Case) -> list[Line]:
    lines = [Line(case.zones, build_mesh(case), case.axis_depth)]
    for column in case.columns:
        mesh = column_mesh(column.zone.end, case.analysis.elements_per_span)
        lines.append(Line((column.zone,), mesh, column.axis_depth, lines[-1].stations.stop, column))
    return lines

"""The schedule of bearings and the values at the tenth points, as CSV."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ..quantities import DEFLECTION, FORCE, MOMENT, ROTATION, STRESS
from ..results.result import Result
from ..summaries.bearings import bearings
from ..summaries.tenth_points import TenthPoints, stage_days, tenth_points
from .csv_sheets import DAY, Heading, Row, Sheet, X

_KINDS = {"moment": MOMENT, "shear": FORCE, "axial_force": FORCE, "deflection": DEFLECTION}
_RANGES = {"reaction": FORCE, "horizontal_reaction": FORCE, "movement": DEFLECTION, "rotation": ROTATION}


def bearings_sheet(result: Result, every_step: bool) -> Sheet:
    ends = [Heading(f"{name}_{end}", kind) for name, kind in _RANGES.items() for end in ("min", "max")]
    rows: list[Row] = [
        [
            float(each.x),
            each.type,
            each.combination,
            *(end for name in _RANGES for end in getattr(each, name)),
            each.uplift,
        ]
        for each in bearings(result)
    ]
    return Sheet([X, Heading("support"), Heading("combination"), *ends, Heading("uplift", FORCE)], rows)


def _point_rows(points: TenthPoints) -> Iterator[Row]:
    quantities = [(name, "", "", _KINDS[name], values) for name, values in points.along.items()]
    names = {"bars": "bar_stress", "tendon": "tendon_stress"}
    for fibre, values in points.stresses.items():
        quantities.append((names.get(fibre.kind, "stress"), fibre.material, fibre.face, STRESS, values))
    for number, x in enumerate(points.x.tolist()):
        place: Row = [float(points.day), points.combination, str(points.span[number]), float(points.share[number]), x]
        for name, material, face, kind, values in quantities:
            if not math.isnan(values[0, number]):
                yield [*place, name, material, face, *map(kind.of, values[:, number]), kind]


def tenth_points_sheet(result: Result, every_step: bool) -> Sheet:
    headings = [DAY, *map(Heading, ("combination", "span", "point")), X]
    headings += map(Heading, ("quantity", "material", "face", "min", "max", "unit"))
    return Sheet(headings, (row for points in tenth_points(result, stage_days(result)) for row in _point_rows(points)))

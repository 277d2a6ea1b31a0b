"""What the checks read of a run's steps: the same bounds that an envelope holds."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ..arrays import Array
from ..model.check_kinds import KINDS, BeamField
from .envelope import Envelope
from .parts import Part
from .queries import Queries
from .uncracked import stress_at_duct, uncracked_stress

_FACES = [0, -1]
_FIELDS = ("deflection", "moment", "shear", "axial_force")


def _both(values: Array) -> Array:
    return np.broadcast_to(values, (2, *values.shape))


def _uncracked_bounds(line: Queries, part: Part) -> Array:
    if part.kind == "concrete":
        return _both(uncracked_stress(part, _FACES))
    if part.kind == "tendon" and not part.is_unbonded:
        return _both(stress_at_duct(line, part))
    return np.zeros((2, len(line.layer_days), 0, 0))


def limited_fields(keys: Iterable[str]) -> list[str]:
    """The fields along the beam that those kinds of check are for."""
    measurements = (KINDS[key].measurement for key in sorted(keys))
    return [each.name for each in measurements if isinstance(each, BeamField)]


def bounds_of(line: Queries, more_fields: Iterable[str] = ()) -> Envelope:
    """Each stored frame, as a lowest and a highest that are the same."""
    rows = line.days.searchsorted(line.layer_days)
    cracks = line.cracks()
    fields = {name: line.fields[name][rows] for name in (*_FIELDS, *more_fields)}
    fields |= {"top_width": cracks.width[0], "bottom_width": cracks.width[1]}
    return Envelope(
        days=line.layer_days,
        fields={name: _both(values) for name, values in fields.items()},
        stresses=tuple(_both(part.stress(at_crack=True)[:, _FACES]) for part in line.parts),
        uncracked=tuple(_uncracked_bounds(line, part) for part in line.parts),
        missing=tuple(cracks.missing),
        least=tuple(_both(part.stress(at_crack=True).min(axis=1)) for part in line.parts),
    )

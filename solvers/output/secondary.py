"""The tendons' hyperstatic effect: what they add to the forces of the uncracked, first-order beam."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable

import numpy as np

from feshrink.arrays import Array
from feshrink.model.tendons import Tendon

from ..kernel.records import BEAM_FIELDS
from ..march import March
from ..setup.state import Beam
from .recording import Recording, window_steps


def _forces(march: March, kept: Array) -> tuple[Array, Array]:
    """The moments at the steps that are kept, and each member's axial force at every step."""
    window, first, moments, axial = window_steps(march.beam), march.solved, [], []
    recording = Recording(march.beam, march.work, "brief", min(window, len(kept)), 0, brief=True)
    recording.restart(first)
    for _ in march.run(range(first + window, len(kept), window)):
        fields = dict(zip(BEAM_FIELDS, recording.beam[:, : march.solved - first], strict=True))
        moments.append(fields["moment"][kept[first : march.solved], : len(march.beam.mesh.x)])
        axial.append(fields["axial_force"][:, march.beam.mesh.first])
        recording.restart(first := march.solved)
    return np.concatenate(moments), np.concatenate(axial)


def secondary_forces(beam: Beam, kept: Array, start: Callable[[Beam], March]) -> tuple[Array, Array]:
    stressed = dataclasses.replace(beam, elastic=True)
    others = [piece for piece in beam.pieces if not isinstance(piece.source, Tendon)]
    bare = dataclasses.replace(stressed, pieces=others, turns={})
    (moment, axial), (bare_moment, bare_axial) = (_forces(start(each), kept) for each in (stressed, bare))
    return moment - bare_moment, axial - bare_axial

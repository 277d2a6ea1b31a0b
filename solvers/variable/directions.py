"""The mixes of axial force and moment that stress a section most, at one fibre or another."""

from __future__ import annotations

import numpy as np

from feshrink.arrays import Array

from ..kernel import records
from ..work import Work
from .linear_beam import uncracked_flexibility

# Faces and steel within one of this many bands of the depth share a direction.
_BANDS = 8


def _fibres(work: Work) -> tuple[Array, Array]:
    """The station and the lever of each face of concrete and each piece of steel."""
    slices, steels = work["slices"], work["steels"]
    levers = work["rows"][(records.layout("Row").names or ()).index("lever")]
    tops = work["bodies"]["first_row"][slices["body"]]
    is_joined = np.concatenate([work["slice_states"]["joined"][0]] * 2 + [work["steel_states"]["joined"][0]])
    stations = np.concatenate([slices["station"], slices["station"], steels["station"]])
    return stations[is_joined], np.concatenate([levers[tops], levers[tops + 1], steels["lever"]])[is_joined]


def _levers(work: Work) -> Array:
    """(fibre, station), from the top face to the bottom. Of each band, the outermost."""
    stations, levers = _fibres(work)
    top, bottom = np.zeros((2, len(work["stations"])))
    top[stations] = bottom[stations] = levers
    np.minimum.at(top, stations, levers)
    np.maximum.at(bottom, stations, levers)
    down = (levers - top[stations]) / np.maximum(bottom - top, 1e-9)[stations]
    bands = np.minimum((down * _BANDS).astype(int), _BANDS - 1)
    outward = np.abs(down - 0.5).argsort()
    found = np.tile(bottom, (_BANDS, 1))
    found[bands[outward], stations[outward]] = levers[outward]
    return np.asarray(found[np.unique(bands)])


def directions_of(work: Work) -> Array:
    """(direction, axial force or moment, station): weights that give about kN·m."""
    levers = _levers(work)
    nn, nm, mm = uncracked_flexibility(work)
    directions = np.stack([nn + levers * nm, nm + levers * mm], axis=1)
    if work.run["cracking"] != records.NONE:
        # Once it has cracked, the stress at one face follows the moment about the other.
        faces = levers[[0, -1]]
        directions = np.concatenate([directions, np.stack([-faces, np.ones(faces.shape)], axis=1)])
    sizes = np.abs(directions[:, 1]) + 6 * np.abs(directions[:, 0]) / work["stations"]["height"]
    return np.asarray(directions / sizes[:, None])

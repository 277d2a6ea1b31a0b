"""The frame with the stiffness that its sections have at one step, and nothing else of them. It is quick to solve."""

from __future__ import annotations

import contextlib

import numpy as np

from feshrink.arrays import Array

from ..failures import Diverged
from ..kernel import records
from ..work import Work
from .trials import Trials

_TABLES = ("run", "stations", "station_trials", "members", "unknowns", "band", "right_side", "applied")
_DATUMS = ("datum_slide", "datum_left", "datum_right", "datum_stretch", "axial")
_FLEXIBILITY = ("flexibility_nn", "flexibility_nm", "flexibility_mm")
# Smeared cracks are eased by this share of the loads, so that none is found on its falling branch.
_EASED = 0.02
# A cracked section counts as at most this many times as flexible as an uncracked one.
_SOFTEST = 50
_AT_ONCE = 64


def inverse(matrix: Array) -> Array:
    """Of (nn, nm or mm, station)."""
    nn, nm, mm = matrix
    return np.asarray(np.stack([mm, -nm, nn]) / (nn * mm - nm * nm))


def uncracked_flexibility(work: Work, moduli: Array | None = None) -> Array:
    """(nn, nm or mm, station): for a sudden load, or with that modulus for each casting."""
    stations, slices, steels = work["stations"], work["slices"], work["steels"]
    bodies = work["bodies"][slices["body"]]
    moduli = work["plan"][0]["modulus"] if moduli is None else moduli
    modulus = moduli[bodies["concrete"]] * work["slice_states"]["joined"][0]
    steel = steels["modulus"] * steels["area"] * work["steel_states"]["joined"][0] * (steels["cable"] < 0)
    stiffness = [
        stations[f"filler_{name}"]
        + np.bincount(slices["station"], modulus * bodies[f"area_{name}"], len(stations))
        + np.bincount(steels["station"], steel * steels["lever"] ** power, len(stations))
        for power, name in enumerate(("nn", "nm", "mm"))
    ]
    return inverse(np.stack(stiffness))


def sudden_flexibility(trials: Trials) -> Array:
    """With the cracks that the beam has, and no more."""
    uncracked, cracking = uncracked_flexibility(trials.work), trials.beam.cracking
    found = uncracked
    with contextlib.suppress(Diverged):
        if cracking == records.ZETA:
            copies = trials.balanced(trials.no_load, (1,))["section_trials"][:-1]
            found = np.stack([(copies["weight"] * copies[name]).sum(axis=0) for name in _FLEXIBILITY])
        elif cracking == records.SMEARED:
            sections = trials.balanced(-_EASED * trials.mechanical, (1,))["section_trials"][0]
            found = np.stack([sections[name] for name in _FLEXIBILITY])
    softer = np.maximum(found[0] / uncracked[0], found[2] / uncracked[2])
    is_sound = (found[0] > 0) & (found[0] * found[2] > found[1] ** 2)
    share = np.where(is_sound, _SOFTEST / np.maximum(softer, _SOFTEST), 0)
    return np.asarray(uncracked + share * (np.where(is_sound, found, 0) - uncracked))


def added_by_creep(trials: Trials, since: float) -> Array:
    """To the flexibility, under a load of that day. A cracked section gains about as much as an uncracked one."""
    moduli = []
    for law, cast_day in trials.beam.castings:
        age, loading_age = (max(day - cast_day, law.keys.active_age) for day in (trials.day, since))
        moduli.append(1 / float(law.compliance(age, loading_age)))
    sudden = trials.work["plan"][0]["modulus"]
    crept = np.minimum(moduli, sudden)
    return np.asarray(uncracked_flexibility(trials.work, crept) - uncracked_flexibility(trials.work))


class LinearBeam:
    def __init__(self, trials: Trials, flexibility: Array) -> None:
        self._count = trials.beam.station_count
        self._nodes = len(trials.beam.mesh.nodes)
        stiffness = inverse(flexibility)
        self._work = work = trials.work.copy(only=_TABLES)
        for name in ("section_states", "section_trials"):
            work.make(name, 1, self._count)
        work.make("outputs", 2)
        stations = work["stations"]
        stations["last_slice"], stations["last_steel"] = stations["first_slice"], stations["first_steel"]
        stations["filler_nn"], stations["filler_nm"], stations["filler_mm"] = stiffness
        work["station_trials"]["bow_moment"] = work["unknowns"]["rest"] = 0
        for name in _DATUMS:
            work["members"][name] = 0
        run = work.run
        run["cracking"], run["copies"], run["linear"] = records.NONE, 1, True
        run["concretes"] = run["cables"] = run["pours"] = run["lag"] = 0
        run["second_order"] = run["careful"] = run["breakable"] = False

    def _solve(self, shapes: Array) -> tuple[Array, Array]:
        work, count = self._work, len(shapes)
        steps = work.make("steps", count)
        steps["sudden"], steps["beam_row"], steps["layer_row"] = True, np.arange(count), -1
        work["shapes"], work["factors"] = np.ascontiguousarray(shapes), np.eye(count)
        work.make("patterns", count)
        along = work["kept_beam"] = np.empty((len(records.BEAM_FIELDS), count, self._count))
        reactions = work["kept_reactions"] = np.empty((count, self._nodes, 3))
        work["kept_cracks"] = np.empty((2, count, self._count), dtype=np.float32)
        work["outputs"]["rows"], work.run["patterns"], work.run["loads_known"] = count, count, False
        work.do(records.ADVANCE, 0, count)
        assert work.run["step"] == count, "a frame that stands has a linear solution"
        return along, reactions

    def solved(self, shapes: Array, clamped: Array | None = None) -> tuple[Array, Array]:
        """(field, load, station) and (load, node, way), as the kernel writes them. Those nodes are held fast."""
        held = self._work["unknowns"]["held"]
        before = held.copy()
        if clamped is not None:
            held[6 * clamped[:, None] + np.arange(3)] = True
        found = [self._solve(shapes[first : first + _AT_ONCE]) for first in range(0, max(len(shapes), 1), _AT_ONCE)]
        held[:] = before
        along, reactions = zip(*found, strict=True)
        return np.concatenate(along, axis=1), np.concatenate(reactions)

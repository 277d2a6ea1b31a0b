"""Every section under forces of its own, in one solution.

With all its nodes held and all its members released, the frame hands each section just the forces of its station.
"""

from __future__ import annotations

import numpy as np

from feshrink.arrays import Array

from ..failures import Diverged
from ..work import Work
from .trials import Trials, frame_sections

_PARTS = (1, 8)


def cable_forces(work: Work) -> Array:
    """(axial force or moment, station): what the trial has added to the unbonded tendons."""
    count = len(work["stations"])
    if not len(work["cables"]):
        return np.zeros((2, count))
    steels = work["steels"][work["steels"]["cable"] >= 0]
    cables = work["cables"][steels["cable"]]
    force = steels["area"] * steels["modulus"] * cables["taut"] * (cables["strain"] - cables["committed"])
    return np.stack([np.bincount(steels["station"], each, count) for each in (force, force * steels["lever"])])


def depends_on_its_strain(work: Work) -> Array:
    """For each station. A hinge or yielding steel carries one force at many strains, so that is not enough."""
    has_yielded = (work["steel_trials"]["plastic"] != work["steel_states"]["plastic"]).any(axis=0)
    found = np.asarray((work["pour_trials"]["widening"] > 0).any(axis=1))
    found[work["steels"]["station"][has_yielded]] = True
    return found


class GivenForces:
    def __init__(self, trials: Trials) -> None:
        work = trials.work.copy(never_commits=True)
        count = trials.beam.station_count
        # The rows of a shape are the stations' shear, axial force and moment.
        self._forces = slice(count, 3 * count)
        sections = frame_sections(work, "section_states")
        self.lasting = np.stack([sections["axial"], sections["moment"]])
        work["shapes"] = work["shapes"].copy()
        work["shapes"][0, self._forces] = self.lasting.ravel()
        work["unknowns"]["held"], work["unknowns"]["rest"] = True, 0
        work["members"]["axial"] = work["station_trials"]["bow_moment"] = 0
        work["cables"]["strain"] = work["cables"]["committed"]
        work.run["second_order"], work.run["lag"], work.run["cables"] = False, 0, 0
        self._trials = trials.with_state(work)

    def solved(self, forces: Array, temperatures: Array) -> Work | None:
        """`forces` is (axial force or moment, station). None if a section cannot take its own."""
        load = temperatures.copy()
        load[self._forces] = (forces - self.lasting).ravel()
        try:
            work = self._trials.balanced(load, _PARTS)
        except Diverged:
            return None
        return work

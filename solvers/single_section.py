"""One section, by itself, under given forces or curvatures: the beam's own layers without the beam."""

from __future__ import annotations

import functools

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.errors import AnalysisError
from feshrink.model.case import Case
from feshrink.model.tendons import Tendon

from .aaem import increment_tables
from .analysis import Analysis
from .failures import likely_cause
from .kernel import records
from .march import March
from .output.recording import Recording
from .setup.time_grid import event_to_event


def _broken(march: March) -> Array:
    use = march.work["station_trials"]
    return np.asarray(np.maximum(use["crushing"], use["stretch"]) > 1)


class SingleSection:
    """Each station of a one-span `case` is a separate copy of its section, taken to the last day in one step."""

    def __init__(self, case: Case) -> None:
        creep = functools.partial(increment_tables, chi=1.0)
        self._analysis = Analysis(case, event_to_event, creep, single_steps=True)
        self._beam, self._last = self._analysis.beam, len(self._analysis.steps) - 1

    def _solved(self, system: int, axial: float, bending: Array | float) -> March:
        """`bending` is the moment or the curvature, as the `system` takes it."""
        march = self._analysis.start(self._beam)
        work, sections = march.work, march.work["section_trials"][0]
        work.run["system"], work.run["tracks_gains"] = system, False
        sections["axial"] = axial
        (sections if system == records.GIVEN_FORCES else work["station_trials"])["moment"] = bending
        march.stages.reach(self._beam.case.last_day, self._last)
        work.do(records.ATTEMPT, self._last)
        if work.run["status"] == records.DIVERGED:
            cause = likely_cause(work, int(work.run["failed_station"]))
            raise AnalysisError(f"the section cannot carry these forces: {cause}")
        return march

    def under_forces(self, axial: float, moment: float) -> dict[str, float]:
        """Axial strain, curvature, and the extreme stresses in concrete, steel and tendons."""
        beam, march = self._beam, self._solved(records.GIVEN_FORCES, axial, moment)
        if _broken(march)[0]:
            raise AnalysisError("the section cannot carry these forces: its concrete crushes or its steel breaks")
        recording, section = Recording(beam, march.work, "brief", 1, 1, brief=True), march.work["section_trials"][0, 0]
        recording.restart(self._last)
        march.work.do(records.FINISH, self._last)
        kinds = ["concrete"] * len(beam.blocks)
        kinds += ["tendon" if isinstance(piece.source, Tendon) else "steel" for piece in beam.pieces]
        stresses: dict[str, list[float]] = {}
        for kind, recorded in zip(kinds, recording.parts, strict=True):
            stresses.setdefault(kind, []).extend(recorded[0, 0, :, 0].tolist())
        response = {"axial_strain": section["strain"], "curvature": section["curvature"]}
        for kind, stress in stresses.items():
            response |= {f"{kind}_min": min(stress), f"{kind}_max": max(stress)}
        if "tendon" in stresses:
            response["tendon_force"] = np.dot(stresses["tendon"], [each.area for each in beam.case.tendons]) / 1e3
        return {name: float(value) for name, value in response.items()}

    def moments(self, axial: float, curvatures: Array) -> Array:
        """The moment at each curvature in turn, until a material fails."""
        march = self._solved(records.GIVEN_CURVATURE, axial, np.resize(curvatures, len(self._beam.mesh.x)))
        broken = np.r_[_broken(march)[: len(curvatures)], True]
        return floats(march.work["section_trials"]["moment"][0, : broken.argmax()]).copy()

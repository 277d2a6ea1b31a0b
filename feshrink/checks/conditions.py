"""The places of a part at which a rule applies."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..messages import Text
from ..results.envelope import HIGHEST, LOWEST, Envelope
from ..results.parts import Part
from ..results.queries import Queries
from .codes.base import Where
from .rule import Rule

_STRESS_RELIEVED_CLASS = 1
_WHY_NOT = {
    Where.PRESTRESSED: "it is for prestressed concrete",
    Where.BONDED: "it is for concrete with bonded tendons",
    Where.REINFORCED: "it is for concrete without bonded tendons",
    Where.ONLY_UNBONDED: "it is for concrete with unbonded tendons",
    Where.NOT_ONLY_UNBONDED: "it is not for concrete with unbonded tendons",
    Where.COMPOSITE: "it is for a section with a steel part",
    Where.CONCRETE: "it is not for a section with a steel part",
    Where.PRECOMPRESSED: "it is for a face that tendons compress",
    Where.NOT_PRECOMPRESSED: "it is for a face that tendons do not compress",
    Where.UNBONDED: "it is for a face that unbonded tendons compress",
    Where.RESTRAINED: "it is for cracks that axial restraint causes",
    Where.UNRESTRAINED: "it is not for cracks that axial restraint causes",
    Where.PRETENSIONED: "it is for pretensioned strand",
    Where.POST_TENSIONED: "it is for post-tensioned tendons",
    Where.STRESS_RELIEVED: "it is for stress-relieved strand",
}


def material_of(line: Queries, part: Part) -> str:
    if part.kind != "tendon":
        return part.name
    if "index" not in part.properties:
        return part.name
    return str(line.about.case["tendons"][int(part.properties["index"])]["material"])


def columns_of(tendon: Part, stations: Array) -> tuple[Array, Array]:
    """The tendon's column at each of those stations, and whether it is there."""
    columns = tendon.stations.searchsorted(stations).clip(max=len(tendon.stations) - 1)
    return columns, tendon.stations[columns] == stations


@dataclass(frozen=True, eq=False)
class Place:
    """One face of one part, on the days of `bounds`. Its masks are (day, column), or broadcast to that."""

    line: Queries
    part: Part
    # 0 for the top and 1 for the bottom; None for bars and tendons.
    side: int | None
    bounds: Envelope

    @property
    def face(self) -> str | None:
        return None if self.side is None else self.line.face_names[self.side]

    def _prestress(self, *, bonded_only: bool = False) -> tuple[Array, Array]:
        """The force with which tendons have been jacked against this part, and its mean depth."""
        days = self.bounds.days
        force, moment = np.zeros((2, len(days), len(self.part.stations)))
        for tendon in self.line.tendon_parts:
            if tendon.join_day < self.part.join_day or (bonded_only and tendon.is_unbonded):
                continue
            columns, is_there = columns_of(tendon, self.part.stations)
            jacked = is_there * tendon.area[0] * tendon.properties["jacking_stress"]
            acting = np.outer(days >= tendon.join_day, jacked)
            force += acting
            moment += acting * tendon.by_station["depth"][columns]
        return force, moment / np.maximum(force, 1e-9)

    def _is_precompressed(self) -> Array:
        force, depth = self._prestress()
        shape = self.part.shape
        top, bottom = shape[:, :2].T
        areas = (bottom - top) * (shape[:, [3, 5]] - shape[:, [2, 4]]).mean(axis=1)
        middles = (top + bottom) / 2
        centroid = np.average(middles, weights=areas)
        gyration_squared = np.average((middles - centroid) ** 2, weights=areas)
        to_face = self.part.depth[-(self.side or 0)] - centroid
        return np.asarray((force > 0) & (gyration_squared + (depth - centroid) * to_face > 0))

    def _is_bonded(self) -> Array:
        return np.asarray(self._prestress(bonded_only=True)[0] > 0)

    def _is_restrained(self, end: int) -> Array:
        """The force in a held beam is imposed; it counts as the cause once the cracks run through.

        By the highest width, that is so under some load case; and by the lowest, under all.
        """
        is_held = self.line.held(self.bounds.days[:, None], self.line.stations)
        return np.asarray((self.bounds.through_widths[end] != 0) & is_held)[:, self.part.stations]

    def _is_composite(self) -> bool:
        first = self.part.stations[0]
        return any(each.kind == "steel" and each.stations[0] == first for each in self.line.parts)

    def _is_stress_relieved(self) -> bool:
        keys = self.line.about.case["materials"].get(material_of(self.line, self.part), {})
        return bool(keys.get("relaxation_class") == _STRESS_RELIEVED_CLASS)

    def meets(self, where: Where) -> Array | bool:
        match where:
            case Where.PRESTRESSED:
                return np.asarray(self._prestress()[0] > 0)
            case Where.BONDED:
                return self._is_bonded()
            case Where.REINFORCED:
                return ~self._is_bonded()
            case Where.ONLY_UNBONDED:
                return np.asarray(self.meets(Where.PRESTRESSED) & ~self._is_bonded())
            case Where.NOT_ONLY_UNBONDED:
                return np.logical_not(self.meets(Where.ONLY_UNBONDED))
            case Where.COMPOSITE:
                return self._is_composite()
            case Where.CONCRETE:
                return not self._is_composite()
            case Where.PRECOMPRESSED:
                return self._is_precompressed()
            case Where.NOT_PRECOMPRESSED:
                return ~self._is_precompressed()
            case Where.UNBONDED:
                return np.asarray(self._is_precompressed() & ~self._is_bonded())
            case Where.RESTRAINED:
                return self._is_restrained(HIGHEST)
            case Where.UNRESTRAINED:
                return ~self._is_restrained(LOWEST)
            case Where.PRETENSIONED:
                return bool(self.part.properties.get("pretensioned"))
            case Where.POST_TENSIONED:
                return self.part.kind == "tendon" and not self.part.properties.get("pretensioned")
            case Where.STRESS_RELIEVED:
                return self._is_stress_relieved()
        return True

    def _has_face_of(self, rule: Rule) -> bool:
        """Bars and tendons take the exposure of either face."""
        return any(map(rule.scope.holds_face, [self.face] if self.face else self.line.face_names))

    def covered_by(self, rule: Rule) -> Array:
        covered = np.full((len(self.bounds.days), len(self.part.stations)), self._has_face_of(rule))
        for where in rule.conditions:
            if covered.any():
                covered &= self.meets(where)
        for other in rule.outside:
            covered &= ~self.covered_by(other)
        return covered

    def why_not(self, rule: Rule) -> Text | None:
        """Why it is not covered. None if the engineer has left it out, or another rule has it."""
        if not self._has_face_of(rule):
            return None if rule.is_typed else Text("it is not for this exposure class")
        unmet = [where for where in rule.conditions if not np.any(self.meets(where))] or list(rule.conditions)
        return Text(_WHY_NOT[unmet[0]]) if unmet else None

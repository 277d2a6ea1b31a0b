"""Telling the kernel what stands on a day: its supports, hinges, members and sections."""

from __future__ import annotations

import copy
import itertools

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.materials.steel import Steel
from feshrink.model.columns import Joint
from feshrink.model.schema import Support
from feshrink.model.stages import Piece
from feshrink.sections.section import Section

from .kernel import records
from .setup.lines import Line
from .setup.state import Beam
from .work import Work

# A section with every crack open and one row of bars has no bending stiffness; this much keeps it solvable.
_RESIDUAL_STIFFNESS = 1e-7
_TYPICAL_MODULUS = 30_000
# Kaklauskas's β = 32.8 − 27.6 p + 7.12 p² has its minimum at this steel ratio, in per cent.
_RATIO_AT_LEAST_BETA = 27.6 / (2 * 7.12)


def deformation_matrices(length: Array) -> Array:
    """(member, 3, 6): stretch and the two end rotations, from the displacements of both ends."""
    matrices = np.zeros((len(length), 3, 6))
    matrices[:, [0, 0, 1, 2], [0, 3, 2, 5]] = -1, 1, 1, -1
    matrices[:, [1, 1, 2, 2], [1, 4, 1, 4]] = np.outer(1 / length, [1, -1, -1, 1])
    return matrices


def _height_and_stiffness(section: Section, axis_depth: float) -> Array:
    """Its height, and roughly its gross stiffness about the axis."""
    (top, bottom), totals = section.depth_range, np.zeros(4)
    for body in section.bodies:
        lever, area = (body.outline.centroid - axis_depth) / 1e3, body.outline.area / 1e3
        modulus = body.material.E if isinstance(body.material, Steel) else _TYPICAL_MODULUS
        totals[1:] += modulus * floats([area, area * lever, area * lever**2 + body.outline.inertia / 1e9])
    totals[0] = (bottom - top) / 1e3
    return totals


class Stages:
    """Whatever is added is free of stress."""

    def __init__(self, beam: Beam, work: Work) -> None:
        self._beam, self._work, self._day = beam, work, -np.inf
        case, mesh = beam.case, beam.mesh
        self._joins = np.concatenate(
            [floats([zone.join_day for zone in line.zones])[line.mesh.zone] for line in beam.lines]
        )
        self._section_days = {zone.join_day_of(body) for zone in case.all_zones for body in zone.section.bodies}
        self._system_days = {*self._joins.tolist(), *(hinge.until or 0 for hinge in case.hinges)}
        self._system_days |= {day or 0 for support in case.supports for day in (support.day, support.until)}
        self._connected = np.zeros((len(mesh.first), 3), dtype=bool)
        # The misfit that each member had when it joined, or when a hinge was locked.
        self._locked_in = np.zeros((len(mesh.first), 3))
        self.ever_redundant = False
        self._holds: dict[Support, Array] = {}
        self._sizes: dict[tuple[Section, float], Array] = {}

    def copy_for(self, work: Work) -> Stages:
        """To go on apart, with a copy of the state."""
        other = copy.copy(self)
        other._work = work
        other._locked_in = self._locked_in.copy()
        other._holds = dict(self._holds)
        return other

    def reach(self, day: float, step: int) -> None:
        """Make the changes since the last call, on the day of that step."""
        since, self._day = self._day, day
        if any(since < each <= day for each in self._system_days):
            self._change_system(day)
        if any(since < each <= day for each in self._section_days):
            self._measure_sections(day)
        self._set_tension_curves(since, day)
        self._work.do(records.JOIN, step)

    def _change_system(self, day: float) -> None:
        mesh, count, pieces = self._beam.mesh, len(self._beam.mesh.first), self._beam.case.pieces_on(day)
        unknowns, members = self._work["unknowns"][: 6 * count + 3], self._work["members"][:count]
        built = self._joins[mesh.first] <= day
        connected = np.repeat(built[:, None], 3, axis=1)
        # A row for each node: its three displacements, and the three forces of the member after it.
        held, (rest, spring, now) = np.zeros((count + 1, 6), dtype=bool), np.zeros((3, count + 1, 6))
        now.ravel()[:-3] = unknowns["committed"]
        held[:, :3] = True
        held[:-1, :3][built] = held[1:, :3][built] = False
        for piece in pieces:
            for x in piece.hinges:
                connected[mesh.node_at(x) - 1, 2] = False
            for support in (each for each in piece.supports if not isinstance(each, Joint)):
                node = mesh.node_at(support.x)
                if support not in self._holds:
                    self._holds[support] = now[node, :3] - [0, unknowns["settlement"][6 * node + 1], 0]
                held[node, :3], rest[node, :3] = support.rigid, self._holds[support]
                spring[node, :3] = (
                    support.axial_stiffness or 0,
                    support.stiffness or 0,
                    support.rotational_stiffness or 0,
                )
            if piece.can_slide:
                node = mesh.node_at(piece.supports[0].x)
                held[node, 0], rest[node, 0] = True, now[node, 0]
        if self._connected.any():
            self._lock_in(built & ~self._connected[:, 0], connected & ~self._connected, now)
        self._connected, members["built"] = connected, built
        in_columns = self._join_columns(pieces)
        self._mark_held(pieces)
        # Three equations hold each node, and one that is not yet built has its three stand-in supports.
        self.ever_redundant |= bool((held | (spring > 0)).sum() + connected.sum() + in_columns > 3 * (count + 1))
        held[:-1, 3:], rest[:-1, 3:] = ~connected, self._locked_in * connected
        unknowns["held"], unknowns["rest"], unknowns["spring"] = (each.ravel()[:-3] for each in (held, rest, spring))

    def _mark_held(self, pieces: list[Piece]) -> None:
        held, mesh = self._work["stations"]["held"], self._beam.mesh
        held[:] = False
        for start, end in (piece.held for piece in pieces if piece.held):
            held[mesh.first[mesh.node_at(start)] : mesh.last[mesh.node_at(end) - 1] + 1] = True

    def _join_columns(self, pieces: list[Piece]) -> int:
        """A column is joined as it then is, to a joint that may have moved. Gives the number of forces in columns."""
        standing, forces = {support for piece in pieces for support in piece.supports}, 0
        members, unknowns = self._work["members"][len(self._beam.mesh.first) :], self._work["unknowns"]
        for member, line, column in zip(members, self._beam.lines[1:], self._beam.case.columns, strict=True):
            joint, own = column.joint, unknowns[member["node"] + 3 : member["node"] + 6]
            if joint in standing and not member["built"]:
                moved = unknowns[member["joint"] : member["joint"] + 3]
                slide, sink, turn = moved["committed"]
                ends = [joint.way * (sink - moved["settlement"][1]), slide, -joint.way * turn, 0, 0, 0]
                strained = self._strains_summed(line)[0]
                own["rest"] = strained - deformation_matrices(line.mesh.member_length)[0] @ ends
                member["datum_slide"], member["datum_left"] = joint.way * sink, slide
                member["datum_stretch"], member["built"] = strained[0], True
            own["held"] = ~(member["built"] & np.array([joint.bears, True, joint.far_end == "fixed"]))
            forces += int((~own["held"]).sum())
        return forces

    def _strains_summed(self, line: Line) -> Array:
        """(member, 3): the stretch and the end rotations that its committed strains give."""
        mesh = line.mesh
        sections = self._work["section_states"][-1 if self._beam.cracking == records.ZETA else 0, line.stations]
        strains = [sections["strain"], sections["curvature"] * (1 - mesh.along), sections["curvature"] * mesh.along]
        return floats(np.add.reduceat(mesh.weight * strains, mesh.first, axis=1).T)

    def _lock_in(self, joining: Array, closing: Array, now: Array) -> None:
        mesh, ends = self._beam.mesh, np.hstack([now[:-1, :3], now[1:, :3]])
        members = self._work["members"][: len(ends)]
        for name, column in (("datum_slide", 0), ("datum_left", 1), ("datum_right", 4)):
            members[name][joining] = ends[joining, column]
        deformed = np.einsum("mij,mj->mi", deformation_matrices(mesh.member_length), ends)
        self._locked_in[closing] = (self._strains_summed(self._beam.lines[0]) - deformed)[closing]

    def _measure_sections(self, day: float) -> None:
        stations, run, by_line = self._work["stations"], self._work.run, []
        for line in self._beam.lines:
            sections = [(zone.standing(day), line.axis_depth) for zone in line.zones]
            for section in set(sections) - self._sizes.keys():
                self._sizes[section] = _height_and_stiffness(*section)
            by_line.append(floats([self._sizes[section] for section in sections])[line.mesh.zone])
        sizes = np.concatenate(by_line).T
        stations["height"], run["least_moment"] = sizes[0], 1e-9 * (sizes[0] * sizes[1]).min()
        # A station not yet built gets a stand-in stiffness; it carries no force, so it stays unstrained.
        share = np.where(self._joins > day, 1, 0 if run["linear"] else _RESIDUAL_STIFFNESS)
        stations["filler_nn"], stations["filler_nm"], stations["filler_mm"] = share * sizes[1:]

    def _set_tension_curves(self, since: float, day: float) -> None:
        slices = self._work["slices"]
        changing = [
            (block.law.keys, block.bond[days[-1]], places)
            for block, places in zip(self._beam.blocks, self._beam.slice_numbers, strict=True)
            if not self._beam.elastic and (days := [each for each in block.bond if since < each <= day])
        ]
        for keys, group in itertools.groupby(changing, lambda each: each[0]):
            _, bonds, numbers = zip(*group, strict=True)
            (ratio, presence), places = np.concatenate(bonds, axis=2), np.concatenate(numbers)
            ratio = np.minimum(ratio, _RATIO_AT_LEAST_BETA)
            beta = keys.stiffening_beta + 0 * ratio if keys.stiffening_beta else 32.8 - 27.6 * ratio + 7.12 * ratio**2
            # Tension stiffening comes from bond, so a face with no steel has none.
            alpha = keys.stiffening_alpha * presence
            for name, faces in (("slope", alpha / (beta - 1 + alpha)), ("reach", beta), ("presence", presence)):
                slices[f"top_{name}"][places], slices[f"bottom_{name}"][places] = faces

"""A column is one member, whose forces are solved for in terms of its joint's movement. So the band stays narrow.

It runs from the joint to its far end, and its deflection is to the right.
"""

from __future__ import annotations

from .pairs import Triple, flexibility_of, times, unbalanced
from .records import Member, Work
from .sections import section_at


def deformation(column: Member, moved: Triple) -> Triple:
    """Its stretch and end rotations, from the joint's slide, deflection and rotation."""
    chord = moved[0] / column.length
    return -column.way * moved[1], chord - column.way * moved[2], -chord


def on_joint(column: Member, forces: Triple) -> Triple:
    """The loads on the joint that these forces in the column resist."""
    return (forces[1] - forces[2]) / column.length, -column.way * forces[0], -column.way * forces[1]


def forces_for(work: Work, column: Member, strained: Triple) -> Triple:
    """The axial force and end moments that give this stretch and these rotations. A released force is zero."""
    a = 0.0 if work.unknowns[column.node + 3].held else 1.0
    b = 0.0 if work.unknowns[column.node + 4].held else 1.0
    c = 0.0 if work.unknowns[column.node + 5].held else 1.0
    aa, ab, ac = column.axial_axial if a else 1.0, a * b * column.axial_left, a * c * column.axial_right
    bb, bc, cc = column.left_left if b else 1.0, b * c * column.left_right, column.right_right if c else 1.0
    first, second, third = a * strained[0], b * strained[1], c * strained[2]
    bb, bc, cc = bb - ab * ab / aa, bc - ab * ac / aa, cc - ac * ac / aa
    second, third = second - ab / aa * first, third - ac / aa * first
    right = (third - bc / bb * second) / (cc - bc * bc / bb)
    left = (second - bc * right) / bb
    return (first - ab * left - ac * right) / aa, left, right


def find_gaps(work: Work, column: Member, free: Triple) -> None:
    """How far its forces would have to strain it if the joint stayed still. A settlement is that of its foot."""
    unknowns, node = work.unknowns, column.node
    column.gap_axial = unknowns[node + 3].rest - free[0] + column.way * unknowns[column.joint + 1].settlement
    column.gap_left, column.gap_right = unknowns[node + 4].rest - free[1], unknowns[node + 5].rest - free[2]


def follow_joint(work: Work, column: Member) -> None:
    """Set its unknowns, once the joint's are known."""
    unknowns, node, joint = work.unknowns, column.node, column.joint
    moved = unknowns[joint].value, unknowns[joint + 1].value, unknowns[joint + 2].value
    strained = deformation(column, moved)
    forces = forces_for(
        work, column, (strained[0] + column.gap_axial, strained[1] + column.gap_left, strained[2] + column.gap_right)
    )
    unknowns[node].value, unknowns[node + 1].value = column.way * moved[1], moved[0]
    unknowns[node + 3].value, unknowns[node + 4].value, unknowns[node + 5].value = forces


def _bow(work: Work, copy: int, column: Member, chord: float, axial: float) -> tuple[float, float]:
    """Integrate its curvature from the joint, and give the far end's offset. With an `axial` force, also set the
    moments that it adds to a column whose far end has the offset `chord`, and give their largest change.
    """
    offset = slope = before = changed = 0.0
    for at in range(column.first, column.last + 1):
        section, loads = section_at(work, copy, at), work.station_trials[at]
        curvature = section.curvature + times(flexibility_of(section), unbalanced(section))[1]
        gap = work.stations[at].x - work.stations[at - 1].x if at > column.first else 0.0
        offset += gap * (slope + gap * (2 * before + curvature) / 6)
        slope, before = slope + gap * (before + curvature) / 2, curvature
        if axial != 0:
            moment = -axial * (chord * work.stations[at].along - offset)
            changed, loads.bow_moment = max(changed, abs(moment - loads.bow_moment)), moment
    return offset, changed


def follow_bow(work: Work, copy: int, column: Member) -> float:
    """Second order: its axial force and bow lag by an iteration. Gives the moment by which they have just changed."""
    axial = work.unknowns[column.node + 3].value + work.station_trials[column.first].axial
    pushed, column.axial = abs((axial - column.axial) * work.unknowns[column.joint].value), axial
    # The least force still clears the moments of an earlier one.
    return pushed + _bow(work, copy, column, _bow(work, copy, column, 0.0, 0.0)[0], axial or 1e-300)[1]

"""The beam's equilibrium and compatibility, solved together as one banded system.

The unknowns are each node's (slide, deflection, rotation) and each member's (axial force, left moment,
right moment). Section forces follow from these by statics, so equilibrium is exact.
"""

from __future__ import annotations

from .banded import WIDTH, entry, solve_banded
from .columns import deformation, find_gaps, follow_bow, follow_joint, forces_for, on_joint
from .members import ask_sections, linearise
from .pairs import flexibility_of, times, unbalanced
from .records import Member, Work
from .sections import section_at


def _add(work: Work, row: int, column: int, value: float) -> None:
    if not work.unknowns[row].held:
        work.band[entry(row, column)] += value


def _link(work: Work, force: int, displacement: int, value: float) -> None:
    """The member deforms by `value` for a unit of that displacement, and so its force does that work on it."""
    _add(work, force, displacement, -value)
    _add(work, displacement, force, -value)


def _add_member(work: Work, copy: int, number: int) -> None:
    """Its sections must fit between its nodes."""
    member, node = work.members[number], 6 * number
    axial, left, right, next_node = node + 3, node + 4, node + 5, node + 6
    stretch, left_turn, right_turn = linearise(work, copy, member)
    for row, by_axial, by_left, by_right, misfit in (
        (axial, member.axial_axial, member.axial_left, member.axial_right, stretch),
        (left, member.axial_left, member.left_left, member.left_right, left_turn),
        (right, member.axial_right, member.left_right, member.right_right, right_turn),
    ):
        if not work.unknowns[row].held:
            _add(work, row, axial, by_axial)
            _add(work, row, left, by_left)
            _add(work, row, right, by_right)
            work.right_side[row] = work.unknowns[row].rest - misfit
    chord = 1 / member.length
    for force, displacement, value in (
        (axial, node, -1.0),
        (axial, next_node, 1.0),
        (left, node + 2, 1.0),
        (left, node + 1, chord),
        (left, next_node + 1, -chord),
        (right, next_node + 2, -1.0),
        (right, node + 1, -chord),
        (right, next_node + 1, chord),
    ):
        _link(work, force, displacement, value)
    if work.run.second_order:
        for row, other in ((node + 1, next_node + 1), (next_node + 1, node + 1)):
            _add(work, row, row, -member.axial * chord)
            _add(work, row, other, member.axial * chord)


def _add_column(work: Work, copy: int, column: Member) -> None:
    """A spring on its joint, with a load for what does not fit."""
    joint = column.joint
    find_gaps(work, column, linearise(work, copy, column))
    pushed = on_joint(column, forces_for(work, column, (column.gap_axial, column.gap_left, column.gap_right)))
    for way in range(3):
        unit = 1.0 if way == 0 else 0.0, 1.0 if way == 1 else 0.0, 1.0 if way == 2 else 0.0
        stiffness = on_joint(column, forces_for(work, column, deformation(column, unit)))
        for other in range(3):
            _add(work, joint + other, joint + way, -stiffness[other])
        if not work.unknowns[joint + way].held:
            work.right_side[joint + way] += pushed[way]
    _add(work, joint, joint, -column.axial / column.length)


def solve_frame(work: Work, copy: int) -> int:
    """Ask of each section the forces that are in equilibrium. Gives a station where there are none, or −1."""
    run, unknowns = work.run, work.unknowns
    size = 6 * run.members + 3
    for index in range(size * WIDTH):
        work.band[index] = 0.0
    for row in range(size):
        unknown = unknowns[row]
        rest = unknown.rest + unknown.settlement
        work.band[entry(row, row)] = 1.0 if unknown.held else -unknown.spring
        work.right_side[row] = rest if unknown.held else -unknown.load - unknown.spring * rest
    for number in range(run.members):
        _add_member(work, copy, number)
    for number in range(run.members, run.members + run.columns):
        _add_column(work, copy, work.members[number])
    singular = solve_banded(work.band, work.right_side, size)
    if singular >= 0:
        return work.members[min(singular // 6, run.members - 1)].first
    for row in range(size):
        unknowns[row].value = work.right_side[row]
    for number in range(run.members + run.columns):
        if number >= run.members:
            follow_joint(work, work.members[number])
        ask_sections(work, copy, work.members[number])
    if run.second_order:
        _follow_deflection(work, copy)
    return -1


def _follow_deflection(work: Work, copy: int) -> None:
    """Each element is a member. Its chord rotation is in the matrix; its axial force and bow lag by an iteration."""
    pushed = deflection = bowed = 0.0
    for number in range(work.run.members):
        member, axial, bend = work.members[number], work.unknowns[6 * number + 3].value, 0.0
        for at in range(member.first, member.last + 1):
            section = section_at(work, copy, at)
            curvature = section.curvature + times(flexibility_of(section), unbalanced(section))[1]
            bend += 10 * curvature if work.stations[at].is_middle else curvature
        middle, bow_moment = work.station_trials[member.first + 1], -axial * member.length * member.length * bend / 96
        pushed, bowed = max(pushed, abs(axial - member.axial)), max(bowed, abs(bow_moment - middle.bow_moment))
        deflection = max(deflection, abs(work.unknowns[6 * number + 1].value), abs(work.unknowns[6 * number + 7].value))
        member.axial, middle.bow_moment = axial, bow_moment
    for number in range(work.run.members, work.run.members + work.run.columns):
        bowed = max(bowed, follow_bow(work, copy, work.members[number]))
    work.run.lag = 100 * (pushed * deflection + bowed)

"""A member's sections, linearised about their present state, and the forces that its ends ask of them."""

from __future__ import annotations

from .pairs import Triple, flexibility_of, times
from .records import Member, Work
from .sections import section_at


def linearise(work: Work, copy: int, member: Member) -> Triple:
    """Set its flexibility, and give its stretch and its two end rotations with its ends released."""
    aa = al = ar = ll = lr = rr = stretch = left_turn = right_turn = 0.0
    for at in range(member.first, member.last + 1):
        station, loads, section = work.stations[at], work.station_trials[at], section_at(work, copy, at)
        released = loads.axial - section.resisted_axial, loads.moment + loads.bow_moment - section.resisted_moment
        added = times(flexibility_of(section), released)
        weight, by_left, by_right = station.weight, 1 - station.along, station.along
        coupling, bending = weight * section.flexibility_nm, weight * section.flexibility_mm
        aa, al, ar = aa + weight * section.flexibility_nn, al + coupling * by_left, ar + coupling * by_right
        ll, lr, rr = (
            ll + bending * by_left * by_left,
            lr + bending * by_left * by_right,
            rr + bending * by_right * by_right,
        )
        turn = weight * (section.curvature + added[1])
        stretch += weight * (section.strain + added[0])
        left_turn, right_turn = left_turn + turn * by_left, right_turn + turn * by_right
    member.axial_axial, member.axial_left, member.axial_right = aa, al, ar
    member.left_left, member.left_right, member.right_right = ll, lr, rr
    return stretch, left_turn, right_turn


def ask_sections(work: Work, copy: int, member: Member) -> None:
    """Their forces follow from the member's by statics."""
    unknowns, node = work.unknowns, member.node
    axial, left, right = unknowns[node + 3].value, unknowns[node + 4].value, unknowns[node + 5].value
    for at in range(member.first, member.last + 1):
        along, loads, section = work.stations[at].along, work.station_trials[at], section_at(work, copy, at)
        section.axial = loads.axial + axial
        section.moment = loads.moment + loads.bow_moment + left * (1 - along) + right * along


def straighten(work: Work, member: Member) -> None:
    """After a second-order attempt that ran away, so that the next does not start from its bow."""
    member.axial = work.unknowns[member.node + 3].committed
    for at in range(member.first, member.last + 1):
        work.station_trials[at].bow_moment = 0.0

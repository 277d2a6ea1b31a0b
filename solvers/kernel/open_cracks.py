"""The cracked copies of the ζ interpolation are held ready at every station, and must not fail where nothing
has cracked. So their steel stays elastic, and a bare face has a skin, until a crack there is opened.
"""

from __future__ import annotations

import math

from .creep import row_count
from .records import GHOST_ROWS, Work
from .sections import section_at
from .tension_ratio import largest_ratio, pour_at, present_ratio

# Under even tension a stretch starts to crack at the first of these ratios, and has cracked at the second.
STARTS, CRACKED = 0.998, 1.002
_NO_STRESS = 1e-3
# In a tie any crack may be the one that opens. Of those whose ratios differ by less than this, the leftmost does.
_TIE = 1e-6
_NOTHING, _TO_BARE, _TO_YIELD = range(3)


def hold_ready(work: Work, at: int) -> None:
    station, run, yielded = work.stations[at], work.run, 0
    for number in range(run.pours):
        pour = pour_at(work, at, number)
        yielded |= pour.yielded << number
        run.any_opened |= pour.bared or pour.yielded
    for copy in range(1, run.copies):
        section = section_at(work, copy, at)
        section.held_elastic, section.current = copy & yielded == 0, False
        for index in range(station.first_slice, station.last_slice):
            place, trial = work.slices[index], work.slice_trials[copy * run.slices + index]
            skin = 0.0 if pour_at(work, at, work.bodies[place.body].pour).bared else 1.0
            trial.top_intact, trial.bottom_intact = skin * (1 - place.top_presence), skin * (1 - place.bottom_presence)


def shown_copy(work: Work, at: int) -> int:
    """The copy that is the section at a crack."""
    station, run, cracked = work.stations[at], work.run, 0
    for number in range(run.pours):
        cracked |= (largest_ratio(pour_at(work, at, number)) > STARTS) << number
    for index in range(station.first_slice, station.last_slice):
        # Bent the other way, toward a face that only its skin holds, the old crack is shut.
        trial = work.slice_trials[(run.copies - 1) * run.slices + index]
        if max(trial.top_stress, trial.bottom_stress) > _NO_STRESS:
            cracked &= ~(1 << work.bodies[work.slices[index].body].pour)
    return cracked


def _reaches_skin(work: Work, index: int) -> bool:
    """A skin may carry its own face's tension until that cracks, but none that the other face's crack has reached."""
    place, own = work.slices[index], (work.run.copies - 1) * work.run.slices + index
    body, first, trials = work.bodies[place.body], work.slice_states[own].first_layer, work.layer_trials
    pour = pour_at(work, place.station, body.pour)
    top_bare, bottom_bare = place.top_presence < 1 - 1e-9, place.bottom_presence < 1 - 1e-9
    top_cracked = max(pour.top_least, pour.top_now) > STARTS
    bottom_cracked = max(pour.bottom_least, pour.bottom_now) > STARTS
    reached = (top_bare and top_cracked) or (bottom_bare and bottom_cracked)
    from_top = bottom_bare and top_cracked and trials[first + GHOST_ROWS].released > 0
    from_bottom = top_bare and bottom_cracked and trials[first + GHOST_ROWS + body.shown - 1].released > 0
    if from_top or from_bottom:
        for number in range(GHOST_ROWS, row_count(body)):
            row = work.rows[body.first_row + number]
            in_reach = (from_top and row.bottom_skin > 0) or (from_bottom and row.top_skin > 0)
            reached |= in_reach and trials[first + number].stress > _NO_STRESS
    return reached


def _need(work: Work, at: int, number: int) -> int:
    """What that pour's crack waits for, if anything."""
    station, pour, need = work.stations[at], pour_at(work, at, number), _NOTHING
    crack = section_at(work, work.station_trials[at].shown_copy, at)
    for index in range(station.first_slice, station.last_slice if largest_ratio(pour) > STARTS else 0):
        if work.slice_states[index].joined and work.bodies[work.slices[index].body].pour == number:
            if not pour.bared and _reaches_skin(work, index):
                return _TO_BARE
            if not pour.yielded and crack.past_yield:
                need = _TO_YIELD
    return need


def _open(work: Work, at: int, number: int, need: int) -> None:
    pour = pour_at(work, at, number)
    pour.bared, pour.yielded = pour.bared or need == _TO_BARE, pour.yielded or need == _TO_YIELD
    if max(pour.top_least, pour.top_now) > STARTS:
        pour.top_least = max(pour.top_least, CRACKED)
    if max(pour.bottom_least, pour.bottom_now) > STARTS:
        pour.bottom_least = max(pour.bottom_least, CRACKED)
    hold_ready(work, at)


def open_worst_crack(work: Work) -> bool:
    """Let go of the one crack that most needs it. It may relieve the others, so they wait."""
    worst, worst_at, worst_pour, run = -math.inf, -1, 0, work.run
    for at in range(run.stations):
        work.station_trials[at].shown_copy = shown_copy(work, at)
        for number in range(run.pours):
            ratio = present_ratio(pour_at(work, at, number))
            if ratio > worst + _TIE * work.stations[at].held and _need(work, at, number) != _NOTHING:
                worst, worst_at, worst_pour = ratio, at, number
    if worst_at < 0:
        return False
    need = _need(work, worst_at, worst_pour)
    # Two stations at one place, as on either side of a support, have one crack between them.
    for at in range(max(worst_at - 1, 0), min(worst_at + 2, run.stations)):
        if work.stations[at].x == work.stations[worst_at].x and _need(work, at, worst_pour) == need:
            _open(work, at, worst_pour, need)
    return True

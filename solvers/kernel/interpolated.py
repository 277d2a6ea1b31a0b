"""A step of a beam under the ζ interpolation: Newton's method on the forces, since the strain is a function of them."""

from __future__ import annotations

from .frame import solve_frame
from .newton import RUPTURE, TOLERANCE
from .open_cracks import CRACKED, open_worst_crack
from .pairs import dot, flexibility_of, strain_size, times, unbalanced
from .records import Work
from .sections import section_at
from .tension_ratio import largest_ratio, pour_at, present_ratio
from .zeta import balance_copies, begin_pours, find_mean, find_tension, is_gradual

_ITERATIONS = 150
_FREE_ITERATIONS = 25
_MOST_OVERLOADS = 6
_MOST_PASSES = 400
_SLOWEST = 1e-3
_LEFT_OUT = 2e-4


def solve_interpolated(work: Work) -> int:
    """Gives the station at which the step fails, or −1."""
    run = work.run
    run.any_opened = gradual = False
    for at in range(run.stations):
        begin_pours(work, at)
        gradual |= is_gradual(work, at)
    # An open crack may take no more force than it has.
    again = 0.0 if run.any_opened else run.again
    for at in range(run.stations):
        mean, state = section_at(work, run.copies, at), work.section_states[run.copies * run.stations + at]
        mean.axial, mean.moment = state.axial + again * state.axial_trend, state.moment + again * state.moment_trend
    while True:
        failed = _balance_in_passes(work) if gradual else _balance(work, _ITERATIONS)
        if failed >= 0:
            return failed
        for at in range(run.stations):
            # Where nothing has cracked, the cracked copies have waited for the final forces.
            if not balance_copies(work, at, 1, run.copies):
                return at
        if not open_worst_crack(work):
            return -1
        if gradual:
            _forget_passes(work)


def _respond(work: Work, length: float) -> int:
    """The mean strains after that share of the change of forces. Gives a station that finds none, or −1."""
    for at in range(work.run.stations):
        mean = section_at(work, work.run.copies, at)
        mean.resisted_axial, mean.resisted_moment = (
            mean.start_n + length * mean.move_n,
            mean.start_m + length * mean.move_m,
        )
        if not find_tension(work, at):
            return at
    for at in range(work.run.stations):
        if not find_mean(work, at):
            return at
    return -1


def _slope(work: Work) -> float:
    """Of the complementary potential, along the change of forces."""
    slope = 0.0
    for at in range(work.run.stations):
        mean = section_at(work, work.run.copies, at)
        misfit = mean.strain - mean.expected_n, mean.curvature - mean.expected_m
        slope += work.stations[at].weight * dot(misfit, (mean.move_n, mean.move_m))
    return slope


def _keep_cracks(work: Work, at: int) -> None:
    """The iterates are circling a crack front. Cracks do not heal, so keep the ones that they make."""
    for number in range(work.run.pours):
        pour = pour_at(work, at, number)
        pour.top_least, pour.bottom_least = max(pour.top_least, pour.top_now), max(pour.bottom_least, pour.bottom_now)
        pour.least_pulled = max(pour.least_pulled, pour.pulled)


def _plan_changes(work: Work) -> None:
    for at in range(work.run.stations):
        mean = section_at(work, work.run.copies, at)
        mean.start_n, mean.start_m = mean.resisted_axial, mean.resisted_moment
        mean.move_n, mean.move_m = unbalanced(mean)
        added = times(flexibility_of(mean), unbalanced(mean))
        mean.expected_n, mean.expected_m = mean.strain + added[0], mean.curvature + added[1]


def _fit(work: Work) -> tuple[bool, int, int]:
    """Whether the strains are those that the frame expects; the station that fits worst; and one that broke, or −1."""
    misfit = size = largest = moment = 0.0
    worst, broken, longest = 0, -1, RUPTURE
    for at in range(work.run.stations):
        station, mean = work.stations[at], section_at(work, work.run.copies, at)
        own = strain_size(station, (mean.strain - mean.expected_n, mean.curvature - mean.expected_m))
        strain = strain_size(station, (mean.strain, mean.curvature))
        if station.held:
            # A held beam may have no strain at all, so its forces give the scale.
            elastic = times(flexibility_of(section_at(work, 0, at)), (mean.axial, mean.moment))
            size += station.weight * strain_size(station, elastic)
        misfit, size, moment = (
            misfit + station.weight * own,
            size + station.weight * strain,
            max(moment, abs(mean.moment)),
        )
        if own > largest:
            largest, worst = own, at
        if strain > longest:
            longest, broken = strain, at
    return misfit <= TOLERANCE * max(size, 1e-9) and work.run.lag <= TOLERANCE * moment + 1e-9, worst, broken


def _set_pace(work: Work, pace: float) -> None:
    for number in range(work.run.stations * work.run.pours):
        work.pour_trials[number].pace = pace


def _keep_pass(work: Work) -> float:
    """Keep the cracks of a pass that has balanced, and give the largest rise in ratio that it left out."""
    left_out = 0.0
    for number in range(work.run.stations * work.run.pours):
        pour = work.pour_trials[number]
        reached = largest_ratio(pour)
        left_out = max(left_out, present_ratio(pour) - reached)
        if present_ratio(pour) > 1:
            pour.top_least = max(pour.top_least, min(pour.top_now, reached))
            pour.bottom_least = max(pour.bottom_least, min(pour.bottom_now, reached))
    return left_out


def _forget_passes(work: Work) -> None:
    """A crack has been opened, and the others that this step has made may not form after all."""
    for number in range(work.run.stations * work.run.pours):
        state, pour = work.pour_states[number], work.pour_trials[number]
        opened = CRACKED if pour.bared or pour.yielded else 0.0
        pour.top_least = max(state.top_ratio, min(pour.top_least, opened))
        pour.bottom_least = max(state.bottom_ratio, min(pour.bottom_least, opened))


def _balance_in_passes(work: Work) -> int:
    """Held lengthwise, a crack that a wild iterate made would relieve all the others. So where the iterates circle,
    the cracks grow in passes, each of which counts only a share of the rise in their ratios.
    """
    run, pace, failed = work.run, 1.0, 0
    for _ in range(_MOST_PASSES):
        _set_pace(work, pace)
        failed = _balance(work, _FREE_ITERATIONS if pace > _SLOWEST else _ITERATIONS)
        if failed >= 0 and not (run.circling and pace > _SLOWEST):
            return failed
        if failed >= 0:
            pace, start = pace / 4, run.copies * run.stations
            for at in range(run.stations):
                mean, state = section_at(work, run.copies, at), work.section_states[start + at]
                mean.axial, mean.moment = state.axial, state.moment
        elif pace == 1 or _keep_pass(work) < _LEFT_OUT:
            return -1
        else:
            pace = min(1.5 * pace, 1.0)
    return max(failed, 0)


def _balance(work: Work, iterations: int) -> int:
    run, overloads, worst = work.run, 0, 0
    run.circling = False
    for at in range(run.stations):
        mean = section_at(work, run.copies, at)
        mean.start_n, mean.start_m, mean.move_n, mean.move_m = mean.axial, mean.moment, 0.0, 0.0
    failed = _respond(work, 0.0)
    if failed >= 0:
        return failed
    for iteration in range(iterations):
        failed = solve_frame(work, run.copies)
        if failed >= 0:
            return failed
        _plan_changes(work)
        for at in range(run.stations if iteration >= _FREE_ITERATIONS else 0):
            _keep_cracks(work, at)
        start, low, high, length = _slope(work), 0.0, 1.0, 1.0
        # The first move restores equilibrium with the new loads, and is not to be judged by its slope.
        searches = 0 if iteration == 0 else 40 if run.any_opened else 12
        while True:
            failed = _respond(work, length)
            if failed >= 0:
                overloads, high, length = overloads + 1, length / 2, length / 2
                if overloads > _MOST_OVERLOADS:
                    return failed
                continue
            if length == 1:
                fits, worst, broken = _fit(work)
                if fits:
                    _accept(work)
                    return broken
            slope, searches = _slope(work), searches - 1
            if searches < 0 or abs(slope) <= -0.3 * start or (slope < 0 and length == high):
                break
            low, high = (low, length) if slope > 0 else (length, high)
            length = (low + high) / 2
    run.circling = True
    return worst


def _accept(work: Work) -> None:
    """The beam takes the strains that fit its frame exactly."""
    for at in range(work.run.stations):
        mean = section_at(work, work.run.copies, at)
        mean.strain, mean.curvature = mean.expected_n, mean.expected_m

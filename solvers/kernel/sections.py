"""A whole cross-section: its slices and its steel, summed."""

from __future__ import annotations

from .concrete import area_of, begin_slice, commit_slice, follow_ghosts, join_slice, slice_response
from .pairs import Matrix, Pair, at_lever, inverse, is_positive, made_positive, plus, times
from .records import SMEARED, SectionTrial, Station, Work
from .steel import begin_steel, commit_steel, join_steel, steel_response


def section_at(work: Work, copy: int, at: int) -> SectionTrial:
    return work.section_trials[copy * work.run.stations + at]


def filler_of(station: Station) -> Matrix:
    return station.filler_nn, station.filler_nm, station.filler_mm


def join_section(work: Work, copy: int, at: int, day: float, datum: Pair) -> None:
    station, run = work.stations[at], work.run
    for index in range(station.first_slice, station.last_slice):
        due = work.bodies[work.slices[index].body].join_day <= day
        if due and not work.slice_states[copy * run.slices + index].joined:
            join_slice(work, copy, index, datum)
    for index in range(station.first_steel, station.last_steel):
        if work.steels[index].join_day <= day and not work.steel_states[copy * run.steels + index].joined:
            join_steel(work, copy, index, datum)


def begin_section(work: Work, copy: int, at: int, share: float) -> None:
    station, run = work.stations[at], work.run
    for index in range(station.first_slice, station.last_slice):
        if work.slice_states[copy * run.slices + index].joined:
            begin_slice(work, copy, index)
    for index in range(station.first_steel, station.last_steel):
        if work.steel_states[copy * run.steels + index].joined:
            begin_steel(work, copy, index, share)
    guess_strain(work, copy, at)


def guess_strain(work: Work, copy: int, at: int) -> None:
    section, state = section_at(work, copy, at), work.section_states[copy * work.run.stations + at]
    section.strain = state.strain + work.run.again * state.strain_trend
    section.curvature = state.curvature + work.run.again * state.curvature_trend
    section.current = False


def choose_faces(work: Work, at: int) -> bool:
    """Give each smeared slice the curve of its face in most tension. True if an open crack has clearly turned."""
    station, section, turned = work.stations[at], section_at(work, 0, at), False
    for index in range(station.first_slice, station.last_slice):
        state, trial = work.slice_states[index], work.slice_trials[index]
        if state.joined and state.law == SMEARED:
            body = work.bodies[work.slices[index].body]
            top, bottom = follow_ghosts(work, body, state, (section.strain, section.curvature))
            clearly = abs(bottom - top) > 0.01 * work.concretes[body.concrete].fct
            turned |= trial.cracked and clearly and trial.sagging != (bottom >= top)
            trial.sagging = bottom >= top
    return turned


def layers_response(work: Work, copy: int, at: int, frozen: bool, safe: bool) -> Matrix:
    """Find the forces that the section resists at its strain, and give its tangent stiffness."""
    station, section, run = work.stations[at], section_at(work, copy, at), work.run
    strain, stiffness = (section.strain, section.curvature), filler_of(station)
    axial, moment = times(stiffness, strain)
    for index in range(station.first_slice, station.last_slice):
        if work.slice_states[copy * run.slices + index].joined:
            concrete = work.concretes[work.bodies[work.slices[index].body].concrete]
            stiffness = plus(stiffness, concrete.stiffness, slice_response(work, copy, index, strain, frozen, safe))
            trial = work.slice_trials[copy * run.slices + index]
            axial, moment = axial + trial.axial, moment + trial.moment
    section.past_yield = False
    for index in range(station.first_steel, station.last_steel):
        steel, own = work.steels[index], copy * run.steels + index
        if work.steel_states[own].joined:
            modulus = steel_response(steel, work.steel_states[own], work.steel_trials[own], section)
            stiffness = plus(stiffness, modulus * steel.area, at_lever(steel.lever))
            force = work.steel_trials[own].stress * steel.area
            axial, moment = axial + force, moment + force * steel.lever
    section.resisted_axial, section.resisted_moment = axial, moment
    return stiffness


def positive_flexibility(station: Station, exact: Matrix, safe: Matrix) -> Matrix:
    """For a section that softens: always positive definite, so that each move goes downhill."""
    # Displaced concrete counts as negative area, which at a crack tip can outweigh all that is left.
    return inverse(made_positive(exact, safe if is_positive(safe) else plus(safe, 1e3, filler_of(station))))


def sudden_stiffness(work: Work, at: int, open_pours: int) -> Matrix:
    """For a load applied now: of the steel, and of the concrete that is not in `open_pours`."""
    station = work.stations[at]
    stiffness = filler_of(station)
    for index in range(station.first_slice, station.last_slice):
        body = work.bodies[work.slices[index].body]
        if work.slice_states[index].joined and not open_pours >> body.pour & 1:
            stiffness = plus(stiffness, work.concretes[body.concrete].modulus, area_of(body))
    for index in range(station.first_steel, station.last_steel):
        steel = work.steels[index]
        stiffness = plus(stiffness, work.steel_trials[index].grip * steel.area, at_lever(steel.lever))
    return stiffness


def is_strained(work: Work, at: int) -> bool:
    """Note how near the station's materials are to failing, and say whether any is past it."""
    station, use, run = work.stations[at], work.station_trials[at], work.run
    use.crushing = use.stretch = use.tendon_use = 0.0
    for copy in range(run.copies):
        weight = section_at(work, copy, at).weight if copy else 1.0
        for index in range(station.first_slice, station.last_slice):
            use.crushing = max(use.crushing, weight * work.slice_trials[copy * run.slices + index].crushing)
        for index in range(station.first_steel, station.last_steel):
            steel, trial = work.steels[index], work.steel_trials[copy * run.steels + index]
            # The strain includes any prestrain. Only hardening can take a tendon to its strength.
            strain = trial.stress / steel.modulus + trial.plastic
            use.stretch = max(use.stretch, weight * abs(strain) / steel.ultimate_strain)
            if trial.plastic != 0:
                use.tendon_use = max(use.tendon_use, trial.stress / steel.strength)
    return max(use.crushing, use.stretch, use.tendon_use) > 1


def commit_strain(work: Work, copy: int, at: int) -> None:
    section, state = section_at(work, copy, at), work.section_states[copy * work.run.stations + at]
    state.strain_trend, state.curvature_trend = section.strain - state.strain, section.curvature - state.curvature
    state.axial_trend, state.moment_trend = section.axial - state.axial, section.moment - state.moment
    state.strain, state.curvature = section.strain, section.curvature
    state.axial, state.moment = section.axial, section.moment


def commit_section(work: Work, copy: int, at: int) -> None:
    station, run = work.stations[at], work.run
    for index in range(station.first_slice, station.last_slice):
        if work.slice_states[copy * run.slices + index].joined:
            commit_slice(work, copy, index)
    for index in range(station.first_steel, station.last_steel):
        own = copy * run.steels + index
        if work.steel_states[own].joined:
            commit_steel(
                work, work.steels[index], work.steel_states[own], work.steel_trials[own], section_at(work, copy, at)
            )
    commit_strain(work, copy, at)

"""The cracks that a passing load leaves. Nothing else of its step is kept."""

from __future__ import annotations

from .creep import spread_into_layers
from .layers import commit_cracks
from .records import SMEARED, Work


def keep_cracks(work: Work) -> None:
    for number in range(work.run.stations * work.run.pours):
        state, pour = work.pour_states[number], work.pour_trials[number]
        state.top_ratio, state.bottom_ratio = max(pour.top_least, pour.top_now), max(pour.bottom_least, pour.bottom_now)
        state.zeta, state.bared = pour.zeta, pour.bared
    for index in range(work.run.slices):
        if work.slice_states[index].law == SMEARED and work.slice_trials[index].cracked:
            work.slice_states[index].cracked = True
            commit_cracks(work, work.bodies[work.slices[index].body], work.slice_states[index])


def spread_cracked(work: Work) -> None:
    """A slice that has been handed such cracks needs its layers."""
    for index in range(work.run.slices):
        state = work.slice_states[index]
        if state.cracked and not state.layered:
            spread_into_layers(work, work.bodies[work.slices[index].body], state)

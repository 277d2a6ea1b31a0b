"""Temperature through the depth: a straight line, and any curves, each a fixed shape times its size at the station."""

from __future__ import annotations

from .creep import row_count
from .records import Body, SliceState, Work


def curve_size(work: Work, curve: int, at: int) -> float:
    """These follow the loads on the stations and the nodes."""
    return work.applied[(5 + curve) * work.run.stations + 4 * (work.run.members + 1) + at]


def steel_temperature(work: Work, index: int) -> float:
    steel, run = work.steels[index], work.run
    loads = work.station_trials[steel.station]
    temperature = loads.temperature + steel.lever * loads.gradient
    for curve in range(run.curves):
        temperature += curve_size(work, curve, steel.station) * work.steel_curves[curve * run.steels + index]
    return temperature


def note_curves(work: Work, index: int) -> None:
    """Their sizes as a slice joins."""
    for curve in range(work.run.curves):
        work.curve_origins[curve * work.run.slices + index] = curve_size(work, curve, work.slices[index].station)


def add_curves(work: Work, index: int, body: Body, state: SliceState) -> bool:
    """To the free strain of each layer. True if any acts."""
    run, acts, per_degree = work.run, False, body.expansion * work.concretes[body.concrete].stiffness
    for curve in range(run.curves if body.curved else 0):
        size = curve_size(work, curve, work.slices[index].station) - work.curve_origins[curve * run.slices + index]
        acts |= size != 0
        for number in range(row_count(body) if size != 0 else 0):
            degrees = size * work.row_curves[curve * run.rows + body.first_row + number]
            work.layer_trials[state.first_layer + number].relaxed += per_degree * degrees
    return acts

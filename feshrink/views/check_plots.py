"""Envelopes, and stresses and crack widths beside their limits."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes

from ..arrays import Array, floats
from ..checks.check import Check
from ..checks.members import part_label
from ..days import When
from ..quantities import STRESS
from ..results.bounds import bounds_of
from ..results.parts import Part
from ..results.result import Result
from . import diagrams, figures

_COMBINATION_COLOURS = {"characteristic": "#93c5fd", "frequent": "#3b82f6", "quasi-permanent": "#1e293b"}
_FACE_COLOURS = ("#2563eb", "#d97706")
_LIMIT_COLOUR = "#b91c1c"
_LIMIT_STYLES = ("--", ":", "-.")
# For each kind of part: its limits, and the signs with which each is drawn.
_LIMIT_SIGNS: dict[str, dict[str, tuple[int, ...]]] = {
    "concrete": {"compression": (-1,), "compression_sustained": (-1,), "tension": (1,)},
    "bars": {"bar_stress": (1,)},
    "steel": {"steel_stress": (1, -1)},
    "tendon": {"tendon_stress": (1,)},
}


def _draw_limits(ax: Axes, checks: Iterable[Check], signs: Mapping[str, tuple[int, ...]]) -> None:
    """The engineer's own limits may be for one place or period, so they are left out."""
    drawn = [check for check in checks if check.key in signs and check.own_name is None]
    limits = {(check.key, check.combination, round(check.limit, 3)) for check in drawn if check.limit is not None}
    for (key, combination, limit), style in zip(sorted(limits), itertools.cycle(_LIMIT_STYLES)):
        label = f"limit, {combination}"
        for sign in signs[key]:
            ax.axhline(sign * limit, color=_LIMIT_COLOUR, lw=1, ls=style, label=label)
            label = figures.UNLISTED


def envelope(result: Result, quantity: str, day: float, ax: Axes | None) -> Axes:
    ax = diagrams.beam_axes(result, ax, diagrams.LABELS[quantity], down=quantity in diagrams.DRAWN_DOWN)
    x = np.repeat(result.x, 2)
    for combination, colour in _COMBINATION_COLOURS.items():
        sides = [result.envelope(quantity, result.x, day, combination, side=side) for side in ("left", "right")]
        lowest, highest = floats(sides).transpose(1, 2, 0).reshape(2, -1)
        label = result.about.combinations[combination]
        if combination == "quasi-permanent":
            ax.plot(x, highest, color=colour, lw=1.2, label=label)
            if quantity != "crack_width":
                ax.plot(x, lowest, color=colour, lw=1.2)
        else:
            base = 0 if quantity == "crack_width" else lowest
            ax.fill_between(x, base, highest, color=colour, lw=0, alpha=0.7, label=label)
    if quantity == "crack_width":
        _draw_limits(ax, result.checks, {"crack_width": (1,)})
    return figures.legend(ax, f"{When(day):on}")


def _group_title(result: Result, part: Part) -> str:
    if part.kind == "tendon":
        return "tendons"
    label = part_label(result, part)
    return f"bars {label}" if part.kind == "bars" else label


def stress_groups(result: Result) -> dict[str, list[int]]:
    """The numbers of the parts that share a figure, by its title."""
    groups: dict[str, list[int]] = {}
    for number, part in enumerate(result.parts):
        if part.join_day <= result.days[-1]:
            groups.setdefault(_group_title(result, part), []).append(number)
    return groups


def _stress_range(result: Result, numbers: Sequence[int], face: int, since: float) -> tuple[Array, Array]:
    """The lowest and the highest stress at each station; NaN where there is no such part."""
    envelopes = [bounds_of(result)]
    if characteristic := result.envelopes.get("characteristic"):
        envelopes.append(characteristic)
    lowest, highest = np.full((2, len(result.stations)), np.nan)
    for bounds, number in itertools.product(envelopes, numbers):
        part = result.parts[number]
        rows = bounds.days >= max(since, part.join_day)
        if rows.any():
            low, high = bounds.stresses[number][:, rows, face]
            lowest[part.stations] = np.fmin(lowest[part.stations], low.min(axis=0))
            highest[part.stations] = np.fmax(highest[part.stations], high.max(axis=0))
    return lowest, highest


def stresses(result: Result, title: str, ax: Axes | None) -> Axes:
    """Of one of `stress_groups`."""
    ax = diagrams.beam_axes(result, ax, figures.AxisLabel("stress", STRESS, "tension +"))
    numbers = stress_groups(result)[title]
    part = result.parts[numbers[0]]
    since = min(result.about.service_day, result.days[-1]) if part.kind in ("concrete", "tendon") else 0
    labels = [f"{name} face" for name in result.face_names] if part.is_body else ["range"]
    for face, label in enumerate(labels):
        lowest, highest = _stress_range(result, numbers, face, since)
        colour = _FACE_COLOURS[face]
        ax.fill_between(result.stations, lowest, highest, color=colour, alpha=0.3, lw=0, label=label)
        ax.plot(result.stations, lowest, result.stations, highest, color=colour, lw=0.9)
    names = {result.parts[number].name for number in numbers}
    of_the_beam = [check for check in result.checks if check.side is None]
    _draw_limits(ax, (check for check in of_the_beam if check.part in names), _LIMIT_SIGNS[part.kind])
    figures.title(ax, title)
    return figures.legend(ax)

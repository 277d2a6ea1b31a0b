"""Drawings of the input: the beam with its supports and loads, and its sections.

In the elevation, heights are in depths of the deepest section, and the top of the beam is at 0.
"""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Polygon, Rectangle

from ..messages import Text, joined
from ..model import loads
from ..model.case import Case
from ..model.columns import Column, Joint
from ..model.layout import Zone
from ..quantities import AREA, POSITION, SIZE
from ..sections.section import Bar, Body, Section
from . import figures
from .figures import CONCRETE, LOAD, STEEL, TENDON, literal

_MOST_LOADS = 10
_MOST_LABELLED = 12
_COLUMN_LENGTH = 1.5
_TINTS = (CONCRETE, "#e7dcc3", "#bfd4c8", "#d9c8dc")
_STEEL_TINT = "#8d99ae"
_SUPPORT_MARKERS = {"fixed": "s", "clamp": "s", "spring": "d", "roller": "o"}


def _colour(body: Body, index: int) -> str:
    return _TINTS[index % len(_TINTS)] if body.notional_size else _STEEL_TINT


def _period(day: float | None, until: float | None) -> str:
    if until is None:
        return f"from day {day:g}" if day else ""
    return f"days {day:g}–{until:g}" if day else f"until day {until:g}"


def _arrow(ax: Axes, tail: tuple[float, float], head: tuple[float, float]) -> None:
    ax.annotate("", head, tail, arrowprops={"arrowstyle": "-|>", "color": LOAD, "lw": 0.8, "shrinkA": 0, "shrinkB": 0})


def _vertical_arrow(ax: Axes, x: float, level: float, length: float, *, down: bool) -> None:
    top, bottom = (x, level + length), (x, level)
    if down:
        _arrow(ax, top, bottom)
    else:
        _arrow(ax, bottom, top)


def _draw_vehicle(ax: Axes, case: Case, load: loads.Vehicle, level: float) -> None:
    """Its axles are drawn closer together if they would take over a third of its way."""
    start, end = load.extent(case.length)
    ax.annotate("", (start, level), (end, level), arrowprops={"arrowstyle": "<->", "color": LOAD, "lw": 0.8})
    offsets = [offset for offset, _ in load.traffic.trains[0]]
    third = (end - start) / 3
    scale = min(1, third / max(offsets[-1], 1e-9))
    for offset in offsets:
        _vertical_arrow(ax, start + third + scale * offset, level, 0.42, down=True)


def _end_values(load: loads.SpreadLoad) -> tuple[float, float]:
    """Only their signs and their ratio are drawn."""
    if isinstance(load, loads.LinearLoad):
        return load.start_value, load.end_value
    if isinstance(load, loads.UniformLoad) and load.size() < 0:
        return -1.0, -1.0
    return 1.0, 1.0


def _draw_spread_load(ax: Axes, case: Case, load: loads.SpreadLoad, level: float) -> None:
    start, end = load.extent(case.length)
    first, last = _end_values(load)
    scale = 0.4 / (max(abs(first), abs(last)) or 1)
    ax.fill([start, start, end, end], level + scale * np.abs([0, first, last, 0]), color=LOAD, alpha=0.13, lw=0)
    if isinstance(load, loads.TemperatureLoad):
        return
    for x in np.linspace(start, end, 2 + round(20 * (end - start) / case.length)):
        length = scale * float(np.interp(x, [start, end], [first, last]))
        if abs(length) > 0.1:
            _vertical_arrow(ax, x, level, abs(length), down=length > 0)


def _draw_local_load(ax: Axes, case: Case, load: loads.LocalLoad, level: float) -> None:
    is_positive = load.size() >= 0
    if isinstance(load, loads.MomentLoad):
        ax.text(load.x, level + 0.2, "↻" if is_positive else "↺", color=LOAD, ha="center", va="center", fontsize=14)
    elif isinstance(load, loads.AxialLoad):
        length = case.length / 25
        tail = load.x - length if is_positive else load.x + length
        _arrow(ax, (tail, level + 0.2), (load.x, level + 0.2))
    else:
        _vertical_arrow(ax, load.x, level, 0.45, down=is_positive)


def _alignment(share_of_length: float) -> str:
    """One that keeps a label within the figure."""
    if share_of_length < 0.25:
        return "left"
    return "right" if share_of_length > 0.75 else "center"


def _draw_load(ax: Axes, case: Case, load: loads.Load, level: float) -> None:
    """In the band from `level` up to 0.45 above it, with its label over that."""
    if isinstance(load, loads.SpreadLoad):
        middle = sum(load.extent(case.length)) / 2
        if isinstance(load, loads.Vehicle):
            _draw_vehicle(ax, case, load, level)
        else:
            _draw_spread_load(ax, case, load, level)
    else:
        assert isinstance(load, loads.LocalLoad)
        middle = load.x
        _draw_local_load(ax, case, load, level)
    text = joined([load.describe(), _period(load.first_day, load.until) or "from day 0"])
    label = literal(figures.words(ax, text))
    ax.text(middle, level + 0.48, label, color=LOAD, fontsize=8, ha=_alignment(middle / case.length), va="bottom")


def _given_loads(case: Case) -> list[loads.Load]:
    return [load for load in case.loads if not isinstance(load, loads.Traveller)]


def _draw_loads(ax: Axes, case: Case, lowest: float) -> float:
    """One above another. It returns the level above the last."""
    given = _given_loads(case)
    shown = given[:_MOST_LOADS]
    for index, load in enumerate(shown):
        _draw_load(ax, case, load, lowest + index)
    top = lowest + len(shown)
    if len(given) > len(shown):
        ax.text(0, top + 0.1, f"and {len(given) - len(shown)} more loads", fontsize=8, color=LOAD)
    return top


def _column_label(case: Case, column: Column) -> Text:
    joint = column.joint
    return Text(
        "{section}, {height:g} {period}",
        section=column.zone.section.name,
        height=POSITION.of(joint.height),
        period=_period(joint.day, None) if joint.day > case.first_day else "",
    )


def _draw_column(ax: Axes, case: Case, column: Column) -> None:
    joint = column.joint
    width = case.length / 60
    end = -1 - _COLUMN_LENGTH if joint.bears else _COLUMN_LENGTH
    ax.add_patch(Rectangle((joint.x - width / 2, -0.5), width, end + 0.5, fc=CONCRETE, ec=STEEL, lw=0.5, zorder=0.9))
    if joint.far_end == "fixed":
        ax.plot([joint.x - 1.2 * width, joint.x + 1.2 * width], [end, end], color=STEEL, lw=2.5)
    else:
        ax.plot(joint.x, end, "o", ms=6, mec=STEEL, mfc="white")
    if len(case.columns) <= _MOST_LABELLED:
        label = literal(figures.words(ax, _column_label(case, column)))
        to_the_right = joint.x < 0.9 * case.length
        x = joint.x + width if to_the_right else joint.x - width
        ax.text(x, end + 0.3 * joint.way, label, fontsize=7, ha="left" if to_the_right else "right", va="center")


def _draw_zone(ax: Axes, case: Case, zone: Zone, deepest: float) -> None:
    x = np.linspace(zone.start, zone.end, 9 if zone.taper else 2)
    sections = [zone.at(place).section for place in x.tolist()]
    for index, body in enumerate(zone.section.bodies):
        outlines = [each.bodies[index].outline for each in sections]
        depths = np.r_[[each.top for each in outlines], [each.bottom for each in reversed(outlines)]]
        corners = np.column_stack([np.r_[x, x[::-1]], -depths / deepest])
        ax.add_patch(Polygon(corners, fc=_colour(body, index), ec=STEEL, lw=0.5))
    for index in range(len(zone.section.bars)):
        ax.plot(x, [-each.bars[index].depth / deepest for each in sections], color=STEEL, lw=0.8)
    if len(case.zones) > 1 and not zone.taper and zone.end - zone.start > case.length / 14:
        ax.text((zone.start + zone.end) / 2, 0.04, literal(zone.section.name), fontsize=7, ha="center", va="bottom")


def _draw_supports(ax: Axes, case: Case, deepest: float) -> None:
    for support in case.supports:
        if isinstance(support, Joint):
            continue
        depth = max(zone.at(support.x).section.height for zone in case.zones if zone.touches(support.x))
        marker = _SUPPORT_MARKERS.get(support.type, "^")
        ax.plot(support.x, -depth / deepest - 0.17, marker, ms=9, mec=STEEL, mfc="white" if support.until else STEEL)
        if len(case.supports) <= _MOST_LABELLED:
            kind = f"{support.type}, sprung" if support.axial_stiffness else support.type
            label = f"{kind}\n{_period(support.day, support.until)}".strip()
            ax.text(support.x, -1.42, label, fontsize=7, ha="center", va="top")


def _draw_hinges(ax: Axes, case: Case) -> None:
    for hinge in case.hinges:
        ax.plot(hinge.x, -0.5, "o", ms=7, mec=STEEL, mfc="white", zorder=5)
        label = f" hinge {_period(None, hinge.until)}"
        ax.annotate(label, (hinge.x, -0.5), (5, 0), textcoords="offset points", fontsize=7, va="center")


def _room_for_columns(case: Case, side: str) -> float:
    return _COLUMN_LENGTH if any(column.joint.side == side for column in case.columns) else 0


def beam(case: Case, ax: Axes | None = None) -> Axes:
    """The elevation, with its depth drawn out of scale."""
    ax = figures.axes(ax, figures.ALONG, "")
    ax.grid(False)
    ax.spines["left"].set_visible(False)
    deepest = max(end.section.height for zone in case.zones for end in zone.ends)
    for zone in case.zones:
        _draw_zone(ax, case, zone, deepest)
    for tendon in case.tendons:
        x = np.linspace(tendon.start, tendon.end, 400)
        ax.plot(x, -tendon.depth(x) / deepest, color=TENDON, lw=1.4)
    for column in case.columns:
        _draw_column(ax, case, column)
    _draw_supports(ax, case, deepest)
    _draw_hinges(ax, case)
    top = _draw_loads(ax, case, 0.4 + _room_for_columns(case, "above"))
    bottom = -2.1 - _room_for_columns(case, "below")
    ax.set(xlim=(-0.06 * case.length, 1.06 * case.length), ylim=(bottom, top + 0.2), yticks=[])
    return ax


def beam_height(case: Case) -> float:
    """Of the figure for `beam`, in inches."""
    load_rows = min(len(_given_loads(case)), _MOST_LOADS)
    return 1.5 + 0.42 * (load_rows + _room_for_columns(case, "above") + _room_for_columns(case, "below"))


def _bar_sizes(bar: Bar) -> Text:
    diameter, spacing = bar.row.diameter, bar.row.spacing
    if diameter and spacing:
        return Text("Ø {diameter:g} every {spacing:g}", diameter=SIZE.of(diameter), spacing=SIZE.of(spacing))
    if diameter and bar.count:
        return Text("{count:.3g} Ø {diameter:g}", count=bar.count, diameter=SIZE.of(diameter))
    return Text("{area:g}", area=AREA.of(bar.area))


def _draw_body(ax: Axes, body: Body, colour: str) -> None:
    label = literal(body.name)
    for top, bottom, top_left, top_right, bottom_left, bottom_right in body.outline.trapezoids():
        corners = [(top_left, top), (top_right, top), (bottom_right, bottom), (bottom_left, bottom)]
        ax.add_patch(Polygon(corners, color=colour, lw=0.4, label=label))
        label = figures.UNLISTED
    for ring in body.outline.rings:
        ax.add_patch(Polygon(ring, fill=False, ec=STEEL, lw=0.8))


def _draw_bars(ax: Axes, bar: Bar) -> None:
    label = Text("{sizes},\n{depth:g} down", sizes=_bar_sizes(bar), depth=SIZE.of(bar.depth))
    ax.plot([], [], "o", color=STEEL, ms=4, label=figures.words(ax, label))
    for centre in bar.across:
        radius = float(np.sqrt(bar.area / len(bar.across) / np.pi))
        ax.add_patch(Circle((centre, bar.depth), radius, color=STEEL))


def section(shape: Section, ax: Axes | None = None) -> Axes:
    ax = figures.axes(ax, figures.AxisLabel("across", SIZE), figures.DEPTH, down=True)
    for index, body in enumerate(shape.bodies):
        _draw_body(ax, body, _colour(body, index))
    for bar in shape.bars:
        _draw_bars(ax, bar)
    figures.title(ax, shape.name)
    ax.set_aspect("equal")
    width = np.ptp(np.vstack(shape.outline.rings)[:, 0])
    ax.locator_params(axis="x", nbins=2 if width < shape.height else 4)
    ax.autoscale()
    return figures.legend(ax)

"""Drawings of the input: the beam with its supports and loads, and its sections."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Polygon, Rectangle

from ..model import loads
from ..model.case import Case
from ..model.columns import Column, Joint
from ..sections.section import Body, Section
from . import figures
from .figures import CONCRETE, LOAD, STEEL, TENDON, literal

_MOST_LOADS = 10
# How long a column is drawn, in depths of the beam.
_COLUMN = 1.5
_TINTS = (CONCRETE, "#e7dcc3", "#bfd4c8", "#d9c8dc")


def _colour(body: Body, index: int) -> str:
    return _TINTS[index % len(_TINTS)] if body.notional_size else "#8d99ae"


def _period(day: float | None, until: float | None) -> str:
    if until is None:
        return f"from day {day:g}" if day else ""
    return f"days {day:g}–{until:g}" if day else f"until day {until:g}"


def _arrow(ax: Axes, tail: tuple[float, float], head: tuple[float, float]) -> None:
    ax.annotate("", head, tail, arrowprops={"arrowstyle": "-|>", "color": LOAD, "lw": 0.8, "shrinkA": 0, "shrinkB": 0})


def _draw_load(ax: Axes, case: Case, load: loads.Load, level: float) -> None:
    """In the band from `level` up to 0.45 above it, with its label over that."""
    if isinstance(load, loads.Vehicle):
        start, end = load.extent(case.length)
        middle, axles = (start + end) / 2, np.array(load.traffic(case.length).trains[0].axles)
        ax.annotate("", (start, level), (end, level), arrowprops={"arrowstyle": "<->", "color": LOAD, "lw": 0.8})
        for behind in axles[:, 0] * min(1, (end - start) / 3 / max(axles[-1, 0], 1e-9)):
            _arrow(
                ax, (middle - (end - start) / 6 + behind, level + 0.42), (middle - (end - start) / 6 + behind, level)
            )
    elif isinstance(load, loads.SpreadLoad):
        start, end = load.extent(case.length)
        first, last = (load.start_value, load.end_value) if isinstance(load, loads.LinearLoad) else (1.0, 1.0)
        scale = 0.4 / (max(abs(first), abs(last)) or 1)
        ax.fill([start, start, end, end], level + scale * np.abs([0, first, last, 0]), color=LOAD, alpha=0.13, lw=0)
        sign = -1 if isinstance(load, loads.UniformLoad) and load.size() < 0 else 1
        for x in (
            []
            if isinstance(load, loads.TemperatureLoad)
            else np.linspace(start, end, 2 + round(20 * (end - start) / case.length))
        ):
            value = sign * np.interp(x, [start, end], [first, last])
            ends = [(x, level + scale * abs(value)), (x, level)]
            if abs(value) * scale > 0.1:
                _arrow(ax, *ends[:: 1 if value > 0 else -1])
        middle = (start + end) / 2
    else:
        assert isinstance(load, loads.LocalLoad)
        middle, way = load.x, 1 if load.size() >= 0 else -1
        if isinstance(load, loads.MomentLoad):
            ax.text(middle, level + 0.2, "↻" if way > 0 else "↺", color=LOAD, ha="center", va="center", fontsize=14)
        elif isinstance(load, loads.AxialLoad):
            _arrow(ax, (middle - way * case.length / 25, level + 0.2), (middle, level + 0.2))
        else:
            _arrow(ax, *[(middle, level + 0.45), (middle, level)][::way])
    align = "left" if middle < 0.25 * case.length else "right" if middle > 0.75 * case.length else "center"
    label = literal(f"{load.describe()}, {_period(load.first_day, load.until) or 'from day 0'}")
    ax.text(middle, level + 0.48, label, color=LOAD, fontsize=8, ha=align, va="bottom")


def _draw_column(ax: Axes, case: Case, column: Column) -> None:
    joint, width = column.joint, case.length / 60
    end = -1 - _COLUMN if joint.bears else _COLUMN
    ax.add_patch(Rectangle((joint.x - width / 2, -0.5), width, end + 0.5, fc=CONCRETE, ec=STEEL, lw=0.5, zorder=0.9))
    if joint.far_end == "fixed":
        ax.plot([joint.x - 1.2 * width, joint.x + 1.2 * width], [end, end], color=STEEL, lw=2.5)
    else:
        ax.plot(joint.x, end, "o", ms=6, mec=STEEL, mfc="white")
    if len(case.columns) <= 12:
        period = _period(joint.day * (joint.day > case.first_day), None)
        label, right = literal(f"{column.zone.section.name}, {joint.height:g} m {period}"), joint.x < 0.9 * case.length
        place = joint.x + width * (1 if right else -1), end + 0.3 * joint.way
        ax.text(*place, label, fontsize=7, ha="left" if right else "right", va="center")


def _given_loads(case: Case) -> list[loads.Load]:
    return [load for load in case.loads if not isinstance(load, loads.Traveller)]


def beam(case: Case, ax: Axes | None = None) -> Axes:
    """The elevation, with its depth drawn out of scale."""
    ax = figures.axes(ax, "x (m)", "")
    ax.grid(False)
    ax.spines["left"].set_visible(False)
    deepest = max(end.section.height for zone in case.zones for end in zone.ends)
    for zone in case.zones:
        x = np.linspace(zone.start, zone.end, 9 if zone.taper else 2)
        sections = [zone.at(each).section for each in x.tolist()]
        for index, body in enumerate(zone.section.bodies):
            outlines = [each.bodies[index].outline for each in sections]
            faces = np.r_[[each.top for each in outlines], [each.bottom for each in outlines[::-1]]]
            corners = np.column_stack([np.r_[x, x[::-1]], -faces / deepest])
            ax.add_patch(Polygon(corners, fc=_colour(body, index), ec=STEEL, lw=0.5))
        for index in range(len(zone.section.bars)):
            ax.plot(x, [-each.bars[index].depth / deepest for each in sections], color=STEEL, lw=0.8)
        if len(case.zones) > 1 and not zone.taper and zone.end - zone.start > case.length / 14:
            ax.text((zone.start + zone.end) / 2, 0.04, literal(zone.section.name), fontsize=7, ha="center", va="bottom")
    for tendon in case.tendons:
        x = np.linspace(tendon.start, tendon.end, 400)
        ax.plot(x, -tendon.depth(x) / deepest, color=TENDON, lw=1.4)
    below, above = (_COLUMN * any(each.joint.side == side for each in case.columns) for side in ("below", "above"))
    for column in case.columns:
        _draw_column(ax, case, column)
    for support in (each for each in case.supports if not isinstance(each, Joint)):
        soffit = -max(zone.at(support.x).section.height for zone in case.zones if zone.touches(support.x)) / deepest
        marker = {"fixed": "s", "clamp": "s", "spring": "d", "roller": "o"}.get(support.type, "^")
        ax.plot(support.x, soffit - 0.17, marker, ms=9, mec=STEEL, mfc="white" if support.until else STEEL)
        if len(case.supports) <= 12:
            kind = support.type + ", sprung" * bool(support.axial_stiffness)
            label = f"{kind}\n{_period(support.day, support.until)}".strip()
            ax.text(support.x, -1.42, label, fontsize=7, ha="center", va="top")
    for hinge in case.hinges:
        ax.plot(hinge.x, -0.5, "o", ms=7, mec=STEEL, mfc="white", zorder=5)
        ax.annotate(
            f" hinge {_period(None, hinge.until)}",
            (hinge.x, -0.5),
            (5, 0),
            textcoords="offset points",
            fontsize=7,
            va="center",
        )
    given = _given_loads(case)
    shown = given[:_MOST_LOADS]
    for index, load in enumerate(shown):
        _draw_load(ax, case, load, 0.4 + above + index)
    if len(given) > len(shown):
        ax.text(0, 0.5 + above + len(shown), f"and {len(given) - len(shown)} more loads", fontsize=8, color=LOAD)
    ax.set(xlim=(-0.06 * case.length, 1.06 * case.length), ylim=(-2.1 - below, 0.6 + above + len(shown)), yticks=[])
    return ax


def beam_height(case: Case) -> float:
    return 1.5 + 0.42 * (
        min(len(_given_loads(case)), _MOST_LOADS) + _COLUMN * len({each.joint.side for each in case.columns})
    )


def section(shape: Section, ax: Axes | None = None) -> Axes:
    ax = figures.axes(ax, "across (mm)", "depth (mm)", down=True)
    for index, body in enumerate(shape.bodies):
        colour = _colour(body, index)
        for piece, (top, bottom, a, b, c, d) in enumerate(body.outline.trapezoids()):
            label = literal(body.name) if piece == 0 else None
            ax.add_patch(Polygon([(a, top), (b, top), (d, bottom), (c, bottom)], color=colour, lw=0.4, label=label))
        for ring in body.outline.rings:
            ax.add_patch(Polygon(ring, fill=False, ec=STEEL, lw=0.8))
    for bar in shape.bars:
        across = bar.across
        size = f"{bar.count:.3g} Ø {bar.row.diameter:g} mm" if bar.count else f"{bar.area:g} mm²"
        size = f"Ø {bar.row.diameter:g} mm every {bar.row.spacing:g} mm" if bar.row.spacing else size
        ax.plot([], [], "o", color=STEEL, ms=4, label=f"{size},\n{bar.depth:g} mm down")
        for centre in across:
            ax.add_patch(Circle((centre, bar.depth), float(np.sqrt(bar.area / len(across) / np.pi)), color=STEEL))
    ax.set_title(literal(shape.name), fontsize=10)
    ax.set_aspect("equal")
    ax.locator_params(axis="x", nbins=2 if np.ptp(np.vstack(shape.outline.rings)[:, 0]) < shape.height else 4)
    ax.autoscale()
    return figures.legend(ax)

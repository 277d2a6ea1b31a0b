"""Rows for whatever keeps a run from proving its limits: its length, its inputs, and the range of beam theory."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrays import Array, floats
from ..days import YEAR, When
from ..messages import Level, Message, Text, verbatim
from ..model.checks import ACCEPTABLE_DOUBTS, USUAL_LIFE, Checks
from ..model.kept_doubts import LISTED
from ..model.schema import SAME_DAY, SAME_X
from ..model.spans import Firmness, Span
from ..quantities import POSITION
from ..results import spans
from ..results.queries import Queries
from ..results.result import Result
from .check import Check
from .codes.base import DesignCode

# Five years of 365 days are five years too.
_LEAP_DAYS = 365 / 365.25
# What the usual life leaves after the longest construction.
_YEARS_TO_CREEP = 3
_USUAL_DEEP_BEAM_RATIO = 3
_NOT_A_BEAM = "so beam theory does not hold and these results may be far too low; use a strut-and-tie or a plane model"


def _gap(key: str, title: str, reason: Text) -> Check:
    return Check(key=key, title=verbatim(title), gap=reason)


def earlier_release() -> Check:
    reason = Text("this result is from an earlier release, which made fewer checks; run the case again")
    return _gap("analysis", "the checks of this release", reason)


def _whole_run(result: Result) -> Iterator[Check]:
    about = result.about
    if about.failure is not None:
        yield _gap(
            "analysis", "the rest of the run", Text("the analysis stopped after {day:named}", day=When(result.days[-1]))
        )
    elif not result.envelopes and about.has_had_variable_loads_by(result.days[-1]):
        yield _gap("analysis", "the variable loads", Text('this result has no envelopes; use method = "step"'))


def _life(result: Result, settings: Checks) -> Iterator[Check]:
    if not result.complete:
        return
    life = USUAL_LIFE if settings.life is None else settings.life
    last = float(result.days[-1])
    latest = max(result.about.last_loading_day, settings.since or 0)
    if last < (life * _LEAP_DAYS if settings.life is None else life) - SAME_DAY:
        template = (
            "the run ends {last:on}, and must reach {life:named}; "
            'add a later day to analysis.days, such as "50 years", or give a shorter life as checks.life'
        )
        yield _gap("life", "the long term", Text(template, last=When(last), life=When(life)))
    elif settings.life is None and last < latest + _YEARS_TO_CREEP * YEAR * _LEAP_DAYS - SAME_DAY:
        template = (
            "{what} {latest:on}, and the beam then needs {years} years to creep; "
            "add a later day to analysis.days, or give the day that the run must reach as checks.life"
        )
        what = "the finishes come" if latest == settings.since else "a lasting load comes"
        yield _gap("life", "the long term", Text(template, what=what, latest=When(latest), years=_YEARS_TO_CREEP))


def _later_stages(result: Result) -> Iterator[Check]:
    """A support that is never reached or never struck leaves another beam than the case describes."""
    about = result.about
    days = [support.get(key, 0) for support in about.supports for key in ("day", "until")]
    days += [hinge.get("until", 0) for hinge in about.case.get("hinges", ())]
    days += [part.join_day for part in result.parts if part.is_body]
    for load in about.case.get("loads", ()):
        if load.get("ramp") and load["day"] <= result.days[-1]:
            days.append(load["day"] + load["ramp"])
        days.append(_day_of_a_new_extreme(load.get("history", ()), result.days[-1]))
    if result.complete and max(days) > result.days[-1] + SAME_DAY:
        template = "a support, a part or a load still changes {day:on}, after the run; add a later day to analysis.days"
        yield _gap("life", "the later stages", Text(template, day=When(max(days))))


def _day_of_a_new_extreme(history: list[list[float]], last_day: float) -> float:
    """The first on which a load that has started goes beyond all that the run has seen of it; or zero."""
    seen = [value for day, value in history if day <= last_day]
    beyond = (day for day, value in history if seen and not min(0, *seen) <= value <= max(0, *seen))
    return next(beyond, 0.0)


def accepted(message: Message, settings: Checks) -> bool:
    return message.code in (settings.accept or ())


def _doubts(result: Result, settings: Checks) -> Iterator[Check]:
    for message in result.messages:
        if message.level is not Level.DOUBT or accepted(message, settings):
            continue
        reason = message.text
        if message.code in ACCEPTABLE_DOUBTS:
            template = '{text}; if it is right, add "{code}" to the list checks.accept'
            reason = Text(template, text=reason, code=message.code)
        elif message.code == LISTED:
            reason = Text("{text}; once that is settled, remove it from the case's list of doubts", text=reason)
        yield _gap("doubt", "a doubt about the input or the result", reason)


def _depths(line: Queries) -> Array:
    """In m, at each station."""
    top = np.full(len(line.stations), np.inf)
    bottom = np.zeros(len(line.stations))
    for part in line.parts:
        if part.is_body:
            top[part.stations] = np.minimum(top[part.stations], part.shape[:, 0].min())
            bottom[part.stations] = np.maximum(bottom[part.stations], part.shape[:, 1].max())
    return floats(bottom - top) / 1e3


def _slenderness(result: Result, span: Span) -> float:
    """Its length over its mean depth. An overhang counts as half of a span."""
    inside = (result.stations >= span.start) & (result.stations <= span.end)
    depth = np.average(_depths(result)[inside], weights=result.station_lengths[inside])
    return float(span.length / depth * (2 if span.is_overhang else 1))


def _carries_a_point_load(result: Result, span: Span) -> bool:
    supported = span.supported_ends
    places = (load["x"] for load in result.about.case.get("loads", ()) if load["type"] == "point")
    return any(span.start <= x <= span.end and all(abs(x - each) > SAME_X for each in supported) for x in places)


def _deep_beams(result: Result, least: float) -> Iterator[Check]:
    ratios = {span: _slenderness(result, span) for span in spans.spans_on(result, result.days[-1], Firmness.FLEXIBLE)}
    has_slender_span = max(ratios.values(), default=0) >= least
    for span, ratio in ratios.items():
        # A beam's short end, or the link between twin bearings, is a detail of the span beside it.
        is_detail = has_slender_span and (span.is_overhang or ratio <= 1) and not _carries_a_point_load(result, span)
        if ratio < least and not is_detail:
            template = "{span} is only {ratio:.1f} times as long as it is deep, {cure}"
            shown = ratio / 2 if span.is_overhang else ratio
            yield _gap("beam_theory", "beam theory", Text(template, span=span.title, ratio=shown, cure=_NOT_A_BEAM))


def _squat_columns(result: Result) -> Iterator[Check]:
    for column in result.columns:
        depth = float(_depths(column).max())
        height = column.joint["height"]
        # One with a pin at its far end bends as half of a span.
        if height * (2 if column.joint["far_end"] == "pinned" else 1) < _USUAL_DEEP_BEAM_RATIO * depth:
            template = "the {name} is {height} high and {depth} thick, {cure}"
            reason = Text(
                template, name=column.label, height=POSITION.of(height), depth=POSITION.of(depth), cure=_NOT_A_BEAM
            )
            yield _gap("beam_theory", "beam theory", reason)


def _idle_exposure(settings: Checks, code: DesignCode | None) -> Iterator[Check]:
    if settings.exposure and not (code and any(limit.classes for limit in code.limits)):
        reason = Text('no limit of this case depends on it; use code = "ec2", or give crack_width and remove it')
        yield _gap("exposure", "the exposure class", reason)


def soundness_of(result: Result, settings: Checks, code: DesignCode | None) -> list[Check]:
    return [
        *_whole_run(result),
        *_life(result, settings),
        *_later_stages(result),
        *_doubts(result, settings),
        *_deep_beams(result, code.deep_beam_ratio if code else _USUAL_DEEP_BEAM_RATIO),
        *_squat_columns(result),
        *_idle_exposure(settings, code),
    ]

"""What a verdict covers, and what it takes on trust."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..days import When
from ..messages import Level, Text, joined, verbatim
from ..model.case import Case
from ..model.checks import USUAL_LIFE, Checks, Cracks
from ..model.exposure import Exposure
from ..model.own_limits import BEAM_FACES
from ..model.variable import AASHTO
from ..model.variable_actions import Kind, kind_of, shares_of
from ..quantities import DEFLECTION, SIZE
from ..results.parts import Part
from ..results.result import Result
from .codes.base import DesignCode
from .soundness import accepted

_NEVER_COVERED = ("strength", "shear", "fatigue", "detailing")
# Over the elastic strain. Less is rounding.
_NO_CREEP = 1e-4
_REDUCING_FACTORS = ("elastic_factor", "creep_factor", "shrinkage_factor")


@dataclass(frozen=True)
class Basis:
    # The title of the design code.
    code: str | None
    # What the engineer has asked for that makes a pass easier.
    rests_on: tuple[Text, ...] = ()
    # What was taken where the case is silent, or as it says.
    assumed: tuple[Text, ...] = ()
    not_covered: tuple[Text, ...] = tuple(map(verbatim, _NEVER_COVERED))
    # Whether the code is for the concrete alone.
    is_partial: bool = False


def _precamber(result: Result) -> Iterator[Text]:
    rises = dict.fromkeys(rise for *_, rise in result.about.precambers)
    if rises:
        sizes = joined([Text("{rise:g}", rise=DEFLECTION.of(rise)) for rise in rises], last=" and ")
        yield Text("a precamber of {sizes}", sizes=sizes)


def _concretes(result: Result) -> Iterator[Text]:
    """Whatever takes creep or shrinkage away, be it a switch, a factor or the model."""
    by_name: dict[str, list[Part]] = {}
    for line in (result, *result.columns):
        for part in line.parts:
            if part.kind == "concrete":
                by_name.setdefault(part.name, []).append(part)
    for name, parts in by_name.items():
        elastic = max(np.abs(part.fields["elastic_strain"][:-1]).max(initial=0) for part in parts)
        creeps = max(np.abs(part.fields["creep_strain"]).max() for part in parts) >= _NO_CREEP * elastic
        shrinks = any(part.fields["shrinkage_strain"].any() for part in parts)
        if lacking := [effect for effect, has in (("creep", creeps), ("shrinkage", shrinks)) if not has]:
            yield Text('no {effects} in "{name}"', effects=joined(lacking, last=" or "), name=name)
        keys = result.about.case["materials"].get(name, {})
        for key in _REDUCING_FACTORS:
            if 0 < keys.get(key, 1) < 1:
                yield Text('{key} = {factor:g} in "{name}"', key=key, factor=keys[key], name=name)


def _crack_factors(result: Result) -> Iterator[Text]:
    recommended = Cracks().complete()
    for key, value in result.about.cracks.items():
        if key != "code" and value != recommended[key]:
            yield Text("cracks.{key} = {factor:g}", key=key, factor=value)


def _rests_on(result: Result, settings: Checks, code: DesignCode | None) -> Iterator[Text]:
    yield from _precamber(result)
    yield from _concretes(result)
    yield from _crack_factors(result)
    of_code = {limit.key for limit in code.limits} if code else set()
    if replaced := [key for key in settings.typed_limits() if key in of_code]:
        yield Text("the case's own {keys} in place of the code's", keys=joined(replaced, last=" and "))
    if skipped := [key for key in settings.skip or () if key not in settings.typed_limits()]:
        yield Text("leaving out {keys}", keys=joined(skipped, last=" and "))
    if settings.life is not None and settings.life < USUAL_LIFE:
        yield Text("a life that ends {day:on}", day=When(settings.life))
    if settings.service_day is not None:
        yield Text("service from {day:named}", day=When(settings.service_day))
    doubts = (each.code for each in result.messages if each.level is Level.DOUBT and accepted(each, settings))
    if codes := list(dict.fromkeys(doubts)):
        yield Text("accepting {codes}", codes=joined(codes, last=" and "))
    for key in ("r_inf", "r_sup"):
        if getattr(settings, key) is not None and result.tendon_parts:
            yield Text("{key} = {factor:g}", key=key, factor=getattr(settings, key))
    if settings.duct_margin is not None and result.tendon_parts:
        yield Text("a margin of {margin:g} around the ducts", margin=SIZE.of(settings.duct_margin))


def _exposure(exposure: Exposure) -> Text:
    by_face = {}
    for face in BEAM_FACES:
        classes = " + ".join(exposure.governing(face))
        by_face[face] = Text("{classes} (assumed)", classes=classes) if exposure.is_assumed(face) else verbatim(classes)
    if by_face["top"] == by_face["bottom"]:
        return Text("exposure {classes}", classes=by_face["top"])
    return Text("exposure {top} at the top and {bottom} at the bottom", **by_face)


def _periods(result: Result) -> Iterator[Text]:
    """A start is named if the beam carries load before it."""
    about = result.about
    if about.built_day > about.first_load_day:
        yield Text("deflection from {day:named}", day=When(about.built_day))
    if about.service_day > about.first_load_day:
        yield Text("service from {day:named}", day=When(about.service_day))
    yield Text("the time up to {day:named}", day=When(float(result.days[-1])))


def _service_3_factors(case: Case) -> list[str]:
    live = (load for load in case.loads if load.shares and kind_of(load) is Kind.LIVE)
    return list(dict.fromkeys(f"{100 * shares_of(case, load).frequent:g} %" for load in live))


def _assumed(result: Result, settings: Checks, code: DesignCode | None) -> Iterator[Text]:
    if code:
        yield Text("a bridge" if result.about.is_bridge else "a building")
    if code and code.assumes:
        yield verbatim(code.assumes)
    has_service_3 = code and code.combinations == AASHTO and result.tendon_parts and result.about.variable_days
    if factors := _service_3_factors(result.case) if has_service_3 else []:
        yield Text("{factors} of the live load in Service III", factors=joined(factors, last=" and "))
    if code and any(limit.classes for limit in code.limits):
        yield _exposure(settings.exposure or Exposure())
    if not result.about.self_weight:
        yield Text("no self-weight beyond the loads that are given")
    if code and not result.about.variable_days:
        yield Text("no variable load")
    yield from _periods(result)


def basis_of(result: Result, settings: Checks, code: DesignCode | None) -> Basis:
    not_covered = [verbatim(name) for name in _NEVER_COVERED]
    kinds = {part.kind for part in result.parts}
    is_partial = bool(code and code.composite_standard and "steel" in kinds)
    if code and is_partial:
        not_covered.append(Text("the rules of {standard} for composite beams", standard=code.composite_standard or ""))
    if code is None:
        not_covered.append(Text("any stress, crack width or minimum steel that the case gives no limit for"))
    return Basis(
        code=code.title if code else None,
        rests_on=tuple(_rests_on(result, settings, code)),
        assumed=tuple(_assumed(result, settings, code)),
        not_covered=tuple(not_covered),
        is_partial=is_partial,
    )

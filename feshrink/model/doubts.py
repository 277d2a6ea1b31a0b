"""Warnings about a case that can be solved, but may not say what its author meant."""

from __future__ import annotations

from collections.abc import Iterator

from ..days import YEAR
from ..inputs.tables import join
from ..materials.keys import far_factors
from ..messages import Message, doubt, warning
from ..quantities import DEFLECTION, SIZE
from .case import Case
from .checks import US_CODES
from .climate_checks import climate_warnings
from .loads import Traveller
from .tendons import PostTensioned, Tendon
from .wobble import per_foot_doubt, wobble_doubt

_LONGEST_LIFE = 300 * YEAR
# In mm. Below these, a number is more likely to be in another unit.
_LEAST_SLIP = 0.5
_LEAST_TENDON_DEPTH = 20


def _concretes(case: Case) -> Iterator[Message]:
    load_days = [load.first_day for load in case.loads] + [tendon.keys.day for tendon in case.tendons]
    for zone, body, law in case.concretes():
        cast = zone.cast_day_of(body)
        joins = zone.join_day_of(body)
        loaded = min((day for day in load_days if day >= joins), default=max(joins, cast + max(law.drying_ages)))
        history = law.history_warnings(loaded - cast, case.last_day - cast) if loaded <= case.last_day else []
        cautions = [warning("model-range", "{line}", line=line) for line in history]
        for message in (*law.messages, *cautions, *far_factors(dict(law.keys))):
            yield message.about(join("materials", body.name))


def _loads(case: Case) -> Iterator[Message]:
    for index, load in enumerate(case.loads):
        if load.first_day > case.last_day and not isinstance(load, Traveller):
            yield doubt(
                "never-acts",
                "loads[{index}] comes on day {day:g}, after the last report day, and never acts; "
                "add a later day to analysis.days",
                index=index,
                day=load.first_day,
            )


def _losses(case: Case, keys: PostTensioned) -> Iterator[Message | None]:
    in_us_units = case.tables["output"].units == "us"
    if keys.wobble_coefficient is not None and in_us_units:
        yield per_foot_doubt(keys.wobble_coefficient)
    if "wobble" in keys.model_fields_set:
        yield wobble_doubt(keys.wobble, is_american=in_us_units or case.checks.code in US_CODES)
    if 0 < keys.slip < _LEAST_SLIP:
        template = 'slip is only {slip:g}, since a bare number is in mm; write it like 6 or "0.25 in", or 0 for none'
        yield doubt("small-slip", template, slip=DEFLECTION.of(keys.slip))


def _tendon_keys(case: Case, tendon: Tendon) -> Iterator[Message | None]:
    if isinstance(tendon.keys, PostTensioned):
        yield from _losses(case, tendon.keys)
    deepest = float(tendon.points[:, 1].max())
    height = max(zone.section.height for zone in case.zones)
    if deepest < min(_LEAST_TENDON_DEPTH, height / 10):
        template = 'lies within {depth:g} of the top face; a bare depth is in mm, so give any other unit, as in "12 in"'
        yield warning("tendon-near-top", template, depth=SIZE.of(deepest))


def _tendons(case: Case) -> Iterator[Message]:
    for tendon in case.tendons:
        for message in filter(None, _tendon_keys(case, tendon)):
            yield message.about(join("tendons", tendon.entry))
        if tendon.keys.day > case.last_day:
            template = 'tendon "{name}" comes after the last report day, and never acts; add a later day'
            yield doubt("never-acts", template, name=tendon.name)
        has_own_limit = case.checks.code in US_CODES
        if tendon.jacking_stress > 0.8 * tendon.steel.fpk * (1 + 1e-9) and not has_own_limit:
            template = 'tendon "{name}" is stressed above 0.8 fpk, the limit of EN 1992-1-1, 5.10.2.1'
            yield warning("high-jacking-stress", template, name=tendon.name)


def _analysis(case: Case) -> Iterator[Message]:
    if any(piece.can_slide for piece in case.pieces_on(case.last_day)):
        template = "no support holds the beam lengthwise, so its axial movement is measured from its first support"
        yield warning("free-to-slide", template)
    if case.analysis.cracking == "restraint" or (case.checks.code and case.analysis.cracking != "smeared"):
        for _, body, law in case.concretes():
            for key in sorted(law.keys.model_fields_set & {"stiffening_alpha", "stiffening_beta"}):
                template = '{key} belongs to cracking = "smeared", which this run does not use; remove it'
                yield warning("idle-key", template, key=key).about(join("materials", body.name))
    if case.last_day > _LONGEST_LIFE:
        template = "analysis.days runs to {years:.0f} years; check that it is in days, not seconds"
        yield warning("long-run", template, years=case.last_day / YEAR)


def doubts_about(case: Case) -> tuple[Message, ...]:
    finders = (climate_warnings, _concretes, _loads, _tendons, _analysis)
    return tuple(dict.fromkeys(message for find in finders for message in find(case)))

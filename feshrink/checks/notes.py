"""What a verdict should be read with."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..messages import Message, detail, note
from ..model.check_kinds import TRANSFER
from ..results import spans
from ..results.result import Result
from ..results.uncracked import has_temperature_profiles
from .check import Status
from .climate_notes import climate_notes
from .growth import growth_notes
from .review import Review
from .rules import code_of, settings_of

_CLOSE_AT_TRANSFER = 0.94
_CLOSE_UNDER_PATTERNS = 0.9
# With no more forces and moments from its supports, a beam's moments do not depend on its cracks.
_HOLDS_OF_STATICS = 2


def _weights(result: Result) -> Iterator[Message]:
    if not result.about.self_weight:
        yield note("no-self-weight", "Self-weight is not included: no load asks for it.")
    elif result.columns:
        yield note("no-column-weight", "The columns' own weight is not included.")


def _cracking_law(result: Result) -> Iterator[Message]:
    law = result.about.analysis["cracking"]
    has_strength = (part.by_day["fct"].any() for part in result.parts if part.kind == "concrete")
    if law == "smeared" and result.fields["cracked"].any() and any(has_strength):
        yield detail("mean-stresses", "Stresses are means between cracks, unless marked as at cracks.")
        template = 'Smeared tension stiffening does not fade with time; cracking = "ec2" usually deflects more.'
        yield detail("lasting-stiffening", template)
    if law == "restraint" and result.about.case["analysis"].get("cracking") != law:
        template = 'The beam is held lengthwise, so its cracks follow the law "restraint", and not "smeared".'
        yield detail("law-for-restraint", template)


def _cracks(review: Review) -> Iterator[Message]:
    has_limit = any(check.key == "crack_width" and check.gap for check in review.checks)
    if review.beam.crack_at_joint and not has_limit:
        yield note("crack-at-joint", "Crack width is not checked where {joint}.", joint=review.beam.crack_at_joint)
    members = (review.beam, *(column.extremes for column in review.columns))
    if missing := dict.fromkeys(key for member in members for key in member.missing):
        template = "Crack widths are left out where they need a diameter; add {keys}."
        yield detail("no-diameter", template, keys=", ".join(missing))


def _own_limits(result: Result) -> Iterator[Message]:
    settings = settings_of(result.about)
    typed = settings.typed_limits()
    for key in settings.skip or ():
        if key in typed:
            yield note("typed-and-skipped", "checks.{key} gives a limit, so it is checked in spite of skip.", key=key)
    last_spans = spans.spans_on(result, result.days[-1])
    is_for_spans = isinstance(settings.precamber, float) and any(
        each[2] and each[3] for each in result.about.precambers
    )
    if is_for_spans and any(span.is_overhang for span in last_spans):
        yield note("overhang-not-precambered", "The overhangs have no precamber; a list gives one to each.")
    code = code_of(result.about) if typed.get("tension") == 0 and result.tendon_parts else None
    if code and any(limit.key == "decompression" for limit in code.limits):
        yield note(
            "tension-is-not-decompression",
            "tension = 0 is for the faces under characteristic loads. The code's decompression is less strict, "
            "and follows from checks.exposure.",
        )


def _idle_keys_of_code(result: Result) -> Iterator[Message]:
    code = code_of(result.about)
    for limit in code.limits if code else ():
        for name in limit.idle_keys:
            template = "The design code gives {key} a {name}, which has no meaning for it and is passed over."
            yield note("idle-key-of-code", template, key=limit.key, name=name)


def _ducts(result: Result, review: Review) -> Iterator[Message]:
    rows = (check for check in review.with_status(Status.MET) if check.key == "compression_transfer")
    if result.tendon_parts and any((check.utilisation or 0) > _CLOSE_AT_TRANSFER for check in rows):
        yield note(
            "ducts-not-deducted",
            "Compression at transfer is close to its limit. Ducts and steel are not deducted from the concrete, "
            "and would add about 2 to 5 %; check it on the net section.",
        )


def _patterns_in_turn(result: Result, review: Review) -> Iterator[Message]:
    """An envelope has the cracks of no pattern, of one and of all, but not of each order in which they may come."""
    rows = (check for check in review.with_status(Status.MET) if check.placing and check.combination != TRANSFER)
    if result.first_crack_day is None or not any((check.utilisation or 0) > _CLOSE_UNDER_PATTERNS for check in rows):
        return
    holds = len(result.support_x) + np.count_nonzero(result.reactions["reaction_moment"][-1]) + len(result.columns)
    if holds > _HOLDS_OF_STATICS:
        yield note(
            "patterns-in-turn",
            "A check is within 10 % of its limit. Variable loads that crack the beam in one place after another "
            "can add up to about 5 % to a deflection, and over 10 % to a low stress.",
        )


def _layers_around_ducts(result: Result, review: Review) -> Iterator[Message]:
    is_checked = any(check.key == "decompression" for check in review.measured)
    is_computed = any("self_stressed" in part.properties for part in result.parts)
    if is_checked and result.about.stored != "all" and (is_computed or has_temperature_profiles(result.about)):
        yield note(
            "decompression-on-stored-days",
            "The section stresses itself, so decompression is checked only on the days that were stored; "
            'use store = "all" to check every step.',
        )


def _earlier_release(result: Result) -> Iterator[Message]:
    if result.about.migrated:
        yield note(
            "migrated",
            "This result is from a release whose answers for staged, prestressed and restrained beams could be wrong, "
            "and only its stored steps are checked; run the case again.",
        )


def notes_on(result: Result, review: Review) -> list[Message]:
    return [
        *_weights(result),
        *_cracking_law(result),
        *_own_limits(result),
        *_idle_keys_of_code(result),
        *_ducts(result, review),
        *_patterns_in_turn(result, review),
        *_layers_around_ducts(result, review),
        *_cracks(review),
        *climate_notes(result),
        *growth_notes(result),
        *_earlier_release(result),
    ]

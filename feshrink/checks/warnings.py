"""Warnings that only the solved beam can give."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..materials.strength import LINEAR_CREEP_LIMIT
from ..model.case import Case
from ..model.schema import SAME_DAY
from ..results.parts import Part
from ..results.queries import Queries
from ..results.result import Result
from .peaks import Peak, peak
from .steel import USUAL_YIELD

# Supports that take more than this share of the prestress are warned of.
_PRESTRESS_LOST = 0.05


class Finding(NamedTuple):
    """Of those `about` one thing, the largest is kept. Its text may be empty, if it turns out harmless."""

    about: tuple[str, str]
    peak: Peak
    text: Callable[[Peak], str]


def _where(found: Peak) -> str:
    return f"at x = {found.x:.4g} m on day {found.day:.6g}"


def _in_part(
    result: Queries,
    part: Part,
    kind: str,
    sizes: Array,
    limit: float,
    text: Callable[[Peak], str],
    values: Array | None = None,
) -> Iterator[Finding]:
    """A finding if any of the (frame, station) sizes is over the limit."""
    if sizes.max() > limit:
        place = result.layer_days, result.stations[part.stations]
        yield Finding((part.name, kind), peak(sizes, sizes if values is None else values, *place), text)


def _compression(result: Queries, part: Part) -> Iterator[Finding]:
    # Creep follows the mean stress between cracks; crushing comes at a crack.
    name, mean = f'"{part.name}"', -part.fields["stress"].min(axis=1)
    effect = (
        "; non-linear creep is applied"
        if part.properties["nonlinear_creep"]
        else ", so creep is no longer linear and is underestimated; see nonlinear_creep"
    )
    yield from _in_part(
        result,
        part,
        "creep",
        mean / part.by_day["fck"][:, None],
        LINEAR_CREEP_LIMIT,
        lambda at: (
            f"{name} is compressed to {at.value:.1f} MPa = {at.size:.2f} fck(t) {_where(at)}, above 0.45 fck(t){effect}"
        ),
        mean,
    )
    if not part.properties["compression_curve"]:
        yield from _in_part(
            result,
            part,
            "crush",
            -part.least_stress() / part.by_day["fcm"][:, None],
            1,
            lambda at: (
                f"{name} passes its mean strength {_where(at)}, "
                'so the beam may fail and these results do not hold; set compression = "ec2"'
            ),
        )


def _tension(result: Queries, part: Part) -> Iterator[Finding]:
    name = f'"{part.name}"'
    if result.about.analysis["cracking"] != "none":
        for face, row in (("top", 0), ("bottom", -1)):
            if (bare := part.by_station[f"{face}_steel"] == 0).any():
                own, other = (part.fields["crack_strain"][:, each] for each in (row, -1 - row))

                def text(at: Peak, face: str = face) -> str:
                    return f"{name} cracks widely {_where(at)}, where it has no {face} steel; add bars"

                yield from _in_part(result, part, face, own * bare * (own > other), 1e-3, text)
    elif "fct" in part.by_day:
        tension = part.fields["stress"].max(axis=1)
        yield from _in_part(
            result,
            part,
            "crack",
            tension - part.by_day["fct"][:, None],
            1e-6,
            lambda at: (
                f"{name} has a tension of {at.value:.1f} MPa {_where(at)}, "
                f'above fct = {at.value - at.size:.1f} MPa, but cracking is "none"'
            ),
            tension,
        )


def _steel(result: Queries, part: Part) -> Iterator[Finding]:
    name = f'"{part.name}"'
    if math.isinf(part.properties["yield_stress"]):
        yield from _in_part(
            result,
            part,
            "stress",
            np.abs(part.stress(at_crack=True)).max(axis=1),
            USUAL_YIELD[part.kind],
            lambda at: f"{name} reaches {at.size:.0f} MPa {_where(at)}, but has no fy and so cannot yield; add fy",
        )
        return
    plastic = np.abs(part.fields["plastic_strain"]).max(axis=1)
    anchored = part.by_station.get("bonded_share", np.ones(1)) >= 1 - 1e-9
    yield from _in_part(result, part, "yield", plastic * anchored, 0, lambda at: f"{name} yields, most {_where(at)}")
    yield from _in_part(
        result,
        part,
        "slip",
        plastic * ~anchored,
        0,
        lambda at: f"{name} slips at a crack within its transfer length, most {_where(at)}; add bars there",
    )


def _in_beam(result: Queries, kind: str, sizes: Array, limit: float, text: Callable[[Peak], str]) -> Iterator[Finding]:
    if sizes.max() > limit:
        # These sort after the findings in parts.
        yield Finding(("\U0010ffff", kind), peak(sizes, sizes, result.days, result.stations), text)


def _restraint(result: Result) -> Iterator[Finding]:
    fields, law = result.fields, result.about.analysis["cracking"]
    pulled = fields["cracked"] * fields["axial_force"] * result.held(result.days[:, None], result.stations)
    if law == "smeared" and any(part.by_day["fct"].any() for part in result.parts if part.kind == "concrete"):
        text = (
            'the beam cracks while it is restrained lengthwise, for which cracking = "smeared" has no one answer: '
            "the axial force and deflections can change by half with the mesh; remove that key"
        )
        yield from _in_beam(result, "restrained", pulled, 1, lambda at: text)
    elif law != "smeared":
        held = result.held(result.layer_days[:, None], result.stations)
        for part in (part for part in result.parts if part.kind == "bars"):
            yield from _in_part(
                result,
                part,
                "yield under restraint",
                part.fields["plastic_strain"].max(axis=1) * held[:, part.stations],
                0,
                lambda at: (
                    "bars yield while the beam is restrained lengthwise, so one crack takes the movement that many "
                    "should share, and its place and width are uncertain; provide at least the minimum steel"
                ),
            )


def _beam(result: Result) -> Iterator[Finding]:
    fields = result.fields
    if result.about.held:
        yield from _restraint(result)
    yield from _in_beam(
        result,
        "slope",
        np.abs(fields["rotation"]),
        0.1,
        lambda at: (
            f"the slope reaches {at.size:.2g} {_where(at)}, beyond the small rotations of beam theory; "
            "check the units and supports"
        ),
    )
    if result.about.analysis["second_order"] and (fields["axial_force"].min() < -1e-6):
        text = (
            "the beam is perfectly straight, so creep buckling cannot show; "
            "add a small load across it as an imperfection"
        )
        yield from _in_beam(result, "straight", np.abs(fields["deflection"]), -1, lambda at: text * (at.size < 1e-6))


def _materials(result: Queries) -> Iterator[Finding]:
    for part in result.parts:
        if part.join_day > result.days[-1] + SAME_DAY:
            continue
        if part.kind != "concrete":
            yield from _steel(result, part)
            continue
        if "fck" in part.by_day:
            yield from _compression(result, part)
        yield from _tension(result, part)
    if "stiffening_lost" in result.fields:
        yield from _in_beam(
            result,
            "at a crack",
            result.fields["stiffening_lost"],
            0,
            lambda at: (
                f"the steel yields at a crack, most {_where(at)}, though its mean stress between cracks may be "
                "lower; add steel"
            ),
        )


def _in_column(name: str, found: Finding) -> Finding:
    def text(at: Peak) -> str:
        return f"{name} (along it, x runs from the beam): {found.text(at)}"

    return Finding((f"\U0010ffff{name}", " ".join(found.about)), found.peak, text)


def findings(result: Result) -> Iterator[Finding]:
    yield from _materials(result)
    yield from _beam(result)
    for column in result.columns:
        yield from (_in_column(column.name, found) for found in _materials(column))


def prestress_in_supports(case: Case, pull: Array, days: Array, x: Array) -> list[str]:
    """`pull` is the (step, x) axial force that the tendons cause."""
    found = peak(pull, pull, days, x)
    jacked = [tendon.jacking_stress * tendon.area / 1e3 for tendon in case.tendons if tendon.keys.day <= found.day]
    if not jacked or found.size <= _PRESTRESS_LOST * max(jacked):
        return []
    rigid = sum(support.rigid[0] for support in case.supports) > (not case.columns)
    holders, cure = "columns" if case.columns and not rigid else "supports", ""
    if rigid:
        cure = (
            '; if they can give, make them "roller" or "clamp", with any axial_stiffness, but for one "pin" or a column'
        )
    return [
        f"the {holders} hold the beam lengthwise, so {found.size:.0f} kN of the prestress goes into them and not into "
        f"the concrete, {_where(found)}{cure}"
    ]

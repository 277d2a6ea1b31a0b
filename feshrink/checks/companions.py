"""Rules that need the beam solved again: at the lower and upper prestress, or for its uncracked stresses."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

from ..errors import FeshrinkError
from ..messages import Text
from ..model.case import Case
from ..model.check_kinds import Stress, StressOf
from ..model.checks import Checks
from ..model.reading import load_case
from ..model.tendons import PostTensioned, Tendon
from ..model.variable import QUASI_PERMANENT
from ..results.result import Result
from ..running import run, run_briefly
from .check import Check, Status
from .codes.base import DesignCode
from .gauges import Gauges
from .rule import Rule

LOWER = "r_inf"
UPPER = "r_sup"
# The law whose result holds the stresses of the uncracked section.
_WITH_UNCRACKED_COPY = "ec2"


class _Variant(NamedTuple):
    prestress: str | None
    cracking: str | None


def prestress_factor(tendon: Tendon, end: str, settings: Checks, code: DesignCode | None) -> float:
    """EN 1992-1-1, Eqs. (5.47) and (5.48)."""
    typed = settings.r_inf if end == LOWER else settings.r_sup
    if typed is not None:
        return typed
    if code is None or code.prestress_scatter is None:
        return 1.0
    is_grouted = isinstance(tendon.keys, PostTensioned) and not tendon.unbonded
    pretensioned_or_unbonded, grouted = code.prestress_scatter
    scatter = grouted if is_grouted else pretensioned_or_unbonded
    return 1 - scatter if end == LOWER else 1 + scatter


def _scaled(case: Case, factors: dict[int, float]) -> dict[str, Any]:
    """Each entry of [[tendons]] is stressed by its factor. Steel and slip scale too, so losses keep their share."""
    data = case.to_dict()
    for tendon in case.tendons:
        factor = factors[tendon.entry]
        keys = data["tendons"][tendon.entry]
        name = f"{tendon.keys.material} of tendons[{tendon.entry}]"
        strengths = {"fpk": factor * tendon.steel.fpk, "fy": factor * tendon.steel.yield_stress}
        data["materials"][name] = data["materials"][tendon.keys.material] | strengths
        keys.pop("force", None)
        keys |= {"material": name, "stress": factor * tendon.jacking_stress}
        if isinstance(tendon.keys, PostTensioned):
            keys["slip"] = factor * tendon.keys.slip
    return data


def _final_stresses(result: Result) -> dict[int, float]:
    """The mean along each entry of [[tendons]], on the last day."""
    totals: dict[int, float] = {}
    for part in result.tendon_parts:
        entry = int(part.properties["index"])
        totals[entry] = totals.get(entry, 0.0) + float(part.fields["stress"][-1].mean())
    return totals


def _with_prestress(result: Result, factors: dict[int, float]) -> dict[str, Any]:
    """Shrinkage and the loads take the same from any prestress, so one trial corrects the factors for the last day."""
    case = result.case
    mean = _final_stresses(result)
    trial = _final_stresses(run_briefly(_scaled(case, factors)))
    corrected = dict(factors)
    for entry, factor in factors.items():
        reached = trial[entry] / mean[entry] - 1 if mean[entry] > 0 else 0.0
        if reached * (factor - 1) > 0:
            # Cracks raise a tendon's stress whatever its prestress, and must not pass for a weak effect.
            corrected[entry] = 1 + (factor - 1) * min(max((factor - 1) / reached, 0.8), 1.2)
    return _scaled(case, corrected)


def _needs_uncracked_copy(rule: Rule, result: Result) -> bool:
    measurement = rule.kind.measurement
    if not isinstance(measurement, Stress) or measurement.of not in (StressOf.UNCRACKED_TENSION, StressOf.DUCT):
        return False
    return bool(result.about.analysis["cracking"] == "smeared")


def _has_cracked(result: Result) -> bool:
    return result.first_crack_day is not None or any(column.fields["cracked"].any() for column in result.columns)


def _variants_of(rule: Rule, result: Result, ends: list[str]) -> list[_Variant]:
    """Those beside the run itself. One without a change of prestress takes its place."""
    cracking = _WITH_UNCRACKED_COPY if _needs_uncracked_copy(rule, result) else None
    variants = [_Variant(end, cracking) for end in ends if rule.follows_prestress]
    if cracking and _has_cracked(result):
        variants.insert(0, _Variant(None, cracking))
    return variants


def _measured(result: Result, data: dict[str, Any], rules: list[Rule]) -> dict[Rule, list[Check]]:
    gauges = Gauges(rules)

    def as_the_case(steps: Result) -> Result:
        """So that rows name the case's own materials."""
        columns = tuple(
            replace(column, about=replace(column.about, case=result.about.case)) for column in steps.columns
        )
        return replace(steps, about=replace(steps.about, case=result.about.case), columns=columns)

    names = {rule.envelope for rule in rules} | {QUASI_PERMANENT for rule in rules if rule.live_factor != 1}
    case = replace(load_case(data), only_stresses_under=frozenset(names))
    other = as_the_case(run(case, watch=lambda steps: gauges.add(as_the_case(steps))))
    if other.about.stored == "all":
        gauges.add(other)
    return gauges.finish(other)


def _severity(check: Check) -> tuple[bool, float]:
    assert check.value is not None and check.limit is not None
    return check.status is Status.EXCEEDED, round(check.value / (check.limit or 1), 6)


def _worse_rows(rows: list[Check], others: list[Check]) -> list[Check]:
    worst = {row.title: row for row in rows if row.is_measured}
    for row in others:
        if row.is_measured and (row.title not in worst or _severity(row) > _severity(worst[row.title])):
            worst[row.title] = row
    gaps = [replace(row, prestress=None) for row in others if row.gap and not row.is_measured]
    rest = [row for row in rows if not row.is_measured and (row.gap or row.title not in worst)]
    return [*worst.values(), *rest, *gaps]


def _without_an_answer(rows: list[Check], variant: _Variant, error: FeshrinkError) -> list[Check]:
    change = f"with {variant.prestress}" if variant.prestress else f'with cracking = "{variant.cracking}"'
    gap = Text("it needs the beam solved {change}, and that fails: {error}", change=change, error=str(error))
    if variant.prestress is None:
        # Under smeared cracks the run's own value is only an upper bound.
        return [replace(row, gap=gap, value=None, limit=None) if row.is_measured else row for row in rows]
    return [replace(row, gap=gap) if row.is_measured else row for row in rows]


def with_companions(
    rows: dict[Rule, list[Check]], result: Result, settings: Checks, code: DesignCode | None
) -> dict[Rule, list[Check]]:
    """`rows` are those of the run itself."""
    measured = [rule for rule, own in rows.items() if any(row.is_measured for row in own)]
    if not any(rule.follows_prestress or _needs_uncracked_copy(rule, result) for rule in measured):
        return rows
    case = result.case
    factors = {
        end: {tendon.entry: prestress_factor(tendon, end, settings, code) for tendon in case.tendons}
        for end in (LOWER, UPPER)
    }
    ends = [end for end, own in factors.items() if result.complete and set(own.values()) - {1.0}]
    wanted: dict[_Variant, list[Rule]] = {}
    for rule in measured:
        for variant in _variants_of(rule, result, ends):
            wanted.setdefault(variant, []).append(rule)
    rows = dict(rows)
    for variant, rules in sorted(wanted.items(), key=lambda item: item[0].prestress is not None):
        try:
            data = _with_prestress(result, factors[variant.prestress]) if variant.prestress else case.to_dict()
            data["analysis"]["cracking"] = variant.cracking or case.analysis.cracking
            found = _measured(result, data, rules)
        except FeshrinkError as error:
            rows |= {rule: _without_an_answer(rows[rule], variant, error) for rule in rules}
            continue
        for rule, others in found.items():
            marked = [replace(row, prestress=variant.prestress) for row in others]
            rows[rule] = _worse_rows(rows[rule], marked) if variant.prestress else others
    return rows

"""The verdict as a headline, tables of its rows, and a few lines."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from ..checks.basis import Basis
from ..checks.check import Check, Status, Verdict
from ..checks.review import Review
from ..days import When
from ..messages import Text, joined
from ..quantities import DEFLECTION, POSITION, STEEL_STRESS, STRESS, Quantity, QuantityKind, Units
from ..summaries.opinions import LikelyRange, OtherLaw
from ..summaries.summary import Summary
from ..text_tables import Cell, Column, TextTable, fixed, from_columns, quantity_column

_MOST_GOVERNING = 12
# In MPa. From here on, decimals of a stress say nothing.
_STRESS_IN_STEEL = 150
STATUS_WORDS = {
    Status.MET: "ok",
    Status.EXCEEDED: "EXCEEDED",
    Status.UNCHECKED: "UNCHECKED",
    Status.INAPPLICABLE: "n/a",
}
_UNCONFIRMED = "† This limit has not been checked against a source."


def _checks(count: int) -> str:
    return "1 serviceability check" if count == 1 else f"{count} serviceability checks"


def _to_code(basis: Basis) -> str:
    if basis.code is None:
        return "with no design code"
    return f"to {basis.code} for the concrete" if basis.is_partial else f"to {basis.code}"


def _outcome(review: Review) -> str:
    met, exceeded, unchecked = (
        len(review.with_status(each)) for each in (Status.MET, Status.EXCEEDED, Status.UNCHECKED)
    )
    code = _to_code(review.basis)
    match review.verdict:
        case Verdict.PASS:
            return f"PASS: {_checks(met)} is met, {code}." if met == 1 else f"PASS: all {_checks(met)} are met, {code}."
        case Verdict.FAIL:
            line = f"FAIL: {exceeded} of {_checks(met + exceeded)} {'is' if exceeded == 1 else 'are'} not met, {code}."
            return f"{line} {unchecked} more could not be made." if unchecked else line
    if not unchecked:
        return "INCOMPLETE: no limit applies, so nothing was checked."
    return (
        f"INCOMPLETE: {unchecked} of {_checks(met + unchecked)} could not be made, {code}. No limit is exceeded so far."
    )


def headline(summary: Summary) -> Text:
    """The verdict, and whatever made it easier to pass."""
    sentences: list[Text | str] = [_outcome(summary.review)]
    if not summary.complete:
        sentences.append("The analysis stopped.")
    if rests_on := summary.review.basis.rests_on:
        sentences.append(Text("It rests on {what}.", what=joined(rests_on, "; ", last="; and ")))
    return joined(sentences, " ")


def scope_lines(basis: Basis) -> list[Text]:
    lines = [Text("Checked for: {what}.", what=joined(basis.assumed, "; "))] if basis.assumed else []
    return [*lines, Text("Not covered: {what}.", what=joined(basis.not_covered, last=" and "))]


def opening(summary: Summary) -> Text:
    return joined([headline(summary), *scope_lines(summary.review.basis)], "\n")


def _severity(check: Check) -> tuple[bool, float]:
    utilisation = math.inf if check.utilisation is None else round(check.utilisation, 4)
    return check.status is Status.EXCEEDED, utilisation


def worst_first(checks: Sequence[Check]) -> list[Check]:
    return sorted(checks, key=_severity, reverse=True)


def governing(review: Review) -> list[Check]:
    """The rows that are exceeded, and then the worst of each other limit, as far as there is room."""
    ranked = worst_first(review.measured)
    firsts = {(check.key, check.own_name): check for check in reversed(ranked)}
    worth_a_line = [
        check for check in firsts.values() if check.status is not Status.MET or check.own_name or _has_a_size(check)
    ]
    exceeded = [check for check in ranked if check.status is Status.EXCEEDED]
    kinds_exceeded = [check for check in worth_a_line if check.status is Status.EXCEEDED]
    by_priority = list(dict.fromkeys([*kinds_exceeded, *exceeded, *worst_first(worth_a_line)]))
    chosen = by_priority[: max(_MOST_GOVERNING, len(kinds_exceeded))] or ranked[:1]
    return [check for check in ranked if check in chosen]


def _has_a_size(check: Check) -> bool:
    if check.key == "uplift":
        return (check.value or 0) > 0
    return check.key != "camber" or (check.utilisation or 0) > 0.1


def _kind(check: Check) -> QuantityKind:
    is_in_steel = check.quantity == STRESS and (check.limit or 0) >= _STRESS_IN_STEEL
    return STEEL_STRESS if is_in_steel else check.quantity


def _sizes(check: Check) -> tuple[Quantity, Quantity]:
    """The value and the limit. One that is only just exceeded gets the digits to show it."""
    assert check.value is not None and check.limit is not None
    kind = _kind(check)
    is_close = check.value - check.limit < 2 * 10.0**-kind.decimals
    if check.status is Status.EXCEEDED and is_close and not check.breach:
        kind = kind.to_decimals(kind.decimals + 1)
    return kind.of(check.value), kind.of(check.limit)


def _name(check: Check, *, brief: bool) -> Text:
    divisor = f"span/{check.divisor:g}" if check.divisor and not brief else ""
    name = joined([check.title, divisor, f"at {check.prestress}" if check.prestress else ""])
    return Text("{name} ({why})", name=name, why=check.breach) if check.breach else name


def _clause(check: Check) -> str:
    return check.clause if check.confirmed else f"{check.clause}\N{NO-BREAK SPACE}†"


def checks_table(title: str, checks: Sequence[Check], *, brief: bool = False) -> TextTable:
    """Of rows that have a value and a limit."""
    sizes = [_sizes(check) for check in checks]
    uses: list[Cell] = [fixed(None if each.utilisation is None else 100 * each.utilisation, 0) for each in checks]
    columns = [
        Column("verdict", [STATUS_WORDS[check.status] for check in checks]),
        Column("check", [_name(check, brief=brief) for check in checks]),
        Column("value", [value for value, _ in sizes]),
        Column("limit", [limit for _, limit in sizes]),
        Column("unit", [check.quantity for check in checks]),
        Column("use (%)", uses),
        quantity_column("x", POSITION, (check.x for check in checks)),
        Column("day", [When(check.day or 0) for check in checks]),
    ]
    if not brief:
        columns.append(Column("loads", [check.combination for check in checks]))
    columns.append(Column("clause", [_clause(check) for check in checks]))
    exceeded = [number for number, check in enumerate(checks) if check.status is Status.EXCEEDED]
    return from_columns(title, columns, exceeded)


def inapplicable_table(review: Review) -> TextTable:
    checks = review.with_status(Status.INAPPLICABLE)
    rows = [[STATUS_WORDS[check.status], check.title, check.waiver] for check in checks]
    return TextTable("Limits that do not apply", ["verdict", "check", "reason"], rows)


def unchecked_lines(review: Review) -> list[Text]:
    checks = review.with_status(Status.UNCHECKED)
    lines = (Text("Not checked: {name}: {reason}.", name=check.title, reason=check.gap or "") for check in checks)
    return list(dict.fromkeys(lines))


def placing_line(checks: Sequence[Check]) -> Text | str:
    """For the worst of those that the variable loads have a part in."""
    worst = next((check for check in worst_first(checks) if check.placing), None)
    if worst is None or worst.placing is None:
        return ""
    template = "Variable loads for {name} ({combination}): {placing}."
    return Text(template, name=worst.title, combination=worst.combination, placing=worst.placing)


def footnotes(checks: Sequence[Check]) -> Iterator[str]:
    if any(check.key == "minimum_steel" for check in checks):
        yield "For minimum steel, the value is the area that is needed, and the limit is the area that is there."
    if not all(check.confirmed for check in checks):
        yield _UNCONFIRMED


def other_law_line(other: OtherLaw) -> Text:
    start = f'With cracking = "{other.cracking}" it would FAIL'
    if other.check is None:
        return Text("{start}: {why}.", start=start, why=other.failure or "")
    value, limit = _sizes(other.check)
    template = "{start}: {name}, is {value} against {limit}."
    return Text(template, start=start, name=other.check.title, value=value, limit=limit)


def range_line(found: LikelyRange | None, units: Units) -> Text | str:
    """To about two digits, since it is rough."""
    if found is None:
        return ""
    scale = units.scale(DEFLECTION)
    decimals = max(1 - math.floor(math.log10(scale.of(found.upper) / 2)), 0)
    line = Text(
        "Likely range (95 %) of {name}: about {lower} to {upper} {unit}, around the {value} {unit} computed",
        name=found.title,
        lower=fixed(scale.of(found.lower), decimals),
        upper=fixed(scale.of(found.upper), decimals),
        value=fixed(scale.of(found.value), max(decimals, 1)),
        unit=DEFLECTION,
    )
    if found.value <= found.limit < found.upper:
        line = Text("{line}, so the limit may be exceeded", line=line)
    if found.fails:
        line = Text("{line}; or more, since the beam fails with {inputs}", line=line, inputs=" or ".join(found.fails))
    return Text("{line}.", line=line)


def periods_line(summary: Summary) -> Text:
    return Text(
        "Deflection is checked from {built:named}, and the limits for service from {service:named}.",
        built=When(summary.built_day),
        service=When(summary.service_day),
    )

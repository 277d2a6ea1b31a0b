"""Faults that lie between the variable loads, the combinations and the limits that name them."""

from __future__ import annotations

from collections import Counter

from .. import limits
from ..inputs.tables import Problems, folded, join, suggest
from .case import Case
from .combinations import combinations_of
from .components import components_on
from .load_cases import TooManyLoadCases, load_cases
from .loads import Load, Vehicle
from .variable import COMBINATIONS, require_in_order
from .variable_actions import actions_on, keys_of, names_of, shares_of


def _variable_loads(case: Case) -> dict[str, Load]:
    return {join("loads", index): load for index, load in enumerate(case.loads) if load.shares}


def _check_shares(case: Case, problems: Problems) -> None:
    for where, load in _variable_loads(case).items():
        shares = shares_of(case, load)
        try:
            require_in_order(shares)
        except ValueError as error:
            problems.note(join(where, "variable"), f"with the other factors of its category, {error}")
        if isinstance(load, Vehicle) and shares.sustained:
            problems.note(join(where, "variable"), "no share of a vehicle is sustained; remove its category")


def _check_exclusive(case: Case, problems: Problems) -> None:
    names = {where: keys_of(load).exclusive for where, load in _variable_loads(case).items()}
    spellings = Counter(map(folded, set(filter(None, names.values()))))
    for where, name in names.items():
        if name and spellings[folded(name)] > 1:
            cure = "is spelt in another way by another load; give the loads that exclude each other the same name"
            problems.add(join(where, "variable", "exclusive"), name, cure)


def _check_factors(case: Case, problems: Problems) -> None:
    known = list(dict.fromkeys(name for load in _variable_loads(case).values() for name in names_of(load)))
    permanent = {folded(load.name or load.type) for load in case.loads if not load.shares}
    for index, combination in enumerate(case.combinations):
        spellings = Counter(map(folded, combination.factors))
        for name, factor in combination.factors.items():
            where = join("combinations", index, "factors", name)
            if spellings[folded(name)] > 1:
                problems.add(where, factor, "is given twice; keep one")
            elif folded(name) in map(folded, known):
                continue
            elif folded(name) in permanent:
                problems.add(where, factor, "is a permanent load, which always counts in full; remove it")
            else:
                problems.add(where, factor, f"is not a variable load, action or category; {suggest(name, known)}")


def _check_names(case: Case, problems: Problems) -> None:
    names = [combination.name for combination in case.combinations]
    for index, name in enumerate(names):
        if folded(name) in map(folded, names[:index]):
            problems.add(join("combinations", index, "name"), name, "is given twice; choose another name")
    known = [*COMBINATIONS, *names]
    for index, limit in enumerate(case.limits):
        if limit.combination is not None and limit.combination not in known:
            cure = f"is not known; {suggest(limit.combination, known)}"
            problems.add(join("limits", index, "combination"), limit.combination, cure)


def _too_many(count: int, what: str, most: int, cure: str) -> str | None:
    return f"has {count:,} {what}, over the limit of {most:,}; {cure}" if count > most else None


def _excess_on(case: Case, day: float) -> str | None:
    cure = "give the loads that lead together the same variable.action"
    if excess := _too_many(len(actions_on(case, day)), f"variable actions on day {day:g}", limits.ACTIONS, cure):
        return excess
    components = components_on(case, day)
    for name, combination in combinations_of(case).items():
        try:
            load_cases(case, combination, components)
        except TooManyLoadCases:
            return (
                f'gives over {limits.LOAD_CASES:,} load cases for the combination "{name}" on day {day:g}; '
                "use fewer variable temperatures, exclusive loads or actions"
            )
    return None


def _excess(case: Case) -> str | None:
    loads = _variable_loads(case).values()
    vehicles = sum(isinstance(load, Vehicle) for load in loads)
    days = sorted({load.first_day for load in loads if load.first_day <= case.last_day}, reverse=True)
    return (
        _too_many(len(loads), "variable loads", limits.VARIABLE_LOADS, "join some, since each is placed span by span")
        or _too_many(vehicles, "vehicles", limits.VEHICLES, "check them in several runs")
        or next(filter(None, (_excess_on(case, day) for day in days)), None)
    )


def check_variable_loads(case: Case, problems: Problems) -> None:
    _check_shares(case, problems)
    _check_exclusive(case, problems)
    _check_factors(case, problems)
    _check_names(case, problems)
    if excess := _excess(case):
        problems.note("loads", excess)

"""A combination's load cases: each leading action, with each choice among the loads that exclude each other."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from .. import limits
from ..arrays import floats
from .case import Case
from .combinations import Combination
from .components import Component, Role
from .variable_actions import are_heating_and_cooling, keys_of


class TooManyLoadCases(Exception):
    pass


@dataclass(frozen=True)
class LoadCase:
    """All but where the loads stand. Each tuple has a number for each component."""

    factors: tuple[float, ...]
    # The part of each factor that has lain on the beam since the load's first day.
    lasting: tuple[float, ...]
    leader: str | None = field(default=None, compare=False)


def _rivals(case: Case, one: Component, other: Component) -> bool:
    if one.entries == other.entries or not (one.acts and other.acts):
        return False
    exclusive = keys_of(one.load).exclusive
    if exclusive and exclusive == keys_of(other.load).exclusive:
        return True
    pairs = itertools.product(one.loads, other.loads) if one.role is other.role is Role.SWITCH else ()
    return any(are_heating_and_cooling(*pair, case.length) for pair in pairs)


def _choices(case: Case, components: Sequence[Component]) -> Iterator[list[bool]]:
    """Each way in which they may be present. What is placed in pieces is left out by its placing."""
    groups: dict[str, dict[tuple[int, ...], None]] = {}
    for each in components:
        exclusive = keys_of(each.load).exclusive
        if exclusive and each.acts and each.role is not Role.SWITCH:
            groups.setdefault(exclusive, {})[each.entries] = None
    switches = [each for each in components if each.role is Role.SWITCH and each.acts]
    switched: list[list[Component]] = [[]]
    for switch in switches:
        rivals = [each for each in switches if _rivals(case, switch, each)]
        switched += [[*on, switch] for on in switched if not any(each in rivals for each in on)]
        if len(switched) > limits.LOAD_CASES:
            raise TooManyLoadCases
    for on in switched:
        taken = {keys_of(each.load).exclusive for each in on}
        for chosen in itertools.product(*(entries for name, entries in groups.items() if name not in taken)):
            present = {*chosen, *(each.entries for each in on)}
            yield [each.entries in present or not _is_a_choice(each) for each in components]


def _is_a_choice(component: Component) -> bool:
    return component.acts and (component.role is Role.SWITCH or bool(keys_of(component.load).exclusive))


def _without_the_lesser(cases: list[LoadCase], components: Sequence[Component]) -> list[LoadCase]:
    """One is dropped if another has the same switches, and at least as much of all that is placed."""
    factors = floats([each.factors for each in cases]).reshape(len(cases), -1)
    is_switch = np.array([each.role is Role.SWITCH for each in components], dtype=bool)
    lasting = floats([each.lasting for each in cases]).reshape(factors.shape)
    kept = []
    for number, own in enumerate(factors):
        is_alike = (factors[:, is_switch] == own[is_switch]).all(axis=1) & (lasting == lasting[number]).all(axis=1)
        if not (is_alike & (factors >= own).all(axis=1) & (factors > own).any(axis=1)).any():
            kept.append(cases[number])
    return kept


def load_cases(case: Case, combination: Combination, components: Sequence[Component]) -> list[LoadCase]:
    by_leader = list(combination.factors(case, components))
    cases: dict[LoadCase, None] = {}
    for count, present in enumerate(_choices(case, components), 1):
        if count * len(by_leader) > limits.LOAD_CASES:
            raise TooManyLoadCases
        for leader, whole in by_leader:
            factors = tuple(factor * is_present for factor, is_present in zip(whole, present, strict=True))
            lasting = tuple(
                min(each.sustained, factor) if each.acts else each.sustained
                for each, factor in zip(components, factors, strict=True)
            )
            cases.setdefault(LoadCase(factors, lasting, leader))
    return _without_the_lesser(list(cases), components)

"""The combinations of a case, and the factors that each puts on the variable loads."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

from .case import Case
from .components import Component, Role, own_factor
from .loads import Vehicle
from .own_combinations import OwnCombination
from .variable import (
    AASHTO,
    AASHTO_COMBINATIONS,
    CHARACTERISTIC,
    FREQUENT,
    QUASI_PERMANENT,
    SERVICE_1,
    SERVICE_2,
    SERVICE_3,
    Shares,
)
from .variable_actions import Kind, kind_of, shares_of
from .vehicles import HL_93

_UNDER_AASHTO = {CHARACTERISTIC: SERVICE_1, FREQUENT: SERVICE_3}
# AASHTO LRFD, Table 3.4.1-1. The other kinds have no part in it.
_SERVICE_2 = {Kind.LIVE: 1.3, Kind.UNIFORM_TEMPERATURE: 1.0}


class Term(NamedTuple):
    """One component, while one action leads."""

    component: Component
    shares: Shares
    leads: bool
    kind: Kind
    leading_kinds: frozenset[Kind]


Factor: TypeAlias = Callable[[Term], float]


def _characteristic(term: Term) -> float:
    """EN 1990, Eq. (6.14b)."""
    return 1.0 if term.leads else term.shares.accompanying


def _frequent(term: Term) -> float:
    """Eq. (6.15b)."""
    return term.shares.frequent if term.leads else term.shares.sustained


def _quasi_permanent(term: Term) -> float:
    """Eq. (6.16b)."""
    return term.shares.sustained


def _service_1(term: Term) -> float:
    """AASHTO LRFD, 3.4.1: a gradient counts in full only without the live load."""
    if term.kind is Kind.LIVE and not term.leads and Kind.GRADIENT in term.leading_kinds:
        return term.shares.sustained
    return _characteristic(term)


def _service_2(term: Term) -> float:
    return max(_SERVICE_2.get(term.kind, 0.0) * _characteristic(term), term.shares.sustained)


def _service_3(term: Term) -> float:
    return min(_service_1(term), term.shares.frequent)


def _own(combination: OwnCombination, term: Term) -> float:
    return own_factor(combination, term.component.load)


@dataclass(frozen=True)
class Combination:
    name: str
    factor: Factor
    # Those that give the shares ψ, if not the case's own.
    rules: str | None = None
    has_a_leading_action: bool = True

    def factors(self, case: Case, components: Sequence[Component]) -> Iterator[tuple[str | None, list[float]]]:
        """For each action in turn: its name if it leads, and the factor on each component."""
        shares = [shares_of(case, each.load, of_lane=each.role is Role.LANE, rules=self.rules) for each in components]
        kinds = [kind_of(each.load) for each in components]
        leaders: dict[int | None, str | None]
        leaders = {each.action: each.action_name for each in components if each.acts and self.has_a_leading_action}
        for action, name in (leaders or {None: None}).items():
            leads = [each.action == action for each in components]
            leading_kinds = frozenset(kind for kind, own in zip(kinds, leads, strict=True) if own)
            terms = (Term(*each, leading_kinds) for each in zip(components, shares, leads, kinds, strict=True))
            yield name, [self.factor(term) if term.component.acts else 0.0 for term in terms]


_BUILT_IN = (
    Combination(CHARACTERISTIC, _characteristic),
    Combination(FREQUENT, _frequent),
    Combination(QUASI_PERMANENT, _quasi_permanent, has_a_leading_action=False),
    Combination(SERVICE_1, _service_1, AASHTO),
    Combination(SERVICE_2, _service_2, AASHTO),
    Combination(SERVICE_3, _service_3, AASHTO),
)


def _has_aashto_combinations(case: Case) -> bool:
    has_hl_93 = any(isinstance(load, Vehicle) and load.axles == HL_93 for load in case.loads)
    is_named = not case.named_combinations.isdisjoint(AASHTO_COMBINATIONS)
    return case.combination_rules == AASHTO or has_hl_93 or is_named


def combinations_of(case: Case) -> dict[str, Combination]:
    """By every name that the case may use. Under AASHTO, two of the usual names stand for its own."""
    has_aashto = _has_aashto_combinations(case)
    found = {each.name: each for each in _BUILT_IN if has_aashto or each.rules != AASHTO}
    if case.combination_rules == AASHTO:
        found |= {usual: found[own] for usual, own in _UNDER_AASHTO.items()}
    for own in case.combinations:
        found[own.name] = Combination(own.name, partial(_own, own), has_a_leading_action=False)
    return found


def without_the_lasting_shares(case: Case) -> list[str]:
    """The combinations that take less of some load than the plain results do."""
    lasting = [load for load in case.loads if load.shares and load.sustained]
    return [own.name for own in case.combinations if any(own_factor(own, load) < load.sustained for load in lasting)]

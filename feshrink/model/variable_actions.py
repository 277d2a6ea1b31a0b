"""Which variable loads are one action, which exclude each other, and the shares ψ of each."""

from __future__ import annotations

import dataclasses
import itertools
import math
from enum import Enum, auto

import numpy as np

from .case import Case
from .columns import Joint
from .gradients import GRADIENTS
from .loads import Load, LocalLoad, Settlement, SpreadLoad, TemperatureLoad, Vehicle
from .tendons import Pretensioned
from .variable import AASHTO, ACI, CATEGORIES, ON_BRIDGES, SHORT_TERM, Shares, Variable

# In mm. A code's gradient has the same sense at any depth.
_SOME_DEPTH = 1000


class Kind(Enum):
    """The kinds of action that AASHTO tells apart: LL, WS, TU, TG and SE."""

    LIVE = auto()
    WIND = auto()
    UNIFORM_TEMPERATURE = auto()
    GRADIENT = auto()
    SETTLEMENT = auto()


def keys_of(load: Load) -> Variable:
    assert load.shares is not None
    return load.shares


def _apart(one: Load, other: Load, length: float) -> bool:
    if isinstance(one, SpreadLoad) and isinstance(other, SpreadLoad):
        start, end = one.extent(length)
        other_start, other_end = other.extent(length)
        return min(end, other_end) <= max(start, other_start)
    return isinstance(one, LocalLoad) and isinstance(other, LocalLoad) and one.x != other.x


def _one_action(one: Load, other: Load, length: float) -> bool:
    """Like loads side by side are taken for one load in pieces, and vehicles for one stream of traffic."""
    keys, other_keys = keys_of(one), keys_of(other)
    if keys.action_name or other_keys.action_name:
        return keys.action_name == other_keys.action_name
    if isinstance(one, Vehicle) and isinstance(other, Vehicle):
        return True
    has_same_shares = keys.in_place_of(Shares()) == other_keys.in_place_of(Shares())
    return type(one) is type(other) and has_same_shares and _apart(one, other, length)


def actions_on(case: Case, day: float) -> list[list[Load]]:
    """The variable loads that may act on that day. Each list leads in its turn."""
    actions: list[list[Load]] = []
    for load in case.loads:
        if load.shares and load.acts_on(day):
            related = [action for action in actions if any(_one_action(load, each, case.length) for each in action)]
            actions = [action for action in actions if not any(action is each for each in related)]
            actions.append([*(each for action in related for each in action), load])
    return actions


def stretches_by_influence(case: Case, day: float) -> list[tuple[float, float]]:
    """Where a load is placed within the spans. Elsewhere whole spans are loaded, as the codes allow in buildings."""
    stretches = []
    for piece in case.pieces_on(day):
        rigid = {each.x for each in piece.supports if each.rigid[1] and not isinstance(each, Joint)}
        reasons = [x for x in piece.hinges if x not in rigid]
        reasons += [each.x for each in piece.supports if each.x not in rigid or each.rotational_stiffness]
        reasons += [each.x for each in piece.supports if isinstance(each, Joint)]
        for start, end in itertools.pairwise(sorted({piece.start, *piece.breaks, piece.end})):
            if case.checks.structure == "bridge" or any(start <= x <= end for x in reasons):
                stretches.append((start, end))
    return stretches


def has_surely_come(case: Case, before: float = math.inf) -> bool:
    """Whether each variable load that starts before that day is said to lie on every span from its own day."""
    return all(keys_of(load).pattern == SHORT_TERM for load in case.loads if load.shares and load.first_day < before)


def names_of(load: Load) -> list[str]:
    """What [[combinations]] may call it, the most particular first."""
    keys = keys_of(load)
    names = [load.name, keys.action, keys.category]
    if isinstance(load, Vehicle):
        names += [load.axles if isinstance(load.axles, str) else None, "vehicle"]
    return [name for name in names if name]


def kind_of(load: Load) -> Kind:
    if isinstance(load, TemperatureLoad):
        # One that warms both faces is partly uniform, and that part must not be reduced.
        is_gradient = load.profile or load.size("top") * load.size("bottom") <= 0
        return Kind.GRADIENT if is_gradient else Kind.UNIFORM_TEMPERATURE
    if isinstance(load, Settlement):
        return Kind.SETTLEMENT
    by_category = {"wind": Kind.WIND, "temperature": Kind.UNIFORM_TEMPERATURE}
    return by_category.get(keys_of(load).category or "", Kind.LIVE)


def _warmth(load: TemperatureLoad) -> tuple[bool, float]:
    """Whether it is a gradient; and the sign of that gradient, or else of the temperature."""
    if load.profile:
        pairs = GRADIENTS[load.profile](_SOME_DEPTH) if isinstance(load.profile, str) else load.profile
        return True, float(np.sign(load.size("factor") * (pairs[0][1] - pairs[-1][1] or pairs[0][1])))
    top, bottom = load.size("top"), load.size("bottom")
    is_gradient = kind_of(load) is Kind.GRADIENT
    return is_gradient, float(np.sign(top - bottom if is_gradient else top))


def are_heating_and_cooling(one: Load, other: Load, length: float) -> bool:
    """Of one action, and in one place."""
    if not (isinstance(one, TemperatureLoad) and isinstance(other, TemperatureLoad)):
        return False
    is_gradient, sign = _warmth(one)
    are_opposite = _warmth(other) == (is_gradient, -sign) and sign != 0
    return are_opposite and _one_action(one, other, length) and not _apart(one, other, length)


def service_3_factor(case: Case) -> float:
    """AASHTO LRFD, Table 3.4.1-4. Pretensioned strand is given its refined losses and its elastic gains."""
    return 1.0 if any(isinstance(tendon.keys, Pretensioned) for tendon in case.tendons) else 0.8


def _by_en_1990(case: Case, load: Load, *, of_lane: bool) -> Shares:
    category = keys_of(load).category
    if category:
        return (CATEGORIES | ON_BRIDGES if case.checks.structure == "bridge" else CATEGORIES)[category]
    if isinstance(load, Vehicle):
        return load.traffic.lane_shares if of_lane else load.traffic.axle_shares
    return Shares()


def _by_aashto(case: Case, load: Load) -> Shares:
    """`accompanying` is the factor beside the live load, and `frequent` that of Service III."""
    keys, kind = keys_of(load), kind_of(load)
    sustained = keys.in_place_of(CATEGORIES.get(keys.category or "", Shares())).sustained
    accompanying = 0.5 if kind is Kind.GRADIENT else 1.0
    frequent = {Kind.LIVE: service_3_factor(case), Kind.WIND: 0.0}.get(kind, 1.0)
    return Shares(max(accompanying, sustained), max(frequent, sustained), sustained)


def shares_of(case: Case, load: Load, *, of_lane: bool = False, rules: str | None = None) -> Shares:
    """By the case's own rules for combinations, unless others are named."""
    rules = rules or case.combination_rules
    usual = _by_aashto(case, load) if rules == AASHTO else _by_en_1990(case, load, of_lane=of_lane)
    if rules == ACI:
        usual = usual._replace(accompanying=1.0)
    return keys_of(load).in_place_of(usual)


def _overlap_in_time(one: Load, other: Load) -> bool:
    return max(one.first_day, other.first_day) < min(one.until or math.inf, other.until or math.inf)


def _lasting_share(case: Case, load: Load, sustained: dict[int, float]) -> float:
    """The plain results hold one of the loads that exclude each other, and neither of heating and cooling."""
    exclusive = keys_of(load).exclusive
    if not sustained[id(load)] or not (exclusive or isinstance(load, TemperatureLoad)):
        return sustained[id(load)]
    lasting = [each for each in case.loads if sustained.get(id(each)) and _overlap_in_time(load, each)]
    if any(are_heating_and_cooling(load, each, case.length) for each in lasting):
        return 0.0
    rivals = [each for each in lasting if exclusive and keys_of(each).exclusive == exclusive]
    first = min(rivals, key=lambda each: (each.first_day, -sustained[id(each)]), default=load)
    return sustained[id(load)] if first is load else 0.0


def with_lasting_shares(case: Case) -> Case:
    if not case.has_variable_loads:
        return case
    sustained = {id(load): shares_of(case, load).sustained for load in case.loads if load.shares}
    loads = (
        load.with_lasting_share(_lasting_share(case, load, sustained)) if load.shares else load for load in case.loads
    )
    return dataclasses.replace(case, loads=tuple(loads))

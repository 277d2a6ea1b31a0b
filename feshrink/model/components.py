"""Variable loads in the groups that take one factor and are placed together."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from ..inputs.tables import folded
from .case import Case
from .loads import AxialLoad, Load, TemperatureLoad, Vehicle
from .own_combinations import OwnCombination
from .variable import SHORT_TERM
from .variable_actions import actions_on, keys_of, kind_of, names_of, shares_of

# More axial loads than this are placed by their influence alone.
_MOST_AXIAL_SWITCHES = 3


class Role(Enum):
    # In pieces, each of which is there or not.
    PIECES = auto()
    AXLES = auto()
    LANE = auto()
    # Its effect is not in proportion to the forces that it causes, so the beam is solved with it and without it.
    SWITCH = auto()


@dataclass(frozen=True)
class Component:
    # The places of its loads in the case.
    entries: tuple[int, ...]
    role: Role
    loads: tuple[Load, ...] = field(compare=False)
    # The number of its action on the day; None once it has been removed.
    action: int | None = field(compare=False)
    action_name: str = field(compare=False)
    # The share that creeps where it lies.
    sustained: float = field(compare=False)

    @property
    def load(self) -> Load:
        """Its loads have the same keys, but for their size and place."""
        return self.loads[0]

    @property
    def acts(self) -> bool:
        return self.action is not None

    @property
    def lasts_everywhere(self) -> bool:
        return keys_of(self.load).pattern == SHORT_TERM


def own_factor(combination: OwnCombination, load: Load) -> float:
    factors = {folded(name): factor for name, factor in combination.factors.items()}
    return next((factors[folded(name)] for name in names_of(load) if folded(name) in factors), 0.0)


def _sense(load: Load) -> object:
    """Loads that might cancel, such as wind down and wind up, come and go apart."""
    shape = getattr(load, "profile", None)
    sizes = [load.size(key) for key in (["factor"] if shape else load.size_keys)]
    gradient = sizes[0] - sizes[-1] if isinstance(load, TemperatureLoad) else 0
    direction = "axial" if isinstance(load, AxialLoad) else "" if load.unit in ("kN", "kN/m") else load.unit
    return direction, shape, *np.sign([sum(sizes), gradient]).tolist()


def _action_name(case: Case, action: list[Load]) -> str:
    first = action[0]
    names = [keys_of(first).action_name, *names_of(first)]
    entry = next(number for number, load in enumerate(case.loads) if load is first)
    return next(filter(None, names), f"loads[{entry}]")


def _is_switch(case: Case, load: Load, day: float) -> bool:
    if isinstance(load, AxialLoad) and (case.analysis.second_order or case.analysis.cracking != "none"):
        axial = [each for each in case.loads if each.shares and isinstance(each, AxialLoad) and each.first_day <= day]
        return len(axial) <= _MOST_AXIAL_SWITCHES
    return isinstance(load, TemperatureLoad)


def _roles(case: Case, load: Load, day: float) -> Iterator[Role]:
    if isinstance(load, Vehicle):
        yield Role.AXLES
        if load.traffic.lane:
            yield Role.LANE
    else:
        yield Role.SWITCH if _is_switch(case, load, day) else Role.PIECES


def _likeness(case: Case, entry: int, role: Role) -> object:
    load = case.loads[entry]
    keys = keys_of(load)
    is_alone = isinstance(load, Vehicle) or keys.exclusive
    if is_alone or (role is Role.SWITCH and isinstance(load, AxialLoad) and keys.pattern):
        return entry
    factors = tuple(own_factor(combination, load) for combination in case.combinations)
    shares = kind_of(load), keys.category, shares_of(case, load), factors
    return _sense(load), shares, keys.pattern, load.first_day, load.until


def _sustained(case: Case, load: Load, *, acts: bool) -> float:
    if isinstance(load, TemperatureLoad):
        # It comes and goes with the weather, so creep has no time to relieve it.
        return 0.0
    return shares_of(case, load).sustained if acts else load.sustained


def _leaves_its_pattern(case: Case, load: Load) -> bool:
    """Once it has gone: by creep, or by cracks in the spans that it stood on."""
    may_crack = case.analysis.cracking != "none" and not isinstance(load, Vehicle | TemperatureLoad)
    return may_crack or bool(_sustained(case, load, acts=False))


def components_on(case: Case, day: float) -> tuple[Component, ...]:
    """Of the variable loads that may act on that day, and of earlier ones that have left their pattern."""
    actions = actions_on(case, day)
    numbers = {id(load): number for number, action in enumerate(actions) for load in action}
    groups: dict[tuple[int | None, Role, object], list[int]] = {}
    for entry, load in enumerate(case.loads):
        action = numbers.get(id(load))
        if load.shares and load.first_day <= day and (action is not None or _leaves_its_pattern(case, load)):
            for role in _roles(case, load, day):
                groups.setdefault((action, role, _likeness(case, entry, role)), []).append(entry)
    components = []
    for (action, role, _), entries in groups.items():
        loads = tuple(case.loads[entry] for entry in entries)
        name = _action_name(case, list(loads) if action is None else actions[action])
        sustained = _sustained(case, loads[0], acts=action is not None)
        components.append(Component(tuple(entries), role, loads, action, name, sustained))
    return tuple(components)

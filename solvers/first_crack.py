"""Finding the day of the first crack within its step, by trying shorter steps and throwing them away."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from feshrink.errors import AnalysisError

from .march import March
from .setup.plan import Plan
from .setup.time_grid import Steps

_TRIES = 24
# Of the day itself.
_PRECISION = 1e-3


def first_cracked_step(march: March) -> int | None:
    try:
        return next((march.solved - 1 for _ in march.run(range(len(march.plan.steps))) if march.has_cracked), None)
    except AnalysisError:
        return None


def bracket(march: March, index: int, plan_for: Callable[[Steps], Plan]) -> tuple[float, float]:
    """The last day found uncracked and the first found cracked, in a gradual step. The march is spent."""
    steps = march.plan.steps
    march.run_to(index)
    low, high = float(steps.day[index - 1]), float(steps.day[index])
    while high - low > _PRECISION * high:
        days = np.geomspace(low, high, _TRIES + 2) if low > 0 else np.linspace(low, high, _TRIES + 2)
        plan = plan_for(steps.with_branches(index, days[1:-1]))
        first = next((number for number in range(_TRIES) if march.would_crack(plan, index + number)), _TRIES)
        low, high = float(days[first]), float(days[first + 1])
    return low, high

"""The step-by-step method: creep in rate form on a geometric time grid."""

from __future__ import annotations

import numpy as np

from feshrink.arrays import Array
from feshrink.materials.chain import RateTables
from feshrink.materials.law import Law
from feshrink.model.case import Case

from .analysis import Analysis, Method
from .setup.time_grid import step_by_step


def rate_tables(law: Law, start: Array, end: Array, kept: Array, last_age: float) -> RateTables:
    """The law's own rate form: a fixed number of hidden variables a layer, however many steps are taken."""
    # One more row at the greatest age makes halved steps use the same units as the planned ones.
    oldest = max(last_age, law.keys.active_age)
    tables = law.rate_form(np.concatenate((start, [oldest])), np.concatenate((end, [oldest])))
    return RateTables(tables.compliance[:-1], tables.release[:-1], tables.decay[:-1], tables.gain[:-1])


def _set_up(case: Case) -> Analysis:
    return Analysis(case, step_by_step, rate_tables, single_steps=False)


solve = Method(_set_up)

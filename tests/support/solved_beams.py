"""The seeded beams, solved, and the tolerances to which the invariants hold them."""

import functools

import numpy as np
from staged_beams import staged_beam

import feshrink

# Shares of a quantity's peak: with the same elements, layers and steps, and without.
TIGHT, LOOSE = 2e-3, 2e-2
# The least peak that a tolerance is taken from, so that noise is not compared with noise.
FLOORS = {"deflection": 0.5, "moment": 5, "shear": 5, "axial_force": 50, "concrete": 2, "steel": 30, "width": 0.1}
# Added to a seed, gives that of the beam beside it.
NEIGHBOUR = 1_000_000


def run(case, **keys):
    """The result, or the steps before a stop, which must say when and where it came."""
    try:
        return feshrink.solve(case, **keys)
    except feshrink.AnalysisError as error:
        assert error.day is not None and error.x is not None, f"a stop names no day or x: {error}"
        assert "day" in str(error) and "x = " in str(error), f"a stop names no day or x: {error}"
        assert error.result is not None, f"a stop before any load: {error}"
        return error.result


@functools.lru_cache(maxsize=64)
def solved(seed):
    return run(staged_beam(seed))


def at_crack(part):
    return part.fields.get("stress_at_crack", part.fields["stress"])


def spread(result, part, values):
    """A part's (day, station) values on the whole beam: zero where it is absent, and before it joins."""
    whole = np.zeros(result.fields["moment"].shape)
    whole[:, part.stations] = values * (result.days >= part.join_day)[:, None]
    return whole

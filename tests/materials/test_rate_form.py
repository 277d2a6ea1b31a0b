"""Every model's rate form, relaxation and ageing coefficient, against superposition of the whole history."""

import numpy as np
import pytest
import superposition
from beams import B3
from concretes import COMMON, MEASURED, MIX
from pytest import approx

from feshrink import concrete
from feshrink.materials import chain

MODELS = [
    B3,
    {**B3, "drying_age": 100},
    {**MIX, "model": "b4"},
    {"model": "b3-short", "cement": 350, "water_cement": 0.5},
    {"model": "given", "E": 30000, "creep_final": 2.5},
    {"model": "aci209", "size_method": "average-thickness", "notional_size": 180},
    MEASURED,
    *(
        {"model": name}
        for name in ("b4s", "ec2", "mc90", "mc90-99", "mc2010", "aci209", "gl2000", "aashto", "ec2-2023")
    ),
    {"model": "as3600", "environment": "interior"},
    {"model": "ec2", "strength_at": [[2, 25]], "modulus_at": [[2, 27000]]},
]


@pytest.mark.parametrize("keys", MODELS, ids=lambda keys: keys["model"])
def test_stepped_response_to_a_varying_stress_matches_superposition(keys):
    law = concrete(**{**COMMON, **keys})
    for start in (1, 3, 28, 365, 10950):
        # A sudden stress, a slow rise, half of it taken off, and recovery.
        days = superposition.grid(sorted({start, start + 300, max(law.keys.drying_age, start)}), start + 20000, 10)
        jumps = np.diff(days, prepend=start) == 0
        increments = np.diff(np.log1p(days - start), prepend=0) / 8 + jumps * (
            (days == start) - 0.5 * (days == start + 300)
        )
        tables, stepped = law.rate_form(*chain.creep_clock(days)), []
        hidden = np.zeros(tables.gain.shape[1])
        for step, increment in enumerate(increments):
            stepped.append(tables.compliance[step] * increment + tables.release[step] @ hidden)
            hidden = tables.decay[step] * hidden + tables.gain[step] * increment
        assert np.cumsum(stepped) == approx(superposition.compliance_matrix(law, days) @ increments, rel=0.003), start


@pytest.mark.parametrize("keys", MODELS, ids=lambda keys: keys["model"])
def test_relaxation_solves_the_volterra_equation(keys):
    law = concrete(**{**COMMON, **keys, "drying_age": 7})
    days = superposition.grid([28], 10000, 40)
    direct = superposition.relaxation_matrix(law, days).sum(axis=1)
    assert law.relaxation(days[-80::20], 28) == approx(direct[-80::20], abs=0.002 * direct[0])


def test_ageing_coefficient_of_a_non_ageing_kelvin_solid():
    class Kelvin:
        def compliance(self, age, loading_age):
            return (1 + 2 * (1 - np.exp(-(age - loading_age) / 100))) / 30000

    phi, relaxed = 2 * (1 - np.exp(-1)), 2 / 3 * (1 - np.exp(-3))
    assert concrete(Kelvin()).ageing_coefficient(128, 28) == approx(1 / relaxed - 1 / phi, abs=0.005)


def test_negative_relaxation_is_found():
    law = concrete(model="b3-short", fcm=25, cement=350, water_cement=0.5, humidity=40, notional_size=200, drying_age=1)
    age = law.negative_relaxation_age(1, 36500)
    assert law.relaxation(age, 1) < 0 < law.relaxation(age / 2 + 0.5, 1)
    assert concrete(model="ec2", **COMMON).negative_relaxation_age(28, 36500) is None

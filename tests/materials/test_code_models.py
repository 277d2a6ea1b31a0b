"""AASHTO, EN 1992-1-1:2023 and AS 3600 against published values; and growth through measured values."""

import numpy as np
import pytest
from beams import B3, EI, beam, uniform
from pytest import approx

from feshrink import CaseError, RangeWarning, concrete, solve, study

KSI, FIFTY_YEARS, THIRTY_YEARS = 6.894757, 50 * 365, 30 * 365
LOADED = np.array([1, 28, 365])
PLAIN = {"humidity": 60, "notional_size": 200}


def aashto(**keys):
    return concrete("aashto", **{"fc": "10 ksi", "humidity": 75, "notional_size": "5.76 in", "drying_age": 1} | keys)


@pytest.mark.parametrize(("edition", "creep", "shrinkage"), [(2014, 0.877805, 219.45), (2020, 0.876964, 219.24)])
def test_aashtos_creep_and_shrinkage_are_wsdots(edition, creep, shrinkage):
    law = aashto(fci="8 ksi", edition=edition)
    assert law.creep_coefficient(121, 1) == approx(creep, abs=1e-6) == law.compliance(121, 1) * law.modulus(1) - 1
    assert -1e6 * law.shrinkage(121) == approx(shrinkage, abs=0.01)
    assert aashto(edition=edition, early_drying=True).shrinkage(121) == approx(1.2 * law.shrinkage(121))


@pytest.mark.parametrize(("edition", "modulus"), [(2014, 4696), (2015, 4877)])
def test_aashtos_modulus_and_rupture_at_transfer_and_in_service(edition, modulus):
    keys = {"unit_weight": "150 pcf", "edition": edition}
    assert aashto(fc="6 ksi", **keys).modulus([28, 1e4]) / KSI == approx(modulus, abs=0.6)
    law = aashto(fci="6 ksi", transfer_age=2, **keys)
    assert law.modulus(2) / KSI == approx(modulus, abs=0.6)
    assert law.characteristic_strength([2, 28, 1e4]) / KSI == approx([6, 10, 10])
    assert law.tensile_strength([2, 1e4]) / KSI == approx(0.24 * np.sqrt([6, 10]))


@pytest.mark.parametrize(
    ("humidity", "creep", "shrinkage"),
    [
        (
            50,
            [[4.2, 3.8, 3.4, 3.1], [2.4, 2.2, 1.9, 1.8], [1.4, 1.3, 1.1, 1.0]],
            [[0.60, 0.59, 0.51, 0.39], [0.48, 0.48, 0.43, 0.36]],
        ),
        (
            80,
            [[3.0, 2.8, 2.6, 2.5], [1.7, 1.6, 1.6, 1.5], [1.0, 0.9, 0.9, 0.8]],
            [[0.34, 0.34, 0.30, 0.24], [0.30, 0.30, 0.28, 0.25]],
        ),
    ],
)
def test_tables_5_2_and_5_3_of_2023(humidity, creep, shrinkage):
    def laws(fck):
        return [concrete("ec2-2023", fck=fck, humidity=humidity, notional_size=size) for size in (100, 200, 500, 1000)]

    assert np.transpose([law.creep_coefficient(FIFTY_YEARS + LOADED, LOADED) for law in laws(35)]) == approx(
        np.array(creep), abs=0.05
    )
    found = [[-1e3 * law.shrinkage(FIFTY_YEARS) for law in laws(fck)] for fck in (35, 80)]
    assert np.array(found) == approx(np.array(shrinkage), abs=0.005)


def test_2023_beside_xc_and_structuralcodes():
    from structuralcodes.codes import ec2_2023

    law = concrete("ec2-2023", fck=35, cement_class="CN", humidity=80, notional_size=672.4, drying_age=1)
    factors = law.factors(77, 28)
    assert [factors[f"{kind} shrinkage (1e-6)"] for kind in ("autogenous", "drying")] == approx(
        [-65.197, -18.521], abs=2e-3
    )
    for fck in (25, 50, 70):
        law = concrete("ec2-2023", fck=fck, **PLAIN)
        assert [law.modulus(28), law.tensile_strength(28)] == approx([ec2_2023.Ecm(fck + 8), ec2_2023.fctm(fck)])
    growth = np.exp(0.3 * (1 - 2))
    assert [law.mean_strength(7) / 78, law.modulus(7) / law.modulus(28)] == approx([growth, growth ** (1 / 3)])


@pytest.mark.parametrize(
    ("fc", "environment", "creep", "shrinkage"),
    [(25, "arid", [4.82, 3.90, 3.27], [720, 590, 470]), (40, "temperate", [2.75, 2.23, 1.87], [620, 530, 420])],
)
def test_the_tables_of_as3600(fc, environment, creep, shrinkage):
    laws = [concrete("as3600", fc=fc, environment=environment, notional_size=size) for size in (100, 200, 400)]
    # The tables take k3 as 1.1, where its formula gives 1.103.
    rounded = 1.1 * (1 + np.log10(28)) / 2.7
    assert [rounded * law.creep_coefficient(THIRTY_YEARS, 28) for law in laws] == approx(creep, abs=0.01)
    assert [-1e6 * law.shrinkage(THIRTY_YEARS) for law in laws] == approx(shrinkage, abs=10)


def test_as3600_says_which_climate_it_assumed():
    with pytest.warns(RangeWarning, match='taken as "temperate"'):
        concrete("as3600", fc=32, **PLAIN)


@pytest.mark.parametrize(
    "keys", [B3, {"model": "given", "E": 33000, "creep_final": 2}, {"model": "ec2"}, {"model": "aashto"}]
)
def test_growth_passes_through_measured_values(keys):
    plain = keys | PLAIN | {"fcm": 38}
    measured = plain | {"strength_at": [[2, "4 ksi"], [90, 47]], "modulus_at": [[2, 25_000], [28, 35_000]]}
    law, usual, ages = concrete(**measured), concrete(**plain), np.geomspace(0.5, 1e4, 300)
    assert law.mean_strength([2, 28, 90]) == approx([4 * KSI, 38, 47]) and law.modulus([2, 28]) == approx(
        [25_000, 35_000]
    )
    # B3's own modulus dips as drying starts.
    assert np.diff(law.mean_strength(ages)).min() > -1e-9 and (keys is B3 or np.diff(law.modulus(ages)).min() > -1e-9)
    creep = usual.compliance(500, 2) - 1 / usual.modulus(2)
    result = solve(beam([8], [uniform(10, day=2)], measured, days=[500]))
    unit = 5e3 * 10 * 8**4 / 384 / EI * 30_000
    assert result.deflection(4, [2, 500]) == approx(unit * (1 / 25_000 + np.array([0, creep])), rel=3e-3)


def test_a_model_whose_modulus_dips_passes_through_them_too():
    law = concrete("b4s", fck=40, strength_at=[[3, 36]], modulus_at=[[3, 28_000], [7, 32_000], [28, 36_000]], **PLAIN)
    assert law.modulus([3, 7, 28]) == approx([28_000, 32_000, 36_000])


def test_a_measured_strength_takes_the_modulus_and_the_tensile_strength_with_it():
    law = concrete("ec2", fck=40, strength_at=[[1, 36]], **PLAIN)
    assert law.modulus(1) / law.modulus(28) == approx(0.75**0.3)
    assert [law.characteristic_strength(1), law.tensile_strength(1) / law.tensile_strength(28)] == approx([28, 0.75])


def test_a_study_keeps_measured_strengths():
    case = beam([8], [uniform(10, day=1)], {"model": "aashto", "fc": 40, "fci": 39}, days=[100])
    assert not study(case, samples=12, workers=1).failures


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"model": "aashto", "fc": 40, "fci": 45}, "fci = 45 MPa is above fc = 40 MPa; lower it"),
        ({"model": "aashto", "fc": 120, "fci": 110, "edition": 2010}, "use a later edition"),
        ({"model": "aashto", "fc": 40, "fck": 45}, "disagree"),
        ({"model": "ec2", "fck": 30, "strength_at": [[3, 45]]}, "strength_at falls from 45 MPa at age 3 to 38"),
        ({"model": "ec2", "fck": 30, "strength_at": [[28, 45]]}, "keep one"),
        ({"model": "ec2", "fck": 30, "modulus_at": [[3, 40_000]]}, "add a pair at 28 days"),
        ({"model": "ec2", "fck": 30, "modulus_at": [[3, 25]]}, "modulus_at"),
        ({"model": "given", "E": 30_000, "strength_at": [[3, 25]]}, "add fcm"),
    ],
)
def test_impossible_growth_is_refused(keys, message):
    with pytest.raises(CaseError, match=message):
        concrete(**keys, **PLAIN)

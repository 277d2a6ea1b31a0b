"""Calibration recovers known parameters from noisy readings."""

import tomllib

import numpy as np
import pytest
from beams import B3, EC2, beam
from pytest import approx

from feshrink import CaseError, calibrate, concrete, load_case

LAB = {"humidity": 50, "notional_size": 75}
DAYS = np.geomspace(0.02, 60, 30)


def noisy(values, share=0.005):
    return values * (1 + share * np.random.default_rng(1).standard_normal(len(values)))


def write(tmp_path, header, *columns):
    np.savetxt(tmp_path / "lab.csv", np.column_stack(columns), "%.6g", ",", header=header, comments="")
    return tmp_path / "lab.csv"


@pytest.mark.parametrize("keys", [B3, EC2, {"model": "b3-short", "fcm": 38, "cement": 350, "water_cement": 0.5}])
def test_the_linear_update_of_elastic_and_creep_parts(tmp_path, keys):
    true = concrete(**keys, **LAB, elastic_factor=1.15, creep_factor=0.8)
    path = write(tmp_path, "age,J (1e-6/MPa)", 28 + DAYS, noisy(1e6 * true.compliance(28 + DAYS, 28)))
    done = calibrate(path, keys, specimen=LAB, loading_age=28)
    for name, value in (("elastic_factor", 1.15), ("creep_factor", 0.8)):
        assert done.factors[name] == approx(value, abs=3 * done.fits[0].errors[name])
        assert done.factors[name] == approx(value, rel=0.02)
    law = load_case(beam(concrete=tomllib.loads(done.toml())["materials"]["concrete"])).concretes()[0][2]
    assert law.keys.creep_factor == approx(0.8, rel=0.02)
    assert 0 < law.keys.creep_cov < law.model.scatter[0]
    assert law.model.notional_size == 200


@pytest.mark.parametrize("column", ["creep strain (microstrain)", "phi"])
def test_creep_strain_and_coefficient(tmp_path, column):
    true = concrete(**B3, **LAB, creep_factor=1.3)
    creep = true.compliance(28 + DAYS, 28) - 1 / true.modulus(28)
    values = -10e6 * creep if "strain" in column else creep * true.modulus(28)
    done = calibrate(
        write(tmp_path, f"duration,{column}", DAYS, noisy(values)), B3, specimen=LAB, loading_age=28, stress=10
    )
    assert done.factors == approx({"creep_factor": 1.3}, rel=0.02)


def test_shrinkage_needs_weight_loss_or_a_long_test(tmp_path):
    true = concrete(**B3, **LAB, shrinkage_factor=1.4, shrinkage_time_factor=2)
    half_time = 2 * true.factors(7, 7)["tau_sh (days)"]
    readings, weight = noisy(-1e6 * true.shrinkage(7 + DAYS)), noisy(90 * np.tanh(np.sqrt(DAYS * 1.25 / half_time)))
    known = {"shrinkage_factor": 1.4, "shrinkage_time_factor": 2}

    short = calibrate(write(tmp_path, "duration,shrinkage", DAYS, readings), B3, specimen=LAB)
    assert any("cannot fix the final value" in line for line in short.warnings)
    assert short.material["shrinkage_cov"] >= 0.34

    path = write(tmp_path, "duration,shrinkage,weight loss (g)", DAYS, readings, weight)
    assert calibrate(path, B3, specimen=LAB, final_weight_loss=90).factors == approx(known, rel=0.02)
    with pytest.raises(CaseError, match=r"drying time .* final_weight_loss"):
        calibrate(path, B3, specimen=LAB, final_weight_loss=9000)

    long = calibrate(
        write(tmp_path, "duration,shrinkage", 20 * DAYS, noisy(true.shrinkage(7 + 20 * DAYS))), B3, specimen=LAB
    )
    assert long.factors == approx(known, rel=0.04)
    assert not long.warnings


def test_ambiguous_or_incomplete_files_say_why(tmp_path):
    late = np.array([30, 40, 60, 90])
    for header, keys, message in [
        ("time,J", {"loading_age": 28}, "ages since casting or durations"),
        ("duration,J", {}, "--loading-age"),
        ("duration,creep strain", {"loading_age": 28}, "--stress"),
        ("duration,gauge", {}, "no column of compliance"),
    ]:
        with pytest.raises(CaseError, match=message):
            calibrate(write(tmp_path, header, late, 40 + late / 10), B3, specimen=LAB, **keys)


MIX = {"fcm": 38, "cement": 350, "water_cement": 0.5}
CREEPING = [
    B3,
    {**B3, "model": "b4"},
    {**MIX, "model": "b3-short"},
    *({"model": name, "fcm": 38} for name in ("b4s", "ec2", "mc90", "mc90-99", "mc2010", "aci209", "gl2000")),
    *({"model": name, "fcm": 38} for name in ("aashto", "ec2-2023")),
    {"model": "as3600", "fc": 32, "environment": "interior"},
    {**EC2, "modulus": "tangent"},
    {"model": "given", "E": 30000, "creep_final": 2.5, "shrinkage_final": 5e-4},
    {
        "model": "table",
        "E": 30000,
        "creep_curve": [[1, 0.3], [28, 0.95], [365, 1.85]],
        "shrinkage_curve": [[7, 80e-6], [28, 190e-6], [365, 420e-6]],
    },
]
PASTE = {"paste_modulus": 15000, "creep": False}
ONLY_SHRINKING = [
    {"model": "teranishi", "water_cement": 0.5, "fine_volume": 0.3, "coarse_volume": 0.37, "creep": False},
    {
        **PASTE,
        "model": "hua",
        "meniscus_radius": [[1, 1e3], [20, 30], [200, 10]],
        "porosity": 0.3,
        "paste_creep": 1e-4,
        "creep_exponent": 0.5,
        "creep_delay": 2,
    },
    {
        **PASTE,
        "model": "koenders",
        "paste_density": 2000,
        "surface_tension_change": [[0, 0], [200, 0.04]],
        "wall_area": 4e4,
    },
]


@pytest.mark.parametrize("start", [7, 90])
@pytest.mark.parametrize("keys", CREEPING, ids=lambda keys: keys["model"])
def test_a_models_own_creep_calibrates_to_one(tmp_path, keys, start):
    law, ages = concrete(**keys, **LAB), start + DAYS
    compliance = law.compliance(ages, start)
    for column, values in {
        "phi": law.creep_coefficient(ages, start),
        "J (1e-6/MPa)": 1e6 * compliance,
        "total strain (microstrain)": 10e6 * compliance,
        "creep strain (microstrain)": 10e6 * (compliance - 1 / law.modulus(start)),
    }.items():
        path = write(tmp_path, f"duration,{column}", DAYS, values)
        done = calibrate(path, keys, specimen=LAB, loading_age=start, stress=10)
        assert done.factors == approx(dict.fromkeys(done.factors, 1), rel=1e-4), column
        assert done.summary()["fits"][0]["rms_before"] < 1e-4


@pytest.mark.parametrize("keys", CREEPING, ids=lambda keys: keys["model"])
def test_the_calibrated_model_gives_back_the_coefficients(tmp_path, keys):
    values = concrete(**keys, **LAB, creep_factor=1.3).creep_coefficient(7 + DAYS, 7)
    done = calibrate(write(tmp_path, "duration,phi", DAYS, values), keys, specimen=LAB, loading_age=7)
    assert done.after.creep_coefficient(7 + DAYS, 7) == approx(values, rel=1e-4)


@pytest.mark.parametrize("days", [DAYS, 20 * DAYS], ids=["short", "long"])
@pytest.mark.parametrize("keys", CREEPING + ONLY_SHRINKING, ids=lambda keys: keys["model"])
def test_a_models_own_shrinkage_calibrates_to_one(tmp_path, keys, days):
    law = concrete(**keys, **LAB)
    path = write(tmp_path, "duration,shrinkage (microstrain)", days, 1e6 * (law.shrinkage(7 + days) - law.shrinkage(7)))
    factors = calibrate(path, keys, specimen=LAB).factors
    assert factors == approx(dict.fromkeys(factors, 1), rel=1e-4)

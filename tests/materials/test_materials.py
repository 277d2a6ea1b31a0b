"""Each model against published values.

Figures are from ACI 209.2R-08 Appendix C, SOFiSTiK's benchmarks DCE-EN18 and DCE-MC1, RILEM TC-242-MDC's
example, Kovács's lecture notes, and Gribniak et al. (2008); docs/models.md says which cannot be met, and why.
"""

import itertools

import numpy as np
import pytest
from beams import B3, beam, uniform
from concretes import COMMON, MEASURED
from pytest import approx
from scipy.integrate import quad

from feshrink import CaseError, RangeWarning, concrete, solve
from feshrink.materials.models.b3 import ageing_integral

ACI_AGES = np.array([14, 28, 60, 90, 180, 365])
ACI = {"humidity": 70, "notional_size": 200, "drying_age": 7}


def printed(value, digits):
    """Equal at the printed precision."""
    return approx(value, abs=0.5001 * 10.0**-digits)


def test_b3_worked_values():
    law = concrete(model="b3", fcm=33.3, cement=409, water_cement=205 / 409, aggregate_cement=4.23, **ACI)
    assert 1e6 * law.compliance(ACI_AGES[1:], 14) == printed([67.45, 76.98, 81.72, 89.82, 98.42], 2)
    assert 1e6 * law.shrinkage(ACI_AGES[1:]) == printed([-66.9, -105.4, -130.8, -184.5, -253.4], 1)
    assert ageing_integral(np.array([10.01, 11, 110]), np.array(10.0)) == printed([0.1547, 0.2185, 0.2724], 4)
    assert law.modulus(14) == 1 / law.compliance(14.01, 14)
    assert law.compliance(10, 14) == 0


def test_b3_swells_under_water_and_takes_its_parameters():
    wet = concrete(**B3, humidity=100, notional_size=50)
    assert wet.shrinkage(1e6) == approx(0.2e-6 * wet.factors(28, 28)["eps_sh_inf (1e-6)"])
    law = concrete(**B3, humidity=60, notional_size=200, q1=20, q2=0, q3=10, q4=5, q5=0)
    assert law.compliance(128, 28) == approx(1e-6 * (20 + 10 * np.log(1 + 100**0.1) + 5 * np.log(128 / 28)))


def test_b3_short_form_by_its_inch_pound_equations():
    law, psi = (
        concrete(
            model="b3-short", fcm=27.6, cement=219.3, water_cement=0.6, humidity=50, notional_size=38.1, drying_age=28
        ),
        27.6 / 0.006895,
    )
    progress = np.tanh(np.sqrt(84 / (32 * 1.5**2)))
    basic = 0.6e6 / 57000 / psi**0.5 + 200 / psi**0.5 * np.log(1 + 0.3 * (28**-0.5 + 0.001) * 84**0.1)
    drying = 6000 / psi * np.sqrt(np.exp(-3 * (1 - 0.5 * progress)) - np.exp(-3))
    assert law.compliance(112, 28) == approx(1e-6 * (basic + drying) / 0.006895, rel=3e-3)
    assert law.shrinkage(112) == approx(
        -1e-6 * (26 * (131.58 / 16.03) ** 2.1 * psi**-0.28 + 270) * 0.875 * progress, rel=1e-2
    )


def test_ec2_lecture_examples():
    column = {"model": "ec2", "grade": "C20/25", "humidity": 50, "notional_size": 187.5, "drying_age": 2}
    law = concrete(**column, cement_class="R", modulus="tangent", Ecm=30000)
    # The notes read φ = 3.40 off the code's chart and round Ecm to 30 GPa.
    assert law.creep_coefficient(1e9, 7) == approx(3.40, rel=0.005)
    assert 4 * 3000 / law.modulus(7) == approx(0.404, abs=0.001)
    assert 4 * 3000 * (law.compliance(1e9, 7) - 1 / law.modulus(7)) == approx(1.296, rel=0.005)
    factors = concrete(**column).factors([7, 1e9], 7)
    assert -3e-3 * factors["drying shrinkage (1e-6)"] == approx([0.066, 1.41], rel=0.006)
    assert -factors["autogenous shrinkage (1e-6)"] == printed([10.3, 25], 1)
    assert concrete(**column, cement_class="R").factors(7, 7)["eps_cd,0 (1e-6)"] == printed(746, 0)
    cantilever = concrete(
        model="ec2",
        fck=20,
        cement_class="S",
        aggregate="sandstone",
        humidity=80,
        notional_size=400 / 3,
        modulus="tangent",
    )
    assert 5e12 / 8 / cantilever.modulus(3) / (200 * 400**3 / 12) == printed(0.034, 3)
    assert cantilever.creep_coefficient(1e9, 3) == printed(3.90, 2)


@pytest.mark.parametrize(
    ("fck", "row"),
    [
        (20, [0.62, 0.58, 0.49, 0.30, 0.17, 0]),
        (40, [0.48, 0.46, 0.38, 0.24, 0.13, 0]),
        (60, [0.38, 0.36, 0.30, 0.19, 0.10, 0]),
        (80, [0.30, 0.28, 0.24, 0.15, 0.08, 0]),
        (90, [0.27, 0.25, 0.21, 0.13, 0.07, 0]),
    ],
)
def test_ec2_table_3_2(fck, row):
    laws = [
        concrete(model="ec2", fck=fck, humidity=humidity, notional_size=100) for humidity in (20, 40, 60, 80, 90, 100)
    ]
    assert [law.factors(28, 28)["eps_cd,0 (1e-6)"] / 1e3 for law in laws] == printed(row, 2)


def test_ec2_benchmark_dce_en18():
    law = concrete(model="ec2", fck=35, humidity=80, notional_size=500, drying_age=0.1)
    factors = law.factors(1000028, 28)
    for name, value, digits in [
        ("Ecm (MPa)", 34077, 0),
        ("alpha_1", 0.8658, 4),
        ("alpha_2", 0.9597, 4),
        ("alpha_3", 0.9022, 4),
        ("beta(fcm)", 2.562, 3),
        ("beta(t0)", 0.4884, 4),
        ("phi_0", 1.463, 3),
        ("beta_H", 1335.25, 2),
        ("beta_c", 0.9996, 4),
        ("beta_RH", 0.7564, 4),
        ("eps_cd,0 (1e-6)", 253.3, 1),
        ("k_h", 0.70, 2),
        ("beta_ds", 0.99955, 5),
    ]:
        assert factors[name] == printed(value, digits), name
    assert factors["phi_RH"] == approx(1.1691, abs=1e-4)  # printed from rounded α1 and α2
    assert law.creep_coefficient(1000028, 28) / 1.05 == printed(1.393, 3)
    assert 1e5 * (law.shrinkage(1000028) - law.shrinkage(28)) == printed(-18.85, 2)


def test_mc2010_benchmark_dce_mc1():
    law = concrete(model="mc2010", fcm=43, cement_class="42.5 N", humidity=80, notional_size=500, temperature=20)
    factors = law.factors(36500, 28)
    assert [factors[name] for name in ("t0 adjusted (days)", "beta_h")] == printed([27.947, 975.548], 3)
    # The benchmark truncates its parts before adding them.
    assert factors["phi_bc"] == approx(1.385, abs=0.002)
    assert law.creep_coefficient(36500, 28) == approx(1.64, abs=0.006)


def test_ec2_and_mc2010_agree_with_structuralcodes():
    from structuralcodes.codes import ec2_2004 as ec2
    from structuralcodes.codes import mc2010 as mc

    ages = np.array([400.0, 3000, 36500])
    classes = {"S": ("32.5 N", 0.38), "N": ("42.5 N", 0.25), "R": ("52.5 R", 0.2)}
    for fcm, humidity, size, cement, loaded, heat in itertools.product(
        (28, 43, 78), (45, 80, 99), (80, 260, 900), classes, (2, 365), (10, 25)
    ):
        keys = {"fcm": fcm, "humidity": humidity, "notional_size": size, "cement_class": cement, "temperature": heat}
        law, mature = concrete(model="ec2", **keys), ec2.t_T(heat, loaded)
        age_factor = ec2.beta_t0(ec2.t0_adj(mature, ec2.alpha_cement(cement)))
        notional = ec2.phi_0(
            ec2.phi_RH(size, fcm, humidity, ec2.alpha_1(fcm), ec2.alpha_2(fcm)), ec2.beta_fcm(fcm), age_factor
        )
        assert law.creep_coefficient(ages, loaded) == approx(
            notional * ec2.beta_c(loaded, ages, ec2.beta_H(size, fcm, humidity, ec2.alpha_3(fcm)))
        )
        basic = ec2.eps_cd_0(ec2.alpha_ds1(cement), ec2.alpha_ds2(cement), fcm, ec2.beta_RH(humidity))
        assert -law.shrinkage(ages) == approx(
            ec2.beta_ds(ages, 7, size) * ec2.k_h(size) * basic + ec2.beta_as(ages) * ec2.eps_ca_inf(fcm - 8)
        )
        assert law.modulus(loaded) == approx(ec2.Ecm(fcm) * ec2.beta_cc(mature, classes[cement][1]) ** 0.3)

        law, name = concrete(model="mc2010", **keys), classes[cement][0]
        adjusted = mc.t0_adj(mature, name)
        progress = mc.beta_dc_t(ages, loaded, mc.beta_h(size, mc.alpha_fcm(fcm)), mc.gamma_t0(adjusted))
        creep = mc.beta_bc_fcm(fcm) * mc.beta_bc_t(ages, loaded, adjusted)
        creep += mc.phi_dc(mc.beta_dc_fcm(fcm), mc.beta_dc_RH(humidity, size), mc.beta_dc_t0(adjusted), progress)
        assert law.compliance(ages, loaded) == approx(
            mc.calc_J(mc.Eci(fcm) * mc.beta_e(mc.beta_cc(mature, fcm, name)), creep, mc.Eci(fcm))
        )
        drying = mc.eps_cds(mc.eps_cds0(fcm, name), mc.beta_ds(ages, 7, size), mc.beta_RH(humidity, mc.beta_s1(fcm)))
        assert law.shrinkage(ages) == approx(drying + mc.eps_cbs0(fcm, name) * mc.beta_bs(ages))


def test_heat_curing_adds_maturity():
    law = concrete(model="ec2", **COMMON, curing_temperatures=[[1, 60]])
    assert law.factors(28, 3)["t0 adjusted (days)"] == approx(np.exp(13.65 - 4000 / 333) + 2)


def test_model_code_1990_and_its_update():
    old, new = (concrete(model=name, fcm=33, **ACI) for name in ("mc90", "mc90-99"))
    factors = old.factors(ACI_AGES, 14)
    assert (factors["notional drying shrinkage (1e-6)"], factors["beta_RH"]) == (approx(445), printed(-1.018, 3))
    assert factors["beta_ds"] == printed([0.071, 0.122, 0.191, 0.237, 0.332, 0.451], 3)
    assert 1e6 * old.shrinkage(ACI_AGES) == approx([-32, -55, -87, -107, -150, -205], abs=0.55)
    factors = new.factors(ACI_AGES, 14)
    assert factors["notional drying shrinkage (1e-6)"] == printed(444, 0)
    assert factors["drying shrinkage (1e-6)"] == printed([-32, -55, -86, -107, -150, -204], 0)
    assert factors["phi_RH"] == printed(1.553, 3)
    assert factors["beta_H"] * np.exp(1500 / 293 - 5.12) == printed(570.159, 3)
    # The guide adjusts for 20 °C, which moves its last digit.
    assert new.creep_coefficient(ACI_AGES, 14) == approx([0, 0.824, 1.159, 1.328, 1.614, 1.890], abs=1e-3)


def test_aci209_worked_example():
    law = concrete(model="aci209", fcm=33, slump=75, fines=40, cement=408, air=2, **ACI)
    factors = law.factors(365, 14)
    names = ("humidity", "size", "slump", "fines", "cement", "air")
    assert [factors[f"shrinkage: {name}"] for name in names] == printed([0.686, 0.749, 1.011, 0.860, 0.999, 1], 3)
    names = ("loading age", "humidity", "size", "slump", "fines", "air")
    assert [factors[f"creep: {name}"] for name in names] == printed([0.916, 0.801, 0.756, 1.018, 0.976, 1], 3)
    # The guide's final shrinkage of 350 is 780 × 0.448 = 349.4, rounded up.
    assert (factors["eps_shu (1e-6)"] / 780, factors["phi_u"]) == (printed(0.448, 3), printed(1.29, 2))
    assert law.shrinkage(42) == approx(-0.5e-6 * factors["eps_shu (1e-6)"])
    inches = concrete(model="aci209", fcm=33, slump=75, fines=40, **{**ACI, "notional_size": "8 in"})
    assert inches.creep_coefficient(ACI_AGES, 14) == approx([0, 0.423, 0.643, 0.740, 0.880, 0.995], abs=0.001)
    cured = [
        concrete(model="aci209", **COMMON, drying_age=days).factors(99, 99)["shrinkage: curing"]
        for days in (1, 3, 7, 14, 28, 90)
    ]
    assert cured == approx([1.2, 1.1, 1.0, 0.93, 0.86, 0.75], abs=0.01)


@pytest.mark.parametrize(
    "keys",
    [
        {"humidity": 90, "notional_size": 400},
        {"humidity": 100, "notional_size": 75},
        {"humidity": 95, "notional_size": 180, "size_method": "average-thickness"},
    ],
)
def test_aci209_holds_its_shrinkage_factors_at_a_fifth(keys):
    law, drying = concrete(model="aci209", fcm=33, **keys), np.array([0, 35, 365, 1e9])
    assert law.shrinkage(7 + drying) == approx(-156e-6 * drying / (35 + drying))
    assert law.factors(28, 28)["eps_shu (1e-6)"] == approx(156)


def test_size_factors_of_gribniak_table_5():
    def ratio(age, **keys):
        small, large = (
            concrete(fcm=45, humidity=64.7, drying_age=4, notional_size=size, **keys) for size in (50, 280 * 300 / 580)
        )
        return large.shrinkage(age) / small.shrinkage(age)

    assert ratio(50, model="aci209", size_method="average-thickness") == approx(0.678, abs=0.002)
    assert ratio(25, model="ec2") < 0.49 < 0.52 < ratio(60, model="ec2")


def test_gl2000():
    law = concrete(model="gl2000", fcm=32.5, **ACI)
    # The guide prints 139 at 90 days, which does not fit its own equation.
    assert 1e6 * law.shrinkage([7, 28, 60, 90, 180, 365]) == approx([0, -81, -128, -158, -220, -297], abs=0.6)
    assert law.factors(28, 14)["Phi(tc)"] == printed(0.961, 3)
    assert (law.modulus(28), 1e6 * law.compliance(14, 14)) == (printed(28014, 0), printed(37.92, 2))


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (
            {"model": "b4", "cement": 219.3, "water_cement": 0.6, "aggregate_cement": 7},
            [169.54, 59.95, 81.44, -434.74, -36.97],
        ),
        ({"model": "b4s"}, [188.03, 55.33, 104.56, -585.07, -53.27]),
    ],
)
def test_b4_example(keys, expected):
    law = concrete(**keys, fcm=27.6, humidity=50, notional_size=38.1, drying_age=28)
    factors = law.factors(112, 28)
    parts = [factors[name] for name in ("C0 (1e-6/MPa)", "Cd (1e-6/MPa)", "eps_sh (1e-6)", "eps_au (1e-6)")]
    assert [1e6 * law.compliance(112, 28), *parts] == printed(expected, 2)


@pytest.mark.parametrize(
    ("cement", "constants"),
    [("N", (0.322, 4.77, 86.3, 54, 5.9, 4.2)), ("BB", (0.608, -10.77, 143.7, -1408, 6.9, -0.9))],
)
def test_teranishi_by_the_papers_own_equations(cement, constants):
    alpha, beta, lam, delta, gamma, eta = constants
    vs, vg, days, paste = 0.30, 0.37, 100, 2 * gamma + eta
    keys = {
        "model": "teranishi",
        "water_cement": 0.5,
        "fine_volume": vs,
        "coarse_volume": vg,
        "cement_type": cement,
        "coarse_modulus": 45000,
    }
    ns, ng = 60 / paste, 45 / paste

    def strains(size, humidity):
        half = size * (alpha * 50 + beta)
        return days / (half + days) * humidity * (lam * 50 + delta), *(
            final * days / (0.22 * half + days) for final in (337, 180)
        )

    sp, ss, sg = strains(3.29 * np.log10(10) + 1.17, 1.28 * (1 - 0.7**3))
    nc = 1 + sum(2 * (n - 1) * v / (n + 1 - (n - 1) * (vs + vg)) for n, v in ((ns, vs), (ng, vg)))
    law = concrete(**keys, humidity=70, notional_size=200)
    assert law.shrinkage(107) == approx(-1e-6 * sp * (1 - (1 - ss / sp * ns) * vs - (1 - sg / sp * ng) * vg) / nc)
    assert law.modulus(28) == approx(1e3 * nc * paste)

    sp, ss, sg = strains(1, 1)
    softer = ((ns + 1) * (1 - vg) - (ns - 1) * vs) / ((ns + 1) * (1 - vg) + (ns - 1) * vs)
    sm, n = sp * (1 - vg - (1 - ss / sp * ns) * vs) * softer / (1 - vg), ng * softer
    two_phase = sm * (1 - (1 - sg / sm * n) * vg) * (n + 1 - (n - 1) * vg) / (n + 1 + (n - 1) * vg)
    assert concrete(**keys, humidity=60, notional_size=50, form="two-phase").shrinkage(107) == approx(-1e-6 * two_phase)


def test_hua_against_quadrature():
    keys = {"paste_modulus": 15000, "porosity": 0.3, "paste_creep": 1e-4, "creep_exponent": 0.5, "creep_delay": 2}
    law = concrete(model="hua", meniscus_radius=[[1, 1e9], [21, 10]], **keys)
    rate = -2 * 0.0728 / 10e-9 * 0.3 / 1e6 / 20
    strain = quad(lambda age: (1 / 15000 + 1e-4 * (30 - age) ** 0.5 / ((30 - age) ** 0.5 + 2)) * 0.6 * rate, 1, 21)[0]
    assert law.shrinkage([0.5, 30]) == approx([0, strain], rel=1e-5)


def test_koenders_against_the_pore_distribution():
    keys = {
        "model": "koenders",
        "paste_modulus": 15000,
        "paste_density": 2000,
        "surface_tension_change": [[0, 0], [20, 0.04]],
    }
    constant, filled, largest = 2e-5, 0.02e-6, 2e-6
    area = quad(lambda diameter: 4 * constant / diameter**2, filled, largest)[0]
    volumes = {"pore_volume": constant * np.log(largest / 2e-9), "water_volume": constant * np.log(filled / 2e-9)}
    for law in (concrete(**keys, pore_constant=constant, **volumes), concrete(**keys, wall_area=area)):
        assert law.shrinkage(10) == approx(-area * 2000 / (3 * 15e9) * 0.02)


def test_table_passes_through_its_readings_and_follows_its_rules(tmp_path):
    law = concrete(**MEASURED)
    assert law.creep_coefficient(28 + np.array([1, 28, 365]), 28) == approx([0.3, 0.95, 1.85])
    assert law.creep_coefficient(128, 100) == approx(0.95 * (100 / 28) ** -0.118)
    assert law.shrinkage([7, 35, 372, 9999]) == approx([0, -190e-6, -420e-6, -420e-6])
    assert np.diff(law.creep_coefficient(28 + np.array([365, 3650, 36500]), 28), 2) == approx(0, abs=1e-9)
    assert concrete(**MEASURED, creep_beyond="hold").creep_coefficient(9999, 28) == approx(1.85)
    (tmp_path / "creep.csv").write_text(
        "duration,phi\n" + "\n".join(f"{day},{phi}" for day, phi in MEASURED["creep_curve"])
    )
    result = solve(beam([8], [uniform(5)], {**MEASURED, "creep_curve": str(tmp_path / "creep.csv")}, days=[1000]))
    assert result.about.case["materials"]["concrete"]["creep_curve"] == MEASURED["creep_curve"]
    assert any("measured for 365 days" in line for line in result.warnings)


def test_models_combine_and_switch_off():
    shrinkage = {"model": "teranishi", "fine_volume": 0.3, "coarse_volume": 0.37}
    keys, alone = {**B3, **COMMON}, concrete(**shrinkage, water_cement=0.5, **COMMON)
    mixed = concrete(**keys, shrinkage=shrinkage)
    assert (mixed.compliance(99, 28), mixed.shrinkage(99)) == (concrete(**keys).compliance(99, 28), alone.shrinkage(99))
    assert concrete(**keys, shrinkage=False).shrinkage(99) == 0
    assert concrete(**keys, creep=False).compliance(999, 28) == approx(1 / mixed.modulus(28))


def test_missing_impossible_and_out_of_range_inputs():
    with pytest.raises(CaseError, match=r'cement: is missing; model "b3" needs .*aggregate_cement'):
        concrete(model="b3", **COMMON)
    with pytest.raises(CaseError, match=r"humidity = 120: must be between"):
        concrete(model="ec2", **{**COMMON, "humidity": 120})
    with pytest.raises(CaseError, match=r"loading_age = -1"):
        concrete(model="ec2", **COMMON).compliance(28, -1)
    with pytest.warns(RangeWarning, match="fcm = 90 is outside the range of model b3, 17 to 70"):
        concrete(**{**B3, **COMMON, "fcm": 90})

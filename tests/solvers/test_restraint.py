"""A beam that is held lengthwise cracks on a known day, and has one answer."""

import numpy as np
import pytest
from beams import CASES, EC2, ELASTIC, JOBS, beam, supports, uniform
from gilbert import restrained_tie
from pytest import approx
from restrained_beams import refinement
from scipy.optimize import brentq

from feshrink import compare, load_case, solve

BARS, RATIO = [(50, 1000), (550, 1000)], 2e5 / 30000
NET, STEEL = 180_000 - 2000, 2000


def tie(loads=(), concrete=ELASTIC | {"fct": 3}, bars=BARS, **keys):
    case = beam([8], loads, concrete, bars, supports=supports((0, "fixed"), (8, "fixed")), **keys)
    del case["analysis"]["cracking"]
    return case


def cooled(degrees, **keys):
    return {"type": "temperature", "top": -degrees, "bottom": -degrees, **keys}


def test_the_law_is_chosen_by_whether_the_beam_is_held():
    held, free = tie(), tie() | {"supports": []}
    assert [solve(case).summary()["cracking"] for case in (held, free)] == ["restraint", "smeared"]
    assert any('the law "restraint"' in line for line in solve(held).summary()["notes"])
    assert solve(held, cracking="smeared").summary()["cracking"] == "smeared"
    assert "cracking" not in load_case(held).to_dict()["analysis"]


@pytest.mark.parametrize("degrees", [8, 20, 60, 120])
def test_a_cooled_tie_follows_the_laws_closed_form(degrees):
    whole, cracking = 30000 * NET + 2e5 * STEEL, 3 * (NET + RATIO * STEEL)

    def strain(force):
        zeta = max(1 - (cracking / force) ** 2, 0)
        return force * ((1 - zeta) / whole + zeta / (2e5 * STEEL))

    force = brentq(lambda force: strain(force) - 1e-5 * degrees, 1, 1e7)
    assert solve(tie([cooled(degrees)])).axial_force(4, 28) == approx(force / 1e3, rel=1e-3)


def test_under_ec2_a_tie_holds_its_cracking_force_until_the_codes_curve_passes_it():
    cracking = 3 * (NET + RATIO * STEEL) / 1e3
    result = solve(
        tie([cooled(20), cooled(25, day=29), cooled(100, day=30)], days=[28, 29, 30]), cracking="ec2", ec2_beta=0.5
    )
    first, second, last = result.axial_force(4, [28, 29, 30])
    assert cracking < first < second < 1.05 * cracking
    zeta = 1 - 0.5 * (cracking / last) ** 2
    assert 1e3 * last * ((1 - zeta) / (30000 * NET + 2e5 * STEEL) + zeta / (2e5 * STEEL)) == approx(145e-5, rel=1e-3)


class Drying:
    def compliance(self, age, loading_age):
        return 1 / 30000 + 0 * age

    def shrinkage(self, age):
        return -4e-4 * age / (age + 300)


@pytest.mark.parametrize("method", ["step", "aaem"])
def test_the_first_crack_comes_when_the_restrained_shrinkage_reaches_fct(method):
    day = brentq(lambda day: 30000 * 4e-4 * (day / (day + 300) - 1 / 301) - 0.998 * 3, 2, 1000)
    result = solve(tie(concrete={"model": Drying(), "fct": 3}, days=[5000]), method=method)
    assert result.first_crack_day == approx(day, rel=2e-3)
    first = result.summary()["worst"]["cracks"]["first"]
    assert (first["face"], first["steel"], first["minimum_steel"]) == ("both", 2000, approx(180_000 * 3 / 500))
    assert solve(tie(concrete={"model": Drying(), "fct": 13}, days=[5000]), method=method).first_crack_day is None


@pytest.mark.parametrize("store", ["all", "reports"])
def test_a_free_beam_cracks_between_steps_as_its_load_grows(store):
    case = beam(
        [8], [uniform(10, ramp=100)], ELASTIC | {"fct": 3}, BARS, [200], {"cracking": "smeared", "store": store}
    )
    inertia = 300 * 600**3 / 12 + (RATIO - 1) * 2000 * 250**2
    result = solve(case)
    assert result.first_crack_day == approx(28 + 100 * 3 * inertia / 300 / 80e6, rel=3e-3)
    first = result.summary()["worst"]["cracks"]["first"]
    assert (first["day"], first["x"], first["face"]) == (result.first_crack_day, 4, "bottom")
    assert first["minimum_steel"] == approx(0.4 * 3 * 90_000 / 500)


@pytest.mark.parametrize("cracking", ["auto", "ec2"])
def test_too_little_steel_yields_in_one_crack_whatever_the_mesh(cracking):
    case = load_case(JOBS / "restrained_light.toml").to_dict()
    for row in case["sections"]["s"]["bars"]:
        row["diameter"] = 10
    coarse, fine = (solve(case, cracking=cracking, elements_per_span=count) for count in (12, 48))
    assert coarse.axial_force(10, 365) == approx(786 * 0.5, rel=2e-3)
    assert any("one crack takes the movement" in line for line in coarse.warnings)
    assert coarse.axial_force(10).max() == approx(fine.axial_force(10).max(), rel=2e-3)
    widths = [each.crack_width(day=each.days[-1]).max() for each in (coarse, fine)]
    # No crack can be wider than the slab's free shrinkage, 20 m times 0.5 ‰.
    assert widths[0] == approx(widths[1], rel=0.02) and 4 < widths[0] < 10


def test_the_restrained_slab_has_annex_ms_width_and_a_force_near_the_hand_models():
    result = solve(CASES / "restrained_slab.toml")
    area, day = 1000 / 150 * np.pi * 36, result.days[-1]
    spacing = 3.4 * 35 + 0.425 * 0.8 * 12 * 102_500 / area
    strain = 0.5 * 2.9 * (125_000 / area + 2e5 / 32837) / 2e5
    assert result.crack_width(10, day) == approx(spacing * strain, rel=2e-3)
    assert result.summary()["days"][-1]["crack"]["stage"] == "forming"
    by_hand = restrained_tie(20_000, 250_000, 2 * area, 12, 2.9, 32837, 2.68, 382e-6)[0]
    assert result.axial_force(10, day) == approx(by_hand / 1e3, rel=0.05)


def test_a_late_restraint_leaves_the_ec2_beam_as_it_was_until_then():
    case = beam([8], [uniform(15)], EC2, BARS, [90, 400], {"cracking": "ec2"})
    late = case | {"supports": [{"x": 8, "until": 90}, {"x": 8, "type": "pin", "day": 90}]}
    assert solve(late).deflection(4, 90) == approx(solve(case).deflection(4, 90), rel=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_seeded_restrained_beams_hardly_move_when_everything_is_doubled(seed):
    result, changes = refinement(seed)
    if any("yield" in line for line in result.warnings):
        # Where a uniform tie yields is a matter of chance, and so is the kink there. The run says so.
        del changes["deflection"]
    assert max(changes.values()) < 0.03


def test_a_method_that_underestimates_restraint_says_so_and_compare_shows_it():
    compared = compare(CASES / "restrained_slab.toml")
    assert all("underestimates the force" in compared.results[method].warnings[-1] for method in ("aaem", "emm"))
    forces = next(row["values"] for row in compared.rows if (row["name"], row["day"]) == ("axial force", 90))
    assert forces["step"] > forces["aaem"] > forces["emm"] > forces["hand"] == approx(0, abs=1e-6)

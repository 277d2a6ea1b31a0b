"""Each number is what its label says."""

import pytest
from beams import CREEPING, EI, JOBS, beam, tendon, uniform
from pytest import approx

from feshrink import load_case, solve

STORES = pytest.mark.parametrize("store", ["all", "reports"])


def test_moving_the_bearings_is_no_change_of_moment():
    days = solve(JOBS / "bulb_tee_storage.toml", days=[60, 89], cracking="none").summary()["days"]
    assert [span["moment_change"] for day in days for span in day["spans"]] == approx([0] * 4, abs=1e-6)


@STORES
def test_a_ramp_is_no_change_of_moment(store):
    case = beam([8, 8], [uniform(5), uniform(10, day=40, ramp=20)], CREEPING, days=[50, 900])
    during, after = solve(case, store=store).summary()["days"]
    assert during["supports"][1]["moment_change"] is None
    assert (after["loaded_on"], after["supports"][1]["moment_change"]) == (60, approx(0, abs=1e-6))


@STORES
def test_creep_losses_leave_out_the_gain_from_the_deck(store):
    result = solve(JOBS / "bulb_tee.toml", days=[89, 90], store=store)
    before, after = (result.tendon_losses(18.288, day) for day in (89, 90))
    # The force rises by 166 kN from one day to the next, in which creep takes 2 kN more.
    assert (before["creep_and_shrinkage"], after["creep_and_shrinkage"]) == approx((693.5, 695.6), abs=0.1)
    assert (before["elastic_gain"], after["elastic_gain"]) == (0, approx(-167.9, abs=0.1))
    assert sum(after.values()) == approx(2 * after["total"])


@pytest.mark.parametrize("method", ["step", "aaem"])
@pytest.mark.parametrize("history", [{}, {"ramp": 30}])
def test_without_creep_a_later_load_is_all_elastic_gain(method, history):
    case = beam([8], [uniform(10, day=40, **history)], days=[100], tendons=tendon(depth=450))
    losses = solve(case, method=method).tendon_losses(4, 100)
    gain = 195e3 * 80 * 0.15 / EI / (1 + 195e3 * (1 / 5.4e6 + 0.15**2 / EI))
    assert (losses["elastic_gain"], losses["creep_and_shrinkage"]) == approx((-gain, 0), abs=1e-3)


def test_mirror_piers_have_equal_secondary_moments():
    case = load_case(JOBS / "balanced_cantilever.toml").to_dict()
    for keys in case["tendons"]:
        keys["slip"] = 0  # the left end is always anchored first, which is no mirror image
    day = solve(case, days=[65], steps_per_decade=3).summary()["days"][0]
    first, second = (support for support in day["supports"] if support["x"] in (24, 64))
    assert first["secondary_moment"] == approx(second["secondary_moment"], rel=1e-3)
    assert first["secondary_moment_left"] == approx(second["secondary_moment_right"], abs=0.1)


def test_a_support_shows_both_sides_and_its_own_moment(cli):
    middle = solve(JOBS / "band_beam.toml").summary()["days"][1]["supports"][1]
    found = [middle[key] for key in ("moment", "moment_left", "moment_right", "reaction_moment")]
    assert found == approx([-756, -756, -533, 222], abs=1)
    assert "in the support" in cli("run", JOBS / "band_beam.toml", "--no-vtk", "--details")[1]

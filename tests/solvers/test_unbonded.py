"""Unbonded tendons against closed forms, and against a cracked beam that is integrated here."""

import numpy as np
import pytest
from beams import CREEPING, EA, EI, ELASTIC, at, beam, tendon, uniform
from pytest import approx
from scipy.optimize import brentq

import feshrink
from feshrink import solve

SMOOTH = {"type": "unbonded", "friction": 0, "wobble": 0, "slip": 0, "area": 600}
PARABOLA = {"profile": "parabolic", "points": [[0, 300], [5, 500], [10, 300]]}
STIFFNESS = 195 * 600


@pytest.mark.parametrize(("shape", "gain"), [({"depth": 500}, 22.92), (PARABOLA, 18.57)])
@pytest.mark.parametrize("method", ["step", "aaem"])
def test_a_load_stretches_the_whole_tendon_alike(shape, gain, method):
    result = solve(beam([10], [uniform(20, day=40)], days=[40], tendons=tendon(**SMOOTH, **shape)), method=method)
    assert result.tendon_force([0, 2, 5], 28) == approx(720)
    assert result.tendon_force([0, 2, 5], 40) - 720 == approx(gain, abs=0.005)
    assert result.tendon_losses(1, 40)["elastic_gain"] == approx(-gain, abs=0.005)


def test_friction_and_seating_are_those_of_a_grouted_tendon_and_stay():
    rough = PARABOLA | {"area": 600, "friction": 0.07, "wobble": 0.05, "slip": 5}
    grouted, greased = (
        solve(beam([10], [uniform(20, day=40)], days=[40], tendons=tendon(type=kind, **rough)))
        for kind in ("post-tensioned", "unbonded")
    )
    assert greased.tendon_force(day=28) == approx(grouted.tendon_force(day=28))
    assert greased.tendon_force(day=40) - greased.tendon_force(day=28) == approx(18.57, abs=0.005)


def test_strands_stressed_in_turn_lose_the_mean_shortening():
    result = solve(beam([10], tendons=tendon(**SMOOTH, **PARABOLA, count=4)))
    flexibility = 3 / 8 * STIFFNESS * (1 / EA + 8 / 15 * 0.2**2 / EI)
    assert result.tendon_force([0, 5], 28) == approx(720 / (1 + flexibility), rel=1e-5)


def test_creep_takes_the_mean_along_it():
    result = solve(beam([10], [], CREEPING, days=[1e4], tendons=tendon(**SMOOTH, **PARABOLA)), method="emm")
    creep = feshrink.concrete(**CREEPING).creep_coefficient(1e4, 28)
    share = STIFFNESS * (1 / EA + 8 / 15 * 0.2**2 / EI)
    assert result.tendon_force([0, 5], 1e4) == approx(720 * (1 + share) / (1 + share * (1 + creep)), rel=1e-4)


def test_even_warmth_changes_nothing_and_a_cooler_steel_pulls():
    warm = {"type": "temperature", "top": 30, "bottom": 30, "day": 40}
    case = beam([10], [warm], days=[40], tendons=tendon(**SMOOTH, depth=300))
    assert solve(case).tendon_force(5, 40) == approx(720)
    case["materials"]["strand"]["thermal_expansion"] = 0.8e-5
    assert solve(case).tendon_force(5, 40) - 720 == approx(30 * 0.2e-5 / (1 / STIFFNESS + 1 / EA), rel=1e-3)


def cracked_force(load, bars):
    """The 300 x 600 beam with no tension, a level tendon at 450 and bars at 550, under a point load at midspan."""
    depth = (np.arange(600) + 0.5)[None, :]

    def at_tendon(force, moments):
        """By bisection on the depth to which the strain's line is zero, for each moment."""
        found = []
        for moment in moments:

            def resultants(angle):
                strain = np.cos(angle) * (depth - 300) / 300 - np.sin(angle)
                bar = (np.cos(angle) * 250 / 300 - np.sin(angle)) * bars
                bar *= 200 - 30 * (bar < 0)
                stress = 30 * 300 * strain.clip(max=0)
                return stress.sum() + bar, ((stress * (depth - 300)).sum() + bar * 250) / 1e3

            wanted = moment - force * 0.15
            angle = brentq(lambda a, w=wanted: resultants(a)[0] * w + resultants(a)[1] * force, -0.7, 3.0)
            found.append(-force / resultants(angle)[0] * (np.cos(angle) * 150 / 300 - np.sin(angle)))
        return np.mean(found)

    x = (np.arange(100) + 0.5) / 20
    before = at_tendon(720, 0 * x[:1] + 40)
    return brentq(lambda force: 720 + STIFFNESS * (at_tendon(force, 40 + load * x / 2) - before) - force, 720, 1000)


@pytest.mark.parametrize("cracking", ["smeared", "ec2"])
def test_a_cracked_beam(cracking):
    loads = [at("moment", 0, 40), at("moment", 10, -40), at("point", 5, 150, day=40)]
    case = beam([10], loads, ELASTIC | {"fct": 0}, [(550, 500)], [40], tendons=tendon(**SMOOTH, depth=450))
    expected, result = cracked_force(150, 500), solve(case, cracking=cracking)
    assert expected > 760 and result.tendon_force([0, 5], 40, at_crack=True) - 720 == approx(expected - 720, rel=5e-3)


@pytest.mark.parametrize("cracking", ["smeared", "ec2"])
def test_with_no_bars_the_tendon_carries_a_moment_that_its_first_force_could_not(cracking):
    loads = [at("moment", 0, 40), at("moment", 10, -40), uniform(24, day=40)]
    case = beam([10], loads, ELASTIC | {"fct": 0}, days=[40], tendons=tendon(**SMOOTH, depth=450))
    force = solve(case, cracking=cracking).tendon_force([0, 5], 40)
    assert 720 * 0.45 < 340 < force[1] * 0.45 and force[0] == approx(force[1])


def test_it_controls_no_crack_and_has_the_limit_of_reinforced_concrete():
    def checks(kind):
        strand = tendon(**SMOOTH | {"type": kind, "area": 200, "depth": 520, "diameter": 15})
        case = beam([8], [uniform(28)], {"model": "ec2", "fck": 30}, [(550, 900)], [100], tendons=strand)
        case["sections"]["main"]["bars"][0]["diameter"], case["materials"]["steel"]["fy"] = 20, 500
        found = solve(case | {"checks": {"code": "ec2"}}, cracking="ec2").summary()["checks"]
        return max((each for each in found if each["key"] == "crack_width"), key=lambda each: each["value"])

    grouted, greased = checks("post-tensioned"), checks("unbonded")
    assert (grouted["limit"], greased["limit"]) == (0.2, 0.3) and greased["value"] > grouted["value"]


def test_section_refuses_one():
    with pytest.raises(feshrink.CaseError, match="depends on the whole beam"):
        feshrink.analyse_section(beam([10], tendons=tendon(**SMOOTH, depth=500)))

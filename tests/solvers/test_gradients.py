"""Temperature profiles that are not linear, against the integrals that give their self-stresses."""

import numpy as np
import pytest
from beams import CREEPING, EI, ELASTIC, beam, tendon
from pytest import approx

import feshrink
from feshrink import CaseError, solve

INCH = 25.4
PROFILES = {
    "AASHTO-1": (600, [(0, 30), (4 * INCH, 14 / 1.8), (16 * INCH, 0)]),
    "AASHTO-3": (300, [(0, 41 / 1.8), (4 * INCH, 11 / 1.8), (300, 0)]),
    "EN1991-heating": (2000, [(0, 13.5), (150, 3), (400, 0), (1800, 0), (2000, 2.5)]),
    "EN1991-cooling": (600, [(0, -6.5), (120, -1.8), (270, 0), (330, 0), (480, -1.5), (600, -5)]),
}
PAIRS = [[0, 20], [130, 4], [310, 0]]


def heat(profile, **keys):
    return {"type": "temperature", "profile": profile, **keys}


def free(pairs, height=600):
    """A rectangle's curvature in 1/m, and its self-stress at any depth."""
    depth = (np.arange(20_000) + 0.5) / 20_000 * height
    strain = 1e-5 * np.interp(depth, *np.transpose(pairs))
    slope, top = np.polyfit(depth, strain, 1)
    return 1e3 * slope, lambda at: 30_000 * (top + slope * np.array(at) - 1e-5 * np.interp(at, *np.transpose(pairs)))


@pytest.mark.parametrize("name", PROFILES)
def test_a_codes_gradient_on_a_simple_span(name):
    height, pairs = PROFILES[name]
    case = beam([10], [heat(name)])
    case["sections"]["main"]["parts"][0]["height"] = height
    result, (curvature, stress) = solve(case), free(pairs, height)
    depths = [0, 0.4 * height, height]
    assert result.deflection(5, 28) == approx(1e3 * curvature * 100 / 8, rel=5e-3)
    assert result.stress(5, depths, 28) == approx(stress(depths), abs=5e-3 * abs(stress(0)))
    assert result.strain(5, 0, 28, kind="thermal") == approx(1e-5 * pairs[0][1])
    assert np.abs(result.strain(5, depths, 28, kind="creep")).max() < 1e-9 > abs(result.moment(5, 28))


@pytest.mark.parametrize("cracking", ["none", "smeared", "ec2"])
def test_two_spans_are_held_down_and_cooling_is_a_factor(cracking):
    result = solve(beam([8, 8], [heat(PAIRS, factor=-0.3)], ELASTIC | {"fct": 5}), cracking=cracking)
    curvature, stress = free(PAIRS)
    assert result.moment(8, 28) == approx(moment := 0.3 * 1.5 * EI * curvature, rel=2e-3)
    assert result.stress(8, 0, 28) == approx(-0.3 * stress(0) - moment / 18, rel=2e-3)


def test_self_stress_relaxes():
    result, law = solve(beam([10], [heat(PAIRS)], CREEPING, days=[1000])), feshrink.concrete(**CREEPING)
    assert result.stress(5, 0, 1000) == approx(free(PAIRS)[1](0) * law.relaxation(1000, 28) / 30_000, rel=5e-3)


@pytest.mark.parametrize("cracking", ["none", "smeared", "ec2"])
def test_a_straight_profile_is_top_and_bottom(cracking):
    def answers(load):
        bars, strand = [(50, 900), (550, 900)], tendon(depth=400, area=100)
        result = solve(beam([6, 6], [load], CREEPING | {"fct": 2}, bars, [100], tendons=strand), cracking=cracking)
        assert cracking == "none" or result.first_crack_day == 28
        return [result.moment(6, 100), result.deflection(3, 100), result.tendon_force(3, 100)]

    straight = {"type": "temperature", "top": 25, "bottom": -5}
    assert answers(heat([[0, 25], [600, -5]])) == approx(answers(straight), rel=5e-3)


@pytest.mark.parametrize("cracking", ["smeared", "ec2", "restraint"])
def test_self_stress_alone_cracks_a_cooled_face(cracking):
    needed = 3 / -free(PAIRS)[1](0)
    results = [
        solve(
            beam([10], [heat(PAIRS, factor=-share * needed)], ELASTIC | {"fct": 3}, [(50, 60), (550, 60)]),
            cracking=cracking,
        )
        for share in (0.97, 1.03)
    ]
    assert [result.first_crack_day for result in results] == [None, 28]


def test_a_codes_gradient_starts_at_the_top_of_what_is_cast_and_a_topping_joins_free_of_it():
    case = beam([10], [heat("AASHTO-1", until=80)], days=[80])
    case["sections"]["main"]["parts"].insert(0, {"width": 300, "height": 100, "material": "concrete", "cast_day": 50})
    result = solve(case)
    assert result.stress(5, 100, 28) == approx(free(PROFILES["AASHTO-1"][1])[1](0), rel=5e-3)
    assert result.stress(5, 0, 51) == approx(0, abs=1e-5)
    assert result.stress(5, 0, 80) == approx(-free(PROFILES["AASHTO-1"][1], 700)[1](0), rel=5e-3)
    assert result.strain(5, 0, [51, 80], kind="thermal") == approx([0, -30e-5], abs=1e-9)


def test_a_variable_gradient_has_its_envelope():
    result = solve(beam([10], [heat(PAIRS, variable="temperature")]))
    assert result.envelope("stress", 5, 28, depth=0) == approx((free(PAIRS)[1](0), 0), rel=5e-3, abs=1e-6)


@pytest.mark.parametrize(
    ("load", "message"),
    [
        (heat("AASHTO-5"), "AASHTO-"),
        (heat(PAIRS, top=5), "remove them"),
        (heat([[0, 20], [0.1, 5], [0.4, 0]]), "depths are in mm"),
        (heat([[0, 20], [100, 5]]), "end at 0 °C or at the soffit, 600 mm"),
        ({"type": "temperature", "top": 5, "bottom": 0, "factor": 2}, "belongs to a profile"),
    ],
)
def test_an_impossible_profile_is_refused(load, message):
    with pytest.raises(CaseError, match=message):
        feshrink.load_case(beam([10], [load]))

"""Invariant 8 on seeded beams, and the places of variable loads against closed forms."""

import pickle

import envelope_judge as judge
import numpy as np
import pytest
from beams import CREEPING, EC2, EI, ELASTIC, at, beam, uniform
from pytest import approx
from varied_loads import CREEP_ONLY, with_loads

from feshrink import CaseError, load_result, solve

KIP, FOOT = 4.4482216, 0.3048
BARS = [(50, 1500), (550, 1500)]


def assert_within(misses, share):
    size, what = max(misses)
    assert size <= share, what


@pytest.mark.parametrize("seed", range(12))
def test_an_elastic_envelope_is_that_of_superposed_plain_loads(seed):
    assert_within(judge.elastic_misses(seed, most_spans=8 if seed == 11 else 4), 0.01)
    assert_within(judge.governing_misses(seed, "none", count=3), 0.002)


@pytest.mark.parametrize(("seed", "cracking"), [(3, "ec2"), (1, "smeared"), (8, "aci"), (6, CREEP_ONLY)])
def test_no_arrangement_lies_outside_a_cracked_or_creeping_envelope(seed, cracking):
    assert_within(judge.cracked_misses(seed, cracking, arrangements=4), 0.02)
    assert_within(judge.governing_misses(seed, cracking, count=2), 0.02)


@pytest.mark.parametrize("method", ["step", "aaem"])
def test_stored_goods_may_lie_on_one_span_for_years(method):
    def sag(load):
        return solve(beam([8, 8], [load], CREEPING, days=[9000]), method=method)

    result = sag(uniform(10, variable="storage"))
    one_span, on_both = (sag(uniform(8, **keys)).deflection(4, 9000) for keys in ({"end": 8}, {}))
    assert one_span == approx(on_both * 7 / 4)
    assert result.envelope("deflection", 4, 9000, "quasi-permanent") == approx((on_both - one_span, one_span))
    assert result.deflection(4, 9000) == approx(on_both)
    kept = sag(uniform(10, variable={"category": "storage", "pattern": "short-term"}))
    assert kept.envelope("deflection", 4, 9000, "quasi-permanent") == approx((on_both, on_both))


def test_goods_that_have_gone_leave_their_creep_where_they_lay():
    concrete = EC2 | {"shrinkage": False}
    result, plain = (
        solve(beam([8, 8], [load | {"until": 900}], concrete, days=[2000]))
        for load in (uniform(10, variable="storage"), uniform(8, end=8))
    )
    assert result.envelope("deflection", 4, 2000)[1] == approx(plain.deflection(4, 2000), rel=1e-4)


def test_a_later_deflection_counts_from_the_datum_of_its_own_pattern():
    def after(load):
        result = solve(beam([8, 8], [load], CREEPING, days=[9000], checks={"since": 100}))
        return max(row.value for row in result.checks if row.key == "after")

    assert after(uniform(10, variable="storage")) == approx(after(uniform(8, end=8)), rel=1e-3)


def test_a_span_with_a_hinge_follows_its_influence_line():
    # A suspended span of 6 m, on a cantilever of 2 m.
    result = solve(beam([8, 8], [uniform(10, variable={})], hinges=[{"x": 10}]))
    assert result.envelope("shear", 13, 28) == approx((-7.5, 7.5), rel=1e-4)
    assert result.envelope("moment", 13, 28) == approx((0, 45), abs=1e-3)
    assert result.envelope("moment", 8, 28) == approx((-80, 0), abs=1e-3)


def test_heating_and_cooling_never_cancel():
    shares = {"accompanying": 0.6, "frequent": 0.6, "sustained": 0.5, "action": "T"}
    loads = [{"type": "temperature", "top": top, "bottom": -top, "variable": shares} for top in (5, -4)]
    result, each_degree = solve(beam([8, 8], loads, CREEPING, days=[28, 5000])), 1.5 * EI * 2e-5 / 0.6
    for day in (28, 5000):
        assert result.envelope("moment", 8, day) == approx((-4 * each_degree, 5 * each_degree))
        assert result.envelope("moment", 8, day, "quasi-permanent") == approx((-2 * each_degree, 2.5 * each_degree))


def test_loads_that_exclude_each_other():
    def highest(*names):
        loads = [at("point", 4, size, variable={"exclusive": name}) for size, name in zip((50, 70), names, strict=True)]
        return solve(beam([8], loads)).envelope("moment", 4, 28)[1]

    assert highest("crane", "crane") == approx(140) and highest("crane", "hoist") == approx(240)


def test_a_settlement_may_be_variable():
    result = solve(beam([8, 8], [at("settlement", x, 10, variable={}) for x in (0, 8, 16)]))
    moment = 3 * EI * 0.01 / 8**2
    assert result.envelope("moment", 8, 28) == approx((-moment, moment))
    assert result.envelope("deflection", 8, 28) == approx((0, 10))


def test_movements_and_horizontal_reactions():
    warm = [{"type": "temperature", "top": top, "bottom": top, "variable": "temperature"} for top in (20, -10)]
    free = solve(beam([8], [*warm, uniform(10, variable="storage")]))
    assert free.envelope("axial_displacement", 8, 28) == approx((-0.8, 1.6))
    assert free.envelope("rotation", 0, 28) == approx((0, 10 * 8**3 / 24 / EI))
    held = solve(beam([8], warm, supports=[{"x": 8, "type": "pin"}]))
    assert held.envelope("horizontal_reaction", 0, 28) == approx((-540, 1080))


def test_two_trucks_take_every_gap_from_fifty_feet():
    result = solve(beam([250 * FOOT] * 2, [{"type": "vehicle", "axles": "HL-93"}]))
    assert result.envelope("reaction", 250 * FOOT, 28)[1] / KIP == approx(346.1, rel=1e-3)
    assert result.envelope("moment", 200 * FOOT, 28)[0] / KIP / FOOT == approx(-4741, rel=2e-3)
    worst = result.governing("reaction", 250 * FOOT, 28)
    places = sorted(load["x"] / FOOT for load in worst.loads if load["type"] == "point")
    assert places[3] - places[2] == approx(50, abs=1e-3) and "0.9 × HL-93 axles" in worst.description


def test_an_axle_on_a_free_end_gives_it_shear():
    case = beam([6, 2], [{"type": "vehicle", "axles": [[0, 40]]}], supports=[{"x": 8, "type": "free"}])
    worst = solve(case).governing("shear", 8, 28, side="left")
    assert worst.value == approx(40) == solve(with_loads(case, worst.loads)).shear(8, 28, side="left")


@pytest.mark.parametrize("quantity", ["moment", "shear", "deflection"])
def test_governing_between_two_stations(quantity):
    case = beam([12, 9], [uniform(5), {"type": "vehicle", "axles": "LM1", "factor": 0.3}])
    worst = solve(case).governing(quantity, 4.9, 28)
    plain = solve(with_loads(case, worst.loads))
    assert getattr(plain, quantity)(4.9, 28) == approx(worst.value, rel=3e-3)


def test_governing_names_the_leader_and_the_forces_that_act_together():
    loads = [uniform(10, variable="office", name="people"), at("axial", 16, 100, variable="wind")]
    worst = solve(beam([8, 8], loads)).governing("stress", 4, 28, depth=600)
    assert (worst.leading_action, worst.forces) == ("office", approx((60, 60, -5)))
    assert worst.value == approx(60 / 180 + 60 / 18)
    assert worst.description == ('office leads: 1 × "people" on 0–8 m, 0.3 sustained; 0.6 × loads[1] (wind) at 16 m')


def test_governing_before_any_load_and_from_a_saved_or_pickled_result(tmp_path):
    result = solve(beam([8, 8], [uniform(5), uniform(10, day=60, variable="office")], EC2, BARS, [28, 60]))
    early = result.governing("moment", 8, 28, sense="min")
    assert (early.value, early.description, early.loads) == (approx(result.moment(8, 28)), "no variable load", [])
    result.save(tmp_path / "result.h5")
    for other in (load_result(tmp_path), pickle.loads(pickle.dumps(result))):
        assert other.governing("moment", 4, 60) == result.governing("moment", 4, 60)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sense": "most"}, "sense = 'most': is not known"),
        ({"x": [1, 2]}, "must be one number"),
        ({"combination": "service-3"}, "combination = 'service-3': is not known"),
        ({"day": 40}, r"day = 40: has no envelope; add it to analysis\.days"),
    ],
)
def test_a_question_that_has_no_governing_case(arguments, message):
    result = solve(beam([8], [uniform(10, variable="office")], days=[28, 60]))
    with pytest.raises(CaseError, match=message):
        result.governing(**{"quantity": "moment", "x": 4, "day": 28} | arguments)


def test_live_deflection_has_all_its_cracking_whatever_share_stays():
    def live(sustained):
        loads = [uniform(6), uniform(14, day=90, variable={"sustained": sustained})]
        case = beam([8], loads, ELASTIC | {"fct": 3}, BARS, [90], {"cracking": "aci"}, checks={"live": 360})
        return next(row.value for row in solve(case).checks if row.key == "live")

    plain = [
        solve(beam([8], [uniform(size)], ELASTIC | {"fct": 3}, BARS, analysis={"cracking": "aci"})) for size in (6, 20)
    ]
    expected = np.ptp([each.deflection(4, 28) for each in plain])
    assert [live(share) for share in (0, 0.3, 0.8)] == approx([expected] * 3, rel=2e-3)


def slab(load):
    loads = [uniform(6.25), uniform(1, day=60), load | {"day": 100}]
    analysis = {"cracking": "ec2", "elements_per_span": 12, "steps_per_decade": 4, "layers": 16}
    case = beam([6.5, 8, 6.5], loads, EC2, [(35, 1340), (215, 905)], [10000], analysis)
    case["sections"]["main"]["parts"][0] |= {"width": 1000, "height": 250}
    return case


@pytest.mark.parametrize("category", ["office", "roof"])
def test_a_span_deflects_most_if_the_load_has_cracked_no_other(category):
    case = slab(uniform(5.3, variable=category))
    worst = solve(case).governing("deflection", 10.5, 10000, "quasi-permanent")
    alone = solve(slab(uniform(5.3, start=6.5, end=14.5, variable=category))).deflection(10.5, 10000)
    assert worst.value >= 0.999 * alone > 1.05 * solve(case).deflection(10.5, 10000)
    assert "in one pattern" in worst.description
    assert solve(with_loads(case, worst.loads)).deflection(10.5, 10000) == approx(worst.value, rel=0.01)


def test_the_least_crack_width_is_that_of_one_load_case():
    case = slab(uniform(9, variable="storage"))
    case["sections"]["main"]["bars"] = [row | {"diameter": 12} for row in case["sections"]["main"]["bars"]]
    result = solve(case)
    for x in (4.875, 8.5):
        least = result.governing("crack_width", x, 10000, sense="min")
        assert solve(with_loads(case, least.loads)).crack_width(x, 10000) == approx(least.value, abs=0.01)


def test_two_trucks_may_lift_a_pier():
    case = beam([40, 15, 15, 40], [{"type": "vehicle", "axles": "HL-93"}])
    worst = solve(case).governing("reaction", 55, 28, sense="min")
    places = [load["x"] for load in worst.loads if load["type"] == "point"]
    assert len(places) == 6 and min(places) < 40 < 70 < max(places)
    assert solve(with_loads(case, worst.loads)).reaction(55, 28) == approx(worst.value, rel=1e-3)


def test_a_nearly_uniform_cooling_goes_with_a_gradient_of_either_sense():
    def highest(*pairs):
        loads = [{"type": "temperature", "top": a, "bottom": b, "variable": {"action": "T"}} for a, b in pairs]
        return solve(beam([8, 8], loads, supports=[{"x": 16, "type": "pin"}])).envelope("stress", 8, 28, depth=600)[1]

    assert highest((10, -10), (-20, -19)) == approx(highest((10, -10)) + highest((-20, -19)))


def test_a_beam_of_steel_alone():
    case = beam([8], [{"type": "vehicle", "axles": [[0, 40]]}], analysis={"cracking": "auto"})
    case["sections"]["main"]["parts"][0]["material"] = "steel"
    assert solve(case).envelope("moment", 4, 28) == approx((0, 80), abs=1e-3)


def test_governing_names_its_side_of_a_jump():
    result = solve(beam([8, 8], [uniform(10, variable={})]))
    assert [result.governing("shear", 8, 28, sense=sense).side for sense in ("min", "max")] == ["left", "right"]
    assert result.governing("shear", 4, 28).side is None


def test_a_load_that_has_gone_leaves_the_cracks_of_its_pattern():
    everywhere = solve(slab(uniform(5.3, until=150, variable="roof")))
    alone = solve(slab(uniform(5.3, until=150, start=6.5, end=14.5))).deflection(10.5, 10000)
    assert everywhere.envelope("deflection", 10.5, 10000)[1] == approx(alone, rel=0.04)
    assert alone > 1.1 * everywhere.deflection(10.5, 10000)


def test_a_vehicle_that_has_gone_leaves_its_cracks():
    result = solve(slab({"type": "vehicle", "axles": [[0, 30]], "until": 150}))
    never = solve(slab(uniform(0))).deflection(10.5, 10000)
    lowest, highest = result.envelope("deflection", 10.5, 10000)
    assert (lowest, highest) == approx((never, result.deflection(10.5, 10000)), rel=1e-3)

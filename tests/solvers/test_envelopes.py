"""Envelopes of variable loads, against closed forms and a search through every pattern and position."""

import itertools

import numpy as np
import pytest
from beams import CREEPING, EC2, EI, ELASTIC, at, beam, supports, uniform
from feshrink_solvers.variable.trials import Trials
from pytest import approx

from feshrink import AnalysisError, CaseError, load_case, load_result, solve

LIVE = {"sustained": 0.3, "frequent": 0.5, "accompanying": 0.7}
KIP, FOOT = 4.4482216, 0.3048


def vehicle(axles, **keys):
    return {"type": "vehicle", "axles": axles, **keys}


def test_two_spans_have_the_textbook_envelope():
    result = solve(beam([8, 8], [uniform(10), uniform(6, variable={})]))
    assert result.envelope("moment", 8, 28) == approx((-16 * 8, -10 * 8))
    assert result.envelope("moment", 4, 28) == approx((40 - 6 * 2, 40 + 6 * 6))
    assert result.envelope("reaction", 0, 28) == approx((30 - 3, 30 + 21))
    assert result.envelope("shear", 8, 28, side="left") == approx((-80, -50))
    assert result.envelope("deflection", 4, 28)[1] == approx(1e3 * 8**4 / EI * (10 / 192 + 6 * 7 / 768))
    assert result.envelope("stress", 8, 28, depth=0) == approx((80 / 18, 128 / 18))


@pytest.mark.parametrize("method", ["step", "aaem"])
def test_only_the_sustained_share_creeps(method):
    result = solve(beam([8], [uniform(10, variable=LIVE)], CREEPING, days=[20, 28, 5000]), method=method)
    lasting = solve(beam([8], [uniform(3)], CREEPING, days=[5000]), method=method).deflection(4, 5000)
    assert result.deflection(4, 5000) == approx(lasting, rel=1e-4) and result.moment(4, 5000) == approx(24)
    unit = 1e3 * 5 * 8**4 / 384 / EI
    for combination, more in (("characteristic", 7), ("frequent", 2), ("quasi-permanent", 0)):
        assert result.envelope("deflection", 4, 5000, combination) == approx((0, lasting + more * unit), rel=1e-4)
    assert result.envelope("moment", 4)[1] == approx([0, 80, 80])
    with pytest.raises(CaseError, match=r"day = 300: has no envelope; add it to analysis\.days"):
        result.envelope("moment", 4, 300)


def test_each_action_leads_in_turn_and_one_category_is_one_action():
    def highest(*loads, combination="characteristic"):
        return solve(beam([8], loads)).envelope("moment", 4, 28, combination)[1]

    assert highest(uniform(10, variable=LIVE), at("point", 4, 50, variable=LIVE)) == approx(100 + 0.7 * 80)
    assert highest(uniform(10, variable="office"), at("point", 4, 50, variable="storage")) == approx(180)
    both = uniform(10, variable="office"), at("point", 4, 50, variable="storage")
    assert highest(*both, combination="frequent") == approx(0.5 * 80 + 0.8 * 100)
    assert highest(uniform(4, variable="B"), uniform(6, variable="Office")) == approx(80)
    assert highest(uniform(10, end=3, variable=LIVE), uniform(10, start=3, variable=LIVE)) == approx(80)


def test_a_load_that_is_not_patterned_is_all_there_or_not():
    result = solve(beam([8, 8], [uniform(6, variable={"pattern": False}, until=50)], days=[28, 60]))
    assert result.envelope("moment", 4, 28) == approx((0, 24)) and result.envelope("moment", 4, 60) == (0, 0)


def test_a_variable_temperature_may_lead():
    warm = {"type": "temperature", "top": 10, "bottom": 0, "variable": "temperature"}
    result = solve(beam([8, 8], [warm]))
    assert result.envelope("moment", 8, 28) == approx((0, 1.5 * EI * 1e-4 / 0.6))


def test_a_tandem_on_a_simple_span():
    result, x = solve(beam([12], [vehicle([[0, 300], [1.2, 300]])])), np.linspace(0.25, 6, 24)
    assert result.envelope("moment", x, 28)[1] == approx(600 * x * (12 - x - 0.6) / 12, rel=1e-5)
    assert result.envelope("shear", 3, 28) == approx((-600 * 2.4 / 12, 600 * 8.4 / 12), rel=1e-5)
    assert result.envelope("reaction", 0, 28) == approx((0, 570), abs=1e-3) and result.moment(6, 28) == 0


def test_lm1_has_its_lane_load_and_its_two_frequent_factors():
    result = solve(beam([20], [vehicle("LM1", factor=0.5)]))
    assert result.envelope("moment", 10, 28)[1] == approx(0.5 * (2820 + 1350), rel=1e-5)
    assert result.envelope("moment", 10, 28, "frequent")[1] == approx(0.5 * (0.75 * 2820 + 0.4 * 1350), rel=1e-5)
    assert result.envelope("shear", 10, 28)[1] == approx(0.5 * (282 + 27 * 2.5), rel=1e-4)


@pytest.mark.parametrize(("feet", "axles"), [(100, 32 * 25 + 32 * 18 + 8 * 18), (30, 25 * 7.5 + 25 * 5.5)])
def test_hl93_takes_the_truck_or_the_tandem(feet, axles):
    result = solve(beam([feet * FOOT], [vehicle("hl93")]))
    moment = (1.33 * axles + 0.64 * feet**2 / 8) * KIP * FOOT
    assert result.envelope("moment", feet * FOOT / 2, 28)[1] == approx(moment, rel=1e-4)
    assert result.envelope("moment", feet * FOOT / 2, 28, "frequent")[1] == approx(0.8 * moment, rel=1e-4)


def test_hl93_puts_two_trucks_over_a_pier():
    span, places = 120, np.linspace(-30, 270, 1201)

    def truck(way):
        x = places[:, None] + way * np.array([0, 14, 28])
        a = np.where((x > 0) & (x < 2 * span), np.minimum(x, 2 * span - x), 0)
        return a * (span**2 - a**2) / (4 * span**2) @ [8, 32, 32]

    apart = places[None] - places[:, None] >= 78
    pair = max((truck(way)[:, None] + truck(way))[apart].max() for way in (1, -1))
    moment = 0.9 * (1.33 * pair + 0.64 * span**2 / 8) * KIP * FOOT
    assert solve(beam([span * FOOT] * 2, [vehicle("HL-93")])).envelope("moment", span * FOOT, 28)[0] == approx(
        -moment, rel=2e-3
    )


def searched(case, ways, names, x, day):
    """The bounds over whole analyses, each with one more set of loads on that day."""
    results = [solve(case | {"loads": case["loads"] + [load | {"day": day} for load in way]}) for way in ways]
    found = {name: np.array([getattr(result, name)(x, day) for result in results]) for name in names}
    return {name: np.array([values.min(axis=0), values.max(axis=0)]) for name, values in found.items()}


def assert_bounds(result, expected, x, day, tolerance):
    for name, bounds in expected.items():
        assert np.array(result.envelope(name, x, day)) == approx(bounds, abs=tolerance * np.abs(bounds).max()), name


def reinforced(spans, loads, concrete, cracking, **keys):
    case = beam(spans, loads, concrete, days=[60], analysis={"cracking": cracking, "elements_per_span": 12}, **keys)
    case["sections"]["main"]["bars"] = [
        {"depth": d, "count": 5, "diameter": 20, "material": "steel"} for d in (50, 550)
    ]
    return case


@pytest.mark.parametrize(
    ("cracking", "concrete"),
    [("none", EC2), ("smeared", EC2 | {"fct": 0}), ("ec2", EC2), ("smeared", EC2), ("aci", EC2)],
)
def test_patterns_match_a_search_through_all_of_them(cracking, concrete):
    ends, x = [0, 2, 9, 15, 23, 28], np.array([1, 3.75, 5.5, 12, 14, 19, 25.5])
    case = reinforced(np.diff(ends), [uniform(10)], concrete, cracking, supports=supports((0, "free"), (2, "pin")))
    pieces = [uniform(14, start=start, end=end) for start, end in itertools.pairwise(ends)]
    ways = [list(itertools.compress(pieces, on)) for on in itertools.product((0, 1), repeat=5)]
    result = solve(case | {"loads": [*case["loads"], uniform(14, day=60, variable={})]})
    names = ("moment", "shear", "deflection")
    sound = searched(case, ways, names, x, 60)
    # Each pattern's cracks stay. So the search also starts from a beam that has had the worst ones, a moment before.
    worst = [(1, 0, 1, 0, 1), (0, 1, 0, 1, 0), (0, 1, 1, 0, 1), (1, 0, 1, 1, 0), (0, 1, 0, 1, 1), (1, 1, 0, 1, 0)]
    for number, on in enumerate(worst):
        instant = {"day": 59.998 + 2e-4 * number, "until": 59.9981 + 2e-4 * number}
        case["loads"] += [load | instant for load in itertools.compress(pieces, on)]
    cracked = searched(case, ways, names, x, 60)
    expected = {name: np.sort([*sound[name], *cracked[name]], axis=0)[[0, -1]] for name in names}
    assert_bounds(result, expected, x, 60, 1e-3 if cracking == "none" else 0.02)


@pytest.mark.parametrize(("cracking", "concrete"), [("none", ELASTIC), ("smeared", ELASTIC | {"fct": 0})])
def test_a_vehicle_matches_a_search_through_its_positions(cracking, concrete):
    case, x = reinforced([6, 9], [uniform(10)], concrete, cracking), np.array([2.5, 6, 10.5])
    axles = [[0, 40], [1.5, 90]]
    ways = [
        [at("point", place, weight) for behind, weight in axles if 0 <= (place := first + way * behind) <= 15]
        for first in np.arange(-1.5, 16.6, 0.25)
        for way in (1, -1)
    ]
    names = ("moment", "deflection") + ("crack_width",) * (cracking != "none")
    result = solve(case | {"loads": [*case["loads"], vehicle(axles, day=60)]})
    expected = searched(case, ways, names, x, 60)
    assert_bounds(result, expected, x, 60, 5e-3)


@pytest.mark.parametrize("cracking", ["smeared", "ec2"])
def test_the_cracks_of_the_rarer_load_stay_from_its_day(cracking):
    def sags(*loads):
        case = reinforced([8], [uniform(6), *loads], ELASTIC | {"fct": 3}, cracking)
        return solve(case, days=[59, 61]).deflection(4, [59, 61])

    before, after = sags(uniform(14, day=60, variable={}))
    assert before == approx(sags()[0]) and after > 1.5 * before
    assert after == approx(sags(uniform(14, day=60, until=60.5))[1], rel=2e-3)


def test_report_days_and_storage_change_no_envelope(tmp_path):
    case = reinforced([7, 7], [uniform(10), uniform(12, day=40, variable="office")], EC2, "ec2")
    whole = solve(case, days=[900])
    solve(case, days=[100, 900], store="reports").save(tmp_path / "result.h5")
    lean = load_result(tmp_path)
    for name in ("moment", "deflection", "crack_width", "bar_stress"):
        assert np.array(lean.envelope(name, 3, 900)) == approx(np.array(whole.envelope(name, 3, 900)), rel=2e-3)


@pytest.mark.parametrize("load", [uniform(5, variable="office"), vehicle([[0, 20], [1.2, 20]], lane=2)])
def test_the_number_of_solutions_does_not_grow_with_the_spans(monkeypatch, load):
    counts, balanced = [], Trials.balanced
    monkeypatch.setattr(Trials, "balanced", lambda *given: counts.append(counts.pop() + 1) or balanced(*given))
    for spans in (12, 36):
        counts.append(0)
        solve(reinforced([6] * spans, [uniform(10), load | {"day": 60}], EC2, "ec2"), elements_per_span=4)
    assert counts[1] < 1.5 * counts[0]


def test_a_beam_that_cannot_carry_the_characteristic_load_stops():
    case = reinforced([8], [uniform(10), uniform(60, day=40, variable="office")], EC2, "ec2", steel={"fy": 500})
    with pytest.raises(AnalysisError, match=r"on day 40, under the variable loads: at x = .* capacity"):
        solve(case)


@pytest.mark.parametrize(
    ("load", "message"),
    [
        (uniform(5, variable="ofice"), 'did you mean "office"'),
        (uniform(5, variable={"sustained": 30}), "variable.sustained = 30: .* a fraction, not a percentage"),
        (uniform(5, variable={"sustained": 0.6, "frequent": 0.5}), "frequent = 0.5 is less than sustained"),
        (uniform(5, variable={"sustain": 0.3}), "is an unknown key"),
        (uniform(5, variable="office", ramp=10), "remove history, ramp and cycle"),
        ({"type": "self-weight", "variable": "office"}, "is permanent"),
        (vehicle("HS20"), "use one of HL-93, LM1"),
        (vehicle([[0, 100], [1200, 100]]), "behind the first axle, in m"),
        (vehicle("LM1", variable="office"), "no share of a vehicle is sustained"),
    ],
)
def test_a_variable_load_that_makes_no_sense_is_refused(load, message):
    with pytest.raises(CaseError, match=message):
        load_case(beam([8], [load]))


def test_opposite_loads_of_one_action_do_not_cancel():
    wind = solve(beam([8, 8], [uniform(value, variable="wind") for value in (10, -8)]))
    assert wind.envelope("moment", 8, 28) == approx((-80, 64))
    heat = [{"type": "temperature", "top": top, "bottom": 0, "variable": "temperature"} for top in (15, -8)]
    assert solve(beam([8, 8], heat)).envelope("moment", 8, 28) == approx(1.5 * EI * 1e-5 / 0.6 * np.array([-8, 15]))


def test_two_vehicles_are_one_stream_of_traffic():
    def frequent(*factors):
        loads = [{"type": "vehicle", "axles": "HL-93", "factor": factor} for factor in factors]
        return solve(beam([20], loads), elements_per_span=4).envelope("moment", 10, 28, "frequent")

    assert frequent(0.45, 0.45) == approx(frequent(0.9))

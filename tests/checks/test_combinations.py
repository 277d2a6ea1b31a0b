"""Each code's combinations and the engineer's own; and whole jobs whose verdict depends on them."""

import csv
import re
import tomllib
from unittest import mock

import pytest
from beams import CREEPING, EC2, EI, JOBS, at, beam, uniform
from pytest import approx
from verdicts import measured, rows

import feshrink
from feshrink import CaseError, load_case, load_result, solve
from feshrink.quantities import Units
from feshrink.views import pages

KSI, INCH = 6.894757, 25.4
# The moment over the pier of two 8 m spans, for 1 °C between the faces.
EACH_DEGREE = 1.5 * EI * 1e-5 / 0.6


def job(name):
    return tomllib.loads((JOBS / "envelopes" / f"{name}.toml").read_text())


def gradient(top, **keys):
    return {"type": "temperature", "top": top, "bottom": 0, "variable": "temperature", **keys}


@pytest.mark.parametrize(
    ("name", "key", "face", "value", "slack"),
    [
        ("winter_and_axle", "tension", "bottom", 2.80 + 2.50, 0.01),
        ("winter_and_sun", "tension", "bottom", 5.43, 0.01),
        ("truck_hides_cooling", "tension", "top", 0.89, 0.01),
        ("sun_and_traffic", "compression", "top", 12.2, 0.1),
        ("tie_and_floor_load", "tension", "bottom", 3.52, 0.01),
    ],
)
def test_loads_are_placed_for_the_stress_that_is_checked(name, key, face, value, slack):
    result = solve(job(name))
    row = measured(result, key, face=face)
    assert (row.status, row.value) == ("exceeded", approx(value, abs=slack))
    assert row.leading_action and row.description.startswith(f"{row.leading_action} leads")
    assert result.summary()["verdict"] == "fail"


def test_a_held_deck_with_bars_cracks_under_winter_and_sun_together():
    case = job("winter_and_sun")
    case["materials"]["b"] = {"model": "steel", "fy": 500}
    case["sections"]["s"]["bars"] = [
        {"depth": depth, "diameter": 32, "spacing": 100, "material": "b"} for depth in (60, 1140)
    ]
    result = solve(case, cracking="ec2")
    assert result.first_crack_day == 30 and result.envelope("crack_width", 20, 30)[1] > 0


def test_service_3_takes_half_the_gradient():
    row = measured(solve(job("service3_gradient")), "tension", face="bottom", combination="service-3")
    assert row.value == approx(2.89, abs=0.02) and "0.5 × loads[3] (temperature)" in row.description


def test_service_3_takes_all_the_live_load_with_elastic_gains_unless_told():
    case = job("service3_factor")
    result = solve(case)
    assert measured(result, "tension", face="bottom", combination="service-3").value / KSI == approx(0.770, abs=0.002)
    assert "100 % of the live load in Service III" in result.summary()["headline"]
    case["loads"][2]["variable"] = {"frequent": 0.8}
    assert measured(solve(case), "tension", face="bottom", combination="service-3").value / KSI == approx(
        0.481, abs=0.002
    )


def test_the_three_service_combinations():
    loads = [uniform(10, variable={}), gradient(-10), uniform(2, variable="wind"), at("settlement", 0, 4, variable={})]
    result = solve(beam([8, 8], loads, checks={"code": "aashto"}))
    live, wind, cold, settled = 80, 16, 10 * EACH_DEGREE, 1.5 * EI * 0.004 / 8**2
    expected = {
        "service-1": live + 0.5 * cold + wind + settled,
        "service-2": 1.3 * live,
        "service-3": 0.8 * live + 0.5 * cold + settled,
    }
    expected |= {"characteristic": expected["service-1"], "frequent": expected["service-3"]}
    assert {name: -result.envelope("moment", 8, 28, name)[0] for name in expected} == approx(expected)


def test_a_gradient_counts_in_full_without_the_live_load():
    result = solve(beam([8, 8], [uniform(1, variable={}), gradient(-20)], checks={"code": "aashto"}))
    for name in ("service-1", "service-3"):
        assert result.envelope("moment", 8, 28, name)[0] == approx(-20 * EACH_DEGREE)


def test_temperature_on_a_bridge_has_its_own_shares():
    result = solve(job("bridge_temperature_shares"))
    assert result.envelope("moment", 8, 60, "quasi-permanent") == approx((1096, 1306), abs=0.6)
    for structure, shares in (("building", (0.5, 0)), ("bridge", (0.6, 0.5))):
        warm = solve(beam([8, 8], [gradient(10)], checks={"structure": structure}))
        found = [warm.envelope("moment", 8, 28, name)[1] for name in ("frequent", "quasi-permanent")]
        assert found == approx([10 * EACH_DEGREE * share for share in shares])


def test_aci_takes_every_load_in_full():
    loads = [uniform(10, variable="office"), uniform(5, variable="shopping")]
    found = [solve(beam([8], loads, checks={"code": code})).envelope("moment", 4, 28)[1] for code in ("aci318", "ec2")]
    assert found == approx([120, 80 + 0.7 * 40])


def test_naming_a_vehicles_action_keeps_its_shares():
    assert solve(job("named_action_loses_psi")).envelope("moment", 10, 28, "frequent")[1] == approx(2655, rel=1e-5)


def test_the_live_deflection_of_a_storage_floor():
    row = measured(solve(job("live_deflection")), "live")
    assert (row.status, row.day, row.value / INCH) == ("exceeded", 90, approx(0.81, abs=0.01))


def test_national_factors_replace_only_those_that_are_given():
    snow = uniform(5, variable={"category": "snow", "frequent": 0.5, "sustained": 0.2})
    result = solve(beam([8], [snow, uniform(10, variable="storage")]))
    found = [result.envelope("moment", 4, 28, name)[1] for name in ("characteristic", "frequent", "quasi-permanent")]
    assert found == approx([120, 0.5 * 40 + 0.8 * 80, 0.2 * 40 + 0.8 * 80])


def own(factors, name="snow/only", **tables):
    loads = [uniform(10, variable="storage"), uniform(5, variable="snow", name="drift")]
    return beam([8], loads, combinations=[{"name": name, "factors": factors}], **tables)


def test_an_own_combination_in_envelopes_limits_and_files(tmp_path):
    limit = {"key": "deflection", "limit": "5 mm", "combination": "snow/only"}
    result = solve(own({"snow": 0.1, "drift": 1.2}, limits=[limit]))
    result.save(tmp_path / "result.h5")
    for each in (result, load_result(tmp_path)):
        assert each.envelope("moment", 4, 28, "snow/only") == approx((0, 48))
        row = measured(each, "deflection")
        assert (row.combination, row.value) == ("snow/only", approx(1e3 * 5 * 6 * 8**4 / 384 / EI))
        assert row.description == '1.2 × "drift" on 0–8 m'


def test_an_own_combination_that_the_beam_cannot_carry_leaves_its_limits_unchecked():
    limits = [{"key": "deflection", "limit": "500 mm", "combination": "heavy"}]
    case = own({"storage": 5, "snow": 5}, "heavy", limits=limits, concrete=EC2, bars=[(550, 1200)], steel={"fy": 500})
    result = solve(case, cracking="ec2")
    assert result.complete and "cannot carry" in rows(result, "deflection", "unchecked")[0].reason
    assert any('"heavy" has no envelope' in warning for warning in result.warnings)
    with pytest.raises(CaseError, match="cannot carry it"):
        result.envelope("moment", 4, 28, "heavy")


def temperatures(count):
    return [gradient(5, variable={"action": f"sun {number}"}) for number in range(count)]


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (own({"snwo": 1}), r'combinations\[0\]\.factors\.snwo = 1: .* did you mean "snow"'),
        (own({"snow": 100}), "it is the factor on that action"),
        (own({"snow": 1, "Snow": 0.5}), "is given twice"),
        (own({"snow": 1}, "Frequent"), "is built in; choose another name"),
        (
            own({"snow": 1}, limits=[{"key": "total", "limit": "9 mm", "combination": "rare"}]),
            r"limits\[0\]\.combination",
        ),
        (
            beam([8], [uniform(5, name="tiles")], combinations=[{"name": "a", "factors": {"tiles": 1}}]),
            "is a permanent load",
        ),
        (beam([8], [uniform(5, variable={"category": "storage", "frequent": 0.5})]), "less than sustained = 0.8"),
        (beam([8], [uniform(5, variable={"pattern": "sometimes"})]), 'must be true, false or "short-term"'),
        (beam([8], [uniform(5, variable={"exclusive": name}) for name in ("Crane", "crane")]), "spelt in another way"),
        (beam([8], [uniform(1, variable={"action": str(n)}) for n in range(51)]), "51 variable actions .* limit of 50"),
        (beam([8], [{"type": "vehicle", "axles": "LM1"}] * 21), "21 vehicles, over the limit of 20"),
        (beam([8], [{"type": "vehicle", "axles": [[n, 1] for n in range(201)]}]), "more than 200 axles"),
        (beam([8], temperatures(40)), "over 1,000 load cases"),
    ],
)
def test_what_is_refused(case, message):
    with pytest.raises(CaseError, match=message):
        load_case(case)


def test_too_many_places_are_refused_before_any_is_tried():
    with pytest.raises(CaseError, match="points of influence, over the limit of 20,000,000"):
        solve(beam([8] * 400, [{"type": "vehicle", "axles": "LM1"}]))


def sheet(folder, name):
    return list(csv.DictReader((folder / name).open(encoding="utf-8-sig")))


def test_bearings_and_tenth_points(tmp_path):
    warm = [gradient(top, bottom=top) for top in (20, -10)]
    result = solve(beam([10, 10], [uniform(1), uniform(10, variable={}, name="=crowd"), *warm], checks={"uplift": 9}))
    end = result.summary()["bearings"][2]
    assert (end["x"], end["combination"], end["uplift"]) == (20, "characteristic", approx(2.5))
    assert end["reaction"] == approx([3.75 - 6.25, 3.75 + 43.75]) and end["movement"] == approx([-2, 4])
    assert end["rotation"] == approx([-(1 / 48 + 10 / 32) * 1e3 / EI, (10 / 96 - 1 / 48) * 1e3 / EI], rel=1e-5)
    feshrink.write_csv(result, tmp_path, units="us")
    written = [row for row in sheet(tmp_path, "bearings.csv") if row["combination"] == "characteristic"]
    assert float(written[2]["movement_max (in)"]) == approx(4 / INCH)
    feshrink.write_csv(result, tmp_path)
    at_04 = {
        (row["quantity"], row["face"]): (float(row["min"]), float(row["max"]))
        for row in sheet(tmp_path, "tenth_points.csv")
        if (row["combination"], row["span"], row["point"]) == ("characteristic", "1", "0.4")
    }
    assert at_04["moment", ""] == approx((7 - 25, 7 + 95))
    assert at_04["stress", "bottom"] == approx((-18 / 18, 102 / 18), rel=1e-3)
    (uplift,) = (row for row in sheet(tmp_path, "checks.csv") if row["check"] == "uplift")
    assert uplift["leading action"] == "'=crowd" and '"=crowd" on 10–20 m' in uplift["loads"]
    # Its figures take seconds.
    with mock.patch.object(pages, "_pictures", return_value=mock.MagicMock()):
        page = pages.report(result, pages.Opinions([], [], [], None), None, Units())
    assert re.search(r"Bearings.*-2\.5 / 47\.5.*tenth points.*1: 0\.4.*-18\.0 / 102\.0", page, re.DOTALL)


def test_a_prop_moves_only_from_the_day_that_it_is_put_in():
    case = beam([8], [uniform(10), uniform(10, day=60)], supports=[{"x": 2, "day": 40}], days=[60])
    prop = solve(case).summary()["bearings"][1]
    turned = solve(beam([2, 6], [uniform(10)])).rotation(2, 28)
    assert (prop["x"], prop["combination"], prop["rotation"]) == (2, "permanent", approx([0, turned], abs=1e-8))


@pytest.mark.parametrize("key", ["after", "rotation"])
def test_a_load_that_may_come_only_after_the_partitions_leaves_their_limit_unchecked(key):
    def row(day, **keys):
        load = uniform(20, day=day, variable={"category": "storage", **keys})
        limits = [
            {"key": key, "limit": "10 mm" if key == "after" else 0.004, "since": 400, "combination": "quasi-permanent"}
        ]
        (found,) = rows(solve(beam([8], [load], CREEPING, days=[9000], limits=limits)), key, own_name="limits[0]")
        return found

    early = row(40)
    assert [each.status for each in (row(401), early, row(40, pattern="short-term"))] == [
        "exceeded",
        "unchecked",
        "met",
    ]
    assert "if the load comes only later or never" in early.reason


def test_a_variable_cooling_does_not_make_the_stress_under_traffic_an_imposed_one():
    case = job("imposed")
    with_cooling = measured(solve(case), "bar_stress", limit=400)
    case["loads"] = [load for load in case["loads"] if load["type"] != "temperature"]
    without = measured(solve(case), "bar_stress", limit=400)
    assert with_cooling.status == without.status == "exceeded" and with_cooling.value >= 0.99 * without.value


def test_a_stress_that_may_peak_just_before_it_counts_as_imposed_never_passes():
    case = job("about_to_run_through")
    (row,) = rows(solve(case), "bar_stress", limit=280)
    assert row.status == "unchecked" and "just before that" in row.reason
    assert measured(solve(case, days=[1060, 5000]), "bar_stress", limit=280).status == "exceeded"


@pytest.mark.parametrize("cracking", ["ec2", "smeared"])
def test_no_variable_load_helps_at_transfer(cracking):
    case = job("stored_at_transfer")
    case["analysis"]["cracking"] = cracking
    loaded, bare = solve(case), solve(case | {"loads": case["loads"][:1]})
    for key, face in (("tension_transfer", "top"), ("compression_transfer", "bottom")):
        assert measured(loaded, key, face=face).value == approx(measured(bare, key, face=face).value, rel=1e-3)
    assert loaded.summary()["verdict"] == "fail"


def test_a_variable_load_counts_in_full_during_construction():
    def row(**keys):
        case = job("stored_at_transfer")
        case["tendons"][0]["area"], case["checks"]["service_day"] = 700, 90
        case["loads"][1] = uniform(16, day=40, until=60, **keys)
        return max(rows(solve(case), "tension", face="bottom"), key=lambda each: each.value or 0)

    variable, plain = row(variable="office"), row()
    assert variable.status == "exceeded" and variable.value == approx(plain.value, rel=0.03)


@pytest.mark.parametrize(
    ("spans", "share", "is_told"), [([8, 8], 0.95, True), ([8, 8], 0.8, False), ([8], 0.95, False)]
)
def test_a_close_check_of_a_cracked_continuous_beam_warns_of_patterns_in_turn(spans, share, is_told):
    def run(limit):
        loads, bars = [uniform(8), uniform(10, day=60, variable="office")], [(50, 1500), (550, 1500)]
        analysis = {"cracking": "ec2", "elements_per_span": 8, "steps_per_decade": 3}
        return solve(beam(spans, loads, EC2, bars, [9000], analysis, checks={"total": f"{limit} mm"}))

    result = run(max(row.value for row in rows(run(100), "total")) / share)
    assert any("one place after another" in line for line in result.summary()["notes"]) == is_told

"""Minimum steel, uplift, exposure, the scatter of prestress, anchorages and transfer, against sums by hand."""

import math

import pytest
from beams import JOBS
from pytest import approx
from verdicts import (
    LIFE,
    bars,
    coarse,
    elastic,
    elastic_prestressed,
    job,
    judged,
    line,
    measured,
    point,
    reasons,
    rows,
    slab,
    weight,
)

import feshrink

KSI = 6.894757
C40 = {"model": "ec2", "grade": "C40/50"}
FCTM_40 = 0.3 * 40 ** (2 / 3)
# Of `elastic_prestressed`, in N and mm.
AREA, INERTIA, FORCE = 400 * 800, 400 * 800**3 / 12, 1.2e6


def light_slab(code):
    loads = [weight(28), line(3, 60, variable="office")]
    return coarse(job([5], 1000, 300, [bars(265, 6, spacing=200)], loads, C40, 60, checks={"code": code, "since": 59}))


@pytest.mark.parametrize(
    ("code", "needed"),
    [
        ("ec2", 0.26 * FCTM_40 / 500 * 1000 * 265),
        ("aci318", 0.0018 * 1000 * 300),
        ("aashto", 0.67 * 1.6 * 0.24 * math.sqrt(40 * KSI) * 15e6 / 0.9 / (0.9 * 265 * 500)),
    ],
)
def test_minimum_steel_of_a_slab(code, needed):
    result, verdict = judged(light_slab(code))
    row = measured(result, "minimum_steel")
    assert (verdict, row.face, row.value, row.limit) == (
        "fail",
        "bottom",
        approx(needed, rel=2e-3),
        approx(141.4, abs=0.1),
    )
    assert rows(result, "minimum_steel", "inapplicable", face="top")


def test_a_low_fct_does_not_lower_the_minimum_steel():
    case = light_slab("ec2")
    case["materials"]["c"] = C40 | {"fct": 2.4}
    assert measured(feshrink.solve(case), "minimum_steel").value == approx(0.26 * FCTM_40 / 500 * 1000 * 265, rel=1e-3)


def test_minimum_steel_of_a_tee_takes_the_width_in_tension():
    steel = [bars(50, 16, count=6), bars(550, 16, count=3)]
    case = coarse(job([6, 6], 0, 0, steel, [line(5, 28)], C40, checks={"code": "ec2"}))
    case["sections"]["s"]["parts"] = [
        {"width": 1200, "height": 150, "material": "c"},
        {"width": 300, "height": 450, "material": "c"},
    ]
    centroid = (180e3 * 75 + 135e3 * 375) / 315e3
    widths = {"top": (180e3 + 300 * (centroid - 150)) / centroid, "bottom": 300}
    result = feshrink.solve(case)
    for face, width in widths.items():
        assert measured(result, "minimum_steel", face=face).value == approx(
            0.26 * FCTM_40 / 500 * width * 550, rel=2e-3
        )
    case["checks"]["code"] = "aci318"
    needed = measured(feshrink.solve(case), "minimum_steel", face="bottom").value
    assert needed == approx(0.25 * math.sqrt(40) / 500 * 300 * 550, rel=1e-3)


def test_a_deck_on_steel_needs_bars_over_the_pier():
    case = coarse(job([12, 12], 2000, 150, [bars(40, 8, spacing=200)], [line(8, 28)], checks={"code": "aashto"}))
    case["materials"]["plate"] = {"model": "steel", "fy": 355}
    girder = {"shape": "i", "width": 200, "height": 500, "web_width": 10, "flange_thickness": 16, "material": "plate"}
    case["sections"]["s"]["parts"].append(girder)
    row = measured(feshrink.solve(case), "minimum_steel")
    assert (row.face, row.value, row.status) == ("top", approx(0.01 * 2000 * 150), "exceeded")


def test_tendons_count_toward_the_minimum_steel():
    case = elastic_prestressed(40, code="ec2", r_inf=1, r_sup=1)
    row = measured(feshrink.solve(case), "minimum_steel")
    assert row.limit == approx(1000 * 0.9 * 1860 / 500)
    row = measured(feshrink.solve(elastic_prestressed(40, kind="unbonded", code="aci318")), "minimum_steel")
    assert (row.value, row.limit, row.utilisation) == (approx(0.004 * 400 * 400), 0, None)


def balcony(**checks):
    loads = [weight(14), line(1.5, 60), point(3.2, 1, 60), line(2.5, 90, start=1.5, variable="residential")]
    case = job([1.5, 1.7], 1000, 200, [bars(168, 10, spacing=200)], loads, checks={"since": 60} | checks)
    return coarse(case | {"supports": [{"x": 3.2, "type": "free"}]})


def test_a_balcony_without_top_bars_fails_and_its_uplift_is_named():
    result, verdict = judged(balcony(code="ec2"))
    assert verdict == "fail" and measured(result, "minimum_steel", face="top").limit == 0
    pull = ((6.5 + 2.5) * 1.7**2 / 2 + 1.7) / 1.5 - 6.5 * 1.5 / 2
    row = measured(result, "uplift")
    assert (row.status, row.x, row.value) == ("exceeded", 0, approx(pull, rel=1e-3))
    assert measured(feshrink.solve(balcony(code="ec2", uplift=10)), "uplift").status == "met"


def test_without_a_code_uplift_is_a_gap_and_a_built_in_end_is_exempt():
    tip = [{"x": 3.2, "type": "free"}]
    result, verdict = judged(elastic([1.5, 1.7], [point(3.2, 5, 28)], supports=tip))
    assert verdict == "incomplete" and "pulls the beam down" in reasons(result)
    built_in = [{"x": 0, "type": "fixed"}, *tip]
    assert judged(elastic([1.5, 1.7], [point(3.2, 5, 28)], supports=built_in))[1] == "pass"


@pytest.mark.parametrize(
    ("checks", "widths", "compression"),
    [
        ({}, [0.3, 0.3], ["top", "bottom"]),
        ({"exposure": "XC1"}, [0.4, 0.4], []),
        ({"exposure": "XC1", "structure": "bridge"}, [0.3, 0.3], []),
        ({"exposure": ["XC1", "XD1"]}, [0.3, 0.3], ["top", "bottom"]),
        ({"exposure": {"top": "XD3", "bottom": "X0"}}, [0.3, 0.4], ["top"]),
        ({"exposure": {"bottom": "XC4"}}, [0.3, 0.3], ["top"]),
        ({"exposure": "XF3"}, [0.3, 0.3], ["top", "bottom"]),
    ],
)
def test_the_limits_of_each_exposure_class(checks, widths, compression):
    result = feshrink.solve(coarse(slab(4, **checks)))
    assert [measured(result, "crack_width", face=face).limit for face in ("top", "bottom")] == widths
    assert [row.face for row in rows(result, "compression", "met")] == compression


def stress_below_duct(load, factor, margin):
    below = 200 + math.sqrt(4 * 2.5 * 1000 / math.pi) / 2 + margin
    return -factor * FORCE * (1 / AREA + 200 * below / INERTIA) + 1e6 * load * 10**2 / 8 * below / INERTIA


@pytest.mark.parametrize(
    ("checks", "combination", "load", "factor", "margin"),
    [
        ({"exposure": "XC3"}, "quasi-permanent", 30 + 0.3 * 20, 0.9, 25),
        ({"exposure": "XD3"}, "frequent", 30 + 0.5 * 20, 0.9, 25),
        ({"exposure": "XS1", "structure": "bridge"}, "frequent", 30 + 0.5 * 20, 0.9, 100),
        ({"exposure": {"top": "XD3", "bottom": "XC2"}, "r_inf": 0.95}, "quasi-permanent", 30 + 0.3 * 20, 0.95, 25),
    ],
)
def test_decompression_at_the_lower_prestress(checks, combination, load, factor, margin):
    row = measured(feshrink.solve(elastic_prestressed(30, 20, code="ec2", **checks)), "decompression")
    assert (row.combination, row.prestress, row.x) == (combination, "r_inf", 5)
    assert row.value == approx(stress_below_duct(load, factor, margin), abs=0.01)


def test_a_box_that_is_decompressed_under_frequent_loads_but_not_under_characteristic_ones():
    case = feshrink.load_case(JOBS / "span_by_span_box.toml").to_dict()
    case["checks"] |= {"exposure": "XD3", "r_inf": 1, "r_sup": 1}
    for load in case["loads"]:
        if load["type"] == "temperature":
            # The reference values are for the factors of a building.
            load["variable"] = {"category": "temperature", "frequent": 0.5, "sustained": 0}
    case["limits"] = [{"name": "faces", "key": "tension", "limit": 0, "combination": "frequent"}]
    result = feshrink.solve(case)
    assert measured(result, "tension", face="top", own_name=None).value == approx(0.91, abs=0.01)
    assert measured(result, "tension", face="top", own_name="faces").value == approx(-0.47, abs=0.01)
    assert [row.combination for row in rows(result, "decompression", "met")] == ["frequent", "frequent"]
    assert any("decompression is less strict" in note for note in result.summary()["notes"])


def test_the_upper_prestress_governs_compression():
    result = feshrink.solve(elastic_prestressed(1, code="ec2", kind="unbonded"))
    row = measured(result, "compression_sustained", face="bottom")
    assert (row.prestress, row.value) == ("r_sup", approx(1.05 * FORCE * (1 / AREA + 200 * 400 / INERTIA), rel=2e-3))
    assert rows(result, "decompression", "inapplicable")


def test_a_stricter_width_keeps_the_codes_prestress_and_loads():
    result = feshrink.solve(elastic_prestressed(30, 20, code="ec2", compression_sustained=5, crack_width=0.1))
    assert measured(result, "compression_sustained", face="top").prestress == "r_inf"
    assert measured(result, "crack_width", face="bottom").combination == "frequent"


def test_decompression_sees_the_tension_inside_a_heated_section():
    """Heat at the top leaves both faces compressed and the inside stretched, so the faces cannot tell."""
    profile = [[0, 20], [100, 0]]
    heat = {"type": "temperature", "profile": profile, "day": 60, "variable": {"frequent": 1}}
    case = elastic_prestressed(1, depth=300, code="ec2", exposure="XD1", r_inf=1, r_sup=1)
    case["loads"].append(heat)
    case["analysis"]["layers"] = 40
    force = 0.35 * 20 * 100 * 400 / 2
    lever = 400 - 100 / 3
    above = 100 + math.sqrt(4 * 2.5 * 1000 / math.pi) / 2 + 25
    below = above - 2 * (above - 100)
    by_heat = force / AREA + force * lever * below / INERTIA
    expected = by_heat - FORCE * (1 / AREA + 100 * below / INERTIA)
    for store in ("all", "reports"):
        result = feshrink.solve(case, store=store)
        assert measured(result, "decompression").value == approx(expected, abs=0.02)
        assert any("days that were stored" in note for note in result.summary()["notes"]) == (store == "reports")


def car_park_beam(exposure):
    loads = [weight(28), line(13, 40), line(10, 60, variable="parking")]
    checks = {"code": "ec2", "since": 59, "exposure": exposure}
    tendon = {"type": "post-tensioned", "material": "strand", "area": 900, "diameter": 50, "stress": 1400, "day": 28}
    tendon |= {"profile": "parabolic", "points": [[0, 400], [7, 670], [14, 400]]}
    return coarse(job([14], 400, 800, [bars(745, 25, count=6)], loads, C40, 75, checks=checks, tendons=[tendon]))


@pytest.mark.parametrize(("exposure", "verdict"), [("X0", "pass"), ("XC1", "pass"), ("XC2", "fail"), (None, "fail")])
def test_a_beam_that_is_cracked_at_its_tendon_passes_only_when_dry(exposure, verdict):
    assert judged(car_park_beam(exposure))[1] == verdict


def test_the_factor_is_on_the_force_that_is_left():
    """With nothing but prestress and its losses, every stress is in proportion to it."""
    case = car_park_beam("XC3") | {"loads": []}
    case["sections"]["s"]["bars"] = []
    case["analysis"]["cracking"] = "none"
    case["tendons"][0]["points"][1][1] = 500
    case["checks"] = {"r_inf": 0.9}
    case["limits"] = [{"key": "tension", "limit": 0, "face": "bottom", "x": 7}]
    result = feshrink.solve(case)
    assert measured(result, "tension").value == approx(0.9 * result.stress(7, 800, result.days[-1]), rel=1e-3)


@pytest.mark.parametrize(("code", "stress", "slip", "left"), [("aci318", 1485, 3, 1425), ("aashto", 1560, 10, 1361)])
def test_tendon_stress_at_the_anchorage(code, stress, slip, left):
    tendon = {"type": "post-tensioned", "material": "strand", "area": 900, "stress": stress, "slip": slip, "day": 14}
    tendon |= {"profile": "parabolic", "points": [[0, 350], [5, 520], [10, 350]]}
    result = feshrink.solve(coarse(job([10], 500, 700, [], [weight(14)], C40, checks={"code": code}, tendons=[tendon])))
    row = measured(result, "tendon_anchorage")
    assert (row.status, row.value, row.limit) == ("exceeded", approx(left, abs=1), approx(0.7 * 1860))
    assert measured(result, "jacking_stress").limit == approx({"aashto": 0.9 * 1674, "aci318": 0.8 * 1860}[code])


def test_the_limits_at_transfer_are_for_transfer_only():
    deck = {"width": "96 in", "height": "8 in", "material": "deck", "cast_day": 120}
    strands = {"type": "pretensioned", "material": "strand", "strands": 26, "strand_area": "0.217 in2", "day": 1}
    strands |= {"diameter": "0.6 in", "stress": "202.5 ksi", "bed_time": "18 h", "profile": "harped"}
    strands["points"] = [[f"{x} ft", f"{depth} in"] for x, depth in ((0, 55), (40, 67), (60, 67), (100, 55))]
    loads = [weight(1), line("0.3 klf", 150), line("1 klf", 240, variable={"frequent": 0.8})]
    girder = {"model": "aashto", "fc": "7 ksi", "fci": "5.5 ksi", "drying_age": 1}
    case = job(["100 ft"], 0, 0, [bars("3 in", 13, spacing=230)], loads, girder, 60, [LIFE], {"code": "aashto"})
    case["materials"] |= {"deck": {"model": "aashto", "fc": "4 ksi"}}
    case["materials"]["strand"] |= {"fpk": "270 ksi", "relaxation": "magura"}
    case["sections"]["s"]["parts"] = [deck, {"shape": "girder", "name": "BT-63", "material": "c"}]
    result, verdict = judged(coarse(case | {"tendons": [strands]}))
    assert {row.day for row in result.checks if row.key.endswith("_transfer") and row.value is not None} == {1}
    assert verdict == "pass"
    between = measured(result, "tension", part="c", face="top", combination="quasi-permanent")
    assert between.limit == approx(0.19 * KSI * math.sqrt(7), rel=0.15) and "during construction" in between.name


def test_steel_that_yields_does_not_meet_a_limit_of_fy():
    case = coarse(job([8, 8], 300, 150, [], [line(75, 28)], checks={"code": "ec2", "since": 28}))
    case["materials"]["plate"] = {"model": "steel", "fy": 275}
    girder = {"shape": "i", "width": 200, "height": 500, "web_width": 10, "flange_thickness": 16, "material": "plate"}
    case["sections"]["s"]["parts"] = [girder]
    row = measured(feshrink.solve(case), "steel_stress", face="top")
    assert (row.value, row.status, row.reason) == (approx(275), "exceeded", "the steel yields")


@pytest.mark.parametrize(
    ("width", "height", "ratio"),
    [(700, 600, 1.4 / 500 * 550 / 600), (1000, 600, 0.0018), (1800, 600, 0.0018)],
)
def test_under_aci_a_wide_beam_is_no_slab(width, height, ratio):
    case = job([6], width, height, [bars(550, 16, spacing=175)], [weight(28)], checks={"code": "aci318"})
    assert measured(feshrink.solve(coarse(case)), "minimum_steel").value == approx(ratio * width * height)


@pytest.mark.parametrize(("code", "limit"), [("aci318", 0.46), ("aashto", 0.43)])
def test_a_face_that_bonded_tendons_do_not_compress_is_checked_as_reinforced(code, limit):
    loads = [weight(7), point(12, 120, 60), point(12, 50, 60, variable="snow")]
    strand = {"type": "pretensioned", "material": "strand", "area": 400, "diameter": 12.7, "stress": 1350}
    case = job([10.5, 1.5], 400, 800, [bars(70, 25, count=2)], loads, checks={"code": code})
    case |= {"supports": [{"x": 12, "type": "free"}], "tendons": [strand | {"day": 7, "depth": 630}]}
    result = feshrink.solve(coarse(case))
    (row,) = rows(result, "crack_width", "exceeded")
    assert (row.face, row.x, row.limit, row.combination) == (
        "top",
        10.5,
        limit,
        "service-1" if code == "aashto" else "characteristic",
    )
    assert row.value == approx(result.envelope("crack_width", 10.5, row.day, side="left")[1], rel=0.02)


def test_aashtos_limit_after_seating_is_not_for_pretensioned_strand():
    result = feshrink.solve(elastic_prestressed(1, kind="pretensioned", code="aashto"))
    assert [row.status for row in rows(result, "tendon_transfer")] == ["inapplicable"]


def test_a_tendon_beyond_mid_depth_carries_moment_with_the_force_that_it_has():
    """ACI 9.6.2.1, with the tendon 380 mm from the top, and bars taken at 720."""
    row = measured(feshrink.solve(elastic_prestressed(40, depth=380, code="aci318")), "minimum_steel", face="bottom")
    modulus = INERTIA / 400
    cracking = 7.5 * 0.083035 * math.sqrt(40) * modulus + FORCE * (modulus / AREA - 20)
    expected = (1.2 * cracking / 0.9 - FORCE * 0.9 * 380) / (0.9 * 720 * 500)
    assert row.value == approx(max(expected, 0), abs=5)

"""The engineer's own limits, precamber and spans, against closed forms. EI is 48,000 kN·m²."""

import copy
import tomllib

import numpy as np
import pytest
from beams import CASES, ROOT
from pytest import approx
from verdicts import bars, coarse, elastic, job, judged, line, measured, point, reasons, rows, slab, weight

import feshrink
from feshrink.studies.comparison.hand_method import HandMethod

EI = 48


def sag(load, span, x=None):
    """In mm, of a simple span."""
    x = span / 2 if x is None else x
    return load * x * (span**3 - 2 * span * x**2 + x**3) / 24 / EI


def limited(case, **limit):
    result = feshrink.solve(case | {"limits": [{"name": "mine", **limit}]})
    return [row for row in result.checks if row.name.startswith("mine: ")]


def reinforced(**checks):
    loads = [weight(28), line(25, 28), line(15, 60, variable="office")]
    concrete = {"model": "aci209", "fck": 30}
    case = job([6], 300, 600, [bars(540, 25, count=4)], loads, concrete, 60, [60, "30 years"], {"since": 59} | checks)
    case["materials"]["bar"]["fy"] = 420
    return case


@pytest.mark.parametrize("code", [None, "ec2", "ec2-2023", "aashto", "aci318"])
def test_typed_stresses_apply_under_any_code(code):
    result = feshrink.solve(reinforced(code=code, compression=5, compression_sustained=4, tension=1))
    assert measured(result, "compression", face="top").value == approx(15.2, abs=0.3)
    assert measured(result, "compression_sustained", face="top").status == "exceeded"
    # M/W of the uncracked, transformed section is 9.2; the bars' restraint of shrinkage adds the rest.
    assert measured(result, "tension", face="bottom").value == approx(10.6, abs=0.05)


def test_a_typed_width_applies_where_the_code_has_none():
    loads = [weight(7), line(15, 30), point(12, 170, 60), line(5, 60, variable="office")]
    checks = {"code": "aci318", "since": 60, "service_day": 28, "crack_width": 0.3}
    concrete = {"model": "aci209", "fck": 55}
    case = job([10.5, 1.5], 400, 800, [bars(70, 25, count=2)], loads, concrete, 60, [60, "30 years"], checks)
    case["materials"]["bar"]["fy"] = 520
    strand = {"type": "pretensioned", "material": "strand", "area": 400, "diameter": 12.7, "stress": 1350}
    case |= {"supports": [{"x": 12, "type": "free"}], "tendons": [strand | {"day": 7, "depth": 630}]}
    result = feshrink.solve(case)
    assert result.crack_width(10.5, result.days[-1]) == approx(0.67, abs=0.005)
    # ACI takes the width under all of the live load, which adds a little.
    row = measured(result, "crack_width", face="top")
    assert (row.status, row.value) == ("exceeded", approx(result.envelope("crack_width", 10.5, row.day)[1], rel=1e-3))
    assert row.value > 0.67


def test_a_typed_tension_reaches_the_deck_and_the_girders_end_does_not_hide_midspan():
    case = tomllib.loads((CASES / "bulb_tee.toml").read_text())
    case["checks"]["tension"] = {"deck": 2.5}
    result = feshrink.solve(case)
    deck = measured(result, "tension", part="deck", face="top")
    # On the report days it is 6.66. Release 1.1 gives this when day 1150 is made one too.
    assert (deck.status, deck.value) == ("exceeded", approx(6.695, abs=0.01))
    service_3 = measured(result, "tension", part="girder", face="bottom", combination="service-3")
    assert 12 < min(service_3.x, result.x[-1] - service_3.x) < 24
    assert [row.reason for row in rows(result, "minimum_steel", face="bottom")] == ["the face sees no tension"]


def test_a_typed_limit_beats_skip_and_must_find_something():
    result, verdict = judged(coarse(slab(total=250, skip=["total", "after"])))
    assert verdict == "fail" and measured(result, "total").status == "exceeded"
    for typed in ({"tendon_stress": 1400}, {"live": 360}, {"compression": {"bar": 5}}, {"after": 500}):
        result, verdict = judged(elastic([4], [line(5, 28)], typed))
        assert verdict == "incomplete" and rows(result, next(iter(typed)), "unchecked")


def test_a_stretch_a_point_and_a_period():
    case = elastic([6], [line(4, 28), line(3, 100), line(10, 10, until=20)])
    (row,) = limited(case, key="deflection", limit="2 mm", since=75)
    assert (row.value, row.x, row.day, row.status) == (approx(sag(3, 6)), 3, 100, "met")
    (row,) = limited(case, key="deflection", limit="L/3000", start=0, end=1.1, since=20.5)
    assert (row.value, row.limit, row.x) == (approx(sag(7, 6, 1.1), rel=1e-4), 2, 1.1)
    (row,) = limited(case, key="deflection", limit="1 in", x=4.3, until=25)
    assert (row.value, row.limit, row.day) == (approx(sag(10, 6, 4.3), rel=1e-4), 25.4, 10)


def test_a_point_counts_the_settlement_of_its_supports_and_a_span_does_not():
    case = elastic([6], [line(4, 28), {"type": "settlement", "x": 6, "value": 10, "day": 28}])
    assert limited(case, key="deflection", limit="5 mm", x=3)[0].value == approx(sag(4, 6) + 5)
    assert limited(case, key="deflection", limit="5 mm")[0].value == approx(sag(4, 6))


def test_deflection_counts_upward_and_under_any_combination():
    case = elastic([6, 6], [line(10, 28, variable="office")])
    first, second = limited(case, key="deflection", limit="5 mm", combination="characteristic")
    # One span loaded.
    assert first.value == approx(second.value) == approx(0.00915 * 10 * 6**4 / EI, rel=0.01)
    (tip,) = limited(
        elastic([6, 2], [line(10, 28, end=6)], supports=[{"x": 8, "type": "free"}]),
        key="deflection",
        limit="3 mm",
        start=6,
    )
    assert (tip.value, tip.status) == (approx(2 * 10 * 6**3 / 24 / EI, rel=1e-4), "exceeded")


def test_rotation():
    case = elastic([6, 6], [line(4, 28), line(10, 60, variable={"sustained": 0})])
    (row,) = limited(case, key="rotation", limit="1 mrad", x=0)
    assert (row.value, row.unit, row.status) == (approx((4 / 48 + 10 / 32) * 6**3 / 48e3, rel=1e-4), "rad", "exceeded")
    # Only one loaded span turns the middle support.
    assert limited(case, key="rotation", limit=0.01, x=6)[0].value == approx(10 / 48 * 6**3 / 48e3, rel=1e-4)
    assert limited(case, key="rotation", limit=0.01, x=0, since=30)[0].value == approx(10 / 32 * 6**3 / 48e3, rel=1e-4)


def test_rotation_is_one_entry_of_the_registry():
    sources = [*(ROOT / "feshrink" / "checks").rglob("*.py"), *(ROOT / "feshrink" / "model").glob("*.py")]
    names_it = [path.name for path in sources if '"rotation",\n' in path.read_text(encoding="utf-8")]
    assert names_it == ["check_kinds.py"]
    assert measured(feshrink.solve(elastic([6], [line(4, 28)], {"rotation": 0.01})), "rotation").value == approx(
        0.00075
    )


def test_a_stress_for_a_face_at_a_point_between_stations():
    case = elastic([6], [line(4, 28)])
    case["analysis"]["elements_per_span"] = 48
    (row,) = limited(case, key="tension", limit=1, material="c", face="bottom", x=1.01)
    assert (row.value, row.x, row.face) == (approx(4 * 1.01 * 4.99 / 2 / 8, rel=1e-3), 1.01, "bottom")


def test_a_period_reaches_into_construction_and_must_be_run_to_its_end():
    case = elastic([6], [line(20, 10, until=15), line(4, 28)])
    assert limited(case, key="compression", limit=5, face="top")[0].status == "met"
    assert limited(case, key="compression", limit=5, face="top", until=20)[0].value == approx(20 * 36 / 8 / 8)
    assert "unchecked" in [row.status for row in limited(case, key="compression", limit=50, until="100 years")]


def test_a_columns_faces_are_left_and_right():
    case = elastic([6], [line(10, 28)], columns=[{"x": 0, "section": "s", "height": 3}])
    (row,) = limited(case, key="compression", limit=30, face="right", x=0)
    assert row.name == 'mine: columns: compressive stress in "c", right'
    assert row.value == approx(-feshrink.solve(case).column(0).stress(0, 400, 28), rel=1e-4)


@pytest.mark.parametrize(
    ("limit", "cure"),
    [
        ({"key": "deflection", "limit": 10}, '"20 mm"'),
        ({"key": "deflexion", "limit": "10 mm"}, 'did you mean "deflection"'),
        ({"key": "deflection", "limit": "10 kN"}, "limits.0..limit"),
        ({"key": "deflection", "limit": "10 mm", "x": 7}, "off the beam"),
        ({"key": "deflection", "limit": "10 mm", "x": 1, "end": 2}, "either x"),
        ({"key": "deflection", "limit": "10 mm", "start": 3, "end": 2}, "to the right"),
        ({"key": "deflection", "limit": "10 mm", "face": "top"}, "no meaning"),
        ({"key": "tension", "limit": 1, "material": "cc"}, 'did you mean "c"'),
        ({"key": "tension", "limit": 1, "combination": "rare"}, "characteristic"),
        ({"key": "tension", "limit": 1, "since": 1e5}, "after the last report day"),
        ({"key": "after", "limit": "L/500"}, "since: is missing"),
    ],
)
def test_a_faulty_limit_names_its_cure(limit, cure):
    with pytest.raises(feshrink.CaseError, match=cure):
        feshrink.load_case(elastic([6], [line(4, 28)], limits=[limit]))


def test_a_case_keeps_its_limits_as_they_were_meant():
    checks = {"total": "L/50", "live": "1 in", "camber": "L/300", "exposure": {"top": "xd3, XF4"}, "precamber": [5]}
    case = feshrink.load_case(elastic([6], [line(4, 28)], checks, limits=[{"key": "total", "limit": "L/500"}]))
    data = case.to_dict()
    assert data["checks"] == {"total": "L/50", "live": "25.4 mm", "camber": 300, "precamber": [5]} | {
        "exposure": {"top": ["XD3", "XF4"]}
    }
    assert feshrink.load_case(copy.deepcopy(data)) == case


def test_precamber_on_a_cantilever():
    case = elastic(
        [3], [line(30, 28)], {"precamber": 5}, supports=[{"x": 0, "type": "fixed"}, {"x": 3, "type": "free"}]
    )
    assert measured(feshrink.solve(case), "total").value == approx(30 * 3**4 / 8 / EI - 5, abs=1e-4)


def test_precamber_by_span_and_under_every_combination():
    loads = [line(10, 28, variable={"sustained": 0})]
    case = elastic([6, 6, 2], loads, {"precamber": [2, 0, 1]}, supports=[{"x": 14, "type": "free"}], hinges=[{"x": 6}])
    first, *_ = limited(case, key="total", limit="L/250", combination="characteristic")
    assert first.value == approx(sag(10, 6) - 2, abs=0.02)
    assert [row.value for row in rows(feshrink.solve(case), "camber")[:3]] == approx([2, 0, 1], abs=1e-3)
    case["checks"]["precamber"] = [2, 0]
    with pytest.raises(feshrink.CaseError, match=r"needs 3 values.*overhang 12–14 m"):
        feshrink.load_case(case)


def test_a_precamber_cannot_hide_any_sag():
    result, verdict = judged(elastic([6], [line(100, 1)], {"precamber": 30, "service_day": 2}))
    assert measured(result, "total").status == "met" and verdict == "fail"
    assert [row.value for row in rows(result, "camber", "exceeded")] == [approx(30)]


def test_a_tight_limit_on_sag_does_not_forbid_the_precamber_that_meets_it():
    result, verdict = judged(elastic([6], [line(60, 28)], {"precamber": 20, "total": "5 mm"}))
    assert verdict == "pass" and measured(result, "total").value == approx(sag(60, 6) - 20, abs=1e-3)
    assert "It rests on a precamber of 20 mm;" in result.summary()["headline"]


def test_a_soft_spring_does_not_shorten_a_span():
    result, verdict = judged(slab() | {"supports": [{"x": 3, "type": "spring", "stiffness": 10}]})
    row = measured(result, "total")
    assert (verdict, row.value, row.limit) == ("fail", approx(31.5, abs=0.05), 24)


def test_a_soft_spring_shortens_no_span_in_a_study_or_in_the_hand_method():
    plain = coarse(slab())
    sprung = plain | {"supports": [{"x": 3, "type": "spring", "stiffness": 0.1}]}
    bands = [
        feshrink.study(case, samples=4, workers=1).band("deflection, span 1, since day 60").mean[-1]
        for case in (plain, sprung)
    ]
    assert bands[1] == approx(bands[0], rel=0.01)
    by_hand = [
        HandMethod(feshrink.load_case(case)).shrinkage_deflection(np.array([3.0]), 18262.5) for case in (plain, sprung)
    ]
    assert by_hand[1] == approx(by_hand[0], rel=0.01) and by_hand[0] > 5


@pytest.mark.parametrize(("ratio", "lengths"), [(0.5, [6]), (5, [3, 3, 6]), (200, [3, 3])])
def test_a_spring_counts_by_its_stiffness_over_the_beams(ratio, lengths):
    spring = {"x": 3, "type": "spring", "stiffness": ratio * 48 * 48e3 / 6**3}
    case = elastic([6], [line(10, 28), line(5, 60, variable={"pattern": False})], {"live": 360}, supports=[spring])
    result = feshrink.solve(case)
    assert sorted(row.span.length for row in rows(result, "total")) == lengths
    if ratio < 1:
        assert measured(result, "live").value == approx(sag(5, 6) / (1 + ratio), rel=1e-3)


def test_a_soft_spring_at_a_tip_leaves_it_an_overhang():
    ends = [{"x": 0, "type": "fixed"}, {"x": 3, "type": "spring", "stiffness": 1}]
    row = measured(feshrink.solve(elastic([3], [line(30, 28)], supports=ends)), "total")
    assert row.value == approx(30 * 3**4 / 8 / EI, rel=1e-3) and "overhang" in row.name


def test_a_beam_on_springs_alone_keeps_its_span():
    ends = [{"x": x, "type": "spring", "stiffness": 100} for x in (0, 6)]
    result = feshrink.solve(elastic([6], [line(4, 28)], supports=ends))
    assert measured(result, "total").value == approx(sag(4, 6), rel=1e-4) and not reasons(result)


def overhanging(checks=None, **tables):
    """A load after day 60 on the 6 m span lifts the tip of the 2 m overhang by its end slope times 2 m."""
    loads = [line(1, 28), line(10, 90, end=6)]
    return elastic([6, 2], loads, {"since": 60} | (checks or {}), supports=[{"x": 8, "type": "free"}], **tables)


def test_the_rise_of_an_overhang_counts_toward_a_limit_of_the_engineers():
    rise = 10 * 6**3 / 24 / EI * 2
    at_tip = overhanging(limits=[{"name": "glass", "key": "after", "limit": "3 mm", "x": 8}])
    assert measured(feshrink.solve(at_tip), "after", own_name="glass").value == approx(rise, rel=1e-3)
    in_mm, usual = (rows(feshrink.solve(overhanging(checks)), "after")[-1] for checks in ({"after": "3 mm"}, {}))
    assert (in_mm.value, usual.value) == (approx(rise, rel=1e-3), 0) and "downward" in usual.name


def test_a_cantilever_with_no_span_beside_it_is_checked_for_its_rise():
    ends = [{"x": 0, "type": "fixed"}, {"x": 3, "type": "free"}]
    result, verdict = judged(elastic([3], [line(-60, 28)], supports=ends))
    assert verdict == "fail" and measured(result, "camber").value == approx(60 * 3**4 / 8 / EI, rel=1e-3)


@pytest.mark.parametrize("code", ["aci318", "aashto", "ec2", None])
def test_a_typed_total_limits_the_rise_too(code):
    checks = {"total": "5 mm"} | ({"code": code} if code else {})
    row = measured(feshrink.solve(elastic([6], [line(-20, 28)], checks)), "camber")
    assert (row.status, row.value) == ("exceeded", approx(sag(20, 6), rel=1e-3))


def test_on_equal_soft_springs_the_long_span_is_checked_too():
    springs = [{"x": x, "type": "spring", "stiffness": 1000} for x in (0, 3, 6)]
    result = feshrink.solve(elastic([6], [line(10, 28)], supports=springs))
    assert sorted(row.span.length for row in rows(result, "total")) == [3, 3, 6]


def test_a_stretch_ends_on_its_own_side_of_a_change_of_section():
    case = coarse(slab(4)) | {"segments": [{"start": 3, "end": 4, "section": "light"}]}
    case["sections"]["light"] = case["sections"]["s"] | {"bars": [bars(188, 10, spacing=150)]}
    stretches = {"left": {"start": 0, "end": 3}, "right": {"start": 3, "end": 4}}
    case["limits"] = [{"name": name, "key": "minimum_steel", "limit": 900, **at} for name, at in stretches.items()]
    result = feshrink.solve(case)
    areas = [measured(result, "minimum_steel", own_name=name).limit for name in stretches]
    assert areas == approx([np.pi * diameter**2 / 4 / 0.15 for diameter in (16, 10)], rel=1e-6)


def test_a_point_on_a_support_has_one_row_with_the_stricter_limit():
    limits = [{"name": "joint", "key": "deflection", "limit": "L/500", "x": 6}]
    result = feshrink.solve(elastic([6, 4], [{"type": "settlement", "x": 6, "value": 5, "day": 28}], limits=limits))
    row = measured(result, "deflection")
    assert (row.value, row.limit, row.span.length) == (approx(5, rel=1e-4), 8, 4)


def test_a_limit_on_concrete_that_must_be_in_psi():
    result, verdict = judged(coarse(slab(4, code="aci318", tension=400)))
    assert verdict == "incomplete" and '"400 psi"' in reasons(result)


def test_the_limit_on_bars_is_for_tension():
    """Shrinkage compresses these bars by more than the limit."""
    case = coarse(job([4], 300, 400, [bars(50, 12, count=2), bars(350, 12, count=2)], [], checks={"bar_stress": 20}))
    result = feshrink.solve(case)
    assert result.bar_stress(2, 50, result.days[-1]) < -50 and measured(result, "bar_stress").status == "met"

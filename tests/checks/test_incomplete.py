"""What was not measured never passes."""

import dataclasses

import pytest
from pytest import approx
from verdicts import LIFE, bars, coarse, elastic, job, judged, line, measured, point, reasons, rows, slab, weight

import feshrink
from feshrink import plugins


def test_a_sound_slab_passes_and_every_limit_has_a_row():
    result, verdict = judged(slab(4.5))
    assert verdict == "pass"
    code = plugins.load("feshrink.codes", "ec2")
    assert {row.key for row in result.checks} == {limit.key for limit in code.limits}
    assert all(row.reason for row in result.checks if row.status == "inapplicable")


def test_a_run_that_ends_on_day_90_cannot_pass_a_slab_that_fails_later():
    result, verdict = judged(slab(days=[90]))
    assert verdict == "incomplete" and "5 years" in rows(result, "life")[0].reason
    result, verdict = judged(slab())
    assert verdict == "fail" and measured(result, "total").utilisation == approx(1.33, abs=0.005)


@pytest.mark.parametrize(
    ("last", "life", "verdict"),
    [(1825, None, "pass"), (1800, None, "incomplete"), (90, 90, "pass"), (LIFE, "100 years", "incomplete")],
)
def test_life(last, life, verdict):
    case = elastic([4], [line(5, 28)], {"life": life})
    case["analysis"]["days"] = [last]
    assert judged(case)[1] == verdict


@pytest.mark.parametrize(
    "late",
    [
        {"loads": [line(5, 28), line(200, 20000, variable="office")]},
        {"loads": [line(5, 28), line(200, 20000)]},
        {"loads": [line(5, 28, ramp=1e6)]},
        {"loads": [{"type": "uniform", "history": [[28, 5], [19000, 5], [20000, 200]]}]},
        {"supports": [{"x": 2, "until": 20000}]},
    ],
)
def test_what_comes_after_the_last_day_keeps_it_from_passing(late):
    result, verdict = judged(elastic([4], [line(5, 28)]) | late)
    assert verdict == "incomplete" and "analysis.days" in reasons(result)


@pytest.mark.parametrize(
    ("late", "life", "verdict"),
    [
        ({"loads": [line(5, 28), line(1, 18000)]}, None, "incomplete"),
        ({"loads": [line(5, 28), line(1, 18000, variable="storage")]}, None, "incomplete"),
        ({"loads": [{"type": "uniform", "history": [[28, 5], [18000, 5], [18001, 6]]}]}, None, "incomplete"),
        ({"supports": [{"x": 2, "until": 18000}]}, None, "incomplete"),
        ({"loads": [line(5, 28), line(1, 18000)]}, LIFE, "pass"),
        ({"loads": [line(5, 28), line(1, 17000)]}, None, "pass"),
        ({"loads": [line(5, 28), line(1, 18000, until=18010)]}, None, "pass"),
        ({"loads": [line(5, 28), line(1, 18000, variable="snow")]}, None, "pass"),
    ],
)
def test_a_late_lasting_load_needs_time_to_creep(late, life, verdict):
    result, found = judged(elastic([4], [line(5, 28)], {"life": life}) | late)
    assert found == verdict
    assert ("years to creep" in reasons(result)) == (verdict == "incomplete")


def test_a_bare_25_may_be_meant_in_mm():
    result, verdict = judged(coarse(slab(total=25, after=15)))
    assert verdict == "incomplete" and '"25 mm" or "L/25"' in reasons(result) and '"15 mm"' in reasons(result)
    result, verdict = judged(coarse(slab(total="25 mm", after="1.5 cm")))
    assert verdict == "fail" and [measured(result, key).limit for key in ("total", "after")] == [25, 15]
    result, verdict = judged(coarse(slab(total="L/25", after="span/15")))
    assert verdict == "pass" and measured(result, "total").limit == 240


def test_a_variable_load_of_the_day_since_comes_after_it():
    same_day, later = (measured(feshrink.solve(slab(5.2, day)), "after") for day in (60, 60.01))
    assert same_day.value == approx(later.value, rel=2e-3) and same_day.value == approx(11.8, abs=0.05)
    assert same_day.status == "exceeded"


@pytest.mark.parametrize("code", ["ec2", "aci318"])
def test_that_load_counts_once(code):
    """5·w·L⁴/384·EI for its sustained share under the Eurocode, and for all of it under ACI."""
    case = elastic([6], [line(4, 28), line(2, 60), line(3, 60, variable="office")], {"code": code, "since": 60})
    share = {"ec2": 0.3, "aci318": 1}[code]
    assert measured(feshrink.solve(case), "after").value == approx(5 * 3 * share * 6**4 / 384 / 48, rel=1e-4)


def test_later_deflection_needs_its_day_in_a_building():
    case = coarse(slab(4.5, since=None))
    assert "checks.since" in reasons(feshrink.solve(case))
    for more in ({"skip": ["after"]}, {"structure": "bridge"}):
        result, verdict = judged(case | {"checks": case["checks"] | more})
        assert verdict == "pass" and rows(result, "after")[0].status == "inapplicable"


@pytest.mark.parametrize(("code", "span", "holds"), [("ec2", 4, False), ("ec2", 5, True), ("aci318", 5, False)])
def test_a_deep_beam_is_outside_beam_theory(code, span, holds):
    steel = [bars(1430, 32, count=12)]
    case = coarse(job([span], 1000, 1500, steel, [weight(21), point(2, 500, 40)], checks={"code": code, "since": 50}))
    result, verdict = judged(case)
    assert (verdict, "beam theory does not hold" in reasons(result)) == (
        ("pass", False) if holds else ("incomplete", True)
    )


def test_a_short_end_is_a_detail_until_it_carries_a_load():
    case = elastic([5, 0.3], [line(5, 28)], supports=[{"x": 5.3, "type": "free"}])
    assert judged(case)[1] == "pass"
    case["loads"].append(point(5.3, 10, 28))
    assert "overhang 5–5.3 m" in reasons(feshrink.solve(case))


def test_a_wall_is_no_column():
    case = elastic([5], [line(5, 28)], columns=[{"x": 0, "section": "s", "height": 1}])
    assert rows(feshrink.solve(case), "beam_theory", "unchecked")


def test_a_doubt_stands_until_it_is_accepted():
    case = coarse(slab(4))
    case["materials"]["c"]["creep_factor"] = 0.1
    result, verdict = judged(case)
    assert verdict == "incomplete" and '"far-factor"' in reasons(result)
    case["checks"]["accept"] = ["far-factor"]
    summary = feshrink.solve(case).summary()
    assert summary["verdict"] == "pass" and "far-factor" in summary["headline"]


def test_concrete_that_ought_to_crack_cannot_pass_as_uncracked():
    case = job([6], 300, 600, [bars(550, 20, count=4)], [line(25, 28)])
    case["analysis"]["cracking"] = "none"
    result, verdict = judged(coarse(case))
    assert verdict == "incomplete" and 'cracking is "none"' in reasons(result)


def test_skipping_everything_is_no_pass():
    assert judged(elastic([4], [line(5, 28)], {"skip": ["total", "camber"]}))[1] == "incomplete"


def test_an_exposure_class_that_nothing_uses():
    assert rows(feshrink.solve(coarse(slab(4, code="aci318", exposure="XD3"))), "exposure", "unchecked")


def test_a_solver_that_hides_its_steps_cannot_pass():
    result = feshrink.solve(elastic([4], [line(5, 28)]), store="reports")
    assert result.summary()["verdict"] == "pass"
    assert dataclasses.replace(result, known_review=None).summary()["verdict"] == "incomplete"


@pytest.mark.parametrize(
    ("arguments", "keys", "cure"),
    [
        (("bar_stress", 220, "H.2", "rare"), {}, "characteristic"),
        (("bar_stress", 220, "H.2", "Characteristic"), {}, 'did you mean "characteristic"'),
        (("rebar_stress", 220, "H.2"), {}, 'did you mean "bar_stress"'),
        (("bar_stress", 220, "H.2"), {"where": "reinforcd"}, 'did you mean "reinforced"'),
        (("crack_width", 0.2, "H.3"), {"exposures": ("XC5",)}, "XC"),
        (("total", 300, "H.1"), {"structure": "brige"}, "bridge"),
        (("total", lambda strength: 300, "H.1"), {}, "must be a number"),
        (("total", 0, "H.1"), {}, "divisor"),
        (("total", 300, "H.1"), {"exposures": ("XC1",)}, "for stresses"),
        (("tension", float("nan"), "H.4"), {}, "must be a number"),
    ],
)
def test_a_misspelt_limit_is_refused_where_it_is_made(arguments, keys, cure):
    with pytest.raises(feshrink.CaseError, match=cure):
        feshrink.Limit(*arguments, **keys)

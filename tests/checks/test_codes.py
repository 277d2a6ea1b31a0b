"""Checks by code: each value by hand, each limit from its clause, and the verdict as it is printed."""

import csv
import json
import math
import pickle
import re

import pytest
from beams import CASES, EC2, EI, ELASTIC, JOBS, beam, supports, tendon, uniform
from pytest import approx
from scipy.optimize import brentq

import feshrink
from feshrink import CaseError, plugins, solve
from feshrink.model.checks import CODES

KSI = 6.894757
PLAIN = ELASTIC | {"fck": 40, "fct": 3}
UNIT = 1e3 * 5 * 8**4 / 384 / EI


def checked(case, **checks):
    del case["analysis"]["cracking"]
    return {check["name"]: check for check in solve(case | {"checks": checks}).summary()["checks"]}


def floor(live=10, **keys):
    case = beam(
        [8], [uniform(10), uniform(live, day=60, variable="office")], PLAIN, days=[100], steel={"fy": 500}, **keys
    )
    case["sections"]["main"]["bars"] = [{"depth": 550, "count": 4, "diameter": 20, "material": "steel"}]
    return case


AREA, RATIO = 400 * math.pi, 2e5 / 30000
AXIS = brentq(lambda depth: 150 * depth**2 - RATIO * AREA * (550 - depth), 1, 550)
PER_LOAD = 8e6 / AREA / (550 - AXIS / 3)


def test_ec2_checks_each_stress_under_its_combination():
    checks = checked(floor(), code="ec2")
    bars = checks['bar stress in "steel"']
    assert (bars["value"], bars["limit"], bars["x"], bars["day"]) == (approx(20 * PER_LOAD, rel=2e-3), 400, 4, 60)
    assert (bars["clause"], bars["utilisation"], bars["ok"]) == ("7.2(5)", approx(bars["value"] / 400), True)
    for name, load, limit in (("compressive", 20, 24), ("sustained compressive", 13, 18)):
        top = checks[f'{name} stress in "concrete", top']
        assert (top["value"], top["limit"]) == approx((load * PER_LOAD * AREA / 150 / AXIS, limit), rel=0.01)
    ratio = AREA / 37500
    width = (136 + 3.4 / ratio) * (13 * PER_LOAD - 1.2 * (1 / ratio + RATIO)) / 2e5
    assert (checks["crack width, bottom"]["value"], checks["crack width, bottom"]["limit"]) == approx(
        (width, 0.3), rel=3e-3
    )


def test_any_limit_can_be_set_or_skipped_and_a_failure_fails_the_whole():
    keys = {"crack_width": 0.1, "bar_stress": "30 ksi", "compression": {"concrete": 9}, "skip": ["total"]}
    checks = checked(floor(), code="ec2", **keys)
    assert checks['bar stress in "steel"']["limit"] == approx(30 * KSI)
    assert checks['compressive stress in "concrete", top']["limit"] == 9 and "deflection, span 0–8 m" not in checks
    assert (checks["crack width, bottom"]["ok"], checks["crack width, bottom"]["clause"]) == (False, "set by the case")
    assert not solve(floor() | {"checks": keys}, cracking="ec2").summary()["ok"]


def test_aci_takes_its_effective_inertia_and_the_whole_live_load():
    case = beam(
        [8], [{"type": "moment", "x": x, "value": value} for x, value in ((0, 60), (8, -60))], PLAIN, [(550, AREA)]
    )
    area, centroid = (
        180_000 + (RATIO - 1) * AREA,
        (180_000 * 300 + (RATIO - 1) * AREA * 550) / (180_000 + (RATIO - 1) * AREA),
    )
    whole = 5.4e9 + 180_000 * 300**2 + (RATIO - 1) * AREA * 550**2 - area * centroid**2
    cracked, cracking = 100 * AXIS**3 + RATIO * AREA * (550 - AXIS) ** 2, 3 * whole / (600 - centroid)
    effective = cracked / (1 - (2 * cracking / 3 / 60e6) ** 2 * (1 - cracked / whole))
    assert solve(case, cracking="aci").deflection(4, 28) == approx(60e6 * 8000**2 / 8 / 30000 / effective, rel=2e-3)
    uncracked = beam([8], [uniform(1), uniform(2, day=60, variable="office")], PLAIN, days=[100])
    checks = checked(uncracked, code="aci318", since=50)
    live, later = checks["live-load deflection, span 0–8 m"], checks["deflection since day 50, span 0–8 m"]
    assert (live["value"], live["limit"], later["value"], later["limit"]) == approx(
        (2 * UNIT, 8000 / 360, 2 * UNIT, 8000 / 480)
    )


def test_aashto_checks_a_girder_at_transfer_and_by_its_uncracked_tension():
    loads = [uniform(10), {"type": "vehicle", "axles": [[0, 250]], "variable": {"frequent": 0.8}, "day": 60}]
    case = beam([8], loads, PLAIN, days=[100], tendons=tendon(depth=450, area=800, stress=1250))
    checks, inertia = checked(case, code="aashto"), 5.4e9
    top = checks['tensile stress at transfer in "concrete", top']
    assert (top["value"], top["limit"], top["ok"]) == (
        approx(-1e6 / 18e4 + 150e6 / 18e6, rel=1e-3),
        approx(0.2 * KSI),
        False,
    )
    assert checks['compressive stress at transfer in "concrete", bottom']["limit"] == approx(0.65 * 40)
    # The live load acts on the section with its tendon bonded.
    shift = 6.5 * 800 * 150 / (18e4 + 6.5 * 800)
    inertia += 18e4 * shift**2 + 6.5 * 800 * (150 - shift) ** 2
    stress = -1e6 / 18e4 + (80e6 - 150e6) / 18e6 + 0.8 * 500e6 * (300 - shift) / inertia
    bottom = checks['tensile stress in "concrete", bottom']
    assert (bottom["value"], bottom["limit"]) == approx((stress, 0.19 * math.sqrt(40 / KSI) * KSI), rel=2e-3)
    assert not bottom["ok"] and 'tensile stress in "concrete", top' not in checks


def test_construction_and_short_overhangs_are_not_held_to_span_over_250():
    staged = beam([8, 8], [uniform(10, until=40), uniform(1)], days=[100], checks={"total": 2000})
    staged["supports"] = [{"x": 8, "day": 50}]
    sags = [check for check in solve(staged).summary()["checks"] if check["key"] == "total"]
    assert [(check["end"], check["ok"]) for check in sags] == [(8, True), (16, True)]
    nib = solve(beam([8, 0.2], [uniform(70)], supports=supports((8.2, "free"))))
    assert -nib.deflection(8.2, 28) > 200 / 250 and nib.summary()["ok"]
    balcony = beam([4, 4], [uniform(60, start=4)], supports=supports((8, "free")))
    assert not solve(balcony).summary()["ok"]


def test_camber_and_precamber():
    checks = checked(beam([8], [uniform(-10), uniform(40, day=40)], PLAIN | {"fct": 99}, days=[50]), precamber=5)
    assert checks["camber, span 0–8 m"]["value"] == approx(10 * UNIT + 5)
    assert checks["deflection, span 0–8 m"]["value"] == approx(30 * UNIT - 5, rel=1e-3)


def test_a_check_that_cannot_be_made_is_named_and_never_passed(cli, tmp_path):
    case = floor() | {"checks": {"code": "ec2", "since": 28, "life": 28}}
    case["sections"]["main"]["bars"] = [{"depth": 550, "area": 1300, "material": "steel"}]
    del case["materials"]["steel"]["fy"]
    summary = solve(case, cracking="auto").summary()
    assert summary["unchecked"] == [
        "crack width: add sections.main.bars[0].diameter",
        "bar stress: add materials.steel.fy",
        "minimum steel: add materials.steel.fy",
    ]


def test_the_summarys_checks_still_answer_to_the_released_keys():
    checks = solve(beam([8], [uniform(10)], checks={"total": 300})).summary()["checks"]
    assert (checks["total"], checks.get("after"), "since" in checks, checks[0]["ok"]) == (300, 500, False, True)
    assert json.loads(json.dumps(checks)) == checks == pickle.loads(pickle.dumps(checks))


@pytest.mark.parametrize(
    ("checks", "message"),
    [
        ({"code": "eurocode"}, "use one of aashto, aci318, ec2, ec2-2023"),
        ({"compression": -18}, "with no sign"),
        ({"compression": {"concret": 18}}, 'did you mean "concrete"'),
        ({"skip": ["cracks"]}, "is not known"),
        ({"code": "ec2", "after": 350}, "add since"),
    ],
)
def test_a_limit_that_makes_no_sense_is_refused(checks, message):
    with pytest.raises(CaseError, match=message):
        feshrink.load_case(beam(checks=checks))


def test_a_code_is_a_plugin(monkeypatch):
    code = feshrink.DesignCode("House rules", (feshrink.Limit("bar_stress", lambda s: s.fy / 2, "H.1"),), "smeared")
    monkeypatch.setitem(plugins.installed(CODES), "house", type("Entry", (), {"load": lambda: code}))
    (check,) = checked(floor(), code="house").values()
    assert (check["limit"], check["clause"], check["confirmed"]) == (250, "H.1", False)


def test_run_opens_with_the_verdict_fits_a_screen_and_is_strict_only_when_asked(cli):
    slab = CASES / "office_slab.toml", "--no-vtk", "--set", "checks.total=300"
    status, text, _ = cli("run", *slab)
    assert status == 0 and text.startswith("FAIL: 2 of 17 serviceability checks are not met, to EN 1992-1-1:2004.")
    assert len(text.splitlines()) <= 24 and re.search(r"EXCEEDED +deflection, span 0–6.5 m .* 50 years", text)
    assert re.search(r"\(7.21\) is invalid .* of shrinkage deflection, and this analysis .* of the total", text)
    status, text, _ = cli("run", *slab, "--strict", "--details", "--no-range")
    assert status == 3 and "Supports" in text and "Peak stresses" in text
    assert cli("run", *slab[:2], "--strict", "--no-range")[0] == 0


def test_a_pass_says_when_another_law_would_fail(cli):
    keys = "--set", "checks.total=300", "--set", "analysis.cracking=smeared", "--no-vtk", "--no-range"
    text = cli("run", CASES / "office_slab.toml", *keys)[1]
    assert text.startswith("PASS") and 'With cracking = "ec2" it would FAIL: deflection, span' in text


def test_us_units_in_the_terminal_the_report_and_csv_but_not_in_json(cli, tmp_path):
    case, span = CASES / "office_slab.toml", 6.5 / 0.3048
    summary = json.loads(cli("run", case, "--no-vtk", "--no-range", "--json", "--units", "us")[1])
    sag = summary["checks"][0]["value"]
    assert sag > 20
    text = cli("run", case, "--no-vtk", "--details", "--set", "output.units=us")[1]
    assert f"span 0–{span:.4g} ft" in text and f"{sag / 25.4:.2f}" in text and "3 x 6.5 m" in text
    assert not re.search(
        r"\b(mm|kN|MPa)\b", text + cli("check", case, "--units", "us")[1] + cli("compare", case, "--units", "us")[1]
    )
    cli("export", "office_slab-results"), cli("report", "office_slab-results")
    folder = tmp_path / "office_slab-results"
    rows = {
        name: list(csv.DictReader((folder / f"{name}.csv").open(encoding="utf-8-sig"))) for name in ("beam", "checks")
    }
    assert float(rows["beam"][-1]["x (ft)"]) == approx(3 * span) and float(rows["checks"][0]["value"]) == approx(
        sag / 25.4
    )
    page = re.sub(r'src="[^"]*"|<style>.*</style>', "", (folder / "report.html").read_text(), flags=re.DOTALL)
    assert not re.search(r"\b(mm|kN|MPa)\b", page) and page.index("Level 3 slab") < page.index("PASS") < page.index(
        "Envelopes"
    )


def test_no_label_of_a_crowded_sketch_overprints_another():
    from feshrink.views import figures, sketches

    case = feshrink.load_case(JOBS / "bulb_tee_storage.toml")
    figure = figures.drawn(lambda ax: sketches.beam(case, ax), size=(7.5, sketches.beam_height(case)), units="us")
    figure.draw_without_rendering()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts if text.get_text() and text.get_visible()]
    assert len(boxes) >= 10 and all(box.count_overlaps(boxes) == 1 for box in boxes)
    assert figure.axes[0].get_xlabel() == "x (ft)" and "100" in [
        tick.get_text() for tick in figure.axes[0].get_xticklabels()
    ]


def test_live_load_deflection_counts_the_cracks_that_the_load_makes():
    def deflection(*loads):
        case = beam([8], loads, {"model": "given", "E": 30000, "fck": 30}, [(550, 1200)], [60], steel={"fy": 420})
        return solve(case | {"checks": {"code": "aci318", "skip": ["crack_width"]}}, cracking="auto")

    (live,) = (
        c for c in deflection(uniform(5), uniform(15, day=60, variable={})).summary()["checks"] if c["key"] == "live"
    )
    assert live["value"] == approx(
        deflection(uniform(20)).deflection(4, 60) - deflection(uniform(5)).deflection(4, 60), rel=5e-3
    )


@pytest.mark.parametrize("since", [59, 60])
def test_aci_counts_all_the_live_load_whenever_it_first_comes(since):
    case = beam(
        [8], [uniform(5), uniform(10, day=60, variable="storage")], {"model": "given", "E": 30000, "fck": 90}, days=[90]
    )
    found = solve(case | {"checks": {"code": "aci318", "since": since}}).summary()["checks"]
    assert next(each["value"] for each in found if each["key"] == "after") == approx(5e3 * 10 * 8**4 / 384 / EI)


def test_a_study_offers_the_codes_own_limits_with_their_live_load():
    def studied(**limit):
        case = floor() | {"checks": {"code": "aci318", "since": 50, **limit}}
        return feshrink.study(case, samples=4, factors=[], vary={"materials.steel.E": 1e-4}, workers=1)

    done = studied()
    assert all("over span/480, with" in each["name"] for each in done.limits)
    check = next(check for check in done.nominal.summary()["checks"] if check["key"] == "after")
    divisor = 480 * check["limit"] / check["value"]
    assert [studied(after=share * divisor).limits[0]["chance"] for share in (0.99, 1.01)] == [0, 1]


def test_strict_fails_when_a_check_cannot_be_made(cli):
    status, text, _ = cli(
        "run",
        CASES / "two_span.toml",
        "--no-vtk",
        "--strict",
        "--set",
        "checks.crack_width=5",
        "--set",
        "analysis.cracking=none",
    )
    assert status == 3 and text.startswith("INCOMPLETE")


def test_aashto_allows_no_tension_where_the_tendons_are_unbonded():
    case = beam(
        [8], [uniform(35)], PLAIN, days=[100], tendons=tendon(type="unbonded", depth=450, area=800, stress=1350)
    )
    checks = checked(case, code="aashto")
    unbonded = checks['tensile stress in "concrete", bottom, unbonded']
    assert checks['tensile stress in "concrete", bottom']["ok"] and (unbonded["limit"], unbonded["ok"]) == (0, False)


def test_a_sweep_gives_each_checks_utilisation():
    rows = feshrink.sweep(floor() | {"checks": {"code": "ec2"}}, {"checks.total": [250, 500]}, workers=1).rows
    first, second = (
        row["value"] for row in rows if "utilisation" in row.values() and "deflection, span 0–8 m" in row.values()
    )
    assert second == approx(2 * first, rel=1e-5)


def test_a_crack_that_is_over_its_limit_before_service_is_named():
    from feshrink.summaries.summary import summarise
    from feshrink.views.lines import widest_crack_line

    case = beam([6], [uniform(8, day=7), uniform(22, day=7, until=20)], EC2, days=[100], analysis={"cracking": "ec2"})
    case["materials"]["steel"] = {"model": "steel"}
    case["sections"]["main"]["bars"] = [{"depth": 550, "count": 3, "diameter": 20, "material": "steel"}]
    tight, loose = (summarise(solve(case | {"checks": {"crack_width": limit}})) for limit in (0.2, 1))
    assert tight.ok and str(widest_crack_line(tight)).endswith("before its limit applies.")
    assert widest_crack_line(loose) == ""

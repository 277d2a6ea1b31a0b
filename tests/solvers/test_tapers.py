"""Sections that vary along the beam, against integrals of their closed forms."""

import numpy as np
import pytest
from beams import EC2, at, beam, supports, tendon, uniform
from pytest import approx
from scipy.integrate import quad

import feshrink
from feshrink import CaseError, solve


def cantilever(variation, loads, length=6, **keys):
    """1200 deep at its root and 600 at its tip."""
    case = beam([length], loads, supports=supports((0, "fixed"), (length, "free")), **keys)
    main = case["sections"]["main"]
    case["sections"]["deep"] = {"parts": [main["parts"][0] | {"height": 1200}], "bars": [dict(r) for r in main["bars"]]}
    case["segments"] = [{"start": 0, "end": length, "section": "deep", "end_section": "main", "variation": variation}]
    return case


def height(x, variation):
    return 0.6 + 0.6 * (1 - x / 6) ** (1 if variation == "linear" else 2)


@pytest.mark.parametrize("variation", ["linear", "parabolic"])
def test_a_cantilever_under_its_true_weight_and_a_point_load(variation):
    result = solve(cantilever(variation, [{"type": "self-weight"}, at("point", 6, 50)]))

    def moment(x):
        return 50 * (6 - x) + quad(lambda s: 25 * 0.3 * height(s, variation) * (s - x), x, 6)[0]

    tip = quad(lambda x: moment(x) * (6 - x) / (30e6 * 0.3 * height(x, variation) ** 3 / 12), 0, 6)[0]
    assert result.deflection(6, 28) == approx(1e3 * tip, rel=1e-4)
    assert result.reaction(0, 28) == approx(50 + 7.5 * quad(height, 0, 6, variation)[0])
    for x in (0, 1.03, 4.4):
        deep = height(x, variation)
        stress = moment(x) / (0.3 * deep**2 / 6) / 1e3
        assert result.moment(x, 28) == approx(-moment(x), rel=1e-5)
        assert result.stress(x, [0, 750 * deep, 1e3 * deep], 28) == approx([stress, -stress / 2, -stress], rel=1e-3)
    with pytest.raises(CaseError, match="has them at 0 to 600"):
        result.stress(6, 700, 28)


def test_a_short_haunch_draws_moment_to_its_support():
    case = cantilever("linear", [uniform(20)], length=10)
    case["supports"][1]["type"], case["segments"][0]["end"] = "roller", 1

    def integral(power):
        return quad(lambda x: (10 - x) ** power / (0.6 + 0.6 * max(1 - x, 0)) ** 3, 0, 10, points=[1])[0]

    assert solve(case).reaction(10, 28) == approx(10 * integral(3) / integral(2), rel=1e-4)


def test_each_place_shrinks_by_its_own_notional_size():
    result = solve(cantilever("linear", [], concrete=EC2, days=[200]))
    for x in (0, 3, 6):
        deep = 1e3 * height(x, "linear")
        law = feshrink.concrete(**EC2, humidity=60, notional_size=300 * deep / (300 + deep))
        assert result.strain(x, 100, 200) == approx(law.shrinkage(200) - law.shrinkage(1), rel=1e-4)


def test_temperature_lies_between_the_faces_of_each_place():
    result = solve(cantilever("linear", [{"type": "temperature", "top": 20, "bottom": 0}]))
    assert result.deflection(6, 28) == approx(0.2 * quad(lambda x: (6 - x) / height(x, "linear"), 0, 6)[0], rel=1e-5)


@pytest.mark.parametrize("cracking", ["smeared", "ec2"])
def test_a_cracked_taper_is_the_limit_of_many_steps(cracking, tmp_path):
    case = cantilever(
        "linear", [uniform(25), uniform(5, variable="office")], concrete=EC2, bars=[(50, 2200), (550, 600)]
    )
    case["sections"]["deep"]["bars"][1]["depth"], case["analysis"]["days"] = 1150, [28, 1000]
    for section in case["sections"].values():
        section["bars"] = [row | {"diameter": 20} for row in section["bars"]]
    tapered, main = solve(case, cracking=cracking), case["sections"]["main"]
    case["segments"] = [{"start": n / 10, "end": (n + 1) / 10, "section": str(n)} for n in range(60)]
    for n in range(60):
        deep = 1e3 * height((n + 0.5) / 10, "linear")
        rows = [main["bars"][0], main["bars"][1] | {"depth": deep - 50}]
        case["sections"][str(n)] = {"parts": [main["parts"][0] | {"height": deep}], "bars": rows}
    stepped = solve(case, cracking=cracking)
    tapered.save(tmp_path / "result.h5")
    saved = feshrink.load_result(tmp_path / "result.h5")
    for ask in (
        lambda result: result.deflection(6, 1000),
        lambda result: result.crack_width(1.05, 1000),
        lambda result: result.bar_stress(1.05, 1045, 1000, at_crack=True),
        lambda result: result.envelope("bar_stress", 1.05, 1000, depth=50)[1],
    ):
        assert ask(saved) == ask(tapered) == approx(ask(stepped), rel=5e-3)


def test_pours_may_lie_across_a_taper_and_all_of_it_is_drawn(tmp_path):
    case = cantilever("parabolic", [{"type": "self-weight"}], days=[60], concrete=EC2)
    case["segments"].append({"start": 4, "end": 6, "cast_day": 40})
    result = solve(case, cracking="ec2", elements_per_span=6)
    assert result.reaction(0, [28, 60]) == approx([7.5 * quad(height, 0, end, "parabolic")[0] for end in (4, 6)])
    from feshrink.files.vtk_meshes import Solid

    grid = Solid(result).on(-1)
    corners = grid.points[grid.cells]
    assert np.ptp(corners, axis=1).prod(axis=1).sum() == approx(0.3 * quad(height, 0, 6, "parabolic")[0], rel=0.01)
    assert "Precamber" in feshrink.write_report(result, tmp_path / "report.html").read_text()
    assert feshrink.analyse_section(case, x=3).properties["gross_area"] == approx(300 * 750)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (
            lambda c: c["sections"]["deep"]["parts"][0].update(shape="tee", web_width=200, flange_thickness=100),
            "another shape",
        ),
        (lambda c: c["sections"]["deep"]["bars"].append({"depth": 50, "area": 9, "material": "steel"}), "rows of bars"),
        (lambda c: c["segments"][0].pop("end_section"), "add end_section"),
        (lambda c: c["segments"][0].update(end_section="mian"), r"segments\[0\].end_section = \"mian\""),
        (lambda c: c["segments"].append({"start": 1, "end": 2, "section": "main"}), "overlaps"),
        (lambda c: c.update(tendons=tendon(depth=700)), "leaves the concrete"),
    ],
)
def test_an_impossible_taper_is_refused(edit, message):
    edit(case := cantilever("linear", []))
    with pytest.raises(CaseError, match=message):
        feshrink.load_case(case)

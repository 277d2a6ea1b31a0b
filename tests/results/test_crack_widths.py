"""Crack widths: the codes' formulas against published values and structuralcodes, and whole beams by hand."""

import dataclasses
import itertools
import math

import numpy as np
import pytest
from beams import ELASTIC, at, beam, tendon
from pytest import approx
from scipy.optimize import brentq, fsolve
from structuralcodes.codes import ec2_2004, ec2_2023

from feshrink import CaseError, load_case, load_result, solve
from feshrink.model.checks import Cracks
from feshrink.sections import crack_formulas as formulas

FACTORS = Cracks().complete()
LAWS = pytest.mark.parametrize("cracking", ["smeared", "ec2", "restraint"])


def crack(ratio, **keys):
    usual = dict.fromkeys(("shrinkage", "rows_depth", "forming", "forming_strain", "spacing", "smooth"), 0)
    usual |= {"modulus": 2e5, "edge": keys["cover"] + keys["diameter"] / 2, "uncracked_reach": keys["height"] / 2}
    return formulas.Crack(**usual | keys, ratio=ratio if callable(ratio) else lambda _: ratio)


def test_european_concrete_platform_example_7_3():
    keys = {"stress": 234.3, "fct": 2.9, "cover": 40, "diameter": 24, "height": 600, "reach": 600 - 237.9}
    example = crack(lambda depth: 2712 / (400 * depth), modular_ratio=15, **keys)
    found = formulas.ec2_2004(example, FACTORS | {"kt": 0.6})
    assert (found.spacing, found.width) == (approx(208.6, abs=0.1), approx(0.185, abs=5e-4))
    by_the_code = dataclasses.replace(example, modular_ratio=2e5 / 32837)
    assert formulas.ec2_2004(by_the_code, FACTORS | {"kt": 0.6}).width == approx(0.201, abs=5e-4)


def test_xcs_example():
    keys = {"stress": 175.74, "fct": 2.565, "cover": 35, "diameter": 16, "height": 300, "reach": 240}
    found = formulas.ec2_2004(crack(3 * 64 * math.pi / 400 / 86, modular_ratio=2e5 / 31476, **keys), FACTORS)
    assert (found.spacing, found.width) == approx((274.12, 0.15174), rel=1e-3)


@pytest.mark.parametrize(("kw", "width"), [(1.3, 0.218), (1.7, 0.285)])
def test_structuralcodes_example_of_2023(kw, width):
    keys = {"stress": 253, "fct": 2.56, "cover": 45, "diameter": 16, "height": 1000, "reach": 890, "rows_depth": 42}
    found = formulas.ec2_2023(crack(0.0153, modular_ratio=6.35, **keys), FACTORS | {"kw": kw})
    assert (found.spacing / kw, found.width) == (approx(175.34, rel=1e-3), approx(width, abs=5e-4))


def test_a_tie_whose_cracks_are_forming():
    keys = {"stress": 324, "fct": 2, "modular_ratio": 8, "cover": 30, "diameter": 12, "height": 150, "reach": 1e9}
    found = formulas.mc2010(crack(0.005, forming=1, **keys), FACTORS)
    assert (found.spacing / 2, found.width) == (approx(474, abs=0.5), approx(0.79, abs=0.005))
    assert formulas.end_restraint_strain(2, 0.005, 8, 2e5, 150) == approx(1.04e-3)


def test_the_formulas_agree_with_structuralcodes_over_a_grid():
    grid = itertools.product((120, 250, 400), (10, 25), (25, 50), (500, 3000), (300, 900), (0.2, 0.45), (100, 400))
    for stress, size, cover, area, height, axis, spacing in grid:
        keys = {"stress": stress, "fct": 2.9, "modular_ratio": 6.1, "cover": cover, "diameter": size, "height": height}
        x, edge = axis * height, cover + size / 2
        ours = crack(lambda depth, area=area: area / (400 * depth), reach=height - x, spacing=spacing, **keys)
        ratio = ec2_2004.rho_p_eff(area, 0, 0, 400 * ec2_2004.hc_eff(height, height - edge, x))
        close = ec2_2004.sr_max_close(cover, size, ratio, 0.8, ec2_2004.k2(0), 3.4, 0.425)
        apart = close if spacing <= ec2_2004.w_spacing(cover, size) else ec2_2004.sr_max_far(height, x)
        theirs = ec2_2004.wk(apart, ec2_2004.eps_sm_eps_cm(stress, 6.1, ratio, 0.4, 2.9, 2e5))
        assert formulas.ec2_2004(ours, FACTORS).width == approx(theirs, rel=1e-9)
        depth = min(edge + 5 * size, 10 * size, 3.5 * edge, height - x, height / 2)
        shape = height, height / 2, depth, cover, 0.9, size, area / (400 * depth), x
        theirs = ec2_2023.wk_cal(1.7, *shape, stress, 0.4, 2.9, 6.1, 2e5)[0]
        assert formulas.ec2_2023(ours, FACTORS).width == approx(theirs, rel=1e-9)
        theirs = ec2_2004.eps_sm_eps_cm_restraint_end(6.1, ratio, 1, ec2_2004.k(height), 2.9, 2e5)
        assert formulas.end_restraint_strain(2.9, ratio, 6.1, 2e5, height) == approx(theirs, rel=1e-9)
    for height, mean in itertools.product((300, 1500), (-6, -1, 0, 1, 2.9)):
        theirs = ec2_2004.kc_rect_area(height, 400, 2.9, -mean * 400 * height / 1e3)
        assert formulas.web_stress_factor(mean, 2.9, height) == approx(theirs)


def bent(moment=120, row=None, loads=(), **keys):
    case = beam([6], [at("moment", 0, moment), at("moment", 6, -moment), *loads], ELASTIC | {"fct": 3}, **keys)
    case["sections"]["main"]["bars"] = [{"depth": 550, "material": "steel", **(row or {"count": 4, "diameter": 20})}]
    return case


AREA, RATIO = 400 * math.pi, 2e5 / 30000
AXIS = brentq(lambda depth: 150 * depth**2 - RATIO * AREA * (550 - depth), 1, 550)
STRESS = 120e6 / AREA / (550 - AXIS / 3)


def width_2004(stress, ratio, k2=0.5, cover=40):
    return (3.4 * cover + 0.34 * k2 * 20 / ratio) * max(stress - 1.2 * (1 / ratio + RATIO), 0.6 * stress) / 2e5


@LAWS
def test_a_beam_in_bending_by_each_code(cracking):
    result, ratio = solve(bent(), cracking=cracking), AREA / (300 * 125)
    assert result.crack_width(3, 28) == approx(width_2004(STRESS, ratio), rel=3e-3)
    assert result.crack_spacing(3, 28) == approx(136 + 3.4 / ratio, rel=1e-3)
    strain = (STRESS - 1.2 * (1 / ratio + RATIO)) / 2e5
    assert result.crack_width(3, 28, code="mc2010") == approx(2 * (40 + 20 / 7.2 / ratio) * strain, rel=3e-3)
    theirs = ec2_2023.wk_cal(1.7, 600, 300, 150, 40, 0.9, 20, AREA / 45000, AXIS, STRESS, 0.4, 3, RATIO, 2e5)[0]
    assert result.crack_width(3, 28, "ec2-2023") == approx(theirs, rel=3e-3)
    assert result.crack_width(3, 28, face="top") == 0 == result.crack_width(3, 27)


@LAWS
def test_a_tie_under_load_has_the_spacing_of_even_tension(cracking):
    case = bent(0, loads=[at("axial", 6, 700)])
    case["sections"]["main"]["bars"].append(case["sections"]["main"]["bars"][0] | {"depth": 50})
    expected = width_2004(350e3 / AREA, AREA / (300 * 125), k2=1)
    assert solve(case, cracking=cracking).crack_width(3, 28) == approx(expected, rel=2e-3)


@LAWS
def test_a_partly_prestressed_beam_counts_from_decompression_and_shares_with_its_tendon(cracking):
    strand = tendon(type="pretensioned", area=400, depth=520, transfer_length=0, diameter=12)
    result = solve(bent(300, tendons=strand), cracking=cracking)

    def unbalanced(unknowns):
        axis, stress = unknowns
        slope = stress / 2e5 / (550 - axis)
        forces = np.array([-30000 * slope * 150 * axis**2, stress * AREA, 400 * (1200 + 195000 * slope * (520 - axis))])
        return forces.sum() / 1e3, forces @ [axis / 3, 550, 520] / 1e6 - 300

    axis, stress = fsolve(unbalanced, [200, 100])
    ratio = (AREA + 0.6 * 20 / 12 * 400) / (300 * min(125, (600 - axis) / 3))
    assert result.crack_width(3, 28) == approx(width_2004(stress, ratio), rel=0.01)


def test_shrinkage_widens_a_crack_only_in_the_model_code():
    case = bent(days=[1e5])
    case["materials"]["concrete"] |= {"shrinkage_final": 3e-4}
    result, ratio = solve(case, cracking="ec2"), AREA / (300 * 125)
    stress, shrinkage = result.bar_stress(3, 550, 1e5), -result.strain(3, 600, 1e5, kind="shrinkage")
    assert result.crack_width(3, 1e5) == approx(width_2004(stress, ratio), rel=2e-3)
    strain = (stress - 1.2 * (1 / ratio + RATIO)) / 2e5 + shrinkage
    assert result.crack_width(3, 1e5, "mc2010") == approx(2 * (40 + 20 / 7.2 / ratio) * strain, rel=2e-3)


def test_bars_by_spacing_by_a_fraction_and_by_area_are_the_same_bars():
    rows = {"spacing": 80}, {"count": 3.75}, {"area": 375 * math.pi}
    results = [solve(bent(row=row | {"diameter": 20}), cracking="ec2") for row in rows]
    assert [(each.deflection(3, 28), each.crack_width(3, 28)) for each in results[1:]] == [
        approx((results[0].deflection(3, 28), results[0].crack_width(3, 28)))
    ] * 2


def test_cover_national_parameters_and_wide_spacing(tmp_path):
    case = bent(row={"count": 4, "diameter": 20, "cover": 30}) | {"cracks": {"k3": 2, "k4": 0.3}}
    solve(case, cracking="ec2").save(tmp_path / "result.h5")
    assert load_result(tmp_path).crack_spacing(3, 28) == approx(60 + 0.12 * 20 * 37500 / AREA)
    wide = solve(bent(row={"count": 1, "diameter": 40, "cover": 25}), cracking="ec2")
    assert wide.crack_spacing(3, 28) == approx(1.3 * (600 - AXIS), rel=3e-3)


def test_a_width_that_cannot_be_known_is_asked_for_and_not_guessed():
    result = solve(bent(row={"area": 1200}), cracking="ec2")
    with pytest.raises(CaseError, match=r"sections.main.bars\[0\].diameter: is missing"):
        result.crack_width(3, 28)
    assert result.crack_width(3, 20) == 0 and "add sections.main.bars[0].diameter" in result.summary()["notes"][-1]
    with pytest.raises(CaseError, match='cracking = "none": the concrete passes fct'):
        solve(bent()).crack_width(3, 28)
    with pytest.raises(CaseError, match="code = 'aci': is not known"):
        result.crack_width(3, 20, "aci")


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"spacing": 150}, "diameter with count or with spacing"),
        ({"spacing": 150, "count": 2, "diameter": 12}, "has count and spacing"),
        ({"spacing": 12, "diameter": 150}, "swap them"),
        ({"spacing": 0.15, "diameter": 12}, "in mm: write 150"),
        ({"count": 3, "diameter": 20, "cover": 50}, "cover = 50: is more than the 40 mm"),
    ],
)
def test_bars_that_make_no_sense_are_refused(row, message):
    with pytest.raises(CaseError, match=message):
        load_case(bent(row=row))


def with_rows(*rows, moment=176, **keys):
    case = bent(moment, **keys)
    case["sections"]["main"]["bars"] = [
        {"depth": depth, "count": count, "diameter": size, "material": "steel"} for depth, count, size in rows
    ]
    return case


@pytest.mark.parametrize("code", ["ec2", "ec2-2023", "mc2010"])
def test_a_light_mesh_never_widens_a_crack_and_no_row_makes_a_jump(code):
    def width(*rows):
        return solve(with_rows((530, 3, 25), *rows), cracking="ec2", elements_per_span=2).crack_width(3, 28, code)

    assert all(0.8 * width() < width((depth, 2, 6)) < 1.01 * width() for depth in (560, 572, 574, 590))
    widths = np.array([width((depth, 3, 25)) for depth in range(230, 500, 2)])
    assert np.abs(np.diff(widths) / widths[1:]).max() < 0.04


def test_light_prestress_narrows_a_crack_in_a_beam_that_shrinks():
    def width(**keys):
        case = bent(days=[1e4], **keys)
        case["materials"]["concrete"] |= {"shrinkage_final": 5e-4, "creep_final": 2}
        return solve(case, cracking="ec2").crack_width(3, 1e4)

    assert width(tendons=tendon(area=85, depth=300)) < 0.95 * width()


def test_both_faces_of_a_crack_that_runs_through_have_one_k2():
    case = with_rows((50, 4, 20), (550, 4, 20), moment=30, loads=[at("axial", 6, 700)])
    result, pulls = solve(case, cracking="ec2"), np.array([350e3 - 60e3, 350e3 + 60e3]) / AREA
    top, bottom = pulls + np.array([-0.1, 0.1]) * np.ptp(pulls)
    expected = [width_2004(pull, AREA / 37500, k2=(top + bottom) / 2 / bottom) for pull in pulls]
    assert [result.crack_width(3, 28, face=face) for face in ("top", "bottom")] == approx(expected, rel=3e-3)


def test_shrinkage_widens_a_crack_in_a_prestressed_beam():
    def width(shrinkage):
        case = with_rows((550, 3, 16), moment=330, days=[1e4], tendons=tendon(area=700, depth=450))
        case["materials"]["concrete"] |= {"shrinkage_final": shrinkage, "creep_final": 1.5}
        return solve(case, cracking="ec2").crack_width(3, 1e4)

    assert width(5e-4) > 1.2 * width(0) > 0

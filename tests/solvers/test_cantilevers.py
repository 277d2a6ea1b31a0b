"""Segments on a form traveller, the levels to build them to, and the line that they take."""

import csv

import numpy as np
import pytest
from beams import EI, beam, supports
from pytest import approx

import feshrink
from feshrink import CaseError, solve

WEIGHT = 25 * 0.3 * 0.6


def cantilever(**traveller):
    """Three segments of 2 m."""
    segments = [{"start": 2 * n, "end": 2 * n + 2, "cast_day": 10 * n, **traveller} for n in (1, 2)]
    loads = [{"type": "self-weight", "day": 1}]
    return beam([6], loads, days=[30], segments=segments, supports=supports((0, "fixed"), (6, "free")))


def sag(x, start, end):
    """In mm at x, under the weight from start to end; beyond it the beam runs straight on."""
    loaded = np.linspace(start, end, 2001)
    near, far = np.minimum(x, loaded), np.maximum(x, loaded)
    return 1e3 * WEIGHT * np.trapezoid(near**2 * (3 * far - near) / 6, loaded) / EI


def test_each_joint_is_built_as_high_as_it_will_sink():
    result = solve(cantilever())
    assert result.precamber([2, 4, 6], 30) == approx([sag(x, x - 2, 6) for x in (2, 4, 6)], rel=1e-5)
    assert result.precamber(4, 30, side="right") == approx(sag(4, 4, 6), rel=1e-5)
    x = np.linspace(0, 6, 25)
    assert result.deflected_shape(x, 30) == approx([sag(each, 0, 6) for each in x], rel=1e-5)
    assert result.plot.deflection(30).lines[-1].get_ydata()[-1] == approx(sag(6, 0, 6), rel=1e-5)


@pytest.mark.parametrize("mirrored", [False, True])
def test_wet_concrete_and_the_traveller_weigh_on_what_stands(mirrored):
    case, root = cantilever(traveller=10, traveller_lever=0.5), 6 * mirrored
    if mirrored:
        case["segments"] = [each | {"start": 6 - each["end"], "end": 6 - each["start"]} for each in case["segments"]]
        case["supports"] = supports((0, "free"), (6, "fixed"))
    result = solve(case)
    expected = {5: (2, 0), 9: (2, 2.5), 10: (4, 2.5), 11: (4, 2.5), 19: (4, 4.5), 20: (6, 4.5), 21: (6, 0)}
    for day, (length, lever) in expected.items():
        assert result.moment(root, day) == approx(-WEIGHT * length**2 / 2 - 10 * lever)
        assert result.reaction(root, day) == approx(WEIGHT * length + 10 * bool(lever))


def test_the_form_is_set_for_its_own_pour_too(tmp_path):
    result = solve(cantilever(traveller=0), store="reports")
    assert result.precamber([2, 4, 6], 30) == approx([sag(x, x - 2, 6) for x in (2, 4, 6)], rel=1e-5)
    assert result.deflection(6, 30) < 0.1 * result.precamber(6, 30)
    feshrink.write_csv(result, tmp_path)
    rows = list(csv.DictReader((tmp_path / "precamber.csv").open(encoding="utf-8-sig")))
    assert (float(rows[-1]["x (m)"]), float(rows[-1]["precamber (mm)"])) == approx((6, sag(6, 4, 6)), rel=1e-5)
    assert result.summary()["precamber"][1]["right"] == approx(sag(4, 2, 6), rel=1e-5)


def test_a_closure_hangs_between_two_tips_and_is_drawn_between_them():
    closure = [{"start": 3, "end": 5, "cast_day": 20, "traveller": 6, "traveller_until": 25}]
    case = beam(
        [10], [{"type": "self-weight", "day": 1}], segments=closure, supports=supports((0, "fixed"), (10, "clamp"))
    )
    result = solve(case)
    assert result.moment([0, 10], 20) == approx([-WEIGHT * a**2 / 2 - (WEIGHT + 3) * a for a in (3, 5)])
    assert result.reaction(day=28).sum() == approx(10 * WEIGHT)
    assert result.deflected_shape([3, 5], 28, side="left") == approx(result.deflected_shape([3, 5], 28, side="right"))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"traveller": 5, "traveller_day": 0.5}, "nothing to hang from"),
        ({"traveller": 5, "traveller_until": 10.5}, "before the segment has hardened"),
        ({"traveller": 5, "traveller_day": 15}, "set the form before the pour"),
        ({"traveller_lever": 1}, "add traveller"),
    ],
)
def test_an_impossible_traveller_is_refused(keys, message):
    with pytest.raises(CaseError, match=message):
        feshrink.load_case(cantilever(**keys))

"""Lengthwise springs and columns, against closed forms and a displacement-based frame solved here."""

import math

import numpy as np
import pytest
from beams import CREEPING, EA, EC2, EI, ELASTIC, at, beam, tendon, uniform
from pytest import approx
from scipy.optimize import brentq

import feshrink
from feshrink import AnalysisError, CaseError, solve

# Of the plain elastic 400 x 400 column.
COLUMN_EI, COLUMN_EA = 30e6 * 0.4**4 / 12, 30e6 * 0.4**2
COOLING = {"type": "temperature", "top": -30, "bottom": -30}


def framed(case, *columns, material="concrete", bars=()):
    rows = [{"depth": depth, "area": area, "diameter": 20, "material": "steel"} for depth, area in bars]
    case["sections"]["column"] = {"parts": [{"width": 400, "height": 400, "material": material}], "bars": rows}
    return case | {"columns": [{"section": "column", "height": 4, **column} for column in columns]}


def portal(loads, concrete=ELASTIC, far_end="pinned", **keys):
    return framed(beam([10], loads, concrete, **keys), *({"x": x, "far_end": far_end} for x in (0, 10)))


def sprung(loads, concrete=ELASTIC, stiffness=5e5, **keys):
    return beam([8], loads, concrete, supports=[{"x": 8, "axial_stiffness": stiffness}], **keys)


def test_a_lengthwise_spring_shares_a_cooling_with_the_beam():
    result, force = solve(sprung([COOLING])), 3e-4 * 8 / (8 / EA + 1 / 5e5)
    assert result.axial_force(3, 28) == approx(force, rel=1e-6)
    assert result.horizontal_reaction([0, 8], 28) == approx([-force, force], rel=1e-6)
    assert result.axial_displacement(8, 28) == approx(-1e3 * force / 5e5, rel=1e-6)


class Kelvin:
    """Non-ageing, with a final φ of 2 and a time of 50 days."""

    def compliance(self, age, loading_age):
        return (3 - 2 * np.exp(-(age - loading_age) / 50)) / 30000


def test_a_spring_and_creep_relax_it_as_a_standard_solid():
    days = np.array([28, 40, 100, 1000])
    first, last = (3e-4 * 8 / (8 * creep / EA + 1 / 5e5) for creep in (1, 3))
    force = last + (first - last) * np.exp(-(days - 28) / 50 * first / last)
    assert solve(sprung([COOLING], Kelvin(), days=days)).axial_force(3, days) == approx(force, rel=3e-3)


def test_a_spring_that_is_added_later_starts_free_of_force():
    case = sprung([COOLING, at("axial", 8, 100, day=60)], days=[50, 60])
    case["supports"] = [{"x": 8, "until": 50}, {"x": 8, "day": 50, "axial_stiffness": EA / 8}]
    assert solve(case).axial_force(3, [50, 60]) == approx([0, 50], abs=1e-6)


# The two-hinged portal of 10 x 4 m, with k = (I of the beam / I of a column)·(H/L).
RATIO = EI / COLUMN_EI * 0.4
# Shortening of the beam, which the usual formula leaves out.
GIVE = 1 + 3 * EI / (EA * 4**2 * (2 * RATIO + 3))


@pytest.mark.parametrize("method", ["step", "aaem", "emm"])
def test_a_portals_thrust_is_the_closed_form_and_creep_leaves_it(method):
    result = solve(portal([uniform(20)], CREEPING, days=[28, 10000]), method=method)
    thrust = 20 * 10**2 / (4 * 4 * (2 * RATIO + 3))
    assert thrust == approx(24.88, abs=0.005)
    assert result.axial_force(5, [28, 10000]) == approx([-thrust / GIVE] * 2, rel=1e-4)
    assert result.moment(0, 10000) == approx(-4 * thrust / GIVE, rel=1e-4)
    left, right = result.column(0), result.column(10)
    assert (left.moment(0, 28), left.moment(4, 28)) == approx((-4 * thrust / GIVE, 0), abs=1e-2)
    assert right.moment(2, 28) == approx(2 * thrust / GIVE, rel=1e-4)
    assert left.axial_force(2, 28) == approx(-100) == -result.reaction(0, 28)
    assert result.deflection(0, 28) == approx(1e3 * 100 * 4 / COLUMN_EA, rel=1e-6)


def test_shortening_relieves_a_portal_and_relaxes_as_the_concrete_does():
    relief, days = 3 * EI * 3e-4 / (4**2 * (2 * RATIO + 3)), np.array([28, 50, 300])
    assert relief == approx(1.813, abs=5e-4)
    relaxation = (1 + 2 * np.exp(-3 * (days - 28) / 50)) / 3
    result = solve(portal([COOLING], Kelvin(), days=days))
    assert result.axial_force(5, days) == approx(relief / GIVE * relaxation, abs=3e-3 * relief)


def stiffness_method(nodes, members, held, loads):
    """Displacements (right, up, anticlockwise) of a plane frame; members are (node, node, EA, EI)."""
    matrix = np.zeros((3 * len(nodes),) * 2)
    for first, second, axial, bending in members:
        along = np.subtract(nodes[second], nodes[first])
        length = np.hypot(*along)
        (c, s), local = along / length, np.zeros((6, 6))
        local[np.ix_([0, 3], [0, 3])] = axial / length * np.array([[1, -1], [-1, 1]])
        scale = np.diag([1, length, 1, length])
        shape = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
        local[np.ix_([1, 2, 4, 5], [1, 2, 4, 5])] = bending / length**3 * scale @ shape @ scale
        turn, places = (
            np.kron(np.eye(2), [[c, s, 0], [-s, c, 0], [0, 0, 1]]),
            np.r_[3 * first + np.arange(3), 3 * second + np.arange(3)],
        )
        matrix[np.ix_(places, places)] += turn.T @ local @ turn
    free, moved = np.setdiff1d(range(len(matrix)), held), np.zeros(len(matrix))
    moved[free] = np.linalg.solve(matrix[np.ix_(free, free)], np.ravel(loads)[free])
    return moved.reshape(-1, 3)


def test_a_swaying_frame_with_a_column_above_matches_the_stiffness_method():
    columns = {"x": 0}, {"x": 10, "height": 6, "far_end": "pinned"}, {"x": 10, "side": "above", "height": 3}
    result = solve(framed(beam([10], [at("point", 3, 120), at("axial", 0, 40), at("point", 10, 500)]), *columns))
    nodes = [(0, 0), (3, 0), (10, 0), (0, -4), (10, -6), (10, 3)]
    members = [(0, 1, EA, EI), (1, 2, EA, EI), *((*ends, COLUMN_EA, COLUMN_EI) for ends in ((0, 3), (2, 4), (2, 5)))]
    loads = [(40, 0, 0), (0, -120, 0), (0, 0, 0), (0, 0, 0), (0, 0, 0), (0, -500, 0)]
    right, up, turn = stiffness_method(nodes, members, [9, 10, 11, 12, 13, 15, 17], loads)[:3].T
    assert result.axial_displacement([0, 3, 10], 28) == approx(1e3 * right, rel=1e-6)
    assert result.deflection([0, 3, 10], 28) == approx(-1e3 * up, rel=1e-6)
    assert result.rotation([0, 3, 10], 28) == approx(-turn, rel=1e-6)
    above = result.column(10, "above")
    assert above.axial_force(1, 28) == approx(-500) and above.deflection([0, 3], 28) == approx([1e3 * right[2], 0])
    assert above.rotation([0, 3], 28) == approx([-turn[2], 0], abs=1e-9)


def test_columns_take_some_of_the_prestress():
    result = solve(portal([], tendons=tendon(depth=300)))
    sway = 2 * 4**3 / (3 * COLUMN_EI) + 4**2 * 10 / EI
    assert result.axial_force(5, 28) == approx(1200 * (10 / EA) / (10 / EA + sway), rel=1e-4)


def test_an_older_column_creeps_and_shrinks_by_its_own_age_and_from_its_joining():
    case = portal([at("point", 0, 900, day=130), at("point", 10, 900, day=130)], EC2, days=[2000])
    case["materials"]["concrete"] = {**EC2, "notional_size": 200}
    case["sections"]["main"]["parts"][0]["cast_day"] = 100
    law = feshrink.concrete(**EC2, humidity=60, notional_size=200)
    strain = 900 / 160 * law.compliance(2000, 130) + law.shrinkage(101) - law.shrinkage(2000)
    for store in ("all", "reports"):
        result = solve(case, store=store)
        assert result.deflection(0, 2000) == approx(4000 * strain, rel=3e-3)
        assert result.days[0] == 101 and result.column(0).axial_displacement(4, 2000) == approx(0, abs=1e-6)


def test_a_column_takes_over_from_a_prop_and_its_foot_may_settle():
    case = framed(beam([10], [uniform(20), at("settlement", 10, 5, day=70)], days=[59, 60, 70]), {"x": 10, "day": 60})
    case["columns"][0]["far_end"], case["supports"] = "pinned", [{"x": 10}]
    result = solve(case)
    assert result.deflection(10, 59) == 0 and result.column(10).axial_force(1, 59) == 0
    assert result.deflection(10, [60, 70]) == approx(1e3 * 100 * 4 / COLUMN_EA + np.array([0, 5]), rel=5e-3)


def test_a_column_cracks_and_its_bars_carry_its_moment():
    case = beam([10], [at("axial", 0, 50)], {**ELASTIC, "fct": 2.5}, [(50, 4000), (550, 4000)])
    column = solve(framed(case, {"x": 0}, {"x": 10}, bars=[(50, 1000), (350, 1000)]), cracking="restraint").column(0)
    moment, ratio = column.moment(4, 28), 2e5 / 30000
    axis = brentq(lambda x: 200 * x**2 + (ratio - 1) * 1000 * (x - 50) - ratio * 1000 * (350 - x), 50, 350)
    pull = 1e3 * column.axial_force(4, 28)
    assert moment < -40
    assert column.bar_stress(4, 50, 28) == approx(
        (-1e6 * moment - pull * 150) / (350 - axis / 3) / 1000 + pull / 1000, rel=0.02
    )
    assert column.crack_width(4, 28, face="top") > 0.1 and column.crack_width(2, 28) == 0


def leaning(load):
    """Two fixed-foot columns under a rigid beam sway as one of their own length with both ends clamped."""
    loads = [at("point", 0, load), at("point", 10, load), at("axial", 0, 10)]
    case = framed(
        beam([10], loads, {"model": "given", "E": 1e6}), {"x": 0, "height": 8}, {"x": 10, "height": 8}, material="soft"
    )
    case["materials"]["soft"], case["sections"]["main"]["parts"][0]["height"] = ELASTIC, 3000
    return solve(case, second_order=True)


def test_second_order_amplifies_a_frames_sway_and_finds_its_buckling():
    euler = math.pi**2 * COLUMN_EI / 8**2
    u = math.pi / 2 * math.sqrt(0.6)
    sway = 5 * 8**3 / (12 * COLUMN_EI) * 3 * (math.tan(u) - u) / u**3
    assert leaning(0.6 * euler).axial_displacement(0, 28) == approx(1e3 * sway, rel=5e-3)
    with pytest.raises(AnalysisError, match=r"with (79|80|81)% .* in the column below x = .*buckling"):
        leaning(1.25 * euler)


@pytest.mark.parametrize(
    ("columns", "keys", "message"),
    [
        ([{"x": 0, "cast_day": 40}], {}, r"columns\[0\].cast_day = 40: the column hardens on day 41, .* from day 1;"),
        ([{"x": 0, "cast_day": 40, "day": 20}], {}, r"columns\[0\].day = 20: .* hardened, on day 41"),
        ([{"x": 0, "day": 40}], {}, "on day 1 the beam is a mechanism"),
        ([{"x": 0, "far_end": "pinned"}], {"supports": [{"x": 10, "type": "free"}]}, "on day 1 the beam is a mech"),
        (
            [{"x": 0, "far_end": "pinned"}, {"x": 10, "far_end": "pinned"}],
            {"hinges": [{"x": 3}, {"x": 7}]},
            "mechanism",
        ),
        ([{"x": 0}], {"hinges": [{"x": 5}, {"x": 7}]}, "mechanism"),
        ([{"x": 0}, {"x": 0.0005}], {}, r"columns\[1\].x = 0.0005: already has a column below"),
        ([{"x": 11}], {}, "is off the beam"),
        ([{"x": 0, "height": 3000}], {}, r"height = 3000: .* in m"),
        ([{"x": 0, "section": "colum"}], {}, 'did you mean "column"'),
        ([], {"supports": [{"x": 0, "type": "pin", "axial_stiffness": 5}]}, 'use type = "roller"'),
    ],
)
def test_a_frame_that_cannot_stand_is_refused(columns, keys, message):
    with pytest.raises(CaseError, match=message):
        feshrink.load_case(framed(beam([10], [uniform(5)], **keys), *columns))


def test_a_three_hinged_portal_stands_by_statics():
    result = solve(portal([uniform(20)], hinges=[{"x": 5}]))
    assert result.axial_force(2, 28) == approx(-20 * 10**2 / 8 / 4, rel=1e-6)


def test_columns_are_saved_exported_and_drawn(tmp_path):
    import meshio

    result = solve(portal([uniform(20)], far_end="fixed"))
    result.save(tmp_path / "result.h5")
    again = feshrink.load_result(tmp_path)
    assert again.summary() == result.summary() and again.column(10).moment(1, 28) == result.column(10).moment(1, 28)
    assert "28,10,below,4," in feshrink.write_csv(again, tmp_path)[3].read_text()
    feshrink.write_vtk(again, tmp_path, frames="reports")
    solid = meshio.read(max(tmp_path.glob("frames-*/layers-*.vtu")))
    corners = solid.points[solid.cells[0].data].astype(float)
    volume = np.linalg.det(corners[:, [1, 3, 4]] - corners[:, :1])
    assert volume.min() > 0 and volume.sum() == approx(10 * 0.18 + 8 * 0.16, rel=1e-3)
    assert np.abs(solid.point_data["displacement"][solid.points[:, 2] < -3.999]).max() < 1e-9
    with pytest.raises(CaseError, match="x = 5: has no column; this beam has column below x = 0 m"):
        result.column(5)


def test_a_column_that_just_misses_a_spans_end_is_warned_of():
    assert "stands beside the pin" in feshrink.load_case(framed(beam([10]), {"x": 0.2}, {"x": 10})).warnings[0]

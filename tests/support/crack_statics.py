"""The invariant of statics at a crack, checked on one run's stored stresses."""

import beam_edits as edits
import numpy as np
from pytest import approx
from solved_beams import FLOORS, at_crack, solved, spread
from staged_beams import staged_beam


def _assert_nowhere(result, excess, what):
    """`excess` is (day, station), and positive where something is wrong."""
    row, column = np.unravel_index(excess.argmax(), excess.shape)
    where = f"x = {result.stations[column]:g} on day {result.days[row]:.9g}"
    assert excess.max() <= 0, f"{what}, by {excess.max():.4g} more than is allowed, at {where}"


def _displaced_stress(case, result, bars):
    """The stress of the concrete that a row of bars takes the place of, and how far that is in doubt.

    It is read between two layers, which is exact unless a crack's tip or neutral axis lies next to them.
    """
    section = case["sections"][bars.section]
    row = next(row for row in section["bars"] if row["depth"] == approx(bars.depth[0]))
    material = section["parts"][edits.host(section, row)]["material"]
    for part in result.parts:
        inside = part.name == material and part.depth[0] <= bars.depth[0] <= part.depth[-1]
        if inside and part.join_day == bars.join_day and bars.stations[0] in part.stations:
            weights = [np.interp(bars.depth[0], part.depth, row) for row in np.eye(len(part.depth))]
            stress = at_crack(part)[..., np.searchsorted(part.stations, bars.stations)]
            first, last = np.flatnonzero(weights)[[0, -1]]
            near = stress[:, max(first - 1, 0) : last + 2]
            return (weights @ stress)[:, None], np.ptp(stress[:, first : last + 1], axis=1) * (near == 0).any(axis=1)
    raise AssertionError(
        f"the bars at {bars.depth[0]:g} mm join on day {bars.join_day:g}, when their concrete does not"
    )


def _assert_stresses_carry_the_forces(case, result):
    forces, moments, doubt = [], [], 0
    for part in result.parts:
        displaced, error = _displaced_stress(case, result, part) if part.kind == "bars" else (0, 0)
        stress, doubt = at_crack(part) - displaced, doubt + spread(result, part, error * part.area[0] / 1e3)
        depth = part.by_station["depth"] if part.kind == "tendon" else part.depth[:, None]
        force = stress * part.area[:, None] / 1e3
        forces.append(spread(result, part, force.sum(axis=1)))
        moments.append(spread(result, part, (force * (depth - result.axis_depth) / 1e3).sum(axis=1)))
    height = max(part.depth[-1] for part in result.parts) / 1e3
    peak = max(np.abs([*moments, result.fields["moment"]]).max(), height / 2 * np.abs(forces).max(), FLOORS["moment"])
    for name, shares, lever in (("axial_force", forces, 1), ("moment", moments, height / 2)):
        missing = np.abs(sum(shares) - result.fields[name])
        _assert_nowhere(
            result, missing - lever * (0.01 * 2 * peak / height + doubt), f"the stresses at a crack miss the {name}"
        )


def _strength(case, material):
    keys = case["materials"][material]
    return np.inf if keys["hardening"] else keys["fy"]


def _assert_cracks_within_capacity(case, result):
    """Where a section of one pour is cracked, only its steel can pull."""
    pours = sum(spread(result, part, 1) for part in result.parts if part.is_body)
    force, moment = result.fields["axial_force"], result.fields["moment"]
    for part in (part for part in result.parts if part.kind == "concrete"):
        opened, pressed = part.fields["crack_strain"][:, [0, -1]] > 1e-5, part.fields["stress"][:, [0, -1]] <= 0
        cracked = (spread(result, part, opened.any(axis=1) & (opened | pressed).all(axis=1)) > 0) & (pours == 1)
        # Under ec2 a station may be cracked over only a share of its length.
        cracked &= result.fields["cracked"] > (0.999 if case["analysis"]["cracking"] == "ec2" else 0)
        tension = spread(result, part, at_crack(part).max(axis=1))
        _assert_nowhere(result, np.where(cracked, tension - 0.05, 0), "concrete carries tension across a crack")
        rows = [row for row in case["sections"][part.section]["bars"] if part.depth[0] < row["depth"] < part.depth[-1]]
        for face, sign in ((part.depth[0], 1), (part.depth[-1], -1)):
            bound = sum(row["area"] * _strength(case, row["material"]) * abs(row["depth"] - face) for row in rows)
            for keys in case["tendons"]:
                for tendon in (each for each in result.parts if (each.kind, each.name) == ("tendon", keys["name"])):
                    pull = keys["area"] * _strength(case, keys["material"])
                    bound = bound + spread(result, tendon, pull * np.abs(tendon.by_station["depth"] - face))
            about_face = sign * (moment + force * (result.about.axis_depth - face) / 1e3)
            excess = np.where(cracked, about_face - 1.005e-6 * bound - 0.1, 0)
            _assert_nowhere(result, excess, f"the moment about the face at {face:g} mm passes what the steel can hold")


def statics_at_a_crack(seed):
    """The steel and the compressed concrete carry N and M, within their strengths. True only if a crack was met."""
    case, result = staged_beam(seed), solved(seed)
    for line in (result, *result.columns):
        _assert_stresses_carry_the_forces(case, line)
    materials = {tendon["name"]: tendon["material"] for tendon in case["tendons"]}
    for part in (part for part in result.parts if part.kind != "concrete"):
        stress = spread(result, part, np.abs(at_crack(part)).max(axis=1))
        strength = _strength(case, materials.get(part.name, part.name))
        _assert_nowhere(result, stress - 1.003 * strength, f'"{part.name}" passes fy')
    _assert_cracks_within_capacity(case, result)
    return bool(result.fields["cracked"].any())

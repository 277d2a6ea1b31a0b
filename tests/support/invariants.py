"""The first five invariants, each over one seeded beam. Each raises AssertionError, or says if it compared any."""

import dataclasses
import itertools

import beam_edits as edits
import numpy as np
from crack_statics import statics_at_a_crack
from pytest import approx
from solved_beams import FLOORS, LOOSE, NEIGHBOUR, TIGHT, at_crack, run, solved
from staged_beams import staged_beam
from worst_values import worst_means_worst

from feshrink.studies.uncertainty.model_error import EARLY, LASTING, ModelError
from feshrink.studies.uncertainty.sample import solve_sample

MANY_ANSWERS = ("smeared-under-restraint", "yield-under-restraint", "no-top-steel", "no-bottom-steel")


def _has_many_answers(result):
    """A crack that relieves its neighbours may form at any of them, and the run warns of both kinds."""
    return any(message.code in MANY_ANSWERS for message in result.messages)


def _plain_pour_cracks(result):
    """A pour with no bars of its own cracks through at once, so whether it just does may turn on its layers."""
    with_bars = {part.join_day for part in result.parts if part.kind == "bars"}
    plain = (part for part in result.parts if part.kind == "concrete" and part.join_day not in with_bars)
    return any(part.fields["crack_strain"].max() > 1e-7 for part in plain)


def _element_ends(result):
    return np.unique(result.stations[result.elements[:, [0, 2]]].round(9)).tolist()


def _observed(result, stations):
    """(day, station) arrays that do not depend on how the parts are named, listed or cut."""
    found = {name: result.fields[name] for name in ("deflection", "moment", "shear", "axial_force")}
    for part in result.parts:
        group = "concrete" if part.kind == "concrete" else "steel"
        # Tension in concrete drops as a crack passes, so only its compression is compared.
        signs = {"compression": -1} | ({} if part.kind == "concrete" else {"tension": 1})
        stresses = {"": part.fields["stress"], " at a crack": at_crack(part)}
        for (word, sign), (where, stress) in itertools.product(signs.items(), stresses.items()):
            most = found.setdefault(f"{group}: {word} in {part.kind}{where}", np.zeros(found["moment"].shape))
            most[:, part.stations] = np.maximum(most[:, part.stations], (sign * stress).max(axis=1))
    if not result.why_no_widths and not result.cracks().missing:
        found["width: at the worse face"] = result.cracks().width.max(axis=0)
    found = {name: values[:, stations] for name, values in found.items()}
    # A query has to pick the part that stands, too: ask at the faces of what was cast first.
    bodies = [part for part in result.parts if part.is_body and np.isin(part.stations, stations).any()]
    first = [part for part in bodies if part.join_day == min(body.join_day for body in bodies)]
    asked = np.isin(stations, np.intersect1d(result.elements[:, 1], np.concatenate([p.stations for p in first])))
    faces = np.full((2, len(result.stations)), np.nan)
    for part in first:
        faces[:, part.stations] = np.fmax(faces[:, part.stations], [[-part.depth[0]], [part.depth[-1]]])
    for face, depth in zip(("top", "bottom"), np.abs(faces[:, stations[asked]]), strict=True):
        stress = np.zeros(found["moment"].shape)
        stress[:, asked] = result.stress(result.stations[stations[asked]], depth, result.days[:, None])
        found[f"concrete: stress() at the {face}"] = np.minimum(stress, 0)
    return found


def assert_same(what, one, other, tolerance=TIGHT, until=np.inf, stations=None, mirror=False, stresses=True):
    """`other` must agree with `one` on their common days, at its `stations`. Says whether any load had acted."""
    own = np.arange(len(one.stations))
    stations = own[::-1] if mirror else own if stations is None else stations
    spacing = np.abs(other.stations[stations] - other.stations[stations[0]])
    assert spacing == approx(one.stations, abs=1e-5), f"{what}: the meshes differ"
    days, *rows = np.intersect1d(*(r.days[r.days <= until].round(8) for r in (one, other)), return_indices=True)
    expected, got = _observed(one, own), _observed(other, stations)
    for name in [name for name in expected if name in got] if stresses else list(expected)[:4]:
        right = expected[name][rows[0]]
        values = got[name][rows[1]] * (-1 if mirror and name == "shear" else 1)
        error = np.abs(values - right) / max(np.abs(right).max(), FLOORS[name.split(":")[0]])
        # A station on the very point of cracking may crack a step apart, and its stresses jump when it does.
        excused = 3 if ":" in name and one.fields["cracked"].any() else 0
        row, column = np.unravel_index(error.argmax(), error.shape)
        assert (~(error <= tolerance)).sum() <= excused, (
            f"{what}: {name} is {values[row, column]:.5g}, not {right[row, column]:.5g}, at x = "
            f"{one.stations[column]:g} on day {days[row]:.9g} ({error.max():.2%} of its peak)"
        )
    if "characteristic" in one.envelopes.keys() & other.envelopes.keys():
        first, second = (each.envelopes["characteristic"] for each in (one, other))
        _, *same = np.intersect1d(first.days[first.days <= until].round(8), second.days.round(8), return_indices=True)
        for name in ("deflection", "moment"):
            right, values = first.fields[name][:, same[0]], second.fields[name][:, same[1]][..., stations]
            allowed = max(tolerance, 5e-3) * max(np.abs(right).max(initial=0), FLOORS[name])
            error = np.abs(values - right).max(initial=0)
            assert error <= allowed, f"{what}: the envelope of {name} differs by {error:.3g}, not {allowed:.3g} at most"
    return bool(np.abs(expected["moment"][rows[0]]).max() > 1)


def _assert_stop_alike(what, one, other, until=np.inf):
    stops = [not result.complete and result.days[-1] < until for result in (one, other)]
    assert stops[0] == stops[1], f"{what}: only one of the two stops: {one.about.failure} / {other.about.failure}"


def model_error(seed):
    """A sample is the same in a mirror, and whether its steps are seen all at once or as they come."""
    if not (result := solved(seed)).complete or _has_many_answers(result):
        return False
    case = staged_beam(seed)
    brief = case | {"analysis": case["analysis"] | {"store": "reports"}}
    whole, mirrored, pieces = (
        solve_sample(each, [LASTING, EARLY], [1.2, 0.6], lambda _: None) for each in (case, edits.mirrored(case), brief)
    )
    assert pieces.deflection(day=pieces.report_days) == approx(whole.deflection(day=whole.report_days), abs=1e-6)
    half = len(result.days) // 2
    erring, fields = ModelError({LASTING.name: 1.2, EARLY.name: 0.6}), result.fields
    for rows in (slice(half), slice(half, None)):
        some = dataclasses.replace(result, days=result.days[rows], fields={name: fields[name][rows] for name in fields})
        assert erring(some).fields["deflection"] == approx(whole.fields["deflection"][rows], abs=1e-6)
    return assert_same("in a mirror", whole, mirrored, LOOSE, mirror=True, stresses=False)


def slow_heat(seed):
    """Heat that is conducted in slowly is the same as a plain change of temperature."""
    case = staged_beam(seed)
    case["analysis"] |= {"method": "step", "days": [28, 700]}
    warming = {"type": "temperature", "top": 12, "bottom": 12, "day": 400, "ramp": 250}
    plain, conducted = (run(case | {"loads": [*case["loads"], warming | more]}) for more in ({}, {"conduction": True}))
    if not plain.complete or _has_many_answers(plain):
        return False
    return assert_same("with conduction", plain, conducted, LOOSE, stresses=not plain.fields["cracked"].any())


def causality(seed):
    """Deleting everything that starts after a day changes nothing up to that day."""
    case, rng = staged_beam(seed), np.random.default_rng([seed, 1])
    first = min(load["day"] for load in case["loads"])
    days = [day for day in edits.event_days(case)[:-1] if day >= first]
    # Half of the cuts come before any later part is cast, since that is when most of the beam is still to come.
    day = float(rng.choice(days)) + rng.choice([0, 0.5]) if rng.random() < 0.5 else 30
    places = _element_ends(solved(seed))
    whole, cut = (
        run(edits.with_mesh(edits.with_events(each, 0, [day]), places))
        for each in (edits.ending_on(case, day + 30), edits.without_future(case, day))
    )
    what = f"with and without what comes after day {day:g}"
    _assert_stop_alike(what, cut, whole, day)
    return assert_same(what, cut, whole, until=day)


def locality(seed):
    """A beam behaves as it does alone when another is hinged to it on a pin."""
    case, neighbour = staged_beam(seed), staged_beam(seed + NEIGHBOUR)
    # Two beams have many events, so most runs end early.
    case = edits.ending_on(case, 365 if seed % 4 == 0 else 95)
    # Ramps are slow to solve, and the beam's own are enough.
    neighbour["loads"] = [{key: load[key] for key in load if key != "ramp"} for load in neighbour["loads"]]
    if case["analysis"]["method"] != "step":
        neighbour["loads"] = [load for load in neighbour["loads"] if "conduction" not in load]
        for keys in neighbour["materials"].values():
            keys.pop("adiabatic_rise", None)
    neighbour |= {key: case[key] for key in ("environment", "analysis", "checks")}
    axis, places = min(solved(seed).about.axis_depth, 400), _element_ends(solved(seed))
    days = sorted({*edits.event_days(case), *edits.event_days(neighbour)})
    ramps = [load for load in case["loads"] if "ramp" in load]
    # A load of no size before the first real one would hide a rule that looks at the whole beam's first load.
    # Only the step method can do without, since in the others any event cuts the one long step.
    first = min(load["day"] for load in case["loads"]) if case["analysis"]["method"] == "step" else 1
    case, neighbour = (
        edits.with_events(edits.pinned(each, axis), 0, [day for day in days if day >= first], ramps)
        for each in (case, neighbour)
    )
    case = edits.with_mesh(case, places)
    neighbour["analysis"] = case["analysis"]
    alone = run(case)
    if _has_many_answers(alone):
        return False
    both, what = run(edits.joined(neighbour, case)), "beside another beam"
    if both.complete or not alone.complete or run(neighbour).complete:
        _assert_stop_alike(what, alone, both)
    stations = np.arange(len(both.stations))[-len(alone.stations) :]
    same_steps = np.isin(both.days[both.days >= alone.days[0]], alone.days).all()
    return assert_same(what, alone, both, TIGHT if same_steps else LOOSE / 2, stations=stations)


def one_answer(seed, respellings=None):
    """How a case is spelt changes nothing, and a tiny change of input gives a tiny change of output."""
    rng, compared = np.random.default_rng([seed, 3]), False
    for respell in respellings or rng.choice(edits.RESPELLINGS, rng.choice([1, 1, 2]), replace=False):
        case, one = staged_beam(seed), solved(seed)
        relayered = respell in (edits.split_part, edits.split_part_and_copy_materials)
        # Two parts of one pour are cut into layers as one body, until their materials have different names.
        if respell is edits.copy_materials:
            relayered = sum("cast_day" not in part for part in case["sections"]["main"]["parts"]) > 1
        inexact = relayered or respell in (edits.nudge_up, edits.nudge_down)
        if _has_many_answers(one) and (inexact or respell in (edits.mirror, edits.split_segment)):
            continue
        if relayered and _plain_pour_cracks(one):
            continue
        # The default notional size depends on which parts count as one body.
        if respell is edits.spell_out_days:
            case = edits.with_default_sizes(case)
            one = run(case)
        if respell(case, rng) is False:
            continue
        if respell is edits.split_segment:
            cuts = {segment[key] for segment in case["segments"] for key in ("start", "end")}
            places = sorted({*_element_ends(one), *cuts})
            one, case = run(edits.with_mesh(staged_beam(seed), places)), edits.with_mesh(case, places)
        other, what = run(case), respell.__name__
        _assert_stop_alike(what, one, other)
        tolerance = LOOSE if relayered else 5e-3 if inexact else TIGHT
        # The peak of self-stress is that of the outermost layer.
        layered = one.fields["cracked"].any() or any("self_stressed" in part.properties for part in one.parts)
        stresses = not (relayered and layered)
        compared |= assert_same(what, one, other, tolerance, mirror=respell is edits.mirror, stresses=stresses)
    return compared


INVARIANTS = (causality, locality, one_answer, statics_at_a_crack, worst_means_worst)

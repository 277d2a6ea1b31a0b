"""The invariant that worst means worst: what is reported, beside every stored step."""

import copy
import itertools

import numpy as np
from pytest import approx
from solved_beams import TIGHT, at_crack, run, solved, spread
from staged_beams import staged_beam

import feshrink


def _spans(case, result):
    """For each span or overhang that ever stands: its stations, which ends are held, and its rows of days."""
    found, (left, _, right) = {}, result.stations[result.elements].round(6).T
    for row, day in enumerate(result.days):
        held = [each["x"] for each in case["supports"] if each.get("day", 0) <= day < each.get("until", np.inf)]
        built = result.join_days[result.elements[:, 1]] <= day
        bay = np.where(built, np.searchsorted(sorted(held), (left + right) / 2), -1)
        for number, group in itertools.groupby(range(len(bay)), key=bay.__getitem__):
            if number >= 0:
                elements = list(group)
                ends = float(left[elements[0]]), float(right[elements[-1]])
                span = np.unique(result.elements[elements]), [end in held for end in ends], []
                found.setdefault(ends, span)[2].append(row)
    return found


def _assert_reported(what, value, x, day, values, places, days, worst):
    """`value` is as bad as `worst`, and is what (day, place) `values` hold on that day at that x."""
    slack = 1e-3 * np.abs(values).max() + 1e-4
    assert abs(value) == approx(abs(worst), abs=slack), f"{what} is {value}, but the worst is {worst:.6g}"
    distance = np.abs(places - x)
    named = values[np.isclose(days, day, rtol=1e-6, atol=2e-6)][:, distance <= distance.min() + 1e-4]
    assert (np.abs(named - value) <= slack).any(), f"{what} is {value} at x = {x} on day {day}, where it is {named}"


def _assert_checks(case, result, summary):
    """Each span's sag, from the day that the beam is built."""
    limits, checks = case["checks"], summary["checks"]
    assert summary["ok"] is (result.complete and all(check["ok"] for check in checks)), "ok disagrees with the checks"
    within = [check["value"] <= check["limit"] * 1.00001 + 1e-5 for check in checks]
    yields = [row.reason == "the steel yields" for row in result.checks if row.is_measured]
    assert [check["ok"] for check in checks] == [met and not capped for met, capped in zip(within, yields, strict=True)]
    # A variable load of that very day comes after it, which the stored steps cannot show.
    has_datum = "since" in limits and all(first != limits["since"] for first, _ in result.about.variable_days)
    kinds = {"total": None} | ({"after": limits["since"]} if has_datum else {})
    listed = {(round(c["start"], 6), round(c["end"], 6), c["key"]): c for c in checks if "start" in c}
    for ((start, end), (stations, held, rows)), (key, since) in itertools.product(
        _spans(case, result).items(), kinds.items()
    ):
        if not (rows := [row for row in rows if result.days[row] >= max(since or 0, summary["built_day"])]):
            continue
        what, check = f"the sag from {start:g} to {end:g} m since {since}", listed.get((start, end, key))
        assert check, f"{what} is not checked"
        # The peak may lie between stations, so the named place is read too, from inside the span.
        named = result.deflection(check["x"], side="right" if check["x"] < (start + end) / 2 else "left")
        x = np.insert(result.stations[stations], 1, check["x"])
        deflection = np.insert(result.fields["deflection"][:, stations], 1, named, axis=1)
        sag = deflection[rows] - (0 if since is None else deflection[np.abs(result.days - since).argmin()])
        share = (x - start) / (end - start) if all(held) else float(held[1])
        sag = sag - (1 - share) * sag[:, :1] - share * sag[:, -1:]
        sag = np.abs(sag) if since is not None and all(held) else sag
        # Where the variable loads may be patterned, invariant 8 holds the row to its value.
        if check["combination"] == "quasi-permanent" and "description" not in check:
            _assert_reported(
                what, *(check[each] for each in ("value", "x", "day")), sag, x, result.days[rows], sag.max()
            )
        assert check["value"] >= sag.max() * 0.999 - 1e-4, f"{what}: {check}"
        assert not all(held) or check["limit"] == approx(1e3 * (end - start) / limits[key], rel=1e-5), (
            f"{what}: {check}"
        )


def _assert_stress_checks(result, summary):
    """No bar at any step, or in any envelope, is worse than its check."""
    checked = [check["value"] for check in summary["checks"] if check["key"] == "bar_stress"]
    for number, part in enumerate(result.parts if checked else ()):
        if part.kind == "bars":
            envelopes = (each for name, each in result.envelopes.items() if name != "service-2")
            found = [at_crack(part).max(), *(each.stresses[number].max() for each in envelopes)]
            assert max(found) <= max(0, *checked) + 1e-3, f"bars reach {max(found)}, but their check has {checked}"


def _assert_compression_checks(result, summary):
    """Nor is any layer of concrete in service, under a code that limits them all."""
    checked = [check["value"] for check in summary["checks"] if check["key"] == "compression"]
    for part in (part for part in result.parts if part.kind == "concrete" and checked):
        least = at_crack(part)[result.layer_days >= max(summary["service_day"], part.join_day)].min(initial=np.inf)
        assert summary["code"].startswith("ACI") or -least <= max(checked) + 1e-3, f"{least} against {checked}"


def _assert_peaks(result, peaks):
    fields = {name: [result.fields[name]] * 2 for name in ("deflection", "moment", "shear", "axial_force")}
    for part in (part for part in result.parts if part.join_day <= result.days[-1]):
        name = f"{'steel' if part.kind == 'bars' else part.kind}_stress"
        stress = part.fields["stress"] if part.kind == "concrete" else at_crack(part)
        share = part.by_station.get("bonded_share", np.ones(1))
        present = spread(result, part, share == share.max()) > 0
        extremes = np.minimum(stress, at_crack(part)).min(axis=1), stress.max(axis=1)
        low, high = (np.where(present, spread(result, part, values), np.nan) for values in extremes)
        before = fields.get(name, (low, high))
        fields[name] = [np.fmin(before[0], low), np.fmax(before[1], high)]
    assert set(peaks) == set(fields), f"peaks of {sorted(peaks)}, not of {sorted(fields)}"
    for name, envelopes in fields.items():
        for key, pick, values in zip(("min", "max"), (np.nanmin, np.nanmax), envelopes, strict=True):
            reported = (peaks[name][key + suffix] for suffix in ("", "_x", "_day"))
            where = np.nan_to_num(values), result.stations, result.days
            if name in ("deflection", "moment"):
                # These may peak between stations, so the named place is read too.
                x = peaks[name][key + "_x"]
                read = [getattr(result, name)(x, side=side) for side in ("left", "right")]
                values = np.column_stack([values, *read])
                where = values, np.r_[result.stations, x, x], result.days
            _assert_reported(f"the {key} {name}", *reported, *where, pick(values))


def _assert_verdict(case, result, verdict):
    materials = {
        name: keys | {"shrinkage": False} if "fck" in keys else keys for name, keys in case["materials"].items()
    }
    bare = run(case | {"materials": materials})
    if not bare.complete:
        return
    _, rows, bare_rows = np.intersect1d(result.days, bare.days, return_indices=True)
    change = {
        unit: np.abs(result.fields[name][rows] - bare.fields[name][bare_rows]).max()
        for unit, name in (("kN·m", "moment"), ("kN", "axial_force"))
    }
    found = next(condition for condition in verdict["conditions"] if condition["name"] == "forces unaffected")
    if found["holds"]:
        peak = max(np.abs(result.fields[name]).max() for name in ("moment", "axial_force"))
        assert change["kN·m"] <= TIGHT * peak, f"shrinkage changes the forces by {change}, but: {found['detail']}"
    else:
        assert abs(found["amount"]) == approx(change[found["unit"]], rel=TIGHT), f"{change}, but: {found['detail']}"


def verdict_sees_the_worst(seed):
    """The verdict on (7.21) looks at every step, whatever `store` keeps."""
    case, result = staged_beam(seed), solved(seed)
    if not result.complete:
        return False
    store = str(np.random.default_rng([seed, 6]).choice(["reports", "beam"]))
    verdict, lean = (feshrink.verdict(each).summary() for each in (result, run(case, store=store)))
    _assert_verdict(case, result, verdict)
    for full, other in zip(verdict["conditions"], lean["conditions"], strict=True):
        assert other == full, f"store = {store}: the verdict has {other}, not {full}"
    assert lean == verdict, f"store = {store} changes the verdict"
    return True


def study_counts_the_worst(seed):
    """A study's chance of passing a limit is that of its samples, each at its worst place and step."""
    case = staged_beam(seed)
    # Without props and settlement, the first span and its sag are beyond doubt.
    case["supports"] = [support for support in case["supports"] if support.keys().isdisjoint({"day", "until"})]
    case["columns"] = []
    case["loads"] = [load for load in case["loads"] if load["type"] != "settlement"]
    index = next(index for index, load in enumerate(case["loads"]) if load["type"] == "uniform")
    try:
        done = feshrink.study(case, 4, seed=seed, factors=(), vary={f"loads[{index}].value": 0.3}, workers=1)
    except feshrink.AnalysisError:
        return False
    x, worst = np.linspace(0, case["supports"][1]["x"], 121)[1:-1], []
    for (factor,) in done.inputs:
        sample = copy.deepcopy(case)
        sample["loads"][index]["value"] *= factor
        result = feshrink.solve(sample)
        worst.append(np.abs(result.deflection(x, result.days[:, None])).max())
    for limit in np.outer(worst, [0.98, 1.02]).ravel():
        least, most = (((np.array(worst) > limit * margin).sum() + len(done.failures)) / 4 for margin in (1.015, 0.985))
        chance = done.chance_above("deflection, span 1", limit)
        assert least <= chance <= most, (
            f"a chance of {chance} above {limit:.4g} mm, with samples of {np.round(worst, 3)}"
        )
    return True


def worst_means_worst(seed):
    """No stored step or station is worse than what is reported, whatever `store` keeps."""
    case, result, rng = staged_beam(seed), solved(seed), np.random.default_rng([seed, 5])
    store = str(rng.choice(["reports", "beam"]))
    lean = run(case, store=store)
    assert lean.warnings == result.warnings, f"store = {store}: {set(lean.warnings) ^ set(result.warnings)}"
    # These solve the beam several times more, so only some seeds have them.
    if seed % 10 == 0:
        verdict_sees_the_worst(seed)
    if seed % 40 == 0:
        study_counts_the_worst(seed)
    summary, lean_summary = result.summary(), lean.summary()
    for key in ("ok", "worst", "checks"):
        assert lean_summary[key] == summary[key], f"store = {store}: {key} is {lean_summary[key]}, not {summary[key]}"
    _assert_checks(case, result, summary)
    _assert_stress_checks(result, summary)
    _assert_compression_checks(result, summary)
    for line, worst in zip((result, *result.columns), (summary["worst"], *summary["worst"]["columns"]), strict=True):
        _assert_peaks(line, worst["peaks"])
        if not line.why_no_widths and not worst["cracks"]["missing"]:
            widest = (worst["cracks"]["widest"] or {"width": 0})["width"]
            assert widest == approx(line.crack_width().max(), rel=1e-5), f"the widest crack is not {widest}"
    return bool(np.abs(result.fields["moment"]).max() > 1)

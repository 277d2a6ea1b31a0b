"""The invariants of the verdict, each over one seeded beam. Each raises AssertionError, or returns True."""

import csv
import html
import json
import re
import tempfile
from pathlib import Path
from unittest import mock

import numpy as np
from judged_beams import PEAK_DAY, TYPED, judged, judged_beam, own_limit
from pytest import approx
from solved_beams import run

import feshrink
from feshrink import plugins
from feshrink.model.timeline import start_of_service
from feshrink.quantities import Units
from feshrink.summaries.summary import summarise
from feshrink.views import pages, run_text

WORDS = {"met": "ok", "exceeded": "EXCEEDED", "unchecked": "UNCHECKED"}
US = {"mm": 1 / 25.4, "mm²": 1 / 645.16, "MPa": 0.1450377, "kN": 0.2248089, "rad": 1}
# A new day moves the steps, and so a value by up to this share.
NEW_STEPS = 0.05


def verdict(result):
    statuses = [row.status for row in result.checks]
    return "fail" if "exceeded" in statuses else "incomplete" if "unchecked" in statuses else "pass"


def _assert_every_member_has_its_row(case, result, key):
    """A limit of the engineer's on concrete is for each material and face of the beam, and of its columns."""
    own = [row for row in result.checks if row.key == key and row.own_name is None]
    if any(row.status == "unchecked" and row.value is None for row in own):
        return
    for member, faces in ((result, ("top", "bottom")), *((column, ("left", "right")) for column in result.columns)):
        for part in member.parts:
            for face in faces if part.kind == "concrete" else ():
                found = [row for row in own if (row.part, row.face) == (part.name, face) and row.value is not None]
                assert found, f"{key} has no row for the {face} of {part.name}"


def _assert_no_stored_value_is_worse(case, result):
    """Of the lasting loads, read without the checks."""
    in_service = result.layer_days >= result.about.service_day
    for part in result.parts:
        stress = part.fields.get("stress_at_crack", part.fields["stress"])
        if part.kind == "concrete" and in_service.any():
            assert -stress[in_service].min() <= case["checks"].get("compression", np.inf) + 1e-3
        if part.kind == "bars":
            assert stress.max() <= case["checks"].get("bar_stress", np.inf) + 1e-3
    built = result.days >= result.about.built_day
    assert np.abs(result.fields["rotation"][built]).max() <= case["checks"].get("rotation", np.inf) + 2e-6
    assert result.complete and result.days[-1] >= 1825


def no_silent_pass(seed):
    """Every limit that the case or its code names has a row, and a pass needs every row met or inapplicable."""
    case, result = judged_beam(seed), judged(seed)
    checks = case["checks"]
    of_code = plugins.load("feshrink.codes", checks["code"]).limits if "code" in checks else ()
    assert {limit.key for limit in of_code} <= {row.key for row in result.checks}
    owners = [(key, None) for key in TYPED if key in checks] + [(each["key"], each["name"]) for each in case["limits"]]
    for owner in owners:
        statuses = {row.status for row in result.checks if (row.key, row.own_name) == owner}
        assert statuses - {"inapplicable"}, f"the typed limit {owner} has only {statuses}"
    for row in result.checks:
        if row.status in ("unchecked", "inapplicable"):
            assert row.reason, f"{row.name} is {row.status} for no reason"
        else:
            assert np.isfinite([row.value, row.limit, row.x, row.day]).all(), f"{row} lacks a number"
            assert row.status == "exceeded" or row.value <= row.limit * 1.00001 + 1e-5, f"{row} is over its limit"
    for key in {"compression", "tension"} & checks.keys() if result.complete else ():
        _assert_every_member_has_its_row(case, result, key)
    assert result.summary()["verdict"] == verdict(result)
    if verdict(result) == "pass":
        _assert_no_stored_value_is_worse(case, result)
    return True


def no_day_is_missed(seed):
    """More report days within the run find nothing that is much worse, unless the run doubts its own answer."""
    case, result, rng = judged_beam(seed), judged(seed), np.random.default_rng([seed, 9])
    # Such as smeared cracks under restraint, which have no one answer.
    if any(row.key == "doubt" for row in result.checks):
        return True
    days = {*case["analysis"]["days"], PEAK_DAY, *np.geomspace(*sorted(rng.uniform(20, 1800, 2)), 3).round().tolist()}
    other = run(case | {"analysis": case["analysis"] | {"days": sorted(days)}})
    found = {(row.name, row.combination, row.clause): row for row in result.checks if row.is_measured}
    for row in other.checks if result.complete and other.complete else ():
        before = found.get((row.name, row.combination, row.clause))
        if before and before.status == "met" and before.utilisation and row.utilisation:
            assert row.utilisation <= (1 + NEW_STEPS) * before.utilisation + 0.02, f"{before} missed {row}, {row.day}"
    return True


def _exceeded(result, margin=0.0):
    rows = (row for row in result.checks if row.status == "exceeded")
    return {(row.key, row.own_name) for row in rows if row.value >= row.limit * (1 + margin) + margin}


def _with_another_limit(case, result, rng):
    return case | {"limits": [*case["limits"], own_limit(case, rng, "another")]}, 0


def _with_a_tighter_limit(case, result, rng):
    """Than the tightest that the key has, whoever set that."""
    rows = [row for row in result.checks if row.own_name is None and row.limit and row.key != "minimum_steel"]
    if not rows:
        return case, 0
    worst = [row for row in rows if row.status == "exceeded"] or rows
    key = worst[rng.integers(len(worst))].key
    least = 0.9 * min(row.limit for row in rows if row.key == key)
    is_sag = any(row.span for row in rows if row.key == key)
    return case | {"checks": case["checks"] | {key: f"{least} mm" if is_sag else least}}, 0


def _with_a_later_day(case, result, rng):
    return case | {"analysis": case["analysis"] | {"days": [*case["analysis"]["days"], 30000]}}, NEW_STEPS


def _assert_a_code_drops_nothing(case, result):
    """With the same law, steps and formula for widths, so that only the limits differ."""
    checks = {key: value for key, value in case["checks"].items() if key not in ("code", "exposure")}
    analysis = case["analysis"] | {"days": sorted({*case["analysis"]["days"], *start_of_service(result.case)})}
    bare = run(case | {"checks": checks, "analysis": analysis, "cracks": {"code": result.about.cracks["code"]}})
    with_code = {(row.key, row.own_name, row.name.partition(", prestressed")[0]): row for row in result.checks}
    has_other_shares = case["checks"]["code"] in ("aashto", "aci318")
    for row in bare.checks:
        if row.value is None or (row.own_name is None and row.key not in checks):
            continue
        if row.own_name and not has_other_shares:
            assert with_code[row.key, row.own_name, row.name].value == approx(row.value, rel=1e-6, abs=1e-9), row
        elif row.own_name:
            assert with_code[row.key, row.own_name, row.name].value is not None, f"the code drops {row}"
        else:
            place = (row.key, row.span, row.part, row.face)
            same = [each for each in result.checks if (each.key, each.span, each.part, each.face) == place]
            assert any(each.value is not None for each in same), f"the code drops {row}"


def stricter_never_helps(seed):
    """Another limit, a tighter one or a later day keeps every failure; and naming a code drops no limit."""
    case, result, rng = judged_beam(seed), judged(seed), np.random.default_rng([seed, 8])
    changes = (_with_another_limit, _with_a_tighter_limit, _with_a_later_day)
    change = changes[seed // 5 % len(changes)]
    stricter, margin = change(case, result, rng)
    other = run(stricter)
    lost = _exceeded(result, margin) - _exceeded(other)
    assert not lost, f"{change.__name__} mends {lost}"
    assert verdict(other) != "pass" or verdict(result) == "pass" or margin, f"{change.__name__} gives a pass"
    if "code" in case["checks"] and result.complete:
        _assert_a_code_drops_nothing(case, result)
    return True


def another_action_never_narrows(seed):
    """Of forces, deflection and stress, on the uncracked beam. The action has no share that could creep."""
    case = {key: value for key, value in judged_beam(seed).items() if key not in ("checks", "limits")}
    case["analysis"] = case["analysis"] | {"cracking": "none"}
    first = next(load for load in case["loads"] if load.get("variable") == "snow")
    wind = first | {"value": (-1) ** seed * first["value"], "variable": "wind"}
    fewer, more = run(case), run(case | {"loads": [*case["loads"], wind]})
    for combination in fewer.envelopes if fewer.complete and more.complete else ():
        both = [each.envelopes[combination] for each in (fewer, more)]
        pairs = {name: [each.fields[name] for each in both] for name in ("deflection", "moment", "shear", "reaction")}
        pairs["stress"] = [np.concatenate(each.stresses, axis=3) for each in both]
        for name, (before, after) in pairs.items():
            narrowed = max((after[0] - before[0]).max(), (before[1] - after[1]).max())
            assert narrowed <= 1e-3 * np.abs(before).max() + 1e-6, f"wind narrows the {combination} {name}"
    return True


def _assert_shown(what, shown, value, factor):
    """To the digits that it is shown to."""
    step = 10.0 ** -len(shown.partition(".")[2])
    assert float(shown) == approx(value * factor, abs=0.51 * step + 1e-6 * abs(value)), f"{what} shows {shown}"


def _assert_table(what, lines, rows, units):
    assert len(lines) == len(rows), f"{what} has {len(lines)} rows, not {len(rows)}"
    for (word, _, value, limit, *_), row in zip(lines, rows, strict=True):
        assert word == WORDS[row.status], f"{what} has {word} for {row}"
        factor = US[row.unit] if units == "us" else 1
        _assert_shown(f"{what}, {row}", value, row.value, factor)
        _assert_shown(f"{what}, {row}", limit, row.limit, factor)


def _terminal(result, units):
    blocks = run_text.run_blocks(summarise(result), run_text.RunOpinions(), Units(units), details=True)
    opening, table = (str(block.shown(Units(units))) for block in blocks[:2])
    return opening, [re.split(r"  +", line.strip()) for line in table.splitlines()[2:]]


def _report(result, units):
    # Its figures take seconds, and hold no verdict.
    with mock.patch.object(pages, "_pictures", return_value=mock.MagicMock()):
        page = pages.report(result, pages.Opinions([], [], [], None), None, Units(units))
    table = page.partition('<div class="checks">')[2].partition("</table>")[0]
    lines = [re.findall(r"<td.*?>(.*?)</td>", line) for line in re.findall(r"<tr.*?</tr>", table)[1:]]
    return html.unescape(re.search(r'<p class="verdict.*?>(.*?)</p>', page)[1]), lines


def _assert_days_agree(summary, rows):
    """No day of the tables exceeds a limit that its row meets, or goes beyond that row's value."""
    for day in summary["days"]:
        for span in day["spans"]:
            for keys, state in ((("total", "camber"), span), (("after",), span.get("since"))):
                own = [row for row in rows if row.key in keys and row.own_name is None]
                own = [row for row in own if (row.span.start, row.span.end) == approx((span["start"], span["end"]))]
                if state and state["status"] == "exceeded":
                    assert any(row.status == "exceeded" for row in own), f"only day {day['day']} has {state}"
                    assert abs(state["sag"]) <= max(row.value for row in own) * 1.00001


def one_number_one_source(seed):
    """The terminal, the report, JSON, CSV and a saved result show the same value and status, in any units."""
    result, units = judged(seed), ("si", "us")[seed % 2]
    rows = [row for row in result.checks if row.value is not None and row.limit is not None]
    summary = json.loads(json.dumps(result.summary(), allow_nan=False))
    assert [(each["name"], each["status"]) for each in summary["rows"]] == [(r.name, r.status) for r in result.checks]
    assert [(each["value"], each["limit"]) for each in summary["checks"]] == [
        approx((row.value, row.limit), rel=1e-6, abs=1e-9) for row in rows
    ]
    _assert_days_agree(summary, rows)
    with tempfile.TemporaryDirectory() as folder:
        result.save(Path(folder) / "result.h5")
        saved = feshrink.load_result(folder)
        assert saved.checks == result.checks and saved.summary() == result.summary(), "the saved result differs"
        feshrink.write_csv(saved, folder, units=units)
        table = Path(folder, "checks.csv")
        written = list(csv.DictReader(table.open(encoding="utf-8-sig"))) if table.exists() else None
    for what, (opening, lines) in {
        "the terminal": _terminal(saved, units),
        "the report": _report(saved, units),
    }.items():
        assert opening.startswith(summary["verdict"].upper()), f"{what} opens with {opening}"
        _assert_table(what, lines if rows else [], rows, units)
    if written is not None:
        assert [line["verdict"] for line in written] == [WORDS[r.status] for r in result.checks if r.status in WORDS]
        values = [float(line["value"]) for line in written if line["value"] and line["limit"]]
        assert values == approx([row.value * (US[row.unit] if units == "us" else 1) for row in rows], rel=1e-6)
    return True


VERDICT_INVARIANTS = (
    no_silent_pass,
    no_day_is_missed,
    stricter_never_helps,
    another_action_never_narrows,
    one_number_one_source,
)

"""Seeded beams under several variable actions. Every length is a multiple of STEP, so that a judge can be exact."""

import itertools

import numpy as np

STEP = 0.25
DAY, LAST_DAY = 60, 3000
CREEP_ONLY = "creep only"


def _pick(rng, options):
    return options[rng.integers(len(options))]


def _on_grid(x):
    return float(round(x / STEP) * STEP)


def _shares(rng, action, sustained=True):
    lasting = _pick(rng, [0, 0.3, 0.6]) * sustained
    frequent, accompanying = (max(lasting, _pick(rng, [0.4, 0.7, 1.0])) for _ in range(2))
    return {"sustained": lasting, "frequent": frequent, "accompanying": accompanying, "action": action}


def _system(rng, case, ends, cracked):
    inner, supports = ends[1:-1], []
    kinds = ["plain", "plain", "spring", "columns", "hinge", "overhang", "fixed"] + ["held"] * (not cracked)
    chosen = {_pick(rng, kinds) for _ in range(2)} if inner else {_pick(rng, ["plain", "fixed", "held"][: 3 - cracked])}
    for kind in sorted(chosen):
        taken = {each["x"] for each in (*supports, *case.get("columns", ()))}
        if kind == "spring" and (x := _pick(rng, inner)) not in taken:
            supports.append({"x": x, "type": "spring", "stiffness": _pick(rng, [3e3, 2e4, 2e5])})
        elif kind == "columns" and (x := _pick(rng, inner)) not in taken:
            keys = {"section": "column", "height": _pick(rng, [3, 5]), "far_end": _pick(rng, ["fixed", "pinned"])}
            case["columns"] = [{"x": x, "side": side, **keys} for side in ("below", "above")[: rng.integers(1, 3)]]
        elif kind == "hinge" and not any(each["type"] == "free" for each in supports):
            case["hinges"] = [{"x": _on_grid(ends[-2] + 0.2 * (ends[-1] - ends[-2]))}]
        elif kind == "overhang" and "hinges" not in case and ends[-1] not in taken:
            case["beam"]["spans"][-1] = 2
            ends[-1] = ends[-2] + 2
            supports.append({"x": ends[-1], "type": "free"})
        elif kind == "fixed":
            supports.append({"x": 0, "type": "fixed"})
        elif kind == "held" and (x := ends[1]) not in taken:
            supports.append({"x": x, "type": "pin"})
    case["supports"] = supports


def _action(rng, kind, name, case, ends, size):
    length = ends[-1]
    if kind == "floor":
        keys = _shares(rng, name) | _pick(rng, [{}, {}, {}, {"pattern": False}, {"pattern": "short-term"}])
        stretch = _pick(rng, [{}, {}, {"start": _on_grid(0.2 * length)}])
        return [{"type": "uniform", "value": size * rng.uniform(3, 9), "variable": keys, **stretch}]
    if kind == "vehicle":
        offsets = np.cumsum([0, *rng.integers(4, 14, rng.integers(3))]) * STEP
        axles = [[float(offset), size * rng.uniform(10, 40)] for offset in offsets]
        return [
            {
                "type": "vehicle",
                "axles": axles,
                "lane": size * _pick(rng, [0, 3]),
                "variable": _shares(rng, name, False),
            }
        ]
    if kind == "temperature":
        pairs = _pick(rng, [[(8, -2), (-5, 1)], [(12, 12), (-10, -10)], [(9, 0)]])
        sizes = [{"top": top, "bottom": bottom} for top, bottom in pairs]
        sizes = _pick(rng, [sizes, [{"profile": "EN1991-heating"}, {"profile": "EN1991-cooling"}]])
        keys = _shares(rng, name, False)
        return [{"type": "temperature", "variable": keys, **each} for each in sizes]
    if kind == "axial":
        return [{"type": "axial", "x": length, "value": size * _pick(rng, [-200, 120]), "variable": _shares(rng, name)}]
    if kind == "settlement":
        x = _pick(rng, ends[:-1])
        return [{"type": "settlement", "x": x, "value": 4, "variable": _shares(rng, name)}]
    keys = _shares(rng, name) | {"exclusive": name}
    places = (_on_grid(rng.uniform(0.05, 0.95) * length) for _ in range(2))
    hinges = {each["x"] for each in case.get("hinges", ())}
    return [{"type": "point", "x": x + STEP * (x in hinges), "value": size * 30, "variable": keys} for x in places]


def varied_beam(seed, cracking="none", most_spans=4):
    """With "none" its concrete is elastic too, and with CREEP_ONLY it is not."""
    rng, cracked = np.random.default_rng([seed, 24]), cracking != "none"
    spans = rng.integers(5, 9, rng.integers(max(most_spans - 3, 1), most_spans + 1)).tolist()
    ends = [0, *itertools.accumulate(spans)]
    web = {"width": 300, "height": 600, "material": "concrete"}
    tee = web | {"shape": "tee", "width": 900, "web_width": 300, "flange_thickness": 150}
    bars = [
        {"depth": depth, "count": int(rng.integers(4, 7)), "diameter": 22, "material": "steel"} for depth in (50, 550)
    ]
    in_column = [{"depth": depth, "count": 4, "diameter": 25, "material": "steel"} for depth in (50, 350)]
    case = {
        "environment": {"humidity": 60},
        "materials": {
            "concrete": {"model": "ec2", "fck": 30} if cracked else {"model": "given", "E": 30000},
            "steel": {"model": "steel"},
        },
        "sections": {
            "main": {"parts": [_pick(rng, [web, tee])], "bars": bars},
            "column": {"parts": [web | {"width": 400, "height": 400}], "bars": in_column},
        },
        "beam": {"spans": spans, "section": "main"},
        "analysis": {
            "days": [DAY, LAST_DAY][: 1 + cracked],
            "cracking": "none" if cracking == CREEP_ONLY else cracking,
        },
    }
    _system(rng, case, ends, cracked)
    kinds = rng.choice(["floor", "floor", "vehicle", "temperature", "axial", "settlement", "crane"], 3, replace=False)
    actions = (_action(rng, kind, f"{kind} {number}", case, ends, 1) for number, kind in enumerate(kinds))
    case["loads"] = [{"type": "uniform", "value": _pick(rng, [6, 12]), "day": 28}]
    case["loads"] += [load | {"day": DAY} for action in actions for load in action]
    return case


def ends_of(case):
    return [0, *itertools.accumulate(case["beam"]["spans"])]


def with_loads(case, loads):
    """In place of the variable ones."""
    permanent = [load for load in case["loads"] if "variable" not in load and load["type"] != "vehicle"]
    return case | {"loads": permanent + loads}

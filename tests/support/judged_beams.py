"""Seeded beams to be judged: under every code, with several variable actions and limits of the engineer's own."""

import copy
import functools

import numpy as np
from solved_beams import run
from staged_beams import BRIDGED, FRAMED, VARIED, staged_beam

CODES = ("ec2", "ec2-2023", "aashto", "aci318", None)
EXPOSURES = (None, "XC1", "XC3", "XD3", {"top": "XD1", "bottom": "XC1"})
# Between the report days.
PEAK_DAY = 900
# Each with a value that many beams meet.
TYPED = {
    "total": "L/300",
    "live": "4 mm",
    "rotation": 0.005,
    "crack_width": 0.35,
    "compression": 20,
    "compression_sustained": 15,
    "tension": 9,
    "bar_stress": 350,
    "minimum_steel": 150,
    "uplift": 5,
}


def _pick(rng, options):
    return options[rng.integers(len(options))]


def own_limit(case, rng, name):
    key = _pick(rng, [*TYPED, "deflection"])
    limit = {"name": name, "key": key, "limit": TYPED.get(key, "8 mm")}
    first_span = case["supports"][1]["x"]
    if key != "uplift":
        limit |= _pick(rng, [{}, {"x": round(0.43 * first_span, 3)}, {"start": 0, "end": round(0.7 * first_span, 3)}])
    # These are report days, so that a limit adds no step.
    limit |= _pick(rng, [{}, {}, {"since": 365}, {"since": 28, "until": 365}])
    if key in ("compression", "tension", "crack_width"):
        limit |= _pick(rng, [{}, {"face": "top"}, {"face": "bottom"}])
    return limit | _pick(rng, [{}, {"combination": "characteristic"}, {"combination": "frequent"}])


def _more_actions(case, rng):
    size = next(load["value"] for load in case["loads"] if load["type"] == "uniform")
    span = case["supports"][1]["x"]
    day = _pick(rng, [60, 90, 200])
    case["loads"].append({"type": "uniform", "value": 0.15 * size, "day": day, "variable": "snow"})
    if rng.random() < 0.5:
        load = {"type": "point", "x": round(span / 3, 6), "value": 0.1 * size * span, "day": day}
        case["loads"].append(load | {"variable": "shopping"})


def _rarer_actions(case, rng):
    """Loads that exclude each other, or a settlement; and a combination of the engineer's own for one limit."""
    size = next(load["value"] for load in case["loads"] if load["type"] == "uniform")
    span, keys = case["supports"][1]["x"], {"action": "rare", "accompanying": 0.5, "frequent": 0.3}
    cranes = [
        {
            "type": "point",
            "x": round(share * span, 6),
            "value": 0.1 * size * span,
            "variable": keys | {"exclusive": "crane"},
        }
        for share in (1 / 3, 2 / 3)
    ]
    settlement = {"type": "settlement", "x": span, "value": 0.5, "variable": keys}
    lasts = "until" not in case["supports"][1] and case["supports"][1].get("day", 0) <= 200
    loads = _pick(rng, [[], [], cranes, [settlement] * lasts])
    case["loads"] += [load | {"day": 200} for load in loads]
    if loads and case["limits"]:
        case["combinations"] = [{"name": "event", "factors": {"rare": 1.1, "snow": 0.5}}]
        case["limits"][0]["combination"] = "event"


def _passing_peak(case, rng):
    size = next(load["value"] for load in case["loads"] if load["type"] == "uniform")
    history = [[PEAK_DAY - 100, 0], [PEAK_DAY, 0.3 * size], [PEAK_DAY + 100, 0]]
    return _pick(rng, [[], [{"type": "uniform", "history": history}]])


def judged_beam(seed):
    """Any five seeds in a row cover every code, and no code."""
    rng = np.random.default_rng([seed, 7])
    case = copy.deepcopy(staged_beam(seed + _pick(rng, [VARIED, FRAMED, BRIDGED])))
    case["loads"] = [load for load in case["loads"] if load["type"] != "vehicle"]
    for steel in (*(row for section in case["sections"].values() for row in section["bars"]), *case["tendons"]):
        steel.setdefault("diameter", 16)
    # Lighter, so that a good share of them pass.
    lighter = _pick(rng, [0.15, 0.4, 1])
    for load in case["loads"]:
        load |= {
            key: lighter * load[key] for key in ("value", "start_value", "end_value", "top", "bottom") if key in load
        }
    _more_actions(case, rng)
    code = CODES[seed % len(CODES)]
    checks = {"code": code, "since": _pick(rng, [60, 90, 90, 90, None])}
    checks["exposure"] = _pick(rng, EXPOSURES) if code in ("ec2", "ec2-2023") else None
    # The beams were not drawn to meet these.
    checks["skip"] = _pick(rng, [None, *[["minimum_steel", "uplift", "decompression"]] * 2])
    checks["precamber"] = _pick(rng, [None, None, 3])
    checks |= {str(key): TYPED[key] for key in rng.choice(list(TYPED), rng.integers(3), replace=False)}
    case["checks"] = {key: value for key, value in checks.items() if value is not None}
    case["limits"] = [own_limit(case, rng, f"own {number}") for number in range(rng.integers(3))]
    case["loads"] += _passing_peak(case, rng)
    _rarer_actions(case, rng)
    return case


@functools.lru_cache(maxsize=32)
def judged(seed):
    return run(judged_beam(seed))

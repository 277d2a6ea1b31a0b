"""Seeded ties, held beams and frames, with the default mesh. Some have too little steel for their first crack."""

import math

import numpy as np

import feshrink

KINDS = ("tie", "held", "springs", "portal", "sub-frame")
DOUBLED = {"elements_per_span": 48, "layers": 80, "steps_per_decade": 20}
# Changes are measured against these at least, in kN, mm and mm, so that noise is not compared with noise.
FLOORS = {"axial force": 5, "deflection": 1, "crack width": 0.05}


def _row(depth, area, diameter):
    return {"depth": depth, "count": area / (math.pi * diameter**2 / 4), "diameter": diameter, "material": "bar"}


def restrained_beam(seed):
    """Odd seeds use cracking = "ec2", and even ones the default."""
    rng, kind = np.random.default_rng([14, seed]), KINDS[seed // 2 % len(KINDS)]
    slab = rng.random() < 0.5
    width, height = (1000, rng.uniform(180, 350)) if slab else (rng.uniform(250, 450), rng.uniform(400, 800))
    spans = (
        height / 1e3 * rng.uniform(*(20, 28) if slab else (10, 16)) * rng.uniform(0.85, 1.15, rng.integers(1, 4))
    ).round(1)
    ends = np.r_[0, spans.cumsum()].round(1).tolist()
    area, diameter = rng.uniform(0.002, 0.012) * width * height, int(rng.choice([10, 12, 16] if slab else [16, 20, 25]))
    top = area * rng.choice([1, rng.uniform(0.7, 1.4)])
    part = {"width": width, "height": height, "material": "concrete"}
    if not slab and rng.random() < 0.3:
        part |= {"shape": "tee", "width": 3 * width, "web_width": width, "flange_thickness": 0.25 * height}
    size = rng.uniform(300, 600)
    case = {
        "environment": {"humidity": rng.uniform(45, 85)},
        "materials": {
            "concrete": {"model": str(rng.choice(["ec2", "mc2010", "b4s"])), "fck": int(rng.choice([25, 30, 40]))},
            "bar": {"model": "steel", "fy": 500},
            "strand": {"model": "prestressing"},
        },
        "sections": {
            "main": {"parts": [part], "bars": [_row(42, top, diameter), _row(height - 42, area, diameter)]},
            "column": {
                "parts": [{"width": size, "height": size, "material": "concrete"}],
                "bars": [_row(depth, 0.008 * size**2, 20) for depth in (50, size - 50)],
            },
        },
        "beam": {"spans": spans.tolist(), "section": "main"},
        "loads": [],
        "analysis": {"days": [28, 365, 10950], "method": "aaem" if seed % 7 == 6 else "step"},
    }
    if seed % 2:
        case["analysis"]["cracking"] = "ec2"
    if kind in ("tie", "held"):
        case["supports"] = [{"x": x, "type": str(rng.choice(["pin", "fixed"]))} for x in (0, ends[-1])]
    elif kind == "springs":
        stiffness = 30 * width * height / ends[-1] * 10 ** rng.uniform(-1.5, 0.5)
        case["supports"] = [{"x": x, "type": "roller", "axial_stiffness": stiffness} for x in (0, ends[-1])]
    else:
        keys = {"section": "column", "height": rng.uniform(2.5, 5), "far_end": str(rng.choice(["fixed", "pinned"]))}
        sides = ("below",) if kind == "portal" else ("below", "above")
        case["columns"] = [{"x": x, "side": side, **keys} for x in ends for side in sides]
    if kind != "tie":
        moment = min(area, top) * rng.uniform(100, 260) * 0.8 * height / 1e6
        case["loads"].append(
            {"type": "uniform", "value": 8 * moment / spans.max() ** 2, "day": int(rng.choice([7, 14, 28]))}
        )
        if rng.random() < 0.25:
            strand = {"type": "post-tensioned", "material": "strand", "stress": 1300, "day": 28, "depth": 0.55 * height}
            case["tendons"] = [strand | {"area": rng.uniform(0.5, 2) * width * height / 1300}]
    if rng.random() < 0.4:
        cold = {"top": -rng.uniform(5, 25), "bottom": -rng.uniform(5, 15), "day": 200}
        case["loads"].append({"type": "temperature", **cold, **({"until": 290} if rng.random() < 0.5 else {})})
    return case


def _answers(case, **analysis):
    """For each quantity: its greatest size along the beam on each report day, and then on any day."""
    result = feshrink.solve(case, **analysis)
    days, x = np.array(result.report_days)[:, None], np.linspace(0, result.x[-1], 601)
    histories = {
        "axial force": (result.axial_force(day=days[:, 0]), result.axial_force()),
        "deflection": (result.deflection(x, days), result.deflection(x, result.days[:, None])),
        "crack width": (result.crack_width(day=days[:, 0]), result.crack_width()),
    }
    return result, {
        name: np.r_[np.abs(some).max(axis=1), np.abs(every).max()] for name, (some, every) in histories.items()
    }


def refinement(seed):
    """The result, and the share of its peak by which each quantity moves when everything is doubled."""
    case = restrained_beam(seed)
    (result, coarse), (_, fine) = _answers(case), _answers(case, **DOUBLED)
    return result, {name: np.abs(coarse[name] - fine[name]).max() / max(fine[name][-1], FLOORS[name]) for name in fine}

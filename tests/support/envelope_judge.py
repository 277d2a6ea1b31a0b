"""Invariant 8, by a judge that shares no code with the placing: it knows only plain loads, and the manual's rules."""

import itertools

import numpy as np
from varied_loads import CREEP_ONLY, DAY, LAST_DAY, STEP, ends_of, varied_beam, with_loads

from feshrink import solve

COMBINATIONS = ("characteristic", "frequent", "quasi-permanent")
ALONG = ("moment", "shear", "axial_force", "deflection", "rotation", "axial_displacement")
AT_SUPPORTS = ("reaction", "horizontal_reaction", "reaction_moment")
# Less than this is no size to judge a share by. In kN, kN·m, mm, rad and MPa.
LEAST = {"rotation": 2e-5, "deflection": 0.05, "axial_displacement": 0.05, "stress": 0.1, "crack_width": 0.1}
PULSE = 0.02


class Probe:
    """One quantity at some places of the beam or of a column."""

    def __init__(self, quantity, x, side=None, depth=None, column=None):
        self.quantity, self.x, self.depth, self.column = quantity, np.array(x, dtype=float), depth, column
        self.keys = {} if side is None else {"side": side}

    def __repr__(self):
        return f"{self.quantity} {self.keys} at depth {self.depth} in column {self.column}"

    def member(self, result):
        return result if self.column is None else result.columns[self.column]

    def plain(self, result, day, x=None):
        query, x = getattr(self.member(result), self.quantity), self.x if x is None else x
        return (
            query(x, day, **self.keys) if self.depth is None else query(x, self.depth, day, at_crack=True, **self.keys)
        )

    def envelope(self, result, day, combination):
        return np.array(
            self.member(result).envelope(self.quantity, self.x, day, combination, depth=self.depth, **self.keys)
        )

    def governing(self, result, day, combination, x, sense):
        return self.member(result).governing(self.quantity, x, day, combination, sense, self.depth, **self.keys)


def probes_of(case, result):
    ends = ends_of(case)
    x = sorted({start + (end - start) * part / 4 for start, end in itertools.pairwise(ends) for part in range(5)})
    x = [each for each in x if np.abs(result.x - each).min() < 1e-9]
    probes = [Probe(name, result.support_x) for name in AT_SUPPORTS]
    for side, places in (("right", x[:-1]), ("left", x[1:])):
        probes += [Probe(name, places, side) for name in ALONG]
        probes += [Probe("stress", places, side, depth) for depth in (0, 600)]
        probes += [Probe("bar_stress", places, side, depth) for depth in (50, 550)]
        probes += [Probe("crack_width", places, side)] * (case["analysis"]["cracking"] != "none")
    for number, column in enumerate(result.columns):
        places = [0, column.x[-1] / 2, column.x[-1]]
        probes += [Probe(name, places, column=number) for name in ("moment", "axial_force", "deflection")]
        probes += [Probe("stress", places, depth=depth, column=number) for depth in (0, 400)]
    return probes


def _plain(load, factor=1.0, **keys):
    sizes = {key: factor * load[key] for key in ("value", "top", "bottom") if key in load}
    sizes |= {"factor": factor} if "profile" in load else {}
    return {key: value for key, value in load.items() if key not in ("variable", "day")} | sizes | keys


def _stretches(case, start, by_strips):
    ends = ends_of(case)
    is_elastic = "columns" in case or "hinges" in case or any(each["type"] == "spring" for each in case["supports"])
    cuts = np.arange(0, ends[-1] + STEP, STEP).tolist() if by_strips or is_elastic else ends
    return list(itertools.pairwise([start, *(x for x in cuts if x > start)]))


def pieces_of(case, load):
    """The plain loads that may each be there or not; for a vehicle, those of its lane."""
    if load["type"] == "vehicle":
        lane = {"type": "uniform", "value": load["lane"]}
        return [lane | {"start": a, "end": b} for a, b in _stretches(case, 0, True) if load["lane"]]
    if load["type"] == "uniform" and load["variable"].get("pattern", True):
        return [_plain(load, start=a, end=b) for a, b in _stretches(case, load.get("start", 0), False)]
    return [_plain(load)]


def factor_of(load, combination, leads):
    keys = load["variable"]
    by_combination = (1, keys["accompanying"]), (keys["frequent"], keys["sustained"]), (keys["sustained"],) * 2
    return by_combination[COMBINATIONS.index(combination)][not leads]


def actions_of(case):
    """The loads of one action here are alternatives: heating and cooling, or the places of a crane."""
    actions = {}
    for load in case["loads"]:
        if "variable" in load:
            actions.setdefault(load["variable"]["action"], []).append(load)
    return list(actions.values())


def _inside(case, x):
    """A point load at a column above would come down through it."""
    return x + 0.002 * any(each["x"] == x and each["side"] == "above" for each in case.get("columns", ()))


class Superposition:
    """Each piece comes and goes in one plain run of the elastic beam."""

    def __init__(self, case):
        self.case, self.pulses, self.days = case, [], {}
        self.grid = np.arange(0, ends_of(case)[-1] + STEP / 2, STEP)
        for load in itertools.chain(*actions_of(case)):
            self.days[id(load)] = self._pulse(pieces_of(case, load))
            if load["type"] == "vehicle":
                self.unit_days = self._pulse(
                    [{"type": "point", "x": _inside(case, x), "value": 1} for x in self.grid.tolist()]
                )
        analysis = case["analysis"] | {"days": [DAY + PULSE * len(self.pulses)], "elements_per_span": 8, "store": "all"}
        self.result = solve(with_loads(case, self.pulses) | {"analysis": analysis})

    def _pulse(self, loads):
        days = (DAY + PULSE * (len(self.pulses) + np.arange(len(loads) + 1))).round(6).tolist()
        self.pulses += [load | {"day": a, "until": b} for load, a, b in zip(loads, days, days[1:], strict=False)]
        return np.array(days[:-1])

    def _axles(self, load, probe, base):
        """(lowest or highest, place)"""
        lines = [probe.plain(self.result, self.unit_days[:, None]) - base]
        if probe.quantity == "shear":
            at = np.array([_inside(self.case, x) for x in self.grid])[:, None] == probe.x
            beside = np.isclose(self.grid[:, None], probe.x) & ~at
            lines.append(lines[0] + (at if probe.keys["side"] == "right" else -1 * at) - beside * 1.0)
        # A hair to the left or to the right, an axle on that end of the beam has left it.
        left, right = (lines[0], lines[-1])[:: -1 if probe.keys.get("side") == "left" else 1]
        lines += [left * (self.grid > 0)[:, None], right * (self.grid < self.grid[-1])[:, None]]
        shifts = [round(offset / STEP) for offset, _ in load["axles"]]
        effects = [0 * base]
        for line, way in itertools.product(lines, (1, -1)):
            padded = np.pad(line, ((2 * shifts[-1],) * 2, (0, 0)))
            total = sum(
                weight * np.roll(padded, way * shift, 0)
                for shift, (_, weight) in zip(shifts, load["axles"], strict=True)
            )
            effects += [total.min(axis=0), total.max(axis=0)]
        return np.array([np.min(effects, axis=0), np.max(effects, axis=0)])

    def envelope(self, probe):
        """By combination."""
        base, ranges = probe.plain(self.result, DAY - 1), {}
        for load in itertools.chain(*actions_of(self.case)):
            days = self.days[id(load)]
            effects = probe.plain(self.result, days[:, None]) - base if len(days) else np.zeros((1, len(base)))
            bounds = np.array([effects.clip(max=0).sum(axis=0), effects.clip(0).sum(axis=0)])
            stays = load["variable"]["sustained"] * (load["variable"].get("pattern") == "short-term")
            ranges[id(load)] = (
                bounds + (self._axles(load, probe, base) if "axles" in load else 0),
                stays,
                effects.sum(0),
            )
        found = {}
        for combination in COMBINATIONS:
            totals = []
            for leader in actions_of(self.case):
                total = np.array([base, base])
                for action in actions_of(self.case):
                    choices = []
                    for load in action:
                        bounds, stays, whole = ranges[id(load)]
                        choices.append((factor_of(load, combination, load in leader) - stays) * bounds + stays * whole)
                    total += [np.min(choices, axis=0)[0], np.max(choices, axis=0)[1]]
                totals.append(total)
            found[combination] = np.array([np.min(totals, axis=0)[0], np.max(totals, axis=0)[1]])
        return found


def _sizes(probes, result, day):
    """Each probe's largest value, with those of its kind in the same member."""
    largest = {}
    for probe in probes:
        size = max(np.abs(probe.envelope(result, day, COMBINATIONS[0])).max(), LEAST.get(probe.quantity, 1.0))
        largest[probe.quantity, probe.column] = max(largest.get((probe.quantity, probe.column), 0), size)
    return [largest[probe.quantity, probe.column] for probe in probes]


def elastic_misses(seed, most_spans=4):
    """Each is (the share of the largest value by which a bound differs from the judge's, words for it)."""
    case = varied_beam(seed, "none", most_spans)
    result, judge = solve(case), Superposition(case)
    probes = probes_of(case, result)
    for probe, size in zip(probes, _sizes(probes, result, DAY), strict=True):
        for combination, expected in judge.envelope(probe).items():
            yield np.abs(probe.envelope(result, DAY, combination) - expected).max() / size, f"{combination} {probe}"


def random_arrangement(case, rng, combination, day):
    """As plain loads. Most have every piece on or off by a rule, since pure chance is seldom near a bound."""
    actions, loads = actions_of(case), []
    leader, ends = actions[rng.integers(len(actions))], ends_of(case)
    by_span = rng.random(len(ends)) < 0.5
    for action in actions:
        load = action[rng.integers(len(action))]
        factor, stays = factor_of(load, combination, load in leader), load["variable"]["sustained"]
        is_everywhere, cut = load["variable"].get("pattern") == "short-term", rng.uniform(0, 2 * ends[-1])
        pieces = pieces_of(case, load)
        for piece in pieces:
            x = piece.get("start", 0)
            is_on = by_span[np.searchsorted(ends, x, "right")] != (x > cut) if len(pieces) > 1 else rng.random() < 0.7
            loads += [_plain(piece, stays, day=DAY)] * bool(stays and (is_on or is_everywhere))
            loads += [_plain(piece, factor - stays, day=day)] * bool(is_on and factor > stays)
        first, way = rng.integers(ends[-1] / STEP + 1) * STEP, rng.choice([-1, 1])
        for offset, weight in load.get("axles", ()) if factor else ():
            if 0 <= (x := float(first + way * offset)) <= ends[-1]:
                loads.append({"type": "point", "x": _inside(case, x), "value": factor * weight, "day": day})
    return loads


def cracking_of(seed):
    return ("ec2", "smeared", "aci")[seed % 3]


def cracked_misses(seed, cracking, most_spans=4, arrangements=8):
    """By how much each random arrangement lies outside the envelope."""
    case, rng = varied_beam(seed, cracking, most_spans), np.random.default_rng([seed, 25])
    result = solve(case)
    probes = probes_of(case, result)
    for number in range(arrangements):
        day, combination = (DAY, LAST_DAY)[number % 2], COMBINATIONS[max(number // 2 % 4 - 1, 0)]
        plain = solve(with_loads(case, random_arrangement(case, rng, combination, day)))
        for probe, size in zip(probes, _sizes(probes, result, day), strict=True):
            lowest, highest = probe.envelope(result, day, combination)
            values = probe.plain(plain, day)
            if probe.quantity == "stress" and cracking != CREEP_ONLY:
                # Tension falls to nothing as the concrete cracks, so it is highest under some lesser load.
                lowest, values, highest = np.minimum([lowest, values, highest], 0)
            yield np.maximum(lowest - values, values - highest).max() / size, f"day {day} {combination} {probe}"


def governing_misses(seed, cracking, most_spans=4, count=6):
    """By how much the loads of `governing` miss their bound, for some bounds that are drawn at random."""
    case, rng = varied_beam(seed, cracking, most_spans), np.random.default_rng([seed, 26])
    result, day = solve(case), case["analysis"]["days"][-1]
    probes = probes_of(case, result)
    sizes = _sizes(probes, result, day)
    for number in rng.choice(len(probes), count, replace=False):
        probe, combination, end = probes[number], COMBINATIONS[rng.choice([0, 0, 1, 2])], int(rng.integers(2))
        place = rng.integers(len(probe.x))
        found = probe.governing(result, day, combination, probe.x[place], ("min", "max")[end])
        assert found.value == probe.envelope(result, day, combination)[end, place]
        value = probe.plain(solve(with_loads(case, found.loads)), day, probe.x[place])
        yield (
            abs(value - found.value) / sizes[number],
            f"{combination} {end} {probe} x = {probe.x[place]}: {found.description}",
        )

"""Which inputs scatter, by how much, and how a sample of them changes a case."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Any

import numpy as np

from ...arrays import Array, floats
from ...errors import CaseError
from ...inputs.tables import Table, require_known
from ...model.case import Case
from ...model.editing import concrete_names, get_key, path_words, quoted
from ...model.reading import dump_tables

FACTORS = ("creep", "shrinkage", "humidity", "strength")
# Bažant and Baweja (2000), Eq. 21; and Model Code 1990's figures, for a model that publishes none.
_HUMIDITY_COV, _STRENGTH_COV = 0.20, 0.15
STAND_IN_SCATTER = (0.20, 0.35)
_WETTEST, _DRIEST = 98.0, 10.0


@dataclass(frozen=True)
class Uncertain:
    """A factor on some keys' values. It is normal with mean 1 and held within bounds, or uniform if `cov` is None."""

    name: str
    keys: dict[str, float]
    cov: float | None
    low: float
    high: float = np.inf

    def factors(self, chances: Array) -> Array:
        if self.cov is None:
            return self.low + chances * (self.high - self.low)
        # Holding a tail at its bound, and not cutting it off, leaves the 2.5 % and 97.5 % points where they are.
        normal = floats([NormalDist().inv_cdf(chance) for chance in chances.clip(1e-16, 1 - 1e-16)])
        return floats(np.clip(1 + self.cov * normal, self.low, self.high))

    def describe(self, factors: Array) -> str:
        if self.cov is None:
            return f"{self.name} is uniform from {self.low:g} to {self.high:g}."
        held = int(((factors == self.low) | (factors == self.high)).sum())
        bounds = f"at least {self.low:.3g}" if np.isinf(self.high) else f"from {self.low:.3g} to {self.high:.3g}"
        return (
            f"{self.name}: a normal factor with a CoV of {100 * self.cov:.3g} %, "
            f"kept {bounds} ({held} samples at a bound)."
        )


def _material_inputs(case: Case, name: str, wanted: Sequence[str], notes: list[str]) -> list[Uncertain]:
    law = next(law for _, body, law in case.concretes() if body.name == name)
    keys, path = law.keys, f"materials.{quoted(name)}."
    label = f" of {name}" if len(concrete_names(case)) > 1 else ""
    found = []

    def cov(kind: str, given: float | None, model: Any, index: int) -> float:
        if given is None and model.scatter is None:
            notes.append(
                f"The {kind} model of {name} has no published CoV here, so Model Code 1990's stands in; set {kind}_cov."
            )
        return float((model.scatter or STAND_IN_SCATTER)[index] if given is None else given)

    if "creep" in wanted and keys.creep:
        whole = {path + "creep_factor": keys.creep_factor, path + "elastic_factor": keys.elastic_factor}
        found.append(Uncertain("creep" + label, whole, cov("creep", keys.creep_cov, law.model, 0), 0.1))
    if "shrinkage" in wanted and law.shrinkage(1e5) != 0:
        spread = cov("shrinkage", keys.shrinkage_cov, law.shrinkage_model, 1)
        found.append(Uncertain("shrinkage" + label, {path + "shrinkage_factor": keys.shrinkage_factor}, spread, 0))
    # Strengths that have been measured are no longer in doubt.
    if "strength" in wanted and keys.mean_strength and not (keys.strength_at or "fci" in law.definition):
        found.append(Uncertain("strength" + label, {path + "fcm": keys.mean_strength}, _STRENGTH_COV, 0.4))
    return found


def _humidity(case: Case) -> list[Uncertain]:
    """One factor for all the concretes that are in air and whose models take humidity."""
    values = {}
    for _, body, law in case.concretes():
        if (humidity := getattr(law.model, "humidity", getattr(law.shrinkage_model, "humidity", 100))) <= _WETTEST:
            values[f"materials.{quoted(body.name)}.humidity"] = humidity
    if not values:
        return []
    return [
        Uncertain(
            "humidity", values, _HUMIDITY_COV, min(_DRIEST / min(values.values()), 1), _WETTEST / max(values.values())
        )
    ]


def _named(case: Case, path: str, spread: Any) -> Uncertain:
    value = get_key(dump_tables(case.tables, Table.complete), path)
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise CaseError(f"vary {path}: is {value!r}, not a number; name a numeric key")
    if isinstance(spread, list | tuple) and len(spread) == 2 and spread[0] < spread[1]:
        return Uncertain(path, {path: 1.0}, None, float(spread[0]), float(spread[1]))
    if isinstance(spread, int | float) and 0 < spread <= 1 and value:
        return Uncertain(path, {path: float(value)}, float(spread), 0.05)
    raise CaseError(
        f"vary {path} = {spread!r}: must be a CoV from 0 to 1 on a value that is not zero, or a (low, high) range"
    )


def uncertain_inputs(case: Case, factors: Sequence[str], vary: Mapping[str, Any]) -> tuple[list[Uncertain], list[str]]:
    """The inputs, and notes on any stand-in figures. A key in `vary` replaces the standard factor on it."""
    for name in factors:
        require_known("factors", name, FACTORS)
    notes: list[str] = []
    standard = [each for name in concrete_names(case) for each in _material_inputs(case, name, factors, notes)]
    standard += _humidity(case) if "humidity" in factors else []

    def target(path: str) -> tuple[str, ...]:
        *table, key = path_words(path) or [""]
        return (key,) if key == "humidity" else (*table, "fcm" if key in ("fck", "fc") else key)

    named = set(map(target, vary))
    inputs = [each for each in standard if not named & set(map(target, each.keys))]
    inputs += [_named(case, path, spread) for path, spread in vary.items()]
    if not inputs:
        raise CaseError("nothing in this study varies; add a factor, or name a key to vary")
    return inputs, notes

"""Confidence limits by Latin hypercube sampling."""

from __future__ import annotations

import copy
import os
import re
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ... import limits as caps
from ...arrays import Array, floats
from ...checks import spans
from ...checks.limits import code_of, limits_of
from ...checks.sags import Sags
from ...errors import AnalysisError, CaseError
from ...inputs.tables import Count, blaming, suggest
from ...model.editing import set_keys
from ...model.reading import CaseSource, load_case
from ...results.result import JUST_BEFORE, Result
from ...solving import solve, solve_visiting
from ..probes import Probe, Reader, probes
from ..runner import Outcome, Resources, run_jobs
from .inputs import FACTORS, Uncertain, uncertain_inputs
from .study import Response, Study

_HISTORY_DAYS = 40


class _SagCheck(NamedTuple):
    name: str
    limit: float
    exceeded: bool


def _sag_checks(result: Result, sags: Sags) -> Iterator[_SagCheck]:
    """Each last span's limits, and whether any step exceeds them there, in whatever spans stood then."""
    checks, bays = result.about.checks, spans.spans_on(result, result.days[-1])
    lasting = [each for each in limits_of(result.about, code_of(result.about)) if each.combination == "quasi-permanent"]
    periods = {"total": ""} | ({"after": f" since day {checks['since']:g}"} if "since" in checks else {})
    kinds = [
        (periods[limit.key], ("total", "camber") if limit.key == "total" else ("after",), limit.value)
        for limit in lasting
        if limit.key in periods and not callable(limit.value)
    ]
    failed = [check for check in sags.checks(lasting) if not check["ok"]]
    for number, span in enumerate(bays, 1):
        here = [check for check in failed if min(check["end"], span.end) > max(check["start"], span.start)]
        for period, keys, divisor in kinds:
            name, limit = f"span {number}: sag (mm){period} over span/{divisor:g}", 1e3 * span.length / divisor
            yield _SagCheck(name, limit, any(check["key"] in keys for check in here))


def _kind_of(warning: str) -> str:
    return re.sub(r"(?<![\w.])-?\d[\d.e+-]*", "#", re.split(r" at x =|, most", warning)[0])


@dataclass(frozen=True)
class _Sample:
    """What a worker does with one row of factors. Only these few numbers come back, never the fields."""

    data: dict[str, Any]
    inputs: list[Uncertain]
    probes: list[Probe]
    days: Array

    def __call__(self, factors: list[float]) -> Outcome:
        changes = {
            key: value * factor
            for each, factor in zip(self.inputs, factors, strict=True)
            for key, value in each.keys.items()
        }
        largest, sags = np.zeros(len(self.probes)), Sags()

        def watch(steps: Result) -> None:
            np.maximum(largest, list(map(Reader(steps).largest, self.probes)), out=largest)
            sags.add(steps)

        result = solve_visiting(set_keys(copy.deepcopy(self.data), changes), watch)
        return {
            "values": [values.tolist() for values in map(Reader(result, self.days).worst, self.probes)],
            "largest": largest.tolist(),
            "passed": [check.exceeded for check in _sag_checks(result, sags)],
            "warnings": sorted(set(map(_kind_of, result.warnings))),
        }


def _history_days(result: Result) -> Array:
    days = result.layer_days
    if result.about.analysis["method"] != "step" or result.about.stored != "all":
        return np.array(result.report_days)
    jumps = np.array(result.about.load_days[:20])
    wanted = np.r_[
        np.geomspace(max(days[0], 1e-2), max(days[-1], 1e-2), _HISTORY_DAYS), jumps - 2 * JUST_BEFORE, jumps, jumps + 1
    ]
    return np.union1d(days[np.searchsorted(days, wanted).clip(max=len(days) - 1)], result.report_days)


def latin_hypercube(samples: int, inputs: int, seed: int) -> Array:
    """(sample, input) chances. They are those of scipy's sampler, whose import would add a second to every study."""
    random = np.random.default_rng(seed)
    within = random.uniform(size=(samples, inputs))
    strata = np.array([random.permutation(samples) + 1 for _ in range(inputs)]).reshape(inputs, samples)
    return floats((strata.T - within) / samples)


def _whole_number(name: str, value: object, low: int, high: int) -> int:
    with blaming(f"{name} = {value!r}"):
        return Count(low, high).read(value)


def study(
    case: CaseSource,
    samples: int = 200,
    *,
    seed: int = 0,
    factors: Sequence[str] = FACTORS,
    vary: Mapping[str, float | tuple[float, float]] | None = None,
    limits: Mapping[str, float] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    journal: str | os.PathLike[str] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Study:
    """Sample the standard `factors` and the keys in `vary` (each with a CoV, or a low and high value).

    `limits` adds limits on the size of responses, by their names or by "deflection", "moment" or
    "tendon_force". Finished samples are kept in the file `journal`, from which a second call resumes.
    """
    samples, seed = _whole_number("samples", samples, 2, caps.SAMPLES), _whole_number("seed", seed, 0, 2**32)
    case = load_case(case)
    inputs, notes = uncertain_inputs(case, factors, vary or {})
    nominal = solve(case)
    places, days = probes(nominal), _history_days(nominal)
    if samples * len(places) * len(days) * 8 > caps.STORED_BYTES:
        raise CaseError(
            f"samples = {samples}: would hold over {caps.STORED_BYTES / 1e9:.0f} GB for so many spans; use fewer"
        )
    own_limits = []
    for name, limit in (limits or {}).items():
        if not (matching := [probe.name for probe in places if name in (probe.name, probe.quantity)]):
            raise CaseError(
                f"limit {name!r}: is not a response; "
                f"{suggest(name, [*(p.quantity for p in places), *(p.name for p in places)])}"
            )
        own_limits += [(response, abs(limit)) for response in matching]

    chances = latin_hypercube(samples, len(inputs), seed)
    drawn = np.column_stack([each.factors(column) for each, column in zip(inputs, chances.T, strict=True)])
    values, checks = np.zeros((samples, len(places), len(days))), list(_sag_checks(nominal, Sags()))
    passed, errors, warned = np.ones((samples, len(checks)), dtype=bool), {}, Counter[str]()
    largest = np.zeros((samples, len(places)))
    job, identity = _Sample(case.to_dict(), inputs, places, days), [case.storable(), inputs, samples, seed, places]
    for index, outcome in run_jobs(job, drawn.tolist(), identity, Resources(workers, scheduler, journal, progress)):
        if "error" in outcome:
            errors[index] = outcome["error"]
        else:
            values[index], largest[index], passed[index] = outcome["values"], outcome["largest"], outcome["passed"]
            warned.update(outcome["warnings"])
    if len(errors) > samples - 2:
        raise AnalysisError(f"{len(errors)} of {samples} samples failed; the first: {errors[min(errors)]}")

    names, solved = tuple(each.name for each in inputs), ~np.isin(np.arange(samples), list(errors))
    chance = [
        {"name": check.name, "limit": check.limit, "chance": float(column.mean())}
        for check, column in zip(checks, passed.T, strict=True)
    ]
    notes += [each.describe(column) for each, column in zip(inputs, drawn.T, strict=True)]
    notes += [f"{count} samples warn: {kind}" for kind, count in sorted(warned.items())]
    if case.checks.code or case.has_variable_loads:
        notes.append(
            "The bands and chances are for the lasting loads. No limit on live load, stress or crack width is sampled; "
            "`run` checks those."
        )
    if samples < 100:
        notes.append(f"With {samples} samples the 95 % band is rough; use 200 or more.")
    failures = [
        {"sample": index, "inputs": dict(zip(names, drawn[index].tolist(), strict=True)), "error": errors[index]}
        for index in sorted(errors)
    ]
    responses = tuple(Response(probe.name, probe.quantity, probe.x) for probe in places)
    done = Study(
        nominal,
        days,
        responses,
        values[solved],
        names,
        drawn[solved],
        seed,
        tuple(failures),
        tuple(chance),
        tuple(notes),
        largest[solved],
    )
    asked = [{"name": name, "limit": limit, "chance": done.chance_above(name, limit)} for name, limit in own_limits]
    return replace(done, limits=(*done.limits, *asked))

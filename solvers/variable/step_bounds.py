"""The envelopes of one step, as they grow from one history of the beam to the next."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from feshrink.arrays import Array, floats
from feshrink.model.combinations import combinations_of
from feshrink.model.load_cases import LoadCase, load_cases
from feshrink.model.variable import CHARACTERISTIC
from feshrink.results.envelope import LIVE, Envelope
from feshrink.results.result import Result

from .anchoring import Anchor
from .extremes import Extremes
from .origins import Past, Source
from .placing import Placement
from .responses import DEFLECTION, FIELDS, REACTIONS, ROTATION, SAG, THRUST, Reader, station_at
from .solutions import Sections, Solutions, Whole
from .stress_bounds import StressBounds
from .trials import Trials
from .wishes import OWN, SIGNS

_COUNTED_FROM_A_DATUM = (SAG, DEFLECTION, ROTATION)


class Visit(NamedTuple):
    """One load case that is to be tried on one history, for these combinations."""

    case: LoadCase
    history: int
    combinations: tuple[str, ...]
    # Then it counts for the live-load deflection alone.
    is_for_live: bool = False


class History(NamedTuple):
    """The beam as one history has left it."""

    trials: Trials
    past: Past
    # By what it adds to a field's name: the (field, station) values that are taken off. Only these count.
    datums: Mapping[str, Array]


def _is_within(lesser: LoadCase, greater: LoadCase) -> bool:
    factors = floats(lesser.factors)
    lasts_alike = (floats(lesser.lasting) == greater.lasting) | (factors == 0)
    return bool((factors <= greater.factors).all() and lasts_alike.all())


class StepBounds:
    def __init__(
        self, result: Result, placement: Placement, reader: Reader, suffixes: Sequence[str], room: int
    ) -> None:
        self.placement, self.reader = placement, reader
        self._result = result
        self._beam = beam = placement.layout.beam
        combinations = {each.name: each for each in combinations_of(beam.case).values()}
        if wanted := beam.case.only_stresses_under:
            combinations = {name: each for name, each in combinations.items() if name in wanted}
        self.cases = {
            name: load_cases(beam.case, each, placement.layout.components) for name, each in combinations.items()
        }
        self.characteristic = load_cases(
            beam.case, combinations_of(beam.case)[CHARACTERISTIC], placement.layout.components
        )
        self._rows = [(field, "") for field in range(len(FIELDS))]
        self._rows += [(field, suffix) for suffix in suffixes for field in _COUNTED_FROM_A_DATUM]
        self._fields = {name: Extremes(len(self._rows), beam.station_count) for name in self.cases}
        self._stresses = StressBounds(beam, result.about, placement.day, room)
        self._anchors: dict[int, list[Anchor]] = {}
        for anchor in placement.anchors:
            self._anchors.setdefault(anchor.history, []).append(anchor)
        self.sources: list[Source] = []
        # Of the plain beam, with its sustained shares taken off.
        self.unloaded = np.zeros((len(FIELDS), beam.station_count))

    def visits(self) -> list[Visit]:
        names: dict[LoadCase, list[str]] = {}
        for name, cases in self.cases.items():
            for case in cases:
                names.setdefault(case, []).append(name)
        return [Visit(case, history, tuple(own)) for case, own in names.items() for history in self._anchors]

    def _number(self, source: Source) -> int:
        self.sources.append(source)
        return len(self.sources) - 1

    def _add_fields(self, found: Extremes, history: History, names: Sequence[str], *, is_for_live: bool) -> None:
        fields = [field for field, _ in self._rows]
        harm = found.harm[:, fields]
        for row, (field, suffix) in enumerate(self._rows):
            if (is_for_live and suffix != LIVE) or (suffix and suffix not in history.datums):
                harm[:, row] = -np.inf
            elif suffix:
                harm[:, row] -= SIGNS[:, None] * history.datums[suffix][field]
        for name in names:
            self._fields[name].add(harm, found.sources[:, fields])

    def add_plain(self, history: History) -> None:
        """The sustained shares as the plain results have them."""
        trials, lighter = history.trials, self._result.about.lighter_combinations
        names = [name for name in self.cases if name not in lighter]
        work = trials.solved(trials.no_load)
        fields = trials.fields(work, self.reader)
        number = self._number(Source(None, 0, history.past, fields[:3]))
        found = Extremes(*fields.shape)
        found.add(SIGNS[:, None, None] * fields, number)
        self._add_fields(found, history, names, is_for_live=False)
        self._stresses.add(work, number, np.full(fields.shape[1], True), names)

    def _add_wishes(self, wishes: Extremes, whole: Whole, visit: Visit, history: History) -> None:
        end, quantity, station = np.unravel_index(whole.targets, self.placement.targets.shape)
        own = quantity < len(FIELDS)
        end, quantity, station, shortfall = end[own], quantity[own], station[own], whole.shortfall[:, own]
        forces = whole.fields[:3, station] + shortfall[:3]
        source = Source(visit.case, visit.history, history.past, forces, targets=whole.targets[own])
        wishes.harm[end, quantity, station] = SIGNS[end] * (whole.fields[quantity, station] + shortfall[OWN])
        wishes.sources[end, quantity, station] = self._number(source)

    def add(self, history: History, visits: Sequence[Visit]) -> None:
        trials, count = history.trials, self._beam.station_count
        solutions = Solutions(trials, self.placement, self.reader)
        for visit in visits:
            anchors = self._anchors[visit.history]
            found, wishes = Extremes(len(FIELDS), count), Extremes(len(FIELDS), count)
            about = visit.case, visit.history, history.past
            each: Whole | Sections
            for each in (
                solutions.of_anchors(visit.case, anchors)
                if visit.is_for_live
                else solutions.all(visit.case, anchors, trials.no_load)
            ):
                counts = each.counts
                if isinstance(each, Sections):
                    number = self._number(Source(*about, each.forces, targets=each.targets))
                else:
                    self._add_wishes(wishes, each, visit, history)
                    if each.standing.is_allowed:
                        number = self._number(Source(*about, each.fields[:3].copy(), each.standing))
                        found.add(SIGNS[:, None, None] * each.fields, number)
                if counts.any() and not visit.is_for_live:
                    self._stresses.add(each.work, number, counts, visit.combinations)
            found.add(wishes.harm, wishes.sources)
            self._add_fields(found, history, visit.combinations, is_for_live=visit.is_for_live)

    def _with_the_lesser(self, name: str, by_name: Mapping[str, Extremes]) -> Extremes:
        """A variable load may be at any size up to its own, so a combination holds each one that is lighter."""
        merged = Extremes(*by_name[name].harm.shape[1:])
        for other in dict.fromkeys([name, *by_name]):
            if all(any(_is_within(case, own) for own in self.cases[name]) for case in self.cases[other]):
                merged.add(by_name[other].harm, by_name[other].sources)
        return merged

    def _by_line(self, rows: Array) -> list[dict[str, Array]]:
        """From (lowest or highest, row, station)."""
        named = {FIELDS[field] + suffix: rows[:, row] for row, (field, suffix) in enumerate(self._rows)}
        beam, *columns = self._beam.lines
        supports = [station_at(self._beam, x) for x in self._result.support_x]
        of_beam = {name: values[:, supports if name in REACTIONS else beam.stations] for name, values in named.items()}
        in_columns = [name for name in FIELDS[:THRUST] if name != FIELDS[SAG]]
        return [of_beam, *({name: named[name][:, line.stations] for name in in_columns} for line in columns)]

    def envelopes(self, name: str) -> list[tuple[Envelope, Envelope]]:
        """For each line: its bounds, and the number of the source of each."""
        self._stresses.gather()
        fields, stresses = (self._with_the_lesser(name, each) for each in (self._fields, self._stresses.found))
        bounds = self._stresses.by_line(stresses.values, self._by_line(fields.values))
        numbers = self._stresses.by_line(stresses.sources, self._by_line(fields.sources))
        return list(zip(bounds, numbers, strict=True))

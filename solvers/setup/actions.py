"""Loads as fixed patterns with factors: simple-span forces in each member, nodal loads, and imposed movement."""

from __future__ import annotations

import copy
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from feshrink.arrays import Array, floats, padded, rises
from feshrink.model import loads
from feshrink.model.case import Case
from feshrink.model.layout import AT_SUPPORT, Zone

from .lines import Line
from .time_grid import Steps


class _Pattern:
    """Forces summed from the left end. The extra last column lies just past the right end."""

    def __init__(self, lines: list[Line]) -> None:
        self.line, mesh = lines[0], lines[0].mesh
        self.mesh, self.curves = mesh, np.zeros((len(self.line.curves), lines[-1].stations.stop))
        # As for the beam's stations: shear, axial force, moment, temperature and gradient.
        self.in_columns = np.zeros((5, lines[-1].stations.stop - len(mesh.x)))
        self.x, self.side = np.concatenate((mesh.x, mesh.x[-1:])), np.concatenate((mesh.side, [1]))
        self.axial, self.shear, self.moment = np.zeros((3, len(self.x)))
        self.settlement = np.zeros(len(mesh.nodes))
        self.temperature = np.zeros((2, len(mesh.x)))

    def past(self, x: float) -> Array:
        x = self.mesh.snap(x)
        return floats((self.x > x) | ((self.x == x) & (self.side > 0)))

    def spread(self, start: float, end: float, first: float, last: float) -> None:
        start, end = self.mesh.snap(start), self.mesh.snap(end)
        covered, slope = self.x.clip(start, end) - start, (last - first) / max(end - start, 1e-12)
        total = covered * (first + slope * covered / 2)
        self.shear -= total
        self.moment -= total * (self.x - start) - covered**2 * (first / 2 + slope * covered / 3)

    def points(self, places: Array, values: Array) -> None:
        """At rising places, none of which is on a station."""
        passed = places.searchsorted(self.x)
        total = padded(0, values.cumsum(), 0)[passed]
        self.shear -= total
        self.moment -= total * self.x - padded(0, (values * places).cumsum(), 0)[passed]

    def weigh(self, zone: Zone, number: int, start: float, end: float, factor: float) -> None:
        """That body of the zone's section. In a taper its weight is a parabola over each element."""
        if not zone.taper:
            weight = factor * zone.section.bodies[number].weight
            self.spread(start, end, weight, weight)
            return
        for stations in self.mesh.elements:
            if start < (x := self.mesh.x[stations])[1] < end:
                a, b, c = (
                    factor * self.line.zones[at].section.bodies[number].weight for at in self.mesh.zone[stations]
                )
                bulge = (2 * b - a - c) / 12
                self.spread(x[0], x[1], a + bulge, b + bulge)
                self.spread(x[1], x[2], b + bulge, c + bulge)

    def at_point(self, x: float, force: float, moment: float) -> None:
        self.shear -= force * self.past(x)
        self.moment += (moment - force * (self.x - self.mesh.snap(x))) * self.past(x)

    def local(self, load: loads.LocalLoad) -> None:
        if isinstance(load, loads.Settlement):
            self.settlement[self.mesh.node_at(load.x)] = load.size() / 1e3
        elif isinstance(load, loads.AxialLoad):
            self.axial -= load.size() * self.past(load.x)
        elif isinstance(load, loads.MomentLoad):
            self.at_point(load.x, 0, load.size())
        else:
            self.at_point(load.x, load.size(), load.moment if isinstance(load, loads.Traveller) else 0)

    def heat(self, case: Case, load: loads.TemperatureLoad, zone: Zone, casting: int, sign: int) -> None:
        """Add or take away the load's temperatures in one zone, between the faces of what that casting leaves."""
        start, end = load.extent(case.length)
        inside = sign * (self.past(max(start, zone.start)) - self.past(min(end, zone.end)))[:-1]
        if load.conduction:
            return
        if load.profile:
            first = next(number for number, curve in enumerate(self.line.curves) if curve.load is load)
            self.curves[first + casting, : len(inside)] += inside
            return
        zones = [self.line.zones[number] for number in self.mesh.zone[inside != 0]] if zone.taper else [zone]
        top, bottom = floats([each.cast_by(zone.casting_days[casting]).depth_range for each in zones]).T
        gradient = (load.size("bottom") - load.size("top")) / (bottom - top)
        at_axis = load.size("top") + gradient * (case.axis_depth - top)
        self.temperature[:, inside != 0] += sign * np.array([at_axis, 1e3 * gradient])

    def row(self) -> Array:
        mesh = self.mesh
        first, last, member = mesh.first, mesh.last, mesh.member
        slope = (self.moment[last] - self.moment[first]) / mesh.member_length
        moment = (
            self.moment[:-1] - self.moment[first][member] * (1 - mesh.along) - self.moment[last][member] * mesh.along
        )
        nodal = np.empty((len(mesh.nodes), 3))
        nodal[:, 0] = -rises(padded(0, self.axial[first], self.axial[-1]))
        nodal[:, 1] = -rises(padded(0, slope, self.shear[-1]))
        nodal[:-1, 2], nodal[-1, 2] = self.moment[first], self.moment[-1]
        nodal[1:, 2] -= self.moment[last]
        axial, shear = self.axial[:-1] - self.axial[first][member], self.shear[:-1] - slope[member]
        stations = np.concatenate([[shear, axial, moment, *self.temperature], self.in_columns], axis=1)
        return np.concatenate([stations.ravel(), self.settlement, nodal.ravel(), self.curves.ravel()])


def _hang(case: Case, zone: Zone, wet: _Pattern, by_day: dict[float, _Pattern]) -> None:
    """Until it has hardened, concrete on a traveller weighs on the ends that stand."""
    weight = -wet.shear[-1]
    for segment in (each for each in case.hung if weight and zone.overlaps(each.start, each.end)):
        for x, force, moment in segment.on_anchors(weight, wet.x[-1] + wet.moment[-1] / weight):
            by_day[segment.cast_day].at_point(x, force, moment)
            by_day[zone.join_day].at_point(x, -force, -moment)


def _patterns(case: Case, lines: list[Line], load: loads.Load) -> Iterator[tuple[float, _Pattern]]:
    """The load's patterns, each with the day before which it cannot act."""
    if isinstance(load, loads.SelfWeight | loads.TemperatureLoad):
        start, end = load.extent(case.length)
        by_day: dict[float, _Pattern] = defaultdict(lambda: _Pattern(lines))
        for zone in filter(lambda zone: zone.overlaps(start, end), case.zones):
            if isinstance(load, loads.TemperatureLoad):
                by_day[0.0].heat(case, load, zone, 0, 1)
                for before, day in enumerate(zone.casting_days[1:]):
                    by_day[day].heat(case, load, zone, before, -1)
                    by_day[day].heat(case, load, zone, before + 1, 1)
                continue
            for number, body in enumerate(zone.section.bodies):
                # Wet concrete rests on what has hardened below it, or else on falsework until it hardens.
                weighed = zone, number, max(start, zone.start), min(end, zone.end), load.factor
                by_day[max(zone.cast_day_of(body), zone.join_day)].weigh(*weighed)
                if case.hung and zone.cast_day_of(body) < zone.join_day:
                    (wet := _Pattern(lines)).weigh(*weighed)
                    _hang(case, zone, wet, by_day)
        yield from by_day.items()
        return
    pattern = _Pattern(lines)
    if isinstance(load, loads.UniformLoad):
        pattern.spread(*load.extent(case.length), load.size(), load.size())
    elif isinstance(load, loads.LinearLoad):
        pattern.spread(*load.extent(case.length), load.start_value, load.end_value)
    elif isinstance(load, loads.LocalLoad):
        pattern.local(load)
    yield 0.0, pattern
    if type(load) is loads.PointLoad:
        yield from _down_a_column(lines, load)


def short_term_shape(
    case: Case, lines: list[Line], load: loads.Load, day: float, within: tuple[float, float] = (-np.inf, np.inf)
) -> Array:
    """The whole of a variable load on that day, or of a spread load the part `within`."""
    if isinstance(load, loads.UniformLoad | loads.LinearLoad):
        pattern, extent = _Pattern(lines), load.extent(case.length)
        sizes = (load.start_value, load.end_value) if isinstance(load, loads.LinearLoad) else (load.size(),) * 2
        ends = np.clip(extent, *within)
        first, last = np.interp(ends, extent, sizes)
        pattern.spread(ends[0], ends[1], first, last)
        return pattern.row()
    return floats(sum(pattern.row() for earliest, pattern in _patterns(case, lines, load) if earliest <= day))


def points_shape(lines: list[Line], places: Array, values: Array) -> Array:
    pattern = _Pattern(lines)
    pattern.points(places, values)
    return pattern.row()


def _down_a_column(lines: list[Line], load: loads.PointLoad) -> Iterator[tuple[float, _Pattern]]:
    """A point load at a column above comes down through it."""
    for line in lines[1:]:
        if line.column and not line.column.joint.bears and abs(line.column.joint.x - load.x) <= AT_SUPPORT:
            pattern, first = _Pattern(lines), line.first - lines[1].first
            pattern.in_columns[1, first : first + len(line.mesh.x)] = -load.size()
            yield line.column.joint.day, pattern


class Actions:
    def __init__(self, case: Case, lines: list[Line]) -> None:
        found = [(load, day, pattern.row()) for load in case.loads for day, pattern in _patterns(case, lines, load)]
        mesh, count = lines[0].mesh, lines[-1].stations.stop
        self._timing = [(load, day) for load, day, _ in found]
        # For each pattern: the stations' shear, axial force and moment with the members' ends released, their
        # temperature at the axis and its gradient; then the nodes' settlements, and three loads a node; then
        # each curve of temperature's size at the stations.
        curves, size = len(lines[0].curves), 5 * count + 4 * len(mesh.nodes)
        self.shapes = floats([row for *_, row in found]).reshape(len(found), size + curves * count)
        heat = np.hstack([self.shapes[:, 3 * count : 5 * count], self.shapes[:, size:]])
        self.temperatures = heat.reshape(len(found), 2 + curves, count)
        self.heats = case.exchanges_heat or any(isinstance(load, loads.TemperatureLoad) for load in case.loads)
        self.mechanical = np.array(
            [not isinstance(load, loads.TemperatureLoad) for load, _ in self._timing], dtype=bool
        )

    @property
    def variable(self) -> Array:
        """For each pattern, whether it is of a variable load."""
        return np.array([load.shares is not None for load, _ in self._timing], dtype=bool)

    def with_variable_loads_as(self, lasting: Sequence[tuple[loads.Load, Array]]) -> Actions:
        """Each of these shapes lies on the beam while its load may act, and no other share of a variable load does."""
        other = copy.copy(self)
        other._timing = [(load.with_lasting_share(0) if load.shares else load, day) for load, day in self._timing]
        other._timing += [(load.with_lasting_share(1), 0.0) for load, _ in lasting]
        other.shapes = np.vstack([self.shapes, *(shape for _, shape in lasting)])
        other.mechanical = np.r_[self.mechanical, np.full(len(lasting), True)]
        return other

    def factors(self, steps: Steps) -> Array:
        """(step, pattern). Only a sudden step sees the jumps of its own day."""
        factors = np.zeros((len(steps), len(self._timing)))
        for column, (load, earliest) in enumerate(self._timing):
            after = load.factor_on(steps.day) * (steps.day >= earliest)
            before = load.factor_on(steps.day, before=True) * (steps.day > earliest)
            factors[:, column] = np.where(steps.sudden, before + steps.share * (after - before), before)
        return factors

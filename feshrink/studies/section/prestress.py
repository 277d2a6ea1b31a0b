"""The stress that tendons lock into one section, and what they lose of it."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from ...arrays import floats
from ...materials.law import shrinkage_since_joining
from ...materials.steel import REDUCED_RELAXATION
from ...model.tendons import PostTensioned
from ...sections.section import Body, Section
from ...sections.transformed import BondedTendon, Transformed
from .place import Crossing, Place, named


@dataclass(frozen=True)
class Prestress:
    """The tendons at the end of the period, as they act with and without shrinkage, in the order of `crossings`."""

    crossings: tuple[Crossing, ...] = ()
    with_shrinkage: tuple[BondedTendon, ...] = ()
    without_shrinkage: tuple[BondedTendon, ...] = ()
    after_transfer: tuple[float, ...] = ()
    relaxation: tuple[float, ...] = ()
    warnings: tuple[str, ...] = ()

    def losses(self, shrunk: Transformed) -> dict[str, dict[str, float]]:
        """Each tendon's stress from the jack to the end of the period, with no N or M."""
        rows = {}
        for crossing, tendon, transferred, relaxed in zip(
            self.crossings, self.with_shrinkage, self.after_transfer, self.relaxation, strict=True
        ):
            jacked, left = crossing.tendon.jacking_stress, shrunk.tendon_stress(tendon)
            rows[crossing.tendon.name] = {
                "depth": crossing.depth,
                "area": crossing.area,
                "jacking_stress": jacked,
                "friction_and_slip": jacked - crossing.stress,
                "elastic": crossing.stress - transferred,
                "relaxation": relaxed,
                "creep_and_shrinkage": transferred - relaxed - left,
                "stress": left,
                "force": left * crossing.area / 1e3,
            }
        return rows


def _turn(crossing: Crossing) -> tuple[float, bool]:
    """On each day the strand is released first, all at once; then the others are jacked in the case's order."""
    return crossing.tendon.keys.day, isinstance(crossing.tendon.keys, PostTensioned)


def _bonded(crossing: Crossing, before: Transformed) -> BondedTendon:
    """The tendon as it is anchored to the section `before` it."""
    keys, steel, depth = crossing.tendon.keys, crossing.tendon.steel, floats(crossing.depth)
    strain, stress = float(before.strain(depth, 0, 0, 0)), crossing.stress
    if isinstance(keys, PostTensioned):
        # The jack makes up for the tendon's own shortening, but not for the rest of its group's: Eq. (5.44).
        per_stress = float(before.strain(depth, -crossing.area, 0, crossing.depth)) - strain
        stress /= 1 - (keys.count - 1) / (2 * keys.count) * steel.E * per_stress
        strain += per_stress * stress
    return BondedTendon(steel, crossing.depth, crossing.area, stress - steel.E * strain)


def _stressed_in_turn(section: Section, moduli: Mapping[Body, float], crossings: Sequence[Crossing]) -> Transformed:
    bonded: list[BondedTendon] = []
    for (_, jacked), group in itertools.groupby(crossings, _turn):
        for together in ([each] for each in group) if jacked else [list(group)]:
            before = Transformed(section, moduli, tendons=bonded)
            bonded += [_bonded(crossing, before) for crossing in together]
    return Transformed(section, moduli, tendons=bonded)


def _cautions(place: Place, crossings: Sequence[Crossing], loading_age: float) -> list[str]:
    assert place.zone
    first, lines = crossings[0].tendon.keys.day, []
    late = [body for body in place.read.section.bodies if place.zone.join_day_of(body) > first]
    if late:
        joins = min(map(place.zone.join_day_of, late))
        early = named(each.tendon for each in crossings if each.tendon.keys.day < joins)
        lines.append(
            f'{early}: stressed before "{late[0].name}" joins, but taken here to act on the whole section, '
            "as N and M do; run the case for the stresses of staged construction"
        )
    if abs((age := first - place.cast_day) - loading_age) > 0.1 * loading_age:
        lines.append(
            f"the prestress comes at age {age:g}, but its elastic and creep losses are for loading_age = "
            f"{loading_age:g}; give a loading age of {age:g} to match"
        )
    return lines


def prestress(
    place: Place,
    moduli: Mapping[Body, float],
    effective: Mapping[Body, float],
    age: float,
    loading_age: float,
    model_shrinkage: bool,
) -> Prestress:
    """The tendons stressed by `age`. They are anchored before N and M act, on concrete of the short-term `moduli`."""
    section, zone, day = place.read.section, place.zone, round(place.cast_day + age, 9)
    crossings = sorted((each for each in place.crossings if each.tendon.keys.day <= day), key=_turn)
    later = [each.tendon for each in place.crossings if each.tendon.keys.day > day]
    warnings = [f"{named(later)}: not yet stressed at age {age:g}, and so left out; give a later age"] * bool(later)
    if not crossings or zone is None:
        return Prestress(warnings=tuple(warnings))
    stressed = _stressed_in_turn(section, moduli, crossings)
    transferred = [stressed.tendon_stress(tendon) for tendon in stressed.tendons]
    relaxation, bare, shrunk = [], [], []
    for crossing, tendon, stress in zip(crossings, stressed.tendons, transferred, strict=True):
        since = crossing.tendon.keys.day
        relaxed = functools.partial(crossing.tendon.steel.intrinsic_relaxation, max(float(stress), 0))
        intrinsic = relaxed(day - since + crossing.tendon.bed_time) - relaxed(crossing.tendon.bed_time)
        relaxation.append(REDUCED_RELAXATION * float(intrinsic))
        bare.append(replace(tendon, prestress=tendon.prestress - relaxation[-1]))
        # What the concrete had shrunk before the tendon was anchored costs it nothing.
        early = {
            body: float(shrinkage_since_joining(law, max(since - zone.cast_day_of(body), 0))) * model_shrinkage
            for body, law in section.concretes
        }
        missed = float(Transformed(section, effective, early).strain(floats(tendon.depth), 0, 0, 0))
        shrunk.append(replace(tendon, prestress=bare[-1].prestress - tendon.steel.E * missed))
    warnings += _cautions(place, crossings, loading_age)
    return Prestress(
        tuple(crossings), tuple(shrunk), tuple(bare), tuple(transferred), tuple(relaxation), tuple(warnings)
    )

"""The codes' estimates of prestress loss at one section. Sizes are in mm, stresses in MPa and moments in N·mm."""

from __future__ import annotations

from typing import NamedTuple


class Properties(NamedTuple):
    """Gross, in the girder's concrete. `eccentricity` is the tendons', below the centroid."""

    area: float
    inertia: float
    eccentricity: float

    @property
    def spread(self) -> float:
        """The compression at the tendons for a unit of their force."""
        return 1 / self.area + self.eccentricity**2 / self.inertia

    def relief(self, moment: float) -> float:
        """The tension that a sagging moment gives there."""
        return moment * self.eccentricity / self.inertia


class Girder(NamedTuple):
    section: Properties
    tendon_area: float
    tendon_modulus: float
    # At transfer, and at 28 days.
    early_modulus: float
    modulus: float
    # ψ from transfer until the deck, from transfer until the end, and from the deck until the end.
    creep: tuple[float, float, float]
    # Since transfer, as a size: until the deck, and until the end.
    shrinkage: tuple[float, float]


class Deck(NamedTuple):
    composite: Properties
    # E·A, and its centroid's height above the composite's.
    stiffness: float
    height: float
    shrinkage: float
    creep: float


def elastic_shortening(girder: Girder, stress: float, moment: float) -> float:
    """Of strand that has that stress just before release: AASHTO LRFD, 5.9.3.2.3a."""
    ratio, spread = girder.tendon_modulus / girder.early_modulus, girder.tendon_area * girder.section.spread
    return ratio * (stress * spread - girder.section.relief(moment)) / (1 + ratio * spread)


def aashto_refined(
    girder: Girder, deck: Deck, stress: float, moments: tuple[float, float, float], proof: float, constant: float = 30
) -> dict[str, float]:
    """AASHTO LRFD, 5.9.3.4, from the stress just after transfer.

    `moments` are those at transfer, those added to the girder alone, and those added to the composite.
    """
    alone, area, modulus = girder.section, girder.tendon_area, girder.tendon_modulus
    (to_deck, to_end, from_deck), ratio = girder.creep, modulus / girder.early_modulus
    before, after = (1 / (1 + ratio * area * each.spread * (1 + 0.7 * to_end)) for each in (alone, deck.composite))
    at_tendons = stress * area * alone.spread - alone.relief(moments[0])
    relaxation = stress / constant * max(stress / proof - 0.55, 0)
    early = {
        "SR": girder.shrinkage[0] * modulus * before,
        "CR": ratio * at_tendons * to_deck * before,
        "R1": relaxation,
    }
    change = -alone.relief(moments[1]) - deck.composite.relief(moments[2]) - sum(early.values()) * area * alone.spread
    bending = deck.composite.eccentricity * deck.height / deck.composite.inertia - 1 / deck.composite.area
    by_deck = deck.shrinkage * deck.stiffness * bending / (1 + 0.7 * deck.creep)
    return early | {
        "SD": (girder.shrinkage[1] - girder.shrinkage[0]) * modulus * after,
        "CD": (ratio * at_tendons * (to_end - to_deck) + modulus / girder.modulus * change * from_deck) * after,
        "R2": relaxation,
        "SS": -modulus / girder.modulus * by_deck * after * (1 + 0.7 * from_deck),
    }


def ec2_loss(
    shrinkage: float, creep: float, relaxation: float, compression: float, moduli: tuple[float, float], share: float
) -> float:
    """EN 1992-1-1, Eq. (5.46). `moduli` are Ep and Ecm, and `share` is Ap·(1/Ac + z²/Ic)."""
    ratio = moduli[0] / moduli[1]
    free = shrinkage * moduli[0] + 0.8 * relaxation + ratio * creep * compression
    return free / (1 + ratio * share * (1 + 0.8 * creep))

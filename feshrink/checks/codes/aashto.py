"""AASHTO LRFD, for normal-weight concrete. A limit is under Service I unless it names another."""

from __future__ import annotations

import numpy as np

from ...arrays import Array, floats
from ..tension_zones import TensionZone
from .base import DesignCode, Limit, Strength

_KSI = 6.894757


def _root(factor: float, strength: Strength, most: float) -> Array:
    """factor·√f′c, at most `most`, both in ksi."""
    return np.asarray(_KSI * np.minimum(factor * np.sqrt(strength.fc / _KSI), most))


def _steel_in_a_beam(zone: TensionZone) -> Array:
    """Eq. (5.6.3.3-1), with γ3 and φ of reinforced concrete."""
    cracking_moment = 0.67 * 1.6 * _rupture_modulus(zone) * zone.section_modulus
    return zone.steel_to_carry(cracking_moment / 0.9)


def _steel_with_tendons(zone: TensionZone) -> Array:
    """The same, with γ2 = 1.1 and γ3 = 1."""
    return zone.steel_to_carry(1.6 * _rupture_modulus(zone) * zone.section_modulus + 1.1 * zone.decompression_moment)


def _rupture_modulus(zone: TensionZone) -> Array:
    return floats(0.24 * _KSI * np.sqrt(zone.fck / _KSI))


def _steel_in_a_deck(zone: TensionZone) -> Array:
    return floats(0.01 * zone.gross_area)


def _of_strength(share: float, key: str, *where: str) -> Limit:
    """A row of Table 5.9.2.2-1."""
    return Limit(key, lambda s: share * s.fpk, "5.9.2.2", where=where or "everywhere", confirmed=True)


CODE = DesignCode(
    "AASHTO LRFD",
    (
        Limit("live", 800, "2.5.2.6.2"),
        Limit("crack_width", 0.43, "5.6.7, class 1", "service-1", where="reinforced"),
        # Such a face has no limit on tension, so it is checked as reinforced concrete.
        Limit("crack_width", 0.43, "5.6.7, class 1", "service-1", where=("bonded", "not-precompressed")),
        Limit("compression_transfer", lambda s: 0.65 * s.fc, "5.9.2.3.1a", where="prestressed", confirmed=True),
        Limit("tension_transfer", lambda s: _root(0.0948, s, 0.2), "5.9.2.3.1b", where="prestressed", confirmed=True),
        Limit("compression_sustained", lambda s: 0.45 * s.fc, "5.9.2.3.2a", where="prestressed", confirmed=True),
        Limit("compression", lambda s: 0.6 * s.fc, "5.9.2.3.2a", confirmed=True),
        Limit("tension", lambda s: _root(0.19, s, 0.6), "5.9.2.3.2b", "service-3", "precompressed", confirmed=True),
        Limit("tension", 0, "5.9.2.3.2b", "service-3", "unbonded"),
        Limit("bar_stress", lambda s: 0.6 * s.fy, "5.6.7"),
        Limit("steel_stress", lambda s: 0.95 * s.fy, "6.10.4.2.2, Service II", "service-2"),
        _of_strength(0.75, "jacking_stress", "pretensioned"),
        _of_strength(0.70, "jacking_stress", "pretensioned", "stress-relieved"),
        Limit("jacking_stress", lambda s: 0.9 * s.fy, "5.9.2.2", where="post-tensioned", confirmed=True),
        _of_strength(0.74, "tendon_transfer", "post-tensioned"),
        _of_strength(0.70, "tendon_transfer", "post-tensioned", "stress-relieved"),
        _of_strength(0.70, "tendon_anchorage", "post-tensioned"),
        Limit("tendon_stress", lambda s: 0.8 * s.fy, "5.9.2.2", confirmed=True),
        Limit("minimum_steel", _steel_in_a_beam, "5.6.3.3", where=("concrete", "reinforced", "not-only-unbonded")),
        Limit("minimum_steel", _steel_with_tendons, "5.6.3.3", where=("concrete", "prestressed")),
        Limit("minimum_steel", _steel_in_a_deck, "6.10.1.7", where="composite"),
        Limit("uplift", 0, "statics", where="bearing", confirmed=True),
    ),
    cracking="aci",
    crack_widths="frosch",
    structure="bridge",
    combinations="aashto",
    shows_formula_7_21=False,
    assumes="at most moderate corrosion, and no pedestrians",
)

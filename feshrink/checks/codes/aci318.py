"""ACI 318-19, for a floor that carries partitions, and for prestressed members of class U."""

from __future__ import annotations

import numpy as np

from ...arrays import Array, floats
from ..tension_zones import TensionZone
from .base import DesignCode, Limit

# √f′c in psi, as a factor on √f′c in MPa.
_ROOT = 0.083035
_STRENGTH_REDUCTION = 0.9


def _steel_in_a_beam(zone: TensionZone) -> Array:
    """9.6.1.2, where a flange in tension counts up to twice the web; or 7.6.1.1 for a slab."""
    if zone.is_slab:
        return floats(0.0018 * zone.gross_area)
    ratio = np.maximum(0.25 * np.sqrt(zone.fck), 1.4) / np.minimum(zone.fy, 550)
    return floats(ratio * min(zone.mean_width, 2 * zone.web_width) * zone.effective_depth)


def _steel_with_bonded_tendons(zone: TensionZone) -> Array:
    """9.6.2.1: the design strength is 1.2 times the cracking moment."""
    cracking_moment = 7.5 * _ROOT * np.sqrt(zone.fck) * zone.section_modulus + zone.decompression_moment
    return zone.steel_to_carry(1.2 * cracking_moment / _STRENGTH_REDUCTION)


def _steel_beside_unbonded_tendons(zone: TensionZone) -> Array:
    return floats(0.004 * zone.area)


def _steel_in_a_deck(zone: TensionZone) -> Array:
    return floats(0.0018 * zone.gross_area)


CODE = DesignCode(
    "ACI 318-19",
    (
        Limit("live", 360, "Table 24.2.2", confirmed=True),
        Limit("after", 480, "Table 24.2.2", "characteristic", confirmed=True),
        Limit("crack_width", 0.46, "24.3.2", "characteristic", where="reinforced"),
        # Such a face has no limit on tension, so it is checked as reinforced concrete.
        Limit("crack_width", 0.46, "24.3.2", "characteristic", where=("bonded", "not-precompressed")),
        Limit("compression_transfer", lambda s: 0.6 * s.fc, "24.5.3.1", where="prestressed"),
        Limit("tension_transfer", lambda s: 3 * _ROOT * np.sqrt(s.fc), "24.5.3.2", where="prestressed"),
        Limit("compression_sustained", lambda s: 0.45 * s.fc, "24.5.4.1", where="prestressed"),
        Limit("compression", lambda s: 0.6 * s.fc, "24.5.4.1", where="prestressed"),
        Limit(
            "tension", lambda s: 7.5 * _ROOT * np.sqrt(s.fc), "24.5.2.1, class U", where="precompressed", confirmed=True
        ),
        Limit("jacking_stress", lambda s: np.minimum(0.8 * s.fpk, 0.94 * s.fy), "20.3.2.5.1"),
        Limit("tendon_anchorage", lambda s: 0.7 * s.fpk, "20.3.2.5.1", where="post-tensioned"),
        Limit(
            "minimum_steel", _steel_in_a_beam, "9.6.1.2, 7.6.1.1", where=("concrete", "reinforced", "not-only-unbonded")
        ),
        Limit("minimum_steel", _steel_with_bonded_tendons, "9.6.2.1", where=("concrete", "bonded")),
        Limit("minimum_steel", _steel_beside_unbonded_tendons, "9.6.2.3", where=("concrete", "only-unbonded")),
        Limit("minimum_steel", _steel_in_a_deck, "7.6.1.1", where="composite"),
        Limit("uplift", 0, "statics", where="bearing", confirmed=True),
    ),
    cracking="aci",
    crack_widths="frosch",
    combinations="aci",
    deep_beam_ratio=4,
    composite_standard="AISC 360",
    shows_formula_7_21=False,
    assumes="a beam or a one-way slab",
)

"""AASHTO LRFD, for normal-weight concrete. Service I is the characteristic combination, and III the frequent."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from .base import DesignCode, Limit, Strength

_KSI = 6.894757


def _root(factor: float, strength: Strength, most: float) -> Array:
    """factor·√f′c, at most `most`, both in ksi."""
    return np.asarray(_KSI * np.minimum(factor * np.sqrt(strength.fc / _KSI), most))


CODE = DesignCode(
    "AASHTO LRFD",
    (
        Limit("live", 800, "2.5.2.6.2"),
        Limit("crack_width", 0.43, "5.6.7, class 1", "characteristic", where="reinforced"),
        Limit("compression_transfer", lambda s: 0.65 * s.fc, "5.9.2.3.1a", where="prestressed", confirmed=True),
        Limit("tension_transfer", lambda s: _root(0.0948, s, 0.2), "5.9.2.3.1b", where="prestressed", confirmed=True),
        Limit("compression_sustained", lambda s: 0.45 * s.fc, "5.9.2.3.2a", where="prestressed", confirmed=True),
        Limit("compression", lambda s: 0.6 * s.fc, "5.9.2.3.2a", confirmed=True),
        Limit("tension", lambda s: _root(0.19, s, 0.6), "5.9.2.3.2b", "frequent", "precompressed", confirmed=True),
        Limit("tension", 0, "5.9.2.3.2b", "frequent", "unbonded"),
        Limit("bar_stress", lambda s: 0.6 * s.fy, "5.6.7"),
        Limit("steel_stress", lambda s: 0.95 * s.fy, "6.10.4.2.2, Service II", live_factor=1.3),
        Limit("jacking_stress", lambda s: 0.75 * s.fpk, "5.9.2.2", where="pretensioned", confirmed=True),
        Limit("tendon_transfer", lambda s: 0.74 * s.fpk, "5.9.2.2"),
        Limit("tendon_stress", lambda s: 0.8 * s.fy, "5.9.2.2", confirmed=True),
    ),
    cracking="aci",
    crack_widths="frosch",
)

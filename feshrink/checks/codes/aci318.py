"""ACI 318-19, for a floor that carries partitions, and for prestressed members of class U."""

from __future__ import annotations

import numpy as np

from .base import DesignCode, Limit

# √f′c in psi, as a factor on √f′c in MPa.
_ROOT = 0.083035

CODE = DesignCode(
    "ACI 318-19",
    (
        Limit("live", 360, "Table 24.2.2", confirmed=True),
        Limit("after", 480, "Table 24.2.2", "characteristic", confirmed=True),
        Limit("crack_width", 0.46, "24.3.2", "characteristic", where="reinforced"),
        Limit("compression_transfer", lambda s: 0.6 * s.fc, "24.5.3.1", where="prestressed"),
        Limit("tension_transfer", lambda s: 3 * _ROOT * np.sqrt(s.fc), "24.5.3.2", where="prestressed"),
        Limit("compression_sustained", lambda s: 0.45 * s.fc, "24.5.4.1", where="prestressed"),
        Limit("compression", lambda s: 0.6 * s.fc, "24.5.4.1", where="prestressed"),
        Limit("tension", lambda s: 7.5 * _ROOT * np.sqrt(s.fc), "24.5.2.1, class U", where="precompressed"),
        Limit("jacking_stress", lambda s: np.minimum(0.8 * s.fpk, 0.94 * s.fy), "20.3.2.5.1"),
    ),
    cracking="aci",
    crack_widths="frosch",
)

"""EN 1992-1-1:2004, with its recommended values."""

from __future__ import annotations

import numpy as np

from .base import DesignCode, Limit

CODE = DesignCode(
    "EN 1992-1-1:2004",
    (
        Limit("total", 250, "7.4.1(4)"),
        Limit("camber", 250, "7.4.1(4)"),
        Limit("after", 500, "7.4.1(5)"),
        Limit("crack_width", 0.3, "7.3.1(5)", where="reinforced", confirmed=True),
        Limit("crack_width", 0.2, "7.3.1(5)", "frequent", where="bonded", confirmed=True),
        Limit("compression", lambda s: 0.6 * s.fck, "7.2(2)", confirmed=True),
        Limit("compression_sustained", lambda s: 0.45 * s.fck, "7.2(3)", confirmed=True),
        Limit("compression_transfer", lambda s: 0.6 * s.fck, "5.10.2.2(5)", where="prestressed"),
        Limit("bar_stress", lambda s: 0.8 * s.fy, "7.2(5)", where="unrestrained", confirmed=True),
        Limit("bar_stress", lambda s: s.fy, "7.2(5)", where="restrained", confirmed=True),
        Limit("steel_stress", lambda s: s.fy, "EN 1993-2, 7.3"),
        Limit("jacking_stress", lambda s: np.minimum(0.8 * s.fpk, 0.9 * s.fy), "5.10.2.1"),
        Limit("tendon_transfer", lambda s: np.minimum(0.75 * s.fpk, 0.85 * s.fy), "5.10.3(2)"),
        Limit("tendon_stress", lambda s: 0.75 * s.fpk, "7.2(5)"),
    ),
)

"""EN 1992-1-1:2023, Annex B. Its creep and basic shrinkage are those of Model Code 2010."""

from __future__ import annotations

import math
from typing import Annotated, ClassVar

from ...arrays import Array, floats
from ...inputs.units import Measure
from ..strength import MARGIN, strength_growth
from .mc2010 import Mc2010


class Ec2Of2023(Mc2010):
    source = "EN 1992-1-1:2023, 5.1 and Annex B, as implemented in fib's structuralcodes"
    ranges: ClassVar = {"fcm": (20, 108), "humidity": (20, 100)}

    kE: Annotated[float, Measure("", 5000, 13_000)] | None = None

    def strength_growth(self, age: Array) -> Array:
        fck = round(self.fcm - MARGIN, 9)
        stronger = 0.1 * ((fck > 35) + (fck >= 60))
        return strength_growth(self.maturity(age), self.by_cement(0.6, 0.5, 0.3) - stronger)

    def tensile_strength(self, fcm: float, growth: Array) -> Array:
        fck = max(fcm - MARGIN, fcm / 2)
        return floats((0.3 * math.pow(fck, 2 / 3) if fck <= 50 else 1.1 * math.cbrt(fck)) * growth**0.6)

    def tangent_ratio(self) -> float:
        return 1.05

    @property
    def _secant_modulus(self) -> float:
        """Eq. (5.1)."""
        return (self.kE or 9500 * self.aggregate_factor) * math.cbrt(self.fcm)

    @property
    def tangent_modulus(self) -> float:
        return self.tangent_ratio() * self._secant_modulus

    def modulus(self, age: Array) -> Array:
        return floats(self._secant_modulus * self.strength_growth(age) ** (1 / 3))

    @property
    def notional_drying(self) -> float:
        return 1e-6 * (220 + 110 * self.by_cement(3, 4, 6)) * math.exp(-0.012 * self.fcm)

    @property
    def _humidity_effect(self) -> float:
        share = self.humidity / self.swelling_humidity
        return -1.55 * (1 - share ** (3 if share <= 1 else 2)) + 0.25 * (self.humidity == 100)

"""AASHTO LRFD, 5.4.2. Its formulas are in ksi, inches and kip/ft³."""

from __future__ import annotations

from typing import Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import model_validator

from ...arrays import Array, floats
from ...inputs.tables import Count
from ...inputs.units import Measure, Strength, UnitWeight
from ..base import DryingModel
from ..strength import MARGIN

_KSI, _KCF, _INCH = 6.894757, 157.0875, 25.4
# The edition that changed the time function and the modulus.
_REVISED = 2015


class Aashto(DryingModel):
    source = "AASHTO LRFD, 5.4.2.3 to 5.4.2.6, as implemented in WSDOT's bridge library"
    takes_fc = True
    ranges: ClassVar = {"fcm": (2.4 * _KSI + MARGIN, 15 * _KSI + MARGIN)}

    fci: Strength | None = None
    transfer_age: Annotated[float, Measure("days", 0.2, 27, "it is the age at which fci is reached, in days")] = 1
    edition: Annotated[int, Count(2005, 2100)] = 2020
    K1: Annotated[float, Measure("", 0.5, 1.5)] = 1
    unit_weight: UnitWeight | None = None
    early_drying: bool = False

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.fcm <= MARGIN + 1:
            raise ValueError(f"fcm = {self.fcm:g} leaves no f′c, which is 8 MPa less; give fc instead")
        if self.fci and self.fci > self._fc * (1 + 1e-9):
            raise ValueError(f"fci = {self.fci:.4g} MPa is above fc = {self._fc:.4g} MPa; lower it, or raise fc")
        if "transfer_age" in self.model_fields_set and not self.fci:
            raise ValueError("transfer_age is the age at which fci is reached; add fci, or remove it")
        if self._half_time <= 0:
            cure = "use a later edition" if self.edition < _REVISED else "use another model"
            raise ValueError(f"f′ci = {self._early:.3g} ksi is too high for the time function; {cure}")
        return self

    @property
    def _fc(self) -> float:
        return self.fcm - MARGIN

    @property
    def _early(self) -> float:
        """f′ci in ksi."""
        return (self.fci or 0.8 * self._fc) / _KSI

    def strength_growth(self, age: Array) -> Array:
        """The code has none. This is ACI 209's curve, through any f′ci, and it stops at f′c."""
        first = self.transfer_age
        delay = first * (self._fc / self.fci - 1) / (1 - first / 28) if self.fci else 4.0
        age = np.clip(age, 1e-4, 28)
        return floats(age / (age + max(delay, 0) * (1 - age / 28)))

    def characteristic_strength(self, fcm: float, growth: Array) -> Array:
        return floats(self._fc * np.minimum(growth, 1))

    def tensile_strength(self, fcm: float, growth: Array) -> Array:
        """The modulus of rupture."""
        return floats(0.24 * np.sqrt(_KSI * self.characteristic_strength(fcm, growth)))

    def modulus(self, age: Array) -> Array:
        strength = self._fc * self.strength_growth(age) / _KSI
        weight = self.unit_weight / _KCF if self.unit_weight else min(max(0.14 + self._fc / _KSI / 1e3, 0.145), 0.155)
        if self.edition < _REVISED:
            return floats(_KSI * 33_000 * self.K1 * weight**1.5 * np.sqrt(strength))
        return floats(_KSI * 120_000 * self.K1 * weight**2 * strength**0.33)

    @property
    def _half_time(self) -> float:
        return 61 - 4 * self._early if self.edition < _REVISED else 12 * (100 - 4 * self._early) / (self._early + 20)

    def _progress(self, duration: Array) -> Array:
        return duration / (self._half_time + duration)

    @property
    def _terms(self) -> dict[str, float]:
        return {
            "ks": max(1.45 - 0.13 * self.notional_size / 2 / _INCH, 1),
            "kf": 5 / (1 + self._early),
            "khc": 1.56 - 0.008 * self.humidity,
            "khs": 2 - 0.014 * self.humidity,
        }

    def creep_coefficient(self, age: Array, loading_age: Array) -> Array:
        k = self._terms
        return floats(1.9 * k["ks"] * k["khc"] * k["kf"] * self._progress(age - loading_age) * loading_age**-0.118)

    def compliance(self, age: Array, loading_age: Array) -> Array:
        return floats((1 + self.creep_coefficient(age, loading_age)) / self.modulus(loading_age))

    def shrinkage(self, age: Array) -> Array:
        k, early = self._terms, 1.2 if self.early_drying else 1
        return -0.48e-3 * early * k["ks"] * k["khs"] * k["kf"] * self._progress(self.drying_time(age))

    def factors(self, age: Array, loading_age: Array) -> dict[str, Any]:
        times = {"ktd, creep": age - loading_age, "ktd, shrinkage": self.drying_time(age)}
        return {"f'ci (ksi)": self._early, **self._terms, **{name: self._progress(t) for name, t in times.items()}}

    def history_cautions(self, loading_age: float, last_age: float) -> list[str]:
        if not self.fci or abs(loading_age - self.transfer_age) < 0.01:
            return []
        return [
            f"fci is reached at transfer_age = {self.transfer_age:g}, but the first load comes at age {loading_age:g}; "
            "set transfer_age to match"
        ]

"""Crack widths and minimum steel by the codes, in N, mm and MPa. Every argument may be an array."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Values, floats


@dataclass(frozen=True)
class Crack:
    """An open crack at one face, and the bonded steel that controls it."""

    # The steel's stress at the crack, from the state in which the concrete beside it has none; and its modulus.
    stress: Array
    modulus: Array
    modular_ratio: Array
    fct: Array
    # The free shrinkage that `stress` does not already hold, as a positive number.
    shrinkage: Array
    diameter: Array
    cover: Array
    spacing: Array
    # From the face to the steel's centroid, and between two equal rows of the same spread.
    edge: Array
    rows_depth: Array
    # Whether the steel is tendons alone.
    smooth: bool
    height: float
    # h − x, which passes h where the whole depth is in tension; and the same before cracking.
    reach: Array
    uncracked_reach: Array
    # ρ_p,eff for an effective depth.
    ratio: Callable[[Array], Array]
    # From 0 to 1: how far it is one of the cracks that restraint at the ends is still forming; and Eq. (M.1)'s strain.
    forming: Array
    forming_strain: Array

    def cracking_stress(self, ratio: Array) -> Array:
        """σ_sr: the steel's stress when the effective area cracks."""
        return floats(self.fct * (1 / ratio + self.modular_ratio))

    @property
    def effective_depth(self) -> Array:
        """EN 1992-1-1:2004, 7.3.2(3), and Model Code 2010."""
        return floats(np.minimum(np.minimum(2.5 * self.edge, self.reach / 3), self.height / 2))

    def while_forming(self, strain: Array, of_restraint: Array) -> Array:
        """No crack is wider than its steel allows, so one that is relieved closes."""
        return floats(strain + self.forming * (np.minimum(of_restraint, self.stress / self.modulus) - strain))


class Width(NamedTuple):
    width: Array
    # The greatest spacing that the code expects.
    spacing: Array
    forming: Array


def size_factor(thickness: Values) -> Array:
    """k of EN 1992-1-1:2004, 7.3.2(2)."""
    return floats(np.interp(floats(thickness), [300, 800], [1, 0.65]))


def end_restraint_strain(fct: Array, ratio: Array, modular_ratio: Array, modulus: Array, thickness: Values) -> Array:
    """EN 1992-3, Eq. (M.1), in tension. `ratio` is on the whole area, as in CIRIA C766."""
    return floats(0.5 * size_factor(thickness) * fct * (modular_ratio + 1 / ratio) / modulus)


def ec2_2004(crack: Crack, factors: Mapping[str, float]) -> Width:
    """EN 1992-1-1:2004, Eqs. (7.8) to (7.14)."""
    ratio = crack.ratio(crack.effective_depth)
    k1, k2 = 1.6 if crack.smooth else factors["k1"], np.maximum(1 - crack.height / (2 * crack.reach), 0.5)
    close = factors["k3"] * crack.cover + k1 * k2 * factors["k4"] * crack.diameter / ratio
    apart = crack.spacing > 5 * (crack.cover + crack.diameter / 2) * (1 + 1e-9)
    # Eq. (7.14) is for bending. A crack that runs right through is never shorter for having fewer bars.
    far = np.where(crack.reach > crack.height, np.maximum(close, 1.3 * crack.height), 1.3 * crack.reach)
    spacing = np.where(apart, far, close)
    strain = np.maximum(crack.stress - factors["kt"] * crack.cracking_stress(ratio), 0.6 * crack.stress) / crack.modulus
    return Width(spacing * crack.while_forming(strain, crack.forming_strain), spacing, crack.forming)


def ec2_2023(crack: Crack, factors: Mapping[str, float]) -> Width:
    """EN 1992-1-1:2023, Eqs. (9.8) to (9.17)."""
    kw, kt, outer = factors["kw"], factors["kt"], crack.cover + crack.diameter / 2
    around = np.minimum(np.minimum(outer + 5 * crack.diameter, 10 * crack.diameter), 3.5 * outer) + crack.rows_depth
    depth = np.minimum(np.minimum(around, crack.reach), crack.height / 2)
    ratio, flexure = crack.ratio(depth), np.maximum(1 - depth / (2 * crack.uncracked_reach), 0.5)
    mean = np.minimum(
        1.5 * crack.cover + flexure * factors["kb"] * crack.diameter / (7.2 * ratio), 1.3 / kw * crack.reach
    )
    # k1r carries the width from the bars to the face. It has no bound as the crack's tip nears them.
    to_face = crack.reach / np.maximum(crack.reach - outer, crack.reach / 10)
    strain = np.maximum(crack.stress - kt * crack.cracking_stress(ratio), (1 - kt) * crack.stress) / crack.modulus
    return Width(kw * mean * to_face * crack.while_forming(strain, crack.forming_strain), kw * mean, crack.forming)


def mc2010(crack: Crack, factors: Mapping[str, float]) -> Width:
    """Model Code 2010, 7.6.4.4, for long-term load. Cracks are forming until the steel passes σ_sr."""
    ratio = crack.ratio(crack.effective_depth)
    cracking, bonded = crack.cracking_stress(ratio), crack.diameter / (4 * ratio)
    first, last = 2 * (crack.cover + bonded / 1.35), 2 * (crack.cover + bonded / 1.8)
    stabilised = last * ((crack.stress - 0.4 * cracking) / crack.modulus + crack.shrinkage)
    by_load = np.where(crack.stress < cracking, first * 0.4 * crack.stress / crack.modulus, stabilised)
    by_restraint = first * np.minimum(0.4 * cracking, crack.stress) / crack.modulus
    forming = np.maximum(crack.forming, crack.stress < cracking)
    return Width(by_load + crack.forming * (by_restraint - by_load), last + forming * (first - last), forming)


def frosch(crack: Crack, factors: Mapping[str, float]) -> Width:
    """Frosch (1999), from which the bar spacings of ACI 318, 24.3.2 and of AASHTO LRFD, 5.6.7 are derived."""
    outer = crack.cover + crack.diameter / 2
    spacing, to_face = (
        2 * np.hypot(outer, crack.spacing / 2),
        crack.reach / np.maximum(crack.reach - outer, crack.reach / 10),
    )
    return Width(spacing * to_face * crack.stress / crack.modulus, spacing + 0 * to_face, crack.forming)


WIDTHS = {"ec2": ec2_2004, "ec2-2023": ec2_2023, "mc2010": mc2010, "frosch": frosch}


def web_stress_factor(mean_stress: float, fct: float, height: float) -> float:
    """kc of EN 1992-1-1:2004, Eq. (7.2), for a mean stress that is positive in tension."""
    thinner = min(height, 1000) / height
    k1 = 2 / 3 * thinner if mean_stress > 0 else 1.5
    return min(max(0.4 * (1 + mean_stress * thinner / (k1 * fct)), 0), 1)

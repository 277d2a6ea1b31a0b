"""The laws of one layer, as in docs/theory.md.

`trial` is the stress that the layer would have if it stayed linear through the step. A law gives the
stress, and its slope with the trial stress.
"""

from __future__ import annotations

import math

from .pairs import Pair
from .records import Concrete, Steel

# Under even tension the whole depth cracks while the stress rises by this fraction of fct.
NARROWEST_FRONT = 0.01
_THOUSAND_HOURS = 1000 / 24


def no_tension(trial: float, intact: float) -> Pair:
    """The fully cracked state of EN 1992-1-1, 7.4.3. A skin keeps the share `intact` of its tension."""
    return (intact * trial, intact) if trial > 0 else (trial, 1.0)


def falling_branch(concrete: Concrete, slope: float, reach: float) -> Pair:
    """Tension stiffening as stress = height − fall · trial. After much creep it is all but vertical.

    In short-term strain, it falls at `slope`·E to zero at `reach`·fct/E.
    """
    creep_ratio = concrete.compliance * concrete.cracking_modulus
    steepness = slope / max(1 - creep_ratio * slope, 0.1)
    return concrete.fct * steepness * reach, creep_ratio * steepness


def smeared_crack(trial: float, secant: float, height: float, fall: float) -> Pair:
    """A crack follows the falling branch as it widens, unloads along its secant, and closes at zero stress."""
    if trial <= 0:
        return trial, 1.0
    branch = height - fall * trial
    if secant * trial <= branch:
        return secant * trial, secant
    return (branch, -fall) if branch > 0 else (0.0, 0.0)


def crack_front(uncracked: float, fct: float, per_rise: float) -> float:
    """The share of a layer's thickness in which uncracked concrete would pass fct; it may lie outside 0 to 1.

    `uncracked` is the stress at its middle, and `per_rise` is one over the rise in stress across it.
    """
    return 0.5 + (uncracked - fct) * per_rise


def compression_curve(trial: float, concrete: Concrete) -> tuple[float, float, float]:
    """EN 1992-1-1, Eq. (3.14), in series with creep; and the share of ε_cu1 reached. Past that the stress is held."""
    k, peak, last = concrete.shape, concrete.peak_strain, concrete.last_strain
    creep = max(concrete.compliance - 1 / concrete.modulus, 0.0) * concrete.fcm
    strain = -trial * concrete.compliance
    # strain = peak · η + creep · σ(η)/fcm is a quadratic in η = ε/ε_c1.
    on_curve = min(strain, peak * last + creep * (k * last - last * last) / (1 + (k - 2) * last))
    linear = peak + creep * k - on_curve * (k - 2)
    root = math.sqrt(max(linear * linear + 4 * (peak * (k - 2) - creep) * on_curve, 0.0))
    eta = min(2 * on_curve / (linear + root), last)
    below = 1 + (k - 2) * eta
    rise = (k - 2 * eta - (k - 2) * eta * eta) / (below * below) if strain == on_curve else 0.0
    slope = concrete.compliance * concrete.fcm * rise / max(peak + creep * rise, 0.1 * peak)
    return -concrete.fcm * (k * eta - eta * eta) / below, slope, (eta + (strain - on_curve) / peak) / last


def creep_magnifier(compression: float) -> float:
    """What EN 1992-1-1, Eq. (3.7) adds to the factor 1 on creep, under this share of fck(t)."""
    return math.exp(1.5 * (min(compression, 1.5) - 0.45)) - 1 if compression > 0.45 else 0.0


def beyond_yield(steel: Steel, stress: float, plastic: float) -> float:
    """By how much, and which way, a stress lies outside the elastic range, which moves as the steel hardens."""
    relative = stress - steel.plastic_modulus * plastic
    return relative - math.copysign(steel.yield_stress, relative) if abs(relative) > steel.yield_stress else 0.0


def yielding(steel: Steel, trial: float, plastic: float) -> Pair:
    excess = beyond_yield(steel, trial, plastic)
    return (trial - excess * (1 - steel.hardening), steel.hardening) if excess != 0 else (trial, 1.0)


def relaxation(steel: Steel, stress: float, loss: float, duration: float) -> float:
    """The whole loss after `duration` more days: EN 1992-1-1, Eqs. (3.28) to (3.30), with Annex D's equivalent time."""
    initial = max(stress + loss, 0.0)
    ratio = min(initial / steel.fpk, 0.95)
    at_thousand_hours = max(steel.relaxation_scale * math.exp(steel.relaxation_exponent * ratio) * initial, 1e-9)
    power = 0.75 * (1 - ratio)
    equivalent = math.pow(loss / at_thousand_hours, 1 / power)
    return at_thousand_hours * math.pow(equivalent + duration / _THOUSAND_HOURS, power)


def magura(steel: Steel, stress: float, loss: float, age: float, duration: float) -> float:
    """The same by Magura's law, which starts an hour after tensioning."""
    initial = max(stress + loss, 0.0)
    decades = math.log10(max(24 * (age + duration), 1.0) / max(24 * age, 1.0))
    return loss + initial * max(initial / steel.proof_stress - 0.55, 0.0) * decades / steel.magura


def hinging(strain: float) -> Pair:
    """The least ζ of a crack through a bare face, whose cracked copy has this strain; and its slope."""
    share = (strain - 0.005) / 0.01
    return min(max(share, 0.0), 1.0) / 2, 50.0 if 0 < share < 1 else 0.0


def distribution(ratio: float, beta: float) -> Pair:
    """ζ of EN 1992-1-1, Eq. (7.19), for a cracked section with this ratio of tension to fct; and its slope."""
    return (1 - beta / (ratio * ratio), 2 * beta / (ratio * ratio * ratio)) if ratio > 1 else (1 - beta, 0.0)

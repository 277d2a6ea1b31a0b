"""A section's strains (axial, curvature) or forces (N, M) are a pair; its stiffness or flexibility is (NN, NM, MM)."""

from __future__ import annotations

import math
from typing import TypeAlias

from .records import SectionTrial, Station

Pair: TypeAlias = tuple[float, float]
Matrix: TypeAlias = tuple[float, float, float]
# A node's three displacements, or a member's three forces.
Triple: TypeAlias = tuple[float, float, float]


def dot(one: Pair, other: Pair) -> float:
    return one[0] * other[0] + one[1] * other[1]


def times(matrix: Matrix, pair: Pair) -> Pair:
    return matrix[0] * pair[0] + matrix[1] * pair[1], matrix[1] * pair[0] + matrix[2] * pair[1]


def determinant(matrix: Matrix) -> float:
    return matrix[0] * matrix[2] - matrix[1] * matrix[1]


def inverse(matrix: Matrix) -> Matrix:
    scale = 1 / determinant(matrix)
    return scale * matrix[2], -scale * matrix[1], scale * matrix[0]


def plus(matrix: Matrix, factor: float, other: Matrix) -> Matrix:
    return matrix[0] + factor * other[0], matrix[1] + factor * other[1], matrix[2] + factor * other[2]


def at_lever(lever: float) -> Matrix:
    """The stiffness of a unit layer."""
    return 1.0, lever, lever * lever


def is_positive(matrix: Matrix) -> bool:
    return matrix[0] > 0 and determinant(matrix) > 0


def made_positive(exact: Matrix, safe: Matrix) -> Matrix:
    """`exact`, moved toward the positive definite `safe` as far as it has lost its stiffness."""
    half_sum, det = (exact[0] * safe[2] + exact[2] * safe[0]) / 2 - exact[1] * safe[1], determinant(safe)
    lowest = (half_sum - math.sqrt(max(half_sum * half_sum - det * determinant(exact), 0.0))) / det
    blend = (min(max(-lowest, 0.02), 0.5) - lowest) / max(1 - lowest, 0.5)
    return plus(plus(exact, -blend, exact), blend, safe)


def strain_size(station: Station, strain: Pair) -> float:
    """The largest strain in the section, roughly."""
    return abs(strain[0]) + abs(strain[1]) * station.height / 2


def force_size(station: Station, force: Pair) -> float:
    """The moment that the forces amount to."""
    return max(abs(force[0]) * station.height / 3, abs(force[1]))


def flexibility_of(section: SectionTrial) -> Matrix:
    return section.flexibility_nn, section.flexibility_nm, section.flexibility_mm


def unbalanced(section: SectionTrial) -> Pair:
    return section.axial - section.resisted_axial, section.moment - section.resisted_moment

"""The standard precast girders of AASHTO and PCI."""

from __future__ import annotations

from typing import NamedTuple

_INCH = 25.4


class GirderSizes(NamedTuple):
    """In inches. Below its edge the top flange narrows to `neck`, and then to the web."""

    height: float
    top: float
    neck: float
    web: float
    bottom: float
    top_edge: float
    to_neck: float
    to_web: float
    to_bottom: float
    bottom_edge: float

    def corners(self) -> list[tuple[float, float]]:
        """(width, depth) in mm, from the top down."""
        neck, soffit = self.top_edge + self.to_neck, self.height - self.bottom_edge
        widths = self.top, self.top, self.neck, self.web, self.web, self.bottom, self.bottom
        depths = 0, self.top_edge, neck, neck + self.to_web, soffit - self.to_bottom, soffit, self.height
        return [(_INCH * width, _INCH * depth) for width, depth in dict.fromkeys(zip(widths, depths, strict=True))]


GIRDERS = {
    "AASHTO-I": GirderSizes(28, 12, 12, 6, 16, 4, 0, 3, 5, 5),
    "AASHTO-II": GirderSizes(36, 12, 12, 6, 18, 6, 0, 3, 6, 6),
    "AASHTO-III": GirderSizes(45, 16, 16, 7, 22, 7, 0, 4.5, 7.5, 7),
    "AASHTO-IV": GirderSizes(54, 20, 20, 8, 26, 8, 0, 6, 9, 8),
    "AASHTO-V": GirderSizes(63, 42, 16, 8, 28, 5, 3, 4, 10, 8),
    "AASHTO-VI": GirderSizes(72, 42, 16, 8, 28, 5, 3, 4, 10, 8),
    **{f"BT-{height}": GirderSizes(height, 42, 10, 6, 26, 3.5, 2, 2, 4.5, 6) for height in (54, 63, 72)},
}

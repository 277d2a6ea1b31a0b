"""Checking every step of a run, whichever of them are stored."""

from __future__ import annotations

from ..results.about import About
from ..results.result import Result
from .peaks import worse
from .warnings import Finding, findings
from .worst import Worst


class Survey:
    """Takes a run's steps in order, all at once or a few at a time."""

    def __init__(self) -> None:
        self.worst = Worst()
        self._findings: dict[tuple[str, str], Finding] = {}

    def add(self, steps: Result, *, with_worst: bool) -> None:
        for found in findings(steps):
            earlier = self._findings.get(found.about)
            self._findings[found.about] = found._replace(peak=worse(earlier and earlier.peak, found.peak))
        if with_worst:
            self.worst.add(steps)

    def warnings(self, about: About) -> list[str]:
        """The worst finding of each kind."""
        texts = (found.text(found.peak) for _, found in sorted(self._findings.items()))
        lines = [text for text in texts if text]
        if about.analysis["store"] == "auto" and about.stored != "all":
            lines.append(f'this run is large, so store = "{about.stored}" was used; every step was still checked')
        return lines

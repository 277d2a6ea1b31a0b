"""Measuring a set of rules on one run. Each rule asks for its own measure, so none can go unmeasured in silence."""

from __future__ import annotations

from ..messages import Text
from ..model.check_kinds import BeamField, Other, Sag, Stress
from ..results.bounds import bounds_of, limited_fields
from ..results.envelope import Envelope
from ..results.queries import Queries
from ..results.result import Result
from .beam_fields import measure_field
from .check import Check
from .code_slips import FormulaFault
from .datums import Datums
from .ledger import Ledger
from .minimum_steel import measure_steel
from .places import covers_line
from .rule import Rule
from .sags import Sags
from .stresses import measure_stress
from .uplift import measure_uplift
from .widths import measure_widths


class Gauges:
    """Takes a run's steps in order, all at once or a few at a time; and then the whole result."""

    def __init__(self, rules: list[Rule]) -> None:
        self.ledgers = {rule: Ledger(rule) for rule in rules}
        measurable = [ledger for rule, ledger in self.ledgers.items() if rule.is_measurable]
        self.datums = Datums({rule.datum_day for rule in rules if rule.datum_day is not None})
        self.sags = Sags([each for each in measurable if isinstance(each.rule.kind.measurement, Sag)], self.datums)
        self._uplifts = [each for each in measurable if each.rule.kind.measurement is Other.UPLIFT]
        self._in_members = [
            each for each in measurable if not isinstance(each.rule.kind.measurement, Sag) and each not in self._uplifts
        ]

    def _measure(self, ledger: Ledger, line: Queries, bounds: Envelope) -> None:
        if not covers_line(ledger.rule, line):
            return
        try:
            self._measure_by_kind(ledger, line, bounds)
        except FormulaFault as fault:
            ledger.cannot_measure(fault.reason)

    def _measure_by_kind(self, ledger: Ledger, line: Queries, bounds: Envelope) -> None:
        match ledger.rule.kind.measurement:
            case Stress() as stress:
                measure_stress(ledger, line, bounds, stress)
            case BeamField() as field if isinstance(line, Result):
                measure_field(ledger, line, bounds, field, self.datums)
            case Other.CRACK_WIDTH:
                measure_widths(ledger, line, bounds)
            case Other.STEEL_AREA:
                measure_steel(ledger, line, bounds)

    def add_members(self, steps: Result) -> None:
        fields = limited_fields(ledger.rule.kind.key for ledger in self._in_members)
        for line in (steps, *steps.columns) if self._in_members else ():
            bounds = bounds_of(line, fields)
            for ledger in self._in_members:
                self._measure(ledger, line, bounds)

    def add(self, steps: Result) -> None:
        """Every combination includes the lasting loads of these steps."""
        self.datums.add(steps)
        self.sags.add(steps)
        self.add_members(steps)
        for ledger in self._uplifts:
            measure_uplift(ledger, steps)

    def add_envelopes(self, result: Result) -> None:
        for rule, ledger in self.ledgers.items():
            if result.envelopes and rule.envelope not in result.envelopes:
                ledger.cannot_measure(Text('the beam cannot carry the combination "{name}"', name=rule.combination))
        self.sags.add_envelopes(result)
        for ledger in self._in_members:
            for line in (result, *result.columns):
                if bounds := line.envelopes.get(ledger.rule.envelope):
                    self._measure(ledger, line, bounds)
        for ledger in self._uplifts:
            if bounds := result.envelopes.get(ledger.rule.envelope):
                measure_uplift(ledger, result, bounds)

    def finish(self, result: Result) -> dict[Rule, list[Check]]:
        if result.about.stored != "all" and any(not part.is_unbonded for part in result.tendon_parts):
            # Only the frames that were kept have the layers around a duct.
            self.add_members(result)
        self.add_envelopes(result)
        self.sags.add_precambers(result)
        for rule, ledger in self.ledgers.items():
            if rule.datum_day in self.datums.gaps:
                ledger.cannot_measure(self.datums.gaps[rule.datum_day])
        return self.rows(result)

    def rows(self, result: Result) -> dict[Rule, list[Check]]:
        return {rule: ledger.checks(result) for rule, ledger in self.ledgers.items()}

"""Stepping the beam through time. The kernel runs from event to event, and hands back any step that needs halving."""

from __future__ import annotations

import copy
import dataclasses
import itertools
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from feshrink.errors import AnalysisError
from feshrink.messages import Text
from feshrink.model.variable_actions import actions_on

from .failures import Diverged, check_materials
from .kernel import records
from .setup.actions import Actions
from .setup.plan import Creep, Plan, make_plan
from .setup.state import Beam, make_state
from .setup.time_grid import Steps
from .stability import check_stability
from .stages import Stages

_MOST_HALVINGS = 20_000


def plan_for(beam: Beam, steps: Steps, actions: Actions, creep: Creep) -> Plan:
    return make_plan(steps, actions.factors(steps), beam.free.on(steps.day), list(beam.castings), creep, beam.case)


class March:
    """`solved` counts the steps of the plan that have been finished."""

    def __init__(self, beam: Beam, actions: Actions, plan: Plan, creep: Creep, single_steps: bool) -> None:
        self.beam, self.plan, self.solved = beam, plan, 0
        self.work = make_state(beam, actions, plan.concretes["units"][0], single_steps)
        self.stages = Stages(beam, self.work)
        self.actions, self._creep, self._single_steps = actions, creep, single_steps
        self._share, self._halvings = 0.0, 0
        self._turn_ends: dict[float, set[float]] = {}
        for tendon, (_, end) in beam.turns.items():
            self._turn_ends.setdefault(tendon.keys.day, set()).add(end)
        # What the variable loads do to the beam at a sudden step, once that is committed.
        self.crack: Callable[[March, int], None] | None = None
        self._use(plan)

    def branch(self, actions: Actions) -> March:
        """A copy that goes on apart and keeps no results. Its actions start with these ones' patterns."""
        other = copy.copy(self)
        other.actions = actions
        other.work = work = self.work.copy()
        other.stages = self.stages.copy_for(work)
        steps = self.plan.records.copy()
        steps["beam_row"] = steps["layer_row"] = -1
        other.plan = dataclasses.replace(self.plan, records=steps, factors=actions.factors(self.plan.steps))
        other._use(other.plan)
        patterns = work.make("patterns", len(actions.shapes))
        patterns[: len(self.actions.shapes)] = self.work["patterns"]
        patterns["mechanical"] = actions.mechanical
        work["shapes"] = actions.shapes
        work["outputs"]["active"] = False
        work.run["patterns"] = len(patterns)
        work.run["loads_known"] = work.run["tracks_gains"] = False
        return other

    def run(self, pauses: Iterable[int]) -> Iterator[None]:
        """Take the steps that are left, pausing after each of these numbers of them and at the end."""
        steps, pauses = self.plan.steps, {*pauses, len(self.plan.steps)}
        marks = {self.solved, *np.flatnonzero(steps.sudden).tolist(), *pauses}
        for first, last in itertools.pairwise(sorted(mark for mark in marks if mark >= self.solved)):
            if steps.sudden[first]:
                self.stages.reach(float(steps.day[first]), first)
                self._stress_in_turn(first)
                self._crack(first)
            while self.solved < last:
                self._advance(last)
            if last in pauses:
                yield

    def run_to(self, index: int) -> None:
        """Take the steps before that one."""
        if self.solved < index:
            next(self.run([index]))

    @property
    def has_cracked(self) -> bool:
        """Whether the beam, its columns apart, was cracked in the last step that was tried."""
        work, count = self.work, len(self.beam.mesh.x)
        if self.beam.cracking == records.ZETA:
            return bool(work["pour_trials"]["cracked_share"][:count].any())
        return bool(work["slice_trials"]["parted"][0, : work["stations"]["last_slice"][count - 1]].any())

    def would_crack(self, plan: Plan, index: int) -> bool:
        """Try a gradual step of another plan, and commit nothing. Only a crack can make it fail."""
        self._use(plan)
        self.work.do(records.ATTEMPT, index)
        return self.work.run["status"] == records.DIVERGED or self.has_cracked

    def _use(self, plan: Plan) -> None:
        work = self.work
        work["steps"], work["factors"], work["plan"], work["chains"] = (
            plan.records,
            plan.factors,
            plan.concretes,
            plan.chains,
        )
        work["free"] = plan.free

    def _advance(self, last: int) -> None:
        self.work.do(records.ADVANCE, self.solved, last)
        self.solved = int(self.work.run["step"])
        if self.solved < last:
            self._settle(self.plan, self.solved)
            # Its last half may have had other chains, which are still to be committed.
            self.work["steps"] = self.plan.records
            self.work.do(records.FINISH, self.solved)
            self._use(self.plan)
            self.solved += 1

    def _stress_in_turn(self, index: int) -> None:
        """Take a sudden step as far as the turn of its last tendon."""
        self._share, steps = 0.0, self.plan.steps
        if ends := sorted(self._turn_ends.get(steps.day[index], set()) - {1.0}):
            parts = steps.in_shares(index, ends)
            plan = self.plan.in_shares(index, parts, self.actions.factors(parts))
            for part in range(len(parts)):
                self._reach(plan, part)
                self._commit(plan, part)
            self._use(self.plan)

    def _crack(self, index: int) -> None:
        """The step is then taken again, with the cracks that those loads have left."""
        if self.crack and actions_on(self.beam.case, self.plan.steps.day[index]):
            self._reach(self.plan, index)
            self.work.do(records.COMMIT)
            self._use(self.plan)
            self.crack(self, index)

    def _commit(self, plan: Plan, index: int) -> None:
        self.work.do(records.COMMIT)
        self._share = plan.steps.share[index]

    def _reach(self, plan: Plan, index: int) -> None:
        self._use(plan)
        self.work.do(records.ATTEMPT, index)
        self._settle(plan, index)

    def _settle(self, plan: Plan, index: int) -> None:
        """After an attempt at that step, leave the beam balanced, but not committed, at its end."""
        steps, sudden = plan.steps, bool(plan.steps.sudden[index])
        try:
            check_materials(self.work, self.beam.lines)
            if self.work.run["second_order"]:
                check_stability(self.beam, self.work, creeping=not sudden)
        except Diverged as failure:
            self._halvings += 1
            divisible = (sudden or not self._single_steps) and self._halvings < _MOST_HALVINGS
            if divisible and steps.can_halve(index, self._share):
                halves = steps.halved(index, self._share)
                if sudden:
                    halved = plan.in_shares(index, halves, self.actions.factors(halves))
                else:
                    halved = plan_for(self.beam, halves, self.actions, self._creep)
                self._reach(halved, 0)
                self._commit(halved, 0)
                self._reach(halved, 1)
            elif failure.final:
                raise self._error(steps, index, failure) from None

    def _error(self, steps: Steps, index: int, failure: Diverged) -> AnalysisError:
        day = float(steps.day[index])
        x, where = self.beam.place(failure.station)
        when = f"on day {day:.6g}"
        if steps.sudden[index] and self._share > 0:
            when += f", with {self._share:.0%} of that day's change of load applied"
        elif self._single_steps and not steps.sudden[index]:
            when = f"between day {steps.start[index]:g} and day {day:g}"
        message = Text("the analysis stopped {when}: {where} {cause}", when=when, where=where, cause=failure.cause)
        return AnalysisError(message, day=day, x=x)

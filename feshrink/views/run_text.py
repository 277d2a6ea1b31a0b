"""What `feshrink run` prints."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..checks.check import Check
from ..messages import Level, Text, joined
from ..quantities import Units
from ..summaries.opinions import LikelyRange, OtherLaw
from ..summaries.summary import Summary
from ..text_tables import TextTable
from . import verdicts
from .construction_tables import construction_tables, construction_topics
from .lines import first_crack_line, sensitivity_line, widest_crack_line
from .schedule_tables import bearings_table, placing_table
from .tables import summary_tables


class RunOpinions(NamedTuple):
    """What it takes more analyses to say."""

    other_laws: Sequence[OtherLaw] = ()
    likely_range: LikelyRange | None = None
    lines: Sequence[Text] = ()


def _lines(
    summary: Summary, opinions: RunOpinions, shown: Sequence[Check], units: Units, *, details: bool
) -> Iterator[Text | str]:
    yield from verdicts.unchecked_lines(summary.review)
    yield "" if details else verdicts.placing_line(shown)
    yield verdicts.range_line(opinions.likely_range, units)
    yield from map(verdicts.other_law_line, opinions.other_laws)
    yield first_crack_line(summary)
    yield widest_crack_line(summary)
    yield from (note.text for note in summary.notes if details or note.level >= Level.NOTE)
    if details:
        yield verdicts.periods_line(summary)
        yield sensitivity_line(summary.sensitivity)
    yield from opinions.lines
    if not details and (topics := construction_topics(summary)):
        yield f"--details and the report also give: {', '.join(topics)}."
    yield from verdicts.footnotes(shown)
    if count := len(summary.warnings):
        yield "There is 1 warning." if count == 1 else f"There are {count} warnings."


def run_blocks(summary: Summary, opinions: RunOpinions, units: Units, *, details: bool) -> list[Text | TextTable]:
    title = f"{summary.title or 'Beam'} (method {summary.method}, cracking {summary.cracking})"
    review = summary.review
    if details:
        shown = review.measured
        tables = [verdicts.checks_table("Checks", shown), verdicts.inapplicable_table(review)]
        tables += [placing_table(verdicts.governing(review)), bearings_table(summary.bearings)]
        tables += [*construction_tables(summary), *summary_tables(summary)]
    else:
        shown = verdicts.governing(review)
        tables = [verdicts.checks_table("Governing checks (--details has the rest)", shown, brief=True)]
    return [
        joined([verdicts.opening(summary), title], "\n"),
        *(table for table in tables if table.cells),
        joined(_lines(summary, opinions, shown, units, details=details), "\n"),
    ]

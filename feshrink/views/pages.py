"""HTML: the report to hand in, and a result's summary in a notebook."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import jinja2

from ..checks.check import Verdict
from ..messages import Text, joined
from ..model.checks import Project
from ..quantities import SI, Units
from ..results.result import Result
from ..summaries.bands import Chance
from ..summaries.bearings import bearings
from ..summaries.opinions import LikelyRange, OtherLaw
from ..summaries.summary import Summary, summarise
from ..text_tables import TextTable, shown
from ..version import __version__
from . import case_tables, verdicts
from .construction_tables import construction_tables
from .input_table import inputs
from .lines import first_crack_line, sensitivity_line
from .schedule_tables import bearings_table, placing_table, tenth_point_tables
from .tables import summary_tables

if TYPE_CHECKING:
    from .report_figures import Picture

_METHODS = {
    "step": "step by step, with creep in rate form",
    "aaem": "the age-adjusted effective modulus method",
    "emm": "the effective modulus method",
}
_OVERTAKEN = "GIVEN THE READINGS FROM SITE, A LIMIT IS LIKELY TO BE EXCEEDED; see Uncertainty. Without them:"
_CRACKING = {
    "none": "The concrete does not crack.",
    "smeared": "Cracks are smeared, with tension stiffening.",
    "restraint": "Cracking follows a ζ interpolation that never softens, by the concrete's own stress.",
    "aci": "Cracking follows the effective inertia of ACI 318-19, Table 24.2.3.5, section by section.",
    "ec2": "Cracking follows the ζ interpolation of EN 1992-1-1, 7.4.3.",
}


class Bands(Protocol):
    """What the report shows of an uncertainty study."""

    @property
    def quantities(self) -> list[str]: ...
    @property
    def remarks(self) -> tuple[Text, ...]: ...
    @property
    def doubts(self) -> tuple[Text, ...]: ...
    @property
    def chances(self) -> tuple[Chance, ...]: ...
    @property
    def prior(self) -> object: ...
    def caution_lines(self) -> list[Text]: ...
    def tables(self) -> list[TextTable]: ...
    def plot(self, quantity: str, ax: Any = None) -> object: ...


class Opinions(NamedTuple):
    """What it takes more analyses to say. Without `formula_lines`, the report has no section on formula (7.21)."""

    other_laws: Sequence[OtherLaw]
    formula_lines: Sequence[Text | str]
    formula_tables: Sequence[TextTable]
    likely_range: LikelyRange | None


def _render(template: str, units: Units, **values: object) -> str:
    loader = jinja2.PackageLoader("feshrink.views")
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    environment.filters["text"] = partial(shown, units=units)
    environment.filters["table"] = partial(TextTable.shown, units=units)
    return environment.get_template(template).render(**values)


def notebook_summary(result: Result) -> str:
    summary = summarise(result)
    review = summary.review
    tables = [verdicts.checks_table("Checks", review.measured), *construction_tables(summary), *summary_tables(summary)]
    return _render(
        "notebook.html", SI, headline=verdicts.headline(summary), tables=tables, **_about_the_verdict(summary)
    )


def _about_the_verdict(summary: Summary) -> dict[str, object]:
    return {
        "summary": summary,
        "scope": verdicts.scope_lines(summary.review.basis),
        "unchecked": verdicts.unchecked_lines(summary.review),
    }


def _colour(summary: Summary, *, is_overtaken: bool, has_cautions: bool) -> str:
    """The class of the headline."""
    if is_overtaken or not summary.ok:
        return "fails"
    return "passes" if summary.review.verdict is Verdict.PASS and not has_cautions else "open"


def _method(result: Result) -> str:
    about = result.about
    analysis = about.analysis
    method = _METHODS.get(analysis["method"], analysis["method"])
    order = "second" if analysis["second_order"] else "first"
    return (
        f"Analysed by feshrink {about.version}: {method}, in {about.steps} steps, "
        f"with {len(result.elements)} force-based Euler-Bernoulli elements and {analysis['layers']} layers, "
        f"to {order} order. {_CRACKING[analysis['cracking']]}"
    )


def _model_sources(result: Result) -> list[str]:
    models = [model for *_, law in result.case.concretes() for model in (law.model, law.shrinkage_model)]
    return list(dict.fromkeys(model.source for model in models if model))


def _pictures(result: Result, study: Bands | None, units: Units) -> dict[str, list[Picture]]:
    # A notebook's summary has no figures, and so need not wait for matplotlib.
    from . import report_figures

    drawings = report_figures.drawings(result)
    drawings["bands"] = report_figures.band_drawings(study.quantities, study.plot) if study else []
    return {place: [report_figures.picture(each, units) for each in some] for place, some in drawings.items()}


def report(result: Result, opinions: Opinions, study: Bands | None, units: Units) -> str:
    summary = summarise(result)
    case = result.case
    overtaken = bool(study and study.prior and any(each.chance > 0.5 for each in study.chances))
    headline = verdicts.headline(summary)
    review = summary.review
    cautions = [*map(verdicts.other_law_line, opinions.other_laws), *(study.caution_lines() if study else ())]
    project = result.about.case.get("project", {})
    return _render(
        "report.html",
        units,
        **_about_the_verdict(summary),
        project={key: project.get(key, "") for key in Project.key_names()},
        headline=joined([_OVERTAKEN, headline], " ") if overtaken else headline,
        colour=_colour(summary, is_overtaken=overtaken, has_cautions=bool(cautions)),
        checks=verdicts.checks_table("", review.measured),
        inapplicable=verdicts.inapplicable_table(review),
        footnotes=" ".join(verdicts.footnotes(review.measured)),
        cautions=cautions,
        likely_range=verdicts.range_line(opinions.likely_range, units),
        periods=verdicts.periods_line(summary),
        tables=summary_tables(summary),
        construction=construction_tables(summary),
        first_crack=first_crack_line(summary),
        sensitivity=sensitivity_line(summary.sensitivity),
        opinions=opinions,
        timeline=case_tables.timeline(case),
        variable=case_tables.variable_loads(case),
        placings=placing_table(verdicts.governing(review)),
        bearings=bearings_table(bearings(result)),
        tenth_points=tenth_point_tables(result),
        derived=case_tables.derived(case),
        inputs=inputs(case),
        figures=_pictures(result, study, units),
        study_tables=study.tables() if study else [],
        study_warnings=study.doubts if study else [],
        study_notes=study.remarks if study else [],
        method=_method(result),
        sources=_model_sources(result),
        version=__version__,
    )

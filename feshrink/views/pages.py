"""HTML: the report to hand in, and a result's summary in a notebook."""

from __future__ import annotations

import base64
import functools
from collections.abc import Callable, Sequence
from typing import Any, Protocol

import jinja2
import numpy as np

from ..results.result import Result
from ..text_tables import TextTable
from ..version import __version__
from . import case_tables
from .tables import first_crack_line, limits_line, sensitivity_line, summary_tables

_METHODS = {
    "step": "step by step, with creep in rate form",
    "aaem": "the age-adjusted effective modulus method",
    "emm": "the effective modulus method",
}
_DIAGRAMS = {
    "deflection": "Deflection",
    "moment": "Bending moment, drawn on the tension side",
    "shear": "Shear force",
    "axial_force": "Axial force",
}
# In mm, kN or kN·m. A diagram with nothing larger would show only rounding.
_NOISE = 5e-3
_CRACKING = {
    "none": "The concrete does not crack.",
    "smeared": "Cracks are smeared, with tension stiffening.",
    "restraint": "Cracking follows a ζ interpolation that never softens, by the concrete's own stress.",
    "ec2": "Cracking follows the ζ interpolation of EN 1992-1-1, 7.4.3.",
}


class Bands(Protocol):
    """What the report shows of an uncertainty study."""

    @property
    def quantities(self) -> list[str]: ...
    @property
    def notes(self) -> tuple[str, ...]: ...
    def tables(self) -> list[TextTable]: ...
    def plot(self, quantity: str, ax: Any = None) -> object: ...


def _render(template: str, **values: Any) -> str:
    loader = jinja2.PackageLoader("feshrink.views")
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    return environment.get_template(template).render(**values)


def notebook_summary(result: Result) -> str:
    summary = result.summary()
    return _render("notebook.html", summary=summary, tables=summary_tables(summary))


def _figure(caption: str, draw: Callable[..., object], height: float = 2.7, width: float = 7.5) -> dict[str, str]:
    from . import figures

    svg = figures.image(figures.drawn(lambda ax: draw(ax=ax), size=(width, height)), "svg")
    return {"caption": caption, "data": base64.b64encode(svg).decode()}


def _figures(result: Result, study: Bands | None) -> dict[str, list[dict[str, str]]]:
    from .sketches import beam_height

    plot, case, partial = result.plot, result.case, functools.partial
    used = dict.fromkeys(zone.section.name for zone in case.all_zones)
    shown = {name: caption for name, caption in _DIAGRAMS.items() if np.abs(result.fields[name]).max() > _NOISE}
    diagrams = [_figure(caption, getattr(plot, name)) for name, caption in shown.items()]
    histories = [
        _figure(f"History of {name.replace('_', ' ')}", partial(plot.history, name))
        for name in shown
        if name != "shear"
    ]
    if result.columns:
        diagrams.append(_figure("Moments in the columns, drawn on the tension side", plot.columns))
    widths = []
    if not result.cracks().missing and result.cracks().width.any():
        widths = [
            _figure("Crack width", plot.crack_width),
            _figure("History of crack width", partial(plot.history, "crack_width")),
        ]
    if case.tendons:
        diagrams += [_figure("Tendon force", plot.tendon_force), _figure("Secondary moment", plot.secondary_moment)]
        histories.append(_figure("History of tendon force", partial(plot.history, "tendon_force")))
    critical = sorted(plot.critical_x(), key=lambda x: result.moment(x, result.days[-1]))
    days = [*result.report_days, float(result.layer_days[-1])]
    loaded = [day for day in days if result.first_crack_day is not None and day >= result.first_crack_day]
    loaded = loaded or days[-1:] * (case.analysis.cracking != "none")
    return {
        "beam": [_figure("Elevation; the depth is not to scale", plot.beam, beam_height(case))],
        "sections": [_figure("", partial(plot.section, name), 2.6, 5) for name in list(used)[:12]],
        "materials": [_figure("Compliance", plot.compliance), _figure("Free shrinkage", plot.shrinkage)]
        if case.concretes()
        else [],
        "diagrams": diagrams,
        "histories": histories,
        "stresses": [
            _figure("Stress through the depth", partial(plot.stress, x), 3)
            for x in dict.fromkeys([critical[-1], critical[0]])
        ],
        "cracks": widths
        + [_figure("Crack map", partial(plot.cracks, day), 2.1) for day in dict.fromkeys(loaded[:1] + loaded[-1:])],
        "bands": [_figure("Mean and 95 % band", partial(study.plot, name)) for name in study.quantities]
        if study
        else [],
    }


def report(result: Result, verdict_line: str, verdict_tables: Sequence[TextTable], study: Bands | None) -> str:
    summary, case, analysis = result.summary(), result.case, result.about.analysis
    method = (
        f"Analysed by feshrink {result.about.version}: {_METHODS.get(analysis['method'], analysis['method'])}, "
        f"in {result.about.steps} steps, with {len(result.elements)} force-based Euler-Bernoulli elements and "
        f"{analysis['layers']} layers, to {'second' if analysis['second_order'] else 'first'} order. "
        f"{_CRACKING[analysis['cracking']]}"
    )
    models = {model.source: None for *_, law in case.concretes() for model in (law.model, law.shrinkage_model) if model}
    return _render(
        "report.html",
        summary=summary,
        tables=summary_tables(summary),
        limits=limits_line(summary),
        first_crack=first_crack_line(summary),
        sensitivity=sensitivity_line(summary),
        verdict_line=verdict_line,
        verdict_tables=verdict_tables,
        timeline=case_tables.timeline(case),
        derived=case_tables.derived(case),
        inputs=case_tables.inputs(case),
        figures=_figures(result, study),
        study_tables=study.tables() if study else [],
        study_notes=study.notes if study else [],
        method=method,
        sources=list(models),
        version=__version__,
    )

"""The outcome of an uncertainty study: bands through time, chances of exceeding limits, and what drives them."""

from __future__ import annotations

import dataclasses
import io
import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...arrays import Array, floats, nearest, tidy
from ...checks.summary import sensitivity
from ...display import day_text
from ...errors import CaseError
from ...files.runs import run_of
from ...files.safe_files import showing, write_whole
from ...inputs.tables import suggest
from ...results.result import Result
from ...text_tables import TextTable, cell, fixed, from_columns

if TYPE_CHECKING:
    from matplotlib.axes import Axes

UNITS = {"axial_force": "kN", "deflection": "mm", "moment": "kN m", "tendon_force": "kN"}


@dataclass(frozen=True)
class Response:
    name: str
    quantity: str
    x: float


class Band(NamedTuple):
    """The mean and the 2.5 % and 97.5 % points, along the study's days."""

    mean: Array
    lower: Array
    upper: Array


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    """`values` is (sample, response, day) and `inputs` is (sample, input), for the samples that were solved."""

    nominal: Result
    days: Array
    responses: tuple[Response, ...]
    values: Array
    input_names: tuple[str, ...]
    inputs: Array
    seed: int
    # Each with its sample number, its inputs and the reason.
    failures: tuple[dict[str, Any], ...]
    # Each with a name, the limit, and the chance of exceeding it.
    limits: tuple[dict[str, Any], ...]
    notes: tuple[str, ...]
    # (sample, response): the greatest size at any step, whether or not it is among `days`.
    largest: Array

    def __repr__(self) -> str:
        return (
            f"<Study of {self.nominal.about.title!r}: {len(self.values)} samples solved, {len(self.failures)} failed>"
        )

    @property
    def quantities(self) -> list[str]:
        return list(dict.fromkeys(response.quantity for response in self.responses))

    def _index(self, name: str) -> int:
        names = [response.name for response in self.responses]
        if name not in names:
            raise CaseError(f"response = {name!r}: is not in this study; {suggest(name, names)}")
        return names.index(name)

    def _samples(self, name: str) -> Array:
        return floats(self.values[:, self._index(name)])

    def band(self, name: str) -> Band:
        samples = self._samples(name)
        return Band(samples.mean(axis=0), *np.quantile(samples, [0.025, 0.975], axis=0, method="hazen"))

    def chance_above(self, name: str, limit: float) -> float:
        """The share of samples in which the response's size ever exceeds `limit`. Failed samples count as exceeding."""
        exceeding = int((self.largest[:, self._index(name)] > limit).sum())
        return (exceeding + len(self.failures)) / (len(self.values) + len(self.failures))

    def drivers(self, name: str) -> dict[str, float]:
        """Each input's share of the variance on the last day, by linear regression, largest first."""
        last, spread = self._samples(name)[:, -1], self.inputs.std(axis=0)
        if last.std() <= 1e-9 * (1 + abs(last.mean())) or len(last) <= len(spread) + 1:
            return {}
        standard = (self.inputs - self.inputs.mean(axis=0)) / np.where(spread > 0, spread, 1)
        slopes = np.linalg.lstsq(standard, (last - last.mean()) / last.std(), rcond=None)[0]
        shares = slopes**2 * np.var(standard @ slopes) / max(float(slopes @ slopes), 1e-300)
        return dict(sorted(zip(self.input_names, shares.tolist(), strict=True), key=lambda item: -item[1]))

    def summary(self) -> dict[str, Any]:
        """What `feshrink study --json` prints."""
        rows = [nearest(self.days, day) for day in self.nominal.report_days]
        responses = []
        for response in self.responses:
            band = self.band(response.name)
            days = [
                {"day": self.days[row], **{key: values[row] for key, values in band._asdict().items()}} for row in rows
            ]
            responses.append(
                {
                    **dataclasses.asdict(response),
                    "unit": UNITS[response.quantity],
                    "days": days,
                    "drivers": self.drivers(response.name),
                }
            )
        summary = {
            "title": self.nominal.about.title,
            "samples": len(self.values) + len(self.failures),
            "seed": self.seed,
            "responses": responses,
            "limits": self.limits,
            "failures": self.failures,
            "sensitivity": sensitivity(self.nominal),
            "notes": self.notes,
            "warnings": self.nominal.warnings,
        }
        tidied: dict[str, Any] = tidy(summary)
        return tidied

    def tables(self) -> list[TextTable]:
        summary = self.summary()
        rows = [{**response, **day} for response in summary["responses"] for day in response["days"]]
        numbers = {
            header: cell(key, digits=2) for header, key in (("mean", "mean"), ("2.5 %", "lower"), ("97.5 %", "upper"))
        }
        place = {
            "response": cell("name"),
            "x (m)": cell("x", digits=2),
            "unit": cell("unit"),
            "day": lambda row: day_text(row["day"]),
        }
        limits = {
            "check": lambda row: row["name"].replace(" (mm)", ""),
            "limit": cell("limit", digits=1),
            "unit": lambda row: next(
                (UNITS[each.quantity] for each in self.responses if each.name in row["name"]), "mm"
            ),
            "chance (%)": lambda row: fixed(100 * row["chance"], 1),
        }
        drivers = {
            "response": cell("name"),
            "inputs": lambda row: (
                ", ".join(f"{name} {share:.0%}" for name, share in row["drivers"].items() if share >= 0.005)
                or ("too few samples to tell" if len(self.values) <= len(self.input_names) + 1 else "no scatter")
            ),
        }
        tables = [
            from_columns(f"Mean and 95 % band, from {len(self.values)} samples", rows, place | numbers, list(numbers)),
            from_columns("Chance of exceeding a limit, either way, at any step", summary["limits"], limits, ["limit"]),
            from_columns("Share of the variance on the last day", summary["responses"], drivers),
        ]
        if self.failures:
            title = f"{len(self.failures)} FAILED samples: left out of the bands, and counted as exceeding every limit"
            tables.append(from_columns(title, self.failures[:20], {"sample": cell("sample"), "reason": cell("error")}))
        return tables

    def plot(self, quantity: str = "deflection", ax: Axes | None = None) -> Axes:
        """The mean and band of every response of one quantity, on log time."""
        from ...views import figures, plots

        if quantity not in self.quantities:
            raise CaseError(f"quantity = {quantity!r}: is not in this study; {suggest(quantity, self.quantities)}")
        ax = figures.axes(ax, "day", plots.LABELS[quantity], down=quantity in plots.DRAWN_DOWN, log_time=True)
        shown = self.days >= min(1, self.days[-1])
        for response in [response for response in self.responses if response.quantity == quantity][:8]:
            mean, lower, upper = (values[shown] for values in self.band(response.name))
            (line,) = ax.plot(self.days[shown], mean, label=figures.literal(response.name))
            ax.fill_between(self.days[shown], lower, upper, color=line.get_color(), alpha=0.18, lw=0)
        return figures.legend(ax, "mean and 95 % band")

    def save(self, path: str | os.PathLike[str]) -> None:
        """The nominal result's HDF5 file, with the study in its `study` group."""
        with showing(run_of(self.nominal)):
            write_whole(path, self.as_bytes())

    def as_bytes(self) -> memoryview:
        from ...files import hdf5

        buffer = io.BytesIO()
        with hdf5.result_file(self.nominal, buffer) as file:
            group = file.create_group("study")
            about = {name: getattr(self, name) for name in ("input_names", "seed", "failures", "limits", "notes")}
            hdf5.put_json(group, "about", {**about, "responses": list(map(dataclasses.asdict, self.responses))})
            days = hdf5.put_scale(group, "day", self.days, "day")
            samples = hdf5.put_scale(group, "sample", np.arange(len(self.values)), "1")
            hdf5.put(group, "inputs", self.inputs, "those of each input", samples)
            for index, response in enumerate(self.responses):
                inner, units = group.create_group(f"responses/{index}"), UNITS[response.quantity]
                hdf5.put(inner, "values", self.values[:, index], units, samples, days)
                hdf5.put(inner, "largest", self.largest[:, index], units, samples)
                for name, values in self.band(response.name)._asdict().items():
                    hdf5.put(inner, name, values, units, days)
        return buffer.getbuffer()


def read_study(file: Any) -> Study:
    from ...files import hdf5

    group = file["study"]
    about = hdf5.get_json(group, "about")
    responses = tuple(Response(**entry) for entry in about.pop("responses"))
    values = np.stack([group[f"responses/{index}/values"][()] for index in range(len(responses))], axis=1)
    largest = np.abs(values).max(axis=2)
    if file.attrs["format_version"] > 1:
        largest = np.column_stack([group[f"responses/{index}/largest"][()] for index in range(len(responses))])
    lists = {name: tuple(value) for name, value in about.items() if name != "seed"}
    return Study(
        hdf5.read_result(file),
        group["day"][()],
        responses,
        values,
        inputs=group["inputs"][()],
        seed=about["seed"],
        largest=largest,
        **lists,
    )


def load_study(path: str | os.PathLike[str]) -> Study:
    """Open a saved study, or the study.h5 in a folder."""
    from ...files import hdf5

    with hdf5.opened(Path(path) / "study.h5" if Path(path).is_dir() else path) as file:
        if "study" not in file:
            raise CaseError("holds one result and no study; open it with load_result", source=str(path))
        return read_study(file)

"""What every figure shares: its axes, its look, and saving it."""

from __future__ import annotations

import io
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

from matplotlib import colormaps, font_manager, rc_context, rcParams, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text

from ..display import Units
from ..errors import CaseError
from ..files.safe_files import write_whole
from .finishing import in_units, part_labels

SIZE = (7.5, 2.9)
CONCRETE, STEEL, TENDON, LOAD = "#c9ccd1", "#30343b", "#c2410c", "#1d4ed8"


def axes(ax: Axes | None, xlabel: str, ylabel: str, *, down: bool = False, log_time: bool = False) -> Axes:
    """`ax`, or new pyplot axes, labelled. With `down`, positive values are drawn downward."""
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=SIZE, layout="constrained")
    ax.set(xlabel=xlabel, ylabel=ylabel)
    ax.grid(color="#e5e7eb", linewidth=0.6)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
    if down and not ax.yaxis_inverted():
        ax.invert_yaxis()
    if log_time:
        ax.set_xscale("log")
        ax.xaxis.set_major_formatter(ticker.FormatStrFormatter("%g"))
    return ax


def literal(text: str) -> str:
    """Users' text, kept from being read as mathematics or hidden from a legend."""
    return "".join(filter(str.isprintable, text)).replace("$", r"\$").replace("_", "\u200b_", text.startswith("_"))


def legend(ax: Axes, title: str | None = None) -> Axes:
    if ax.get_legend_handles_labels()[0]:
        ax.legend(title=title, loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=9, title_fontsize=9)
    return ax


def day_colours(count: int) -> list[Any]:
    return [colormaps["viridis"](0.75 * (1 - index / max(count - 1, 1))) for index in range(count)]


def drawn(*panels: Callable[[Axes], object], size: tuple[float, float] = SIZE, units: str = "si") -> Figure:
    """A figure of panels one above another, made without pyplot, so that it needs no display."""
    figure = Figure(figsize=(size[0], size[1] * len(panels)), layout="constrained")
    for index, panel in enumerate(panels):
        panel(figure.add_subplot(len(panels), 1, index + 1))
    in_units(figure, Units(units))
    part_labels(figure)
    return figure


def _lacking(characters: set[str], font_file: str) -> set[str]:
    try:
        font = font_manager.get_font(font_file)
    except (OSError, RuntimeError):  # a font that has been removed, or is only bitmaps
        return characters
    return {char for char in characters if not font.get_char_index(ord(char))}


def _beyond_the_font(text: Text) -> set[str]:
    characters = {char for char in text.get_text() if not char.isascii()}
    return characters and _lacking(characters, font_manager.findfont(text.get_fontproperties()))


def _make_drawable(labels: list[Text]) -> None:
    """Lend the labels installed fonts that have their characters, and write in Latin letters those that none has."""
    from anyascii import anyascii

    missing, families = set[str]().union(*map(_beyond_the_font, labels)), []
    for font in font_manager.fontManager.ttflist:
        upright = font.style == "normal" and font.weight == 400 and not font.name.replace(" ", "").startswith("LastR")
        if missing and upright and (left := _lacking(missing, font.fname)) != missing:
            missing = left
            families.append(font.name)
    for label in labels:
        label.set_fontfamily([*label.get_fontfamily(), *families])
        label.set_text("".join(anyascii(char) or "?" if char in missing else char for char in label.get_text()))


def image(figure: Figure, kind: str) -> bytes:
    buffer = io.BytesIO()
    foreign = [text for text in figure.findobj(Text) if _beyond_the_font(text)]
    with warnings.catch_warnings(), rc_context():
        if foreign and kind == "svg":
            # Left as text, the labels are drawn by the browser, which has fonts for every script.
            rcParams["svg.fonttype"] = "none"
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        elif foreign:
            _make_drawable(foreign)
        figure.savefig(buffer, format=kind, dpi=150, bbox_inches="tight")
    return buffer.getvalue()


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in ("png", "svg", "pdf"):
        raise CaseError(f"{path}: is not a kind of picture that can be written; end the name with .png, .svg or .pdf")
    write_whole(path, image(figure, kind))

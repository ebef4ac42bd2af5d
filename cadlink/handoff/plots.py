"""Labelled plots of an analysis, as PNG files.

Each artist is styled directly, because Matplotlib's rcParams belong to the whole process.
"""

import io
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from cadlink.handoff.column import Column
from cadlink.handoff.curves import (
    BOX,
    GRID_COLOUR,
    drawn,
    groups,
    pen,
    short_name,
    turns_of,
    value_label,
)

_FONT_SIZE, _LEGEND_SIZE = 9, 8
_POINTS_PER_INCH = 72
_MOST_INSIDE = 6  # a longer legend would hide the curves, so it goes under the axes


def _axes(size: tuple[float, float]) -> Any:
    plot = Figure(figsize=size).add_axes(BOX)
    plot.grid(True, color=GRID_COLOUR)
    plot.spines[["top", "right"]].set_visible(False)
    plot.tick_params(which="both", labelsize=_FONT_SIZE)
    for axis in (plot.xaxis, plot.yaxis):
        axis.get_offset_text().set_fontsize(_FONT_SIZE)
    return plot


def _png(plot: Any) -> bytes:
    stream = io.BytesIO()
    plot.figure.savefig(stream, format="png", dpi=130, metadata={"Software": None})
    return stream.getvalue()


def _label(plot: Any, title: str, x: str, y: str) -> None:
    # Fixed places spare Matplotlib from measuring every tick, which is most of its time.
    plot.set_title(title, loc="left", y=1.0, fontweight="bold", fontsize=10, parse_math=False)
    plot.set_xlabel(x, fontsize=_FONT_SIZE, parse_math=False)
    plot.set_ylabel(y, fontsize=_FONT_SIZE, parse_math=False)
    plot.xaxis.set_label_coords(0.5, -0.12)
    plot.yaxis.set_label_coords(-0.125, 0.5)
    plot.locator_params(nbins=6)


def _legend(plot: Any, curves: Sequence[Any], **layout: Any) -> None:
    """Each curve's label as it was typed."""
    # The labels go in afterwards, since Matplotlib may skip one that starts with an underscore.
    box = plot.legend(curves, [""] * len(curves), fontsize=_LEGEND_SIZE, framealpha=0.7, **layout)
    for text, curve in zip(box.get_texts(), curves):
        text.set(text=curve.get_label(), parse_math=False)


def _legend_below(plot: Any, curves: Sequence[Any]) -> None:
    """In as many columns as fit. The figure grows downward, and the axes keep their size."""
    handle, pad, gap, pitch = 3.0, 0.6, 1.2, 1.55  # in font sizes; the pitch is the rows'
    font = FontProperties(size=_LEGEND_SIZE)
    widest = max(
        text_to_path.get_text_width_height_descent(curve.get_label(), font, False)[0]
        for curve in curves
    )
    across, up = plot.figure.get_size_inches()
    column_width = 1.05 * widest + (handle + pad + gap) * _LEGEND_SIZE
    columns = max(int(across * _POINTS_PER_INCH / column_width), 1)
    rows = math.ceil(len(curves) / columns)
    added = (rows * pitch + 1) * _LEGEND_SIZE / _POINTS_PER_INCH
    taller = up + added
    left, bottom, width, height = BOX
    plot.figure.set_size_inches(across, taller)
    plot.set_position((left, (bottom * up + added) / taller, width, height * up / taller))
    _legend(
        plot,
        curves,
        ncols=columns,
        loc="upper center",
        bbox_to_anchor=(0.5, added / taller),
        bbox_transform=plot.figure.transFigure,
        frameon=False,
        handlelength=handle,
        handletextpad=pad,
        columnspacing=gap,
    )


def _name_curves(plot: Any) -> None:
    curves = list(plot.lines)
    if len(curves) <= _MOST_INSIDE:
        _legend(plot, curves)
    else:
        _legend_below(plot, curves)


def _add_curve(plot: Any, x: np.ndarray, y: np.ndarray, name: str) -> None:
    colour, dashes = pen(len(plot.lines))
    plot.plot(x, y, label=name, color=colour, linestyle=(0, dashes) if dashes else "-")


def _draw(plot: Any, turns: np.ndarray, title: str, columns: Sequence[Column]) -> None:
    for column in columns:
        _add_curve(plot, turns, drawn(column), short_name(column))
    plot.set_xlim(turns[0], turns[-1])
    _label(plot, title, "crank turn [deg]", value_label(columns))
    if len(columns) > 1:
        _name_curves(plot)


def _paths(columns: Sequence[Column]) -> Any | None:
    """Of every point, which is whatever has a velocity along x."""
    named = {column.name: column for column in columns}
    points = [name.removesuffix(" vx") for name in named if name.endswith(" vx")]
    if not points:
        return None
    plot = _axes((7, 5.5))
    for point in points:
        _add_curve(plot, named[f"{point} x"].values, named[f"{point} y"].values, point)
    plot.set_aspect("equal", adjustable="datalim")
    unit = named[f"{points[0]} x"].unit
    _label(plot, "Paths", f"x [{unit}]", f"y [{unit}]")
    _name_curves(plot)
    return plot


def analysis_pictures(columns: Sequence[Column]) -> dict[str, bytes]:
    files, turns = {}, turns_of(columns)
    for title, group in groups(columns).items():
        plot = _axes((7, 4))
        _draw(plot, turns, title, group)
        files[f"plots/{title.lower().replace(' ', '-')}.png"] = _png(plot)
    if paths := _paths(columns):
        files["plots/paths.png"] = _png(paths)
    return files

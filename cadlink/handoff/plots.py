"""Labelled plots of an analysis: PNG files, and SVG for the review page."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import matplotlib
import numpy as np
from markupsafe import Markup
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler

from cadlink.handoff.analysis import Analysis, Column

_STYLE: Any = {
    "font.size": 9,
    "axes.grid": True,
    "grid.color": "#e3e7eb",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(
        color=["#1f4e79", "#d9730d", "#3d9970", "#a23b72", "#7d8b99", "#b5892b"]
    ),
    "legend.fontsize": 8,
    "legend.framealpha": 0.7,
    "svg.fonttype": "none",
    "svg.hashsalt": "cadlink",
    "text.parse_math": False,
}
BOX = 0.15, 0.16, 0.82, 0.73  # the axes' left, bottom, width and height in their figure


@dataclass(frozen=True)
class Chart:
    """With the cursor's range: the crank turns at the axes' left and right edges."""

    title: str
    svg: Markup
    turns: tuple[float, float] | None = None


@contextmanager
def axes(size: tuple[float, float] = (4.6, 2.9)) -> Iterator[Any]:
    with matplotlib.rc_context(_STYLE):
        yield Figure(figsize=size).add_axes(BOX)


def svg(plot: Any) -> Markup:
    stream = io.StringIO()
    plot.figure.savefig(
        stream, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    text = stream.getvalue()
    text = re.sub(
        r'<style.*?</style>| id="[a-z][a-z0-9.]*_\d+"', "", text[text.index("<svg") :], flags=re.S
    )
    return Markup(text)


def label(plot: Any, title: str, x: str, y: str) -> None:
    # Fixed places spare Matplotlib from measuring every tick, which is most of its time.
    plot.set_title(title, loc="left", y=1.0, fontweight="bold", fontsize=10)
    plot.set(xlabel=x, ylabel=y)
    plot.xaxis.set_label_coords(0.5, -0.12)
    plot.yaxis.set_label_coords(-0.125, 0.5)
    if plot.get_yscale() == "linear":
        plot.locator_params(nbins=6)


def groups(analysis: Analysis) -> dict[str, list[Column]]:
    found: dict[str, list[Column]] = {}
    for column in analysis.columns:
        if column.plot:
            found.setdefault(column.plot, []).append(column)
    return found


def _draw(plot: Any, analysis: Analysis, title: str, columns: list[Column]) -> None:
    turns = analysis["crank turn"]
    for column in columns:
        values = np.where(np.isfinite(column.values), column.values, np.nan)
        # A pole, as at a dead point, would flatten the rest of the curve.
        typical = np.nanpercentile(abs(values), 85) if np.isfinite(values).any() else 0
        plot.plot(
            turns,
            np.where(abs(values) > 8 * typical + 1e-9, np.nan, np.round(values, 9)),
            label=" ".join(
                w for w in column.name.split() if w[:5] not in title.lower() or len(w) < 4
            ),
        )
    plot.set_xlim(turns[0], turns[-1])
    label(
        plot,
        title,
        "crank turn [deg]",
        f"{columns[0].name if len(columns) == 1 else ''} [{columns[0].unit}]",
    )
    if len(columns) > 1:
        plot.legend()


def charts(analysis: Analysis, wanted: tuple[str, ...]) -> list[Chart]:
    found, turns = [], analysis["crank turn"]
    for title in wanted:
        if columns := groups(analysis).get(title):
            with axes() as plot:
                _draw(plot, analysis, title, columns)
                found.append(Chart(title, svg(plot), (float(turns[0]), float(turns[-1]))))
    return found


def analysis_pictures(analysis: Analysis) -> dict[str, bytes]:
    files = {}

    def keep(plot: Any, title: str) -> None:
        stream = io.BytesIO()
        plot.figure.savefig(stream, format="png", dpi=130, metadata={"Software": None})
        files[f"plots/{title.lower().replace(' ', '-')}.png"] = stream.getvalue()

    for title, columns in groups(analysis).items():
        with axes((7, 4)) as plot:
            _draw(plot, analysis, title, columns)
            keep(plot, title)
    if points := [name[:-3] for name in analysis.units if name.endswith(" vx")]:
        with axes((7, 5.5)) as plot:
            for name in points:
                plot.plot(analysis[f"{name} x"], analysis[f"{name} y"], label=name)
            plot.set_aspect("equal", adjustable="datalim")
            label(plot, "Paths", f"x [{analysis.units['P x']}]", f"y [{analysis.units['P y']}]")
            plot.legend()
            keep(plot, "Paths")
    return files

"""Plots as plain SVG, for the review page and the editor. Matplotlib would take a second."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from markupsafe import Markup, escape

from cadlink.handoff import curves
from cadlink.handoff.column import Column

WIDTH = 331  # points, as are all lengths here
_LEFT, _ACROSS, _TOP, _UNDER = curves.BOX[0] * WIDTH, curves.BOX[2] * WIDTH, 23, 33
_LETTER, _ROW, _SAMPLE = 4.8, 12, 24  # of a legend
Span = tuple[float, float]


@dataclass(frozen=True)
class Chart:
    """`box` has the axes' left, bottom, width and height as shares of the whole, for a cursor."""

    title: str
    svg: Markup
    box: tuple[float, float, float, float]


def span_of(values: Sequence[np.ndarray]) -> Span:
    """Of those that are finite, with a margin."""
    every = np.concatenate([np.ravel(each) for each in values])
    every = every[np.isfinite(every)]
    low, high = (float(every.min()), float(every.max())) if len(every) else (0.0, 0.0)
    margin = 0.05 * (high - low if high - low > 1e-6 * abs(high) else abs(high) or 1)
    return low - margin, high + margin


def _ticks(span: Span) -> list[float]:
    low, high = sorted(span)
    decade = 10.0 ** math.floor(math.log10((high - low) / 6))
    step = next(decade * k for k in (1, 2, 2.5, 5, 10) if (high - low) / (decade * k) <= 6.5)
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _text(words: str, x: float, y: float, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(words)}</text>'


class Plot:
    """Points are complex. With `square`, the axes are as high as they are wide."""

    def __init__(self, title: str, labels: tuple[str, str], x: Span, y: Span, square: bool = False):
        self.title, self.labels, self.x, self.y = title, labels, x, y
        self.height = _ACROSS if square else 152.0
        self.marks: list[str] = []
        self.named: list[tuple[str, str]] = []  # and the attributes of a line that stands for each

    def _on_page(self, points: np.ndarray) -> np.ndarray:
        across = (points.real - self.x[0]) / (self.x[1] - self.x[0]) * _ACROSS
        down = (self.y[1] - points.imag) / (self.y[1] - self.y[0]) * self.height
        return across + 1j * down

    def _path(self, points: np.ndarray) -> str:
        """Broken wherever a point is not finite."""
        with np.errstate(invalid="ignore"):
            places = self._on_page(np.asarray(points, dtype=complex))
        runs = np.split(places, np.flatnonzero(~np.isfinite(places)))
        return "".join(
            "M" + " ".join(f"{z.real:.1f},{z.imag:.1f}" for z in kept)
            for run in runs
            if len(kept := run[np.isfinite(run)].tolist()) > 1
        )

    def line(
        self, points: np.ndarray, colour: str, dashes: Sequence[float] = (), name: str = ""
    ) -> None:
        pattern = " ".join(f"{1.5 * dash:g}" for dash in dashes) or "none"
        style = f'fill="none" stroke="{colour}" stroke-width="1.4" stroke-dasharray="{pattern}"'
        self.marks.append(f'<path d="{self._path(points)}" {style}/>')
        self.named += [(name, style)] if name and (name, style) not in self.named else []

    def curves(self, x: np.ndarray, named: Sequence[tuple[str, np.ndarray]]) -> None:
        for number, (name, y) in enumerate(named):
            self.line(x + 1j * y, *curves.pen(number), name if len(named) > 1 else "")

    def areas(self, outlines: Sequence[np.ndarray], colour: str, name: str = "") -> None:
        path = "".join(f"{self._path(outline)}Z" for outline in outlines)
        self.marks += (
            [f'<path d="{path}" fill="{colour}" shape-rendering="crispEdges"/>'] if outlines else []
        )
        self.named += [(name, f'stroke="{colour}" stroke-width="8"')] if name else []

    def dot(self, point: complex, name: str) -> None:
        z = complex(self._on_page(np.array(point)))
        self.marks.append(
            f'<circle cx="{z.real:.1f}" cy="{z.imag:.1f}" r="3" fill="white" stroke="#222"/>'
        )
        self.marks.append(_text(name, z.real + 5, z.imag - 5))

    def _axes(self) -> list[str]:
        bottom, marks, grid = _TOP + self.height, [], ""
        for value in _ticks(self.x):
            x = _LEFT + self._on_page(np.array(value + 0j)).real
            grid += f"M{x:.1f},{_TOP}V{bottom:.1f}"
            marks.append(_text(f"{value:.6g}", x, bottom + 13, 'text-anchor="middle"'))
        for value in _ticks(self.y):
            y = _TOP + self._on_page(np.array(1j * value)).imag
            grid += f"M{_LEFT:.1f},{y:.1f}h{_ACROSS:.1f}"
            marks.append(_text(f"{value:.6g}", _LEFT - 4, y + 3, 'text-anchor="end"'))
        edge = f"M{_LEFT:.1f},{_TOP}V{bottom:.1f}h{_ACROSS:.1f}"
        upright = 'text-anchor="middle" transform="rotate(-90)"'
        return [
            f'<path d="{grid}" stroke="{curves.GRID_COLOUR}" stroke-width="0.8"/>',
            f'<path d="{edge}" fill="none" stroke="#222" stroke-width="0.8"/>',
            _text(self.title, _LEFT, _TOP - 7, 'font-size="10" font-weight="bold"'),
            _text(self.labels[0], _LEFT + _ACROSS / 2, bottom + 27, 'text-anchor="middle"'),
            _text(self.labels[1], -_TOP - self.height / 2, 9, upright),
            *marks,
        ]

    def _legend(self, top: float) -> tuple[list[str], float]:
        """Under the axes, in as many columns as fit; and its height."""
        width = _SAMPLE + 12 + _LETTER * max((len(name) for name, _ in self.named), default=0)
        columns, marks = max(int((WIDTH - 20) / width), 1), []
        for number, (name, style) in enumerate(self.named):
            row, column = divmod(number, columns)
            x, y = 20 + column * width, top + _ROW * (row + 0.5)
            marks.append(f'<path d="M{x:.1f},{y:.1f}h{_SAMPLE - 4}" {style}/>')
            marks.append(_text(name, x + _SAMPLE, y + 3, 'font-size="8"'))
        return marks, _ROW * math.ceil(len(self.named) / columns)

    def chart(self) -> Chart:
        legend, added = self._legend(_TOP + self.height + _UNDER)
        whole = _TOP + self.height + _UNDER + added
        # An inner svg element cuts off what lies outside it.
        inner = f'<svg x="{_LEFT:.1f}" y="{_TOP}" width="{_ACROSS:.1f}" height="{self.height:.1f}">'
        svg = (
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {whole:.1f}" '
            f'font-family="sans-serif" font-size="9">{"".join(self._axes())}'
            f"{inner}{''.join(self.marks)}</svg>{''.join(legend)}</svg>"
        )
        box = curves.BOX[0], (_UNDER + added) / whole, curves.BOX[2], self.height / whole
        return Chart(self.title, Markup(svg), box)


def charts(columns: Sequence[Column], wanted: tuple[str, ...]) -> list[Chart]:
    """Over the crank's turn."""
    found, turns, groups = [], curves.turns_of(columns), curves.groups(columns)
    for title in (title for title in wanted if title in groups):
        named = [(curves.short_name(column), curves.drawn(column)) for column in groups[title]]
        labels = "crank turn [deg]", curves.value_label(groups[title])
        ends = (turns[0], turns[-1]) if turns[0] != turns[-1] else span_of([turns])
        plot = Plot(title, labels, ends, span_of([values for _, values in named]))
        plot.curves(turns, named)
        found.append(plot.chart())
    return found

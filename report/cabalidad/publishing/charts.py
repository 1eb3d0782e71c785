"""Draws chart descriptions with matplotlib."""

import io
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import cycle
from typing import Any

import matplotlib
import matplotlib.style
import numpy as np
from matplotlib import font_manager, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cabalidad.common.language import Language
from cabalidad.common.resources import bundled
from cabalidad.common.text import Words
from cabalidad.methods.framework.exhibits import Band, Bars, Chart, Curve, Level, Points
from cabalidad.publishing.fonts import FACES

_WIDTH = 6.6
"""Inches: the width of the text."""
_MOST_COLUMNS = 3
# Okabe and Ito's colours. Marker and dash change with the colour, so greyscale loses nothing.
_COLOURS = ("#0b5394", "#d55e00", "#007a5a", "#a3539b", "#b58900", "#3c9bd1", "#444444")
_MARKERS = "osD^vPX"
_DASHES = ("-", "--", "-.", ":")
_GREY = "#5b6675"
_TAG_SPACING = 0.085
"""As a share of the panel: a label nearer than this to another is left out."""


@cache
def _register_fonts() -> None:
    for face in FACES:
        font_manager.fontManager.addfont(face.path)


@contextmanager
def house_style() -> Iterator[None]:
    """Ours alone, whatever the user's matplotlibrc says."""
    _register_fonts()
    with matplotlib.style.context(["default", str(bundled("templates") / "plot.mplstyle")]):
        yield


def as_svg(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="svg", metadata={"Date": None, "Creator": None}, transparent=True)
    return buffer.getvalue()


def draw_panels(panels: Sequence[tuple[Words, Chart]], say: Language) -> bytes:
    with house_style():
        first = panels[0][1]
        columns = min(len(panels), _MOST_COLUMNS)
        rows = math.ceil(len(panels) / columns)
        height = 0.95 + 0.42 * len(first.rows) if first.rows else 0.5 + 2.2 * rows
        figure = Figure(figsize=(_WIDTH, height), layout="constrained")
        grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
        legend: dict[str, Any] = {}
        for axes, (name, chart) in zip(grid, panels, strict=False):
            legend |= _draw(axes, chart, say)
            axes.set_title(say(name))
        for axes, (_name, chart) in zip(grid, panels, strict=False):
            _label_axes(axes, chart, say, ticks=7 if columns == 1 else 4)
            _tag_points(axes, chart)
        for axes in grid[len(panels) :]:
            axes.set_visible(False)
        if legend:
            figure.legend(list(legend.values()), list(legend), loc="outside lower center", ncols=min(len(legend), 5))
        return as_svg(figure)


def _draw(axes: Axes, chart: Chart, say: Language) -> dict[str, Any]:
    """Returns the entries of the legend."""
    legend: dict[str, Any] = {}
    hollow_key: dict[str, Any] = {}
    colours, markers, dashes = cycle(_COLOURS), cycle(_MARKERS), cycle(_DASHES)
    # Points take their colours first, so that a fitted line never changes the colour of the data.
    for layer in sorted(chart.layers, key=lambda each: not isinstance(each, Points | Bars)):
        handle: Any
        match layer:
            case Level(at=at, vertical=vertical):
                handle = (axes.axvline if vertical else axes.axhline)(at, color=_GREY, linewidth=0.8, linestyle="--")
            case Curve():
                (handle,) = axes.plot(*_coordinates(layer), color=next(colours), linestyle=next(dashes), zorder=2)
            case Band(low=low, high=high, vertical=vertical):
                handle = (axes.axvspan if vertical else axes.axhspan)(low, high, color="#dbe6f2", zorder=0)
            case Bars():
                bars = axes.barh if layer.horizontal else axes.bar
                handle = bars(*_coordinates(layer), np.asarray(layer.width, float), color=next(colours), alpha=0.75)
            case Points():
                handle = _draw_points(axes, layer, next(colours), next(markers))
                if any(layer.hollow) and layer.hollow_label:
                    hollow_key[say(layer.hollow_label)] = Line2D([], [], color=_GREY, marker="o", mfc="white", ls="")
        if layer.label:
            legend[say(layer.label)] = handle
    return legend | hollow_key


def _coordinates(layer: Points | Curve | Bars) -> tuple[np.ndarray, np.ndarray]:
    return np.asarray(layer.x, dtype=float), np.asarray(layer.y, dtype=float)


def _draw_points(axes: Axes, points: Points, colour: str, marker: str) -> Line2D:
    x, y = _coordinates(points)
    hollow = np.asarray(points.hollow, dtype=bool) if len(points.hollow) else np.zeros(len(x), bool)
    if points.x_range:
        axes.hlines(y, *np.asarray(points.x_range, float), color=colour, linewidth=0.9, zorder=2)
    if points.y_range:
        axes.vlines(x, *np.asarray(points.y_range, float), color=colour, linewidth=0.9, zorder=2)
    if points.joined:
        axes.plot(x, y, color=colour, linewidth=0.7, zorder=2)
    axes.plot(x[hollow], y[hollow], marker, color=colour, markerfacecolor="white", zorder=3)
    return axes.plot(x[~hollow], y[~hollow], marker, color=colour, zorder=3)[0]


def _label_axes(axes: Axes, chart: Chart, say: Language, ticks: int) -> None:
    axes.set_xlabel(say(chart.x_label))
    axes.xaxis.set_major_locator(ticker.MaxNLocator(ticks, steps=[1, 2, 5, 10], integer=chart.x_is_year))
    axes.xaxis.set_major_formatter(_LocalNumbers(say, grouped=not chart.x_is_year, signed=not chart.mirrored))
    if chart.rows:
        axes.set_yticks(range(len(chart.rows)), [say(row) for row in chart.rows])
        axes.set_ylim(len(chart.rows) - 0.5, -0.5)
        axes.tick_params(axis="y", length=0)
    elif chart.y_scale == "log":
        axes.set_yscale("log", nonpositive="mask")
        axes.yaxis.set_major_formatter(lambda value, _position: say.number(value, ",g"))
        axes.yaxis.set_minor_formatter(ticker.NullFormatter())
    else:
        axes.yaxis.set_major_locator(ticker.MaxNLocator(6, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(_LocalNumbers(say, grouped=True))
    spec = axes.get_subplotspec()
    if spec and spec.is_first_col():
        axes.set_ylabel(say(chart.y_label))


def _tag_points(axes: Axes, chart: Chart) -> None:
    taken: list[np.ndarray] = []
    axes.autoscale_view()
    to_panel = axes.transData + axes.transAxes.inverted()
    for points in (layer for layer in chart.layers if isinstance(layer, Points)):
        for x, y, tag in reversed(list(zip(*_coordinates(points), points.tags, strict=False))):
            spot = to_panel.transform((x, y))
            if np.isfinite(spot).all() and all(np.hypot(*(spot - other)) > _TAG_SPACING for other in taken):
                taken.append(spot)
                axes.annotate(tag, (x, y), (-2, 4), textcoords="offset points", ha="right", fontsize=7, in_layout=False)


class _LocalNumbers(ticker.Formatter):
    """Every tick of an axis gets the same decimals, and the marks of the language."""

    def __init__(self, say: Language, grouped: bool, signed: bool = True) -> None:
        self._say, self._grouped, self._minus = say, grouped, "−" if signed else ""

    def __call__(self, value: float, _position: int | None = None) -> str:
        return self.format_ticks([value])[0]

    def format_ticks(self, values: list[float]) -> list[str]:
        decimals = next((places for places in range(9) if np.allclose(np.round(values, places), values, 0, 1e-10)), 9)
        spec = f"{',' if self._grouped else ''}.{decimals}f"
        return [self._say.number(value, spec).replace("-", self._minus) for value in values]

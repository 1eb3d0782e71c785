"""Draws the layers of charts on their axes."""

from collections.abc import Iterator, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from cabalidad.common.language import Language
from cabalidad.methods.framework.exhibits import Arrows, Band, Bars, Callout, Chart, Curve, Points, ReferenceLine

# Okabe and Ito's hues. Marker, dash and the lightness of bars change with the colour, so greyscale loses nothing.
_COLOURS = ("#0b5394", "#d55e00", "#007a5a", "#a3539b", "#b58900", "#3c9bd1", "#444444")
_BAR_COLOURS = ("#3f77ab", "#f2b98c", "#00543e", "#d9b8d6")
_MARKERS = "osD^vPX"
_DASHES = ("-", (0, (4, 1.6)), (0, (5, 1.4, 1, 1.4)), (0, (1, 1.3)), (0, (8, 2)), (0, (4, 1.2, 1, 1.2, 1, 1.2)))
_LEVEL_DASHES = ((0, (4, 2)), (0, (1, 1.6)), "-")
_GREY, _INK = "#5b6675", "#1c2430"
_MANY_POINTS = 40

Legend = dict[str, Any]


class StyleCycle:
    """The styles of one figure: a label keeps its style in every panel."""

    def __init__(self) -> None:
        self._series: dict[object, int] = {}
        self._turns: dict[tuple[type, object], Any] = {}
        self._cycles: dict[type, Iterator[Any]] = {
            Points: cycle(_MARKERS),
            Curve: cycle(_DASHES),
            ReferenceLine: cycle(_LEVEL_DASHES),
            Bars: cycle(_BAR_COLOURS),
        }

    def colour(self, key: object) -> str:
        return _COLOURS[self._series.setdefault(key, len(self._series)) % len(_COLOURS)]

    def shape(self, kind: type, key: object) -> Any:
        if (kind, key) not in self._turns:
            self._turns[kind, key] = next(self._cycles[kind])
        return self._turns[kind, key]


def coordinates(layer: Points | Curve | Bars) -> tuple[np.ndarray, np.ndarray]:
    """Gives the x and y of a layer, with NaN in both wherever either is missing."""
    x, y = np.asarray(layer.x, dtype=float), np.asarray(layer.y, dtype=float)
    known = np.isfinite(x) & np.isfinite(y)
    return np.where(known, x, np.nan), np.where(known, y, np.nan)


def draw_panels(panels: Sequence[Axes], charts: Sequence[Chart], translate: Language, small: bool = False) -> Legend:
    """Draws each chart on its axes, and returns the entries of their common legend."""
    styles = StyleCycle()
    entries: Legend = {}
    hollow: Legend = {}
    for axes, chart in zip(panels, charts, strict=True):
        if chart.y_scale == "log" and _has_positive_values(chart):
            axes.set_yscale("log", nonpositive="mask")
        of_layers, of_hollow_points = _draw_layers(axes, chart, styles, translate, small)
        entries, hollow = entries | of_layers, hollow | of_hollow_points
        if chart.x_reach:
            axes.update_datalim([(x, 1) for x in chart.x_reach], updatey=False)
        if chart.y_reach:
            axes.update_datalim([(1, y) for y in chart.y_reach], updatex=False)
        if any(isinstance(layer, Callout) for layer in chart.layers):
            axes.set_ymargin(0.16)  # room for its words
        axes.autoscale_view()
    return entries | hollow


def _has_positive_values(chart: Chart) -> bool:
    return any((coordinates(layer)[1] > 0).any() for layer in chart.layers if isinstance(layer, Points | Curve))


def _draw_layers(
    axes: Axes, chart: Chart, styles: StyleCycle, translate: Language, small: bool
) -> tuple[Legend, Legend]:
    """Draws a chart's layers, and returns the legend's entries for them and those that explain hollow points."""
    legend: Legend = {}
    hollow_key: Legend = {}
    # Points take their colours first, so that a fitted line never changes the colour of the data.
    for position, layer in enumerate(sorted(chart.layers, key=lambda layer: not isinstance(layer, Points | Bars))):
        label = translate(layer.label)
        key = label or position
        handle: Any
        match layer:
            case ReferenceLine(at=at, vertical=vertical, adopted=True) if np.isfinite(at):
                handle = (axes.axvline if vertical else axes.axhline)(at, color=_INK, linewidth=1.6, zorder=1.8)
            case ReferenceLine(at=at, vertical=vertical) if np.isfinite(at):
                rule = axes.axvline if vertical else axes.axhline
                handle = rule(at, color=_GREY, linewidth=0.8, linestyle=styles.shape(ReferenceLine, label), zorder=1.8)
            case Arrows():
                handle = _draw_arrows(axes, layer, styles.colour(key))
            case Callout(x=x, y=y):  # its words are placed once the scales are known
                axes.plot([x], [y], "o", color=_INK, markersize=10, markerfacecolor="white", zorder=1.95)
                continue
            case Band(low=low, high=high, vertical=vertical) if np.isfinite([low, high]).all():
                handle = (axes.axvspan if vertical else axes.axhspan)(low, high, color="#d5e2f0", zorder=0, lw=0)
            case Curve():
                colour = styles.colour(translate(layer.colour_of) or key)
                (handle,) = axes.plot(*coordinates(layer), color=colour, ls=styles.shape(Curve, key), zorder=2)
            case Bars():
                styles.colour(key)
                handle = _draw_bars(axes, layer, styles.shape(Bars, key))
            case Points():
                handle = _draw_points(axes, layer, styles.colour(key), styles.shape(Points, key), small)
                if any(layer.hollow) and layer.hollow_label:
                    hollow_key[translate(layer.hollow_label)] = Line2D(
                        [], [], color=_GREY, marker="o", mfc="white", ls=""
                    )
            case _:
                continue
        if label:
            legend[label] = handle
    return legend, hollow_key


def _draw_arrows(axes: Axes, arrows: Arrows, colour: str) -> Line2D:
    start, end, y = (np.asarray(values, dtype=float) for values in (arrows.start, arrows.end, arrows.y))
    shafts = np.column_stack([start, end, np.full(len(y), np.nan)]).ravel()
    axes.plot(shafts, np.repeat(y, 3), color=colour, linewidth=1.2, zorder=2)
    for head, kept in (("<", end < start), (">", end > start)):
        axes.plot(end[kept], y[kept], head, color=colour, markersize=5.5, zorder=3)
    return Line2D([], [], color=colour, marker=">", markersize=5.5)


def _draw_bars(axes: Axes, bars: Bars, colour: str) -> PathPatch:
    """Draws all the bars as one shape, because a patch for each of a hundred single ages is slow."""
    x, y = coordinates(bars)
    half = np.broadcast_to(np.asarray(bars.width, dtype=float), x.shape) / 2
    corners = np.array([[x - half, 0 * y], [x - half, y], [x + half, y], [x + half, 0 * y]]).transpose(2, 0, 1)
    corners = corners[np.isfinite(x)][..., :: -1 if bars.horizontal else 1]
    patch = PathPatch(Path.make_compound_path_from_polys(corners), facecolor=colour, linewidth=0, zorder=1.6)
    (patch.sticky_edges.x if bars.horizontal else patch.sticky_edges.y).append(0)
    axes.add_artist(patch)
    axes.update_datalim(corners.reshape(-1, 2))
    return patch


def _draw_points(axes: Axes, points: Points, colour: str, marker: str, small: bool) -> Line2D:
    x, y = coordinates(points)
    hollow = np.asarray(points.hollow, dtype=bool) if len(points.hollow) else np.zeros(len(x), bool)
    gap = np.full(len(x), np.nan)
    for ends, across in ((points.x_range, True), (points.y_range, False)):
        if ends:
            spans = np.column_stack([*np.asarray(ends, dtype=float), gap]).ravel()
            fixed = np.repeat(y if across else x, 3)
            axes.plot(*((spans, fixed) if across else (fixed, spans)), color=colour, linewidth=0.8, zorder=2)
    if points.joined:
        axes.plot(x, y, color=colour, linewidth=0.7, zorder=2)
    size = (2.6 if small or len(x) > _MANY_POINTS else 4.2) * (0.85 if marker in "sD" else 1)
    if hollow.any():
        axes.plot(x[hollow], y[hollow], marker, color=colour, markersize=size, markerfacecolor="white", zorder=3)
    return axes.plot(x[~hollow], y[~hollow], marker, color=colour, markersize=size, zorder=3)[0]

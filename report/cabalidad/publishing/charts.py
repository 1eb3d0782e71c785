"""Lays out the panels of a figure and draws it with matplotlib.

Lengths are in points. Margins come from the widths of the labels, which is several times quicker than matplotlib's
own layout, since that draws each figure twice more.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.lines import Line2D

from cabalidad.common.language import Language
from cabalidad.common.resources import bundled
from cabalidad.methods.framework.exhibits import Points
from cabalidad.publishing.direction import isolating
from cabalidad.publishing.document import Figure
from cabalidad.publishing.fonts import FACES, ems, wrapped
from cabalidad.publishing.grids import WIDTH
from cabalidad.publishing.layers import Legend, draw_panels
from cabalidad.publishing.scales import TICK_SIZE, Scale, linear_scale, log_scale
from cabalidad.publishing.svg import as_svg, in_points
from cabalidad.publishing.tags import write_beside_points
from cabalidad.publishing.wording import printable

_SIZE, _LINE = 8.5, 10.5
"""The size of type, and the height of a line of it."""
_GAP, _RIGHT = 13, 12
"""The gap between panels, and the margin to their right."""
_MOST_PANELS_IN_THREES = 9
_WIDEST_ROW_NAME = 235
_TALLEST, _AROUND_PANELS = 560, 66
"""The greatest height of all the panels together, and the height of the labels and legend around them."""
_ROW_OF_TWO_LINES, _ROOMY_ROW, _TALL_PANEL = 18, 40, 240
_PANEL_HEIGHTS = {"strip": (106, 92), "roomy": (165, 130), "square": (190, 170)}
"""The height of a panel of each shape, in a figure with one row of panels and in one with several."""


@cache
def _register_fonts() -> None:
    for face in FACES:
        font_manager.fontManager.addfont(face.path)


@contextmanager
def house_style(changes: dict[str, Any] | None = None) -> Iterator[None]:
    """Applies the report's style to matplotlib inside the block, whatever the user's matplotlibrc says."""
    _register_fonts()
    styles: list[Any] = ["default", str(bundled("templates") / "plot.mplstyle"), changes or {}]
    with matplotlib.style.context(styles), np.errstate(all="ignore"):
        yield


def draw_figure(figure: Figure, translate: Language, most_height: float | None = None) -> str:
    """Draws a figure as SVG.

    To keep within `most_height`, rows are drawn closer, and as a last resort the whole figure is reduced.
    """
    with house_style():
        return as_svg(canvas_of(figure, translate, most_height), most_height)


def canvas_of(figure: Figure, translate: Language, most_height: float | None = None) -> Canvas:
    """Draws a figure with matplotlib. Call it, and save the result, inside `house_style`."""
    return _Sheet(figure, isolating(translate), most_height).drawn()


class _Sheet:
    """The layout of one figure: its panels in rows and columns, with their titles, axes and legend."""

    def __init__(self, figure: Figure, translate: Language, most_height: float | None) -> None:
        self.translate = translate
        self.shape = figure.shape
        self.fills_page = most_height is not None and figure.shape != "strip"
        self.tallest = most_height - _AROUND_PANELS if most_height else _TALLEST
        self.names = [printable(translate(name)) for name, _chart in figure.panels]
        self.charts = [chart for _name, chart in figure.panels]
        count = len(self.charts)
        self.small = count > _MOST_PANELS_IN_THREES
        self.columns = _panel_columns(count, with_rows=bool(self.charts[0].rows))
        self.rows = math.ceil(count / self.columns)
        self.x_labels = [printable(translate(chart.x_label)) for chart in self.charts]
        self.y_labels = [printable(translate(chart.y_label)) for chart in self.charts]
        row_names = [tuple(printable(translate(row)) for row in chart.rows) for chart in self.charts]
        lines = 2 if _ROW_OF_TWO_LINES * len(row_names[0]) <= self.tallest else 1
        room = (_WIDEST_ROW_NAME if self.columns == 1 or lines == 1 else 0.7 * _WIDEST_ROW_NAME) / TICK_SIZE
        self.row_names = [[wrapped(name, room, lines) for name in names] for names in row_names]
        self.one_x_label = len(set(self.x_labels)) == 1
        self.one_y_label = len(set(self.y_labels)) == 1 and len(set(row_names)) == 1
        self.same_x = figure.same_scales and self.one_x_label
        self.same_y = self.one_y_label and (figure.same_scales or bool(row_names[0]))
        self.canvas = Canvas(dpi=72, frameon=False)
        self.points = in_points(self.canvas)
        self.panels = [self.canvas.add_axes((0, 0, 1, 1), frameon=False) for _chart in self.charts]

    def drawn(self) -> Canvas:
        legend = self._draw_data()
        tall = self._panel_height()

        # The widths come from what is written to the left of the panels.
        y_scales = self._y_scales(tall)
        label_room = (tall * (self.rows if self.one_y_label else 1) + 12) / _SIZE
        y_labels = [wrapped(label, label_room) if label else [] for label in self.y_labels]
        for_label = _LINE * max(map(len, y_labels)) + 3
        for_ticks = max(scale.label_width for scale in y_scales) + 6
        if self.charts[0].rows:
            lines = (line for rows in self.row_names for name in rows for line in name)
            for_ticks = TICK_SIZE * max(ems(line, bool(self.charts[0].heading_rows)) for line in lines) + 6
        left = for_label + for_ticks
        gap = _GAP + (0 if self.same_y else for_ticks - 4) + (0 if self.one_y_label else for_label)
        wide = (WIDTH - left - _RIGHT - gap * (self.columns - 1)) / self.columns

        # The heights come from what is written above and below them.
        x_scales = self._x_scales(wide)
        titles = [wrapped(name, (wide + 8) / _SIZE, 2, bold=True) if name else [] for name in self.names]
        x_room = (WIDTH - left if self.one_x_label else wide) / _SIZE
        x_labels = [wrapped(label, x_room, 2) if label else [] for label in self.x_labels]
        for_x_label = _LINE * max(map(len, x_labels)) + 2
        above = _LINE * max(map(len, titles)) + 6
        step = above + tall + (4 if self.same_x and self.small else 15) + (0 if self.one_x_label else for_x_label)
        floor = (self.rows - 1) * step + above + tall
        legend_columns = _legend_columns(legend)
        self.height = round(floor + 15 + for_x_label + 12.5 * math.ceil(len(legend) / legend_columns) + 3)
        self.canvas.set_size_inches(WIDTH / 72, self.height / 72)

        for at, axes in enumerate(self.panels):
            row, column = divmod(at, self.columns)
            x, top = left + column * (wide + gap), row * step + above
            axes.set_position((x / WIDTH, 1 - (top + tall) / self.height, wide / WIDTH, tall / self.height))
            self._draw_frame(axes, x_scales[at], y_scales[at])
            self._write(titles[at], x, top - 2 - _LINE * len(titles[at]), "left", fontweight=600)
            if not (self.same_x and self.small) or at + self.columns >= len(self.panels):
                self._write_x_ticks(axes, x_scales[at], top + tall)
            if column == 0 or not self.same_y:
                self._write_y_ticks(at, y_scales[at], x)
            if not self.one_x_label:
                self._write(x_labels[at], x + wide / 2, top + tall + 15)
            if not self.one_y_label:
                self._write_upwards(y_labels[at], x - left, top + tall / 2)
            if not self.small:
                write_beside_points(self.canvas, axes, self.charts[at], self.translate)
        if self.one_x_label:
            self._write(x_labels[0], (left + WIDTH - _RIGHT) / 2, floor + 15)
        if self.one_y_label:
            self._write_upwards(y_labels[0], 0, (above + floor) / 2)
        if legend:
            self.canvas.legend(list(legend.values()), list(legend), loc="lower center", ncols=legend_columns)
        return self.canvas

    def _draw_data(self) -> Legend:
        for axes in self.panels:
            axes.set_axis_off()
        legend = draw_panels(self.panels, self.charts, self.translate, self.small)
        return {wrapped(printable(label), (WIDTH - 40) / _SIZE, 1)[0]: handle for label, handle in legend.items()}

    def _panel_height(self) -> float:
        if rows := max(self.row_names, key=len):
            series = max(sum(isinstance(layer, Points) for layer in chart.layers) for chart in self.charts)
            two_lines = any(len(name) > 1 for name in rows)
            row_height: float = _ROW_OF_TWO_LINES
            if not two_lines and len(rows) > 6:
                row_height = 15 if series > 1 and len(rows) <= 30 else 10.5
            if self.fills_page:
                row_height = max(row_height, min(_ROOMY_ROW, _TALL_PANEL / len(rows)))
            return min(row_height * len(rows) + 6, max(self.tallest / self.rows, 8.5 * len(rows)))
        if self.small:
            return min(62, _TALLEST / self.rows - 22)
        usual = _TALL_PANEL if self.fills_page else _PANEL_HEIGHTS[self.shape][self.rows > 1]
        return max(min(usual, self.tallest / self.rows), _PANEL_HEIGHTS["strip"][self.rows > 1])

    def _y_scales(self, length: float) -> list[Scale]:
        self.same_y &= len({axes.get_yscale() for axes in self.panels}) == 1
        limits = _limits([axes.get_ylim() for axes in self.panels], self.same_y)
        scales = []
        for chart, axes, panel_limits in zip(self.charts, self.panels, limits, strict=True):
            if chart.rows:  # the first row is at the top
                scales.append(Scale(len(chart.rows) - 0.4, -0.6, list(range(len(chart.rows))), []))
            elif axes.get_yscale() == "log":
                scales.append(log_scale(panel_limits, self.translate))
            else:
                scales.append(linear_scale(panel_limits, length * 1.25, self.translate, across=False))
        return scales

    def _x_scales(self, length: float) -> list[Scale]:
        scales = []
        limits = _limits([axes.get_xlim() for axes in self.panels], self.same_x)
        for chart, (low, high) in zip(self.charts, limits, strict=True):
            panel_limits = (min(low, -high), max(high, -low)) if chart.mirrored and low < 0 else (low, high)
            scales.append(
                linear_scale(panel_limits, length, self.translate, True, chart.x_is_year, signed=not chart.mirrored)
            )
        return scales

    def _draw_frame(self, axes: Axes, x: Scale, y: Scale) -> None:
        """Draws the grid and the axes as two lines, since matplotlib's ticks cost more than the rest of a chart."""
        axes.set_xlim(x.low, x.high)
        axes.set_ylim(y.low, y.high)
        lines = [((tick, y.low), (tick, y.high)) for tick in x.ticks]
        lines += [((x.low, tick), (x.high, tick)) for tick in y.ticks]
        grid = np.array([[*line, (np.nan, np.nan)] for line in lines]).reshape(-1, 2)
        style = matplotlib.rcParams
        axes.add_artist(Line2D(*grid.T, color=style["grid.color"], linewidth=style["grid.linewidth"], zorder=1))
        corner = [x.low, x.low, x.high], [y.high, y.low, y.low]
        axes.add_artist(Line2D(*corner, color=style["axes.edgecolor"], linewidth=style["axes.linewidth"], zorder=1.9))

    def _write_x_ticks(self, axes: Axes, scale: Scale, top: float) -> None:
        box = axes.bbox
        for tick, label in zip(scale.ticks, scale.labels, strict=True):
            x, half = axes.transData.transform((tick, axes.get_ylim()[0]))[0], TICK_SIZE * ems(label) / 2
            x = min(max(x, box.x0 - _GAP / 2 + half + 1), box.x1 + _GAP / 2 - half - 1)  # keeps clear of the next panel
            self._write([label], x, top + 2, fontsize=TICK_SIZE)

    def _write_y_ticks(self, at: int, scale: Scale, left: float) -> None:
        for tick, lines in zip(scale.ticks, self.row_names[at] or [[label] for label in scale.labels], strict=True):
            middle = self.height - self.panels[at].transData.transform((0, tick))[1]
            font = {"fontsize": TICK_SIZE, "fontweight": 600 if tick in self.charts[at].heading_rows else 400}
            self._write(lines, left - 4, middle - 1.3 - 4.1 * len(lines), "right", 8.2, **font)

    def _write(
        self, lines: Sequence[str], x: float, top: float, align: str = "center", leading: float = _LINE, **font: Any
    ) -> None:
        for at, line in enumerate(lines):
            self.canvas.text(x, self.height - top - 8 - at * leading, line, ha=align, transform=self.points, **font)

    def _write_upwards(self, lines: Sequence[str], left: float, middle: float) -> None:
        for at, line in enumerate(lines):
            x, y = left + 8 + at * _LINE, self.height - max(middle, _SIZE * ems(line) / 2 + 1)
            self.canvas.text(x, y, line, ha="center", rotation=90, rotation_mode="anchor", transform=self.points)


def _panel_columns(count: int, with_rows: bool) -> int:
    """Gives the number of panels across. Those with named rows stand side by side, so that they share the names."""
    if with_rows and count <= 5:
        return count
    if count > _MOST_PANELS_IN_THREES:
        return 5
    return 2 if count == 4 else min(count, 3)


def _limits(limits: list[tuple[float, float]], same: bool) -> list[tuple[float, float]]:
    """Gives each panel its own limits or, if they are to be the `same`, the limits that hold them all."""
    return [(min(low for low, _high in limits), max(high for _low, high in limits))] * len(limits) if same else limits


def _legend_columns(legend: Legend) -> int:
    widths = np.array([_SIZE * (ems(label) + 3.9) for label in legend])
    for columns in range(len(legend), 1, -1):
        if sum(column.max() for column in np.array_split(widths, columns)) <= WIDTH:
            return columns
    return 1

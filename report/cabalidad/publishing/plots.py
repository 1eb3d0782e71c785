"""Draws a figure for Python users, with matplotlib's own axes and layout, so that they can go on to change it.

The report does not use this, because the layout of charts.py is several times quicker to draw and to typeset.
"""

import io
import math
import textwrap

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from cabalidad.common.language import Language
from cabalidad.methods.framework.exhibits import Callout, Chart, Points
from cabalidad.publishing.charts import house_style
from cabalidad.publishing.document import Figure
from cabalidad.publishing.fonts import SANS
from cabalidad.publishing.layers import coordinates, draw_panels

_MOST_COLUMNS = 3
_ROOM_FOR_A_TAG = 0.05
"""The least distance between two tagged points, as a share of the side of a panel."""
_PANEL_INCHES, _ROW_INCHES = (3.3, 2.7), 0.2


class NotebookCanvas(Canvas):
    """A matplotlib figure that a notebook shows even if pyplot has not been imported."""

    def _repr_png_(self) -> bytes:
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


def plot_of(figure: Figure, translate: Language) -> Canvas:
    charts = [chart for _name, chart in figure.panels]
    columns = 2 if len(charts) == 4 else min(len(charts), _MOST_COLUMNS)
    rows = math.ceil(len(charts) / columns)
    width = _PANEL_INCHES[0] * max(columns, 2)
    height = rows * max(_PANEL_INCHES[1], *(_ROW_INCHES * len(chart.rows) for chart in charts)) + 0.8
    same_x = figure.same_scales and len({translate(chart.x_label) for chart in charts}) == 1
    same_y = figure.same_scales and len({(translate(chart.y_label), translate(chart.rows)) for chart in charts}) == 1
    with house_style({"font.family": [SANS, "DejaVu Sans"]}):
        canvas = NotebookCanvas(figsize=(width, height), layout="constrained")
        grid = canvas.subplots(rows, columns, sharex=same_x, sharey=same_y, squeeze=False).ravel()
        for unused in grid[len(charts) :]:
            unused.remove()
        panels = list(grid[: len(charts)])
        legend = draw_panels(panels, charts, translate)
        for axes, (name, chart) in zip(panels, figure.panels, strict=True):
            axes.set_title(translate(name), loc="left", fontsize="medium")
            _label_axes(axes, chart, translate)
            _label_points(axes, chart, translate)
        canvas.suptitle(textwrap.fill(translate(figure.title), int(15 * width)))
        if legend:
            canvas.legend(legend.values(), legend, loc="outside lower center", ncols=max(columns, 2))
    return canvas


def _label_axes(axes: Axes, chart: Chart, translate: Language) -> None:
    def tick_label(value: float, spec: str = ",.10g") -> str:
        return translate.number(round(value, 12), spec)

    axes.set_xlabel(textwrap.fill(translate(chart.x_label), 55))
    axes.set_ylabel(textwrap.fill(translate(chart.y_label), 42))
    axes.grid(True)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelbottom=True)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10], integer=chart.x_is_year))
    x_format = ".10g" if chart.x_is_year else ",.10g"
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _at: tick_label(abs(x) if chart.mirrored else x, x_format)))
    if chart.rows:
        axes.set_yticks(range(len(chart.rows)), [translate(row) for row in chart.rows])
        axes.set_ylim(len(chart.rows) - 0.4, -0.6)
    else:
        axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _at: tick_label(y)))
        axes.yaxis.set_minor_formatter(NullFormatter())


def _label_points(axes: Axes, chart: Chart, translate: Language) -> None:
    for layer in chart.layers:
        if isinstance(layer, Callout):
            axes.annotate(translate(layer.label), (layer.x, layer.y), (7, 7), textcoords="offset points")
        elif isinstance(layer, Points):
            x, y = coordinates(layer)
            spots = (axes.transScale + axes.transLimits).transform(np.column_stack([x, y]))
            tagged: list[np.ndarray] = []
            for spot, point, tag in reversed(list(zip(spots, zip(x, y, strict=True), layer.tags, strict=False))):
                is_crowded = any(np.hypot(*(spot - other)) < _ROOM_FOR_A_TAG for other in tagged)
                if tag and np.isfinite(point).all() and not is_crowded:
                    axes.annotate(translate(tag), point, (-3, 3), textcoords="offset points", ha="right", size=7)
                    tagged.append(spot)

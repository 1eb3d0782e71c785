"""Adjusts a method's charts so that they read well as the panels of one figure."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cabalidad.common.text import _, joined
from cabalidad.methods.framework.exhibits import Bars, Chart, Curve, Layer, Points
from cabalidad.publishing.wording import dedup_key

_REACH = 1.5
"""The distance beyond the fitted points at which another may lie, in multiples of their range."""
_FEWEST_FITTED = 4
_LIKE_SIZE = 4


def without_far_points(charts: Sequence[Chart]) -> list[Chart]:
    """Drops the points that lie far outside a fit, and says so in the note.

    Points left out of a fit, as the oldest ages are, may crush the rest.
    """
    focused = [_focused(chart) for chart in charts]
    if all(new is old for new, old in zip(focused, charts, strict=True)):
        return focused
    off_scale = _("The farthest of the points left out are off the scale.")
    return [replace(chart, note=joined(chart.note, off_scale)) for chart in focused]


def with_common_rows(charts: Sequence[Chart]) -> list[Chart]:
    """Gives every chart the rows of all of them, so that one column of names serves."""
    rows = {dedup_key(row): row for chart in sorted(charts, key=lambda chart: -len(chart.rows)) for row in chart.rows}

    def moved(chart: Chart) -> Chart:
        places = np.array([list(rows).index(dedup_key(row)) for row in chart.rows])
        layers = [
            replace(layer, y=np.interp(np.asarray(layer.y, dtype=float), np.arange(len(places)), places))
            if isinstance(layer, Points)
            else layer
            for layer in chart.layers
        ]
        return replace(chart, rows=list(rows.values()), layers=layers)

    return [
        moved(chart) if chart.rows and list(map(dedup_key, chart.rows)) != list(rows) else chart for chart in charts
    ]


def of_like_size(charts: Sequence[Chart]) -> bool:
    """Tells whether one scale suits all the charts. It suits rates and ratios, but not the counts of unequal areas."""
    if all(chart.y_scale == "log" for chart in charts):
        return True
    sizes = [
        max((np.nanmedian(abs(values)) for values in _heights(chart) if np.isfinite(values).any()), default=0)
        for chart in charts
    ]
    return bool(max(sizes) <= _LIKE_SIZE * min(sizes))


def _heights(chart: Chart) -> list[np.ndarray]:
    return [np.asarray(layer.y, dtype=float) for layer in chart.layers if isinstance(layer, Points | Curve | Bars)]


def _focused(chart: Chart) -> Chart:
    """Drops the far points of a chart that has one scatter of tagged points and a fitted line."""
    scatters = [layer for layer in chart.layers if isinstance(layer, Points) and len(layer.tags) and len(layer.hollow)]
    if len(scatters) != 1 or scatters[0].joined or not any(isinstance(layer, Curve) for layer in chart.layers):
        return chart
    points = scatters[0]
    spots = np.array([points.x, points.y], dtype=float)
    fitted = spots[:, ~np.asarray(points.hollow, dtype=bool) & np.isfinite(spots).all(axis=0)]
    if fitted.shape[1] < _FEWEST_FITTED:
        return chart
    low, high = fitted.min(axis=1, keepdims=True), fitted.max(axis=1, keepdims=True)
    far = (np.maximum(spots - high, low - spots) > _REACH * (high - low)).any(axis=0)
    if not far.any():
        return chart
    x, y = np.where(far, np.nan, spots)
    last = np.nanmax(x)
    layers = [replace(points, x=x, y=y) if layer is points else _up_to(layer, last) for layer in chart.layers]
    return replace(chart, layers=layers)


def _up_to(layer: Layer, last: float) -> Layer:
    """Cuts a curve off at this x. Any other layer is returned as it is."""
    if not isinstance(layer, Curve):
        return layer
    x, y = np.asarray(layer.x, dtype=float), np.asarray(layer.y, dtype=float)
    order = np.argsort(x)
    kept = np.minimum(x, last)
    return replace(layer, x=kept, y=np.interp(kept, x[order], y[order]))

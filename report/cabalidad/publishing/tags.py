"""Writes the tags of points, and the words of callouts, where they cover no point and no line."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure as Canvas

from cabalidad.common.language import Language
from cabalidad.methods.framework.exhibits import Callout, Chart, Curve, Points
from cabalidad.publishing.fonts import ems
from cabalidad.publishing.layers import coordinates
from cabalidad.publishing.svg import in_points
from cabalidad.publishing.wording import printable

_TAG_SIZE, _CALLOUT_SIZE = 7.0, 8.0
_STEP_ALONG_LINES = 3.0


def write_beside_points(canvas: Canvas, axes: Axes, chart: Chart, translate: Language) -> None:
    """Writes a chart's tags and callouts.

    A tag without a free corner is left out. A callout is always written, where it covers least.
    """
    callouts = [layer for layer in chart.layers if isinstance(layer, Callout)]
    tagged = [layer for layer in chart.layers if isinstance(layer, Points) and len(layer.tags)]
    if not callouts and not tagged:
        return
    room = _Room(axes, chart)
    for callout in callouts:
        words = printable(translate(callout.label))
        width = _CALLOUT_SIZE * ems(words, True)
        boxes = room.around(axes.transData.transform((callout.x, callout.y)), width, 7, distance=6)
        box = min((room.moved_inside(box) for box in boxes), key=room.covered)
        room.take(box)
        canvas.text(box[0], box[1], words, fontsize=_CALLOUT_SIZE, fontweight=600, transform=in_points(canvas))
    for layer in tagged:
        for spot, tag in reversed(list(zip(_spots(axes, layer), layer.tags, strict=False))):
            words = printable(translate(tag))
            boxes = room.around(spot, _TAG_SIZE * ems(words), 5, distance=3)
            if free := [box for box in boxes if room.holds(box) and not room.covered(box)]:
                room.take(free[0])
                canvas.text(free[0][0], free[0][1], words, fontsize=_TAG_SIZE, transform=in_points(canvas))


class _Room:
    """The boxes of a panel that are already taken, each as its left, bottom, right and top."""

    def __init__(self, axes: Axes, chart: Chart) -> None:
        self._frame = axes.bbox
        boxes = [np.empty((0, 4))]
        for layer in chart.layers:
            if isinstance(layer, Points):
                spots = _spots(axes, layer)
                boxes.append(np.hstack([spots - 2, spots + 2]))
            if isinstance(layer, Curve) or (isinstance(layer, Points) and layer.joined):
                along = np.concatenate([np.empty((0, 2)), *_along(_spots(axes, layer))])
                boxes.append(np.hstack([along - 0.6, along + 0.6]))
        self._taken = np.concatenate(boxes)

    @staticmethod
    def around(spot: np.ndarray, width: float, height: float, distance: float) -> list[np.ndarray]:
        x, y = spot
        left, right, middle = x - distance - width, x + distance, x - width / 2
        above, below = y + distance, y - distance - height
        corners = [(left, above), (right, below), (right, above), (left, below), (middle, above + 1)]
        corners += [(middle, below - 1), (left - 2, y - height / 2), (right + 2, y - height / 2)]
        return [np.array([x0, y0, x0 + width, y0 + height]) for x0, y0 in corners]

    def holds(self, box: np.ndarray) -> bool:
        frame = self._frame
        return bool(frame.x0 < box[0] and box[2] < frame.x1 + 6 and frame.y0 < box[1] and box[3] < frame.y1 + 3)

    def moved_inside(self, box: np.ndarray) -> np.ndarray:
        frame = self._frame
        shift = np.maximum(2 - box[:2] + frame.min, 0) + np.minimum(frame.max - box[2:], 0)
        return box + np.tile(shift, 2)

    def covered(self, box: np.ndarray) -> int:
        return int(((self._taken[:, :2] < box[2:]) & (self._taken[:, 2:] > box[:2])).all(axis=1).sum())

    def take(self, box: np.ndarray) -> None:
        self._taken = np.vstack([self._taken, box + np.array([-2.5, -2, 2.5, 2])])


def _spots(axes: Axes, layer: Points | Curve) -> np.ndarray:
    return axes.transData.transform(np.column_stack(coordinates(layer)))


def _along(spots: np.ndarray) -> Iterator[np.ndarray]:
    for start, end in pairwise(spots):
        if np.isfinite(length := np.hypot(*(end - start))):
            yield np.linspace(start, end, 2 + int(min(length, 600) / _STEP_ALONG_LINES))

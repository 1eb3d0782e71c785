"""Reads charts as a person would, from the labels of their axes, and expects the data that were drawn."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

from cabalidad.common.text import _
from cabalidad.methods.framework.exhibits import Band, Bars, Chart, Curve, Points, ReferenceLine
from cabalidad.publishing.charts import draw_figure
from cabalidad.publishing.document import Figure
from tests.support import english

GRID, FRAME, LEVEL, BAND = "#dfe4ea", "#5b6675", "#5b6675", "#d5e2f0"
FIRST, SECOND, FIRST_BARS, SECOND_BARS, HOLLOW = "#0b5394", "#d55e00", "#3f77ab", "#f2b98c", "#ffffff"
X, Y = [10, 25, 70], [2, 90, 30]
"""Lopsided, so that no mirror image of a chart looks like it."""
CLOSE = 0.05
"""In points. The SVG rounds to a hundredth."""
DIGIT_HEIGHT = 0.66
"""In ems."""


def shapes_of(data):
    """The vertices of each piece of a path. Those of a marker are relative to the one before."""
    shapes = []
    for command, numbers in re.findall(r"([A-Za-z])([^A-Za-z]*)", data):
        if command == "M":
            shapes.append([])
        if numbers:
            end = np.array(numbers.split()[-2:], float)
            shapes[-1].append(end + shapes[-1][-1] if command.islower() else end)
    return [np.array(shape) for shape in shapes if len(shape) > 1]


def centre(shape):
    return (shape.min(axis=0) + shape.max(axis=0)) / 2


class Panel:
    """One panel of a figure. Places are in points from the top left corner of the figure."""

    def __init__(self, svg, frame):
        self.svg = svg
        (self.left, self.top), (self.right, self.bottom) = frame.min(axis=0), frame.max(axis=0)
        np.testing.assert_allclose(frame[1], [self.left, self.bottom])  # the axes meet at the lower left
        grid = self.shapes(stroke=GRID)
        self.uprights = np.array([line[0, 0] for line in grid if line[0, 0] == line[1, 0]])
        self.levels = np.array([line[0, 1] for line in grid if line[0, 1] == line[1, 1]])

    def shapes(self, **style):
        """Those inside the panel, which leaves out the legend's."""
        paths = (path for path in self.svg.findall("{*}path") if style.items() <= path.attrib.items())
        low, high = np.array([(self.left, self.top), (self.right, self.bottom)]) + np.array([[-CLOSE], [CLOSE]])
        shapes = (shape for path in paths for shape in shapes_of(path.get("d")))
        return [shape for shape in shapes if ((low <= centre(shape)) & (centre(shape) <= high)).all()]

    def markers(self, fill):
        return [centre(shape) for shape in self.shapes(fill=fill)]

    def x_ticks(self):
        """Each label just under the axis, with the place of the grid line that it stands under."""
        labels = [
            (words, x)
            for words, x, y, anchor in texts_of(self.svg)
            if anchor == "middle" and 0 < y - self.bottom < 12 and self.left - 1 <= x <= self.right + 1
        ]
        return self._on_lines(labels, self.uprights, 4)  # one at the end of an axis is nudged inwards

    def y_ticks(self):
        """Each label left of the axis, with the place of the grid line that runs through its middle."""
        labels = [
            (words, y)
            for words, x, y, anchor in texts_of(self.svg)
            if anchor == "end" and 0 < self.left - x < 6 and self.top - 1 <= y <= self.bottom + 1
        ]
        return self._on_lines(labels, self.levels, 1)

    @staticmethod
    def _on_lines(labels, lines, most_apart):
        assert len(labels) == len(lines) >= 2
        np.testing.assert_allclose([place for _words, place in labels], lines, atol=most_apart)
        return [(words, line) for (words, _place), line in zip(labels, lines, strict=True)]

    def x(self, values):
        return along(self.x_ticks(), values, direction=1)

    def y(self, values, log=False):
        return along(self.y_ticks(), values, -1, np.log10 if log else np.asarray)

    def at(self, x, y, log=False):
        """Where the labels of the axes say that these data belong."""
        return np.column_stack([self.x(x), self.y(y, log)])


def along(ticks, values, direction, spacing=np.asarray):
    numbers = spacing([float(words.replace(",", "").replace("−", "-")) for words, _place in ticks])
    places = [place for _words, place in ticks]
    line = np.polyfit(numbers, places, 1)
    assert np.sign(line[0]) == direction
    same(np.polyval(line, numbers), places)
    return np.polyval(line, spacing(values))


def texts_of(svg):
    """The words, the anchor's x, the y of the middle of a digit, and the anchor of each level text."""
    return [
        (
            text.text,
            float(text.get("x")),
            float(text.get("y")) - DIGIT_HEIGHT / 2 * float(text.get("font-size")),
            text.get("text-anchor"),
        )
        for text in svg.findall("{*}text[@x]")
    ]


def panels_of(*named_charts, **more):
    svg = ElementTree.fromstring(draw_figure(Figure("test", "", named_charts, **more), english))
    frames = svg.findall(f"{{*}}path[@stroke='{FRAME}'][@stroke-width='0.6']")
    return [Panel(svg, frame) for path in frames for frame in shapes_of(path.get("d"))]


def chart(*layers, **more):
    return Chart(_("Year"), "across", "upwards", layers, **more)


def panel_of(*layers, **more):
    (panel,) = panels_of(("", chart(*layers, **more)))
    return panel


def same(drawn, expected):
    assert np.shape(drawn) == np.shape(expected)
    np.testing.assert_allclose(drawn, expected, atol=CLOSE, rtol=0)


def extent(shape):
    return [shape.min(axis=0), shape.max(axis=0)]


on_both_scales = pytest.mark.parametrize("scale", ["linear", "log"])


@on_both_scales
def test_points_and_the_line_that_joins_them(scale):
    panel = panel_of(Points(X, Y, hollow=[False, True, False], joined=True), Points([40], [8]), y_scale=scale)
    places = panel.at(X, Y, scale == "log")
    same(panel.markers(FIRST), places[[0, 2]])
    same(panel.markers(HOLLOW), places[[1]])
    same(panel.markers(SECOND), panel.at([40], [8], scale == "log"))
    same(panel.shapes(stroke=FIRST, fill="none"), [places])


@on_both_scales
def test_a_curve_breaks_where_a_value_is_missing(scale):
    panel = panel_of(Curve([*X, 75, 80, 90], [*Y, np.nan, 5, 7]), y_scale=scale)
    before, after = panel.shapes(stroke=FIRST)
    same(before, panel.at(X, Y, scale == "log"))
    same(after, panel.at([80, 90], [5, 7], scale == "log"))


@on_both_scales
def test_intervals(scale):
    panel = panel_of(Points([10, 70], [5, 30], x_range=([8, 50], [20, 75]), y_range=([2, 25], [6, 90])), y_scale=scale)
    ends = [([8, 20], [5, 5]), ([50, 75], [30, 30]), ([10, 10], [2, 6]), ([70, 70], [25, 90])]
    same(panel.shapes(stroke=FIRST, fill="none"), [panel.at(x, y, scale == "log") for x, y in ends])


@on_both_scales
def test_lines_of_reference(scale):
    panel = panel_of(Points(X, Y), ReferenceLine(20), ReferenceLine(60, vertical=True), y_scale=scale)
    ((x, y),) = panel.at([60], [20], scale == "log")
    level, upright = panel.shapes(stroke=LEVEL, **{"stroke-width": "0.8"})
    same(extent(level), [(panel.left, y), (panel.right, y)])
    same(extent(upright), [(x, panel.top), (x, panel.bottom)])


@on_both_scales
def test_bands(scale):
    panel = panel_of(Points(X, Y), Band(10, 25), Band(50, 65, vertical=True), y_scale=scale)
    (left, bottom), (right, top) = panel.at([50, 65], [10, 25], scale == "log")
    level, upright = panel.shapes(fill=BAND)
    same(extent(level), [(panel.left, top), (panel.right, bottom)])
    same(extent(upright), [(left, panel.top), (right, panel.bottom)])


def test_bars_stand_on_zero_and_are_centred_on_their_x():
    panel = panel_of(Bars([10, 30], [4000, -1500], width=[4, 10]))
    expected = [panel.at([8, 12], [4000, 0]), panel.at([25, 35], [0, -1500])]
    same([extent(bar) for bar in panel.shapes(fill=FIRST_BARS)], expected)


def test_a_pyramid_has_sizes_without_their_sign_on_both_sides():
    ages = [2.5, 7.5]
    layers = (Bars(ages, sizes, width=5, horizontal=True) for sizes in ([-900, -300], [700, 450]))
    panel = panel_of(*layers, mirrored=True)
    ticks = panel.x_ticks()
    middle = [words for words, _place in ticks].index("0")
    zero = ticks[middle][1]
    same(zero, (panel.left + panel.right) / 2)
    for colour, sizes, own, direction in (
        (FIRST_BARS, [900, 300], ticks[: middle + 1], -1),
        (SECOND_BARS, [700, 450], ticks[middle:], 1),
    ):
        for bar, end, age in zip(panel.shapes(fill=colour), along(own, sizes, direction), ages, strict=True):
            same(extent(bar), np.column_stack([sorted([zero, end]), panel.y([age + 2.5, age - 2.5])]))


def test_rows_run_from_the_top_down_each_beside_its_own_point():
    panel = panel_of(Points([0.6, 0.9, 0.7], [0, 1, 2]), rows=["Norte", "Sur", "Este"])
    names, heights = zip(*panel.y_ticks(), strict=True)
    assert (names, list(heights)) == (("Norte", "Sur", "Este"), sorted(heights))
    same(panel.markers(FIRST), np.column_stack([panel.x([0.6, 0.9, 0.7]), heights]))


@pytest.mark.parametrize(
    ("x", "y", "more"),
    [
        ([1974.4, 1982.9], [0.0012, 0.0047], {"x_is_year": True}),
        ([-0.035, 0.01], [2.5e6, -4e5], {}),
        ([0, 85], [0.0004, 0.3], {"y_scale": "log"}),
        ([0, 85], [0.6, 1.9], {"y_scale": "log"}),
        ([0.98, 1.01], [3, 4], {"x_reach": (0.5, 1.2)}),
    ],
)
def test_the_labels_of_ticks_tell_the_truth_at_any_size(x, y, more):
    panel = panel_of(Points(x, y), **more)
    same(panel.markers(FIRST), panel.at(x, y, "y_scale" in more))


def test_each_tag_is_beside_its_own_point():
    panel = panel_of(Points(X, Y, tags=["a", "b", "c"]))
    tags = {words: (x, y) for words, x, y, _anchor in texts_of(panel.svg)}
    np.testing.assert_allclose([tags[name] for name in "abc"], panel.at(X, Y), atol=7)  # the height of a tag


def test_each_panel_has_its_own_data_under_its_own_name():
    data = {"Norte": [1, 3], "Sur": [50, 20], "Este": [700, 900], "Oeste": [0.2, 0.1]}
    panels = panels_of(*((name, chart(Points([10, 70], y))) for name, y in data.items()), same_scales=False)
    names = {words: (x, y) for words, x, y, _anchor in texts_of(panels[0].svg)}
    for panel, (name, y) in zip(panels, data.items(), strict=True):
        same(panel.markers(FIRST), panel.at([10, 70], y))
        np.testing.assert_allclose(names[name], (panel.left, panel.top - 5), atol=4)  # within the line above it


def test_panels_that_share_an_axis_are_read_from_the_labels_of_the_first():
    first, second = panels_of(("a", chart(Points([10, 20], [1, 3]))), ("b", chart(Points([30, 70], [50, 20]))))
    same(second.markers(FIRST), np.column_stack([second.x([30, 70]), first.y([50, 20])]))
    same(first.markers(FIRST), first.at([10, 20], [1, 3]))


def test_the_names_of_the_axes_and_the_legend_are_by_what_they_name():
    panel = panel_of(Points(X, Y, "females"), Points(Y, X, "males"))
    texts = {words: (x, y) for words, x, y, _anchor in texts_of(panel.svg)}
    assert texts["across"][0] == pytest.approx((panel.left + panel.right) / 2, abs=0.1)
    assert texts["across"][1] > panel.bottom
    (turned,) = panel.svg.findall("{*}text[@transform]")
    x, y, angle = map(float, re.findall(r"-?[\d.]+", turned.get("transform")))
    assert (turned.text, angle, x < panel.left) == ("upwards", -90, True)
    assert y == pytest.approx((panel.top + panel.bottom) / 2, abs=0.1)
    for name, colour in (("females", FIRST), ("males", SECOND)):
        key = shapes_of(panel.svg.findall(f"{{*}}path[@fill='{colour}']")[-1].get("d"))[-1]
        np.testing.assert_allclose(centre(key), np.subtract(texts[name], (12.75, 0)), atol=1)  # 1.5 ems before it
    same(panel.markers(SECOND), panel.at(Y, X))

from xml.etree import ElementTree

import numpy as np
import pytest

from cabalidad.common.language import language
from cabalidad.common.text import _
from cabalidad.methods.framework.exhibits import Band, Bars, Chart, Curve, Points, ReferenceLine
from cabalidad.publishing.charts import draw_figure
from cabalidad.publishing.document import Figure
from cabalidad.publishing.fonts import ems
from cabalidad.publishing.formulas import equations
from cabalidad.publishing.technical.focus import with_common_rows, without_far_points
from cabalidad.synthesis.analysis import catalogue

LONG = "A label that goes on for much longer than any axis or legend has room for " * 3
NOTHING = [np.nan, np.nan]


def drawn(*charts, lang="en"):
    figure = Figure("test", "", [(LONG if len(charts) > 1 else "", chart) for chart in charts])
    return ElementTree.fromstring(draw_figure(figure, language(lang)))


def chart(*layers, **more):
    return Chart(_("Year"), LONG, LONG, layers, **more)


@pytest.mark.parametrize(
    "charts",
    [
        [chart(Points([0, 1e7], [-1e9, 1e9], LONG, ["5", "10"]))] * 3,
        [chart(Points([1, 2], [0, 1]), rows=[LONG, "x" * 300])],
        [chart(Bars([0, 5], [-4e6, 3e6], horizontal=True), mirrored=True)],
        [chart(Curve([0, 1, 2], [0, 1e-4, 0.5]), y_scale="log")],
        [chart(Curve([0, 1], [0, -1]), y_scale="log")],
        [
            chart(
                Points(NOTHING, NOTHING, tags=["a", "b"]),
                Bars(NOTHING, NOTHING),
                ReferenceLine(np.nan),
                Band(np.nan, 1),
            )
        ],
        [chart(Points([1980.5], [1]), x_is_year=True)] * 11,
    ],
)
def test_no_label_leaves_the_figure(charts):
    svg = drawn(*charts)
    width, height = map(float, svg.get("viewBox").split()[2:])
    assert "nan" not in ElementTree.tostring(svg, "unicode")
    for text in svg.findall("{*}text"):
        if text.get("x"):
            length = ems(text.text, text.get("font-weight") == "600") * float(text.get("font-size"))
            left = float(text.get("x")) - length * {"start": 0, "middle": 0.5, "end": 1}[text.get("text-anchor")]
            assert -0.5 <= left <= width - length + 0.5, text.text
            assert 5 <= float(text.get("y")) <= height, text.text


def test_ticks_have_the_marks_of_the_language():
    labels = [text.text for text in drawn(chart(Points([0, 0.5], [0, 20_000])), lang="es").findall("{*}text")]
    assert {"0,1", "10.000"} < set(labels)


def test_points_left_out_are_hollow():
    paths = drawn(chart(Points([1, 2, 3], [1, 2, 3], hollow=[False, False, True]))).findall("{*}path")
    markers = {path.get("fill"): path.get("d").count("M") for path in paths if path.get("fill") != "none"}
    assert markers == {"#0b5394": 2, "#ffffff": 1}


def test_every_formula_can_be_set_within_the_width_of_the_text():
    for method in catalogue().values():
        for equation in equations(method.formula, language("es")):
            assert float(ElementTree.fromstring(equation.svg).get("width").removesuffix("pt")) < 476, method.id


def test_a_figure_keeps_within_the_height_that_it_is_given():
    rows = [f"Area {at}" for at in range(30)]
    figure = Figure("test", "", [("", chart(Points(range(30), range(30)), rows=rows))])
    for most in (340, 200):
        assert float(ElementTree.fromstring(draw_figure(figure, language("en"), most)).get("height")[:-2]) <= most


def test_a_far_point_left_out_of_a_fit_is_left_off_the_scale_and_the_note_says_so():
    points = Points([1, 2, 3, 4, 6, 50], [1, 2, 3, 4, 5, 20], tags=list("abcdef"), hollow=[0, 0, 0, 0, 1, 1])
    (focused,) = without_far_points([chart(Curve([0, 50], [0, 50]), points)])
    line, kept = focused.layers
    np.testing.assert_array_equal(kept.x, [1, 2, 3, 4, 6, np.nan])
    np.testing.assert_allclose([line.x, line.y], [[0, 6], [0, 6]])
    assert "off the scale" in language("en")(focused.note)


def test_panels_that_list_different_rows_get_the_same_ones():
    short, long = with_common_rows(
        [chart(Points([7], [0]), rows=["b"]), chart(Points([5, 6], [0, 1]), rows=["a", "b"])]
    )
    assert short.rows == long.rows == ["a", "b"]
    assert list(short.layers[0].y) == [1]

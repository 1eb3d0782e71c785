import numpy as np
import pandas as pd
import pytest

from cabalidad.synthesis.timeline import Timeline
from tests.support import analysis_of, english, figure, figures, study_of, table_of

REGISTERS = {name: table_of("ecuador-1974", name) for name in ("population", "deaths")}


def shown(layer):
    known = np.isfinite(layer.x + layer.y)
    return layer.x[known], layer.y[known]


def test_reported_and_registered_child_mortality_share_a_chart():
    children = table_of("panama-1976", "children")
    inquiries = pd.concat([children, children.assign(date="1986-08-01")])
    analysis = analysis_of(study_of(children=inquiries, **REGISTERS), "trussell", "brass_child", "life_table")
    panels = dict(Timeline(analysis.runs).figures()["q5"])
    registered, trussell = panels["female"].layers
    assert english(registered.label) == "Registered, uncorrected"
    assert np.ravel(shown(registered)) == pytest.approx(
        [1974.5, 1000 * figure(analysis, "life_table", "q5", sex="female")]
    )
    q5, dates = (
        figures(analysis, "trussell", name, sex="female").query("age != ''") for name in ("q5", "reference_date")
    )
    assert np.array(shown(trussell)) == pytest.approx(np.array([dates["value"], 1000 * q5["value"]]))
    assert np.isnan(trussell.x[:-1]).any(), "the two inquiries must not be joined"


def test_each_area_has_its_own_points_and_all_panels_the_same_layers():
    children = table_of("panama-1976", "children")
    tables = {name: table.query("sex == 'female'").assign(area="B") for name, table in REGISTERS.items()}
    study = study_of(children=pd.concat([children.assign(area="A"), children.assign(area="B")]), **tables)
    timeline = Timeline(analysis_of(study, "trussell", "life_table").runs)
    assert [len(chart.layers) for _sex, chart in timeline.figures("A")["q5"]] == [1, 1, 1]
    assert [len(shown(chart.layers[0])[0]) for _sex, chart in timeline.figures("B")["q5"]] == [1, 0, 0]


def test_a_single_point_makes_no_figure():
    assert Timeline(analysis_of(study_of(**REGISTERS), "life_table").runs).figures() == {}

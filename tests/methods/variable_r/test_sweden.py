"""Preston and Coale (1982) found a misprint at age 17 in the Swedish yearbook: 52,144 for 51,644."""

import pytest

from cabalidad.methods.framework.exhibits import Comment
from tests.support import analysis_of, checks_of, english, figures, study_of, table_of

METHOD = "age_reconstruction"


def sweden(without=(), **counts):
    names = {"births", "deaths", "exposure", "life_table", "migration"} - set(without)
    tables = {name: table_of("sweden-1976", name) for name in names}
    for age, count in counts.items():
        tables["exposure"].loc[int(age.removeprefix("age")), "person_years"] = str(count)
    return analysis_of(study_of(f"[methods.{METHOD}]\nclosing_count = 85.3", **tables), METHOD)


def answers(analysis):
    exhibits = analysis.runs[0].results[0].exhibits(0)
    return [english(exhibit.text) for exhibit in exhibits if isinstance(exhibit, Comment) and exhibit.role == "answer"]


def test_age_17_alone_is_questioned_without_doubting_the_estimates():
    analysis = sweden()
    (finding,) = (finding for finding in analysis.findings if finding.check == "suspect_age")
    (answer,) = answers(analysis)
    assert answer.startswith("Is the count at age 17 right? It is recorded as 52,144")
    assert finding.severity == "note"
    assert answer in english(finding.message)
    assert set(analysis.estimates["status"]) == {"ok"}


@pytest.mark.parametrize("without", [(), ("births",), ("deaths",), ("life_table",)])
def test_each_form_points_to_it(without):
    excess = figures(sweden(without), METHOD, "suspect_excess").set_index("age")["value"]
    assert excess.idxmax() == "17"
    assert excess["17"] == pytest.approx(500, abs=30)


def test_nothing_is_questioned_once_the_misprint_is_mended():
    analysis = sweden(age17=51_644)
    assert "suspect_age" not in checks_of(analysis, METHOD)
    assert answers(analysis) == []


def test_the_largest_of_several_slips_is_named_first():
    (answer,) = answers(sweden(age40=10_000))
    assert answer.startswith("Is the count at age 40 right?")
    assert "17" in answer.partition("stand out:")[2]

"""What holds for every method's entry."""

import pytest

from cabalidad.common.language import language
from cabalidad.methods.framework.exhibits import Comment, Worksheet
from cabalidad.publishing.formulas import formula_svg
from cabalidad.synthesis.analysis import catalogue
from tests.support import analysis_of_case
from tests.test_published_figures import CASES


@pytest.mark.parametrize("method", catalogue().values(), ids=catalogue())
def test_the_entry_is_complete(method):
    assert method.assumptions
    assert b"<path" in formula_svg(method.formula)
    for name in method.options.model_fields:
        assert method.options.about(name).meaning


@pytest.mark.parametrize("name", CASES)
def test_every_worksheet_and_remark_can_be_written_in_spanish(name):
    say, analysis = language("es"), analysis_of_case(name)
    assert all(say(finding.message) for finding in analysis.findings)
    for result in (result for run in analysis.runs for result in run.results if not result.failed[0]):
        assert all(say(choice.origin.at(0)) for choice in result.choices.values())
        for exhibit in result.exhibits(0):
            assert say(exhibit.text if isinstance(exhibit, Comment) else exhibit.title)
            if isinstance(exhibit, Worksheet):
                assert len({len(column.values) for column in exhibit.columns}) == 1, say(exhibit.title)
                assert all(any(say(value, column.format) for value in column.values) for column in exhibit.columns[:1])

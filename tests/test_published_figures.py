"""Every figure of the papers' worked examples. Each row of fixtures/published names its table and its tolerance."""

import pytest

from cabalidad.common.findings import has_errors
from cabalidad.common.language import language
from tests.support import FIXTURES, analysis_of_case, mismatches, write_everything

CASES = sorted(path.stem for path in (FIXTURES / "published").glob("*.csv"))


@pytest.mark.parametrize("name", CASES)
def test_the_published_figures_are_reproduced(name):
    analysis = analysis_of_case(name)
    assert not has_errors(analysis.findings)
    assert mismatches(analysis, FIXTURES / "published" / f"{name}.csv") == []
    write_everything(analysis, language("es"))

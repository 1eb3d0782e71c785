"""What holds for every method's entry."""

import pytest

from cabalidad.common.language import language
from cabalidad.publishing.formulas import equations
from cabalidad.synthesis.analysis import catalogue


@pytest.mark.parametrize("method", catalogue().values(), ids=catalogue())
def test_the_entry_is_complete(method):
    assert method.assumptions
    assert equations(method.formula, language("es"))
    for name in method.options.model_fields:
        assert method.options.about(name).meaning

"""What holds for every method's entry."""

import re

import pytest

from cabalidad.common.language import LANGUAGES, language
from cabalidad.publishing.formulas import equations
from cabalidad.synthesis.analysis import catalogue


@pytest.mark.parametrize("method", catalogue().values(), ids=catalogue())
def test_the_entry_is_complete(method):
    assert method.assumptions
    assert equations(method.formula, language("es"))
    for name in method.options.model_fields:
        assert method.options.about(name).meaning


def _options():
    return {name for method in catalogue().values() for name in method.options.model_fields}


@pytest.mark.parametrize("code", LANGUAGES)
@pytest.mark.parametrize("method", catalogue().values(), ids=catalogue())
def test_what_the_paper_prints_names_nothing_that_is_typed(method, code):
    """An id or an option of one plain word, such as `family`, is caught only where the text tells how to set it."""
    printed = " ".join(map(language(code), (method.title, method.idea, method.symbols, *method.assumptions)))
    identifiers = {name for name in (*catalogue(), *_options()) if not name.isalpha()} | {"ggb", "seg"}
    assert not identifiers & set(re.findall(r"\w+", printed))
    typed = r"\w_\w|--\w|\.(csv|toml|xlsx|html|pdf)\b"
    operating = (
        r"\b(options?|settings?|unless set|is set|opci[oó]n(es)?|se indique|migration table|tabla de migración)\b"
    )
    assert not re.search(f"{typed}|{operating}", printed)


def test_every_method_that_estimates_names_the_assumption_under_which_the_paper_lists_it():
    without = {method.id for method in catalogue().values() if method.premise is None}
    assert without == {method.id for method in catalogue().values() if method.topic in ("data_quality", "synthesis")}

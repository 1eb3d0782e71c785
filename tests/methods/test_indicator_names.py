"""Where `completeness` is not that of adult deaths, a second indicator says what it is."""

import pytest

from cabalidad.methods.framework.headlines import COMPLETENESS
from cabalidad.synthesis.analysis import catalogue
from tests.support import analysis_of_case, figures

OTHER_MEANINGS = {
    "adair_lopez": "all_ages_death_completeness",
    "birth_rate": "all_ages_death_completeness",
    "pf_ratio": "birth_completeness",
}
OF_ADULTS_WITHOUT_A_HEADLINE = {"joint_regression"}


@pytest.mark.parametrize(("method", "indicator"), OTHER_MEANINGS.items())
def test_the_second_name_repeats_the_released_rows(method, indicator):
    released, named = (
        figures(analysis_of_case("invented"), method, name).drop(columns="indicator").to_csv(index=False)
        for name in ("completeness", indicator)
    )
    assert released.count("\n") > 1
    assert named == released


def test_in_every_other_method_completeness_is_of_adult_deaths():
    giving = set(analysis_of_case("invented").estimates.query("indicator == 'completeness'")["method"])
    of_adults = {method.id for method in catalogue().values() if COMPLETENESS in method.headlines}
    assert giving - of_adults - OF_ADULTS_WITHOUT_A_HEADLINE == set(OTHER_MEANINGS)

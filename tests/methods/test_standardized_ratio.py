"""Indirect standardization gives an area's own expected deaths, beside those scaled to the standard."""

import pytest

from tests.support import analysis_of, checks_of, figure, figures, study_of

METHOD = "indirect_standardization"
AGES = ("0-14", "15-44", "45-59", "60-74", "75+")
PEOPLE = {"Large": [300_000, 400_000, 200_000, 80_000, 20_000], "Small": [2_000, 4_000, 2_000, 1_500, 500]}
DEATHS = {"Large": [600, 800, 1_600, 2_400, 2_000], "Small": [6, 12, 24, 67, 75]}
EXPECTED = [4, 8, 16, 45, 50]
"""The rates of Large, which are 2, 2, 8, 30 and 100 per 1,000, times the people of Small."""


def run(times=1):
    def rows(counts, when, scale):
        cells = (
            (area, age, count * scale(area)) for area in counts for age, count in zip(AGES, counts[area], strict=True)
        )
        return "".join(f"{area},{when},both,{age},{count}\n" for area, age, count in cells)

    population = "area,date,sex,age,population\n" + rows(PEOPLE, "2010-07-01", lambda _area: 1)
    deaths = "area,year,sex,age,deaths\n" + rows(DEATHS, 2010, lambda area: times if area == "Large" else 1)
    return analysis_of(
        study_of(f'[methods.{METHOD}]\nstandard = "Large"', population=population, deaths=deaths), METHOD
    )


def test_the_ratio_is_of_observed_to_expected_deaths():
    analysis = run()
    assert figures(analysis, METHOD, "own_expected_deaths", area="Small")["value"].tolist() == pytest.approx(
        [123, *EXPECTED]
    )
    assert figure(analysis, METHOD, "standardized_mortality_ratio", area="Small") == pytest.approx(184 / 123)
    assert figure(analysis, METHOD, "standardized_mortality_ratio", area="Large") == pytest.approx(1)
    assert figure(analysis, METHOD, "expected_deaths", area="Small", age="") == pytest.approx(123 * 100)


def test_a_standard_with_wrong_counts_makes_every_area_doubtful():
    assert "doubtful_standard" not in checks_of(run(), METHOD)
    assert set(figures(run(times=10), METHOD, "standardized_mortality_ratio")["status"]) == {"doubtful"}

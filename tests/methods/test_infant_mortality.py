"""Expected figures are worked by hand from Rincón's (1979) formulas and the invented counts."""

import pytest

from tests.support import analysis_of, checks_of, figure, figures, study_of

METHOD = "infant_mortality"
BIRTHS = "year,births\n1999,1000\n2000,1100\n"
DEATHS = "year,sex,age,deaths\n1999,both,0,50\n2000,both,0,60\n2001,both,0,55\n"


def run(settings="", **tables):
    return analysis_of(study_of(f"[methods.{METHOD}]\n{settings}", **tables), METHOD)


def test_the_four_rates():
    analysis = run("year = 2000\nseparation_factor = 0.25", births=BIRTHS, deaths=DEATHS)
    rates = [figure(analysis, METHOD, f"imr_{name}") for name in ("classic", "cohort", "additive", "refined")]
    assert rates == pytest.approx([0.054545, 0.053409, 0.055909, 0.055856], abs=5e-7)


def test_without_a_separation_factor_only_the_classic_rate_is_given():
    estimates = run(births=BIRTHS, deaths=DEATHS).estimates
    assert estimates[["period", "indicator"]].values.tolist() == [["1999", "imr_classic"], ["2000", "imr_classic"]]


def test_deaths_by_year_of_birth_are_counted_and_not_weighed():
    by_days = (
        "year,age_days,birth_year,deaths\n2000,0-27,2000,30\n2000,28-364,2000,18\n2000,0-27,1999,2\n"
        "2000,28-364,1999,10\n2001,0-364,2000,7\n2001,0-364,2001,50\n"
    )
    analysis = run("year = 2000", births=BIRTHS, infant_deaths=by_days)
    assert figure(analysis, METHOD, "separation_factor") == pytest.approx(0.2)
    assert figure(analysis, METHOD, "imr_cohort") == pytest.approx(55 / 1100)
    assert figure(analysis, METHOD, "neonatal_rate") == pytest.approx(32 / 1100)


def test_a_wide_band_makes_only_the_factor_doubtful():
    analysis = run(births=BIRTHS, infant_deaths="year,age_days,deaths\n2000,0-27,30\n2000,28+,30\n")
    assert figure(analysis, METHOD, "separation_factor") == pytest.approx((28 + 393) / 730 / 2)
    status = analysis.estimates.set_index("indicator")["status"]
    assert (status["separation_factor"], status["imr_classic"]) == ("doubtful", "ok")


def test_neonatal_deaths_are_never_taken_for_all_infant_deaths():
    neonatal = "year,age_days,deaths\n2000,0-6,20\n2000,7-27,10\n"
    assert run(births=BIRTHS, infant_deaths=neonatal).estimates.empty
    analysis = run("year = 2000", births=BIRTHS, infant_deaths=neonatal, deaths=DEATHS)
    assert figure(analysis, METHOD, "imr_classic") == pytest.approx(60 / 1100)


def test_the_group_0_1_is_not_taken_for_infants():
    assert run(births=BIRTHS, deaths=DEATHS.replace(",0,", ",0-1,")).estimates.empty


def test_more_deaths_than_births_give_no_rate():
    analysis = run(births="year,births\n1999,10\n2000,1100\n", deaths=DEATHS)
    assert figures(analysis, METHOD, "imr_classic")["period"].tolist() == ["2000"]
    assert "deaths_exceed_births" in checks_of(analysis, METHOD)

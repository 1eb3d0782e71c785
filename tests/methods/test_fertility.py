"""The P/F ratio, el-Badry's correction, and what they and the births pass on to other methods."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from cabalidad.demography.parities import rates_by_age_at_birth
from cabalidad.demography.simulation import Scenario
from tests.methods.inquiries import (
    BIRTHS_REGISTERED,
    CONSTANT_FERTILITY,
    exhibits_of,
    in_areas,
    messages_of,
    results_of,
    simulated_tables,
)
from tests.support import analysis_of, checks_of, english, figure, figures, study_of, table_of


def run(*methods, settings="", **tables):
    return analysis_of(study_of(settings, **tables), *methods)


def test_births_missed_by_the_census_question_are_restored():
    children = simulated_tables()["children"]
    analysis = run("pf_ratio", children=children.assign(births_last_year=children["births_last_year"] * 0.75))
    assert figure(analysis, "pf_ratio", "correction_factor") == approx(1 / 0.75, rel=0.02)
    assert figure(analysis, "pf_ratio", "total_fertility") == approx(CONSTANT_FERTILITY, rel=0.02)
    assert figures(analysis, "pf_ratio", "completeness").empty
    assert checks_of(analysis, "pf_ratio") == {"unconfirmed_coefficients"}


def test_the_completeness_of_registered_births_is_recovered_even_from_a_sample():
    tables = simulated_tables()
    sample = tables["children"].copy()
    sample[["women", "children_born", "children_surviving", "births_last_year"]] /= 20
    analysis = run("pf_ratio", children=sample, births=tables["births"], population=tables["population"])
    assert figure(analysis, "pf_ratio", "completeness", period="2009/2011") == approx(BIRTHS_REGISTERED, abs=0.01)
    by_question, by_register = (
        figures(analysis, "pf_ratio", "fertility_rate", period=period)["value"].to_numpy()
        for period in figures(analysis, "pf_ratio", "total_fertility")["period"]
    )
    assert by_question == approx(by_register, abs=0.004)
    assert exhibits_of(analysis, "pf_ratio")

    without_census = run("pf_ratio", children=sample, births=tables["births"])
    assert figures(without_census, "pf_ratio", "completeness").empty
    assert "cannot describe the same women" in messages_of(without_census, "pf_ratio")


def test_falling_fertility_is_cautioned():
    assert "ratios_rise" in checks_of(run("pf_ratio", children=simulated_tables(Scenario())["children"]), "pf_ratio")


def test_the_p_f_ratio_needs_all_seven_groups():
    analysis = run("pf_ratio", children=table_of("malawi-2008", "children")[:6])
    assert "every group from 15-19 to 45-49" in messages_of(analysis, "pf_ratio")


def test_moving_the_rates_keeps_their_sum():
    rates = np.random.default_rng(2).uniform(0.01, 0.3, (20, 7))
    assert rates_by_age_at_birth(rates).sum(axis=-1) == approx(rates.sum(axis=-1))


def test_el_badry_gives_back_the_true_parities():
    truth = run("el_badry", parity=simulated_tables()["parity"])
    assert checks_of(truth, "el_badry") == {"no_correction_needed"}
    parity = simulated_tables(childless_unstated=0.4)["parity"].copy()
    # On top of that, 3% of all women do not answer.
    silent = parity.groupby("age", observed=True)["women"].transform("sum") * 0.03 * (parity["parity"] == "unknown")
    analysis = run("el_badry", parity=parity.assign(women=parity["women"] * 0.97 + silent))
    assert figure(analysis, "el_badry", "true_unknown") == approx(0.03)
    found, true = (list(figures(outcome, "el_badry", "parity")["value"]) for outcome in (analysis, truth))
    assert found == approx(true)
    assert exhibits_of(analysis, "el_badry") and exhibits_of(truth, "el_badry")


def unknown_at_all_ages():
    parity = simulated_tables()["parity"]
    everyone = parity.groupby("age", observed=True)["women"].transform("sum")
    rising = parity["age"].astype(str).str[:2].astype(int) / 300
    return parity.assign(women=parity["women"].where(parity["parity"] != "unknown", everyone * rising))


def test_unknowns_that_are_not_the_childless_are_left_out():
    analysis, truth = (run("el_badry", parity=table) for table in (unknown_at_all_ages(), simulated_tables()["parity"]))
    assert checks_of(analysis, "el_badry") == {"no_correction_possible"}
    assert figures(analysis, "el_badry", "true_unknown").empty
    assert figure(analysis, "el_badry", "parity", age="20-24") == approx(
        figure(truth, "el_badry", "parity", age="20-24")
    )


@pytest.mark.parametrize(("method", "indicator"), [("trussell", "q5"), ("pf_ratio", "pf_ratio")])
def test_corrected_parities_reach_the_other_methods(method, indicator):
    tables = simulated_tables(childless_unstated=0.4)
    parity = tables["parity"]
    unknown = parity[parity["parity"] == "unknown"].set_index("age")["women"]
    children = tables["children"]
    answered = children["women"] - children["age"].astype(str).map(unknown)
    # The births of the last year are still those of all the women.
    biased = children.assign(
        women=answered, births_last_year=children["births_last_year"] * answered / children["women"]
    )
    corrected = run(method, children=biased, parity=parity)
    true, wrong, mended = (
        figures(analysis, method, indicator, age="20-24")["value"].to_numpy()
        for analysis in (
            run(method, children=children),
            run(method, children=biased),
            corrected,
        )
    )
    assert mended == approx(true, rel=0.001)
    assert wrong != approx(true, rel=0.02)
    assert "parities_corrected" in checks_of(corrected, method)


def test_an_area_that_cannot_be_corrected_takes_nothing_from_el_badry():
    children = simulated_tables()["children"]
    parity = in_areas(a=simulated_tables(childless_unstated=0.4)["parity"], b=unknown_at_all_ages())
    analysis = run("trussell", children=in_areas(a=children, b=children), parity=parity)
    assert {finding.area for finding in analysis.findings if finding.method == "trussell"} == {"a"}


def mean_age_and_origin(analysis, area=0):
    choice = results_of(analysis, "palloni_heligman")[0].choices["mean_age"]
    return choice.value[area], english(choice.origin.at(area))


def test_each_area_takes_the_mean_age_of_mothers_from_the_best_births_it_has():
    asked = table_of("malawi-2008", "children")
    not_asked = asked.assign(births_last_year="")
    ages = ["10-14", *asked["age"][:-1], "45+"]
    births = pd.DataFrame({"year": 2008, "mother_age": ages, "births": [0, 0, 300, 100, 0, 0, 0, 0]})
    analysis = run(
        "palloni_heligman",
        children=in_areas(a=asked, b=not_asked, c=not_asked),
        births=in_areas(a=births, b=births, c=births.assign(births=0)),
    )
    assert [mean_age_and_origin(analysis, area) for area in range(3)] == [
        (approx(26.221, abs=0.001), "From the births of the year before 18 June 2008."),
        ((3 * 22.5 + 27.5) / 4, "From the registered births of 2008."),
        (27, "Assumed, for lack of births by age."),
    ]
    assert [finding.area for finding in analysis.findings if finding.check == "mean_age_assumed"] == ["c"]


@pytest.mark.parametrize(("given", "taken"), [(28.5, 28.5), (34, 27)])
def test_a_mean_age_of_mothers_need_be_typed_only_once(given, taken):
    settings = f"methods.timaeus_orphanhood.mean_age = {given}"
    analysis = run("palloni_heligman", settings=settings, children=table_of("nicaragua-1971", "children"))
    assert mean_age_and_origin(analysis)[0] == taken

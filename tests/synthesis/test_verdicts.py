"""The verdict, and every number and direction in the sentences of the first page. The truth is a simulation's."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from cabalidad.demography.interval_estimate import IntervalEstimate
from cabalidad.demography.simulation import Faults, Scenario, observe, project
from cabalidad.publishing.document import Paragraph, Table
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.technical.conclusions import conclusions
from cabalidad.publishing.technical.recommended import recommended
from cabalidad.publishing.technical.summary import summary
from cabalidad.study.simulated.inquiries import inquiry_tables
from cabalidad.study.simulated.registers import register_tables, truth_table
from cabalidad.synthesis.verdict import kind_of, obstacles
from tests.quality.planting import scaled, swapped
from tests.support import (
    ROOT,
    SHARED,
    analysis_of,
    case_folder,
    command,
    english,
    figure,
    figures,
    needs_outside_data,
    simulated,
    study_of,
)


def run(tables, settings="", methods=("recommended",)):
    return analysis_of(study_of(settings, **tables), *methods)


def registers(scenario=None, faults=None, **how):
    made, _observed = simulated(scenario, faults, **how)
    return {name: made[name] for name in ("population", "deaths")}


@cache
def example(name):
    return analysis_of(case_folder(name), "recommended")


def first_page(analysis):
    blocks = summary(ReportContext(analysis)).blocks
    labels = [label for block in blocks if isinstance(block, Table) for label in block.columns[0].values]
    return " ".join(english(text) for text in [*(b.text for b in blocks if isinstance(b, Paragraph)), *labels])


def row(analysis, indicator, age="", sex="both"):
    (found,) = figures(analysis, "recommended", indicator, age=age, sex=sex).itertuples()
    return found


@pytest.mark.parametrize(
    ("completeness", "one_census", "kind", "obstacle"),
    [
        ((0.8, 0.76, 0.84), False, "incomplete", ""),
        ((0.96, 0.93, 0.99), False, "incomplete", ""),
        ((0.96, 0.9, 1.02), False, "complete", ""),
        ((1.09, 1.03, 1.15), False, "complete", ""),
        ((1.04, 0.84, 1.5), True, "complete", ""),
        ((0.5, 0.35, 0.8), True, "incomplete", ""),
        ((0.8, 0.65, 1.1), True, "not_measurable", "one_census"),
        ((0.95, 0.6, 1.5), False, "not_measurable", "wide"),
        ((1.2, 1.15, 1.25), False, "not_measurable", "excess"),
        ((1.4, 0.9, 2.0), True, "not_measurable", "excess"),
        ((np.nan,) * 3, False, "not_measurable", "too_little"),
    ],
)
def test_the_rule_is_the_one_in_the_manual(completeness, one_census, kind, obstacle):
    no = np.zeros(1, bool)
    (found,) = obstacles(IntervalEstimate(*np.array(completeness)[:, None]), one_census, no, no)
    assert (kind_of(completeness[0], completeness[2], found), found) == (kind, obstacle)


@pytest.mark.parametrize(
    ("name", "kind", "obstacle"),
    [
        ("ecuador-1974", "complete", ""),  # Méndez finds adult deaths well registered
        ("mexico-1930", "not_measurable", "ages"),  # Mina finds that the ages forbid a figure
        ("sweden-1965-1970", "complete", ""),  # Bennett and Horiuchi have 1.00 here, and 0.65 for Korea
        ("korea-1970-1975", "incomplete", ""),
        ("sweden-1976", "complete", ""),
        ("mexico-1930-1940", "not_measurable", "no_deaths"),
    ],
)
def test_the_verdicts_of_the_papers(name, kind, obstacle):
    assert {(verdict.kind, verdict.obstacle) for verdict in example(name).verdicts} == {(kind, obstacle)}


@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "inputs").iterdir()))
def test_every_area_of_every_example_has_a_verdict_or_the_reason_for_none(name):
    analysis = example(name)
    assert {verdict.area for verdict in analysis.verdicts} == set(analysis.study.areas)
    assert all(
        bool(verdict.reason and verdict.remedy) == (verdict.kind == "not_measurable") for verdict in analysis.verdicts
    )
    assert sum(finding.check.startswith("verdict_") for finding in analysis.findings) == len(analysis.verdicts)


def test_badly_stated_ages_forbid_a_figure_from_one_census_but_not_from_two():
    faults = Faults(0.6, heaping=0.3, death_heaping=0.3, heaping_on_tens=0.7)
    tables = registers(faults=faults)
    alone = tables | {"population": tables["population"].query("date < '2005'")}
    assert {verdict.obstacle for verdict in run(alone).verdicts} == {"ages"}
    assert {verdict.kind for verdict in run(tables).verdicts} == {"incomplete"}


def test_the_terminal_gives_the_verdict():
    printed = " ".join(command("estimate", case_folder("mexico-1930"), "--method", "recommended").stdout.split())
    assert "cannot measure what share of adult deaths is registered. The ages are too irregular" in printed


def test_where_nothing_is_measurable_no_corrected_figure_is_on_the_first_page():
    page = first_page(analysis_of(case_folder("mexico-1930"), "life_table", "recommended"))
    assert "Life expectancy at birth, uncorrected" in page
    assert "%" not in page and "Once corrected" not in page


@pytest.fixture(scope="module")
def observed():
    return observe(project(Scenario()), Faults(completeness=0.7, child_completeness=0.6, birth_completeness=0.85))


@pytest.fixture(scope="module")
def full(observed):
    made = register_tables(observed)
    tables = {name: made[name] for name in ("population", "deaths", "births")}
    return run(tables | {"children": inquiry_tables(observed, None)["children"]})


def test_every_number_of_the_answers_is_that_of_the_estimates(full):
    said = " ".join(
        english(exhibit.text) for exhibit in full.runs[0].results[-1].exhibits(0) if hasattr(exhibit, "role")
    )
    c, e0, q5, births, children = (
        row(full, *key)
        for key in (["completeness"], ["e", 0], ["q5"], ["birth_completeness"], ["child_death_completeness"])
    )
    registered = row(full, "registered_e", 0).value
    for sentence in (
        f"incomplete in 2000–2010: about 70% were registered (probably between {c.lower:.0%} and {c.upper:.0%})",
        f"at birth was {e0.value:.1f} years ({e0.lower:.1f} to {e0.upper:.1f}), where the register alone gives "
        f"{registered:.1f}",
        f"about {1000 * q5.value:.0f} died before the age of five (probably between {1000 * q5.lower:.0f} and "
        f"{1000 * q5.upper:.0f})",
        f"about {births.value:.0%} of the births that the census implies ({births.lower:.0%} to {births.upper:.0%})",
        f"About {children.value:.0%} of the deaths of children under five were registered ({children.lower:.0%} to "
        f"{children.upper:.0%})",
    ):
        assert sentence in said
    assert "About 30 of every 100 adult deaths" in english(conclusions(ReportContext(full)).blocks[0].items[0])


@pytest.mark.parametrize("gain", [0.15, 0.3])
def test_the_reports_of_women_are_carried_forward_as_mortality_falls(gain):
    """The reports of 2000 refer to about 1996, nine years before the middle of the interval."""
    observed = observe(project(Scenario(life_expectancy_gain=gain)), Faults(0.7, child_completeness=0.5))
    made, children = register_tables(observed), inquiry_tables(observed, None)["children"]
    earlier = children.assign(date="2000-07-02")
    analysis = run(
        {"population": made["population"], "deaths": made["deaths"], "children": earlier},
        "",
        ("trussell", "recommended"),
    )
    reported, date = (figure(analysis, "trussell", name, sex="female", age="") for name in ("q5", "reference_date"))
    assert row(analysis, "q5", sex="female").value == pytest.approx(
        reported * np.exp(-0.025 * (2005.5 - date)), rel=0.002
    )


@pytest.mark.parametrize(("completeness", "power"), [(1, 1), (0.8, 1.25), (0.6, 1.25)])
def test_without_reports_child_mortality_comes_from_the_register(completeness, power):
    """An epidemic raises the adults' level, and must not raise the children's with it."""
    faults = Faults(completeness, child_completeness=completeness ** (power - 1))
    made, observed = simulated(Scenario(epidemic=0.015), faults, yearly=False)
    analysis = run({name: made[name] for name in ("population", "deaths")})
    for true in truth_table(observed).query("indicator == 'q5'").itertuples():
        assert row(analysis, "q5", sex=true.sex).value == pytest.approx(true.value, rel=0.03)


def test_a_register_that_misses_most_children_is_said_to():
    made, observed = simulated(Scenario(), Faults(0.7, child_completeness=0.15), yearly=False)
    analysis = run({name: made[name] for name in ("population", "deaths")})
    (true,) = truth_table(observed).query("indicator == 'q5' and sex == 'female'")["value"]
    assert row(analysis, "q5", sex="female").upper > 0.9 * true
    assert row(analysis, "e", 0).status == "doubtful"
    assert "seems to miss most deaths of children" in first_page(analysis)


def test_an_epidemic_keeps_assumed_child_mortality_off_the_first_page():
    usual, epidemic = (run(registers(Scenario(epidemic=size), Faults(0.8), yearly=False)) for size in (0, 0.015))
    assert "ife expectancy at birth was" in first_page(usual) and "young adults" not in first_page(usual)
    page, e5, dying = first_page(epidemic), row(epidemic, "e", 5), row(epidemic, "q15_60")
    assert f"life expectancy at age 5 was {e5.value:.1f} years ({e5.lower:.1f} to {e5.upper:.1f})" in page
    assert f"about {1000 * dying.value:.0f} of every 1,000 people aged 15 would die before 60" in page
    assert "the mortality of young adults is far higher" in page
    assert not re.search("ife expectancy at birth was|Life expectancy at birth|Under-five", page)


def test_a_sex_with_another_verdict_is_named_with_its_own_figure():
    tables = registers(yearly=False)
    deaths = scaled("deaths", 0.84, sex="female")(scaled("deaths", 1.09, sex="male")(tables["deaths"]))
    analysis = run(tables | {"deaths": deaths})
    female, both = row(analysis, "completeness", sex="female"), row(analysis, "completeness")
    page = first_page(analysis)
    assert f"complete or nearly so in 2000–2010: about {both.value:.0%} were registered" in page
    assert f"A shortfall of up to {1 - both.lower:.0%} cannot" in page
    assert f"Females alone: incomplete (84%, probably between {female.lower:.0%} and {female.upper:.0%})" in page
    assert "Males alone" not in page


def test_the_sex_that_is_corrected_is_named_where_both_reach_100():
    males = row(example("ecuador-1974"), "completeness", sex="male").value
    assert f"The estimate for males is {males:.0%}, so their deaths alone" in first_page(example("ecuador-1974"))


def test_many_areas_are_counted_by_verdict():
    shares = [0.6, 0.7, 0.8, 1, 1, 1]
    tables = registers(Scenario(populations=6), Faults(shares), yearly=False)
    page = first_page(run(tables | {"deaths": scaled("deaths", 1.4, area="Z6")(tables["deaths"])}))
    assert "can tell in 2 areas; incomplete in 3 areas; not measurable from these data in 1 area. In Z6:" in page
    assert re.search("runs from 60% in Z1 to 100% in Z[45]", page)


def test_a_warning_that_bears_on_the_headline_is_said_in_words():
    tables = registers(faults=Faults(0.8))
    population = tables["population"]
    later = population["date"] > "2005"
    page = first_page(run(tables | {"population": population.mask(later, swapped(population))}))
    assert "cannot measure what share" in page
    assert "Population (2010): The sexes look swapped." in page
    page = first_page(run(tables | {"deaths": scaled("deaths", 2, year=2004)(tables["deaths"])}))
    assert "Registered deaths (2004): The count of one period is far from that of the next." in page


def recommended_chapter(analysis):
    """Gives the words of its paragraphs, and its tables by title."""
    blocks = recommended(ReportContext(analysis)).blocks
    words = " ".join(english(block.text) for block in blocks if isinstance(block, Paragraph))
    return words, {english(block.title): block for block in blocks if isinstance(block, Table)}


def test_wrong_counts_get_neither_a_recommendation_nor_a_diagnosis():
    tables = registers(faults=Faults(0.8))
    population = tables["population"]
    population = population.mask(population["date"] > "2005", swapped(population))
    words, shown = recommended_chapter(run(tables | {"population": population}))
    assert "The sexes look swapped" in words
    assert "There is no sign of" not in words
    assert {title.partition(". ")[0].partition(", 2")[0] for title in shown} == {
        "Figures of the fit, not recommended",
        "Corrected life table",
    }
    assert all("not for publication" in english(table.note) for table in shown.values())


def test_the_table_of_recommended_figures_marks_those_that_are_doubtful():
    """The data are sound, so the one doubtful figure is q(5), which no report of women measures."""
    words, shown = recommended_chapter(run(registers(faults=Faults(0.8))))
    labels = map(english, shown["Recommended figures, 2000–2010"].columns[0].values)
    assert {label for label in labels if "†" in label} == {"Under-five mortality, per 1,000 †"}
    assert re.search(r"There is no sign of [^.]* or [^.]*\.", words)


def test_the_first_page_of_a_study_of_one_sex_names_it():
    tables = {name: table.query("sex == 'female'") for name, table in registers(faults=Faults(0.8)).items()}
    assert first_page(run(tables)).startswith("Females: The registration of adult deaths was incomplete")


def test_a_repair_is_said_and_a_warning_that_does_not_bear_is_not():
    made, _observed = simulated(faults=Faults(0.8))
    deaths = scaled("deaths", 2, year=1999)(scaled("deaths", 0, year=2005)(made["deaths"]))
    page = first_page(run({"population": made["population"], "deaths": deaths}))
    assert "(2005): All or most of the records of that date are missing. The period was left out" in page
    assert "cast doubt" not in page


@pytest.mark.parametrize("migration", [-0.008, 0.008])
def test_a_departure_names_the_fault_that_misleads_the_standard_methods(migration):
    analysis = run(registers(Scenario(migration=migration), Faults(0.7), yearly=False), "", ("ggb", "recommended"))
    own, balance = (figure(analysis, name, "completeness", sex="female", age="") for name in ("recommended", "ggb"))
    gap, effect = (row(analysis, name, sex="female").value for name in ("departure", "departure_from_migration"))
    assert abs(own - 0.7) < abs(balance - 0.7) / 2
    assert 0 < gap / (own - balance) <= 1
    assert effect == pytest.approx(0.7 - balance, rel=0.35)  # the line is redrawn through cohorts, so only roughly
    said = " ".join(
        english(exhibit.text) for exhibit in analysis.runs[-1].results[0].exhibits(0) if hasattr(exhibit, "role")
    )
    direction = "may lower" if balance < 0.7 else "may raise"
    assert f"unrecorded migration, which {direction} their figures by {100 * abs(effect):.1f} points" in said
    low, high, here = map(
        int, re.search(r"SEG with δ\) give from (\d+)% to (\d+)%, against (\d+)% here", said).groups()
    )
    assert (low <= round(100 * balance) <= high, here) == (True, round(100 * own))


def test_sound_data_have_no_departure_worth_a_word(full):
    assert (figures(full, "recommended", "departure")["value"].abs() < 0.01).all()
    assert "standard methods" not in first_page(full)


def test_one_census_of_an_ageing_population_is_raised_and_that_of_a_young_one_is_not():
    old = Scenario(life_expectancy=76, fertility=2.6, final_fertility=1.7, decline_start=-40, life_expectancy_gain=0.3)
    young = replace(Scenario(), fertility=6.5, final_fertility=6.5)
    factors = []
    for scenario in (old, young):
        tables = registers(scenario, Faults(0.7))
        analysis = run(tables | {"population": tables["population"].query("date < '2005'")})
        found = row(analysis, "completeness", sex="female")
        assert found.lower < 0.7 < found.upper
        factors.append(analysis.runs[0].results[0].corrected.adults.ageing[0])
    assert factors[0] > 1.05
    assert factors[1] == pytest.approx(1, abs=0.01)


@needs_outside_data
def test_south_africa_agrees_with_the_growth_balance_and_admits_a_complete_register():
    analysis = analysis_of(SHARED / "real" / "south-africa-2001-2007", "recommended")
    found = row(analysis, "completeness", sex="male")
    # The R package DDM gives 0.91 to 0.94 by the three methods that allow for unequal coverage.
    assert found.lower < 0.906 and abs(found.value - 0.92) < 0.04 and found.upper > 1
    assert "the mortality of young adults is far higher" in first_page(analysis)

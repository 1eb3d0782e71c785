"""The reading printed under each method: every number, and every word of direction or grade.

A number is held against arithmetic on the input, a published figure or the estimates table. A figure that "would be"
is held against a second analysis in which the supposition is true. Most cases are of the second area of the invented
example, so that a figure taken from the wrong area is seen.
"""

import ast
from functools import cache
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from cabalidad import methods
from cabalidad.common.text import Text
from cabalidad.demography.simulation import Faults
from cabalidad.methods.framework.exhibits import Comment
from tests.methods.inquiries import BIRTHS_REGISTERED, CONSTANT_FERTILITY, simulated_tables
from tests.sentences.patterns import assert_says, fits
from tests.support import (
    analysis_of,
    analysis_of_case,
    case_folder,
    english,
    figure,
    figures,
    simulated,
    study_of,
    table_of,
)

AREA, FIRST, SECOND = "Z2", "2000-07-02", "2010-07-02"
READINGS = {}


class Case:
    """One method's result for one area, sex and period."""

    def __init__(self, analysis, method, sex="female", period=None, area=None):
        (run,) = (run for run in analysis.runs if run.method.id == method)
        (result,) = (
            result
            for result in run.results
            if result.case.sex == sex and period in (None, result.case.period.label) and area in (None, *result.areas)
        )
        position = result.areas.tolist().index(area) if area else 0
        self.comments = [exhibit.text for exhibit in result.exhibits(position) if isinstance(exhibit, Comment)]
        self.analysis, self.method = analysis, method
        self.labels = {"sex": sex, "period": result.case.period.label, "area": result.areas[position]}

    def __call__(self, indicator, age=""):
        """Gives the figure of the estimates table."""
        return figure(self.analysis, self.method, indicator, age=age, **self.labels)


def invented(method, period=None, sex="female"):
    return Case(analysis_of_case("invented"), method, sex, period, AREA)


def reading(*variants):
    """Registers a function that gives a case, a pattern, and the numbers that belong in it."""

    def register(function):
        for variant in variants or [()]:
            arguments = variant if isinstance(variant, tuple) else (variant,)
            name = "-".join([function.__name__, *map(str, arguments)])
            READINGS[name] = cache(lambda arguments=arguments: function(*arguments))
        return function

    return register


# The bands are those of the United Nations' Demographic Yearbook: 105, 110, 125 and 175.
@reading(
    (1.05, "highly accurate"),
    (1.07, "fairly accurate"),
    (1.12, "fairly accurate"),
    (1.14, "approximate"),
    (1.32, "approximate"),
    (1.35, "rough"),
    (2.12, "rough"),
    (2.18, "very rough"),
)
def whipple(heap, band):
    counts = [10_000 * (heap if age % 5 == 0 else 1) for age in range(81)]
    census = pd.DataFrame({"date": SECOND, "sex": "female", "age": [*range(80), "80+"], "population": counts})
    case = Case(analysis_of(study_of(population=census), "age_heaping"), "age_heaping")
    return case, f"Population. Whipple's index is {{}}: the ages are {band}.", 500 * heap / (heap + 4)


# The United Nations' bands begin at 20 and 40.
@reading((1.02, "accurate", 0, 20), (1.07, "inaccurate", 20, 40), (1.15, "highly inaccurate", 40, 100))
def age_sex_accuracy(swing, band, low, high):
    ages = [*(f"{age}-{age + 4}" for age in range(0, 80, 5)), "80+"]
    census = pd.concat(
        pd.DataFrame({"date": SECOND, "sex": sex, "age": ages, "population": 1e4 * size * step ** (np.arange(17) % 2)})
        for sex, size, step in (("female", 50, 1), ("male", 50, swing))
    )
    case = Case(analysis_of(study_of(population=census), "age_sex_accuracy"), "age_sex_accuracy", "both")
    assert low < case("un_index_adjusted") < high
    return case, f"adjusted for size, is {{}} ({band}).", case("un_index_adjusted")


@reading(("female", "girls"), ("male", "boys"), ("both", "children"))
def trussell(sex, children):
    case = invented("trussell", sex=sex)
    pattern = f"Around {{}}, about {{}} of every 1,000 {children} born died before age five."
    return case, pattern, np.floor(case("reference_date")), 1000 * case("q5")


@reading("sullivan", "brass_child", "trussell_1975")
def undated_child_mortality(method):
    case = invented(method)
    return case, "give an under-five mortality of {} per 1,000.", 1000 * case("q5")


@reading(("female", "women"), ("male", "men"))
def orphanhood(sex, adults):
    case = invented("timaeus_orphanhood", sex=sex)
    pattern = f"of around {{}}, about {{}} of every 1,000 {adults} aged 15 would die before 60."
    return case, pattern, np.floor(case("reference_date")), 1000 * case("q15_60")


@cache
def two_towns():
    """The standard has rates of 2, 4 and 50 per 1,000, and 13.16 in all. The town has 5, 6 and 70, and 8.7 in all."""
    counts = {"Standard": ([2.5e4, 5.4e4, 2.1e4], [50, 216, 1050]), "Town": ([2e4, 1.8e4, 2e3], [100, 108, 140])}
    table = pd.concat(
        pd.DataFrame({"area": area, "sex": "both", "age": ["0-14", "15-59", "60+"], "population": own, "deaths": dead})
        for area, (own, dead) in counts.items()
    )
    chosen = ("direct_standardization", "indirect_standardization")
    study = study_of(
        "".join(f'[methods.{method}]\nstandard = "Standard"\n' for method in chosen),
        population=table.drop(columns="deaths").assign(date=SECOND),
        deaths=table.drop(columns="population").assign(year=2010),
    )
    return analysis_of(study, "death_rates", *chosen)


TOWN_RATE, STANDARD_RATE, EXPECTED_DEATHS = 348 / 40, 1316 / 100, 20 * 2 + 18 * 4 + 2 * 50


@reading()
def crude_rate():
    return Case(two_towns(), "death_rates", "both", area="Town"), "The crude rate is {} deaths per 1,000", TOWN_RATE


@reading()
def direct_standardization():
    case = Case(two_towns(), "direct_standardization", "both", area="Town")
    pattern = "standard (Standard), the crude rate of {} per 1,000 would be {}."
    return case, pattern, TOWN_RATE, 0.25 * 5 + 0.54 * 6 + 0.21 * 70


@reading()
def indirect_standardization():
    case, expected = Case(two_towns(), "indirect_standardization", "both", area="Town"), EXPECTED_DEATHS / 40
    pattern = (
        "would be {} per 1,000, against the standard's own {}. Their ratio, {}, turns the crude rate of {} into {}."
    )
    index = STANDARD_RATE / expected
    return case, pattern, expected, STANDARD_RATE, index, TOWN_RATE, index * TOWN_RATE


@reading()
def standardized_mortality_ratio():
    case = Case(two_towns(), "indirect_standardization", "both", area="Town")
    pattern = "would have {} deaths a year, and it has {}: a standardized mortality ratio of {}."
    return case, pattern, EXPECTED_DEATHS, 348, 348 / EXPECTED_DEATHS


_LOG_QUADRATIC = "with q(5) = {} and k = {}, gives a life expectancy at birth of {} years. The value of q(5) "


@reading()
def model_beside_a_life_table():
    case = invented("life_table", FIRST)
    pattern = _LOG_QUADRATIC + "is that of the uncorrected life table."
    return case, pattern, case("q5"), case("k_log_quadratic"), case("e_log_quadratic", 0)


@reading()
def model_from_child_mortality_alone():
    """Without adult mortality, k is 0 by definition."""
    analysis = analysis_of_case("nicaragua-1971")
    case, q5 = Case(analysis, "life_table", "both"), figure(analysis, "trussell", "q5", age="")
    return case, _LOG_QUADRATIC + "comes from Trussell's method", q5, 0, case("e_log_quadratic", 0)


@reading()
def date_of_the_model_alone():
    analysis = analysis_of_case("nicaragua-1971")
    date = figure(analysis, "trussell", "reference_date", age="")
    return Case(analysis, "life_table", "both"), "the table refers to about {}.", int(date)


@reading()
def el_badry():
    """A twentieth of the women have no answer, and so have a third of the childless."""
    childless = {"15-19": 6000, "20-24": 3000, "25-29": 1500, "30-34": 900, "35-39": 600, "40-44": 450, "45-49": 300}
    parity = "date,age,parity,women\n" + "".join(
        f"{SECOND},{age},{born},{women}\n"
        for age, none in childless.items()
        for born, women in ((0, none * 2 // 3), (2, 9500 - none), ("unknown", 500 + none // 3))
    )
    case = Case(analysis_of(study_of(parity=parity), "el_badry"), "el_badry")
    return case, "Parity is truly unknown for {}% of the women.", 5


@reading()
def pf_ratio_of_the_last_year():
    case = invented("pf_ratio", SECOND)
    reported, corrected = case("reported_total_fertility"), case("total_fertility")
    pattern = "The births of the last year are {}% of … is {} as reported, and {} once corrected."
    return case, pattern, 100 * reported / corrected, reported, corrected


@reading()
def pf_ratio_of_a_register():
    """The simulation has a constant fertility of 5.5, and registers 80% of births. P/F is good to about 2%."""
    from_register = dict(simulated_tables())
    from_register["children"] = from_register["children"].drop(columns="births_last_year")
    tables = {name: from_register[name] for name in ("population", "births", "children")}
    case = Case(analysis_of(study_of(**tables), "pf_ratio"), "pf_ratio")
    truth = 100 * BIRTHS_REGISTERED, BIRTHS_REGISTERED * CONSTANT_FERTILITY, CONSTANT_FERTILITY
    pattern = "Registered births are {}% of … is {} as registered, and {} once corrected."
    return case, pattern, *(pytest.approx(value, rel=0.02) for value in truth)


@reading()
def adair_lopez():
    case = invented("adair_lopez", SECOND)
    return case, "The estimate, {}%, covers all ages", 100 * case("completeness")


@reading()
def adair_lopez_with_a_country():
    case = Case(analysis_of_case("peru-2010"), "adair_lopez")
    return case, "The estimate, {}%, covers all ages", 100 * case("completeness")


@reading()
def registered_births():
    """Those aged 5 to 14 at the start of 2010 were born from 1995 to 2004."""
    case = invented("brass_registration", SECOND)
    pattern = "The register holds {}% of the births that the census implies for {} to {}."
    return case, pattern, 100 * case("birth_completeness"), 1995, 2004


@reading()
def registered_deaths_of_children():
    case = Case(analysis_of_case("costa-rica-1973"), "brass_registration", "both")
    pattern = "are {}% for those who would be aged 0-4, {}% for … aged 5-9 and {}% for … aged 10-14."
    return case, pattern, *(100 * case("death_completeness", age) for age in ("0-4", "5-9", "10-14"))


@cache
def ecuador(method, rate=0.03, open_mid=78):
    """The country is the second area, after one with other deaths. Its open group does not move with the rate."""
    tables = {name: table_of("ecuador-1974", name).query("sex == 'female'") for name in ("population", "deaths")}
    population, deaths = tables["population"], tables["deaths"]
    open_group = f"open_mid_age = {open_mid}" if method == "preston_1978" else "open_e = 7"
    settings = f"[methods.{method}]\ngrowth_rate = {rate}\n{open_group}"
    study = study_of(
        settings,
        population=pd.concat([population.assign(area="A"), population.assign(area="B")]),
        deaths=pd.concat(
            [deaths.assign(area="A", deaths=0.7 * deaths["deaths"].astype(float)), deaths.assign(area="B")]
        ),
    )
    return Case(analysis_of(study, method), method, area="B")


@reading()
def preston_1978():
    supposed = [{}, {"open_mid": 83}, {"rate": 0.028}, {"rate": 0.032}]
    value, older, slower, faster = (ecuador("preston_1978", **options)("completeness") for options in supposed)
    pattern = (
        "With the open group 75+ placed at age {}, completeness is {}; at {} it would be {}. "
        "A growth rate {} lower or higher would give {} or {}."
    )
    return ecuador("preston_1978"), pattern, 78, value, 83, older, 0.002, slower, faster


@reading()
def preston_coale():
    slower, faster = (ecuador("preston_coale", rate)("completeness") for rate in (0.028, 0.032))
    pattern = "With a growth rate {} lower or higher, completeness would be {} or {}."
    return ecuador("preston_coale"), pattern, 0.002, slower, faster


@reading()
def three_life_tables():
    case = invented("three_life_tables", FIRST)
    pattern = "from age 10 to 60 is {} by the census, {} by the ages at death and {} by the registered death rates."
    return (
        case,
        pattern,
        *(case(f"lx_{source}", 60) / case(f"lx_{source}", 10) for source in ("population", "deaths", "rates")),
    )


@reading("ggb", "seg", "seg_delta", "ggb_seg")
def ranges_of_ages(method):
    """The ranges tried are those of eight or more of the ages 15, 20 … 75."""
    case = invented(method)
    count = sum(last - first >= 35 for first, last in combinations(range(15, 80, 5), 2))
    pattern = "Ages {} to {} give a completeness of {}. With {} ranges between ages {} and {} … runs from {} to {}."
    used = case("min_age"), case("max_age"), case("completeness")
    assert case("completeness_lowest") < case("completeness_highest")
    return case, pattern, *used, count, 15, 75, case("completeness_lowest"), case("completeness_highest")


@reading()
def forward_projection():
    case = invented("forward_projection")
    pattern = "A single projection gives a median ratio of {}. … divided by {}, which is the estimate."
    return case, pattern, case("one_pass_completeness"), case("completeness")


@cache
def second_census_short():
    """Of a simulated country, 70% of deaths are registered and the second census counts 94%. The first is whole."""
    tables, _observed = simulated(faults=Faults(completeness=0.7, coverage=(1, 0.94)))
    study = study_of(population=tables["population"], deaths=tables["deaths"])
    return analysis_of(study, "ggb_seg", "seg_delta", "joint_regression")


def near(truth):
    """On faultless ages the two-census methods come within 1% of the truth, a third of the gaps to be told apart."""
    return pytest.approx(truth, rel=0.01)


@reading()
def ggb_seg():
    """The line is fitted to ages 5 to 65 by default."""
    pattern = (
        "through ages {} to {} has the first census multiplied by {}. Completeness is then {} against the second "
        "census, and {} against the mean coverage of the two."
    )
    return Case(second_census_short(), "ggb_seg"), pattern, 5, 65, near(0.94), near(0.7 / 0.94), near(0.7 / 0.94**0.5)


@reading()
def seg_delta():
    case = Case(second_census_short(), "seg_delta")
    pattern = (
        "Adding δ = {} to the growth rates amounts to taking the second census as {} times as complete as the first."
    )
    return case, pattern, pytest.approx(-np.log(0.94) / 10, abs=0.001), near(0.94)


@reading()
def joint_regression():
    case = invented("joint_regression")
    pattern = "completeness comes out at {}, and the coverage of the second census at {} times that of the first."
    return case, pattern, case("completeness"), case("census_coverage_ratio")


@reading()
def birth_rates():
    case = invented("birth_rate")
    rate, from_deaths = 1000 * case("birth_rate"), 1000 * case("birth_rate_from_deaths")
    pattern = "is {} according to the life table, {} according to the deaths and {} according to the register"
    return case, pattern, rate, from_deaths, rate * case("birth_completeness")


_SUPPOSING = {
    "cumulated_age_match": ("Life expectancy at birth", "e", 0),
    "life_table_from_deaths": ("Life expectancy at age 5", "e", 5),
    "preston_bennett": ("Life expectancy at age 10", "e", 10),
    "seg_cumulated": ("Completeness", "completeness", ""),
    "net_reproduction": ("Net reproduction rate", "nrr", ""),
}


@cache
def with_second_census_short():
    """The invented example, with growth rates that make up for a second census 1% short after ten years."""
    chosen = [*_SUPPOSING, "preston_integrated"]
    settings = "".join(f"[methods.{method}]\nadd_to_growth_rates = {-np.log(0.99) / 10}\n" for method in chosen)
    names = ("population", "deaths", "births", "migration", "life_table", "children")
    return analysis_of(study_of(settings, **{name: table_of("invented", name) for name in names}), *chosen)


@reading(*_SUPPOSING)
def if_the_second_census_were_short(method):
    label, *indicator = _SUPPOSING[method]
    case, supposed = invented(method), Case(with_second_census_short(), method, area=AREA)
    pattern = label + " is put at {}. If the second census were 1% less complete than assumed, … would be {}."
    return case, pattern, case(*indicator), supposed(*indicator)


@reading()
def preston_integrated():
    case, supposed = invented("preston_integrated"), Case(with_second_census_short(), "preston_integrated", area=AREA)
    pattern = "The birth rate is {} per 1,000 and life expectancy at 5 is {}. If … 1% less complete … be {} and {}."
    return (
        case,
        pattern,
        *(value for estimated in (case, supposed) for value in (1000 * estimated("birth_rate"), estimated("e", 5))),
    )


def with_growth_given(method):
    """Mexico has one census, and a table of growth rates for males."""
    return Case(analysis_of_case("mexico-1930"), method, "male")


@reading()
def if_the_growth_given_were_low():
    method = "life_table_from_deaths"
    tables = {name: table_of("mexico-1930", name) for name in ("exposure", "deaths")}
    raised = analysis_of(study_of(f"[methods.{method}]\nadd_to_growth_rates = 0.001", **tables), method)
    case, supposed = with_growth_given(method), Case(raised, method, "male")
    pattern = "is put at {}. If every growth rate given were too low by 0.001, the right figure would be {}."
    return case, pattern, case("e", 5), supposed("e", 5)


@reading()
def seg_delta_with_growth_given():
    case = with_growth_given("seg_delta")
    return case, "The growth rates given are corrected by adding δ = {}.", case("delta")


@reading()
def ggb_seg_with_growth_given():
    """The period is one year, so the correction is minus the logarithm of the ratio of coverage."""
    case = with_growth_given("ggb_seg")
    pattern = "through ages {} to {} corrects the growth rates given by {}."
    return case, pattern, 5, 65, -np.log(case("census_coverage_ratio"))


@reading()
def joint_regression_with_growth_given():
    case = with_growth_given("joint_regression")
    return case, "As a check only: completeness comes out at {}.", case("completeness")


@reading()
def renewal_equation():
    case = invented("net_reproduction")
    return case, "the renewal equation adds up to {}.", case("renewal_sum")


@reading()
def net_migration():
    """A gain of 1% spread over ten years is 1 per 1,000 a year."""
    case = invented("net_migration")
    by_age = figures(case.analysis, "net_migration", "net_migrants", **case.labels).query("age != ''")
    pattern = "Arrivals less departures at ages {} to {} come to {}, or {} per 1,000 a year. … itself add {} per 1,000."
    last_age = int(by_age["age"].iloc[-1].split("-")[-1])
    return case, pattern, 0, last_age, by_age["value"].sum(), 1000 * case("net_migration_rate"), 1


@reading()
def two_death_distributions():
    case = invented("two_death_distributions")
    return case, "life expectancy at age 5 would be {} years.", case("e", 5)


@cache
def sweden(*slips):
    """Each of these ages is given 3,000 women too many."""
    tables = {
        name: table_of("sweden-1976", name) for name in ("births", "deaths", "exposure", "life_table", "migration")
    }
    exposure = tables["exposure"].astype({"person_years": float})
    exposure.loc[exposure["age"].astype(int).isin(slips), "person_years"] += 3000
    settings = (case_folder("sweden-1976") / "study.toml").read_text(encoding="utf-8")
    analysis = analysis_of(study_of(settings, **tables | {"exposure": exposure}), "age_reconstruction")
    return Case(analysis, "age_reconstruction")


@reading()
def suspect_age():
    """Preston and Coale (1982) found that the yearbook's 52,144 should be 51,644."""
    pattern = "Is the count at age 17 right? It is recorded as {}, but … point to about {}: a difference of {} ({}%)."
    return sweden(), pattern, 52_144, pytest.approx(51_644, abs=10), pytest.approx(500, abs=10), 100 * 500 / 52_144


@reading()
def another_suspect_age():
    return sweden(40), "Is the count at age {} right? … Other ages that stand out: {}.", 40, 17


@reading()
def many_suspect_ages():
    """Seven slips are added to the yearbook's own."""
    return sweden(8, 24, 33, 40, 47, 54, 61), "In all, {} ages stand out", 8


def comment_of(name):
    case, pattern, *expected = READINGS[name]()
    found = [text for text in case.comments if fits(text, pattern)]
    assert len(found) == 1, f"{pattern!r} is not once among {list(map(english, case.comments))}"
    return found[0], pattern, *expected


@pytest.mark.parametrize("name", READINGS)
def test_the_comment_has_the_right_numbers(name):
    assert_says(*comment_of(name))


def templates_in(value):
    if isinstance(value, Text):
        return {value.template} | templates_in(list(value.values.values()))
    return set().union(*map(templates_in, value)) if isinstance(value, list) else set()


def templates_of_comments():
    """Those in the source that have a number in them, and reach a Comment directly or through one name."""
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in Path(methods.__file__).parent.rglob("*.py")]
    functions = [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)]

    def calls(node):
        named = (call for call in ast.walk(node) if isinstance(call, ast.Call))
        return [(getattr(call.func, "id", None) or getattr(call.func, "attr", None), call) for call in named]

    found = set()
    for function in functions:
        for comment in (call for name, call in calls(function) if name == "Comment"):
            names = {name.id for name in ast.walk(comment) if isinstance(name, ast.Name)}
            called = {name for name, _call in calls(comment)}
            assigned = [
                item
                for item in ast.walk(function)
                if isinstance(item, ast.Assign) and getattr(item.targets[0], "id", None) in names
            ]
            for source in (comment, *assigned, *(function for function in functions if function.name in called)):
                messages = (call.args[0] for name, call in calls(source) if name in ("_", "ngettext"))
                found |= {
                    message.value for message in messages if isinstance(message, ast.Constant) and "{" in message.value
                }
    return found


def test_every_comment_with_a_figure_in_it_has_a_reading():
    read = templates_in([comment_of(name)[0] for name in READINGS])
    in_source = templates_of_comments()
    assert "{rate:.1f} according to {source}" in in_source, "the search no longer follows names"
    assert in_source - read == set()

"""What must hold of every paper before it is printed. Figures are held against the table of estimates."""

import re

import numpy as np
import pytest

from cabalidad.common.language import LANGUAGES
from cabalidad.common.tables import TABLES
from cabalidad.publishing.conclusions.quantities import QUANTITIES
from cabalidad.publishing.document import Figure, Paragraph, Table
from cabalidad.synthesis.analysis import catalogue
from tests.paper.support import AWKWARD, EXAMPLES, SIMULATED, SPOILED, named_paper
from tests.support import english, figures

QUANTITY_OF = {english(quantity.label): quantity for quantity in QUANTITIES}
OPTIONS = {name for method in catalogue().values() for name in method.options.model_fields}
IDENTIFIERS = {name for name in (*catalogue(), *OPTIONS, *TABLES) if "_" in name} | {"ggb", "seg"}
FOR_THE_OPERATOR = re.compile(
    r"\w\.(csv|toml|xlsx|html|json)\b|--[a-z]|\b[a-z0-9]+_[a-z0-9_]+\b|\b(ggb|seg)\b| = [\"a-z]{3}"
)


@pytest.fixture(params=[*EXAMPLES, *SIMULATED, *SPOILED, *AWKWARD], scope="module")
def paper(request):
    return named_paper(request.param)


def value(cell):
    return float(cell.removesuffix("†").replace(",", "")) if re.match(r"-?\d", cell) else np.nan


def is_printed_as(cell, exact):
    digits = len(cell.removesuffix("†").partition(".")[2])
    return abs(value(cell) - exact) <= 0.5 * 10**-digits * (1 + 1e-9)


def lead_of(paper):
    study = paper.analysis.study
    return study.areas[0] if len(study.areas) == 1 else study.whole or None


def main_rows(paper):
    """The rows of the first page's table, in a paper about one population."""
    tables = [block for block in paper.document.summary.blocks if isinstance(block, Table)]
    rows = paper.table(paper.translate(tables[0].title)) if tables and lead_of(paper) is not None else []
    return [(QUANTITY_OF[label], cells) for label, cells in rows if label in QUANTITY_OF]


def test_the_rules_have_something_to_hold_on_to():
    assert len(main_rows(named_paper("ecuador-1974"))) == 5
    assert named_paper("ecuador-1974").has_table("Main figures by sex")
    assert all(FOR_THE_OPERATOR.search(f"set {name} here") for name in IDENTIFIERS)


def test_the_figure_for_both_sexes_lies_between_those_of_each(paper):
    by_sex = dict(paper.table("Main figures by sex")) if paper.has_table("Main figures by sex") else {}
    for quantity, cells in main_rows(paper):
        own = by_sex.get(english(quantity.label), {})
        for head in ("Registered", "Estimate"):
            both, *sexes = (
                value(printed)
                for printed in (cells.get(("", head), ""), *(own.get((sex, head), "") for sex in ("Females", "Males")))
            )
            assert np.isnan([both, *sexes]).any() or min(sexes) <= both <= max(sexes), (quantity.indicator, head)


def test_the_adopted_completeness_is_among_the_standard_methods_or_explained(paper):
    for quantity, _cells in main_rows(paper)[:1]:
        rows = figures(paper.analysis, "recommended", "departure", area=lead_of(paper))
        last = figures(paper.analysis, "recommended", "completeness", area=lead_of(paper)).iloc[-1:]
        if quantity.indicator == "completeness":
            gaps = rows.merge(last[["sex", "period"]])["value"]
            text = paper.prose(chapter="trust")
            if (gaps >= 0.01).any():
                assert re.search(r"put completeness lower \(.*?\)\. The (adopted fit puts the )?gap", text)
            elif (gaps <= -0.01).any():
                assert re.search(r"put completeness higher \(.*?\)\. The (adopted fit puts the )?gap", text)
            else:
                assert "puts the gap down to" not in text


def test_no_death_is_removed(paper):
    for quantity, cells in main_rows(paper):
        registered, adjusted = (value(cells.get(("", head), "")) for head in ("Registered", "Estimate"))
        if quantity.indicator in ("q5", "q15_60"):
            assert not adjusted < registered
        elif quantity.indicator == "e":
            assert not adjusted > registered
    assert "lowers the adult death rates" not in paper.prose()


def test_each_quantity_has_one_value_and_it_is_that_of_the_estimates(paper):
    adopted = (
        [cells for name, cells in paper.table("The methods compared") if name.startswith("Adopted")]
        if paper.has_table("The methods compared")
        else []
    )
    for quantity, cells in main_rows(paper):
        cell = cells.get(("", "Estimate"), "")
        rows = figures(paper.analysis, "recommended", quantity.indicator, area=lead_of(paper), age=quantity.age)
        if cell in ("", "—") or not cells.get(("", "90% interval")):
            continue
        assert any(is_printed_as(cell, quantity.scale * estimate) for estimate in rows["value"])
        for row in (
            item
            for item in adopted
            if item["", "Measure"]
            == {"completeness": "Completeness, %", "q5": "q(5), per 1,000"}.get(quantity.indicator)
        ):
            assert cell.removesuffix("†") in row.values()
        subject = rf"{english(quantity.noun)}(?: among \w+)?(?: in [\d–]+)?"
        told = rf"{subject} (?:from [\d.]+ to|is estimated at|was) ([\d.]+)†? (?:years|per 1,000)(?! for)"
        of_lead = f"{paper.summary()} {paper.prose(chapter='mortality')}"
        assert set(re.findall(told, of_lead, re.IGNORECASE)) <= {cell.removesuffix("†")}


def test_the_life_table_gives_the_life_expectancies_of_the_other_tables(paper):
    if not paper.has_table("Adjusted life table"):
        return
    rows = dict(paper.table("Adjusted life table"))
    by_sex = dict(paper.table("Main figures by sex")) if paper.has_table("Main figures by sex") else {}
    for (group, head), cell in rows["60-64" if "60-64" in rows else list(rows)[-1]].items():
        if head == "Life expectancy" and "60-64" in rows:
            first_page = {english(quantity.label): cells for quantity, cells in main_rows(paper)}
            other = (by_sex if group else first_page).get("Life expectancy at age 60, years")
            assert other is None or abs(value(other[group, "Estimate"]) - value(cell)) <= (
                0 if "." in other[group, "Estimate"] else 0.5
            )


def test_each_table_and_figure_is_printed_once_and_cited(paper):
    exhibits = paper.blocks(Table | Figure)
    assert len(exhibits) == len(set(exhibits))
    cited = set(re.findall(r"(?:Table|Figure) \d+", paper.prose()))
    assert cited == {f"{kind.__name__} {at + 1}" for kind in (Table, Figure) for at in range(len(paper.blocks(kind)))}


@pytest.mark.parametrize("lang", LANGUAGES)
def test_no_file_option_or_identifier_is_named(paper, lang):
    words = paper.all_words(lang)
    assert [words[max(0, found.start() - 40) : found.end() + 20] for found in FOR_THE_OPERATOR.finditer(words)] == []


@pytest.mark.parametrize("lang", LANGUAGES)
def test_the_first_page_has_150_words_a_short_table_and_one_figure(paper, lang):
    blocks = paper.document.summary.blocks
    assert 0 < len(paper.summary(lang).split()) <= 150
    assert all(len(block.columns[0].values) <= 5 for block in blocks if isinstance(block, Table))
    assert sum(isinstance(block, Figure) for block in blocks) <= 1 >= sum(isinstance(block, Table) for block in blocks)


@pytest.mark.parametrize("lang", LANGUAGES)
def test_no_sentence_has_a_hole_in_it(paper, lang):
    for block in paper.blocks(Paragraph):
        text = paper.translate(block.text, lang)
        assert block.style == "small" or not re.search(
            r"  | [.,;:)]|\( |\(\)|\.\.|^[a-z]|[^.]$|\bnan\b|\binf\b", text
        ), text


def test_every_method_that_was_applied_has_its_line_and_none_an_absurd_figure(paper):
    words = paper.all_words()
    for run in paper.analysis.applied if len(paper.analysis.study.areas) == 1 else ():
        has_figure = any(
            len(figures(paper.analysis, run.method.id, headline.indicator, age=headline.age))
            for headline in run.method.headlines
            if headline.indicator != "e_log_quadratic"
        )
        if has_figure and run.method.topic != "synthesis":
            assert english(run.method.title) in words
    for _name, cells in paper.table("The methods compared") if paper.has_table("The methods compared") else ():
        results = [
            value(cell)
            for (_group, head), cell in cells.items()
            if head not in ("Method", "Measure", "Period", "Areas")
        ]
        highest = {"Completeness, %": 125, "e(5), years": 87, "e(0), years": 92}.get(cells["", "Measure"], np.inf)
        assert not any(result > highest for result in results)


def test_nothing_is_said_of_data_that_the_study_lacks(paper):
    tables = paper.analysis.study.tables
    described = " ".join(paper.prose(chapter=key) for key in ("trust", "quality", "completeness", "mortality"))
    described += " ".join(paper.translate(block.title) for block in paper.blocks(Table | Figure))
    if "population" not in tables or len(tables["population"].periods) < 2:
        assert not re.search("second census|two censuses|the censuses|complete censuses", described)
    if not tables.keys() & {"deaths", "life_table", "infant_deaths", "cohort_deaths"}:
        assert not re.search("[Aa]s registered|registered deaths|[Tt]he register (puts|implies)", described)
    if "births" not in tables:
        assert "registered births" not in described
    if "migration" in tables:
        assert "Estimate net migration" not in paper.prose()

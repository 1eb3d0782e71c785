"""What the report says, read from its HTML."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from cabalidad.common.language import language
from cabalidad.publishing.document import Figure, Table
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.technical.outline import outline
from cabalidad.synthesis.analysis import catalogue
from tests.publishing.support import TWO_METHODS, page_of, stable_study, text_of
from tests.support import analysis_of, analysis_of_case, english, stable_tables, study_of, table_of

EXAMPLES = ["ecuador-1974", "invented", "latin-america-1970", "nicaragua-1971", "sweden-1976"]
SERIES = {1970: 0.6, 1980: 0.75, 1990: 0.9}


@pytest.fixture(scope="module")
def ecuador():
    return text_of(page_of(analysis_of_case("ecuador-1974")))


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_has_working_links_and_no_gap_in_its_sentences(name):
    page = page_of(analysis_of_case(name), "es")
    anchors = re.findall(r' id="([^"]+)"', page)
    assert len(anchors) == len(set(anchors))
    assert set(re.findall(r'href="#([^"]+)"', page)) <= set(anchors)
    assert not re.findall(r".{30}(?:\bnan\b|\bNone\b|\(\)|\{\w+\}|template=)", text_of(page))


def test_ecuador_has_mendezs_cuadro_11(ecuador):
    table = ecuador[ecuador.index(". Main estimates of all methods") :]
    carrier, preston = (table[table.index(title) :][:200] for title in ("Carrier's method", "Preston's method (1978)"))
    assert re.match(r".*? Females 62\.3†? 63\.1†? Males 59\.3†? 60\.5", carrier)
    assert re.match(r".*? Females 0\.933†? 1\.072†? Males 0\.943†? 1\.061?", preston)


def test_ecuador_prints_the_worksheets_of_mendezs_four_methods(ecuador):
    for method in ("carrier", "stable_e5", "growth_balance", "preston_1978"):
        assert re.search(
            rf"A\.\d+ {re.escape(english(catalogue()[method].title))} (?:(?!A\.\d+ ).)* Table \d+\. ", ecuador
        )


def test_each_option_is_shown_with_its_own_origin_for_each_sex(ecuador):
    options = ecuador[ecuador.index("[methods.carrier]") :]
    given, rest = options.split("Set in study.toml.", 1)
    assert "growth_rate = 0.03262 (females), 0.03261 (males)" in given
    assert re.match(r".*?growth_rate = 0\.0326\d \(both sexes\) The mean", rest)


@pytest.mark.parametrize(
    ("completeness", "said"),
    [(0.7, "Completeness is measured against the census"), (0.3, "registration: every estimate is doubtful")],
)
def test_without_a_recommendation_the_summary_follows_the_methods(completeness, said):
    text = text_of(page_of(analysis_of(stable_study(completeness), *TWO_METHODS)))
    summary = text[: text.index("Contents")]
    assert said in summary
    assert int(re.search(r"estimated at (\d+)%", summary)[1]) == pytest.approx(100 * completeness, abs=2)


def test_methods_that_disagree_are_said_to():
    study = stable_study(0.7)
    wrong_rate = replace(
        study, settings=study.settings.model_copy(update={"methods": {"preston_1978": {"growth_rate": 0.031}}})
    )
    assert "The methods agree closely." in text_of(page_of(analysis_of(study, *TWO_METHODS)))
    assert "The methods disagree" in text_of(page_of(analysis_of(wrong_rate, *TWO_METHODS)))


def test_chapters_without_data_vanish():
    titles = [
        english(chapter.title)
        for chapter in outline(ReportContext(analysis_of(stable_study(0.7), "preston_1978"))).chapters
    ]
    assert titles == [
        "Data and sources",
        "Quality of the data",
        "Completeness of death registration",
        "Conclusions and limits",
    ]


def test_a_study_that_allows_no_method_still_has_a_report():
    analysis = analysis_of(study_of(marriages="year,marriages\n1980,100\n"))
    assert "The data allowed no method. What each would need is in Annex A." in text_of(page_of(analysis))


def test_the_folders_name_is_in_no_report():
    analysis = analysis_of(replace(stable_study(0.7), name="my-folder"), "preston_1978")
    assert "my-folder" not in page_of(analysis)


def areas(count):
    shares = dict(zip((f"Area {at:03}" for at in range(count)), np.linspace(0.55, 1, count), strict=True))
    return analysis_of(stable_study(shares), *TWO_METHODS)


def test_areas_are_ranked_from_the_highest():
    text = text_of(page_of(areas(7)))
    assert re.search(r"from 5\d% in Area 000 to (99|10\d)% in Area 006", text)
    assert re.findall(r"Area (\d+) (\d) [01]\.\d", text) == [(f"00{6 - at}", str(at + 1)) for at in range(7)]


def test_each_of_a_few_areas_has_its_answer_on_the_first_page():
    text = text_of(page_of(areas(2)))
    assert re.search(r"5\d% in Area 000 and (99|10\d)% in Area 001", text[: text.index("Contents")])


def test_the_report_stops_growing_with_the_number_of_areas():
    def size(analysis):
        blocks = list(outline(ReportContext(analysis)).blocks())
        cells = sum(len(column.values) for block in blocks if isinstance(block, Table) for column in block.columns)
        return cells, sum(len(block.panels) for block in blocks if isinstance(block, Figure))

    assert size(areas(60)) == size(areas(150))


def test_several_censuses_are_set_side_by_side():
    dated = {
        year: stable_tables(completeness=share, census=f"{year}-07-02", years=(year,)) for year, share in SERIES.items()
    }
    population, deaths = (pd.concat(tables[at] for tables in dated.values()) for at in (0, 1))
    text = text_of(page_of(analysis_of(study_of(population=population, deaths=deaths), "growth_balance")))
    row = re.search(r"Sex and method 1970 1980 1990 Females Brass's growth balance (\S+) (\S+) (\S+)", text)
    assert list(map(float, row.groups())) == pytest.approx(list(SERIES.values()), abs=0.02)
    assert re.search(r"Series by age across censuses.* 1970 1980 1990 Age", text)


def test_a_fault_in_one_methods_exhibits_is_told_and_costs_nothing_else():
    analysis = analysis_of(stable_study(0.7), *TWO_METHODS)
    analysis.runs[0].results[0].exhibits = lambda _area: 1 / 0
    context = ReportContext(analysis)
    assert any(isinstance(block, Table) for block in outline(context).annexes[0].blocks[2].blocks)
    assert "ZeroDivisionError" in language("es")(context.crashes["growth_balance"])


def test_errors_in_the_data_are_on_the_first_page_and_their_rows_in_the_report():
    population, deaths, _e5 = stable_tables()
    deaths.loc[3, "deaths"] = -1
    text = text_of(page_of(analysis_of(study_of(population=population, deaths=deaths))))
    assert "The data hold errors." in text[: text.index("Contents")]
    assert "deaths.csv, row 5" in text


def test_a_census_alone_gets_a_verdict_on_its_ages_on_the_first_page():
    text = text_of(page_of(analysis_of(study_of(population=table_of("ecuador-1974", "population")))))
    summary = text[: text.index("Contents")]
    assert "no estimate of mortality or completeness" in summary
    assert "United Nations" in summary
    assert "Figure 1." in summary


def test_medians_of_different_methods_are_not_set_side_by_side(ecuador):
    # The growth balance is doubtful for females only.
    chapter = ecuador[ecuador.index("The ages of the living") :]
    assert re.search(r"registration is estimated at \d+% \(data of 1974\)\. This is the median", chapter[:600])

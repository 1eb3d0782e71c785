"""Doubt reaches whatever rests on doubtful data, without a method having to say what it read."""

import pytest

from cabalidad.methods.framework.result import Result, results_of
from cabalidad.methods.framework.runner import Runner
from cabalidad.quality.run import check_study
from cabalidad.synthesis.analysis import catalogue
from tests.quality.planting import FIRST, clean_tables, scaled
from tests.support import analysis_of, figures, study_of


def tables(*names, **planted):
    clean = clean_tables()
    return {name: planted.get(name, lambda table: table)(clean[name]) for name in (*names, *planted)}


@pytest.fixture(scope="module")
def with_bad_births():
    return check_study(study_of(**tables("population", "deaths", births=scaled("births", 10))))


def doubted(checked, read, **entry):
    """Runs a new method, which knows nothing of doubts, and tells which of its two figures are doubtful."""

    def estimate(case, _options):
        result = Result(case)
        result.add("plain", 1.0)
        read(case, result)
        result.add("other", 1.0)
        return result

    fields = {name: getattr(catalogue()["ggb"], name) for name in ("title", "topic", "references", "idea", "formula")}
    fields |= {name: getattr(catalogue()["ggb"], name) for name in ("symbols", "assumptions", "needs", "options")}
    method = type(catalogue()["ggb"])(id="new", headlines=(), estimate=estimate, **fields, **entry)
    (run,) = Runner(checked, {**catalogue(), "new": method}, debug=True).run(["new"])
    result = run.results[-1]
    return [name for name in ("plain", "apart", "other") if result.is_doubtful(name).all()]


def read_births(case, _result):
    return case.scope.series("births")[0].counts


def test_a_new_method_is_doubtful_only_for_the_tables_that_it_reads(with_bad_births):
    assert doubted(with_bad_births, lambda case, _result: case.scope.series("births")) == []
    assert doubted(with_bad_births, read_births) == ["plain", "other"]


def test_a_method_is_spared_the_flaws_to_which_it_is_not_sensitive(with_bad_births):
    assert doubted(with_bad_births, read_births, sensitive_to=("heaped_ages",)) == []


def test_a_figure_taken_from_another_method_brings_its_doubts(with_bad_births):
    def take(method, indicator):
        return lambda case, _result: results_of(case.scope, method)[-1].get(indicator)

    assert doubted(with_bad_births, take("ggb", "completeness")) == []
    assert doubted(with_bad_births, take("birth_rate", "birth_rate_from_deaths")) == ["plain", "other"]


def test_what_is_read_apart_bears_only_on_what_is_added_there(with_bad_births):
    def read(case, result):
        with result.apart():
            result.add("apart", read_births(case, result).sum(axis=-1))

    assert doubted(with_bad_births, read) == ["apart"]


@pytest.mark.parametrize("table", ["population", "deaths", "births", "children"])
def test_every_estimate_that_a_table_moves_is_doubtful_when_that_table_is(table):
    """When a table gets a fault that the checks find, no estimate may change and keep its good name."""
    names = ("population", "deaths", "births", "children", "orphanhood")
    plant = {
        "population": scaled("population", 10, age="30-34"),
        "deaths": scaled("deaths", 10, age="30-34"),
        "births": scaled("births", 10),
        "children": scaled("children_surviving", 1.05, age="30-34"),
    }[table]
    before, after = (analysis_of(study_of(**tables(*names, **own))).estimates for own in ({}, {table: plant}))
    key = ["sex", "period", "method", "indicator", "age"]
    both = before.astype(dict.fromkeys(key, str)).merge(after.astype(dict.fromkeys(key, str)), on=key)
    moved = both[abs(both["value_y"] - both["value_x"]) > 0.01 * abs(both["value_x"])]
    # The indices of quality are there to measure such faults, and a departure compares the fit with other methods.
    moved = moved[moved["method"].map(lambda name: catalogue()[name].topic != "data_quality")]
    moved = moved[~moved["indicator"].str.startswith("departure")]
    # The recommended completeness of births moves over to a source that is sound.
    moved = moved[(moved["method"] != "recommended") | (moved["indicator"] != "birth_completeness")]
    assert len(moved) > 10
    assert set(moved.query("status_y == 'ok'")[["method", "indicator"]].itertuples(index=False, name=None)) == set()


def test_a_chosen_method_passes_its_doubts_to_the_recommendation():
    given = tables("deaths", population=scaled("population", 0.9, date=FIRST))
    analysis = analysis_of(study_of('[methods.recommended]\nmethod = "seg"', **given), "seg", "recommended")
    assert set(figures(analysis, "seg", "completeness", age="")["status"]) == {"doubtful"}
    assert set(figures(analysis, "recommended", "completeness")["status"]) == {"doubtful"}


def test_no_infant_deaths_cast_doubt_on_childhood_and_not_on_adults():
    analysis = analysis_of(
        study_of(**tables("population", deaths=scaled("deaths", 0, age="0"))), "life_table", "recommended"
    )
    assert set(figures(analysis, "life_table", "q1")["status"]) == {"doubtful"}
    assert set(figures(analysis, "recommended", "e", age=0)["status"]) == {"doubtful"}
    assert set(figures(analysis, "recommended", "e", age=5)["status"]) == {"ok"}
    assert set(figures(analysis, "recommended", "completeness")["status"]) == {"ok"}


def test_no_deaths_in_the_open_group_cast_doubt_on_completeness():
    analysis = analysis_of(
        study_of(**tables("population", deaths=scaled("deaths", 0, age="85+"))), "ggb", "recommended"
    )
    assert set(analysis.estimates["status"]) == {"doubtful"}

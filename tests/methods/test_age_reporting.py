import pandas as pd
import pytest

from cabalidad.common.errors import UsageError
from cabalidad.common.language import language
from cabalidad.methods.framework.exhibits import Worksheet
from tests.support import SHARED, analysis_of, checks_of, figure, figures, mismatches, needs_outside_data, study_of

METHODS = ("age_heaping", "age_sex_accuracy")
PEERS = ["india-1991", "pas-agesex", "pas-singage", "russia-2002", "russia-2010", "south-west-africa-1946"]


def single_ages(column, at_zeros, open_age=100, **labels):
    """1,000 at each age, but `at_zeros` at those that end in 0. The open group is large, to show if it is misread."""
    counts = [*(at_zeros if age % 10 == 0 else 1000 for age in range(open_age)), 90_000]
    return pd.DataFrame({"sex": "male", "age": [*range(open_age), f"{open_age}+"], column: counts, **labels})


@needs_outside_data
@pytest.mark.parametrize("name", PEERS)
def test_the_figures_of_demotools(name, tmp_path):
    folder = SHARED / "real" / name
    assert mismatches(analysis_of(folder, *METHODS), folder / "peer.csv") == []
    for options, rows in pd.read_csv(folder / "peer-variants.csv", dtype=str, keep_default_na=False).groupby("options"):
        (method,) = set(rows["method"])
        kept = "max_age = 60" if name == "south-west-africa-1946" else ""
        study = study_of(f"[methods.{method}]\n{options}\n{kept}", population=(folder / "population.csv").read_text())
        rows.to_csv(tmp_path / "variant.csv", index=False)
        assert mismatches(analysis_of(study, method), tmp_path / "variant.csv") == []


def test_deaths_have_their_own_indicators_and_are_pooled_around_the_census():
    deaths = pd.concat(
        single_ages("deaths", heap, year=year) for year, heap in ((1999, 1000), (2000, 3000), (2005, 9000))
    )
    analysis = analysis_of(
        study_of(population=single_ages("population", 1000, date="2000-07-01"), deaths=deaths), *METHODS
    )
    assert figure(analysis, "age_heaping", "whipple") == pytest.approx(100)
    assert figure(analysis, "age_heaping", "deaths_whipple", period="1999/2000") == pytest.approx(500 * 3 / 11)
    assert figures(analysis, "age_sex_accuracy", "deaths_age_ratio")["age"].iloc[0] == "25-29"
    for result in (result for run in analysis.runs for result in run.results):
        sheets = [exhibit for exhibit in result.exhibits(0) if isinstance(exhibit, Worksheet)]
        assert sheets
        assert all(len({len(column.values) for column in sheet.columns}) == 1 for sheet in sheets)
        assert all(language("es")(sheet.title) for sheet in sheets)


def test_the_open_group_is_never_read_as_an_age():
    population = single_ages("population", 1000, open_age=60, date="2000-07-01")
    analysis = analysis_of(study_of("[methods.age_heaping]\nwhipple_ages = [23, 62]", population=population), *METHODS)
    values = [figure(analysis, "age_heaping", name) for name in ("whipple", "myers", "bachi", "coale_li")]
    assert values == pytest.approx([100, 0, 0, 1])
    assert figures(analysis, "age_heaping", "kannisto").empty
    assert figure(analysis, "age_sex_accuracy", "age_ratio_score") == pytest.approx(0)
    assert analysis.runs[0].results[0].choices["whipple_ages"].value == [23, 52]
    assert checks_of(analysis, "age_heaping") == checks_of(analysis, "age_sex_accuracy") == {"ages_lowered"}


def test_broad_groups_are_no_case():
    population = "date,sex,age,population\n2000-07-01,male,0-64,900\n2000-07-01,male,65+,100\n"
    analysis = analysis_of(study_of(population=population), *METHODS)
    assert (analysis.applied, analysis.findings) == ([], [])


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ("age_heaping]\nwhipple_ages = [23, 60]", "last age must be 32"),
        ("age_heaping]\nsawtooth_ages = [42, 77]", "multiple of 5"),
        ("age_sex_accuracy]\nmin_age = 65", "at least 10 years"),
    ],
)
def test_a_range_that_would_bias_an_index_is_refused(settings, said):
    with pytest.raises(UsageError, match=said):
        analysis_of(study_of(f"[methods.{settings}", population=single_ages("population", 1000, date="2000-07-01")))

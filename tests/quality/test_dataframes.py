"""The schemas validate a caller's own DataFrame, and find in it what the command finds in the same table."""

import copy
import doctest
import gc
import io
import pickle
import re
import warnings
import weakref
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pandera.pandas as pa
import pytest
from pandera.errors import SchemaError, SchemaErrors, SchemaWarning

import cabalidad
from cabalidad.common.tables import TABLES
from cabalidad.quality import schemas
from cabalidad.quality.declaration import CHECKS, RULES
from cabalidad.quality.schemas import schema
from tests.quality.planting import clean_tables, findings_of, scaled
from tests.quality.test_planted_faults import PLANTED
from tests.support import ROOT, study_of
from tools import checks_page

pytestmark = pytest.mark.filterwarnings("error::pandera.errors.SchemaWarning")

# The parities are 0.24, 1.33, 2.75 and 4, and the proportions dead 0.08, 0.09, 0.10 and 0.11.
CHILDREN = """date,age,women,children_born,children_surviving
2010-07-01,15-19,50000,12000,11040
2010-07-01,20-24,45000,60000,54600
2010-07-01,25-29,40000,110000,99000
2010-07-01,30-34,35000,140000,124600
"""
with_falling_parity = scaled("children_born children_surviving", 0.5, age="30-34")
with_too_many_surviving = scaled("children_surviving", 2, age="20-24")


@pytest.fixture
def children():
    return pd.read_csv(io.StringIO(CHILDREN))


def failures(table_schema, frame):
    with pytest.raises(SchemaErrors) as raised:
        table_schema.validate(frame, lazy=True)
    return raised.value.failure_cases


def places(table_schema, frame):
    return sorted(failures(table_schema, frame)[["check", "index"]].itertuples(index=False, name=None))


@pytest.mark.parametrize("table", TABLES)
def test_each_table_of_an_example_passes_as_pandas_reads_it(table):
    frame = pd.read_csv(ROOT / "inputs" / "invented" / f"{table}.csv")
    with warnings.catch_warnings(action="ignore", category=SchemaWarning):  # the example has flaws on purpose
        pd.testing.assert_frame_equal(schema(table).validate(frame), frame)
    assert schema(table).validate(frame.iloc[:0]).empty


FORMS = {
    "as read": lambda frame: frame,
    "text": lambda frame: frame.astype(str),
    "objects": lambda frame: frame.astype(object),
    "categories": lambda frame: frame.astype("category"),
    "nullable": lambda frame: frame.convert_dtypes(),
    "timestamps": lambda frame: frame.assign(date=pd.to_datetime(frame["date"])),
    "dates": lambda frame: frame.assign(date=pd.to_datetime(frame["date"]).dt.date),
    "blank columns": lambda frame: frame.assign(sex=np.nan, births_last_year=pd.NA),
    "further columns": lambda frame: frame.assign(row=1, file="a", column=[[1]] * 4, failure_case=None),
    "shuffled": lambda frame: frame.iloc[[2, 0, 3, 1], ::-1],
    "named index": lambda frame: frame.set_axis(pd.Index(list("wxyz"), name="key")),
    "repeated index": lambda frame: frame.set_axis([7, 7, 8, 8]),
    "two levels": lambda frame: frame.set_index(["date", "age"], drop=False),
    "dated index": lambda frame: frame.set_axis(pd.date_range("2020-01-01", periods=4)),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_any_usual_frame_passes_warns_or_fails_at_its_own_row_and_is_unchanged(children, form):
    valid, doubtful, wrong = map(form, (children, with_falling_parity(children), with_too_many_surviving(children)))
    before = copy.deepcopy([valid, doubtful, wrong])
    pd.testing.assert_frame_equal(schema("children").validate(valid), valid)
    with pytest.warns(SchemaWarning, match="parity_rises.* from 2.75 at ages 25-29 to 2.00 at 30-34"):
        pd.testing.assert_frame_equal(schema("children").validate(doubtful, lazy=True), doubtful)
    (label,) = wrong.index[wrong["age"] == "20-24"]
    assert places(schema("children"), wrong) == [("part_exceeds_whole", label)]
    with pytest.raises(SchemaError, match=r"part_exceeds_whole.*holds 109200"):
        schema("children").validate(wrong)
    for frame, original in zip((valid, doubtful, wrong), before, strict=True):
        pd.testing.assert_frame_equal(frame, original)
        assert not frame.attrs


ALONE = [case for case in PLANTED if not case[2] or case[0] in ("women_decrease", "empty_group")]


@pytest.mark.parametrize(("check", "table", "plant"), [case[:2] + case[3:4] for case in ALONE])
def test_the_schema_finds_the_errors_and_warnings_of_the_command(check, table, plant):
    frame = plant(clean_tables()[table]).reset_index(drop=True)
    findings = findings_of(**{table: frame})
    strict = schema(table)
    for table_check in strict.checks:
        table_check.raise_warning = False
    assert check in {table_check.name for table_check in strict.checks} & {finding.check for finding in findings}
    # The first row of the frame is the second of the file.
    expected = sorted((found.check, found.row - 2) for found in findings if found.severity != "note")
    if expected:
        assert places(strict, frame) == expected
    else:
        assert strict.validate(frame).equals(frame)


def test_only_the_checks_that_need_two_tables_stand_outside():
    inside = set()
    for table_schema in map(schema, TABLES):
        inside |= {check.name for part in (table_schema, *table_schema.columns.values()) for check in part.checks}
        assert all(check.raise_warning == (CHECKS[check.name].severity != "error") for check in table_schema.checks)
    assert set(CHECKS) - inside == {"deaths_period", "births_period", "death_rates_fall"}


def test_heaping_is_found_in_whole_numbers_of_age():
    ages = np.arange(90)
    even = pd.DataFrame({"date": "2010-07-01", "sex": "both", "age": ages, "population": 10_000})
    schema("population").validate(even)
    # Whipple's index is 100 * 5 * 2 / (2 + 4) when each fifth age has twice as many.
    with pytest.warns(SchemaWarning, match="age_heaping.* is 167 "):
        schema("population").validate(even.assign(population=np.where(ages % 5, 10_000, 20_000)))


def test_cells_fail_with_their_column_value_and_row():
    deaths = pd.read_csv(io.StringIO("year,sex,age,deaths\n2000,male,0,\n,male,0+,5\n2001,x,0+,-2\n74,male,9-5,1\n"))
    cases = failures(schema("deaths"), deaths.set_axis(list("abcd"))).fillna("")
    assert set(cases[["index", "check", "column", "failure_case"]].itertuples(index=False, name=None)) == {
        ("a", "missing_count", "deaths", ""),
        ("b", "bad_period", "", "The row does not give a valid period."),
        ("c", "bad_sex", "sex", "x"),
        ("c", "negative_count", "deaths", -2),
        ("d", "bad_year", "year", 74),
        ("d", "bad_age", "age", "9-5"),
    }


@pytest.mark.parametrize("in_index", [False, True])
def test_each_area_is_judged_alone_and_an_error_hides_no_warning_of_another(children, in_index):
    areas = [children, with_too_many_surviving(with_falling_parity(children)), with_falling_parity(children)]
    frame = pd.concat([area.assign(area=code) for code, area in enumerate(areas)], ignore_index=True)
    frame = frame.set_index("area") if in_index else frame
    with pytest.warns(SchemaWarning, match=rf"cases: Mean parity[^(]*\(index={frame.index[11]}\)$"):
        assert places(schema("children"), frame) == [("part_exceeds_whole", frame.index[5])]


def test_a_repeated_row_names_the_label_of_the_first(children):
    cases = failures(schema("children", lang="es"), children.iloc[[0, 1, 2, 3, 1]].set_axis(list("abcde")))
    assert cases[["index", "failure_case"]].values.tolist() == [["e", "La fila repite la fila b de children."]]


@pytest.mark.parametrize("column", ["date", "age", "children_born"])
def test_a_missing_column_is_the_only_failure(children, column):
    cases = failures(schema("children"), children.drop(columns=column))
    assert cases[["check", "failure_case"]].values.tolist() == [["column_in_dataframe", column]]


def test_a_fault_of_the_whole_frame_has_no_row():
    assert places(schema("marriages"), pd.DataFrame({"marriages": [5]})) == [("bad_period", None)]


@pytest.mark.parametrize("column", ["date", "children_surviving"])
def test_the_checks_go_on_after_a_column_is_removed(children, column):
    with pytest.warns(SchemaWarning, match="parity_rises"):
        schema("children").remove_columns([column]).validate(with_falling_parity(children).drop(columns=column))


@pytest.mark.parametrize("table", TABLES)
def test_no_check_breaks_on_a_column_that_is_absent_blank_repeated_or_nonsense(table):
    frame = pd.read_csv(ROOT / "inputs" / "invented" / f"{table}.csv", nrows=12)
    column = frame.columns[[name != "area" for name in frame]]
    frames = [frame.drop(columns=name) for name in column]
    frames += [frame.map(lambda _value: np.nan), frame.map(lambda _value: "?"), frame[[*frame, column[-1]]], frame[[]]]
    for broken in frames:
        with warnings.catch_warnings(action="ignore", category=SchemaWarning):
            try:
                schema(table).validate(broken, lazy=True)
            except SchemaErrors as errors:
                assert "CHECK_ERROR" not in errors.error_counts, errors


def test_a_frame_that_is_changed_is_judged_anew(children):
    table_schema = schema("children")
    table_schema.validate(children, inplace=True)
    children.loc[1, "children_surviving"] = 60_001
    with pytest.raises(SchemaError, match="part_exceeds_whole"):
        table_schema.validate(children, inplace=True)


def test_a_schema_may_be_changed_without_changing_the_next(children):
    lenient = schema("children")
    (check,) = (check for check in lenient.checks if check.name == "parity_rises")
    check.statistics["warning_share"] = 0.5
    lenient.validate(with_falling_parity(children))
    with pytest.warns(SchemaWarning, match="parity_rises"):
        schema("children").validate(with_falling_parity(children))


def test_a_schema_is_printed_copied_pickled_and_used_as_a_decorator(children):
    original = schema("children")
    assert isinstance(original, pa.DataFrameSchema)
    assert "<Check proportion_dead_rises>" in str(original)
    for table_schema in (copy.deepcopy(original), pickle.loads(pickle.dumps(original))):
        assert table_schema == original
        count = pa.check_input(table_schema)(lambda frame: len(frame))
        assert count(children) == 4
        with pytest.raises(SchemaError, match="part_exceeds_whole"):
            count(with_too_many_surviving(children))


def test_invalid_rows_can_be_dropped(children):
    dropping = schema("children")
    dropping.drop_invalid_rows = True
    assert dropping.validate(with_too_many_surviving(children), lazy=True).index.tolist() == [0, 2, 3]


def test_threads_share_a_schema(children):
    shared = schema("children")
    frames = [scaled("children_surviving", 2, age=age)(children) for age in children["age"]] * 3
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda frame: places(shared, frame), frames))
    assert found == [[("part_exceeds_whole", row)] for row in range(4)] * 3


def test_nothing_is_kept_of_a_frame_or_a_study_that_is_gone(children):
    gc.collect()
    before = len(schemas._PARSED)
    schema("children").validate(children)
    study = study_of(children=with_falling_parity(children))
    cabalidad.check(study)
    table = weakref.ref(study.tables["children"])
    del study
    gc.collect()
    assert (table(), len(schemas._PARSED)) == (None, before)


def test_a_bug_in_a_check_is_not_taken_for_bad_data(children, monkeypatch):
    monkeypatch.setitem(RULES, "q_rises", lambda context, **_limits: 1 / 0)
    with pytest.raises(SchemaError, match="ZeroDivisionError"):
        findings_of(children=children)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [({"table": "child"}, "no table child. The nearest is children"), ({"table": "deaths", "lang": "xx"}, "language")],
)
def test_an_unknown_table_or_language_is_refused(arguments, said):
    with pytest.raises(ValueError, match=said):
        schema(**arguments)


def test_the_documented_examples_do_what_they_say(capsys):
    (code,) = re.findall(r"```python\n(.*?)```", checks_page.INTRODUCTION, re.S)
    with pytest.warns(SchemaWarning, match=re.escape(re.search("SchemaWarning: (.*)", code)[1])):
        exec(code, {})
    assert capsys.readouterr().out.split()[-2:] == ["part_exceeds_whole", "1"]
    (example,) = doctest.DocTestFinder().find(schema)
    assert doctest.DocTestRunner().run(example).failed == 0, capsys.readouterr().out

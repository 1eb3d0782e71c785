import csv
import io
import json

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st

from cabalidad.publishing.tables import write_csv, write_json
from cabalidad.synthesis import estimates
from tests.support import analysis_of, case_folder

rows = st.lists(
    st.tuples(
        st.text('ab,"\n ñ', max_size=3),
        st.floats(allow_infinity=False),
        st.text("xy", max_size=1),
        st.text("zw", max_size=2),
    ),
    max_size=12,
)


def written(write, table):
    file = io.StringIO(newline="")
    write(table, file)
    return file.getvalue()


@settings(derandomize=True, max_examples=60, deadline=None)
@given(rows)
def test_what_is_written_in_parts_reads_back_exactly(given_rows):
    table = pd.DataFrame(given_rows, columns=list("abcd")).astype({"b": float})
    parts = [table[:0], table[:5], table[5:]]
    expected = [(a, None if np.isnan(b) else b, c, d) for a, b, c, d in given_rows]
    _header, *lines = csv.reader(io.StringIO(written(write_csv, parts), newline=""))
    assert [(a, float(b) if b else None, c, d) for a, b, c, d in lines] == expected
    assert [tuple(record.values()) for record in json.loads(written(write_json, parts))] == expected


def test_a_spreadsheet_will_not_run_users_text_and_numbers_stay_numbers():
    table = pd.DataFrame({"area": ["=SUM(A1)", "@x", "-1"], "row": pd.array([2, None, 4], "Int64")})
    assert written(write_csv, table) == "area,row\n'=SUM(A1),2\n'@x,\n-1,4\n"


def test_the_estimates_in_parts_are_the_whole_table(monkeypatch):
    monkeypatch.setattr(estimates, "_ROWS_AT_ONCE", 10)
    analysis = analysis_of(case_folder("latin-america-1970"))
    assert written(write_csv, analysis.estimates_in_parts()) == written(write_csv, analysis.estimates)

"""The parts of an analysis as DataFrames."""

from collections import Counter
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from cabalidad.common.language import Language
from cabalidad.common.text import Text, joined
from cabalidad.methods.framework.exhibits import Column
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.synthesis.verdict import Verdict

_TABLE_KEYS = ["area", "sex", "period", "method"]
_ESTIMATED_COLUMNS = ["mx", "qx", "lx", "Lx"]


def with_plain_labels(estimates: pd.DataFrame) -> pd.DataFrame:
    """Turns categories into strings, which spring fewer surprises in `groupby` and `concat`."""
    return estimates.astype(dict.fromkeys(estimates.select_dtypes("category").columns, "str"))


def not_applied_frame(runs: Iterable[MethodRun], translate: Language) -> pd.DataFrame:
    rows = [
        (run.method.id, translate(run.method.title), translate(joined(*run.lacks))) for run in runs if not run.applied
    ]
    return pd.DataFrame(rows, columns=["method", "title", "reason"], dtype="str")


def verdicts_frame(verdicts: Iterable[Verdict], translate: Language) -> pd.DataFrame:
    """A completeness that the data cannot measure is left blank, so that no script takes it for a finding."""
    numbers = ["completeness", "lower", "upper"]
    rows = [
        (
            *(verdict.area, verdict.sex, verdict.period.label, verdict.kind),
            *((np.nan,) * 3 if verdict.kind == "not_measurable" else verdict.completeness),
            *(verdict.obstacle, translate(verdict.sentence)),
        )
        for verdict in verdicts
    ]
    frame = pd.DataFrame(rows, columns=["area", "sex", "period", "verdict", *numbers, "obstacle", "message"])
    return frame.astype(dict.fromkeys(frame.columns, "str") | dict.fromkeys(numbers, float))


def life_tables_frame(estimates: pd.DataFrame) -> pd.DataFrame:
    """Gathers the columns of each life table from the estimates, and derives the deaths, T(x) and e(x) from them."""
    own = estimates[estimates["indicator"].isin(_ESTIMATED_COLUMNS)]
    own = with_plain_labels(own[own["method"].isin(own.loc[own["indicator"] == "Lx", "method"].unique())])
    own["age"], own["age_group"] = own["age"].str.extract(r"(\d+)", expand=False).astype(int), own["age"]
    keys = [*_TABLE_KEYS, "age"]
    values = own.pivot(index=keys, columns="indicator", values="value").reindex(columns=_ESTIMATED_COLUMNS)
    doubtful = (own["status"] == "doubtful").groupby([own[key] for key in keys]).any()
    tables = own.loc[own["indicator"] == "Lx", [*keys, "age_group"]].join(values, on=keys)
    by_table = tables.groupby(_TABLE_KEYS, sort=False)
    tables.insert(tables.columns.tolist().index("Lx"), "dx", tables["lx"] - by_table["lx"].shift(-1, fill_value=0))
    tables["qx"] = tables["qx"].mask(tables["age_group"].str.endswith("+"), 1.0)
    tables["Tx"] = tables[::-1].groupby(_TABLE_KEYS, sort=False)["Lx"].cumsum()
    tables["ex"] = tables["Tx"] / tables["lx"]
    is_doubtful = tables.join(doubtful.rename("doubtful"), on=keys)["doubtful"]
    tables["status"] = pd.Series(np.where(is_doubtful, "doubtful", "ok"), tables.index, "str")
    return tables.reset_index(drop=True)


def columns_frame(columns: Sequence[Column], translate: Language) -> pd.DataFrame:
    """Numbers keep their full precision. The totals that the report prints under the columns are in `attrs`."""
    names = numbered(_heading(column, translate) for column in columns)
    cells = {
        name: pd.Series([_value(value, translate) for value in column.values])
        for name, column in zip(names, columns, strict=True)
    }
    frame = pd.DataFrame(cells)
    totals = zip(names, columns, strict=True)
    frame.attrs["totals"] = {
        name: _value(column.total, translate) for name, column in totals if column.total is not None
    }
    return frame


def numbered(names: Iterable[str]) -> list[str]:
    """Makes names distinct, by adding (2), (3) and so on to those that have come before."""
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct


def _heading(column: Column, translate: Language) -> str:
    return ", ".join(filter(None, map(translate, (column.group, column.head, column.symbol))))


def _value(value: object, translate: Language) -> Any:
    if isinstance(value, Text) and value.lone_number:
        value = value.lone_number[0]
    return value if value is None or isinstance(value, Real) else translate(value)

"""A caller's DataFrames as the files of a study, so that they are read, checked and archived like any others."""

import math
from collections.abc import Mapping
from datetime import date, datetime, time
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from cabalidad.common.errors import UsageError
from cabalidad.common.options import as_toml, nearest
from cabalidad.common.tables import TABLES
from cabalidad.common.text import _
from cabalidad.reading.areas_table import AREAS_TABLE
from cabalidad.reading.labels.numbers import could_be_thousands
from cabalidad.reading.settings import SETTINGS_FILE
from cabalidad.reading.source import SourceFile


def files_of(frames: Mapping[str, pd.DataFrame], settings: Mapping[str, Any]) -> list[SourceFile]:
    """Each frame becomes the CSV file named after its table, and the settings become study.toml."""
    known = [*TABLES, AREAS_TABLE]
    files = []
    for name, frame in frames.items():
        if name not in known:
            raise UsageError(
                _("There is no table {name}. The nearest is {nearest}.", name=name, nearest=nearest(str(name), known))
            )
        if not isinstance(frame, pd.DataFrame):
            raise TypeError(f"the table {name} must be a pandas DataFrame, not {type(frame).__name__}")
        if frame.empty:
            raise UsageError(_("The table {name} has no rows. Leave it out if that is meant.", name=name))
        content = cells_of(with_index_as_columns(frame)).to_csv(index=False, lineterminator="\n")
        files.append(SourceFile(f"{name}.csv", content.encode()))
    if settings:
        lines = (f"{key} = {as_toml(value)}\n" for key, value in settings.items() if value is not None)
        files.append(SourceFile(SETTINGS_FILE, "".join(lines).encode()))
    return sorted(files, key=lambda file: file.name)


def cells_of(frame: pd.DataFrame) -> pd.DataFrame:
    """Gives the frame with every value as the text of its cell, in categorical columns. A missing value is blank."""
    columns = [_column_cells(column) for _name, column in frame.items()]
    return pd.DataFrame(dict(enumerate(columns)), index=frame.index).set_axis(frame.columns, axis="columns")


def with_index_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """A named index, such as `groupby` leaves, holds labels. An unnamed one only numbers the rows."""
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    return frame.reset_index(named) if named else frame


def _column_cells(column: pd.Series) -> pd.Categorical:
    codes, values = pd.factorize(column)
    text_codes, texts = pd.factorize(np.array([*map(_cell, values), ""], dtype=object))  # the code -1 takes the blank
    return pd.Categorical.from_codes(text_codes[codes], pd.Index(texts))


def _cell(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat(" ")
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, pd.Interval):
        return _age_group(value)
    if isinstance(value, Real) and not isinstance(value, bool):
        text = np.format_float_positional(value, trim="-") if isinstance(value, float | np.floating) else str(value)
        return text + "0" if could_be_thousands(text) else text  # a fourth decimal leaves no doubt
    return str(value)


def _age_group(interval: "pd.Interval[Any]") -> str:
    """Words a bin of `pd.cut` by the completed ages that it holds: [5, 10) and (4, 9] are both 5-9."""
    if not isinstance(interval.left, Real) or not math.isfinite(interval.left):
        return str(interval)
    left, right = float(interval.left), float(interval.right)
    first = math.floor(left) + 1 if interval.open_left else math.ceil(left)
    if right == math.inf:
        return f"{first}+"
    last = math.ceil(right) - 1 if interval.open_right else math.floor(right)
    return str(first) if first == last else f"{first}-{last}"

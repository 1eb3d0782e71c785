"""The clean form: UTF-8 CSV with one header row, named after its table."""

import io
import re

import numpy as np
import pandas as pd

from cabalidad.common.errors import UsageError
from cabalidad.common.findings import Finding
from cabalidad.common.tables import TableKind
from cabalidad.common.text import _
from cabalidad.reading.source import SourceFile


def read_clean(file: SourceFile, kind: TableKind) -> tuple[pd.DataFrame, list[Finding]]:
    grid = _grid(file)
    header = [str(name).strip() for name in grid.iloc[0]]
    repeated = [name for name in kind.columns if header.count(name) > 1]
    if repeated:
        raise UsageError(_("The header names the column {column} twice.", column=repeated[0]))
    body = grid.iloc[1:]
    cells = pd.DataFrame({name: _trimmed(body[at]) for at, name in enumerate(header) if name in kind.columns})
    cells["file"] = pd.Series(file.name, index=body.index, dtype="category")
    cells["row"] = body.index + 1
    filled = (cells.drop(columns=["file", "row"]) != "").any(axis="columns") | (len(cells.columns) == 2)
    ignored = [name for name in header if name and name not in kind.columns]
    findings = [
        Finding(
            "note",
            "column_ignored",
            _("The column {column} is not one of this table's and was passed over.", column=name),
            table=kind.name,
            file=file.name,
            row=1,
        )
        for name in ignored
    ]
    return cells[filled].reset_index(drop=True), findings


def _grid(file: SourceFile) -> pd.DataFrame:
    try:
        # With no header declared, a row longer than the first is refused instead of being cut or shifted.
        return pd.read_csv(
            io.BytesIO(file.content),
            header=None,
            dtype="category",
            encoding="utf-8-sig",
            na_filter=False,
            skip_blank_lines=False,
            low_memory=False,
        )
    except UnicodeDecodeError:
        raise UsageError(_("The file is not UTF-8 text.")) from None
    except pd.errors.EmptyDataError:
        raise UsageError(_("The file is empty.")) from None
    except pd.errors.ParserError as error:
        line = re.search(r"(?:line|row) (\d+)", str(error))
        raise UsageError(
            _("Row {row} has more cells than the header, or an unclosed quote.", row=line[1] if line else "?")
        ) from None


def _trimmed(column: pd.Series) -> pd.Series:
    labels = np.array([*column.cat.categories.str.strip(), ""], dtype=object)  # code -1 is a short row's blank
    codes, distinct = pd.factorize(labels)
    trimmed = pd.Categorical.from_codes(codes[column.cat.codes.to_numpy()], pd.Index(distinct))
    return pd.Series(trimmed, index=column.index).cat.remove_unused_categories()

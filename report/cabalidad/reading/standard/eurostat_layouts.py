"""Eurostat's three layouts of text, each as rows with the columns of SDMX-CSV."""

import re

import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.read_context import Unreadable, UnrecognizedTable, excerpt
from cabalidad.reading.standard.flat_table import FlatTable

_FLAGGED = re.compile(r"(.*?) +([a-z@|A-Z]+)", re.S)
_OLDER_NAMES = {"time": "time_period", "value": "obs_value", "flag and footnotes": "obs_flag"}


def is_sdmx(flat: FlatTable) -> bool:
    return flat.has("geo", "time_period", "obs_value")


def is_older_csv(flat: FlatTable) -> bool:
    """Tells whether the file is as the portal wrote it until 2023."""
    return flat.has("time", "geo", "value") and (flat.has("flag and footnotes") or flat.has("unit", "age"))


def is_tsv(flat: FlatTable) -> bool:
    return bool(re.search(r",.*\\time|,time\\geo$", flat.names[0]))


def rows_of(flat: FlatTable) -> pd.DataFrame:
    """Gives a row for each value of the areas that were asked for."""
    return _wide(flat) if is_tsv(flat) else _long(flat)


def other_table() -> UnrecognizedTable:
    return UnrecognizedTable(_("It is a Eurostat table, but not one of population, deaths or births by age."))


def code_of(text: str) -> str:
    """A cell is a code, a label, or both, as in `F:Females`."""
    return text.partition(":")[0]


def _long(flat: FlatTable) -> pd.DataFrame:
    labels = _columns_of_labels(flat)

    def picked(rows: pd.DataFrame) -> pd.DataFrame:
        geo = rows["geo"].astype(str)
        names = {text: text.partition(":")[2].strip() for text in geo.unique()}
        rows = rows.assign(
            geo=geo.map({text: code_of(text) for text in names}),
            label=rows[labels["geo"]] if "geo" in labels else geo.map(names),
        )
        return flat.context.areas.picked(rows, "geo", "label", countries=True)

    rows = flat.rows(picked).drop(columns=["label", *labels.values()])
    return rows if is_sdmx(flat) else rows.rename(columns=_OLDER_NAMES)


def _columns_of_labels(flat: FlatTable) -> dict[str, str]:
    """Gives the column that spells out each column of codes, in a file that has both."""
    names = flat.names
    if not flat.has("structure_name"):
        return {name: f"{name}_label" for name in names if f"{name}_label" in names}
    first = names.index("structure_name") + 1
    pairs = zip(names[first::2], names[first + 1 :: 2], strict=False)
    needed = ("", "geo", "sex", "age", "time_period", "obs_value")
    return {code: label for code, label in pairs if label not in (code, *needed)}


def _wide(flat: FlatTable) -> pd.DataFrame:
    packed = flat.names[0]
    down, _bar, across = packed.partition("\\")
    *dimensions, across = (_OLDER_NAMES.get(name, name) for name in (*down.split(","), across))
    if not {"geo", "time_period"} <= {*dimensions, across} or len({*dimensions, across}) <= len(dimensions):
        raise other_table()

    def picked(rows: pd.DataFrame) -> pd.DataFrame:
        return flat.context.areas.picked(rows, "geo", countries=True) if "geo" in rows else rows

    def unpacked(rows: pd.DataFrame) -> pd.DataFrame:
        codes = [text.split(",") for text in rows[packed]]
        for row, own in zip(rows.index, codes, strict=True):
            if len(own) != len(dimensions):
                raise Unreadable(
                    _("The row does not have the codes that the header names: “{text}”.", text=excerpt(",".join(own))),
                    row=row,
                )
        return picked(rows.drop(columns=packed).join(pd.DataFrame(codes, rows.index, dimensions)))

    rows = flat.rows(unpacked).melt(dimensions, var_name=across, value_name="cell", ignore_index=False)
    if across == "geo":
        rows = picked(rows.assign(geo=rows["geo"].str.upper()))
    cells = rows.pop("cell").to_numpy(object)
    flagged = {text: match for text in set(cells) if " " in text and (match := _FLAGGED.fullmatch(text))}
    return rows.assign(
        obs_value=[flagged[text][1] if text in flagged else text for text in cells],
        obs_flag=[flagged[text][2] if text in flagged else "" for text in cells],
    )

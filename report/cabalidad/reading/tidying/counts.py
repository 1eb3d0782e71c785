"""What every reader but that of the clean form delivers: one count to a row."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from cabalidad.common.periods import Period
from cabalidad.common.tables import TableKind
from cabalidad.common.text import Text
from cabalidad.reading.formats.sheet import recoded
from cabalidad.reading.ledger import NO_ORIGIN, Ledger
from cabalidad.reading.read_context import ReadContext

SERIES = ["area", "period", "sex", "part", "measure"]
KEY = [*SERIES, "age"]
_BLANK = {"area": "", "sex": "both", "part": "", "age": "total", "text": "", "origin": NO_ORIGIN}
GRAND_TOTAL = "⟨total⟩"
"""The area of the rows that a table prints for all its areas together. They are only shown beside the sum."""
Printed = dict[str, tuple[float, float]]
"""For each period that has a printed total: the sum of the counts, and that total. TOTAL is all periods."""


@dataclass(frozen=True, eq=False)
class TableFragment:
    """The rows that one sheet adds to one table, as in Reading.tables. Those of an office table keep their `origin`."""

    kind: TableKind
    cells: pd.DataFrame
    context: ReadContext
    clean: bool = False
    caption: str = ""
    """A name from the title or the sheet, which is an area if nothing else tells this piece from another."""
    partial: str = ""
    """The part of the population that it covers, such as the urban one, if not the whole."""
    printed: Printed = field(default_factory=dict)

    def withdraw(self, reason: Text) -> None:
        """Accounts for an office table that is left out whole, and takes back what was noted of it."""
        findings = self.context.findings
        findings[:] = [finding for finding in findings if finding.table != self.kind.name]
        self.context.ledger.overrule(self.cells["origin"], "passed_over", reason)


def series_of(fragment: TableFragment) -> pd.DataFrame:
    """Gives the area, period and sex of each row, written alike whichever reader the piece came from."""
    cells = fragment.cells
    area, sex = (cells[name].astype(str) if name in cells else pd.Series("", cells.index) for name in ("area", "sex"))
    return pd.DataFrame({"area": area, "period": periods_of(cells, fragment.kind), "sex": sex.replace("", "both")})


def periods_of(cells: pd.DataFrame, kind: TableKind) -> pd.Series:
    """Gives the label of each row's time. Cells that make no sense are kept as they are."""
    names = [name for name in kind.time_columns if name in cells]
    if not names or cells.empty:
        return pd.Series("", cells.index)
    codes = cells.groupby(names, sort=False, observed=True).ngroup().to_numpy()
    labels = []
    for row in cells[names].iloc[np.unique(codes, return_index=True)[1]].to_dict("records"):
        label = f"{row['start']}/{row.get('end', '')}" if row.get("start") else row[names[0]]
        with suppress(ValueError):
            label = Period.from_label(label).label if row.get("start") else label
        labels.append(label)
    return pd.Series(np.array(labels, object)[codes], cells.index, str)


def counts_in_fragment(fragment: TableFragment) -> pd.DataFrame:
    """Gives the labels of each row, and as `value` the number that is added up to compare it with others."""
    cells, kind = fragment.cells, fragment.kind
    measure = main_measure(kind, cells.columns)
    return series_of(fragment).assign(
        age=cells[kind.axis].astype(str) if kind.axis and kind.axis in cells else "0+",
        part=cells[kind.part].astype(str) if kind.part and kind.part in cells else "",
        value=numbers_in(cells[measure])["value"] if measure else np.nan,
    )


def main_measure(kind: TableKind, given: Iterable[str]) -> str:
    """Gives the first of these columns that a table of this kind must have, or else the first of its numbers."""
    present = [name for name in kind.values if name in set(given)]
    return min(present, key=lambda name: name in kind.optional, default="")


def sums_by(counts: pd.DataFrame, by: list[str]) -> pd.Series:
    """Adds up `value`. Where both sexes are given together as well as apart, people are counted once."""
    both = counts["sex"] == "both"
    if both.any() and not both.all():
        counts = counts[both | ~both.groupby([counts["area"], counts["period"]]).transform("any")]
    return counts.groupby(by)["value"].sum()


def counts_of(**columns: Any) -> pd.DataFrame:
    """Makes a frame of the labels of KEY, `value`, `row`, `origin`, and `text`: the cell where `value` is NaN."""
    counts = pd.DataFrame(
        _BLANK | {name: np.asarray(cells) if np.ndim(cells) else cells for name, cells in columns.items()}
    )
    return counts.astype({"value": float, "row": int})


def are_whole(texts: Collection[str]) -> bool:
    """Tells whether all are plain whole numbers, which can be converted at once."""
    digits = "".join(texts)
    return digits.isascii() and digits.isdigit() and set(map(len, texts)) <= set(range(1, 16))


def numbers_in(cells: pd.Series, missing: Iterable[str] = ("",)) -> dict[str, Any]:
    """Gives `value` and `text` for cells that hold plain numbers."""
    cells = cells.astype("category")
    texts = np.array(cells.cat.categories, dtype=object)
    values = texts.astype(float) if are_whole(texts) else np.array(pd.to_numeric(texts, errors="coerce"), dtype=float)
    values[~np.isfinite(values)] = np.nan
    texts[~np.isnan(values) | np.isin(texts, list(missing))] = ""
    codes = cells.cat.codes.to_numpy()
    return {"value": values[codes], "text": texts[codes]}


def group_numbers(counts: pd.DataFrame, by: Iterable[str]) -> np.ndarray:
    """Numbers the combinations of these labels in the order in which they are met.

    It is several times as quick as `groupby(...).ngroup()`, mainly because most labels are the same on every row.
    """
    numbers = np.zeros(len(counts), np.int64)
    for column in (counts[name] for name in by) if len(counts) else ():
        codes = _codes(column)
        if most := int(codes.max()):
            numbers = pd.factorize(numbers * (most + 1) + codes)[0]
    return numbers


def _codes(column: pd.Series) -> np.ndarray:
    """pandas is quick with text only where pyarrow holds it. Otherwise the bare array is quicker."""
    if not isinstance(column.array, pd.arrays.NumpyExtensionArray):
        return column.factorize(use_na_sentinel=False)[0]
    labels = np.asarray(column.array)
    if labels[0] == labels[-1] and (labels == labels[0]).all():
        return np.zeros(len(labels), np.int64)
    return pd.factorize(labels, use_na_sentinel=False)[0]


def is_repeated(counts: pd.DataFrame, by: Iterable[str]) -> pd.Series:
    """Tells which rows share these labels with another row."""
    numbers = group_numbers(counts, by)
    return pd.Series(np.bincount(numbers)[numbers] > 1, counts.index)


def is_blank(counts: pd.DataFrame) -> pd.Series:
    lacking = counts["value"].isna()
    return lacking & (counts["text"] == "") if lacking.any() else lacking


def summed(counts: pd.DataFrame, by: list[str], ledger: Ledger | None = None) -> pd.DataFrame:
    """Gives a row for each combination of `by`. A sum that lacks a part is blank, and keeps the text of that cell."""
    groups = counts.groupby(by, sort=False)
    sums = (
        groups["value"].transform("sum").where(groups["value"].transform("count") == groups["value"].transform("size"))
    )
    if ledger:
        ledger.follow(counts["origin"], groups["origin"].transform("first"))
    texts = counts["text"].mask(counts["text"] == "").groupby(groups.ngroup()).transform("first").fillna("")
    return counts.assign(value=sums, text=texts).drop_duplicates(by)


def clean_cells(counts: pd.DataFrame, kind: TableKind, context: ReadContext) -> pd.DataFrame:
    wide = _side_by_side(counts.assign(written=_numbers(counts)), kind, context.ledger).reset_index(drop=True)
    labels = {name: wide[name].astype("category") for name in ("area", "period", "sex", "age", "part")}
    cells = {"area": labels["area"]} if (wide["area"] != "").any() else {}
    cells |= _time_columns(labels["period"], kind)
    if kind.has_sex and not ("sex" in kind.optional and (wide["sex"] == "both").all()):
        cells["sex"] = labels["sex"]
    if kind.axis and not (kind.axis in kind.optional and (wide["age"] == "0+").all()):
        cells[kind.axis] = labels["age"]
    if kind.part and (wide["part"] != "").any():
        cells[kind.part] = labels["part"]
    cells |= {name: _categories(wide[name].fillna("")) for name in kind.values if name in wide}
    table = pd.DataFrame(cells).assign(
        file=pd.Series(context.place, wide.index, "category"), row=wide["row"].astype(int)
    )
    return table.assign(origin=wide["origin"]) if context.ledger.is_whole else table


def _categories(texts: pd.Series) -> pd.Series:
    """This is quicker than pandas' own conversion, which sorts them."""
    codes, distinct = pd.factorize(texts.to_numpy())
    return pd.Series(pd.Categorical.from_codes(codes, pd.Index(distinct, dtype=str)), texts.index)


def _numbers(counts: pd.DataFrame) -> np.ndarray:
    codes, values = pd.factorize(counts["value"].to_numpy())
    is_whole = bool(((values % 1 == 0) & (abs(values) < 1e15)).all())
    texts = map(str, values.astype(np.int64).tolist()) if is_whole else (f"{value:.15g}" for value in values.tolist())
    written = np.array([*texts, ""], dtype=object)
    return np.where(codes < 0, counts["text"].to_numpy(), written[codes])


def _side_by_side(counts: pd.DataFrame, kind: TableKind, ledger: Ledger) -> pd.DataFrame:
    if len(kind.values) == 1:
        return counts.rename(columns={"written": kind.values[0]})
    labels = ["area", "period", "sex", "part", "age", "repeat"]
    counts = counts.assign(repeat=counts.groupby(KEY, sort=False).cumcount())
    # The women are the same whatever the sex of their children.
    shared = (counts["measure"] == "women") & (counts["sex"] == "both") & bool((counts["measure"] != "women").any())
    wide = counts[~shared].drop_duplicates(labels)[[*labels, "row", "origin"]]
    for own, by in ((counts[~shared], labels), (counts[shared], [name for name in labels if name != "sex"])):
        pairs = own.merge(wide, on=by, suffixes=("", "_of_row"))
        ledger.follow(pairs["origin"], pairs["origin_of_row"])
    for name, own in counts[~shared].groupby("measure", sort=False):
        wide = wide.merge(own[[*labels, "written"]].rename(columns={"written": str(name)}), how="left", on=labels)
    if shared.any():
        labels.remove("sex")
        women = counts[shared][[*labels, "written"]].rename(columns={"written": "women"})
        wide = wide.drop(columns="women", errors="ignore").merge(women, how="left", on=labels)
    return wide


def _time_columns(period: pd.Series, kind: TableKind) -> dict[str, pd.Series]:
    if kind.time is None:
        return {}
    if kind.time != "period":
        return {kind.time: period}
    spans = {label: Period.from_label(label) for label in period.cat.categories}
    if kind.name != "exposure" and all(label.isdigit() for label in spans):
        return {"year": period}
    return {
        "start": recoded(period, {label: str(span.start) for label, span in spans.items()}),
        "end": recoded(period, {label: str(span.end) for label, span in spans.items()}),
    }

"""A table with one header row of known names, perhaps of millions of rows."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from cabalidad.common.age_labels import group_label
from cabalidad.common.tables import TABLES, TableKind
from cabalidad.common.text import _
from cabalidad.reading.error_cells import errors_in
from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.labels.ages import read_age
from cabalidad.reading.labels.dates import When, is_year
from cabalidad.reading.labels.numbers import decimal_mark, plain_number
from cabalidad.reading.read_context import ReadContext, Unreadable, excerpt
from cabalidad.reading.standard.left_out import LeftOut
from cabalidad.reading.tidying.counts import TableFragment, are_whole, counts_of, numbers_in
from cabalidad.reading.tidying.dating import Dating
from cabalidad.reading.tidying.tidy import tidy, with_blanks_as_set


@dataclass(frozen=True)
class FlatTable:
    sheet: Sheet
    header_row: int
    context: ReadContext

    @cached_property
    def names(self) -> list[str]:
        """Gives the names of the columns in lower case."""
        return [text.lower() for text in self.sheet.head[self.header_row - 1]]

    @cached_property
    def title(self) -> str:
        """Gives all that stands above the header."""
        return " ".join(text for row in self.sheet.head[: self.header_row - 1] for text in row if text)

    @cached_property
    def left_out(self) -> LeftOut:
        """Every row that is not read goes through here, except those of areas that were not asked for."""
        return LeftOut(self.context)

    def has(self, *names: str) -> bool:
        return set(names) <= set(self.names)

    def rows(self, keep: Callable[[pd.DataFrame], pd.DataFrame] = lambda rows: rows) -> pd.DataFrame:
        """Gives the rows by their number. `keep` is applied as the file is read, so that the rest is never held."""
        columns = {at: name for at, name in enumerate(self.names) if name and self.names.index(name) == at}
        kept = []
        for chunk in self.sheet.chunks():
            body = chunk[chunk.index > self.header_row]
            for at in body.columns[max(columns) + 1 :]:
                if (extra := body[at] != "").any():
                    raise Unreadable(
                        _("A row has more cells than the header, or an unclosed quote."), row=int(body.index[extra][0])
                    )
            body = body[list(columns)].rename(columns=columns)
            self.context.error_cells |= errors_in(body)
            kept.append(keep(body[(body != "").any(axis="columns")]).astype(object))
        return pd.concat(kept)

    def numbers(
        self, rows: pd.DataFrame, names: Iterable[str], missing: Iterable[str] = ("",), *, grouped: bool = False
    ) -> dict[str, dict[str, Any]]:
        """Gives `value` and `text` for each column. A spreadsheet may have changed the decimal point of the source.

        A source is `grouped` if it marks thousands, in the manner that its user chose.
        """
        names = list(names)
        codes, distinct = pd.factorize(rows[names].to_numpy(object).ravel("F"))
        texts = distinct.tolist()
        as_published = not grouped and not any("," in text for text in texts) and self.sheet.separator != ";"
        self.context.use("decimal")
        mark = self.context.settings.decimal or (
            "." if as_published else decimal_mark(texts, self.context, self.sheet.separator)
        )
        spelled = (
            distinct if are_whole(texts) else np.array([plain_number(text, mark) or text for text in texts], object)
        )
        plain = pd.factorize(spelled)
        read = numbers_in(pd.Series(pd.Categorical.from_codes(plain[0], pd.Index(plain[1]))), missing)
        return {
            name: {part: cells[own] for part, cells in read.items()}
            for name, own in zip(names, codes.reshape(len(names), -1), strict=True)
        }

    def kind(self, recognised: str | None) -> TableKind:
        if name := self.context.settings.table or recognised:
            return TABLES[name]
        seen = _("The layout is that of a standard source, but nothing tells whether it counts population or deaths.")
        raise Unreadable(seen, 'table = "population"', 'table = "deaths"')

    def periods(self, years: pd.Series, kind: TableKind, each_year: tuple[int, int] | None = None) -> pd.Series:
        for text in years.unique():
            if not is_year(text):
                raise Unreadable(
                    _("“{text}” is not a date or a year.", text=excerpt(text)), row=int((years == text).idxmax())
                )
        times = {text: When.calendar_years(int(text[:4])) for text in years.unique()}
        labels = Dating(kind, self.context, each_year=each_year).labels(times.values())
        return years.map({text: labels[when] for text, when in times.items()})

    def coded(self, cells: pd.Series, meaning: Callable[[str], str | None]) -> pd.Series:
        """A code that has no meaning, even in study.toml, is left as it is, for the checks to report."""
        return cells.map({text: meaning(text) or self.context.relabelled(text) for text in cells.unique()})

    def tidied(self, counts: pd.DataFrame, kind: TableKind) -> list[TableFragment]:
        context = self.context
        self.left_out.report(kind.name)
        if context.settings.sex and kind.has_sex and counts["sex"].nunique() == 1:
            context.use("sex")
            counts = counts.assign(sex=context.settings.sex)
        return tidy(with_blanks_as_set(counts.reset_index(drop=True), context), kind, context)

    def announce(self, source: str, kind: TableKind) -> None:
        seen = _("The file was recognised as coming from {source}.", source=source)
        self.context.note("source_recognised", seen, table=kind.name)


def ages_across(ages: dict[str, str], values: dict[str, dict[str, Any]], **labels: Any) -> pd.DataFrame:
    """Gives the counts of a table that has a column for each age. `ages` and `values` are by the name of the column."""
    cells = {part: np.concatenate([values[name][part] for name in ages]) for part in ("value", "text")}
    repeated = {name: np.tile(np.asarray(own), len(ages)) if np.ndim(own) else own for name, own in labels.items()}
    age = np.repeat(np.array(list(ages.values()), object), len(cells["value"]) // len(ages))
    return counts_of(age=age, **repeated, **cells)


def ages_from_starts(ages: pd.Series) -> pd.Series:
    """Each age is where a group starts, and the last is open. A row that is missing leaves a gap, not a wider group."""
    firsts = {text.removesuffix("+") for text in set(ages) if text.isascii() and read_age(text)}
    starts = sorted({int(text) for text in firsts if text.isdigit()})
    steps = [later - start for start, later in pairwise(starts) if start >= 5]
    width = min(steps, default=math.inf)
    ends = [min(later, start + max(width, 1) if start >= 5 else later) - 1 for start, later in pairwise(starts)]
    labels = {str(start): group_label(start, end) for start, end in zip(starts, [*ends, math.inf], strict=False)}
    return ages.map(lambda text: labels.get(text) or read_age(text) or text)

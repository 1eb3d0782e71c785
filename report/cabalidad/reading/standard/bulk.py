"""A table with one header row of known names, perhaps of millions of rows."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from cabalidad.common.tables import TABLES, TableKind
from cabalidad.common.text import _
from cabalidad.reading.error_cells import errors_in
from cabalidad.reading.formats.sheet import Sheet, recoded
from cabalidad.reading.labels.dates import When, is_year
from cabalidad.reading.labels.numbers import decimal_mark, plain_number
from cabalidad.reading.tidying.counts import Piece, figures_in
from cabalidad.reading.tidying.dating import Dating
from cabalidad.reading.tidying.tidy import tidy, with_blanks_as_set
from cabalidad.reading.visit import Unreadable, Visit, excerpt


@dataclass(frozen=True)
class Bulk:
    sheet: Sheet
    header_row: int
    visit: Visit

    @cached_property
    def names(self) -> list[str]:
        """In lower case."""
        return [text.lower() for text in self.sheet.head[self.header_row - 1]]

    def has(self, *names: str) -> bool:
        return set(names) <= set(self.names)

    def rows(self, keep: Callable[[pd.DataFrame], pd.DataFrame] = lambda rows: rows) -> pd.DataFrame:
        """Indexed by row number. `keep` is applied as the file is read, so that the rest is never held."""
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
            self.visit.error_cells |= errors_in(body)
            kept.append(keep(body[(body != "").any(axis="columns")]).astype(object))
        return pd.concat(kept)

    def figures(
        self, rows: pd.DataFrame, names: Iterable[str], missing: Iterable[str] = ("",)
    ) -> dict[str, dict[str, Any]]:
        """`value` and `text` of each column. The sources write a decimal point; a spreadsheet may have changed it."""
        columns = {name: rows[name].astype("category") for name in names}
        texts = {text for cells in columns.values() for text in cells.cat.categories}
        as_published = not any("," in text for text in texts) and self.sheet.separator != ";"
        self.visit.use("decimal")
        mark = self.visit.settings.decimal or (
            "." if as_published else decimal_mark(texts, self.visit, self.sheet.separator)
        )
        return {
            name: figures_in(recoded(cells, lambda text: plain_number(text, mark) or text), missing)
            for name, cells in columns.items()
        }

    def kind(self, recognised: str | None) -> TableKind:
        if name := self.visit.settings.table or recognised:
            return TABLES[name]
        seen = _("The layout is that of a standard source, but nothing tells whether it counts population or deaths.")
        raise Unreadable(seen, 'table = "population"', 'table = "deaths"')

    def periods(self, years: pd.Series, kind: TableKind, each_year: tuple[int, int] | None = None) -> pd.Series:
        for text in years.unique():
            if not is_year(text):
                raise Unreadable(
                    _("“{text}” is not a date or a year.", text=excerpt(text)), row=int((years == text).idxmax())
                )
        times = {text: When.years(int(text[:4])) for text in years.unique()}
        labels = Dating(kind, self.visit, each_year=each_year).labels(times.values())
        return years.map({text: labels[when] for text, when in times.items()})

    def coded(self, cells: pd.Series, meaning: Callable[[str], str | None]) -> pd.Series:
        """A code that has no meaning, even in study.toml, is left as it is, for the checks to report."""
        return cells.map({text: meaning(text) or self.visit.relabelled(text) for text in cells.unique()})

    def tidied(self, counts: pd.DataFrame, kind: TableKind) -> list[Piece]:
        visit = self.visit
        if visit.settings.sex and kind.has_sex and counts["sex"].nunique() == 1:
            visit.use("sex")
            counts = counts.assign(sex=visit.settings.sex)
        return tidy(with_blanks_as_set(counts.reset_index(drop=True), visit), kind, visit)

    def announce(self, source: str, kind: TableKind) -> None:
        seen = _("The file was recognised as coming from {source}.", source=source)
        self.visit.note("source_recognised", seen, table=kind.name)

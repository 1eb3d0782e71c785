"""The HTML tables that query systems hand out under the name of a workbook."""

from html.parser import HTMLParser
from typing import NamedTuple

from cabalidad.reading.formats.sheet import Sheet
from cabalidad.reading.formats.surveys.survey import Survey


class _MergedCell(NamedTuple):
    """The columns that a cell covers in the rows below it."""

    first: int
    end: int
    last_row: int


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = [[""]]
        self._row_has_ended = True
        """Some portals leave out the tags that open their rows, and begin with bare lines of titles."""
        self._size = Survey()
        self._spans: list[_MergedCell] = []
        self._ahead: list[_MergedCell] = []
        """The spans that cover the rest of this row, the nearest last."""
        self._column = 0
        self._in_cell = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("td", "th") and self._row_has_ended:
            self.handle_starttag("tr", [])
        is_line = tag in ("p", "h1", "h2", "h3", "h4") or (tag == "br" and self._row_has_ended)
        if tag in ("tr", "caption") or (is_line and not self._in_cell):
            self._row_has_ended = tag != "tr"
            self.rows.append([] if tag == "tr" else [""])
            self._spans = [span for span in self._spans if span.last_row >= len(self.rows)]
            self._ahead, self._column = sorted(self._spans, reverse=True), len(self.rows[-1])
        elif tag in ("td", "th"):
            self._start_cell({name: int(size[:18]) or 1 for name, size in attrs if size and size.isdecimal()})
        elif tag == "br":
            self.handle_data(" ")

    def _start_cell(self, sizes: dict[str, int]) -> None:
        while self._ahead and self._ahead[-1].first <= self._column:
            self._column = max(self._column, self._ahead.pop().end)
        self._size.fill(len(self.rows) - 1, self._column)
        self.rows[-1] += [""] * (self._column + 1 - len(self.rows[-1]))
        end = self._column + sizes.get("colspan", 1)
        self._spans.append(_MergedCell(self._column, end, len(self.rows) + sizes.get("rowspan", 1) - 1))
        self._column, self._in_cell = end, True

    def handle_endtag(self, tag: str) -> None:
        self._in_cell &= tag not in ("td", "th", "tr", "table")
        self._row_has_ended |= tag in ("tr", "table")

    def handle_data(self, data: str) -> None:
        if self.rows[-1] and self.lasttag not in ("style", "script", "sup"):
            self.rows[-1][-1] += data


def html_sheet(text: str) -> Sheet:
    tables = _Tables()
    tables.feed(text)
    rows = tables.rows[1:] if text.lstrip().startswith("<") else tables.rows
    return Sheet([[" ".join(cell.split()) for cell in row] for row in rows])

"""The HTML tables that query systems hand out under the name of a workbook."""

from html.parser import HTMLParser

from cabalidad.reading.formats.sheet import Sheet

_WIDEST_SPAN = 500


class _Tables(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[str]] = [[]]
        self._covered: set[tuple[int, int]] = set()
        self._in_cell = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "caption") or (tag in ("p", "h1", "h2", "h3", "h4") and not self._in_cell):
            self.rows.append([] if tag == "tr" else [""])
        elif tag in ("td", "th"):
            row, number = self.rows[-1], len(self.rows)
            while (number, len(row)) in self._covered:
                row.append("")
            spans = {name: min(int(size), _WIDEST_SPAN) for name, size in attrs if size and size.isdecimal()}
            self._covered |= {
                (number + down, len(row) + across)
                for down in range(spans.get("rowspan", 1))
                for across in range(spans.get("colspan", 1))
            }
            row.append("")
            self._in_cell = True
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        self._in_cell &= tag not in ("td", "th", "tr", "table")

    def handle_data(self, data: str) -> None:
        if self.rows[-1] and self.lasttag not in ("style", "script", "sup"):
            self.rows[-1][-1] += data


def html_sheet(text: str) -> Sheet:
    tables = _Tables()
    tables.feed(text)
    return Sheet([[" ".join(cell.split()) for cell in row] for row in tables.rows[1:]])

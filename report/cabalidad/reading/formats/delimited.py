"""Text files: cells between separators, or aligned with spaces."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import islice

import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.formats import limits
from cabalidad.reading.formats.error_values import STARTS
from cabalidad.reading.formats.sheet import HEAD_ROWS, Sheet, all_trimmed, recoded, trimmed, with_errors_located
from cabalidad.reading.labels.label import read_label
from cabalidad.reading.labels.numbers import DASHES, is_number
from cabalidad.reading.read_context import ReadContext, Unreadable

_SAMPLE = 1 << 18
_CHUNK_BYTES = 8 * limits.MEGABYTE


class DelimitedSheet(Sheet):
    """Parsed by pandas, and only when asked for."""

    def __init__(self, content: bytes, separator: str) -> None:
        self._content, self.separator = content, separator
        sample = _split(content[:_SAMPLE].decode(errors="ignore"), separator)
        self._width = max(map(len, sample), default=1) + 1  # a cell too many is found and named, not cut off
        limits.require_columns(self._width - 1)
        self.head = [[*map(trimmed, row), *[""] * (self._width - len(row))] for row in sample[:HEAD_ROWS]]

    def frame(self) -> pd.DataFrame:
        return self._small_frame.copy() if len(self._content) <= _CHUNK_BYTES else self._parsed(self._content, 0)

    @cached_property
    def _small_frame(self) -> pd.DataFrame:
        """Kept, since `import` looks at the sheet again to show it."""
        return self._parsed(self._content, 0)

    def chunks(self) -> Iterator[pd.DataFrame]:
        if 0 < len(self._content) <= _CHUNK_BYTES:
            yield self.frame()
            return
        content, start, rows = self._content, 0, 0
        while start < len(content):
            end = content.find(b"\n", start + _CHUNK_BYTES) + 1 or len(content)
            if content.count(b'"', start, end) % 2:  # the line end is inside a quoted cell
                end = content.find(b"\n", max(content.find(b'"', end), end)) + 1 or len(content)
            chunk = self._parsed(content[start:end], rows)
            yield chunk
            start, rows = end, rows + len(chunk)

    def rows(self) -> list[list[str]]:
        limits.require_cells(self._content.count(b"\n") * (self._width - 1), limits.OFFICE_CELLS)
        if self._may_hold_errors(self._content):
            return self.frame().to_numpy(dtype=object).tolist()
        # Most counts differ, so categories would only cost time.
        rows = self._as_written(self._content, 0, object).fillna("").to_numpy().tolist()
        return list(map(all_trimmed, rows))

    @staticmethod
    def _may_hold_errors(content: bytes) -> bool:
        return any(start.encode() in content for start in STARTS)

    def _parsed(self, content: bytes, rows_before: int) -> pd.DataFrame:
        frame = self._as_written(content, rows_before, "category")
        columns = [recoded(frame[at], trimmed) for at in frame]
        if self._may_hold_errors(content):
            columns = [with_errors_located(column, at) for at, column in enumerate(columns)]
        return pd.DataFrame(dict(enumerate(columns)))

    def _as_written(self, content: bytes, rows_before: int, dtype: type | str) -> pd.DataFrame:
        if (cells := content.count(b"\n") * self._width) > 2 * len(content):  # mostly padding
            limits.require_cells(cells, limits.SHEET_CELLS)
        # A first row of words keeps pandas from turning a column of digits into numbers, and 01 into 1.
        words = self.separator.join(["word"] * self._width).encode() + b"\n"
        try:
            frame = pd.read_csv(
                io.BytesIO(words + content),
                sep=self.separator,
                header=None,
                dtype=dtype,
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=self.separator != "\t",
                low_memory=False,
            ).iloc[1:]
        except pd.errors.ParserError as error:
            place = re.search(r"(line|row) (\d+)", str(error))
            row = rows_before + int(place[2]) - (place[1] == "line") if place else None
            raise Unreadable(_("A row has more cells than the header, or an unclosed quote."), row=row) from None
        return frame.set_axis(frame.index + rows_before)


def text_sheet(content: bytes, context: ReadContext) -> Sheet:
    """`content` is UTF-8."""
    limits.require_rows(content.count(b"\n"))
    context.use("separator")
    separator: str | None = context.settings.separator
    if declared := re.match(rb'"?sep=([,;|:\t])"?[;,\t]*(?=\r?\n)', content, re.I):
        separator, content = separator or declared[1].decode(), content[declared.end() :]
    sample = content[:_SAMPLE].decode(errors="ignore")
    separator = separator or _separator(sample)
    if separator == " " and re.search(r"\S  +\S", sample):
        limits.require_cells(content.count(b"\n"), limits.OFFICE_CELLS)
        return Sheet(_aligned(content.decode().split("\n")))
    if separator == " " and (rows := _pasted(content, sample)):
        return Sheet(rows)
    if _has_row_names(sample, separator):
        content = b'""' + separator.encode() + content
    return DelimitedSheet(content, separator)


def _has_row_names(sample: str, separator: str) -> bool:
    """R's write.table numbers the rows, and gives that column no heading."""
    header, *rows = _split(sample, separator)[:20] or [[]]
    rows = [row for row in rows if row]
    is_numbered = [row[0] for row in rows] == [str(number + 1) for number in range(len(rows))]
    is_quoted = all(re.match(r'"\d+"', line) for line in sample.split("\n")[1 : len(rows) + 1])
    return len(rows) > 2 and {len(row) for row in rows} == {len(header) + 1} and (is_numbered or is_quoted)


def _pasted(content: bytes, sample: str) -> list[list[str]]:
    """Splits text copied from a PDF at single spaces. It gives nothing unless every age has as many numbers."""
    if '"' in sample or len(content) > _SAMPLE:
        return []
    lines = [line.split() for line in sample.split("\n")]
    cuts = {}
    for number, words in enumerate(lines):
        for cut in range(min(len(words) - 1, 8), 0, -1):
            label = read_label(" ".join(words[:cut]))
            if (label.age or label.is_total or label.is_unknown) and all(map(_is_count, words[cut:])):
                cuts[number] = cut
                break
    widths = {len(lines[number]) - cut for number, cut in cuts.items()}
    if len(widths) != 1 or sum(cut > 1 for cut in cuts.values()) < 2:
        return []
    width = widths.pop()
    header = next((number for number in range(min(cuts) - 1, -1, -1) if lines[number]), None)
    for number, words in enumerate(lines):
        if len(words) > width and (number == header or (number > min(cuts) and all(map(_is_count, words[-width:])))):
            cuts[number] = len(words) - width
    return [
        [" ".join(words[: cuts[number]]), *words[cuts[number] :]] if number in cuts else [" ".join(words)]
        for number, words in enumerate(lines)
    ]


def _is_count(text: str) -> bool:
    return is_number(text) or text in DASHES


def _separator(sample: str) -> str:
    """Finds the mark that cuts most lines into the same number of cells. Commas and spaces also occur in cells."""
    lines = [line for line in sample.split("\n")[:400] if line.strip()]
    scores = {}
    for separator, weight in (("\t", 4.0), (";", 3.0), ("|", 2.5), (",", 1.0)):
        widths = Counter(len(row) for row in _split("\n".join(lines), separator) if len(row) > 1)
        scores[separator] = weight * max(widths.values(), default=0) if widths.total() * 4 > len(lines) else 0
    best = max(scores, key=lambda separator: scores[separator])
    gutters = sum(bool(re.search(r"[^\s,]  +[\d.-]", line)) for line in lines)
    if (
        best == ","
        and gutters * 2 > len(lines)
        and not any(re.search(r"[^\d\s],\S|,\s*,", line) for line in lines[-9:])
    ):
        return " "
    return best if scores[best] else " " if len(lines) > 1 else ","


def _split(text: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        rows.extend(
            islice(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != "\t"), 2000)
        )
    except (csv.Error, ValueError):
        return rows  # pandas meets the same fault, and says where
    return rows


def _aligned(lines: list[str]) -> list[list[str]]:
    """Columns are where the fullest lines of numbers have them; each cell of another line goes to the nearest."""
    cells = [list(re.finditer(r"\S+(?: \S+)*", line.expandtabs())) for line in lines]
    values = [row for row in cells if len(row) > 1 and is_number(row[-1][0])]
    width = max(map(len, values), default=0)
    full = [row for row in values if len(row) == width]
    spans = [(min(row[at].start() for row in full), max(row[at].end() for row in full)) for at in range(width)]
    rows = []
    for row in cells:
        placed = [""] * width
        if len(row) >= width or (len(row) == 1 and len(row[0][0]) > 25):
            placed = [cell[0] for cell in row]
        else:
            for cell in row:
                at = max(range(width), key=lambda at: min(spans[at][1], cell.end()) - max(spans[at][0], cell.start()))
                placed[at] = f"{placed[at]} {cell[0]}"
        rows.append(placed)
    return rows

"""A few rows of a sheet around one that a finding names."""

from dataclasses import dataclass

from cabalidad.reading.area_choice import AreaChoice
from cabalidad.reading.file_settings import FileSettings
from cabalidad.reading.formats.opening import sheets_of
from cabalidad.reading.formats.sheet import column_letter
from cabalidad.reading.labels.numbers import STORED, is_number
from cabalidad.reading.read_context import ReadContext, excerpt
from cabalidad.reading.source import SourceFile

_FIRST_ROWS, _ROWS_EITHER_SIDE, _MOST_COLUMNS = 6, 3, 120


@dataclass(frozen=True)
class Excerpt:
    letters: list[str]
    rows: dict[int, list[str]]
    """The cells, by the number of their row. The first rows of the sheet are included, for its headings."""


def rows_around(file: SourceFile, settings: FileSettings, sheet_name: str, row: int) -> Excerpt:
    sheets = sheets_of(file.content, ReadContext(file.name, settings, AreaChoice()))
    wanted = {*range(1, _FIRST_ROWS + 1), *range(row - _ROWS_EITHER_SIDE, row + _ROWS_EITHER_SIDE + 1)}
    rows: dict[int, list[str]] = {}
    for chunk in (chunk for name, _hidden, sheet in sheets if name == sheet_name for chunk in sheet.chunks()):
        kept = chunk.loc[chunk.index.isin(wanted)].iloc[:, :_MOST_COLUMNS].astype(str)
        rows |= {number: [_shown(text) for text in cells] for number, *cells in kept.itertuples() if any(cells)}
    width = max((at + 1 for cells in rows.values() for at, text in enumerate(cells) if text), default=0)
    return Excerpt(
        [column_letter(at) for at in range(width)], {number: cells[:width] for number, cells in rows.items()}
    )


def _shown(text: str) -> str:
    return excerpt(text.removesuffix(STORED) if is_number(text) else text, 200)

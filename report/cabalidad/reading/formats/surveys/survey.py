"""What is learnt of one sheet."""

from dataclasses import dataclass, field

from cabalidad.reading.formats import limits


class Damaged(Exception):
    """The workbook breaks the rules of its format."""


@dataclass
class Survey:
    """Rows and columns are numbered from 0."""

    height: int = 0
    width: int = 0
    errors: dict[tuple[int, int], str] = field(default_factory=dict)

    @property
    def cells(self) -> int:
        return self.height * self.width

    def fill(self, row: int, column: int) -> None:
        if row >= self.height or column >= self.width:
            self.height, self.width = max(self.height, row + 1), max(self.width, column + 1)
            limits.require_cells(self.cells, limits.SHEET_CELLS)
            limits.require_columns(self.width)

import numpy as np

from cabalidad.common.text import _
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.document import Document, Section, Table
from cabalidad.publishing.grids import grids
from cabalidad.publishing.numbering import Numbering
from tests.support import english

TEXT = Numbering(Document("", "", [], "", "", _("Total"), Section("", []), [], []), english)


def test_a_table_wider_than_the_page_is_split_and_repeats_its_first_column():
    counts = [Column(str(year), [123_456_789], ",.0f") for year in range(1950, 1970)]
    parts = grids(Table("", [Column("Age", ["0-4"]), *counts]), TEXT)
    assert len(parts) > 1
    assert {part.columns[0].head for part in parts} == {"Age"}
    assert [column.head for part in parts for column in part.columns[1:]] == [column.head for column in counts]


def test_cells_are_set_with_true_minus_signs_blanks_and_totals():
    (grid,) = grids(Table("", [Column("Age", ["0", "<1"]), Column("r", [-0.5, np.nan], ".1f", total=-0.5)]), TEXT)
    assert grid.rows == [("0", "−0.5"), ("&lt;1", ""), ("Total", "−0.5")]


def test_a_column_of_prose_gets_the_room_that_short_ones_leave():
    (grid,) = grids(Table("", [Column("Severity", ["Note"]), Column("Finding", ["word " * 100])]), TEXT)
    assert grid.shares[1] > 85

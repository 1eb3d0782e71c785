"""Hands the tables of the records to the rest of reading, as any other file's."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from cabalidad.common.tables import TABLES
from cabalidad.reading.area_choice import AreaChoice
from cabalidad.reading.file_reader import FileReading
from cabalidad.reading.file_settings import FileSettings
from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.records.result import Records
from cabalidad.reading.tidying.counts import TableFragment


def as_file_reading(records: Records, choice: AreaChoice) -> FileReading:
    whole = ReadContext("", FileSettings(), choice, findings=list(records.findings), applied=set(records.applied))
    result = FileReading(contexts=[whole], used=True)
    for name, cells in records.tables.items():
        files = sorted({file for label in cells["file"].cat.categories for file in label.split(", ")} - {"…"})
        context = replace(whole, file=listed(files), findings=[])
        cells = cells.assign(row=np.zeros(len(cells), int))  # a count comes from no single row
        result.contexts.append(context)
        result.fragments.append(
            TableFragment(TABLES[name], choice.picked(cells, "area") if "area" in cells else cells, context, clean=True)
        )
    return result


def listed(names: Iterable[str]) -> str:
    names = sorted(set(names))
    return ", ".join(names if len(names) <= 3 else [names[0], "…", names[-1]])

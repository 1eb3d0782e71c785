"""Hands the tables of the records to the rest of reading, as any other file's."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from cabalidad.common.findings import Finding
from cabalidad.common.tables import TABLES
from cabalidad.common.text import _
from cabalidad.reading.area_choice import AreaChoice, spelling_key
from cabalidad.reading.file_reader import FileReading
from cabalidad.reading.file_settings import FileSettings
from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.records.result import Records
from cabalidad.reading.sample_sizes import SampleSizes
from cabalidad.reading.settings import SETTINGS_FILE
from cabalidad.reading.tidying.counts import TableFragment, periods_of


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


def sizes_as_spelled(sizes: SampleSizes, tables: Mapping[str, pd.DataFrame]) -> SampleSizes:
    """Gives the sizes of the series that the tables have, under the names that their areas have there."""
    kept: SampleSizes = {}
    for name in (name for name in sizes if name in tables):
        cells = tables[name]
        areas = {spelling_key(area): area for area in cells["area"].unique()} if "area" in cells else {"": ""}
        for period in sorted(sizes[name].keys() & set(periods_of(cells, TABLES[name]).unique())):
            by_area = {
                areas[key]: size for area, size in sizes[name][period].items() if (key := spelling_key(area)) in areas
            }
            kept.setdefault(name, {}).update({period: by_area} if by_area else {})
    return kept


def idle_sizes(given: SampleSizes, tables: Mapping[str, pd.DataFrame]) -> list[Finding]:
    kept = sizes_as_spelled(given, tables)
    idle = [(name, period) for name, periods in given.items() for period in periods if period not in kept.get(name, {})]
    why = _("It applies to a table with that date or period, and names each area if the table has areas.")
    return [
        Finding(
            "warning",
            "settings_unused",
            _("The setting {key} under [{section}] had no effect.", key=period, section="sample_sizes." + name),
            why,
            file=SETTINGS_FILE,
        )
        for name, period in idle
    ]

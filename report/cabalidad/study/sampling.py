"""The sampling error of a weighted table rests on its number of records, and not on the sum of their weights."""

from collections.abc import Iterable, Mapping

import numpy as np

from cabalidad.common.nesting import Nesting
from cabalidad.demography.arrays import Array
from cabalidad.reading.sample_sizes import SampleSizes
from cabalidad.study.series import Series
from cabalidad.study.table import InputTable

Fractions = Mapping[tuple[str, str], float]
"""Gives, by period and area, the records behind each unit of a table's counts."""


def with_sums_of_areas(sizes: SampleSizes, nesting: Nesting) -> SampleSizes:
    def of_parent(by_area: dict[str, float], parent: str) -> float:
        return by_area.get(parent) or sum(of_parent(by_area, child) for child in nesting.children.get(parent, ()))

    return {
        table: {
            period: {parent: size for parent in nesting.children if (size := of_parent(by_area, parent))} | by_area
            for period, by_area in periods.items()
        }
        for table, periods in sizes.items()
    }


def sampling_fractions(table: InputTable, sizes: SampleSizes) -> Fractions:
    """Divides each sample size by its weighted total.

    A size is that of the table's first column of counts: the people, the women, the respondents or the deaths.
    """
    if not (by_period := sizes.get(table.kind.name)):
        return {}
    by_sex = table.rows.groupby(["period", "area", "sex"], observed=True)[table.kind.values[0]].sum().unstack("sex")
    # The same women are repeated on the rows of sons and of daughters.
    totals = by_sex.max(axis="columns") if table.kind.name == "children" else by_sex.sum(axis="columns")
    totals = by_sex["both"].fillna(totals) if "both" in by_sex else totals
    return {
        (period, area): size / total
        for period, areas in by_period.items()
        for area, size in areas.items()
        if (total := totals.get((period, area), 0)) > 0
    }


def fraction_of(sources: Iterable[Series], *tables: str) -> Array | float:
    """Gives the sampling fraction of the first of these tables that is among the sources, or 1."""
    given = list(sources)
    for table in tables:
        if fractions := [series.sampling_fraction for series in given if series.kind.name == table]:
            return np.mean(np.broadcast_arrays(*fractions), axis=0)
    return 1.0

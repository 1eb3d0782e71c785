"""Holds the number of people behind a weighted table, on which its sampling error rests."""

from typing import Annotated

from pydantic import Field

Size = Annotated[float, Field(gt=0)]
GivenSizes = dict[str, dict[str, Size | dict[str, Size]]]
"""In study.toml, each table and period has one size, or one for each area."""
SampleSizes = dict[str, dict[str, dict[str, float]]]
"""The sizes go by table, period and area. A table without areas has the one area ""."""


def by_area(given: GivenSizes) -> SampleSizes:
    return {
        table: {period: dict(size) if isinstance(size, dict) else {"": size} for period, size in periods.items()}
        for table, periods in given.items()
    }


def merged_sizes(first: SampleSizes, second: SampleSizes) -> SampleSizes:
    """Merges two sets of sizes. Where both have a table and period, the second prevails."""
    return {table: first.get(table, {}) | second.get(table, {}) for table in {**first, **second}}

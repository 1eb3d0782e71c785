"""The number of people behind a weighted table, on which its sampling error rests."""

from typing import Annotated

from pydantic import Field

Size = Annotated[float, Field(gt=0)]
GivenSizes = dict[str, dict[str, Size | dict[str, Size]]]
"""As in study.toml: by table and period, one size or one for each area."""
SampleSizes = dict[str, dict[str, dict[str, float]]]
"""By table, period and area. A table without areas has the one area ""."""


def by_area(given: GivenSizes) -> SampleSizes:
    return {
        table: {period: dict(size) if isinstance(size, dict) else {"": size} for period, size in periods.items()}
        for table, periods in given.items()
    }


def merged_sizes(first: SampleSizes, second: SampleSizes) -> SampleSizes:
    """The second prevails."""
    return {table: first.get(table, {}) | second.get(table, {}) for table in {**first, **second}}

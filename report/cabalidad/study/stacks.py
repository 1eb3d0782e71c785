"""Areas whose tables have the same shape are stacked, so that a method runs once for all of them."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from cabalidad.common.tables import SEXES, UNKNOWN
from cabalidad.common.usage import recording
from cabalidad.study.ages import Ages
from cabalidad.study.sampling import Fractions
from cabalidad.study.series import Series, both_sexes, from_values
from cabalidad.study.table import InputTable


@dataclass(frozen=True, eq=False)
class Stack:
    """Behaves as a study of one area whose every count is a column of numbers, one per area."""

    areas: np.ndarray
    given: tuple[Series, ...]
    of_parents: bool = False
    """Tells whether its areas are regions or the whole.

    Whatever pools the areas must pass over it, or count people twice.
    """

    def __len__(self) -> int:
        return len(self.areas)

    def series(self, table: str, sex: str = "both") -> tuple[Series, ...]:
        """Gives the series of a table and sex in order of period.

        Tables without a sex are filed under `both`, which is female + male unless given.
        """
        return self._by_table_and_sex.get((table, sex), ())

    @cached_property
    @recording()  # adding up the sexes is no use of them by the method that happens to ask first
    def _by_table_and_sex(self) -> dict[tuple[str, str], tuple[Series, ...]]:
        every = {(series.kind.name, series.sex, series.period, series.part): series for series in self.given}
        for (table, sex, period, part), female in list(every.items()):
            male = every.get((table, "male", period, part))
            derivable = sex == "female" and female.kind.sexes_add_up and (table, "both", period, part) not in every
            if derivable and male and (both := both_sexes(female, male)):
                every[table, "both", period, part] = both
        grouped: dict[tuple[str, str], list[Series]] = {}
        for key in sorted(every):
            grouped.setdefault(key[:2], []).append(every[key])
        return {key: tuple(series) for key, series in grouped.items()}


@dataclass(frozen=True)
class _Block:
    """Holds the series of one table, sex, period and part, in the areas where they have the same ages."""

    table: InputTable
    areas: np.ndarray
    positions: np.ndarray
    unknown_positions: np.ndarray
    """Holds the position of each area's row of unknown age, or -1."""
    label_row: int
    has_errors: bool


def stacked(
    tables: Mapping[str, InputTable],
    areas: list[str],
    has_errors: Mapping[str, np.ndarray],
    left_out: Mapping[str, np.ndarray],
    parents: Collection[str] = (),
    fractions: Mapping[str, Fractions] | None = None,
) -> tuple[Stack, ...]:
    """Groups the areas into stacks.

    `has_errors` marks, by table, the rows of every series that holds an error, and `left_out` those to be ignored.

    The rows of other areas than these are ignored too. Those among `parents` get stacks of their own.
    """
    index = pd.Index(areas)
    blocks = [
        block
        for name, table in tables.items()
        for block in _blocks(table, index, has_errors.get(name), left_out.get(name, False))
    ]
    member_of: list[list[int]] = [[] for _area in areas]
    for number, block in enumerate(blocks):
        for area in block.areas.tolist():
            member_of[area].append(number)
    alike: dict[tuple[tuple[int, ...], bool], list[int]] = {}
    for area, numbers in enumerate(member_of):
        alike.setdefault((tuple(numbers), areas[area] in parents), []).append(area)
    names = np.array(areas, dtype=object)
    return tuple(
        Stack(
            names[members],
            tuple(_sampled(_series(blocks[number], members), names[members], fractions or {}) for number in numbers),
            of_parents,
        )
        for (numbers, of_parents), members in alike.items()
        if numbers
    )


def _sampled(series: Series, areas: np.ndarray, fractions: Mapping[str, Fractions]) -> Series:
    if not (of_table := fractions.get(series.kind.name)):
        return series
    return replace(
        series, sampling_fraction=np.array([of_table.get((series.period.label, area), 1.0) for area in areas])
    )


def _blocks(
    table: InputTable, areas: pd.Index, has_errors: np.ndarray | None, left_out: np.ndarray | bool
) -> Iterator[_Block]:
    rows = table.rows
    has_errors = np.zeros(len(rows), bool) if has_errors is None else has_errors
    labelled = rows["area"].isin(areas) & rows["sex"].isin(SEXES) & rows["period"].notna()
    usable = np.flatnonzero(labelled & np.logical_not(left_out))
    if not len(usable):
        return
    series, age = rows["series"].to_numpy(), rows["age"].cat.codes.to_numpy()
    order = usable[np.lexsort((rows["age_start"].to_numpy()[usable], series[usable]))]  # unknown ages come last
    starts = np.flatnonzero(np.diff(series[order], prepend=-1))
    ends = np.append(starts[1:], len(order))
    first, last = order[starts], order[ends - 1]
    has_unknown = (rows["age"] == UNKNOWN).to_numpy()[last]
    ends = np.where(has_errors[first], starts, ends - has_unknown)
    area = areas.get_indexer(rows["area"].cat.categories)[rows["area"].cat.codes.to_numpy()[first]]
    labels = zip(*(rows[name].cat.codes.to_numpy()[first].tolist() for name in ("sex", "period", "part")), strict=True)
    ordered_ages = age[order]
    alike: dict[tuple[object, ...], list[int]] = {}
    for number, (label, start, end) in enumerate(zip(labels, starts.tolist(), ends.tolist(), strict=True)):
        alike.setdefault((label, ordered_ages[start:end].tobytes()), []).append(number)
    for numbers in alike.values():
        members = np.array(numbers)[np.argsort(area[numbers])]
        width = ends[members[0]] - starts[members[0]]
        positions = order[starts[members, None] + np.arange(width)]
        unknown = np.where(has_unknown[members], last[members], -1)
        yield _Block(table, area[members], positions, unknown, int(first[members[0]]), has_errors=not width)


def _series(block: _Block, areas: list[int]) -> Series:
    table, chosen = block.table, np.searchsorted(block.areas, areas)
    positions, unknown_at = block.positions[chosen], block.unknown_positions[chosen]
    columns = {name: table.rows[name].to_numpy() for name in (*table.kind.values, "age_start", "age_end")}
    bounds = zip(columns["age_start"][positions[0]].tolist(), columns["age_end"][positions[0]].tolist(), strict=True)
    sex, period, part = (str(table.rows[name].iloc[block.label_row]) for name in ("sex", "period", "part"))
    values = {name: columns[name][positions] for name in table.kind.values}
    for array in values.values():
        array.flags.writeable = False  # every method shares them
    series = from_values(
        table.kind,
        sex,
        table.periods[period],
        Ages(tuple((int(start), end) for start, end in bounds)),
        values,
        {name: np.where(unknown_at >= 0, np.nan_to_num(columns[name][unknown_at]), 0.0) for name in table.kind.values},
    )
    return replace(series, part=part, positions=positions, has_errors=block.has_errors)

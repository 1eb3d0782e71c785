"""Makes the tables of the regions and of the whole.

A series is the sum of all the parts, or else is absent with a reason.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from cabalidad.common.findings import Finding, Severity
from cabalidad.common.nesting import some_of
from cabalidad.common.periods import Period
from cabalidad.common.tables import SHARING_UNKNOWN_SEX, UNKNOWN, TableKind
from cabalidad.common.text import Text, _, ngettext
from cabalidad.study.adding import Total, added
from cabalidad.study.members import Members, SeriesKey
from cabalidad.study.table import InputTable, typed

_ABSENT = _("A sum of only some of the parts would be too low, so this series was not added up.")
_SUPPLY = _("Give every part the same dates and sexes, with 0 where there were no cases.")


@dataclass
class Sum:
    area: str
    members: Members
    totals: dict[SeriesKey, Total] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)

    def tell(self, severity: Severity, check: str, key: SeriesKey, seen: Text, *more: Text) -> None:
        why, advice = (*more, None, None)[:2]
        self.findings.append(
            Finding(severity, check, seen, why, advice, key.table, self.area, key.sex, key.period.label)
        )


def sum_of(area: str, members: Members) -> Sum:
    result = Sum(area, members)
    seen = ngettext(
        "{area} is the sum of {count:,.0f} area: {parts}.",
        "{area} is the sum of {count:,.0f} areas: {parts}.",
        len(members.names),
        area=area,
        parts=some_of(members.names),
    )
    result.findings.append(Finding("note", "areas_added", seen, area=area))
    for key in members.series_given():
        if key.table == "life_table":
            seen = _("Life tables cannot be added up, so {area} does not have those of its parts.", area=area)
            result.tell("note", "not_added", key, seen)
        elif _all_can_be_added(result, key):
            _add(result, key)
    return result


def _all_can_be_added(result: Sum, key: SeriesKey) -> bool:
    having = list(result.members.having(key))
    present = {name for _addend, _rows, names in having for name in names}
    if len(present) < len(result.members.names):
        lacking = [name for name in result.members.names if name not in present]
        seen = _("These parts of {area} lack the series: {parts}.", area=result.area, parts=some_of(lacking))
        result.tell("warning", "part_lacking", key, seen, _ABSENT, _SUPPLY)
    elif has_errors := sorted(name for addend, _rows, names in having if addend.has_errors for name in names):
        seen = _(
            "These parts of {area} have errors in the series: {parts}.", area=result.area, parts=some_of(has_errors)
        )
        result.tell("warning", "part_lacking", key, seen, _ABSENT)
    elif shares := sorted(name for addend, rows, names in having for name in names[addend.holds_proportions[rows]]):
        seen = _(
            "These parts of {area} give proportions, with the same round base at every age: {parts}.",
            area=result.area,
            parts=some_of(shares),
        )
        why = _("Proportions do not tell the size of each part, so this series was not added up.")
        result.tell("warning", "not_added", key, seen, why, _("Give the counts."))
    else:
        return True
    return False


def _add(result: Sum, key: SeriesKey) -> None:
    having = list(result.members.having(key))
    total = added([(addend, rows) for addend, rows, _names in having])
    if total is None:
        seen = _("The parts of {area} have no age group in common, so this series was not added up.", area=result.area)
        result.tell("warning", "not_added", key, seen)
        return
    result.totals[key] = total
    if total.lost_ages or any(len(ages) > len(total.ages) for addend, *_rest in having for ages in addend.groupings):
        seen = _(
            "The parts of {area} have different age groups, and were added up in those that they share: {groups}.",
            area=result.area,
            groups=_in_brief(total.ages.labels),
        )
        lost = [_("The ages that only some of the parts have were left out.")] if total.lost_ages else []
        result.tell("warning" if lost else "note", "parts_regrouped", key, seen, *lost)
    for column in (name for name, values in total.values.items() if np.isnan(values[:, :-1]).all()):
        blank = sorted(
            name
            for addend, rows, names in having
            for name in names[np.isnan(addend.several[0].values[column][rows]).all(axis=-1)]
        )
        if 0 < len(blank) < len(result.members.names):
            seen = _(
                "These parts of {area} lack the column {column}, so it was not added up: {parts}.",
                area=result.area,
                column=column,
                parts=some_of(blank),
            )
            result.tell("warning", "part_lacking", key, seen)


def _in_brief(labels: list[str]) -> str:
    return ", ".join(labels if len(labels) <= 5 else [*labels[:3], "…", labels[-1]])


def tables_of(sums: list[Sum], given: Mapping[str, InputTable]) -> dict[str, InputTable]:
    """Makes the tables of the summed areas.

    `given` are the study's tables as read, whose rows of unknown sex are added up too.
    """
    tables = {}
    for name, table in given.items():
        totals = [
            (summed.area, key, total) for summed in sums for key, total in summed.totals.items() if key.table == name
        ]
        if totals:
            rows = pd.concat([_rows(table.kind, totals), *_of_unknown_sex(table, sums)], ignore_index=True)
            tables[name] = typed(table.kind, _cells(table, rows))
    return tables


def _rows(kind: TableKind, totals: list[tuple[str, SeriesKey, Total]]) -> pd.DataFrame:
    labels = [(area, key.sex, key.period.label, part) for area, key, total in totals for part in total.parts]
    ages = [[*total.ages.labels, UNKNOWN] for _area, _key, total in totals for _part in total.parts]
    series = pd.DataFrame(labels, columns=["area", "sex", "period", "part"], dtype="category")
    rows = series.loc[series.index.repeat([len(age) for age in ages])].reset_index(drop=True)
    rows["age"] = pd.Categorical([age for labels in ages for age in labels])
    for name in kind.values:
        rows[name] = np.concatenate([total.values[name].ravel() for _area, _key, total in totals])
    return rows[(rows["age"] != UNKNOWN) | rows[list(kind.values)].any(axis="columns")]


def _of_unknown_sex(table: InputTable, sums: list[Sum]) -> Iterator[pd.DataFrame]:
    """Adds up the rows of unknown sex.

    Each part's age groups are kept, since sharing out does not need those of females and males.
    """
    name, column = table.kind.name, table.kind.values[0]
    rows = table.rows[(table.rows["sex"] == UNKNOWN) & (table.rows[column] > 0)]
    for summed in sums if name in SHARING_UNKNOWN_SEX and len(rows) else ():
        periods = {key.period.label for key in summed.totals if key.table == name and key.sex != "both"}
        of_parts = rows[rows["area"].isin(summed.members.names) & rows["period"].isin(periods)]
        if len(of_parts):
            counts = of_parts.groupby(["sex", "period", "part", "age"], observed=True)[column].sum()
            yield counts.reset_index().assign(area=summed.area)


def _cells(table: InputTable, rows: pd.DataFrame) -> pd.DataFrame:
    """Writes the rows in the clean form, so that they are typed and checked as any table is."""
    kind = table.kind
    labels = {"area": "area", "sex": "sex", kind.axis: "age", kind.part: "part"}
    cells = {name: rows[labels[name]].astype("category") for name in kind.columns if name in labels}
    periods = rows["period"].astype("category")
    for name in kind.time_columns:
        texts = {label: _time_cell(period, name, kind) for label, period in table.periods.items()}
        cells[name] = periods.map(texts).astype("category")
    for name in kind.values:
        codes, counts = pd.factorize(rows[name].to_numpy(), use_na_sentinel=False)
        written = pd.Index(["" if np.isnan(count) else repr(count) for count in counts.tolist()])
        cells[name] = pd.Series(pd.Categorical.from_codes(codes, written))
    return pd.DataFrame(cells).assign(file="", row=0)


def _time_cell(period: Period, column: str, kind: TableKind) -> str:
    if column in ("date", "start", "end"):
        return (period.end if column == "end" else period.start).isoformat()
    return "" if kind.time == "period" else str(period.start.year)

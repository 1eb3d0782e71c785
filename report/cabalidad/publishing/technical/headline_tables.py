"""The comparative tables: methods against indicators, sexes and areas."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from cabalidad.common.tables import SEX_NAMES, SEXES
from cabalidad.common.text import Message, Text, _, joined
from cabalidad.methods.framework.exhibits import Column
from cabalidad.methods.framework.headlines import Headline
from cabalidad.publishing.document import CrossReference, Table, alone
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.technical.prose import span_of
from cabalidad.publishing.wording import DOUBT_NOTE, NUMERIC, formatted_value, sexes_named
from cabalidad.synthesis.estimate_arrays import (
    EstimateArray,
    latest,
    leading_sex,
    of_sex,
    rows_of,
    split_by,
    with_highest,
)

_MOST_TITLES_AS_HEADS = 5
_MOST_CASES_ACROSS = 6
_MOST_AREAS_FOR_EXTREMES = 60

Tables = Mapping[Headline, EstimateArray]


def cells(headline: Headline, table: EstimateArray, by: Sequence[str]) -> dict[tuple[object, ...], Text]:
    return {
        tuple(getattr(row, name) for name in by): formatted_value(headline, row.value, row.doubtful)
        for row in rows_of(table)
    }


def doubt_note(tables: Iterable[EstimateArray]) -> Text | None:
    return DOUBT_NOTE if any(table["doubtful"].any() for table in tables) else None


def sexes_in(tables: Iterable[EstimateArray]) -> list[str]:
    present = {sex for table in tables for sex in np.unique(table["sex"])}
    return [sex for sex in SEXES if sex in present]


def method_link(context: ReportContext, position: int) -> Text:
    method = context.comparison.methods[position]
    return alone(CrossReference(method.id, method.title))


def _last_of_each_method(table: EstimateArray) -> EstimateArray:
    return with_highest(with_highest(table, "round", "area", "method"), "period", "area", "method", "sex")


def methods_by_case(context: ReportContext, title: Text, tables: Tables) -> Table:
    """Makes the table for a few areas: under each indicator, a row per method and a column per area and sex.

    Where those columns would be too many, each row is for one sex or both together.
    """
    areas = context.study.areas
    tables = {headline: _last_of_each_method(table) for headline, table in tables.items()}
    sexes = sexes_in(tables.values())
    across = len(areas) * len(sexes) <= _MOST_CASES_ACROSS and (context.one_area or len(sexes) > 1)
    rows: list[tuple[Message, Text, Message, Message, list[Text | None]]] = []
    for headline, table in tables.items():
        formatted = cells(headline, table, ["method", "area", "sex"])
        for method, of_method in split_by(table, "method"):
            lead = leading_sex(of_method)
            values = [
                formatted.get((method, at, sex)) for at in range(len(areas)) for sex in (sexes if across else [lead])
            ]
            rows.append((headline.label, method_link(context, method), span_of(of_method), SEX_NAMES[lead], values))
    labels, methods, periods, leads, values_by_row = zip(*rows, strict=True)
    columns, subheads = _indicators_and_methods(labels, methods)
    common: list[Message] = []
    for head, cells_of_rows in [(_("Sex"), leads)] * (not across) + [(_("Data of"), periods)]:
        if len(set(cells_of_rows)) > 1:
            columns.append(Column(head, cells_of_rows))
        else:
            common.append(cells_of_rows[0])
    heads: list[tuple[Message, Message]] = [(area, "") for area in areas]
    if across:
        heads = [(SEX_NAMES[sex], "" if context.one_area else area) for area in areas for sex in sexes]
    for at, (head_of_case, group) in enumerate(heads):
        columns.append(Column(head_of_case, [row[at] for row in values_by_row], NUMERIC, group=group))
    case = joined(*common, by=", ")
    return Table(
        joined(title, case if case.values else None, by=". "), columns, doubt_note(tables.values()), subheads=subheads
    )


def _indicators_and_methods(
    labels: Sequence[Message], methods: Sequence[Text]
) -> tuple[list[Column], dict[int, Message]]:
    """Gives the first columns and the subheads. Each indicator heads its rows, unless most have only one row."""
    starts = {at: label for at, label in enumerate(labels) if at == 0 or label is not labels[at - 1]}
    if len(labels) >= 2 * len(starts):
        return [Column(_("Indicator and method"), methods)], starts
    return [Column(_("Indicator"), [starts.get(at) for at in range(len(labels))]), Column(_("Method"), methods)], {}


def methods_over_areas(context: ReportContext, title: Text, tables: Tables) -> Table:
    """Makes the table for many areas: under each indicator, a row per method with the spread of its estimates."""
    extremes = len(context.study.areas) <= _MOST_AREAS_FOR_EXTREMES
    rows: list[list[Any]] = []
    for headline, table in tables.items():
        table = _last_of_each_method(table)
        sex = leading_sex(table)
        label = joined(headline.label, " (", sexes_named([sex]), ")", by="")
        for method, of_method in split_by(of_sex(table, sex), "method"):
            spread = np.quantile(of_method["value"], [0, 0.5, 1] if extremes else [0.1, 0.5, 0.9])
            counts = len(of_method), of_method["doubtful"].sum()
            link = method_link(context, method)
            rows.append([label, link, *counts, *(formatted_value(headline, value) for value in spread)])
    ends = (_("Lowest"), _("Highest")) if extremes else (_("First decile"), _("Ninth decile"))
    heads = [_("Areas"), _("Of them, doubtful"), ends[0], _("Median"), ends[1]]
    labels, methods, *by_column = zip(*rows, strict=True)
    columns, subheads = _indicators_and_methods(labels, methods)
    columns += [Column(head, values, ",.0f") for head, values in zip(heads, by_column, strict=True)]
    return Table(title, columns, _("Each area's last period, doubtful figures included."), subheads=subheads)


def areas_by_method(context: ReportContext, headline: Headline, table: EstimateArray) -> Table:
    """Makes a table with a row per area and a column per method."""
    comparison = context.comparison
    table = latest(table)
    sex = leading_sex(table)
    table = of_sex(table, sex)
    formatted = cells(headline, table, ["area", "method"])
    areas, methods = np.unique(table["area"]), np.unique(table["method"])
    lettered = len(methods) > _MOST_TITLES_AS_HEADS
    heads: list[Message] = [
        f"({at + 1})" if lettered else comparison.methods[method].title for at, method in enumerate(methods)
    ]
    columns = [Column(_("Area"), [comparison.areas[area] for area in areas])]
    columns += [
        Column(head, [formatted.get((area, method)) for area in areas], NUMERIC)
        for head, method in zip(heads, methods, strict=True)
    ]
    key = [joined(head, method_link(context, method)) for head, method in zip(heads, methods, strict=True)]
    return Table(
        joined(_("{indicator}, by area and method", indicator=headline.label), SEX_NAMES[sex], by=". "),
        columns,
        joined(
            _("Each area's last period."),
            joined(joined(*key, by="; "), ".", by="") if lettered else None,
            doubt_note([table]),
        ),
    )


def methods_by_indicator(context: ReportContext, title: Text, tables: Tables, sexes: Sequence[str]) -> Table:
    """Makes the table for one area, like Méndez's Cuadro 11: a row per method and sex, and a column per indicator."""
    tables = {headline: _last_of_each_method(table) for headline, table in tables.items()}
    formatted = {headline: cells(headline, table, ["method", "sex"]) for headline, table in tables.items()}
    present = {key for by_key in formatted.values() for key in by_key}
    keys = []
    for method in range(len(context.comparison.methods)):
        of_method = [(method, sex) for sex in SEXES if (method, sex) in present]
        keys += [key for key in of_method if key[1] in sexes] or of_method
    starts = [at == 0 or method != keys[at - 1][0] for at, (method, _sex) in enumerate(keys)]
    columns = [
        Column(
            _("Method"), [method_link(context, key[0]) if new else None for key, new in zip(keys, starts, strict=True)]
        ),
        Column(_("Sex"), [SEX_NAMES[sex] for _method, sex in keys]),
        *(
            Column(headline.symbol, [by_key.get(key) for key in keys], NUMERIC)
            for headline, by_key in formatted.items()
        ),
    ]
    legend = joined(*(joined(headline.symbol, ": ", headline.label, ".", by="") for headline in tables))
    return Table(title, columns, joined(legend, doubt_note(tables.values())))

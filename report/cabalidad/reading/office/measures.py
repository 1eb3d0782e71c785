"""What a table counts, and so which of a study's tables it is."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cabalidad.common.age_labels import bounds
from cabalidad.common.tables import TABLES, UNKNOWN, TableKind
from cabalidad.common.text import _
from cabalidad.reading.labels.dates import When
from cabalidad.reading.labels.label import IN_DAYS, OFFICE_KINDS, SUBTOTAL, TABLE_OF_MEASURE, TOTAL, read_label
from cabalidad.reading.labels.numbers import is_missing, rough_size
from cabalidad.reading.labels.vocabulary import folded
from cabalidad.reading.office.facets import HEADING
from cabalidad.reading.office.kin import (
    CHILDREN,
    PARENTS,
    children_in,
    is_of_some_women,
    named_columns,
    orphanhood_in,
    pass_over_columns,
)
from cabalidad.reading.office.titles import Titles
from cabalidad.reading.read_context import ReadContext, Unreadable, UnrecognizedTable, excerpt, quoted

_OLDEST_MOTHERS = 65


def by_kind(cells: pd.DataFrame, titles: Titles, context: ReadContext) -> Iterator[tuple[TableKind, pd.DataFrame]]:
    """Gives the cells of each kind of table, with `measure` as the name of a clean column."""
    given = TABLES.get(context.settings.table)
    measures = set(cells["measure"].dropna().unique())
    if titles.measure == "deaths" and measures == {"children_surviving"} and not given:  # "Surviving partner"
        cells = cells.assign(measure=None, **{HEADING: cells[HEADING].mask(cells["measure"].notna(), cells["name"])})
        measures = set()
    if given and given.name not in (*OFFICE_KINDS, "children", "orphanhood", "parity", "infant_deaths"):
        yield given, _by_column_name(cells, given, context)
    elif (given and given.name == "parity") or (not given and "part" in cells):
        if not given and not any(map(bounds, cells["age"].dropna().unique())):
            raise UnrecognizedTable(_("It gives women by their number of children, but not by their age."))
        of_children = cells["measure"].isin(CHILDREN) & ("part" in cells)
        yield TABLES["parity"], cells[~of_children].assign(measure="women", sex="both")
        if of_children.any() and not given:
            beside = cells[cells["part"].isna()].drop(columns="part")
            yield TABLES["children"], beside.assign(measure=beside["measure"].fillna("women"))
        elif of_children.any():
            context.ledger.pass_over(
                cells.loc[of_children, "origin"], _("It counts something else than the table does.")
            )
    elif (given and given.name == "children") or (not given and (measures & CHILDREN - {"children_born"})):
        yield TABLES["children"], children_in(cells, titles, context)
    elif (given and given.name == "orphanhood") or (not given and measures & PARENTS):
        yield TABLES["orphanhood"], orphanhood_in(cells, context)
    elif not given and (titles.measure in CHILDREN or "children_born" in measures):
        yield TABLES["children"], children_in(cells, titles, context)
    else:
        yield from _counts(cells, titles, given, context)


def _counts(
    cells: pd.DataFrame, titles: Titles, given: TableKind | None, context: ReadContext
) -> Iterator[tuple[TableKind, pd.DataFrame]]:
    stated = cells["measure"].replace({"births_last_year": "births"})
    shared = _shared_measure(cells, stated)
    if given and stated.nunique() < 2:
        stated = pd.Series(given.values[0], cells.index) if shared else stated.fillna(given.values[0])
    elif stated.isna().any():
        measure = titles.measure or shared
        if measure is None and stated.isna().all() and not titles.says("deaths", "births", "population"):
            measure = _likely_measure(cells, titles, context)
        if measure not in TABLE_OF_MEASURE and cells["age"].isna().all() and cells["when"].isna().all():
            return
        # Beside columns that say what they count, one that does not is a count only if it is a sex or a total.
        loose = stated.isna() & bool(stated.notna().any()) & cells[HEADING].notna() & (cells[HEADING] != TOTAL)
        if measure not in TABLE_OF_MEASURE and (stated.isna() & ~loose).any():
            raise _unknown_kind(cells, titles)
        pass_over_columns(cells[loose], context)
        cells, stated = cells[~loose], stated[~loose].fillna(measure or "")
    if (
        stated.nunique() == 1
        and stated.iloc[0] == "population"
        and not given
        and titles.measure == "deaths"
        and not titles.says("population")
    ):
        raise _unknown_kind(cells, titles)
    cells, measures = cells.assign(measure=stated), stated.dropna().unique()
    for measure in measures:
        if measure == "population" and len(measures) > 1 and not given and _are_patchy(cells[stated == measure]):
            seen = _("The population beside the events lacks some ages, and was passed over.")
            context.warn("column_ignored", seen)
            context.ledger.pass_over(cells.loc[stated == measure, "origin"], seen)
            continue
        own = cells if len(measures) == 1 and stated.notna().all() else cells[stated == measure]
        if measure not in TABLE_OF_MEASURE or (given and measure != given.values[0]):
            context.ledger.pass_over(own["origin"], _("It counts something else than the table does."))
            continue
        ages = set(own["age"].dropna().unique()) - {TOTAL, SUBTOTAL, UNKNOWN}
        in_days = {age for age in ages if age.startswith(IN_DAYS)}
        if (given and given.name == "infant_deaths") or (measure == "deaths" and in_days and ages - in_days <= {"0"}):
            yield TABLES["infant_deaths"], own.assign(age=_ages_in_days(own))
        elif (ages and not _sets_infants_apart(own, ages)) or measure == "births" or given:
            yield TABLES[TABLE_OF_MEASURE[str(measure)]], own
        else:
            context.ledger.pass_over(own["origin"], _("It is not given by age."))


def _sets_infants_apart(cells: pd.DataFrame, ages: set[str]) -> bool:
    """A summary may give all deaths and, among them, those of infants. That is no table by age."""
    if ages != {"0"}:
        return False
    sizes = cells["cell"].map(rough_size)
    return bool(sizes[cells["age"] != "0"].sum() > 2 * sizes[cells["age"] == "0"].sum())


def _are_patchy(cells: pd.DataFrame) -> bool:
    """Tells whether this is no census: a portal may lack denominators for the oldest, and give births for infants."""
    if any(age.startswith(IN_DAYS) for age in cells["age"].dropna().unique()):
        return not any(map(bounds, cells["age"].dropna().unique()))
    aged = cells[cells["age"].fillna("").map(bounds).notna()]
    is_empty = aged["cell"].map(is_missing).groupby(aged["age"]).all()
    return bool(is_empty.any() and not is_empty.all())


def _ages_in_days(cells: pd.DataFrame) -> pd.Series:
    """A group that is smaller than its own first part is what is left of it: the late neonatal, or the unknown."""
    ages = cells["age"].fillna(TOTAL)
    sizes = cells["cell"].map(rough_size).clip(lower=0).groupby(ages).sum()
    in_days = sizes[sizes.index.str.startswith(IN_DAYS)]
    new = {"0": UNKNOWN if sizes.get("0", 0) < in_days.max() else TOTAL} if len(in_days) else {}
    if sizes.get(IN_DAYS + "0-27", np.inf) < sizes.get(IN_DAYS + "0-6", 0):
        new[IN_DAYS + "0-27"] = "7-27"
    return ages.replace(new).str.removeprefix(IN_DAYS)


def _shared_measure(cells: pd.DataFrame, stated: pd.Series) -> str | None:
    """The sexes beside `Deaths` are of deaths too, unless they are larger than it."""
    if stated.nunique() != 1:
        return None
    said, by_sex = stated.notna(), cells["sex"].isin(["female", "male"])
    if (by_sex & ~said).any() and not (by_sex & said).any():
        sizes = cells["cell"].map(rough_size)
        if sizes[by_sex].max() > sizes[said].max():
            return None
    return str(stated[said].iloc[0])


def _likely_measure(cells: pd.DataFrame, titles: Titles, context: ReadContext) -> str | None:
    """People are counted on a day, and events over a period."""
    times = cells["when"].dropna().unique()
    on_days = (
        len(times) and all(isinstance(when, When) and when.is_day for when in times) and cells["sex"].notna().any()
    )
    is_coded = any(read_label(name).says("pyramid") for name in cells["name"].unique())
    measure = titles.subject or ("population" if on_days or is_coded else None)
    if measure == "population" and any(is_of_some_women(label.text) for label in titles.lines):
        raise UnrecognizedTable(_("Its title, “{title}”, names another subject.", title=excerpt(titles.lines[0].text)))
    starts = [group[0] for age in cells["age"].dropna().unique() if (group := bounds(age))]
    if measure == "births" and max(starts, default=0) > _OLDEST_MOTHERS:
        return None
    if (measure and not titles.says("last_year")) or measure == "deaths":
        seen = _("The table does not say what it counts, and was read as: {kind}.", kind=TABLES[measure].title)
        is_odd = measure != "births" and min(starts, default=0) > 0  # as a table of workers or of voters is
        (context.warn if is_odd else context.note)("kind_assumed", seen, 'table = "…"', table=measure)
        return measure
    return None


def _unknown_kind(cells: pd.DataFrame, titles: Titles) -> UnrecognizedTable | Unreadable:
    found = [excerpt(text) for text in (*(label.text for label in titles.lines[:3]), *cells["name"].unique()[:6])]
    seen = _(
        "Nothing tells for sure whether the table counts population, deaths or births. Its titles and headings "
        "are: {found}.",
        found="; ".join(dict.fromkeys(found)),
    )
    looks_ours = cells["age"].nunique() > 2 and (
        cells["sex"].notna().any()
        or cells["when"].notna().any()
        or (cells["column"].nunique() == 1 and titles.says("age"))
    )
    firsts = [group[0] for age in cells["age"].dropna().unique() if (group := bounds(age))]
    kinds = ["population", "deaths", *(["births"] if max(firsts, default=0) <= _OLDEST_MOTHERS else [])]
    return (Unreadable if looks_ours else UnrecognizedTable)(seen, *(f"table = {quoted(kind)}" for kind in kinds))


def _by_column_name(cells: pd.DataFrame, kind: TableKind, context: ReadContext) -> pd.DataFrame:
    if len(kind.values) == 1:
        return cells.assign(measure=kind.values[0])
    measure = cells["name"].map(lambda name: name if name in kind.values else folded(name).replace(" ", "_"))
    if not measure.isin(kind.values).any():
        seen = _("No column is headed like those of this kind of table: {columns}.", columns=", ".join(kind.values))
        pairs = zip(cells["column"].unique(), kind.values, strict=False)
        raise Unreadable(seen, "columns = { " + ", ".join(f'{letter} = "{name}"' for letter, name in pairs) + " }")
    return named_columns(cells.assign(measure=measure), ~measure.isin(kind.values), context)

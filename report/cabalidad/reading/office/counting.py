"""From the cells of one kind of table to counts: numbers, sexes, periods and areas are settled here."""

import math
from collections.abc import Collection
from datetime import date

import numpy as np
import pandas as pd

from cabalidad.common.age_labels import group_label
from cabalidad.common.tables import TableKind
from cabalidad.common.text import _
from cabalidad.reading.clean_cells import started_groups
from cabalidad.reading.labels.dates import When
from cabalidad.reading.labels.label import LETTER_M, TOTAL
from cabalidad.reading.labels.numbers import DASHES, decimal_mark, is_missing, plain_number
from cabalidad.reading.labels.sexes import meaning_of_m
from cabalidad.reading.office.cells import with_crossed_headings_apart
from cabalidad.reading.office.facets import GROUP, HEADING
from cabalidad.reading.office.groups import with_areas
from cabalidad.reading.office.kin import with_complements
from cabalidad.reading.office.parts import A_PART
from cabalidad.reading.office.titles import Titles
from cabalidad.reading.read_context import ReadContext, Unreadable
from cabalidad.reading.tidying.counts import KEY, are_whole, counts_of, is_blank, is_repeated, summed
from cabalidad.reading.tidying.dating import Dating, UnclearTime, ask_for_all
from cabalidad.reading.tidying.tidy import with_blanks_as_set, with_zeros_shown_by_sexes
from cabalidad.reading.tidying.totals import Totals

_SEX_IN_TITLE = ("population", "deaths", "migration", "exposure", "life_table", "siblings", "widowhood")
_FEWEST_STARTS = 12
"""So many multiples of five, with one other age at most, cannot be single years."""


def counts_in(
    cells: pd.DataFrame, kind: TableKind, titles: Titles, beside: Collection[str], separator: str, context: ReadContext
) -> pd.DataFrame:
    cells = with_crossed_headings_apart(cells)
    codes, distinct = pd.factorize(cells["cell"].to_numpy())
    is_whole = are_whole(distinct)
    texts = set() if is_whole else set(distinct)
    decimal = decimal_mark(texts, context, separator, beside=beside)
    values = distinct.astype(float) if is_whole else np.array([_value(text, decimal) for text in distinct])
    strange = [distinct[at] for at in np.flatnonzero(np.isnan(values)) if not is_missing(distinct[at])]
    if texts & DASHES and titles.calls_dashes_missing:
        values[np.isin(distinct, list(DASHES))] = math.nan
    elif texts & DASHES:
        context.note("zeros_assumed", _("A dash was read as zero."), table=kind.name)
    periods = _periods(_on_their_days(cells, kind, titles, context), kind, titles, context)
    counts = counts_of(
        period=periods,
        sex=_sexes(cells, kind, titles, context),
        age=_ages(cells, periods, kind, context),
        part=cells["part"].fillna(TOTAL) if "part" in cells else "",
        measure=cells["measure"],
        value=values[codes],
        text=cells["cell"].where(cells["cell"].isin(strange), ""),
        **{
            str(name): cells[name]
            for name in cells
            if name in ("row", "column", "origin") or str(name).startswith(GROUP)
        },
    )
    groups = [str(name) for name in counts if str(name).startswith(GROUP)]
    counts = with_blanks_as_set(counts, context, groups)
    if marks := sorted(filter(is_missing, set(cells["cell"][counts["value"].to_numpy() == 0]) - {""})):
        seen = _('Under blank = "zero", these marks of a missing figure were read as zero too: {marks}', marks=marks)
        context.warn("zeros_assumed", seen, 'blank = "missing"', table=kind.name)
    counts = _without_signs_of_pyramid(_without_empty_columns(counts), kind, context)
    totals = Totals.of(counts["value"], kind, context)
    counts = with_zeros_shown_by_sexes(counts, groups, totals)
    counts = with_complements(with_areas(counts, titles, totals), context.ledger)
    _refuse_shares(counts, kind, context)
    whole = counts["part"] == TOTAL
    if whole.any():
        totals.check(counts[whole], counts[~whole], [name for name in KEY if name != "part"], _("its columns"))
        totals.leave_out(counts[whole])
    return counts[~whole] if kind.has_sex else _both_sexes(counts[~whole], kind, context)


def _value(text: str, decimal: str) -> float:
    return 0.0 if text in DASHES else float(plain_number(text, decimal) or math.nan)


def _without_empty_columns(counts: pd.DataFrame) -> pd.DataFrame:
    """An empty column is no part of the table if its heading is strange, or says no more than another's."""
    blank = is_blank(counts)
    if not blank.any() or blank.all():
        return counts
    unused = blank.groupby(counts["column"]).transform("all")
    if unused.any():
        labels = [name for name in counts.columns if name in (*KEY, "row") or name.startswith(GROUP)]
        is_spare = is_repeated(counts.fillna(dict.fromkeys(labels, "")), labels)
        counts, blank = counts[~(unused & is_spare)], blank[~(unused & is_spare)]
    if HEADING not in counts:
        return counts
    return counts[~(blank & counts[HEADING].notna()).groupby(counts[HEADING].fillna("")).transform("all")]


def _without_signs_of_pyramid(counts: pd.DataFrame, kind: TableKind, context: ReadContext) -> pd.DataFrame:
    """The data behind a pyramid give one sex as negative numbers, so that its bars point left."""
    is_negative = counts["value"] < 0
    sexes = set(counts.loc[is_negative, "sex"])
    if kind.name != "population" or sexes not in ({"male"}, {"female"}) or counts["sex"].nunique() < 2:
        return counts
    if (counts["value"] > 0)[counts["sex"].isin(sexes)].any():
        return counts
    seen = _("All the counts of one sex are negative, as for drawing a pyramid. They were read without their sign.")
    context.note("number_format", seen, table=kind.name)
    return counts.assign(value=counts["value"].abs())


def _on_their_days(cells: pd.DataFrame, kind: TableKind, titles: Titles, context: ReadContext) -> pd.DataFrame:
    """Under a heading such as `Population on 31 December`, a year stands for that day of it."""
    if kind.time != "date" or "day" not in cells or cells["day"].isna().all():
        return cells
    is_undated = cells["when"].isna().all()
    if cells["day"].nunique() == 1 and (is_undated or context.settings.date):
        return cells  # it is as good as a title, which study.toml overrules

    def exact(when: object, day: object) -> object:
        if not isinstance(when, When) or not isinstance(day, tuple) or when.doubt or not when.label.isdigit():
            return when
        counted = date(when.start.year, *day)
        return When(counted, counted)

    times = [titles.time(kind, context, has_day=True)] * len(cells) if is_undated else cells["when"]
    return cells.assign(when=pd.Series(map(exact, times, cells["day"]), cells.index, object))


def _periods(cells: pd.DataFrame, kind: TableKind, titles: Titles, context: ReadContext) -> pd.Series:
    # `1973.07` equals 1973, and must not hide behind it.
    stated = {id(when): when for when in cells["when"].dropna().tolist() if isinstance(when, When)}.values()
    own = list(dict.fromkeys(sorted(stated, key=lambda when: not when.is_partly_read)))
    lacking = cells["when"].isna() if own else pd.Series(True, cells.index)
    general = None
    # Beside dated numbers, undated ones are their total, unless they make up a whole table of their own.
    undated_table = bool(lacking.any()) and (
        not own or (kind.time == "date" and cells.loc[lacking, "age"].nunique() > 2)
    )
    if undated_table and kind.time and not (context.settings.date or context.settings.period):
        general = titles.time(kind, context)
    last_year = titles.says("last_year") or "births_last_year" in set(cells["measure"])
    dating = Dating(kind, context, titles.days, titles.each_year, last_year)
    if (
        kind.name in ("deaths", "births")
        and titles.says("census")
        and not (last_year or own or context.settings.period or context.settings.date)
        and general
        and not titles.says("vital", "time")
    ):
        seen = _(
            "The events come from a census, and the title does not say which months they cover. They were dated "
            "{when}.",
            when=general.label,
        )
        context.warn("period_assumed", seen, 'period = "YYYY-MM-DD/YYYY-MM-DD"', table=kind.name)
    is_to_a_day = titles.each_year not in (None, (1, 1), (12, 31))
    if general and general.is_calendar_years and kind.time == "period" and is_to_a_day and not last_year:
        seen = _(
            "The title names a day of the year, so the events may be of the twelve months before it. They were dated "
            "{when}.",
            when=general.label,
        )
        context.warn("period_assumed", seen, 'period = "YYYY-MM-DD/YYYY-MM-DD"', table=kind.name)
    try:
        labels = dating.labels([*own, *([general] if undated_table else [])])
    except UnclearTime as doubt:
        ask_for_all(doubt, stated)
        raise
    if not own:
        return pd.Series(labels.get(general, TOTAL), cells.index, object)
    periods = cells["when"].map({when: labels[when] for when in own}).astype(object)
    return periods.mask(lacking & undated_table, labels.get(general, TOTAL)).fillna(TOTAL)


def _sexes(cells: pd.DataFrame, kind: TableKind, titles: Titles, context: ReadContext) -> pd.Series:
    sexes = cells["sex"]
    if (sexes == LETTER_M).any():
        sexes = sexes.replace(LETTER_M, meaning_of_m(sexes.unique(), context))
    if context.settings.sex and sexes.nunique() < 2 and kind.has_sex:
        context.use("sex")
        return pd.Series(context.settings.sex, cells.index)
    if kind.name not in _SEX_IN_TITLE or sexes.notna().all():
        return sexes.fillna("both")
    is_apart = (sexes == titles.sex) & (cells["age"].fillna(TOTAL) != TOTAL)  # "Total males" sets no one apart
    stated = titles.sex if titles.sex in ("female", "male") and not is_apart.any() else None
    if stated:
        seen = _("The sex was taken from the title, or from the name of the sheet or the file.")
        context.note("sex_assumed", seen, 'sex = "both"', table=kind.name, sex=stated)
    elif sexes.isna().all() and titles.sex != "both":
        if titles.sheet.sex == LETTER_M:
            raise Unreadable(
                _("The sheet's name, “M”, may stand for males or for mujeres (women)."),
                'sex = "female"',
                'sex = "male"',
            )
        seen = _("The table names no sex, and was read as both sexes together.")
        context.note("sex_assumed", seen, 'sex = "female"', 'sex = "male"', table=kind.name)
    return sexes.fillna(stated or "both")


def _ages(cells: pd.DataFrame, periods: pd.Series, kind: TableKind, context: ReadContext) -> pd.Series:
    ages = cells["age"].fillna(TOTAL)
    is_open = kind.name in _SEX_IN_TITLE[:5]  # tables of mothers and respondents stop at a closed group
    if groups := _started_groups(ages, kind, context, is_open):
        return ages.replace(groups)
    # A long series may begin in groups and go on in single years.
    are_bare = all(age.removesuffix("+").isdigit() for age in ages.unique() if age[:1].isdigit())
    sizes = ages.groupby(periods).nunique() if are_bare else pd.Series(dtype=int)
    for _period, own in ages.groupby(periods, sort=False) if len(sizes) > 1 and sizes.min() < 30 else ():
        if own.nunique() > _FEWEST_STARTS and (groups := _started_groups(own, kind, context, is_open)):
            ages[own.index] = own.replace(groups)
    return ages


def _started_groups(ages: pd.Series, kind: TableKind, context: ReadContext, is_open: bool) -> dict[str, str]:
    """One stray age among many starts, such as 79, starts a group too. Nothing is moved to another age or lost."""
    labels = set(ages.unique())
    starts = sorted(age for age in map(int, filter(str.isdecimal, labels)) if age >= 5)
    strays = [age for age in starts if age % 5]
    if len(strays) != 1 or len(starts) <= _FEWEST_STARTS or strays[0] == starts[-1]:
        return started_groups(labels, kind, context, is_open)
    stray, before = strays[0], strays[0] // 5 * 5
    groups = started_groups(labels - {str(stray)}, kind, context, is_open)
    if not groups:
        return {}
    groups[str(stray)] = group_label(stray, before + 4)
    if before in starts:
        groups[str(before)] = group_label(before, stray - 1)
    seen = _(
        "The age {age} stands among the starts of five-year groups, and was read as the start of a shorter one. "
        "Check it against the source.",
        age=str(stray),
    )
    context.warn("ages_assumed", seen, table=kind.name)
    return groups


def _refuse_shares(counts: pd.DataFrame, kind: TableKind, context: ReadContext) -> None:
    values = counts.loc[counts["part"] != TOTAL, "value"].dropna()
    if (
        kind.name not in ("population", "deaths", "parity", "infant_deaths")
        or context.settings.unit
        or context.unit != 1
        or (values % 1 == 0).all()
    ):
        return
    if values.max() <= 100.5 and not context.annual_means:
        seen = _("The figures have decimals and none is above 100: they look like percentages or rates, not counts.")
        raise Unreadable(seen, "ignore = true", "unit = 1000", "unit = 1")
    if kind.name == "population" and values.median() < 1000:
        seen = _("The counts of people are small and have decimals. They were read as persons, not as thousands.")
        context.warn("unit", seen, "unit = 1000", table=kind.name)


def _both_sexes(counts: pd.DataFrame, kind: TableKind, context: ReadContext) -> pd.DataFrame:
    """Takes the sexes together, for the tables that have no column of sexes."""
    if counts["sex"].nunique() < 2 or (counts["sex"] == "both").any():
        apart = (counts["sex"] != "both") & (counts["sex"].nunique() > 1)
        context.ledger.pass_over(counts.loc[apart, "origin"], A_PART)
        return counts[~apart].assign(sex="both")
    by = [name for name in KEY if name != "sex"]
    context.note(
        "groups_summed",
        _("The sexes were added up, because this kind of table does not tell them apart."),
        table=kind.name,
    )
    return summed(counts, by, context.ledger).assign(sex="both")

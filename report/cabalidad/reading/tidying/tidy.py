"""Checks and drops what a table repeats: totals, overlapping groups, both sexes together."""

from collections.abc import Sequence

import pandas as pd

from cabalidad.common.tables import SHARING_UNKNOWN_SEX, UNKNOWN, TableKind
from cabalidad.common.text import Text, _
from cabalidad.reading.labels.ages import bounds
from cabalidad.reading.labels.dates import When
from cabalidad.reading.labels.label import SUBTOTAL, TOTAL
from cabalidad.reading.tidying.age_sets import check_subtotals, finest_groups, with_empty_groups, with_first_year_whole
from cabalidad.reading.tidying.counts import KEY, SERIES, Piece, clean_cells, is_blank
from cabalidad.reading.tidying.scaling import RATES, are_annual_means, unit_of
from cabalidad.reading.tidying.totals import Totals, rounding_of
from cabalidad.reading.visit import Visit


def tidy(counts: pd.DataFrame, kind: TableKind, visit: Visit, *, caption: str = "", partial: str = "") -> list[Piece]:
    """No piece if no figure is left."""
    counts = counts.reset_index(drop=True)
    if visit.settings.area:
        if counts["area"].nunique() == 1:
            visit.use("area")
            counts = counts.assign(area=visit.settings.area)
        counts = visit.areas.picked(counts, "area")
    counts = _without_empty_series(counts, kind, visit)
    if counts.empty:
        return []
    totals = Totals(kind, visit, rounding_of(counts["value"]) or (0.5 if visit.unit != 1 else 0.0))
    counts = counts[(counts["age"] == SUBTOTAL) | ~counts.duplicated([*KEY, "value", "text"])]
    counts = finest_groups(with_first_year_whole(counts, totals), totals)
    counts = _without_summed_periods(counts, totals)
    counts = _checked_by_age(_checked_by_sex(counts, totals), totals)
    unknown_sex = _of_unknown_sex(counts, kind, visit)
    counts = _without_empty_unknowns(_without_both(_without_totals(counts[counts["sex"] != UNKNOWN], kind, visit)))
    if len(unknown_sex):
        places = pd.MultiIndex.from_frame(unknown_sex[["area", "period"]])
        kept = counts.empty | places.isin(pd.MultiIndex.from_frame(counts[["area", "period"]]))
        counts = pd.concat([counts, unknown_sex[kept]])
    if counts.empty:
        return []
    counts = counts.assign(value=counts["value"] * _factors(counts, kind, visit))
    return [Piece(kind, clean_cells(_in_order(counts), kind, visit.place), visit, caption=caption, partial=partial)]


def with_blanks_as_set(counts: pd.DataFrame, visit: Visit, groups: Sequence[str] = ()) -> pd.DataFrame:
    """Applies `blank`, before any sum could spread a blank to the figures beside it. An empty series stays empty."""
    countable = ~counts["measure"].isin(RATES)
    if countable.any():
        visit.use("blank")
    if visit.settings.blank != "zero":
        return counts
    blank = is_blank(counts)
    among_figures = _anywhere(~blank, counts.fillna(dict.fromkeys(groups, TOTAL)), [*SERIES, *groups])
    zero = blank & countable & among_figures & ~counts["age"].isin([TOTAL, SUBTOTAL])
    return counts.assign(value=counts["value"].mask(zero, 0))


def unknown_sex_text(count: float) -> Text:
    return _("Of unknown sex: {count:,.0f}. They are left out of the table and of every estimate.", count=count)


def _of_unknown_sex(counts: pd.DataFrame, kind: TableKind, visit: Visit) -> pd.DataFrame:
    """Gives the rows that are to be shared between the sexes. Those of other kinds of table are only counted."""
    unknown = counts[(counts["sex"] == UNKNOWN) & (counts["age"] != SUBTOTAL)]
    if kind.name in SHARING_UNKNOWN_SEX:
        unknown = unknown[unknown["value"] > 0].drop_duplicates(KEY)
        ageless = unknown["age"].isin([TOTAL, ""])
        alone = ageless & ~_anywhere(~ageless, unknown, SERIES)
        return unknown.assign(age=unknown["age"].mask(alone, "0+"))[alone | ~ageless].drop_duplicates(KEY)
    measure = "children_born" if kind.name == "children" else kind.values[0]
    for (area, period), rows in unknown[unknown["measure"] == measure].groupby(["area", "period"], sort=False):
        printed = rows["age"] == TOTAL
        count = (rows[printed].head(1) if printed.any() else rows)["value"].sum() * visit.unit
        if count:
            where = {"area": area, "period": period, "value": f"{count:.12g}", "row": int(rows["row"].iloc[0])}
            visit.note("unknown_sex", unknown_sex_text(count), table=kind.name, **where)
    return unknown[:0]


def _anywhere(flags: pd.Series, counts: pd.DataFrame, by: list[str]) -> pd.Series:
    """Whether the flag is set on some row with the same labels."""
    if not flags.any():
        return flags
    return flags.groupby([counts[name] for name in by], sort=False).transform("any")


def _but(*names: str) -> list[str]:
    return [name for name in KEY if name not in names]


def _without_empty_series(counts: pd.DataFrame, kind: TableKind, visit: Visit) -> pd.DataFrame:
    blank = is_blank(counts)
    if not blank.any():
        return counts
    empty = ~_anywhere(~blank, counts, SERIES)
    if periods := sorted(set(counts["period"][empty]) - set(counts["period"][~empty]) - {TOTAL}):
        seen = _("No figures are given for these times, which were left out: {periods}.", periods=", ".join(periods))
        visit.note("empty_period", seen, table=kind.name)
    return counts[~empty & ~(blank & counts["age"].isin([TOTAL, SUBTOTAL]))]


def _without_summed_periods(counts: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    """A column `2002-2010` beside those of each year is a total as well."""
    spans = {label: When.from_label(label) for label in counts["period"].unique() if label not in ("", TOTAL)}
    inside = {TOTAL: list(spans)} if (counts["period"] == TOTAL).any() else {}
    for label, span in spans.items():
        parts = [other for other, part in spans.items() if other != label and span.holds(part)]
        if (
            parts
            and sum((spans[part].end - spans[part].start).days + 1 for part in parts) > (span.end - span.start).days
        ):
            inside[label] = parts
    dropped = counts["period"] == TOTAL
    for label, parts in inside.items():
        own, finer = counts["period"] == label, counts["period"].isin(set(parts) - set(inside))
        if totals.kind.time != "date":
            totals.check(counts[own], counts[finer], _but("period"), _("its periods"))
        dropped |= own & _anywhere(finer, counts, ["area", "sex", "measure"])
    return counts[~dropped]


def _checked_by_sex(counts: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    both = counts["sex"] == "both"
    if both.all() or not both.any() or not totals.kind.sexes_add_up:
        return counts
    by = _but("sex")
    comparable = _anywhere(counts["sex"] == "female", counts, by) & _anywhere(counts["sex"] == "male", counts, by)
    parts = counts[comparable & ~both & (counts["age"] != SUBTOTAL)].drop_duplicates(KEY)
    return _zeros_proved(counts, totals.check(counts[both], parts, by, _("the sexes")), by, totals)


def _checked_by_age(counts: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    check_subtotals(counts, totals)
    printed, unlabelled = counts["age"] == TOTAL, counts["age"] == ""
    if not (printed | unlabelled).any():
        return counts
    parts = counts[~printed & ~unlabelled & (counts["age"] != SUBTOTAL)]
    compared = totals.compared(counts[printed | unlabelled], parts, SERIES)
    # A row without a label is a total if it adds up, and otherwise a row whose age is missing.
    totals.report(compared[compared["age"] == TOTAL], _("its age groups"))
    counts = counts.assign(age=counts["age"].mask(counts.index.isin(compared.index[compared["agrees"]]), TOTAL))
    counts = _zeros_proved(counts, compared, SERIES, totals)
    return with_empty_groups(counts, compared[compared["agrees"]], totals)


def _zeros_proved(counts: pd.DataFrame, compared: pd.DataFrame, by: list[str], totals: Totals) -> pd.DataFrame:
    proved = compared[compared["agrees"] & compared["missing"]]
    if proved.empty:
        return counts
    zero = is_blank(counts) & pd.MultiIndex.from_frame(counts[by]).isin(pd.MultiIndex.from_frame(proved[by]))
    if zero.any():
        seen = _("Empty cells were taken as zero, because the printed totals leave nothing for them.")
        totals.visit.note("zeros_assumed", seen, table=totals.kind.name)
    return counts.assign(value=counts["value"].mask(zero, 0))


def _without_totals(counts: pd.DataFrame, kind: TableKind, visit: Visit) -> pd.DataFrame:
    """A total stands for all ages where the table has no ages for its period."""
    printed = counts["age"].isin([TOTAL, SUBTOTAL])
    alone = printed & ~_anywhere(~printed, counts, ["area", "period"])
    if alone.any() and not printed.all() and kind.axis not in kind.optional:
        periods = ", ".join(sorted(set(counts["period"][alone])))
        seen = _("Totals that come without ages were left out, for {periods}.", periods=periods)
        visit.note("empty_period", seen, table=kind.name)
        return counts[~printed]
    return counts.assign(age=counts["age"].mask(alone, "0+"))[alone | ~printed]


def _without_both(counts: pd.DataFrame) -> pd.DataFrame:
    both = counts["sex"] == "both"
    if both.all() or not both.any():
        return counts
    by = _but("sex", "age")
    apart = _anywhere(counts["sex"] == "female", counts, by) & _anywhere(counts["sex"] == "male", counts, by)
    needed = both & ~apart & (counts["measure"] != "women")
    return counts[~(both & apart) | _anywhere(needed, counts, ["area", "period"])]


def _without_empty_unknowns(counts: pd.DataFrame) -> pd.DataFrame:
    unknown = counts["age"] == UNKNOWN
    filled = unknown & (counts["value"] != 0) & ~is_blank(counts)
    return counts[~unknown | _anywhere(filled, counts, ["area", "period", "sex", "part"])]


def _factors(counts: pd.DataFrame, kind: TableKind, visit: Visit) -> pd.Series:
    factors = pd.Series(float(unit_of(kind, visit)), counts.index)
    if are_annual_means(kind, visit):
        factors *= counts["period"].map({label: When.from_label(label).length for label in counts["period"].unique()})
    return factors.mask(counts["measure"].isin(RATES), 1)


def _in_order(counts: pd.DataFrame) -> pd.DataFrame:
    """Series as they were met, and each by age."""
    ranks = {label: (bounds(label) or (999,))[0] for label in counts["age"].unique()}
    series = counts.groupby(["area", "period", "sex"], sort=False).ngroup()
    return counts.iloc[(series * 1000 + counts["age"].map(ranks)).argsort(kind="stable")]

"""Checks and drops what a table repeats: totals, overlapping groups, both sexes together."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from cabalidad.common.age_labels import bounds
from cabalidad.common.periods import Period
from cabalidad.common.tables import SHARING_UNKNOWN_SEX, UNKNOWN, TableKind
from cabalidad.common.text import Text, _
from cabalidad.reading.labels.label import IN_DAYS, SUBTOTAL, TOTAL
from cabalidad.reading.read_context import ReadContext, excerpt, quoted
from cabalidad.reading.tidying.age_sets import (
    check_subtotals,
    finest_groups,
    with_empty_groups,
    with_first_year_whole,
    with_gaps_as_set,
    with_last_age_open,
    with_lost_sign_restored,
    with_oldest_open,
)
from cabalidad.reading.tidying.counts import (
    GRAND_TOTAL,
    KEY,
    SERIES,
    TableFragment,
    clean_cells,
    group_numbers,
    is_blank,
    is_repeated,
    summed,
)
from cabalidad.reading.tidying.scaling import RATES, factors_of, scaled_totals
from cabalidad.reading.tidying.totals import Totals, printed_totals


def tidy(
    counts: pd.DataFrame, kind: TableKind, context: ReadContext, *, caption: str = "", partial: str = ""
) -> list[TableFragment]:
    """Gives the table as a fragment, or nothing if no count is left."""
    is_grand = counts["area"] == GRAND_TOTAL
    grand, counts = counts[is_grand], counts[~is_grand].reset_index(drop=True)
    counts = _without_empty_series(_of_given_area(counts, context), kind, context)
    if counts.empty:
        return []
    totals = Totals.of(counts["value"], kind, context)
    counts = _with_hidden_totals_named(_without_repeats(_without_checks(counts, context), context), totals)
    counts = finest_groups(with_first_year_whole(with_lost_sign_restored(counts, totals), totals), totals)
    counts = with_last_age_open(counts, totals) if context.ledger.is_whole else counts
    of_all_periods = [rows[rows["period"] == TOTAL] for rows in (grand, counts)]
    counts = _without_summed_periods(counts, totals)
    counts = given = _checked_by_age(_checked_by_sex(counts, totals), totals)
    totals.leave_out(counts[counts["age"].isin([TOTAL, SUBTOTAL])])
    unknown_sex = _of_unknown_sex(counts, kind, context)
    counts = _without_totals(counts[counts["sex"] != UNKNOWN], kind, context)
    counts = _without_empty_unknowns(_without_both(counts, totals), context)
    if len(unknown_sex):
        places = pd.MultiIndex.from_frame(unknown_sex[["area", "period"]])
        kept = counts.empty | places.isin(pd.MultiIndex.from_frame(counts[["area", "period"]]))
        counts = pd.concat([counts, unknown_sex[kept]])
    if counts.empty:
        return []
    _offer_meanings(counts, kind, context)
    printed = printed_totals(counts, [grand, given.drop(counts.index[counts["age"] == "0+"], errors="ignore")], kind)
    if kind.time == "period" and any(map(len, of_all_periods)):
        printed |= printed_totals(counts.assign(period=TOTAL), of_all_periods, kind)
    if context.ledger.is_whole and kind.name in ("population", "deaths", "births"):
        counts = with_oldest_open(with_gaps_as_set(counts, totals), totals)
    factors = factors_of(counts["period"].unique(), kind, context)
    if set(factors.values()) != {1}:
        scale = counts["period"].map(factors).mask(counts["measure"].isin(RATES), 1)
        counts = counts.assign(value=counts["value"] * scale)
    cells = clean_cells(_in_order(counts), kind, context)
    return [
        TableFragment(kind, cells, context, caption=caption, partial=partial, printed=scaled_totals(printed, factors))
    ]


def with_blanks_as_set(counts: pd.DataFrame, context: ReadContext, groups: Sequence[str] = ()) -> pd.DataFrame:
    """Applies `blank`, before any sum could spread a blank to the numbers beside it. An empty series stays empty."""
    countable = ~counts["measure"].isin(RATES)
    if countable.any():
        context.use("blank")
    if context.settings.blank != "zero":
        return counts
    blank = is_blank(counts)
    among_numbers = _anywhere(~blank, counts.fillna(dict.fromkeys(groups, TOTAL)), [*SERIES, *groups])
    zero = blank & countable & among_numbers & ~counts["age"].isin([TOTAL, SUBTOTAL])
    return counts.assign(value=counts["value"].mask(zero, 0))


def with_zeros_shown_by_sexes(counts: pd.DataFrame, groups: Sequence[str], totals: Totals) -> pd.DataFrame:
    """Fills the blanks for which the total of both sexes leaves nothing, before a sum could spread them."""
    both, by = counts["sex"] == "both", [*_but("sex"), *groups]
    if not groups or not both.any() or not is_blank(counts).any() or not totals.kind.sexes_add_up:
        return counts
    counts = counts.fillna(dict.fromkeys(groups, TOTAL))
    return _zeros_proved(counts, totals.compared(counts[both], counts[~both], by), by, totals)


def unknown_sex_text(count: float) -> Text:
    return _("Of unknown sex: {count:,.0f}. They are left out of the table and of every estimate.", count=count)


def _of_given_area(counts: pd.DataFrame, context: ReadContext) -> pd.DataFrame:
    if not context.settings.area:
        return counts
    if counts["area"].nunique() == 1:
        context.use("area")
        counts = counts.assign(area=context.settings.area)
    return context.picked(counts, "area")


def _without_checks(counts: pd.DataFrame, context: ReadContext) -> pd.DataFrame:
    """A row of zeros without a label is what is left of someone's check that two totals agree."""
    unlabelled = counts["age"] == ""
    if not unlabelled.any() or not context.ledger.is_whole:
        return counts
    spare = unlabelled & ~_anywhere(~(counts["value"].abs() < 1e-6), counts, ["row"])
    context.ledger.pass_over(counts.loc[spare, "origin"], _("Its row has no label, and only zeros."))
    return counts[~spare]


def _without_repeats(counts: pd.DataFrame, context: ReadContext) -> pd.DataFrame:
    """A row that is given again is taken once. So is one given with a number and without: `Menos de 1` and `0 años`."""
    again = is_repeated(counts, KEY) & (counts["age"] != SUBTOTAL)
    if not again.any():
        return counts
    unknown = (counts["sex"] == UNKNOWN) | (counts["age"] == UNKNOWN)
    if context.ledger.is_whole and not (again & ~unknown).any():  # "Not stated" and "Undetermined"
        filled = counts[again].assign(value=counts["value"].mask(is_blank(counts), 0))
        return pd.concat([counts[~again], summed(filled, KEY, context.ledger)]).sort_index()
    blank = is_blank(counts)
    spare = again & (counts.duplicated([*KEY, "value", "text"]) | (blank & _anywhere(~blank, counts, KEY)))
    context.ledger.pass_over(counts.loc[spare, "origin"], _("It repeats a figure that was read."))
    return counts[~spare]


def _with_hidden_totals_named(counts: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    """A row that is always the sum of the age groups is their total, even if it is coded as 999 or oddly named."""
    labels = [label for label in counts["age"].unique() if label not in (TOTAL, SUBTOTAL, "")]
    strange = [label for label in labels if not bounds(label.removeprefix(IN_DAYS))]
    for label in strange if len(strange) < 4 and len(labels) > 3 else []:
        own = counts["age"] == label
        if counts.loc[own, "value"].sum() * 5 < counts["value"].sum():
            continue
        quiet = replace(totals, context=totals.context.of_sheet(""))
        parts = finest_groups(counts[~own & counts["age"].isin(labels)], quiet)
        compared = totals.compared(counts[own], parts, SERIES)
        if np.isclose(compared["value"], compared["sum"], rtol=1e-3).sum() > 0.9 * own.sum():
            seen = _(
                "The row that was taken for the age “{label}” is the sum of the others, and so their total.",
                label=label,
            )
            totals.context.note("label_assumed", seen, table=totals.kind.name)
            counts = counts.assign(age=counts["age"].mask(own, TOTAL))
    return counts


def _of_unknown_sex(counts: pd.DataFrame, kind: TableKind, context: ReadContext) -> pd.DataFrame:
    """Gives the rows that are to be shared between the sexes. Those of other kinds of table are only counted."""
    unknown = counts[(counts["sex"] == UNKNOWN) & (counts["age"] != SUBTOTAL)]
    context.ledger.pass_over(unknown["origin"], _("It is of unknown sex, and is nil or cannot be shared out."))
    if kind.name in SHARING_UNKNOWN_SEX:
        unknown = unknown[unknown["value"] > 0].drop_duplicates(KEY)
        ageless = unknown["age"].isin([TOTAL, ""])
        alone = ageless & ~_anywhere(~ageless, unknown, SERIES)
        return unknown.assign(age=unknown["age"].mask(alone, "0+"))[alone | ~ageless].drop_duplicates(KEY)
    measure = "children_born" if kind.name == "children" else kind.values[0]
    for (area, period), rows in unknown[unknown["measure"] == measure].groupby(["area", "period"], sort=False):
        printed = rows["age"] == TOTAL
        count = (rows[printed].head(1) if printed.any() else rows)["value"].sum() * context.unit
        if count:
            where = {"area": area, "period": period, "value": f"{count:.12g}", "row": int(rows["row"].iloc[0])}
            context.note("unknown_sex", unknown_sex_text(count), table=kind.name, **where)
    return unknown[:0]


def _anywhere(flags: pd.Series, counts: pd.DataFrame, by: list[str]) -> pd.Series:
    """Tells whether the flag is set on some row with the same labels."""
    if not flags.any() or flags.all():
        return flags
    numbers = group_numbers(counts, by)
    return pd.Series(np.bincount(numbers, flags.to_numpy())[numbers] > 0, flags.index)


def _but(*names: str) -> list[str]:
    return [name for name in KEY if name not in names]


def _without_empty_series(counts: pd.DataFrame, kind: TableKind, context: ReadContext) -> pd.DataFrame:
    blank = is_blank(counts)
    if not blank.any():
        return counts
    empty = ~_anywhere(~blank, counts, SERIES)
    if periods := sorted(set(counts["period"][empty]) - set(counts["period"][~empty]) - {TOTAL}):
        seen = _("No figures are given for these times, which were left out: {periods}.", periods=", ".join(periods))
        context.note("empty_period", seen, table=kind.name)
    dropped = empty | (blank & counts["age"].isin([TOTAL, SUBTOTAL]))
    totals = counts.loc[dropped & (counts["age"] == TOTAL), "origin"]
    context.ledger.pass_over(totals, _("It is a total that had no parts to be checked against."))
    return counts[~dropped]


def _without_summed_periods(counts: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    """A column `2002-2010` beside those of each year is a total as well."""
    spans = {label: Period.from_label(label) for label in counts["period"].unique() if label not in ("", TOTAL)}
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
            is_short = label == TOTAL and totals.context.has_undated_counts
            named = _("its periods, without the figures of an unknown year,") if is_short else _("its periods")
            totals.check(counts[own], counts[finer], _but("period"), named)
        dropped |= own & _anywhere(finer, counts, ["area", "sex", "measure"])
    totals.leave_out(counts[dropped])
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
    totals.report(compared[(compared["age"] == TOTAL) | compared["agrees"]], _("its age groups"))
    counts = counts.assign(age=counts["age"].mask(counts.index.isin(compared.index[compared["agrees"]]), TOTAL))
    counts = _without_grand_totals(_zeros_proved(counts, compared, SERIES, totals), totals)
    return with_empty_groups(counts, compared[compared["agrees"]], totals)


def _without_grand_totals(counts: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    """A last row without any label seems to be of the last sex and area, but may be the sum of all of them."""
    for by in (_but("age", "sex"), _but("age", "sex", "area")):
        unlabelled = counts["age"] == ""
        if not unlabelled.any():
            break
        parts = counts[~counts["age"].isin(["", TOTAL, SUBTOTAL])]
        parts = parts[parts["sex"] != "both"] if parts["sex"].nunique() > 1 else parts
        compared = totals.compared(counts[unlabelled], parts, by)
        sums = compared[np.isclose(compared["value"], compared["sum"], rtol=1e-5)]
        totals.context.ledger.mark(sums["origin"], "total")
        counts = counts.drop(sums.index)
    return counts


def _zeros_proved(counts: pd.DataFrame, compared: pd.DataFrame, by: list[str], totals: Totals) -> pd.DataFrame:
    proved = compared[compared["agrees"] & compared["missing"]]
    if proved.empty:
        return counts
    zero = is_blank(counts) & pd.MultiIndex.from_frame(counts[by]).isin(pd.MultiIndex.from_frame(proved[by]))
    if zero.any():
        seen = _("Empty cells were taken as zero, because the printed totals leave nothing for them.")
        totals.context.note("zeros_assumed", seen, table=totals.kind.name)
    return counts.assign(value=counts["value"].mask(zero, 0))


def _without_totals(counts: pd.DataFrame, kind: TableKind, context: ReadContext) -> pd.DataFrame:
    """A total stands for all ages where the table has no ages for its period."""
    printed = counts["age"].isin([TOTAL, SUBTOTAL])
    alone = printed & ~_anywhere(~printed, counts, ["area", "period"])
    if alone.any() and not printed.all() and kind.axis not in kind.optional:
        periods = ", ".join(sorted(set(counts["period"][alone])))
        seen = _("Totals that come without ages were left out, for {periods}.", periods=periods)
        context.note("empty_period", seen, table=kind.name)
        return counts[~printed]
    return counts.assign(age=counts["age"].mask(alone, "0+"))[alone | ~printed]


def _without_both(counts: pd.DataFrame, totals: Totals) -> pd.DataFrame:
    both = counts["sex"] == "both"
    if both.all() or not both.any():
        return counts
    by = _but("sex", "age")
    if (blank := is_blank(counts)).any():  # a portal may lack the sexes of some years
        is_patchy = blank.groupby(group_numbers(counts, SERIES)).transform("mean") > 0.5
        lacking = (
            ~both
            & _anywhere(is_patchy, counts, by)
            & _anywhere(both, counts, by)
            & ~_anywhere(both & blank, counts, by)
        )
        totals.context.ledger.pass_over(counts.loc[lacking, "origin"], _("Only both sexes together are given whole."))
        counts, both = counts[~lacking], both[~lacking]
    apart = _anywhere(counts["sex"] == "female", counts, by) & _anywhere(counts["sex"] == "male", counts, by)
    needed = both & ~apart & (counts["measure"] != "women")
    totals.leave_out(counts[both & apart])
    return counts[~(both & apart) | _anywhere(needed, counts, ["area", "period"])]


def _without_empty_unknowns(counts: pd.DataFrame, context: ReadContext) -> pd.DataFrame:
    unknown = counts["age"] == UNKNOWN
    filled = unknown & (counts["value"] != 0) & ~is_blank(counts)
    context.ledger.pass_over(counts.loc[unknown & ~filled, "origin"], _("Nobody is of unknown age."))
    return counts[~unknown | _anywhere(filled, counts, ["area", "period", "sex", "part"])]


def _offer_meanings(counts: pd.DataFrame, kind: TableKind, context: ReadContext) -> None:
    """The checks will call these cells errors. Only reading knows the lines of study.toml that mend them."""
    if not context.ledger.is_whole or not kind.axis:
        return
    strange = [label for label in counts["age"].unique() if label not in (UNKNOWN, "") and not bounds(label)]
    if strange:
        seen = _(
            "These labels are among the ages and were not understood: {labels}.", labels=list(map(excerpt, strange[:8]))
        )
        entries = ", ".join(f'{quoted(label)} = "…"' for label in strange[:8])
        context.note("label_unknown", seen, f"labels = {{ {entries} }}", table=kind.name)
    if rows := sorted(set(counts.loc[counts["age"] == "", "row"]))[:20]:
        lines = (", ".join(f'{row} = "{role}"' for row in rows) for role in (UNKNOWN, "ignore"))
        seen = _("Some rows have figures and no age, and are not the sum of the others.")
        context.note(
            "label_unknown", seen, *(f"rows = {{ {line} }}" for line in lines), table=kind.name, row=int(rows[0])
        )
    if len(rows := sorted(set(counts.loc[is_repeated(counts, KEY), "row"]))) == 2:
        lines = (f'{row} = "ignore"' for row in reversed(rows))
        seen = _("Rows {rows} have the same labels and different figures.", rows=list(map(str, rows)))
        context.note(
            "row_repeated", seen, *(f"rows = {{ {line} }}" for line in lines), table=kind.name, row=int(rows[0])
        )
    if context.settings.blank != "zero" and is_blank(counts).any():
        seen = _("Some counts are blank, and no printed total shows that they are zero.")
        context.note("counts_blank", seen, 'blank = "zero"', table=kind.name)


def _in_order(counts: pd.DataFrame) -> pd.DataFrame:
    """Series as they were met, and each by age."""
    codes, labels = pd.factorize(np.asarray(counts["age"].array))
    ranks = np.array([(bounds(label) or (999,))[0] for label in labels])[codes]
    return counts.iloc[(group_numbers(counts, ["area", "period", "sex"]) * 1000 + ranks).argsort(kind="stable")]

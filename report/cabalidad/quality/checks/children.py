"""Reports of children ever born and surviving should meet these conditions (Rincón 1979)."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.flaws import WRONG_COUNTS
from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.child_survival import CHILD_AGES, brass_multipliers
from cabalidad.quality.counts import (
    even_groups,
    given_series,
    in_records,
    shared_groups,
    totals,
    valid_series,
    younger_than,
)
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.quality.flagging import STANDARD_ERRORS, at, exceeds, flag, labels_at, worst
from cabalidad.quality.trends import Steps, proportion_variance
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series
from cabalidad.study.stacks import Stack

_FALL = {
    "warning_share": "Relative fall from one age group to the next from which there is a warning.",
    "doubt_share": "A fall at age 40 or over casts doubt only from this size: few estimates rest on those women.",
    **STANDARD_ERRORS,
}


def _mothers(context: CheckContext) -> Iterator[tuple[Stack, Series, Ages]]:
    for stack, series in given_series(context):
        ages = shared_groups(series.ages, first=15, end=50)
        if len(ages) > 1:
            yield stack, series, ages


@Check(
    "parity_rises",
    "warning",
    _("The mean number of children ever born does not rise with the age of the women, from 15 to 49."),
    _("Children were probably left out, most often the dead, and mortality and fertility then come out too low."),
    _("Check the women and the children born at these ages, and how women of unstated parity were counted."),
    ("births_omitted",),
    "children",
    _FALL,
    in_short=_("Older women report fewer children than younger ones."),
)
def parity_rises(
    context: CheckContext, *, warning_share: float, doubt_share: float, standard_errors: float
) -> Iterator[Violation]:
    for _stack, series, ages in _mothers(context):
        women = totals(series, ages, "women")
        parity = divide(totals(series, ages, "children_born"), women)
        # Families differ more than chance alone would make them.
        steps = Steps(parity, divide(parity + parity**2 / 2, in_records(series, women)), ages)
        falls = steps.falls(warning_share, standard_errors)
        step = steps.largest(falls)
        seen = _(
            "Mean parity falls from {before:.2f} at ages {younger} to {after:.2f} at {older}.", **steps.wording(step)
        )
        grave = (falls & (ages.starts[1:] < 40)) | steps.falls(doubt_share, standard_errors)
        yield from flag(
            series,
            seen,
            at(parity, step + 1),
            warn=falls.any(axis=-1),
            flaws={"births_omitted": grave.any(axis=-1)},
            group=(ages, step + 1),
        )


@Check(
    "proportion_dead_rises",
    "warning",
    _(
        "The proportion of children dead does not rise with the age of the women, from 15 to 49. A fall after "
        "15-19 is only noted: the children of very young mothers do die more often."
    ),
    _("Unless mortality has risen, older women left out dead children, and the estimates from them are too low."),
    _("Check the children born and surviving at these ages, and trust the groups from 20 to 34 first."),
    ("deaths_omitted",),
    "children",
    _FALL,
    in_short=_("Older women seem to have left out children who died."),
)
def proportion_dead_rises(
    context: CheckContext, *, warning_share: float, doubt_share: float, standard_errors: float
) -> Iterator[Violation]:
    for _stack, series, ages in _mothers(context):
        steps = _proportions_dead(series, ages)
        falls = steps.falls(warning_share, standard_errors)
        later = falls & (ages.starts[:-1] >= 20)
        step = steps.largest(np.where(later.any(axis=-1, keepdims=True), later, falls))
        seen = _(
            "The proportion of children dead falls from {before:.4f} at ages {younger} to {after:.4f} at {older}.",
            **steps.wording(step),
        )
        grave = later & ((ages.starts[1:] < 40) | steps.falls(doubt_share, standard_errors))
        yield from flag(
            series,
            seen,
            at(steps.values, step + 1),
            note=falls.any(axis=-1),
            warn=later.any(axis=-1),
            flaws={"deaths_omitted": grave.any(axis=-1)},
            group=(ages, step + 1),
        )


@Check(
    "q_rises",
    "note",
    _("The probability of dying, by Brass's multipliers, does not rise with the child's age from q(2) on."),
    _("Unless mortality has risen, dead children were left out or the women's ages misstated."),
    _("Look at the cautions of the methods of child mortality, each of which tests its own q(x)."),
    aspect="children",
    thresholds={"note_share": "Relative fall from one q(x) to the next.", **STANDARD_ERRORS},
)
def q_rises(context: CheckContext, *, note_share: float, standard_errors: float) -> Iterator[Violation]:
    for _stack, series in given_series(context):
        ages = even_groups(series.ages, first=20, end=50)
        if len(ages) < 2:
            continue
        parity = divide(totals(series, ages, "children_born"), totals(series, ages, "women"))
        multipliers = brass_multipliers("p2_p3", divide(parity[:, 0], parity[:, 1]))[:, 1 : len(ages) + 1]
        dead = _proportions_dead(series, ages)
        steps = Steps(multipliers * dead.values, multipliers**2 * dead.variance, ages)
        falls = steps.falls(note_share, standard_errors)
        step = steps.largest(falls)
        seen = _(
            "q({later}) is {after:.4f}, below the {before:.4f} of q({earlier}).",
            earlier=np.array(CHILD_AGES)[step + 1],
            later=np.array(CHILD_AGES)[step + 2],
            before=at(steps.values, step),
            after=at(steps.values, step + 1),
        )
        yield from flag(series, seen, at(steps.values, step + 1), note=falls.any(axis=-1), group=(ages, step + 1))


def _proportions_dead(series: Series, ages: Ages) -> Steps:
    born = totals(series, ages, "children_born")
    dead = born - totals(series, ages, "children_surviving")
    return Steps(divide(dead, born), proportion_variance(in_records(series, dead), in_records(series, born)), ages)


@Check(
    "women_decrease",
    "warning",
    _(
        "The number of women does not fall with age. It is only noted where a census shows the same rise, as after "
        "a fall in births."
    ),
    _("Unless the cohorts really differ in size, women were missed or put at the wrong age, which distorts parities."),
    _("Compare the number of women with the census, and check that all women are counted, not only mothers."),
    ("births_omitted",),
    "children",
    {
        "warning_share": "Rise from one group to the next, beyond any in the nearest census, that gives a warning.",
        "doubt_share": "Such a rise from which estimates are doubtful.",
        **STANDARD_ERRORS,
    },
    in_short=_("The numbers of women by age are not credible."),
)
def women_decrease(
    context: CheckContext, *, warning_share: float, doubt_share: float, standard_errors: float
) -> Iterator[Violation]:
    for stack, series, ages in _mothers(context):
        women = totals(series, ages, "women")
        yearly = women / ages.widths
        before, after, widening = women[:, :-1], women[:, 1:], ages.widths[1:] / ages.widths[:-1]
        real = np.fmax(_same_cohorts_in_census(stack, series, ages), widening)
        rises, odd, grave = (
            exceeds(in_records(series, after), in_records(series, before), ratio, standard_errors)
            for ratio in (widening, real * (1 + warning_share), real * (1 + doubt_share))
        )
        step = worst(divide(yearly[:, 1:], yearly[:, :-1]), np.where(odd.any(axis=-1, keepdims=True), odd, rises))
        seen = _(
            "There are {after:,.0f} women aged {older}, more than the {before:,.0f} aged {younger}.",
            after=at(after, step),
            before=at(before, step),
            older=labels_at(ages, step + 1),
            younger=labels_at(ages, step),
        )
        yield from flag(
            series,
            seen,
            at(after, step),
            note=rises.any(axis=-1),
            warn=odd.any(axis=-1),
            flaws={"births_omitted": grave.any(axis=-1)},
            group=(ages, step + 1),
        )


def _same_cohorts_in_census(stack: Stack, series: Series, ages: Ages) -> Array:
    """Each group of women is divided by the one before it in the nearest census. Without a census this is NaN."""
    censuses = valid_series(stack, "population", "female") or valid_series(stack, "population", "both")
    if not censuses:
        return np.array(np.nan)
    census = min(censuses, key=lambda census: abs(series.period.years_until(census.period)))
    edges = np.append(ages.starts, ages.ends[-1]) + series.period.years_until(census.period)
    counts = np.diff(younger_than(census, edges), axis=-1)
    return divide(counts[:, 1:], counts[:, :-1])


@Check(
    "parity_too_high",
    "warning",
    _("Women are reported with more children than their age allows."),
    _("Such parities are often a code for “not stated”, and they inflate the mean parity."),
    _("Look up the codes of the questionnaire, and write unknown for the parities that were not stated."),
    WRONG_COUNTS,
    "children",
    {
        "first_age": "Age from which a woman may bear children.",
        "years_per_birth": "Fewest years from one birth to the next, on average, up to age 50.",
        "warning_share": "Share of the children of an age group, born to such women, that gives a warning.",
    },
    in_short=_("Some women have more children than their age allows."),
    stage="rows",
)
def parity_too_high(
    context: CheckContext, *, first_age: float, years_per_birth: float, warning_share: float
) -> Iterator[Violation]:
    rows = context.table.rows
    labels = rows["part"].cat.categories
    parity = np.array([float(text) if text.isdecimal() else np.nan for text in labels])[rows["part"].cat.codes]
    most = np.ceil((np.minimum(rows["age_end"], 50) - first_age) / years_per_birth)
    impossible = (parity > most) & (rows["women"] > 0) & (rows["age"] != UNKNOWN)
    if not impossible.any():
        return
    groups = [rows[name] for name in ("area", "period", "age")]
    children = rows["women"] * parity
    women, share = (
        column.where(impossible).groupby(groups, observed=True).transform("sum") for column in (rows["women"], children)
    )
    share /= children.groupby(groups, observed=True).transform("sum")
    for position in rows[impossible].drop_duplicates(["area", "period", "age"]).index:
        seen = _(
            "Women aged {age} with more than {most:.0f} children: {women:,.0f}. They hold {share:.1%} of the children.",
            age=rows["age"][position],
            most=most[position],
            women=women[position],
            share=share[position],
        )
        grave = share[position] > warning_share and women[position] > 1
        yield Violation(seen, position, f"{women[position]:.12g}", severity="warning" if grave else "note")

"""These checks look at the balance of the sexes."""

import math
from collections.abc import Iterator

import numpy as np

from cabalidad.common.flaws import WRONG_COUNTS
from cabalidad.common.text import _
from cabalidad.demography.age_sex_accuracy import sex_ratios
from cabalidad.demography.arrays import Array, Mask, divide
from cabalidad.quality.counts import between, in_records, sex_pairs, shared_groups, totals
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.quality.flagging import STANDARD_ERRORS, at, exceeds, excess_score, flag, labels_at, worst
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series
from cabalidad.study.stacks import Stack


def _outside(males: Array, females: Array, least: Array | float, most: Array | float) -> Array:
    """The males per 100 females are outside these limits by this many standard errors."""
    return np.fmax(excess_score(males, females, most / 100), excess_score(females, males, 100 / np.asarray(least)))


@Check(
    "sex_ratio_by_age",
    "warning",
    _("An age group has too many or too few males for its females."),
    _("One sex was missed or has migrated, and most methods take the population to be closed and evenly counted."),
    _("Check both figures against the source. If migration is the cause, all of it belongs in migration.csv."),
    ("migration", "young_children"),
    "sexes",
    {
        "least_in_children": "Males per 100 females under age 15.",
        "most_in_children": "The upper limit at those ages.",
        "least_in_adults": "Males per 100 females at 15 to 59.",
        "most_in_adults": "The upper limit at those ages.",
        "least_in_old": "Males per 100 females at 60 and over, the groups from 80 up being taken together.",
        "most_in_old": "The upper limit at those ages.",
        **STANDARD_ERRORS,
    },
    in_short=_("Some ages have too many or too few males for their females."),
)
def sex_ratio_by_age(context: CheckContext, *, standard_errors: float, **limits: float) -> Iterator[Violation]:
    for _stack, males, females in sex_pairs(context):
        ages = _up_to_80(males, females)
        if not len(ages):
            continue
        stage = np.where(ages.ends <= 15, 0, np.where(ages.starts < 60, 1, 2))
        least, most = (
            np.array([limits[f"{side}_in_{name}"] for name in ("children", "adults", "old")])[stage]
            for side in ("least", "most")
        )
        men, women = totals(males, ages), totals(females, ages)
        score = _outside(men, women, least, most)
        odd, group = score > standard_errors, worst(score)
        seen = _(
            "At ages {age} there are {men:,.0f} males and {women:,.0f} females; {least:.0f} to {most:.0f} males per "
            "100 females would be credible.",
            age=labels_at(ages, group),
            men=at(men, group),
            women=at(women, group),
            least=least[group],
            most=most[group],
        )
        yield from flag(
            males,
            seen,
            at(sex_ratios(men, women), group),
            warn=odd.any(axis=-1),
            flaws={"migration": odd[:, stage > 0].any(axis=-1), "young_children": odd[:, stage == 0].any(axis=-1)},
            group=(ages, group),
            sex="",
        )


def _up_to_80(males: Series, females: Series) -> Ages:
    ages = shared_groups(males.ages, females.ages)
    return Ages.cut_at(ages.starts[ages.starts <= 80], ages.ends[-1]) if len(ages) else ages


@Check(
    "sex_ratio_at_birth",
    "warning",
    _("Too many or too few boys are born for the girls."),
    _("Nature gives 102 to 107 boys per 100 girls. Outside that, one sex is left out more often, or selected."),
    _("Check that the sexes are not swapped, and prefer the estimates for both sexes together."),
    ("births_omitted",),
    "sexes",
    {"least_ratio": "Boys per 100 girls.", "most_ratio": "The upper limit.", **STANDARD_ERRORS},
    in_short=_("There are too many or too few boys for the girls."),
)
def sex_ratio_at_birth(
    context: CheckContext, *, column: str, least_ratio: float, most_ratio: float, standard_errors: float
) -> Iterator[Violation]:
    for _stack, males, females in sex_pairs(context):
        if (males.ages.first, males.ages.ends[-1]) != (females.ages.first, females.ages.ends[-1]):
            continue
        boys, girls = (series.values[column].sum(axis=-1) + series.unknown[column] for series in (males, females))
        seen = _("Boys born: {boys:,.0f}. Girls born: {girls:,.0f}.", boys=boys, girls=girls)
        odd = _outside(in_records(males, boys), in_records(females, girls), least_ratio, most_ratio) > standard_errors
        yield from flag(males, seen, sex_ratios(boys, girls), warn=odd, sex="")


@Check(
    "sexes_swapped",
    "warning",
    _(
        "The sexes look swapped: a census has more girls than boys and also more old men than old women; fewer "
        "males than females die before 60; or one period's deaths by sex and age mirror those of the others."
    ),
    _("Every estimate for one sex would then belong to the other, or mix the two."),
    _("Check the labels or codes of sex against the source: 1 is usually male."),
    WRONG_COUNTS,
    "sexes",
    {
        "least_ratio": "Males per 100 females, among children under 15 or among deaths under 60.",
        **STANDARD_ERRORS,
    },
    in_short=_("The sexes look swapped."),
)
def sexes_swapped(context: CheckContext, *, least_ratio: float, standard_errors: float) -> Iterator[Violation]:
    def by_sex(males: Series, females: Series, first: int, end: float) -> tuple[Array, Array]:
        men, women = between(males, first, end), between(females, first, end)
        return (men, women) if men is not None and women is not None else (np.array(np.nan), np.array(np.nan))

    def short_of_males(men: Array, women: Array, margin: float) -> Mask:
        return exceeds(women, men, np.divide(100, least_ratio), margin)

    pairs: dict[Stack, list[list[Series]]] = {}
    for stack, males, females in sex_pairs(context):
        pairs.setdefault(stack, []).append([males, females])
    for stack, males, females in sex_pairs(context):
        if males.kind.name == "deaths":
            young = by_sex(males, females, 0, 60 if 60 in males.ages.starts else 65)
            swapped = short_of_males(*young, standard_errors)
            seen = _("Before old age, {men:,.0f} males died and {women:,.0f} females.", men=young[0], women=young[1])
            others = [pair for pair in pairs[stack] if pair[0] is not males]
            reversed_here = ~swapped & _is_mirrored(males, females, others, standard_errors)
            unlike = _("The ages at which males outnumber females are those at which other periods have the reverse.")
            yield from flag(males, unlike, sex_ratios(*young), warn=reversed_here, sex="")
        else:
            young, old = (
                by_sex(males, females, 0, 15),
                by_sex(males, females, 60 if 60 in males.ages.starts else 65, math.inf),
            )
            # Two signs must agree, so each needs only part of the margin.
            swapped = short_of_males(*young, standard_errors / 2) & exceeds(*old, 1, standard_errors * 0.75)
            seen = _(
                "There are {young:.0f} males per 100 females among children, and {old:.0f} among the old.",
                young=sex_ratios(*young),
                old=sex_ratios(*old),
            )
        yield from flag(males, seen, sex_ratios(*young), warn=swapped, sex="")


def _is_mirrored(males: Series, females: Series, others: list[list[Series]], standard_errors: float) -> Mask:
    """The excess of males by age is regressed on that of the other periods. The slope is 1, or -1 after a swap."""
    alike = [pair for pair in others if pair[0].ages == pair[1].ages == males.ages == females.ages]
    if not alike:
        return np.zeros(len(males.counts), bool)
    men, women = np.sum([[series.counts for series in pair] for pair in alike], axis=0)
    usual = np.nan_to_num(divide(men - women, men + women))
    information = (usual**2 * (males.counts + females.counts)).sum(axis=-1)
    slope = divide((usual * (males.counts - females.counts)).sum(axis=-1), information)
    return (slope < -0.5) & (slope * np.sqrt(information) < -standard_errors)

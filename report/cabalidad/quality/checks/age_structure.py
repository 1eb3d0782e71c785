"""These checks find age groups that are out of line with their neighbours."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.common.flaws import WRONG_COUNTS, Flaw
from cabalidad.common.text import _
from cabalidad.demography.age_sex_accuracy import (
    adjusted_for_size,
    age_ratio_score,
    age_ratios,
    sex_ratio_score,
    un_index,
)
from cabalidad.demography.arrays import Array, Mask, divide, log
from cabalidad.quality.bands import UN_INDEX_BANDS
from cabalidad.quality.checks.heaping import digit_preference
from cabalidad.quality.counts import even_groups, given_series, sex_pairs, shared_groups, totals, valid_series
from cabalidad.quality.declaration import Check, CheckContext, Violation
from cabalidad.quality.flagging import STANDARD_ERRORS, at, exceeds, flag, labels_at, worst
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series
from cabalidad.study.stacks import Stack

_FEWEST_GROUPS = 8
_FEWEST_IN_GROUP = 20
_SAME_SHAPE = 0.7
"""From this correlation on, the age ratios of two censuses are taken to have their bumps at the same ages."""
_HEAPED = 110


@Check(
    "age_sex_accuracy",
    "warning",
    _(
        "The United Nations age-sex accuracy index is high; for deaths, or one sex alone, the age-ratio score. It "
        "is only noted if single ages are not heaped and the bumps do not stay at the same ages from one census "
        "to the next. A warning casts doubt on the methods that take the population to be "
        "stable; on others only if ages are heaped, the bumps stay, or the sex ratios are erratic."
    ),
    _("Wars, migration and swings in births also make age groups uneven, but misstated ages bias the rates."),
    _("Follow the bumps from one census to the next: real ones move with their cohort, and errors stay at one age."),
    ("uneven_groups", "irregular_ages"),
    "age_reporting",
    {
        "first_age": "Age at which the five-year groups start. They end at 74.",
        "index_note": "Index, less what chance adds to it, from which there is a note.",
        "index_warning": "Index from which there is a warning, unless the cohorts are shown to be uneven.",
        "score_note": "Age-ratio score from which there is a note, where the index is not used.",
        "score_warning": "Age-ratio score from which there is a warning, if something else points to misreporting.",
        "sex_ratio_score": "Sex-ratio score from which the sex ratios count as erratic.",
        **STANDARD_ERRORS,
    },
    in_short=_("The age groups are very uneven."),
)
def age_sex_accuracy(context: CheckContext, *, first_age: float, **limits: float) -> Iterator[Violation]:
    first, margin = int(first_age) // 5 * 5, limits["standard_errors"]
    judged: set[tuple[Stack, object]] = set()
    for stack, males, females in sex_pairs(context) if context.table.kind.name == "population" else ():
        ages = even_groups(males.ages, females.ages, first=first, end=75)
        if len(ages) < _FEWEST_GROUPS:
            continue
        judged.add((stack, males.period))
        men, women = totals(males, ages), totals(females, ages)
        index = un_index(men, women)
        adjusted = adjusted_for_size(index, males.counts.sum(axis=-1) + females.counts.sum(axis=-1))
        in_sex_ratios = _noise(_relative_variance(men) + _relative_variance(women), 2, margin)
        noise = 3 * in_sex_ratios + sum(_noise(_relative_variance(counts), 1.5, margin) for counts in (men, women))
        least = np.minimum(adjusted, index - noise)
        if not (least > min(limits["index_note"], limits["index_warning"])).any():
            continue
        erratic = sex_ratio_score(men, women) - in_sex_ratios > limits["sex_ratio_score"]
        misreported = erratic | _misreported(stack, males, ages, margin) | _misreported(stack, females, ages, margin)
        seen = _(
            "The United Nations age-sex accuracy index, adjusted for size, is {index:.1f} ({band}).",
            index=adjusted,
            band=UN_INDEX_BANDS.of(adjusted),
        )
        unexamined = _unexamined(stack, males, ages)
        note, warn = least > limits["index_note"], (least > limits["index_warning"]) & (misreported | unexamined)
        yield from flag(males, seen, adjusted, note=note, warn=warn, flaws=_flaws(misreported), sex="")
    for stack, series in given_series(context):
        ages = even_groups(series.ages, first=first, end=75)
        if (stack, series.period) not in judged and len(ages) >= _FEWEST_GROUPS:
            counts = totals(series, ages)
            score = age_ratio_score(counts)
            least = score - _noise(_relative_variance(counts), 1.5, margin)
            if not (least > min(limits["score_note"], limits["score_warning"])).any():
                continue
            seen = _(
                "Five-year groups differ from the mean of their neighbours by {score:.1f}% on average.", score=score
            )
            misreported = _misreported(stack, series, ages, margin)
            unexamined = series.kind.name == "population" and _unexamined(stack, series, ages)
            note, warn = least > limits["score_note"], (least > limits["score_warning"]) & (misreported | unexamined)
            yield from flag(series, seen, score, note=note, warn=warn, flaws=_flaws(misreported))


def _flaws(misreported: Mask) -> dict[Flaw, ArrayLike]:
    return {"uneven_groups": misreported, "irregular_ages": True}


def _unexamined(stack: Stack, series: Series, ages: Ages) -> bool:
    """This tells whether there are neither single ages nor another census to show that the unevenness is real."""
    return digit_preference(series) is None and not _comparable(stack, series, ages)


def _relative_variance(counts: Array) -> Array:
    """The variance is NaN for counts so small that their ratios are wild, and no score can be judged."""
    return 1 / np.where(counts < _FEWEST_IN_GROUP, np.nan, counts)


def _noise(variance: Array, times: float, standard_errors: float) -> Array:
    """Sampling error may take a score this high: the mean size, in percent, of deviates with `times` the variances."""
    spread = 100 * np.sqrt(times * variance).mean(axis=-1)
    return spread * (math.sqrt(2 / math.pi) + standard_errors * 0.75 / math.sqrt(variance.shape[-1]))


def _misreported(stack: Stack, series: Series, ages: Ages, standard_errors: float) -> Mask:
    """This marks where anything but the unevenness itself shows that ages were misstated."""
    found = digit_preference(series)
    evidence = found.least_whipple(standard_errors) >= _HEAPED if found else np.zeros(len(stack), bool)
    own = _centred(age_ratios(totals(series, ages)))
    for other in _comparable(stack, series, ages):
        evidence = evidence | ((own * _centred(age_ratios(totals(other, ages)))).mean(axis=-1) > _SAME_SHAPE)
    return evidence


def _comparable(stack: Stack, series: Series, ages: Ages) -> list[Series]:
    """These series have the same groups, and are far enough in time for a cohort to have moved to another group."""
    return [
        other
        for other in valid_series(stack, series.kind.name, series.sex)
        if abs(other.period.middle - series.period.middle) > 4 and shared_groups(other.ages, ages) == ages
    ]


def _centred(values: Array) -> Array:
    return divide(values - values.mean(axis=-1, keepdims=True), values.std(axis=-1, keepdims=True))


@Check(
    "age_outlier",
    "warning",
    _("One five-year group is far above, or far below, both of its neighbours."),
    _("It is often a digit lost or added in typing, and it passes into every rate and sum that holds the group."),
    _("Check the figure against the source. A barracks, a prison, a university or a war can make it real."),
    WRONG_COUNTS,
    "age_reporting",
    {
        "first_age": "Age at which the groups start. The first and the last have one neighbour, and are not judged.",
        "factor": "How many times above or below the geometric mean of its neighbours a group must be.",
        **STANDARD_ERRORS,
    },
    in_short=_("One age group is far out of line with its neighbours."),
)
def age_outlier(
    context: CheckContext, *, first_age: float, factor: float, standard_errors: float
) -> Iterator[Violation]:
    for _stack, series in given_series(context):
        ages = even_groups(series.ages, first=int(first_age) // 5 * 5, end=85)
        if len(ages) < 3:
            continue
        counts = totals(series, ages)
        before, own, after = counts[:, :-2], counts[:, 1:-1], counts[:, 2:]
        expected = np.sqrt(before * after)
        high = exceeds(own, expected, factor, standard_errors) & exceeds(
            own, np.maximum(before, after), 1, standard_errors
        )
        low = exceeds(expected, own, factor, standard_errors) & exceeds(
            np.minimum(before, after), own, 1, standard_errors
        )
        inner = worst(abs(log((own + 0.5) / (expected + 0.5))), high | low)
        seen = _(
            "The group {age} has {count:,.0f}, between {before:,.0f} and {after:,.0f} in the groups on either side.",
            age=labels_at(ages, inner + 1),
            count=at(own, inner),
            before=at(before, inner),
            after=at(after, inner),
        )
        yield from flag(series, seen, at(own, inner), warn=(high | low).any(axis=-1), group=(ages, inner + 1))

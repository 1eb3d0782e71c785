"""What the methods on the survival of kin share: every group's survival as one index, dated, and their summary."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import Text, _, joined
from cabalidad.demography.arrays import Array, Mask, divide
from cabalidad.demography.family_standards import alpha_from_survival, standard_survivors
from cabalidad.demography.kin_survival import KinSurvival
from cabalidad.methods.completeness import caution_few_deaths
from cabalidad.methods.framework.exhibits import Chart, Column, Exhibit, Points, Worksheet
from cabalidad.methods.framework.result import UNCONFIRMED, Result
from cabalidad.methods.inputs.inquiry import (
    DOUBTFUL,
    REFERENCE_DATE,
    YEARS_BEFORE,
    Inquiry,
    by_group,
    labels_where,
    only_rows,
)
from cabalidad.methods.shared_options import FAMILY_NAMES
from cabalidad.study.ages import Ages

STEADY_CHANGE = _("Adult mortality has changed steadily, without sudden rises or falls.")
_STANDARD_NAMES = {**FAMILY_NAMES, "aids": _("AIDS pattern")}


@dataclass(frozen=True)
class Answers:
    """Holds the answers, with a row per area and a column per group of respondents.

    A group that the table lacks is NaN.
    """

    ages: Ages
    asked: Array
    alive: Array

    @property
    def proportion(self) -> Array:
        return divide(self.alive, self.asked)

    def columns(self, area: int, asked: Text, alive: Text) -> list[Column]:
        return [
            Column(_("Age of the respondents"), self.ages.labels),
            Column(asked, self.asked[area], ",.0f"),
            Column(alive, self.alive[area], ",.0f"),
            Column(_("Proportion alive"), self.proportion[area], ".4f", "S"),
        ]


def read_answers(case: Inquiry, result: Result, ages: Ages, asked: str, alive: str) -> Answers:
    table = case.table
    answers = Answers(ages, *(by_group(table, table.values[name], ages) for name in (asked, alive)))
    if np.isnan(answers.asked).all():
        raise CannotEstimate(
            _(
                "{series}: five-year groups of respondents between {first} and {last} are needed.",
                series=table.name,
                first=ages.labels[0],
                last=ages.labels[-1],
            )
        )
    result.add("proportion_alive", answers.proportion, ages.labels)
    return answers


@dataclass(frozen=True)
class AdultIndex:
    """Holds a column per estimate. The first belongs to the first group of respondents, and so on."""

    answers: Answers
    labels: list[str]
    family: str
    found: KinSurvival
    q15_60: Array
    dates: Array
    doubtful: Mask
    averaged: Mask

    def exhibits(self, area: int, title: Text, leading: Sequence[Column], setting: Text | None) -> Iterator[Exhibit]:
        """`leading` are the columns that lead up to the survival, with a row per group of respondents."""
        labels = np.array(self.labels)
        drawn = np.isfinite(self.dates[area] + self.q15_60[area])
        if drawn.any():
            points = Points(
                self.dates[area, drawn],
                1000 * self.q15_60[area, drawn],
                tags=labels[drawn].tolist(),
                hollow=self.doubtful[area, drawn],
                hollow_label=DOUBTFUL,
                joined=True,
            )
            note = _("Each point is labelled with the age of the respondents whose reports give it.")
            y_label = _("q(15-60), per 1,000")
            yield Chart(_("Adult mortality over time"), REFERENCE_DATE, y_label, [points], x_is_year=True, note=note)

        def full(values: Array) -> Array:
            return np.append(values, [np.nan] * (len(self.answers.ages) - len(values)))

        survival = self.found.survival[area]
        columns = [
            *leading,
            Column(_("To age"), full(np.where(np.isnan(survival), np.nan, self.found.end)), ".0f", "y"),
            Column(_("Survival"), full(survival), ".4f", f"l(y) / l({self.found.start:g})"),
            Column(_("Dying between 15 and 60"), full(self.q15_60[area]), ".4f", "q(15-60)"),
        ]
        if drawn.any():
            columns.append(Column(YEARS_BEFORE, full(self.found.years_before[area]), ".2f", "t"))
            columns.append(Column(REFERENCE_DATE, full(self.dates[area]), ".1f"))
        standard = _("Standard for q(15-60): {family}.", family=_STANDARD_NAMES[self.family])
        averaged = labels[self.averaged[area]].tolist()
        rule = _("The summary figure is the mean for respondents aged {groups}.", groups=averaged) if averaged else None
        yield Worksheet(
            title, only_rows(np.isfinite(self.answers.asked[area]), columns), joined(setting, standard, rule)
        )


def add_adult_index(
    result: Result,
    answers: Answers,
    found: KinSurvival,
    family: str,
    weak: Mask | bool = False,
    unconfirmed_dates: bool = False,
    labels: list[str] | None = None,
) -> AdultIndex:
    """`weak` marks the estimates that are doubtful whatever the data. `labels` name the respondents behind each."""
    count = len(found.end)
    labels = labels or answers.ages.labels[:count]
    possible = (found.survival > 0) & (found.survival < 1)
    survival = np.where(possible, found.survival, np.nan)
    standard = family, "female" if family == "aids" else "both"
    alpha = alpha_from_survival(*standard, found.start, found.end, survival)
    q15_60 = 1 - standard_survivors(*standard, 60, alpha) / standard_survivors(*standard, 15, alpha)
    within_standard = np.isfinite(standard_survivors(*standard, found.end))
    skipped = np.isfinite(found.survival) & (~possible | (within_standard & np.isnan(alpha)))
    result.note(
        skipped.any(axis=-1),
        "groups_skipped",
        _(
            "Respondents aged {groups} give a survival that no life table of the family can have, and are left out.",
            groups=labels_where(labels, skipped),
        ),
    )
    years = np.where(possible, found.years_before, np.nan)
    dates = result.case.period.middle - years
    has_dates = np.isfinite(years).any(axis=-1, keepdims=True)
    # Dates that stop receding, or cannot be found, mean that too few relatives are left for the method.
    doubtful = weak | (years < np.fmax.accumulate(years, axis=-1)) | (has_dates & np.isnan(years))

    ends = np.isfinite(found.end)
    result.add("survival", survival[:, ends], found.end[ends], doubtful[:, ends])
    for name, values in {"alpha": alpha, "q15_60": q15_60}.items():
        result.add(name, values, labels, doubtful)
    for name, values in {"years_before": years, "reference_date": dates}.items():
        result.add(name, values, labels, doubtful | unconfirmed_dates)

    result.note(
        unconfirmed_dates,
        UNCONFIRMED,
        _("The coefficients that give the reference dates are unconfirmed."),
        ("years_before", "reference_date"),
    )

    averaged = _groups_to_average(result, np.isfinite(q15_60), doubtful)
    for name, values, marked in (("q15_60", q15_60, False), ("reference_date", dates, unconfirmed_dates)):
        result.add(name, divide(np.where(averaged, values, 0).sum(axis=-1), averaged.sum(axis=-1)), doubtful=marked)
    caution_few_deaths(result, np.where(averaged, (answers.asked - answers.alive)[:, :count], 0).sum(axis=-1))
    _caution_if_survival_rises(result, np.where(doubtful, np.nan, survival), found.end)
    shown = found._replace(survival=survival, years_before=years)
    return AdultIndex(answers, labels, family, shown, q15_60, dates, doubtful, averaged)


def _groups_to_average(result: Result, known: Mask, doubtful: Mask) -> Mask:
    result.fail(
        ~known.any(axis=-1),
        "no_estimate",
        _("No group of respondents gives a possible survival: the table has too few age groups, or too few deaths."),
    )
    reliable = known & ~doubtful
    result.caution(
        ~reliable.any(axis=-1),
        "no_sound_group",
        _("The summary figure rests on doubtful age groups, for lack of others."),
    )
    return np.where(reliable.any(axis=-1, keepdims=True), reliable, known)


def _caution_if_survival_rises(result: Result, survival: Array, ends: Array) -> None:
    rises = survival > np.fmin.accumulate(survival, axis=-1)
    result.caution(
        rises.any(axis=-1),
        "survival_falls",
        _(
            "Survival should fall with age, but it rises at {points}. Deaths may have been omitted, or ages misstated.",
            points=labels_where([f"l({age:g})" for age in ends], rises),
        ),
    )

"""Whether q(x) rises with x, and Rincón's remedy when it does not: the model table of the mean level."""

from dataclasses import dataclass

import numpy as np

from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array, Mask
from cabalidad.demography.child_survival import levels_of_q, q_at_level
from cabalidad.demography.model_tables import FamilyName
from cabalidad.methods.child.reports import BEST_GROUPS, Reports, mean_of_best
from cabalidad.methods.framework.exhibits import Chart, Column, Curve, Points
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.inquiry import DOUBTFUL, labels_where
from cabalidad.methods.shared_options import FAMILY_NAMES

_SLIGHT_FALL = 0.02


@dataclass(frozen=True)
class Smoothed:
    reports: Reports
    family: FamilyName
    estimated: Array
    levels: Array
    mean_level: Array
    q: Array
    irregular: Mask

    def columns(self, area: int) -> list[Column]:
        return [
            Column(_("Child's age"), self.reports.child_ages, ".0f", "x"),
            Column(_("Estimated"), self.estimated[area], ".5f", "q(x)"),
            Column(_("Model level"), self.levels[area], ".2f"),
            Column(_("Smoothed"), self.q[area], ".5f", "q*(x)"),
        ]

    def rule(self, area: int) -> Text:
        if np.isnan(self.mean_level[area]):
            return _("Mortality lies outside the range of the model tables, so the series is not smoothed.")
        return _(
            "The smoothed series is that of the {family} table at level {level:.2f}, the mean level of q(2), q(3) and "
            "q(5).",
            family=FAMILY_NAMES[self.family],
            level=self.mean_level[area],
        )

    def chart(self, area: int) -> Chart:
        shown = self.reports.shown(area)
        ages = np.array(self.reports.child_ages)[shown]
        estimated = Points(
            ages, 1000 * self.estimated[area, shown], _("Estimated"), (), self.reports.weak[shown], DOUBTFUL
        )
        return Chart(
            _("Probability of dying by each age, as estimated and smoothed"),
            _("Child's age"),
            _("q(x), per 1,000"),
            [estimated, Curve(ages, 1000 * self.q[area, shown], _("Smoothed"))],
        )


def check_q_rises(result: Result, reports: Reports, q: Array) -> Mask:
    """Finds the areas where some q(x) is below an earlier one. The weak groups are not held to that."""
    reliable = np.where(reports.weak, np.nan, q)
    highest = np.fmax.accumulate(reliable, axis=-1)
    falls = reliable < highest
    marked = (reliable < (1 - _SLIGHT_FALL) * highest).any(axis=-1)
    points = labels_where([f"q({age})" for age in reports.child_ages], falls)
    result.caution(
        marked,
        "q_rises",
        _(
            "The probability of dying should rise with the child's age, but it falls at {points}. Dead children may "
            "have been omitted, ages misstated, or mortality may have risen.",
            points=points,
        ),
    )
    result.note(
        falls.any(axis=-1) & ~marked,
        "q_rises",
        _(
            "The probability of dying should rise with the child's age. It falls by under 2% at {points}.",
            points=points,
        ),
    )
    return np.asarray(falls.any(axis=-1))


def smooth(result: Result, reports: Reports, family: FamilyName, q: Array) -> Smoothed:
    sex = result.case.sex
    levels = levels_of_q(family, sex, q)
    # Leaving out the groups that lie beyond the tables would pull the mean towards the others.
    beyond = (np.isnan(levels) & np.isfinite(q))[:, BEST_GROUPS].any(axis=-1)
    mean_level = np.where(beyond, np.nan, mean_of_best(levels))
    smoothed = np.stack([q_at_level(family, sex, age, mean_level) for age in reports.child_ages], axis=-1)
    smoothed = np.where(np.isnan(reports.born), np.nan, smoothed)
    result.add("mean_level", mean_level)
    result.add("q_smoothed", smoothed, reports.child_ages)
    return Smoothed(reports, family, q, levels, mean_level, smoothed, check_q_rises(result, reports, q))

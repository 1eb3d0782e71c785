"""The women's reports, as every child-mortality method starts from them."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, Mask, divide
from cabalidad.demography.child_survival import CHILD_AGES
from cabalidad.methods import assumptions
from cabalidad.methods.completeness import caution_few_deaths
from cabalidad.methods.framework.exhibits import Column
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Needs
from cabalidad.methods.inputs.inquiry import (
    CHILDBEARING,
    WOMENS_AGE,
    Inquiry,
    by_group,
    census_women,
    five_year_span,
    inquiries,
    refuse,
)
from cabalidad.methods.inputs.parities import corrected_parities
from cabalidad.study.ages import Ages

CHILDREN = Needs(
    _("children ever born and surviving, by five-year age group of the women"),
    ("children",),
    partial(inquiries, table="children"),
)
ASSUMPTIONS = (
    _("Fertility has been steady in recent years."),
    _("A child's risk of dying does not depend on the mother's age or on her survival."),
    _("Dead children are reported as fully as living ones, and stillbirths are left out."),
    assumptions.FAMILY_FITS,
)
BEST_GROUPS = slice(1, 4)
"""The summary estimates rest on the women aged 20-24 to 30-34."""

_USUAL_P1_P2 = 0.45
_USUAL_P2_P3 = (0.2, 0.7)


@dataclass(frozen=True)
class Reports:
    """Holds the women's reports, with a row per area and a column per group from 15-19.

    A group that the table lacks is NaN.
    """

    ages: Ages
    women: Array
    born: Array
    surviving: Array
    parity: Array

    @property
    def child_ages(self) -> tuple[int, ...]:
        return CHILD_AGES[: len(self.ages)]

    @property
    def dead(self) -> Array:
        return 1 - divide(self.surviving, self.born)

    @property
    def p1_p2(self) -> Array:
        return divide(self.parity[:, 0], self.parity[:, 1])

    @property
    def p2_p3(self) -> Array:
        return divide(self.parity[:, 1], self.parity[:, 2])

    @property
    def weak(self) -> Mask:
        """Children of teenage mothers die more than others, and women past 50 forget children."""
        return (self.ages.starts < 20) | (self.ages.starts >= 50)

    def shown(self, area: int) -> Mask:
        return np.isfinite(self.born[area])

    def columns(self, area: int) -> list[Column]:
        return [
            Column(WOMENS_AGE, self.ages.labels, symbol="i"),
            Column(_("Women"), self.women[area], ",.0f"),
            Column(_("Children born"), self.born[area], ",.0f"),
            Column(_("Children surviving"), self.surviving[area], ",.0f"),
            Column(_("Mean parity"), self.parity[area], ".5f", "P(i)"),
            Column(_("Proportion dead"), self.dead[area], ".5f", "D(i)"),
        ]


def read_reports(case: Inquiry, result: Result, last_group: int) -> Reports:
    """Reads the groups from 15-19 to the one that starts at `last_group`."""
    ages, table = five_year_span(15, last_group), case.table
    women, born, surviving = (
        by_group(table, table.values[name], ages) for name in ("women", "children_born", "children_surviving")
    )
    if np.isnan(born[:, 1:3]).all(axis=0).any():
        raise CannotEstimate(_("{series}: the groups 20-24 and 25-29 are needed.", series=table.name))
    corrected = _corrected_parities(case, result, ages, born)
    blank = np.isnan(women).all(axis=-1) & np.isnan(corrected).all(axis=-1)
    if blank.any() and (counted := census_women(case.scope, case.period)) is not None:
        shared = min(len(ages), len(CHILDBEARING))
        women[blank, :shared] = counted[blank, :shared]
        result.note(
            blank,
            "women_from_census",
            _(
                "The women are not given with their children, so those of the census are used. If the children come "
                "from a sample, the mean parities are too low, but their ratios and the mortality hold."
            ),
        )
    reports = Reports(ages, women, born, surviving, np.where(np.isnan(corrected), divide(born, women), corrected))
    result.add("parity", reports.parity, ages.labels)
    result.add("proportion_dead", reports.dead, ages.labels)
    return reports


def _corrected_parities(case: Inquiry, result: Result, ages: Ages, born: Array) -> Array:
    """El-Badry's parities are for sons and daughters together: one sex takes its share of the children born."""
    for both in case.scope.series("children", "both"):
        if both.period == case.period and not both.has_errors:
            share = divide(born, by_group(both, both.values["children_born"], ages))
            return corrected_parities(result, ages.labels) * share
    return np.full_like(born, np.nan)


def add_parity_ratios(result: Result, p2_p3: Array | None, p1_p2: Array | None = None) -> None:
    """Reports the ratios that the method uses, and judges whether its multipliers can be trusted at them."""
    for name, symbol, ratio, (low, high) in (
        ("p1_p2", "P1/P2", p1_p2, (0, _USUAL_P1_P2)),
        ("p2_p3", "P2/P3", p2_p3, _USUAL_P2_P3),
    ):
        if ratio is None:
            continue
        result.add(name, ratio)
        refuse(
            result,
            np.isnan(ratio),
            "no_parity_ratio",
            _(
                "The parity ratio {symbol} cannot be computed: the women or their children are missing, or zero, in "
                "a group under age 30.",
                symbol=symbol,
            ),
        )
        result.fail(
            ratio >= 1,
            "parity_ratio_range",
            _("{symbol} is {ratio:.3f}: mean parity must rise with the women's age.", symbol=symbol, ratio=ratio),
        )
        result.caution(
            (ratio < low) | (ratio > high),
            "parity_ratio_range",
            _(
                "{symbol} is {ratio:.3f}, outside the usual range of {low:.2f} to {high:.2f}, so the multipliers may "
                "not suit this population.",
                symbol=symbol,
                ratio=ratio,
                low=float(low),
                high=high,
            ),
        )


def add_q(result: Result, reports: Reports, multiplier: Array, doubtful: Mask) -> Array:
    """Adds q(x) = k(i)·D(i), where that is a probability."""
    q = multiplier * reports.dead
    q = np.where((multiplier > 0) & (q >= 0) & (q < 1), q, np.nan)
    result.add("multiplier", np.where(np.isnan(reports.born), np.nan, multiplier), reports.ages.labels)
    result.add("q", q, reports.child_ages, doubtful)
    deaths = np.nansum((reports.born - reports.surviving)[:, BEST_GROUPS], axis=-1)
    result.fail(deaths <= 0, "no_deaths", _("Women aged 20 to 34 report no dead children."))
    caution_few_deaths(result, deaths)
    result.note(
        np.isnan(q[:, BEST_GROUPS]).any(axis=-1),
        "groups_missing",
        _("One of the groups from 20-24 to 30-34 gives no estimate, so the summary figure rests on the others."),
    )
    return q


def mean_of_best(values: Array) -> Array:
    """Gives the mean over those of the groups from 20-24 to 30-34 that have a value."""
    best = values[:, BEST_GROUPS]
    return divide(np.nansum(best, axis=-1), np.isfinite(best).sum(axis=-1))

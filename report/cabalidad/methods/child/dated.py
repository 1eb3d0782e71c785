"""What Trussell's and Palloni and Heligman's methods share: a dated q(1) and q(5) from each group of women."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from cabalidad.common.options import About
from cabalidad.common.text import Text, _, joined
from cabalidad.demography.arrays import Array, Mask
from cabalidad.demography.child_survival import child_years_before
from cabalidad.demography.model_tables import FamilyName
from cabalidad.methods.child.conversion import Conversion, Indices, converted
from cabalidad.methods.child.reports import ASSUMPTIONS, Reports, add_q, mean_of_best
from cabalidad.methods.framework.exhibits import Chart, Column, Exhibit, Points, Worksheet
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.inquiry import DOUBTFUL, REFERENCE_DATE, WOMENS_AGE, YEARS_BEFORE, only_rows
from cabalidad.methods.shared_options import FAMILY_NAMES

LAST_GROUP = 45
DATED_ASSUMPTIONS = (*ASSUMPTIONS, _("Child mortality has changed steadily, without sudden rises or falls."))
ConversionOption = Annotated[
    Conversion,
    About(
        _("q(x) becomes q(1) and q(5) by shifting the family's standard (logit) or finding its table (levels)."),
        _("The practice of the IUSSP manual."),
    ),
]


@dataclass(frozen=True)
class Dated:
    reports: Reports
    family: FamilyName
    multiplier: Array
    q: Array
    indices: Indices
    years_before: Array
    dates: Array
    doubtful: Mask

    def exhibits(self, area: int, setting: Text | None = None) -> Iterator[Exhibit]:
        reports, indices = self.reports, self.indices
        shown, labels = reports.shown(area), np.array(reports.ages.labels)
        drawn = np.isfinite(self.dates[area] + indices.q5[area])
        points = Points(
            self.dates[area, drawn],
            1000 * indices.q5[area, drawn],
            tags=labels[drawn].tolist(),
            hollow=self.doubtful[area, drawn],
            hollow_label=DOUBTFUL,
            joined=True,
        )
        yield Chart(
            _("Under-five mortality over time"),
            REFERENCE_DATE,
            _("q(5), per 1,000"),
            [points],
            x_is_year=True,
            note=_("Each point is labelled with the age of the women whose reports give it."),
        )
        ratios = _(
            "P1/P2 = {first:.5f}; P2/P3 = {second:.5f}. Model tables: {family}.",
            first=reports.p1_p2[area],
            second=reports.p2_p3[area],
            family=FAMILY_NAMES[self.family],
        )
        steps = [
            *reports.columns(area),
            Column(_("Multiplier"), self.multiplier[area], ".4f", "k(i)"),
            Column(_("Child's age"), reports.child_ages, ".0f", "x"),
            Column(_("Estimated"), self.q[area], ".5f", "q(x)"),
        ]
        yield Worksheet(
            _("From proportions dead to probabilities of dying"), only_rows(shown, steps), joined(ratios, setting)
        )
        trend = [
            Column(WOMENS_AGE, reports.ages.labels, symbol="i"),
            Column(YEARS_BEFORE, self.years_before[area], ".2f", "t(i)"),
            Column(REFERENCE_DATE, self.dates[area], ".1f"),
            Column(_("Logit level"), indices.alpha[area], ".4f", "α"),
            Column(_("Infant mortality"), indices.q1[area], ".4f", "q(1)"),
            Column(_("Under-five mortality"), indices.q5[area], ".4f", "q(5)"),
        ]
        rule = _(
            "The summary figures are the means of the groups 20-24 to 30-34. The group 15-19 is doubtful, because the "
            "children of very young mothers die more than others. q(1) depends on the family more than q(5) does."
        )
        yield Worksheet(_("Infant and under-five mortality by date"), only_rows(shown, trend), rule)


def add_dated(result: Result, reports: Reports, multiplier: Array, family: FamilyName, conversion: Conversion) -> Dated:
    years = child_years_before(family, reports.p1_p2, reports.p2_p3)
    # Older women's children were born earlier: a date out of that order is the regression's fault.
    doubtful = reports.weak | (years <= 0) | (years < np.maximum.accumulate(years, axis=-1))
    q = add_q(result, reports, multiplier, np.asarray(reports.weak))
    years = np.where(np.isnan(q), np.nan, years)
    dates = result.case.period.middle - years
    indices = converted(result, family, conversion, q)
    by_group = {
        "alpha": indices.alpha,
        "q1": indices.q1,
        "q5": indices.q5,
        "years_before": years,
        "reference_date": dates,
    }
    for name, values in by_group.items():
        result.add(name, values, reports.ages.labels, doubtful)
    for name in ("q1", "q5", "reference_date"):
        result.add(name, mean_of_best(by_group[name]))
    return Dated(reports, family, multiplier, q, indices, years, dates, doubtful)

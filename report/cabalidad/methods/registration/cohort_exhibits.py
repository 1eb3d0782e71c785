"""What Brass's check of the registers shows, cohort by cohort."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cabalidad.common.periods import Period
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, Mask
from cabalidad.methods.age_groups import AGE
from cabalidad.methods.framework.exhibits import Chart, Column, Comment, Exhibit, Points, ReferenceLine, Worksheet
from cabalidad.methods.framework.result import Result
from cabalidad.methods.registration.child_survivors import LogitFit
from cabalidad.study.ages import Ages

FIVE_YEARS = Ages.cut_at([0, 5, 10], 15)


@dataclass(frozen=True, eq=False)
class CohortSheet:
    """Holds the counts that went in. What came out is in the result."""

    ages: Ages
    census_year: int
    aligned: bool
    population: Array
    births: Array
    deaths: Array
    in_mean: Mask


def cohort_exhibits(result: Result, sheet: CohortSheet, fit: LogitFit | None, area: int) -> Iterator[Exhibit]:
    ages, year, in_mean = sheet.ages, sheet.census_year, sheet.in_mean[area]
    completeness = result.get("birth_completeness")[area]

    def by_age(indicator: str, groups: Ages = ages) -> Array:
        return np.array([result.get(indicator, label)[area] for label in groups.labels])

    yield Comment(
        _(
            "The register holds {value:.1%} of the births that the census implies for {first} to {last}. Children "
            "under 5 are left out, because censuses miss them more often.",
            value=completeness,
            first=year - int(ages.ends[in_mean][-1]),
            last=year - 1 - int(ages.starts[in_mean][0]),
        )
    )
    shares = [
        _("{value:.0%} for those who would be aged {age}", value=value, age=label)
        for label, value in zip(FIVE_YEARS.labels, by_age("death_completeness", FIVE_YEARS), strict=True)
        if np.isfinite(value)
    ]
    if shares:
        yield Comment(
            _(
                "Registered deaths of children, against those expected, are {shares}. This is rougher than the figure "
                "for births, since any error in survival passes straight into it.",
                shares=shares,
            )
        )
    yield from fit.exhibits(area) if fit else ()
    ratios, middles = by_age("birth_completeness"), ages.starts + (ages.widths - 1) / 2
    points = Points(middles, ratios, hollow=~in_mean, hollow_label=_("Left out of the mean"), joined=True)
    yield Chart(
        _("Registered over estimated births"),
        _("Age at the census"),
        _("Ratio"),
        [points, ReferenceLine(completeness, _("Mean"))],
    )
    births, deaths = _("Births"), _("Deaths")
    born = [Period.spanning(map(Period.year, (year - int(end), year - 1 - start))).short for start, end in ages.groups]
    columns = [
        Column(_("Population"), sheet.population[area], ",.0f", "N(x)"),
        Column(_("Survival"), by_age("survival"), ".4f", "L(x)"),
        Column(_("Estimated"), by_age("births_estimated"), ",.0f", "N/L", group=births),
        Column(_("Registered"), sheet.births[area], ",.0f", "B", group=births),
        Column(_("Ratio"), ratios, ".3f", "B·L/N", group=births),
        Column(_("Corrected"), by_age("births_corrected"), ",.0f", "B/c", group=births),
        Column(_("Estimated"), by_age("deaths_estimated"), ",.0f", "(1 − L)·B/c", group=deaths),
        Column(_("Registered"), sheet.deaths[area], ",.0f", group=deaths),
        Column(_("Ratio"), by_age("death_completeness"), ".3f", group=deaths),
    ]
    yield Worksheet(
        _("Births and child deaths, estimated and registered"),
        [
            Column(AGE, ages.labels),
            *([] if sheet.aligned else [Column(_("Year of birth"), born)]),
            *(column for column in columns if np.isfinite(np.asarray(column.values)).any()),
        ],
    )

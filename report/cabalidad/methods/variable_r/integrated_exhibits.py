"""The figures and worksheets of Preston's integrated system."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.variable_r.integrated import IntegratedSystem
from cabalidad.methods.age_groups import AGE, AGE_GROUP
from cabalidad.methods.framework.exhibits import (
    Chart,
    Column,
    Comment,
    Curve,
    Exhibit,
    Layer,
    Points,
    Worksheet,
    padded,
)
from cabalidad.methods.variable_r import wording
from cabalidad.methods.variable_r.coverage import supposition
from cabalidad.methods.variable_r.inputs import Inputs
from cabalidad.study.ages import Ages

LAST_AGE = 80
_CHARTED_TO = 70
_FITTED = _("Fitted")
_ODDS = _("Odds of dying in the standard")
_SHARE = _("Share of the population")


def coverage_comment(inputs: Inputs, birth_rates: tuple[float, float], expectancies: tuple[float, float]) -> Comment:
    """Each pair holds the estimate, and what it would be if growth were understated."""
    return Comment(
        _(
            "The birth rate is {rate:.1f} per 1,000 and life expectancy at 5 is {years:.1f}. {supposition}, they "
            "should be {other_rate:.1f} and {other_years:.1f}.",
            supposition=supposition(inputs),
            rate=1000 * birth_rates[0],
            years=expectancies[0],
            other_rate=1000 * birth_rates[1],
            other_years=expectancies[1],
        )
    )


def line_exhibits(inputs: Inputs, system: IntegratedSystem, reaching: Array, area: int) -> Iterator[Exhibit]:
    y = system.y[area]
    count = len(y)
    ages, x = system.ages[:count].astype(int), system.x[area, :count]
    fitted = system.line.intercept[area] + system.line.slope[area] * x
    means = np.array([[coordinate[area] for coordinate in point] for point in (system.young_mean, system.old_mean)])
    shown = x <= max(x[ages <= _CHARTED_TO][-1], 1.5 * means[1, 0])
    tags = [str(age) if age in (5, 30) or age >= 45 else "" for age in ages[shown]]
    yield Chart(
        _("The line of the integrated system"),
        _ODDS,
        _("Left side of the equation, y"),
        [
            Points(x[shown], y[shown], _("Exact ages"), tags),
            Points(means[:, 0], means[:, 1], _("Means of the younger and the older points")),
            Curve(x[shown], fitted[shown], wording.FITTED_LINE),
        ],
        note=_("A hump in the points suggests overstated ages."),
    )
    rows = slice(count + 1)
    yield Worksheet(
        _("The line of the integrated system"),
        [
            Column(AGE, [0, *ages.tolist()]),
            inputs.growth_columns(area, rows)[0],
            Column(wording.CUMULATED_GROWTH, inputs.growth.to_start[area, rows], ".4f", "S"),
            Column(wording.PERSON_YEARS, inputs.person_years[area, rows], ",.0f", "P"),
            Column(_("Share at the exact age"), padded(reaching[area], 1), ".5f", "c(a)"),
            Column(_("Observed"), padded(y, 1), ".3f", "y"),
            Column(_ODDS, padded(x, 1), ".4f", "X"),
            Column(_FITTED, padded(fitted, 1), ".3f", "ŷ"),
            Column(wording.SURVIVORS, [1.0, *system.survival[area, :count]], ".4f", "p(a)"),
        ],
        note=_("Growth and person-years are those of the five-year group that starts at each age."),
    )


def share_exhibits(groups: Ages, recorded: Array, true_shares: Array) -> Iterator[Exhibit]:
    title, middles = _("Recorded and fitted age distribution"), groups.starts[:-1] + 2.5
    layers: list[Layer] = [Points(middles, recorded[:-1], wording.RECORDED), Curve(middles, true_shares[:-1], _FITTED)]
    yield Chart(title, AGE, _SHARE, layers)
    yield Worksheet(
        title,
        [
            Column(AGE_GROUP, groups.labels),
            Column(wording.RECORDED, recorded, ".4f", total=1.0),
            Column(_FITTED, true_shares, ".4f", total=1.0),
            Column(_("Recorded over fitted"), divide(recorded, true_shares), ".3f"),
        ],
    )

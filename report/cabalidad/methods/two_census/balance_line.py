"""The line of the generalized growth balance, which two other methods also start from."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography import lines
from cabalidad.demography.growth_balance import Balance, Coverage, hill_balance, hill_coverage
from cabalidad.methods.age_ranges import UsedAges, used_ages
from cabalidad.methods.framework.result import Result
from cabalidad.methods.two_census.options import BalanceOptions
from cabalidad.methods.two_census.verdicts import caution_off_line
from cabalidad.study.intercensal import Intercensal


@dataclass(frozen=True, eq=False)
class BalanceLine:
    points: Balance
    options: BalanceOptions
    used: UsedAges
    years: float

    def over(self, run: slice) -> lines.Line:
        x, y = self.points.death_rate[:, run], self.points.entry_minus_growth[:, run]
        return lines.fit_line(x, y, self.options.fit, self.options.middle_point == "share")

    @cached_property
    def line(self) -> lines.Line:
        return lines.Line(*self.used.of(lambda run: np.stack(self.over(run))))

    @property
    def coverage(self) -> Coverage:
        return hill_coverage(self.line, self.years)


def balance_line(
    data: Intercensal, options: BalanceOptions, ages: tuple[int, int], search: bool, result: Result, prefix: str = ""
) -> BalanceLine:
    """`prefix` is that of the options that gave the `ages`."""
    points = hill_balance(
        data.first, data.second, data.deaths, data.years, data.migrants, options.growth, options.birthdays
    )
    x, y = points.death_rate, points.entry_minus_growth
    merit = (lambda run: lines.correlation(x[:, run], y[:, run])) if search else None
    fitted = BalanceLine(points, options, used_ages(result, data.ages.starts[1:-1], *ages, merit, prefix), data.years)
    result.fail(
        ~(fitted.line.slope > 0),
        "no_rising_line",
        _(
            "No rising line fits the growth-balance points: the counts are too few, or far from what the method "
            "assumes."
        ),
    )
    fitted.used.report(result, prefix)
    caution_off_line(result, x, y, fitted.used)
    return fitted

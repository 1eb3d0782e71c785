"""The worksheet and the chart of the corrected life table."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.text import Text, _, joined
from cabalidad.demography.arrays import Array
from cabalidad.demography.corrected_table import one_table
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.methods.age_groups import AGE, AGE_GROUP
from cabalidad.methods.framework.exhibits import Chart, Column, Curve, Exhibit, Points, Worksheet
from cabalidad.study.ages import Ages
from cabalidad.synthesis.recommended.corrected import Corrected

REGISTERED, CORRECTED = _("Registered"), _("Corrected")
RADIX = 100_000


def table_exhibits(corrected: Corrected, from_sexes: bool, warning: Text | None, area: int) -> Iterator[Exhibit]:
    table = one_table(corrected.table, area)
    if not np.isfinite(table.Lx).all():
        return
    rule = _rule(corrected.adults.factor.value[area], from_sexes)
    yield Worksheet(
        _("Corrected life table"),
        [
            Column(AGE_GROUP, Ages.cut_at(table.ages.astype(int)).labels),
            Column(_("Death rate"), table.mx, ".5f", "m(x)"),
            Column(_("Probability of dying"), table.qx, ".5f", "q(x)"),
            Column(_("Survivors"), table.lx * RADIX, ",.0f", "l(x)"),
            Column(_("Person-years"), table.Lx * RADIX, ",.0f", "L(x)"),
            Column(_("Life expectancy"), table.ex, ".2f", "e(x)"),
        ],
        joined(warning, rule, _("Under five, the table follows the recommended q(5).")),
        place="body",
    )
    yield Chart(
        _("Death rates, registered and corrected"),
        AGE,
        _("Deaths per 1,000"),
        [
            Points(*plotted_rates(one_table(corrected.registered_table, area)), REGISTERED),
            Curve(*plotted_rates(table), CORRECTED),
        ],
        y_scale="log",
    )


def plotted_rates(table: SurvivalTable) -> tuple[Array, Array]:
    """Gives the middle of each five-year group, and its death rate per 1,000."""
    starts = table.ages[table.ages % 5 == 0]
    rates = table.regrouped(starts).mx
    return starts + 2.5, 1000 * np.where(rates > 0, rates, np.nan)


def _rule(factor: float, from_sexes: bool) -> Text:
    if factor == 1:
        return _("From age 5 up the death rates are the registered ones.")
    if from_sexes:
        return _("The table is made from those of females and males, each corrected by its own factor.")
    return _(
        "Registered deaths are multiplied by {factor:.3f} from age 5 up: ages 5 to 14 are taken to be registered as "
        "completely as adults.",
        factor=factor,
    )

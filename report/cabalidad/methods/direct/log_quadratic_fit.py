"""The log-quadratic table that is shown beside the registered one, or alone where there are no deaths."""

from dataclasses import dataclass

import numpy as np

from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array
from cabalidad.demography.log_quadratic import log_quadratic_k, log_quadratic_table
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.methods.direct.life_table_options import LifeTableOptions
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.child_level import ChildLevel
from cabalidad.methods.inputs.inquiry import text_by_area
from cabalidad.study.ages import Ages

_USUAL_K = 4
_NEAR_YEARS = 5


@dataclass(frozen=True, eq=False)
class ModelFit:
    table: SurvivalTable
    q5: Array
    k: Array
    origin: Text

    def summary(self, area: int) -> Text:
        return _(
            "The log-quadratic model, with q(5) = {q5:.4f} and k = {k:.2f}, gives a life expectancy at birth of "
            "{e0:.1f} years. {origin}",
            q5=self.q5[area],
            k=self.k[area],
            e0=self.table.expectancy()[area],
            origin=self.origin.at(area),
        )


def add_log_quadratic(
    result: Result,
    options: LifeTableOptions,
    level: ChildLevel | None,
    date: float = np.nan,
    own_q5: Array | float = np.nan,
    own_q15_60: Array | float = np.nan,
) -> ModelFit:
    """Child mortality from outside the register is never paired with the register's uncorrected adult mortality."""
    count, sex = len(result.case), result.case.sex
    outside, origin = np.full(count, np.nan), _("The value of q(5) is the one that the study's settings give.")
    if options.q5 is not None:
        outside[:] = options.q5
    elif level:
        outside, origin = np.where(abs(level.date - date) > _NEAR_YEARS, np.nan, level.q5), level.origin
        result.only_from(level.result, np.isfinite(outside))
    inside = np.isnan(outside)
    q5 = np.where(inside, own_q5, outside)
    adult = np.full(count, options.q15_60) if options.q15_60 else np.where(inside, own_q15_60, np.nan)
    k = np.where(np.isnan(adult), 0, log_quadratic_k(sex, q5, adult))
    table = log_quadratic_table(sex, q5, k, options.a0)
    k = np.where(np.isnan(table.expectancy()), np.nan, k)
    origin = text_by_area(inside, _("The value of q(5) is that of the uncorrected life table."), origin)
    if options.q5 is None:
        result.choose("q5", q5, origin, ".4f")

    doubtful = abs(k) > _USUAL_K
    result.add("k_log_quadratic", k, doubtful=doubtful)
    result.add("q15_60_log_quadratic", table.death_probability(15, 60), doubtful=doubtful)
    ages = (0, 5, 60)
    result.add("e_log_quadratic", np.stack([table.expectancy(age) for age in ages], -1), ages, doubtful[:, None])
    if np.isnan(own_q5).all():
        result.add("mx_log_quadratic", table.mx, Ages.cut_at(table.ages).labels, doubtful[:, None])
    result.note(
        (abs(k) > _USUAL_K) | (np.isnan(k) & (q5 > 0)),
        "unusual_age_pattern",
        _(
            "Adult mortality is far from what goes with this child mortality in the log-quadratic model (k lies beyond "
            "±4). Deaths may be missing at one end of life, or the age pattern may be unusual."
        ),
    )
    return ModelFit(table, q5, k, origin)

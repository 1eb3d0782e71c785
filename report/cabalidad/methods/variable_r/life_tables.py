"""The life table that a method takes as known: the user's, or a model table matched to child mortality."""

from dataclasses import dataclass

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import Text, _, joined
from cabalidad.demography.arrays import Array
from cabalidad.demography.model_tables import FamilyName, extended_family
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.demography.variable_r.growth import Growth
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.given_table import UNUSABLE, given_series, given_table, is_usable, sum_column, table_ages
from cabalidad.methods.inputs.interval_cases import IntervalCase
from cabalidad.methods.shared_options import FAMILY_NAMES
from cabalidad.methods.variable_r.child_survival import survival_to_five
from cabalidad.methods.variable_r.options import TableOptions
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series

NO_TABLE = _(
    "Needs a life table: either life_table.csv from birth to age 50 or more, in groups of five years at most, or "
    "children ever born and surviving, to which a model table can be matched."
)
_SHORTEST_REACH = 50


@dataclass(frozen=True, eq=False)
class KnownMortality:
    """Holds a life table with what the methods must say of its origin."""

    life_table: SurvivalTable
    is_model: bool
    is_closed: bool
    """The user's table stops at some age, without an open group."""
    unusable: Text
    """This says why an area has no table."""

    @property
    def reach(self) -> int:
        """This is the last age whose survivors are known. A closed table of lx alone lacks those at its end."""
        return int(
            self.life_table.ages[-1 if np.isfinite(self.life_table.lx[is_usable(self.life_table), -1]).all() else -2]
        )

    def expectancy(self, age: int) -> Array | None:
        """Gives e(x), or None if the table lacks that age or does not tell how long its last survivors live."""
        if self.is_closed or age not in self.life_table.ages:
            return None
        known = np.isfinite(self.life_table.person_years(age)[is_usable(self.life_table)]).all()
        return self.life_table.expectancy(age) if known else None

    def years(self, ages: Ages, growth: Growth) -> Array:
        """Gives L(x). That of an open group is its survivors times the life expectancy that `growth` has for it."""
        closed = sum_column(self.life_table, self.life_table.Lx, Ages(ages.groups[growth.closed]))
        if growth.open_e is None:
            return closed
        return np.column_stack([closed, self.life_table.survivors(ages.starts[-1]) * np.asarray(growth.open_e)])

    def require(self, result: Result) -> None:
        result.fail(~is_usable(self.life_table), "unusable_life_table", self.unusable)

    def caution_if_model(self, result: Result) -> None:
        """Cautions the methods that read any gap between a model table and the censuses as something else."""
        result.caution(
            self.is_model,
            "model_adult_mortality",
            _(
                "Adult mortality is that of a model table matched to child mortality. This method is very sensitive to "
                "it: give a life table of the period in life_table.csv."
            ),
        )


def own_table(case: IntervalCase, options: TableOptions) -> tuple[Series, ...]:
    """Gives the series of life_table.csv, if they are to be used and are fit for it."""
    sources = () if options.life_table == "model" else given_series(case.scope.stack, case.sex)
    fit = all(
        not series.has_errors
        and len(series.ages) > 1
        and (reach := int(table_ages(series.ages)[-1]) // 5 * 5) >= _SHORTEST_REACH
        and series.ages.merges_into(Ages.cut_at(range(0, reach, 5), reach))
        for series in sources
    )
    return sources if fit else ()


def life_table(case: IntervalCase, options: TableOptions, result: Result, width: int) -> KnownMortality | None:
    """Gives the life table, or None if there is none in groups of this width. Model tables have five-year groups."""
    table = None
    if sources := own_table(case, options):
        is_closed = any(series.ages.open_age is None for series in sources)
        table = KnownMortality(given_table(sources), False, is_closed, UNUSABLE)
    elif options.life_table == "user":
        raise CannotEstimate(
            _('life_table is "user", but there is no sound table from birth to 50 in groups of five years at most.')
        )
    elif width == 5:
        table = _model_table(case, options.family, result)
    if table is None:
        return None
    result.note(~is_usable(table.life_table), "unusable_life_table", table.unusable)
    if options.life_table is None:
        result.choose("life_table", "model" if table.is_model else "user", options.about("life_table").origin)
    return table


def required_life_table(case: IntervalCase, options: TableOptions, result: Result, width: int) -> KnownMortality:
    table = life_table(case, options, result, width)
    if table is None:
        raise CannotEstimate(NO_TABLE if width == 5 else _("Single years need a life_table.csv by single years."))
    table.require(result)
    return table


def _model_table(case: IntervalCase, family: FamilyName, result: Result) -> KnownMortality | None:
    found = survival_to_five(case, result)
    if found is None:
        return None
    p5, origin = found
    tables = extended_family(family, case.sex)
    level = tables.level_of(lambda table: table.survivors(5), p5)
    table = tables.at_level(level)
    result.note(
        np.isfinite(level),
        "model_life_table",
        joined(
            _(
                "The life table is the {family} model at level {level:.1f}, which has the estimated survival to age 5, "
                "{p5:.4f}.",
                family=FAMILY_NAMES[family],
                level=level,
                p5=p5,
            ),
            origin,
        ),
    )
    unusable = _("There is no estimate of child mortality that a model life table can match.")
    return KnownMortality(table, is_model=True, is_closed=False, unusable=unusable)

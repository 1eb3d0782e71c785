"""The life table that a method takes as known: the user's, or a model table matched to child mortality."""

from dataclasses import dataclass

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import Text, _, joined
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.model_tables import FamilyName, model_family
from cabalidad.demography.variable_r.growth import Growth
from cabalidad.methods.direct.given_table import UNUSABLE, GivenTable, given_series, given_table
from cabalidad.methods.framework.result import Result
from cabalidad.methods.shared_options import FAMILY_NAMES
from cabalidad.methods.two_census.cases import IntervalCase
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
class LifeTable:
    given: GivenTable
    is_model: bool
    unusable: Text
    """Why an area has no table."""

    @property
    def reach(self) -> int:
        """The last age whose survivors are known. A closed table of lx alone does not give those at its end."""
        ages = self.given.ages
        return _reach(ages) if np.isfinite(self.given.lx[self.given.usable, -1]).all() else int(ages.starts[-1])

    def expectancy(self, age: int) -> Array | None:
        """None if the table does not tell how long its last survivors live."""
        if self.given.ages.open_age is None:
            return None
        years = self.given.Lx[:, self.given.ages.starts >= age].sum(axis=-1)
        return divide(years, self.given.survivors(age)) if np.isfinite(years[self.given.usable]).all() else None

    def years(self, ages: Ages, growth: Growth) -> Array:
        """L(x). That of an open group is its survivors times the life expectancy that `growth` has for it."""
        closed = self.given.merged(Ages(ages.groups[growth.closed]))
        if growth.open_e is None:
            return closed.Lx
        return np.column_stack([closed.Lx, closed.lx[:, -1] * np.asarray(growth.open_e)])

    def require(self, result: Result) -> None:
        result.fail(~self.given.usable, "unusable_life_table", self.unusable)

    def caution_if_model(self, result: Result) -> None:
        """For the methods that read any gap between the table and the censuses as something else."""
        result.caution(
            self.is_model,
            "model_adult_mortality",
            _(
                "Adult mortality is that of a model table matched to child mortality. This method is very sensitive to "
                "it: give a life table of the period in life_table.csv."
            ),
        )


def own_table(case: IntervalCase, options: TableOptions) -> tuple[Series, ...]:
    """The series of life_table.csv, if they are to be used and are fit for it."""
    sources = () if options.life_table == "model" else given_series(case.scope.stack, case.sex)
    fit = all(
        not series.has_errors
        and len(series.ages) > 1
        and (reach := _reach(series.ages) // 5 * 5) >= _SHORTEST_REACH
        and series.ages.merges_into(Ages.cut_at(range(0, reach, 5), reach))
        for series in sources
    )
    return sources if fit else ()


def life_table(case: IntervalCase, options: TableOptions, result: Result, width: int) -> LifeTable | None:
    """None if there is none in groups of this width. Model tables have five-year groups."""
    table = None
    if sources := own_table(case, options):
        table = LifeTable(given_table(sources), False, UNUSABLE)
    elif options.life_table == "user":
        raise CannotEstimate(
            _('life_table is "user", but there is no sound table from birth to 50 in groups of five years at most.')
        )
    elif width == 5:
        table = _model_table(case, options.family, result)
    if table is None:
        return None
    result.note(~table.given.usable, "unusable_life_table", table.unusable)
    if options.life_table is None:
        result.choose("life_table", "model" if table.is_model else "user", options.about("life_table").origin)
    return table


def required_life_table(case: IntervalCase, options: TableOptions, result: Result, width: int) -> LifeTable:
    table = life_table(case, options, result, width)
    if table is None:
        raise CannotEstimate(NO_TABLE if width == 5 else _("Single years need a life_table.csv by single years."))
    table.require(result)
    return table


def _model_table(case: IntervalCase, family: FamilyName, result: Result) -> LifeTable | None:
    found = survival_to_five(case, result)
    if found is None:
        return None
    p5, origin = found
    tables = model_family(family, case.sex, 1983)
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
    given = GivenTable(Ages.cut_at(table.ages), np.pad(table.lx, ((0, 0), (0, 1))), table.Lx)
    return LifeTable(given, True, _("There is no estimate of child mortality that a model life table can match."))


def _reach(ages: Ages) -> int:
    return int(ages.ends[-1]) if ages.open_age is None else ages.open_age

"""The life table of the registered rates, or of the user's own columns, and the log-quadratic model."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from cabalidad.common.periods import UNDATED
from cabalidad.common.text import _, ngettext
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.corrected_table import one_table
from cabalidad.demography.model_tables import extended_family
from cabalidad.demography.splitting import survivors_and_expectancy
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.age_groups import AGE, AGE_GROUP
from cabalidad.methods.completeness import caution_few_deaths
from cabalidad.methods.direct import headlines, shared
from cabalidad.methods.direct.life_table_options import LifeTableOptions
from cabalidad.methods.direct.log_quadratic_fit import ModelFit, add_log_quadratic
from cabalidad.methods.direct.table_building import from_given, from_registered, reaches_old_age
from cabalidad.methods.framework.exhibits import Chart, Column, Comment, Curve, Exhibit, Layer, Points, Worksheet
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Needs, Scope
from cabalidad.methods.inputs.child_level import child_level
from cabalidad.methods.inputs.rate_cases import RatesCase, rate_cases
from cabalidad.methods.inputs.rates import DeathRates, explain_rates, rates_of
from cabalidad.methods.shared_options import FAMILY_NAMES
from cabalidad.study.ages import Ages

_KEY_AGES = (0, 1, 5, 15, 60)
_RADIX = 100_000
_LONGEST_CREDIBLE_LIFE = 90
_LAST_PLOTTED_AGE = 95


def _cases(scope: Scope) -> list[RatesCase]:
    """Without a table by age, the model stands alone on the latest child mortality."""
    options = scope.options()
    cases = rate_cases(scope, options.rates)
    fit = [
        case
        for case in (*cases, *rate_cases(scope, "life_table"))
        if all(series.has_errors or reaches_old_age(series.ages) for series in case.table or case.sources)
    ]
    if fit:
        return cases if fit[0] in cases else fit[:1]
    if options.q5 is not None:
        return [RatesCase(scope, UNDATED, ())]
    level = child_level(scope, scope.sex, date.max.year)
    return [RatesCase(scope, level.result.case.period, ())] if level else cases


def estimate(case: RatesCase, options: LifeTableOptions) -> Result:
    result = Result(case)
    if not case.sources:
        return _model_alone(result, options)
    rates = rates_of(case, options) if case.deaths else None
    if rates:
        table = from_registered(result, rates, options)
        explain_rates(result, rates, options)
        caution_few_deaths(result, rates.registered)
        result.add("reference_date", rates.date)
    else:
        table = from_given(result, case, options)
    ages, expectancies = Ages.cut_at(table.ages), table.ex
    result.fail(np.isnan(expectancies[:, 0]), "no_estimate", _("No rule can close the table. Set open_e."))
    q5, q15_60 = _add_summaries(result, table, rates, options)
    result.add("e", expectancies, table.ages)
    result.add("lx", table.lx, table.ages)
    for indicator, values in {"qx": table.qx, "mx": table.mx, "Lx": table.Lx}.items():
        result.add(indicator, values, ages.labels)
    result.caution(
        ages.first + expectancies[:, 0] > _LONGEST_CREDIBLE_LIFE,
        "implausible_expectancy",
        _(
            "A life expectancy of {years:.1f} years at age {age} is not credible: many deaths must be missing.",
            years=expectancies[:, 0],
            age=ages.first,
        ),
    )
    year = rates.date if rates else np.nan
    with result.apart():
        level = child_level(case.scope, case.sex, year) if rates and options.q5 is None else None
        model = add_log_quadratic(result, options, level, year, q5, q15_60)
    result.exhibits = lambda area: _exhibits(table, model, area)
    return result


def _model_alone(result: Result, options: LifeTableOptions) -> Result:
    case = result.case
    level = child_level(case.scope, case.sex, case.period.middle) if options.q5 is None else None
    model = add_log_quadratic(result, options, level)
    result.note(
        options.q15_60 is None,
        "model_only",
        _(
            "There are no death rates by age, so the table is a model's, drawn from child mortality alone. Its life "
            "expectancy can be wrong by several years."
        ),
    )

    def exhibits(area: int) -> Iterator[Exhibit]:
        yield Comment(model.summary(area))
        if level and np.isfinite(level.date[area]):
            yield Comment(_("Like that q(5), the table refers to about {year}.", year=int(level.date[area])))
        yield _worksheet(model.table, area, is_model=True)

    result.exhibits = exhibits
    return result


def _add_summaries(
    result: Result, table: SurvivalTable, rates: DeathRates | None, options: LifeTableOptions
) -> tuple[Array, Array]:
    """Adds q1, q5 and q15_60, and e at any of their ages that falls inside a group. It returns q5 and q15_60."""
    family = extended_family(options.family, result.case.sex)
    read = {age: survivors_and_expectancy(table, age, family) for age in _KEY_AGES}
    q1, q5, q15_60 = (1 - divide(read[end][0], read[start][0]) for start, end in ((0, 1), (0, 5), (15, 60)))
    inside = [age for age in _KEY_AGES if age not in table.ages and np.isfinite(read[age][0]).any()]
    infant_deaths = rates.deaths if rates and table.ages[:2].tolist() == [0, 5] else None
    if infant_deaths and infant_deaths.ages.groups[0] == (0, 1):
        inside = [age for age in inside if age != 1]
        under_5 = infant_deaths.merged(Ages.cut_at([0], 5))[:, 0]
        q1 = q5 * np.nan_to_num(divide(infant_deaths.values[:, 0], under_5))
        result.note(
            True,
            "infant_share",
            _("The population under 1 is not given, so q(1) is q(5) times the infants' share of deaths under 5."),
        )
    for indicator, values in {"q1": q1, "q5": q5, "q15_60": q15_60}.items():
        result.add(indicator, values)
    for age in inside:
        result.add("e", read[age][1], age)
    result.note(
        bool(inside),
        "ages_interpolated",
        ngettext(
            "Age {ages} falls inside an age group, so survival to it is interpolated along the {family} model table.",
            "Ages {ages} fall inside age groups, so survival to them is interpolated along the {family} model table.",
            len(inside),
            ages=inside,
            family=FAMILY_NAMES[options.family],
        ),
    )
    return q5, q15_60


def _exhibits(table: SurvivalTable, model: ModelFit, area: int) -> Iterator[Exhibit]:
    own, fitted = one_table(table, area), one_table(model.table, area)
    middles = shared.plotted_ages(Ages.cut_at(own.ages))
    layers: list[Layer] = [Points(middles, 1000 * own.mx, _("Observed"))]
    if np.isfinite(model.k[area]):
        yield Comment(model.summary(area))
        shown = fitted.ages <= min(own.ages[-1], _LAST_PLOTTED_AGE)
        middles = shared.plotted_ages(Ages.cut_at(fitted.ages))
        layers.append(Curve(middles[shown], 1000 * fitted.mx[shown], _("Log-quadratic model")))
    yield Chart(_("Death rates of the life table"), AGE, shared.RATE_PER_1000, layers, "log")
    yield _worksheet(table, area, is_model=False)
    if np.isfinite(model.k[area]):
        yield _worksheet(model.table, area, is_model=True, beside_another=True)


def _worksheet(tables: SurvivalTable, area: int, is_model: bool, beside_another: bool = False) -> Worksheet:
    table, ages = one_table(tables, area), Ages.cut_at(tables.ages)
    return Worksheet(
        _("Log-quadratic model life table") if is_model else _("Life table, not corrected for omission"),
        [
            Column(AGE_GROUP, ages.labels),
            Column("", table.mx, ".5f", "m(x)"),
            Column("", table.ax, ".2f", "a(x)"),
            Column("", table.qx, ".5f", "q(x)"),
            Column("", _RADIX * table.lx, ",.0f", "l(x)"),
            Column("", _RADIX * table.dx, ",.0f", "d(x)"),
            Column("", _RADIX * table.Lx, ",.0f", "L(x)"),
            Column("", _RADIX * table.Tx, ",.0f", "T(x)"),
            Column("", table.ex, ".2f", "e(x)"),
        ],
        _(
            "m: death rate; a: years lived in the group by those who die in it; q: probability of dying; l: survivors; "
            "d: deaths; L and T: years lived in the group and from it on; e: life expectancy."
        ),
        "workbook" if beside_another else shared.place_for(len(ages)),
    )


METHOD = Method(
    id="life_table",
    title=_("Life table"),
    topic="direct_rates",
    premise="complete_register",
    references=(references.PRESTON_HEUVELINE_GUILLOT, references.WILMOTH, references.ANDREEV_KINGKADE),
    idea=_(
        "The death rates by age are turned into the survival of a generation that would live through them all. Nothing "
        "is corrected, so missing deaths make life look longer. The log-quadratic model gives the rates that usually "
        "go with the same child mortality."
    ),
    formula=r"q(x) = \dfrac{n\,m(x)}{1 + (n - a(x))\,m(x)},\qquad \ln m^{*}(x) = A_x + B_x\,h + C_x\,h^2 + V_x\,k",
    symbols=_(
        "n: width of the age group; m(x): its death rate; a(x): years lived in it by those who die; m*(x): the model's "
        "rate; h: the logarithm of q(5); k: excess of adult mortality; A, B, C and V: the model's coefficients."
    ),
    assumptions=(shared.COMPLETE_REGISTER, assumptions.TRUE_AGES),
    needs=Needs(_("deaths and population by age, a life table, or an estimate of child mortality"), (), _cases),
    options=LifeTableOptions,
    headlines=(headlines.E0, headlines.E60, headlines.Q5, headlines.Q15_60, headlines.MODEL_E0),
    estimate=estimate,
    sensitive_to=(*sensitivity.REGISTERED_RATES, "overstated_ages", "uneven_groups"),
)

"""Completeness of the registration of births, and of the deaths of children."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.periods import Period, decimal_year
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide, over_ages
from cabalidad.demography.logit_system import general_child_years
from cabalidad.methods import assumptions, references, sensitivity
from cabalidad.methods.completeness import caution_few_births
from cabalidad.methods.framework.headlines import BIRTH_COMPLETENESS
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Case, Needs, Scope
from cabalidad.methods.inputs.given_table import UNUSABLE, given_series, given_table, is_usable, sum_column
from cabalidad.methods.registration.child_survivors import BrassRegistrationOptions, LogitFit, fit_children
from cabalidad.methods.registration.cohort_exhibits import FIVE_YEARS, CohortSheet, cohort_exhibits
from cabalidad.study.ages import Ages, common_ages
from cabalidad.study.series import Series

_CHILDHOOD = Ages.cut_at(range(15), 15)
_FEWEST_COHORTS = 3
_NEAR_YEARS = 5
_CLEARLY_ABOVE_ONE = 1.02


@dataclass(frozen=True, eq=False)
class BirthsCase(Case):
    census: Series
    births: tuple[Series, ...]
    cohort_deaths: tuple[Series, ...]
    children: Series | None
    table: tuple[Series, ...]
    """This is the user's life table, if the survival of children is to come from it."""


def _cases(scope: Scope) -> Iterator[BirthsCase]:
    options, censuses = scope.options(), scope.series("population")
    for census in censuses:
        years = [Period.year(census.period.start.year - age) for age in range(not options.align_births, 16)]
        births, deaths = (
            tuple(series for series in scope.series(name) if series.period in years)
            for name in ("births", "cohort_deaths")
        )
        near = [
            series
            for series in scope.series("children")
            if abs(census.period.years_until(series.period)) <= _NEAR_YEARS
        ]
        children = min(near, key=lambda series: abs(census.period.years_until(series.period)), default=None)
        by_logit = options.alpha is not None or children is not None
        from_table = options.mortality == "life_table" or (options.mortality is None and not by_logit)
        table = given_series(scope.stack, scope.sex) if from_table else ()
        children = None if from_table or options.alpha is not None else children
        if births and (table if from_table else by_logit):
            # Cohort deaths run up to one census, and the table does not say which: the latest is taken.
            deaths = deaths if census is censuses[-1] else ()
            sources = (census, *births, *table, *filter(None, [children]))
            yield BirthsCase(scope, census.period, sources, census, births, deaths, children, table)


def estimate(case: BirthsCase, options: BrassRegistrationOptions) -> Result:
    result = Result(case)
    ages, survival, fit = _survival(result, case, options)
    year = case.period.start.year
    elapsed = decimal_year(case.period.start) - year
    registered, deaths = (
        _CHILDHOOD.sum_into(_by_age(case, events, elapsed * options.align_births), ages)
        for events in (case.births, case.cohort_deaths)
    )
    population = case.census.merged(ages).counts
    estimated = population / survival
    ratios = divide(registered, estimated)
    weights = ages.widths * (ages.starts >= 5) * np.isfinite(ratios)
    if not (ages.widths * (ages.starts >= 5) * np.isfinite(registered)).sum(axis=-1).max() >= _FEWEST_COHORTS:
        raise CannotEstimate(
            _(
                "The method needs the births of at least three of the years {first} to {last}, and the children of "
                "those ages in the census.",
                first=year - 15,
                last=year - 6,
            )
        )
    completeness = divide(np.nansum(ratios * weights, axis=-1), weights.sum(axis=-1))
    result.fail(~(completeness > 0), "no_estimate", _("No births were registered, or no children were counted."))
    corrected = registered / over_ages(np.where(completeness > 1, np.nan, completeness))
    expected_deaths = corrected * (1 - survival)
    death_ratios = divide(deaths, expected_deaths)

    result.add("birth_completeness", completeness)
    for indicator, values in {
        "survival": survival,
        "births_estimated": estimated,
        "birth_completeness": ratios,
        "births_corrected": corrected,
        "deaths_estimated": expected_deaths,
        "death_completeness": death_ratios,
    }.items():
        result.add(indicator, values, ages.labels)
    known = [np.where(np.isfinite(death_ratios), counts, 0) for counts in (deaths, expected_deaths)]
    for group in (Ages((group,)) for group in FIVE_YEARS.groups if group not in ages.groups):
        if ages.merges_into(group):
            result.add("death_completeness", divide(*(ages.sum_into(counts, group) for counts in known)), group.labels)
    _remark(result, completeness, weights, np.nansum(registered * (weights > 0), axis=-1))
    result.note(
        elapsed > 0.5 and not options.align_births,
        "late_census",
        _(
            "The census falls late in the year, so each age is set against a calendar year that mostly precedes its "
            "births. Where births are rising this understates completeness; align_births = true avoids it."
        ),
    )

    sheet = CohortSheet(ages, year, options.align_births, population, registered, deaths, weights > 0)
    result.exhibits = lambda area: cohort_exhibits(result, sheet, fit, area)
    return result


def _survival(
    result: Result, case: BirthsCase, options: BrassRegistrationOptions
) -> tuple[Ages, Array, LogitFit | None]:
    """Gives the groups under 15 that the tables share, and the mean L(x) of each."""
    table = given_table(case.table) if case.table else None
    ages = common_ages(_CHILDHOOD, case.census.ages, Ages.cut_at(table.ages) if table else _CHILDHOOD)
    if not (ages.starts >= 5).any():
        raise CannotEstimate(_("The tables must tell the children aged 5 to 14 from the rest."))
    if options.mortality is None:
        source = "life_table" if table else "children"
        result.choose("mortality", source, BrassRegistrationOptions.about("mortality").origin)
    if table:
        result.fail(~is_usable(table), "unusable_life_table", UNUSABLE)
        return ages, sum_column(table, table.Lx, ages) / ages.widths, None
    fit = fit_children(result, case.children, options) if case.children else None
    alpha, beta = fit.line if fit else (np.full(len(case), parameter) for parameter in (options.alpha, options.beta))
    for name, values in (("alpha", alpha), ("beta", beta)):
        result.add(name, values)
        if fit:
            result.choose(name, values, BrassRegistrationOptions.about(name).origin, ".4f")
    years = general_child_years(alpha, beta, options.separation_factor)
    return ages, _CHILDHOOD.sum_into(years, ages) / ages.widths, fit


def _by_age(case: BirthsCase, events: Sequence[Series], shift: float) -> Array:
    """Gives the events of the cohorts aged 0 to 14. `shift` is the share of each that comes from the following year."""
    by_years_before = np.full((len(case), 16), np.nan)
    for series in (series for series in events if not series.has_errors):
        column = series.kind.values[0]
        total = series.values[column].sum(axis=-1) + series.unknown[column]
        by_years_before[:, case.period.start.year - series.period.start.year] = total
    earlier, later = by_years_before[:, 1:], by_years_before[:, :-1]
    return earlier + shift * (later - earlier) if shift else earlier


def _remark(result: Result, completeness: Array, weights: Array, births: Array) -> None:
    above_one = _(
        "The register holds more births than the census implies ({value:.1%}), so it is the census that missed "
        "children. Births are not corrected, and child deaths are not assessed.",
        value=completeness,
    )
    result.caution(completeness > _CLEARLY_ABOVE_ONE, "completeness_high", above_one)
    result.note((completeness > 1) & (completeness <= _CLEARLY_ABOVE_ONE), "completeness_high", above_one)
    result.note(
        weights.sum(axis=-1) < 10,
        "cohorts_missing",
        _("Only {count:.0f} of the ten cohorts aged 5 to 14 have the data needed.", count=weights.sum(axis=-1)),
    )
    caution_few_births(result, births)


METHOD = Method(
    id="brass_registration",
    title=_("Brass's check of registered births and child deaths"),
    topic="birth_registration",
    premise="children_counted",
    references=(references.BRASS_1975, references.PUJOL_MOYA_ORELLANA),
    idea=_(
        "The children counted at each age are the survivors of one year's births. Their survival is estimated from the "
        "children that women report as dead, which gives the births of each year, to be set against the registered "
        "ones. The same survival then says how many of those children should have been registered as dead."
    ),
    formula=r"c = \dfrac{1}{10}\sum_{x=5}^{14}\dfrac{B(x)\,L(x)}{N(x)},\qquad "
    r"L(x) = \dfrac{1}{1 + e^{\,2(\alpha + \beta\,Y(x))}}",
    symbols=_(
        "N(x): children counted at age x; B(x): the registered births of their year; L(x): the share still alive; "
        "Y(x): its logit in Brass's general standard."
    ),
    assumptions=(
        _("The census counts the children aged 5 to 14 completely: the result is relative to the census."),
        assumptions.CLOSED,
        _("Women report their dead children as fully as their living ones."),
    ),
    needs=Needs(
        _(
            "a census of children, the births registered in each of the 15 years before it, and children born and "
            "surviving (or a life table)"
        ),
        ("population", "births"),
        _cases,
    ),
    options=BrassRegistrationOptions,
    headlines=(BIRTH_COMPLETENESS,),
    estimate=estimate,
    sensitive_to=(*sensitivity.CHILD_SURVIVAL, "young_children", "heaped_ages"),
)

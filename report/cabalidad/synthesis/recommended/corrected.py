"""The corrected life table, with the registered one beside it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from cabalidad.common.text import Text, _, joined
from cabalidad.demography.arrays import Array, Mask, divide, over_ages
from cabalidad.demography.corrected_table import adult_level, interval_from_shifts, open_expectancy, spliced_table
from cabalidad.demography.life_table import death_rates_of, expectancies_of, life_table_from_rates
from cabalidad.demography.model_tables import model_family
from cabalidad.demography.survival_table import SurvivalTable
from cabalidad.demography.uncertain import Z90, Uncertain
from cabalidad.methods.age_groups import AGE, AGE_GROUP
from cabalidad.methods.framework import headlines
from cabalidad.methods.framework.exhibits import Chart, Column, Curve, Exhibit, Points, Worksheet
from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.result import Result
from cabalidad.methods.shared_options import FAMILY_NAMES
from cabalidad.study.ages import Ages
from cabalidad.synthesis.recommended.adults import Adults
from cabalidad.synthesis.recommended.children import Children, assumed_q5, not_below
from cabalidad.synthesis.recommended.options import RecommendedOptions

E60 = Headline("e", _("Life expectancy at age 60"), "e(60)", ".1f", age="60")
_INDICES: dict[Headline, tuple[int, Callable[[SurvivalTable], Array]]] = {
    headlines.E0: (0, lambda table: table.expectancy(0)),
    headlines.E5: (5, lambda table: table.expectancy(5)),
    E60: (60, lambda table: table.expectancy(60)),
    headlines.Q5: (0, lambda table: table.dying(0, 5)),
    headlines.Q15_60: (15, lambda table: table.dying(15, 60)),
}
"""Each with the first age that it needs."""
_OLD = 60
_UNEVEN = 0.02
"""Relative error of the rates below 60, and of those above, beyond that of their common level."""
_BANDS = ((5, _OLD, 2, 0.025), (_OLD, np.inf, 1, 0.07))
"""Their ages; the decades between them and the mean age at death, over which a slope of completeness acts; and the
share by which their rates may be too low if ages are pushed up."""
_RADIX = 100_000
REGISTERED, CORRECTED = _("Registered"), _("Corrected")


@dataclass(frozen=True, eq=False)
class Corrected:
    ages: Ages
    table: SurvivalTable
    registered_rates: Array
    """In the groups of the counts."""
    children: Children
    raised: Mask
    """The register gave a higher q(5) than the women's reports."""
    indices: dict[Headline, Uncertain]
    registered: dict[Headline, Array]


def correct(adults: Adults, children: Children, options: RecommendedOptions, result: Result) -> Corrected:
    counts, sex, factor = adults.counts, result.case.sex, adults.factor
    family, open_age = model_family(options.family, sex, 1983), min(int(counts.ages.starts[-1]), 100)
    given = Ages.five_years(open_age, counts.ages.first)
    deaths, years = (
        np.add.reduceat(each, np.arange(len(given)), axis=-1) for each in (counts.deaths, adults.person_years)
    )
    rates = np.nan_to_num(divide(deaths, years))
    growth = np.nan_to_num(adults.open_growth).clip(-0.05, 0.08)
    starts = np.arange(5.0, open_age + 1, 5)

    def closing(scaled: Array) -> tuple[SurvivalTable, Array]:
        model = family.at_level(adult_level(scaled, given.starts, family))
        return model, open_expectancy(scaled[..., -1], growth, open_age, model)

    plain = life_table_from_rates(rates, given.starts, sex)
    registered = {each: index(plain) for each, (age, index) in _INDICES.items() if _fits(each, age, given)}
    scaled = rates * _factors(adults, given.starts)
    models, open_e = closing(scaled)
    if options.open_e is None:
        origin = _("The corrected death rate of the open group, freed of the effect of its growth.")
        result.choose("open_e", open_e[0], origin, ".2f")
    else:
        open_e = np.full(open_e.shape, options.open_e)

    registered_q5, child_deaths = registered.get(headlines.Q5, np.nan * factor.value), counts.deaths_at(0, 5)
    child_deaths = child_deaths * counts.share_registered
    assumed = assumed_q5(models.dying(0, 5)[0], registered_q5, child_deaths, adults.completeness.value)
    measured = children.q5 if children.given else not_below(children.q5, registered_q5, child_deaths)
    q5 = measured.where(children.measured, assumed)
    # An assumed q(5) moves with the adults' level, so the two errors add up instead of partly cancelling.
    tied = [np.where(children.measured, q5.value, q5.value * np.sqrt(end / factor.value)) for end in factor.bounds]
    q5_variants = np.stack([q5.value, *tied, *[q5.value] * 4, *q5.bounds]).clip(max=0.95)

    missing = death_rates_of(models.regrouped(np.append(0, starts)))[..., 1 : given.first // 5]
    adult_rates = np.concatenate([missing, scaled[..., given.starts >= 5]], axis=-1)
    tables = spliced_table(adult_rates, starts, sex, q5_variants, open_e, family)
    ages = Ages.cut_at(tables.ages.astype(int))
    indices = {
        each: interval_from_shifts(index(tables)) for each, (age, index) in _INDICES.items() if _fits(each, age, ages)
    }
    indices = {each: Uncertain(*np.minimum(index, 1 if each.per > 1 else np.inf)) for each, index in indices.items()}
    corrected = Corrected(
        ages,
        SurvivalTable(
            tables.ages, *(np.where(over_ages(factor.value > 0), each[0], np.nan) for each in (tables.lx, tables.Lx))
        ),
        rates,
        replace(children, q5=q5),
        q5.value > children.q5.value,
        indices | {headlines.Q5: q5},
        registered,
    )
    _add(corrected, given, result)
    _note_assumptions(corrected, given, options, result)
    return corrected


def _fits(headline: Headline, first_needed: int, ages: Ages) -> bool:
    return ages.first <= first_needed and (ages.starts[-1] >= _OLD or headline not in (E60, headlines.Q15_60))


def _factors(adults: Adults, starts: Array) -> Array:
    """(variant, area, age): the estimate, then pairs for the level, the young, the old and (unchanged) the children."""
    factor, counts, fit = adults.factor, adults.counts, adults.fit
    slope = np.nan_to_num(np.hypot(fit.sizes["slope"], fit.errors["slope"]))
    rough = 1 + 3 * np.nan_to_num(fit.chances["irregularity"])
    variants = [over_ages(each) + 0 * starts for each in factor]
    misstated = over_ages(np.nan_to_num(fit.chances["misstatement"]))
    for first, end, decades, hidden in _BANDS:
        chance = 1 / np.maximum(counts.deaths_at(first, end) * counts.share_registered, 1)
        shift = Z90 * over_ages(np.sqrt(rough * _UNEVEN**2 + (decades * slope) ** 2 + chance))
        within = (starts >= first) & (starts < end)
        variants += [variants[0] * np.exp(change * within) for change in (-shift, shift + hidden * misstated)]
    return np.stack([*variants, variants[0], variants[0]])


def _add(corrected: Corrected, given: Ages, result: Result) -> None:
    table, ages, children = corrected.table, corrected.ages, corrected.children
    weak = children.doubtful | ~children.measured
    for headline, index in corrected.indices.items():
        doubtful = weak if headline is headlines.Q5 else headline is headlines.E0 and given.first > 0 and weak
        result.add(headline.indicator, index.value, headline.age or None, doubtful, index.bounds)
    for headline, values in corrected.registered.items():
        result.add(f"registered_{headline.indicator}", values, headline.age or None)
    result.add("mx", death_rates_of(table), ages.labels)
    result.add("qx", 1 - divide(table.lx[:, 1:], table.lx[:, :-1]), ages.labels[:-1])
    result.add("lx", table.lx, ages.starts)
    result.add("Lx", table.Lx, ages.labels)


def _note_assumptions(corrected: Corrected, given: Ages, options: RecommendedOptions, result: Result) -> None:
    children = corrected.children
    family = FAMILY_NAMES[options.family]
    assumed = _(
        "Nothing measures child mortality in this period. q(5) is assumed: a compromise between the {family} table at "
        "the adults' level and the registered deaths of children, taken to be less complete than those of adults. Set "
        "q5, or add children.csv.",
        family=family,
    )
    if given.first > 0:
        assumed = _(
            "Nothing measures child mortality in this period. q(5) is that of the {family} table at the adults' level. "
            "Set q5, or add children.csv.",
            family=family,
        )
    result.note(~children.measured & np.isfinite(children.q5.value), "child_mortality_assumed", assumed)
    result.note(
        corrected.raised,
        "reports_below_register",
        _("The women's reports give a lower q(5) than the registered deaths do, so the registered one is used."),
    )
    result.note(
        given.first > 5,
        "young_ages_assumed",
        _("The death rates from age 5 to age {age} are those of the {family} table.", age=given.first, family=family),
    )


def table_exhibits(corrected: Corrected, adults: Adults, area: int) -> Iterator[Exhibit]:
    table = SurvivalTable(corrected.table.ages, corrected.table.lx[area], corrected.table.Lx[area])
    if not np.isfinite(table.Lx).all():
        return
    rates, ages = death_rates_of(table), corrected.ages
    yield Worksheet(
        _("Corrected life table"),
        [
            Column(AGE_GROUP, ages.labels),
            Column(_("Death rate"), rates, ".5f", "m(x)"),
            Column(_("Probability of dying"), divide(-np.diff(table.lx, append=0), table.lx), ".5f", "q(x)"),
            Column(_("Survivors"), table.lx * _RADIX, ",.0f", "l(x)"),
            Column(_("Person-years"), table.Lx * _RADIX, ",.0f", "L(x)"),
            Column(_("Life expectancy"), expectancies_of(table), ".2f", "e(x)"),
        ],
        joined(_rule(adults, area), _("Under five, the table follows the recommended q(5).")),
        place="body",
    )
    registered = corrected.registered_rates[area]
    middles = adults.counts.ages.first + 2.5 + 5 * np.arange(len(registered))
    under_five = (1 - table.survivors(5)) / table.person_years(0, 5)
    yield Chart(
        _("Death rates, registered and corrected"),
        AGE,
        _("Deaths per 1,000"),
        [
            Points(middles, 1000 * np.where(registered > 0, registered, np.nan), REGISTERED),
            Curve(
                np.append(0, ages.starts[2:]) + 2.5,
                1000 * np.append(under_five, np.where(rates > 0, rates, np.nan)[2:]),
                CORRECTED,
            ),
        ],
        y_scale="log",
    )


def _rule(adults: Adults, area: int) -> Text:
    return _(
        "Registered deaths are multiplied by {factor:.3f} from age 5 up: ages 5 to 14 are taken to be registered as "
        "well as adults.",
        factor=adults.factor.value[area],
    )

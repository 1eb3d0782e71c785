"""Reproduction rates from the growth of women and the ages at which they give birth."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import _, number
from cabalidad.demography.arrays import Array, divide, over_ages
from cabalidad.demography.variable_r.fertility import Reproduction, net_reproduction, renewal_sum
from cabalidad.demography.variable_r.growth import Growth
from cabalidad.methods import references, sensitivity
from cabalidad.methods.age_groups import AGE_GROUP
from cabalidad.methods.framework.exhibits import Chart, Column, Comment, Exhibit, Points, Worksheet
from cabalidad.methods.framework.headlines import TOTAL_FERTILITY, Headline
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Needs
from cabalidad.methods.inputs.given_table import table_ages
from cabalidad.methods.variable_r import wording
from cabalidad.methods.variable_r.coverage import caution_unequal_coverage, coverage_comment, if_growth_understated
from cabalidad.methods.variable_r.inputs import Inputs, gather, require_from_birth
from cabalidad.methods.variable_r.life_tables import KnownMortality, life_table, own_table
from cabalidad.methods.variable_r.mothers import OLDEST, YOUNGEST, MothersCase, births_by_age, mothers_cases
from cabalidad.methods.variable_r.options import TableOptions
from cabalidad.methods.variable_r.widths import at_best_width, by_single_years, single_year_areas
from cabalidad.study.ages import Ages
from cabalidad.study.series import require_valid

NRR = Headline("nrr", _("Net reproduction rate"), "NRR", ".2f")
_PLAUSIBLE_NRR = (0.25, 4.2)
_MOTHERS_AGE = _("Age of the mother")


def estimate(case: MothersCase, options: TableOptions) -> Result:
    require_valid(case.births)
    # A model table has five-year groups, so single years need the user's, or no child mortality to match one to.
    table = own_table(case, options)
    single = single_year_areas(case, table) & all(map(by_single_years, case.births))
    single &= bool(table) or "children" not in case.scope.study.tables
    return at_best_width(options, single, lambda width: _estimate(case, options, width))


def _estimate(case: MothersCase, options: TableOptions, width: int) -> Result:
    result = Result(case)
    table = life_table(case, options, result, width)
    inputs = gather(case, options, result, width, table, need_open=False)
    require_from_birth(inputs.ages)
    ages = Ages(tuple(group for group in inputs.ages.groups[inputs.growth.closed] if group[0] < OLDEST + 5))
    if ages.ends[-1] < OLDEST:
        raise CannotEstimate(_("The method needs closed age groups of women up to age 49."))
    growth = Growth(inputs.growth.rates[:, : len(ages)], width)
    births = births_by_age(case, ages, result)
    found = net_reproduction(growth, births)
    result.add("nrr", found.nrr)
    result.add("mean_age", found.mean_age)
    fertile = slice(ages.index(YOUNGEST), len(ages))
    years = rates = None
    if table is not None:
        years = table.years(ages, growth)
        rates = _add_gross_rates(result, options, ages, fertile, found, table, years)
        if case.registered:
            share = 1 / (1 + options.sex_ratio_at_birth) if case.births[0].sex == "both" else 1
            daughters = np.nan_to_num(divide(share * births, inputs.person_years[:, : len(ages)]))
            result.add("renewal_sum", renewal_sum(growth, years, daughters))
    result.caution(
        (found.nrr < _PLAUSIBLE_NRR[0]) | (found.nrr > _PLAUSIBLE_NRR[1]),
        "implausible_reproduction",
        _(
            "A net reproduction rate of {nrr:.2f} is hardly possible. Look for migration or a change in coverage.",
            nrr=found.nrr,
        ),
    )
    caution_unequal_coverage(case, options, result)
    otherwise = net_reproduction(Growth(if_growth_understated(inputs).rates[:, : len(ages)], width), births).nrr

    def exhibits(area: int) -> Iterator[Exhibit]:
        yield coverage_comment(inputs, NRR.label, number(found.nrr[area], ".2f"), number(otherwise[area], ".2f"))
        if np.isfinite(renewal := result.get("renewal_sum")[area]):
            yield Comment(
                _(
                    "With the registered fertility rates, the renewal equation adds up to {total:.3f}. It is 1 when "
                    "censuses, births and life table agree, and falls in step with the births left unregistered.",
                    total=renewal,
                )
            )
        yield from _by_age(inputs, ages, fertile, births, found, years, rates, area)

    result.exhibits = exhibits
    return result


def _add_gross_rates(
    result: Result,
    options: TableOptions,
    ages: Ages,
    fertile: slice,
    found: Reproduction,
    table: KnownMortality,
    years: Array,
) -> Array:
    children_per_daughter = 1 + options.sex_ratio_at_birth
    rates = found.daughter_rates(years)
    grr = (rates * ages.widths).sum(axis=-1)
    result.add("grr", grr)
    result.add(
        "grr_from_mean_age",
        found.gross_from_survival(table.life_table.regrouped(table_ages(ages)).lx, int(ages.widths[0])),
    )
    result.add("tfr", children_per_daughter * grr)
    result.add(TOTAL_FERTILITY.indicator, children_per_daughter * grr)
    rates = np.where(over_ages(np.isfinite(grr)) > 0, children_per_daughter * rates, np.nan)
    result.add("fertility_rate", rates[:, fertile], ages.labels[fertile])
    return rates


def _by_age(
    inputs: Inputs,
    ages: Ages,
    fertile: slice,
    births: Array,
    found: Reproduction,
    years: Array | None,
    rates: Array | None,
    area: int,
) -> Iterator[Exhibit]:
    title, middles = _("Births by age of the mother, weighted by growth"), ((ages.starts + ages.ends) / 2)[fertile]
    shares, daughters = found.shares[area, fertile], found.daughters[area, fertile]
    share_head, daughters_head = _("Share of births"), _("Daughters for each newborn girl")
    layers = [Points(middles, shares, share_head, joined=True), Points(middles, daughters, daughters_head, joined=True)]
    yield Chart(title, _MOTHERS_AGE, _("In each age group"), layers)
    columns = [
        Column(AGE_GROUP, ages.labels[fertile]),
        Column(_("Births"), births[area, fertile], ",.0f", total=births[area].sum()),
        Column(share_head, shares, ".4f", "v", 1.0),
        inputs.growth_columns(area, fertile)[1],
        Column(daughters_head, daughters, ".4f", "w", found.nrr[area]),
    ]
    if years is not None and rates is not None:
        columns.append(Column(wording.TABLE_YEARS, years[area, fertile], ".4f", "L"))
        columns.append(Column(_("Fertility rate"), rates[area, fertile], ".4f", "f"))
    yield Worksheet(title, columns, place=inputs.place)


METHOD = Method(
    id="net_reproduction",
    title=_("Net reproduction from growth rates"),
    topic="birth_registration",
    premise="equal_censuses",
    references=(references.PRESTON_COALE,),
    idea=_(
        "How much a generation of daughters outnumbers its mothers shows in the growth rates between birth and the "
        "ages of childbearing. Only the age pattern of births is needed, not their number. With a life table, the net "
        "rate gives total fertility."
    ),
    formula=r"NRR = \sum_x v(x)\,e^{S(x)},\qquad TF = (1+s)\sum_x \dfrac{n\,v(x)\,e^{S(x)}}{L(x)}",
    symbols=_(
        "v(x): share of births to mothers in a group n years wide; S(x): women's growth rates cumulated to its middle; "
        "L(x): life-table years; s: boys born for each girl; NRR: net reproduction rate; TF: total fertility."
    ),
    assumptions=(*wording.GROWTH_ASSUMPTIONS, _("Births are reported equally well at all ages of the mother.")),
    needs=Needs(
        _("two censuses of women by age (or their person-years and growth rates), and births by age of the mother"),
        (),
        mothers_cases,
    ),
    options=TableOptions,
    headlines=(NRR, TOTAL_FERTILITY),
    estimate=estimate,
    sensitive_to=sensitivity.PARITIES,
)

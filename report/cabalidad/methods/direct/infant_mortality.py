"""The separation factor, and four infant mortality rates."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import About, Options
from cabalidad.common.periods import Period
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.infant_rates import infant_rates
from cabalidad.methods import references, sensitivity
from cabalidad.methods.direct import headlines
from cabalidad.methods.direct.infant_deaths import InfantRegister, Separation
from cabalidad.methods.framework.exhibits import Chart, Column, Exhibit, Points, Worksheet
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Case, Needs, Scope

_WIDEST_BAND_DAYS = 190
_FEWEST_DEATHS = 20
_HIGHEST_CREDIBLE = 0.4
_RATE_NAMES = {
    "classic": _("Classic"),
    "cohort": _("By cohort"),
    "additive": _("Additive"),
    "refined": _("Refined"),
}
_PER_1000_BIRTHS = _("Deaths under age 1 per 1,000 births")


class InfantOptions(Options):
    year: Annotated[
        int | list[int] | None, About(_("The year, or years, to be worked out."), _("Every year that has the data."))
    ] = None
    separation_factor: Annotated[
        float | None,
        Field(ge=0, le=0.5),
        About(
            _("The share of a year's infant deaths that belong to the births of the year before."),
            _("Computed from the deaths by age in days, or by year of birth."),
        ),
    ] = None


@dataclass(frozen=True, eq=False)
class InfantCase(Case):
    register: InfantRegister


def _cases(scope: Scope) -> Iterator[InfantCase]:
    register, asked = InfantRegister(scope), scope.options().year
    wanted = [Period.year(year) for year in ([asked] if isinstance(asked, int) else asked or ()) if 0 < year < 9999]
    for period in register.periods():
        if asked is None or period in wanted:
            yield InfantCase(scope, period, register.sources(period), register)


def estimate(case: InfantCase, options: InfantOptions) -> Result:
    result, register, period = Result(case), case.register, case.period
    births, deaths, own = register.births(period), register.deaths(period), register.separation(period)
    if np.isnan(deaths).all():
        raise CannotEstimate(_("The deaths by age in days must cover the whole first year of life, and no more."))
    result.fail(deaths > births, "deaths_exceed_births", _("More infants died than were born: check both tables."))
    factor = _factor(result, case, options, own)
    if own:
        _add_separation(result, own)
    year = period.start.year
    before, after = Period.year(year - 1), Period.year(year + 1)
    # Deaths counted by year of birth need no assumption that the factor stays the same.
    counted = [
        None if options.separation_factor is not None else register.separation(other) for other in (before, after)
    ]
    earlier, later = (separation.factor if separation and separation.counted else factor for separation in counted)
    rates = infant_rates(
        np.stack([register.births(before), births], axis=-1),
        np.stack([register.deaths(before), deaths, register.deaths(after)], axis=-1),
        np.stack([earlier, factor, later], axis=-1),
    )._asdict()
    for name, values in rates.items():
        result.add(f"imr_{name}", values)
    result.add("neonatal_rate", divide(register.neonatal_deaths(period), births))
    result.caution(
        deaths < _FEWEST_DEATHS,
        "few_deaths",
        _("The infant deaths are few ({deaths:,.0f}), so chance can move the rate a long way.", deaths=deaths),
    )
    result.caution(
        rates["classic"] > _HIGHEST_CREDIBLE,
        "implausible_rate",
        _("An infant mortality of {rate:.0f} per 1,000 is not credible.", rate=1000 * rates["classic"]),
    )

    def exhibits(area: int) -> Iterator[Exhibit]:
        periods = register.periods()
        classic = np.array([divide(register.deaths(other), register.births(other))[area] for other in periods])
        if np.isfinite(classic).sum() > 2:
            dates = [other.middle for other in periods]
            line = Points(dates, 1000 * classic, joined=True)
            yield Chart(_("Registered infant mortality"), _("Year"), _PER_1000_BIRTHS, [line], x_is_year=True)
        if own:
            yield _separation_sheet(own, area)
        if known := [name for name in rates if np.isfinite(rates[name][area])]:
            yield Worksheet(
                _("Infant mortality rates"),
                [
                    Column(_("Rate"), [_RATE_NAMES[name] for name in known]),
                    Column(_PER_1000_BIRTHS, [1000 * rates[name][area] for name in known], ".2f"),
                ],
                _("Births: {births:,.0f}. Infant deaths: {deaths:,.0f}.", births=births[area], deaths=deaths[area]),
                "annex" if len(known) > 1 else "workbook",
            )

    result.exhibits = exhibits
    return result


def _factor(result: Result, case: InfantCase, options: InfantOptions, own: Separation | None) -> Array:
    """Gives the separation factor. Where there is none it is NaN, which leaves only the classic rate."""
    unknown = np.full(len(case), np.nan)
    if case.period != Period.year(case.period.start.year):
        return unknown
    if options.separation_factor is not None:
        return np.full(len(case), options.separation_factor)
    source = own or case.register.nearest_separation(case.period)
    if source is None:
        return unknown
    origin = _("The infant deaths of both sexes in {year}.", year=source.year)
    result.choose("separation_factor", source.factor, origin, ".4f")
    return source.factor


def _add_separation(result: Result, own: Separation) -> None:
    wide = not own.counted and own.days.widths.max() > _WIDEST_BAND_DAYS
    result.add("separation_factor", own.factor, doubtful=wide)
    for indicator, by_band in (("deaths_previous_cohort", own.previous), ("deaths_same_cohort", own.same)):
        result.add(indicator, by_band.sum(axis=-1), doubtful=wide)
        result.add(indicator, by_band, own.days.labels, doubtful=wide)
    result.note(
        wide,
        "wide_band",
        _("A band of days spans over half a year. Deaths crowd at its start, so the separation factor is high."),
    )


def _separation_sheet(own: Separation, area: int) -> Worksheet:
    deaths, previous, same = own.deaths[area], own.previous[area], own.same[area]
    return Worksheet(
        _("Infant deaths by cohort of birth"),
        [
            Column(_("Age in days"), own.days.labels),
            Column(_("Weight"), divide(previous, deaths), ".4f", "h", own.factor[area]),
            Column(_("Deaths"), deaths, ",.0f", "D", deaths.sum()),
            Column(_("Born the year before"), previous, ",.1f", "h·D", previous.sum()),
            Column(_("Born the same year"), same, ",.1f", "(1 − h)·D", same.sum()),
        ],
        _("The weight of the total is the separation factor."),
    )


METHOD = Method(
    id="infant_mortality",
    title=_("Infant mortality from registered births and deaths"),
    topic="direct_rates",
    premise="complete_register",
    references=(references.RINCON_1979,),
    idea=_(
        "The classic rate divides a year's deaths under age 1 by its births, although some of those infants were born "
        "the year before. The separation factor measures that share, and the cohort, additive and refined rates use it "
        "to set each death against its own births. They matter when births or mortality change fast."
    ),
    formula=r"q_{c} = \dfrac{D(z)}{B(z)},\qquad q_{a} = \dfrac{f\,D(z)}{B(z-1)} + \dfrac{(1-f)\,D(z)}{B(z)}",
    symbols=_(
        "The classic and the additive rate. D(z) and B(z): infant deaths and births in year z; f: separation factor."
    ),
    assumptions=(
        _("Births and infant deaths are registered equally well, by year of occurrence."),
        _("Deaths are spread evenly over the year, and within each band of days."),
    ),
    needs=Needs(_("deaths under age 1 and births of the same year, or infant deaths by age in days"), (), _cases),
    options=InfantOptions,
    headlines=(headlines.INFANT_RATE,),
    estimate=estimate,
    sensitive_to=(*sensitivity.REGISTERED_RATES, "births_omitted"),
)

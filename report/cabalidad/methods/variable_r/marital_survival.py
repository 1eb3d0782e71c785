"""How long marriages last and how many end in divorce, from two counts of them by duration."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.flaws import GRAVEST
from cabalidad.common.options import About, Options
from cabalidad.common.periods import Period
from cabalidad.common.text import _
from cabalidad.demography.variable_r.flows import state_table
from cabalidad.demography.variable_r.growth import OPEN_GROUP_REACH, Growth
from cabalidad.methods import references
from cabalidad.methods.age_groups import note_splitting
from cabalidad.methods.framework.exhibits import Chart, Column, Curve, Exhibit, Worksheet, padded
from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Case, Needs, Scope
from cabalidad.methods.inputs.interval_counts import use_events
from cabalidad.methods.variable_r import wording
from cabalidad.study.intercensal import Intercensal, intercensal, shared_ages
from cabalidad.study.intervals import Interval
from cabalidad.study.series import Series, require_valid

DURATION = Headline("expected_duration", _("Expected length of a marriage, in years"), "e(M)", ".1f")
DIVORCE = Headline("divorce_probability", _("Probability that a marriage ends in divorce"), "p(D)", ".3f")
_SUITED_FROM = 45
_USUAL_OPEN_MEAN = 5.0
_MOST_SURVIVAL = 1.03
_YEARS_MARRIED = _("Years married")
_INTACT = _("Still intact")


class MaritalOptions(Options):
    open_mean_years: Annotated[
        float | None,
        Field(gt=0, le=40),
        About(
            _("Mean years by which marriages in the open group have passed its start."),
            _("Five years, which suits an open group of 50 and over."),
        ),
    ] = None


@dataclass(frozen=True, eq=False)
class MarriagesCase(Case):
    interval: Interval
    weddings: tuple[Series, ...]


def _cases(scope: Scope) -> Iterator[MarriagesCase]:
    for stocks in pairwise(scope.series("marriages_intact")):
        interval = Interval(scope.stack, scope.sex, Period(stocks[0].period.start, stocks[1].period.start), stocks)
        if weddings := interval.events("marriages"):
            yield MarriagesCase(scope, interval.period, stocks, interval, weddings)


def estimate(case: MarriagesCase, options: MaritalOptions) -> Result:
    result = Result(case)
    use_events(case.interval, case.weddings, result)
    open_mean = options.open_mean_years or _USUAL_OPEN_MEAN
    data, growth = _on_shared_durations(case, (), open_mean)
    durations = data.ages
    note_splitting(result, case.sources, durations)
    weddings = data.total_of_all_ages(case.weddings)
    table = state_table(growth, data.person_years, weddings)
    result.add("expected_duration", table.expected_duration)
    result.add("survival", table.survival, durations.labels[:-1])
    if options.open_mean_years is None:
        result.choose("open_mean_years", open_mean, options.about("open_mean_years").origin, ".1f")
        result.caution(
            durations.starts[-1] < _SUITED_FROM,
            "open_duration_low",
            _(
                "The open group is {group}, and its marriages are likely to be more than five years past its start. "
                "Set open_mean_years.",
                group=durations.labels[-1],
            ),
        )
    result.caution(
        (table.survival > _MOST_SURVIVAL).any(axis=-1),
        "more_intact_than_wed",
        _(
            "At some duration, survival comes out at {highest:.2f}. The counts hold marriages that the register lacks, "
            "such as consensual unions or those of immigrants.",
            highest=table.survival.max(axis=-1),
        ),
    )
    result.caution(
        data.empty[:, durations.starts < _SUITED_FROM].any(axis=-1),
        "empty_groups",
        _("Some durations have no marriages at one date, and were pooled with their neighbours to measure growth."),
    )
    with_divorces = _with_divorces(case, result, open_mean)
    if with_divorces:
        ended, own_growth = with_divorces
        divorcing = state_table(own_growth, ended.person_years, weddings, ended.deaths).exits
        result.add("divorce_probability", divorcing.sum(axis=-1))
        result.caution(
            divorcing.sum(axis=-1) > 1,
            "more_divorced_than_wed",
            _("The probability of divorce comes out above 1, so the tables do not cover the same marriages."),
        )

    def exhibits(area: int) -> Iterator[Exhibit]:
        curves = [Curve(growth.middles, table.survival[area], _INTACT)]
        if with_divorces:
            curves.append(Curve(ended.ages.starts, np.append(0, divorcing[area, :-1].cumsum()), _("Ended in divorce")))
        yield Chart(_("Marriages by duration"), _YEARS_MARRIED, _("Share of all marriages"), curves)
        yield Worksheet(
            _("Marriages by duration"),
            [
                Column(_YEARS_MARRIED, durations.labels),
                Column(_("At the start"), data.first[area], ",.0f", "M₁"),
                Column(_("At the end"), data.second[area], ",.0f", "M₂"),
                Column(wording.GROWTH_RATE, growth.rates[area], ".5f", "r"),
                Column(wording.CUMULATED_GROWTH, growth.to_middle[area], ".4f", "S"),
                Column(_("Years of marriage lived"), data.person_years[area], ",.0f", "P"),
                Column(_INTACT, padded(table.survival[area], after=1), ".4f"),
            ],
            note=_("New marriages in the interval: {count:,.0f}.", count=weddings[area]),
            place="annex" if growth.width == 5 else "workbook",
        )
        if with_divorces:
            yield Worksheet(
                _("Divorces weighted by growth"),
                [
                    Column(_YEARS_MARRIED, ended.ages.labels),
                    Column(_("Divorces"), ended.deaths[area], ",.0f", "V", ended.deaths[area].sum()),
                    Column(wording.CUMULATED_GROWTH, own_growth.to_middle[area], ".4f", "S"),
                    Column(_("For each new marriage"), divorcing[area], ".4f", "V·exp(S)/M", divorcing[area].sum()),
                ],
                place="annex" if own_growth.width == 5 else "workbook",
            )

    result.exhibits = exhibits
    return result


def _on_shared_durations(
    case: MarriagesCase, divorces: tuple[Series, ...], open_mean: float
) -> tuple[Intercensal, Growth]:
    durations = shared_ages([*case.sources, *divorces], width=None)
    if durations.first:
        raise CannotEstimate(_("The durations must start at 0, with a first group of five years at most."))
    data = intercensal(case.interval, durations, divorces)
    return data, Growth(data.growth, int(durations.widths[0]), open_mean / OPEN_GROUP_REACH)


def _with_divorces(case: MarriagesCase, result: Result, open_mean: float) -> tuple[Intercensal, Growth] | None:
    """Follows the divorces in groups of their own, so that a coarser table of them does not coarsen the length of
    marriage.
    """
    divorces = case.interval.events("divorces")
    if not divorces:
        return None
    try:
        require_valid(divorces)
        found = _on_shared_durations(case, divorces, open_mean)
    except CannotEstimate as error:
        result.note(True, "divorces_unused", _("The divorces could not be used. {reason}", reason=error.text))
        return None
    use_events(case.interval, divorces, result)
    note_splitting(result, divorces, found[0].ages)
    return found


METHOD = Method(
    id="marital_survival",
    title=_("Length of marriage and chance of divorce"),
    topic="population_dynamics",
    premise="true_growth",
    references=(references.PRESTON_COALE,),
    idea=_(
        "Marriages form a population in which weddings are the births and duration is the age. Weighting the intact "
        "marriages and the divorces by growth gives how long a marriage would last, and how often it would end in "
        "divorce, at the rates of the period."
    ),
    formula=r"e(M) = \dfrac{\sum_x P(x)\,e^{S(x)}}{M},\qquad p(D) = \dfrac{\sum_x V(x)\,e^{S(x)}}{M}",
    symbols=_(
        "P(x) and V(x): years of marriage lived, and divorces, in a group of duration; S(x): growth rates cumulated to "
        "its middle; M: new marriages; e(M): expected length of a marriage; p(D): probability of divorce."
    ),
    assumptions=(
        _("The counts, the weddings and the divorces cover the same kind of marriages, and equally well."),
        _("Couples do not migrate."),
        _("Durations are stated correctly."),
    ),
    needs=Needs(
        _("intact marriages by duration at two dates, and the marriages contracted in between"),
        ("marriages_intact", "marriages"),
        _cases,
    ),
    options=MaritalOptions,
    headlines=(DURATION, DIVORCE),
    estimate=estimate,
    sensitive_to=GRAVEST,
)

"""The age distribution rebuilt from growth rates, and the ages whose counts stand out from it."""

from typing import Annotated

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import About
from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array, divide, log
from cabalidad.demography.variable_r import reconstruction
from cabalidad.methods import references, sensitivity
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import GROWTH, IntervalCase
from cabalidad.methods.variable_r import wording
from cabalidad.methods.variable_r.coverage import caution_unequal_coverage
from cabalidad.methods.variable_r.inputs import Inputs, deaths_by_age, gather, registered_births, with_open_e
from cabalidad.methods.variable_r.life_tables import life_table, own_table
from cabalidad.methods.variable_r.options import TableOptions, UseBirths
from cabalidad.methods.variable_r.rebuilt_population import RebuiltPopulation, exhibits, suspect_question
from cabalidad.methods.variable_r.widths import at_best_width, single_year_areas
from cabalidad.study.ages import Ages

_OLDEST_FROM_BIRTHS = 60
_LONGEST_BETWEEN_COUNTS = 1.5
_JUDGED_BELOW = 75
_WIDEST_GAP = 0.1


class ReconstructionOptions(TableOptions):
    use_births: UseBirths = True
    closing_count: Annotated[
        float | None,
        Field(ge=0),
        About(
            _("People who reached, during the period, the age at which the closed groups end."),
            _("Worked out from the deaths in the open group."),
        ),
    ] = None
    max_age: Annotated[
        int,
        Field(ge=0, le=120),
        About(_("Oldest age whose count may be questioned."), _("Above it, small numbers make the formulas coarse.")),
    ] = 84
    threshold: Annotated[
        float,
        Field(gt=0, lt=1),
        About(
            _("Share of its count by which an age must stand out to be questioned."),
            _("Just above the gaps that the formulas themselves leave in the Swedish register of 1976."),
        ),
    ] = 0.006


def estimate(case: IntervalCase, options: ReconstructionOptions) -> Result:
    by_age = [*deaths_by_age(case), *own_table(case, options)]
    single = single_year_areas(case, by_age, smooth=False)
    origin = _("Single years if every table has them, with no empty age under 70; otherwise five.")
    return at_best_width(options, single, lambda width: _estimate(case, options, width), origin)


def _estimate(case: IntervalCase, options: ReconstructionOptions, width: int) -> Result:
    result = Result(case)
    deaths, table = deaths_by_age(case), life_table(case, options, result, width)
    if table is None and not deaths:
        raise CannotEstimate(_("Needs the deaths of the period by age, or a life table."))
    inputs = with_open_e(gather(case, options, result, width, table, deaths, need_open=False), options, result, table)
    ages, growth, closed = inputs.ages, inputs.growth, Ages(inputs.ages.groups[inputs.growth.closed])
    births = None
    if options.use_births and ages.first == 0:
        births = registered_births(case, inputs, options.sex_ratio_at_birth, result)
    exits = inputs.data.deaths - inputs.data.migrants
    forms: dict[str, Array] = {}
    years = entries = None

    if table is not None:
        if not deaths:
            table.require(result)
        years = table.years(ages, growth)
        if births is not None:
            forms["forward"] = reconstruction.population_forward(growth, births, years)
        shares = reconstruction.age_shares(growth, years)
        result.add("share", shares, ages.labels)
        forms["share"] = shares * inputs.total[:, None]
        _add_group_ratios(result, inputs, years)
    if deaths and (ages.open_age is not None or options.closing_count is not None):
        closing = None if options.closing_count is None else np.full(len(case), options.closing_count)
        entries = reconstruction.birthdays_backward(inputs.own_growth, exits, closing)
        result.add("birthdays_backward", entries[:, :-1], closed.starts)
        forms["backward"] = _in_every_group(reconstruction.between_birthdays(entries, width), ages)
    elif deaths:
        no_start = _("The tables have no open group, so building down from the deaths needs closing_count.")
        result.note(True, "no_closing_count", no_start)
        if table is None and births is None:
            raise CannotEstimate(no_start)
    if deaths and births is not None:
        upward = reconstruction.birthdays_from_births(inputs.own_growth, births, exits)
        built = _in_every_group(reconstruction.between_birthdays(upward, width), ages)
        forms["from_births"] = np.where(ages.starts < _OLDEST_FROM_BIRTHS, built, np.nan)

    for form, population in forms.items():
        if form != "share":
            result.add(f"population_{form}", population, ages.labels)
        result.add(f"relative_error_{form}", divide(population, inputs.person_years) - 1, ages.labels)
    rebuilt = RebuiltPopulation(inputs, forms, years, entries, *_suspects(case, options, result, inputs, forms))
    _remark(result, rebuilt)
    caution_unequal_coverage(case, options, result)
    result.exhibits = lambda area: exhibits(rebuilt, area)
    return result


def _in_every_group(of_closed_groups: Array, ages: Ages) -> Array:
    return np.pad(of_closed_groups, ((0, 0), (0, len(ages) - of_closed_groups.shape[-1])), constant_values=np.nan)


def _add_group_ratios(result: Result, inputs: Inputs, table_years: Array) -> None:
    """Adds the ratios of Preston and Coale's Cuadros 4 and 5."""
    if inputs.ages.first:
        return
    data, growth = inputs.data, inputs.growth
    per_group = 5 // growth.width
    count = len(growth.middles) // per_group

    def fives(values: Array) -> Array:
        return sliding_window_view(values[:, : count * per_group], per_group, axis=-1).sum(axis=-1)

    beyond_growth = divide(fives((growth.rates - data.growth) * data.person_years), fives(data.person_years))
    rates = log(divide(fives(data.second), fives(data.first))) / data.years + beyond_growth
    years, labels = fives(table_years)[:, ::per_group], Ages.five_years(5 * count).labels[1:-1]
    result.add("group_ratio_coarse", reconstruction.group_ratios(rates[:, ::per_group], 5, years)[:, 1:], labels)
    if growth.width == 1:
        result.add("group_ratio_fine", reconstruction.group_ratios(rates, 1, years)[:, 1:], labels)


def _suspects(
    case: IntervalCase, options: ReconstructionOptions, result: Result, inputs: Inputs, forms: dict[str, Array]
) -> tuple[Array | None, np.ndarray]:
    """Gives each age's excess, if it can be measured, and the ages to be questioned."""
    nowhere = np.zeros(inputs.person_years.shape, bool)
    if inputs.growth.width != 1:
        return None, nowhere
    if case.interval.has_censuses and case.interval.years > _LONGEST_BETWEEN_COUNTS:
        result.note(
            True,
            "suspects_not_sought",
            _(
                "No single age is questioned. Between censuses years apart, cohorts of uneven size open gaps of "
                "several per cent even in faultless counts."
            ),
        )
        return None, nowhere
    is_closed = np.isfinite(inputs.ages.ends)
    # The shares differ from the forward form by a constant factor, which cancels here, and they need no births.
    rebuilt = forms.get("share", next(iter(forms.values())))
    excess = reconstruction.excess_over_neighbours(inputs.person_years, np.where(is_closed, rebuilt, np.nan))
    suspect = (abs(excess) > options.threshold * inputs.person_years) & (inputs.ages.starts <= options.max_age)
    result.add("suspect_excess", np.where(suspect, excess, np.nan), inputs.ages.labels)
    return excess, suspect


def _remark(result: Result, rebuilt: RebuiltPopulation) -> None:
    inputs = rebuilt.inputs
    questions = np.empty(len(result.case), object)
    questioned = rebuilt.suspect.any(axis=-1)
    for area in np.flatnonzero(questioned).tolist():
        questions[area] = suspect_question(rebuilt, area)
    result.note(questioned, "suspect_age", Text("{question}", {"question": questions}))
    judged = inputs.ages.starts < _JUDGED_BELOW
    gaps = np.stack([divide(form, inputs.person_years)[:, judged] - 1 for form in rebuilt.forms.values()], axis=1)
    known = np.isfinite(gaps)
    typical = np.nan_to_num(divide(np.where(known, abs(gaps), 0).sum(axis=-1), known.sum(axis=-1))).max(axis=-1)
    result.caution(
        typical > _WIDEST_GAP,
        "rebuilt_far",
        _(
            "A rebuilt population differs from the recorded one by {gap:.0%} on average under age 75. Births or deaths "
            "are missing, the censuses differ in coverage, or ages are misstated.",
            gap=typical,
        ),
    )


METHOD = Method(
    id="age_reconstruction",
    title=_("Age distribution rebuilt from growth rates"),
    topic="population_dynamics",
    premise="equal_censuses",
    references=(references.PRESTON_COALE,),
    idea=_(
        "The number of people at each age follows from the births, the life table and the growth rates at younger "
        "ages of the same period. It also follows from the deaths and growth rates at older ages. Where the recorded "
        "count departs from the rebuilt one, some figure is wrong."
    ),
    formula=(
        r"\hat P(x) = B\,e^{-S(x)}L(x),\qquad "
        r"\hat N(x) = \hat N(x+n)\,e^{\,n\,r(x)} + (D(x)+E(x))\,e^{\,n\,r(x)/2}"
    ),
    symbols=_(
        "P(x): person-years in a group n years wide; N(x): people reaching age x; B: births; L(x): life-table years; "
        "r(x): growth rate; S(x): growth plus net emigration, cumulated from birth to the middle of the group; D(x): "
        "deaths; E(x): net emigrants. A hat marks a rebuilt number."
    ),
    assumptions=(*wording.GROWTH_ASSUMPTIONS, _("The births and deaths used are complete."), wording.TABLE_IS_RIGHT),
    needs=GROWTH,
    options=ReconstructionOptions,
    headlines=(),
    estimate=estimate,
    sensitive_to=(*sensitivity.REGISTERED_RATES, "heaped_ages"),
)

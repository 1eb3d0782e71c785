"""Sentences on the methods: what each group assumes, whether that holds, and why the adopted value may differ."""

from collections.abc import Iterator

from cabalidad.common.text import Text, _, joined, ngettext, number
from cabalidad.methods.framework.premises import Premise
from cabalidad.publishing.conclusions.comparison import (
    Adoption,
    AreaDepartures,
    AuthorsChoice,
    MethodsCompared,
    PremiseGroup,
)
from cabalidad.publishing.conclusions.quantities import COMPLETENESS
from cabalidad.publishing.conclusions.setting import Source
from cabalidad.publishing.wording import sexes_named
from cabalidad.synthesis.recommended.departure import CAUSES

_NO_CHANGE = 0.002

PREMISES: dict[Premise, Text] = {
    "closed": _("no unrecorded migration"),
    "equal_censuses": _("equally complete censuses"),
    "stable": _("a stable population"),
    "like_other_countries": _("a pattern seen in other countries"),
    "children_reported": _("that women report all their children"),
    "relatives_reported": _("that people report their dead relatives"),
    "children_counted": _("that the census counts all children aged 5 to 14"),
    "steady_fertility": _("unchanging fertility"),
    "true_growth": _("that growth by age is well measured"),
    "complete_register": _("a complete register"),
}
"""The wording of each assumption, which follows the word "assuming"."""

_STANDARD = {
    True: _("the methods of Brass and of Preston and Coale"),
    False: _("the standard methods that allow for unequal coverage"),
}
"""The name of the standard methods, by whether there is only one census."""

_REASONS = {
    "not_stable": _("the age groups grow at different rates"),
    "unequal_coverage": _("the counts seem to differ in coverage"),
    "unequal_by_growth_balance": _("the growth balance finds them unequal"),
    "ratios_rise": _("fertility seems to be falling"),
    "migration": _("there are signs of migration"),
    "overstated_ages": _("ages seem to be overstated"),
    "irregular_ages": _("the age groups are very uneven"),
    "heaped_ages": _("many ages were rounded"),
    "children_omitted": _("some children seem to have been left out"),
    "wrong_growth": _("the growth rates do not fit the deaths"),
    "incomplete": _("deaths are missing"),
    "corrected": _("some deaths may be missing"),
}

CAUTIONS = {
    "depends_on_ages": _("The result depends on the ages fitted."),
    "ratios_drift": _("Its ratios vary with age."),
    "ratios_not_level": _("Its ratios vary with age."),
    "ratios_scatter": _("Its ratios vary with age."),
    "poor_fit": _("The data fit it poorly."),
    "slope_uncertain": _("The data fit it poorly."),
    "points_off_line": _("The data fit it poorly."),
    "off_the_line": _("The data fit it poorly."),
    "match_unsteady": _("The data fit it poorly."),
    "stationary_rises": _("It implies survivors who increase with age."),
    "survival_above_one": _("It implies survivors who increase with age."),
    "completeness_high": _("So high a figure points to a fault of the data."),
    "open_group_weight": _("Much depends on the open age group."),
    "open_age_low": _("Much depends on the open age group."),
    "no_child_mortality": _("It has to assume the mortality of children."),
    "few_deaths": _("It rests on few events."),
    "few_births": _("It rests on few events."),
    "few_cases": _("It rests on few events."),
}
OTHER_CAUTION = _("Its own checks, or those of the data, cast doubt on it.")
SAID_OF_THE_GROUP = ("not_stable", "unequal_coverage", "ratios_rise")
IS_SOURCE = _("An adopted figure comes from this method.")
NOT_REPORTED = _("What is not reported here is in the technical report.")
WITHHELD = {
    "absurd": _("No credible result"),
    "failed": _("No result"),
    "wrong_counts": _("Counts not usable"),
    "left_out": _("Not reported"),
}


def standing(group: PremiseGroup, areas: int) -> Text:
    """Says what a group of methods assumes, and whether that holds in so many areas."""
    values = {"reason": _REASONS.get(group.reason), "count": group.areas_against, "total": areas}
    if group.standing in ("fails", "in_doubt") and group.areas_against < areas:
        judgement = _("In {count:,.0f} of {total:,.0f} areas {reason}.", **values)
    else:
        judgement = {
            "holds": _("Nothing tells against it."),
            "untested": _("These data cannot test it."),
            "in_doubt": _("In doubt: {reason}.", **values),
            "fails": _("It does not hold: {reason}.", **values),
        }[group.standing]
    return joined(_("Assuming {premise}.", premise=PREMISES[group.premise]), judgement)


def methods_compared(comparison: MethodsCompared) -> Text:
    if sum(len(group.lines) for group in comparison.groups) == 1:
        return _("The data allow a single method, so nothing checks its result.")
    if len(comparison.groups) == 1:
        return _("The methods share one assumption, so their agreement does not prove them right.")
    return _("Methods that share an assumption err together, so they are compared in groups.")


def none_adopted(comparison: MethodsCompared, sex: str) -> Text | None:
    """Says why the single methods' estimates settle nothing where completeness is not measurable."""
    lines = (line for group, line in comparison.lines(COMPLETENESS) if group.standing != "fails")
    values = [estimate.value for line in lines for estimate in line.estimates if estimate.sex == sex]
    if len(values) < 2:
        return None
    return _(
        "For {sex} they put completeness between {lowest:.0%} and {highest:.0%}, but none is adopted: each takes for "
        "granted what these data leave in doubt.",
        sex=sexes_named([sex]),
        lowest=min(values),
        highest=max(values),
    )


def set_aside(comparison: MethodsCompared, areas: int) -> Text | None:
    failing = [
        PREMISES[group.premise]
        for group in comparison.groups
        if group.standing == "fails" and group.premise != "complete_register" and 2 * group.areas_against > areas
    ]
    if not failing:
        return None
    return _("Those that assume {premises:or} are set aside, because the data contradict that.", premises=failing)


def how_adopted(source: Source) -> Text:
    if source == "one_census":
        return _(
            "The adopted completeness extends Brass's growth balance: it is fitted to every age group together with "
            "the rate of growth and with the departures from stability."
        )
    return _(
        "The adopted completeness compares the registered deaths with the people whom each cohort lost, and allows at "
        "once for the faults that bias the single methods."
    )


def adoption(adoption: Adoption) -> Iterator[Text]:
    if adoption.fit.corrected.adults.overridden:
        yield _("The adopted completeness is the authors' choice.")
        if adoption.interval_is_borrowed:
            yield _("Its interval is not theirs: it is as wide, in proportion, as the one that the data give.")
        yield from filter(None, [without_the_choice(adoption)])
        return
    yield how_adopted(adoption.fit.source)
    if adoption.standard:
        yield departure(adoption)
    if adoption.coverage:
        theirs, ours = adoption.coverage
        yield _(
            "The growth balance reads the data as a change of {theirs:+.1%} in census coverage, where the adopted fit "
            "finds {ours}.",
            theirs=theirs,
            ours=number(ours, "+.1%") if abs(ours) >= _NO_CHANGE else _("almost none"),
        )


def authors_choice(choice: AuthorsChoice) -> Text:
    sentences = joined(
        _("The authors took the result of one method: {method}.", method=choice.method) if choice.method else None,
        _("The authors give this reason: “{reason}”.", reason=choice.reason.removesuffix("."))
        if choice.reason
        else None,
    )
    return (
        _("For {people}, {sentences:lower}", people=sexes_named(choice.sexes), sentences=sentences)
        if choice.sexes
        else sentences
    )


def without_the_choice(adoption: Adoption) -> Text | None:
    value, lower, upper = (float(bound[adoption.fit.at]) for bound in adoption.fit.corrected.adults.fitted)
    text = _("The data alone suggest {value:.0%} ({lower:.0%} to {upper:.0%}).", value=value, lower=lower, upper=upper)
    return text if value > 0 else None


def departure(adoption: Adoption) -> Text:
    assert adoption.standard is not None
    lowest, highest = adoption.standard
    span = (
        number(lowest, ".0%")
        if f"{lowest:.0%}" == f"{highest:.0%}"
        else _("{lowest:.0%} to {highest:.0%}", lowest=lowest, highest=highest)
    )
    values = {"methods": _STANDARD[adoption.fit.one_census], "span": span}
    if not adoption.gap:
        return _("It agrees with {methods}, which give {span}.", **values)
    lower = _("{methods:capital} put completeness lower ({span}).", **values)
    higher = _("{methods:capital} put completeness higher ({span}).", **values)
    return joined(lower if adoption.gap > 0 else higher, _cause(adoption.cause))


def _cause(cause: str) -> Text:
    if not cause:
        return _("The gap comes from no single fault, but from the weight given to each age.")
    return _("The adopted fit puts the gap down to {cause}.", cause=CAUSES[cause])


def area_departures(departures: AreaDepartures, one_census: bool) -> Text:
    values = {"methods": _STANDARD[one_census]}
    lower = ngettext(
        "In one area {methods} put completeness clearly lower.",
        "In {count:,.0f} areas {methods} put completeness clearly lower.",
        departures.areas,
        **values,
    )
    higher = ngettext(
        "In one area {methods} put completeness clearly higher.",
        "In {count:,.0f} areas {methods} put completeness clearly higher.",
        departures.areas,
        **values,
    )
    return joined(lower if departures.above else higher, _cause(departures.cause))


def spread_of_methods(lowest: float, highest: float, adopted: Text) -> Text:
    return _(
        "Single methods put completeness between {lowest:.0%} and {highest:.0%}; the adopted figure is {adopted}",
        lowest=lowest,
        highest=highest,
        adopted=adopted,
    )

"""Sentences on the level and pattern of mortality."""

import math
from collections.abc import Iterator
from typing import Any

from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.mortality import ChildMethods, DatedReports, Hump, LatestLevel, LifeTables
from cabalidad.publishing.conclusions.setting import Fit
from cabalidad.publishing.paper.voice import Voice, people

_VISIBLE = 0.005
_CLOSE = 0.05


def level(level: LatestLevel, voice: Voice) -> Text:
    sentence = voice.with_interval(_level(level, voice), level.measurement)
    return (
        _("In {areas}, {sentence:lower}", areas=level.measurement.area, sentence=sentence)
        if level.names_area
        else sentence
    )


def _level(level: LatestLevel, voice: Voice) -> Text:
    estimate, quantity = level.measurement, level.measurement.quantity
    values: dict[str, Any] = {
        "noun": voice.noun(estimate),
        "amount": voice.value(estimate),
        "when": voice.when(estimate, level.years),
        "registered": voice.short(quantity, estimate.registered),
    }
    unadjusted = voice.same(quantity, estimate.value, estimate.registered)
    if unadjusted and voice.unadjusted_said:
        return _("{noun:capital} was {amount}{when}.", **values)
    if estimate.basis == "registered":
        return _("As registered, {noun} was {amount}{when}.", **values)
    if quantity in (quantities.BIRTH_COMPLETENESS, quantities.CHILD_COMPLETENESS) and estimate.value >= 1:
        return _("{noun:capital} comes out at {amount}{when}: the register holds all that are expected.", **values)
    if quantity is quantities.BIRTH_COMPLETENESS:
        return _("About {amount} of births were registered{when}.", **values)
    if quantity is quantities.CHILD_COMPLETENESS:
        if estimate.method is not None:
            return _("Among children born{when}, about {amount} of deaths were registered.", **values)
        return _("About {amount} of the deaths of children under five were registered{when}.", **values)
    if quantity in (quantities.Q5, quantities.Q15_60) and not math.isfinite(estimate.registered):
        return _in_natural_frequencies(level, voice, values)
    if quantity is quantities.Q1 and estimate.from_reports:
        return _("The model life table that fits the women's reports puts {noun} at {amount}{when}.", **values)
    if not math.isfinite(estimate.registered):
        return _("{noun:capital} is estimated at {amount}{when}.", **values)
    if unadjusted:
        return _("{noun:capital} was {amount}{when}, the same as in the register.", **values)
    if estimate.basis == "assumed":
        return _(
            "The register puts {noun}{when} at {registered}. Nothing measures it, so it is assumed to be {amount}.",
            **values,
        )
    if quantity is quantities.Q15_60:
        return _(
            "The register implies that {registered} of every 1,000 {people} aged 15 would die before 60{when}; the "
            "estimate is {count}.",
            people=people(estimate.sex),
            count=voice.value(estimate, unit=False),
            **values,
        )
    if quantity.indicator == "e" and estimate.value < estimate.registered:
        return _("Adjustment lowers {noun}{when} from {registered} to {amount}.", **values)
    return _("The register puts {noun}{when} at {registered}; the estimate is {amount}.", **values)


def _in_natural_frequencies(level: LatestLevel, voice: Voice, values: dict[str, Any]) -> Text:
    estimate = level.measurement
    values |= {"people": people(estimate.sex, estimate.quantity), "count": voice.value(estimate, unit=False)}
    if estimate.quantity is quantities.Q15_60:
        return _("Of every 1,000 {people} aged 15, about {count} would die before 60 at the rates{when}.", **values)
    return _("Of every 1,000 {people} born{when}, about {count} died before the age of five.", **values)


def hump(hump: Hump) -> Text:
    if hump.areas:
        return ngettext(
            "In one area the mortality of young adults is far higher than in any model life table, as with AIDS or "
            "violence.",
            "In {count:,.0f} areas the mortality of young adults is far higher than in any model life table, as "
            "with AIDS or violence.",
            hump.areas,
        )
    return _("The mortality of young adults is far higher than in any model life table, as with AIDS or violence.")


def death_rates(life_tables: LifeTables, hump: Hump | None) -> Text:
    """Says what the graph of the death rates shows."""
    if hump and hump.is_steep and not life_tables.by_area:
        return _("The death rate at ages 30–34 is {rise:.0f} times that at 15–19.", rise=hump.rise)
    if not life_tables.adjusted:
        return _registered_pattern(life_tables)

    def rise(fit: Fit, factor: float) -> Text:
        if life_tables.by_area:
            return _("by {rise:.0%} in {area}", rise=factor - 1, area=fit.area_result.area)
        if len(life_tables.fits) > 1:
            return _("of {people} by {rise:.0%}", people=people(fit.area_result.sex), rise=factor - 1)
        return _("by {rise:.0%}", rise=factor - 1)

    raised = [
        rise(fit, factor)
        for fit, factor in zip(life_tables.fits, life_tables.factors, strict=True)
        if factor - 1 >= _VISIBLE
    ]
    if raised:
        return _("Adjustment raises the adult death rates {rises}.", rises=raised)
    if min(life_tables.factors) < 1 - _VISIBLE:
        return _("At the authors' choice, adjustment lowers the adult death rates.")
    return _("The registered death rates of adults need no adjustment.")


def _registered_pattern(life_tables: LifeTables) -> Text:
    rates = life_tables.death_rates
    of_sexes = len(rates) == 2 and not life_tables.by_area
    if of_sexes and (rates[1] > rates[0]).all():
        return _("As registered, the death rate of men exceeds that of women at every age.")
    if of_sexes:
        return _(
            "As registered, the death rate of men exceeds that of women in {count} of the {total} age groups.",
            count=int((rates[1] > rates[0]).sum()),
            total=rates.shape[1],
        )
    lowest = life_tables.ages.labels[int(rates.mean(axis=0).argmin())].replace("-", "–")
    return _("As registered, the death rate is lowest in the age group {ages}.", ages=lowest)


def how_adjusted(life_tables: LifeTables) -> Iterator[Text]:
    if life_tables.adjusted and max(life_tables.factors) - 1 >= _VISIBLE:
        yield _("From age 5 up, one factor serves all ages.")
    if life_tables.adjusted and (open_group := life_tables.open_group):
        age, registered, adjusted = open_group
        yield _(
            "At ages {age} and over the rate rises by up to {rise:.0%}, because a growing open group is younger than "
            "that of a life table.",
            age=age,
            rise=adjusted / registered - 1,
        )
        if min(life_tables.factors) - 1 < _VISIBLE:
            yield _("For that reason a registered life expectancy may lie outside the interval.")
    if life_tables.adjusted and all(fit.corrected.children.measured[fit.at] for fit in life_tables.fits):
        yield _("Below age 5 the life table follows the estimate of under-five mortality.")
    if not life_tables.from_birth:
        yield _("The life table starts at age 5, because nothing measures the mortality of children.")


def child_methods(by_method: ChildMethods) -> Text:
    if len(by_method.runs) == 1 or not math.isfinite(by_method.spread):
        return _("The share of children who have died gives the probability of dying by each age.")
    spread = math.ceil(100 * by_method.spread) / 100
    return _("From age 2 up, the methods on the survival of children differ by at most {spread:.0%}.", spread=spread)


CHILD_METHODS_MEANING = _(
    "They use the same reports, so their agreement shows only that the choice of method matters little. The figure "
    "for age 1 comes from teenage mothers, whose children die more than others, and is not used."
)
CHILD_METHODS_DISAGREE = _(
    "They use the same reports, and differ in the patterns of fertility and mortality that they assume. The figure "
    "for age 1 comes from teenage mothers, whose children die more than others, and is not used."
)


def child_methods_meaning(by_method: ChildMethods) -> Text | None:
    if len(by_method.runs) == 1 or not math.isfinite(by_method.spread):
        return None
    return CHILD_METHODS_MEANING if by_method.spread <= _CLOSE else CHILD_METHODS_DISAGREE


def course(reports: DatedReports, voice: Voice) -> Text:
    """Says what the dated estimates of one inquiry suggest."""
    first, last = reports.ends
    quantity = reports.quantity
    values = {
        "noun": _noun_of(reports),
        "earlier": voice.short(quantity, reports.values[first]),
        "later": voice.amount(quantity, reports.values[last]),
        "start": str(int(reports.dates[first])),
        "end": str(int(reports.dates[last])),
    }
    return {
        "steady": _("{noun:capital} seems to have changed little between {start} and {end}.", **values),
        "fall": _("{noun:capital} seems to have fallen from {earlier} to {later} between {start} and {end}.", **values),
        "rise": _("{noun:capital} seems to have risen from {earlier} to {later} between {start} and {end}.", **values),
    }[reports.course]


def _noun_of(reports: DatedReports, noun: Text | None = None) -> Text:
    noun, sex = noun or reports.quantity.noun, reports.area_result.sex
    return noun if sex == "both" else _("{noun} among {people}", noun=noun, people=people(sex, reports.quantity))


def courses_in_a_line(dated: list[DatedReports]) -> Text:
    clauses = []
    for reports in dated:
        noun = _noun_of(reports, _("adult mortality") if reports.quantity is quantities.Q15_60 else None)
        wordings = {
            "steady": _("{noun} changed little", noun=noun),
            "fall": _("{noun} fell", noun=noun),
            "rise": _("{noun} rose", noun=noun),
        }
        apparent = _("the fall in {noun} may be only apparent", noun=noun)
        clauses.append(apparent if reports.looks_like_adoption else wordings[reports.course])
    line = Text("{clauses:capital}", {"clauses": joined(*clauses, by="; ")})
    start, end = (str(int(dated[0].dates[at])) for at in dated[0].ends)
    with_years = len(dated) == 1 and not dated[0].looks_like_adoption
    return _("{course} between {start} and {end}", course=line, start=start, end=end) if with_years else line


def courses_meaning(dated: list[DatedReports]) -> Iterator[Text]:
    yield _("Older respondents speak of earlier years, which is how one inquiry gives a series.")
    if any(reports.looks_like_adoption for reports in dated):
        yield _(
            "The fall in adult mortality may be more apparent than real: young orphans often name a foster parent as "
            "their own, which makes the most recent estimates too low."
        )

"""Sentences on the differences between sexes, periods and areas."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cabalidad.common.text import Text, _, joined
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.age_structure import AreaRates, Split, Standardization
from cabalidad.publishing.conclusions.differences import AreaSpread, AreaTrends, Gap, SexGap, Trend
from cabalidad.publishing.conclusions.measurements import Measurement
from cabalidad.publishing.paper.voice import MOST_NAMED, Voice, people
from cabalidad.study.ages import Ages

_MOST_CHANGES_NAMED = 2
_SLIGHT_SHARE = 0.05
_OLD = 60


def _pair(gap: Gap, voice: Voice) -> dict[str, Any]:
    return {
        "first": voice.value(gap.first, unit=False),
        "second": voice.value(gap.second),
        "start": gap.first.period.short,
        "end": gap.second.period.short,
    }


def sex_gap(gap: SexGap, voice: Voice) -> Text:
    quantity = gap.quantity
    values = {
        "noun": quantity.noun,
        "first": voice.value(gap.first),
        "second": voice.value(gap.second, unit=False),
        "females": people("female", quantity),
        "males": people("male", quantity),
    }
    if gap.first.basis == "registered":
        return _("As registered, {noun} was {first} for {females} and {second} for {males}.", **values)
    if gap.exceeds_errors:
        return _("{noun:capital} differs clearly by sex: {first} for {females} and {second} for {males}.", **values)
    return _("{noun:capital} is estimated at {first} for {females} and {second} for {males}.", **values)


def sex_gaps_meaning(gaps: list[SexGap]) -> Text | None:
    within = [gap for gap in gaps if gap.has_errors and not gap.exceeds_errors]
    if len(within) > 1:
        return _("Neither difference exceeds the margin of error.")
    return (
        _("The difference in {noun} is within the margin of error.", noun=within[0].quantity.noun) if within else None
    )


def trend(trend: Trend, voice: Voice) -> Text:
    values = {"noun": voice.noun(trend.second), **_pair(trend, voice)}
    if trend.first.basis == "registered":
        return _("As registered, {noun} went from {first} in {start} to {second} in {end}.", **values)
    if not trend.has_errors:
        return _("{noun:capital} is estimated at {first} in {start} and {second} in {end}.", **values)
    if not trend.exceeds_errors:
        return _(
            "{noun:capital} was {first} in {start} and {second} in {end}: no change beyond the margin of error.",
            **values,
        )
    if trend.change > 0:
        return _("{noun:capital} rose from {first} in {start} to {second} in {end}.", **values)
    return _("{noun:capital} fell from {first} in {start} to {second} in {end}.", **values)


def area_trends(trends: AreaTrends, voice: Voice) -> Text:
    most = _MOST_CHANGES_NAMED if voice.intervals else 1

    def examples(gaps: list[Gap]) -> list[Text]:
        return [_("{area} (from {first} to {second})", area=gap.first.area, **_pair(gap, voice)) for gap in gaps[:most]]

    def where(gaps: list[Gap]) -> Text:
        if len(gaps) <= most:
            return _("in {areas}", areas=examples(gaps))
        return _("in {count:,.0f} areas, most of all in {areas}", count=len(gaps), areas=examples(gaps))

    clear = [*trends.rises, *trends.falls]
    if not clear:
        return _("In no area does the change in {noun} exceed the margin of error.", noun=trends.quantity.noun)
    starts = {gap.first.period.short for gap in clear}
    since = _("Since {years}", years=starts.pop()) if len(starts) == 1 else _("Since the first period measured")
    values = {"since": since, "noun": trends.quantity.noun}
    if trends.rises and trends.falls:
        return _(
            "{since}, {noun} has risen clearly {rises}, and fallen {falls}.",
            rises=where(trends.rises),
            falls=where(trends.falls),
            **values,
        )
    if trends.rises:
        return _("{since}, {noun} has risen clearly {rises}.", rises=where(trends.rises), **values)
    return _("{since}, {noun} has fallen clearly {falls}.", falls=where(trends.falls), **values)


def area_trends_meaning(trends: AreaTrends) -> Text | None:
    if trends.quantity is not quantities.COMPLETENESS or trends.late_dips < max(2, trends.areas / 3):
        return None
    return _(
        "In {count:,.0f} areas the last figure is below the one before, within the margin of error. That need not "
        "mean a worse register: completeness is measured against the censuses, and moves with their coverage.",
        count=trends.late_dips,
    )


def area_spread(spread: AreaSpread, voice: Voice) -> Text:
    quantity, lowest, highest = spread.quantity, spread.estimates[0], spread.estimates[-1]

    def names(estimates: list[Measurement]) -> Text:
        some = [
            joined(estimate.area, " (", voice.value(estimate, unit=False), ")", by="")
            for estimate in estimates[:MOST_NAMED]
        ]
        if len(estimates) <= MOST_NAMED:
            return _("in {areas}", areas=some)
        return _("in {count:,.0f} areas, most of all in {areas}", count=len(estimates), areas=some[:1])

    values = {
        "noun": voice.noun(lowest),
        "lowest": voice.value(lowest, unit=False),
        "highest": voice.value(highest),
        "low_area": lowest.area,
        "high_area": highest.area,
        "median": voice.amount(quantity, spread.median),
    }
    if lowest.basis == "registered":
        return _("As registered, {noun} runs from {lowest} in {low_area} to {highest} in {high_area}.", **values)
    if not lowest.has_interval or (len(spread.estimates) <= MOST_NAMED and lowest.differs_from(highest)):
        return _("{noun:capital} runs from {lowest} in {low_area} to {highest} in {high_area}.", **values)
    if len(spread.estimates) <= MOST_NAMED:
        return _(
            "{noun:capital} runs from {lowest} in {low_area} to {highest} in {high_area}, a gap within the margin of "
            "error.",
            **values,
        )
    if not (spread.below or spread.above):
        return _(
            "{noun:capital} is about {median} in the middle area. No area with a sound figure differs from that by "
            "more than the margin of error, so they cannot be ranked.",
            **values,
        )
    middle = _("{noun:capital} is about {median} in the middle area.", **values)
    lower, higher = names(spread.below), names(spread.above)
    if spread.below and spread.above:
        return joined(
            middle, _("It is clearly lower {lower}, and clearly higher {higher}.", lower=lower, higher=higher)
        )
    if spread.below:
        return joined(middle, _("It is clearly lower {lower}.", lower=lower))
    return joined(middle, _("It is clearly higher {higher}.", higher=higher))


def area_spread_in_a_line(spread: AreaSpread) -> Text:
    values = {"noun": spread.quantity.noun, "lowest": spread.estimates[0].area, "highest": spread.estimates[-1].area}
    if spread.estimates[0].basis == "registered":
        return _("As registered, {noun} is lowest in {lowest} and highest in {highest}.", **values)
    if spread.estimates[0].differs_from(spread.estimates[-1]) or not spread.estimates[0].has_interval:
        return _("{noun:capital} is estimated to be lowest in {lowest} and highest in {highest}.", **values)
    return _("The areas differ in {noun} by less than the margin of error.", **values)


def area_spread_meaning(spread: AreaSpread) -> Text | None:
    if spread.estimates[0].basis == "registered":
        return OMISSION_LOOKS_LIKE_HEALTH
    unranked = len(spread.estimates) - len(spread.below) - len(spread.above)
    if len(spread.estimates) > MOST_NAMED and (spread.below or spread.above) and unranked > 1:
        return _("The other areas cannot be ranked, because their intervals overlap or their figures are doubtful.")
    return None


OMISSION_LOOKS_LIKE_HEALTH = _("Where deaths go unregistered, a low mortality may be no more than omission.")


def standardization(standardization: Standardization, voice: Voice) -> Text:
    return joined(
        standardized_range(standardization, voice),
        split(standardization.split, voice),
        drawn_level(standardization, voice),
    )


def standardized_range(standardization: Standardization, voice: Voice) -> Text:
    rate, highest, lowest = quantities.STANDARDIZED_RATE, standardization.areas[0], standardization.areas[-1]
    return _(
        "Once age structure is allowed for, the registered death rate runs from {lowest} in {low_area} to {highest} in "
        "{high_area}.",
        lowest=voice.short(rate, lowest.standardized),
        highest=voice.amount(rate, highest.standardized),
        low_area=lowest.area,
        high_area=highest.area,
    )


def split(pair: Split, voice: Voice) -> Text:
    share = pair.structure / pair.crude if pair.crude else 0
    values = {
        "higher": pair.higher.area,
        "lower": pair.lower.area,
        "gap": voice.amount(quantities.CRUDE_RATE, pair.crude),
        "share": share,
    }
    if share >= 1:
        return _(
            "The crude rate of {higher} exceeds that of {lower} by {gap} only because of its age structure: its "
            "mortality is no higher.",
            **values,
        )
    if share >= _SLIGHT_SHARE:
        return _(
            "The crude rate of {higher} exceeds that of {lower} by {gap}, and {share:.0%} of that gap is due to age "
            "structure alone.",
            **values,
        )
    return _(
        "The crude rate of {higher} exceeds that of {lower} by {gap}, and age structure does not explain it.", **values
    )


def drawn_level(standardization: Standardization, voice: Voice) -> Text | None:
    if (pair := standardization.drawn_level) is None:
        return None
    return _(
        "{higher} and {lower}, with crude rates of {first} and {second}, draw level once standardized.",
        higher=pair.higher.area,
        lower=pair.lower.area,
        first=voice.short(quantities.CRUDE_RATE, pair.higher.crude),
        second=voice.short(quantities.CRUDE_RATE, pair.lower.crude),
    )


def how_standardized(standardization: Standardization) -> Iterator[Text]:
    yield _("An old population has a high crude death rate even if its mortality is low.")
    yield _(
        "Direct standardization applies each area's rates by age to one standard population; the indirect kind "
        "applies the standard's rates to each area's population."
    )
    yield standard_named(standardization)


def births_as_weights(standardization: Standardization) -> Text | None:
    text = _("Births stand for the population under age 1, so even the standard's own rate changes a little.")
    return text if standardization.weighs_infants_by_births else None


def standard_named(standardization: Standardization) -> Text:
    return (
        _("The standard is {area}.", area=standardization.standard)
        if standardization.standard
        else _("The standard is all the areas together.")
    )


def largest_shift(standardization: Standardization) -> Text:
    area = max(standardization.areas, key=lambda area: abs(area.standardized - area.crude))
    values = {"area": area.area, "change": abs(area.standardized / area.crude - 1)}
    if area.standardized < area.crude:
        return _("Standardization moves the rate of {area} most, lowering it by {change:.0%}.", **values)
    return _("Standardization moves the rate of {area} most, raising it by {change:.0%}.", **values)


def widest_gap_by_age(ages: Ages, areas: list[AreaRates]) -> Text:
    rates = np.array([area.death_rates for area in areas])
    at = int((rates.max(axis=0) / rates.min(axis=0)).argmax())
    return _(
        "The rates differ most in the age group {ages}, where that of {higher} is {ratio:.1f} times that of {lower}.",
        ages=ages.labels[at].replace("-", "–"),
        higher=areas[int(rates[:, at].argmax())].area,
        lower=areas[int(rates[:, at].argmin())].area,
        ratio=rates[:, at].max() / rates[:, at].min(),
    )


def oldest_and_youngest(standardization: Standardization) -> Text | None:
    """Compares the shares of the old, where the age groups tell them apart."""
    old = standardization.ages.starts >= _OLD
    shares = {
        area.area: area.people[old].sum() / area.people.sum() for area in standardization.areas if area.people.sum() > 0
    }
    if not old.any() or len(shares) < 2:
        return None
    oldest, youngest = max(shares, key=shares.__getitem__), min(shares, key=shares.__getitem__)
    return _(
        "People aged {age} and over are {most:.1%} of the population in {oldest}, and {least:.1%} in {youngest}.",
        age=int(standardization.ages.starts[old][0]),
        most=shares[oldest],
        least=shares[youngest],
        oldest=oldest,
        youngest=youngest,
    )


AGES_AT_DEATH = _(
    "Age structure also shapes the ages at which people die: an old population has more of its deaths at old ages, "
    "whatever its rates."
)


def split_in_full(pair: Split, voice: Voice) -> Text:
    if not 0 < pair.structure < pair.crude:
        return split(pair, voice)
    return _(
        "The crude rate of {higher} exceeds that of {lower} by {gap}, of which {structure} is due to age structure and "
        "{mortality} to mortality.",
        higher=pair.higher.area,
        lower=pair.lower.area,
        gap=voice.amount(quantities.CRUDE_RATE, pair.crude),
        structure=voice.short(quantities.CRUDE_RATE, pair.structure),
        mortality=voice.short(quantities.CRUDE_RATE, pair.mortality),
    )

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


def sex_gap(found: SexGap, voice: Voice) -> Text:
    quantity = found.quantity
    values = {
        "noun": quantity.noun,
        "first": voice.value(found.first),
        "second": voice.value(found.second, unit=False),
        "females": people("female", quantity),
        "males": people("male", quantity),
    }
    if found.first.basis == "registered":
        return _("As registered, {noun} was {first} for {females} and {second} for {males}.", **values)
    if found.exceeds_errors:
        return _("{noun:capital} differs clearly by sex: {first} for {females} and {second} for {males}.", **values)
    return _("{noun:capital} is estimated at {first} for {females} and {second} for {males}.", **values)


def sex_gaps_meaning(gaps: list[SexGap]) -> Text | None:
    within = [gap for gap in gaps if gap.has_errors and not gap.exceeds_errors]
    if len(within) > 1:
        return _("Neither difference exceeds the margin of error.")
    return (
        _("The difference in {noun} is within the margin of error.", noun=within[0].quantity.noun) if within else None
    )


def trend(found: Trend, voice: Voice) -> Text:
    values = {"noun": voice.noun(found.second), **_pair(found, voice)}
    if found.first.basis == "registered":
        return _("As registered, {noun} went from {first} in {start} to {second} in {end}.", **values)
    if not found.has_errors:
        return _("{noun:capital} is estimated at {first} in {start} and {second} in {end}.", **values)
    if not found.exceeds_errors:
        return _(
            "{noun:capital} was {first} in {start} and {second} in {end}: no change beyond the margin of error.",
            **values,
        )
    if found.change > 0:
        return _("{noun:capital} rose from {first} in {start} to {second} in {end}.", **values)
    return _("{noun:capital} fell from {first} in {start} to {second} in {end}.", **values)


def area_trends(found: AreaTrends, voice: Voice) -> Text:
    most = _MOST_CHANGES_NAMED if voice.intervals else 1

    def examples(gaps: list[Gap]) -> list[Text]:
        return [_("{area} (from {first} to {second})", area=gap.first.area, **_pair(gap, voice)) for gap in gaps[:most]]

    def where(gaps: list[Gap]) -> Text:
        if len(gaps) <= most:
            return _("in {areas}", areas=examples(gaps))
        return _("in {count:,.0f} areas, most of all in {areas}", count=len(gaps), areas=examples(gaps))

    clear = [*found.rises, *found.falls]
    if not clear:
        return _("In no area does the change in {noun} exceed the margin of error.", noun=found.quantity.noun)
    starts = {gap.first.period.short for gap in clear}
    since = _("Since {years}", years=starts.pop()) if len(starts) == 1 else _("Since the first period measured")
    values = {"since": since, "noun": found.quantity.noun}
    if found.rises and found.falls:
        return _(
            "{since}, {noun} has risen clearly {rises}, and fallen {falls}.",
            rises=where(found.rises),
            falls=where(found.falls),
            **values,
        )
    if found.rises:
        return _("{since}, {noun} has risen clearly {rises}.", rises=where(found.rises), **values)
    return _("{since}, {noun} has fallen clearly {falls}.", falls=where(found.falls), **values)


def area_trends_meaning(found: AreaTrends) -> Text | None:
    if found.quantity is not quantities.COMPLETENESS or found.late_dips < max(2, found.areas / 3):
        return None
    return _(
        "In {count:,.0f} areas the last figure is below the one before, within the margin of error. That need not "
        "mean a worse register: completeness is measured against the censuses, and moves with their coverage.",
        count=found.late_dips,
    )


def area_spread(found: AreaSpread, voice: Voice) -> Text:
    quantity, lowest, highest = found.quantity, found.estimates[0], found.estimates[-1]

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
        "median": voice.amount(quantity, found.median),
    }
    if lowest.basis == "registered":
        return _("As registered, {noun} runs from {lowest} in {low_area} to {highest} in {high_area}.", **values)
    if not lowest.has_interval or (len(found.estimates) <= MOST_NAMED and lowest.differs_from(highest)):
        return _("{noun:capital} runs from {lowest} in {low_area} to {highest} in {high_area}.", **values)
    if len(found.estimates) <= MOST_NAMED:
        return _(
            "{noun:capital} runs from {lowest} in {low_area} to {highest} in {high_area}, a gap within the margin of "
            "error.",
            **values,
        )
    if not (found.below or found.above):
        return _(
            "{noun:capital} is about {median} in the middle area. No area with a sound figure differs from that by "
            "more than the margin of error, so they cannot be ranked.",
            **values,
        )
    middle = _("{noun:capital} is about {median} in the middle area.", **values)
    lower, higher = names(found.below), names(found.above)
    if found.below and found.above:
        return joined(
            middle, _("It is clearly lower {lower}, and clearly higher {higher}.", lower=lower, higher=higher)
        )
    if found.below:
        return joined(middle, _("It is clearly lower {lower}.", lower=lower))
    return joined(middle, _("It is clearly higher {higher}.", higher=higher))


def area_spread_in_a_line(found: AreaSpread) -> Text:
    values = {"noun": found.quantity.noun, "lowest": found.estimates[0].area, "highest": found.estimates[-1].area}
    if found.estimates[0].basis == "registered":
        return _("As registered, {noun} is lowest in {lowest} and highest in {highest}.", **values)
    if found.estimates[0].differs_from(found.estimates[-1]) or not found.estimates[0].has_interval:
        return _("{noun:capital} is estimated to be lowest in {lowest} and highest in {highest}.", **values)
    return _("The areas differ in {noun} by less than the margin of error.", **values)


def area_spread_meaning(found: AreaSpread) -> Text | None:
    if found.estimates[0].basis == "registered":
        return OMISSION_LOOKS_LIKE_HEALTH
    unranked = len(found.estimates) - len(found.below) - len(found.above)
    if len(found.estimates) > MOST_NAMED and (found.below or found.above) and unranked > 1:
        return _("The other areas cannot be ranked, because their intervals overlap or their figures are doubtful.")
    return None


OMISSION_LOOKS_LIKE_HEALTH = _("Where deaths go unregistered, a low mortality may be no more than omission.")


def standardization(found: Standardization, voice: Voice) -> Text:
    return joined(standardized_range(found, voice), split(found.split, voice), drawn_level(found, voice))


def standardized_range(found: Standardization, voice: Voice) -> Text:
    rate, highest, lowest = quantities.STANDARDIZED_RATE, found.areas[0], found.areas[-1]
    return _(
        "Once age structure is allowed for, the registered death rate runs from {lowest} in {low_area} to {highest} in "
        "{high_area}.",
        lowest=voice.short(rate, lowest.standardized),
        highest=voice.amount(rate, highest.standardized),
        low_area=lowest.area,
        high_area=highest.area,
    )


def split(found: Split, voice: Voice) -> Text:
    share = found.structure / found.crude if found.crude else 0
    values = {
        "higher": found.higher.area,
        "lower": found.lower.area,
        "gap": voice.amount(quantities.CRUDE_RATE, found.crude),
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


def drawn_level(found: Standardization, voice: Voice) -> Text | None:
    if (pair := found.drawn_level) is None:
        return None
    return _(
        "{higher} and {lower}, with crude rates of {first} and {second}, draw level once standardized.",
        higher=pair.higher.area,
        lower=pair.lower.area,
        first=voice.short(quantities.CRUDE_RATE, pair.higher.crude),
        second=voice.short(quantities.CRUDE_RATE, pair.lower.crude),
    )


def how_standardized(found: Standardization) -> Iterator[Text]:
    yield _("An old population has a high crude death rate even if its mortality is low.")
    yield _(
        "Direct standardization applies each area's rates by age to one standard population; the indirect kind "
        "applies the standard's rates to each area's population."
    )
    yield standard_named(found)


def births_as_weights(found: Standardization) -> Text | None:
    text = _("Births stand for the population under age 1, so even the standard's own rate changes a little.")
    return text if found.weighs_infants_by_births else None


def standard_named(found: Standardization) -> Text:
    return (
        _("The standard is {area}.", area=found.standard)
        if found.standard
        else _("The standard is all the areas together.")
    )


def largest_shift(found: Standardization) -> Text:
    area = max(found.areas, key=lambda area: abs(area.standardized - area.crude))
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


def oldest_and_youngest(found: Standardization) -> Text | None:
    """Compares the shares of the old, where the age groups tell them apart."""
    old = found.ages.starts >= _OLD
    shares = {area.area: area.people[old].sum() / area.people.sum() for area in found.areas if area.people.sum() > 0}
    if not old.any() or len(shares) < 2:
        return None
    oldest, youngest = max(shares, key=shares.__getitem__), min(shares, key=shares.__getitem__)
    return _(
        "People aged {age} and over are {most:.1%} of the population in {oldest}, and {least:.1%} in {youngest}.",
        age=int(found.ages.starts[old][0]),
        most=shares[oldest],
        least=shares[youngest],
        oldest=oldest,
        youngest=youngest,
    )


AGES_AT_DEATH = _(
    "Age structure also shapes the ages at which people die: an old population has more of its deaths at old ages, "
    "whatever its rates."
)


def split_in_full(found: Split, voice: Voice) -> Text:
    if not 0 < found.structure < found.crude:
        return split(found, voice)
    return _(
        "The crude rate of {higher} exceeds that of {lower} by {gap}, of which {structure} is due to age structure and "
        "{mortality} to mortality.",
        higher=found.higher.area,
        lower=found.lower.area,
        gap=voice.amount(quantities.CRUDE_RATE, found.crude),
        structure=voice.short(quantities.CRUDE_RATE, found.structure),
        mortality=voice.short(quantities.CRUDE_RATE, found.mortality),
    )

"""Sentences on the completeness of registration."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from cabalidad.common.text import Message, Text, _, joined, number
from cabalidad.publishing.conclusions.registration import (
    ChildCohorts,
    Registration,
    ShiftedRatios,
    StandardGraphs,
    Tally,
    completeness_of,
)
from cabalidad.publishing.paper.voice import MOST_NAMED, Voice, adult_deaths, ending_with_interval, named, people
from cabalidad.publishing.wording import listed
from cabalidad.synthesis.verdict import Verdict

_MOST_LISTED = 5
_SHORT, _AMPLE, _ERRATIC = 0.9, 1.1, 0.25
"""The shares of deaths registered that count as short and as ample, and the range of shares that is erratic."""
_DOUBTS = {
    "heavy_migration": _("heavy migration"),
    "coverage_gap": _("censuses of very unequal coverage"),
    "wide_interval": _("a wide interval"),
    "doubtful_data": _("faults that the checks found"),
    "completeness_high": _("far more deaths than expected"),
    "completeness_low": _("the absence of most deaths"),
    "few_deaths": _("too few deaths"),
    "doubtful_input": _("a doubtful figure for one sex"),
}


def verdict(registration: Registration, voice: Voice) -> Text:
    verdict = registration.verdict
    when: Message = (
        _("{area} in {years}", area=voice.whole, years=verdict.period.short) if voice.whole else verdict.period.short
    )
    share, lower, upper = (number(bound, ".0%") for bound in verdict.completeness)
    values = {"deaths": adult_deaths(verdict.sex), "when": when, "share": voice.marked(share, registration.doubtful)}
    if verdict.kind == "not_measurable":
        cannot = _("These data cannot measure what share of {deaths} was registered in {when}.", **values)
        return joined(cannot, replace(verdict, detail=None).reason, *map(_other_sex, registration.other_sexes))
    if registration.chosen_by_authors:
        opening = _("The authors take {share} of {deaths} to have been registered in {when}.", **values)
    elif verdict.kind == "incomplete":
        opening = _("Registration of {deaths} was incomplete in {when}: about {share} were registered.", **values)
    elif verdict.only_nearly_complete:
        opening = _(
            "Registration of {deaths} was complete or nearly so in {when}: about {share} were registered.", **values
        )
    else:
        opening = _(
            "Registration of {deaths} was complete in {when}, as far as these data can tell: the register holds "
            "{share} of the deaths expected.",
            **values,
        )
    return joined(
        ending_with_interval(opening, lower, upper),
        _shortfall(verdict) if voice.gives_shortfall else None,
        *map(_other_sex, registration.other_sexes),
        _corrected_alone(registration),
    )


def _shortfall(verdict: Verdict) -> Text | None:
    text = _("A shortfall of up to {missing:.0%} cannot be ruled out.", missing=1 - verdict.completeness[1])
    return text if verdict.leaves_room_for_shortfall else None


def _other_sex(verdict: Verdict) -> Text:
    values = {"people": people(verdict.sex), "value": verdict.completeness[0]}
    return {
        "complete": _("For {people} alone it may have been complete ({value:.0%}).", **values),
        "incomplete": _("For {people} alone it was incomplete ({value:.0%}).", **values),
        "not_measurable": _("For {people} alone it cannot be measured.", **values),
    }[verdict.kind]


def _corrected_alone(registration: Registration) -> Text | None:
    alone = registration.corrected_alone
    if alone is None:
        return None
    return _(
        "Only the deaths of {people}, estimated at {value:.0%}, are adjusted.",
        people=people(alone.sex),
        value=alone.value,
    )


def verdict_in_detail(registration: Registration) -> Iterator[Text]:
    verdict = registration.verdict
    value, lower, upper = verdict.completeness
    if verdict.undecided:
        yield _("Any completeness from {lower:.0%} to {upper:.0%} would fit them.", lower=lower, upper=upper)
    if verdict.kind != "not_measurable" and value > 1:
        yield _(
            "A figure above 100% comes from chance, from misstated ages or from people whom the census missed. No "
            "registered death is removed on that account."
        )
    if verdict.kind == "incomplete" and registration.missed_a_year >= 1:
        yield _("That leaves about {count:,.0f} deaths a year unregistered.", count=rounded(registration.missed_a_year))


def rounded(count: float) -> float:
    """Rounds a count to two significant digits."""
    return round(count, min(0, 1 - int(math.log10(count))))


def tally(tally: Tally, voice: Voice) -> Text:
    """Names the areas where they are few, and otherwise counts them and names the least complete."""
    period = tally.period.short if tally.period else ""
    when = joined(" ", _("in {years}", years=period), by="") if period and period != voice.introduced else ""
    subject = (
        _("registration of {deaths}", deaths=adult_deaths(voice.sex)) if voice.introduced is None else _("registration")
    )
    if not (tally.complete or tally.incomplete):
        return _("In none of the areas can the {subject}{when} be measured.", subject=subject, when=when)

    def with_value(of_area: Verdict) -> Text:
        share = voice.marked(number(of_area.completeness[0], ".0%"), of_area.area in tally.doubtful)
        return joined(of_area.area, " (", share, ")", by="")

    unmeasured = [verdict.area for verdict in tally.unmeasurable]
    rest = _("It cannot be measured in {areas}.", areas=named(unmeasured)) if unmeasured else None
    if tally.count <= _MOST_LISTED:
        complete, incomplete = (
            listed(verdict.area for verdict in tally.complete),
            listed(map(with_value, tally.incomplete)),
        )
    else:
        complete, incomplete = (
            _("{count:,.0f} of the {total:,.0f} areas", count=len(group), total=tally.count)
            if len(group) < tally.count
            else _("all {total:,.0f} areas", total=tally.count)
            for group in (tally.complete, tally.incomplete)
        )
        if tally.incomplete:
            count = number(len(tally.incomplete), ",.0f") if tally.complete else incomplete
            worst = with_value(tally.incomplete[0])
            incomplete = _("{count}, most of all in {area}", count=count, area=worst) if tally.incomplete[1:] else worst
    values = {"subject": subject, "when": when, "complete": complete, "incomplete": incomplete}
    if not tally.complete:
        return joined(_("{subject:capital}{when} was incomplete in {incomplete}.", **values), rest)
    if not tally.incomplete:
        return joined(_("{subject:capital}{when} seems complete in {complete}.", **values), rest)
    if voice.after_regions:
        return _("It seems complete in {complete}, and falls short in {incomplete}.", **values)
    return joined(
        _("{subject:capital}{when} seems complete in {complete}, and was incomplete in {incomplete}.", **values), rest
    )


def why_doubtful(tally: Tally) -> Text | None:
    counts = Counter(code for codes in tally.doubtful.values() for code in set(codes) if code in _DOUBTS)
    if not counts:
        return None
    reasons = [_DOUBTS[code] for code in sorted(counts, key=lambda code: (-counts[code], code))[:2]]
    return _(
        "The estimate is only a guide (†) in {areas}, because of {reasons:or}.",
        areas=named(list(tally.doubtful)),
        reasons=reasons,
    )


def why_unmeasurable(tally: Tally) -> Iterator[Text]:
    by_obstacle: dict[str, list[Verdict]] = {}
    for verdict in tally.unmeasurable:
        by_obstacle.setdefault(verdict.obstacle, []).append(verdict)
    for alike in sorted(by_obstacle.values(), key=lambda group: -len(group))[:3]:
        where = named([verdict.area for verdict in alike], _MOST_LISTED)
        reason = _("In {areas}, {sentence:lower}", areas=where, sentence=replace(alike[0], detail=None).reason)
        lower, upper = (number(bound, ".0%") for bound in alike[0].completeness[1:])
        yield ending_with_interval(reason, lower, upper) if alike[0].undecided and len(alike) == 1 else reason


def tally_in_a_line(tally: Tally) -> Text:
    areas = [verdict.area for verdict in tally.incomplete]
    if not areas:
        return _("No area is shown to miss adult deaths.")
    if len(areas) == tally.count > MOST_NAMED:
        return _("Adult deaths go unregistered in every area, most of all in {area}.", area=areas[0])
    if len(areas) <= MOST_NAMED:
        return _("Adult deaths go unregistered in {areas}.", areas=areas)
    return _(
        "Adult deaths go unregistered in {count:,.0f} of the {total:,.0f} areas, most of all in {area}.",
        count=len(areas),
        total=tally.count,
        area=areas[0],
    )


def evidence(graphs: StandardGraphs) -> Text:
    values = {"line": completeness_of(graphs.line), "lowest": graphs.lowest, "highest": graphs.highest}
    return {
        "level": _(
            "The slope of the growth balance gives {line:.0%}, and the ratios used stay between {lowest:.0%} and "
            "{highest:.0%}.",
            **values,
        ),
        "rising": _(
            "The slope of the growth balance gives {line:.0%}, but the ratios rise with age, from {lowest:.0%} to "
            "{highest:.0%}.",
            **values,
        ),
        "falling": _(
            "The slope of the growth balance gives {line:.0%}, but the ratios fall with age, from {highest:.0%} to "
            "{lowest:.0%}.",
            **values,
        ),
    }[graphs.drift]


def how_to_read_evidence(graphs: StandardGraphs) -> tuple[Text, Text]:
    """Gives the sentence that introduces the two graphs, and what they show."""
    drift = {
        "level": _("Over the ages used they show no drift, which supports one figure for all adults."),
        "rising": _("Here they rise with age, as they do when ages at death are overstated or growth is put too high."),
        "falling": _(
            "Here they fall with age, as they do when the deaths of the old are registered worse or growth is put too "
            "low."
        ),
    }[graphs.drift]
    return _("Two standard graphs show the evidence."), joined(
        _(
            "In the growth balance, sound data fall on a straight line, whose slope is the factor by which deaths must "
            "be multiplied. The method of extinct generations rebuilds the population from its deaths, and the ratios "
            "to the population counted should be the same at every age."
        ),
        drift,
    )


def shifted_ratios(shift_test: ShiftedRatios) -> Text:
    parts = [
        _(
            "from {plain:.0%} to {shifted:.0%} for {people}",
            plain=plain,
            shifted=shifted,
            people=people(area_result.sex),
        )
        if area_result.sex != "both"
        else _("from {plain:.0%} to {shifted:.0%}", plain=plain, shifted=shifted)
        for area_result, plain, shifted in zip(shift_test.sexes, shift_test.plain, shift_test.shifted, strict=True)
    ]
    return _("Lowering every age at death by five years moves the ratios {changes}.", changes=parts)


SHIFT_PURPOSE = _("Mina's test shows how far the result depends on the ages stated at death.")


def shift_meaning(shift_test: ShiftedRatios) -> Text:
    return _(
        "If those ages were five years too high, the ratios would be about {points:.0f} points lower. The shifted "
        "ratios are no estimate of completeness, since they fall below 100% even with perfect data.",
        points=100 * (sum(shift_test.plain) - sum(shift_test.shifted)) / len(shift_test.plain),
    )


def older_cohorts(cohorts: ChildCohorts) -> Text | None:
    share = cohorts.older_death_share
    if not math.isfinite(share):
        return None
    values = {"years": cohorts.span(older=True), "share": share}
    if share < _SHORT:
        return _("Among children born in {years}, only {share:.0%} of deaths were registered.", **values)
    if share > _AMPLE:
        return _(
            "Among children born in {years}, the register holds more deaths than the mothers' reports imply.", **values
        )
    return _("Among children born in {years}, the register holds about {share:.0%} of the deaths expected.", **values)


def cohorts_in_detail(cohorts: ChildCohorts) -> Iterator[Text]:
    yield _(
        "The children counted at each age are the survivors of one year's births, so their chance of survival gives "
        "the births that should have been registered."
    )
    if len(shares := cohorts.death_shares(older=True)) > 1:
        yield _(
            "It also gives their deaths. In the cohorts born in {years}, which the census counts best, the register "
            "holds between {lowest:.0%} and {highest:.0%} of those.",
            years=cohorts.span(older=True),
            lowest=shares.min(),
            highest=shares.max(),
        )
        yield _("The figure for deaths is rougher than that for births, since any error in survival passes into it.")
    if len(shares := cohorts.death_shares(older=False)) > 1 and shares.max() - shares.min() > _ERRATIC:
        yield _(
            "In the younger cohorts it runs from {lowest:.0%} to {highest:.0%}, so their pooled figure is less sure.",
            lowest=shares.min(),
            highest=shares.max(),
        )
    if cohorts.most_undercounted is not None:
        yield _(
            "The youngest cohorts seem to have more births registered than took place, because the census missed "
            "young children. They are left out of the figure for births."
        )


def cohorts_in_a_line(cohorts: ChildCohorts) -> Text:
    values = {"years": cohorts.span(older=True), "births": completeness_of(cohorts.area_result, "birth_completeness")}
    if math.isfinite(deaths := cohorts.older_death_share):
        return _(
            "For children born in {years}, the register holds {births:.0%} of the births and {deaths:.0%} of the "
            "deaths.",
            deaths=deaths,
            **values,
        )
    return _("The register holds {births:.0%} of the births that the census implies for {years}.", **values)

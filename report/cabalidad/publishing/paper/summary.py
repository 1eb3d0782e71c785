"""The first page: the finding in 150 words, one table and one figure."""

from collections.abc import Iterator
from dataclasses import replace

from cabalidad.common.language import LANGUAGES, language
from cabalidad.common.text import Text, _, joined
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.age_structure import Standardization
from cabalidad.publishing.conclusions.ages import AgeReporting
from cabalidad.publishing.conclusions.comparison import Adoption
from cabalidad.publishing.conclusions.deciding import Conclusion
from cabalidad.publishing.conclusions.differences import AreaSpread, AreaTrends, SexGap, Trend
from cabalidad.publishing.conclusions.faults import Fault, Repair
from cabalidad.publishing.conclusions.mortality import Hump, LatestLevel
from cabalidad.publishing.conclusions.outlook import Fitness, Limit
from cabalidad.publishing.conclusions.registration import ChildCohorts, Registration, Tally
from cabalidad.publishing.document import Figure, Paragraph, Section
from cabalidad.publishing.paper.draft import Draft
from cabalidad.publishing.paper.sentences import data, differences, methods, mortality, outlook, registration
from cabalidad.publishing.paper.voice import Voice, mentioned

MOST_WORDS = 150
_WORDS_OF_CITATION = 9
_MOST_LEVELS = 4
_NO_ESTIMATE = _("These data allow no estimate of mortality or of the completeness of registration.")


def summary(draft: Draft) -> Section:
    """Writes the first page.

    The finding and its main doubt are always said. Further conclusions are added in order of rank while they fit.
    """
    table, figure = draft.main_table, _figure(draft)
    findings = list(_findings(draft)) or [*_quality_alone(draft), _NO_ESTIMATE]
    doubts = list(_doubts(draft))
    closing = [outlook.fitness(fitness) for fitness in draft.conclusions.all(Fitness)]
    if links := mentioned(table, figure):
        closing.append(_("See {exhibits}.", exhibits=links))
    # The sentence that cites the exhibits is allowed a fixed number of words, and so is not counted here.
    said = [*findings[:1], *doubts[:1], *(closing[:-1] if links else closing)]
    for sentence in [*findings[1:5], *doubts[1:2], *findings[5:], *doubts[2:]]:
        jumps_a_graver_doubt = sentence in doubts and doubts[doubts.index(sentence) - 1] not in said
        if not jumps_a_graver_doubt and _words([*said, sentence]) <= MOST_WORDS - _WORDS_OF_CITATION:
            said.append(sentence)
    parts = (
        [finding for finding in findings if finding in said],
        [*(doubt for doubt in doubts if doubt in said), *closing],
    )
    paragraphs = [Paragraph(joined(*part), "lead") for part in (parts if doubts else [[*parts[0], *parts[1]]])]
    return Section(_("Summary"), [*paragraphs, *draft.print_here(table, figure)])


def _words(sentences: list[Text]) -> int:
    """Counts the words in the wordiest language, so that every language says the same."""
    return max(len(language(code)(joined(*sentences)).split()) for code in LANGUAGES)


def _findings(draft: Draft) -> Iterator[Text]:
    voice, levels = replace(draft.voice, gives_shortfall=not draft.setting.parts), draft.conclusions.all(LatestLevel)
    for conclusion in (
        ranked for ranked in draft.conclusions.ranked if not any(ranked is late for late in levels[_MOST_LEVELS:])
    ):
        if sentence := _in_brief(conclusion, draft, voice):
            yield sentence
            voice = replace(_after(conclusion, voice), intervals=False)


def _after(conclusion: Conclusion, voice: Voice) -> Voice:
    """Notes what a sentence has said, so that the next need not repeat it."""
    match conclusion:
        case Registration(verdict=verdict):
            return voice.after(verdict.period.short)
        case Tally(period=period, level=level):
            return replace(voice.after(period.short if period else ""), after_regions=level == "regions")
        case LatestLevel():
            return voice.after_level(conclusion)
    return voice.after("")


def _in_brief(conclusion: Conclusion, draft: Draft, voice: Voice) -> Text | None:
    """Words a conclusion for the summary.

    It gives None for one that is no news: a difference within its errors, or an assumed value.
    """
    match conclusion:
        case Registration():
            return registration.verdict(conclusion, voice)
        case Tally():
            return registration.tally(conclusion, voice)
        case LatestLevel() if conclusion.measurement.basis != "assumed" and not conclusion.repeats_another:
            return mortality.level(conclusion, voice)
        case Hump():
            return mortality.hump(conclusion)
        case ChildCohorts():
            return registration.older_cohorts(conclusion)
        case Standardization():
            return differences.standardization(conclusion, voice)
        case AreaTrends() if conclusion.rises or conclusion.falls:
            return differences.area_trends(conclusion, voice)
        case Trend() if conclusion.exceeds_errors:
            return differences.trend(conclusion, voice)
        case SexGap() if conclusion.exceeds_errors:
            return differences.sex_gap(conclusion, voice)
        case AreaSpread() if conclusion.quantity is not quantities.COMPLETENESS and not draft.standardization:
            is_news = conclusion.below or conclusion.above or draft.setting.lead is None
            return differences.area_spread(conclusion, voice) if is_news else None
        case Adoption() if conclusion.departs_far:
            return methods.departure(conclusion)
    return None


def _quality_alone(draft: Draft) -> Iterator[Text]:
    for reporting in draft.conclusions.all(AgeReporting):
        yield from data.age_reporting(reporting)
        yield joined(data.age_anomaly(reporting), data.age_anomaly_meaning(reporting))


def _doubts(draft: Draft) -> Iterator[Text]:
    """Yields the doubts, the gravest first: a fault that bears on the estimates, a repair, and then the limits."""
    setting, verdict = draft.setting, draft.conclusions.first(Registration)
    if verdict and verdict.verdict.obstacle == "ages":  # the verdict has named the fault, and this gives its size
        yield from (next(data.age_reporting(reporting)) for reporting in draft.conclusions.all(AgeReporting))
    else:
        grave = sorted(
            (fault for fault in draft.conclusions.all(Fault) if fault.is_grave),
            key=lambda fault: fault.kind == "errors",
        )
        yield from (data.doubt(fault, setting, at == 0) for at, fault in enumerate(grave[:2]))
    choices = (
        methods.without_the_choice(adoption)
        for adoption in draft.conclusions.all(Adoption)
        if adoption.choice_contradicts_data
    )
    yield from filter(None, choices)
    yield from (data.repair(repair, setting) for repair in draft.conclusions.all(Repair)[:1])
    said_with_fitness = any(fitness.assumes_children for fitness in draft.conclusions.all(Fitness))
    passed_over = ["no_register", "oldest_cohort", *["children_from_register"] * said_with_fitness]
    limits = [
        limit
        for limit in draft.conclusions.all(Limit)
        if 2 * len(limit.areas) > len(setting.subjects) and limit.kind not in passed_over
    ]
    yield from (outlook.limit_in_brief(limit) for limit in limits[:2])


def _figure(draft: Draft) -> Figure | None:
    """Picks the figure that shows the first conclusion."""
    verdict = draft.conclusions.first(Registration)
    if verdict and verdict.verdict.obstacle in ("ages", "wrong_counts"):
        shows_it = any(reporting.has_anomaly for reporting in draft.conclusions.all(AgeReporting))
        if shows_it or verdict.verdict.obstacle == "wrong_counts":
            return draft.ages_figure if shows_it else None
    candidates = (
        *([draft.areas_figure] if draft.conclusions.first(Tally) else []),
        draft.methods_figure,
        draft.death_rates_figure,
        draft.arrows_figure,
        draft.cohorts_figure,
        draft.dated_figure,
        draft.areas_figure,
        draft.ages_figure,
    )
    return next(filter(None, candidates), None)

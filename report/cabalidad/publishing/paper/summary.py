"""The first page: the finding in 150 words, one table and one figure."""

from collections.abc import Iterator
from dataclasses import replace

from cabalidad.common.language import LANGUAGES, language
from cabalidad.common.text import Text, Words, _, joined
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.age_structure import Standardization
from cabalidad.publishing.conclusions.ages import AgeReporting
from cabalidad.publishing.conclusions.comparison import Adoption
from cabalidad.publishing.conclusions.deciding import Conclusion
from cabalidad.publishing.conclusions.differences import AreaSpread, AreaTrends, SexGap, Trend
from cabalidad.publishing.conclusions.faults import Fault, Repair
from cabalidad.publishing.conclusions.mortality import Hump, Level
from cabalidad.publishing.conclusions.outlook import Fitness, Limit
from cabalidad.publishing.conclusions.registration import Cohorts, Registration, Tally
from cabalidad.publishing.document import Figure, Paragraph, Section
from cabalidad.publishing.paper.draft import Draft
from cabalidad.publishing.paper.sentences import data, differences, methods, mortality, outlook, registration
from cabalidad.publishing.paper.voice import Voice, cited

MOST_WORDS = 150
_WORDS_OF_CITATION = 5
_MOST_LEVELS = 4
_NO_ESTIMATE = _("These data allow no estimate of mortality or of the completeness of registration.")


def summary(draft: Draft) -> Section:
    """The finding and its main doubt are always said. Further conclusions are added in order of rank while they fit."""
    table, figure = draft.main_table, _figure(draft)
    findings = list(_findings(draft)) or [_NO_ESTIMATE, *_quality_alone(draft)]
    doubts = list(_doubts(draft))
    fitness = [outlook.fitness(each, draft.setting, draft.voice) for each in draft.found.all(Fitness)]
    said, room = [*findings[:1], *doubts[:1], *fitness], MOST_WORDS - _WORDS_OF_CITATION
    for sentence in [*findings[1:3], *doubts[1:2], *findings[3:], *doubts[2:]]:
        if _words([*said, sentence]) <= room:
            said.append(sentence)
    found: list[Words] = [each for each in findings if each in said]
    found[-1] = cited(found[-1], table, figure)
    qualified = [each for each in (*doubts, *fitness) if each in said]
    paragraphs = [Paragraph(joined(*each), "lead") for each in (found, qualified) if each]
    return Section(_("Summary"), [*paragraphs, *draft.print_here(table, figure)])


def _words(sentences: list[Text]) -> int:
    """Counts in the wordiest language, so that every language says the same."""
    return max(len(language(code)(joined(*sentences)).split()) for code in LANGUAGES)


def _findings(draft: Draft) -> Iterator[Text]:
    voice, levels = draft.voice, 0
    for conclusion in draft.found.ranked:
        levels += isinstance(conclusion, Level)
        if not (isinstance(conclusion, Level) and levels > _MOST_LEVELS) and (
            sentence := _in_brief(conclusion, draft, voice)
        ):
            yield sentence
            voice = replace(voice, intervals=False, introduced=voice.introduced or _years_of(conclusion))


def _years_of(conclusion: Conclusion) -> str:
    match conclusion:
        case Registration(verdict=verdict):
            return verdict.period.short
        case Tally(period=period) if period:
            return period.short
        case Level(measurement=figure) if not figure.from_reports:
            return conclusion.years
    return ""


def _in_brief(conclusion: Conclusion, draft: Draft, voice: Voice) -> Text | None:
    """Gives nothing for a conclusion that is no news: a difference within its errors, or an assumed figure."""
    match conclusion:
        case Registration():
            return registration.verdict(conclusion, voice)
        case Tally():
            return registration.tally(conclusion, voice)
        case Level() if conclusion.measurement.basis != "assumed" and not conclusion.repeats_another:
            return mortality.level(conclusion, voice)
        case Hump():
            return mortality.hump(conclusion)
        case Cohorts():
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
            is_news = conclusion.below or conclusion.above or draft.found.ranked[0] is conclusion
            return differences.area_spread(conclusion, voice) if is_news else None
        case Adoption() if conclusion.departs_far and not conclusion.fit.corrected.adults.overridden:
            return methods.departure(conclusion)
    return None


def _quality_alone(draft: Draft) -> Iterator[Text]:
    for reporting in draft.found.all(AgeReporting):
        yield from data.age_reporting(reporting)
        yield data.age_anomaly(reporting)


def _doubts(draft: Draft) -> Iterator[Text]:
    """From the one that matters most: a fault that bears on the figures, a repair, and then the limits."""
    setting, verdict = draft.setting, draft.found.first(Registration)
    if verdict and verdict.verdict.obstacle == "ages":  # the verdict has named the fault, and this gives its size
        yield from (next(data.age_reporting(each)) for each in draft.found.all(AgeReporting))
    else:
        grave = [each for each in draft.found.all(Fault) if each.casts_doubt and each.is_widespread]
        yield from (data.doubt(each, setting) for each in grave[:2])
    yield from (data.repair(each, setting) for each in draft.found.all(Repair)[:1])
    limits = [
        each for each in draft.found.all(Limit) if 2 * each.areas > len(setting.subjects) and each.kind != "no_register"
    ]
    yield from (outlook.limit(each, setting) for each in limits[:2])


def _figure(draft: Draft) -> Figure | None:
    """Takes the one that shows the first conclusion."""
    verdict = draft.found.first(Registration)
    if verdict and verdict.verdict.obstacle in ("ages", "wrong_counts") and draft.ages_figure:
        return draft.ages_figure
    candidates = (
        *([draft.areas_figure] if draft.found.first(Tally) else []),
        draft.methods_figure,
        draft.death_rates_figure,
        draft.arrows_figure,
        draft.cohorts_figure,
        draft.dated_figure,
        draft.areas_figure,
        draft.ages_figure,
    )
    return next(filter(None, candidates), None)

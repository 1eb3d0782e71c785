"""The answers and their caveats, in words that a director understands."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.methods.framework.exhibits import Comment
from cabalidad.methods.framework.headlines import COMPLETENESS
from cabalidad.publishing.document import Paragraph
from cabalidad.publishing.report_context import ReportContext, cases, last_cases, without_repetition
from cabalidad.publishing.technical import prose
from cabalidad.publishing.technical.remarks import with_titles
from cabalidad.publishing.wording import dedup_key, distinct, labelled, listed
from cabalidad.synthesis.estimate_arrays import REGISTERED, latest
from cabalidad.synthesis.verdict import WITHOUT_FIT, tally

_MOST_LETTERS = 700
"""The most letters of answers on the first page.

More, with the caveats, would leave no room for its table and chart.
"""
_RELATIVE_TO_CENSUS = _(
    "Completeness is measured against the census, which may itself miss people. It says nothing of the deaths of "
    "children under five, which are usually registered worse."
)


def answers(context: ReportContext) -> Iterator[Paragraph]:
    """Yields the paragraphs of answers.

    The verdict leads, unless the study was never fit for one. Then it follows what the data do show.
    """
    verdicts = [Paragraph(text, "lead") for text in _verdicts_without_answers(context)]
    judged = any(of_area[0].obstacle not in set(WITHOUT_FIT) - {"errors"} for of_area in context.verdicts.values())
    yield from (*verdicts, *_answers(context)) if judged else (*_answers(context), *verdicts)


def _verdicts_without_answers(context: ReportContext) -> list[Text]:
    """Words the verdicts that are not among the answers of `recommended`."""
    if not context.few_areas:
        return [tally(context.verdicts)] if context.verdicts else []
    alike: dict[str, tuple[Text, list[str]]] = {}
    for area, (verdict, *_others) in context.verdicts.items():
        if verdict.obstacle in WITHOUT_FIT:
            text = verdict.sentence if context.one_area else replace(verdict, detail=None).sentence
            alike.setdefault(dedup_key(text), (text, []))[1].append(area)
    every = len(context.study.areas)
    return [text if len(areas) == every else labelled(listed(areas), text) for text, areas in alike.values()]


def _answers(context: ReportContext) -> Iterator[Paragraph]:
    comparison, areas = context.comparison, context.study.areas
    recommended = {area: _commented(context, area, "answer", True) for area in areas if context.few_areas}
    if any(recommended.values()):
        for area, texts in recommended.items():
            head = None if context.one_area else joined(area, ".", by="")
            if said := _within(texts, _MOST_LETTERS // len(areas)):
                yield Paragraph(joined(*said), "lead" if len(areas) <= 2 else "body", head)
        return
    headlines = context.leading_headlines[:2]
    if not context.one_area:
        texts = [prose.across_areas(context, headline, comparison.best(headline)) for headline in headlines]
    else:
        texts = [statement for _headline, statement in prose.statements(comparison, headlines)]
    others = _commented(context, areas[0], "answer", False) if context.one_area else []
    if context.runs and not texts:
        if all(run.method.topic == "data_quality" for run in context.runs):
            texts = [
                _("The data allow a judgement of their own quality, but no estimate of mortality or completeness.")
            ]
        others = others or (_commented(context, areas[0], "reading", False) if context.one_area else [])
    yield from (
        Paragraph(joined(*paragraph), "lead") for paragraph in (texts, _within(others, _MOST_LETTERS // 2)) if paragraph
    )


def caveats(context: ReportContext) -> list[Text]:
    areas = context.study.areas if context.few_areas else []
    if recommended := _recommended_caveats(context, areas):
        return _within(recommended, _MOST_LETTERS)
    texts = []
    headlines = context.leading_headlines[:2]
    first = latest(context.comparison.best(headlines[0])) if headlines else None
    if first is not None and first["doubtful"].all():
        texts.append(
            _(
                "{indicator}: every estimate is doubtful. Read the cautions before using any.",
                indicator=headlines[0].label,
            )
        )
    if first is not None and (first["basis"] == REGISTERED).all():
        texts.append(_("The figures come from the data as given, without correction."))
    if not context.few_areas and context.areas_unlike_models:
        texts.append(
            ngettext(
                "In one area young adults die far more than in any model table, as with AIDS or violence, and nothing "
                "measures child mortality. Life expectancy is therefore given from age 5.",
                "In {count:,.0f} areas young adults die far more than in any model table, as with AIDS or violence, "
                "and nothing measures child mortality. Life expectancy is therefore given from age 5.",
                len(context.areas_unlike_models),
            )
        )
    texts += [_RELATIVE_TO_CENSUS] * (COMPLETENESS in headlines)
    texts += _commented(context, areas[0], "caveat", False) if context.one_area else []
    return _within(texts, _MOST_LETTERS * 2 // 3)


def _recommended_caveats(context: ReportContext, areas: Sequence[str]) -> list[Text]:
    """Lists the caveats of `recommended`. One that does not hold of every area names those of which it does."""
    alike: dict[str, tuple[Text, list[str]]] = {}
    for area in areas:
        for text in _commented(context, area, "caveat", True):
            alike.setdefault(dedup_key(text), (text, []))[1].append(area)
    return [text if len(where) == len(areas) else labelled(listed(where), text) for text, where in alike.values()]


def _commented(context: ReportContext, area: str, role: str, synthesis: bool) -> list[Text]:
    """Lists an area's comments of one role: those of `recommended` if `synthesis` is set, or else of the others."""
    texts = []
    for run in (run for run in context.runs if (run.method.topic == "synthesis") == synthesis):
        area_results = without_repetition(last_cases(cases(run, [area])))
        for area_result in area_results:
            comments = [
                with_titles(exhibit.text, context)
                for exhibit in context.exhibits(area_result, Comment)
                if exhibit.role == role
            ]
            if comments and role == "answer" and (synthesis or len(area_results) > 1) and area_result.sex != "both":
                comments[0] = labelled(SEX_NAMES[area_result.sex], comments[0])
            texts += comments
    return distinct(texts)


def _within(texts: Sequence[Text], letters: int) -> list[Text]:
    """Keeps the first texts that fit within so many letters, and always the very first."""
    lengths = np.cumsum([len(dedup_key(text)) for text in texts])
    return [text for at, text in enumerate(texts) if at == 0 or lengths[at] <= letters]

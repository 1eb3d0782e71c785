"""The answers and their caveats, in words that a director understands."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.methods.framework.exhibits import Comment
from cabalidad.methods.framework.headlines import COMPLETENESS
from cabalidad.publishing.document import Paragraph
from cabalidad.publishing.material import Material, cases, last_cases, without_repetition
from cabalidad.publishing.technical import prose
from cabalidad.publishing.technical.remarks import with_titles
from cabalidad.publishing.wording import distinct, gist, labelled, listed
from cabalidad.synthesis.figures import REGISTERED, latest
from cabalidad.synthesis.verdict import WITHOUT_FIT, tally

_MOST_LETTERS = 700
"""Of answers, and half as many of caveats: more would not leave the page room for its table and chart."""
_RELATIVE_TO_CENSUS = _(
    "Completeness is measured against the census, which may itself miss people. It says nothing of the deaths of "
    "children under five, which are usually registered worse."
)


def answers(material: Material) -> Iterator[Paragraph]:
    """The verdict leads, unless the study was never fit for one. Then it follows what the data do show."""
    verdicts = [Paragraph(text, "lead") for text in _verdicts_without_answers(material)]
    judged = any(own[0].obstacle not in set(WITHOUT_FIT) - {"errors"} for own in material.verdicts.values())
    yield from (*verdicts, *_answers(material)) if judged else (*_answers(material), *verdicts)


def _verdicts_without_answers(material: Material) -> list[Text]:
    """Words the verdicts that are not among the answers of `recommended`."""
    if not material.few_areas:
        return [tally(material.verdicts)] if material.verdicts else []
    alike: dict[str, tuple[Text, list[str]]] = {}
    for area, (verdict, *_others) in material.verdicts.items():
        if verdict.obstacle in WITHOUT_FIT:
            text = verdict.sentence if material.one_area else replace(verdict, detail=None).sentence
            alike.setdefault(gist(text), (text, []))[1].append(area)
    every = len(material.study.areas)
    return [text if len(own) == every else labelled(listed(own), text) for text, own in alike.values()]


def _answers(material: Material) -> Iterator[Paragraph]:
    comparison, areas = material.comparison, material.study.areas
    recommended = {area: _commented(material, area, "answer", True) for area in areas if material.few_areas}
    if any(recommended.values()):
        for area, texts in recommended.items():
            head = None if material.one_area else joined(area, ".", by="")
            if said := _within(texts, _MOST_LETTERS // len(areas)):
                yield Paragraph(joined(*said), "lead" if len(areas) <= 2 else "body", head)
        return
    headlines = material.leading_headlines[:2]
    if not material.one_area:
        texts = [prose.across_areas(material, each, comparison.best(each)) for each in headlines]
    else:
        texts = [statement for _headline, statement in prose.statements(comparison, headlines)]
    others = _commented(material, areas[0], "answer", False) if material.one_area else []
    if material.runs and not texts:
        if all(run.method.topic == "data_quality" for run in material.runs):
            texts = [
                _("The data allow a judgement of their own quality, but no estimate of mortality or completeness.")
            ]
        others = others or (_commented(material, areas[0], "reading", False) if material.one_area else [])
    yield from (Paragraph(joined(*own), "lead") for own in (texts, _within(others, _MOST_LETTERS // 2)) if own)


def caveats(material: Material) -> list[Text]:
    areas = material.study.areas if material.few_areas else []
    if recommended := _recommended_caveats(material, areas):
        return _within(recommended, _MOST_LETTERS)
    texts = []
    headlines = material.leading_headlines[:2]
    first = latest(material.comparison.best(headlines[0])) if headlines else None
    if first is not None and first["doubtful"].all():
        texts.append(
            _(
                "{indicator}: every estimate is doubtful. Read the cautions before using any.",
                indicator=headlines[0].label,
            )
        )
    if first is not None and (first["basis"] == REGISTERED).all():
        texts.append(_("The figures come from the data as given, without correction."))
    if not material.few_areas and material.areas_unlike_models:
        texts.append(
            ngettext(
                "In one area young adults die far more than in any model table, as with AIDS or violence, and nothing "
                "measures child mortality. Life expectancy is therefore given from age 5.",
                "In {count:,.0f} areas young adults die far more than in any model table, as with AIDS or violence, "
                "and nothing measures child mortality. Life expectancy is therefore given from age 5.",
                len(material.areas_unlike_models),
            )
        )
    texts += [_RELATIVE_TO_CENSUS] * (COMPLETENESS in headlines)
    texts += _commented(material, areas[0], "caveat", False) if material.one_area else []
    return _within(texts, _MOST_LETTERS * 2 // 3)


def _recommended_caveats(material: Material, areas: Sequence[str]) -> list[Text]:
    """One that does not hold of every area names those of which it does."""
    found: dict[str, tuple[Text, list[str]]] = {}
    for area in areas:
        for text in _commented(material, area, "caveat", True):
            found.setdefault(gist(text), (text, []))[1].append(area)
    return [text if len(own) == len(areas) else labelled(listed(own), text) for text, own in found.values()]


def _commented(material: Material, area: str, role: str, synthesis: bool) -> list[Text]:
    """For an area, by the recommended method or else by the others."""
    texts = []
    for run in (run for run in material.runs if (run.method.topic == "synthesis") == synthesis):
        several = without_repetition(last_cases(cases(run, [area])))
        for shown in several:
            own = [with_titles(each.text, material) for each in material.exhibits(shown, Comment) if each.role == role]
            if own and role == "answer" and (synthesis or len(several) > 1) and shown.sex != "both":
                own[0] = labelled(SEX_NAMES[shown.sex], own[0])
            texts += own
    return distinct(texts)


def _within(texts: Sequence[Text], letters: int) -> list[Text]:
    lengths = np.cumsum([len(gist(text)) for text in texts])
    return [text for at, text in enumerate(texts) if at == 0 or lengths[at] <= letters]

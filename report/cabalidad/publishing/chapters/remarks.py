"""A method's failures, cautions and notes, each said once for all the cases that it concerns."""

from collections.abc import Iterator, Sequence

import numpy as np

from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.methods.framework.result import Remark, Result
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.document import Block, Bullets, Paragraph
from cabalidad.publishing.material import Material, Shown
from cabalidad.publishing.wording import gist, listed, sexes_named

_MOST_AREAS_NAMED = 3

Raised = list[tuple[Result, Remark, np.ndarray]]


def remarks(material: Material, run: MethodRun) -> Iterator[Block]:
    groups: dict[tuple[str, str, str], Raised] = {}
    for result in run.results:
        for remark in result.remarks:
            where = remark.where if remark.kind == "failure" else remark.where & ~result.failed
            if where.any():
                groups.setdefault((remark.kind, remark.check, remark.text.template), []).append((result, remark, where))

    def said(kind: str) -> list[Text]:
        return [_said(material, run, raised) for key, raised in groups.items() if key[0] == kind]

    if cautions := said("caution"):
        yield (
            Paragraph(cautions[0], "caution", _("Caution."))
            if len(cautions) == 1
            else Bullets(cautions, _("Cautions"), "caution")
        )
    if failures := said("failure"):
        yield Paragraph(joined(*failures), "small", _("No estimate."))
    if notes := said("note"):
        yield Paragraph(joined(*notes), "small", _("Notes."))


def with_titles(text: Text, material: Material) -> Text:
    """A message names another method by its id, which suits a terminal; the report gives its title."""
    titles = {run.method.id: run.method.title for run in material.analysis.runs}

    def titled(name: str, value: object) -> object:
        if isinstance(value, Text):
            return with_titles(value, material)
        if isinstance(value, list):
            return [titled(name, each) for each in value]
        if name.startswith("method") and isinstance(value, str) and value in titles:
            return _("“{title}”", title=titles[value])
        return value

    return Text(text.template, {name: titled(name, value) for name, value in text.values.items()}, text.plural)


def _said(material: Material, run: MethodRun, raised: Raised) -> Text:
    if not material.one_area:
        return _said_of_areas(material, raised)
    versions: dict[str, list[Result]] = {}
    texts = {}
    for result, remark, _where in sorted(raised, key=lambda each: -each[0].case.period.middle):
        text = with_titles(remark.text.at(0), material)
        texts[gist(text)] = text
        versions.setdefault(gist(text), []).append(result)
    (first, results), *others = versions.items()
    if not others and len(results) == len(run.results):
        return texts[first]
    rest = [result for _gist, own in others for result in own]
    likewise = _("Likewise, with other figures, for {cases}.", cases=_cases(run, rest)) if rest else None
    return joined(_("For {cases}:", cases=_cases(run, results)), texts[first], likewise)


def _cases(run: MethodRun, results: Sequence[Result]) -> Text:
    by_period: dict[str, set[str]] = {}
    for result in sorted(results, key=lambda each: each.case.period):
        by_period.setdefault(result.case.period.short, set()).add(result.case.sex)
    if len({result.case.period.short for result in run.results}) == 1:
        return sexes_named(*by_period.values())
    every_sex = {result.case.sex for result in run.results}
    return listed(
        period if sexes == every_sex else _("{period} ({sexes})", period=period, sexes=sexes_named(sexes))
        for period, sexes in by_period.items()
    )


def _said_of_areas(material: Material, raised: Raised) -> Text:
    areas = sorted({area for result, _remark, where in raised for area in result.areas[where].tolist()})
    result, remark, where = max(raised, key=lambda each: each[0].case.period.end)
    example = Shown(result, int(where.argmax()))
    text = with_titles(remark.text.at(example.position), material)
    ends = {gist(each.text.at(int(at))) for _result, each, own in raised for at in np.flatnonzero(own)[[0, -1]]}
    periods = {each.case.period.short for each, _remark, _where in raised}
    if len(areas) == len(material.study.areas):
        place = _("In every area")
    elif len(areas) <= _MOST_AREAS_NAMED:
        place = _("In {areas}", areas=areas)
    else:
        place = ngettext("In {count:,.0f} area", "In {count:,.0f} areas", len(areas))
    if len(ends) > 1:
        return _("{place}; for instance {case}: {remark}", place=place, case=material.name(example), remark=text)
    when = (
        joined("(", listed(sorted(periods)), ")", by="") if len(periods) <= _MOST_AREAS_NAMED and all(periods) else None
    )
    return joined(joined(place, when), text, by=": ")

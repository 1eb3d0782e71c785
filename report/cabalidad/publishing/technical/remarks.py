"""A method's failures, cautions and notes, each said once for all the cases that it concerns."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from cabalidad.common.text import Message, Text, _, joined, ngettext
from cabalidad.methods.framework.result import Remark, Result
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.document import Block, Bullets, CrossReference, Paragraph
from cabalidad.publishing.report_context import AreaResult, ReportContext, last_results
from cabalidad.publishing.wording import dedup_key, labelled, listed, sexes_named
from cabalidad.quality.aspects import ASPECTS
from cabalidad.quality.declaration import CHECKS

_MOST_AREAS_NAMED = 3
_MOST_OF_A_KIND = 3

Raised = list[tuple[Result, Remark, np.ndarray]]
"""The times that a remark was made: the result, the remark, and the mask of the areas that it concerns."""


def remarks(
    context: ReportContext, run: MethodRun, said: Collection[str] = (), told: Collection[str] = ()
) -> Iterator[Block]:
    """Yields a method's remarks.

    Those whose `dedup_key` is in `said` are only pointed to, and notes whose key is in `told` are left out.
    """
    kept = [(kind, text) for kind, text in _remarks_of(context, run) if kind != "note" or dedup_key(text) not in told]
    shared = any(dedup_key(text) in said for kind, text in kept if kind == "caution")
    kept = [(kind, text) for kind, text in kept if dedup_key(text) not in said]
    if shared and any(kind == "caution" for kind, _text in kept):
        kept.append(("caution", _("See also the cautions at the start of this chapter.")))
    elif shared:
        yield Paragraph(_("See the cautions at the start of this chapter."), "small", _("Caution."))
    yield from _blocks(kept)


def shared_remarks(context: ReportContext, runs: Sequence[MethodRun]) -> tuple[list[Block], set[str]]:
    """Gives the remarks that would be made in the same words of several methods, and the `dedup_key` of each."""
    alike: dict[str, tuple[str, Text, list[CrossReference]]] = {}
    for run in runs:
        for kind, text in _remarks_of(context, run):
            alike.setdefault(dedup_key(text), (kind, text, []))[2].append(CrossReference(run.method.id, bare=True))
    shared = {
        key: (kind, text, links) for key, (kind, text, links) in alike.items() if len(links) > 1 and kind != "failure"
    }
    texts = [(kind, joined(text, _("(Sections {numbers}.)", numbers=links))) for kind, text, links in shared.values()]
    return list(_blocks(texts)), set(shared)


def _blocks(texts: Sequence[tuple[str, Text]]) -> Iterator[Block]:
    cautions, failures, notes = (
        [text for its_kind, text in texts if its_kind == kind] for kind in ("caution", "failure", "note")
    )
    if len(cautions) == 1:
        yield Paragraph(cautions[0], "caution", _("Caution."))
    elif cautions:
        yield Bullets(cautions, _("Cautions"), "caution")
    if failures:
        yield Paragraph(joined(*failures), "small", _("No estimate."))
    if notes:
        yield Paragraph(joined(*notes), "small", _("Notes."))


def _remarks_of(context: ReportContext, run: MethodRun) -> list[tuple[str, Text]]:
    """Lists a method's remarks, each with its kind.

    With several areas, only the commonest of each kind in the last period are listed: findings.csv has the rest.
    """
    groups: dict[str, dict[tuple[str, str], Raised]] = {}
    for result in run.results if context.one_area else last_results(run):
        for remark in result.remarks:
            where = remark.where if remark.kind == "failure" else remark.where & ~result.failed
            if where.any():
                of_kind = groups.setdefault(remark.kind, {})
                subject = (
                    dedup_key(with_titles(remark.text, context)) if "check" in remark.text.values else remark.check
                )
                of_kind.setdefault((subject, remark.text.template), []).append((result, remark, where))
    texts = []
    for kind, of_kind in groups.items():
        if context.one_area:
            texts += [(kind, _said(context, run, raised)) for raised in of_kind.values()]
            continue
        commonest = sorted(of_kind.values(), key=lambda raised: -sum(where.sum() for *_rest, where in raised))
        texts += [(kind, _said_of_areas(context, run, raised)) for raised in commonest[:_MOST_OF_A_KIND]]
        if kind == "caution" and len(commonest) > _MOST_OF_A_KIND:
            texts.append(("note", _("Rarer cautions are in findings.csv.")))
    return texts


def with_titles(text: Text, context: ReportContext) -> Text:
    """Replaces the ids of methods and checks in a message, which suit a terminal, with their titles."""
    titles = {run.method.id: run.method.title for run in context.analysis.runs}

    def titled(name: str, value: object) -> object:
        if isinstance(value, Text):
            return with_titles(value, context)
        if isinstance(value, list):
            return [titled(name, item) for item in value]
        if name.startswith("method") and isinstance(value, str) and value in titles:
            return _("“{title}”", title=titles[value])
        if name == "check" and isinstance(value, str) and value in CHECKS:
            return _(
                "“{aspect}” ({chapter})", aspect=ASPECTS[CHECKS[value].aspect], chapter=CrossReference("data_quality")
            )
        return value

    return Text(text.template, {name: titled(name, value) for name, value in text.values.items()}, text.plural)


def _said(context: ReportContext, run: MethodRun, raised: Raised) -> Text:
    """Words a remark about one area, and names the sexes and periods that it concerns unless it concerns all."""
    versions: dict[str, list[Result]] = {}
    texts = {}
    for result, remark, _where in sorted(raised, key=lambda entry: -entry[0].case.period.middle):
        text = with_titles(remark.text.at(0), context)
        texts[dedup_key(text)] = text
        versions.setdefault(dedup_key(text), []).append(result)
    (first, results), *others = versions.items()
    if not others and len(results) == len(run.results):
        return texts[first]
    rest = [result for _key, of_version in others for result in of_version]
    likewise = _("Likewise, with other figures, for {cases}.", cases=_cases(run, rest)) if rest else None
    return joined(labelled(_("For {cases}", cases=_cases(run, results)), texts[first]), likewise)


def _cases(run: MethodRun, results: Sequence[Result]) -> Text:
    by_period: dict[str, set[str]] = {}
    for result in sorted(results, key=lambda result: result.case.period):
        by_period.setdefault(result.case.period.short, set()).add(result.case.sex)
    if len({result.case.period.short for result in run.results}) == 1:
        return sexes_named(*by_period.values())
    every_sex = {result.case.sex for result in run.results}
    return listed(
        period if sexes == every_sex else _("{period} ({sexes})", period=period, sexes=sexes_named(sexes))
        for period, sexes in by_period.items()
    )


def _said_of_areas(context: ReportContext, run: MethodRun, raised: Raised) -> Text:
    """Words a remark about several areas. Where its numbers differ, those of a typical area are given."""
    areas = sorted({area for result, _remark, where in raised for area in result.areas[where].tolist()})
    result, remark, where = max(raised, key=lambda entry: entry[0].case.period.end)
    example = AreaResult(result, _typical(remark.text, where))
    text = with_titles(remark.text.at(example.position), context)
    wordings = {dedup_key(text)} | {
        dedup_key(with_titles(remark.text.at(int(at)), context))
        for _result, remark, where_raised in raised
        for at in np.flatnonzero(where_raised)[[0, -1]]
    }
    everywhere = len(areas) == len(context.study.areas)
    if everywhere:
        place = _("In every area")
    elif len(areas) <= _MOST_AREAS_NAMED:
        place = _("In {areas}", areas=areas)
    else:
        place = ngettext("In {count:,.0f} area", "In {count:,.0f} areas", len(areas))
    sexes = {result.case.sex for result, _remark, _where in raised}
    all_sexes = {result.case.sex for result in run.results}
    if len(wordings) > 1:
        sex = sexes_named([example.sex]) if len(all_sexes) > 1 else None
        if len(areas) <= _MOST_AREAS_NAMED:
            others = [area for area in areas if area != example.area]
            cases = listed(others) if others else sexes_named(sexes - {example.sex})
            likewise = _("Likewise, with other figures, for {cases}.", cases=cases) if dedup_key(cases) else None
            return joined(_placed(_("In {areas}", areas=example.area), [sex, _period(run, raised)], text), likewise)
        case = joined(example.area, sex, _period(run, raised), by=", ")
        return labelled(_("{place} (a typical case is {case})", place=place, case=case), text)
    if everywhere and sexes == all_sexes:
        return text
    return _placed(place, [sexes_named(sexes) if sexes != all_sexes else None, _period(run, raised)], text)


def _placed(place: Text, details: Sequence[Message | None], text: Text) -> Text:
    within = joined(" (", joined(*details, by=", "), ")", by="") if any(details) else None
    return labelled(joined(place, within, by=""), text)


def _period(run: MethodRun, raised: Raised) -> str | None:
    """Gives the period of a remark, if the method has results for others too and the reader could mistake it."""
    periods = {result.case.period.short for result, _remark, _where in raised}
    return (
        periods.pop() if len(periods) == 1 and len({result.case.period.short for result in run.results}) > 1 else None
    )


def _typical(text: Text, where: np.ndarray) -> int:
    """Gives the position of the area whose number, in a remark made of several areas, is the middle one."""
    positions = np.flatnonzero(where)
    values = next(_values_by_area(text), positions[:0])
    order = np.argsort(values[positions], kind="stable") if len(values) else np.arange(len(positions))
    return int(positions[order[(len(positions) - 1) // 2]])


def _values_by_area(text: Text) -> Iterator[np.ndarray]:
    for value in text.values.values():
        if isinstance(value, Text):
            yield from _values_by_area(value)
        elif isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind == "f":
            yield value

"""A chapter per topic: the question, what its methods found together, and then each method."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Message, Text, _, joined, ngettext
from cabalidad.common.topics import TOPICS, Topic
from cabalidad.methods.framework.exhibits import Chart, Points
from cabalidad.methods.framework.headlines import BIRTH_COMPLETENESS, BIRTH_RATE, CORRECTION_FACTOR, Headline
from cabalidad.methods.framework.method import Method
from cabalidad.publishing.document import Block, CrossReference, Figure, Paragraph, Section
from cabalidad.publishing.report_context import ReportContext
from cabalidad.publishing.technical import prose
from cabalidad.publishing.technical.headline_tables import areas_by_method, methods_by_case, methods_over_areas
from cabalidad.publishing.technical.methods import SAMPLE_NOTE, method_section
from cabalidad.publishing.technical.remarks import shared_remarks
from cabalidad.synthesis.estimate_arrays import RECOMMENDED, EstimateArray, consensus, latest

_QUESTIONS: dict[Topic, Text] = {
    "direct_rates": _(
        "This chapter takes the data at face value. Its figures are not corrected for omission, and are the starting "
        "point against which any correction is measured."
    ),
    "child_mortality": _(
        "Children's deaths are the ones that registers miss most. What mothers report of the children that they have "
        "borne, and of those still alive, gives a measure that does not depend on the register. It refers to some "
        "years before the question was asked."
    ),
    "adult_mortality": _(
        "Adult mortality can be measured without trusting the number of registered deaths: from the ages at which "
        "people die, from the ages of the living, or from the survival of relatives. Each way rests on assumptions "
        "of its own."
    ),
    "death_registration": _(
        "The ages of the living, their growth and their deaths are bound together. If too few deaths are registered "
        "for the population that the census counts, the shortfall measures the omission. Completeness is therefore "
        "relative to the census, and holds for adults only."
    ),
    "birth_registration": _(
        "The children that women report, and the children that a census counts, tell how many were born. Set against "
        "the recorded births, they show how many go unrecorded."
    ),
    "population_dynamics": _(
        "The relations that bind age, growth and mortality also measure other things, and show how well the tables "
        "agree with each other."
    ),
}
_MODEL_ONLY = _(
    "The study has no deaths by age. This chapter gives the life table that usually goes with its child mortality."
)
_BIRTHS_UNCHECKED = _(
    "The ages of the living and their growth, or what women report, tell how many children are born. No method could "
    "set that against registered births."
)
_ONE_SEX_BIRTH_RATE = _("The birth rate of one sex counts only the births and the people of that sex.")
_TIMELINES = {"child_mortality": "q5", "adult_mortality": "q15_60"}
_SHORTEST_TIMELINE = 2
_MOST_HEADLINES_IN_PROSE = 2
_MOST_AREAS_LISTED = 30


def topic_chapter(context: ReportContext, topic: Topic) -> Section:
    runs = context.of_topic(topic)
    if not runs:
        return Section(TOPICS[topic], [])
    in_body = context.in_body(topic)
    shared, said = shared_remarks(context, in_body)
    title, question = _heading(context, topic)
    blocks = [*_findings(context, topic, title, question), *_timeline(context, topic), *shared]
    if not context.few_areas:
        blocks.append(Paragraph(SAMPLE_NOTE, "small"))
    if aside := [
        _("“{title}”", title=CrossReference(run.method.id, run.method.title))
        for run in runs
        if all(run is not other for other in in_body)
    ]:
        sentence = ngettext(
            "{names} has only doubtful results in its last period, so it is left to {annex}, with the reasons.",
            "These methods have only doubtful results in their last period: {names}. They are left to {annex}, with "
            "the reasons.",
            len(aside),
            annex=CrossReference("working"),
            names=aside,
        )
        blocks.append(Paragraph(sentence))
    return Section(title, [*blocks, *(method_section(context, run, said) for run in in_body)], key=topic)


def _heading(context: ReportContext, topic: Topic) -> tuple[Text, Text]:
    """Gives the chapter's title and opening, which promise only what its methods found."""
    results = [result for run in context.of_topic(topic) for result in run.results if not result.failed.all()]
    title, question = TOPICS[topic], _QUESTIONS[topic]
    if topic == "direct_rates" and not any(result.case.sources for result in results):
        return _("Model life table"), _MODEL_ONLY
    if topic == "birth_registration":
        if not any(np.isfinite(result.get(BIRTH_COMPLETENESS.indicator)).any() for result in results):
            title, question = _("Births and fertility"), _BIRTHS_UNCHECKED
        if any(result.case.sex != "both" and result.find(BIRTH_RATE.indicator) for result in results):
            question = joined(question, _ONE_SEX_BIRTH_RATE)
    return title, question


def _timeline(context: ReportContext, topic: Topic) -> Iterator[Block]:
    """Yields the estimates over time: a panel per sex or, with several areas, per area for the fullest sex."""
    indicator = _TIMELINES.get(topic)
    if not indicator or not context.few_areas:
        return
    timelines = [
        (area, sex, chart, dates)
        for area in context.study.areas
        for sex, chart in context.timeline.figures(area).get(indicator, [])
        if np.ptp(dates := _dates(chart)) >= _SHORTEST_TIMELINE
    ]
    if not timelines:
        return
    _area, fullest, first, most = max(timelines, key=lambda entry: (len(entry[3]), entry[1] == "both"))
    panels: list[tuple[Message, Chart]] = [
        (area, chart) for area, sex, chart, _its_dates in timelines if sex == fullest
    ]
    if context.one_area:
        panels = [(SEX_NAMES[sex], chart) for _area, sex, chart, dates in timelines if 3 * len(dates) >= len(most)]
    title = joined(first.title, None if context.one_area else SEX_NAMES[fullest], by=". ")
    figure = Figure(f"timeline-{indicator}", title, panels)
    yield Paragraph(
        _("Each estimate is placed at the date to which it refers in {figure}.", figure=CrossReference(figure))
    )
    yield figure


def _dates(chart: Chart) -> np.ndarray:
    spots = np.hstack(
        [np.array([layer.x, layer.y], dtype=float) for layer in chart.layers if isinstance(layer, Points)]
    )
    return spots[0, np.isfinite(spots).all(axis=0)]


def topic_tables(context: ReportContext, methods: Sequence[Method[Any, Any]]) -> dict[Headline, EstimateArray]:
    """Gives the estimates of these methods by headline, starting with the headlines that they put first."""
    comparison = context.comparison
    tables = {
        headline: comparison.table(headline, methods)
        for headline in comparison.headlines
        if headline is not CORRECTION_FACTOR
    }
    firsts = [method.headlines[0] for method in methods if method.headlines]
    in_order = sorted(tables, key=lambda headline: headline not in firsts)
    return {headline: tables[headline] for headline in in_order if len(tables[headline])}


def _findings(context: ReportContext, topic: Topic, chapter: Text, question: Text) -> Iterator[Block]:
    comparison = context.comparison
    methods = [run.method for run in context.of_topic(topic)]
    tables = topic_tables(context, methods)
    if not tables:
        yield Paragraph(question)
        return
    title = _("{topic}: main results", topic=chapter)
    table = (methods_by_case if context.few_areas else methods_over_areas)(context, title, tables)
    yield Paragraph(joined(question, _("The main results are in {table}.", table=CrossReference(table))))
    firsts = [method.headlines[0] for method in methods if method.headlines]
    discussed = [headline for headline in tables if headline in firsts and topic != "direct_rates"]
    discussed = discussed[:_MOST_HEADLINES_IN_PROSE]
    for headline in discussed:
        estimates = tables[headline]
        best = consensus(estimates)
        is_median = latest(best)["methods"].max() > 1
        if headline is not discussed[0] and not is_median:
            continue
        if not context.one_area:
            basis = _("Each area's figure is the median of the methods.") if is_median else None
            yield Paragraph(joined(prose.across_areas(context, headline, best), basis))
        else:
            basis = _("This is the median of the methods.") if is_median else None
            agreement = prose.agreement(comparison, headline, estimates, prose.of_one_sex_only(comparison))
            yield Paragraph(
                joined(
                    prose.statement(headline, best),
                    basis,
                    agreement,
                    _upshot(context, headline, best) if headline is discussed[0] else None,
                )
            )
    yield table
    headline, estimates = next(iter(tables.items()))
    listed = not context.few_areas and len(comparison.areas) <= _MOST_AREAS_LISTED and topic != "direct_rates"
    if listed and len(np.unique(latest(estimates)["method"])) > 1:
        yield areas_by_method(context, headline, estimates)


def _upshot(context: ReportContext, headline: Headline, best: EstimateArray) -> Text | None:
    if (context.comparison.best(headline)["basis"] == RECOMMENDED).any():
        return _(
            "The recommended figure is in {chapter}.",
            chapter=CrossReference(context.of_topic("synthesis")[0].method.id),
        )
    return prose.meaning(headline, best)

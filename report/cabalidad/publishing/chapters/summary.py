"""The first page: the answers."""

from collections.abc import Iterator, Sequence

from cabalidad.common.findings import has_errors
from cabalidad.common.tables import SEX_NAMES, SEXES
from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.methods.framework.exhibits import Chart, Column, Level, Points
from cabalidad.methods.framework.headlines import COMPLETENESS, E5
from cabalidad.publishing.document import Block, Figure, Paragraph, Section, Table
from cabalidad.publishing.wording import DOUBT_NOTE, count_findings, figure_of
from cabalidad.synthesis.analysis import Analysis
from cabalidad.synthesis.comparison import HeadlineFigure


def summary(analysis: Analysis, figures: Sequence[HeadlineFigure]) -> Section:
    return Section(_("Summary of results"), list(_blocks(analysis, figures)))


def _blocks(analysis: Analysis, figures: Sequence[HeadlineFigure]) -> Iterator[Block]:
    latest = max((figure.period.end.year for figure in figures), default=0)
    figures = [figure for figure in figures if figure.period.end.year >= latest - 1]
    completeness = [figure for figure in figures if figure.headline is COMPLETENESS]
    if completeness:
        yield Paragraph(_completeness_answer(completeness), "lead")
    yield from _expectancy_answer(figures)
    applied = ngettext("The data allowed {count} method.", "The data allowed {count} methods.", len(analysis.applied))
    yield Paragraph(joined(applied, _("Checking them gave {counts}.", counts=count_findings(analysis.data_findings))))
    if has_errors(analysis.data_findings):
        yield Paragraph(_("The data hold errors. The methods that need the faulty series were not applied."), "caution")
    if figures:
        yield _ranges(figures)
    if completeness and len(analysis.study.areas) == 1:
        yield _completeness_figure(completeness)


def _completeness_answer(figures: Sequence[HeadlineFigure]) -> Text:
    sound = [figure for figure in figures if not figure.doubtful]
    overall = [figure for figure in sound or figures if figure.sex == "both"] or sound or figures
    lowest, highest = (extreme(figure.value for figure in overall) for extreme in (min, max))
    if round(lowest, 2) == round(highest, 2):
        answer = _("The completeness of adult death registration is estimated at {value:.0%}.", value=lowest)
    else:
        answer = _(
            "Estimates of the completeness of adult death registration range from {lowest:.0%} to {highest:.0%}.",
            lowest=lowest,
            highest=highest,
        )
    return joined(
        answer,
        None if sound else _("Every estimate is doubtful: read the cautions before using any."),
        _("Completeness is measured against the census: above 100%, the register misses less than the census does.")
        if highest > 1
        else _("Completeness is measured against the census, which may itself miss people."),
        _("It says nothing about the deaths of children under five, which are usually registered worse."),
    )


def _expectancy_answer(figures: Sequence[HeadlineFigure]) -> Iterator[Paragraph]:
    sound = [figure for figure in figures if figure.headline is E5 and not figure.doubtful]
    female, male = (_span([figure for figure in sound if figure.sex == sex]) for sex in ("female", "male"))
    by_sex = [_("{years} years for women", years=female)] if female else []
    by_sex += [_("{years} years for men", years=male)] if male else []
    if by_sex:
        yield Paragraph(_("Life expectancy at age 5 is estimated at {by_sex}.", by_sex=by_sex), "lead")


def _span(figures: Sequence[HeadlineFigure]) -> Text | None:
    if not figures:
        return None
    low, high = (extreme(figures, key=lambda figure: figure.value) for extreme in (min, max))
    return joined(*(figure_of(each.headline, each.value, each.doubtful) for each in dict.fromkeys([low, high])), by="–")


def _ranges(figures: Sequence[HeadlineFigure]) -> Table:
    headlines = list(dict.fromkeys(figure.headline for figure in figures))

    columns = [Column(_("Indicator"), [headline.label for headline in headlines])]
    for sex in SEXES:
        own = [figure for figure in figures if figure.sex == sex]
        if own:
            spans = [_span([figure for figure in own if figure.headline is headline]) for headline in headlines]
            columns.append(Column(SEX_NAMES[sex], spans, "g"))
    note = DOUBT_NOTE if any(figure.doubtful for figure in figures) else None
    return Table(_("Lowest and highest estimate of each indicator"), columns, note)


def _completeness_figure(figures: Sequence[HeadlineFigure]) -> Figure:
    methods = list(dict.fromkeys(figure.method for figure in figures))
    sexes = [sex for sex in SEXES if any(figure.sex == sex for figure in figures)]
    layers: list[Level | Points] = [Level(1, _("As complete as the census"), vertical=True)]
    for position, sex in enumerate(sexes):
        own = [figure for figure in figures if figure.sex == sex]
        rows = [methods.index(figure.method) + 0.2 * (position - (len(sexes) - 1) / 2) for figure in own]
        hollow = [figure.doubtful for figure in own]
        layers.append(Points([figure.value for figure in own], rows, SEX_NAMES[sex], (), hollow, _("Doubtful")))
    chart = Chart(COMPLETENESS.label, _("Completeness"), "", layers, rows=[method.title for method in methods])
    return Figure("completeness", _("Completeness of adult death registration, by method"), [("", chart)])

"""The comparative table of every applicable method, and the figure of those that measure completeness."""

from string import ascii_lowercase

import numpy as np

from cabalidad.common.tables import SEX_NAMES, SEXES
from cabalidad.common.text import Text, Words, _, joined
from cabalidad.methods.framework.exhibits import Band, Chart, Column, Layer, Level, Points
from cabalidad.publishing.conclusions import mortality, quantities
from cabalidad.publishing.conclusions.comparison import Line, MethodsCompared
from cabalidad.publishing.conclusions.deciding import Conclusions
from cabalidad.publishing.conclusions.differences import like_for_like
from cabalidad.publishing.conclusions.grounds import Grounds
from cabalidad.publishing.conclusions.measurements import Measurement
from cabalidad.publishing.conclusions.quantities import QUANTITIES, Quantity
from cabalidad.publishing.conclusions.setting import Setting
from cabalidad.publishing.document import Figure, Table
from cabalidad.publishing.paper.sentences import methods as sentences
from cabalidad.publishing.paper.voice import NO_FIGURE, NUMERIC, Voice, years_cell
from cabalidad.publishing.wording import gist

ADOPTED = _("Adopted in this report")
_SHORT_LABELS = {
    quantities.COMPLETENESS: _("Completeness, %"),
    quantities.ALL_AGES_COMPLETENESS: _("Completeness, all ages, %"),
    quantities.E0: _("e(0), years"),
    quantities.E5: _("e(5), years"),
    quantities.Q5: _("q(5), per 1,000"),
    quantities.Q15_60: _("q(15–60), per 1,000"),
    quantities.CRUDE_RATE: _("Crude rate, per 1,000"),
    quantities.STANDARDIZED_RATE: _("Rate, per 1,000"),
    quantities.INFANT_RATE: _("Rate, per 1,000 births"),
}
_SYMBOLS = {
    quantities.E0: _("e(0) is life expectancy at birth."),
    quantities.E5: _("e(5) is life expectancy at age 5."),
    quantities.Q5: _("q(5) is under-five mortality."),
    quantities.Q15_60: _("q(15–60) is the probability of dying between 15 and 60."),
}


class _Rows:
    """Gathers the rows of the table, and gives each caution a letter."""

    def __init__(self, conclusions: Conclusions, voice: Voice) -> None:
        self.setting, self.voice = conclusions.setting, voice
        self.sources = [each.run for each in conclusions.all(Grounds) if each.gives_interval]
        levels = conclusions.all(mortality.Level)
        self.years: dict[object, str] = {
            (each.measurement.quantity, each.measurement.method): each.years
            for each in levels
            if each.measurement.method
        }
        self.names: list[Words] = []
        self.measures: list[Words] = []
        self.figures: list[list[Measurement]] = []
        self.letters: dict[Text, str] = {}

    def add(self, name: Words, measure: Words, figures: list[Measurement]) -> None:
        self.names.append(name)
        self.measures.append(measure)
        self.figures.append(figures)

    def add_line(self, line: Line, group_is_sound: bool) -> None:
        own = [each for each in line.cautions if each not in sentences.SAID_OF_THE_GROUP]
        known = [sentences.CAUTIONS[each] for each in own if each in sentences.CAUTIONS]
        caution = known[0] if known else sentences.OTHER_CAUTION if own and group_is_sound else None
        letter = self._letter(caution) if caution and not line.withheld else None
        measure = sentences.WITHHELD[line.withheld] if line.withheld else _short(line.quantity)
        is_source = not line.withheld and any(line.run is each for each in self.sources)
        self.add(
            joined(line.run.method.title, self._letter(sentences.IS_SOURCE) if is_source else None, letter),
            measure,
            line.figures,
        )

    def _letter(self, caution: Text) -> str:
        same = next((each for each in self.letters if each.template == caution.template), caution)
        return self.letters.setdefault(same, f"({ascii_lowercase[len(self.letters)]})")

    def result_columns(self) -> list[Column]:
        setting = self.setting
        if setting.lead is not None:
            sexes = [sex for sex in SEXES if any(each.sex == sex for own in self.figures for each in own)]
            heads = {sex: SEX_NAMES[sex] if len(sexes) > 1 else _("Result") for sex in sexes}
            return [
                self._column(heads[sex], [[each for each in own if each.sex == sex] for own in self.figures])
                for sex in sexes
            ]
        leading = [_of_leading_sex(own, setting.sex) for own in self.figures]
        if setting.few_parts:
            return [
                self._column(area, [[each for each in own if each.area == area] for own in leading])
                for area in setting.parts
            ]
        return [
            self._column(_("Median of the areas"), leading),
            Column(_("Areas"), [len(own) or None for own in leading], ",.0f"),
        ]

    def _column(self, head: Words, rows: list[list[Measurement]]) -> Column:
        cells = [
            self.voice.bare(own[0].quantity, float(np.median([each.value for each in own]))) if own else NO_FIGURE
            for own in rows
        ]
        return Column(head, cells, NUMERIC)

    def period_column(self) -> list[Column]:
        """Among several areas a date is given only where they share it."""
        cells: list[Words | None] = []
        for own in self.figures:
            leading = _of_leading_sex(own, self.setting.sex)
            years = (years_cell(each, self.years.get((each.quantity, each.method))) for each in leading)
            several = {gist(cell): cell for cell in years}
            dates = [each.date for each in leading]
            mean_date = _("c. {year}", year=str(int(np.mean(dates)))) if dates and np.isfinite(dates).all() else None
            cells.append(several.popitem()[1] if len(several) == 1 else mean_date)
        return [Column(_("Period"), cells)] if len({gist(each) for each in cells if each}) > 1 else []


def _short(quantity: Quantity) -> Text:
    return _SHORT_LABELS.get(quantity, quantity.label)


def _of_leading_sex(figures: list[Measurement], sex: str) -> list[Measurement]:
    sexes = {each.sex for each in figures}
    chosen = next((each for each in (sex, "both", "female", "male") if each in sexes), sex)
    return [each for each in figures if each.sex == chosen]


def comparative_table(found: MethodsCompared, conclusions: Conclusions, voice: Voice) -> Table:
    setting = conclusions.setting
    rows, subheads = _Rows(conclusions, voice), {}
    compared = [each for each in QUANTITIES if found.lines(each)]
    for quantity in compared:
        if all(group.premise == "complete_register" for group, _line in found.lines(quantity)):
            continue
        latest = (setting.measurements.latest(quantity, area, sex) for area in setting.subjects for sex in SEXES)
        if adopted := [each for each in like_for_like([each for each in latest if each]) if each.basis == "estimated"]:
            rows.add(ADOPTED, _short(quantity), adopted)
    strong = range(len(rows.names))
    for group in found.groups:
        subheads[len(rows.names)] = sentences.standing(group, len(setting.subjects))
        for line in group.lines:
            rows.add_line(line, group.standing in ("holds", "untested"))
    columns = [Column(_("Method"), rows.names), Column(_("Measure"), rows.measures), *rows.period_column()]
    checks = [run.method.title for run in found.diagnostic]
    note = joined(
        *(_SYMBOLS[each] for each in compared if each in _SYMBOLS),
        sentences.NOT_REPORTED
        if any(line.withheld == "unconfirmed" for each in found.groups for line in each.lines)
        else None,
        *(joined(letter, caution) for caution, letter in rows.letters.items()),
        _("Also applied, without a single figure as their result: {methods}.", methods=joined(*checks, by="; "))
        if checks
        else None,
    )
    title = joined(_("The methods compared, by what they assume"), voice.whole, by=", ")
    return Table(title, [*columns, *rows.result_columns()], note, subheads=subheads, strong_rows=strong)


def completeness_by_method(found: MethodsCompared, setting: Setting, voice: Voice) -> Figure | None:
    """Leaves out the methods whose assumption the data contradict."""
    adopted = next(iter(setting.latest(quantities.COMPLETENESS, setting.subjects)), None)
    rows: list[Words] = []
    headings: dict[str, int] = {}
    points: dict[int, float] = {}
    for group, line in found.lines(quantities.COMPLETENESS):
        figure = next((each for each in line.figures if each.sex == setting.sex), None)
        if figure and group.standing != "fails":
            if group.premise not in headings:
                headings[group.premise] = len(rows)
                rows.append(_("Assuming {premise}", premise=sentences.PREMISES[group.premise]))
            points[len(rows)] = figure.value
            rows.append(line.run.method.title)
    if adopted is None or len(points) < 2:
        return None
    layers: list[Layer] = [
        Level(100 * adopted.value, _("Adopted"), vertical=True, adopted=True),
        Band(100 * adopted.lower, 100 * adopted.upper, _("Its 90% interval"), vertical=True),
        Level(100, _("Complete"), vertical=True),
        Points([100 * value for value in points.values()], list(points)),
    ]
    title = sentences.spread_of_methods(min(points.values()), max(points.values()), voice.value(adopted))
    chart = Chart(title, quantities.COMPLETENESS.label, "", layers, rows=rows, heading_rows=list(headings.values()))
    left_out = len(points) < sum(
        any(each.sex == setting.sex for each in line.figures) for _group, line in found.lines(quantities.COMPLETENESS)
    )
    remark = _("Methods whose assumption the data contradict are left out.") if left_out else None
    return Figure("methods", title, [("", chart)], remark=remark, shape="roomy")

"""The comparative table of every applicable method, and the figure of those that measure completeness."""

from string import ascii_lowercase

import numpy as np

from cabalidad.common.tables import SEX_NAMES, SEXES
from cabalidad.common.text import Message, Text, _, joined
from cabalidad.methods.framework.exhibits import Band, Chart, Column, Layer, Points, ReferenceLine
from cabalidad.publishing.conclusions import mortality, quantities
from cabalidad.publishing.conclusions.comparison import MethodLine, MethodsCompared
from cabalidad.publishing.conclusions.deciding import Conclusions
from cabalidad.publishing.conclusions.differences import like_for_like
from cabalidad.publishing.conclusions.grounds import Grounds
from cabalidad.publishing.conclusions.measurements import Measurement
from cabalidad.publishing.conclusions.quantities import QUANTITIES, Quantity
from cabalidad.publishing.conclusions.setting import Setting
from cabalidad.publishing.document import Figure, Table
from cabalidad.publishing.paper.sentences import methods as sentences
from cabalidad.publishing.paper.voice import NO_VALUE, Voice, years_cell
from cabalidad.publishing.wording import NUMERIC, dedup_key

COMPARATIVE_TABLE = "methods"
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
    """The rows of the comparative table as they are gathered, with a letter for each caution."""

    def __init__(self, conclusions: Conclusions, voice: Voice) -> None:
        self.setting, self.voice = conclusions.setting, voice
        self.sources = [grounds.run for grounds in conclusions.all(Grounds) if grounds.gives_interval]
        levels = conclusions.all(mortality.LatestLevel)
        self.years: dict[object, str] = {
            (level.measurement.quantity, level.measurement.method): level.years
            for level in levels
            if level.measurement.method
        }
        self.names: list[Message] = []
        self.measures: list[Message] = []
        self.estimates: list[list[Measurement]] = []
        self.letters: dict[Text, str] = {}

    def add(self, name: Message, measure: Message, estimates: list[Measurement]) -> None:
        self.names.append(name)
        self.measures.append(measure)
        self.estimates.append(estimates)

    def add_line(self, line: MethodLine, premise_stands: bool) -> None:
        cautions = [caution for caution in line.cautions if caution not in sentences.SAID_OF_THE_GROUP]
        known = [sentences.CAUTIONS[caution] for caution in cautions if caution in sentences.CAUTIONS]
        caution = known[0] if known else sentences.OTHER_CAUTION if cautions and premise_stands else None
        letter = self._letter(caution) if caution and not line.withheld else None
        measure = sentences.WITHHELD[line.withheld] if line.withheld else _short(line.quantity)
        is_source = not line.withheld and any(line.run is source for source in self.sources)
        self.add(
            joined(line.run.method.title, self._letter(sentences.IS_SOURCE) if is_source else None, letter),
            measure,
            line.estimates,
        )

    def _letter(self, caution: Text) -> str:
        same = next((letter for letter in self.letters if letter.template == caution.template), caution)
        return self.letters.setdefault(same, f"({ascii_lowercase[len(self.letters)]})")

    def result_columns(self) -> list[Column]:
        setting = self.setting
        if setting.lead is not None:
            sexes = [
                sex for sex in SEXES if any(measurement.sex == sex for row in self.estimates for measurement in row)
            ]
            heads = {sex: SEX_NAMES[sex] if len(sexes) > 1 else _("Result") for sex in sexes}
            return [
                self._column(
                    heads[sex],
                    [[measurement for measurement in row if measurement.sex == sex] for row in self.estimates],
                )
                for sex in sexes
            ]
        leading = [_of_leading_sex(row, setting.sex) for row in self.estimates]
        if setting.few_parts:
            return [
                self._column(
                    area, [[measurement for measurement in row if measurement.area == area] for row in leading]
                )
                for area in setting.parts
            ]
        return [
            self._column(_("Median of the areas"), leading),
            Column(_("Areas"), [len(row) or None for row in leading], ",.0f"),
        ]

    def _column(self, head: Message, rows: list[list[Measurement]]) -> Column:
        cells = [
            self.voice.bare(row[0].quantity, float(np.median([measurement.value for measurement in row])))
            if row
            else NO_VALUE
            for row in rows
        ]
        return Column(head, cells, NUMERIC)

    def period_column(self) -> list[Column]:
        """Gives the column of periods, unless they are all the same.

        Among several areas a date must be shared to be given.
        """
        cells: list[Message | None] = []
        for row in self.estimates:
            leading = _of_leading_sex(row, self.setting.sex)
            years = (
                years_cell(measurement, self.years.get((measurement.quantity, measurement.method)))
                for measurement in leading
            )
            distinct_years = {dedup_key(cell): cell for cell in years}
            dates = [measurement.date for measurement in leading]
            mean_date = _("c. {year}", year=str(int(np.mean(dates)))) if dates and np.isfinite(dates).all() else None
            cells.append(distinct_years.popitem()[1] if len(distinct_years) == 1 else mean_date)
        return [Column(_("Period"), cells)] if len({dedup_key(cell) for cell in cells if cell}) > 1 else []


def _short(quantity: Quantity) -> Text:
    return _SHORT_LABELS.get(quantity, quantity.label)


def _of_leading_sex(estimates: list[Measurement], sex: str) -> list[Measurement]:
    sexes = {estimate.sex for estimate in estimates}
    chosen = next((candidate for candidate in (sex, "both", "female", "male") if candidate in sexes), sex)
    return [estimate for estimate in estimates if estimate.sex == chosen]


def comparative_table(comparison: MethodsCompared, conclusions: Conclusions, voice: Voice) -> Table:
    setting = conclusions.setting
    rows, subheads = _Rows(conclusions, voice), {}
    compared = [quantity for quantity in QUANTITIES if comparison.lines(quantity)]
    for quantity in compared:
        if all(group.premise == "complete_register" for group, _line in comparison.lines(quantity)):
            continue
        latest = (setting.measurements.latest(quantity, area, sex) for area in setting.subjects for sex in SEXES)
        if adopted := [
            measurement
            for measurement in like_for_like([measurement for measurement in latest if measurement])
            if measurement.basis == "estimated"
        ]:
            rows.add(ADOPTED, _short(quantity), adopted)
    strong = range(len(rows.names))
    for group in comparison.groups:
        subheads[len(rows.names)] = sentences.standing(group, len(setting.subjects))
        for line in group.lines:
            rows.add_line(line, group.standing in ("holds", "untested"))
    columns = [Column(_("Method"), rows.names), Column(_("Measure"), rows.measures), *rows.period_column()]
    printed = [
        quantity for quantity in compared if any(not line.withheld for _group, line in comparison.lines(quantity))
    ]
    checks = [run.method.title for run in comparison.diagnostic]
    note = joined(
        *(_SYMBOLS[quantity] for quantity in printed if quantity in _SYMBOLS),
        sentences.NOT_REPORTED
        if any(line.withheld == "left_out" for group in comparison.groups for line in group.lines)
        else None,
        *(joined(letter, caution) for caution, letter in rows.letters.items()),
        _("Also applied, without a single figure as their result: {methods}.", methods=joined(*checks, by="; "))
        if checks
        else None,
    )
    title = joined(_("The methods compared, by what they assume"), voice.whole, by=", ")
    return Table(
        title, [*columns, *rows.result_columns()], note, subheads=subheads, strong_rows=strong, name=COMPARATIVE_TABLE
    )


def completeness_by_method(comparison: MethodsCompared, setting: Setting, voice: Voice) -> Figure | None:
    """Draws each method's completeness beside the adopted one, unless the data contradict its assumption."""
    adopted = next(iter(setting.latest(quantities.COMPLETENESS, setting.subjects)), None)
    rows: list[Message] = []
    headings: dict[str, int] = {}
    points: dict[int, float] = {}
    for group, line in comparison.lines(quantities.COMPLETENESS):
        estimate = next((estimate for estimate in line.estimates if estimate.sex == setting.sex), None)
        if estimate and group.standing != "fails":
            if group.premise not in headings:
                headings[group.premise] = len(rows)
                rows.append(_("Assuming {premise}", premise=sentences.PREMISES[group.premise]))
            points[len(rows)] = estimate.value
            rows.append(line.run.method.title)
    if adopted is None or len(points) < 2:
        return None
    layers: list[Layer] = [
        ReferenceLine(100 * adopted.value, _("Adopted"), vertical=True, adopted=True),
        Band(100 * adopted.lower, 100 * adopted.upper, _("Its 90% interval"), vertical=True),
        ReferenceLine(100, _("Complete"), vertical=True),
        Points([100 * value for value in points.values()], list(points)),
    ]
    title = sentences.spread_of_methods(min(points.values()), max(points.values()), voice.value(adopted))
    chart = Chart(title, quantities.COMPLETENESS.label, "", layers, rows=rows, heading_rows=list(headings.values()))
    left_out = len(points) < sum(
        any(estimate.sex == setting.sex for estimate in line.estimates)
        for _group, line in comparison.lines(quantities.COMPLETENESS)
    )
    remark = _("Methods whose assumption the data contradict are left out.") if left_out else None
    return Figure("methods", title, [("", chart)], remark=remark, shape="roomy")

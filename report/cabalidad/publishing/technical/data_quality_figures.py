"""The figures of the data-quality chapter. Their number does not grow with the areas or the censuses."""

from collections.abc import Iterator, Sequence

import numpy as np

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Message, Text, _, joined
from cabalidad.demography.age_heaping import myers_digits
from cabalidad.demography.age_sex_accuracy import age_ratios, sex_ratios
from cabalidad.demography.arrays import Array, divide
from cabalidad.methods.age_groups import AGE
from cabalidad.methods.framework.exhibits import Bars, Chart, Curve, Layer, Points, ReferenceLine
from cabalidad.publishing.document import Figure
from cabalidad.publishing.report_context import FEW_AREAS
from cabalidad.publishing.technical.data_quality_pooled import Pooled, area_by_area, pooled
from cabalidad.quality.counts import even_groups, from_birth, longest_run, shared_groups, totals
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series
from cabalidad.study.study import Study

Panels = Sequence[tuple[Message, Sequence[Layer]]]

_MOST_PANELS = 3
_MOST_CURVES = 5
_RELATIVES = (
    ("orphanhood", "mother_alive", {"both": _("Mothers")}),
    ("orphanhood", "father_alive", {"both": _("Fathers")}),
    ("siblings", "alive", {"female": _("Sisters"), "male": _("Brothers"), "both": _("Siblings")}),
    (
        "widowhood",
        "first_spouse_alive",
        {"female": _("First husbands"), "male": _("First wives"), "both": _("First spouses")},
    ),
)


def figures(study: Study) -> Iterator[Figure]:
    censuses = pooled(study, "population")
    charts = {
        "pyramid": _pyramids(study, censuses),
        "single-ages": _single_ages(censuses),
        "digits": _digits(censuses, pooled(study, "deaths")),
        "age-ratios": _age_ratios(censuses),
        "sex-ratios": _sex_ratios(censuses),
        "cohorts": _cohorts(censuses),
        **_children(pooled(study, "children")),
        "relatives": _relatives(study),
    }
    for name, panels in charts.items():
        if panels:
            yield Figure(f"data_quality-{name}", panels[0][1].title, panels)


def _charts(
    title: Text, x_label: Text, y_label: Text, panels: Panels, note: Text, mirrored: bool = False, years: bool = False
) -> list[tuple[Message, Chart]]:
    """Makes a chart of each panel, and leaves out those that have nothing to draw."""
    return [
        (name, Chart(title, x_label, y_label, layers, x_is_year=years, mirrored=mirrored, note=note))
        for name, layers in panels
        if any(
            isinstance(layer, Points | Curve | Bars) and np.isfinite(np.asarray(layer.y, float)).any()
            for layer in layers
        )
    ]


def _middles(ages: Ages) -> Array:
    return ages.starts + ages.widths / 2


def _closed_groups(*all_series: Series, end: int = 120) -> Ages:
    return shared_groups(*(series.ages for series in all_series), end=end)


def _pyramids(study: Study, censuses: Pooled) -> list[tuple[Message, Chart]]:
    """Draws the pyramids of the last censuses or, where a few areas cannot be added up, of each area's last census."""
    note = _("Each bar is the percentage in five years of age. The open group is not drawn.")
    drawn: list[tuple[Message, list[Series]]]
    if len(censuses.areas) < len(study.areas) <= FEW_AREAS:
        drawn = [
            (joined(of_area.areas[0], period.short, by=", "), of_area.by_sex(period))
            for of_area in area_by_area(study, "population")
            for period in of_area.periods(1)
        ]
    else:
        drawn = [(period.short, censuses.by_sex(period)) for period in censuses.periods(_MOST_PANELS)]
        note = censuses.note(note, _MOST_PANELS)
    mirrored = any(len(sexes) == 2 for _name, sexes in drawn)
    panels = [(name, _bars(sexes[::-1], mirrored)) for name, sexes in drawn]
    title = _("Population by age and sex") if mirrored else _("Population by age")
    return _charts(title, _("% of the population"), AGE, panels, note, mirrored)


def _bars(sexes: Sequence[Series], mirrored: bool) -> list[Layer]:
    ages, total = _closed_groups(*sexes), sum(series.counts.sum() for series in sexes)
    return [
        Bars(
            _middles(ages),
            (-500 if mirrored and series.sex == "male" else 500) * divide(totals(series, ages)[0] / ages.widths, total),
            SEX_NAMES[series.sex],
            ages.widths - 0.4,
            horizontal=True,
        )
        for series in (sexes if len(ages) >= 4 else [])
    ]


def _single_ages(censuses: Pooled) -> list[tuple[Message, Chart]]:
    panels: list[tuple[Message, list[Layer]]] = []
    for series in (series for period in censuses.periods(1) for series in censuses.by_sex(period)):
        if len(ages := longest_run(series.ages, width=1)) >= 10:
            counts, rounded = totals(series, ages)[0], ages.starts % 5 == 0
            marked = Points(ages.starts[rounded], counts[rounded], _("Ages ending in 0 or 5"))
            panels.append(
                (joined(SEX_NAMES[series.sex], series.period.short, by=", "), [Curve(ages.starts, counts), marked])
            )
    note = censuses.note(_("Spikes at the marked ages show rounding."))
    return _charts(_("Population by single years of age"), AGE, _("People"), panels, note)


def _digits(censuses: Pooled, deaths: Pooled) -> list[tuple[Message, Chart]]:
    panels: list[tuple[Message, list[Layer]]] = []
    for series in (
        table.together(period) for table, most in ((censuses, 2), (deaths, 1)) for period in table.periods(most)
    ):
        if len(ages := even_groups(series.ages, first=10, end=90, width=1)) >= 40:
            digits = myers_digits(from_birth(series, ages)[0], 10, int(ages.ends[-1]) // 10 * 10 - 1)
            panels.append(
                (
                    joined(series.kind.title, series.period.short, by=", "),
                    [Bars(np.arange(10), digits - 10), ReferenceLine(0)],
                )
            )
    note = (censuses if censuses.series else deaths).note(
        _("By Myers's blend. A bar above the line is a digit that attracts.")
    )
    return _charts(
        _("Preference for each final digit of age"), _("Final digit"), _("Points above or below 10%"), panels, note
    )


def _age_ratios(censuses: Pooled) -> list[tuple[Message, Chart]]:
    panels = []
    for period in censuses.periods(_MOST_PANELS):
        layers: list[Layer] = [ReferenceLine(100)]
        for series in censuses.by_sex(period)[::-1]:
            if len(ages := even_groups(series.ages, first=0, end=75)) >= 6:
                ratios = age_ratios(totals(series, ages)[0])
                layers.append(Points(_middles(ages)[1:-1], ratios, SEX_NAMES[series.sex], joined=True))
        panels.append((period.short, layers))
    note = censuses.note(_("Each five-year group as a percentage of the mean of its neighbours."), _MOST_PANELS)
    return _charts(_("Age ratios"), AGE, _("Age ratio"), panels, note)


def _sex_ratios(censuses: Pooled) -> list[tuple[Message, Chart]]:
    layers: list[Layer] = [ReferenceLine(100)]
    for period in censuses.periods(_MOST_CURVES):
        sexes = censuses.by_sex(period)
        if len(sexes) == 2 and len(ages := _closed_groups(*sexes, end=85)) >= 3:
            females, males = (totals(series, ages)[0] for series in sexes)
            layers.append(Points(_middles(ages), sex_ratios(males, females), period.short, joined=True))
    note = censuses.note(
        _("Without migration or omission the ratio starts a little above 100 and falls slowly."), _MOST_CURVES
    )
    return _charts(_("Sex ratios by age"), AGE, _("Males per 100 females"), [("", layers)], note)


def _cohorts(censuses: Pooled) -> list[tuple[Message, Chart]]:
    curves: dict[str, list[Layer]] = {}
    for period in censuses.periods(_MOST_CURVES):
        for series in censuses.by_sex(period):
            if len(ages := _closed_groups(series, end=85)) >= 6:
                counts = 5 * totals(series, ages)[0] / ages.widths
                curves.setdefault(series.sex, []).append(
                    Points(period.middle - _middles(ages), counts, period.short, joined=True)
                )
    panels = [(SEX_NAMES[sex], layers) for sex, layers in curves.items() if len(layers) > 1]
    note = censuses.note(
        _("Each line should lie below that of the census before it, with its bumps at the same years."), _MOST_CURVES
    )
    return _charts(
        _("Birth cohorts at each census"), _("Year of birth"), _("People born in five years"), panels, note, years=True
    )


def _children(children: Pooled) -> dict[str, list[tuple[Message, Chart]]]:
    parities: list[Layer] = []
    proportions: list[Layer] = []
    for series in map(children.together, children.periods(_MOST_CURVES)):
        if len(ages := _closed_groups(series)) >= 3:
            women, born, alive = (
                totals(series, ages, name)[0] for name in ("women", "children_born", "children_surviving")
            )
            parities.append(Points(_middles(ages), divide(born, women), series.period.short, joined=True))
            proportions.append(Points(_middles(ages), 1 - divide(alive, born), series.period.short, joined=True))
    age, note = _("Age of the women"), children.note(_("The line should rise with age."))
    return {
        "parity": _charts(_("Mean number of children ever born"), age, _("Children per woman"), [("", parities)], note),
        "children-dead": _charts(
            _("Proportion of children who have died"), age, _("Proportion dead"), [("", proportions)], note
        ),
    }


def _relatives(study: Study) -> list[tuple[Message, Chart]]:
    layers: list[Layer] = []
    for table, column, names in _RELATIVES:
        answers = pooled(study, table)
        for series in (series for period in answers.periods(1) for series in answers.by_sex(period)):
            if len(ages := _closed_groups(series)) >= 3 and series.has(column):
                alive = divide(totals(series, ages, column), totals(series, ages, series.kind.values[0]))[0]
                layers.append(
                    Points(_middles(ages), alive, joined(names[series.sex], series.period.short, by=", "), joined=True)
                )
    note = joined(_("Each line should fall with age."), _("The areas are added up.") if len(study.areas) > 1 else None)
    return _charts(
        _("Proportion of relatives still alive"),
        _("Age of the respondents"),
        _("Proportion alive"),
        [("", layers)],
        note,
    )

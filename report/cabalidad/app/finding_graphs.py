"""The graphs in which a finding of the checks can be seen."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from cabalidad.common.findings import Finding
from cabalidad.common.tables import SEX_NAMES, SEXES
from cabalidad.common.text import Message, _, joined
from cabalidad.methods.framework.exhibits import Callout, Chart, Layer, Points
from cabalidad.publishing.document import Figure
from cabalidad.publishing.technical.data_quality_figures import figures
from cabalidad.quality.declaration import CHECKS
from cabalidad.quality.run import check_study
from cabalidad.study.study import Study
from cabalidad.study.table import InputTable

_FIGURES_OF_ASPECTS = {
    ("population", "age_reporting"): ("single-ages", "digits", "age-ratios"),
    ("population", "age_extremes"): ("pyramid",),
    ("population", "sexes"): ("sex-ratios",),
    ("population", "censuses"): ("cohorts",),
    ("children", "children"): ("parity", "children-dead"),
    **{(table, "relatives"): ("relatives",) for table in ("orphanhood", "siblings", "widowhood")},
}
"""The figures of the technical report that bear on a check, by the table and the aspect that it examines."""
_ASPECTS_OF_TOTALS = ("structure", "sexes", "censuses", "levels")
_MOST_PANELS = 3


def has_graph(finding: Finding) -> bool:
    """Tells whether a finding is about the pattern of the counts, rather than about single cells or a file."""
    return bool(finding.table) and finding.check in CHECKS and CHECKS[finding.check].stage in ("periods", "series")


def graphs_of(finding: Finding, study: Study) -> Iterator[Figure]:
    """Gives the report's figures on the finding's subject, and the counts that it is about, in its area."""
    if not has_graph(finding) or finding.table not in study.tables:
        return
    if names := _FIGURES_OF_ASPECTS.get((finding.table, CHECKS[finding.check].aspect)):
        checked = check_study(study.of_areas([finding.area]) if finding.area else study).study
        yield from (figure for figure in figures(checked) if figure.name.removeprefix("data_quality-") in names)
    table = study.tables[finding.table]
    rows = table.rows[table.rows["sex"].isin(SEXES) & table.rows["period"].isin(table.periods)]
    if finding.area:
        is_given = finding.area in study.given_areas
        rows = rows[rows["area"].isin([finding.area] if is_given else study.nesting.down_from([finding.area]))]
    rows = rows.assign(count=rows[table.kind.values[0]]).dropna(subset="count")
    is_about_totals = CHECKS[finding.check].aspect in _ASPECTS_OF_TOTALS
    yield from filter(
        None, [_by_period(table, rows, finding) if is_about_totals else None, _by_age(table, rows, finding)]
    )


def _by_period(table: InputTable, rows: pd.DataFrame, finding: Finding) -> Figure | None:
    if rows["period"].nunique() < 2:
        return None
    layers: list[Layer] = []
    for sex, own in rows.groupby("sex", observed=True):
        totals = own.groupby("period", observed=True)["count"].sum()
        periods = sorted((table.periods[label] for label in totals.index), key=lambda period: period.middle)
        points = {period.label: (period.middle, totals[period.label]) for period in periods}
        years, counts = zip(*points.values(), strict=True)
        layers.append(Points(years, counts, SEX_NAMES[str(sex)], joined=True))
        if finding.period in points and finding.sex in ("", sex):
            layers.append(Callout(*points[finding.period], table.periods[finding.period].short))
    title = _("{table}: the total of each date or period", table=table.kind.title)
    chart = Chart(title, _("Year"), _("Number"), layers, x_is_year=True, y_reach=(0, 0))
    return Figure("by-period", title, [("", chart)], shape="roomy")


def _by_age(table: InputTable, rows: pd.DataFrame, finding: Finding) -> Figure | None:
    """Closed groups are divided by their widths, so that unequal ones can be compared."""
    rows = rows[np.isfinite(rows["age_end"])]
    labels = [finding.period] if finding.period in table.periods else sorted(rows["period"].unique())[-_MOST_PANELS:]
    title = _("{table}: the counts by age", table=table.kind.title)
    panels: list[tuple[Message, Chart]] = []
    for label in labels:
        layers: list[Layer] = []
        for sex, own in rows[rows["period"] == label].groupby("sex", observed=True):
            groups = own.groupby(["age_start", "age_end", "age"], observed=True, as_index=False)[["count"]].sum()
            middles = (groups["age_start"] + groups["age_end"]).to_numpy() / 2
            heights = (groups["count"] / (groups["age_end"] - groups["age_start"])).to_numpy()
            if len(groups) < 2:
                continue
            layers.append(Points(middles, heights, SEX_NAMES[str(sex)], joined=True))
            if finding.sex in ("", sex) and finding.period == label:
                named = np.flatnonzero(groups["age"] == finding.age)
                layers += [Callout(middles[at], heights[at], finding.age) for at in named]
        if layers:
            chart = Chart(title, _("Age"), _("Number for each unit of age"), layers, y_reach=(0, 0))
            panels.append((joined(finding.area, table.periods[label].short, by=", "), chart))
    remark = _("The open age group is not drawn.")
    return Figure("by-age", title, panels, remark=remark, shape="roomy") if panels else None

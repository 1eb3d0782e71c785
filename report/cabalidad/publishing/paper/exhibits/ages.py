"""The figure of the age structure, with its worst anomaly labelled."""

import numpy as np

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Message, _, joined
from cabalidad.methods.age_groups import AGE
from cabalidad.methods.framework.exhibits import Bars, Callout, Chart, Layer, Points, ReferenceLine
from cabalidad.publishing.conclusions.ages import AgeReporting
from cabalidad.publishing.document import Figure
from cabalidad.publishing.paper.sentences import data as sentences
from cabalidad.publishing.paper.voice import caption
from cabalidad.quality.counts import longest_run, shared_groups, totals

_HEAPED = 110
"""The Whipple's index from which the pyramid is drawn by single years, which show the rounding."""
_FEWEST_SINGLE_AGES = 40


def ages_figure(reporting: AgeReporting) -> Figure:
    title = caption(sentences.age_anomaly(reporting))
    ratios: list[Layer] = [ReferenceLine(100)]
    for of_sex in reporting.sexes:
        ratios.append(
            Points(
                of_sex.groups.starts + 2.5,
                of_sex.ratios,
                SEX_NAMES[of_sex.census.sex] if reporting.sexes[1:] else "",
                joined=True,
            )
        )
    if reporting.has_anomaly:
        of_sex = reporting.anomaly
        words = _("Ages {ages}", ages=of_sex.groups.labels[of_sex.worst].replace("-", "–"))
        ratios.append(Callout(of_sex.groups.starts[of_sex.worst] + 2.5, of_sex.ratios[of_sex.worst], words))
    where = joined(reporting.area if reporting.worst_of_several else None, reporting.years, by=", ")
    panels: list[tuple[Message, Chart]] = [
        (joined(_("Population"), where, by=", "), _pyramid(reporting)),
        (_("Age ratios"), Chart(title, AGE, _("% of the mean of the neighbouring groups"), ratios, y_reach=(85, 115))),
    ]
    return Figure(
        "ages", title, panels, same_scales=False, remark=_("The open age group is not drawn."), shape="square"
    )


def _pyramid(reporting: AgeReporting) -> Chart:
    """Draws the population by age. A single sex is drawn upright, since half of a pyramid would be empty."""
    censuses = [sex.census for sex in reporting.sexes]
    single = longest_run(*(census.ages for census in censuses), width=1)
    by_year = reporting.whipple >= _HEAPED and len(single) >= _FEWEST_SINGLE_AGES
    ages = single if by_year else shared_groups(*(census.ages for census in censuses), end=120)
    row, width, two = reporting.sexes[0].row, 1 if by_year else 5, len(censuses) == 2
    total = sum(census.counts[row].sum() for census in censuses)
    bars: list[Layer] = [
        Bars(
            ages.starts + ages.widths / 2,
            (-100 if two and census.sex == "male" else 100) * width * totals(census, ages)[row] / ages.widths / total,
            SEX_NAMES[census.sex] if two else "",
            ages.widths - np.minimum(0.5, ages.widths / 10),
            horizontal=two,
        )
        for census in censuses
    ]
    share = _("% of the population in each year of age") if by_year else _("% of the population in five years of age")
    return Chart(_("Population"), share, AGE, bars, mirrored=True) if two else Chart(_("Population"), AGE, share, bars)

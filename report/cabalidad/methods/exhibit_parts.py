"""Charts and columns that the two-census methods share."""

from collections.abc import Sequence

import numpy as np

from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array
from cabalidad.demography.lines import Line
from cabalidad.methods.age_groups import AGE
from cabalidad.methods.age_ranges import UsedAges
from cabalidad.methods.framework.exhibits import Chart, Column, Curve, Layer, Points, ReferenceLine

RATIO = _("Ratio")
COHORT = _("Age at the first census")
FIRST_CENSUS, SECOND_CENSUS = _("First census"), _("Second census")
_USED, _LEFT_OUT = _("Ages used"), _("Left out")


def by_age(values: Array, used: UsedAges, area: int) -> Points:
    return Points(used.ages, values, _USED, (), ~used.mask[area], _LEFT_OUT, joined=True)


def ratio_chart(
    title: Text, ratio: Array, level: float, used: UsedAges, area: int, note: Text, beside: Sequence[Layer] = ()
) -> Chart:
    return Chart(
        title, AGE, RATIO, [ReferenceLine(level, _("Estimate")), *beside, by_age(ratio, used, area)], note=note
    )


def line_and_points(x: Array, y: Array, line: Line, used: UsedAges, area: int) -> list[Layer]:
    """Draws one area's points and line. All the arguments hold every area."""
    span = np.array([0, np.nan_to_num(x[area]).max()])
    tags = [f"{age:.0f}" for age in used.ages]
    return [
        Curve(span, line.intercept[area] + line.slope[area] * span, _("Fitted line")),
        Points(x[area], y[area], _USED, tags, ~used.mask[area], _LEFT_OUT),
    ]


def counts(head: Text, values: Array, symbol: str) -> Column:
    return Column(head, values, ",.0f", symbol, values.sum())


def if_any(column: Column) -> list[Column]:
    """Leaves out a column of zeros, such as that of migrants where there are none."""
    return [column] if np.any(np.asarray(column.values)) else []

"""What the three early versions of Brass's method share: q(x) without dates, smoothed as Rincón advises."""

from collections.abc import Callable, Iterator

import numpy as np

from cabalidad.common.text import Text, _, joined
from cabalidad.demography.arrays import Array, Mask
from cabalidad.demography.child_survival import q_at_level
from cabalidad.demography.model_tables import FamilyName
from cabalidad.methods.child.conversion import by_logit
from cabalidad.methods.child.reports import ASSUMPTIONS, Reports, add_q, mean_of_best
from cabalidad.methods.child.smoothing import smooth
from cabalidad.methods.framework.exhibits import Column, Comment, Exhibit, Worksheet
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.inquiry import only_rows

UNDATED_ASSUMPTIONS = (*ASSUMPTIONS, _("Child mortality has been steady for about ten years."))


def add_undated(
    result: Result,
    reports: Reports,
    multiplier: Array,
    family: FamilyName,
    setting: Callable[[int], Text],
    doubtful: Mask | bool = False,
) -> None:
    """`setting` says, for one area, how the multipliers were chosen. `doubtful` marks groups of women."""
    sex = result.case.sex
    q = add_q(result, reports, multiplier, reports.weak | doubtful)
    smoothed = smooth(result, reports, family, q)
    outside = np.isnan(smoothed.mean_level)
    q5 = np.where(outside, mean_of_best(by_logit(family, sex, q).q5), q_at_level(family, sex, 5, smoothed.mean_level))
    result.add("q5", q5)
    result.note(
        outside,
        "outside_model",
        _("Where q(x) lies outside the range of the model tables, it is converted by the logit system instead."),
    )

    def exhibits(area: int) -> Iterator[Exhibit]:
        yield Comment(
            _(
                "Taken together, the reports of women aged 20 to 34 give an under-five mortality of {q5:.1f} per "
                "1,000. It describes a time about five years before the inquiry.",
                q5=1000 * q5[area],
            )
        )
        if smoothed.irregular[area]:
            yield smoothed.chart(area)
        columns = [
            *reports.columns(area),
            Column(_("Multiplier"), multiplier[area], ".4f", "k(i)"),
            *smoothed.columns(area),
        ]
        yield Worksheet(
            _("From proportions dead to probabilities of dying"),
            only_rows(reports.shown(area), columns),
            joined(setting(area), smoothed.rule(area), None if outside[area] else _("Its q(5) is the summary figure.")),
        )

    result.exhibits = exhibits

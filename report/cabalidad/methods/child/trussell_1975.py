"""Trussell's first version of Brass's method, which Rincón teaches."""

from typing import Annotated, Literal

import numpy as np

from cabalidad.common.options import About, Options
from cabalidad.common.text import Text, _
from cabalidad.demography.child_survival import trussell_1975_multipliers
from cabalidad.methods import references, sensitivity
from cabalidad.methods.child.options import RegionalFamily
from cabalidad.methods.child.reports import BEST_GROUPS, CHILDREN, add_parity_ratios, read_reports
from cabalidad.methods.child.undated import UNDATED_ASSUMPTIONS, add_undated
from cabalidad.methods.framework.headlines import Q5
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import UNCONFIRMED, Result
from cabalidad.methods.inputs.inquiry import Inquiry, labels_where

_REPAIRED = {("early", "west"): ["40-44"], ("intermediate", "east"): ["15-19", "20-24", "30-34"]}
"""The digits of these rows were inferred from the other families: see the notes in trussell_1975.csv."""


class Trussell1975Options(Options):
    family: RegionalFamily = "west"
    fertility: Annotated[
        Literal["early", "intermediate"],
        About(_("The set of coefficients: for early or for intermediate childbearing."), _("Rincón's choice.")),
    ] = "early"


def estimate(case: Inquiry, options: Trussell1975Options) -> Result:
    result = Result(case)
    reports = read_reports(case, result, last_group=45)
    add_parity_ratios(result, reports.p2_p3, reports.p1_p2)
    result.fail(reports.p1_p2 == 0, "no_parity_ratio", _("Women aged 15-19 report no children."))
    multiplier = trussell_1975_multipliers(options.family, options.fertility, reports.p1_p2, reports.p2_p3)
    repaired = np.isin(reports.ages.labels, _REPAIRED.get((options.fertility, options.family), []))
    used = repaired & np.isfinite(reports.born)
    unconfirmed = _(
        "The coefficients for women aged {groups} are unconfirmed: they were repaired from a faulty copy, without "
        "the original at hand.",
        groups=labels_where(reports.ages.labels, used),
    )
    if repaired[BEST_GROUPS].any():
        result.caution(used.any(axis=-1), UNCONFIRMED, unconfirmed)
    else:
        result.note(used.any(axis=-1), UNCONFIRMED, unconfirmed, ("multiplier", "q"))

    def setting(area: int) -> Text:
        return _("P1/P2 = {first:.5f}; P2/P3 = {second:.5f}.", first=reports.p1_p2[area], second=reports.p2_p3[area])

    add_undated(result, reports, multiplier, options.family, setting, repaired)
    return result


METHOD = Method(
    id="trussell_1975",
    title=_("Trussell's method of 1975"),
    topic="child_mortality",
    premise="children_reported",
    references=(references.TRUSSELL_1975, references.RINCON_1979, references.COALE_DEMENY),
    idea=_(
        "Proportions of children dead become probabilities of dying through multipliers that use two parity ratios, "
        "and so follow early childbearing more closely. Manual X later replaced these coefficients and added dates."
    ),
    formula=r"q(x) = \left(a\,\dfrac{P_1}{P_2} + b\,\dfrac{P_2}{P_3} + c\,\ln\dfrac{P_1}{P_2} "
    r"+ d\,\ln\dfrac{P_2}{P_3} + e\right) D(i)",
    symbols=_(
        "q(x): probability of dying by age x; D(i): proportion dead among the children of the women of age group i; "
        "P₁, P₂, P₃: mean parities at 15-19, 20-24 and 25-29; a to e: coefficients."
    ),
    assumptions=UNDATED_ASSUMPTIONS,
    needs=CHILDREN,
    options=Trussell1975Options,
    headlines=(Q5,),
    estimate=estimate,
    sensitive_to=sensitivity.CHILD_SURVIVAL,
)

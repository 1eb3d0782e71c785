"""Palloni and Heligman's version of Brass's method, for the United Nations' model life tables."""

from typing import Annotated

from pydantic import Field

from cabalidad.common.options import About, Options
from cabalidad.common.text import _
from cabalidad.demography.child_survival import palloni_heligman_multipliers
from cabalidad.demography.un_1982 import UnitedNationsPattern
from cabalidad.methods import references, sensitivity
from cabalidad.methods.child.dated import DATED_ASSUMPTIONS, LAST_GROUP, ConversionOption, add_dated
from cabalidad.methods.child.reports import CHILDREN, add_parity_ratios, read_reports
from cabalidad.methods.child.smoothing import check_q_rises
from cabalidad.methods.framework.headlines import Q1, Q5
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.inquiry import Inquiry
from cabalidad.methods.inputs.mean_age import MEAN_AGE_ORIGIN, mothers_mean_age
from cabalidad.methods.shared_options import CUSTOMARY_FAMILY


class PalloniHeligmanOptions(Options):
    family: Annotated[
        UnitedNationsPattern, About(_("Pattern of the United Nations model life tables."), CUSTOMARY_FAMILY)
    ] = "general"
    mean_age: Annotated[
        float | None, Field(ge=18, le=40), About(_("Mean age of mothers at birth."), MEAN_AGE_ORIGIN)
    ] = None
    conversion: ConversionOption = "logit"


def estimate(case: Inquiry, options: PalloniHeligmanOptions) -> Result:
    result = Result(case)
    reports = read_reports(case, result, LAST_GROUP)
    add_parity_ratios(result, reports.p2_p3, reports.p1_p2)
    mean_age = mothers_mean_age(result, options.mean_age)
    result.add("mean_age", mean_age)
    multiplier = palloni_heligman_multipliers(options.family, reports.p1_p2, reports.p2_p3, mean_age)
    dated = add_dated(result, reports, multiplier, options.family, options.conversion)
    check_q_rises(result, reports, dated.q)
    result.exhibits = lambda area: dated.exhibits(area, _("M = {age:.2f} years.", age=mean_age[area]))
    return result


METHOD = Method(
    id="palloni_heligman",
    title=_("Palloni and Heligman's method"),
    topic="child_mortality",
    premise="children_reported",
    references=(references.PALLONI_HELIGMAN, references.IUSSP_TOOLS),
    idea=_(
        "Proportions of children dead become dated probabilities of dying, as in Trussell's method. The multipliers "
        "come from the United Nations' life tables for developing countries, and also allow for the mean age of "
        "mothers."
    ),
    formula=r"q(x) = \left(a + b\,\dfrac{P_1}{P_2} + c\,\dfrac{P_2}{P_3} + d\,M\right) D(i),\qquad "
    r"t(i) = e + f\,\dfrac{P_1}{P_2} + g\,\dfrac{P_2}{P_3}",
    symbols=_(
        "q(x): probability of dying by age x; D(i): proportion dead among the children of the women of age group i; "
        "P₁, P₂, P₃: mean parities at 15-19, 20-24 and 25-29; M: mean age of mothers at birth; t(i): years before the "
        "inquiry; a to g: coefficients."
    ),
    assumptions=DATED_ASSUMPTIONS,
    needs=CHILDREN,
    options=PalloniHeligmanOptions,
    headlines=(Q5, Q1),
    estimate=estimate,
    sensitive_to=sensitivity.CHILD_SURVIVAL,
)

"""Trussell's version of Brass's method, as Manual X gives it."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.options import Options
from cabalidad.common.text import Text, _
from cabalidad.demography.child_survival import trussell_multipliers
from cabalidad.methods import references, sensitivity
from cabalidad.methods.child.dated import DATED_ASSUMPTIONS, LAST_GROUP, ConversionOption, add_dated
from cabalidad.methods.child.options import RegionalFamily
from cabalidad.methods.child.reports import CHILDREN, add_parity_ratios, read_reports
from cabalidad.methods.child.smoothing import smooth
from cabalidad.methods.framework.exhibits import Comment, Exhibit, Worksheet
from cabalidad.methods.framework.headlines import Q1, Q5
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.inquiry import Inquiry, only_rows


class TrussellOptions(Options):
    family: RegionalFamily = "west"
    conversion: ConversionOption = "logit"


def estimate(case: Inquiry, options: TrussellOptions) -> Result:
    result = Result(case)
    reports = read_reports(case, result, LAST_GROUP)
    add_parity_ratios(result, reports.p2_p3, reports.p1_p2)
    multiplier = trussell_multipliers(options.family, reports.p1_p2, reports.p2_p3)
    dated = add_dated(result, reports, multiplier, options.family, options.conversion)
    smoothed = smooth(result, reports, options.family, dated.q)

    def exhibits(area: int) -> Iterator[Exhibit]:
        if np.isfinite(q5 := result.get("q5")[area]):
            yield Comment(_answer(case.sex, 1000 * q5, int(result.get("reference_date")[area])), "answer")
            yield Comment(
                _("Child mortality rests on what mothers report: if they leave out dead children, it is too low."),
                "caveat",
            )
        yield from dated.exhibits(area)
        if smoothed.irregular[area]:
            yield smoothed.chart(area)
            columns = only_rows(reports.shown(area), smoothed.columns(area))
            yield Worksheet(_("Smoothing of an irregular series"), columns, smoothed.rule(area))

    result.exhibits = exhibits
    return result


def _answer(sex: str, deaths: float, year: int) -> Text:
    values = {"deaths": deaths, "year": year}
    return {
        "female": _("Around {year}, about {deaths:.0f} of every 1,000 girls born died before age five.", **values),
        "male": _("Around {year}, about {deaths:.0f} of every 1,000 boys born died before age five.", **values),
        "both": _("Around {year}, about {deaths:.0f} of every 1,000 children born died before age five.", **values),
    }[sex]


METHOD = Method(
    id="trussell",
    title=_("Trussell's method (Manual X)"),
    topic="child_mortality",
    premise="children_reported",
    references=(references.MANUAL_X, references.IUSSP_TOOLS, references.COALE_DEMENY),
    idea=_(
        "The share of their children that women of a given age have lost is close to the probability of dying by a "
        "certain age. A multiplier, which depends on how early women bear children, closes the gap. Older women's "
        "children were born longer ago, so each age group speaks of a different date and together they show a trend."
    ),
    formula=r"q(x) = \left(a + b\,\dfrac{P_1}{P_2} + c\,\dfrac{P_2}{P_3}\right) D(i),\qquad "
    r"t(i) = e + f\,\dfrac{P_1}{P_2} + g\,\dfrac{P_2}{P_3}",
    symbols=_(
        "q(x): probability of dying by age x; D(i): proportion dead among the children of the women of age group i; "
        "P₁, P₂, P₃: mean parities at 15-19, 20-24 and 25-29; t(i): years before the inquiry; a to g: coefficients."
    ),
    assumptions=DATED_ASSUMPTIONS,
    needs=CHILDREN,
    options=TrussellOptions,
    headlines=(Q5, Q1),
    estimate=estimate,
    sensitive_to=sensitivity.CHILD_SURVIVAL,
)

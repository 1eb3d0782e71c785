"""Brass's original method for child mortality."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cabalidad.common.options import About, Options
from cabalidad.common.text import Text, _, joined
from cabalidad.demography import coefficients
from cabalidad.demography.arrays import Array, Mask
from cabalidad.demography.child_survival import BrassSelector, brass_multipliers
from cabalidad.demography.model_tables import CoaleDemenyFamily
from cabalidad.methods import references, sensitivity
from cabalidad.methods.child.options import ParityRatio, parity_ratio
from cabalidad.methods.child.reports import CHILDREN, add_parity_ratios, read_reports
from cabalidad.methods.child.undated import UNDATED_ASSUMPTIONS, add_undated
from cabalidad.methods.framework.headlines import Q5
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.inquiry import CHILDBEARING, Inquiry
from cabalidad.methods.inputs.mean_age import schedule_mean_age

_RINCON = _("Rincón's choice.")
_SYMBOLS = {"p1_p2": "P1/P2", "p2_p3": "P2/P3", "mean_age": "mean_age"}


class BrassChildOptions(Options):
    selector: Annotated[
        Literal["p2_p3", "p1_p2"], About(_("The parity ratio by which the table of multipliers is entered."), _RINCON)
    ] = "p2_p3"
    mean_age: Annotated[
        float | None,
        Field(ge=18, le=40),
        About(
            _("Mean age of the fertility schedule, by which the table is entered for women aged 35 and over."),
            _("From births by age of the mother; without them, the parity ratio serves at all ages."),
        ),
    ] = None
    parity_ratio: ParityRatio = None
    family: Annotated[CoaleDemenyFamily, About(_("Coale-Demeny family by which q(x) is smoothed."), _RINCON)] = "west"


def estimate(case: Inquiry, options: BrassChildOptions) -> Result:
    result = Result(case)
    reports = read_reports(case, result, last_group=60)
    if options.selector == "p2_p3":
        ratio = parity_ratio(result, reports, options.parity_ratio)
        add_parity_ratios(result, ratio)
        result.add("p1_p2", reports.p1_p2)
    else:
        ratio = reports.p1_p2
        add_parity_ratios(result, None, ratio)
        result.add("p2_p3", reports.p2_p3)
    result.caution(*_beyond_table(options.selector, ratio))

    older = reports.ages.starts >= 35
    mean_age = np.full(len(case), np.nan)
    if np.isfinite(reports.born[:, older]).any():
        women = reports.women[:, : len(CHILDBEARING)]
        mean_age = (
            schedule_mean_age(result, women) if options.mean_age is None else np.full(len(case), options.mean_age)
        )
    at_edge, check, text = _beyond_table("mean_age", mean_age)
    result.note(at_edge, check, text)  # it touches only the older women, whose figures are marked below
    by_mean_age: Mask = older & np.isfinite(mean_age)[:, None]
    multiplier = np.where(
        by_mean_age, brass_multipliers("mean_age", mean_age), brass_multipliers(options.selector, ratio)
    )

    def setting(area: int) -> Text:
        return joined(
            _("The table is entered at {symbol} = {ratio:.5f}.", symbol=_SYMBOLS[options.selector], ratio=ratio[area]),
            _("From 35-39 on it is entered at the mean age of the fertility schedule, {age:.2f}.", age=mean_age[area])
            if by_mean_age[area].any()
            else None,
        )

    add_undated(result, reports, multiplier, options.family, setting, older & at_edge[:, None])
    return result


def _beyond_table(selector: BrassSelector, value: Array) -> tuple[Mask, str, Text]:
    entries = coefficients.column("brass_child_multipliers", selector)
    return (
        (value < entries.min()) | (value > entries.max()),
        "outside_table",
        _(
            "{symbol} is {value:.3f}, beyond the table of multipliers ({low:g} to {high:g}), whose edge is used.",
            symbol=_SYMBOLS[selector],
            value=value,
            low=float(entries.min()),
            high=float(entries.max()),
        ),
    )


METHOD = Method(
    id="brass_child",
    title=_("Brass's method for child mortality"),
    topic="child_mortality",
    premise="children_reported",
    references=(references.BRASS_1975, references.RINCON_1979, references.COALE_DEMENY),
    idea=_(
        "The share of their children that women aged 20-24 have lost is close to the probability of dying by age 2; "
        "at 25-29, by age 3; at 30-34, by age 5. Brass tabulated the multipliers that close the gap, according to how "
        "early childbearing begins."
    ),
    formula=r"q(x) = k(i)\,D(i)",
    symbols=_(
        "q(x): probability of dying by age x; D(i): proportion dead among the children of the women of age group i; "
        "k(i): multiplier, interpolated in Brass's table."
    ),
    assumptions=UNDATED_ASSUMPTIONS,
    needs=CHILDREN,
    options=BrassChildOptions,
    headlines=(Q5,),
    estimate=estimate,
    sensitive_to=sensitivity.CHILD_SURVIVAL,
)

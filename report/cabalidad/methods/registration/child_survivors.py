"""The share of each recent year's births alive at the census, for Brass's check of the birth register."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from cabalidad.common.errors import CannotEstimate, UsageError
from cabalidad.common.options import About, Options
from cabalidad.common.text import _
from cabalidad.demography import coefficients
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.lines import Line, wald
from cabalidad.demography.logit_system import brass_logit
from cabalidad.demography.registration import standard_proportions_dead
from cabalidad.methods.framework.exhibits import Chart, Column, Curve, Exhibit, Points, Worksheet
from cabalidad.methods.framework.result import Result
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series

_WOMEN = Ages.cut_at(range(15, 50, 5), 50)
_FARTHEST_FROM_LINE = 0.1
"""This distance is in logits, and comes to about a fifth of the proportion dead."""


class BrassRegistrationOptions(Options):
    parity_ratio: Annotated[
        float | None,
        Field(gt=0, lt=1),
        About(_("P2/P3: the mean parity at ages 20-24 over that at 25-29."), _("Computed from children.csv.")),
    ] = None
    min_age: Annotated[
        int,
        Field(ge=15, le=35, multiple_of=5),
        About(
            _("The age of the youngest women in the fit."),
            _("The children of mothers under 20 die more often than the rest."),
        ),
    ] = 20
    separation_factor: Annotated[
        float,
        Field(ge=0, le=0.5),
        About(
            _("The share of a year's infant deaths that belong to the births of the year before."),
            _("A usual value where infant mortality is high."),
        ),
    ] = 0.3
    alpha: Annotated[
        float | None,
        Field(ge=-5, le=5),
        About(_("The level of child mortality against Brass's general standard."), _("Fitted to the children dead.")),
    ] = None
    beta: Annotated[
        float | None,
        Field(gt=0, le=10),
        About(_("The slope of child mortality against Brass's general standard."), _("Fitted to the children dead.")),
    ] = None
    mortality: Annotated[
        Literal["children", "life_table"] | None,
        About(
            _("Where the survival of children comes from: the women's reports, or life_table.csv."),
            _("The women's reports if there are any, else life_table.csv."),
        ),
    ] = None
    align_births: Annotated[
        bool,
        About(
            _("Whether each age is set against the twelve months in which it was born, and not one calendar year."),
            _("Pujol, Moya and Orellana use calendar years."),
        ),
    ] = False

    @model_validator(mode="after")
    def _both_or_neither(self) -> Self:
        if (self.alpha is None) != (self.beta is None):
            raise UsageError(_("alpha and beta must be given together."))
        return self


@dataclass(frozen=True, eq=False)
class LogitFit:
    children: Series
    proportion_dead: Array
    standard_dead: Array
    used: np.ndarray
    line: Line

    def exhibits(self, area: int) -> Iterator[Exhibit]:
        labels, dead, standard = self.children.ages.labels, self.proportion_dead[area], self.standard_dead[area]
        x, y = brass_logit(1 - standard), brass_logit(1 - dead)
        alpha, beta = self.line.intercept[area], self.line.slope[area]
        yield Chart(
            _("Children dead against the standard, in logits"),
            _("Logit in the standard"),
            _("Logit observed"),
            [
                Points(x, y, _("Observed"), labels, ~self.used, _("Left out of the fit")),
                Curve(x, alpha + beta * x, _("Fitted line")),
            ],
        )
        yield Worksheet(
            _("Child mortality related to Brass's general standard"),
            [
                Column(_("Age of the women"), labels),
                Column(_("Children born"), self.children.values["children_born"][area], ",.0f"),
                Column(_("Children surviving"), self.children.values["children_surviving"][area], ",.0f"),
                Column(_("Proportion dead"), dead, ".4f", "D"),
                Column(_("Proportion dead in the standard"), standard, ".4f", "Dˢ"),
                Column(_("Logit observed"), y, ".4f", "Y"),
                Column(_("Logit in the standard"), x, ".4f", "Yˢ"),
            ],
            _("α = {alpha:.4f} and β = {beta:.4f}. They must not be carried to adult ages.", alpha=alpha, beta=beta),
        )


def fit_children(result: Result, reports: Series, options: BrassRegistrationOptions) -> LogitFit:
    groups = tuple(group for group in _WOMEN.groups if reports.ages.merges_into(Ages((group,))))
    used = np.array([start >= options.min_age for start, _end in groups], bool)
    if used.sum() < 3:
        raise CannotEstimate(
            _("The fit needs three five-year groups of women between ages {age} and 49.", age=options.min_age)
        )
    children = reports.merged(Ages(groups))
    dead = 1 - divide(children.values["children_surviving"], children.values["children_born"])
    standard = standard_proportions_dead(_parity_ratio(result, children, options.parity_ratio))
    standard = standard[:, [_WOMEN.groups.index(group) for group in groups]]
    x, y = brass_logit(1 - standard), brass_logit(1 - dead)
    line = wald(x[:, used], y[:, used], share_middle=True)
    result.fail(
        ~(line.slope > 0),
        "no_estimate",
        _("No line can be fitted: the proportions of children dead are zero, or do not rise with the women's age."),
    )
    for indicator, values in {
        "proportion_dead": dead,
        "standard_proportion_dead": standard,
        "logit_dead": y,
        "standard_logit_dead": x,
    }.items():
        result.add(indicator, values, children.ages.labels)
    gaps = np.nan_to_num(abs(y - line.at(x))) * used
    result.caution(
        gaps.max(axis=-1) > _FARTHEST_FROM_LINE,
        "off_the_line",
        _(
            "The children of women aged {age} lie far from the line. If those are the youngest women, raise min_age.",
            age=np.array(children.ages.labels, object)[gaps.argmax(axis=-1)],
        ),
    )
    return LogitFit(children, dead, standard, used, line)


def _parity_ratio(result: Result, children: Series, given: float | None) -> Array:
    if given is not None:
        ratio = np.full(len(result.case), given)
    elif children.has("women") and {20, 25} <= set(children.ages.starts):
        parity = divide(children.values["children_born"], children.values["women"])
        ratio = divide(parity[:, children.ages.index(20)], parity[:, children.ages.index(25)])
        result.choose("parity_ratio", ratio, BrassRegistrationOptions.about("parity_ratio").origin, ".3f")
    else:
        raise CannotEstimate(_("Set parity_ratio, or give the numbers of women aged 20-24 and 25-29."))
    table = coefficients.column("brass_child_multipliers", "p2_p3")
    result.caution(
        (ratio < table.min()) | (ratio > table.max()),
        "outside_table",
        _("P2/P3 is {ratio:.3f}, outside Brass's table of multipliers, whose edge is used.", ratio=ratio),
    )
    return ratio

"""Tests the assumption that matters most: that both censuses have the same coverage."""

from dataclasses import replace

import numpy as np

from cabalidad.common.text import Text, _
from cabalidad.demography.variable_r.growth import Growth
from cabalidad.methods.framework.exhibits import Comment
from cabalidad.methods.framework.result import Result
from cabalidad.methods.two_census.cases import IntervalCase
from cabalidad.methods.variable_r.inputs import Inputs
from cabalidad.methods.variable_r.options import GrowthOptions

SENSITIVE = 0.01
"""For the methods that read mortality from the censuses alone: a gap of 1% moves e(5) by about two years."""
_TOLERATED = 0.02
_STEP = 0.01


def caution_unequal_coverage(
    case: IntervalCase, options: GrowthOptions, result: Result, tolerated: float = _TOLERATED
) -> None:
    """Only the general growth balance can tell, and it needs deaths."""
    if "ggb" not in case.scope.runner.catalogue:
        return
    for other in case.scope.results("ggb"):
        if other.case.period == case.period:
            with result.apart():
                ratio, years = other.get("census_coverage_ratio"), case.interval.years
            result.caution(
                abs(np.log(ratio) + options.add_to_growth_rates * years) > tolerated,
                "unequal_coverage",
                _(
                    "The general growth balance puts the coverage of the second census at {ratio:.3f} times that of "
                    "the first, and this method takes it to be {assumed:.3f}. To adopt that estimate, set "
                    "add_to_growth_rates = {correction}.",
                    ratio=ratio,
                    assumed=np.exp(-options.add_to_growth_rates * years),
                    correction=np.char.mod("%.5f", -np.log(ratio) / years).astype(object),
                ),
            )


def if_second_census_short(inputs: Inputs) -> Growth:
    """The growth rates that would be right if the second census were 1% less complete than assumed."""
    return replace(inputs.growth, rates=inputs.growth.rates - np.log(1 - _STEP) / inputs.data.years)


def coverage_comment(figure: Text, value: Text, otherwise: Text) -> Comment:
    return Comment(
        _(
            "{figure}: {value}. If the second census were 1% less complete than assumed, the right figure would be "
            "{otherwise}.",
            figure=figure,
            value=value,
            otherwise=otherwise,
        )
    )

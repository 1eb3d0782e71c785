"""Tests the assumption that matters most: that both censuses have the same coverage."""

from dataclasses import replace

import numpy as np

from cabalidad.common.text import Text, _, joined
from cabalidad.demography.variable_r.growth import Growth
from cabalidad.methods.framework.exhibits import Comment
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.equal_coverage import TOLERATED_GAP, coverage_by_growth_balance, coverage_disagreement
from cabalidad.methods.inputs.interval_cases import IntervalCase
from cabalidad.methods.variable_r.inputs import Inputs
from cabalidad.methods.variable_r.options import GrowthOptions

SENSITIVE = 0.01
"""This gap is tolerated by the methods that read mortality from the censuses alone, where 1% moves e(5) by about two
years.
"""
_STEP = 0.01
_STEP_OF_GIVEN_RATES = 0.001
"""That step in coverage does this to the growth rates of two censuses ten years apart."""


def caution_unequal_coverage(
    case: IntervalCase, options: GrowthOptions, result: Result, tolerated: float = TOLERATED_GAP
) -> None:
    ratio, years = coverage_by_growth_balance(case, result), case.interval.years
    correction = -np.log(ratio) / years
    assumed = np.exp(-options.add_to_growth_rates * years)
    result.caution(
        abs(np.log(ratio / assumed)) > tolerated,
        "unequal_coverage",
        joined(
            coverage_disagreement(case, ratio, assumed),
            _(
                "To adopt that estimate, set add_to_growth_rates = {correction}.",
                correction=np.char.mod("%.5f", correction).astype(object),
            ),
        ),
    )


def if_growth_understated(inputs: Inputs) -> Growth:
    """Gives the growth rates that would be right under the `supposition`."""
    from_censuses = inputs.data.interval.has_censuses
    step = -np.log(1 - _STEP) / inputs.data.years if from_censuses else _STEP_OF_GIVEN_RATES
    return replace(inputs.growth, rates=inputs.growth.rates + step)


def supposition(inputs: Inputs) -> Text:
    if inputs.data.interval.has_censuses:
        return _("If the second census were 1% less complete than assumed")
    return _("If every growth rate given were too low by 0.001")


def coverage_comment(inputs: Inputs, indicator: Text, value: Text, otherwise: Text) -> Comment:
    return Comment(
        _(
            "{figure} is put at {value}. {supposition}, the right figure would be {otherwise}.",
            figure=indicator,
            value=value,
            supposition=supposition(inputs),
            otherwise=otherwise,
        )
    )

"""Brass and Hill's weights, which turn proportions with a living parent into adult survival."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from cabalidad.common.flaws import GRAVEST
from cabalidad.common.options import About, Options
from cabalidad.common.text import _, joined
from cabalidad.demography.arrays import Array, divide
from cabalidad.demography.kin_survival import (
    KinSurvival,
    brass_bamgboye_years,
    brass_hill_maternal_weights,
    brass_hill_paternal_weights,
    brass_hill_survival,
)
from cabalidad.methods import references
from cabalidad.methods.framework.exhibits import Column, Exhibit, padded
from cabalidad.methods.framework.headlines import Q15_60
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import UNCONFIRMED, Result
from cabalidad.methods.framework.scope import Needs, Scope
from cabalidad.methods.inputs.inquiry import Inquiry
from cabalidad.methods.kin import parents
from cabalidad.methods.kin.adult_index import Answers, add_adult_index
from cabalidad.methods.shared_options import Family

_TABULATED_MEAN_AGES = {"female": (22, 30), "male": (28, 44)}


class BrassHillOptions(Options):
    mean_age: parents.ParentsMeanAge = None
    family: Family = "west"
    fathers: Annotated[
        bool,
        About(
            _("Whether fathers are estimated too."), _("Their weights are unconfirmed, and Timæus's method is better.")
        ),
    ] = False


def estimate(case: Inquiry, options: BrassHillOptions) -> Result:
    result = Result(case)
    mothers = case.sex == "female"
    answers = parents.read_parents(case, result, last_group=60 if mothers else 40)
    mean_age = parents.parents_mean_age(case, result, options.mean_age, _TABULATED_MEAN_AGES[case.sex])
    n = answers.ages.starts[1:]
    weights, found = _mothers(answers, mean_age) if mothers else _fathers(result, answers, mean_age)
    weights = np.where(np.isnan(found.survival), np.nan, weights)
    result.add("weight", weights, n)
    labels = [f"{age - 5:g}-{age + 4:g}" for age in n]
    index = add_adult_index(result, answers, found, options.family, n < 20, labels=labels)

    def exhibits(area: int) -> Iterator[Exhibit]:
        leading = [
            *parents.parent_columns(answers, case.sex, area),
            Column(_("Central age"), padded(np.where(np.isnan(weights[area]), np.nan, n), after=1), ".0f", "n"),
            Column(_("Weight"), padded(weights[area], after=1), ".4f", "W(n)"),
        ]
        setting = joined(
            _("M = {age:.2f} years.", age=mean_age[area]), _("Each row draws on its own group and the next.")
        )
        yield from index.exhibits(area, parents.TITLE, leading, setting)

    result.exhibits = exhibits
    return result


def _mothers(answers: Answers, mean_age: Array) -> tuple[Array, KinSurvival]:
    n = answers.ages.starts[1:]
    weights = brass_hill_maternal_weights(mean_age)
    over_ten_years = divide(*(counts[:, :-1] + counts[:, 1:] for counts in (answers.alive, answers.asked)))
    years = brass_bamgboye_years(over_ten_years, n, mean_age)
    return weights, KinSurvival(25, 25 + n, brass_hill_survival(answers.proportion, weights), years)


def _fathers(result: Result, answers: Answers, mean_age: Array) -> tuple[Array, KinSurvival]:
    start, ends, weights = brass_hill_paternal_weights(float(mean_age[0]))  # given, and so the same in every area
    survival = brass_hill_survival(answers.proportion, weights)
    result.caution(
        True,
        UNCONFIRMED,
        _("The weights for fathers are unconfirmed, and the estimates have no dates. Prefer Timæus's method."),
    )
    return weights, KinSurvival(start, ends, survival, np.full_like(survival, np.nan))


def _cases(scope: Scope) -> Iterator[Inquiry]:
    if scope.sex == "female" or scope.options().fathers:
        yield from parents.parent_cases(scope)


METHOD = Method(
    id="brass_hill_orphanhood",
    title=_("Brass and Hill's orphanhood method"),
    topic="adult_mortality",
    premise="relatives_reported",
    references=(
        references.BRASS_HILL,
        references.RINCON_1979,
        references.BRASS_BAMGBOYE,
    ),
    idea=_(
        "The share of people whose mother is alive falls with their age as women's survival does. A weighted mean of "
        "the shares in two neighbouring age groups gives the probability that a woman of 25 survives a further n "
        "years. The weights depend on the age at which women bear children."
    ),
    formula=r"\dfrac{l(25+n)}{l(25)} = W(n)\,S(n-5) + (1 - W(n))\,S(n)",
    symbols=_(
        "l(x): survivors to age x; S(n): proportion with the mother alive among respondents aged n to n + 4; W(n): "
        "weight, interpolated at M, the mean age of mothers at birth."
    ),
    assumptions=parents.ASSUMPTIONS,
    needs=Needs(
        _("respondents by five-year age group, and how many of them have a living mother"), ("orphanhood",), _cases
    ),
    options=BrassHillOptions,
    headlines=(Q15_60,),
    estimate=estimate,
    sensitive_to=GRAVEST,
)

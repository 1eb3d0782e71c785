"""Timæus's regressions of adult survival on the proportions with a living parent."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.flaws import GRAVEST
from cabalidad.common.options import About, Options
from cabalidad.common.text import Text, _, joined
from cabalidad.demography.arrays import Array
from cabalidad.demography.kin_survival import HIV_ROWS_ABOVE, timaeus_fathers, timaeus_mothers
from cabalidad.demography.model_tables import FamilyName
from cabalidad.methods import references
from cabalidad.methods.framework.exhibits import Comment, Exhibit
from cabalidad.methods.framework.headlines import Q15_60
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import UNCONFIRMED, Result
from cabalidad.methods.framework.scope import Needs
from cabalidad.methods.inputs.inquiry import Inquiry
from cabalidad.methods.kin import parents
from cabalidad.methods.kin.adult_index import add_adult_index
from cabalidad.methods.shared_options import CUSTOMARY_FAMILY

_FITTED_MEAN_AGES = {"female": (23, 32), "male": (29, 41)}
_MOTHERS_GROUPS = 9


class TimaeusOptions(Options):
    family: Annotated[
        Literal[FamilyName, "aids"],
        About(
            _("Family of model life tables that turns each survival into q(15-60); aids is for mothers only."),
            CUSTOMARY_FAMILY,
        ),
    ] = "west"
    mean_age: parents.ParentsMeanAge = None
    hiv_prevalence: Annotated[
        list[Annotated[float, Field(ge=0, lt=1)]],
        Field(max_length=_MOTHERS_GROUPS),
        About(
            _("HIV prevalence, per 1, among pregnant women when those aged 5-9, 10-14 … were born. Mothers only."),
            _("No correction for HIV."),
        ),
    ] = []


def estimate(case: Inquiry, options: TimaeusOptions) -> Result:
    result = Result(case)
    mothers = case.sex == "female"
    if options.family == "aids" and not mothers:
        raise CannotEstimate(
            _(
                "The aids pattern exists for women only. Give the family by sex, as in {example}.",
                example='family = { female = "aids", male = "west" }',
            )
        )
    answers = parents.read_parents(case, result, last_group=45 if mothers else 40)
    mean_age = parents.parents_mean_age(case, result, options.mean_age, _FITTED_MEAN_AGES[case.sex])
    if mothers:
        found = timaeus_mothers(answers.proportion, mean_age, _prevalence(result, options.hiv_prevalence))
    else:
        found = timaeus_fathers(answers.proportion, mean_age)
    index = add_adult_index(result, answers, found, options.family, answers.ages.starts[: len(found.end)] < 15)

    def exhibits(area: int) -> Iterator[Exhibit]:
        if np.isfinite(date := result.get("reference_date")[area]):
            yield Comment(_answer(case.sex, 1000 * result.get("q15_60")[area], int(date)), "answer")
            yield Comment(
                _("Adult mortality from orphanhood is an average over many past years, and misses recent change."),
                "caveat",
            )
        setting = joined(
            _("M = {age:.2f} years.", age=mean_age[area]),
            None if mothers else _("Each row draws on its own group and the next."),
        )
        yield from index.exhibits(area, parents.TITLE, parents.parent_columns(answers, case.sex, area), setting)

    result.exhibits = exhibits
    return result


def _prevalence(result: Result, given: list[float]) -> Array:
    result.note(
        any(given),
        "hiv_correction",
        _(
            "The proportions with a living mother were lowered for HIV, because infected women leave fewer children "
            "to report them. The correction does not allow for antiretroviral treatment."
        ),
    )
    result.note(
        any(prevalence > HIV_ROWS_ABOVE for prevalence in given[1:5]),
        UNCONFIRMED,
        _("The coefficients for populations with HIV are unconfirmed for respondents aged 10 and over."),
    )
    return np.array(given + [0.0] * (_MOTHERS_GROUPS - len(given)))


def _answer(sex: str, deaths: float, year: int) -> Text:
    if sex == "female":
        return _(
            "At the death rates of around {year}, about {deaths:.0f} of every 1,000 women aged 15 would die before 60.",
            deaths=deaths,
            year=year,
        )
    return _(
        "At the death rates of around {year}, about {deaths:.0f} of every 1,000 men aged 15 would die before 60.",
        deaths=deaths,
        year=year,
    )


METHOD = Method(
    id="timaeus_orphanhood",
    title=_("Timæus's orphanhood method"),
    topic="adult_mortality",
    premise="relatives_reported",
    references=(
        references.TIMAEUS_1992,
        references.BRASS_BAMGBOYE,
        references.IUSSP_TOOLS,
    ),
    idea=_(
        "A mother was alive when her child was born, so the share of people of a given age whose mother is still "
        "alive measures the survival of women over that many years; likewise for fathers. Regressions turn the shares "
        "into life-table survival. Each is then dated and expressed as the probability of dying between 15 and 60."
    ),
    formula=r"\dfrac{l(25+n)}{l(25)} = a + b\,M + c\,S(n-5),\qquad "
    r"\dfrac{l(35+n)}{l(35)} = a + b\,M + c\,S(n-5) + d\,S(n)",
    symbols=_(
        "The first equation is for mothers and the second for fathers. l(x): survivors to age x; S(n): proportion with "
        "the parent alive among respondents aged n to n + 4; M: the parents' mean age at the birth; a to d: "
        "coefficients."
    ),
    assumptions=parents.ASSUMPTIONS,
    needs=Needs(parents.NEEDED, ("orphanhood",), parents.parent_cases),
    options=TimaeusOptions,
    headlines=(Q15_60,),
    estimate=estimate,
    sensitive_to=GRAVEST,
)

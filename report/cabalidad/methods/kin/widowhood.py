"""Adult mortality from the survival of first spouses."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.flaws import GRAVEST
from cabalidad.common.options import About, Options
from cabalidad.common.text import _
from cabalidad.demography.kin_survival import spouse_survival
from cabalidad.methods import assumptions, references
from cabalidad.methods.framework.exhibits import Exhibit
from cabalidad.methods.framework.headlines import Q15_60
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import UNCONFIRMED, Result
from cabalidad.methods.framework.scope import Needs, Scope
from cabalidad.methods.inputs.inquiry import Inquiry, five_year_span, inquiries
from cabalidad.methods.kin.adult_index import STEADY_CHANGE, add_adult_index, read_answers
from cabalidad.methods.shared_options import Family

_RESPONDENTS = {"female": "male", "male": "female", "both": "both"}


class WidowhoodOptions(Options):
    smam: Annotated[
        float | None,
        Field(ge=12, le=45),
        About(_("Singulate mean age at marriage."), _("None: it must be given for both women and men.")),
    ] = None
    family: Family = "west"


def estimate(case: Inquiry, options: WidowhoodOptions) -> Result:
    result = Result(case)
    female_smam, male_smam = _ages_at_marriage(case, result)
    answers = read_answers(case, result, five_year_span(20, 55), "ever_married", "first_spouse_alive")
    found = spouse_survival(answers.proportion, case.sex, female_smam, male_smam)
    youngest = answers.ages.starts == 20
    index = add_adult_index(result, answers, found, options.family, youngest, unconfirmed_dates=True)
    result.caution(case.sex == "female", UNCONFIRMED, _("The coefficients for the survival of wives are unconfirmed."))
    result.note(
        np.isfinite(found.survival[:, 0]),
        UNCONFIRMED,
        _("The coefficients for the husbands of women aged 20-24 are unconfirmed."),
        ("survival",),
    )

    def exhibits(area: int) -> Iterator[Exhibit]:
        leading = answers.columns(area, _("Ever married"), _("First spouse alive"))
        setting = _(
            "The respondents are of the other sex. Mean ages at marriage: women {female:.1f}, men {male:.1f}. A group "
            "gives no estimate if it has no coefficients, or if its middle age is below the age at marriage.",
            female=female_smam,
            male=male_smam,
        )
        yield from index.exhibits(area, _("Adult survival from the survival of first spouses"), leading, setting)

    result.exhibits = exhibits
    return result


def _ages_at_marriage(case: Inquiry, result: Result) -> tuple[float, float]:
    if case.sex == "both":
        raise CannotEstimate(_("{series}: the answers of women and of men are needed apart.", series=case.table.name))
    female, male = (case.scope.options(sex).smam for sex in ("female", "male"))
    if female is None or male is None:
        raise CannotEstimate(
            _(
                "The singulate mean ages at marriage of women and men must be given in study.toml, as in {example}.",
                example="smam = { female = 21.5, male = 25 }",
            )
        )
    result.caution(
        male <= female,
        "smam_order",
        _("Men nearly always marry later than women, yet smam says otherwise. Check that it is given by sex."),
    )
    return female, male


def _cases(scope: Scope) -> Iterator[Inquiry]:
    """Yields the cases, which are filed under the sex of the spouses.

    Answers of both sexes together are refused only if there are no others.
    """
    if scope.sex != "both" or not any(scope.series("widowhood", sex) for sex in ("female", "male")):
        yield from inquiries(scope, "widowhood", _RESPONDENTS[scope.sex])


METHOD = Method(
    id="widowhood",
    title=_("Survival of first spouses"),
    topic="adult_mortality",
    premise="relatives_reported",
    references=(references.HILL_TRUSSELL, references.BRASS_BAMGBOYE, references.MANUAL_X),
    idea=_(
        "The share of ever-married women whose first husband is alive measures men's survival since marriage, and "
        "men's answers do the same for women. A regression on the ages at which each sex marries turns the shares "
        "into life-table survival from age 20."
    ),
    formula=r"\dfrac{l(y)}{l(20)} = a + b\,A_f + c\,A_m + d\,S",
    symbols=_(
        "l(y): survivors to age y; S: proportion of an age group of respondents whose first spouse is alive; A: "
        "singulate mean age at marriage of women (f) and men (m); a to d: coefficients."
    ),
    assumptions=(
        _("The question is about the first spouse. Marital status will not do, because remarriage hides widowhood."),
        _("The deaths of spouses are unrelated, and the divorced know whether their first spouse is alive."),
        STEADY_CHANGE,
        assumptions.FAMILY_FITS,
    ),
    needs=Needs(
        _("ever-married respondents by sex and five-year age group, and how many have a living first spouse"),
        ("widowhood",),
        _cases,
    ),
    options=WidowhoodOptions,
    headlines=(Q15_60,),
    estimate=estimate,
    sensitive_to=GRAVEST,
)

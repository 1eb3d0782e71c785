"""The data of the two orphanhood methods, and the parents' mean age."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import About
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array
from cabalidad.methods import assumptions
from cabalidad.methods.framework.exhibits import Column
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Scope
from cabalidad.methods.inputs.inquiry import Inquiry, five_year_span, inquiries, option_of
from cabalidad.methods.inputs.mean_age import mothers_mean_age
from cabalidad.methods.kin.adult_index import STEADY_CHANGE, Answers, read_answers

NEEDED = _("respondents by five-year age group, and how many of them have a living mother or father")
TITLE = _("Adult survival from the survival of parents")
ASSUMPTIONS = (
    _("Parents die at the same rates as other adults, however many children they have."),
    _("The deaths of parents and of their children are unrelated."),
    _(
        "Respondents speak of their own parents. Young orphans often name a foster parent, so answers under age 15 "
        "are doubtful."
    ),
    STEADY_CHANGE,
    assumptions.FAMILY_FITS,
)
ParentsMeanAge = Annotated[
    float | None,
    Field(ge=18, le=55),
    About(
        _("Mean age of the mothers (female) or the fathers (male) when the respondents were born."),
        _("For mothers, from births by age of the mother, or else 27. For fathers it must be given."),
    ),
]
_COLUMNS = {"female": "mother_alive", "male": "father_alive"}
_ALIVE = {"female": _("Mother alive"), "male": _("Father alive")}


def parent_cases(scope: Scope) -> Iterator[Inquiry]:
    """Mothers are filed under female, and fathers under male."""
    for case in inquiries(scope, "orphanhood", "both") if scope.sex in _COLUMNS else ():
        if case.table.has_errors or case.table.has(_COLUMNS[scope.sex]):
            yield case


def read_parents(case: Inquiry, result: Result, last_group: int) -> Answers:
    return read_answers(case, result, five_year_span(5, last_group), "respondents", _COLUMNS[case.sex])


def parent_columns(answers: Answers, sex: str, area: int) -> list[Column]:
    return answers.columns(area, _("Respondents"), _ALIVE[sex])


def parents_mean_age(case: Inquiry, result: Result, given: float | None, usual: tuple[int, int]) -> Array:
    """`usual` is the range of ages that the method's coefficients cover."""
    if case.sex == "female":
        mean_age = mothers_mean_age(result, given)
    else:
        mean_age = np.full(len(case), _fathers_mean_age(case, result))
    result.add("mean_age", mean_age)
    result.caution(
        (mean_age < usual[0]) | (mean_age > usual[1]),
        "mean_age_range",
        _(
            "The parents' mean age, {age:.1f}, lies outside the range that the coefficients cover, {low} to {high}.",
            age=mean_age,
            low=usual[0],
            high=usual[1],
        ),
    )
    return mean_age


def _fathers_mean_age(case: Inquiry, result: Result) -> float:
    for method_id in (result.method_id, "timaeus_orphanhood", "brass_hill_orphanhood"):
        fathers, mothers = (option_of(result, method_id, "mean_age", sex) for sex in ("male", "female"))
        # One number reaches both sexes. Where there are mothers it is theirs: fathers are years older.
        if fathers is not None and not (fathers == mothers and case.table.has("mother_alive")):
            if method_id != result.method_id:
                result.choose("mean_age", fathers, _("The value given for {method}.", method=method_id), ".2f")
            return fathers
    raise CannotEstimate(
        _(
            "Fathers are left out because their mean age at the birth of their children is not known. Give it by sex "
            "in study.toml, as in {example}.",
            example="mean_age = { male = 34 }",
        )
    )

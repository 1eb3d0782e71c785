"""The under-five mortality that other methods take from the women's reports."""

from dataclasses import dataclass

from cabalidad.common.text import Text, _, joined
from cabalidad.demography.arrays import Array
from cabalidad.demography.child_survival import q_at_level
from cabalidad.demography.model_tables import FamilyName, model_family
from cabalidad.methods.framework.result import Result, results_of
from cabalidad.methods.framework.scope import Scope

_METHOD = "trussell"
_USUAL_YEARS_BEFORE = 4.3
"""This is the mean lag of the three groups at ordinary parities.

Each area's own would tie the choice to its neighbours'.
"""


@dataclass(frozen=True)
class ChildLevel:
    q5: Array
    """Each area has the mean over women aged 20-24 to 30-34, or NaN if there is none."""
    date: Array
    """This is the mean reference date of those groups, as a decimal year."""
    result: Result
    origin: Text
    """This says where the level came from, for `Result.choose`."""


def child_level(scope: Scope, sex: str, year: float) -> ChildLevel | None:
    """Takes q(5) from the inquiry whose estimate is nearest the decimal `year`. That may be far, so check `date`.

    Where the children's sex is not given, the figure for both sexes is shared out as in the model life tables.
    """
    usable = {
        inquiry.case.period: inquiry
        for reported_sex in ("both", sex)
        for inquiry in results_of(scope, _METHOD, reported_sex)
        if not inquiry.failed.all()
    }
    if not usable:
        return None
    result = usable[min(usable, key=lambda day: (abs(day.middle - _USUAL_YEARS_BEFORE - year), day))]
    q5 = result.get("q5")
    origin = _(
        "The value of q(5) comes from Trussell's method, for the children of women aged 20 to 34 on {date}.",
        date=result.case.period,
    )
    if result.case.sex != sex:
        q5 = q5 * _ratio_to_both(scope.options("both", _METHOD).family, sex, q5)
        origin = joined(origin, _("The figure for both sexes is shared out by sex as in the model life tables."))
    return ChildLevel(q5, result.get("reference_date"), result, origin)


def _ratio_to_both(family: FamilyName, sex: str, q5: Array) -> Array:
    level = model_family(family, "both").nearest_level(0, 5, q5)
    return q_at_level(family, sex, 5, level) / q_at_level(family, "both", 5, level)

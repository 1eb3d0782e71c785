"""Adult mortality from the survival of brothers and sisters."""

from collections.abc import Iterator
from functools import partial

from cabalidad.common.flaws import GRAVEST
from cabalidad.common.options import Options
from cabalidad.common.text import _
from cabalidad.demography.kin_survival import sibling_survival
from cabalidad.methods import assumptions, references
from cabalidad.methods.framework.exhibits import Exhibit
from cabalidad.methods.framework.headlines import Q15_60
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Needs
from cabalidad.methods.inputs.inquiry import Inquiry, five_year_span, inquiries
from cabalidad.methods.kin.adult_index import STEADY_CHANGE, add_adult_index, read_answers
from cabalidad.methods.shared_options import Family


class SiblingsOptions(Options):
    family: Family = "west"


def estimate(case: Inquiry, options: SiblingsOptions) -> Result:
    result = Result(case)
    answers = read_answers(case, result, five_year_span(20, 45), "reached_15", "alive")
    index = add_adult_index(
        result, answers, sibling_survival(answers.proportion), options.family, unconfirmed_dates=True
    )

    def exhibits(area: int) -> Iterator[Exhibit]:
        leading = answers.columns(area, _("Siblings who reached 15"), _("Still alive"))
        yield from index.exhibits(area, _("Adult survival from the survival of siblings"), leading, None)

    result.exhibits = exhibits
    return result


METHOD = Method(
    id="siblings",
    title=_("Survival of siblings"),
    topic="adult_mortality",
    premise="relatives_reported",
    references=(references.TIMAEUS_ZABA_ALI, references.IUSSP_TOOLS),
    idea=_(
        "Brothers and sisters are, on average, about as old as the respondent. Of those who reached age 15, the share "
        "still alive is therefore close to the probability of surviving from 15 to the respondent's age. A regression "
        "closes the gap, and each estimate is dated."
    ),
    formula=r"\dfrac{l(n)}{l(15)} = a + b\,S(n-5),\qquad t = c - d\,\ln S(n-5)",
    symbols=_(
        "l(x): survivors to age x; S(n − 5): proportion alive among the siblings who reached 15, for respondents aged "
        "n − 5 to n − 1; t: years before the inquiry; a to d: coefficients."
    ),
    assumptions=(
        _("Mortality does not depend on the number of brothers and sisters."),
        _("Dead siblings are remembered. Older respondents tend to forget them, and then understate mortality."),
        STEADY_CHANGE,
        assumptions.FAMILY_FITS,
    ),
    needs=Needs(
        _("the siblings who reached age 15 and those still alive, by five-year age group of the respondent"),
        ("siblings",),
        partial(inquiries, table="siblings"),
    ),
    options=SiblingsOptions,
    headlines=(Q15_60,),
    estimate=estimate,
    sensitive_to=GRAVEST,
)

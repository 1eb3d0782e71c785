"""Sullivan's version of Brass's method."""

from cabalidad.common.options import Options
from cabalidad.common.text import Text, _
from cabalidad.demography.child_survival import sullivan_multipliers
from cabalidad.methods import references, sensitivity
from cabalidad.methods.child.options import ParityRatio, RegionalFamily, parity_ratio
from cabalidad.methods.child.reports import CHILDREN, add_parity_ratios, read_reports
from cabalidad.methods.child.undated import UNDATED_ASSUMPTIONS, add_undated
from cabalidad.methods.framework.headlines import Q5
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import UNCONFIRMED, Result
from cabalidad.methods.inputs.inquiry import Inquiry


class SullivanOptions(Options):
    family: RegionalFamily = "west"
    parity_ratio: ParityRatio = None


def estimate(case: Inquiry, options: SullivanOptions) -> Result:
    result = Result(case)
    reports = read_reports(case, result, last_group=30)
    ratio = parity_ratio(result, reports, options.parity_ratio)
    add_parity_ratios(result, ratio)
    result.add("p1_p2", reports.p1_p2)
    result.caution(
        options.family in ("north", "south"),
        UNCONFIRMED,
        _(
            "The second decimal of the coefficient b is unconfirmed for the North and South families. An error there "
            "could move q(x) by up to 5%."
        ),
    )

    def setting(area: int) -> Text:
        return _("P2/P3 = {ratio:.5f}.", ratio=ratio[area])

    add_undated(result, reports, sullivan_multipliers(options.family, ratio), options.family, setting)
    return result


METHOD = Method(
    id="sullivan",
    title=_("Sullivan's method"),
    topic="child_mortality",
    premise="children_reported",
    references=(references.SULLIVAN, references.RINCON_1979, references.COALE_DEMENY),
    idea=_(
        "Proportions of children dead become probabilities of dying by ages 2, 3 and 5. The multipliers come from a "
        "regression on observed fertility schedules, with one set for each family of model life tables."
    ),
    formula=r"q(x) = \left(a + b\,\dfrac{P_2}{P_3}\right) D(i)",
    symbols=_(
        "q(x): probability of dying by age x; D(i): proportion dead among the children of the women of age group i; "
        "P₂, P₃: mean parities at 20-24 and 25-29; a, b: coefficients."
    ),
    assumptions=UNDATED_ASSUMPTIONS,
    needs=CHILDREN,
    options=SullivanOptions,
    headlines=(Q5,),
    estimate=estimate,
    sensitive_to=sensitivity.CHILD_SURVIVAL,
)

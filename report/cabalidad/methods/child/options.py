"""Options that several child-mortality methods have."""

from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.options import About
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array
from cabalidad.demography.model_tables import CoaleDemenyFamily
from cabalidad.methods.child.reports import Reports
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.inquiry import option_of, text_by_area
from cabalidad.methods.shared_options import CUSTOMARY_FAMILY

_FROM_PARITIES = _("The mean parities of the women aged 20-24 and 25-29.")

RegionalFamily = Annotated[CoaleDemenyFamily, About(_("Family of Coale-Demeny model life tables."), CUSTOMARY_FAMILY)]
ParityRatio = Annotated[
    float | None, Field(gt=0, lt=1), About(_("P2/P3, for a table that does not give the women."), _FROM_PARITIES)
]


def parity_ratio(result: Result, reports: Reports, given: float | None) -> Array:
    """Gives P2/P3. A table without women takes the ratio that the user gave to another method."""
    if given is not None:
        return np.full(len(result.case), given)
    ratio, origin = reports.p2_p3, _FROM_PARITIES
    for method_id in ("brass_child", "sullivan", "brass_registration"):
        if (stated := option_of(result, method_id, "parity_ratio")) is not None:
            blank = np.isnan(ratio) & np.isnan(reports.women).all(axis=-1)
            ratio = np.where(blank, stated, ratio)
            origin = text_by_area(blank, _("The value given for {method}.", method=method_id), origin)
    result.choose("parity_ratio", ratio, origin, ".5f")
    return ratio

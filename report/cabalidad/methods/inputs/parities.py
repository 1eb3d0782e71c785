"""The mean parities that other methods take from el-Badry's correction."""

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography.arrays import Array
from cabalidad.methods.framework.result import Result, results_of


def corrected_parities(result: Result, labels: list[str]) -> Array:
    """Gives the corrected parities of the result's inquiry, and NaN where no correction applies."""
    case = result.case
    parity = np.full((len(case), len(labels)), np.nan)
    for other in results_of(case.scope, "el_badry", "female"):
        if other.case.period == case.sources[0].period and (applies := np.isfinite(other.get("true_unknown"))).any():
            parity[applies] = np.stack([other.get("parity", label) for label in labels], axis=-1)[applies]
            result.only_from(other, applies)
            text = _("The mean parities come from el-Badry's correction, which reads some unknown parities as zero.")
            result.note(applies, "parities_corrected", text)
    return parity

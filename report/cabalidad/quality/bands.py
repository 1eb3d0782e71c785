"""The indices of age reporting are customarily read in these bands."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.common.text import Text, _


@dataclass(frozen=True)
class Bands:
    limits: tuple[float, ...]
    """Each band but the first begins at one of these."""
    names: tuple[Text, ...]

    def position(self, index: ArrayLike) -> np.ndarray:
        return np.searchsorted(self.limits, index, "right")

    def of(self, index: ArrayLike) -> np.ndarray:
        """The result is the name of the band of each index."""
        return np.array(self.names, dtype=object)[self.position(index)]


WHIPPLE_BANDS = Bands(
    (105, 110, 125, 175),
    (_("highly accurate"), _("fairly accurate"), _("approximate"), _("rough"), _("very rough")),
)
UN_INDEX_BANDS = Bands((20, 40), (_("accurate"), _("inaccurate"), _("highly inaccurate")))

"""Some measures should only rise, or only fall, with age."""

from dataclasses import dataclass

import numpy as np

from cabalidad.demography.arrays import Array, Mask, divide
from cabalidad.quality.flagging import at, labels_at, worst
from cabalidad.study.ages import Ages


@dataclass(frozen=True)
class Steps:
    """Step i goes from group i to group i + 1."""

    values: Array
    variance: Array
    """This is the sampling variance of each value."""
    ages: Ages

    def falls(self, share: float, standard_errors: float) -> Mask:
        """This marks the steps that go down by significantly more than this share."""
        margin = standard_errors * np.sqrt(self.variance[:, :-1] + self.variance[:, 1:])
        return self.values[:, 1:] < self.values[:, :-1] * (1 - share) - margin

    def largest(self, among: Mask) -> np.ndarray:
        """The result is the position of each area's steepest fall among these steps."""
        return worst(-divide(self.values[:, 1:], self.values[:, :-1]), among)

    def wording(self, step: np.ndarray) -> dict[str, np.ndarray]:
        return {
            "before": at(self.values, step),
            "after": at(self.values, step + 1),
            "younger": labels_at(self.ages, step),
            "older": labels_at(self.ages, step + 1),
        }


def proportion_variance(part: Array, whole: Array) -> Array:
    """The variance is binomial, with two added to each side so that a proportion of 0 or 1 is not taken as certain."""
    proportion = (part + 2) / (whole + 4)
    return proportion * (1 - proportion) / (whole + 4)

"""A life table, or a stack of them."""

from dataclasses import dataclass

import numpy as np

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide, from_age_up


@checked
@dataclass(frozen=True, eq=False)
class SurvivalTable:
    """Radix 1. `ages` are the starts of the groups, and the last group is open."""

    ages: Array
    lx: Array
    Lx: Array

    def survivors(self, age: float) -> Array:
        """l(x) at one of the table's ages."""
        return self.lx[..., self._at(age)]

    def person_years(self, start: float, end: float = np.inf) -> Array:
        """Years lived between two of the table's ages: nLx, or T(x) if no end is given."""
        stop = None if np.isinf(end) else self._at(end)
        return self.Lx[..., self._at(start) : stop].sum(axis=-1)

    def expectancy(self, age: float = 0) -> Array:
        return divide(self.person_years(age), self.survivors(age))

    def dying(self, start: float, end: float) -> Array:
        """The probability that someone aged `start` dies before `end`."""
        return 1 - divide(self.survivors(end), self.survivors(start))

    @checked
    def regrouped(self, starts: Array) -> "SurvivalTable":
        """The same table in wider groups, the last of them open."""
        positions = [self._at(start) for start in starts]
        above = from_age_up(self.Lx)[..., positions]
        return SurvivalTable(np.asarray(starts, float), self.lx[..., positions], -np.diff(above, append=0, axis=-1))

    def _at(self, age: float) -> int:
        found = np.flatnonzero(self.ages == age)
        if not len(found):
            raise ValueError(f"the table has no group that starts at age {age}")
        return int(found[0])


@checked
def survivors_from_q(q: Array) -> Array:
    """l(x) at the start of each group and at the end of the last."""
    return np.concatenate([np.ones((*q.shape[:-1], 1)), np.cumprod(1 - q, axis=-1)], axis=-1)

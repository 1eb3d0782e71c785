"""Running sums by a few whole-number keys, whose memory depends on the table and not on the records."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

_BITS = {
    **dict.fromkeys(("year", "registration_year"), 12),
    **dict.fromkeys(("area", "place", "sample"), 15),
    **dict.fromkeys(("month", "registration_month"), 4),
    **dict.fromkeys(("sex", "mother_alive", "father_alive"), 3),
    "age": 19,
    "age_group": 8,
    "parity": 6,
    "date": 25,
}
_LEAST = -3
"""Keys may be negative, for what is not known."""
_PENDING_ROWS = 300_000

Values = np.ndarray | int


class Sums:
    def __init__(self, *keys: str) -> None:
        assert sum(_BITS[key] for key in keys) <= 64
        self._keys = keys
        self._parts: list[pd.DataFrame] = []

    def add(self, keys: Mapping[str, Values], amounts: Mapping[str, np.ndarray | None], rows: int) -> None:
        """An amount of None is 1 for every row."""
        combined, shift, constant = np.zeros(rows, np.uint64), 0, 0
        for name in self._keys:
            values = keys[name]
            if isinstance(values, np.ndarray):
                combined += values.view(np.uint64) << np.uint64(shift)  # what is negative wraps round, and back below
            constant += (-_LEAST + (0 if isinstance(values, np.ndarray) else values)) << shift
            shift += _BITS[name]
        codes, distinct = pd.factorize(combined)
        counts = np.bincount(codes).astype(float)
        sums = {name: counts if amount is None else np.bincount(codes, amount) for name, amount in amounts.items()}
        self._parts.append(pd.DataFrame(sums, index=distinct + np.uint64(constant)))
        if sum(map(len, self._parts[1:])) > max(_PENDING_ROWS, len(self._parts[0])):
            self._parts = [self._added()]

    def frame(self) -> pd.DataFrame:
        sums = self._added() if self._parts else pd.DataFrame(columns=["records", "weight"], dtype=float)
        combined, keys = sums.index.to_numpy(np.uint64), {}
        for name in self._keys:
            keys[name] = (combined & np.uint64((1 << _BITS[name]) - 1)).astype(np.int64) + _LEAST
            combined = combined >> np.uint64(_BITS[name])
        return pd.concat([pd.DataFrame(keys), sums.reset_index(drop=True)], axis="columns")

    def _added(self) -> pd.DataFrame:
        return pd.concat(self._parts).groupby(level=0).sum()

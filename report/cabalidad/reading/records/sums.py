"""Keeps running sums by a few whole-number keys, whose memory depends on the table and not on the records."""

import math
from collections.abc import Mapping
from itertools import accumulate

import numpy as np
import pandas as pd

_BITS = {
    **dict.fromkeys(("year", "registration_year", "sample"), 12),
    **dict.fromkeys(("area", "place"), 15),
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
_DENSE = 1 << 19
"""Up to so many combinations of keys, it is quicker to count into all of them than to find those that occur."""

Values = np.ndarray | int


class Sums:
    def __init__(self, *keys: str) -> None:
        assert sum(_BITS[key] for key in keys) < 64
        self._shifts = dict(zip(keys, accumulate((_BITS[key] for key in keys), initial=0), strict=False))
        self._names: list[str] = ["records", "weight"]
        self._parts: list[tuple[np.ndarray, np.ndarray]] = []
        """Each part has its combined keys, and a row of sums for each amount."""

    def add(self, keys: Mapping[str, Values], amounts: Mapping[str, np.ndarray | None], rows: int) -> None:
        """Adds each row's amounts to the sums of its keys. An amount of None is 1 for every row."""
        if not rows:
            return
        least = {name: int(np.min(keys[name])) for name in self._shifts}
        sizes = {name: size for name in least if (size := int(np.max(keys[name])) - least[name] + 1) > 1}
        cells, offset = np.zeros(rows, np.int64), 0
        for name, size in sizes.items():
            cells *= size
            cells += keys[name]
            offset = offset * size + least[name]
        cells -= offset
        if is_dense := math.prod(sizes.values()) <= _DENSE:
            counts = np.bincount(cells) if sizes else np.array([rows])
            distinct = np.flatnonzero(counts != 0)
        else:
            cells, distinct = pd.factorize(cells, size_hint=1024)
            counts = np.bincount(cells)
        sums = [counts if amount is None else np.bincount(cells, amount) for amount in amounts.values()]
        combined = np.full(len(distinct), sum((least[name] - _LEAST) << shift for name, shift in self._shifts.items()))
        for name, steps in zip(sizes, np.unravel_index(distinct, list(sizes.values()) or [1]), strict=False):
            combined += steps << self._shifts[name]
        self._names = list(amounts)
        self._parts.append((combined, np.array([own[distinct] if is_dense else own for own in sums], float)))
        if sum(len(own) for own, _sums in self._parts[1:]) > max(_PENDING_ROWS, len(self._parts[0][0])):
            self._parts = [self._added()]

    def frame(self) -> pd.DataFrame:
        combined, sums = self._added() if self._parts else (np.zeros(0, np.int64), np.zeros((len(self._names), 0)))
        keys = {name: (combined >> shift & (1 << _BITS[name]) - 1) + _LEAST for name, shift in self._shifts.items()}
        return pd.DataFrame(keys | dict(zip(self._names, sums, strict=True)))

    def _added(self) -> tuple[np.ndarray, np.ndarray]:
        cells, combined = pd.factorize(np.concatenate([own for own, _sums in self._parts]), sort=True)
        return combined, np.array([np.bincount(cells, row) for row in np.hstack([sums for _own, sums in self._parts])])

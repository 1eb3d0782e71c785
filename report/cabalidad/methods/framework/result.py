"""What a method gives back for one case: numbers for every area of the stack, and what must be said about them."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.common.findings import Finding
from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array, Mask
from cabalidad.methods.framework.exhibits import Exhibit
from cabalidad.methods.framework.scope import Case
from cabalidad.study.series import Series


@dataclass(frozen=True)
class Estimate:
    """One indicator. Arrays have a row per area and a column per age."""

    indicator: str
    ages: list[str]
    values: Array
    doubtful: Mask
    bounds: tuple[Array, Array] | None


@dataclass(frozen=True)
class Remark:
    kind: Literal["failure", "caution", "note"]
    check: str
    where: Mask
    text: Text


@dataclass(frozen=True)
class Choice:
    """An option that the user left to the method, and that the method settled from the data."""

    value: object
    origin: Text
    format: str


def no_exhibits(_area: int) -> Iterable[Exhibit]:
    return ()


class Result:
    """Every `where` is a mask over the areas, or one truth value for all. Texts may hold an array per placeholder."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self.sources: list[Series] = list(case.sources)
        self.estimates: list[Estimate] = []
        self.remarks: list[Remark] = []
        self.choices: dict[str, Choice] = {}
        self.failed: Mask = np.zeros(len(case), bool)
        self.doubtful: Mask = np.zeros(len(case), bool)
        self.exhibits: Callable[[int], Iterable[Exhibit]] = no_exhibits
        """Builds the worksheets, charts and comments of one area, given its position in the stack."""

    @property
    def method_id(self) -> str:
        return self.case.scope.method_id

    @property
    def title(self) -> Text:
        return self.case.scope.runner.catalogue[self.method_id].title

    @property
    def areas(self) -> np.ndarray:
        return self.case.scope.stack.areas

    def add(
        self,
        indicator: str,
        values: ArrayLike,
        ages: Iterable[object] | int | str | None = None,
        doubtful: ArrayLike = False,
        bounds: tuple[ArrayLike, ArrayLike] | None = None,
    ) -> None:
        """One value per area, for no age or for one; or one per area and age. An age is a label or an exact age."""
        single = ages is None or isinstance(ages, int | str)
        labels = [_label(age) for age in (ages if isinstance(ages, Iterable) and not single else [ages])]

        def grid(given: ArrayLike, dtype: type = float) -> np.ndarray:
            array: np.ndarray = np.asarray(given, dtype=dtype)
            return np.broadcast_to(array[..., None] if single else array, (len(self.case), len(labels)))

        interval = (grid(bounds[0]), grid(bounds[1])) if bounds else None
        self.estimates.append(Estimate(indicator, labels, grid(values), grid(doubtful, bool), interval))

    def get(self, indicator: str, age: object = None) -> Array:
        """One value per area: NaN where the method failed, or does not give it."""
        found = self.find(indicator, age)
        if found is None:
            return np.full(len(self.case), np.nan)
        estimate, column = found
        return np.where(self.failed, np.nan, estimate.values[:, column])

    def find(self, indicator: str, age: object = None) -> tuple[Estimate, int] | None:
        label = _label(age)
        matches = (each for each in self.estimates if each.indicator == indicator and label in each.ages)
        return next(((each, each.ages.index(label)) for each in matches), None)

    def fail(self, where: ArrayLike, check: str, reason: Text) -> None:
        """Withholds these areas' estimates. Only an area's first reason is kept."""
        self.failed = self.failed | self._remark("failure", check, where, reason)

    def caution(self, where: ArrayLike, check: str, text: Text) -> None:
        """Marks these areas' estimates as doubtful."""
        self.doubtful = self.doubtful | self._remark("caution", check, where, text)

    def note(self, where: ArrayLike, check: str, text: Text) -> None:
        """Tells the reader of an assumption or a limit, without casting doubt."""
        self._remark("note", check, where, text)

    def choose(self, option: str, value: object, origin: Text, spec: str = "") -> None:
        """Records the value given to an option that the user left open, and where it came from."""
        self.choices[option] = Choice(value, origin, spec)

    def borrow(self, other: "Result", what: Text, where: ArrayLike = True) -> None:
        """Declares that a figure, `what`, comes from another result, whose doubts are inherited."""
        self.sources += other.sources
        self.caution(
            other.doubtful & ~other.failed & np.asarray(where, dtype=bool),
            "doubtful_input",
            _(
                "It takes {what} from another method, whose result is doubtful: {method}.",
                what=what,
                method=other.title,
            ),
        )

    def findings(self) -> Iterator[Finding]:
        period = self.case.period.label
        for remark in self.remarks:
            where = remark.where if remark.kind == "failure" else remark.where & ~self.failed
            for area in np.flatnonzero(where).tolist():
                yield Finding(
                    "note" if remark.kind == "note" else "warning",
                    remark.check,
                    remark.text.at(area),
                    area=self.areas[area],
                    sex=self.case.sex,
                    period=period,
                    method=self.method_id,
                )

    def _remark(self, kind: Literal["failure", "caution", "note"], check: str, where: ArrayLike, text: Text) -> Mask:
        mask = np.asarray(where, dtype=bool) & ~self.failed
        if mask.any():
            self.remarks.append(Remark(kind, check, mask, text))
        return mask


def _label(age: object) -> str:
    if isinstance(age, float):
        return f"{age:g}"
    return "" if age is None else str(age)

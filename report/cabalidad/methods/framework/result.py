"""What a method gives back for one case: numbers for every area of the stack, and what must be said about them."""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.common.findings import Finding
from cabalidad.common.flaws import Flaw
from cabalidad.common.text import Text
from cabalidad.common.usage import Used, record, recording
from cabalidad.demography.arrays import Array, Mask
from cabalidad.methods.framework.exhibits import Exhibit
from cabalidad.methods.framework.scope import Case, Scope
from cabalidad.study.series import Series

RemarkKind = Literal["failure", "caution", "note"]
EstimateKeys = frozenset[tuple[str, str]]
"""These pick out some estimates of a result, each by its indicator and the label of its age."""

UNCONFIRMED = "unconfirmed_coefficients"
"""This is the check of a remark on coefficients that no second source confirms."""


@dataclass(frozen=True)
class Estimate:
    """Holds the values of one indicator. Arrays have a row per area and a column per age."""

    indicator: str
    ages: list[str]
    values: Array
    doubtful: Mask
    bounds: tuple[Array, Array] | None


@dataclass(frozen=True)
class Remark:
    kind: RemarkKind
    check: str
    where: Mask
    text: Text
    indicators: Collection[str] | None = None
    """The remark concerns these indicators. None stands for all."""


@dataclass(frozen=True)
class Choice:
    """Holds an option that the user left to the method, and that the method settled from the data."""

    value: object
    origin: Text
    format: str


@dataclass(frozen=True)
class DataWarning:
    """Holds a warning of the data checks that makes some estimates of a result doubtful."""

    finding: Finding
    """This is the first of those that say the same of different areas."""
    where: Mask
    keys: EstimateKeys | None = None
    """The warning bears on these estimates. None stands for all."""


@dataclass(frozen=True)
class Part:
    """Holds some estimates of a result, and what they alone rest on."""

    keys: EstimateKeys
    used: Used
    sensitive_to: tuple[Flaw, ...]


@dataclass(frozen=True)
class Lookup:
    """Records that an estimate was looked up in a result."""

    result: "Result"
    indicator: str
    age: str


def no_exhibits(_area: int) -> Iterable[Exhibit]:
    return ()


class Result:
    """Holds all that a method finds in one case.

    Every `where` is a mask over the areas, or one truth value for all, and a Text may hold an array per placeholder.
    """

    def __init__(self, case: Case) -> None:
        self.case = case
        self.sources: list[Series] = list(case.sources)
        """The runner adds the other series that the method read."""
        self.also_sensitive_to: tuple[Flaw, ...] = ()
        """These flaws would bias this case, though not every case of the method."""
        self.parts: list[Part] = []
        self.borrowed: dict[Result, Mask] = {}
        self.warnings: list[DataWarning] = []
        self.estimates: list[Estimate] = []
        self.remarks: list[Remark] = []
        self.choices: dict[str, Choice] = {}
        self.failed: Mask = np.zeros(len(case), bool)
        self.doubtful: Mask = np.zeros(len(case), bool)
        self.exhibits: Callable[[int], Iterable[Exhibit]] = no_exhibits
        """This builds the worksheets, charts and comments of one area, given its position in the stack."""

    @property
    def method_id(self) -> str:
        return self.case.scope.method_id

    @property
    def title(self) -> Text:
        return self.case.scope.title(self.method_id)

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
        """Adds an indicator with one value per area, for no age or for one, or with one per area and age.

        An age is a label or an exact age.
        """
        single = ages is None or isinstance(ages, int | str)
        labels = [_label(age) for age in (ages if isinstance(ages, Iterable) and not single else [ages])]

        def grid(given: ArrayLike, dtype: type = float) -> np.ndarray:
            array: np.ndarray = np.asarray(given, dtype=dtype)
            return np.broadcast_to(array[..., None] if single else array, (len(self.case), len(labels)))

        interval = (grid(bounds[0]), grid(bounds[1])) if bounds else None
        self.estimates.append(Estimate(indicator, labels, grid(values), grid(doubtful, bool), interval))

    def get(self, indicator: str, age: object = None) -> Array:
        """Gives one value per area, which is NaN where the method failed or does not give it."""
        found = self.find(indicator, age)
        if found is None:
            return np.full(len(self.case), np.nan)
        estimate, column = found
        return np.where(self.failed, np.nan, estimate.values[:, column])

    def find(self, indicator: str, age: object = None) -> tuple[Estimate, int] | None:
        """Gives an estimate and the column of that age. A method that looks it up inherits its doubts."""
        label = _label(age)
        matches = (
            estimate for estimate in self.estimates if estimate.indicator == indicator and label in estimate.ages
        )
        found = next(((match, match.ages.index(label)) for match in matches), None)
        if found:
            record(Lookup(self, indicator, label))
        return found

    def is_doubtful(self, indicator: str, age: object = None) -> Mask:
        """Tells in which areas this figure is given and marked as doubtful."""
        found = self.find(indicator, age)
        marked = self.doubtful | (found[0].doubtful[:, found[1]] if found else False)
        return marked & np.isfinite(self.get(indicator, age))

    @contextmanager
    def apart(self, sensitive_to: tuple[Flaw, ...] = ()) -> Iterator[None]:
        """What is read inside this block casts doubt only on the estimates added inside it, if there are any.

        Those estimates are sensitive to these flaws as well as to the method's own.
        """
        first = len(self.estimates)
        with recording() as used:
            yield
        added = frozenset((estimate.indicator, age) for estimate in self.estimates[first:] for age in estimate.ages)
        self.parts.append(Part(added, used, sensitive_to))

    def warnings_on(self, indicator: str, age: str = "") -> list[DataWarning]:
        """Lists the warnings of the data checks that bear on this figure."""
        return [warning for warning in self.warnings if warning.keys is None or (indicator, age) in warning.keys]

    def warned_of(self, finding: Finding) -> Mask:
        """Tells where this finding already bears on the whole result."""
        whole = [warning.where for warning in self.warnings if warning.finding is finding and warning.keys is None]
        return np.any([np.zeros(len(self.case), bool), *whole], axis=0)

    def fail(self, where: ArrayLike, check: str, reason: Text) -> None:
        """Withholds these areas' estimates. Only an area's first reason is kept."""
        self.failed = self.failed | self._remark("failure", check, where, reason)

    def caution(self, where: ArrayLike, check: str, text: Text, keys: EstimateKeys | None = None) -> None:
        """Marks these areas' estimates as doubtful: all of them, or only some figures."""
        mask = self._remark("caution", check, where, text)
        if keys is None:
            self.doubtful = self.doubtful | mask
        elif mask.any():
            for position, estimate in enumerate(self.estimates):
                named = np.array([(estimate.indicator, age) in keys for age in estimate.ages])
                self.estimates[position] = replace(estimate, doubtful=estimate.doubtful | (mask[:, None] & named))

    def note(self, where: ArrayLike, check: str, text: Text, indicators: Collection[str] | None = None) -> None:
        """Tells the reader of an assumption or a limit, without casting doubt."""
        self._remark("note", check, where, text, indicators)

    def is_unconfirmed(self, indicator: str) -> Mask:
        """Tells in which areas this indicator rests on unconfirmed coefficients, its own or another method's."""
        own = [remark for remark in self.remarks if remark.check == UNCONFIRMED]
        masks = [remark.where for remark in own if remark.indicators is None or indicator in remark.indicators]
        return np.any([np.zeros(len(self.case), bool), *masks], axis=0)

    def choose(self, option: str, value: object, origin: Text, spec: str = "") -> None:
        """Records the value given to an option that the user left open, and where it came from."""
        self.choices[option] = Choice(value, origin, spec)

    def only_from(self, other: "Result", where: ArrayLike) -> None:
        """Says that only these areas take anything from another result, so that the rest are spared its doubts."""
        self.borrowed[other] = np.asarray(where, dtype=bool) | self.borrowed.get(other, False)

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

    def _remark(
        self, kind: RemarkKind, check: str, where: ArrayLike, text: Text, indicators: Collection[str] | None = None
    ) -> Mask:
        mask = np.asarray(where, dtype=bool) & ~self.failed
        if mask.any():
            self.remarks.append(Remark(kind, check, mask, text, indicators))
        return mask


def results_of(scope: Scope, method_id: str, sex: str | None = None) -> list[Result]:
    """Gives a method's results for these areas, computing them if need be. Reading one passes on its doubts."""
    return scope.context.results(method_id, scope.stack, sex or scope.sex)


def result_for(case: Case, method_id: str, sex: str | None = None) -> Result | None:
    """Gives a method's result for the same areas and period as this case, if it has one."""
    results = results_of(case.scope, method_id, sex)
    return next((result for result in results if result.case.period == case.period), None)


def _label(age: object) -> str:
    if isinstance(age, float):
        return f"{age:g}"
    return "" if age is None else str(age)

"""What a method is given: one sex of one stack of areas, and the cases that it finds there."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, Protocol, TypeVar

from cabalidad.common.flaws import Flaw
from cabalidad.common.periods import Period
from cabalidad.common.text import Text
from cabalidad.common.usage import recording
from cabalidad.demography.arrays import Mask
from cabalidad.study.series import Series
from cabalidad.study.stacks import Stack
from cabalidad.study.study import Study

Found = TypeVar("Found")


class RunContext(Protocol):
    """Lists all that a method may ask of the run that it is part of.

    It asks through `Scope`, `Case` and `results_of`.
    """

    study: Study
    options: Mapping[str, Mapping[str, Any]]
    cache: dict[Hashable, Any]

    def title(self, method_id: str) -> Text: ...
    def results(self, method_id: str, stack: Stack, sex: str) -> list[Any]: ...
    def flawed(self, case: "Case", sources: list[Series], flaws: Collection[Flaw]) -> Mask: ...


@dataclass(frozen=True, eq=False)
class Scope:
    """A scope is one method's view of one sex of one stack of areas."""

    context: RunContext
    method_id: str
    stack: Stack
    sex: str
    """The estimates are filed under this sex, which need not be that of the table."""

    @property
    def study(self) -> Study:
        return self.context.study

    def series(self, table: str, sex: str | None = None) -> tuple[Series, ...]:
        return self.stack.series(table, sex or self.sex)

    def options(self, sex: str | None = None, method_id: str | None = None) -> Any:
        return self.context.options[method_id or self.method_id][sex or self.sex]

    def title(self, method_id: str) -> Text:
        return self.context.title(method_id)

    def once(self, key: Hashable, find: Callable[[], Found]) -> Found:
        """Calls `find` once for this method and sex, and keeps what it gives for all the stacks."""
        cache, full_key = self.context.cache, (self.method_id, self.sex, key)
        if full_key not in cache:
            with recording():  # the case that happens to ask first does not rest on all that is read here
                cache[full_key] = find()
        return cache[full_key]


@dataclass(frozen=True, eq=False)
class Case:
    """A case is one application of a method. A subclass names the series that it holds."""

    scope: Scope
    period: Period
    sources: tuple[Series, ...]
    """These series must be free of errors."""

    @property
    def sex(self) -> str:
        return self.scope.sex

    def __len__(self) -> int:
        return len(self.scope.stack)

    def flawed(self, sources: Iterable[Series], flaws: Collection[Flaw]) -> Mask:
        """Tells in which areas the data checks have found one of these flaws in one of these series."""
        return self.scope.context.flawed(self, list(sources), flaws)


AnyCase = TypeVar("AnyCase", bound=Case)


@dataclass(frozen=True)
class Needs(Generic[AnyCase]):
    description: Text
    tables: tuple[str, ...]
    """Without these tables there is never a case."""
    cases: Callable[[Scope], Iterable[AnyCase]]
    """This yields nothing where the data are absent. Data that are there but unfit are for the method to refuse."""

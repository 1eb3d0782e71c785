"""What a method is given: one sex of one stack of areas, and the cases that it finds there."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from cabalidad.common.text import Text
from cabalidad.study.periods import Period
from cabalidad.study.series import Series
from cabalidad.study.stacks import Stack
from cabalidad.study.study import Study

if TYPE_CHECKING:
    from cabalidad.methods.framework.result import Result
    from cabalidad.methods.framework.runner import Runner


@dataclass(frozen=True, eq=False)
class Scope:
    runner: "Runner"
    method_id: str
    stack: Stack
    sex: str
    """The sex that the estimates are filed under, which need not be that of the table."""

    @property
    def study(self) -> Study:
        return self.runner.study

    def series(self, table: str, sex: str | None = None) -> tuple[Series, ...]:
        return self.stack.series(table, sex or self.sex)

    def results(self, method_id: str, sex: str | None = None) -> list["Result"]:
        """Another method's results for these areas, computed now if need be. Reading one passes on its doubts."""
        return self.runner.results(method_id, self.stack, sex or self.sex)

    def options(self, sex: str | None = None, method_id: str | None = None) -> Any:
        return self.runner.options[method_id or self.method_id][sex or self.sex]


@dataclass(frozen=True, eq=False)
class Case:
    """One application of a method. A subclass names the series that it holds."""

    scope: Scope
    period: Period
    sources: tuple[Series, ...]
    """The series that must be free of errors."""

    @property
    def sex(self) -> str:
        return self.scope.sex

    def __len__(self) -> int:
        return len(self.scope.stack)


AnyCase = TypeVar("AnyCase", bound=Case)


@dataclass(frozen=True)
class Needs(Generic[AnyCase]):
    description: Text
    tables: tuple[str, ...]
    """Those without which there is never a case."""
    cases: Callable[[Scope], Iterable[AnyCase]]
    """Yields nothing where the data are absent. Data that are there but unfit are for the method to refuse."""

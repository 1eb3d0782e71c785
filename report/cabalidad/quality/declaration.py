"""A check is declared once, here. The schemas, the findings, the reports and the docs are made from that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeVar

import numpy as np

from cabalidad.common.findings import Severity
from cabalidad.common.flaws import Flaw
from cabalidad.common.text import Text
from cabalidad.quality.aspects import Aspect
from cabalidad.study.study import Study
from cabalidad.study.table import InputTable

Stage = Literal["cells", "rows", "periods", "series"]
"""The stages run in this order. The last two may use `Study.stacks`, since the series with errors are then set aside.

A period that the `periods` stage finds at fault is left out of the study."""

Rule = TypeVar("Rule", bound=Callable[..., Any])
CHECKS: dict[str, "Check"] = {}
RULES: dict[str, Callable[..., Any]] = {}


@dataclass(frozen=True, eq=False)
class Check:
    """A check's `severity` is the gravest that it gives, and its `flaws` are all that its violations may name.

    `thresholds` says, for the docs, what each number that a study may override means. The values are in the schemas.
    `in_short` says what is wrong in a sentence for the first page, which a check that names flaws must have.
    """

    id: str
    severity: Severity
    looks_for: Text
    why: Text
    advice: Text
    flaws: tuple[Flaw, ...] = ()
    aspect: Aspect = "structure"
    thresholds: Mapping[str, str] = field(default_factory=dict)
    in_short: Text | None = None
    stage: Stage = "series"

    def __call__(self, rule: Rule) -> Rule:
        """Used as a decorator, a check declares itself with the function that carries it out.

        That function takes a `CheckContext` and the arguments that the schema gives, and yields violations.
        At the stage `cells` it takes the text of one cell instead, and tells whether it is wrong.
        """
        CHECKS[self.id], RULES[self.id] = self, rule
        return rule


@dataclass(frozen=True)
class Violation:
    """A violation is one thing that a check saw.

    Its `position` among the rows of the table gives the file, the row and any label that is left out here.
    `severity` and `flaws` are given only where they differ from those of the check.
    """

    seen: Text
    position: int | np.integer | None = None
    value: str = ""
    sex: str | None = None
    period: str | None = None
    age: str | None = None
    severity: Severity | None = None
    flaws: tuple[Flaw, ...] | None = None
    remedy: Text | None = None


@dataclass(frozen=True)
class CheckContext:
    """A check of a table is given the table, parsed, and the study that holds it, which may have no other table."""

    study: Study
    table: InputTable

"""A method's entry. Applicability, option checking, the docs, the report and the workbook all derive from it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from cabalidad.common.flaws import FLAWS, Flaw
from cabalidad.common.options import Options, require_known, validated
from cabalidad.common.tables import SEXES
from cabalidad.common.text import Message, Text
from cabalidad.common.topics import Topic
from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.premises import Premise
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import AnyCase, Needs

AnyOptions = TypeVar("AnyOptions", bound=Options)


@dataclass(frozen=True)
class Reference:
    authors: tuple[Message, ...]
    """A person is written as "Brass, W.". An organization is a Text, since its name is translated."""
    year: int | None
    title: str
    within: str = ""
    """This is the journal or book that the work is part of."""
    details: str = ""
    """The details are the volume and pages, or the place and publisher, in the language of the work."""


@dataclass(frozen=True, eq=False)
class Method(Generic[AnyCase, AnyOptions]):
    id: str
    title: Text
    topic: Topic
    references: tuple[Reference, ...]
    """The original comes first, and its year orders the methods of a topic."""
    idea: Text
    """This says what the method does, in two or three plain sentences."""
    formula: str
    """This is the main formula, in the TeX that matplotlib's mathtext sets, without words."""
    symbols: Text
    """This says what the formula's symbols stand for."""
    assumptions: tuple[Text, ...]
    needs: Needs[AnyCase]
    options: type[AnyOptions]
    headlines: tuple[Headline, ...]
    """There are none for a method whose estimates must never be a headline."""
    estimate: Callable[[AnyCase, AnyOptions], Result]
    """This function may raise CannotEstimate, which sets aside the whole case."""
    sensitive_to: tuple[Flaw, ...] = tuple(FLAWS)
    """A warning of one of these flaws, in any series that the method reads, makes its estimates doubtful."""
    premise: Premise | None = None
    """The method depends most on this assumption. Only a method that judges data, or sums up others, has none."""

    def options_by_sex(self, given: Mapping[str, Any]) -> dict[str, AnyOptions]:
        """A sex that is missing from an option's table by sex gets the default."""
        section = f"methods.{self.id}"
        for name, value in given.items():
            require_known(name, self.options.model_fields, section)
            for sex in value if isinstance(value, dict) else ():
                require_known(sex, SEXES, f"{section}.{name}")
        return {sex: validated(self.options, _for_sex(given, sex), section) for sex in SEXES}


Catalogue = Mapping[str, Method[Any, Any]]


def _for_sex(given: Mapping[str, Any], sex: str) -> dict[str, Any]:
    chosen = {name: value.get(sex) if isinstance(value, dict) else value for name, value in given.items()}
    return {name: value for name, value in chosen.items() if value is not None}

"""The public functions convert and check their arguments here, as their annotations ask."""

import inspect
from collections.abc import Callable
from functools import partial, wraps
from types import UnionType
from typing import Any, Literal, TypeVar, Union, cast, get_args, get_origin

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arrays import Array

_Checked = TypeVar("_Checked", bound=Callable[..., Any])
_Rule = Callable[[Any], Any]
_SEXES = ("female", "male", "both")


def checked(function: _Checked) -> _Checked:
    """Makes floats of whatever is passed for an `Array`, and refuses an option that its `Literal` does not list.

    Products of integer counts would overflow, and a misspelt option would choose another formula, both in silence.
    On a dataclass it does the same for the fields.
    """
    if isinstance(function, type):
        function.__init__ = checked(function.__init__)  # type: ignore[misc]
        return cast(_Checked, function)
    rules = rules_of(function)

    @wraps(function)
    def call(*positional: Any, **named: Any) -> Any:
        given = list(positional)
        for position, name, rule in rules:
            if position < len(given):
                given[position] = rule(given[position])
            elif name in named:
                named[name] = rule(named[name])
        return function(*given, **named)

    return cast(_Checked, call)


def rising_ages(starts: ArrayLike, groups: int | None = None) -> Array:
    """Gives the starts of age groups as floats. It refuses them if they do not rise, or are not one for each group."""
    ages = np.asarray(starts, dtype=float)
    if ages.ndim != 1 or not (ages[1:] > ages[:-1]).all():
        raise ValueError(f"starts must be ages in rising order, not {ages.tolist()}")
    if groups is not None and len(ages) != groups:
        raise ValueError(f"starts has {len(ages)} ages, but the last axis of the data has {groups} groups")
    return ages


def rules_of(function: Callable[..., Any]) -> list[tuple[int, str, _Rule]]:
    """Lists the position, name and rule of each parameter that needs converting or checking."""
    parameters = enumerate(inspect.signature(function).parameters.values())
    return [(position, parameter.name, rule) for position, parameter in parameters if (rule := _rule_of(parameter))]


def _rule_of(parameter: inspect.Parameter) -> _Rule | None:
    annotation = parameter.annotation
    if annotation in (Array, Array | None):
        return _as_floats
    if annotation is str and parameter.name.endswith("sex"):
        return partial(_one_of, parameter.name, _SEXES, False)
    kinds = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)
    choices = tuple(choice for kind in kinds if get_origin(kind) is Literal for choice in get_args(kind))
    return partial(_one_of, parameter.name, choices, float in kinds) if choices else None


def _as_floats(values: Any) -> Array | None:
    return None if values is None else np.asarray(values, dtype=float)


def _one_of(name: str, choices: tuple[object, ...], or_number: bool, value: Any) -> Any:
    if (or_number and not isinstance(value, str)) or value in choices:
        return value
    allowed = ", ".join(map(repr, choices)) + (" or a number" if or_number else "")
    raise ValueError(f"{name} must be one of {allowed}, not {value!r}")

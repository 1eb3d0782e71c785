"""Typed sections of study.toml, and plain errors for what they refuse."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from cabalidad.common.errors import ExplainedError, UsageError
from cabalidad.common.text import Text, _, joined

_KINDS = {
    "number": _("a number without quotes"),
    "integer": _("a whole number without quotes"),
    "boolean": _("true or false"),
    "string": _("text in quotes"),
    "array": _("a list in square brackets"),
}
_BOUNDS = {
    "exclusiveMinimum": _("above {limit}"),
    "minimum": _("at least {limit}"),
    "exclusiveMaximum": _("below {limit}"),
    "maximum": _("at most {limit}"),
    "multipleOf": _("a multiple of {limit}"),
}


class Options(BaseModel):
    """A section of study.toml.

    A validator that refuses a value raises UsageError, so that its message is translated.
    """

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True, allow_inf_nan=False, defer_build=True)

    @classmethod
    def about(cls, name: str) -> "About":
        return next(note for note in reversed(cls.model_fields[name].metadata) if isinstance(note, About))


@dataclass(frozen=True)
class About:
    """Annotates an option with what it means and where its default comes from."""

    meaning: Text
    origin: Text


AnyOptions = TypeVar("AnyOptions", bound=Options)


def validated(model: type[AnyOptions], given: Mapping[str, Any], section: str = "") -> AnyOptions:
    """Checks the given options against their model, and raises UsageError if one is unknown or wrong.

    `section` is the dotted name of the table in study.toml, such as `methods.carrier`.
    """
    for key in given:
        require_known(key, model.model_fields, section)
    try:
        return model.model_validate(dict(given))
    except ValidationError as error:
        raise UsageError(_refusal(model, error.errors(), given, section)) from None


def with_defaults(options: AnyOptions, defaults: Mapping[str, Any], section: str = "") -> AnyOptions:
    """Gives other defaults to the options that study.toml leaves unset. They still count as unset."""
    model, given = type(options), options.model_fields_set
    current = options.model_dump(mode="json")
    changed = {
        key: defaults[key] for key in current if key not in given and defaults.get(key, current[key]) != current[key]
    }
    if not changed:
        return options
    try:
        whole = model.model_validate({key: getattr(options, key) for key in given} | changed)
    except ValidationError:
        names = [_dotted(section, key) for key in changed]
        raise UsageError(
            _("This release does not accept the defaults that the archive records for {names}.", names=names)
        ) from None
    return model.model_construct(set(given), **dict(whole))


def require_known(key: str, known: Iterable[str], section: str = "") -> None:
    if key not in known:
        raise UsageError(
            _(
                "study.toml: unknown key {key}. The nearest known one is {nearest}.",
                key=_dotted(section, key),
                nearest=nearest(key, known),
            )
        )


def nearest(word: str, known: Iterable[str]) -> str:
    return next(iter(get_close_matches(word.lower(), list(known), n=1, cutoff=0)), "—")


def as_toml(value: object) -> str:
    """Writes a value as it would be typed in study.toml."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(as_toml, value))}]"
    if isinstance(value, Mapping):
        entries = (f"{_as_key(str(key))} = {as_toml(item)}" for key, item in value.items())
        return f"{{ {', '.join(entries)} }}"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else str(value)


def _as_key(key: str) -> str:
    return key if re.fullmatch("[A-Za-z0-9_-]+", key) else as_toml(key)


def choices_of(annotation: object) -> list[str]:
    """Lists the words that an option of this type may take."""
    return [word for part in get_args(annotation) for word in ([part] if isinstance(part, str) else choices_of(part))]


def _dotted(section: str, key: str) -> str:
    return f"{section}.{key}" if section else key


def _refusal(model: type[Options], errors: list[ErrorDetails], given: Mapping[str, Any], section: str) -> Text:
    error = errors[0]
    if not error["loc"]:
        return _("study.toml, [{section}]: {reason}", section=section, reason=_expected(error))
    key = str(error["loc"][0])
    if key not in given:
        return _("study.toml: {key} must be given.", key=_dotted(section, key))
    return _(
        "study.toml: {key} cannot be {value}. {reason}",
        key=_dotted(section, key),
        value=as_toml(given[key]),
        reason=_alternatives(model, key, errors) or _expected(error),
    )


def _alternatives(model: type[Options], key: str, errors: list[ErrorDetails]) -> Text | None:
    """Says all that an option of several types may be. Pydantic's first error speaks of only one of them."""
    of_key = [error for error in errors if error["loc"][:1] == (key,)]
    if any(isinstance(error.get("ctx", {}).get("error"), ExplainedError) for error in of_key):
        return None
    schema = TypeAdapter(model.model_fields[key].rebuild_annotation()).json_schema()
    members = [member for member in schema.get("anyOf", []) if member.get("type") != "null"]
    if len(members) < 2:
        return None
    # Bounds that are set on the option as a whole stand beside its members.
    *others, last = (_described(schema | member) for member in members)
    return _("It must be {one}, or {other}.", one=joined(*others, by="; "), other=last)


def _described(schema: Mapping[str, Any]) -> Text:
    """Puts a JSON Schema into words."""
    if words := schema.get("enum", [schema["const"]] if "const" in schema else []):
        return _("one of {choices}", choices=", ".join(map(as_toml, words)))
    limits = [
        Text(wording.template, {"limit": f"{schema[bound]:g}"}) for bound, wording in _BOUNDS.items() if bound in schema
    ]
    kind = _KINDS.get(schema.get("type", ""), _("a table in braces"))
    return _("{kind} that is {limits}", kind=kind, limits=limits) if limits else kind


def _expected(error: ErrorDetails) -> Text:
    context = error.get("ctx", {})
    if isinstance(context.get("error"), ExplainedError):
        return context["error"].text
    limit = str(next(iter(context.values()), ""))
    return {
        "literal_error": _("It must be one of: {choices}.", choices=limit.replace(" or ", ", ").replace("'", '"')),
        "greater_than": _("It must be above {limit}.", limit=limit),
        "greater_than_equal": _("It must be at least {limit}.", limit=limit),
        "less_than": _("It must be below {limit}.", limit=limit),
        "less_than_equal": _("It must be at most {limit}.", limit=limit),
        "multiple_of": _("It must be a multiple of {limit}.", limit=limit),
        "int_type": _("It must be a whole number, without quotes."),
        "float_type": _("It must be a number, without quotes and with a decimal point."),
        "bool_type": _("It must be true or false, without quotes."),
        "string_type": _("It must be text in quotes."),
        "list_type": _("It must be a list in square brackets."),
        "too_short": _("The list is too short."),
        "too_long": _("The list is too long."),
    }.get(error["type"], _("That kind of value is not allowed here."))

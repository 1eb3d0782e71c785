"""Defines the keys that describe a file of records, in study.toml and in the known layouts alike."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator

from cabalidad.common.errors import UsageError
from cabalidad.common.options import Options, nearest
from cabalidad.common.text import _
from cabalidad.reading.records.roles import EVERY_ROLE, RecordKind


def _as_selection(value: object) -> object:
    if not isinstance(value, dict):
        return value
    return {
        heading: list(map(_as_text, codes if isinstance(codes, list) else [codes])) for heading, codes in value.items()
    }


def _as_codes(value: object) -> object:
    from cabalidad.reading.records.codes import require_valid_codes

    if not isinstance(value, dict) or not all(isinstance(codes, dict) for codes in value.values()):
        raise UsageError(
            _("Give the codes of each role, as in {example}.", example='codes.sex = { 1 = "male", 2 = "female" }')
        )
    by_role = {role: {code: _as_text(meaning) for code, meaning in codes.items()} for role, codes in value.items()}
    for role, codes in by_role.items():
        if role not in EVERY_ROLE:
            raise UsageError(
                _("{role} is no role. The nearest is {nearest}.", role=role, nearest=nearest(role, sorted(EVERY_ROLE)))
            )
        require_valid_codes(role, codes)
    return by_role


def _as_text(value: Any) -> str:
    return ("yes" if value else "no") if isinstance(value, bool) else str(value)


Codes = Annotated[dict[str, dict[str, str]], BeforeValidator(_as_codes)]
"""Maps, for each role, a code or a range of codes to its meaning."""
Selection = Annotated[dict[str, list[str]], BeforeValidator(_as_selection)]
"""Lists, for each heading, the codes that a row must have."""


class Case(Options):
    """Gives codes that hold only for some rows, such as those of certain years."""

    where: Selection
    codes: Codes


class RecordTerms(Options):
    records: RecordKind | Literal[False] | None = None
    layout: str = ""
    codes: Codes = {}
    cases: list[Case] = []
    only: Selection = {}
    without: Selection = {}
    divide_by: dict[Literal["weight", "count", "women_factor"], Annotated[float, Field(gt=0)]] = {}
    levels: dict[str, dict[str, Annotated[int, Field(ge=0)]]] = {}
    """Gives each level of area its columns, and how many characters of each make up the code; 0 takes them all."""
    by_area: bool | str = False
    overlap: Literal["add"] | None = None

    @field_validator("layout")
    @classmethod
    def _known_layout(cls, value: str) -> str:
        from cabalidad.reading.records.layouts import known_layouts

        if value not in known_layouts():
            raise UsageError(_("It must be one of: {choices}.", choices=", ".join(known_layouts())))
        return value

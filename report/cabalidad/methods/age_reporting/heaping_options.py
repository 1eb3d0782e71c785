"""The ranges of ages of the indices of heaping."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from cabalidad.common.errors import UsageError
from cabalidad.common.options import About, Options
from cabalidad.common.text import _

_CUSTOMARY = _("The customary range, less whole decades where the data end sooner.")
_Age = Annotated[int, Field(ge=5, le=120)]
_Range = Annotated[list[_Age], Field(min_length=2, max_length=2)]

SHORTEST_SPANS = {"whipple": 9, "myers": 19, "bachi": 14, "coale_li": 0, "sawtooth": 5, "roughness": 40}
"""These spans run from the first age of an index to its last. Longer ranges add whole decades."""


def _spanning(index: str, multiple_of: int = 1, step: int = 10) -> AfterValidator:
    def check(ages: list[int]) -> list[int]:
        first, last = ages
        beyond = last - first - SHORTEST_SPANS[index]
        if first % multiple_of:
            raise UsageError(_("The first age must be a multiple of {step}.", step=multiple_of))
        if beyond < 0 or beyond % step:
            raise UsageError(
                _(
                    "From age {first}, the last age must be {last}, or above it by a multiple of {step}.",
                    first=first,
                    last=first + SHORTEST_SPANS[index],
                    step=step,
                )
            )
        return ages

    return AfterValidator(check)


class HeapingOptions(Options):
    whipple_ages: Annotated[
        _Range,
        _spanning("whipple"),
        About(_("First and last age for the indices of Whipple, Noumbissi and Spoorenberg."), _CUSTOMARY),
    ] = [23, 62]
    myers_ages: Annotated[_Range, _spanning("myers"), About(_("First and last age for Myers's index."), _CUSTOMARY)] = [
        10,
        89,
    ]
    myers_blend: Annotated[
        Literal["equal", "same_end"],
        About(
            _(
                "Whether Myers's two sums span as many ages, or end at the same age as in the Census Bureau's "
                "spreadsheets."
            ),
            _("Myers's own form."),
        ),
    ] = "equal"
    bachi_ages: Annotated[_Range, _spanning("bachi"), About(_("First and last age for Bachi's index."), _CUSTOMARY)] = [
        23,
        77,
    ]
    coale_li_ages: Annotated[
        _Range, _spanning("coale_li", 10), About(_("First and last age for the index of Coale and Li."), _CUSTOMARY)
    ] = [40, 90]
    kannisto_ages: Annotated[
        list[_Age],
        About(_("Ages for Kannisto's index."), _("The round ages at which the very old most often heap.")),
    ] = [80, 90, 95]
    sawtooth_ages: Annotated[
        _Range,
        _spanning("sawtooth", 5, 5),
        About(_("Where the first and the last five-year group of the sawtooth index start."), _CUSTOMARY),
    ] = [40, 75]
    roughness_ages: Annotated[
        _Range,
        _spanning("roughness", 5, 5),
        About(_("Where the first and the last five-year group of the roughness index start."), _CUSTOMARY),
    ] = [20, 75]

"""What a refused option says. The words and ranges are those that the options declare."""

from typing import Annotated, Literal

import pytest
from pydantic import Field

from cabalidad.common.errors import UsageError
from cabalidad.common.language import language
from cabalidad.common.options import Options, choices_of, validated
from cabalidad.methods.direct.life_table_options import LifeTableOptions
from cabalidad.reading.file_settings import FileSettings
from cabalidad.synthesis.analysis import catalogue


class Sample(Options):
    number_first: Annotated[int, Field(ge=5, lt=90, multiple_of=5)] | Literal["auto"] | None = None
    years: int | list[int] | None = None
    share: Annotated[float, Field(le=1)] | None = None


def refusal(model, code="en", **given):
    with pytest.raises(UsageError) as raised:
        validated(model, given)
    return language(code)(raised.value.text)


@pytest.mark.parametrize("value", [1.5, 0, "0,3", "coale", True, [0.3]])
def test_an_option_of_words_or_a_number_gives_both_with_the_range(value):
    assert refusal(LifeTableOptions, a0=value).endswith(
        'It must be one of "andreev_kingkade", "coale_demeny", or a number without quotes that is above 0 and at most '
        "0.5."
    )


def test_the_range_keeps_its_decimal_point_in_spanish_because_it_is_typed_so():
    assert refusal(LifeTableOptions, "es", a0=1.5).endswith("que sea mayor que 0 y a lo sumo 0.5.")


@pytest.mark.parametrize(
    ("model", "given", "said"),
    [
        (Sample, {"number_first": 7}, 'at least 5, below 90 and a multiple of 5, or one of "auto".'),
        (Sample, {"years": "2010"}, "a whole number without quotes, or a list in square brackets."),
        (Sample, {"share": 2}, "It must be at most 1"),
        (FileSettings, {"unit": "miles"}, '"thousands", "millions", or a number without quotes that is above 0.'),
    ],
)
def test_other_options_of_several_types(model, given, said):
    assert said in refusal(model, **given)


def test_every_method_names_the_words_and_the_numbers_of_such_an_option():
    mixed = [
        (method.options, name, choices_of(field.annotation))
        for method in catalogue().values()
        for name, field in method.options.model_fields.items()
        if choices_of(field.annotation) and "float" in repr(field.annotation)
    ]
    assert {name for _model, name, _words in mixed} >= {"a0", "open_e", "delta"}
    for model, name, words in mixed:
        for value in (1e6, "other"):
            reason = refusal(model, **{name: value}).partition("It must")[2]
            assert all(word in reason for word in ("a number", *words))

"""The test of the catalogues compares plural forms. This one compares the singular forms of the same messages."""

from tests.common.test_language import placeholders
from tools import translations


def test_a_spanish_singular_has_the_placeholders_of_the_english_one():
    counted = {key: message for key, (_file, message) in translations.translations().items() if isinstance(key, tuple)}
    assert counted
    assert [key[0] for key, message in counted.items() if placeholders(key[0]) != placeholders(message.string[0])] == []

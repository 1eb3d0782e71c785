import pytest

from cabalidad.common.language import language
from cabalidad.common.text import as_typed
from cabalidad.reading.settings import parse_settings
from tests.support import analysis_of, study_of, table_of


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ('titel = "x"', "unknown key titel. The nearest known one is title"),
        ("[methods.carier]", "nearest known one is carrier"),
        ("[methods.carrier]\ngrowthrate = 0.03", "nearest known one is growth_rate"),
        ("[methods.carrier]\ngrowth_rate = { females = 0.03 }", "nearest known one is female"),
        ("[methods.carrier]\ngrowth_rate = 3.2", "growth_rate cannot be 3.2. It must be below 0.1"),
        ('[methods.carrier]\ngrowth_rate = "0,03"', "without quotes"),
        ('[methods.carrier]\nfamily = "oeste"', 'one of: "west"'),
        ("[methods.growth_balance]\nmin_age = 70", "must be below max_age"),
        ("title = ", "not valid TOML"),
    ],
)
def test_a_wrong_setting_is_refused_with_its_remedy(settings, said):
    with pytest.raises(ValueError, match=said):
        analysis_of(study_of(settings, deaths=table_of("ecuador-1974", "deaths")))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_settings_are_read_as_notepad_saves_them(encoding):
    assert parse_settings('title = "Perú"'.encode(encoding)).title == "Perú"


def test_a_title_may_be_given_by_language():
    title = as_typed(parse_settings('title = { en = "Mexico {x}", es = "México" }'.encode()).title)
    assert [language(code)(title) for code in ("en", "es")] == ["Mexico {x}", "México"]

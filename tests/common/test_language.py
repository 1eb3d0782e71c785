import os
import shutil
import subprocess
import sys
from datetime import date
from string import Formatter

import numpy as np
from babel.messages.catalog import Message

from cabalidad.common.language import language
from cabalidad.common.text import Text, _, joined, ngettext
from tests.support import ROOT
from tools import translations

spanish, english = language("es"), language("en")


def placeholders(template):
    return {(name, spec) for _literal, name, spec, _conversion in Formatter().parse(template) if name}


def test_the_catalogues_hold_just_the_messages_in_use_with_the_same_placeholders():
    known = translations.translations()
    assert set(translations.messages_in_use()) == set(known)
    for key, (_catalogue, message) in known.items():
        source, target = (key, message.string) if isinstance(key, str) else (key[1], message.string[1])
        assert placeholders(source) == placeholders(target), key


def test_numbers_and_dates_take_the_marks_of_the_language():
    text = Text(
        "{a:.3f} {b:,.0f} {c:.1%} {year} {day}",
        {"a": 0.939, "b": 1653, "c": 0.5, "year": 1974, "day": date(1974, 6, 8)},
    )
    assert english(text) == "0.939 1,653 50.0% 1974 8 June 1974"
    assert spanish(text) == "0,939 1.653 50,0\xa0% 1974 8 de junio de 1974"


def test_a_value_that_rounds_to_zero_has_no_sign_and_nan_is_blank():
    assert [english.number(value, ".2f") for value in (-0.001, np.nan, np.inf)] == ["0.00", "", ""]


def test_plurals_agree_with_their_count():
    forms = "This release gives {count} more figure.", "This release gives {count} more figures."
    said = [spanish(ngettext(*forms, count)) for count in (1, 2)]
    assert said == ["Esta versión da 1 cifra más.", "Esta versión da 2 cifras más."]


def test_users_text_is_never_taken_for_a_template():
    assert english(joined("{oops}", _("Total"))) == "{oops} Total"


def test_a_text_over_a_stack_picks_one_area():
    assert english(Text("{x:.1f}", {"x": np.array([1.0, 2.0])}).at(1)) == "2.0"


def test_a_new_language_needs_only_its_catalogue(tmp_path, monkeypatch):
    """Polish has three plural forms. What is not yet translated stays in English."""
    for folder in ("report", "templates", "schemas"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("es"))
    monkeypatch.setattr(translations, "TRANSLATIONS", tmp_path / "templates" / "translations")
    errors = Message(("{count:,.0f} error", "{count:,.0f} errors"), ("{count} błąd", "{count} błędy", "{count} błędów"))
    translations.write({errors.id: ("common", errors)}, "pl")
    (tmp_path / "study.toml").write_text('language = "pl"\ntitle = { pl = "Spis" }\n')
    rows = "".join(f"2010-07-01,both,{age},{count}\n" for age, count in (("0-4", -1), ("5-9", -2), ("10+", 3)))
    (tmp_path / "population.csv").write_text(f"date,sex,age,population\n{rows}")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "report"), "PYTHONUTF8": "1"}
    words = [sys.executable, "-m", "cabalidad", "check", tmp_path / "population.csv", "--lang", "pl"]
    printed = subprocess.run(words, env=environment, capture_output=True, encoding="utf-8").stdout
    assert printed.endswith("2 błędy, 0 warnings i 0 notes\n")

import pytest

from cabalidad.common.errors import UsageError
from cabalidad.quality.declaration import CHECKS
from cabalidad.quality.settings import checked_overrides, thresholds_by_table
from tests.quality.planting import clean_tables, findings_of, of_check, scaled
from tools import checks_page


@pytest.mark.parametrize(
    ("settings", "tables"),
    [
        ("", {"deaths", "births"}),
        ("[checks.yearly_jump]\nwarning_share = 0.6", set()),
        ("[checks.yearly_jump]\nenabled = false", set()),
        ("[checks.yearly_jump.births]\nwarning_share = 0.6", {"deaths"}),
        ("[checks.yearly_jump]\nenabled = false\nbirths = { enabled = true }", {"births"}),
    ],
)
def test_a_study_overrides_a_threshold_for_all_tables_or_one(settings, tables):
    jumping = {name: scaled(name, 1.4, year=2005)(clean_tables()[name]) for name in ("deaths", "births")}
    assert {finding.table for finding in of_check(findings_of(settings, **jumping), "yearly_jump")} == tables


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"age_heapin": {}}, "checks.age_heapin. The nearest known one is age_heaping"),
        ({"age_heaping": {"whiple_note": 1}}, "nearest known one is whipple_note"),
        ({"age_heaping": {"death": {}}}, "nearest known one is deaths"),
        ({"unknown_age": {"column": "x"}}, "unknown key checks.unknown_age.column"),
        ({"age_heaping": {"whipple_note": "110"}}, "must be a number"),
        ({"age_heaping": {"whipple_note": True}}, "must be a number"),
        ({"age_heaping": {"whipple_note": float("nan")}}, "whipple_note cannot be nan"),
        ({"age_heaping": {"whipple_note": -1}}, "at least 0"),
        ({"age_heaping": {"deaths": {"whipple_note": -1}}}, "checks.age_heaping.deaths.whipple_note cannot be -1"),
        ({"age_heaping": {"deaths": 3}}, "unknown key checks.age_heaping.deaths"),
        ({"age_heaping": {"enabled": "no"}}, "true or false"),
        ({"unknown_age": {"warning_share": 5}}, "write 0.05"),
        ({"age_gap": {"enabled": False}}, "cannot be switched off"),
        ({"sex_ratio_at_birth": {"least_ratio": 120}}, "least_ratio must be below most_ratio"),
    ],
)
def test_a_wrong_override_is_explained(given, said):
    with pytest.raises(UsageError, match=said):
        checked_overrides(given)


def test_every_check_is_in_a_schema_with_all_its_thresholds():
    for name, check in CHECKS.items():
        by_table = thresholds_by_table(name)
        assert by_table, name
        assert all(set(values) == set(check.thresholds) for values in by_table.values()), name


def test_the_docs_page_is_current():
    assert checks_page.PAGE.read_text(encoding="utf-8") == checks_page.page(), "run python tools/checks_page.py"

"""An archive runs with the defaults that it was made with, whatever a later release makes of them."""

import json

import pandas as pd
import pydantic
import pytest

import cabalidad
from cabalidad.methods.framework.runner import options_in_force
from cabalidad.publishing import manifest
from cabalidad.quality.settings import definition
from cabalidad.reading.file_settings import FileSettings
from cabalidad.synthesis.analysis import catalogue
from tests.support import command

OPTIONS = "data/options/options.json"


@pytest.fixture
def later_release(monkeypatch):
    """Declares options of a method anew, each as (type, default)."""

    def declare(method_id, **fields):
        method = catalogue()[method_id]
        monkeypatch.setitem(vars(method), "options", pydantic.create_model("Later", __base__=method.options, **fields))

    return declare


def editing_options(change):
    def edit(members):
        options = json.loads(members[OPTIONS])
        change(options)
        members[OPTIONS] = json.dumps(options).encode()

    return edit


@pytest.mark.parametrize(
    ("method", "fields"),
    [("preston_1978", {"open_e": (float | None, 3.0)}), ("stable_e5", {"l5_divisor": (float, 4.5)})],
)
def test_a_changed_default_is_restored_even_if_it_was_none(archive, study, later_release, tmp_path, method, fields):
    then = cabalidad.estimate(study, method)
    later_release(method, **fields)
    assert not cabalidad.estimate(study, method).equals(then)
    pd.testing.assert_frame_equal(cabalidad.estimate(archive, method), then)
    pd.testing.assert_frame_equal(cabalidad.estimate(cabalidad.read(archive).of_areas([""]), method), then)
    assert command("verify", archive).exit_code == 0
    command("archive", archive, "-o", tmp_path / "again.zip")
    assert (tmp_path / "again.zip").read_bytes() == archive.read_bytes()


def test_a_restored_default_does_not_count_as_set_by_the_user(archive, later_release):
    later_release("stable_e5", l5_divisor=(float, 4.5))
    options = options_in_force(cabalidad.read(archive), catalogue())["stable_e5"]["female"]
    assert options.l5_divisor == 4.9  # the default that the archive was made with
    assert "l5_divisor" not in options.model_fields_set


def test_a_changed_threshold_is_restored(archive, study, monkeypatch, tmp_path):
    then = cabalidad.check(study)
    defaults = definition("deaths")["checks"]["deaths_period"]
    monkeypatch.setitem(defaults, "most_ratio", 0.3)  # nearly complete registration has a ratio near 1
    assert "deaths_period" in set(cabalidad.check(study)["check"]) - set(then["check"])
    pd.testing.assert_frame_equal(cabalidad.check(archive), then)
    monkeypatch.setattr(manifest, "_source_digest", lambda: "with that schema")
    command("archive", archive, "-o", tmp_path / "again.zip")
    assert [command("verify", path).exit_code for path in (archive, tmp_path / "again.zip")] == [0, 0]


def test_other_settings_are_restored(archive, rewrite):
    def change(options):
        options["report"]["paper"], options["institution"] = "letter", "CELADE"

    rewrite(editing_options(change), rehash=True)
    settings = cabalidad.read(archive).settings
    assert (settings.report.paper, settings.institution) == ("letter", "CELADE")


def test_what_only_one_of_the_two_releases_knows_is_no_obstacle(archive, rewrite, study):
    def change(options):
        del options["methods"]["carrier"], options["methods"]["stable_e5"]["female"]["l5_divisor"]
        del (
            options["thresholds"]["deaths"]["yearly_jump"],
            options["thresholds"]["deaths"]["deaths_period"]["most_rate"],
        )
        options["methods"]["retired"] = {"female": {"fit": "wald"}}
        options["methods"]["growth_balance"]["female"]["retired"] = 1
        options["thresholds"]["deaths"] |= {"retired": {"share": 1}}
        options["thresholds"]["deaths"]["deaths_period"]["retired"] = 1

    rewrite(editing_options(change), rehash=True)
    pd.testing.assert_frame_equal(cabalidad.estimate(archive), cabalidad.estimate(study))


def test_a_recorded_default_that_is_no_longer_allowed_is_not_replaced_in_silence(archive, later_release):
    later_release("preston_1978", open_e=(float, 3.0))
    run = command("estimate", archive)
    assert run.exit_code == 2
    assert "methods.preston_1978.open_e" in run.stderr


def test_the_defaults_of_reading_are_those_of_release_0_1_0():
    # They act before an archive's record can. To change one, make read_files take the recorded settings.
    assert {name: value for name, value in FileSettings().model_dump().items() if value} == {"blank": "missing"}

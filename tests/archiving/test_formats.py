"""Archives written by released versions. These files are never made again: every later release must open them."""

import io
import zipfile

import pandas as pd

import cabalidad
from tests.support import FIXTURES, command

FORMAT_1 = FIXTURES / "archives" / "format-1.zip"


def test_format_1_opens_whole_and_gives_its_own_estimates():
    archived = pd.read_csv(io.BytesIO(zipfile.ZipFile(FORMAT_1).read("cabalidad-archive/data/outputs/estimates.csv")))
    now = cabalidad.estimate(FORMAT_1, "growth_balance")
    then = archived[archived["method"] == "growth_balance"]
    assert len(then) > 80
    pd.testing.assert_series_equal(now["value"], then["value"], check_index=False, rtol=1e-9)


def test_format_1_is_verified(quick_rendering):
    run = command("verify", FORMAT_1)
    assert run.exit_code == 0, run.output

import os
import subprocess
import sys

from tests.support import ROOT, command

TABLE = "date,age,women,children_born,children_surviving\n" + "".join(
    f"1971-04-20,{age},1000,{born},{alive}\n" for age, born, alive in (("15-19", 350, 305), ("20-24", 1870, 1585))
)


def test_another_folder_process_time_zone_and_locale_give_the_same_zip(tmp_path):
    settings = {"TZ": "Asia/Tokyo", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONHASHSEED": "7"}
    for name in ("here", "elsewhere"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "children.csv").write_text(TABLE)
    assert command("archive", tmp_path / "here", "-o", tmp_path / "first.zip", "--lang", "es").exit_code == 0
    subprocess.run(
        [sys.executable, "-m", "cabalidad", "archive", ".", "-o", "../second.zip", "--lang", "es"],
        cwd=tmp_path / "elsewhere",
        env=os.environ | settings | {"PYTHONPATH": str(ROOT / "report")},
        check=True,
    )
    assert (tmp_path / "first.zip").read_bytes() == (tmp_path / "second.zip").read_bytes()
    assert command("verify", tmp_path / "second.zip").stdout.startswith("Verified")

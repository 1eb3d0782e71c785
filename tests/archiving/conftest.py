import hashlib
import json
import shutil
import zipfile

import pytest

from cabalidad.archiving import writing
from cabalidad.archiving.bag import ROOT, write_bag
from cabalidad.publishing.outcome import Outcome
from cabalidad.publishing.tables import write_csv
from tests.support import case_folder, command


@pytest.fixture
def quick_rendering(monkeypatch):
    """A one-line report in place of the real one, which test_same_bytes.py covers."""
    rendered = []

    def write_outputs(analysis, folder, translate):
        rendered.append(analysis)
        for page in ("report.html", "technical.html"):
            (folder / page).write_text(analysis.study.fingerprint)
        with (folder / "estimates.csv").open("w", encoding="utf-8", newline="") as file:
            write_csv(analysis.estimates_in_parts(), file)
        return Outcome(crashes=analysis.crashes)

    monkeypatch.setattr(writing, "write_outputs", write_outputs)
    return rendered


@pytest.fixture
def study(tmp_path):
    return shutil.copytree(case_folder("costa-rica-1963"), tmp_path / "study")


@pytest.fixture
def archive(study, tmp_path, quick_rendering):
    assert command("archive", study, "-o", tmp_path / "record.zip").exit_code == 0
    return tmp_path / "record.zip"


@pytest.fixture
def rewrite(archive):
    """Changes the archive's members, by name within the bag. With `rehash`, every hash is made to fit again."""

    def apply(change, rehash=False):
        with zipfile.ZipFile(archive) as old:
            members = {name.removeprefix(f"{ROOT}/"): old.read(name) for name in old.namelist()}
        change(members)
        if not rehash:
            with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as new:
                for name, content in members.items():
                    new.writestr(f"{ROOT}/{name}", content)
            return
        payload = {name.removeprefix("data/"): content for name, content in members.items() if name.startswith("data/")}
        manifest = json.loads(members["manifest.json"])
        for part in ("inputs", "outputs"):
            manifest[part] = {name: hashlib.sha256(payload[f"{part}/{name}"]).hexdigest() for name in manifest[part]}
        agent = members["bag-info.txt"].decode().splitlines()[0].partition(": ")[2]
        with archive.open("wb") as file:
            write_bag(file, payload, {"manifest.json": json.dumps(manifest).encode()}, agent)

    return apply

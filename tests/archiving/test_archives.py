import hashlib
import io
import json
import sys
import zipfile

import pandas as pd
import pytest

import cabalidad
from cabalidad.archiving import bag, writing
from cabalidad.publishing import pdf
from tests.support import command


def said(run):
    return " ".join((run.stdout + run.stderr).split())


def replacing(name, old, new):
    def change(members):
        assert old in members[name]
        members[name] = members[name].replace(old, new)

    return change


def made_with_an_older_library(members):
    manifest = json.loads(members["manifest.json"])
    manifest["software"]["weasyprint"] = "1.0"
    members["manifest.json"] = json.dumps(manifest).encode()


def test_the_archive_is_a_bag_that_can_be_checked_without_us(archive, study, tmp_path):
    zipfile.ZipFile(archive).extractall(tmp_path / "unpacked")
    root = tmp_path / "unpacked" / bag.ROOT
    listed = dict(
        line.split()[::-1]
        for name in (bag.PAYLOAD_LIST, bag.TAG_LIST)
        for line in (root / name).read_text().splitlines()
    )
    files = {path.relative_to(root).as_posix(): path.read_bytes() for path in root.rglob("*") if path.is_file()}
    assert listed == {
        name: hashlib.sha256(content).hexdigest() for name, content in files.items() if name != bag.TAG_LIST
    }
    payload = [content for name, content in files.items() if name.startswith("data/")]
    assert f"Payload-Oxum: {sum(map(len, payload))}.{len(payload)}" in files["bag-info.txt"].decode()
    assert all(files[f"data/inputs/{path.name}"] == path.read_bytes() for path in study.iterdir())
    assert json.loads(files["data/options/options.json"])["methods"]["carrier"]["female"]["group_width"] == 10
    assert b"female,1963-04-01,preston_1978,growth_rate,0.0345" in files["data/options/chosen_from_data.csv"]  # Rincón


@pytest.mark.parametrize(("name", "listed"), [("deaths 10%.csv", "deaths 10%.csv"), ("a%25%0A.csv", "a%2525%250A.csv")])
def test_a_percent_sign_is_listed_as_it_is_unless_it_reads_as_an_escape(study, tmp_path, quick_rendering, name, listed):
    (study / "deaths.csv").rename(study / name)
    command("archive", study, "-o", tmp_path / "percent.zip")
    listing = zipfile.ZipFile(tmp_path / "percent.zip").read(f"{bag.ROOT}/{bag.PAYLOAD_LIST}").decode()
    assert f"  data/inputs/{listed}\n" in listing
    assert command("verify", tmp_path / "percent.zip").exit_code == 0


def test_a_sound_archive_is_verified(archive):
    run = command("verify", archive)
    assert (run.exit_code, run.stdout.split(":")[0]) == (0, "Verified")


def test_a_file_that_was_passed_over_leaves_no_trace(archive, study, tmp_path):
    (study / "notes.docx").write_bytes(b"private")
    command("archive", study, "-o", tmp_path / "again.zip")
    assert (tmp_path / "again.zip").read_bytes() == archive.read_bytes()


def test_an_archive_is_accepted_as_a_study(archive, study):
    pd.testing.assert_frame_equal(cabalidad.estimate(archive), cabalidad.estimate(study))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (replacing("data/inputs/deaths.csv", b"2606", b"2607"), "data/inputs/deaths.csv was altered"),
        (replacing("manifest.json", b'"en"', b'"es"'), "manifest.json was altered"),
        (lambda members: members.pop("data/outputs/report.html"), "lacks data/outputs/report.html"),
        (lambda members: members.update({"data/inputs/births.csv": b""}), "data/inputs/births.csv was added"),
    ],
)
def test_an_altered_file_is_named_and_the_archive_is_not_used(archive, rewrite, change, expected):
    rewrite(change)
    run = command("verify", archive)
    assert run.exit_code == 1
    assert expected in said(run)
    assert command("estimate", archive).exit_code == 2


def test_a_changed_estimate_is_named_with_its_change(archive, rewrite):
    rewrite(
        replacing(
            "data/outputs/estimates.csv", b"growth_balance,completeness,,0.96", b"growth_balance,completeness,,0.86"
        ),
        True,
    )
    run = command("verify", archive)
    assert run.exit_code == 1
    assert "Estimates that differ: 1 growth_balance completeness female 1963-04-01: 0.86" in said(run)
    assert "(+0.1)" in said(run)


def test_another_rendering_fails_with_the_same_software_and_passes_with_another(archive, rewrite):
    rewrite(lambda members: members.update({"data/outputs/report.html": b"other"}), rehash=True)
    run = command("verify", archive)
    assert run.exit_code == 1
    assert "report.html is not what the same software makes" in said(run)
    rewrite(made_with_an_older_library, rehash=True)
    run = command("verify", archive)
    assert run.exit_code == 0
    assert "weasyprint 1.0 →" in said(run)
    assert "Only the rendering differs, not the estimates: outputs/report.html" in said(run)


@pytest.mark.parametrize(("name", "value"), [("font-subsetter", "another"), ("machine-fonts", "Nyala 5.000")])
def test_another_subsetter_or_font_is_other_software(archive, rewrite, name, value):
    def change(members):
        manifest = json.loads(members["manifest.json"])
        manifest["software"][name] = value
        members.update({"manifest.json": json.dumps(manifest).encode(), "data/outputs/report.html": b"other"})

    rewrite(change, rehash=True)
    run = command("verify", archive)
    assert run.exit_code == 0
    assert f"{name} {value} →" in said(run)


def test_a_pdf_that_a_browser_printed_is_not_expected_to_repeat_itself(tmp_path, monkeypatch):
    prints = iter([b"%PDF of one day", b"%PDF of another"])
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    monkeypatch.setattr(pdf, "print_with_browser", lambda html: next(prints))
    (tmp_path / "marriages.csv").write_text("year,marriages\n1980,100\n")
    command("archive", tmp_path / "marriages.csv", "-o", tmp_path / "browser.zip")
    run = command("verify", tmp_path / "browser.zip")
    assert (run.exit_code, list(prints)) == (0, [])
    assert "The PDF was not compared" in said(run)


def test_a_default_that_has_changed_since_keeps_its_recorded_value(archive, rewrite, study):
    rewrite(replacing("data/options/options.json", b'"l5_divisor": 4.9', b'"l5_divisor": 4.8'), rehash=True)
    then, now = (
        cabalidad.estimate(path, "stable_e5").query("indicator == 'e'")["value"].item() for path in (archive, study)
    )
    assert then / now == pytest.approx(4.8 / 4.9)


def test_a_newer_format_asks_for_a_newer_release(archive, rewrite):
    rewrite(replacing("manifest.json", b'"format": 1', b'"format": 2'), rehash=True)
    assert "newer release" in said(command("verify", archive))


def test_verify_does_not_run_the_archives_template(study, tmp_path, quick_rendering):
    (study / "mine.html.j2").write_text("{{ 7 * 7 }}")
    with (study / "study.toml").open("a") as file:
        file.write('\n[report]\ntemplate = "mine.html.j2"\n')
    command("archive", study, "-o", tmp_path / "own.zip")
    assert f"{bag.ROOT}/data/inputs/mine.html.j2" in zipfile.ZipFile(tmp_path / "own.zip").namelist()
    quick_rendering.clear()
    assert command("verify", tmp_path / "own.zip").exit_code == 0
    assert quick_rendering == []


@pytest.mark.parametrize("name", ["../outside", "/etc/outside", "a/../../outside", "C:/outside", "a\\..\\outside"])
def test_an_unsafe_path_is_refused(archive, name):
    with zipfile.ZipFile(archive, "a") as opened:
        member = zipfile.ZipInfo("placeholder")
        member.filename = name
        opened.writestr(member, "x")
    run = command("verify", archive)
    assert run.exit_code == 1
    assert "unsafe path" in said(run)


def test_an_oversized_member_is_refused(archive, rewrite):
    rewrite(lambda members: members.update({"data/inputs/deaths.csv": bytes(20 * 2**20)}))
    assert "larger than an archive's files may be" in said(command("verify", archive))


def test_a_truncated_archive_gives_a_message(archive):
    archive.write_bytes(archive.read_bytes()[:900])
    run = command("verify", archive)
    assert run.exit_code == 2
    assert "cut short" in said(run)


def test_a_full_disk_leaves_the_previous_archive_whole(archive, study, monkeypatch):
    before = archive.read_bytes()

    def fill_disk(file, *_rest):
        file.write(b"half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(writing, "write_bag", fill_disk)
    run = command("archive", study, "-o", archive)
    assert run.exit_code == 2
    assert "No space left" in said(run)
    assert archive.read_bytes() == before
    assert sorted(path.name for path in archive.parent.iterdir()) == ["record.zip", "study"]


def test_diff_names_the_inputs_options_and_estimates_that_changed(archive, study):
    assert "No input, option or estimate differs" in command("diff", archive, study).stdout
    for name, old, new in (("deaths.csv", "0-4,2606", "0-4,2706"), ("study.toml", "max_age = 65", "max_age = 70")):
        (study / name).write_text((study / name).read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    changes = pd.read_csv(io.StringIO(command("diff", archive, study, "--format", "csv").stdout), dtype=str).fillna("")
    assert changes.query("kind == 'file'")["source"].tolist() == ["deaths.csv", "study.toml"]
    assert changes.query("kind in ('count', 'option')").values.tolist() == [
        ["count", "deaths", "", "female", "1962", "deaths", "0-4", "2606", "2706", "100.0"],
        ["option", "growth_balance", "", "", "", "max_age", "", "65", "70", ""],
    ]
    factor = changes.query("source == 'growth_balance' and name == 'correction_factor'")
    # Rincón (1979), Cuadro 24: the fits that end at 65 and at 70
    assert factor[["before", "after"]].astype(float).values[0] == pytest.approx([1.0383, 0.9823], abs=0.0011)
    assert "growth_balance max_age: 65 → 70" in command("diff", archive, study).stdout


def test_labels_made_of_digits_stay_labels(tmp_path, quick_rendering):
    """Every period is a year and every area a code, which pandas would take for numbers."""
    rows = [f"{area},female,2010,{age},{900 + age * age}" for area in ("01", "02") for age in range(101)]
    (tmp_path / "deaths.csv").write_text("\n".join(["area,sex,period,age,deaths", *rows]))
    assert command("archive", tmp_path / "deaths.csv", "-o", tmp_path / "record.zip").exit_code == 0
    assert "Verified" in command("verify", tmp_path / "record.zip").output
    (tmp_path / "deaths.csv").write_text(
        "\n".join(["area,sex,period,age,deaths", *rows]).replace(",40,2500", ",40,2900", 1)
    )
    changes = command("diff", tmp_path / "record.zip", tmp_path / "deaths.csv", "--format", "csv").stdout
    estimates = pd.read_csv(io.StringIO(changes), dtype=str).query("kind == 'estimate'")
    assert (set(estimates["area"]), set(estimates["period"])) == ({"01"}, {"2010"})

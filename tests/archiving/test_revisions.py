"""An archive of an earlier release is verified if it differs only by what later releases say that they revised."""

import io
import json

import jinja2
import pandas as pd
import pytest

from cabalidad.archiving import explaining, revisions
from cabalidad.archiving.revisions import REVISIONS, Revision
from cabalidad.common.release import EARLIER_VERSIONS, VERSION
from cabalidad.common.resources import bundled
from cabalidad.common.text import Text
from cabalidad.reading import file_reader
from cabalidad.reading.file_settings import FileSettings
from cabalidad.reading.read_context import Unreadable
from cabalidad.synthesis.analysis import catalogue
from tests.publishing.support import CHILDREN
from tests.support import ROOT, command

ESTIMATES = "data/outputs/estimates.csv"
REASON = Text("A multiplier was misprinted.")
SULLIVAN = Revision(VERSION, REASON, methods=("sullivan",))


@pytest.fixture
def study(tmp_path):
    """Norte alone has a row of unknown sex, and so the finding `unknown_sex`."""
    rows = [f"{line},both" for line in CHILDREN.splitlines()[1:]] + ["Norte,2010-07-01,20-24,10,900,800,unknown"]
    (tmp_path / "children.csv").write_text("\n".join([CHILDREN.splitlines()[0] + ",sex", *rows]))
    return tmp_path / "children.csv"


@pytest.fixture
def verify(archive, rewrite, monkeypatch):
    """Verifies the archive as `release` would have made it, had it given other estimates. Returns status and words."""

    def run(change, *table, release="0.1.0", agent=None, other=lambda members: None):
        def remake(members):
            estimates = change(pd.read_csv(io.BytesIO(members[ESTIMATES]), dtype={"age": str}))
            members[ESTIMATES] = estimates.to_csv(index=False).encode()
            manifest = json.loads(members["manifest.json"])
            manifest["software"] |= {"cabalidad": release, "numpy": "1.0"}
            members["manifest.json"] = json.dumps(manifest).encode()
            members["bag-info.txt"] = f"Bag-Software-Agent: Cabalidad {agent or release}\n".encode()
            other(members)

        rewrite(remake, rehash=True)
        monkeypatch.setattr(revisions, "REVISIONS", table)
        run = command("verify", archive)
        return run.exit_code, " ".join(run.output.split())

    return run


def setting(column, value, where="method == 'sullivan'"):
    def change(estimates):
        chosen = estimates.eval(where)
        assert chosen.any()
        return estimates.assign(**{column: estimates[column].mask(chosen, value)})

    return change


def without_a_row(estimates):
    return estimates.drop(estimates.query("method == 'sullivan'").index[0])


def with_a_further_row(estimates):
    return pd.concat([estimates, estimates.query("method == 'sullivan'").head(1).assign(indicator="retired")])


CHANGES = {
    "value": setting("value", 7.0),
    "bound": setting("lower", 0.0),
    "period": setting("period", "1999"),
    "added": without_a_row,
    "removed": with_a_further_row,
}


@pytest.mark.parametrize("kind", CHANGES)
def test_a_revision_covers_every_kind_of_change(verify, kind):
    status, said = verify(CHANGES[kind], SULLIVAN)
    assert status == 0
    assert "of sullivan. A multiplier was misprinted." in said
    assert "except the revised ones" in said


@pytest.mark.parametrize("kind", CHANGES)
def test_a_change_that_no_revision_covers_fails(verify, kind):
    status, said = verify(CHANGES[kind], Revision(VERSION, REASON, methods=("trussell",)))
    assert status == 1
    assert "Estimates that differ" in said


def test_the_revised_figures_are_counted_and_a_few_are_shown(verify, archive):
    count = command("estimate", archive, "--method", "sullivan", "--format", "csv").stdout.count("\n") - 1
    _status, said = verify(CHANGES["value"], SULLIVAN)
    assert f"Release {VERSION} revised {count} figures of sullivan." in said
    assert said.count(": 7 → ") == 5
    assert f"… and {count - 5} more." in said


@pytest.mark.parametrize(("where", "status"), [("indicator == 'q'", 0), ("indicator != 'q'", 1)])
@pytest.mark.parametrize("column", ["value", "upper"])
def test_a_revision_may_be_of_one_indicator(verify, where, status, column):
    assert verify(setting(column, 7.0, where), Revision(VERSION, REASON, indicators=("q",)))[0] == status


@pytest.mark.parametrize("release", [VERSION, "0.0.9", "9.0.0"])
@pytest.mark.parametrize(
    "change", [CHANGES["value"], setting("status", "doubtful"), lambda table: table.query("method != 'sullivan'")]
)
def test_nothing_is_excused_in_an_archive_of_this_release_or_an_unknown_one(verify, release, change):
    assert verify(change, SULLIVAN, release=release)[0] == 1


def test_a_revision_does_not_excuse_the_release_that_made_it(verify, monkeypatch):
    monkeypatch.setattr(explaining, "EARLIER_VERSIONS", ("0.1.0", "0.1.5"))
    revision = Revision("0.1.5", REASON, methods=("sullivan",))
    assert [verify(CHANGES["value"], revision, release=release)[0] for release in ("0.1.0", "0.1.5")] == [0, 1]


def test_new_methods_and_new_doubts_need_no_revision(verify):
    status, said = verify(lambda table: setting("status", "doubtful")(table.query("method != 'trussell'")))
    assert status == 0
    assert "more figures" in said
    assert "mark of doubt" in said


@pytest.mark.parametrize(
    ("limits", "area", "status"),
    [
        ({"finding": "unknown_sex"}, "Norte", 0),
        ({"finding": "unknown_sex"}, "Sur", 1),
        ({"finding": "unknown_sex", "in_all_areas": True}, "Sur", 0),
        ({"finding": "unknown_sex", "methods": ("siblings",)}, "Norte", 1),
        ({"finding": "negative_count"}, "Norte", 1),
        ({"finding": "negative_count", "in_all_areas": True}, "Norte", 1),
    ],
)
def test_a_revision_may_hold_only_where_a_finding_is_raised(verify, limits, area, status):
    assert verify(setting("value", 7.0, f"area == '{area}'"), Revision(VERSION, REASON, **limits))[0] == status


def test_a_finding_covers_the_other_spellings_of_its_area(verify):
    change = setting("area", "NORTE", "area == 'Norte'")
    assert verify(change, Revision(VERSION, REASON, finding="unknown_sex"))[0] == 0


def test_a_crash_does_not_pass_for_a_revision_that_removed_rows(verify, monkeypatch):
    monkeypatch.setitem(vars(catalogue()["sullivan"]), "estimate", lambda case, options: 1 / 0)
    status, said = verify(lambda estimates: estimates, SULLIVAN)
    assert status == 3
    assert "NOT verified" in said


def test_an_archive_cannot_become_older_on_its_manifests_word(verify):
    status, said = verify(CHANGES["value"], SULLIVAN, agent=VERSION)
    assert status == 1
    assert f"bag-info.txt says {VERSION}, but manifest.json says 0.1.0" in said


@pytest.mark.parametrize(("name", "file"), [("generator", "report.html"), ("keywords", "technical.html")])
def test_the_report_must_be_of_the_release_and_the_inputs_that_the_manifest_claims(verify, name, file):
    lines = (bundled("templates") / "report.html.j2").read_text(encoding="utf-8").splitlines()
    (line,) = (line for line in lines if f'name="{name}"' in line)
    page = jinja2.Template(line).render(version=VERSION, fingerprint="0" * 64).encode()
    status, said = verify(
        CHANGES["value"], SULLIVAN, other=lambda members: members.update({f"data/outputs/{file}": page})
    )
    assert status == 1
    assert f"data/outputs/{file} says" in said


def test_an_edited_input_cannot_hide_behind_a_revision(verify):
    def edit(members):
        members["data/inputs/children.csv"] = members["data/inputs/children.csv"].replace(b"1330", b"1331", 1)

    status, said = verify(lambda estimates: estimates, Revision(VERSION, REASON, finding="unknown_sex"), other=edit)
    assert status == 1
    assert "do not have the fingerprint" in said


@pytest.mark.parametrize("revision", REVISIONS)
def test_each_revision_names_a_release_and_limits_that_exist(revision):
    assert revision.release in (*EARLIER_VERSIONS[1:], VERSION)
    assert revision.methods or revision.indicators or revision.finding or revision.settings
    assert set(revision.settings) <= set(FileSettings.model_fields)
    assert set(revision.methods) <= set(catalogue())
    sources = (path for path in (ROOT / "report").rglob("*.py") if path.name != "revisions.py")
    code = "".join(path.read_text(encoding="utf-8") for path in sources)
    assert all(f'"{name}"' in code for name in filter(None, [revision.finding, *revision.indicators]))


@pytest.mark.parametrize(("given", "is_covered"), [({"counts"}, True), ({"decimal"}, False), (set(), False)])
def test_a_revision_may_hold_only_where_a_setting_is_given(monkeypatch, given, is_covered):
    monkeypatch.setattr(revisions, "REVISIONS", [Revision(VERSION, REASON, settings=("counts", "unit"))])
    changes = pd.DataFrame({"source": ["sullivan"], "name": ["q"], "area": [""]})
    archived = pd.DataFrame({"method": ["sullivan"], "indicator": ["q"]})
    assert explaining.explained(changes, archived, "0.1.0", [], given).unexplained.empty == is_covered


@pytest.mark.parametrize("read_anew", [True, False])
def test_a_revision_may_hold_only_where_the_tables_are_now_read_otherwise(monkeypatch, read_anew):
    monkeypatch.setattr(revisions, "REVISIONS", [Revision(VERSION, REASON, methods=("sullivan",), read_anew=True)])
    changes = pd.DataFrame({"source": ["sullivan"], "name": ["q"], "area": [""]})
    archived = pd.DataFrame({"method": ["sullivan"], "indicator": ["q"]})
    assert explaining.explained(changes, archived, "0.1.0", [], read_anew=read_anew).unexplained.empty == read_anew


def test_an_earlier_archive_opens_whole_where_the_reader_would_now_ask(archive, verify, monkeypatch):
    before = command("estimate", archive, "--format", "csv").stdout

    def ask(_sheet, _context):
        raise Unreadable(Text("Are these areas?"))

    read_sheet = file_reader._read_sheet
    # Only the first reading is refused, which is that of the inputs.
    refusals = iter([ask])
    monkeypatch.setattr(file_reader, "_read_sheet", lambda *given: next(refusals, read_sheet)(*given))
    assert verify(lambda estimates: estimates)[0] == 0
    refusals = iter([ask])
    run = command("estimate", archive, "--format", "csv")
    assert run.stdout == before
    assert "read_as_archived" in run.stderr and "Are these areas?" in " ".join(run.stderr.split())

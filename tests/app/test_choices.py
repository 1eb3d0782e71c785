"""Every choice on the page goes into study.toml, and the pages follow it."""

import html
import io
import re
import tomllib

import pandas as pd
import pytest

import cabalidad
from cabalidad.app import choices
from cabalidad.app.settings_file import SettingsFile
from cabalidad.common.errors import UsageError
from tests.app.support import Visitor, untidy_workbook
from tests.support import FIXTURES, table_of

DEATHS = "?file=anuario.xlsx&sheet=Cuadro+2"


@pytest.fixture
def yearbook(tmp_path):
    visitor = Visitor(tmp_path)
    visitor.drop("anuario.xlsx", untidy_workbook())
    return visitor


@pytest.fixture
def ecuador(tmp_path):
    visitor = Visitor(tmp_path)
    visitor.post("/files/example", name="ecuador-1974")
    return visitor


def completeness(folder, method):
    estimates = cabalidad.estimate(folder, method).query("indicator == 'completeness'")
    return dict(zip(estimates["sex"], estimates["value"], strict=True))


@pytest.mark.parametrize(
    "typed",
    [
        '# Ours\r\ntitle = "Año"  # short\r\n\r\n[files."A.csv"]  # the census\r\nunit = 1000\r\n# The end\r\n',
        '# Ours\nfiles."A.csv".unit = 1000\ntitle = "Año"\n',
        'title = "Año"\nfiles = { "A.csv" = { unit = 1000 } } # Ours\n',
        '[files."A.csv"]\nunit = 1000\n[methods.ggb]\nmin_age = 10 # Ours\n[files."B.csv"]\nunit = 10',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_a_change_keeps_the_comments_and_every_other_setting(tmp_path, typed, encoding):
    (tmp_path / "study.toml").write_bytes(typed.encode(encoding))
    changes = {("authors",): ['A "B"'], ("files", "A.csv", "rows"): {"7": "total"}, ("methods", "seg", "min_age"): 15}
    SettingsFile(tmp_path).change(changes)

    text, expected = (tmp_path / "study.toml").read_bytes().decode(), tomllib.loads(typed)
    expected["authors"] = ['A "B"']
    expected["files"]["A.csv"]["rows"] = {"7": "total"}
    expected.setdefault("methods", {})["seg"] = {"min_age": 15}
    assert tomllib.loads(text) == expected
    assert re.findall(r"#[^\r\n]*", text) == re.findall(r"#[^\r\n]*", typed)
    assert text.count("\r\n") == (text.count("\n") if "\r" in typed else 0)


@pytest.mark.parametrize("change", [{("methods", "ggb", "min_age"): 7}, {("files", "a.csv", "range"): "left"}])
def test_a_change_that_is_not_valid_leaves_the_file_alone(tmp_path, change):
    (tmp_path / "study.toml").write_text("# Ours\n")
    with pytest.raises(UsageError):
        SettingsFile(tmp_path).change(change)
    assert (tmp_path / "study.toml").read_text() == "# Ours\n"


def test_a_question_is_answered_and_the_answer_can_be_undone(yearbook):
    assert "Question No date was found" in yearbook.get("/reading")
    page = yearbook.post(f"/reading/answer{DEATHS}", line='period = "YYYY"', **{"0": "1974"})
    total = table_of("ecuador-1974", "deaths").query("year == '1974'")["deaths"].astype(int).sum()
    assert f"{total:,}, equal to the printed total" in page and "Question" not in page
    assert yearbook.settings() == '[files."anuario.xlsx".sheets."Cuadro 2"]\nperiod = "1974"\n'
    assert "Question" in yearbook.post(f"/reading/undo{DEATHS}", key="period", entry="")


def test_an_answer_is_a_value_and_never_more_settings():
    assert choices.filled_in('area = "…"', {0: 'North"\nunit = 5'}) == {"area": 'North"\nunit = 5'}
    assert choices.filled_in('date = ["YYYY-MM-DD", "YYYY-MM-DD"]', {0: "1", 1: "2"}) == {"date": ["1", "2"]}
    assert choices.filled_in('columns = { "…" = "age", "…" = "sex" }', {0: "E", 1: "S"}) == {
        "columns": {"E": "age", "S": "sex"}
    }
    assert choices.filled_in("only = { SAMPLE = … }", {0: "7"}) == {"only": {"SAMPLE": "7"}}


def test_roles_range_date_and_unit_are_corrected_in_place(yearbook):
    fields = {"columns.B": "ignore", "columns.C": "female", "columns.D": "male", "rows.4": "ignore", "columns.A": ""}
    yearbook.post(f"/reading/correct{DEATHS}", period="1974", unit="1000", range="A3:D21", table="", **fields)
    assert tomllib.loads(yearbook.settings())["files"]["anuario.xlsx"]["sheets"]["Cuadro 2"] == {
        "period": "1974",
        "unit": 1000,
        "range": "A3:D21",
        "columns": {"B": "ignore", "C": "female", "D": "male"},
        "rows": {"4": "ignore"},
    }
    deaths = cabalidad.read(yearbook.folder).tables["deaths"].rows.groupby("sex", observed=True)["deaths"].sum()
    men = table_of("ecuador-1974", "deaths").query("year == '1974' and sex == 'male'")["deaths"].astype(int).sum()
    assert deaths["female"] == 1000 * men

    loaded = html.unescape(re.search(r'name="loaded" value="([^"]*)"', yearbook.markup)[1])
    yearbook.post(f"/reading/correct{DEATHS}", date="1974-06-08", period="1974", loaded=loaded, **{"columns.B": ""})
    section = tomllib.loads(yearbook.settings())["files"]["anuario.xlsx"]["sheets"]["Cuadro 2"]
    assert "period" not in section and section["columns"] == {"C": "female", "D": "male"}


def test_a_form_that_is_out_of_date_changes_only_the_fields_that_were_touched(yearbook):
    yearbook.post(f"/reading/correct{DEATHS}", period="1974")
    yearbook.post(f"/reading/correct{DEATHS}", loaded="{}", period="", area="North")
    yearbook.post("/publish/details", loaded='{"title": ""}', title="Ours")
    yearbook.post("/publish/details", loaded='{"title": ""}', title="", institution="The office")
    assert tomllib.loads(yearbook.settings()) == {
        "title": "Ours",
        "institution": "The office",
        "files": {"anuario.xlsx": {"sheets": {"Cuadro 2": {"period": "1974", "area": "North"}}}},
    }


def test_a_wrong_field_is_named_as_on_the_page(yearbook):
    refusal = yearbook.post(f"/reading/correct{DEATHS}", range="A5-F40")
    assert "Cells of the table. Write the first cell and the last" in refusal and "study.toml" not in refusal


def test_each_census_of_a_table_keeps_the_day_that_it_was_given(tmp_path):
    visitor, census = Visitor(tmp_path), table_of("ecuador-1974", "population").drop(columns="date")
    both = pd.concat([census.assign(year=year) for year in (1974, 1982)])
    visitor.drop("censos.csv", both[["year", "sex", "age", "population"]].to_csv(index=False).encode())
    for day in ("1982-11-28", "1974-06-08"):
        page = visitor.post("/reading/answer?file=censos.csv", line='date = "YYYY-MM-DD"', **{"0": day})
    assert "Dates 1974-06-08, 1982-11-28" in page


def test_what_is_left_undecided_is_said_beside_the_results(yearbook):
    assert "One table needs an answer" in yearbook.get("/results")
    yearbook.post(f"/reading/correct{DEATHS}", period="1974", **{"rows.4": "ignore"})
    yearbook.drop("anuario.xlsx", b"another version")
    assert "is not yet in the study" in yearbook.get("/publish")
    assert "still fit the new file" in yearbook.post("/files/decide", name="anuario.xlsx", decision="replace")


def test_records_are_shown_by_their_codes_and_never_by_their_rows(tmp_path):
    rows = (f"Name{row},{'FMX'[row % 2 + (row == 7)]},{row % 90},2019-{row % 12 + 1:02}-15\n" for row in range(400))
    visitor = Visitor(tmp_path)
    visitor.drop("deaths.csv", ("name,sex,age,date of death\n" + "".join(rows)).encode())
    assert "Records of deaths" in visitor.get("/reading") and "<td>X</td>" in visitor.markup
    assert not re.search(r"Name\d", visitor.markup)
    visitor.get("/checks")
    for address in re.findall(r'href="(/checks/[^"]*)"', visitor.markup):
        assert not re.search(r"Name\d", visitor.get(address))


def test_a_sheet_that_was_left_out_can_be_brought_back(yearbook):
    assert "Cuadro 2 Not used" in yearbook.post(f"/reading/answer{DEATHS}", line="ignore = true")
    assert "Cuadro 2 Needs an answer" in yearbook.post(f"/reading/undo{DEATHS}", key="ignore", entry="")


def test_names_and_cells_stay_text(yearbook):
    yearbook.post(f"/reading/correct{DEATHS}", period="1974", area="<i>North</i>")
    assert html.escape("<script>oficina</script>") in yearbook.markup
    for address in (f"/reading{DEATHS}", "/checks", "/checks/0/0", "/results", "/results/ages/growth_balance"):
        yearbook.get(address)
        assert "<i>North" not in yearbook.markup and "<script>" not in yearbook.markup


@pytest.mark.parametrize("folder", sorted((FIXTURES / "misread").iterdir())[::3], ids=lambda folder: folder.name)
def test_untidy_files_are_shown_with_every_choice_in_words(folder, tmp_path):
    visitor = Visitor(tmp_path)
    for file in (file for file in folder.iterdir() if file.is_file() and file.name != "study.toml"):
        visitor.drop(file.name, file.read_bytes())
    visitor.get("/reading")
    for address in re.findall(r'href="(/reading\?[^"]*)"', visitor.markup):
        page = visitor.get(html.unescape(address))
        assert "Fill in only what was read wrongly" in page and "YYYY" not in page and "write in study.toml" not in page


def test_each_finding_leads_to_its_cells_or_its_graph(tmp_path):
    visitor, deaths = Visitor(tmp_path), table_of("ecuador-1974", "deaths")
    deaths.loc[70, "deaths"] = "12O"
    visitor.drop("deaths.csv", deaths.to_csv(index=False).encode())
    visitor.drop("population.csv", table_of("ecuador-1974", "population").to_csv(index=False).encode())
    page = visitor.get("/checks")
    assert page.index("Errors") < page.index("See the cells") < page.index("Notes") < page.index("See the graph")
    links = re.findall(r'href="(/checks/[^"]*)">See the (\w+)', visitor.markup)
    for address, kind in links:
        visitor.get(address)
        assert ("<svg" if kind == "graph" else '<tr class="named') in visitor.markup
    visitor.get(links[0][0])
    assert re.search(r'<tr class="named[^>]*><th scope="row">72</th>.*<td>12O</td>', visitor.markup)


def test_the_ages_fitted_give_what_the_command_then_gives(ecuador):
    before = completeness(ecuador.folder, "growth_balance")
    page = ecuador.post("/results/ages/growth_balance?sex=male", min_age="15", max_age="55", scripted="yes")
    after = completeness(ecuador.folder, "growth_balance")
    assert f"Males {after['male']:.1%}" in page and "<svg" in ecuador.markup
    assert after["male"] != before["male"] and after["female"] == before["female"]
    assert "# The female worksheet is headed" in ecuador.settings()

    ecuador.post("/results/ages/growth_balance", min_age="25", max_age="30", scripted="yes")  # too few points
    ecuador.get("/results")
    assert 'href="/results/ages/growth_balance"' in ecuador.markup

    saved = ecuador.settings()
    assert "not saved" in ecuador.post("/results/ages/growth_balance", min_age="60", max_age="40", scripted="yes")
    assert ecuador.settings() == saved
    ecuador.post("/results/ages/growth_balance", reset="yes")
    assert not {"min_age", "max_age"} & set(tomllib.loads(ecuador.settings())["methods"]["growth_balance"])


def test_a_method_or_a_figure_is_adopted_only_with_a_reason(ecuador):
    form = {"method": "preston_1978", "completeness": "87.5", "lower": "80", "upper": "95"}
    assert "Give the reason" in ecuador.post("/results/adopt", basis="own", reason=" ", **form)
    assert "recommended" not in ecuador.settings()

    assert "The authors take 88%" in ecuador.post("/results/adopt", basis="own", reason="A\nsurvey", **form)
    adopted = {"completeness": 0.875, "completeness_range": [0.8, 0.95], "reason": "A survey"}
    assert tomllib.loads(ecuador.settings())["methods"]["recommended"] == adopted
    ecuador.post("/results/adopt", basis="method", reason="It fits", **form)
    assert tomllib.loads(ecuador.settings())["methods"]["recommended"] == {
        "method": "preston_1978",
        "reason": "It fits",
    }
    assert "The authors take" not in ecuador.post("/results/adopt", basis="rule", reason="It fits", **form)


def test_the_details_of_the_report_keep_the_other_language_and_any_file_named_like_the_logo(ecuador):
    (ecuador.folder / "study.toml").write_text('title = { en = "Census", es = "Censo" }\n')
    ecuador.drop("logo.svg", b"something else")
    logo = b'<svg xmlns="http://www.w3.org/2000/svg"/>'
    details = {"title": "The census", "authors": "A\r\n\r\nB ", "published": "2025-03-31", "paper": "letter"}
    ecuador.post("/publish/details", logo=(io.BytesIO(logo), "logo.svg"), **details)
    assert tomllib.loads(ecuador.settings()) == {
        "title": {"en": "The census", "es": "Censo"},
        "authors": ["A", "B"],
        "published": "2025-03-31",
        "report": {"paper": "letter", "logo": "logo (2).svg"},
    }
    assert (ecuador.folder / "logo.svg").read_bytes() == b"something else"
    assert "not a readable PNG" in ecuador.post("/publish/details", logo=(io.BytesIO(b"text"), "other.png"))
    assert not (ecuador.folder / "other.png").exists()

"""What the standard sources leave out, and why. Expected counts are in each specimen's expected/, or in the test."""

import re

import pandas as pd
import pytest

from cabalidad.publishing.tables import write_csv
from cabalidad.reading.export import write_clean_study
from cabalidad.reading.folder import read_source
from tests.reading.portals import BROWSED, PORTALS, data_browser, download, wpp_workbook
from tests.reading.sheets import as_csv, as_xlsx, lines, read, refusal, said
from tests.support import FIXTURES

CENSUS, ESTIMATE = "Census - de facto - complete tabulation", "Estimate - de jure"
POOLED = (("XVA", 3), ("XVB", 5))


def passed_over(reading):
    return [finding.value for finding in reading.findings if finding.check == "rows_passed_over"]


def undata(*rows):
    """Each row is its area, sex, age, type of record, year of the source and value."""
    header = ["Country or Area", "Year", "Area", "Sex", "Age", "Record Type", "Source Year", "Value"]
    return as_csv([header, *(["Valdoria", 2010, *row] for row in rows)], ",")


def record(kind, counts, source=2012, area="Total", sex="Female"):
    return [[area, sex, age, kind, source, count] for age, count in counts.items()]


def sdmx(*rows):
    """Each row is its citizenship, place and value."""
    header = ["DATAFLOW", "citizen", "geo", "OBS_VALUE", "age", "sex", "TIME_PERIOD"]
    return as_csv([header, *(["ESTAT:MIGR_POP1CTZ(1.0)", *row, "Y_GE15", "F", 2019] for row in rows)], ",")


@pytest.mark.parametrize("name", sorted(path.parent.name for path in PORTALS.glob("*/expected")))
def test_a_download_is_imported_as_expected(name, tmp_path):
    reading = read_source(PORTALS / name)
    write_clean_study(reading, PORTALS / name, tmp_path, write_csv)
    for expected in (PORTALS / name / "expected").iterdir():
        found, wanted = (pd.read_csv(path, dtype=str) for path in (tmp_path / expected.name, expected))
        assert sorted(found[list(wanted)].to_numpy().tolist()) == sorted(wanted.to_numpy().tolist())
    assert not [
        finding for finding in reading.findings if finding.severity == "error" or finding.check == "total_differs"
    ]


def test_of_two_estimates_of_one_year_undata_gives_the_one_without_a_footnote():
    reading = read(download("undata-two-estimates-one-year"))
    rows = reading.tables["population"].query("sex == 'male'")
    assert rows["population"].astype(int).sum() == 264_525  # the file's printed total
    assert any("Mean of the year" in message for message in said(reading, "record_chosen"))
    assert passed_over(reading) == ["36"]


def test_a_fragment_of_a_census_does_not_replace_a_whole_estimate_and_is_not_mixed_with_it():
    reading = read(undata(*record(CENSUS, {"70 - 74": 1, "75 +": 2}), *record(ESTIMATE, {"0 - 69": 8, "70 +": 4})))
    assert lines(reading, "population") == ["2010-07-01,female,0-69,8", "2010-07-01,female,70+,4"]
    assert passed_over(reading) == ["2"]


def test_a_revision_replaces_the_ages_of_an_earlier_record_but_not_a_sex_that_it_lacks():
    earlier = [*record(CENSUS, {"0": 1, "1 - 4": 2, "5 +": 3}), *record(CENSUS, {"0 - 4": 7, "5 +": 8}, sex="Male")]
    reading = read(undata(*earlier, *record(CENSUS, {"0 - 4": 4, "5 +": 5}, source=2014)))
    assert [line[11:] for line in lines(reading, "population")] == [
        *("female,0-4,4", "female,5+,5", "male,0-4,7", "male,5+,8")
    ]


def test_a_supplement_that_is_added_is_told():
    assert "taken from another of the same type" in said(read(download("undata-later-supplement")), "record_chosen")[0]


def test_a_part_of_a_country_is_never_read_as_the_country():
    towns = record(CENSUS, {"0 - 4": 1, "5 +": 2}, area="Urban") + record(CENSUS, {"0 +": 2}, area="Nomadic")
    assert "3 rows were passed over. Their Area is not Total" in refusal(undata(*towns))
    assert lines(read(undata(*towns, *record(CENSUS, {"0 +": 9}))), "population") == ["2010-07-01,female,0+,9"]


def test_undata_records_of_both_people_and_events_stop_the_reading():
    mixed = undata(*record(CENSUS, {"0 +": 9}), *record("Data tabulated by year of occurrence", {"0 +": 1}))
    assert 'table = "deaths"' in refusal(mixed)


def test_deaths_reported_in_a_census_warn_of_their_period():
    assert "twelve months" in said(read(download("undata-census-deaths")), "period_assumed")[0]


def test_every_flag_of_eurostat_is_told():
    told = said(read(download("eurostat-flags-lost")), "source_note")
    assert {re.search("of (.*) as: (.*).", message).groups() for message in told} == {
        ("2017", "low reliability"),
        ("2018", "estimated by Eurostat"),
        *(("2019", flag) for flag in ("break in the series", "different definition", "estimated", "provisional")),
    }


def test_eurostat_categories():
    assert "citizen, “FOR”" in said(read(download("eurostat-one-category")), "partial_table")[0]
    parts = [("NAT", "XV", 5), ("FOR", "XV", 2)]
    whole = read(sdmx(*parts, ("TOTAL", "XV", 7)))
    assert (lines(whole, "population"), passed_over(whole)) == (["2019-01-01,female,15+,7"], ["2"])
    line = 'labels = { "NAT" = "total" }'
    assert line in refusal(sdmx(*parts))
    assert lines(read(sdmx(*parts), f'[files."t.csv"]\n{line}'), "population") == ["2019-01-01,female,15+,5"]


def test_groups_of_countries_are_read_only_if_asked_for():
    file = sdmx(("TOTAL", "EU27_2020", 30), ("TOTAL", "ES", 7), ("TOTAL", "EE", 1))
    assert [line[:2] for line in lines(read(file), "population")] == ["EE", "ES"]
    assert said(read(file), "country_groups_passed_over")[0].startswith("One row")
    assert lines(read(file, areas=["EU27_2020"]), "population") == ["2019-01-01,female,15+,30"]


def test_columns_of_labels_beside_the_codes_are_no_dimensions():
    file = (
        "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,unit,Unit of measure,age,Age class,sex,Sex,geo,Geopolitical entity,"
        "TIME_PERIOD,Time,OBS_VALUE,Observation value\n"
        "dataflow,ESTAT:DEMO_PJAN(1.0),Population,NR,Number,Y_GE15,15 or over,F,Females,XV,Valdoria,2019,,7,\n"
    )
    reading = read(file, areas=["Valdoria"])
    assert (lines(reading, "population"), said(reading, "partial_table")) == (["2019-01-01,female,15+,7"], [])


def test_points_in_the_older_csv_are_not_taken_for_decimals():
    ((name, content),) = download("eurostat-old-csv").items()
    with_points = re.sub(rb"(\d),(\d{3})", rb"\1.\2", content)
    assert lines(read({name: with_points}), "population") == lines(read({name: content}), "population")


def test_the_sheets_of_a_eurostat_workbook_are_one_table():
    reading = read({"t.xlsx": data_browser(BROWSED)})
    assert lines(reading, "population") == [
        *("2020-01-01,female,0,10", "2020-01-01,female,1,20", "2020-01-01,female,2+,30"),
        *("2021-01-01,female,0,11", "2021-01-01,female,1+,55"),
    ]
    assert said(reading, "source_note") == ["Eurostat flags figures of 2021 as: break in the series."]
    assert said(read({"t.xlsx": data_browser(BROWSED | {"Total": [61, "", 66, ""]})}), "total_differs")


def test_a_wpp_workbook_gives_countries_and_periods_from_july_to_june():
    reading = read(wpp_workbook())
    counts = ("0-4,14000", "10+,6500", "5-9,5000")
    assert lines(reading, "deaths") == [f"1950-07-01,1955-06-30,female,{count}" for count in counts]
    assert passed_over(reading) == ["1"]
    assert lines(read(wpp_workbook(), areas=["World"]), "deaths")[0].endswith("0-4,1400000")
    people = wpp_workbook("Total population (both sexes combined) by five-year age group", "Year", 2020)
    assert lines(read(people), "population")[0] == "2020-07-01,both,0-4,14000"


def test_other_tables_and_variants_of_wpp_are_passed_over():
    assert "another variant" in refusal(wpp_workbook(variant="High variant"))
    assert "only population, deaths" in refusal(wpp_workbook("Percentage of female deaths by five-year age group"))


def test_who_accounts_for_every_row():
    (path,) = (FIXTURES / "files" / "who").glob("Mort*")
    rows = pd.read_csv(path, dtype=str)
    is_read = rows["Admin1"].isna() & rows["SubDiv"].isna() & rows["Cause"].isin(["AAA", "1000"])
    assert sum(map(int, passed_over(read(path.read_bytes())))) == (~is_read).sum() > 0
    without_1996 = rows[(rows["Year"] != "1996") | ~is_read].to_csv(index=False)
    assert any("no row for all causes" in message for message in said(read(without_1996), "rows_passed_over"))


def test_a_country_of_which_who_has_only_parts_is_told_so():
    rows = pd.read_csv(FIXTURES / "files" / "who" / "pop", dtype=str)
    file = pd.concat([rows, rows.assign(Country="3068", SubDiv="A30")]).to_csv(index=False)
    assert "only a part of a country" in refusal(file, areas=["3068"])


def test_ddm_migration_is_an_annual_mean_like_its_deaths():
    assert "2000-01-01,2009-12-31,female,5-9,-540" in lines(read(download("ddm-migration-column")), "migration")


def test_an_hmd_country_answers_to_its_name_without_the_qualifier():
    assert "2001,female,0,986" in lines(read(download("hmd-country-with-qualifier"), areas=["Francia"]), "deaths")


def test_an_older_eurostat_workbook_may_stack_its_tables():
    rows = [["Population on 1 January by age and sex [demo_pjan]"], [], ["Last update", "05.07.21"]]
    rows += [["Source of data", "Eurostat"]]
    for sex, count in (("Females", 1), ("Males", 2)):
        rows += [[], ["SEX", sex], ["UNIT", "Number"], []]
        rows += [["TIME", "GEO/AGE", "Less than 1 year", "1 year", "Open-ended age class"]]
        rows += [["2012", "Valdoria", count, ":", 10 * count], [], ["Special value:"], [":", "not available"]]
    found = [line[11:] for line in lines(read({"t.xlsx": as_xlsx({"Data": rows})}), "population")]
    assert found == ["female,0,1", "female,1+,10", "male,0,2", "male,1+,20"]
    rows += [[], ["2013", "Valdoria", 1, 2, 3]]
    assert "not laid out as Eurostat wrote it" in refusal({"t.xlsx": as_xlsx({"Data": rows})})


def test_the_data_query_of_wpp_has_regions_as_headings():
    rows = [["Population by age and sex (thousands)"]]
    rows += [["ISO 3166-1 numeric code", "Location", "Time", "Age", "Note", "Female", "Male"], [900, "World"]]
    rows += [[8, "  Valdoria", 2010, "0-4", 24, "1 200", 3], [8, "  Valdoria", 2010, "5+", 24, 4, 5]]
    reading = read({"t.xlsx": as_xlsx({"Data": rows, "Notes": [["Symbol", "Description"], [24, "With its isles."]]})})
    assert lines(reading, "population")[:2] == ["2010-07-01,female,0-4,1200000", "2010-07-01,female,5+,4000"]
    assert not said(reading, "unreadable_file")


def test_a_year_for_which_eurostat_has_no_ages_is_left_out_and_an_early_open_class_is_doubted():
    by_age = {age: [*cells[:2], ":", ""] for age, cells in BROWSED.items()} | {"Unknown": [0, "", 0, ""]}
    for total in (":", 66):
        reading = read({"t.xlsx": data_browser(by_age | {"Total": [60, "", total, ""]})})
        assert {line[:4] for line in lines(reading, "population")} == {"2020"}
        assert "2021" in said(reading, "empty_period")[0]
    assert "read as 2+" in said(reading, "open_age_assumed")[0]


def test_an_hmd_file_that_pools_countries():
    file = "Deaths (period 5x1) \tLast modified: 25 Sep 2025\n\nPopName    Year     Age    Female    Male    Total\n"
    file += "".join(
        f"{code}        2001      0+      {count}.00    1.00     {count + 1}.00\n" for code, count in POOLED
    )
    assert lines(read(file, areas=["XVB"]), "deaths") == ["2001,female,0+,5", "2001,male,0+,1"]
    assert len(lines(read(file), "deaths")) == 4


def test_a_eurostat_tsv_may_have_its_countries_across():
    files = {"demo_magec.tsv": "unit,sex,age,time\\geo\tXV \tXW \nNR,F,Y_GE15,2011\t3 p\t5 \n"}
    assert lines(read(files), "deaths") == ["XV,2011,female,15+,3", "XW,2011,female,15+,5"]
    assert lines(read(files, areas=["XW"]), "deaths") == ["2011,female,15+,5"]

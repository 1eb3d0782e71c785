"""Months, and the texts that look like them. Each expected day can be read off a calendar."""

import calendar
import datetime
import random

import pytest

from cabalidad.reading.labels.dates import times_in
from tests.reading.sheets import as_xlsx, lines, read, refusal, said
from tests.support import analysis_of, english, figure, study_of, table_of

AGES = "0-4;1\n5-9;2\n10+;3\n"


def clean(start, end):
    return f"start;end;sex;age;deaths\n{start};{end};male;0+;5\n"


def office(start, end):
    return "Defunciones\nInicio;Fin;Edad;Hombres\n" + "".join(f"{start};{end};{row}\n" for row in AGES.split())


def titled(time):
    return f"Defunciones, {time}\nEdad;Hombres\n{AGES}"


def down(*times):
    return "Defunciones\nPeríodo;Edad;Hombres\n" + "".join(f"{time};{row}\n" for time in times for row in AGES.split())


def across(*times):
    return f"Defunciones\nEdad;{';'.join(times)}\n" + "".join(
        f"{age}{';7' * len(times)}\n" for age in ("0-4", "5-9", "10+")
    )


def periods(reading):
    return sorted({line.rsplit(",", 3)[0] for line in lines(reading, "deaths")})


@pytest.mark.parametrize("layout", [clean, office])
@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        ("1973-07", "1974-06", "1973-07-01,1974-06-30"),
        ("1973/07", "1974/06", "1973-07-01,1974-06-30"),
        ("2010-11", "2011-10", "2010-11-01,2011-10-31"),
        ("2001-02", "2004-02", "2001-02-01,2004-02-29"),
        ("1999-03", "2000-02-29", "1999-03-01,2000-02-29"),
        ("1973", "1974-06", "1973-01-01,1974-06-30"),
    ],
)
def test_a_month_starts_on_its_first_day_and_ends_on_its_last(layout, start, end, expected):
    assert periods(read(layout(start, end))) == [expected]


@pytest.mark.parametrize("seed", range(10))
def test_any_two_months_read_as_their_days_do(seed):
    chance = random.Random(seed)
    first, last = sorted(chance.sample(range(1950 * 12, 2030 * 12), 2))
    (year, month), (end_year, end_month) = ((count // 12, count % 12 + 1) for count in (first, last))
    start, end = f"{year}-{month:02}", f"{end_year}-{end_month:02}"
    expected = [f"{start}-01,{end}-{calendar.monthrange(end_year, end_month)[1]}"]
    assert periods(read(clean(start, end))) == periods(read(office(start, end))) == expected


def test_months_give_the_death_rate_that_their_days_give():
    deaths = table_of("ecuador-1974", "deaths").query("year == '1974'").drop(columns="year")
    population = table_of("ecuador-1974", "population")
    study = study_of(population=population, deaths=deaths.assign(start="1973-12", end="1974-11"))
    expected = deaths["deaths"].astype(float).sum() / population["population"].astype(float).sum()
    rate = figure(analysis_of(study, "death_rates"), "death_rates", "crude_death_rate", sex="both")
    assert rate == pytest.approx(expected / (365 / 365.25))


NO_POINTS = ["1973-74", "1999-00", "1973/1974", "1973.07", "197307", "1973-7", "07/1973", "1973-13", "1973-Q3"]


@pytest.mark.parametrize("text", NO_POINTS)
def test_what_is_no_single_time_is_an_error_under_start(text):
    (error,) = (finding for finding in analysis_of(study_of(deaths=clean(text, "2001-06-30"))).findings if finding.row)
    assert (error.severity, error.check, error.file, error.row) == ("error", "bad_date", "deaths.csv", 2)
    assert "t.csv" in refusal(office(text, "2001-06-30"))


@pytest.mark.parametrize(("layout", "row"), [(clean, 2), (office, 3)])
def test_a_start_and_an_end_that_could_both_be_fiscal_years_are_refused(layout, row):
    assert f"t.csv, row {row}: “2010-11” may name a month or a span" in refusal(layout("2010-11", "2011-12"))


@pytest.mark.parametrize(("text", "day"), [("1974-06", "1974-06-15"), ("2010-11", "2010-11-15")])
def test_a_census_dated_by_month_is_put_at_its_middle_with_a_warning(text, day):
    reading = read(f"date;sex;age;population\n{text};male;0+;5")
    assert lines(reading, "population") == [f"{day},male,0+,5"]
    assert [(finding.severity, finding.check) for finding in reading.findings] == [
        ("note", "month_read"),
        ("warning", "date_assumed"),
    ]


@pytest.mark.parametrize(
    ("sheet", "expected"),
    [
        (titled("1973-07 a 1974-06"), ["1973-07-01,1974-06-30"]),
        (titled("2010-11 a 2011-10"), ["2010-11-01,2011-10-31"]),
        (titled("1973-75"), ["1973-01-01,1975-12-31"]),
        (down("2010-10", "2010-11"), ["2010-10-01,2010-10-31", "2010-11-01,2010-11-30"]),
        (across("2010-10", "2010-11"), ["2010-10-01,2010-10-31", "2010-11-01,2010-11-30"]),
        (down("2005-09", "2010-14"), ["2005-01-01,2009-12-31", "2010-01-01,2014-12-31"]),
    ],
)
def test_an_office_table_tells_months_from_years_by_its_other_times(sheet, expected):
    reading = read(sheet)
    assert periods(reading) == expected
    assert not [finding for finding in reading.findings if finding.severity != "note"]


def test_two_digits_beside_the_years_that_they_span_are_their_total():
    assert periods(read(across("2010", "2011", "2010-11"))) == ["2010", "2011"]


@pytest.mark.parametrize(
    ("text", "expected", "words"),
    [
        ("1973-07", "1973-07-01,1973-07-31", "a single month"),
        ("1973-74", "1973-01-01,1974-12-31", "read as two years"),
        ("1999-00", "1999-01-01,2000-12-31", "read as two years"),
    ],
)
def test_the_likelier_reading_of_a_title_comes_with_a_warning(text, expected, words):
    reading = read(titled(text))
    assert periods(reading) == [expected]
    assert any(words in message for message in said(reading, "period_assumed"))
    assert "warning" in {finding.severity for finding in reading.findings}


UNCLEAR = ["2010-11", "2001-02", "2000-05", "2009/10", "1973/74", "07/1973", "1973-7", "2010-Q1", "2010-II", "1973-jul"]


@pytest.mark.parametrize(("layout", "row"), [(titled, 1), (across, 2), (down, 3)])
@pytest.mark.parametrize("text", UNCLEAR)
def test_an_unclear_time_is_refused_with_its_row_and_study_toml_settles_it(layout, row, text):
    message = refusal(layout(text))
    assert f"t.csv, row {row}: " in message
    assert f"“{text.lower()}”" in message
    assert periods(read(layout(text), '[files."t.csv"]\nperiod = 1980')) == ["1980"]


@pytest.mark.parametrize("text", ["1973.07", "julio-junio 1974", "junio 1973-74", "1973-72"])
def test_a_title_does_not_fall_back_on_a_part_of_its_date(text):
    assert "not understood as a whole" in refusal(titled(text))


@pytest.mark.parametrize(
    "text", ["2010.", "Hombres 2010.0", "2010 1/", "Censo 2010 Mar del Plata", "2010,2011", "01/07/1973-30/06/1974"]
)
def test_what_follows_a_date_is_not_always_a_part_of_it(text):
    assert {when.doubt for when in times_in(text)[0]} == {None}


@pytest.mark.parametrize("sheet", ["sex;age;deaths\nmale;0+;5", titled("")])
@pytest.mark.parametrize(
    ("period", "expected"),
    [
        ('"1973-07"', "1973-07-01,1973-07-31"),
        ('"1973-07/1974-06"', "1973-07-01,1974-06-30"),
        ('["2010-11", "2011-10"]', "2010-11-01,2011-10-31"),
        ('"2010-11"\ncounts = "total"', "2010-01-01,2011-12-31"),
        ('"2010-11"', "2010-01-01,2011-12-31"),
    ],
)
def test_months_in_study_toml(sheet, period, expected):
    assert periods(read(sheet, f'[files."t.csv"]\nperiod = {period}')) == [expected]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('period = "1973.07"', "Write a year"),
        ("period = 197307", "Write a year"),
        ('date = "1974-06"', "Write it as 1974-06-08"),
    ],
)
def test_an_unclear_time_in_study_toml(line, cause):
    assert cause in refusal(titled(""), f'[files."t.csv"]\n{line}')


def test_a_period_that_may_be_a_month_is_read_as_years_with_a_warning():
    findings = read(titled(""), '[files."t.csv"]\nperiod = "2010-11"').findings
    (warning,) = [finding for finding in findings if finding.check == "period_assumed"]
    assert warning.severity == "warning"
    assert "read as the years 2010/2011" in english(warning.seen)


def test_a_last_month_that_a_spreadsheet_turned_into_its_first_day():
    row = [datetime.date(1973, 7, 1), datetime.date(1974, 6, 1), "male", "0+", 5]
    reading = read({"t.xlsx": as_xlsx({"a": [["start", "end", "sex", "age", "deaths"], row]})})
    assert "ends on 1 June 1974" in said(reading, "period_assumed")[0]


def test_an_unclear_time_does_not_hide_behind_its_year():
    assert "t.csv, row 6: The date “1973-7”" in refusal(down("1973", "1973-7"))


def test_an_office_column_of_dates_holds_months():
    sheet = down("2010-11").replace("Defunciones", "Población").replace("Período", "Fecha")
    assert lines(read(sheet), "population")[0] == "2010-11-15,male,0-4,1"


@pytest.mark.parametrize("text", ["197307", "1973.07", "1973 07"])
def test_the_title_does_not_stand_in_for_a_column_of_unclear_times(text):
    message = refusal(down(text).replace("Defunciones", "Defunciones, 1973"))
    assert "t.csv, row 3: " in message
    assert f"“{text}”" in message


@pytest.mark.parametrize("layout", [down, across])
def test_the_middle_of_a_year_stands_for_that_year(layout):
    reading = read(layout("2017.5", "2018.5"))
    assert periods(reading) == ["2017", "2018"]
    assert "mid_year_read" in {finding.check for finding in reading.findings}


@pytest.mark.parametrize(("time", "noted"), [("1973-07 a 1974-06", True), ("1973", False)])
def test_months_in_a_title_raise_the_finding_that_explains_an_older_archive(time, noted):
    assert ("month_read" in {finding.check for finding in read(titled(time)).findings}) == noted

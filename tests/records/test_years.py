"""Which years the files cover, what two files share, and how late events are registered."""

import gzip

import pandas as pd
import pytest

from tests.records.support import (
    LAGS,
    counted,
    counts_in,
    deaths,
    read,
    refusal,
    register,
    registered_late,
    said,
    warnings,
)

DEATHS = deaths(6000, (2018, 2019, 2020))
YEAR, MONTH = DEATHS["died"].dt.year, DEATHS["died"].dt.month
LATE = registered_late(deaths(40_000, range(2012, 2021)))


def with_registration(records):
    return register(records).assign(**{"Date of registration": records["registered"]})


def by_registration(*years):
    return with_registration(LATE[LATE["registered"].dt.year.isin(years)])


@pytest.mark.parametrize("part", [YEAR, MONTH > 6, DEATHS["area"], DEATHS["sex"]], ids=["year", "half", "area", "sex"])
def test_the_parts_of_a_register_add_up_without_a_word(part, tmp_path):
    reading = read(tmp_path, {f"{name}.csv": register(own) for name, own in DEATHS.groupby(part)})
    assert (counts_in(reading), warnings(reading)) == (counted(DEATHS), set())


@pytest.mark.parametrize("with_places", [True, False])
def test_a_year_that_one_province_lacks_is_reported(with_places, tmp_path):
    kept = DEATHS[(YEAR != 2020) | (DEATHS["area"] == "North")]
    dropped = [] if with_places else ["Province of residence"]
    files = {f"{name}.csv": register(own).drop(columns=dropped) for name, own in kept.groupby("area")}
    reading = read(tmp_path, files, '[files."*"]\noverlap = "add"')
    assert warnings(reading) == {"part_lacking"}
    # The simulation puts half of the deaths in each province.
    (finding,) = (finding for finding in reading.findings if finding.check == "part_lacking")
    assert (finding.period, float(finding.value)) == ("2020", pytest.approx(0.5, abs=0.03))
    assert "from South" in said(reading, "part_lacking")


def test_a_province_that_changes_its_name_lacks_no_year(tmp_path):
    renamed = DEATHS.assign(area=DEATHS["area"].mask((YEAR == 2020) & (DEATHS["area"] == "South"), "Coast"))
    assert warnings(read(tmp_path, {f"{year}.csv": register(own) for year, own in renamed.groupby(YEAR)})) == set()


def test_parts_that_cannot_be_told_from_versions_add_up_with_a_warning(tmp_path):
    files = {"a.csv": register(DEATHS[:2500]), "b.csv": register(DEATHS[2500:])}
    reading = read(tmp_path, files)
    assert (counts_in(reading), warnings(reading)) == (counted(DEATHS), {"records_added"})
    assert warnings(read(tmp_path, files, '[files."*"]\noverlap = "add"')) == set()


@pytest.mark.parametrize(
    ("name", "other"),
    [
        ("copy.csv", register(DEATHS)),
        ("copy.csv.gz", gzip.compress(register(DEATHS).to_csv(sep=";").encode())),
        ("copy.parquet", register(DEATHS.sample(frac=1, random_state=0)).to_parquet()),
        ("one year.csv", register(DEATHS[YEAR == 2019])),
        ("one area.csv", register(DEATHS[DEATHS["area"] == "North"])),
        ("so far.csv", register(DEATHS[(YEAR == 2020) & (MONTH < 8)])),
        ("provisional.csv", register(DEATHS.sample(frac=0.96, random_state=0))),
        ("fewer columns.csv", register(DEATHS).drop(columns="Province of residence")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_records_that_two_files_share_are_counted_once(name, other, tmp_path):
    reading = read(tmp_path, {"main.csv": register(DEATHS), name: other})
    assert (counts_in(reading), warnings(reading)) == (counted(DEATHS), {"records_repeated"})


def test_files_whose_years_overlap_give_each_year_once(tmp_path):
    reading = read(tmp_path, {"a.csv": register(DEATHS[YEAR < 2020]), "b.csv": register(DEATHS[YEAR > 2018])})
    assert counts_in(reading) == counted(DEATHS)
    assert "records of 2019 are also in a.csv" in said(reading, "records_repeated")
    reading = read(tmp_path, {"a.csv": by_registration(2017, 2018, 2019), "b.csv": by_registration(2019, 2020)})
    assert counts_in(reading) == counted(LATE[(LATE["died"].dt.year >= 2017) & (LATE["registered"].dt.year <= 2020)])


def test_a_year_that_two_files_share_in_part_is_an_error(tmp_path):
    files = {
        "a.csv": register(DEATHS[(YEAR < 2020) | (MONTH < 9)]),
        "b.csv": register(DEATHS[(YEAR == 2020) & (MONTH > 4)]),
    }
    reading = read(tmp_path, files)
    assert (counts_in(reading), warnings(reading)) == (counted(DEATHS[YEAR < 2020]), {"records_overlap"})


def test_a_census_given_twice_is_counted_once_and_its_provinces_add_up(tmp_path):
    people, settings = register(DEATHS).drop(columns="Date of death"), '[files."census*"]\ndate = "2020-01-01"'
    for folder, files in (
        ("twice", {"census.csv": people, "census 2.csv": people[::-1]}),
        ("parts", {f"census {name}.csv": own for name, own in people.groupby("Province of residence")}),
    ):
        assert sum(counts_in(read(tmp_path / folder, files, settings), "population").values()) == len(people)


@pytest.mark.parametrize("last_month", [3, 6, 11])
def test_a_partial_last_year_is_left_out(last_month, tmp_path):
    reading = read(tmp_path, {"x.csv": register(DEATHS[(YEAR < 2020) | (last_month >= MONTH)])})
    assert counts_in(reading) == counted(DEATHS[YEAR < 2020])
    assert f"of 2020 cover only months 1 to {last_month}," in said(reading, "partial_year")


def test_a_partial_first_year_is_left_out_and_a_missing_month_is_told(tmp_path):
    kept = DEATHS[((YEAR > 2018) | (MONTH > 4)) & ((YEAR != 2019) | (MONTH != 7))]
    reading = read(tmp_path, {"x.csv": register(kept)})
    assert counts_in(reading) == counted(kept[kept["died"].dt.year > 2018])
    assert "of 2019 have far fewer records than the others: 7." in said(reading, "thin_months")


def test_whole_years_are_never_taken_for_partial_by_chance_or_in_an_epidemic(tmp_path):
    for seed in range(12):
        records = deaths((60, 300, 1500)[seed % 3], (2019, 2020), seed)
        peak = records[(records["died"].dt.year == 2020) & records["died"].dt.month.between(seed % 9 + 1, seed % 9 + 3)]
        records = pd.concat([records, *[peak] * (3 if seed % 3 else 0)])
        assert counts_in(read(tmp_path, {"x.csv": register(records)})) == counted(records), seed


def test_one_day_for_all_the_deaths_of_a_year_says_nothing_of_months(tmp_path):
    records = DEATHS.assign(died=pd.to_datetime(YEAR.astype(str) + "-07-01"))
    assert counts_in(read(tmp_path, {"x.csv": register(records)})) == counted(DEATHS)


def test_the_januaries_of_several_years_are_not_those_years(tmp_path):
    assert "no whole calendar year" in refusal(tmp_path, {"x.csv": register(DEATHS[MONTH == 1])})


def test_without_a_whole_year_the_period_can_be_stated(tmp_path):
    fiscal = DEATHS[DEATHS["died"].between("2018-07-01", "2019-06-30")]
    assert 'period = "2018-07-01/2019-06-30"' in refusal(tmp_path, {"x.csv": register(fiscal)})
    reading = read(tmp_path, {"x.csv": register(DEATHS)}, '[files."x.csv"]\nperiod = "2018-07-01/2019-06-30"')
    counts = counts_in(reading)
    assert ({key[:2] for key in counts}, sum(counts.values())) == ({("2018-07-01", "2019-06-30")}, len(fiscal))


def test_fragments_are_left_out_and_successive_files_complete_each_year(tmp_path):
    reading = read(tmp_path, {f"{year}.csv": by_registration(year) for year in (2018, 2019, 2020)})
    seen = LATE[LATE["registered"].dt.year.between(2018, 2020)]
    assert counts_in(reading) == counted(seen[seen["died"].dt.year >= 2018])
    assert f"{(seen['died'].dt.year < 2018).sum():,} records are of years" in said(reading, "year_fragments")
    assert warnings(reading) == {"registrations_to_come"}


@pytest.mark.parametrize("years", [range(2020, 2021), range(2015, 2021)], ids=["one file", "six files"])
def test_the_delays_and_what_is_lacking_are_those_simulated(years, tmp_path):
    (delays,) = read(tmp_path, {"x.csv": by_registration(*years)}).records.delays
    # With 4,400 deaths a year, a share of 0.2 has a standard error of 0.006.
    assert (delays.next_year, delays.later) == pytest.approx(LAGS[1:], abs=0.015)
    truth = [0, 0, 0, 0, LAGS[2], LAGS[1] + LAGS[2]][-len(years) :]
    assert [year.share_lacking for year in delays.years] == pytest.approx(truth, abs=0.015)


def test_a_file_by_year_of_occurrence_with_all_its_late_entries_lacks_nothing(tmp_path):
    reading = read(tmp_path, {"x.csv": with_registration(LATE)})
    assert counts_in(reading) == counted(LATE)
    (delays,) = reading.records.delays
    assert max(year.share_lacking for year in delays.years) < 0.015
    months = (LATE["registered"].dt.to_period("M").astype(int) - LATE["died"].dt.to_period("M").astype(int)).to_numpy()
    assert (delays.by_next_month, delays.within_a_year) == pytest.approx(
        [(months <= 1).mean(), (months <= 12).mean()], abs=0.005
    )

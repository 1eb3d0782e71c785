"""Names of areas that differ only in how they are typed. Each expected row can be read off its table."""

import random
import unicodedata

import pytest

from tests.reading.sheets import lines, read, said


def births(*rows):
    return "area,year,births\n" + "\n".join(rows)


def marriages(*rows):
    return "area,year,marriages\n" + "\n".join(rows)


@pytest.mark.parametrize(
    ("other", "severity"),
    [
        ("SAN JOSÉ", "note"),
        ("San  José", "note"),
        ("San\xa0José", "note"),
        ("SanJosé", "note"),
        ("San Jose", "warning"),
    ],
)
def test_spellings_are_one_area_within_a_table_and_across_tables(other, severity):
    files = {
        "a.csv": births(f"{other},2000,1", "San José,2001,2", "San José,2002,3", "Sur,2000,4"),
        "b.csv": marriages(f"{other},2000,5", "Sur,2000,6"),
    }
    reading = read(files)
    assert lines(reading, "births") == ["San José,2000,1", "San José,2001,2", "San José,2002,3", "Sur,2000,4"]
    assert lines(reading, "marriages") == ["San José,2000,5", "Sur,2000,6"]
    assert [(finding.severity, finding.check, finding.area) for finding in reading.findings] == [
        (severity, "area_spelling", "San José")
    ]
    for name in ("San José", other, "san jose"):
        picked = read(files, areas=[name])
        assert (lines(picked, "births"), lines(picked, "marriages")) == (
            lines(reading, "births")[:3],
            ["San José,2000,5"],
        )


def test_unicode_forms_are_one_spelling():
    reading = read(births("Junín,2000,1", unicodedata.normalize("NFD", "Junín,2001,2")))
    assert lines(reading, "births") == ["Junín,2000,1", "Junín,2001,2"]


@pytest.mark.parametrize("table", [births("Peña,2000,1", "Pena,2000,2"), "Nacimientos\nProvincia;2000\nPeña;1\nPena;2"])
def test_two_areas_that_differ_by_an_accent_stay_two(table):
    files = {"a.csv": table, "b.csv": marriages("PEÑA,2000,3", "PENA,2000,4")}
    reading = read(files)
    assert [line.lower() for line in lines(reading, "births")] == ["pena,2000,2", "peña,2000,1"]
    assert set(reading.tables["births"]["area"]) == set(reading.tables["marriages"]["area"])
    assert any("read as different areas" in message for message in said(reading, "area_spelling"))
    for name, counts in (("Peña", ["1", "3"]), ("pena", ["2", "4"])):
        picked = read(files, areas=[name])
        assert [line[-1] for kind in ("births", "marriages") for line in lines(picked, kind)] == counts


def test_between_files_only_an_accent_with_other_numbers_makes_two_areas():
    def of(one, other):
        return read({"a.csv": births(one), "b.csv": births(other)})

    assert lines(of("Peña,2000,1", "Pena,2000,2"), "births") == ["Pena,2000,2", "Peña,2000,1"]
    assert lines(of("Peña,2000,1", "PENA,2000,1"), "births") == ["Peña,2000,1"]
    assert said(of("Región,2000,1", "REGION,2000,2"), "duplicate_row")
    assert said(of("Norte,2000,1", "NORTE,2000,2"), "duplicate_row")


def test_codes_are_not_spellings():
    reading = read(births("1 01,2000,1", "10 1,2001,2", "01,2002,3", "1,2003,4"))
    assert (reading.tables["births"]["area"].nunique(), reading.findings) == (4, ())


def test_a_finding_follows_its_area_to_the_spelling_that_is_kept():
    deaths = "area,year,sex,age,deaths\nNORTE,2000,male,0+,1\nNORTE,2000,male,total,2"
    reading = read({"a.csv": births("Norte,2000,1"), "b.csv": deaths})
    assert [finding.area for finding in reading.findings if finding.check == "total_differs"] == ["Norte"]


@pytest.mark.parametrize("seed", range(8))
def test_typing_each_row_anyhow_keeps_the_areas_and_their_counts(seed):
    chance = random.Random(seed)
    ways = [str.upper, str.lower, str, lambda name: name.replace(" ", "  "), lambda name: name.replace("í", "i")]
    names = ["Río Negro", "Junín", "La Paz"]
    rows = [f"{chance.choice(ways)(name)},{2000 + year},{at}" for at, name in enumerate(names) for year in range(6)]
    cells = read(births(*chance.sample(rows, len(rows)))).tables["births"]
    assert sorted(map(sorted, cells.astype(str).groupby("area")["births"].agg(list))) == [[n] * 6 for n in "012"]

"""Workbooks of many tables, of which few are wanted. The sheets are invented, and each row can be read off them."""

import numpy as np
import pytest

from tests.reading.sheets import as_xlsx, lines, read, refusal, said

COVER = {"Contents": [["Fourth Population and Housing Census, 2010"]], "Notes": [["Text"]], "Map": [["Text"]]}
EVERYONE = [
    "2010-07-01,female,0-4,110", "2010-07-01,female,10+,310", "2010-07-01,female,5-9,210",
    "2010-07-01,male,0-4,100", "2010-07-01,male,10+,300", "2010-07-01,male,5-9,200",
]  # fmt: skip


def table(title, share=1.0, more=()):
    counts = {"0-4": 100, "5-9": 200, "10+": 300}
    rows = [[age, int(count * share), int((count + 10) * share)] for age, count in counts.items()]
    return [[title], ["Age", "Male", "Female"], *rows, *more]


MAIN = table("Table 1: Distribution by five-year age group")


def book(**sheets):
    return {"t.xlsx": as_xlsx(COVER | {"T1": MAIN} | sheets)}


def test_the_cover_gives_the_kind_and_the_year_that_a_table_leaves_out():
    reading = read(book(T2=[["Text"]]))
    assert lines(reading, "population") == EVERYONE
    assert "Fourth Population" in said(reading, "date_from_text")[0]


@pytest.mark.parametrize(
    ("other", "check"),
    [
        (
            [["Table 2: Population attending lessons"], ["Age", "All"], ["5-9", 410], ["10-14", 400], ["15+", 350]],
            "sheet_not_read",
        ),
        (table("Table 2: Population who used internet services lately", 0.3), "sheet_not_read"),
        (table("Table 2: Population targeted under various programmes", 2, [["Total", 600, 630]]), "sheet_not_read"),
    ],
)
def test_a_table_of_some_people_or_one_far_from_its_total_gives_way(other, check):
    reading = read(book(T2=other))
    assert lines(reading, "population") == EVERYONE
    assert not [finding for finding in reading.findings if finding.severity == "error"]
    (told,) = (finding for finding in reading.findings if finding.check == check and finding.lines)
    assert lines(read(book(T2=other), f'[files."t.xlsx"]\n{told.lines[0]}'), "population") != EVERYONE


def test_the_sheet_of_a_small_province_does_not_give_way_to_that_of_a_large_one():
    sheets = {
        name: table(f"Population by age and sex, province of {name}", share)
        for name, share in (("Alta", 1), ("Baja", 0.1))
    }
    assert set(read({"t.xlsx": as_xlsx(COVER | sheets)}).tables["population"]["area"]) == {"Alta", "Baja"}


@pytest.mark.parametrize("name", ["Rates", "1234_MetaData"])
def test_the_name_of_a_sheet_may_show_that_it_has_no_counts(name):
    rows = [
        ["Deaths, 2010"],
        ["Age", "Male", "Female"],
        ["0-4", 410.5, 380.2],
        ["5-9", 25.1, 20.3],
        ["10+", 900.4, 870.1],
    ]
    assert "No table with data" in refusal({"t.xlsx": as_xlsx({name: rows, "Map": [["Text"]]})})


def test_one_of_the_tables_of_a_sheet_can_be_left_out():
    rows = [*table("Standard population", 9), [], *table("Population, 2010")]
    with_question = refusal({"t.xlsx": as_xlsx({"A": rows})})
    assert 'rows = { "2:5" = "ignore" }' in with_question
    settled = read({"t.xlsx": as_xlsx({"A": rows})}, '[files."t.xlsx"]\nrows = { "2:5" = "ignore" }')
    assert lines(settled, "population") == EVERYONE


def test_a_territory_gives_way_to_the_one_that_holds_it():
    sheets = {"Alta": table("Population, 2010"), "Alta mainland": table("Population, 2010", 0.97)}
    reading = read({"t.xlsx": as_xlsx(sheets)})
    assert lines(reading, "population") == EVERYONE
    assert "most of the people" in said(reading, "repeated_table")[0]


def provinces(ages, names=("Alta", "Baja", "Honda", "Llana", "Seca"), seed=1):
    """Gives the counts of each province by single year, added into groups that are `ages` wide."""
    counts = np.random.default_rng(seed).integers(2_000, 9_000, (len(names), 20))
    return dict(zip(names, counts.reshape(len(names), -1, ages).sum(axis=2), strict=True))


def by_age(counts):
    width = 20 // len(counts)
    labels = [str(age) if width == 1 else f"{age}-{age + width - 1}" for age in range(0, 20, width)]
    return [[label, int(count)] for label, count in zip(labels, counts, strict=True)]


def areas_in(files):
    return set(read(files).tables["population"]["area"])


def test_the_country_in_two_sets_of_ages_is_the_whole_of_its_provinces():
    counts = {"All by year": sum(provinces(1).values()), "All by group": sum(provinces(5).values()), **provinces(5)}
    names = {"All by year": "Ruritania singly", "All by group": "Ruritania grouped"}
    sheets = {
        names.get(name, name): [["Population, 2010"], ["Age", "Male"], *by_age(own)] for name, own in counts.items()
    }
    assert areas_in({"t.xlsx": as_xlsx(sheets)}) == set(provinces(5))


def test_each_level_of_areas_may_have_its_own_ages_and_the_lowest_none():
    def section(name, counts):
        return [[name, int(counts.sum())], *by_age(counts)]

    regions = {"Norte": ("Alta", "Baja"), "Sur": ("Honda", "Llana"), "Este": ("Seca", "Verde")}
    singly = {region: sum(provinces(1, names, at).values()) for at, (region, names) in enumerate(regions.items())}
    rows = [["Población por provincia, 2010"], ["Edad", "Hombres"], *section("Ruritania", sum(singly.values()))]
    for at, (region, names) in enumerate(regions.items()):
        rows += section(region, singly[region])
        for name, counts in provinces(5, names, at).items():
            rows += [
                *section(name, counts),
                [f"Distrito {name} I", 70],
                [f"Distrito {name} II", int(counts.sum()) - 70],
            ]
    assert areas_in({"t.xlsx": as_xlsx({"A": rows})}) == {name for names in regions.values() for name in names}


def test_parts_that_every_area_has_are_no_areas():
    rows = [["Población, 2010"], ["Provincia", "0-4", "5-9", "10-14", "15-19"]]
    for name, counts in provinces(5).items():
        flats = provinces(5, seed=2)[name] // 9
        rows += [[name, *counts.tolist()], ["Casa", *(counts - flats).tolist()], ["Piso", *flats.tolist()]]
    assert areas_in({"t.xlsx": as_xlsx({"A": rows})}) == set(provinces(5))


def test_a_lone_area_beside_a_table_of_many_is_a_warning():
    header = [["Población, 2010"], ["Provincia", "0-4", "5-9", "10-14", "15-19"]]
    many = [[name, *counts.tolist()] for name, counts in provinces(5).items()]
    reading = read({"t.xlsx": as_xlsx({"A": [*header, ["Ruritania", 900, 800, 700, 600]], "B": header + many})})
    assert any("one more area" in message for message in said(reading, "area_assumed"))


def test_a_country_with_a_few_people_outside_its_provinces_is_their_whole_in_spite_of_empty_columns():
    counts = provinces(4)
    counts["Ruritania"] = sum(counts.values()) + 6
    rows = [[name, *age, "", ""] for name, own in counts.items() for age in by_age(own)]
    header = [["Male population, 2010"], ["Region", "Age", "Value", "Observation status", "Number"]]
    assert areas_in({"t.xlsx": as_xlsx({"A": header + rows})}) == set(provinces(4))


def test_sheets_that_are_named_after_places_stay_however_their_titles_differ():
    sheets = {"Alta": table("Population counted there in 2010"), "Baja": table("Inhabitants, census round 2010", 0.1)}
    assert areas_in({"t.xlsx": as_xlsx(COVER | sheets)}) == {"Alta", "Baja"}


@pytest.mark.parametrize(
    ("title", "severity"), [("Inhabitants enumerated, 2010", "warning"), ("Population, 2010", "error")]
)
def test_a_series_with_slightly_other_figures_is_an_error_only_under_the_same_title(title, severity):
    reading = read({"t.xlsx": as_xlsx({"1": table("Population, 2010"), "2": table(title, 0.99)})})
    checks = ("repeated_table", "duplicate_row")
    assert {finding.severity for finding in reading.findings if finding.check in checks} == {severity}


def test_a_country_whose_list_lacks_a_province_is_suspected():
    counts = provinces(5, ("Alta", "Baja", "Honda", "Llana", "Seca", "Verde"))
    counts["Ruritania"] = sum(counts.values())
    del counts["Seca"]
    rows = [
        ["Población, 2010"],
        ["Provincia", "0-4", "5-9", "10-14", "15-19"],
        *([name, *own.tolist()] for name, own in counts.items()),
    ]
    assert "“Ruritania” is so large" in said(read({"t.xlsx": as_xlsx({"A": rows})}), "area_assumed")[0]

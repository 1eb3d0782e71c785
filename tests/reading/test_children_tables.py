"""Children and parities as censuses publish them, in invented sheets. Each expected row can be read off its sheet."""

import pytest

from tests.reading.sheets import as_xlsx, lines, read, refusal, said

BORN = """Mujeres e hijos nacidos vivos, censo de 2010
Edad;Mujeres;Hijos nacidos vivos
15-19;100;20
20-24;90;80
25-29;80;160
"""
SURVIVING = """Madres e hijos sobrevivientes, censo de 2010
Edad;Mujeres;Hijos sobrevivientes
25-29;60;150
20-24;50;76
15-19;15;19
"""
JOINED = ["2010-07-01,15-19,100,20,19", "2010-07-01,20-24,90,80,76", "2010-07-01,25-29,80,160,150"]
PARITIES = ["0", "1", "2", "3"]
WOMEN = {"15-19": [80, 15, 4, 1], "20-24": [40, 30, 15, 5], "25-29": [10, 20, 30, 20]}
BY_PARITY = sorted(f"2010-07-01,{age},{at},{count}" for age, own in WOMEN.items() for at, count in enumerate(own))


def rows_of(text):
    return [row.split(";") for row in text.splitlines()]


def across(title, over, headings=PARITIES, children=""):
    """The last column, if it is named, has the children of the women to its left."""
    rows = [
        [age, sum(own), *own, *([sum(at * count for at, count in enumerate(own))] if children else [])]
        for age, own in WOMEN.items()
    ]
    header = [["Edad", "Total de mujeres", over, "", "", "", children], ["", "", *headings, ""]]
    return "\n".join(";".join(map(str, row)) for row in ([title], *header, *rows))


@pytest.mark.parametrize(
    "files",
    [{"a.csv": BORN, "b.csv": SURVIVING}, {"t.xlsx": as_xlsx({"C4": rows_of(SURVIVING), "C1": rows_of(BORN)})}],
)
def test_children_born_and_surviving_may_be_in_two_tables_and_the_women_are_those_of_the_first(files):
    reading = read(files)
    assert lines(reading, "children") == JOINED
    assert said(reading, "tables_joined")


@pytest.mark.parametrize(
    "other", [SURVIVING.replace("2010", "2011"), SURVIVING.replace("25-29", "25-34"), SURVIVING.replace("150", "950")]
)
def test_halves_of_other_dates_ages_or_sizes_are_not_joined(other):
    assert "No other table gives what it lacks" in refusal({"a.csv": BORN, "b.csv": other})


def test_the_halves_of_several_provinces_are_paired_by_name():
    def of(text, province, old="", new=""):
        return rows_of(text.replace(", censo", f", provincia {province}, censo").replace(old, new))

    sheets = {"1": of(BORN, "Alta"), "2": of(BORN, "Baja", "160", "170")}
    sheets |= {"3": of(SURVIVING, "Baja", "150", "155"), "4": of(SURVIVING, "Alta")}
    oldest = [row for row in lines(read({"t.xlsx": as_xlsx(sheets)}), "children") if "25-29" in row]
    assert oldest == ["Alta,2010-07-01,25-29,80,160,150", "Baja,2010-07-01,25-29,80,170,155"]


def test_a_half_that_lacks_its_date_does_not_stop_the_study():
    deaths = "Defunciones, 2010\nEdad;Hombres\n0-4;1\n5-9;2\n10+;3"
    reading = read({"a.csv": BORN.replace(", censo de 2010", ""), "b.csv": deaths})
    assert set(reading.tables) == {"deaths"}
    assert not [finding for finding in reading.findings if finding.severity == "error"]


def test_one_table_may_give_the_parities_and_the_children():
    born = across("Censo de 2010", "Número de hijos nacidos vivos", children="Hijos nacidos vivos")
    reading = read({"a.csv": born, "b.csv": SURVIVING.replace("150", "130").replace("76", "70")})
    assert lines(reading, "parity") == BY_PARITY
    assert lines(reading, "children")[-1] == "2010-07-01,25-29,80,140,130"


def test_parities_may_run_down_a_column():
    rows = [f"{age};{at};{count}" for age, own in WOMEN.items() for at, count in enumerate(own)]
    rows += [f"{age};Total;{sum(own)}" for age, own in WOMEN.items()]
    sheet = "\n".join(["Mujeres, censo de 2010", "Edad;Número de hijos nacidos vivos;Casos", *rows])
    assert lines(read(sheet), "parity") == BY_PARITY


@pytest.mark.parametrize(
    ("over", "headings"),
    [
        ("Número de hijos nacidos vivos", ["0", "1", "2 a 3", "4 y más"]),
        ("Número de hijos actualmente vivos", PARITIES),
    ],
)
def test_groups_of_parities_and_numbers_of_survivors_are_no_parities(over, headings):
    assert "No table with data" in refusal(across("Mujeres, censo de 2010", over, headings))


def test_births_by_their_order_are_no_women():
    sheet = across("Nacimientos de 2010", "Número de hijos").replace("Total de mujeres", "Total")
    reading = read(sheet)
    assert set(reading.tables) == {"births"}
    assert lines(reading, "births") == [f"2010,{age},{sum(own)}" for age, own in WOMEN.items()]


def test_parities_in_words_over_two_rows():
    header = "Women, census of 2010\n;Number of children ever born\n;No;One;Two;Three or more"
    header += "\nAge;children;child;children;children"
    rows = [";".join(map(str, [age, *own])) for age, own in WOMEN.items()]
    assert lines(read("\n".join([header, *rows])), "parity") == BY_PARITY


def test_halves_of_other_places_or_other_women_are_not_joined():
    places = {"t.xlsx": as_xlsx({"Alta": rows_of(BORN), "Baja": rows_of(SURVIVING)})}
    fewer = SURVIVING.replace(";60;", ";68;").replace(";50;", ";77;").replace(";15;", ";85;")
    for files in (places, {"a.csv": BORN, "b.csv": fewer}):
        assert "No other table gives what it lacks" in refusal(files)
    assert lines(read(places, '[files."t.xlsx"]\narea = "Alta"'), "children") == JOINED


@pytest.mark.parametrize(("women", "severity"), [((80, 90, 100), "note"), ((60, 50, 15), "warning")])
def test_a_joining_that_the_women_do_not_prove_is_a_warning(women, severity):
    other = SURVIVING.replace(";60;", ";{};").replace(";50;", ";{};").replace(";15;", ";{};").format(*women)
    findings = read({"a.csv": BORN, "b.csv": other}).findings
    assert [finding.severity for finding in findings if finding.check == "tables_joined"] == [severity]


@pytest.mark.parametrize("heading", ["Hijos fallecidos en el último año", "Hijos que viven en el hogar"])
def test_the_dead_of_one_year_and_the_children_at_home_give_no_survivors(heading):
    title, header, *rows = BORN.splitlines()
    assert "No table with data" in refusal("\n".join([title, f"{header};{heading}", *(f"{row};2" for row in rows)]))

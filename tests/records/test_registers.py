"""Registers of no known layout: plain headings, the lines of study.toml, and untidy files."""

import csv

import numpy as np
import pandas as pd
import pytest

from cabalidad.reading.area_choice import AreaChoice
from cabalidad.reading.file_settings import FileSettings
from cabalidad.reading.formats.opening import sheets_of
from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.records.formats import delimited
from cabalidad.reading.records.formats.cutting import _cut_evenly, _parsed
from cabalidad.reading.records.recognising import holds_records
from tests.reading.sheets import as_xlsx
from tests.records.support import counted, counts_in, deaths, read, refusal, register, said, warnings

DEATHS = deaths()
TEXT = register(DEATHS).to_csv(index=False)


@pytest.mark.parametrize(
    ("headings", "sexes", "form"),
    [
        (["date_of_death", "gender", "DOB"], ["F", "M"], "%m/%d/%Y"),
        (["FECHADEF", "SEXO", "Fec. Nac."], ["M", "H"], "%d-%m-%Y"),
        (["Data do óbito", "Sexo", "Data de nascimento"], ["Feminino", "Masculino"], "%d%m%Y"),
        (["Date du décès", "Sexe", "Date de naissance"], ["Femme", "Homme"], "%Y%m%d"),
        (["Sterbedatum", "Geschlecht", "Geburtsdatum"], ["weiblich", "männlich"], "%d.%m.%Y"),
        (["DeathDate", "Sex", "BirthDate"], ["female", "male"], "%Y-%m-%d %H:%M:%S"),
        (["Date of death", "Sex", "Date of birth"], ["female", "male"], "%d-%b-%Y"),
    ],
)
def test_ages_and_infants_days_come_from_two_dates(headings, sexes, form, tmp_path):
    sex = DEATHS["sex"].map(dict(zip(["female", "male"], sexes, strict=True)))
    columns = (DEATHS["died"].dt.strftime(form), sex, DEATHS["born"].dt.strftime(form))
    reading = read(tmp_path, {"x.csv": pd.DataFrame(dict(zip(headings, columns, strict=True)))})
    assert (counts_in(reading), warnings(reading)) == (counted(DEATHS), set())
    bands = pd.cut(DEATHS["days"], [-1, 0, 6, 27, 364], labels=["0", "1-6", "7-27", "28-364"]).value_counts()
    assert counts_in(reading, "infant_deaths") == {(2020, band): count for band, count in bands.items() if count}


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode("utf-16"),
        TEXT.encode("utf-8-sig").replace(b"\n", b"\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace(",", "\t"),
        TEXT.replace(",", " ; "),
        TEXT.replace("\n", ",\n"),
        TEXT.replace("\n", "\n\n").rstrip(),
        "sep=,\n" + TEXT,
        "Civil registry\nDeaths of 2020\n\n" + TEXT,
        TEXT[: TEXT.index("\n", 9000) + 1] + TEXT.partition("\n")[0] + TEXT[TEXT.index("\n", 9000) :],
        register(DEATHS).to_csv(index=False, quoting=csv.QUOTE_ALL),
        register(DEATHS).assign(Name="Pérez, Ana").iloc[:, ::-1].to_csv().encode("cp850"),
        register(DEATHS).astype({"Age": float}),
        register(DEATHS).assign(Age=DEATHS["age"].astype(str) + " años"),
        "".join(f'"{line}"\n' for line in TEXT.splitlines()),
        as_xlsx({"Base": [line.split(",") for line in TEXT.splitlines()], "Notas": [["Fuente: registro"]]}),
    ],
    ids=range(16),
)
def test_how_a_file_was_saved_changes_nothing(content, tmp_path):
    reading = read(
        tmp_path, {"x.xlsx" if content[:2].__class__ is bytes and content[:2] == b"PK" else "x.csv": content}
    )
    assert (counts_in(reading), warnings(reading), reading.files) == (counted(DEATHS), set(), ())


def test_chunks_and_blocks_may_end_anywhere(tmp_path, monkeypatch):
    monkeypatch.setattr(delimited, "_BLOCK_BYTES", 997)
    monkeypatch.setattr(delimited, "_CHUNK_ROWS", 70)
    records = register(DEATHS).astype({"Age": str})
    records.loc[::50, "Name"] = "two\nlines, and a comma"
    records.loc[432, "Age"] = "777"
    reading = read(tmp_path, {"x.csv": records})
    assert counts_in(reading) == counted(
        DEATHS.assign(age=DEATHS["age"].astype(object).mask(DEATHS.index == 432, "unknown"))
    )
    assert [own.row for own in reading.findings if own.check == "unknown_code"] == [434]
    assert "12 line breaks" in said(reading, "records_joined")


def test_cutting_an_even_block_gives_what_pandas_parses():
    random = np.random.default_rng(0)
    for _round in range(40):
        cells = [["7ñx"[random.integers(3)] * random.integers(20) for _cell in range(4)] for _row in range(9)]
        quote, end = random.choice(["", '"']), random.choice(["\n", "\r\n"])
        block = "".join(";".join(quote + cell + quote for cell in row) + end for row in cells).encode()
        even, parsed = _cut_evenly(block, ord(";"), range(5), 4), _parsed(block, ";", range(5), 4)
        assert {at: own.tolist() for at, own in even.items()} == {at: own.tolist() for at, own in parsed.items()}


def test_rows_that_are_too_long_and_open_quotes_are_told_with_their_row(tmp_path):
    lines = TEXT.splitlines()
    reading = read(tmp_path, {"x.csv": "\n".join([*lines[:99], lines[99] + ",more", *lines[100:]])})
    assert [own.row for own in reading.findings if own.check == "records_shifted"] == [100]
    assert "row 100: A quote is opened" in refusal(
        tmp_path, {"x.csv": "\n".join([*lines[:99], '"' + lines[99], *lines[100:]])}
    )


def test_a_few_lines_describe_columns_codes_weight_and_filter(tmp_path):
    kept = DEATHS.index % 3 > 0
    coded = {"K": np.where(kept, "02", "1"), "FD": DEATHS["died"], "SX": DEATHS["sex"].map({"male": 1, "female": 2})}
    files = {"x.csv": pd.DataFrame(coded | {"ED": 4000 + DEATHS["age"], "FE": "2,5"}).to_csv(sep=";", index=False)}
    assert "Its columns are: K, FD, SX, ED, FE." in refusal(tmp_path, files)
    lines = """[files."x.csv"]
        records = "deaths"
        columns = { FD = "date", SX = "sex", ED = "age", FE = "weight" }
        codes.age = { 4000-4120 = "0-120" }
        only = { K = 2 }
    """
    assert 'codes.sex = { "1" = "…", "2" = "…" }' in refusal(tmp_path, files, lines)
    reading = read(tmp_path, files, lines + 'codes.sex = { 1 = "male", 2 = "female" }')
    assert counts_in(reading) == {key: 2.5 * count for key, count in counted(DEATHS[kept]).items()}
    assert (reading.sample_sizes, warnings(reading)) == ({"deaths": {"2020": {"": 400}}}, set())


def test_a_file_without_headings_is_described_by_letters(tmp_path):
    lines = '[files."x.csv"]\nrecords = "deaths"\nheader_rows = 0\ncolumns = { A = "date", B = "sex", C = "age" }'
    assert counts_in(read(tmp_path, {"x.csv": TEXT.partition("\n")[2]}, lines)) == counted(DEATHS)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ('codes.sexo = { 1 = "male" }', "sexo is no role. The nearest is sex."),
        ('codes.sex = { 1 = "mail" }', "“mail” is nothing that sex can be."),
        ('codes.age = { 1-3 = "0-9" }', "cannot be spread evenly"),
        ('layout = "brazil"', "brazil-sim"),
        ("only = { Type = 1 }", "names the column Type, which the file lacks"),
        ('by_area = "Canton"', "by_area names neither"),
        ('records = "deaths"\ncolumns = { Age = "aeg" }', "The nearest is age."),
    ],
)
def test_a_wrong_line_is_explained(line, words, tmp_path):
    assert words in refusal(tmp_path, {"x.csv": TEXT}, f'[files."x.csv"]\n{line}')


def test_areas_of_residence_are_tabulated_only_when_asked(tmp_path):
    records = register(DEATHS)
    records.loc[:9, "Province of residence"] = "Not stated"
    records.loc[10:40, "Province of residence"] = records["Province of residence"].str.upper()
    assert counts_in(read(tmp_path, {"x.csv": records})) == counted(DEATHS)
    reading = read(tmp_path, {}, '[files."*"]\nby_area = true')
    assert counts_in(reading) == counted(DEATHS[10:], "area")
    assert "unknown area: 10 (1.7%)" in said(reading, "unknown_area")
    assert reading.tables["deaths"].groupby("area").size().nunique() == 1
    assert counts_in(read(tmp_path, {}, areas=["south"])) == counted(DEATHS[10:].query("area == 'South'"), "area")


def test_a_level_is_made_of_the_digits_of_its_columns(tmp_path):
    rows = "".join(
        f"{state},{town},1,4070,2020,2020\n" for state, town in [(1, 1), (1, 12), (21, 1), (33, 1), (21, 999)]
    )
    files = {"x.csv": "ent_resid,mun_resid,sexo,edad,anio_ocur,anio_regis\n" + rows}
    for line, wanted in (
        ('by_area = "state"\ncodes.area = { 1 = "Aguascalientes" }', {"Aguascalientes": 2, "21": 2}),
        ('by_area = "municipality"', {"01001": 1, "01012": 1, "21001": 1}),
    ):
        assert {
            key[0]: count for key, count in counts_in(read(tmp_path, files, f'[files."x.csv"]\n{line}')).items()
        } == wanted


def test_foetal_deaths_are_left_out_by_their_words_and_by_the_name_of_their_file(tmp_path):
    records = register(DEATHS).assign(**{"Tipo de defunción": np.where(DEATHS.index < 30, "Fetal", "No fetal")})
    reading = read(tmp_path, {"no_fetales.csv": records, "fetales.csv": register(deaths(seed=1))})
    assert counts_in(reading) == counted(DEATHS[30:])
    assert "foetal deaths: 30" in said(reading, "records_foetal")


def test_ages_with_units_give_completed_years(tmp_path):
    ages = [(5, "horas"), (30, "horas"), (27, "días"), (3, "meses"), (18, "meses"), (80, "años"), (80, "meses")]
    rows = "".join(f"2020,Mujer,{age},{unit}\n" for age, unit in ages)
    reading = read(tmp_path, {"x.csv": "Año de defunción,Sexo,Edad,Unidad de edad\n" + rows * 2})
    assert {key[2]: count for key, count in counts_in(reading).items()} == {0: 8, 1: 2, 80: 2, "unknown": 2}
    assert set(counts_in(reading, "infant_deaths").values()) == {2}


def test_many_of_unknown_sex_stay_to_be_shared_out_and_a_heap_at_99_is_doubted(tmp_path):
    records = register(DEATHS)
    records.loc[:59, "Sex"], records.loc[100:159, "Age"] = "", 99
    reading = read(tmp_path, {"x.csv": records})
    assert sum(count for key, count in counts_in(reading).items() if key[1] == "unknown") == 60
    assert warnings(reading) == {"records_age_99"}


def test_births_go_by_five_year_groups_of_the_mother(tmp_path):
    mothers = 12 + DEATHS.index % 41
    records = {"Fecha de nacimiento": DEATHS["died"], "Sexo": DEATHS["sex"], "Edad de la madre": mothers, "Peso": 3000}
    counts = counts_in(read(tmp_path, {"x.csv": pd.DataFrame(records)}), "births")
    assert counts == counted(DEATHS.assign(age=[f"{age // 5 * 5}-{age // 5 * 5 + 4}" for age in mothers]))


def test_a_census_gives_population_children_parity_and_orphanhood(tmp_path):
    text = """Sexo,Edad,Hijos nacidos vivos,Hijos sobrevivientes,Madre viva,Factor de expansión
        M,22,2,1,Sí,10
        H,70,,,No,10
        M,21,0,,Sí,20
        M,50,6,6,No sabe,10
        M,24,1,3,No,5
        H,3,,,Sí,10
        M,23,Ignorado,1,Sí,1
    """
    reading = read(tmp_path, {"censo.csv": text}, '[files."censo.csv"]\nrecords = "persons"\ndate = "2020-03-01"')

    def row(table, age):
        cells = reading.tables[table].drop(columns=["date", "file", "row"])
        return cells[cells["age"] == age].to_csv(index=False, header=False).split()

    assert row("population", "70+") == ["female,70+,0", "male,70+,10"]
    assert row("children", "20-24") == ["20-24,30,20,10"]
    assert row("parity", "20-24") == ["20-24,0,20", "20-24,1,5", "20-24,2,10", "20-24,unknown,1"]
    assert row("orphanhood", "20-24") == ["20-24,36,31"]


def test_a_table_is_not_taken_for_records_even_when_shuffled(tmp_path):
    table = pd.Series(counted(DEATHS)).rename_axis(["Año", "Sexo", "Edad"]).reset_index().sample(frac=1, random_state=0)
    for heading in ("Defunciones", "n", "Casos"):
        reading = read(tmp_path, {"defunciones.csv": table.rename(columns={0: heading})})
        assert (reading.records.hashes, counts_in(reading)) == ({}, counted(DEATHS))


def test_records_and_tables_of_one_folder_make_one_study(tmp_path):
    table = "year,sex,age,deaths\n2019,female,0+,5\n2019,male,0+,6\n"
    reading = read(tmp_path, {"x.csv": TEXT, "deaths.csv": table})
    assert counts_in(reading) == counted(DEATHS) | {(2019, "female", 0): 5, (2019, "male", 0): 6}
    assert ([file.name for file in reading.files], list(reading.records.hashes)) == (["deaths.csv"], ["x.csv"])


def test_the_serial_numbers_of_a_spreadsheet_are_dates_even_where_they_look_like_years(tmp_path):
    records = deaths(years=(2000,))
    days = {
        f"Date of {name}": (records[own] - pd.Timestamp("1899-12-30")).dt.days
        for name, own in (("birth", "born"), ("death", "died"))
    }
    assert days["Date of birth"].between(1800, 2199).any()
    assert counts_in(read(tmp_path, {"x.csv": pd.DataFrame(days | {"Sex": records["sex"]})})) == counted(records)


def test_weights_that_may_have_a_thousands_mark_are_doubted(tmp_path):
    files = {"x.csv": register(DEATHS).assign(Ponderador=["850", "1.250"] * 300).to_csv(sep=";", index=False)}
    assert warnings(read(tmp_path, files)) == {"records_weight"}
    reading = read(tmp_path, files, '[files."x.csv"]\ndecimal = ","')
    assert (sum(counts_in(reading).values()), warnings(reading)) == (300 * (850 + 1250), set())


@pytest.mark.parametrize("heading", ["Número", "Ingreso total", "Population group"])
def test_a_column_that_only_sounds_like_a_count_does_not_make_a_table(heading, tmp_path):
    records = register(DEATHS).assign(**{heading: 7 * DEATHS.index + 1000})
    assert counts_in(read(tmp_path, {"x.csv": records})) == counted(DEATHS)


def test_a_table_in_a_format_of_records_is_not_counted_by_its_rows(tmp_path):
    table = pd.Series(counted(DEATHS), name="n").rename_axis(["year", "sex", "age"]).reset_index()
    assert "not in a known layout" in refusal(tmp_path, {"deaths.parquet": table.to_parquet()})
    reading = read(tmp_path, {}, '[files."deaths.parquet"]\nrecords = "deaths"\ncolumns = { n = "count" }')
    assert (counts_in(reading), reading.sample_sizes) == (counted(DEATHS), {})


def test_dates_may_come_as_year_month_and_day(tmp_path):
    columns = {
        f"{word} de {event}": getattr(DEATHS[own].dt, part)
        for event, own in (("defunción", "died"), ("nacimiento", "born"))
        for word, part in (("Año", "year"), ("Mes", "month"), ("Día", "day"))
    }
    assert counts_in(read(tmp_path, {"x.csv": pd.DataFrame(columns | {"Sexo": DEATHS["sex"]})})) == counted(DEATHS)


def test_an_office_table_on_how_ages_were_declared_is_not_taken_for_records(tmp_path):
    head = [
        "Población por forma de declaración de la edad. Censo del 1 de agosto de 2010",
        ",Total,,Forma de declaración,",
        ",,,Fecha de nacimiento,Edad",
        "Edad,Hombres,Mujeres,,",
    ]
    rows = [f"{age},{30_000 + age},{31_000 + age},{60_000 + 2 * age},{1000}" for age in range(30)]
    (sheet,) = (
        own
        for _name, _hidden, own in sheets_of(
            "\n".join([*head, *rows]).encode(), ReadContext("x.csv", FileSettings(), AreaChoice())
        )
    )
    assert not holds_records(sheet, "x.csv", FileSettings())


def _births(**columns):
    return pd.DataFrame({"Fecha de nacimiento": DEATHS["died"], "Edad de la madre": 25 + DEATHS.index % 9, **columns})


def _total(reading, table):
    return sum(counts_in(reading, table).values())


def test_a_letter_in_a_column_of_types_is_not_a_yes_to_a_foetal_death(tmp_path):
    letters = np.where(DEATHS.index < 30, "S", "N")
    suicides = read(tmp_path / "a", {"x.csv": register(DEATHS).assign(**{"Tipo de defunción": letters})})
    assert counts_in(suicides) == counted(DEATHS)
    assert _total(read(tmp_path / "b", {"x.csv": _births(**{"Tipo de parto": letters})}), "births") == len(DEATHS)
    assert _total(read(tmp_path / "c", {"x.csv": _births(Mortinato=letters)}), "births") == len(DEATHS) - 30


@pytest.mark.parametrize("label", ["Muerto", "Nacido(a) muerto(a)", "Fetal tardía", "Mort-née", "Nascido morto"])
def test_stillbirths_are_left_out_however_they_are_worded(tmp_path, label):
    records = _births(**{"Condición al nacimiento": np.where(DEATHS.index < 30, label, "Vivo")})
    assert _total(read(tmp_path, {"x.csv": records}), "births") == len(DEATHS) - 30


def test_a_column_on_being_born_alive_gets_a_warning_whose_line_works(tmp_path):
    files = {"x.csv": _births(**{"Nacido vivo": np.where(DEATHS.index < 30, "No", "Sí")})}
    assert 'without = { "Nacido vivo" = "…" }' in said(read(tmp_path, files), "records_stillbirths")
    settled = read(tmp_path, files, '[files."x.csv"]\nwithout = { "Nacido vivo" = "No" }')
    assert _total(settled, "births") == len(DEATHS) - 30
    assert not warnings(settled)


@pytest.mark.parametrize(
    ("heading", "of_adults", "check", "line"),
    [
        ("Expresada en", "años", "records_unit", 'columns = { "Expresada en" = "age_unit" }'),
        ("Unidad de edad (h/d/m/a)", "a", "records_unit", 'columns = { "Unidad de edad (h/d/m/a)" = "age_unit" }'),
        ("Unidad de edad", "", "records_no_unit", 'codes.age_unit = { "" = "years" }'),
    ],
)
def test_a_unit_of_age_that_was_not_understood_gets_a_warning_whose_line_works(
    tmp_path, heading, of_adults, check, line
):
    is_infant = DEATHS["age"] == 0
    amounts, units = DEATHS["age"].mask(is_infant, 12), np.where(is_infant, "días", of_adults)
    files = {"x.csv": register(DEATHS).assign(**{"Age": amounts, heading: units})}
    assert line in said(read(tmp_path, files), check)
    settled = read(tmp_path, files, f'[files."x.csv"]\n{line}')
    assert counts_in(settled) == counted(DEATHS)
    assert not warnings(settled)


def test_a_weight_whose_heading_has_a_strange_word_gets_a_warning(tmp_path):
    records = register(DEATHS).assign(**{"Factor de expansión final": 2.5, "Factor RH": "+"})
    told = said(read(tmp_path, {"x.csv": records}), "records_weight")
    assert "Factor de expansión final" in told
    assert "RH" not in told


def test_the_first_record_of_a_file_without_headings_is_counted(tmp_path):
    lines = '[files."x.csv"]\nrecords = "deaths"\ncolumns = { A = "date", B = "sex", C = "age" }'
    reading = read(tmp_path, {"x.csv": register(DEATHS).to_csv(index=False, header=False)}, lines)
    assert counts_in(reading) == counted(DEATHS)


def test_the_line_that_keeps_age_99_works_beside_a_column_of_units(tmp_path):
    heaped = DEATHS.assign(age=DEATHS["age"].mask(DEATHS.index < 60, 99))
    files, line = {"x.csv": register(heaped).assign(**{"Age unit": "years"})}, 'codes.age = { 99 = "99" }'
    assert line in said(read(tmp_path, files), "records_age_99")
    assert counts_in(read(tmp_path, files, f'[files."x.csv"]\n{line}')) == counted(heaped)

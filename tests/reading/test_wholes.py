"""Wholes, parts and namesakes. Every table is simulated, so that what is the sum of what is known."""

import numpy as np
import pytest

from cabalidad.reading.tidying.counts import counts_of
from cabalidad.reading.tidying.wholes import wholes_among
from tests.reading.sheets import as_xlsx, lines, read, refusal, said

AGES = ["0-14", "15-29", "30-44", "45-59", "60-74", "75+"]
SHAPE = np.array([0.3, 0.27, 0.2, 0.12, 0.08, 0.03])


def people(seed, size=20_000):
    """By age, males and females."""
    chance = np.random.default_rng(seed)
    return chance.poisson(size * chance.uniform(0.3, 1) * np.outer(SHAPE, [1, 1]))


def block(counts, *labels):
    return [[*labels, age, *map(int, row)] for age, row in zip(AGES, counts, strict=True)]


def sheet(heading, blocks, title="Población al 5 de mayo de 2010"):
    rows = [[title], [*heading, "Edad", "Hombres", "Mujeres"]]
    return rows + [row for labels, counts in blocks for row in block(counts, *labels)]


def book(*sheets, **named):
    return {"t.xlsx": as_xlsx({f"Hoja{at}": rows for at, rows in enumerate(sheets, 1)} | named)}


def sums(reading, table="population"):
    cells = reading.tables[table]
    areas = cells["area"].astype(str) if "area" in cells else [""] * len(cells)
    return cells[table].astype(float).groupby(np.asarray(areas)).sum().to_dict()


def found_in(values):
    members, ages = np.indices(values.shape).reshape(2, -1)
    counts = counts_of(period="2010", age=ages.astype(str), measure="deaths", value=values.ravel(), row=1)
    return wholes_among(counts, members, ["period", "age"], 0.0)


@pytest.mark.parametrize("seed", range(12))
def test_any_outline_is_found_whether_wholes_come_before_after_or_apart(seed):
    chance = np.random.default_rng(seed)
    cells, style = int(chance.choice([2, 12, 40])), seed % 3

    def tree(depth):
        if not depth:
            return [(chance.poisson(chance.uniform(200, 9000), cells), 0)]
        branches = [tree(depth - 1) for _turn in range(chance.integers(2, 6))]
        whole = [(sum(values for branch in branches for values, level in branch if not level), depth)]
        parts = [member for branch in branches for member in branch]
        return parts + whole if style == 1 else whole + parts

    members = tree(int(chance.integers(1, 4)))
    members = sorted(members, key=lambda member: -member[1]) if style == 2 and cells > 2 else members
    found = found_in(np.array([values for values, _level in members], float))
    assert set(found.parents.values()) == {at for at, (_numbers, level) in enumerate(members) if level}
    assert len(found.tops(len(members))) == 1


@pytest.mark.parametrize(
    ("members", "cells", "mean"), [(300, 1, 20), (40, 2, 6), (12, 1, 300), (200, 18, 1.5), (250, 200, 0.1), (5, 3, 8)]
)
def test_small_counts_that_add_up_by_accident_make_no_whole(members, cells, mean):
    chance = np.random.default_rng(members)
    for _list in range(3):
        sizes = chance.lognormal(np.log(mean), 0.8, (members, 1))
        assert not found_in(chance.poisson(sizes, (members, cells)).astype(float)).parents


def test_round_or_proportional_numbers_prove_nothing():
    assert not found_in(np.array([[10_000.0], [20_000], [30_000]])).parents
    assert not found_in(np.outer([1, 2, 3], [1234.0, 977, 811, 302])).parents


def test_a_region_whose_districts_are_scattered_is_found():
    parts = np.random.default_rng(1).poisson(np.arange(1, 9)[:, None] * 700, (8, 40)).astype(float)
    found = found_in(np.vstack([parts[::2].sum(axis=0), parts[1::2].sum(axis=0), parts]))
    assert found.parents == {part + 2: part % 2 for part in range(8)}


A, B, C, D = map(people, range(4))


def test_namesakes_take_the_name_of_their_region_and_a_region_of_one_district_is_no_second_area():
    blocks = [("Valdoria", A + B + C + D + A // 2), ("Alta", A + B), ("Puerto", A), ("Lomas", B)]
    blocks += [("Baja", C + D), ("Puerto", C), ("Ríos", D), ("Isla", A // 2), ("Isla", A // 2)]
    reading = read(book(sheet(["Municipio"], [([name], counts) for name, counts in blocks])))
    smallest = {"Alta / Puerto": A, "Lomas": B, "Baja / Puerto": C, "Ríos": D, "Isla": A // 2}
    assert sums(reading) == {name: counts.sum() for name, counts in smallest.items()}
    assert (reading.whole, reading.parents["Lomas"], reading.parents["Isla"]) == ("Valdoria", "Alta", "Valdoria")


def test_namesakes_under_a_column_of_codes_keep_the_names_that_release_0_1_gave_them():
    blocks = [(["0101", "Alta", "Puerto"], A), (["0102", "Alta", "Lomas"], B), (["0201", "Baja", "Puerto"], C)]
    names = list(sums(read(book(sheet(["Código", "Provincia", "Municipio"], blocks)))))
    assert names == ["0101 / Alta / Puerto", "0102 / Alta / Lomas", "0201 / Baja / Puerto"]


PROVINCES = [(["Alta"], A), (["Baja"], B), (["Corva"], C)]


def test_a_total_adds_no_area_and_a_named_whole_can_be_picked():
    reading = read(book(sheet(["Provincia"], [(["Total"], A + B + C), *PROVINCES])))
    assert (len(sums(reading)), reading.parents, reading.whole) == (3, {}, "")
    named = book(sheet(["Provincia"], [*PROVINCES, (["Valdoria"], A + B + C)]))
    assert sums(read(named, areas=["valdoria"])) == {"": (A + B + C).sum()}
    assert set(read(named, 'whole = "El país"').parents.values()) == {"El país"}


def test_a_whole_with_some_people_of_no_known_place_is_still_the_whole():
    reading = read(book(sheet(["Provincia"], [(["Valdoria"], A + B + C + 7), *PROVINCES])))
    assert (list(sums(reading)), reading.whole) == (["Alta", "Baja", "Corva"], "Valdoria")
    assert said(reading, "total_differs")


def test_town_and_country_beside_the_provinces_are_not_counted_again():
    town = (A + B + C) // 3
    rows = sheet(["Región"], [(["Valdoria"], A + B + C), (["Urbana"], town), (["Rural"], A + B + C - town), *PROVINCES])
    assert list(sums(read(book(rows)))) == ["Alta", "Baja", "Corva"]


def test_a_dimension_that_crosses_the_areas_is_summed():
    blocks = [(["Alta", "Básica"], A), (["Alta", "Superior"], B), (["Baja", "Básica"], C), (["Baja", "Superior"], D)]
    reading = read(book(sheet(["Provincia", "Escolaridad"], blocks)))
    assert sums(reading) == {"Alta": (A + B).sum(), "Baja": (C + D).sum()}
    assert "Básica; Superior" in said(reading, "groups_summed")[0]


def test_variants_are_neither_summed_nor_areas():
    files = book(sheet(["Hipótesis"], [(["Baja"], A), (["Alta"], A + 3)]))
    assert 'keep = "Baja"' in refusal(files)
    assert sums(read(files, '[files."t.xlsx"]\nkeep = "alta"')) == {"": (A + 3).sum()}


@pytest.mark.parametrize(
    "labels", [("Escenario", "Uno", "Dos"), ("Tipo", "Una", "Otra"), ("Xyz", "Observada", "Corregida")]
)
def test_estimates_of_the_same_people_are_not_added_up(labels):
    heading, one, other = labels
    assert f'keep = "{other}"' in refusal(book(sheet([heading], [([one], A), ([other], A * 11 // 10)])))


def test_what_is_said_to_lie_within_an_area_is_not_another():
    rows = sheet(["Provincia"], [(["Alta"], A), (["de los cuales: Puerto"], A // 2), (["Baja"], B)])
    assert sums(read(book(rows))) == {"Alta": A.sum(), "Baja": B.sum()}


def test_groups_with_other_ages_than_the_whole_are_no_places():
    young, old = A * [[9], [5], [1], [0], [0], [0]], B * [[0], [0], [1], [5], [9], [20]]
    files = book(sheet(["Xyz"], [(["Pupilos"], young), (["Jubilados"], old)]))
    assert "not known as sexes, times or areas" in refusal(files)
    assert sums(read(files, '[files."t.xlsx"]\ngroups = "parts"')) == {"": (young + old).sum()}


def test_names_that_nothing_calls_areas_are_read_with_a_warning():
    reading = read(book(sheet(["Xyz"], PROVINCES)))
    assert [finding.severity for finding in reading.findings if finding.check == "area_assumed"] == ["warning"]


def test_rows_without_a_label_that_cannot_be_the_total_are_the_rest():
    rows = sheet(["Año", "Tipo"], [([2010, ""], A // 9), ([2010, "Tardía"], B)], "Defunciones")
    assert sums(read(book(rows)), "deaths") == {"": (A // 9 + B).sum()}


def test_the_national_sheet_becomes_the_whole_of_the_provinces():
    reading = read(book(sheet([], [([], A + B + C)]), sheet(["Provincia"], PROVINCES)))
    assert (list(sums(reading)), reading.whole) == (["Alta", "Baja", "Corva"], "Total")
    assert '.xlsx"]: sheet = "Hoja1"' in said(reading, "repeated_table")[0]


def test_a_supplement_never_replaces_the_table_whatever_its_ages():
    header = "Defunciones, 2010\nEdad;Mujeres\n"
    files = {"a.csv": header + "0-49;900\n50-79;700\n80-99;50", "b.csv": header + "80-89;40\n90-99;10\n100+;1"}
    assert "2010,female,0-49,900" in lines(read(files), "deaths")

"""Measures the CPU time that `import` takes on files of just under 2 MB, beside the start-up of `check`.

python benchmarks/import_speed.py
"""

import random
from collections.abc import Iterable, Iterator
from itertools import count, product
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import CABALIDAD, cost, show
from startup import ECUADOR

SIZE = 1_950_000
TIMES_ALLOWED = 5
AGES = [*(f"{age}-{age + 4}" for age in range(0, 85, 5)), "85+"]
CHANCE = random.Random(1)


def counts(how_many: int) -> list[int]:
    return [CHANCE.randrange(1_000, 900_000) for _count in range(how_many)]


def line(*cells: object) -> str:
    return ",".join(map(str, cells)) + "\n"


def years_of(place: int) -> range:
    """No two neighbours have the same years, so their series cannot be handled together."""
    return range(1950 + place % 23, 1990 + place % 29)


def places() -> Iterator[str]:
    return ("San " + "".join(letters).title() for letters in product("bcdfglmnprst", "aeiou", repeat=3))


def who() -> Iterator[str]:
    yield line("Country,Admin1,SubDiv,Year,Sex,Frmat", *(f"Pop{number}" for number in range(1, 27)), "Lb")
    for country in count(1000):
        for year in years_of(country):
            both = [(sex, counts(24)) for sex in (1, 2)]
            yield "".join(line(country, "", "", year, sex, "00", sum(own), *own, 0, own[0]) for sex, own in both)


def undata() -> Iterator[str]:
    yield line("Country or Area,Year,Area,Sex,Age,Record Type,Reliability,Source Year,Value")
    for number, place in enumerate(places()):
        for year in years_of(number):
            record = ("Estimate - de jure", "Final figure", year + 1)
            cells = product(("Male", "Female"), AGES)
            yield "".join(line(place, year, "Total", *cell, *record, *counts(1)) for cell in cells)


def eurostat() -> Iterator[str]:
    years = range(1990, 2020)
    yield "\t".join(["unit,sex,age,geo\\time", *map(str, years)]) + "\n"
    ages = ["Y_LT1", *(f"Y{age}" for age in range(1, 100)), "Y_OPEN"]
    for place in count():
        keys = (f"NR,{sex},{age},X{place:03}" for sex, age in product("FM", ages))
        yield "".join("\t".join([key, *map(str, counts(len(years)))]) + "\n" for key in keys)


def office_wide() -> Iterator[str]:
    yield "Población por municipio y sexo y edad al 30 de junio de 2010\n" + line("Municipio", "Sexo", "Total", *AGES)
    for place in places():
        both = [(sex, counts(len(AGES))) for sex in ("Hombres", "Mujeres")]
        yield "".join(line(place, sex, sum(own), *own) for sex, own in both)


def office_long() -> Iterator[str]:
    yield line("Provincia", "Año", "Sexo", "Grupo de edad", "Defunciones")
    for number, place in enumerate(places()):
        for year in years_of(number):
            yield "".join(line(place, year, *cell, *counts(1)) for cell in product(("Hombres", "Mujeres"), AGES))


def pc_axis() -> Iterator[str]:
    names = [name for name, _number in zip(places(), range(SIZE // 270), strict=False)]
    yield 'TITLE="Población a 1 de enero de 2019"; CONTENTS="Población"; STUB="municipio","sexo"; HEADING="edad";\n'
    for variable, values in {"municipio": names, "sexo": ["Hombres", "Mujeres"], "edad": AGES}.items():
        yield f'VALUES("{variable}")=' + ",".join(f'"{value}"' for value in values) + ";\n"
    yield "DATA=" + " ".join(map(str, counts(len(names) * 2 * len(AGES)))) + ";\n"


def up_to_size(parts: Iterable[str]) -> bytes:
    content = bytearray()
    for part in map(str.encode, parts):
        if len(content) + len(part) > SIZE:
            break
        content += part
    return bytes(content)


FILES = {
    "pop": who,
    "UNdata_Export.csv": undata,
    "demo_pjan.tsv": eurostat,
    "wide.csv": office_wide,
    "long.csv": office_long,
    "padron.px": pc_axis,
}

if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        for name, parts in FILES.items():
            source = Path(scratch) / name
            source.write_bytes(up_to_size(parts()))
            # In turn, so that a machine whose speed drifts slows both alike.
            checking = cost(*CABALIDAD, "check", ECUADOR, repeats=3).cpu_seconds
            importing = cost(*CABALIDAD, "import", source, "-o", Path(scratch) / f"{name}-clean", repeats=2).cpu_seconds
            measured = f"{importing:.1f} s of CPU, {importing / checking:.1f} times the {checking:.2f} s of check"
            what = f"import of {name}, {source.stat().st_size / 1e6:.2f} MB"
            show(what, measured, f"{TIMES_ALLOWED} times", importing <= TIMES_ALLOWED * checking)

"""Invented records whose tables are known, because they are counted here with pandas alone."""

import io

import numpy as np
import pandas as pd
import pytest

from cabalidad.common.errors import UsageError
from cabalidad.reading.folder import read_source
from tests.reading.sheets import as_xlsx
from tests.support import FIXTURES, english, simulated

SPECIMENS = FIXTURES / "records"
NAME = "Zenobia Quintanilla"
"""It is planted in records, and must never come out."""
LAGS = (0.8, 0.15, 0.05)
"""The shares of the simulated events that are registered in their own year, in the next and in the one after."""


def deaths(count=600, years=(2020,), seed=0):
    """Deaths spread evenly over the years, with whole dates of birth and of death."""
    random = np.random.default_rng(seed)
    died = pd.to_datetime(random.choice(years, count).astype(str)) + pd.to_timedelta(
        random.integers(0, 365, count), "D"
    )
    days = np.where(random.random(count) < 0.1, random.integers(0, 40, count), random.integers(0, 36_000, count))
    born = died - pd.to_timedelta(days, "D")
    age = died.year - born.year - (died.strftime("%m%d") < born.strftime("%m%d"))
    sex, area = random.choice(["female", "male"], count), random.choice(["North", "South"], count)
    return pd.DataFrame({"died": died, "born": born, "days": days, "age": age, "sex": sex, "area": area})


def register(records):
    """The records as an office might head them."""
    headings = {"died": "Date of death", "sex": "Sex", "age": "Age", "area": "Province of residence"}
    return records[list(headings)].rename(columns=headings).assign(Name=NAME)


def counted(records, *by):
    return records.assign(year=records["died"].dt.year).groupby([*by, "year", "sex", "age"]).size().to_dict()


def counts_in(reading, table="deaths"):
    """The counts that are not zero, by the labels of their rows. A single age is a number, open or not."""
    cells = reading.tables[table].drop(columns=["file", "row"]).astype(str)

    def label(name, text):
        return int(text.rstrip("+")) if name in ("year", "age") and text.rstrip("+").isdigit() else text

    return {
        tuple(label(*pair) for pair in zip(cells.columns[:-1], row[:-1], strict=True)): float(row[-1])
        for row in cells.itertuples(index=False)
        if float(row[-1])
    }


def as_bytes(content):
    if isinstance(content, pd.DataFrame):
        content = content.to_csv(index=False)
    return content.encode() if isinstance(content, str) else content


def write(folder, files, settings=""):
    folder.mkdir(exist_ok=True)
    for name, content in {**files, **({"study.toml": settings} if settings else {})}.items():
        (folder / name).write_bytes(as_bytes(content))
    return folder


def read(folder, files, settings="", areas=()):
    return read_source(write(folder, files, settings), areas, debug=True)


def refusal(folder, files, settings=""):
    with pytest.raises(UsageError) as refused:
        read(folder, files, settings)
    return str(refused.value)


def said(reading, check):
    return " ".join(english(finding.message) for finding in reading.findings if finding.check == check)


def warnings(reading):
    return {finding.check for finding in reading.findings if finding.severity != "note"}


def frame_of(path, **options):
    return pd.read_csv(io.BytesIO(path.read_bytes()), dtype=str, keep_default_na=False, **options)


def registered_late(records, seed=0):
    """Adds the day of registration, which lags as LAGS says."""
    random = np.random.default_rng(seed)
    lag, died = random.choice(len(LAGS), len(records), p=LAGS), records["died"]
    soon = died + pd.to_timedelta(random.integers(0, 20, len(records)), "D")
    soon = soon.where(soon.dt.year == died.dt.year, died)
    late = pd.to_datetime((died.dt.year + lag).astype(str)) + pd.to_timedelta(
        random.integers(0, 365, len(records)), "D"
    )
    return records.assign(registered=soon.where(lag == 0, late))


def ten_years(scale=0.1):
    """Gives two census workbooks with a file of deaths for each year of registration, and the same as clean tables."""
    tables, _truth = simulated(seed=1)
    population, by_group = (tables[name].drop(columns="area", errors="ignore") for name in ("population", "deaths"))
    population = population.assign(population=(population["population"] * scale).round().astype(int))
    random = np.random.default_rng(1)
    rows = by_group.loc[by_group.index.repeat(random.binomial(by_group["deaths"].astype(int), scale))].reset_index()
    ends = rows["age"].str.extract(r"(\d+)(?:-(\d+))?").astype(float)
    last = ends[1].fillna(ends[0] + 10 * rows["age"].str.endswith("+"))
    died = pd.to_datetime(rows["year"].astype(str)) + pd.to_timedelta(random.integers(0, 365, len(rows)), "D")
    records = registered_late(
        pd.DataFrame({"died": died, "sex": rows["sex"], "age": random.integers(ends[0], last + 1)})
    )
    years = sorted(set(died.dt.year))[-10:]
    records = records[records["registered"].dt.year.isin(years)]
    files = {}
    for year, own in records.groupby(records["registered"].dt.year):
        columns = {
            "Nombre": NAME,
            "Fecha de inscripción": own["registered"].dt.strftime("%d/%m/%Y"),
            "Fecha de defunción": own["died"].dt.strftime("%d/%m/%Y"),
            "Sexo": own["sex"].map({"female": "Mujer", "male": "Hombre"}),
            "Edad": own["age"],
        }
        files[f"defunciones_{year}.csv"] = pd.DataFrame(columns).to_csv(sep=";", index=False).encode("cp1252")
    for day, own in population.groupby("date"):
        wide = own.pivot_table("population", "age", "sex", "sum", sort=False)
        body = [[age, int(row["male"]), int(row["female"])] for age, row in wide.iterrows()]
        title = [f"Población por sexo y edad. Censo del {day}"]
        files[f"censo_{str(day)[:4]}.xlsx"] = as_xlsx({"Cuadro 1": [title, [], ["Edad", "Hombres", "Mujeres"], *body]})
    covered = records[records["died"].dt.year.isin(years)].assign(year=lambda own: own["died"].dt.year)
    every = pd.MultiIndex.from_product(
        [years, ["female", "male"], range(covered["age"].max() + 1)], names=["year", "sex", "age"]
    )
    clean = covered.groupby(every.names).size().reindex(every, fill_value=0).rename("deaths").reset_index()
    clean["age"] = clean["age"].astype(str).replace(str(covered["age"].max()), f"{covered['age'].max()}+")
    return files, {"population.csv": population, "deaths.csv": clean}

"""Renders a known table in a random combination of the habits of statistical offices."""

import csv
import datetime
import itertools
from collections import Counter

from tests.reading.sheets import as_csv, as_xlsx

WORDS = {
    "es": {
        "population": "Población", "deaths": "Defunciones registradas", "by": "por sexo y grupos de edad",
        "sexes": [("Hombres", "Mujeres"), ("Varones", "Mujeres"), ("H", "M"), ("Masculino", "Femenino"), ("M", "F")],
        "both": ["Total", "Ambos sexos"], "age": ["Edad", "Grupos de edad"], "sex": "Sexo", "time": "Año",
        "area": "Provincia", "infant": ["Menos de 1", "Menores de 1 año", "< 1", "0"],
        "group": ["{}-{}", "{} a {}", "De {} a {} años", "{} - {}"], "open": ["{} y más", "{} años y más", "{}+"],
        "unknown": ["Ignorada", "No especificado"], "total": ["Total", "Todas las edades"],
        "source": "Fuente: Instituto Nacional de Estadística.", "dated": ["01-abr", "05-sep", "oct-14"],
        "day": "{} de noviembre de {}", "caption": "Cuadro 3.",
    },
    "en": {
        "population": "Population", "deaths": "Deaths", "by": "by age and sex",
        "sexes": [("Male", "Female"), ("Men", "Women"), ("M", "F")],
        "both": ["Total", "Both sexes"], "age": ["Age", "Age group"], "sex": "Sex", "time": "Year",
        "area": "Region", "infant": ["Under 1", "0", "Less than 1 year"],
        "group": ["{}-{}", "{} to {} years", "{}–{}"], "open": ["{} and over", "{}+", "{} years or more"],
        "unknown": ["Not stated", "Unknown"], "total": ["Total", "All ages"],
        "source": "Source: Bureau of Statistics", "dated": ["4-Jan", "9-May", "14-Oct"],
        "day": "{} November {}", "caption": "Table 2:",
    },
    "pt": {
        "population": "População residente", "deaths": "Óbitos", "by": "por sexo e idade",
        "sexes": [("Homens", "Mulheres"), ("Masc", "Fem"), ("H", "M")],
        "both": ["Total"], "age": ["Idade", "Faixa etária"], "sex": "Sexo", "time": "Ano",
        "area": "Região", "infant": ["Menos de 1 ano", "Menor 1 ano"],
        "group": ["{} a {} anos", "{}-{}"], "open": ["{} anos ou mais", "{} e mais"],
        "unknown": ["Idade ignorada", "Ignorado"], "total": ["Total"],
        "source": "Fonte: Instituto de Estatística.", "dated": ["01/abr", "05/set", "out/14"],
        "day": "{} de novembro de {}", "caption": "Tabela 1.2 -",
    },
    "fr": {
        "population": "Population", "deaths": "Décès", "by": "selon le sexe et l'âge",
        "sexes": [("Hommes", "Femmes"), ("Masculin", "Féminin"), ("H", "F")],
        "both": ["Ensemble", "Les deux sexes"], "age": ["Âge", "Groupe d’âges"], "sex": "Sexe", "time": "Année",
        "area": "Région", "infant": ["Moins d’un an", "0 an"],
        "group": ["{} - {} ans", "{} à {} ans"], "open": ["{} ans et plus", "{} ans ou +"],
        "unknown": ["ND", "Non déclaré"], "total": ["Ensemble", "Total"],
        "source": "Source : Institut national de la statistique", "dated": ["01-avr", "05-sept", "oct-14"],
        "day": "{} novembre {}", "caption": "Tableau 4 :",
    },
}  # fmt: skip
STORED_DATES = [datetime.date(2023, 4, 1), datetime.date(2023, 9, 5), datetime.date(2014, 10, 1)]
TOTAL = "total"


class Rendering:
    """`truth` maps (area, year, sex, age) to a count. Each of them may be put across, down, in blocks or in panels."""

    def __init__(self, random):
        self.pick, self.random = random.choice, random
        self.words = WORDS[self.pick(sorted(WORDS))]
        self.kind = self.pick(["population", "deaths"])
        self.workbook = self.chance()
        self.case = self.pick([str, str, str.upper, str.lower])
        self.thousands = self.pick(["", "", ".", ",", " ", "\xa0"])
        self.levels = {
            "area": self.pick([[""], [""], ["Costa Norte", "Isla Peñón", "Valle Alto"]]),
            "time": self.pick([[2001], [2001, 2011] if self.kind == "population" else [2004, 2005, 2006]]),
            "sex": self.pick([["male", "female"], ["female", "male"]]),
            "age": self.ages(),
        }
        scale = self.pick([300, 2600, 90_000])
        self.truth = {key: random.randint(scale // 30, scale) for key in itertools.product(*self.levels.values())}
        self.truth |= {key: 0 for key in self.truth if key[-1] != "unknown" and self.chance(0.02)}
        self.zero = self.pick(["0", "-"])
        self.labels = self.spellings()
        for name in ("sex", "age", "area", *["time"] * (self.kind == "deaths")):
            if len(self.levels[name]) > 1 and self.chance(0.5 if name in ("sex", "age") else 0.3):
                self.levels[name] = self.pick([[TOTAL, *self.levels[name]], [*self.levels[name], TOTAL]])

    def chance(self, odds=0.5):
        return self.random.random() < odds

    def ages(self):
        last = self.pick([40, 65, 85])
        groups = [f"{start}-{start + 4}" for start in range(5, last, 5)]
        closed = self.pick([["0", "1-4", *groups], ["0-4", *groups], list(map(str, range(20)))])
        return [*closed, f"{last if '-' in closed[-1] else 20}+", *["unknown"] * self.chance()]

    def spellings(self):
        words, pick = self.words, self.pick
        group, day = pick(words["group"]), pick([words["day"], "{}/11/{}", "{1}-11-{0}"])
        ages = {age: group.format(*age.split("-")) if "-" in age else age for age in self.levels["age"]}
        ages |= {age: pick(words["open"]).format(age[:-1]) for age in ages if age.endswith("+")}
        ages |= {"0": pick(words["infant"]), "unknown": pick(words["unknown"]), TOTAL: pick(words["total"])}
        if self.chance(0.3):
            ages |= dict(zip(["1-4", "5-9", "10-14"], STORED_DATES if self.workbook else words["dated"], strict=True))
        years = self.levels["time"]
        return {
            "area": {name: name for name in self.levels["area"]} | {TOTAL: "Total"},
            "time": {year: day.format(25, year) if self.kind == "population" else str(year) for year in years}
            | {TOTAL: "Total"},
            "sex": dict(zip(["male", "female", TOTAL], [*pick(words["sexes"]), pick(words["both"])], strict=True)),
            "age": ages,
        }

    def expected(self):
        """As `sheets.lines` gives it."""
        day = "-11-25" if self.kind == "population" else ""
        return sorted(
            f"{area},{year}{day},{sex},{age},{count}".lstrip(",")
            for (area, year, sex, age), count in self.truth.items()
        )

    def label(self, name, level):
        text = self.labels[name][level]
        return self.case(text) if isinstance(text, str) and name != "area" else text

    def heading(self, name):
        return self.case(self.words[name][0] if name == "age" else self.words[name])

    def value(self, place):
        options = [
            [level for level in self.levels[name] if level != TOTAL] if place[name] == TOTAL else [place[name]]
            for name in self.levels
        ]
        count = sum(self.truth[key] for key in itertools.product(*options))
        if not count:
            return self.zero
        return count if self.workbook and not self.thousands else f"{count:,}".replace(",", self.thousands)

    def places(self, names, within):
        return [
            within | dict(zip(names, levels, strict=True)) for levels in itertools.product(*map(self.levels.get, names))
        ]

    def merged(self, places, names, name, repeat):
        """The labels of one level, blank where a merged cell would cover them."""
        keys = [[place[level] for level in names[: names.index(name) + 1]] for place in places]
        return [
            self.label(name, place[name]) if repeat or not at or keys[at] != keys[at - 1] else ""
            for at, place in enumerate(places)
        ]

    def header(self, down, across, within):
        columns = self.places(across, within)
        rows = [[""] * len(down) + self.merged(columns, across, name, self.repeats) for name in across]
        rows = rows or [[""] * len(down) + [self.case(self.words[self.kind])]]
        rows[self.corner][: len(down)] = map(self.heading, down)
        return [[*row, "%" * (row is rows[0])] for row in rows] if self.percentages else rows

    def body(self, down, across, within):
        places = self.places(down, within)
        stubs = zip(*(self.merged(places, down, name, self.repeats) for name in down), strict=True)
        rows = []
        for stub, place in zip(stubs, places, strict=True):
            rows.append([*stub, *map(self.value, self.places(across, place)), *["7%"] * self.percentages])
            rows += [[]] * self.chance(0.03)
        return rows

    def outline(self, down, across, within):
        """All the labels in one column: each heading holds the totals of the rows under it."""
        rows = []
        for level in self.levels[down[0]]:
            if level != TOTAL or down[1:]:
                place = within | {down[0]: level} | dict.fromkeys(down[1:], TOTAL)
                values = [*map(self.value, self.places(across, place)), *["7%"] * self.percentages]
                rows += [
                    [self.label(down[0], level), *values],
                    *(self.outline(down[1:], across, place) if down[1:] else []),
                ]
        return rows

    def rows(self):
        varying = [name for name, levels in self.levels.items() if len(levels) > 1]
        self.random.shuffle(varying)
        spots = {name: self.pick(["across", "across", "down", "block", "panel"]) for name in varying}
        spots["age"] = self.pick(["down"] * 5 + ["across"])
        if spots["age"] == "across":
            spots = {name: "down" if spot == "panel" or name == "sex" else spot for name, spot in spots.items()}
        across, down, blocks, panels = (
            [name for name in varying if spots[name] == spot] for spot in ("across", "down", "block", "panel")
        )
        blocks, panels = blocks + panels[1:], panels[:1]
        self.layout = {"across": across, "down": down, "blocks": blocks, "panels": panels}
        self.repeats, self.corner, self.percentages = self.chance(0.3), self.pick([0, -1]), self.chance(0.2)
        header_again = self.chance()
        one_column = len(down) == 2 and "age" in down and (self.kind == "deaths" or "time" not in down)
        one_column = one_column and self.chance()
        stub, body = (["age"], self.outline) if one_column else (down, self.body)
        self.layout["one_column"] = one_column
        fixed = {name: levels[0] for name, levels in self.levels.items()}
        strips = []
        for panel in self.places(panels, fixed):
            rows = [[self.label(name, panel[name])] for name in panels]
            rows += [] if header_again else self.header(stub, across, panel)
            places = self.places(blocks, panel)
            for at, block in enumerate(places):
                rows += [[text] for name in blocks if (text := self.merged(places, blocks, name, False)[at])]
                rows += self.header(stub, across, block) if header_again else []
                rows += [*body(down, across, block), []]
            width = max(map(len, rows)) + 1
            strips.append([[*row, *[""] * (width - len(row))] for row in rows])
        table = [list(itertools.chain(*parts)) for parts in itertools.zip_longest(*strips, fillvalue=[""] * width)]
        when = "" if "time" in varying else f", {self.labels['time'][fixed['time']]}"
        by_area = f", {self.words['area']}" if "area" in varying else ""
        title = f"{self.words['caption']} {self.words[self.kind]} {self.words['by']}{by_area}{when}"
        titles = [["República de Valdoria"]] * self.chance() + [[self.case(title)]] + [[]] * self.chance()
        margin = [""] * self.chance(0.3)
        return [*titles, *([*margin, *row] for row in table), *[[self.words["source"]]] * self.chance()]

    def file(self):
        self.saved = rows = self.rows()
        if self.workbook:
            return {"t.xlsx": as_xlsx({"Hoja1": rows})}
        width = max(map(len, rows)) * self.chance(0.7)
        separator = self.pick([";", ",", "\t"])
        encoding = self.pick(["utf-8", "utf-8-sig", "cp1252", "utf-16"])
        quoting = self.pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        padded = [[*row, *[""] * (width - len(row))] for row in rows]
        return {"t.csv": as_csv(padded, separator, encoding, self.pick(["\n", "\r\n"]), quoting)}


MORE_WORDS = {
    "es": ("Escolaridad", ["Primaria", "Secundaria", "Superior"], ["Urbana", "Rural"], "Nota: cifras provisionales."),
    "en": ("Education", ["Primary", "Secondary", "Higher"], ["Urban", "Rural"], "Note: 2 districts did not report."),
    "pt": ("Escolaridade", ["Fundamental", "Secundário", "Superior"], ["Urbana", "Rural"], "Nota: dados de 3 fontes."),
    "fr": ("Instruction", ["Primaire", "Secondaire", "Supérieur"], ["Urbain", "Rural"], "Note : chiffres arrondis."),
}
PLACES = {"Altamar": ["Brezal", "Cañaveral"], "Dunas": ["Esker", "Fosca", "Gralha"]}


class Yearbook(Rendering):
    """The same, with wholes among the areas, a further dimension, rows of placeholders and more lines of text."""

    def __init__(self, random):
        super().__init__(random)
        heading, schooling, residence, self.note = MORE_WORDS[next(code for code in WORDS if WORDS[code] is self.words)]
        self.words = self.words | {"group": heading}
        towns = [town for own in PLACES.values() for town in own]
        outline = [name for region, own in PLACES.items() for name in (region, *own)]
        areas = self.pick([[""], [""], ["Valdoria", *towns], [*towns, "Valdoria"], outline, ["Valdoria", *outline]])
        groups = self.pick([[""], [""], schooling, [TOTAL, *schooling], residence, [*residence, TOTAL]])
        self.levels |= {"area": areas, "group": groups, "time": self.levels["time"][-2:]}
        self.levels["time"] = [year for year in self.levels["time"] if year != TOTAL]
        self.levels["age"] = [age for age in self.levels["age"] if age != "unknown"]
        if self.chance(0.3):
            self.levels["age"].append("unknown")
        self.placeholder = self.pick(["_", "...", "-"])
        self.labels |= {
            name: {level: level for level in self.levels[name]} | {TOTAL: "Total"} for name in ("area", "group")
        }
        self.parts = PLACES | {"Valdoria": towns}
        scale = self.pick([300, 2600, 90_000])
        smallest = [[level for level in own if level not in (TOTAL, *self.parts)] for own in self.levels.values()]
        self.cells = {
            key: random.randint(scale // 30, scale) * (key[3] != "unknown") for key in itertools.product(*smallest)
        }
        self.truth = Counter()
        for key, count in self.cells.items():
            self.truth[key[:4]] += count
        self.truth = +self.truth

    def value(self, place):
        if place["age"] == "unknown":
            return self.placeholder
        options = [
            [level for level in own if level != TOTAL]
            if place[name] == TOTAL
            else self.parts.get(place[name], [place[name]])
            for name, own in self.levels.items()
        ]
        count = sum(self.cells.get(key, 0) for key in itertools.product(*options))
        return count if self.workbook and not self.thousands else f"{count:,}".replace(",", self.thousands)

    def rows(self):
        return [*[["Anuario 2019"]] * self.chance(0.3), *super().rows(), *[[], [self.note]] * self.chance()]

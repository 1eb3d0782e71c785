"""Writes the pages of the manual that come from the code and from the published figures.

python -m tools.reference_pages
"""

import csv
import inspect
import re
import tomllib
from collections.abc import Callable, Iterator
from enum import EnumType
from functools import cache, partial
from pathlib import Path
from typing import get_args, get_type_hints

import typer

from cabalidad.archiving.revisions import REVISIONS
from cabalidad.cli.main import app
from cabalidad.common.flaws import FLAWS
from cabalidad.common.language import language
from cabalidad.common.options import as_toml, choices_of
from cabalidad.common.topics import TOPICS
from cabalidad.demography.model_tables import FamilyName
from cabalidad.methods.framework.method import Method
from cabalidad.publishing.bibliography import bibliography, citation
from cabalidad.publishing.wording import listed
from cabalidad.synthesis.analysis import catalogue
from tests.support import FIXTURES, ROOT, analysis_of_case, case_folder, mismatches

DOCS = ROOT / "docs"
MARK = "<!-- Written by tools/reference_pages.py from here down. -->\n"
translate = language("en")

FAMILY_PAGES = {
    "methods/age-reporting.md": ("methods.age_reporting",),
    "methods/direct.md": ("methods.direct",),
    "methods/life-tables.md": ("methods.direct.life_table",),
    "methods/completeness-of-adult-deaths.md": ("methods.stable", "methods.two_census"),
    "methods/variable-r.md": ("methods.variable_r",),
    "methods/child-mortality.md": ("methods.child",),
    "methods/kin.md": ("methods.kin",),
    "methods/fertility.md": ("methods.fertility",),
    "methods/completeness-from-child-mortality.md": ("methods.registration",),
    "recommended.md": ("synthesis",),
}
"""The page of each family of methods, with the packages or modules whose methods it describes."""


def method_index() -> Iterator[str]:
    yield "## The methods by subject\n"
    yield "These are the chapters of the technical report. Each id leads to the method's needs and options.\n"
    yield "| subject | methods |\n|---|---|"
    for topic, title in TOPICS.items():
        methods = (method for method in catalogue().values() if method.topic == topic)
        yield _row(translate(title), ", ".join(_link(method, _page_of(method)) for method in methods))


def family(name: str) -> Iterator[str]:
    methods = [method for method in catalogue().values() if _page_of(method) == name]
    first_with_option: dict[str, Method] = {}
    yield "## Needs and options\n"
    for method in methods:
        yield from _method_entry(method)
        yield from _options(method, first_with_option)
    yield "## Works cited\n"
    works = bibliography(work for method in methods for work in method.references)
    yield from (f"- {translate(work)}" for work in works.items)


def commands() -> Iterator[str]:
    for name, command in typer.main.get_command(app).commands.items():
        arguments = [param.metavar for param in command.params if param.param_type_name == "argument"]
        yield f"### `cabalidad {' '.join([name, *arguments])}`\n\n{command.help}\n"
        yield "| | meaning | default |\n|---|---|---|"
        for param in command.params:
            words = [param.metavar] if param.param_type_name == "argument" else [*param.opts, *param.secondary_opts]
            choices = _choices(get_type_hints(inspect.unwrap(command.callback))[param.name])
            meaning = param.help + (f" One of: {', '.join(choices)}." if choices else "")
            default = "" if param.default is None or param.default is False or param.required else str(param.default)
            yield _row(", ".join(f"`{word}`" for word in words), meaning, default)
        yield ""


def validation() -> Iterator[str]:
    yield "## Published examples\n"
    yield "| example | source | methods | figures | reproduced | of which printed |\n|---|---|---|--:|--:|--:|"
    totals = [0, 0, 0]
    for name, rows in _published().items():
        settings = tomllib.loads((case_folder(name) / "study.toml").read_text(encoding="utf-8"))
        wrong = mismatches(analysis_of_case(name), FIXTURES / "published" / f"{name}.csv")
        counts = [len(rows), len(rows) - len(wrong), sum(map(_as_printed, rows))]
        totals = [total + count for total, count in zip(totals, counts, strict=True)]
        used = ", ".join(f"`{method}`" for method in dict.fromkeys(row["method"] for row in rows))
        sources = "; ".join(dict.fromkeys(re.sub(r"(\(\d{4}\)).*", r"\1", source) for source in settings["sources"]))
        yield _row(name, sources, used, *(f"{count:,}" for count in counts))
    yield _row("**all**", "", "", *(f"**{count:,}**" for count in totals))
    yield "\n## Printed figures that we do not reproduce\n"
    yield "| example | table | figure | printed | recomputed | why |\n|---|---|---|--:|--:|---|"
    for name, rows in _published().items():
        alike: dict[tuple[str, ...], list[dict[str, str]]] = {}
        for row in (row for row in rows if row["printed"] and not _as_printed(row)):
            alike.setdefault((row["source"], row["indicator"], row["note"]), []).append(row)
        for first, *others in alike.values():
            what = " ".join(filter(None, (f"`{first['indicator']}`", first["area"], first["sex"], first["age"])))
            more = f" and {len(others)} more" if others else ""
            yield _row(name, first["source"], what + more, first["printed"], first["expected"], first["note"])


def revisions() -> Iterator[str]:
    yield "| release | methods | indicators | areas | reason |\n|---|---|---|---|---|"
    for revision in REVISIONS:
        methods, indicators = (
            ", ".join(f"`{name}`" for name in names) or "all" for names in (revision.methods, revision.indicators)
        )
        which = "all, in a study" if revision.in_all_areas else "those"
        areas = f"{which} with the finding `{revision.finding}`" if revision.finding else "all"
        if revision.read_anew:
            areas = f"all, if the study has the finding `{revision.finding}` and is now read otherwise"
        if revision.settings:
            keys = ", ".join(f"`{key}`" for key in revision.settings)
            areas = f"all, if the study sets any of {keys} and is now read otherwise"
        yield _row(revision.release, methods, indicators, areas, translate(revision.reason))


PAGES: dict[str, Callable[[], Iterator[str]]] = {
    "methods.md": method_index,
    **{name: partial(family, name) for name in FAMILY_PAGES},
    "commands.md": commands,
    "validation.md": validation,
    "archives.md": revisions,
}


def page(name: str) -> str:
    """Gives the text of a page. What is written by hand above the mark stays."""
    by_hand = (DOCS / name).read_text(encoding="utf-8").partition(MARK)[0]
    return f"{by_hand.rstrip()}\n\n{MARK}\n" + "\n".join(PAGES[name]()).rstrip() + "\n"


def anchor(heading: str) -> str:
    """Gives the anchor of a heading, which is the same on a code host and on the site."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _page_of(method: Method) -> str:
    """Finds the page that names the method's module, or else the nearest package around it."""
    module = getattr(method.estimate, "func", method.estimate).__module__
    pages = {
        package: name
        for name, packages in FAMILY_PAGES.items()
        for package in packages
        if f"{module}.".startswith(f"cabalidad.{package}.")
    }
    if not pages:
        raise LookupError(f"{module} belongs to no page: add its package to FAMILY_PAGES")
    return pages[max(pages, key=len)]


def _heading(method: Method) -> str:
    return f"`{method.id}`: {translate(method.title)}"


def _link(method: Method, page_name: str = "") -> str:
    return f"[`{method.id}`]({page_name}#{anchor(_heading(method))})"


def _method_entry(method: Method) -> Iterator[str]:
    yield f"### {_heading(method)}\n\n{translate(method.idea)}\n"
    yield f"- **It needs** {translate(method.needs.description)}."
    yield f"- **Assumptions:** {' '.join(map(translate, method.assumptions))}"
    if method.sensitive_to:
        flaws = ", ".join(translate(FLAWS[flaw]) for flaw in method.sensitive_to)
        yield f"- **It is doubtful** where the checks find any of these: {flaws}."
    if method.references:
        yield f"- **Sources:** {translate(citation(method.references))}."
    cases = [name for name, rows in _published().items() if any(row["method"] == method.id for row in rows)]
    if cases:
        yield f"- **Worked examples reproduced:** {', '.join(cases)}."
    yield ""


def _options(method: Method, first_with_option: dict[str, Method]) -> Iterator[str]:
    """Describes the method's options. One that stands higher up the page, word for word, is only pointed to."""
    rows, shared = [], {}
    for name in method.options.model_fields:
        row = _option_row(method, name)
        first = first_with_option.setdefault(row, method)
        if first is method:
            rows.append(row)
        else:
            shared.setdefault(_link(first), []).append(f"`{name}`")
    if rows:
        yield from ("| option | meaning | default | where the default comes from |\n|---|---|---|---|", *rows, "")
    if shared:
        parts = (f"{translate(listed(names))} as in {link}" for link, names in shared.items())
        yield f"It {'also ' if rows else ''}takes {'; '.join(parts)}.\n"


def _option_row(method: Method, name: str) -> str:
    field, about = method.options.model_fields[name], method.options.about(name)
    meaning, choices = translate(about.meaning), choices_of(field.annotation)
    if choices == choices_of(FamilyName):
        meaning += " It may be any model family."
    elif choices:
        meaning += f" One of: {', '.join(choices)}."
    default = "" if field.default is None else f"`{as_toml(field.default)}`"
    return _row(f"`{name}`", meaning, default, translate(about.origin))


def _choices(annotation: object) -> list[str]:
    if isinstance(annotation, EnumType):
        return list(annotation)
    return [choice for part in get_args(annotation) for choice in _choices(part)]


@cache
def _published() -> dict[str, list[dict[str, str]]]:
    def rows(path: Path) -> list[dict[str, str]]:
        return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))

    return {path.stem: rows(path) for path in sorted((FIXTURES / "published").glob("*.csv"))}


def _as_printed(row: dict[str, str]) -> bool:
    return bool(row["printed"]) and abs(float(row["printed"]) - float(row["expected"])) <= float(row["tolerance"])


def _row(*cells: str) -> str:
    return "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


if __name__ == "__main__":
    for page_name in PAGES:
        (DOCS / page_name).write_bytes(page(page_name).encode())

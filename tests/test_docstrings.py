"""The API reference is built from the docstrings, so they must be whole and their examples must run."""

import dataclasses
import doctest
import importlib
import inspect
import pkgutil
import re
from functools import wraps

import pandas as pd
import pytest

import cabalidad
from cabalidad import demography
from tests.support import ROOT

PACKAGE = ROOT / "report" / "cabalidad"
MODULES_WITH_EXAMPLES = [
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted(PACKAGE.rglob("*.py"))
    if ">>> " in path.read_text(encoding="utf-8")
]
PUBLIC_MODULES = [
    found.name
    for found in pkgutil.walk_packages(demography.__path__, "cabalidad.demography.")
    if found.name.split(".")[2] in demography.__all__
]


def public_members(owner, module_name):
    """Maps the names of the functions, classes and properties that a module or a class defines itself."""
    return {
        name: member
        for name, member in vars(owner).items()
        if name[0] != "_" and (isinstance(member, property) or getattr(member, "__module__", "") == module_name)
    }


def sections(member):
    """Maps the heading of each numpydoc section to its text, and "" to the opening text."""
    opening, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(member.__doc__ or ""), flags=re.M)
    return {"": opening, **dict(zip(parts[::2], parts[1::2], strict=True))}


def described_names(section):
    """Lists the names that have both a type and a description, as in "x, y : array_like"."""
    return [name for names in re.findall(r"^(\w[\w, ]*) : .+\n +\S", section, re.M) for name in names.split(", ")]


def gaps(member, is_method=False):
    """Says what the docstring of a function, class or property lacks."""
    found = sections(member)
    if not re.match(r"[A-Z].*\S\.$", found[""].partition("\n")[0]):
        yield "a sentence on its first line"
    if inspect.isclass(member):
        is_dataclass = dataclasses.is_dataclass(member)
        names = [field.name for field in dataclasses.fields(member)] if is_dataclass else getattr(member, "_fields", ())
        described = described_names(found.get("Parameters", "") + found.get("Attributes", ""))
        yield from (f"the field {name}" for name in names if name not in described)
    elif callable(member):
        names = [name for name in inspect.signature(member).parameters if name != "self"]
        if described_names(found.get("Parameters", "")) != names:
            yield f"Parameters that are exactly {names}"
        # A method's source and example may stand with its class.
        required = ["Returns"] if is_method else ["Returns", "References", "Examples"]
        yield from (heading for heading in required if not found.get(heading, "").strip())
        if not is_method and member.__name__ + "(" not in found.get("Examples", ""):
            yield "an example that calls it"


def examples_of(module):
    # The examples start without any names, so that each must import what it uses.
    return [test for test in doctest.DocTestFinder().find(module, globs={}) if test.examples]


def failures_of(examples):
    assert examples
    output = []
    for example in examples:
        doctest.DocTestRunner(verbose=False).run(example, out=output.append)
    return "".join(output)


def given_series(function):
    """Wraps a function so that each flat list of numbers reaches it as a Series that is not indexed from 0."""

    def as_series(value):
        is_flat = isinstance(value, list) and all(isinstance(number, int | float) for number in value)
        return pd.Series(value, index=range(100, 100 + len(value))) if is_flat else value

    @wraps(function)
    def call(*positional, **named):
        return function(*map(as_series, positional), **{name: as_series(value) for name, value in named.items()})

    return call


@pytest.mark.parametrize("name", MODULES_WITH_EXAMPLES)
def test_the_examples_give_what_they_show(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert not failures_of(examples_of(importlib.import_module(name)))


@pytest.mark.parametrize("name", sorted(set(PUBLIC_MODULES) & set(MODULES_WITH_EXAMPLES)))
def test_the_examples_give_the_same_with_series_for_lists(name, monkeypatch):
    module = importlib.import_module(name)
    examples = examples_of(module)
    for member_name, member in public_members(module, name).items():
        if not inspect.isclass(member):
            monkeypatch.setattr(module, member_name, given_series(member))
    assert not failures_of(examples)


@pytest.mark.parametrize("name", PUBLIC_MODULES)
def test_everything_public_in_demography_is_documented(name):
    lacking = {}
    for member_name, member in public_members(importlib.import_module(name), name).items():
        lacking[member_name] = list(gaps(member))
        for method_name, method in public_members(member, name).items() if inspect.isclass(member) else ():
            lacking[f"{member_name}.{method_name}"] = list(gaps(method, is_method=True))
    assert {member_name: missing for member_name, missing in lacking.items() if missing} == {}


def test_an_incomplete_docstring_is_noticed():
    def rate(deaths, years):
        """Of deaths

        Parameters
        ----------
        deaths : float
            The deaths.
        years : float
        """

    assert list(gaps(rate)) == [
        "a sentence on its first line",
        "Parameters that are exactly ['deaths', 'years']",
        "Returns",
        "References",
        "Examples",
        "an example that calls it",
    ]


def test_the_api_reference_shows_everything_public():
    pages = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs" / "api").glob("*.md"))
    shown = {name.rpartition(".")[2] for name in re.findall(r"^::: (\S+)", pages, re.M)}
    assert {name.rpartition(".")[2] for name in [*PUBLIC_MODULES, *cabalidad.__all__]} <= shown

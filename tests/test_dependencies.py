"""Whatever the code imports is declared in pyproject.toml, and belongs to the public interface of its library."""

import ast
import re
import sys
import tomllib
from functools import cache
from importlib.metadata import packages_distributions

import pytest

from tests.support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
OUR_PACKAGES = {"cabalidad", "tests", "tools", "benchmarks"}
# These have no underscore, but their libraries' manuals do not offer them.
INTERNAL_MODULES = ("weasyprint.text.ffi", "pandas.core", "numpy.core", "pandera.backends", "pandera.io.pandas_io")
# This has an underscore, but is in the API reference of python-docx.
DOCUMENTED_NAMES = ("docx.table._Cell",)

distributions_of = cache(packages_distributions)


def project_name(requirement):
    return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def providers(package):
    """Names the projects that install a package. One that is not installed is taken to have the package's name."""
    return map(project_name, distributions_of().get(package, [package]))


def imported_names(source):
    """Yields the dotted name of everything imported, by a statement or by `import_module` with a constant name."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Import():
                yield from (alias.name for alias in node.names)
            case ast.ImportFrom(level=0):
                yield from (f"{node.module}.{alias.name}" for alias in node.names)
            case ast.Call(
                func=ast.Name("import_module") | ast.Attribute(attr="import_module"), args=[ast.Constant(name)]
            ):
                yield name


@cache
def third_party_imports(folder):
    paths = sorted((ROOT / folder).rglob("*.py"))
    # A script may import the scripts beside it.
    not_third_party = {*sys.stdlib_module_names, *OUR_PACKAGES, *(path.stem for path in (ROOT / folder).glob("*.py"))}
    return [
        (path.relative_to(ROOT).as_posix(), name)
        for path in paths
        for name in imported_names(path.read_text(encoding="utf-8"))
        if name.partition(".")[0] not in not_third_party
    ]


def is_private(name):
    if name in DOCUMENTED_NAMES:
        return False
    has_underscore = any(part.startswith("_") and not part.endswith("__") for part in name.split("."))
    return has_underscore or f"{name}.".startswith(tuple(f"{module}." for module in INTERNAL_MODULES))


@pytest.mark.parametrize("folder", ["report", "tests", "tools", "benchmarks"])
def test_every_import_is_declared(folder):
    extras = [] if folder == "report" else PROJECT["optional-dependencies"].values()
    declared = {project_name(requirement) for group in [PROJECT["dependencies"], *extras] for requirement in group}
    undeclared = [
        (path, name)
        for path, name in third_party_imports(folder)
        if declared.isdisjoint(providers(name.partition(".")[0]))
    ]
    assert undeclared == []


def test_the_package_imports_nothing_private():
    imports = third_party_imports("report")
    assert ("report/cabalidad/demography/lines.py", "numpy") in imports
    assert [(path, name) for path, name in imports if is_private(name)] == []


def test_private_imports_are_noticed():
    source = (
        "import numpy._core\nfrom a import _b, __version__\nimport_module('weasyprint.text.ffi')\nimport scipy.stats"
    )
    assert list(filter(is_private, imported_names(source))) == ["numpy._core", "a._b", "weasyprint.text.ffi"]

"""The Jinja environments of the bundled templates."""

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from cabalidad.common.language import Language
from cabalidad.common.resources import bundled
from cabalidad.common.text import _, ngettext, number


def new_environment(kind: type[Environment] = Environment) -> Environment:
    """Every value is escaped, so that users' text stays text."""
    loader = FileSystemLoader(bundled("templates"))
    return kind(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def translating_environment(translate: Language) -> Environment:
    """Its templates can hold messages of their own, and put a Text into words with the filter `translate`."""
    environment = new_environment()
    environment.filters["translate"] = translate
    environment.globals |= {
        "_": lambda template, **values: translate(_(template, **values)),
        "ngettext": lambda *forms_and_count, **values: translate(ngettext(*forms_and_count, **values)),
        "number": number,
    }
    return environment

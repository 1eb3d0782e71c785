"""Turns numpydoc docstrings into Markdown for the site's API reference. mkdocstrings loads this as an extension.

Its own reader of numpydoc takes "array_like, shape (..., ages)" for a Python expression, repeats an entry such as
"x, y" for each name, and shows the first choice of a required option as its default. Here entries stay as written.
"""

import re
import textwrap

from griffe import Extension, Object

SECTION_HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.M)
ENTRY = re.compile(r"^(?:(\S.*?) : )?(\S.*)((?:\n+ +.*)*)", re.M)
DOCTEST = re.compile(r"^>>> .*(?:\n.+)*", re.M)
SECTIONS_OF_ENTRIES = ("Parameters", "Attributes", "Returns", "Yields", "Raises", "Warns")


class NumpydocAsMarkdown(Extension):
    def on_instance(self, *, obj: Object, **_others: object) -> None:
        if obj.docstring:
            obj.docstring.value = as_markdown(obj.docstring.value)


def as_markdown(docstring: str) -> str:
    opening, *parts = SECTION_HEADING.split(docstring)
    sections = [opening]
    for heading, text in zip(parts[::2], parts[1::2], strict=True):
        sections += [f"**{heading}**", ENTRY.sub(_definition, text) if heading in SECTIONS_OF_ENTRIES else text]
    return DOCTEST.sub(r"```pycon\n\g<0>\n```", "\n\n".join(sections))


def _definition(entry: re.Match[str]) -> str:
    names, kind, description = entry.groups()
    term = f"`{names}` : *{kind}*" if names else f"*{kind}*"
    return f"{term}\n:   {textwrap.dedent(description).strip()}\n"

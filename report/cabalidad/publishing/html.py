"""The report as one self-contained HTML file."""

import base64
from collections import Counter
from collections.abc import Mapping
from importlib.metadata import version
from numbers import Real

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from cabalidad.common.language import Language
from cabalidad.common.resources import bundled
from cabalidad.common.text import _
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.document import Block, Document, Figure, Table
from cabalidad.publishing.fonts import FACES
from cabalidad.publishing.formulas import formula_svg
from cabalidad.publishing.wording import DOUBT_MARK


def render_html(document: Document, drawings: Mapping[str, bytes], say: Language) -> str:
    """`drawings` holds each figure's SVG, by name."""
    environment = Environment(
        loader=FileSystemLoader(bundled("templates")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"say": say, "data_url": _data_url}
    environment.globals |= {
        "_": lambda template, **values: say(_(template, **values)),
        "kind": lambda block: type(block).__name__,
        "numbers": _numbers(document),
        "cells": lambda table: _cells(table, say),
        "drawings": drawings,
        "formula_svg": formula_svg,
    }
    return environment.get_template("report.html.j2").render(
        document=document, language=say.code, faces=FACES, version=version("cabalidad")
    )


def _numbers(document: Document) -> dict[Block, int]:
    counts: Counter[type] = Counter()
    numbers: dict[Block, int] = {}
    for block in document.blocks():
        if isinstance(block, Table | Figure):
            counts[type(block)] += 1
            numbers[block] = counts[type(block)]
    return numbers


def _cells(table: Table, say: Language) -> dict[str, object]:
    def cell(column: Column, value: object) -> str:
        text = say(value, column.format)
        if isinstance(value, Real):
            return text.replace("-", "−")
        if column.format and text.endswith(DOUBT_MARK):  # the mark hangs, so that the digits stay in line
            return Markup('{}<span class="mark">{}</span>').format(text.removesuffix(DOUBT_MARK), DOUBT_MARK)
        return text

    columns = table.columns
    totals = [cell(column, column.total) for column in columns]
    return {
        "numeric": [
            bool(column.format) or all(isinstance(value, Real) for value in column.values) for column in columns
        ],
        "rows": list(zip(*([cell(column, value) for value in column.values] for column in columns), strict=True)),
        "totals": [say(_("Total")), *totals[1:]] if any(totals) else None,
    }


def _data_url(content: bytes, media_type: str = "image/svg+xml") -> Markup:
    return Markup(f"data:{media_type};base64,{base64.b64encode(content).decode()}")

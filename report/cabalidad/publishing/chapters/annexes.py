"""Methods not applied, and works cited."""

from cabalidad.common.text import _, joined
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.document import Bullets, Section, Table
from cabalidad.publishing.wording import citation
from cabalidad.synthesis.analysis import Analysis


def not_applied(analysis: Analysis) -> Section:
    runs = [run for run in analysis.runs if not run.applied]
    columns = [
        Column(_("Method"), [run.method.title for run in runs]),
        Column(_("What it lacks"), [joined(*run.lacks) for run in runs]),
    ]
    return Section(_("Methods not applied"), [Table(_("Methods that the data did not allow"), columns)] if runs else [])


def references(analysis: Analysis) -> Section:
    cited = {reference for run in analysis.applied for reference in run.method.references}
    works = sorted(cited, key=lambda reference: (reference.authors, reference.year or 0, reference.publication))
    items = [joined(citation(work), work.publication, by=". ") for work in works]
    return Section(_("References"), [Bullets(items, style="references")] if items else [])

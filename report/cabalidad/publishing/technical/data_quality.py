"""The exhibits on the quality of the data: a scorecard, the indices of age reporting, and the figures."""

from cabalidad.common.findings import SEVERITIES, Finding, by_severity
from cabalidad.common.text import Text, _
from cabalidad.methods.framework.exhibits import Column
from cabalidad.publishing.document import Block, Table
from cabalidad.publishing.technical.data_quality_figures import figures
from cabalidad.publishing.technical.data_quality_indices import index_tables
from cabalidad.quality.aspects import ASPECTS, Aspect
from cabalidad.quality.coverage import aspects_with_data
from cabalidad.quality.declaration import CHECKS
from cabalidad.synthesis.analysis import Analysis


def data_quality(analysis: Analysis) -> list[Block]:
    """Gives the exhibits of the chapter, the scorecard first."""
    return [_scorecard(analysis), *index_tables(analysis), *figures(analysis.study)]


def _scorecard(analysis: Analysis) -> Table:
    by_aspect: dict[Aspect, list[Finding]] = {aspect: [] for aspect in ASPECTS}
    for finding in by_severity(
        finding for finding in analysis.data_findings if finding.table or finding.severity != "note"
    ):
        by_aspect[CHECKS[finding.check].aspect if finding.check in CHECKS else "structure"].append(finding)
    with_data = aspects_with_data(analysis.study)

    def verdict(aspect: Aspect) -> Text:
        if by_aspect[aspect]:
            return SEVERITIES[by_aspect[aspect][0].severity]
        return _("No check failed") if aspect in with_data else _("Not assessable")

    columns = [
        Column(_("Aspect"), list(ASPECTS.values())),
        Column(_("Gravest finding"), [verdict(aspect) for aspect in ASPECTS]),
        *(
            Column(
                head,
                [sum(finding.severity == severity for finding in findings) for findings in by_aspect.values()],
                ",.0f",
            )
            for severity, head in (("error", _("Errors")), ("warning", _("Warnings")), ("note", _("Notes")))
        ),
    ]
    if len(analysis.study.areas) > 1:
        areas = [
            len({finding.area for finding in findings if finding.severity != "note"} - {""})
            for findings in by_aspect.values()
        ]
        columns.append(Column(_("Areas with errors or warnings"), areas, ",.0f"))
    note = _(
        "The checks look only for certain large faults, and allow for chance. Data that pass them may still have "
        "faults, which the figures can show."
    )
    return Table(_("Scorecard of the data"), columns, note)

"""How the results of an analysis look in a notebook."""

from cabalidad.common.language import Language
from cabalidad.common.text import _, number
from cabalidad.publishing.main_estimates import main_estimates
from cabalidad.publishing.report_context import FEW_AREAS, ReportContext
from cabalidad.publishing.templating import new_environment
from cabalidad.publishing.verdict_lines import verdict_lines

_MOST_ROWS = 24


def overview(context: ReportContext, counts: str, translate: Language) -> str:
    """Gives the verdict and the main estimates as HTML. Of many areas only the whole is shown, if there is one."""
    study = context.study
    areas = [study.whole] if study.whole else study.areas[:FEW_AREAS]
    columns = main_estimates(context, context.leading_headlines, areas)
    cells = [[translate(_rounded(value)) for value in column.values] for column in columns]
    rows = list(zip(*cells, strict=True))
    is_partial = len(rows) > _MOST_ROWS or len(areas) < len(study.areas)
    return (
        new_environment()
        .get_template("notebook.html.j2")
        .render(
            title=translate(context.title),
            verdicts=[translate(line) for line in verdict_lines(context.analysis)],
            heads=[translate(column.head) for column in columns],
            numeric=[bool(column.format) for column in columns],
            rows=rows[:_MOST_ROWS],
            remark=translate(_("These are only some of the main estimates.")) if is_partial else "",
            counts=counts,
        )
    )


def _rounded(value: object) -> object:
    """Three significant digits suit a completeness, a life expectancy and a rate per 1,000 alike."""
    return number(value, ".3g" if abs(value) < 999 else ",.0f") if isinstance(value, float) else value

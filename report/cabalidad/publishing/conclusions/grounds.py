"""The methods that the conclusions rest on, whose formulas and worksheets the paper must show."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from cabalidad.methods.framework.method import Reference
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.age_structure import Standardization
from cabalidad.publishing.conclusions.measurements import Measurement
from cabalidad.publishing.conclusions.registration import Evidence
from cabalidad.publishing.conclusions.setting import Setting, Source
from cabalidad.publishing.report_context import AreaResult
from cabalidad.synthesis.recommended.cases import CHILD_METHODS

_MOST_AREAS_ASKED = 50


@dataclass
class Grounds:
    run: MethodRun
    cases: list[AreaResult] = field(default_factory=list)
    """Those whose worksheets are printed."""
    gives_interval: bool = False
    source: Source | None = None
    """Of the joint fit."""

    @property
    def is_joint_fit(self) -> bool:
        return self.run.method.topic == "synthesis"

    @property
    def references(self) -> tuple[Reference, ...]:
        return self.run.method.references


def grounds(setting: Setting, evidence: Evidence | None, standardization: Standardization | None) -> Iterator[Grounds]:
    """Worksheets are those of the population that the paper leads with. A paper about areas has only formulas.

    The fit to one census has no worksheet of its own, since it rests on that of the growth balance.
    """
    fits = [fit for fit in setting.fits if fit.measurable]
    for run in setting.context.of_topic("synthesis"):
        for kind in sorted({fit.source for fit in fits}):
            yield Grounds(
                run, [fits[0].shown] if setting.lead is not None and kind != "one_census" else [], source=kind
            )
    found: dict[str, Grounds] = {}

    def add(method_id: str, shown: AreaResult | None, gives_interval: bool = False) -> None:
        if run := setting.run(method_id):
            own = found.setdefault(method_id, Grounds(run))
            own.gives_interval |= gives_interval
            own.cases += [shown] if shown and not own.cases and shown.area == setting.lead else []

    for shown in (evidence.line, evidence.ratios) if evidence else ():
        add(shown.result.method_id, shown)
    for area in setting.subjects[:_MOST_AREAS_ASKED]:
        for estimate in setting.measurements.of_area(area, setting.sex):
            if source := _source(setting, estimate):
                add(source.result.method_id, source, estimate.has_interval)
    for run, shown in standardization.cases if standardization else ():
        found[run.method.id] = Grounds(run, [shown] if setting.few_parts else [])
    yield from found.values()


def _source(setting: Setting, estimate: Measurement) -> AreaResult | None:
    """Finds the single method's result that a figure was taken from. Births may be filed under their mothers."""
    measured_children = estimate.quantity is quantities.Q5 and estimate.basis == "estimated"
    names = [estimate.method.id] if estimate.method else CHILD_METHODS if measured_children else []
    cases = (setting.last_case(name, estimate.area, sex) for name in names for sex in (estimate.sex, "both", "female"))
    return next(filter(None, cases), None)

"""The methods that the conclusions rest on, whose formulas and worksheets the paper must show."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from cabalidad.methods.framework.method import Reference
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.age_structure import Standardization
from cabalidad.publishing.conclusions.measurements import Measurement
from cabalidad.publishing.conclusions.registration import StandardGraphs
from cabalidad.publishing.conclusions.setting import Setting, Source
from cabalidad.publishing.report_context import AreaResult
from cabalidad.synthesis.recommended.cases import CHILD_METHODS

_MOST_AREAS_ASKED = 50


@dataclass
class Grounds:
    """A method that the conclusions rest on."""

    run: MethodRun
    cases: list[AreaResult] = field(default_factory=list)
    """The results whose worksheets are printed."""
    gives_interval: bool = False
    source: Source | None = None
    """What the joint fit sets the deaths against, or None for any other method."""

    @property
    def is_joint_fit(self) -> bool:
        return self.run.method.topic == "synthesis"

    @property
    def references(self) -> tuple[Reference, ...]:
        return self.run.method.references


def grounds(
    setting: Setting, evidence: StandardGraphs | None, standardization: Standardization | None
) -> Iterator[Grounds]:
    """Yields the methods that the annex describes.

    Worksheets are those of the population that the paper leads with. A paper about areas has only formulas. The fit to
    one census has no worksheet of its own, since it rests on that of the growth balance.
    """
    fits = [fit for fit in setting.fits if fit.measurable]
    for run in setting.context.of_topic("synthesis"):
        for kind in sorted({fit.source for fit in fits}):
            yield Grounds(
                run, [fits[0].area_result] if setting.lead is not None and kind != "one_census" else [], source=kind
            )
    by_method: dict[str, Grounds] = {}

    def add(method_id: str, area_result: AreaResult | None, gives_interval: bool = False) -> None:
        if run := setting.run(method_id):
            of_method = by_method.setdefault(method_id, Grounds(run))
            of_method.gives_interval |= gives_interval
            if area_result and not of_method.cases and area_result.area == setting.lead:
                of_method.cases.append(area_result)

    for area_result in (evidence.line, evidence.ratios) if evidence else ():
        add(area_result.result.method_id, area_result)
    for area in setting.subjects[:_MOST_AREAS_ASKED]:
        for estimate in setting.measurements.of_area(area, setting.sex):
            if source := _source(setting, estimate):
                add(source.result.method_id, source, estimate.has_interval)
    for run, area_result in standardization.cases if standardization else ():
        by_method[run.method.id] = Grounds(run, [area_result] if setting.few_parts else [])
    yield from by_method.values()


def _source(setting: Setting, estimate: Measurement) -> AreaResult | None:
    """Finds the single method's result that an estimate was taken from. Births may be filed under their mothers."""
    measured_children = estimate.quantity is quantities.Q5 and estimate.basis == "estimated"
    names = [estimate.method.id] if estimate.method else CHILD_METHODS if measured_children else []
    cases = (setting.last_case(name, estimate.area, sex) for name in names for sex in (estimate.sex, "both", "female"))
    return next(filter(None, cases), None)

"""What the chapters of the paper share: the conclusions, the voice, and each exhibit, made once and printed once."""

from functools import cached_property

from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.age_structure import Standardization
from cabalidad.publishing.conclusions.ages import AgeReporting
from cabalidad.publishing.conclusions.comparison import MethodsCompared
from cabalidad.publishing.conclusions.deciding import Conclusions
from cabalidad.publishing.conclusions.differences import AreaSpread
from cabalidad.publishing.conclusions.mortality import DatedReports, Hump, LifeTables
from cabalidad.publishing.conclusions.outlook import Fitness
from cabalidad.publishing.conclusions.registration import ChildCohorts, Tally
from cabalidad.publishing.document import Figure, Table
from cabalidad.publishing.paper.exhibits import (
    ages,
    areas,
    key_estimates,
    methods,
    mortality,
    registration,
    standardization,
)
from cabalidad.publishing.paper.sentences import differences
from cabalidad.publishing.paper.sentences.registration import tally_in_a_line
from cabalidad.publishing.paper.voice import Voice


class Draft:
    """The paper while it is being written.

    The exhibits here are those that the first page may take from a chapter, which then only cites them.
    """

    def __init__(self, conclusions: Conclusions) -> None:
        self.conclusions = conclusions
        self.setting = conclusions.setting
        self.voice = Voice.of(conclusions.setting, conclusions.first(Fitness))
        self._printed: set[Table | Figure] = set()

    def print_here(self, *exhibits: Table | Figure | None) -> list[Table | Figure]:
        """Gives those of these exhibits that have not been printed yet, and notes that they now are."""
        new = [exhibit for exhibit in exhibits if exhibit and exhibit not in self._printed]
        self._printed.update(new)
        return new

    @cached_property
    def main_table(self) -> Table | None:
        only_rates = self.standardization and not self.conclusions.first(Tally) and self.setting.few_parts
        if self.setting.lead is None and only_rates:
            return self.rates_table
        return key_estimates.first_page_table(self.conclusions, self.voice)

    @cached_property
    def standardization(self) -> Standardization | None:
        return self.conclusions.first(Standardization)

    @cached_property
    def rates_table(self) -> Table | None:
        return standardization.rates_table(self.standardization, self.voice) if self.standardization else None

    @cached_property
    def arrows_figure(self) -> Figure | None:
        return standardization.arrows_figure(self.standardization) if self.standardization else None

    @cached_property
    def methods_figure(self) -> Figure | None:
        compared = self.conclusions.first(MethodsCompared)
        return (
            methods.completeness_by_method(compared, self.setting, self.voice)
            if compared and self.setting.lead is not None
            else None
        )

    @cached_property
    def ages_figure(self) -> Figure | None:
        reporting = self.conclusions.first(AgeReporting)
        return ages.ages_figure(reporting) if reporting else None

    @cached_property
    def cohorts_figure(self) -> Figure | None:
        cohorts = self.conclusions.first(ChildCohorts)
        return registration.cohorts_figure(cohorts) if cohorts else None

    @cached_property
    def death_rates_figure(self) -> Figure | None:
        tables = self.conclusions.first(LifeTables)
        return mortality.death_rates_figure(tables, self.conclusions.first(Hump)) if tables else None

    @cached_property
    def dated_figure(self) -> Figure | None:
        reports = self.conclusions.all(DatedReports)
        return mortality.dated_figure(reports) if reports else None

    @cached_property
    def areas_figure(self) -> Figure | None:
        spread = self.conclusions.first(AreaSpread)
        tally = next((tally for tally in self.conclusions.all(Tally) if tally.level == "parts"), None)
        if spread is None or (spread.estimates[0].basis == "registered" and self.standardization):
            return None
        by_verdict = tally and spread.quantity is quantities.COMPLETENESS
        title = tally_in_a_line(tally) if tally and by_verdict else differences.area_spread_in_a_line(spread)
        return areas.areas_figure(spread, title, self.setting)

"""How late the deaths and the births are registered, where the records give both dates."""

from collections.abc import Iterator
from dataclasses import dataclass

from cabalidad.publishing.conclusions.setting import Setting
from cabalidad.reading.records.result import Delays, YearOfEvents

_NOTABLE = 0.005


@dataclass(frozen=True)
class LateRegistration:
    delays: Delays
    unfinished: list[YearOfEvents]
    """The years that still lack a notable share of their registrations, from the one that lacks most."""
    of_all_areas: bool
    """Whether it must be said that the delays are those of the areas together."""

    @property
    def is_negligible(self) -> bool:
        return self.delays.late < _NOTABLE


def late_registration(setting: Setting) -> Iterator[LateRegistration]:
    """The delays are those of all the records, and so have no place in a paper about some of the areas."""
    study = setting.study
    for delays in study.delays:
        unfinished = [year for year in delays.years[::-1] if year.share_lacking >= _NOTABLE]
        unfinished.sort(key=lambda year: -year.share_lacking)
        yield LateRegistration(delays, unfinished, setting.lead is None)

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from cabalidad.cli.invocation import DebugOption, LangOption, invocation, translate_help
from cabalidad.common.text import _

NAME = "simulate"
POSITION = 10
HELP = _("Write an invented study whose truth is known, with the faults that you choose.")


class PlantedFault(StrEnum):
    migration = "migration"
    heaping = "heaping"
    overstatement = "overstatement"
    coverage = "coverage"
    undercount = "undercount"
    slope = "slope"


def run(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help=translate_help(_("A new or empty folder.")))],
    fault: Annotated[
        list[PlantedFault] | None, typer.Option(help=translate_help(_("A fault of the data. May be repeated.")))
    ] = None,
    completeness: Annotated[
        float, typer.Option(min=0.05, max=1, help=translate_help(_("Share of adult deaths registered.")))
    ] = 0.8,
    size: Annotated[
        int, typer.Option(min=100, max=10**10, help=translate_help(_("People in a typical area.")))
    ] = 2_000_000,
    areas: Annotated[int, typer.Option(min=1, max=100_000, help=translate_help(_("Number of areas.")))] = 1,
    interval: Annotated[float, typer.Option(min=1, max=30, help=translate_help(_("Years between the censuses.")))] = 10,
    seed: Annotated[int, typer.Option(min=0, help=translate_help(_("The same seed gives the same study.")))] = 1,
    noise: Annotated[bool, typer.Option(help=translate_help(_("Add the noise of chance to every count.")))] = True,
    single_ages: Annotated[
        bool, typer.Option("--single-ages", help=translate_help(_("Tabulate by single age.")))
    ] = False,
    all_tables: Annotated[
        bool, typer.Option("--all-tables", help=translate_help(_("Write every kind of table, migration included.")))
    ] = False,
    lang: LangOption = None,
    debug: DebugOption = False,
) -> None:
    with invocation(lang, debug) as call:
        from cabalidad.demography.simulation.variety import FAULT_NAMES
        from cabalidad.study.simulated.writing import Recipe, write_simulated

        faults = tuple(name for name in FAULT_NAMES if name in (fault or ()))
        recipe = Recipe(seed, areas, size, completeness, interval, faults, noise, single_ages, all_tables)
        write_simulated(recipe, folder, call.translate)
        call.tell(_("The study is in {path}, and its true values in truth.csv.", path=str(folder)))

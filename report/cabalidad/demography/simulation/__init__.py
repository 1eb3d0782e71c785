"""Invented populations whose truth is known, and the faulty censuses and registers that would be made of them."""

from cabalidad.demography.simulation.observation import Observed, observe
from cabalidad.demography.simulation.projection import History, project
from cabalidad.demography.simulation.scenario import Faults, Scenario

__all__ = ["Faults", "History", "Observed", "Scenario", "observe", "project"]

"""Completeness of death registration, fitted together with the faults that bias the classical methods. Our own."""

from cabalidad.demography.joint_fit.fit import JointFit, joint_fit
from cabalidad.demography.joint_fit.model import Evidence
from cabalidad.demography.joint_fit.patterns import Stocks

__all__ = ["Evidence", "JointFit", "Stocks", "joint_fit"]

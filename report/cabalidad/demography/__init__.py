"""The mathematics, as plain functions on numpy arrays.

The last axis is age. Leading axes are anything: areas, sexes, simulated draws. A parameter such as a growth rate has
the leading axes alone. A population without an answer gives NaN, and the others go on. Rates are per 1 and per year.
Lists, pandas Series and integers are taken as arrays of floats, and an option that does not exist raises ValueError.
"""

from importlib import import_module
from types import ModuleType

# The published methods are public. Our own fit, the simulator and the small aids may change, and are not.
__all__ = [
    "age_heaping",
    "age_sex_accuracy",
    "child_survival",
    "cohorts",
    "extinct_generations",
    "growth_balance",
    "infant_rates",
    "kin_survival",
    "life_table",
    "lines",
    "log_quadratic",
    "logit_system",
    "model_tables",
    "parities",
    "registration",
    "stable",
    "survival_table",
    "survivor_curves",
    "un_1982",
    "variable_r",
]


def __getattr__(name: str) -> ModuleType:
    if name in __all__:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__

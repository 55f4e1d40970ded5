"""Calculations that need no records, for the `calculate` command and the API.

Every subclass of `Calculation` in this package is offered under its `name`.
"""

import importlib
import pkgutil

from testdata.api.calculations.base import Calculation

for _module in pkgutil.iter_modules(__path__):
    importlib.import_module(f"{__name__}.{_module.name}")

CALCULATIONS = {calculation.name: calculation for calculation in Calculation.__subclasses__()}

"""The refusal that every formula raises, and the checks that they share."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from testdata.engineering.i18n import gettext as _

Floats = NDArray[np.float64]


class InputError(ValueError):
    """No honest result exists. `field` names the input; the text gives the cause and remedy."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(field, message)
        self.field = field
        self.message = message

    def __str__(self) -> str:
        return self.message


def require_finite(**values: float) -> None:
    for field, value in values.items():
        if not math.isfinite(value):
            raise InputError(field, _("Enter a finite number."))


def require_positive(**values: float) -> None:
    require_finite(**values)
    for field, value in values.items():
        if value <= 0:
            raise InputError(field, _("Enter a number above zero, not %g.") % value)


def require_kt(kt: float) -> None:
    require_finite(kt=kt)
    if kt < 1:
        raise InputError("kt", _("Kt is never below 1. Check the value %(kt)g.") % {"kt": kt})


def finite_array(field: str, values: ArrayLike) -> Floats:
    """A read-only, one-dimensional copy of `values`."""
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError, OverflowError):
        array = np.array(np.nan)
    if array.ndim != 1 or not np.isfinite(array).all():
        raise InputError(field, _("Enter a list of finite numbers."))
    array.flags.writeable = False
    return array

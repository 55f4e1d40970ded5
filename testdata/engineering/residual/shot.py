"""The size of a shot, from the designation by which a shop orders it."""

import re

MM_PER_INCH = 25.4
_CAST = re.compile(r"(?:AS[RH]|S)[ -]?(\d{2,4})", re.IGNORECASE)
_CUT_WIRE = re.compile(r"(?:AWC[RHS]|[SC]?CW)[ -]?(\d{2})", re.IGNORECASE)


def nominal_shot_mm(designation: str) -> float | None:
    """The size that an SAE designation names, or None for any other.

    Cast shot is numbered in ten-thousandths of an inch, so S230 is 0.58 mm. Cut wire is numbered
    in thousandths, so CW28 is 0.71 mm.
    """
    if cast := _CAST.fullmatch(designation.strip()):
        return round(int(cast[1]) / 10_000 * MM_PER_INCH, 2)
    if wire := _CUT_WIRE.fullmatch(designation.strip()):
        return round(int(wire[1]) / 1000 * MM_PER_INCH, 2)
    return None

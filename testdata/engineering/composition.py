"""An alloy's chemical composition: read as certificates and papers write it, and in mass %."""

import re
from collections.abc import Mapping
from decimal import Decimal

from testdata.engineering.checks import InputError
from testdata.engineering.i18n import gettext as _
from testdata.engineering.properties.stated import BOUND_PATTERN, SIGNS, Bound, Stated, bound_of

# fmt: off
ELEMENTS = {
    "C": 12.011, "Si": 28.085, "Mn": 54.938, "P": 30.974, "S": 32.06, "Cr": 51.996, "Ni": 58.693,
    "Mo": 95.95, "Cu": 63.546, "V": 50.942, "W": 183.84, "Al": 26.982, "Ti": 47.867, "Nb": 92.906,
    "Co": 58.933, "B": 10.81, "N": 14.007, "O": 15.999, "H": 1.008, "Fe": 55.845, "Mg": 24.305,
    "Zn": 65.38, "Zr": 91.224, "Sn": 118.71, "Ag": 107.87, "As": 74.922, "Au": 196.97,
    "Ba": 137.33, "Be": 9.0122, "Bi": 208.98, "Ca": 40.078, "Cd": 112.41, "Ce": 140.12,
    "Cl": 35.45, "Dy": 162.5, "Er": 167.26, "Eu": 151.96, "Ga": 69.723, "Gd": 157.25, "Ge": 72.63,
    "Hf": 178.49, "Hg": 200.59, "Ho": 164.93, "In": 114.82, "Ir": 192.22, "K": 39.098,
    "La": 138.91, "Li": 6.94, "Lu": 174.97, "Na": 22.99, "Nd": 144.24, "Os": 190.23, "Pb": 207.2,
    "Pd": 106.42, "Pr": 140.91, "Pt": 195.08, "Re": 186.21, "Rh": 102.91, "Ru": 101.07,
    "Sb": 121.76, "Sc": 44.956, "Se": 78.971, "Sm": 150.36, "Sr": 87.62, "Ta": 180.95,
    "Tb": 158.93, "Te": 127.6, "Th": 232.04, "Tl": 204.38, "Tm": 168.93, "U": 238.03, "Y": 88.906,
    "Yb": 173.05,
}
"""IUPAC's abridged standard atomic weights. The elements of a mill certificate come first."""
# fmt: on

Shares = Mapping[str, float | None]
"""Per cent of each element. None marks the balance: the element that makes up the rest."""


class BoundedShare(float):
    """A share that a certificate only bounds, as in S <0.005."""

    bound: Bound

    def __new__(cls, pct: float, bound: Bound) -> "BoundedShare":
        share = super().__new__(cls, pct)
        share.bound = bound
        return share


_BALANCE = r"balance|bal\.?|rest|base|основа|осн\.?|остальное|ост\.?"
_SHARE = re.compile(
    r"(?P<symbol>[^\W\d_]{1,2}?)[\s:=]*"
    rf"(?:(?P<sign>{BOUND_PATTERN})?\s*(?P<number>\d+(?:[.,]\d+)?|\.\d+)\s*%?|{_BALANCE})"
    r"(?:[\s,;/-]+|(?=[^\W\d_])|$)",
    re.IGNORECASE,
)
_LATIN = str.maketrans("АВСЕНКМОРТУасеору", "ABCEHKMOPTYaceopy")
_ROUNDING_PCT = 0.05
"""How far a share that is printed with one decimal may lie from its true value."""


def read(text: str) -> dict[str, float | None]:
    """The shares in "C 0.4, S <0.005, Cr 1,0; Fe bal.", "Co20.0-Cr20.0-…" or "Zr55Cu30Al10Ni5"."""
    shares: dict[str, float | None] = {}
    rest = text.strip()
    rounding = 0.0  # How far the printed shares may add up beyond 100 % by rounding alone.
    while rest:
        found = _SHARE.match(rest)
        if found is None:
            message = _(
                "“%s” cannot be read. Write each element with one number or bound, as in "
                "C 0.4, S <0.005, Fe bal. Ranges belong in a specification."
            )
            raise InputError("composition", message % rest[:30])
        symbol = _symbol(found["symbol"], shares)
        shares[symbol] = None
        if found["number"]:
            number = found["number"].replace(",", ".")
            shares[symbol] = float(number)
            if found["sign"]:
                shares[symbol] = BoundedShare(float(number), bound_of(found["sign"]))
            decimal_places = len(number.partition(".")[2])
            rounding += min(_ROUNDING_PCT, 0.5 * 0.1**decimal_places)
        rest = rest[found.end() :]
    if list(shares.values()).count(None) > 1:
        raise InputError("composition", _("Only one element can be the balance."))
    if total(shares) > 100 + rounding + 1e-9 or any((pct or 0) > 100 for pct in shares.values()):
        message = _("The elements add up to %g %%, which is over 100 %%. Check them.")
        raise InputError("composition", message % total(shares))
    return shares


def written(shares: Shares) -> str:
    """The text that `read` takes back, the same in every language."""
    return ", ".join(f"{symbol} {_written_share(pct)}" for symbol, pct in shares.items())


def _written_share(pct: float | None) -> str:
    if pct is None:
        return "bal."
    digits = format(Decimal(f"{pct:.10g}"), "f")  # A trace is 0.00002, never 2e-05.
    return SIGNS[_bound_of(pct)] + digits


def _bound_of(pct: float | None) -> Bound:
    return pct.bound if isinstance(pct, BoundedShare) else Bound.EXACT


def total(shares: Shares) -> float:
    """The sum of the stated shares, without the balance and those that are only below a bound."""
    return sum(pct or 0 for pct in shares.values() if _bound_of(pct) != Bound.BELOW)


def is_whole(shares: Shares) -> bool:
    """Whether the stated shares leave no more than a rounding or a trace unnamed."""
    return total(shares) >= 99


def mass_pct(shares: Shares, atomic: bool = False) -> dict[str, float]:
    """Each element's share by mass. From atomic shares x, it is w = x A / Σ x A.

    A is the atomic weight. The sum runs over the whole alloy, so atomic shares must name all of it.
    An element that is only bounded has no value, and is left out.
    """
    balance = round(max(100 - total(shares), 0), 8)
    pcts = {symbol: balance if pct is None else pct for symbol, pct in shares.items()}
    if not atomic:
        return {symbol: pct for symbol, pct in pcts.items() if not _bound_of(pct)}
    if not is_whole(pcts):
        message = _(
            "The atomic shares add up to only %g %%, so they give no shares by mass. "
            "Name the element that makes up the rest, as in Fe bal."
        )
        raise InputError("composition", message % total(shares))
    masses = {
        symbol: pct * ELEMENTS[symbol]
        for symbol, pct in pcts.items()
        if _bound_of(pct) != Bound.BELOW
    }
    return {
        symbol: float(f"{100 * mass / total(masses):.4g}")
        for symbol, mass in masses.items()
        if not _bound_of(pcts[symbol])
    }


def stated_by_mass(shares: Shares, atomic: bool = False) -> dict[str, Stated]:
    """Each element's share by mass, or its bound. A bound in atomic per cent gives none."""
    stated = {symbol: Stated(pct) for symbol, pct in mass_pct(shares, atomic).items()}
    for symbol, pct in shares.items():
        if isinstance(pct, BoundedShare) and not atomic:
            stated[symbol] = Stated(float(pct), pct.bound)
    return stated


def _symbol(typed: str, earlier: Shares) -> str:
    """The element's symbol, which may be typed in any case or with Cyrillic look-alikes."""
    symbol = typed.translate(_LATIN).capitalize().translate(_LATIN)
    if symbol not in ELEMENTS:
        raise InputError("composition", _("“%s” is not the symbol of an alloying element.") % typed)
    if symbol in earlier:
        raise InputError("composition", _("%s is given twice.") % symbol)
    return symbol

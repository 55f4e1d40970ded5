"""What a user types into a calculator, in place of what stored records would say."""

from dataclasses import dataclass

from testdata.engineering.residual.treated_notch import TreatedNotch
from testdata.models import Lot


@dataclass(frozen=True)
class Given:
    """An input of `BatchResults`. Whatever is left empty is read from the batch's records."""

    material_class: str = ""
    ultimate_mpa: float | None = None
    yield_mpa: float | None = None
    treated_notch: TreatedNotch | None = None
    """How the finished notch is treated, in place of the steps of a stored treatment."""


NOTHING_GIVEN = Given()


@dataclass(frozen=True)
class Strengths:
    """The static strengths that a part's results are computed with."""

    ultimate_mpa: float | None
    yield_mpa: float | None
    true_fracture_mpa: float | None


def strengths_of(lot: Lot | None, given: Given) -> Strengths:
    """A typed strength replaces the lot's.

    The lot's true fracture strength belongs to the lot's ultimate strength, so it is set aside
    when the user types another.
    """
    if lot is None:
        return Strengths(given.ultimate_mpa, given.yield_mpa, None)
    ultimate_mpa = given.ultimate_mpa or lot.ultimate_mpa
    yield_mpa = given.yield_mpa or lot.yield_mpa
    if lot.ultimate_mpa is not None and ultimate_mpa != lot.ultimate_mpa:
        return Strengths(ultimate_mpa, yield_mpa, None)
    return Strengths(ultimate_mpa, yield_mpa, lot.true_fracture_strength_mpa)

"""Choosing a treatment for a notched part."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from testdata.engineering.checks import InputError, require_positive
from testdata.engineering.fem.elasticity import STEEL_POISSON
from testdata.engineering.fem.section import Section
from testdata.engineering.geometry import GROOVES, Notch, Shape, resolve_shape
from testdata.engineering.hardening.criterion import gain
from testdata.engineering.i18n import gettext as _
from testdata.engineering.profile import Profile
from testdata.engineering.residual.chain import RootStress, root_stress
from testdata.engineering.residual.treated_notch import TreatedNotch
from testdata.engineering.residual.witness import Witness

DEPTH_FACTORS = (0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4)


@dataclass(frozen=True, eq=False)
class Candidate:
    """A treatment's profile, measured on a witness or else on the smooth part itself."""

    name: str
    profile: Profile
    witness: Witness | None = None
    treated: TreatedNotch | None = None
    """How the finished notch is treated. None if the notch is cut after the treatment."""


@dataclass(frozen=True, eq=False)
class Ranked:
    name: str
    gain_mpa: float
    stress: RootStress


@dataclass(frozen=True, eq=False)
class Ranking:
    ranked: tuple[Ranked, ...]
    """The highest gain first."""
    refused: tuple[tuple[str, str], ...]
    """The name of each candidate that does not fit this part, and why."""


@dataclass(frozen=True)
class DepthGain:
    notch_depth_mm: float
    average_stress_mpa: float
    gain_mpa: float


def rank_treatments(
    shape: Shape,
    candidates: Iterable[Candidate],
    psi: float,
    poisson: float = STEEL_POISSON,
    true_fracture_strength_mpa: float | None = None,
) -> Ranking:
    """The candidates in the order of the gain that each gives this part, with one ψ for all."""
    require_positive(psi=psi)
    # A fault of the part is raised here, so that no candidate is blamed for it.
    shape.require_round()
    Section.of(shape)
    ranked, refused = [], []
    for each in candidates:
        try:
            stress = root_stress(
                shape,
                each.profile,
                each.witness,
                poisson=poisson,
                true_fracture_strength_mpa=true_fracture_strength_mpa,
                treated=each.treated,
            )
        except InputError as error:
            if error.field not in ("profile", "witness", "notch_made"):
                raise
            refused.append((each.name, error.message))
        else:
            ranked.append(Ranked(each.name, gain(psi, stress.average_stress_mpa), stress))
    return Ranking(tuple(sorted(ranked, key=lambda each: -each.gain_mpa)), tuple(refused))


def with_notch_depth(shape: Shape, depth_mm: float) -> Shape:
    """The same bar with a deeper or shallower groove. Only a semicircle changes its radius."""
    shape.require_round()
    radius_mm = None if shape.notch == Notch.SEMICIRCULAR else shape.notch_radius_mm
    return resolve_shape(
        shape.notch,
        outer_diameter_mm=shape.outer_diameter_mm,
        bore_mm=shape.bore_mm,
        notch_depth_mm=depth_mm,
        notch_radius_mm=radius_mm,
        flank_angle_deg=shape.flank_angle_deg,
    )


def gain_against_notch_depth(
    shape: Shape,
    candidate: Candidate,
    psi: float,
    depths_mm: Sequence[float] | None = None,
    poisson: float = STEEL_POISSON,
) -> tuple[DepthGain, ...]:
    """With one ψ throughout. By default, those depths around the part's own that are possible."""
    if shape.notch not in GROOVES:
        raise InputError("notch", _("Only a groove can be cut to another depth. Choose one."))
    own = Section.of(shape).depth
    depths_were_given = depths_mm is not None
    if depths_mm is None:
        depths_mm = [own * factor for factor in DEPTH_FACTORS]
    points = []
    for depth in depths_mm:
        try:
            groove = with_notch_depth(shape, depth)
            stress = root_stress(
                groove,
                candidate.profile,
                candidate.witness,
                poisson=poisson,
                treated=candidate.treated,
            )
        except InputError:
            if depths_were_given or depth == own:
                raise
        else:
            average = stress.average_stress_mpa
            points.append(DepthGain(depth, average, gain(psi, average)))
    return tuple(points)

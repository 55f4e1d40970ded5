"""From a profile on a witness or a smooth bar to the stress under the notch root."""

import math
from dataclasses import dataclass

import numpy as np

from testdata.engineering.checks import Floats, InputError, require_positive
from testdata.engineering.fem.elasticity import STEEL_POISSON
from testdata.engineering.fem.response import Response, tension_response
from testdata.engineering.fem.section import THREAD_TURNS, Section
from testdata.engineering.geometry import Shape
from testdata.engineering.hardening.criterion import averaging_weights, critical_depth
from testdata.engineering.i18n import gettext as _
from testdata.engineering.profile import MAX_STRESS_MPA, Profile, compressive_depth
from testdata.engineering.residual.balance import SmoothStress, smooth_stress
from testdata.engineering.residual.sampling import means_between, values_at
from testdata.engineering.residual.treated_notch import TreatedNotch
from testdata.engineering.residual.witness import Witness


@dataclass(frozen=True, eq=False)
class Root:
    """The residual stress under one root of a groove, a fillet or a thread."""

    number: int
    """Counted from 1, at the plain shank."""
    profile: Profile
    surface_stress_mpa: float
    average_stress_mpa: float
    uncertainty_mpa: float | None


@dataclass(frozen=True, eq=False)
class RootStress:
    """Every step from the measured profile to σ̄, the average stress under the root."""

    part_profile: Profile
    """The layer in the part before the notch is cut."""
    core_stress_mpa: float
    root_profile: Profile
    """From the governing root to the bore or the axis. Its points are not independent."""
    critical_depth_mm: float
    average_stress_mpa: float
    surface_stress_mpa: float
    uncertainty_mpa: float | None
    """One standard deviation of the average, from those of the measured points."""
    roots: tuple[Root, ...]
    """A groove's one root, or a thread's first five."""
    governing_root: int
    """The root with the least compression, and so the least gain."""
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]
    peak_angle_deg: float = 0.0
    """How far up a fillet's arc the profile is taken. It is 0 at the root of a groove."""
    unconfirmed: bool = False
    """Whether it comes from the model of a treated notch, which no measurement has confirmed."""


def root_stress(
    shape: Shape,
    profile: Profile,
    witness: Witness | None = None,
    critical_depth_mm: float | None = None,
    poisson: float = STEEL_POISSON,
    true_fracture_strength_mpa: float | None = None,
    treated: TreatedNotch | None = None,
) -> RootStress:
    """The stress parallel to the surface, on the normal where the working stress peaks.

    The notch is cut after hardening, unless `treated` says how the finished notch was treated.
    The measured profile is first carried to the smooth part. That profile is the source: the
    stress under the root is the source's own, plus the notch's elastic response to it.
    """
    shape.require_round()
    section = Section.of(shape)
    critical = _critical_depth(section, critical_depth_mm)
    smooth = smooth_stress(shape, profile, witness)
    source, response = source_and_response(section, smooth, poisson, treated)

    # Sample the normal at the response's depths and at every kink of the source, to lose no peak.
    line = section.under_wall(response.angle, response.depth_mm, section.roots[0])
    in_source = response.profile_depth(section, line)
    kinks = np.interp(source.depth_mm, in_source, response.depth_mm)
    depth = np.union1d(response.depth_mm, kinks)
    read_at = np.interp(depth, response.depth_mm, in_source)
    own = response.own_share * source.at(read_at)

    # The response is known for a unit stress in each band, and scales with the band's mean.
    in_bands = means_between(source.depth_mm, response.band_edges_mm)
    change = response.under_roots @ (in_bands @ source.stress_mpa)
    averaging = averaging_weights(depth, critical)

    def uncertainty(under_root: Floats) -> float | None:
        """The chain is linear, so its transpose gives each measured point's weight in σ̄."""
        if profile.uncertainty_mpa is None:
            return None
        weights = response.own_share * averaging @ values_at(source.depth_mm, read_at)
        weights += averaging @ values_at(response.depth_mm, depth) @ under_root @ in_bands
        if treated:  # The core stress was subtracted from every point.
            weights[-1] = -weights[:-1].sum()
        return float(np.linalg.norm(smooth.measured_weights(weights) * profile.uncertainty_mpa))

    def root(index: int) -> Root:
        stress = own + np.interp(depth, response.depth_mm, change[index])
        return Root(
            number=index + 1,
            profile=Profile(depth, stress),
            surface_stress_mpa=float(stress[0]),
            average_stress_mpa=float(averaging @ stress),
            uncertainty_mpa=uncertainty(response.under_roots[index]),
        )

    roots = tuple(root(index) for index in range(len(change)))
    governing = max(roots, key=lambda root: root.average_stress_mpa)
    return RootStress(
        part_profile=smooth.profile,
        core_stress_mpa=smooth.core_stress_mpa,
        root_profile=governing.profile,
        critical_depth_mm=critical,
        average_stress_mpa=governing.average_stress_mpa,
        surface_stress_mpa=governing.surface_stress_mpa,
        uncertainty_mpa=governing.uncertainty_mpa,
        roots=roots,
        governing_root=governing.number,
        assumptions=smooth.assumptions + _assumptions(section, response.angle, poisson, treated),
        warnings=_notch_warnings(section, source, treated)
        + smooth.warnings
        + _strength_warnings(roots, true_fracture_strength_mpa),
        peak_angle_deg=math.degrees(response.angle),
        unconfirmed=treated is not None,
    )


def source_and_response(
    section: Section, smooth: SmoothStress, poisson: float, treated: TreatedNotch | None
) -> tuple[Profile, Response]:
    """The profile that causes the stress at the notch, and the notch's response to it."""
    if treated is None:
        return smooth.through_wall, tension_response(section, poisson)
    return smooth.own_stress, treated.response(section, smooth.profile, poisson)


def _critical_depth(section: Section, measured_mm: float | None) -> float:
    if measured_mm is None:
        depth = critical_depth(2 * section.root_radius, 2 * section.bore_radius)
        blamed_field = "bore_mm"
    else:
        require_positive(critical_depth_mm=measured_mm)
        depth = measured_mm
        blamed_field = "critical_depth_mm"
    if depth >= section.ligament:
        raise InputError(
            blamed_field,
            _(
                "The critical depth, %(depth).3g mm, passes through the %(wall).3g mm of metal "
                "under the notch, so a crack cannot stop there. Check the bore and the depth."
            )
            % {"depth": depth, "wall": section.ligament},
        )
    return depth


def _assumptions(
    section: Section, angle: float, poisson: float, treated: TreatedNotch | None
) -> tuple[str, ...]:
    elastic = _("The metal stays elastic, with a Poisson's ratio of %g.") % poisson
    if treated:
        notes = [*treated.assumptions(), elastic]
    else:
        notes = [
            _("The notch is cut after hardening, and the cutting adds no stress of its own."),
            elastic,
            _("The radial residual stress is neglected."),
        ]
    if section.land:
        message = _("The profile is taken %.0f° up the fillet, where the stress in tension peaks.")
        notes.append(message % math.degrees(angle))
    if section.pitch is not None:
        notes += [
            _("The thread is taken as %d ring grooves of full depth, with no nut and no run-out.")
            % THREAD_TURNS,
            _(
                "Of the first five roots, the one with the least compression governs. This errs "
                "on the safe side: the first root has the highest Kt, but may gain much more."
            ),
        ]
    return tuple(notes)


def _notch_warnings(
    section: Section, source: Profile, treated: TreatedNotch | None
) -> tuple[str, ...]:
    layer = 0.0
    if source.stress_mpa.min() < 0:
        layer = compressive_depth(source)
    if treated:
        return treated.warnings(section.notch_radius, layer)
    is_shoulder = section.land > 0
    if is_shoulder and 0 < layer <= section.depth:
        message = _(
            "Turning the shoulder after hardening removes the whole layer from the small diameter, "
            "so the fillet gains little or nothing. If the finished part is treated, say that the "
            "notch was made before the treatment."
        )
        return (message,)
    return ()


def _strength_warnings(roots: tuple[Root, ...], strength_mpa: float | None) -> tuple[str, ...]:
    """Without the metal's own strength, only a stress that no metal holds is remarked on."""
    limit = MAX_STRESS_MPA if strength_mpa is None else strength_mpa
    require_positive(true_fracture_strength_mpa=limit)
    peak = max(np.abs(root.profile.stress_mpa).max() for root in roots)
    if peak <= limit:
        return ()
    message = _(
        "The elastic stress under the notch reaches %.0f MPa in size, above the true fracture "
        "strength. The metal yields first, so the real stress and gain are smaller."
    )
    return (message % peak,)

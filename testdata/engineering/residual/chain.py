"""From a profile on a witness or a smooth bar to the root of a notch cut after hardening."""

from dataclasses import dataclass

import numpy as np

from testdata.engineering.checks import Floats, InputError, require_positive
from testdata.engineering.fem.elasticity import STEEL_POISSON
from testdata.engineering.fem.response import tension_response
from testdata.engineering.fem.section import THREAD_TURNS, Section
from testdata.engineering.geometry import Shape
from testdata.engineering.hardening.criterion import averaging_weights, critical_depth
from testdata.engineering.i18n import gettext as _
from testdata.engineering.profile import MAX_STRESS_MPA, Profile
from testdata.engineering.residual.balance import smooth_stress
from testdata.engineering.residual.sampling import means_between, values_at


@dataclass(frozen=True, eq=False)
class Root:
    number: int
    """Counted from 1, at the plain shank."""
    profile: Profile
    surface_stress_mpa: float
    average_stress_mpa: float
    uncertainty_mpa: float | None


@dataclass(frozen=True, eq=False)
class RootStress:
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


def root_stress(
    shape: Shape,
    profile: Profile,
    witness: Shape | None = None,
    critical_depth_mm: float | None = None,
    poisson: float = STEEL_POISSON,
    true_fracture_strength_mpa: float | None = None,
) -> RootStress:
    """σ_z under the root: the smooth part's stress at that radius plus the change from cutting."""
    section = Section.of(shape)
    critical = _critical_depth(section, critical_depth_mm)
    smooth = smooth_stress(shape, profile, witness)
    before = smooth.through_wall
    response = tension_response(section, poisson)

    kinks = before.depth_mm - section.depth
    depth = np.union1d(response.depth_mm, kinks[(kinks > 0) & (kinks < section.ligament)])
    in_bands = means_between(before.depth_mm, response.band_edges_mm)
    change = response.under_roots @ (in_bands @ before.stress_mpa)
    uncut = before.at(section.depth + depth)
    averaging = averaging_weights(depth, critical)

    def uncertainty(under_root: Floats) -> float | None:
        """The chain is linear, so its transpose gives each measured point's weight in σ̄."""
        if profile.uncertainty_mpa is None:
            return None
        direct = averaging @ values_at(before.depth_mm, section.depth + depth)
        released = averaging @ values_at(response.depth_mm, depth) @ under_root @ in_bands
        weights = smooth.measured_weights(direct + released)
        return float(np.linalg.norm(weights * profile.uncertainty_mpa))

    def root(index: int) -> Root:
        stress = uncut + np.interp(depth, response.depth_mm, change[index])
        average, spread = float(averaging @ stress), uncertainty(response.under_roots[index])
        return Root(index + 1, Profile(depth, stress), float(stress[0]), average, spread)

    roots = tuple(map(root, range(len(change))))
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
        assumptions=smooth.assumptions + _assumptions(section, poisson),
        warnings=smooth.warnings + _strength_warnings(roots, true_fracture_strength_mpa),
    )


def _critical_depth(section: Section, measured_mm: float | None) -> float:
    if measured_mm is None:
        depth = critical_depth(2 * section.root_radius, 2 * section.bore_radius)
    else:
        require_positive(critical_depth_mm=measured_mm)
        depth = measured_mm
    if depth >= section.ligament:
        raise InputError(
            "bore_mm" if measured_mm is None else "critical_depth_mm",
            _(
                "The critical depth, %(depth).3g mm, passes through the %(wall).3g mm of metal "
                "under the notch, so a crack cannot stop there. Check the bore and the depth."
            )
            % {"depth": depth, "wall": section.ligament},
        )
    return depth


def _assumptions(section: Section, poisson: float) -> tuple[str, ...]:
    notes = [
        _("The notch is cut after hardening, and the cutting adds no stress of its own."),
        _("The metal stays elastic, with a Poisson's ratio of %g.") % poisson,
        _("The radial residual stress is neglected."),
    ]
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

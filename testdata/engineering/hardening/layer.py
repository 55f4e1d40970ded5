"""How deep a compressive layer must reach for a wanted gain."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from testdata.engineering.checks import require_positive
from testdata.engineering.fem.elasticity import STEEL_POISSON
from testdata.engineering.fem.section import Section
from testdata.engineering.geometry import Shape
from testdata.engineering.hardening.criterion import gain
from testdata.engineering.hardening.ranking import Candidate
from testdata.engineering.i18n import gettext as _
from testdata.engineering.profile import Profile, compressive_depth
from testdata.engineering.residual.balance import smooth_stress
from testdata.engineering.residual.chain import root_stress


@dataclass(frozen=True, eq=False)
class Layer:
    depth_mm: float
    """Where the compression ends."""
    stretch: float
    gain_mpa: float
    profile: Profile
    """On the smooth part."""


@dataclass(frozen=True, eq=False)
class LayerDepth:
    present: Layer
    needed: Layer | None
    """The shallowest layer that gives the wanted gain, or None if that is out of reach."""
    best: Layer
    deepest_tried_mm: float
    assumptions: tuple[str, ...]
    warnings: tuple[str, ...]


def layer_depth(
    shape: Shape,
    candidate: Candidate,
    psi: float,
    wanted_gain_mpa: float,
    poisson: float = STEEL_POISSON,
    true_fracture_strength_mpa: float | None = None,
) -> LayerDepth:
    """Stretch the part's profile in depth, keeping its stresses, until it gives the wanted gain.

    A deeper layer needs more tension in the core, so the gain may peak and fall again.
    """
    require_positive(psi=psi, wanted_gain_mpa=wanted_gain_mpa)
    shape.require_round()
    section = Section.of(shape)
    smooth = smooth_stress(shape, candidate.profile, candidate.witness)
    own = replace(smooth.profile, uncertainty_mpa=None)
    own_depth = compressive_depth(own)

    def layer(stretch: float) -> Layer:
        profile = replace(own, depth_mm=stretch * own.depth_mm)
        average = root_stress(
            shape, profile, poisson=poisson, treated=candidate.treated
        ).average_stress_mpa
        return Layer(stretch * own_depth, stretch, gain(psi, average), profile)

    # The depth of a layer that covers half the section in which it lies.
    radius = section.root_radius if candidate.treated else section.outer_radius
    half_area = radius - np.hypot(radius, section.bore_radius) / 2**0.5
    most = max(1, float(half_area / own.depth_mm[-1]))

    # Scan from no layer at all to the deepest one, then refine the peak between its neighbours.
    stretches = np.union1d([1e-18, 1], np.geomspace(0.02, most, 80))
    tried = [layer(stretch) for stretch in stretches.tolist()]
    top = max(range(len(tried)), key=lambda index: tried[index].gain_mpa)
    around = tried[max(top - 1, 0) : top + 2]
    peak = minimize_scalar(
        lambda k: -layer(k).gain_mpa, bounds=(around[0].stretch, around[-1].stretch)
    )
    best = max(tried[top], layer(float(peak.x)), key=lambda each: each.gain_mpa)

    needed = None
    if best.gain_mpa >= wanted_gain_mpa:
        enough = min(each.stretch for each in [*tried, best] if each.gain_mpa >= wanted_gain_mpa)
        short = max((each.stretch for each in tried if each.stretch < enough), default=None)
        if short is not None:
            enough = brentq(
                lambda stretch: layer(stretch).gain_mpa - wanted_gain_mpa, short, enough, xtol=1e-18
            )
        needed = layer(enough)
    answer = root_stress(
        shape,
        (needed or best).profile,
        poisson=poisson,
        true_fracture_strength_mpa=true_fracture_strength_mpa,
        treated=candidate.treated,
    )
    assumption = _(
        "The part's profile, transferred from the witness if there is one, is stretched in depth "
        "with its stresses unchanged, at most until it covers half the section. Whether the "
        "process can reach that deep is not checked."
    )
    return LayerDepth(
        layer(1.0),
        needed,
        best,
        most * own_depth,
        (assumption, *answer.assumptions),
        answer.warnings,
    )

"""The theoretical stress concentration factor of a groove or thread."""

from dataclasses import dataclass

import numpy as np

from testdata.engineering.checks import InputError
from testdata.engineering.fem.elasticity import STEEL_POISSON
from testdata.engineering.fem.response import bending_response, tension_response
from testdata.engineering.fem.section import Section
from testdata.engineering.geometry import Loading, Shape
from testdata.engineering.i18n import gettext as _


@dataclass(frozen=True)
class StressConcentration:
    kt: float
    """σ_z at the governing root over the nominal stress on the net section."""
    gross_kt: float
    """The same stress over the nominal stress at the surface of the unnotched section."""
    root_kts: tuple[float, ...]
    """A groove's one root, or a thread's first five, counted from the plain shank."""
    governing_root: int
    """The root with the highest Kt, counted from 1."""


def stress_concentration(
    shape: Shape, loading: Loading, poisson: float = STEEL_POISSON
) -> StressConcentration:
    """The smooth bar's stress at the root radius, plus the change from cutting the notch."""
    if loading not in (Loading.AXIAL, Loading.BENDING):
        raise InputError(
            "loading",
            _("The finite-element model covers tension and bending. For torsion, state Kt."),
        )
    section = Section.of(shape)
    outer, root, bore = section.outer_radius, section.root_radius, section.bore_radius
    if loading == Loading.AXIAL:
        gross = 1 + tension_response(section, poisson).under_roots[:, 0].sum(axis=1)
        net = gross * (root**2 - bore**2) / (outer**2 - bore**2)
    else:
        peak = 1 + np.array(bending_response(section, poisson))
        gross = peak * root / outer
        net = peak * (root**4 - bore**4) / (outer**4 - bore**4)
    governing = int(net.argmax())
    return StressConcentration(
        float(net[governing]), float(gross[governing]), tuple(net.tolist()), governing + 1
    )

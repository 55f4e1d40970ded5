"""The theoretical stress concentration factor of a notch, by finite elements."""

from dataclasses import dataclass

import numpy as np

from testdata.engineering.fem.elasticity import STEEL_POISSON
from testdata.engineering.fem.peak import working_peak
from testdata.engineering.fem.response import tension_response
from testdata.engineering.fem.section import Section
from testdata.engineering.geometry import Loading, Shape


@dataclass(frozen=True)
class StressConcentration:
    kt: float
    """The peak stress at the governing root over the nominal stress on the net section."""
    gross_kt: float
    """The same stress over the nominal stress at the surface of the unnotched section."""
    root_kts: tuple[float, ...]
    """A groove's one root, or a thread's first five, counted from the plain shank."""
    governing_root: int
    """The root with the highest Kt, counted from 1."""


def stress_concentration(
    shape: Shape, loading: Loading, poisson: float = STEEL_POISSON
) -> StressConcentration:
    """In torsion the stresses are shear stresses. A flat part is covered in tension only.

    The model gives the peak per unit of the smooth part's stress at the root radius. Kt refers it
    to the stress that the same force or moment causes in the net section.
    """
    section = Section.of(shape)
    loading = Loading(loading)
    if loading is Loading.AXIAL and not (section.flat or section.land):
        # The residual stress under a groove or thread needs this solution too, so it is shared.
        # A uniform stress is a unit stress in every band at once.
        peak = 1 + tension_response(section, poisson).under_roots[:, 0].sum(axis=1)
    else:
        peak = np.array(working_peak(section, loading, poisson).stresses)

    outer, root, bore = section.outer_radius, section.root_radius, section.bore_radius
    gross = peak
    if loading is not Loading.AXIAL:  # In bending and torsion the stress grows with the radius.
        gross = peak * root / outer
    power = _power_of_radius(section, loading)
    net = peak * (root**power - bore**power) / (outer**power - bore**power)
    governing = int(net.argmax())
    return StressConcentration(
        kt=float(net[governing]),
        gross_kt=float(gross[governing]),
        root_kts=tuple(net.tolist()),
        governing_root=governing + 1,
    )


def _power_of_radius(section: Section, loading: Loading) -> int:
    """How what carries the load grows with the radius: a width, an area or a second moment."""
    if section.flat:
        return 1
    if loading is Loading.AXIAL:
        return 2
    return 4

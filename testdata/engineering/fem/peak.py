"""The peak of the working stress at a notch, and where on the wall it lies.

Cutting a notch frees its wall, which is the same as loading the wall with the opposite of the
traction that it carried in the smooth part. The result is added to the smooth part's stress.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.fem.elasticity import Model
from testdata.engineering.fem.mesh import graded_mesh, subdivided
from testdata.engineering.fem.section import REPORTED_ROOTS, Section
from testdata.engineering.fem.solving import solved_once
from testdata.engineering.fem.variants import Plate, Twist
from testdata.engineering.geometry import Loading
from testdata.engineering.i18n import gettext as _

GAUSS_NODES, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True)
class Peak:
    """The highest stress along the wall that the working load causes."""

    stresses: tuple[float, ...]
    """At each reported root, per unit of the smooth part's stress at the root radius."""
    angle: float
    """From the root along the arc, in radians. Only at a shoulder is it above zero."""


@solved_once(in_memory=1024)
def working_peak(
    section: Section, loading: Loading, poisson: float, refinement: float = 1.0
) -> Peak:
    model = model_of(section, loading, poisson, refinement)
    stations = model.mesh.wall_stations
    by_band = release_forces(model, subdivided(stations, 5)[::-1])
    moved = model.displacements(by_band.sum(axis=1, keepdims=True))

    if section.land:  # At a shoulder the peak is sought along the arc.
        along = subdivided(stations, 16)
        along = along[along <= section.arc_length]
    else:  # In a groove it is at the root.
        along = np.zeros(1)
    roots = section.roots[:REPORTED_ROOTS]
    points = np.concatenate([section.wall(along, root) for root in roots])
    angle = np.tile(section.wall_angle(along), len(roots))
    # The smooth part's stress acts along the axis. A shear stress resolves as a vector does.
    if loading == Loading.TORSION:
        smooth = np.cos(angle)
    else:
        smooth = np.cos(angle) ** 2
    if loading != Loading.AXIAL:  # In bending and torsion it grows with the radius.
        smooth *= 1 + points[:, 0] / section.root_radius
    stress = (smooth + model.stress_along(points, angle) @ moved[:, 0]).reshape(len(roots), -1)
    return Peak(tuple(stress.max(axis=1).tolist()), float(angle[stress[0].argmax()]))


def peak_angle(section: Section, poisson: float) -> float:
    """Where a crack starts. Tension stands for bending too, whose peak is within a few degrees."""
    if not section.land:
        return 0.0
    return working_peak(section, Loading.AXIAL, poisson).angle


def model_of(section: Section, loading: Loading, poisson: float, refinement: float) -> Model:
    """The meshed model that suits this part and this loading."""
    if section.flat and loading != Loading.AXIAL:
        raise InputError(
            "loading",
            _("The finite-element model covers a flat part in tension only. State its Kt."),
        )
    mesh = graded_mesh(section, refinement)
    if section.flat:
        return Plate.on(section, mesh, poisson, harmonic=0)
    if loading == Loading.TORSION:
        return Twist.on(section, mesh, poisson, harmonic=0)
    if loading == Loading.BENDING:
        return Model.on(section, mesh, poisson, harmonic=1)
    return Model.on(section, mesh, poisson, harmonic=0)


def release_forces(model: Model, edges: Floats) -> Floats:
    """The nodal forces that free each band of every wall, a column for each band.

    `edges` are distances along the wall, from the lip down to the root. A wall at the angle α to
    the axis carried the axial traction σ sin α, which a Gauss rule integrates over each band.
    """
    section = model.section
    half = -np.diff(edges)[:, None] / 2
    distance = edges[1:, None] + half * (1 + GAUSS_NODES)
    r = section.root_radius + section.wall(distance)[..., 0]
    force = model.wall_load(r) * np.sin(section.wall_angle(distance)) * half * GAUSS_WEIGHTS
    points = np.array([section.wall(distance, root, side) for root, side in section.walls])
    # Tension that is released lets each wall spring away from the middle of its notch.
    signed = np.multiply.outer([side for _root, side in section.walls], force)
    band = np.broadcast_to(np.arange(len(force))[:, None], signed.shape)
    by_band = csr_array((signed.ravel(), (np.arange(signed.size), band.ravel())))
    return np.asarray((model.axial_displacement(points.reshape(-1, 2)).T @ by_band).toarray())

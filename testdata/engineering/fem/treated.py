"""The stress at a notch that was treated after machining, so that the layer follows its contour.

The layer is an initial strain that depends on the distance n from the surface. Where a flat
surface would hold the stress g(n), that strain is e = −(1 − ν) g / E along the surface and around
the axis. Normal to the surface it is −2e in a plastic layer, and e in one that swells.

A layer may be far thinner than an element. So the flat surface's exact solution is taken out: the
stress g along the surface, and the normal displacement −μ G(n) that goes with it, where
G(n) = ∫ g from n inward. The elements solve only for what the curvature adds, which is smooth.
Tensors are (r, θ, z, rz) as in `elasticity`, and Young's modulus is 1.
"""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from testdata.engineering.checks import Floats
from testdata.engineering.fem.elasticity import Model, hooke
from testdata.engineering.fem.mesh import subdivided
from testdata.engineering.fem.peak import model_of, peak_angle
from testdata.engineering.fem.response import Response, graded_depths
from testdata.engineering.fem.section import Section
from testdata.engineering.fem.solving import solved_once
from testdata.engineering.geometry import Loading

BANDS = 56
HOOP = np.array([[0.0], [1], [0], [0]])
ENGINEERING_SHEAR = np.array([[1.0], [1], [1], [2]])


class LayerKind(StrEnum):
    """How a treatment strains the metal normal to the surface."""

    PLASTIC = "plastic"
    """Peening and rolling, which keep the volume."""
    SWELLING = "swelling"
    """Nitriding and carburising, which expand the metal equally in all directions."""


class LayerResponse(Response):
    """Its profile is g, against the distance from the nearest surface."""

    @property
    def own_share(self) -> float:
        return 1.0

    def profile_depth(self, section: Section, points: Floats) -> Floats:
        return np.minimum(_to_wall(section, points)[0], section.depth - points[..., 0])


@solved_once(in_memory=48)
def layer_response(
    section: Section, kind: LayerKind, poisson: float, refinement: float = 1.0
) -> LayerResponse:
    """The response of a groove or a shoulder to any layer of this kind."""
    model = model_of(section, Loading.AXIAL, poisson, refinement)
    edges = graded_depths(section, 1 / 20, BANDS + 1)

    # The flat solution is out of balance where the surface curves, and that loads the elements.
    # Its sharp membrane part is integrated along the bands, and the smooth rest by quadrature.
    exact = _FlatSolution.at(section, model.quadrature_points, kind, poisson, edges)
    forces = _membrane_forces(model, edges)
    forces += (model.stress_forces(exact.per_stress - exact.membrane).T @ exact.stress).toarray()
    forces += model.stress_forces(exact.per_integral).T @ exact.integral
    moved = model.displacements(forces)

    def stress_at(points: Floats, angle: Floats) -> Floats:
        """All but g itself, which the caller takes from the profile and not from its bands."""
        flat = _FlatSolution.at(section, points, kind, poisson, edges)
        weights = model.resolved(angle)
        per_stress = (weights * flat.per_stress).sum(axis=0) - 1
        per_integral = (weights * flat.per_integral).sum(axis=0)
        return np.asarray(
            model.stress_along(points, angle) @ moved
            + per_stress[:, None] * flat.stress.toarray()
            + per_integral[:, None] * flat.integral
        )

    angle = peak_angle(section, poisson)
    return LayerResponse.sampled(section, edges, angle, stress_at, close_up=True)


@dataclass(frozen=True)
class _FlatSolution:
    """The stress that the flat surface's solution leaves at some points: g A + G B."""

    stress: csr_array
    integral: Floats
    """g and G by point, for a unit g in each band."""
    per_stress: Floats
    per_integral: Floats
    """The tensors A and B by point."""
    membrane: Floats
    """A unit stress along the surface and around the axis. Away from the lip, A equals it."""

    @classmethod
    def at(
        cls, section: Section, points: Floats, kind: LayerKind, poisson: float, edges: Floats
    ) -> "_FlatSolution":
        """The displacement u = −μ G(n) d has the strain μ g n⊗d − μ G ∇d, as G′ = −g.

        n is the inward normal of the nearest surface, and d the direction of the displacement.
        With Hooke's matrix C and the initial strain e per unit of g, A = C (μ n⊗d − e) and
        B = −μ C ∇d.
        """
        to_wall, wall_angle, under_arc = _to_wall(section, points)
        curvature = np.where(under_arc, 1 / (section.notch_radius + to_wall), 0)
        to_top = section.depth - points[:, 0]
        distance = np.minimum(to_wall, to_top)
        angle = np.where(to_wall <= to_top, wall_angle, 0)
        normal = _inward(angle)
        wall_normal = _inward(wall_angle)
        top_normal = _inward(np.zeros_like(angle))

        # The normal jumps under the lip. The displacement may not, so its direction turns smoothly.
        width = 2 / 3 * section.depth
        x = np.clip((to_top - to_wall) / width + 0.5, 0, 1)
        blend = x**2 * (3 - 2 * x)  # It rises from 0 under the top to 1 under the wall.
        turn = wall_normal - top_normal
        direction = top_normal + blend * turn
        # ∇d has three parts: from the wall's curvature, from the blend, and from the hoop.
        direction_gradient = (
            blend * curvature * _along(wall_angle)
            - 6 * x * (1 - x) / width * _symmetric(turn, turn)
            + HOOP * direction[0] / (section.root_radius + points[:, 0])
        )

        membrane = _along(angle) + HOOP
        in_plane = poisson - 1
        if kind == LayerKind.PLASTIC:
            through = -2 * in_plane
        else:
            through = in_plane
        initial = in_plane * membrane + through * _symmetric(normal, normal)
        mu = through - 2 * poisson  # The whole normal strain under a flat surface, per unit of g.
        elasticity = hooke(poisson, 0) * ENGINEERING_SHEAR.T
        band = np.clip(np.searchsorted(edges, distance, "right") - 1, 0, BANDS - 1)
        inside = (distance < edges[-1]).astype(float)
        return cls(
            stress=csr_array((inside, band, np.arange(len(band) + 1)), (len(band), BANDS)),
            integral=np.clip(edges[1:] - distance[:, None], 0, np.diff(edges)),
            per_stress=elasticity @ (mu * _symmetric(normal, direction) - initial),
            per_integral=-mu * elasticity @ direction_gradient,
            membrane=membrane,
        )


def _membrane_forces(model: Model, edges: Floats) -> Floats:
    """The nodal forces from a unit stress along the surface and around the axis, in each band.

    A band is two thin sheets at its Gauss points, and a sheet is a chain of straight links. A link
    pulls its two ends together with its mean radius, and its hoop stress pulls each end toward the
    axis with half its length.
    """
    section = model.section
    widths = np.diff(edges)
    gauss_points = 0.5 + np.array([-1, 1]) / 12**0.5
    depths = (edges[:-1, None] + widths[:, None] * gauss_points).ravel()
    sheets = _sheets(model, depths)
    links = np.diff(sheets, axis=1)
    r = section.root_radius + sheets[..., 0]
    lengths = np.linalg.norm(links, axis=-1, keepdims=True)
    tangents = links / np.maximum(lengths, 1e-12 * section.length)
    mean_radius = (r[:, 1:] + r[:, :-1]) / 2
    pull = tangents * mean_radius[..., None]
    hoop = lengths / 2 * [1, 0]
    force = np.zeros_like(sheets)
    force[:, :-1] += pull - hoop
    force[:, 1:] -= pull + hoop
    force *= np.repeat(widths / 2, 2)[:, None, None]

    # U and W have the same shape functions, so the matrix for W serves both.
    shares = model.axial_displacement(sheets.reshape(-1, 2))[:, model.basis.N :].T
    band = np.repeat(np.arange(BANDS), 2 * sheets.shape[1])
    starts = np.arange(len(band) + 1)
    by_field = [shares @ csr_array((each, band, starts)) for each in force.reshape(-1, 2).T]
    return np.concatenate([each.toarray() for each in by_field])


def _sheets(model: Model, depths: Floats) -> Floats:
    """Points along the contour at each of these depths below it, several to an element."""
    section = model.section
    y, z = model.mesh.triangles.p[:, model.mesh.triangles.boundary_nodes()]
    land = subdivided(np.sort(z[(y == 0) & (z <= section.land)]), 4)[:-1]
    top = subdivided(np.sort(z[np.isclose(y, section.depth, 1e-9, 0)]), 3)[1:]
    along = subdivided(model.mesh.wall_stations, 5)

    def sheet(depth: float) -> Floats:
        """Its wall is that of a notch as deep, with a radius larger by `depth`."""
        wider = replace(section, notch_radius=section.notch_radius + depth)
        ends = [0, section.arc_length, section.wall_length]
        new_ends = [0, wider.arc_length, wider.wall_length]
        wall = wider.wall(np.interp(along, ends, new_ends), section.land)
        beyond = np.interp(top, [section.last_lip, section.length], [wall[-1, 1], section.length])
        before = np.column_stack([np.zeros_like(land), land])
        after = np.column_stack([np.full_like(top, section.depth), beyond])
        return np.concatenate([before, wall, after]) - [depth, 0]

    return np.array([sheet(depth) for depth in depths])


def _to_wall(section: Section, points: Floats) -> tuple[Floats, Floats, NDArray[np.bool_]]:
    """The distance to the wall, the wall's angle there, and whether that place is on the arc."""
    # Both are taken from the centre of the arc.
    below_centre = section.notch_radius - points[..., 0]
    along = points[..., 1] - section.land
    bearing = np.arctan2(along, below_centre)
    angle = np.clip(bearing, 0, section.sweep)
    radius = below_centre * np.cos(angle) + along * np.sin(angle)
    return radius - section.notch_radius, angle, bearing == angle


def _inward(angle: Floats) -> Floats:
    """The unit normal into the metal, where the surface is at `angle` to the axis."""
    return np.array([-np.cos(angle), np.sin(angle)])


def _along(angle: Floats) -> Floats:
    """The tensor of a unit stress along that surface."""
    tangent = np.array([np.sin(angle), np.cos(angle)])
    return _symmetric(tangent, tangent)


def _symmetric(a: Floats, b: Floats) -> Floats:
    """The symmetric tensor product of two vectors in the (r, z) plane."""
    return np.array(
        [a[0] * b[0], np.zeros_like(a[0]), a[1] * b[1], (a[0] * b[1] + a[1] * b[0]) / 2]
    )

"""How cutting a notch changes σ_z, for any stress that the smooth bar held.

Cutting frees the notch wall, which is the same as loading it with the opposite of the smooth
bar's traction. The wall is divided into thin bands of depth and solved for a unit stress in each.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from testdata.engineering.checks import Floats
from testdata.engineering.fem.elasticity import Model
from testdata.engineering.fem.mesh import graded_mesh, subdivided
from testdata.engineering.fem.section import REPORTED_ROOTS, Section

DEPTH_SAMPLES = 240
GAUSS_NODES, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True, eq=False)
class Response:
    """The change in σ_z per unit of smooth-bar stress in each band, which is the last axis."""

    band_edges_mm: Floats
    """Depths below the smooth surface, from 0 to the notch root."""
    depth_mm: Floats
    """Depths below the notch root, from 0 to the bore or the axis."""
    under_roots: Floats
    """By root and depth."""
    grid_depth_mm: Floats
    grid_z_mm: Floats
    on_grid: NDArray[np.float32]
    """By depth below the smooth surface and z, to be drawn. Zero outside the metal."""
    in_metal: NDArray[np.bool_]


@lru_cache(maxsize=48)
def tension_response(section: Section, poisson: float, refinement: float = 1.0) -> Response:
    """The response to any stress that depends on depth alone."""
    model = _model(section, poisson, 0, refinement)
    edges = _band_edges(model)
    moved = model.displacements(_band_forces(model, edges))

    scale = min(section.arc_length, section.ligament) / 4  # over which the stress first falls
    depth = scale * np.expm1(np.linspace(0, np.log1p(section.ligament / scale), DEPTH_SAMPLES))
    depth[-1] = section.ligament
    lines = _product(-depth, section.roots[:REPORTED_ROOTS]).swapaxes(0, 1)
    under_roots = _axial_stress(model, lines, moved)

    grid_depth, grid_z = _window(section)
    grid = _product(section.depth - grid_depth, grid_z)
    in_metal = section.contains(grid.reshape(-1, 2)).reshape(grid.shape[:2])
    on_grid = np.zeros((*in_metal.shape, moved.shape[1]), np.float32)
    on_grid[in_metal] = _axial_stress(model, grid[in_metal], moved)

    edge_depth = section.depth - section.wall(edges)[:, 0]
    edge_depth[0] = 0
    response = Response(edge_depth, depth, under_roots, grid_depth, grid_z, on_grid, in_metal)
    for array in vars(response).values():
        array.flags.writeable = False
    return response


@lru_cache(maxsize=1024)
def bending_response(
    section: Section, poisson: float, refinement: float = 1.0
) -> tuple[float, ...]:
    """The change in σ_z at each root, per unit of the smooth bar's bending stress there."""
    model = _model(section, poisson, 1, refinement)
    moved = model.displacements(_band_forces(model, _band_edges(model)).sum(1, keepdims=True))
    roots = _product(np.zeros(1), section.roots[:REPORTED_ROOTS])
    return tuple(_axial_stress(model, roots, moved).ravel().tolist())


def _model(section: Section, poisson: float, harmonic: int, refinement: float) -> Model:
    return Model.on(section, graded_mesh(section, refinement), poisson, harmonic)


def _band_edges(model: Model) -> Floats:
    """Distances along the wall from the lip to the root, halving at the lip for thin layers."""
    edges = subdivided(model.mesh.wall_stations, 5)
    halvings = edges[-1] - (edges[-1] - edges[-2]) / 2.0 ** np.arange(1, 7)
    return np.union1d(edges, halvings)[::-1]


def _band_forces(model: Model, edges: Floats) -> Floats:
    """F = ∫ N σ r dr over each band of every wall, for σ = (r / root radius)ⁿ."""
    section = model.section
    half = -np.diff(edges)[:, None] / 2
    distance = edges[1:, None] + half * (1 + GAUSS_NODES)
    rise = np.sin(np.minimum(distance / section.notch_radius, section.sweep))  # dr / ds
    r = section.root_radius + section.wall(distance)[..., 0]
    force = (r / section.root_radius) ** model.harmonic * r * rise * half * GAUSS_WEIGHTS
    points = np.array([section.wall(distance, root, side) for root, side in section.walls])
    sides = np.array([side for _root, side in section.walls])
    # Tension that is released lets each wall spring away from the middle of its notch.
    by_band = np.einsum("w,bg,bc->wbgc", sides, force, np.eye(len(force)))
    shares = model.axial_displacement(points.reshape(-1, 2))
    return np.asarray(shares.T @ by_band.reshape(-1, len(force)))


def _axial_stress(model: Model, points: Floats, moved: Floats) -> Floats:
    """Points stay a hair off the axis, where the hoop strain U / r is 0 / 0."""
    off_axis = np.maximum(points.reshape(-1, 2), [(1e-7 - 1) * model.section.ligament, 0])
    return np.asarray(model.axial_stress(off_axis) @ moved).reshape(*points.shape[:-1], -1)


def _product(y: Floats, z: Floats) -> Floats:
    return np.stack(np.meshgrid(y, z, indexing="ij"), axis=-1)


def _window(section: Section) -> tuple[Floats, Floats]:
    """The depths and z of a grid that shows the notch and reaches past the critical depth."""
    reach = max(1.5 * section.arc_length, section.depth, 0.06 * section.root_radius)
    depth = np.linspace(0, section.depth + min(reach, section.ligament), 36)
    if section.pitch is None:
        return depth, np.linspace(0, section.last_lip + min(reach, section.thickness), 31)
    return depth, section.roots[0] + section.pitch * np.arange(-72, 17) / 16

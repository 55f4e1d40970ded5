"""How cutting a notch changes the stress, for any stress that the smooth bar held.

The notch wall is divided into thin bands of depth, and freed of a unit stress in each band in turn.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from testdata.engineering.checks import Floats
from testdata.engineering.fem.mesh import subdivided
from testdata.engineering.fem.peak import (  # noqa: F401 (the Gauss rule is public here too)
    GAUSS_NODES,
    GAUSS_WEIGHTS,
    model_of,
    peak_angle,
    release_forces,
    working_peak,
)
from testdata.engineering.fem.section import REPORTED_ROOTS, Section
from testdata.engineering.fem.solving import solved_once
from testdata.engineering.geometry import Loading

DEPTH_SAMPLES = 240


@dataclass(frozen=True, eq=False)
class Response:
    """The stress that a unit stress in each band of a profile adds. Bands are the last axis."""

    band_edges_mm: Floats
    """Depths in the profile."""
    depth_mm: Floats
    """Depths on the normal through the working stress's peak, down to the bore or the axis."""
    under_roots: Floats
    """The stress parallel to the surface, by root and depth."""
    grid_depth_mm: Floats
    grid_z_mm: Floats
    on_grid: NDArray[np.float32]
    """σ_z by depth below the smooth surface and z, to be drawn. Zero outside the metal."""
    in_metal: NDArray[np.bool_]
    angle: float = 0.0
    """Between that normal and the radius, in radians."""

    @classmethod
    def sampled(
        cls,
        section: Section,
        band_edges: Floats,
        angle: float,
        stress_at: Callable[[Floats, Floats], Floats],
        close_up: bool,
    ) -> Self:
        """`stress_at` takes points and the angle of the wanted stress to the axis at each."""

        def off_axis(points: Floats, angle: float) -> Floats:
            """On the axis itself the hoop strain U / r is 0 / 0."""
            points = np.maximum(points, [(1e-7 - 1) * section.ligament, 0])
            return stress_at(points, np.full(len(points), angle))

        depth = graded_depths(section, 1 / 4, DEPTH_SAMPLES)
        lines = [section.under_wall(angle, depth, root) for root in section.roots[:REPORTED_ROOTS]]
        under_roots = off_axis(np.concatenate(lines), angle).reshape(len(lines), len(depth), -1)

        if close_up:
            grid_depth, grid_z = _close_up(section)
        else:
            grid_depth, grid_z = _whole_notch(section)
        grid = grid_points(section, grid_depth, grid_z)
        in_metal = section.contains(grid.reshape(-1, 2)).reshape(grid.shape[:2])
        on_grid = np.zeros((*in_metal.shape, len(band_edges) - 1), np.float32)
        on_grid[in_metal] = off_axis(grid[in_metal], 0)

        arrays = (band_edges, depth, under_roots, grid_depth, grid_z, on_grid, in_metal)
        for array in arrays:  # A response is cached, and so shared by all its callers.
            array.flags.writeable = False
        return cls(*arrays, angle)

    @property
    def own_share(self) -> float:
        """The share of the profile's own stress that acts parallel to the surface at the peak."""
        return math.cos(self.angle) ** 2

    def profile_depth(self, section: Section, points: Floats) -> Floats:
        """The depth in the profile that holds at each point."""
        return section.depth - points[..., 0]


@solved_once(in_memory=48)
def tension_response(section: Section, poisson: float, refinement: float = 1.0) -> Response:
    """The response to any axial stress that depends on depth alone."""
    model = model_of(section, Loading.AXIAL, poisson, refinement)
    edges = _band_edges(model.mesh.wall_stations)
    moved = model.displacements(release_forces(model, edges))
    edge_depth = section.depth - section.wall(edges)[:, 0]
    edge_depth[0] = 0
    return Response.sampled(
        section,
        edge_depth,
        peak_angle(section, poisson),
        lambda points, angle: model.stress_along(points, angle) @ moved,
        close_up=False,
    )


def bending_response(
    section: Section, poisson: float, refinement: float = 1.0
) -> tuple[float, ...]:
    """The change in stress at each root, per unit of the smooth bar's bending stress there."""
    peak = working_peak(section, Loading.BENDING, poisson, refinement)
    return tuple(stress - 1 for stress in peak.stresses)


def graded_depths(section: Section, fineness: float, count: int) -> Floats:
    """From the root to the bore: evenly spaced within `fineness` of the arc, then ever wider."""
    scale = fineness * min(section.arc_length, section.ligament)
    depth = scale * np.expm1(np.linspace(0, np.log1p(section.ligament / scale), count))
    depth[-1] = section.ligament
    return depth


def grid_points(section: Section, depth: Floats, z: Floats) -> Floats:
    """The points (y, z) of a grid, with a row for each depth below the smooth surface."""
    return np.stack(np.meshgrid(section.depth - depth, z, indexing="ij"), axis=-1)


def _band_edges(wall_stations: Floats) -> Floats:
    """Distances along the wall from the lip to the root, halving at the lip for thin layers."""
    edges = subdivided(wall_stations, 5)
    halvings = edges[-1] - (edges[-1] - edges[-2]) / 2.0 ** np.arange(1, 7)
    return np.union1d(edges, halvings)[::-1]


def _whole_notch(section: Section) -> tuple[Floats, Floats]:
    """The depths and z of a grid that shows the notch and extends past the critical depth."""
    margin = max(1.5 * section.arc_length, section.depth, 0.06 * section.root_radius)
    depth = np.linspace(0, section.depth + min(margin, section.ligament), 36)
    if section.pitch is None:
        start = max(section.land - margin, 0)
        return depth, np.linspace(start, section.last_lip + min(margin, section.thickness), 31)
    # Of a thread it shows the first five roots and one pitch of the shank, 16 steps to a pitch.
    return depth, section.roots[0] + section.pitch * np.arange(-72, 17) / 16


def _close_up(section: Section) -> tuple[Floats, Floats]:
    """A finer grid around the arc alone, on which a thin layer can be seen."""
    margin = min(max(section.arc_length / 3, 0.08 * section.root_radius), section.ligament)
    top = min(section.arc_height + margin, section.depth)
    end = section.land + section.half_width(np.array(top)) + margin
    depth = np.linspace(section.depth - top, section.depth + margin, 60)
    return depth, np.linspace(max(section.land - margin, 0), end, 60)

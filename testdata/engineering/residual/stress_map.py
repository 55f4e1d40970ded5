"""The residual σ_z around a notch, on a grid that a page can draw."""

from dataclasses import dataclass

import numpy as np

from testdata.engineering.checks import Floats
from testdata.engineering.fem.elasticity import STEEL_POISSON
from testdata.engineering.fem.response import grid_points
from testdata.engineering.fem.section import Section
from testdata.engineering.geometry import Shape
from testdata.engineering.profile import Profile
from testdata.engineering.residual.balance import smooth_stress
from testdata.engineering.residual.chain import source_and_response
from testdata.engineering.residual.sampling import means_between
from testdata.engineering.residual.treated_notch import TreatedNotch
from testdata.engineering.residual.witness import Witness


@dataclass(frozen=True)
class StressMap:
    """Depth runs from the outer surface, and z along the axis from the root.

    z is positive into a thread, and along the small diameter of a shoulder.
    """

    z_mm: list[float]
    depth_mm: list[float]
    stress_mpa: list[list[float | None]]
    """A row for each depth, with None outside the metal."""
    outline_z_mm: list[float]
    outline_depth_mm: list[float]
    """The surface of the metal, from one side of the map to the other."""


def stress_map(
    shape: Shape,
    profile: Profile,
    witness: Witness | None = None,
    poisson: float = STEEL_POISSON,
    treated: TreatedNotch | None = None,
) -> StressMap:
    """The same sum as in `root_stress`, taken over a grid in place of the normal to the root."""
    shape.require_round()
    section = Section.of(shape)
    smooth = smooth_stress(shape, profile, witness)
    source, response = source_and_response(section, smooth, poisson, treated)
    grid = grid_points(section, response.grid_depth_mm, response.grid_z_mm)
    in_bands = means_between(source.depth_mm, response.band_edges_mm) @ source.stress_mpa
    stress = source.at(response.profile_depth(section, grid)) + response.on_grid @ in_bands
    cells = np.ma.masked_array(stress, ~response.in_metal)
    z = section.roots[0] - response.grid_z_mm[::-1]
    if section.pitch or section.land:
        cells = cells[:, ::-1]
    else:  # Only half of a groove is modelled, so the other half is its mirror image.
        z = np.append(z, -z[-2::-1])
        cells = np.ma.hstack([cells[:, ::-1], cells[:, 1:]])

    outline_z, outline_depth = _outline(section, z[0], z[-1])
    return StressMap(
        z_mm=z.tolist(),
        depth_mm=response.grid_depth_mm.tolist(),
        stress_mpa=cells.tolist(),
        outline_z_mm=outline_z.tolist(),
        outline_depth_mm=np.maximum(outline_depth, response.grid_depth_mm[0]).tolist(),
    )


def _outline(section: Section, start: float, end: float) -> tuple[Floats, Floats]:
    """The z and the depth of points along the surface, from `start` to `end`."""
    distance = section.outline_stations
    surface = section.wall(distance[::-1], side=-1)
    if not section.land:
        notch = np.concatenate([surface[:-1], section.wall(distance)])
        surface = np.concatenate([notch + np.array([0, root]) for root in section.roots[::-1]])
    y, z = surface.T
    within = (start < z) & (z < end)
    y_at_start, y_at_end = np.interp([start, end], z, y)
    outline_z = np.concatenate([[start], z[within], [end]])
    outline_y = np.concatenate([[y_at_start], y[within], [y_at_end]])
    return outline_z, section.depth - outline_y

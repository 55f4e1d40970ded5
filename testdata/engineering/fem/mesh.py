"""A mesh of curved triangles, fine at the notch roots and growing away from them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import Delaunay, KDTree
from scipy.spatial.distance import cdist
from skfem import ElementTriP2, MeshTri1, MeshTri2

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.fem.section import REPORTED_ROOTS, Section
from testdata.engineering.i18n import gettext as _

Field = Callable[[Floats], Floats]
Indices = NDArray[np.intp]

GROWTH = 0.42
"""How much an element's size grows per unit of distance from a fine spot."""
STEEP_GROWTH = 0.7
"""The same for the long sections of a thread and a shoulder. It changes Kt by under 0.05 %."""
CORNERS = np.array([[-1.0, -1], [-1, 1], [1, -1], [1, 1]])


@dataclass(frozen=True, eq=False)
class GradedMesh:
    """The triangles of a `Section`, in its coordinates (y, z), and how to find a point in them."""

    triangles: MeshTri2
    wall_stations: Floats
    """The distances from a reported root to the vertices on its wall."""

    def locate(self, points: Floats) -> tuple[Indices, Floats]:
        """Each point's element, and its local coordinates were that element straight.

        The notch is convex, so a curved element lies within its straight triangle.
        """
        corners = self.triangles.p.T[self.triangles.t]
        centres = KDTree(corners.mean(axis=0))
        total = corners.shape[1]
        cells = np.zeros(len(points), np.intp)
        local = np.zeros((2, len(points)))
        lost = np.arange(len(points))
        # Most points lie in the element whose centre is nearest. The rest are sought more widely.
        for count in (1, 4, min(24, total), total):
            near = centres.query(points[lost], count)[1].reshape(len(lost), count)
            # A corner's barycentric coordinate is the share of the area that lies opposite it.
            y, z = np.moveaxis(corners[:, near] - points[lost, None], -1, 0)
            areas = y[[1, 2, 0]] * z[[2, 0, 1]] - z[[1, 2, 0]] * y[[2, 0, 1]]
            barycentric = areas / areas.sum(axis=0)
            # Inside a triangle none is negative, so the best has the highest least coordinate.
            row = np.arange(len(lost))
            best = barycentric.min(axis=0).argmax(axis=1)
            cells[lost] = near[row, best]
            local[:, lost] = barycentric[1:, row, best]
            lost = lost[barycentric[:, row, best].min(axis=0) < -1e-6]
            if not lost.size:
                return cells, local
        raise _unsound()

    def locate_curved(self, points: Floats) -> tuple[Indices, Floats, Floats]:
        """Each point's element, its true local coordinates, and their gradient there.

        This is Newton's method. scikit-fem's own fails for a point just outside the outline.
        """
        cells, local = self.locate(points)
        mesh = self.triangles
        nodes = mesh.doflocs[:, mesh.dofs.element_dofs[:, cells]]
        for _step in range(8):
            functions = [ElementTriP2().lbasis(local, k) for k in range(6)]
            value = np.array([value for value, _slope in functions])
            slope = np.array([slope for _value, slope in functions])
            (a, b), (c, d) = np.einsum("ikp,kjp->ijp", nodes, slope)  # The Jacobian at each point.
            inverse = np.array([[d, -b], [-c, a]]) / (a * d - b * c)
            miss = points.T - np.einsum("ikp,kp->ip", nodes, value)
            correction = np.einsum("ijp,jp->ip", inverse, miss)
            local = local + correction
            if np.abs(correction).max() < 1e-6:
                break
        return cells, local, inverse


def graded_mesh(section: Section, refinement: float = 1.0) -> GradedMesh:
    """Triangulate points on the outline and inside it, then bend the outline's edges to fit.

    `refinement` divides the size of every element.
    """
    size = _element_size(section, refinement)
    outline = np.concatenate(list(_outline(section, size)))
    vertices, midpoints = outline[::2], outline[1::2]
    inner = _quadtree_centres(section, size)
    # Delaunay's triangulation keeps every outline edge whose diametral circle is empty.
    distance, edge = KDTree(midpoints).query(inner, k=3)
    half_edge = np.linalg.norm(midpoints - vertices, axis=1)
    clear = (distance > 1.45 * half_edge[edge]).all(axis=1)
    points = np.concatenate([vertices, inner[clear & section.contains(inner)]])
    # A frame keeps the straight sides off the convex hull, where they would yield slivers.
    delaunay = Delaunay(np.concatenate([points, 2 * section.length * CORNERS]))
    in_metal = section.contains(delaunay.points[delaunay.simplices].mean(axis=1))
    straight = MeshTri1(points.T.copy(), delaunay.simplices[in_metal].T.copy())
    stations = _wall_stations(section, size, section.roots[0], 1)
    return GradedMesh(_curved(straight, midpoints), stations)


def _element_size(section: Section, refinement: float) -> Field:
    """The wanted size at any point: that of the nearest fine spot, grown with distance."""
    arc, lip = section.arc_length, section.wall_length
    # Each wall has four fine spots: the root, the middle and the end of the arc, and the lip.
    along = np.array([0, arc / 2, arc, lip])
    fine = np.array([min(arc, section.ligament) / 24, arc / 5, arc / 4, lip / 10])
    if section.pitch:
        fine *= 1.5
    coarse = np.array([arc / 2.5, arc / 2.5, arc / 2.5, lip])
    growth = GROWTH
    if section.pitch or section.land:
        growth = STEEP_GROWTH
    reported = section.roots[:REPORTED_ROOTS]
    spots, sizes = [], []
    for root, side in section.walls:
        spots.append(section.wall(along, root, side))
        if root in reported:
            sizes.append(fine)
        else:
            sizes.append(coarse)
    if section.land:  # At a shoulder the stress peaks some way up the arc.
        spots += [section.wall(arc * np.array([1, 2, 3]) / 6, section.land)]
        sizes += [np.full(3, arc / 16)]
    if section.bore_radius:  # A narrow bore disturbs the hoop strain within its own radius.
        spots += [np.array([[-section.ligament, root]]) for root in reported]
        sizes += [np.full(len(reported), section.bore_radius)]
    spot = np.concatenate(spots)
    spot_size = np.concatenate(sizes)

    def size(points: Floats) -> Floats:
        grown = (spot_size + growth * cdist(points, spot)).min(axis=1)
        if section.land:  # Beside the shoulder, no element may be thicker than the metal.
            beyond = np.maximum(points[:, 1] - section.land, 0)
            grown = np.minimum(grown, section.ligament + beyond)
        return np.minimum(grown, section.thickness) / refinement

    return size


def _stations(curve: Field, start: float, end: float, size: Field) -> Floats:
    """Distances along a curve that divide it into edges of the wanted size.

    The count of edges up to a distance is ∫ ds / size. It is sampled until no step holds more than
    half an edge, and the stations lie at equal steps of that count.
    """
    samples = np.array([start, end])
    while True:
        middles = (samples[:-1] + samples[1:]) / 2
        edges = np.diff(samples) / size(curve(middles))
        if edges.max() <= 0.5:
            break
        samples = np.union1d(samples, middles[edges > 0.5])
    count = np.append(0, np.cumsum(edges))
    return np.interp(np.linspace(0, count[-1], int(np.ceil(count[-1])) + 1), count, samples)


def _wall_stations(section: Section, size: Field, root: float, side: int) -> Floats:
    """From the root to the lip, with a vertex at the end of the arc unless that is at the lip."""
    arc, lip = section.arc_length, section.wall_length
    ends = [0, arc, lip] if lip > 1.1 * arc else [0, lip]
    wall = partial(section.wall, root=root, side=side)
    return np.unique(np.concatenate([_stations(wall, *span, size) for span in pairwise(ends)]))


def subdivided(stations: Floats, parts: int) -> Floats:
    """The stations, with each gap between them cut into equal parts."""
    steps = np.arange(len(stations))
    return np.interp(np.arange(steps[-1] * parts + 1) / parts, steps, stations)


def _outline(section: Section, size: Field) -> Iterator[Floats]:
    """Once round the metal, piece by piece: a vertex, the middle of its edge, a vertex, …"""

    def line(start: Floats, end: Floats) -> Floats:
        length = float(np.linalg.norm(end - start))

        def curve(distance: Floats) -> Floats:
            return start + np.outer(distance / length, end - start)

        return curve(subdivided(_stations(curve, 0, length, size), 2))[:-1]

    reported = section.roots[:REPORTED_ROOTS]
    fine = _wall_stations(section, size, section.roots[0], 1)
    coarse = _wall_stations(section, size, section.roots[-1], 1)
    lip = np.zeros(2)
    for root, side in section.walls:
        vertices = fine if root in reported else coarse
        stations = subdivided(vertices, 2)
        if side < 0:  # This wall is walked from its lip down to the root.
            stations = stations[::-1]
        wall = section.wall(stations, root, side)
        if side < 0 or section.land:
            yield line(lip, wall[0])  # The crest of a thread, or a shoulder's small diameter.
        yield wall[:-1]
        lip = wall[-1]
    top, bottom, far = section.depth, -section.ligament, section.length
    for start, end in pairwise(np.array([lip, [top, far], [bottom, far], [bottom, 0], [0, 0]])):
        yield line(start, end)


def _quadtree_centres(section: Section, size: Field) -> Floats:
    """The centres of squares that cover the section, each quartered until it is small enough."""
    side = section.thickness
    z = np.arange(side / 2, section.length + side / 2, side)
    centres = np.column_stack([np.full_like(z, side / 2 - section.ligament), z])
    leaves = []
    while len(centres):
        small = side <= 1.2 * size(centres)
        leaves.append(centres[small])
        centres = (centres[~small, None] + side / 4 * CORNERS).reshape(-1, 2)
        side /= 2
    return np.concatenate(leaves)


def _curved(straight: MeshTri1, midpoints: Floats) -> MeshTri2:
    """Bend each boundary edge through its midpoint. Edge i joins the vertices i and i + 1."""
    count = len(midpoints)
    boundary = straight.boundary_facets()
    low, high = straight.facets[:, boundary]
    edge = np.where(high == low + 1, low, high)
    if not np.array_equal(np.sort(edge), np.arange(count)):
        raise _unsound()
    mesh = MeshTri2.from_mesh(straight)
    nodes = mesh.doflocs.copy()
    nodes[:, straight.nvertices + boundary] = midpoints[edge].T
    return replace(mesh, doflocs=nodes)


def _unsound() -> InputError:
    return InputError(
        "geometry",
        _("No sound mesh was found for these sizes. Round them, or change one slightly."),
    )

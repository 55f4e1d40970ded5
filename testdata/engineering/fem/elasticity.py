"""Linear elasticity of a body of revolution under loads that vary as cos nθ, n = 0 or 1.

The displacements are u_r = U cos nθ, u_z = W cos nθ and, for n = 1, u_θ = (S − U) sin θ.
With S as the third unknown, every condition on the axis sets one unknown to zero.
Young's modulus is 1: stresses under given loads do not depend on it.
"""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csc_array, csr_array
from scipy.sparse.linalg import splu
from skfem import Basis, ElementTriP4

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.fem.mesh import GradedMesh, Indices
from testdata.engineering.fem.section import Section
from testdata.engineering.i18n import gettext as _

STEEL_POISSON = 0.3
"""Taken wherever no Poisson's ratio is given."""
U, W, S = range(3)
AXIAL = 2
"""The place of ε_z among the strains, and of σ_z among the stresses."""
ELEMENTS_AT_ONCE = 64


def require_poisson(poisson: float) -> None:
    if not 0 <= poisson <= 0.49:
        raise InputError("poisson", _("Enter a Poisson's ratio from 0 to 0.49. Steel has 0.3."))


def strains(value: Floats, gradient: Floats, r: Floats, harmonic: int) -> Floats:
    """ε_r, ε_θ, ε_z, γ_rz and, for n = 1, γ_rθ, γ_θz (rows) from unit U, W and S (columns).

    `value` and `gradient` are those of a shape function at the radius `r`, and `harmonic` is n.
    """
    d_r, d_z = gradient
    by_r = value / r
    zero = np.zeros_like(value)
    if harmonic == 0:
        return np.array([[d_r, zero], [by_r, zero], [zero, d_z], [d_z, d_r]])
    return np.array(
        [
            [d_r, zero, zero],
            [zero, zero, by_r],
            [zero, d_z, zero],
            [d_z, d_r, zero],
            [-d_r, zero, d_r - by_r],
            [-d_z, -by_r, d_z],
        ]
    )


def hooke(poisson: float, harmonic: int) -> Floats:
    """The stresses from unit strains, in the order of `strains`.

    σ = λ tr(ε) + 2G ε for a normal stress, and τ = G γ for a shear stress.
    """
    shear = 1 / (2 * (1 + poisson))
    lame = 2 * shear * poisson / (1 - 2 * poisson)
    strain_count = 6 if harmonic else 4
    is_normal = np.arange(strain_count) <= AXIAL
    diagonal = np.where(is_normal, 2 * shear, shear)
    return lame * np.outer(is_normal, is_normal) + np.diag(diagonal)


@dataclass(frozen=True, eq=False)
class Model:
    """A body of revolution. `fem.variants` changes its hooks for torsion and for flat parts.

    In the `einsum` subscripts, s is a component of strain or stress, u an unknown field, f a shape
    function, e an element, q a quadrature point and p any other point.
    """

    section: Section
    mesh: GradedMesh
    basis: Basis
    """The basis of one scalar field. The unknowns are all of U, then all of W, then all of S."""
    poisson: float
    harmonic: int

    loaded_field: ClassVar[int] = W
    """The field on which the stress in a cross-section does work."""

    @classmethod
    def on(cls, section: Section, mesh: GradedMesh, poisson: float, harmonic: int) -> Self:
        require_poisson(poisson)
        basis = Basis(mesh.triangles, ElementTriP4(), intorder=8)
        return cls(section, mesh, basis, poisson, harmonic)

    @property
    def field_count(self) -> int:
        """U and W, and in bending S as well."""
        return 3 if self.harmonic else 2

    @property
    def unknowns(self) -> int:
        return int(self.field_count * self.basis.N)

    @property
    def elasticity(self) -> Floats:
        return hooke(self.poisson, self.harmonic)

    def unit_strains(self, value: Floats, gradient: Floats, r: Floats) -> Floats:
        return strains(value, gradient, r, self.harmonic)

    def breadth(self, r: Floats) -> Floats:
        """The volume of the body per unit of the section's area, up to a constant factor."""
        return r

    def wall_load(self, r: Floats) -> Floats:
        """The smooth bar's stress, taken as 1 at the root radius, times the breadth."""
        return r * (r / self.section.root_radius) ** self.harmonic

    def resolved(self, angle: Floats) -> Floats:
        """Weights on the stresses that give the one acting at `angle` to the axis."""
        sin = np.sin(angle)
        cos = np.cos(angle)
        zero = np.zeros_like(angle)
        weights = [sin**2, zero, cos**2, 2 * sin * cos]
        if self.harmonic:  # τ_rθ and τ_θz act across the plane of the section.
            weights += [zero, zero]
        return np.array(weights)

    def held(self) -> Indices:
        """The unknowns that are zero: on the plane of symmetry, on the axis, and against drift."""
        size, section = self.basis.N, self.section
        plane = self.nodes_at(z=0)
        held = [W * size + plane]
        if section.bore_radius == 0:
            axis = self.nodes_at(y=-section.ligament)
            if self.harmonic:
                held += [W * size + axis, S * size + axis]
            else:
                held += [U * size + axis]
        if self.harmonic:  # A bent bar could drift sideways, so one node is pinned.
            held += [U * size + plane[:1]]
        return np.concatenate(held)

    def nodes_at(self, y: float | None = None, z: float | None = None) -> Indices:
        """The nodes on the side of the section that has this y, or this z."""
        if z is None:
            axis, place = 0, y
        else:
            axis, place = 1, z
        tolerance = 1e-12 * self.section.length
        return np.asarray(self.basis.get_dofs(lambda x: abs(x[axis] - place) < tolerance).all())

    def displacements(self, forces: Floats) -> Floats:
        """One column for each column of nodal forces, all from one factorisation."""
        free = np.ones(self.unknowns, bool)
        free[self.held()] = False
        # The stiffness is symmetric and positive definite, so SuperLU needs no pivoting.
        factors = splu(
            self._stiffness(free),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        result = np.zeros_like(forces)
        # Four columns at a time: more would start BLAS threads, which cost more than they save.
        for start in range(0, forces.shape[1], 4):
            result[free, start : start + 4] = factors.solve(forces[free, start : start + 4])
        return result

    def axial_displacement(self, points: Floats) -> csr_array:
        """The matrix that takes the unknowns to W, or to the twist, at the points."""
        cells, value, _gradient = self._shape_functions(points)
        return self._rows(value, self._numbers()[self.loaded_field][:, cells])

    def axial_stress(self, points: Floats) -> csr_array:
        """The matrix that takes the unknowns to σ_z at the points."""
        return self.stress_along(points, np.zeros(len(points)))

    def stress_along(self, points: Floats, angle: Floats) -> csr_array:
        """The matrix that takes the unknowns to the stress at `angle` to the axis at each point."""
        cells, value, gradient = self._shape_functions(points)
        strain = self.unit_strains(value, gradient, self.section.root_radius + points[:, 0])
        stress = np.einsum("sp,sufp->ufp", self.elasticity @ self.resolved(angle), strain)
        return self._rows(stress, self._numbers()[..., cells])

    @property
    def quadrature_points(self) -> Floats:
        return np.asarray(self.basis.global_coordinates()).reshape(2, -1).T

    def stress_forces(self, stress: Floats) -> csr_array:
        """A row for each quadrature point: the nodal forces −Bᵀ σ dV from the stress there."""
        strain, volume = self._element_strains(slice(None))
        forces = -np.einsum("sufeq,seq->ufeq", strain, stress.reshape(-1, *volume.shape) * volume)
        numbers = np.repeat(self._numbers(), volume.shape[1], axis=-1)
        return self._rows(forces.reshape(numbers.shape), numbers)

    def _element_strains(self, elements: slice) -> tuple[Floats, Floats]:
        """B by (strain, field, function, element, point), and the volume of each point."""
        functions = [function for (function,) in self.basis.basis]
        value = np.array([np.asarray(f)[elements] for f in functions])
        gradient = np.stack([f.grad[:, elements] for f in functions], axis=1)
        r = self.section.root_radius + np.asarray(self.basis.global_coordinates())[0, elements]
        return self.unit_strains(value, gradient, r), self.breadth(r) * self.basis.dx[elements]

    def _stiffness(self, free: NDArray[np.bool_]) -> csc_array:
        """K = ∫ Bᵀ D B dV on the free unknowns, a few elements at a time to save memory."""
        numbers = np.concatenate(self._numbers()).T
        blocks = np.empty((*numbers.shape, numbers.shape[1]))
        for start in range(0, len(numbers), ELEMENTS_AT_ONCE):
            elements = slice(start, start + ELEMENTS_AT_ONCE)
            strain, volume = self._element_strains(elements)
            stress = np.tensordot(self.elasticity, strain, 1) * volume
            shape = (*numbers[elements].shape, -1)
            # Both become (element, unknown, component × point), so one product sums over both.
            b = strain.transpose(3, 1, 2, 0, 4).reshape(shape)
            db = stress.transpose(3, 1, 2, 0, 4).reshape(shape)
            blocks[elements] = b @ db.mT
        # Every held unknown is given the last number, and that row and column are then cut off.
        count = int(free.sum())
        kept = np.where(free, np.cumsum(free) - 1, count).astype(np.int32)[numbers]
        rows, columns = np.broadcast_arrays(kept[:, :, None], kept[:, None, :])
        matrix = coo_array((blocks.ravel(), (rows.ravel(), columns.ravel()))).tocsc()
        del blocks
        return matrix[:count, :count]

    def _numbers(self) -> Indices:
        """The number of the unknown for each (field, shape function, element)."""
        offsets = self.basis.N * np.arange(self.field_count, dtype=np.int32)
        return np.add.outer(offsets, self.basis.element_dofs)

    def _shape_functions(self, points: Floats) -> tuple[Indices, Floats, Floats]:
        """Each point's element, and the values and gradients of its shape functions there."""
        cells, local, inverse_jacobian = self.mesh.locate_curved(points)
        functions = [self.basis.elem.lbasis(local, k) for k in range(self.basis.Nbfun)]
        value = np.array([value for value, _slope in functions])
        slope = np.array([slope for _value, slope in functions])
        return cells, value, np.einsum("ijp,kip->jkp", inverse_jacobian, slope)

    def _rows(self, entries: Floats, columns: Indices) -> csr_array:
        """A sparse matrix with a row for each index of the arrays' last axis."""
        count = entries.shape[-1]
        data = entries.reshape(-1, count).T.ravel()
        indices = columns.reshape(-1, count).T.ravel()
        starts = np.arange(count + 1) * (len(data) // count)
        return csr_array((data, indices, starts), (count, self.unknowns))

"""Linear elasticity of a body of revolution under loads that vary as cos nθ, n = 0 or 1.

The displacements are u_r = U cos nθ, u_z = W cos nθ and, for n = 1, u_θ = (S − U) sin θ.
With S as the third unknown, every condition on the axis sets one unknown to zero.
Young's modulus is 1: stresses under given loads do not depend on it.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np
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


def require_poisson(poisson: float) -> None:
    if not 0 <= poisson <= 0.49:
        raise InputError("poisson", _("Enter a Poisson's ratio from 0 to 0.49. Steel has 0.3."))


def strains(value: Floats, gradient: Floats, r: Floats, harmonic: int) -> Floats:
    """ε_r, ε_θ, ε_z, γ_rz and, for n = 1, γ_rθ, γ_θz (rows) from unit U, W and S (columns)."""
    (d_r, d_z), by_r, zero = gradient, value / r, np.zeros_like(value)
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
    """The stresses from unit strains, in the order of `strains`."""
    shear = 1 / (2 * (1 + poisson))
    lame = 2 * shear * poisson / (1 - 2 * poisson)
    normal = np.arange(4 + 2 * harmonic) <= AXIAL
    return lame * np.outer(normal, normal) + shear * np.diag(1.0 + normal)


@dataclass(frozen=True, eq=False)
class Model:
    section: Section
    mesh: GradedMesh
    basis: Basis
    """Of one scalar. The unknowns are all of U, then all of W, then all of S."""
    poisson: float
    harmonic: int

    @classmethod
    def on(cls, section: Section, mesh: GradedMesh, poisson: float, harmonic: int) -> Self:
        require_poisson(poisson)
        basis = Basis(mesh.triangles, ElementTriP4(), intorder=8)
        return cls(section, mesh, basis, poisson, harmonic)

    @property
    def unknowns(self) -> int:
        return int((2 + self.harmonic) * self.basis.N)

    def displacements(self, forces: Floats) -> Floats:
        """One column for each column of nodal forces, all from one factorisation."""
        free = np.setdiff1d(np.arange(self.unknowns), self._held())
        factors = splu(
            self._stiffness()[free][:, free],
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
        result = np.zeros_like(forces)
        # Wider blocks wake the BLAS threads, which cost more than they save on such small fronts.
        for start in range(0, forces.shape[1], 4):
            result[free, start : start + 4] = factors.solve(forces[free, start : start + 4])
        return result

    def axial_displacement(self, points: Floats) -> csr_array:
        """The matrix that takes the unknowns to W at the points."""
        cells, value, _gradient = self._shape_functions(points)
        return self._rows(value, self._numbers()[W][:, cells])

    def axial_stress(self, points: Floats) -> csr_array:
        """The matrix that takes the unknowns to σ_z at the points."""
        cells, value, gradient = self._shape_functions(points)
        strain = strains(value, gradient, self.section.root_radius + points[:, 0], self.harmonic)
        stress = np.tensordot(hooke(self.poisson, self.harmonic)[AXIAL], strain, 1)
        return self._rows(stress, self._numbers()[..., cells])

    def _stiffness(self) -> csc_array:
        """K = ∫ Bᵀ D B r dA, as one matrix product for each element."""
        functions = [function for (function,) in self.basis.basis]
        value, gradient = np.array(functions), np.stack([f.grad for f in functions], axis=1)
        r = self.section.root_radius + np.asarray(self.basis.global_coordinates())[0]
        strain = strains(value, gradient, r, self.harmonic)
        stress = np.tensordot(hooke(self.poisson, self.harmonic), strain, 1) * (r * self.basis.dx)
        numbers = np.concatenate(self._numbers()).T
        # From (strain, unknown, function, element, point) to (element, nodal value, the rest).
        b, db = (a.transpose(3, 1, 2, 0, 4).reshape(*numbers.shape, -1) for a in (strain, stress))
        rows, columns = np.broadcast_arrays(numbers[:, :, None], numbers[:, None, :])
        return coo_array(((b @ db.mT).ravel(), (rows.ravel(), columns.ravel()))).tocsc()

    def _held(self) -> Indices:
        """The unknowns that are zero: on the plane of symmetry, on the axis, and against drift."""
        size, section = self.basis.N, self.section
        plane = self.basis.get_dofs(lambda x: x[1] == 0).all()
        held = [W * size + plane]
        if section.bore_radius == 0:
            axis = self.basis.get_dofs(lambda x: x[0] == -section.ligament).all()
            held += [unknown * size + axis for unknown in ((W, S) if self.harmonic else (U,))]
        if self.harmonic:
            held += [U * size + plane[:1]]
        return np.concatenate(held)

    def _numbers(self) -> Indices:
        """The number of each (unknown, shape function, element)."""
        offsets = self.basis.N * np.arange(2 + self.harmonic, dtype=np.int32)
        return np.add.outer(offsets, self.basis.element_dofs)

    def _shape_functions(self, points: Floats) -> tuple[Indices, Floats, Floats]:
        """Each point's element, and the values and gradients of its shape functions there."""
        basis, (cells, straight) = self.basis, self.mesh.locate(points)
        # Newton's method. The library's own cannot reach a point a hair outside the outline.
        local = straight[..., None]
        for _step in range(3):
            miss = points.T[..., None] - basis.mapping.F(local, cells)
            local = local + np.einsum("ijpq,jpq->ipq", basis.mapping.invDF(local, cells), miss)
        functions = [basis.elem.lbasis(local[..., 0], k) for k in range(basis.Nbfun)]
        value, slope = (np.array(part) for part in zip(*functions, strict=True))
        inverse = basis.mapping.invDF(local, tind=cells)[..., 0]
        return cells, value, np.einsum("ijp,kip->jkp", inverse, slope)

    def _rows(self, entries: Floats, columns: Indices) -> csr_array:
        """A row for each index of the last axis."""
        count = entries.shape[-1]
        rows = np.broadcast_to(np.arange(count), entries.shape)
        return csr_array((entries.ravel(), (rows.ravel(), columns.ravel())), (count, self.unknowns))

"""A thread's inner roots against an endless thread, which is solved here in another way.

Half a pitch lies between two planes that stay plane. The mesh is a mapped grid of quadratic
triangles, and the hardened layer is an initial strain, so no stress is neglected.
"""

import numpy as np
import pytest
from skfem import (
    Basis,
    BilinearForm,
    ElementTriP2,
    ElementVector,
    LinearForm,
    MeshTri,
    condense,
    solve,
)

from testdata.engineering.fem.kt import stress_concentration
from testdata.engineering.geometry import Loading, resolve_shape
from testdata.engineering.profile import Profile
from testdata.engineering.residual.chain import root_stress

OUTER, PITCH, NU = 8.0, 2.0, 0.3
RHO, ROOT = 0.1443 * PITCH, OUTER - 0.61345 * PITCH
LAME, SHEAR = NU / (1 + NU) / (1 - 2 * NU), 0.5 / (1 + NU)
M16 = resolve_shape("thread", outer_diameter_mm=2 * OUTER, bore_mm=0, pitch_mm=PITCH)


def half_pitch():
    angle = np.linspace(0, np.pi / 3, 41)
    z, r = RHO * np.sin(angle), ROOT + RHO * (1 - np.cos(angle))
    lip = z[-1] + (OUTER - r[-1]) / np.sqrt(3)
    stations = np.concatenate([z, np.linspace(z[-1], lip, 21)[1:], [PITCH / 2]])
    mesh = MeshTri.init_tensor(1 - np.linspace(1, 0, 61) ** 3, stations)
    surface = np.interp(mesh.p[1], [*z, lip], [*r, OUTER])
    return MeshTri(np.array([mesh.p[0] * surface, mesh.p[1]]), mesh.t)


def strains(u, r):
    return np.array([u.grad[0, 0], u[0] / r, u.grad[1, 1]]), u.grad[0, 1] + u.grad[1, 0]


@BilinearForm
def stiffness(u, v, w):
    (e, slip), (f, other) = strains(u, w.x[0]), strains(v, w.x[0])
    energy = LAME * e.sum(0) * f.sum(0) + 2 * SHEAR * (e * f).sum(0) + SHEAR * slip * other
    return energy * w.x[0]


def endless_thread(swelling, net_stress):
    """σ_z against depth under the root, for E = 1 and an initial strain that depends on depth."""
    basis = Basis(half_pitch(), ElementVector(ElementTriP2()))
    matrix = stiffness.assemble(basis)
    load = LinearForm(
        lambda v, w: swelling(OUTER - w.x[0]) / (1 - 2 * NU) * strains(v, w.x[0])[0].sum(0) * w.x[0]
    ).assemble(basis)
    near, far = (basis.get_dofs(lambda x, z=z: np.isclose(x[1], z)).all("u^2") for z in (0, 1))
    held = np.concatenate([near, far, basis.get_dofs(lambda x: x[0] == 0).all("u^1")])
    shift = basis.zeros()
    shift[far] = 1
    pulled = solve(*condense(matrix, 0 * load, shift, D=held))
    swollen = solve(*condense(matrix, load, D=held))
    wanting = net_stress * ROOT**2 / 2 - (matrix @ swollen - load)[far].sum()
    moved = basis.interpolate(swollen + pulled * wanting / (matrix @ pulled)[far].sum())
    scalar = basis.with_element(ElementTriP2())
    r = scalar.global_coordinates()[0]
    e = strains(moved, r)[0]
    stress = scalar.project(LAME * e.sum(0) + 2 * SHEAR * e[2] - swelling(OUTER - r) / (1 - 2 * NU))
    line = scalar.get_dofs(lambda x: x[1] == 0).all()
    line = line[np.argsort(-scalar.doflocs[0, line])]
    return lambda depth: np.interp(depth, ROOT - scalar.doflocs[0, line], stress[line])


def test_the_fifth_root_has_the_kt_of_an_endless_thread():
    endless = endless_thread(np.zeros_like, 1)(0)
    assert stress_concentration(M16, Loading.AXIAL).root_kts[4] == pytest.approx(endless, rel=0.01)


@pytest.mark.parametrize("layer", [0.6, 2.0])
def test_the_fifth_root_has_the_residual_stress_of_an_endless_thread(layer):
    def own(depth):
        return np.interp(depth, [0, layer], [-500, 0])

    r = np.linspace(0, OUTER, 8001)
    core = -np.average(own(OUTER - r), weights=r)
    result = root_stress(M16, Profile.checked([0, layer], [core - 500, core]))
    under_root = endless_thread(lambda depth: -own(depth) * (1 - NU), 0)
    average = under_root(result.critical_depth_mm * np.sin(np.linspace(0, np.pi / 2, 2001))).mean()
    assert result.roots[4].average_stress_mpa == pytest.approx(average, abs=2)

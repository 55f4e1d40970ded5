"""The notch model against a plain quadratic solve: `python -m benchmarks.finite_elements`."""

import sys
import timeit
from collections.abc import Callable
from typing import Any

import numpy as np
from skfem import (
    Basis,
    BilinearForm,
    ElementTriP2,
    ElementVector,
    LinearForm,
    MeshTri2,
    condense,
    solve,
)
from skfem.helpers import ddot, sym_grad, trace
from skfem.models.elasticity import lame_parameters

from testdata.engineering.fem.kt import stress_concentration
from testdata.engineering.fem.mesh import graded_mesh
from testdata.engineering.fem.response import tension_response
from testdata.engineering.fem.section import Section
from testdata.engineering.geometry import Loading, Shape, resolve_shape
from testdata.engineering.profile import Profile
from testdata.engineering.residual.chain import root_stress

GROOVE = resolve_shape("semicircular", outer_diameter_mm=25, bore_mm=0, notch_depth_mm=0.3)
THREAD = resolve_shape("thread", outer_diameter_mm=16, bore_mm=0, pitch_mm=2)
WITNESS = resolve_shape("none", outer_diameter_mm=51.5, bore_mm=45)
PROFILE = Profile.checked(
    np.linspace(0, 0.8, 9), [-300, -370, -390, -360, -290, -190, -90, -10, 30], np.full(9, 15)
)
PLAIN_UNKNOWNS = 25_000


def plain_gross_kt(section: Section, mesh: MeshTri2, poisson: float = 0.3) -> float:
    """The textbook way: quadratic triangles, a unit pull on the end face, the default solver."""
    lame, shear = lame_parameters(1, poisson)
    basis = Basis(mesh, ElementVector(ElementTriP2()))

    def stiffness(u: Any, v: Any, w: Any) -> Any:
        r = section.root_radius + w.x[0]
        eu, ev, hoop_u, hoop_v = sym_grad(u), sym_grad(v), u[0] / r, v[0] / r
        volumes = (trace(eu) + hoop_u) * (trace(ev) + hoop_v)
        return (lame * volumes + 2 * shear * (ddot(eu, ev) + hoop_u * hoop_v)) * r

    end = basis.boundary(lambda x: np.isclose(x[1], section.length))
    pull = LinearForm(lambda v, w: v[1] * (section.root_radius + w.x[0])).assemble(end)
    held = np.append(
        basis.get_dofs(lambda x: x[1] == 0).all("u^2"),
        basis.get_dofs(lambda x: x[0] == -section.root_radius).all("u^1"),
    )
    moved = solve(*condense(BilinearForm(stiffness).assemble(basis), pull, D=held))

    corners = Basis(mesh, basis.elem, quadrature=(np.array([[0.0, 1, 0], [0, 0, 1]]), np.ones(3)))
    u, (y, z) = corners.interpolate(moved), np.asarray(corners.global_coordinates())
    at_root = np.hypot(y, z - section.roots[0]) < 1e-9
    strain = sym_grad(u)[..., at_root]
    volume = trace(strain) + u[0][at_root] / section.root_radius
    return float(np.mean(lame * volume + 2 * shear * strain[1, 1]))


def new_geometry(shape: Shape) -> None:
    tension_response.cache_clear()
    stress_concentration(shape, Loading.AXIAL)
    root_stress(shape, PROFILE, WITNESS)


def best_time(work: Callable[[], object], repeat: int) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeat))


def main() -> int:
    section = Section.of(GROOVE)
    meshes = (graded_mesh(section, refinement).triangles for refinement in np.arange(4, 9, 0.1))
    mesh = min(meshes, key=lambda mesh: abs(mesh.doflocs.size - PLAIN_UNKNOWNS))
    plain = best_time(lambda: plain_gross_kt(section, mesh), 5)
    error = stress_concentration(GROOVE, Loading.AXIAL).gross_kt / plain_gross_kt(section, mesh) - 1
    print(f"Plain solve, {mesh.doflocs.size} unknowns, mesh not counted: {plain * 1e3:.0f} ms")
    print(f"The model's Kt differs from it by {error:.3%}")
    rows = [
        ("New groove", best_time(lambda: new_geometry(GROOVE), 15), plain / 5),
        ("Further profile", best_time(lambda: root_stress(GROOVE, PROFILE, WITNESS), 300), 1e-3),
        ("Five thread roots", best_time(lambda: new_geometry(THREAD), 5), 1.5),
    ]
    for name, seconds, target in rows:
        print(
            f"{name:18}{seconds * 1e3:8.2f} ms  {seconds / plain:7.4f} of the plain solve  "
            f"{seconds / target:.2f} of the target"
        )
    return int(abs(error) > 0.005 or any(seconds > target for _name, seconds, target in rows))


if __name__ == "__main__":
    sys.exit(main())

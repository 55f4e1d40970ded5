"""The notch model against a plain quadratic solve: `python -m benchmarks.finite_elements`."""

import resource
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
from testdata.engineering.fem.peak import working_peak
from testdata.engineering.fem.response import tension_response
from testdata.engineering.fem.section import Section
from testdata.engineering.fem.treated import LayerKind, layer_response
from testdata.engineering.geometry import Loading, Shape, resolve_shape
from testdata.engineering.profile import Profile
from testdata.engineering.residual.chain import root_stress
from testdata.engineering.residual.treated_notch import TreatedNotch

GROOVE = resolve_shape("semicircular", outer_diameter_mm=25, bore_mm=0, notch_depth_mm=0.3)
THREAD = resolve_shape("thread", outer_diameter_mm=16, bore_mm=0, pitch_mm=2)
WITNESS = resolve_shape("none", outer_diameter_mm=51.5, bore_mm=45)
PROFILE = Profile.checked(
    np.linspace(0, 0.8, 9), [-300, -370, -390, -360, -290, -190, -90, -10, 30], np.full(9, 15)
)
FILLET = resolve_shape(
    "fillet", outer_diameter_mm=40, section_diameter_mm=30, bore_mm=0, notch_radius_mm=2
)
PEENED = TreatedNotch(LayerKind.PLASTIC)
PLAIN_UNKNOWNS = 25_000


def plain_gross_kt(section: Section, mesh: MeshTri2, poisson: float = 0.3) -> float:
    """The textbook way: quadratic triangles, a unit pull on the end face, the default solver."""
    lame, shear = lame_parameters(1, poisson)
    basis = Basis(mesh, ElementVector(ElementTriP2()))

    def stiffness(u: Any, v: Any, w: Any) -> Any:
        r = section.root_radius + w.x[0]
        eu, ev = sym_grad(u), sym_grad(v)
        hoop_u, hoop_v = u[0] / r, v[0] / r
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
    u = corners.interpolate(moved)
    y, z = np.asarray(corners.global_coordinates())
    at_root = np.hypot(y, z - section.roots[0]) < 1e-9
    strain = sym_grad(u)[..., at_root]
    volume = trace(strain) + u[0][at_root] / section.root_radius
    return float(np.mean(lame * volume + 2 * shear * strain[1, 1]))


def anew(*work: Callable[[], object]) -> Callable[[], None]:
    """The work on a shape that has not been solved before."""

    def run() -> None:
        for solved in (working_peak, tension_response, layer_response):
            solved.cache_clear()
        for each in work:
            each()

    return run


def kt(shape: Shape, loading: Loading = Loading.AXIAL) -> Callable[[], object]:
    return lambda: stress_concentration(shape, loading)


def stress(shape: Shape, treated: TreatedNotch | None = None) -> Callable[[], object]:
    return lambda: root_stress(shape, PROFILE, WITNESS, treated=treated)


def peak_mb() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024  # Linux counts in KiB


def best_time(work: Callable[[], object], repeat: int) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeat))


def main() -> int:
    thread = anew(kt(THREAD), stress(THREAD))
    thread()  # First, because the plain solve takes more memory.
    memory = peak_mb()
    print(f"The process with five thread roots solved: {memory:.0f} MB (target 200)")
    section = Section.of(GROOVE)
    meshes = (graded_mesh(section, refinement).triangles for refinement in np.arange(4, 9, 0.1))
    mesh = min(meshes, key=lambda mesh: abs(mesh.doflocs.size - PLAIN_UNKNOWNS))
    plain = best_time(lambda: plain_gross_kt(section, mesh), 5)
    error = stress_concentration(GROOVE, Loading.AXIAL).gross_kt / plain_gross_kt(section, mesh) - 1
    print(f"Plain solve, {mesh.doflocs.size} unknowns, mesh not counted: {plain * 1e3:.0f} ms")
    print(f"The model's Kt differs from it by {error:.3%}")
    rows = [
        ("New groove", best_time(anew(kt(GROOVE), stress(GROOVE)), 15), plain / 5),
        ("Further profile", best_time(stress(GROOVE), 300), 1e-3),
        ("New fillet's Kt, bending", best_time(anew(kt(FILLET, Loading.BENDING)), 15), plain / 5),
        ("New treated fillet", best_time(anew(stress(FILLET, PEENED)), 5), plain),
        ("Further profile on it", best_time(stress(FILLET, PEENED), 300), 2e-3),
        ("Five thread roots", best_time(thread, 5), plain),
    ]
    for name, seconds, target in rows:
        print(
            f"{name:26}{seconds * 1e3:8.2f} ms  {seconds / plain:7.4f} of the plain solve  "
            f"{seconds / target:.2f} of the target"
        )
    slow = any(seconds > target for _name, seconds, target in rows)
    return int(slow or abs(error) > 0.005 or memory > 200)


if __name__ == "__main__":
    sys.exit(main())

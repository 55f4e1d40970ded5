"""A shaft in torsion and a flat part in tension, on the same mesh and solver as any other."""

import numpy as np

from testdata.engineering.checks import Floats
from testdata.engineering.fem.elasticity import Model, U, W
from testdata.engineering.fem.mesh import Indices


class Twist(Model):
    """Michell's theory: the angle of twist φ obeys ∇·(r³ ∇φ) = 0, and the shear stress is G r ∇φ.

    The shear modulus G is 1. The stresses are τ_rθ and τ_θz.
    """

    loaded_field = 0

    @property
    def field_count(self) -> int:
        return 1

    @property
    def elasticity(self) -> Floats:
        return np.eye(2)

    def unit_strains(self, value: Floats, gradient: Floats, r: Floats) -> Floats:
        return (r * gradient)[:, None]

    def wall_load(self, r: Floats) -> Floats:
        return r**3 / self.section.root_radius

    def resolved(self, angle: Floats) -> Floats:
        return np.array([np.sin(angle), np.cos(angle)])

    def held(self) -> Indices:
        return self.nodes_at(z=0)


class Plate(Model):
    """Plane stress, on one side of the centre line. The stresses are σ_y, σ_z and τ_yz."""

    @property
    def elasticity(self) -> Floats:
        nu = self.poisson
        return np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]]) / (1 - nu**2)

    def unit_strains(self, value: Floats, gradient: Floats, r: Floats) -> Floats:
        d_y, d_z = gradient
        zero = np.zeros_like(value)
        return np.array([[d_y, zero], [zero, d_z], [d_z, d_y]])

    def breadth(self, r: Floats) -> Floats:
        return np.ones_like(r)

    def wall_load(self, r: Floats) -> Floats:
        return np.ones_like(r)

    def resolved(self, angle: Floats) -> Floats:
        """Those of a body of revolution, without the hoop stress."""
        return np.delete(super().resolved(angle), 1, axis=0)

    def held(self) -> Indices:
        section, size = self.section, self.basis.N
        if section.hole:  # The hole's centre lies on the centre line.
            centre_line = self.nodes_at(y=section.depth)
        else:
            centre_line = self.nodes_at(y=-section.ligament)
        return np.concatenate([W * size + self.nodes_at(z=0), U * size + centre_line])

"""The modelled section of a notched part, and the proportions that the model supports.

A point is (y, z): y runs outward from the notch root and z along the axis. The part is
symmetric about z = 0, the middle of a groove, so only z ≥ 0 is modelled. A shoulder is one side
of a groove so wide that its two sides do not affect each other.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from testdata.engineering.checks import Floats, InputError
from testdata.engineering.geometry import Shape
from testdata.engineering.i18n import gettext as _
from testdata.engineering.notch.traits import Contour

THREAD_TURNS = 25
"""The length of the modelled thread. Odd, so that a root lies on the plane of symmetry."""
REPORTED_ROOTS = 5
DECAY_LENGTHS = 3
"""A disturbance dies out within this many times √(radius · wall), as a shell's bending does."""


@dataclass(frozen=True)
class Section:
    """A notch wall is a circular arc from the root, then a straight flank up to the lip."""

    root_radius: float
    """From the axis to the notch root. For a flat part, half the net width."""
    bore_radius: float
    depth: float
    notch_radius: float
    flank_angle: float = 0.0
    """Between the two flanks, in radians."""
    pitch: float | None = None
    land: float = 0.0
    """The length of the small diameter before a shoulder's arc begins. A groove has none."""
    flat: bool = False
    hole: bool = False
    """Half a central hole is a semicircular notch whose surface is the part's centre line."""

    @classmethod
    def of(cls, shape: Shape) -> Self:
        """The section of a shape that has all its sizes and lies in the supported range."""
        contour = shape.traits.contour
        if contour is Contour.STRAIGHT or (contour is Contour.HOLE and not shape.is_flat):
            raise InputError(
                "notch",
                _(
                    "The finite-element model covers grooves, threads, fillets and notched flat "
                    "parts. For another part, state its Kt and measure the residual stress where "
                    "the crack starts."
                ),
            )
        pitch = None
        if contour is Contour.THREAD:
            pitch = shape.need("pitch_mm")
        if shape.is_flat:
            outer = shape.need("width_mm")
            root = shape.net_width_mm
            bore = 0.0
        else:
            outer = shape.need("outer_diameter_mm")
            root = shape.need("section_diameter_mm")
            bore = shape.need("bore_mm")
        notch_radius = shape.need("notch_radius_mm")
        flank_angle = 0.0
        if pitch or "flank_angle_deg" in shape.traits.sizes:
            flank_angle = math.radians(shape.need("flank_angle_deg"))
        section = cls(
            root_radius=root / 2,
            bore_radius=bore / 2,
            depth=(outer - root) / 2,
            notch_radius=notch_radius,
            flank_angle=flank_angle,
            pitch=pitch,
            flat=shape.is_flat,
            hole=contour is Contour.HOLE,
        )
        _check_range(section)
        if contour is Contour.SHOULDER:
            return replace(section, land=DECAY_LENGTHS * math.sqrt(root / 2 * section.ligament))
        return section

    @property
    def outer_radius(self) -> float:
        return self.root_radius + self.depth

    @property
    def ligament(self) -> float:
        """The metal between the notch root and the bore, or the axis."""
        return self.root_radius - self.bore_radius

    @property
    def thickness(self) -> float:
        return self.ligament + self.depth

    @property
    def sweep(self) -> float:
        """The angle of the arc. In a shallow notch it meets the surface before any flank."""
        to_surface = math.acos(max(1 - self.depth / self.notch_radius, 0))
        return min((math.pi - self.flank_angle) / 2, to_surface)

    @property
    def arc_length(self) -> float:
        return self.notch_radius * self.sweep

    @property
    def arc_height(self) -> float:
        return self.notch_radius * (1 - math.cos(self.sweep))

    @property
    def wall_length(self) -> float:
        return self.arc_length + (self.depth - self.arc_height) / math.sin(self.sweep)

    @property
    def outline_stations(self) -> Floats:
        """Distances along the wall that are enough to draw it."""
        return np.append(np.linspace(0, self.arc_length, 17), self.wall_length)

    @property
    def roots(self) -> Floats:
        """z of each modelled root, counted from the plain shank."""
        if self.pitch is None:
            return np.array([self.land])
        return self.pitch * np.arange(THREAD_TURNS // 2, -1.0, -1)

    @property
    def last_lip(self) -> float:
        """z where the last wall meets the plain surface."""
        return float(self.roots[0] + self.half_width(np.array(self.depth)))

    @property
    def length(self) -> float:
        """z of the far end, where the notch is no longer felt."""
        return self.last_lip + DECAY_LENGTHS * math.sqrt(self.outer_radius * self.thickness)

    @property
    def walls(self) -> list[tuple[float, int]]:
        """The root and the side (±1) of each notch wall, in order of z."""
        both_sides = [(root, side) for root in self.roots[::-1] for side in (-1, 1)]
        return both_sides[1:]  # The very first wall lies in the half that is not modelled.

    def wall(self, distance: Floats, root: float = 0.0, side: int = 1) -> Floats:
        """The points at these distances from the root, measured along the wall."""
        angle = self.wall_angle(distance)
        flank = distance - self.notch_radius * angle
        # 2 sin²(α / 2) is 1 − cos α, without the rounding error near the root.
        y = 2 * self.notch_radius * np.sin(angle / 2) ** 2 + flank * np.sin(angle)
        z = self.notch_radius * np.sin(angle) + flank * np.cos(angle)
        return np.stack([y, root + side * z], axis=-1)

    def wall_angle(self, distance: Floats) -> Floats:
        """The angle between the wall and the axis at these distances from the root."""
        return np.minimum(distance / self.notch_radius, self.sweep)

    def under_wall(self, angle: float, depth: Floats, root: float) -> Floats:
        """The points at these depths on the normal to the arc, `angle` away from its root."""
        inward = np.array([-math.cos(angle), math.sin(angle)])
        return self.wall(np.array(angle * self.notch_radius), root) + np.outer(depth, inward)

    def half_width(self, y: Floats) -> Floats:
        """The distance along the axis from a root to its wall, at the height y above the root."""
        on_arc = np.clip(y, 0, self.arc_height)
        on_flank = np.maximum(y - self.arc_height, 0)
        return np.sqrt(on_arc * (2 * self.notch_radius - on_arc)) + on_flank / math.tan(self.sweep)

    def contains(self, points: Floats) -> NDArray[np.bool_]:
        """Whether each point lies in the metal."""
        y, z = points.T
        in_bar = (-self.ligament <= y) & (y <= self.depth) & (z >= 0) & (z <= self.length)
        if self.land:
            from_root = z - self.land
        else:
            from_root = np.abs(z[:, None] - self.roots).min(axis=1)
        return in_bar & ((y <= 0) | (from_root >= self.half_width(y)))


def _check_range(section: Section) -> None:
    """Refuse proportions on which the accuracy of the mesh has not been shown."""
    for field, name, value, low, high in _proportions(section):
        if not low * (1 - 1e-9) <= value <= high * (1 + 1e-9):
            raise InputError(
                field,
                _(
                    "The finite-element model supports a %(name)s from %(low)g to %(high)g, and "
                    "here it is %(value).4g. Check the sizes, or state Kt and measure the residual "
                    "stress at the notch root."
                )
                % {"name": name, "low": low, "high": high, "value": value},
            )


def _proportions(section: Section) -> list[tuple[str, str, float, float, float]]:
    """For each proportion: the field to blame, its name, its value, and its supported range."""
    outer = 2 * section.outer_radius
    bore = 2 * section.bore_radius
    depth, radius, wall = section.depth, section.notch_radius, section.thickness
    if section.pitch:  # A thread's depth and radius both follow from its pitch.
        depth_field, radius_field = "pitch_mm", "pitch_mm"
    else:
        depth_field, radius_field = "notch_depth_mm", "notch_radius_mm"

    if section.hole:
        found = [("hole_diameter_mm", _("hole diameter / width"), 2 * depth / outer, 2e-4, 0.95)]
    elif section.flat:
        found = [
            (depth_field, _("notch depth / width"), depth / outer, 1e-4, 0.475),
            (radius_field, _("notch radius / width"), radius / outer, 1e-4, 10),
        ]
    else:
        found = [("bore_mm", _("wall thickness / outer diameter"), wall / outer, 0.005, 0.5)]
        if bore:
            found.append(("bore_mm", _("bore / outer diameter"), bore / outer, 0.002, 0.99))
        found += [
            (depth_field, _("notch depth / outer diameter"), depth / outer, 1e-4, 0.475),
            (depth_field, _("notch depth / wall thickness"), depth / wall, 2e-4, 0.95),
            (radius_field, _("notch radius / outer diameter"), radius / outer, 1e-4, 10),
        ]
    return [
        *found,
        (radius_field, _("notch depth / notch radius"), depth / radius, 0.005, 500),
        ("flank_angle_deg", _("flank angle"), math.degrees(section.flank_angle), 0, 170),
    ]

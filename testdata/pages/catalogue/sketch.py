"""A schematic drawing of a part. The notch is enlarged until it can be seen."""

import math
from dataclasses import dataclass

import numpy as np
from django.utils.functional import cached_property

from testdata.analyses.numbers import number
from testdata.analyses.outcome import attempt
from testdata.engineering.fem.section import Section
from testdata.engineering.geometry import Notch, Shape
from testdata.engineering.notch.traits import Contour

LEFT, MIDDLE, RIGHT = 70, 210, 350
HALF_HEIGHT = 62


@dataclass(frozen=True)
class Sketch:
    """Drawn by partials/sketch.html around the axis y = 0."""

    shape: Shape

    @property
    def depth(self) -> int:
        """The notch's depth in the drawing: to scale, but neither too faint nor too deep."""
        if self.shape.traits.contour in (Contour.STRAIGHT, Contour.HOLE):
            return 0
        depth = self.shape.notch_depth_mm
        outer = self.shape.outer_diameter_mm or self.shape.width_mm
        if not (depth and outer):
            return 20
        to_scale = round(2 * depth / outer * HALF_HEIGHT)
        return min(max(to_scale, 16), 34)

    @property
    def root(self) -> int:
        return HALF_HEIGHT - self.depth

    @property
    def bore(self) -> int:
        """The bore's radius in the drawing, which always leaves a wall that can be seen."""
        bore, section = self.shape.bore_mm, self.shape.section_diameter_mm
        if not bore:
            return 0
        share = min(bore / section, 0.85) if section else 0.5
        return round(self.root * share)

    @property
    def hole(self) -> int:
        """Half the width of a cross hole."""
        return 13 if self.shape.traits.contour is Contour.HOLE else 0

    @cached_property
    def wall(self) -> str:
        """The path of the lower wall in section; the upper one is its mirror image."""
        top, bore, hole = HALF_HEIGHT, self.bore, self.hole
        if hole:
            ends = ((LEFT, MIDDLE - hole), (MIDDLE + hole, RIGHT))
            return " ".join(f"M{a} {bore}V{top}H{b}V{bore}Z" for a, b in ends)
        return f"M{LEFT} {bore}V{top}{self._notch()}H{RIGHT}V{bore}Z"

    def _notch(self) -> str:
        """The contour that the finite-element model meshes, at the sketch's own proportions."""
        shape, contour, depth = self.shape, self.shape.traits.contour, self.depth
        if not depth:
            return ""
        ratio = 1 if shape.notch is Notch.SEMICIRCULAR else 0.5
        if shape.notch_radius_mm and shape.notch_depth_mm:
            ratio = min(max(shape.notch_radius_mm / shape.notch_depth_mm, 0.12), 4)
        flanked = shape.traits.sizes & {"flank_angle_deg", "pitch_mm"}
        angle = math.radians(min(shape.flank_angle_deg or 60, 140)) if flanked else 0
        section = Section(0, 0, depth, ratio * depth, angle)
        rise, along = section.wall(section.outline_stations).T.tolist()
        points = [(-z, y) for z, y in zip(along[::-1], rise[::-1], strict=True)]
        if contour is not Contour.SHOULDER:
            points += zip(along, rise, strict=True)
        pitch = 2 * along[-1] + 3
        roots = np.arange(MIDDLE, RIGHT - pitch, pitch) if contour is Contour.THREAD else [MIDDLE]
        return "".join(f"L{x + z:.1f} {self.root + y:.1f}" for x in roots for z, y in points)

    @property
    def half_plate(self) -> str:
        """One edge of a flat part seen from its face; the other is its mirror image."""
        return f"M{LEFT} 0V{HALF_HEIGHT}{self._notch()}H{RIGHT}V0"

    @property
    def net_width_mm(self) -> float | None:
        return attempt(lambda: self.shape.net_width_mm) or None

    @property
    def callout(self) -> str:
        shape = self.shape
        if shape.hole_diameter_mm:
            return f"Ø{number(shape.hole_diameter_mm)}"
        sizes = {"P{}": shape.pitch_mm, "R{}": shape.notch_radius_mm, "h{}": shape.notch_depth_mm}
        sizes["{}°"] = shape.flank_angle_deg
        return " · ".join(form.format(number(size)) for form, size in sizes.items() if size)

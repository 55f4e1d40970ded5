"""The sizes of a round or flat part and its notch, and how they follow from one another."""

import math
from dataclasses import dataclass, fields, replace
from enum import StrEnum
from typing import Any

from testdata.engineering.checks import InputError, require_finite, require_positive
from testdata.engineering.i18n import gettext as _
from testdata.engineering.net_section import FlatSection, RoundSection
from testdata.engineering.notch.traits import TRAITS, Contour, Notch, Traits

# The ISO 68-1 thread: nominal less minor diameter, and the root radius, both in pitches.
THREAD_MINOR_REDUCTION = 1.2269
THREAD_ROOT_RADIUS = 0.1443
THREAD_FLANK_ANGLE_DEG = 60.0

SIZE_TOLERANCE_MM = 0.011
"""How far two sizes that were each rounded to 0.01 mm may disagree."""


ROTATING_BENDING, PLANE_BENDING = BENDING_KINDS = ("rotating-bending", "plane-bending")


class Loading(StrEnum):
    """How the section is stressed. `Loading(kind)` gives `BENDING` for either kind of bending."""

    AXIAL = "axial"
    BENDING = "bending"
    TORSION = "torsion"

    @classmethod
    def _missing_(cls, value: object) -> "Loading | None":
        return cls.BENDING if value in BENDING_KINDS else None


LOADING_NAMES = [*(loading.value for loading in Loading), *BENDING_KINDS]
GROOVES = frozenset(notch for notch in Notch if TRAITS[notch].contour is Contour.GROOVE)
NOTCH_SIZES = {notch: TRAITS[notch].sizes for notch in Notch}
ROUND_SIZES = ("outer_diameter_mm", "bore_mm", "section_diameter_mm")
FLAT_SIZES = ("width_mm", "thickness_mm")


@dataclass(frozen=True)
class Shape:
    """A bar (bore 0), a tube or a flat part. A size is None unless it is given or implied."""

    notch: Notch
    outer_diameter_mm: float | None = None
    bore_mm: float | None = None
    section_diameter_mm: float | None = None
    """The diameter at the notch root."""
    notch_depth_mm: float | None = None
    """On a flat part, the depth at each of its two edges."""
    notch_radius_mm: float | None = None
    flank_angle_deg: float | None = None
    """The full angle between the flanks of a V."""
    pitch_mm: float | None = None
    hole_diameter_mm: float | None = None
    width_mm: float | None = None
    """The full width of a flat part, beside its notch."""
    thickness_mm: float | None = None

    @property
    def traits(self) -> Traits:
        return TRAITS[self.notch]

    @property
    def is_flat(self) -> bool:
        return self.width_mm is not None or self.thickness_mm is not None

    @property
    def net_width_mm(self) -> float:
        """The width of a flat part less its hole or its two notches."""
        width = self.need("width_mm")
        if self.traits.contour is Contour.STRAIGHT:
            return width
        if self.traits.contour is Contour.HOLE:
            return width - self.need("hole_diameter_mm")
        return width - 2 * self.need("notch_depth_mm")

    def need(self, size: str) -> float:
        """The named size, or a refusal that asks for it. A flat part refuses every diameter."""
        if size in ROUND_SIZES:
            self.require_round()
        value: float | None = getattr(self, size)
        if value is None:
            raise InputError(size, _("The geometry lacks a size: %s. Enter it.") % _label(size))
        return value

    def require_round(self) -> None:
        if self.is_flat:
            raise InputError(
                "width_mm", _("This method holds for round parts only, and the part is flat.")
            )

    def net_section(
        self, net_width_mm: float | None = None, **measured: float | None
    ) -> RoundSection | FlatSection:
        """The smallest section. Sizes measured on a specimen, named as here, replace these."""
        sizes: dict[str, Any] = {name: size for name, size in measured.items() if size is not None}
        if self.traits.contour in (Contour.STRAIGHT, Contour.HOLE):
            # Without a groove or step, the outer diameter is that of the section.
            sizes.setdefault("section_diameter_mm", sizes.get("outer_diameter_mm"))
        shape = replace(self, **{name: size for name, size in sizes.items() if size is not None})
        if self.is_flat:
            width = shape.net_width_mm if net_width_mm is None else net_width_mm
            require_positive(width_mm=width, thickness_mm=shape.need("thickness_mm"))
            return FlatSection(width, shape.need("thickness_mm"))
        hole = shape.need("hole_diameter_mm") if self.traits.contour is Contour.HOLE else 0.0
        diameter = shape.need("section_diameter_mm")
        bore = shape.need("bore_mm")
        _check_proportions(
            {"section_diameter_mm": diameter, "bore_mm": bore, "hole_diameter_mm": hole}
        )
        return RoundSection(diameter, bore, hole)


SIZES = tuple(field.name for field in fields(Shape) if field.name != "notch")


def resolve_shape(notch: str, **sizes: float | None) -> Shape:
    """Check the given sizes against each other and fill in those that they imply."""
    kind = Notch(notch)
    known = {name: value for name, value in sizes.items() if value is not None}
    if known.keys() & set(FLAT_SIZES):
        _check_flat(kind, known)
    allowed = {*NOTCH_SIZES[kind], "outer_diameter_mm", "bore_mm", *FLAT_SIZES}
    if foreign := known.keys() - allowed:
        name = min(foreign)
        raise InputError(name, _("This kind of notch has no %s. Leave it empty.") % _label(name))
    require_positive(**{name: value for name, value in known.items() if name != "bore_mm"})
    if "pitch_mm" in known:
        pitch = known["pitch_mm"]
        known["notch_depth_mm"] = THREAD_MINOR_REDUCTION * pitch / 2
        known["notch_radius_mm"] = THREAD_ROOT_RADIUS * pitch
        known["flank_angle_deg"] = THREAD_FLANK_ANGLE_DEG
    if "hole_diameter_mm" in known:
        known["notch_radius_mm"] = known["hole_diameter_mm"] / 2
    if TRAITS[kind].contour in (Contour.STRAIGHT, Contour.HOLE):
        if "outer_diameter_mm" in known:
            known["section_diameter_mm"] = known["outer_diameter_mm"]
    else:
        _complete_diameters(known)
    if kind is Notch.SEMICIRCULAR:
        _complete_semicircle(known)
    _check_proportions(known)
    return Shape(kind, **known)


def check_bore(bore_mm: float, diameter_mm: float) -> None:
    require_finite(bore_mm=bore_mm)
    if bore_mm < 0:
        raise InputError("bore_mm", _("The bore cannot be negative. Enter 0 for a solid bar."))
    if bore_mm >= diameter_mm:
        raise InputError(
            "bore_mm",
            _(
                "The bore, %(bore)g mm, leaves no wall in a section of %(diameter)g mm. "
                "Enter a smaller bore, or 0 for a solid bar."
            )
            % {"bore": bore_mm, "diameter": diameter_mm},
        )


def _check_flat(notch: Notch, known: dict[str, float]) -> None:
    """A bore of 0 is the default of every form, so it is dropped and not refused."""
    if TRAITS[notch].flat_label is None:
        raise InputError(
            "notch", _("A flat part cannot have this notch. Clear the width and the thickness.")
        )
    if known.get("bore_mm") == 0:
        del known["bore_mm"]
    if diameters := known.keys() & set(ROUND_SIZES):
        name = min(diameters)
        raise InputError(
            name,
            _("A width or a thickness makes the part flat, so it has no %s. Clear one of them.")
            % _label(name),
        )


def _complete_diameters(known: dict[str, float]) -> None:
    """Any two of outer diameter, section diameter and notch depth give the third."""
    outer = known.get("outer_diameter_mm")
    section = known.get("section_diameter_mm")
    depth = known.get("notch_depth_mm")
    if outer is not None and section is not None:
        if section >= outer:
            raise InputError(
                "section_diameter_mm",
                _("The diameter at the notch root must be smaller than the outer diameter."),
            )
        implied = round((outer - section) / 2, 12)
        if depth is None:
            known["notch_depth_mm"] = implied
        elif abs(depth - implied) > SIZE_TOLERANCE_MM:
            raise InputError(
                "notch_depth_mm",
                _("The two diameters give a notch depth of %g mm. Correct one of the three.")
                % implied,
            )
    elif outer is not None and depth is not None:
        if 2 * depth >= outer:
            # A thread's depth follows from its pitch, so that is the size to correct.
            typed_size = "pitch_mm" if "pitch_mm" in known else "notch_depth_mm"
            raise _cuts_through(typed_size, depth)
        known["section_diameter_mm"] = round(outer - 2 * depth, 12)
    elif section is not None and depth is not None:
        known["outer_diameter_mm"] = round(section + 2 * depth, 12)


def _complete_semicircle(known: dict[str, float]) -> None:
    """A semicircle is as deep as its radius, so either gives the other."""
    depth = known.get("notch_depth_mm")
    radius = known.get("notch_radius_mm")
    if depth is None:
        if radius is not None:
            known["notch_depth_mm"] = radius
            _complete_diameters(known)
    elif radius is None:
        known["notch_radius_mm"] = depth
    elif abs(radius - depth) > min(SIZE_TOLERANCE_MM, 0.05 * depth):
        raise InputError(
            "notch_radius_mm",
            _(
                "A semicircular groove %g mm deep has that radius too. "
                "Correct the radius, or choose a U groove."
            )
            % depth,
        )


def _check_proportions(known: dict[str, float]) -> None:
    diameter = known.get("section_diameter_mm", known.get("outer_diameter_mm", math.inf))
    if "bore_mm" in known:
        check_bore(known["bore_mm"], diameter)
    width = known.get("width_mm", math.inf)
    depth = known.get("notch_depth_mm", 0)
    if 2 * depth >= width:
        raise _cuts_through("notch_depth_mm", depth)
    if known.get("hole_diameter_mm", 0) >= min(diameter, width):
        raise InputError("hole_diameter_mm", _("The hole must be narrower than the part."))
    if known.get("flank_angle_deg", 0) >= 180:
        raise InputError("flank_angle_deg", _("The angle between the flanks must be below 180°."))


def _cuts_through(size: str, depth_mm: float) -> InputError:
    message = _("A notch %g mm deep cuts through the part. Enter a smaller one.")
    return InputError(size, message % depth_mm)


def _label(size: str) -> str:
    return {
        "outer_diameter_mm": _("outer diameter"),
        "bore_mm": _("bore"),
        "section_diameter_mm": _("section diameter"),
        "notch_depth_mm": _("notch depth"),
        "notch_radius_mm": _("notch radius"),
        "flank_angle_deg": _("flank angle"),
        "pitch_mm": _("pitch"),
        "hole_diameter_mm": _("hole diameter"),
        "width_mm": _("width"),
        "thickness_mm": _("thickness"),
    }[size]

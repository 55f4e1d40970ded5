"""The sizes that readings share with the body on which they were taken.

A witness or a batch's geometry already states that body's sizes. Readings may leave them out,
and take them from there. Where both state a size, the two must agree.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from testdata.engineering.i18n import gettext as _
from testdata.engineering.residual.readings.kinds import Kind, reading_kinds

DIAMETER_TOLERANCE = 0.02
"""Two diameters, or two bores, agree within this share of the outer diameter."""
THICKNESS_TOLERANCE = 0.05
MODULUS_TOLERANCE = 0.1


@dataclass(frozen=True)
class Body:
    """A bar, a tube or a flat piece. A size is None if it is not known."""

    outer_diameter_mm: float | None = None
    bore_mm: float | None = None
    thickness_mm: float | None = None
    youngs_modulus_mpa: float | None = None
    beside_notch_mm: float | None = None
    """The full diameter, if `outer_diameter_mm` is a notch root's. Readings may state either."""

    @property
    def wall_mm(self) -> float | None:
        """The thickness of a tube's wall or of a flat piece. A solid bar has none."""
        if self.outer_diameter_mm and self.bore_mm:
            return (self.outer_diameter_mm - self.bore_mm) / 2
        return self.thickness_mm


@dataclass(frozen=True)
class Mismatch:
    field: str
    """The readings' own name for the size."""
    message: str
    impossible: bool = True
    """If not, the readings may yet be right, and only deserve a warning."""


def implied_sizes(readings: Mapping[str, Any], body: Body) -> dict[str, float]:
    """The sizes that these readings need and leave out, as far as the body gives them."""
    kind = _kind_of(readings)
    if kind is None:
        return {}
    given = _numbers(readings)
    known = {"youngs_modulus_mpa": body.youngs_modulus_mpa}
    if kind.cut_out:
        if not _was_bored(given):
            known["thickness_mm"] = body.wall_mm
        thickness = given.get("thickness_mm", known.get("thickness_mm"))
        if body.outer_diameter_mm and thickness:
            known["mean_diameter_mm"] = body.outer_diameter_mm - thickness
    else:
        known["outer_diameter_mm"] = body.outer_diameter_mm
        known["bore_mm"] = body.bore_mm
        known["thickness_mm"] = body.thickness_mm
    wanted = [each.name for each in kind.scalars if readings.get(each.name) is None]
    return {name: size for name, size in known.items() if name in wanted and size is not None}


def body_behind(readings: Mapping[str, Any]) -> Body:
    """What the readings themselves say of the body. A lone strip says nothing of it."""
    kind, given = _kind_of(readings), _numbers(readings)
    if kind is None:
        return Body()
    if not kind.cut_out:
        return Body(given.get("outer_diameter_mm"), given.get("bore_mm"), given.get("thickness_mm"))
    if "mean_diameter_mm" not in given or "thickness_mm" not in given:
        return Body()
    outer = given["mean_diameter_mm"] + given["thickness_mm"]
    if _was_bored(given):  # The reduction then gives the profile of the solid bar.
        return Body(outer, 0.0)
    return Body(outer, given["mean_diameter_mm"] - given["thickness_mm"])


def mismatches(readings: Mapping[str, Any], body: Body, owner: str) -> list[Mismatch]:
    """Where the readings and the body disagree. `owner` names the body, as "the witness"."""
    kind, given = _kind_of(readings), _numbers(readings)
    if kind is None:
        return []
    if kind.cut_out:
        found = _of_cut_pieces(given, body, owner)
    else:
        found = _of_whole_body(kind, given, body, owner)
    modulus, stated = given.get("youngs_modulus_mpa"), body.youngs_modulus_mpa
    if modulus and stated and abs(modulus - stated) > MODULUS_TOLERANCE * stated:
        message = _(
            "The readings take a Young's modulus of %(read)g MPa, but the lot has %(stated)g MPa. "
            "Their stresses are in proportion to it."
        )
        message %= {"read": modulus, "stated": stated}
        found.append(Mismatch("youngs_modulus_mpa", message, impossible=False))
    return found


def _of_whole_body(kind: Kind, given: dict[str, float], body: Body, owner: str) -> list[Mismatch]:
    """Layers were removed from the body itself, so its sizes are those of the readings."""
    as_plate = any(quantity.name == "thickness_mm" for quantity in kind.scalars)
    if as_plate and body.outer_diameter_mm:
        message = _("The readings are corrected as those of a plate, but %s is round.")
        return [Mismatch("kind", message % owner, impossible=False)]
    if not as_plate and body.thickness_mm:
        message = _("The readings are corrected as those of a bar or tube, but %s is flat.")
        return [Mismatch("kind", message % owner, impossible=False)]

    found = []
    outer, bore = given.get("outer_diameter_mm"), given.get("bore_mm")
    if outer and body.outer_diameter_mm and not _fits_diameter(outer, body):
        label = _("Outer diameter")
        found.append(_unlike("outer_diameter_mm", label, outer, body.outer_diameter_mm, owner))
    if bore is not None and body.bore_mm is not None:
        slack = DIAMETER_TOLERANCE * (body.outer_diameter_mm or body.bore_mm)
        if abs(bore - body.bore_mm) > slack:
            found.append(_unlike("bore_mm", _("Bore"), bore, body.bore_mm, owner))
    thickness, stated = given.get("thickness_mm"), body.thickness_mm
    if thickness and stated and abs(thickness - stated) > THICKNESS_TOLERANCE * stated:
        found.append(_unlike("thickness_mm", _("Thickness"), thickness, stated, owner))
    return found


def _of_cut_pieces(given: dict[str, float], body: Body, owner: str) -> list[Mismatch]:
    """A ring or a strip has the body's outer surface, but may have been thinned from behind."""
    found = []
    thickness = given.get("thickness_mm")
    thickest = body.wall_mm or body.outer_diameter_mm
    if thickness and thickest and thickness > (1 + THICKNESS_TOLERANCE) * thickest:
        found.append(_unlike("thickness_mm", _("Thickness"), thickness, thickest, owner))
    least = (1 - THICKNESS_TOLERANCE) * (body.wall_mm or 0)
    if thickness and 0 < thickness < least and not _was_bored(given):
        message = _(
            "The strip is %(read)g mm thick, but %(owner)s is %(stated)g mm thick. If it was "
            "thinned, the stress that this released is missing from the profile."
        )
        message %= {"read": thickness, "stated": body.wall_mm, "owner": owner}
        found.append(Mismatch("thickness_mm", message, impossible=False))

    ring_thickness = thickness or body.wall_mm
    if "mean_diameter_mm" in given and ring_thickness and body.outer_diameter_mm:
        outer = given["mean_diameter_mm"] + ring_thickness
        if not _fits_diameter(outer, body):
            label = _("Outer diameter of the ring")
            found.append(_unlike("mean_diameter_mm", label, outer, body.outer_diameter_mm, owner))
    return found


def _fits_diameter(diameter_mm: float, body: Body) -> bool:
    least = body.outer_diameter_mm or 0
    most = body.beside_notch_mm or least
    return (1 - DIAMETER_TOLERANCE) * least <= diameter_mm <= (1 + DIAMETER_TOLERANCE) * most


def _unlike(field: str, label: str, read: float, stated: float, owner: str) -> Mismatch:
    message = _(
        "%(size)s: the readings have %(read)g mm, but %(owner)s has %(stated)g mm. Correct the "
        "wrong one, or leave this size out of the readings."
    )
    words = {"size": label, "read": read, "stated": stated, "owner": owner}
    return Mismatch(field, message % words)


def _was_bored(given: dict[str, float]) -> bool:
    return bool(given.get("boring_axial_strain") or given.get("boring_hoop_strain"))


def _kind_of(readings: Mapping[str, Any]) -> Kind | None:
    """None for an unknown kind, which `checked_readings` refuses in its own words."""
    return reading_kinds().get(str(readings.get("kind")))


def _numbers(readings: Mapping[str, Any]) -> dict[str, Any]:
    """The scalars that are numbers of a sane size. `checked_readings` refuses the others."""
    return {
        name: value
        for name, value in readings.items()
        if isinstance(value, int | float) and abs(value) < 1e9
    }

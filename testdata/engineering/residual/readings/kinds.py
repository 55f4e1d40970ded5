"""The kinds of readings: the one table behind their form, their checks and their reduction."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from testdata.engineering.checks import Floats, InputError, finite_array
from testdata.engineering.i18n import gettext as _
from testdata.engineering.profile import MAX_STRESS_MPA, checked_depths
from testdata.engineering.residual.readings import etching, xray
from testdata.engineering.residual.readings.values import Readings, Reduction

MAX_ROWS = 500
SMALLEST_STEP_MM = 1e-5


@dataclass(frozen=True)
class Quantity:
    """A size, a constant or a column of readings, with the range that its numbers may have."""

    name: str
    label: str
    unit: str
    low: float
    high: float
    required: bool = True
    default: float | None = None
    """What an optional scalar is when it is left out."""


def _no_reducer(readings: Readings) -> Reduction:
    raise NotImplementedError(f"The kind of readings {readings.kind!r} has no reducer.")


@dataclass(frozen=True)
class Kind:
    """One way of measuring: what is read, and how a profile follows from it."""

    label: str
    scalars: tuple[Quantity, ...]
    columns: tuple[Quantity, ...]
    """The first is the depth removed."""
    fewest_rows: int
    reducer: Callable[[Readings], Reduction] = _no_reducer
    method: str = "other"
    """The method that a stress measurement with such readings states."""
    cut_out: bool = False
    """Whether it is read on pieces that are cut out of the body, and not on the body itself."""


def reading_kinds() -> dict[str, Kind]:
    """Each kind by the name that a readings object gives as its `kind`."""
    mm = _("mm")
    mpa = _("MPa")

    def size(name: str, label: str) -> Quantity:
        return Quantity(name, label, mm, 0.01, 10_000)

    def correction(name: str, label: str, unit: str, largest: float) -> Quantity:
        return Quantity(name, label, unit, -largest, largest, required=False, default=0.0)

    def scatter(name: str, label: str) -> Quantity:
        return Quantity(name, label, mm, 0, 10, required=False)

    depth = Quantity("depth_mm", _("Depth removed"), mm, 0, 10_000)
    deflection = Quantity("deflection_mm", _("Deflection of the strip"), mm, -100, 100)
    growth = Quantity("growth_mm", _("Further growth of the ring's diameter"), mm, -100, 100)
    thickness = size("thickness_mm", _("Thickness before removal"))
    strip = (
        Quantity("youngs_modulus_mpa", _("Young's modulus"), mpa, 10_000, 1_000_000),
        Quantity("poisson", _("Poisson's ratio"), "", 0, 0.49, required=False, default=0.3),
        thickness,
        size("length_mm", _("Length over which the deflection is read")),
        correction("curvature_per_mm", _("Curvature of the strip on cutting it out"), _("1/mm"), 1),
        scatter("deflection_uncertainty_mm", _("Uncertainty of a deflection")),
    )
    ring = (
        size("mean_diameter_mm", _("Mean diameter of the ring")),
        correction("slit_growth_mm", _("Growth of the ring's diameter on slitting"), mm, 100),
        scatter("growth_uncertainty_mm", _("Uncertainty of a growth")),
    )
    boring = (
        correction("boring_axial_strain", _("Axial strain from boring"), "", 0.02),
        correction("boring_hoop_strain", _("Hoop strain from boring"), "", 0.02),
    )
    cylinder = (
        size("outer_diameter_mm", _("Outer diameter before removal")),
        Quantity("bore_mm", _("Bore"), mm, 0, 10_000, required=False, default=0.0),
    )
    diffraction = (
        depth,
        Quantity("stress_mpa", _("Stress as read"), mpa, -MAX_STRESS_MPA, MAX_STRESS_MPA),
        Quantity("uncertainty_mpa", _("Uncertainty"), mpa, 0, MAX_STRESS_MPA, required=False),
    )
    return {
        "ring-and-strip": Kind(
            label=_("Ring and strip"),
            scalars=strip + ring + boring,
            columns=(depth, deflection, growth),
            fewest_rows=6,
            reducer=etching.reduce_ring_and_strip,
            method="ring-and-strip",
            cut_out=True,
        ),
        "strip": Kind(
            label=_("Strip alone"),
            scalars=strip + boring,
            columns=(depth, deflection),
            fewest_rows=6,
            reducer=etching.reduce_strip,
            method="ring-and-strip",
            cut_out=True,
        ),
        "xray-cylinder": Kind(
            label=_("X-ray with layer removal, bar or tube"),
            scalars=cylinder,
            columns=diffraction,
            fewest_rows=2,
            reducer=xray.reduce_cylinder,
            method="x-ray",
        ),
        "xray-plate": Kind(
            label=_("X-ray with layer removal, plate"),
            scalars=(thickness,),
            columns=diffraction,
            fewest_rows=2,
            reducer=xray.reduce_plate,
            method="x-ray",
        ),
    }


def checked_readings(raw: Any) -> Readings:
    """Readings from an untrusted object. Null stands for a value that is left out."""
    kinds = reading_kinds()
    name = raw.get("kind") if isinstance(raw, Mapping) else None
    if not isinstance(name, str) or name not in kinds:
        raise InputError("kind", _("Name the kind of readings: %s.") % ", ".join(kinds))
    kind = kinds[name]
    given = _with_defaults(raw, kind)
    scalars = {
        quantity.name: _scalar(quantity, given[quantity.name])
        for quantity in kind.scalars
        if quantity.name in given
    }
    columns = {
        quantity.name: _column(quantity, given[quantity.name], kind)
        for quantity in kind.columns
        if quantity.name in given
    }
    depth = checked_depths("depth_mm", columns["depth_mm"])
    if np.diff(np.union1d(0, depth)).min() < SMALLEST_STEP_MM:
        raise InputError(
            "depth_mm", _("Two depths are less than 0.01 µm apart. Check that they are in mm.")
        )
    for quantity in kind.columns:
        if quantity.name in columns and len(columns[quantity.name]) != len(depth):
            message = _("%s: give one value for every depth.") % quantity.label
            raise InputError(quantity.name, message)
    return Readings(name, scalars, columns)


def _with_defaults(raw: Mapping[str, Any], kind: Kind) -> dict[str, Any]:
    """The given values and the defaults of the rest. Refuses an unknown or a missing one."""
    quantities = {quantity.name: quantity for quantity in kind.scalars + kind.columns}
    given = {key: value for key, value in raw.items() if key != "kind" and value is not None}
    unknown = sorted(str(key) for key in given if key not in quantities)
    if unknown:
        raise InputError(
            unknown[0],
            _("These readings have no “%(key)s”. They take: %(names)s.")
            % {"key": unknown[0], "names": ", ".join(quantities)},
        )
    for quantity in quantities.values():
        if quantity.name not in given and quantity.required:
            raise InputError(quantity.name, _("%s: this is missing. Enter it.") % quantity.label)
        if quantity.default is not None:
            given.setdefault(quantity.name, quantity.default)
    return given


def _scalar(quantity: Quantity, value: Any) -> float:
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not (is_number and quantity.low <= value <= quantity.high):
        span = f"{quantity.low:.10g} … {quantity.high:.10g} {quantity.unit}".rstrip()
        raise InputError(
            quantity.name,
            _("%(label)s: use numbers in the range %(span)s.")
            % {"label": quantity.label, "span": span},
        )
    return float(value)


def _column(quantity: Quantity, values: Any, kind: Kind) -> Floats:
    if not isinstance(values, list | tuple) or not kind.fewest_rows <= len(values) <= MAX_ROWS:
        raise InputError(
            quantity.name,
            _("%(label)s: give a list of %(fewest)d to %(most)d numbers.")
            % {"label": quantity.label, "fewest": kind.fewest_rows, "most": MAX_ROWS},
        )
    return finite_array(quantity.name, [_scalar(quantity, value) for value in values])

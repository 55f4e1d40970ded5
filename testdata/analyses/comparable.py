"""Whether two batches may be set against each other, for a gain, a Kf or a comparison."""

import math
import re
from collections.abc import Collection, Iterator
from enum import Enum, auto

from django.utils.translation import gettext as _

from testdata.analyses.outcome import Doubt, Missing
from testdata.engineering.geometry import SIZES, Shape
from testdata.engineering.hardening.scope import BAND_C, at_room_temperature
from testdata.models import Batch, Geometry

SAME_SIZE = 0.02
"""Sizes that differ by more than this share belong to different parts."""
NAMES_OF_AIR = {"", "air", "labair", "laboratoryair", "ambientair", "воздух", "повітря", "luft"}
"""As `_environment` spells them. A batch that states no environment was tested in air."""


class Aspect(Enum):
    SYNTHETIC = auto()
    MATERIAL = auto()
    LOT = auto()
    SHAPE = auto()
    TREATMENT = auto()
    LOADING = auto()
    TEMPERATURE = auto()
    BASE = auto()
    ENVIRONMENT = auto()


def compare(
    batch: Batch, other: Batch, field: str, meant: Collection[Aspect], tolerated: Collection[Aspect]
) -> list[Doubt]:
    """The doubts about a result that sets `batch` against `other`.

    They are `meant` to differ in some aspects. A `tolerated` difference gives a doubt, and any
    other raises `Missing` for `field`. The environment is free text, so it is always tolerated.
    """
    doubts = []
    for aspect, sentence in differences(batch, other):
        if aspect in tolerated or aspect is Aspect.ENVIRONMENT:
            doubts.append(Doubt(batch, " ".join([sentence, _("The result includes that.")])))
        elif aspect not in meant:
            advice = _("Choose another, or correct the records.")
            raise Missing(field, f"{sentence} {advice}", batch)
    return doubts


def differences(batch: Batch, other: Batch) -> Iterator[tuple[Aspect, str]]:
    """Each with a sentence about `other`. A size or lot that is not stated is no difference."""
    if batch.pk and other.pk and batch.is_synthetic != other.is_synthetic:
        yield Aspect.SYNTHETIC, _("A synthetic batch cannot be paired with a real one.")
    if batch.lot and other.lot and batch.lot.material_id != other.lot.material_id:
        yield Aspect.MATERIAL, _("Batch %s is of another material.") % other
    elif batch.lot_id != other.lot_id:
        yield Aspect.LOT, _("Batch %s is of another lot.") % other
    ours, theirs = batch.geometry, other.geometry
    if ours and theirs and ours != theirs and not same_shape(ours.shape, theirs.shape):
        yield Aspect.SHAPE, _("Batch %s has another geometry.") % other
    if batch.treatment_id != other.treatment_id:
        yield Aspect.TREATMENT, _("Batch %s is treated differently.") % other
    if not loaded_alike(batch, other):
        yield Aspect.LOADING, _("Batch %s does not have the same loading.") % other
    if not at_like_temperatures(batch, other):
        yield Aspect.TEMPERATURE, _("Batch %s was tested at another temperature.") % other
    if not in_like_environments(batch, other):
        yield Aspect.ENVIRONMENT, _("Batch %s was tested in another environment.") % other
    if batch.base_cycles != other.base_cycles:
        yield Aspect.BASE, _("Batch %s was not tested to the same run-out limit.") % other


def loaded_alike(batch: Batch, other: Batch) -> bool:
    """One R is not one cycle if the mean stress relaxes in one batch, under strain control."""
    return batch.is_loaded_like(other) and batch.cycle.is_known == other.cycle.is_known


def in_air(batch: Batch) -> bool:
    return _environment(batch) in NAMES_OF_AIR


def in_like_environments(batch: Batch, other: Batch) -> bool:
    if in_air(batch):
        return in_air(other)
    return _environment(batch) == _environment(other)


def _environment(batch: Batch) -> str:
    """The free text without case, spaces and hyphens, so that “Sea water” is “seawater”."""
    return re.sub(r"[\s-]", "", batch.environment.casefold())


def same_shape(ours: Shape, theirs: Shape) -> bool:
    sizes = ((getattr(ours, name), getattr(theirs, name)) for name in SIZES)
    return (ours.notch, ours.is_flat) == (theirs.notch, theirs.is_flat) and all(
        math.isclose(a, b, rel_tol=SAME_SIZE) for a, b in sizes if None not in (a, b)
    )


def same_geometry(ours: Geometry, theirs: Geometry | None) -> bool:
    """One record, or two with all their sizes alike. An unknown size may be any size."""
    if theirs is None or not same_shape(ours.shape, theirs.shape):
        return False
    if ours == theirs:
        return True
    sizes = {"outer_diameter_mm", "bore_mm", *ours.shape.traits.sizes}
    shapes = (ours.shape, theirs.shape)
    return all(getattr(shape, size) is not None for shape in shapes for size in sizes)


def at_like_temperatures(batch: Batch, other: Batch) -> bool:
    a, b = batch.temperature_c, other.temperature_c
    if at_room_temperature(a) and at_room_temperature(b):
        return True
    return a is not None and b is not None and abs(a - b) <= BAND_C

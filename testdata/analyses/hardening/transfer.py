"""Taking a stress that was measured for one batch to a part of another shape."""

from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass
from functools import partial

from django.utils.translation import gettext as _

from testdata.analyses.comparable import same_geometry
from testdata.analyses.outcome import Doubt, Missing, attempt, need
from testdata.analyses.residual.relaxation import relaxation_doubts
from testdata.analyses.residual.selection import can_serve, select
from testdata.analyses.results import BatchResults
from testdata.models import Batch, Geometry, StressMeasurement

Place = StressMeasurement.Place


@dataclass(frozen=True)
class Borrowed:
    """What a typed part takes from a stored batch, besides its lot."""

    batch: Batch
    measurements: list[StressMeasurement]
    doubts: tuple[Doubt, ...] = ()
    refusal: Missing | None = None
    """Why none of the batch's measurements holds for the part."""

    def lend_to(self, part: Batch) -> None:
        """Give the unsaved part the batch's treatment and, unless it has its own, its order."""
        part.treatment = self.batch.treatment
        part.notch_made = part.notch_made or self.batch.notch_made
        part.confined_to = self.batch.confined_to


def borrow(batch: Batch, geometry: Geometry) -> Borrowed:
    """Of the measurements that hold for this geometry, those that the batch itself would take."""
    transferred = {
        measurement: attempt(partial(on_the_part, measurement, geometry))
        for measurement in batch.measurements.all()
        if can_serve(measurement)
    }
    used = select(each for each, on_part in transferred.items() if on_part).used
    if used:
        measurements = [need(transferred[each]) for each in used]
        return Borrowed(batch, measurements, tuple(doubts_of_its_batch(used[0])))
    if not transferred and batch.treatment is None:
        return Borrowed(batch, [])
    reasons = {each.message: None for each in transferred.values() if isinstance(each, Missing)}
    message = _(
        "Batch %s has no residual stress that holds for this part. A profile from its smooth "
        "surface or from a witness would."
    )
    return Borrowed(batch, [], refusal=Missing("", " ".join([message % batch, *reasons]), batch))


def with_its_replicates(measurement: StressMeasurement) -> Sequence[StressMeasurement]:
    """The measurement and those of its batch that are averaged with it, if there are any."""
    siblings = measurement.batch.measurements.all()
    replicates = select(each for each in siblings if each.place == measurement.place).used
    return replicates if measurement in replicates else [measurement]


def doubts_of_its_batch(measurement: StressMeasurement) -> list[Doubt]:
    """What the batch's other measurements say against this one: an open question, or a loss."""
    batch = measurement.batch
    own = BatchResults(batch, measurements=list(batch.measurements.all()))
    doubts = relaxation_doubts(own)
    if measurement in own.selection.used and own.selection.question:
        doubts.append(Doubt(batch, own.selection.question))
    return doubts


def on_the_part(measurement: StressMeasurement, geometry: Geometry) -> StressMeasurement:
    """The measurement as it holds for a part of this geometry. Raises `Missing` if it does not.

    Another batch's smooth bar is a witness for the part, in a copy that is never stored.
    """
    batch = measurement.batch
    if batch.left_out_reason:
        message = _("A curator has left this batch out: “%s”") % batch.left_out_reason
        raise Missing("", message, batch)
    if measurement.place == Place.WITNESS:
        return measurement
    if batch.geometry is None:
        message = _("Its batch has no geometry, so what it was measured on is not known.")
        raise Missing("geometry", message, batch)
    if measurement.place == Place.ROOT:
        if same_geometry(geometry, batch.geometry):
            return measurement
        message = _("This is the stress at the root of %s, and holds for that shape alone.")
        raise Missing("place", message % batch.geometry)
    bar = batch.geometry.shape
    witness = copy(measurement)
    witness.place = Place.WITNESS
    for size in ("outer_diameter_mm", "bore_mm"):
        value = need(attempt(partial(bar.need, size), batch.geometry))
        setattr(witness, f"witness_{size}", value)
    return witness

"""Taking a stress that was measured for one batch to a part of another shape."""

from copy import copy
from functools import partial

from django.utils.translation import gettext as _

from testdata.analyses.comparable import same_geometry
from testdata.analyses.outcome import Missing, attempt, need
from testdata.models import Geometry, StressMeasurement

Place = StressMeasurement.Place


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

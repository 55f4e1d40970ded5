"""The form of a stress measurement."""

from testdata.models.measurement import WITNESS_SIZES
from testdata.pages.generic.forms import RecordForm
from testdata.web.inputs import ProfileField


class MeasurementForm(RecordForm):
    shown_when = {"place": {"witness": WITNESS_SIZES, "root": ("extension",)}}
    profile = ProfileField(preview=True)

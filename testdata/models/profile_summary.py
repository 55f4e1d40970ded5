"""What each stress measurement's profile gives, kept so that lists can filter and sort on it."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from testdata.models.measurement import StressMeasurement


class LayerColumns(models.Model):
    """What a drawing specifies, at the place of measuring. A batch has those of its mean."""

    measured_surface_stress_mpa = models.FloatField(_("measured surface stress, MPa"), null=True)
    peak_stress_mpa = models.FloatField(_("peak compression, MPa"), null=True)
    peak_depth_mm = models.FloatField(_("depth of the peak, mm"), null=True)
    layer_depth_mm = models.FloatField(_("depth of compression, mm"), null=True)
    layer_deeper_than_mm = models.FloatField(_("compression is deeper than, mm"), null=True)
    """In place of `layer_depth_mm`, if the profile ends while still in compression."""

    class Meta:
        abstract = True


LAYER_COLUMNS = tuple(field.name for field in LayerColumns._meta.fields)


class _OfVisibleMeasurements(models.Manager):
    def get_queryset(self) -> Any:
        return super().get_queryset().filter(measurement__confined_to__in_sight=True)


class ProfileSummary(LayerColumns):
    """Not a record: `analyses.summary` rewrites it together with its batch's summary."""

    measurement = models.OneToOneField(
        StressMeasurement, models.CASCADE, primary_key=True, related_name="summary"
    )

    objects = _OfVisibleMeasurements()

    def __str__(self) -> str:
        return str(self.measurement)

"""`{% readings measurement %}`: its raw readings beside the profile that they give."""

from typing import Any

from django import template

from testdata.engineering.residual.readings import reduce_readings
from testdata.models import StressMeasurement
from testdata.pages.residual.readings_display import readings_context

register = template.Library()


@register.inclusion_tag("residual/readings.html")
def readings(measurement: StressMeasurement) -> dict[str, Any]:
    stored: Any = measurement.readings
    return readings_context(stored, reduce_readings(stored))

"""A table of whole batches, one row a batch with its reported results."""

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading.kinds import common
from testdata.exchange.reading.kinds.fields import Columns, Field, Kind
from testdata.exchange.reading.kinds.units import DEPTH, NUMBER, SIGNED_STRESS, STRESS
from testdata.models import Batch, Geometry

BATCHES = Kind(
    (
        Columns(Batch, common.NOTES),
        common.SOURCE,
        common.MATERIAL,
        common.LOT,
        common.LOT_CONDITION,
        common.LOT_SOURCE,
        *common.lot_of_a_batch(),
        Columns(Geometry, common.GEOMETRY_NOTES),
        common.TREATMENT,
        common.TREATMENT_SOURCE,
        Field(
            "reference",
            _("Reference batch"),
            names="эталонная партия|еталонна партія|Referenzserie",
        ),
        Field("reference_source", _("Reference source")),
        Field(
            "reference_limit_mpa",
            _("Reference limit"),
            STRESS,
            "исходный предел выносливости|вихідна границя витривалості|Referenzdauerfestigkeit",
        ),
        Field(
            "surface_stress_mpa",
            _("Reported surface stress"),
            SIGNED_STRESS,
            "напряжение на поверхности|напруження на поверхні|Randeigenspannung",
        ),
        Field(
            "average_stress_mpa",
            _("Reported average stress"),
            SIGNED_STRESS,
            "среднеинтегральное напряжение|середньоінтегральне напруження|mittlere Eigenspannung",
        ),
        Field("printed_psi_surface", _("Printed surface ψ"), NUMBER),
        Field("printed_psi_average", _("Printed average ψ"), NUMBER),
        Field("printed_psi_assumed", _("Printed assumed ψ"), NUMBER),
        Field("printed_kt", _("Printed Kt"), NUMBER),
        Field("printed_critical_depth_mm", _("Printed critical depth"), DEPTH),
        Field("printed_predicted_gain_mpa", _("Printed predicted gain"), SIGNED_STRESS),
        Field("same_batch_as", _("Same batch as")),
        common.SOURCE_KIND,
        common.SYNTHETIC,
    ),
    required=(("code",),),
)

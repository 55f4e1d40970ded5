"""Fields that several kinds of table share."""

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading.fields import EXPORT_MARK, Field
from testdata.exchange.reading.units import DEPTH, SIGNED_STRESS
from testdata.exchange.reading.vocabulary import FLAGS

SERIAL_NUMBER = "id|no|nr|#|number|label|name|номер|п/п|з/п|шифр|обозначение|позначення|Nummer"
STRESS_WORDS = "stress|stresses|S|σ|sigma|напряжение|напряжения|напруження|напруга|Spannung"

SERIES = Field(
    "series",
    _("Series"),
    names="series id|series no|batch|batch id|batch no|dataset|dataset id|group|серия|партия"
    "|группа|№ серии|№ партии|номер серии|номер партии|серія|партія|група|№ серії|№ партії|Serie"
    "|Reihe|Versuchsreihe",
)
SOURCE = Field("source", _("Source"), names="paper|источник|джерело|Quelle")
SOURCE_KIND = Field("source_kind", _("Kind of source"))
SYNTHETIC = Field(EXPORT_MARK, _("Synthetic"), FLAGS)
MATERIAL = Field("material", _("Material"), names="grade|материал|марка|матеріал|Werkstoff")
MEAN_STRESS = Field(
    "mean_stress_mpa",
    _("Mean stress"),
    SIGNED_STRESS,
    "stress mean|mean|σm|Sm|sigma m|σ mean|S mean|σср|среднее напряжение|среднее|середнє напруження"
    "|середнє|Mittelspannung",
)
CRACK_DEPTH = Field(
    "crack_depth_mm", _("Crack depth"), DEPTH, "глубина трещины|глибина тріщини|Risstiefe"
)
NOTES = Field(
    "notes",
    _("Notes"),
    names="note|comment|comments|remark|remarks|примечание|примечания|комментарий|примітка"
    "|примітки|коментар|Bemerkung|Bemerkungen|Anmerkung|Kommentar|Notiz",
)

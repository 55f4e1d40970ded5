"""A table of lots, one row a heat or condition of a material, perhaps with its limit."""

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading.base.words import Words
from testdata.exchange.reading.kinds import common
from testdata.exchange.reading.kinds.fields import Columns, Field, Kind
from testdata.models import Batch, Lot, Material

SPECIMEN = Field(
    "result_label",
    _("Specimen"),
    names="sample|test piece|образец|образца|зразок|зразка|Probe|Probennummer",
    hints={"filler": "no|nr|number|id|name|label|номер|№"},
    borrowed=True,
)
ORIGIN = Field(
    "result_origin",
    _("Origin of the results"),
    Words(
        {
            "test": "test|own test|our own test|tested|measured|испытание|наше испытание|Versuch",
            "certificate": "certificate|cert|mill certificate|сертификат|сертифікат|Zeugnis",
            "paper": "paper|literature|публикация|статья|литература|стаття|Literatur",
            "estimate": "estimate|estimated|оценка|оцінка|Schätzung",
        }
    ),
    names="origin|происхождение|походження|Herkunft",
    borrowed=True,
)

LOTS = Kind(
    (
        common.SOURCE,
        common.MATERIAL,
        Columns(Material, common.MATERIAL_NOTES),
        Columns(Lot, common.NOTES),
        SPECIMEN,
        ORIGIN,
        Columns(Batch, common.BATCH_NOTES, only=("reported_limit_mpa",)),
        Columns(
            Batch,
            common.BATCH_NOTES,
            borrowed=True,
            without=("code", *common.NOT_CONDITIONS),
        ),
        *common.borrowed(common.TREATMENT),
        common.geometry_of_a_batch(),
        common.SOURCE_KIND,
        common.SYNTHETIC,
    ),
    required=(("material", "composition"),),
)
"""Its borrowed columns describe the batch that holds a row's limit, or else the row's results."""

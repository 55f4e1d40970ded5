"""Fields that several kinds of table share."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading.base.results import EXPORT_MARK
from testdata.exchange.reading.kinds.fields import Columns, Field
from testdata.exchange.reading.kinds.vocabulary import FLAGS
from testdata.models import Batch, Geometry, Lot, Material, words

SERIES = Field("series", _("Series"), names=words.SERIES)
SOURCE = Field("source", _("Source"), names="paper|источник|джерело|Quelle")
SOURCE_KIND = Field("source_kind", _("Kind of source"))
SYNTHETIC = Field(EXPORT_MARK, _("Synthetic"), FLAGS)
MATERIAL = Field(
    "material",
    _("Material"),
    names="grade|материал|материала|марка|матеріал|Werkstoff",
    hints={
        "vague": "alloy|steel|сплав|сплава|сталь|стали|Legierung|Stahl|Stahlsorte",
        "filler": "name|original|designation",
    },
)
LOT = Field(
    "lot",
    _("Lot"),
    names="heat|плавка|плавки|Charge|Schmelze",
    hints={"filler": "no|nr|number|id|name|номер"},
)
LOT_CONDITION = Field(
    "lot_condition",
    _("Lot condition"),
    names="material condition|Werkstoffzustand",
    hints={"vague": "condition|состояние|Zustand"},
)
LOT_SOURCE = Field("lot_source", _("Lot source"))
TREATMENT = Field(
    "treatment",
    _("Treatment"),
    names="обработка|упрочнение|упрочнения|обробка|зміцнення|Behandlung|Verfestigung"
    "|Oberflächenbehandlung|Oberflächenzustand|surface condition|surface finish"
    "|состояние поверхности",
    hints={
        "vague": "surface|finish|поверхность|Oberfläche",
        "filler": "поверхности|поверхностная|поверхностное|поверхні|вид|способ",
    },
)
TREATMENT_SOURCE = Field("treatment_source", _("Treatment source"))
NOTES = Field(
    "notes",
    _("Notes"),
    names="note|comment|comments|remark|remarks|примечание|примечания|комментарий|примітка"
    "|примітки|коментар|Bemerkung|Bemerkungen|Anmerkung|Kommentar|Notiz",
)
BATCH_NOTES = Field("batch_notes", _("Batch notes"), borrowed=True)
LOT_NOTES = Field("lot_notes", _("Lot notes"))
MATERIAL_NOTES = Field("material_notes", _("Material notes"))
GEOMETRY_NOTES = Field("geometry_notes", _("Geometry notes"))

SPECIMEN_SIZES = (
    *("outer_diameter_mm", "section_diameter_mm", "bore_mm"),
    *("width_mm", "thickness_mm", "notch_radius_mm"),
)
"""The sizes that both a geometry and a specimen have."""
NOT_CONDITIONS = (Batch.STAIRCASE, Batch.EVALUATION, Batch.REPORTED)


def borrowed(*fields: Field) -> tuple[Field, ...]:
    return tuple(replace(field, borrowed=True) for field in fields)


def lot_of_a_batch(*without: object) -> tuple[Columns, ...]:
    own = {"code": LOT, "condition": LOT_CONDITION}
    return (
        Columns(Material, MATERIAL_NOTES, borrowed=True, without=("standard", "aliases")),
        Columns(Lot, LOT_NOTES, own, borrowed=True, without=without),
    )


def geometry_of_a_batch(*apart: str) -> Columns:
    """The sizes named in `apart` are the specimen's own, unless the header says “Geometry”."""
    return Columns(Geometry, GEOMETRY_NOTES, borrowed=True, apart=apart)

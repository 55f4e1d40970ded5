"""A table of lots, one row a heat or condition of a material, perhaps with its limit."""

from testdata.exchange.reading.kinds import common
from testdata.exchange.reading.kinds.fields import Columns, Kind
from testdata.models import Batch, Lot, Material

LOTS = Kind(
    (
        common.SOURCE,
        common.MATERIAL,
        Columns(Material, common.MATERIAL_NOTES),
        Columns(Lot, common.NOTES),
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
"""Its borrowed columns describe the batch that holds a row's limit."""

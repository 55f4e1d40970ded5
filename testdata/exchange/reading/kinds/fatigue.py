"""A table of fatigue tests, one row a test. A row may also describe the test's batch."""

from django.utils.translation import gettext_lazy as _

from testdata.exchange.reading.kinds import common, loads, units
from testdata.exchange.reading.kinds.fields import Columns, Field, Kind
from testdata.models import Batch, FatigueTest, Geometry, Lot, Specimen, words

TESTS = Kind(
    (
        common.SERIES,
        Field(
            "specimen",
            _("Specimen"),
            names="sample|spec|образец|образца|обр|зразок|зразка|Probe|Proben|Probennummer|Prüfling"
            "|test piece|маркировка|клеймо",
            hints={"vague": f"{words.SERIAL_NUMBER}|test|Versuch|S/N"},
        ),
        Columns(FatigueTest, common.NOTES, {field.key: field for field in loads.STORED}),
        *loads.ENDS,
        Columns(Specimen, Field("specimen_notes", _("Specimen notes"))),
        Field("order_of_testing", _("Order of testing"), units.NUMBER),
        *common.borrowed(common.MATERIAL),
        *common.lot_of_a_batch(Lot.CYCLIC),
        *common.borrowed(common.LOT_SOURCE, common.TREATMENT, common.TREATMENT_SOURCE),
        common.geometry_of_a_batch(*common.SPECIMEN_SIZES),
        Columns(
            Batch,
            common.BATCH_NOTES,
            borrowed=True,
            without=("code", *common.NOT_CONDITIONS),
            apart=("mean_stress_mpa",),
        ),
        common.SOURCE,
        common.SOURCE_KIND,
        common.SYNTHETIC,
    ),
    required=(
        (
            *(loads.STRESS.amplitude, loads.STRAIN.amplitude, loads.STRESS.maximum),
            *(loads.STRESS.range, loads.STRAIN.maximum, loads.FORCE.amplitude),
            *(loads.FORCE.maximum, loads.MOMENT.amplitude, loads.MOMENT.maximum),
        ),
        ("cycles",),
    ),
)


CONDITIONS = (
    *("material", "lot", "lot_condition", "heat_treatment", "orientation"),
    *(key for key in TESTS.keys(Geometry).values() if key != "geometry_notes"),
    *("treatment", "notch_made", "loading", "stress_ratio", "batch_mean_stress_mpa"),
    *("with_nut", "control", "temperature_c", "environment"),
)
"""Tests that differ in one of these belong to different batches."""

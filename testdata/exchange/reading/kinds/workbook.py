"""The sheets of a workbook that carries whole batches from one Notchbook to another."""

from testdata.exchange.reading.kinds import common
from testdata.exchange.reading.kinds.fields import Columns, Kind
from testdata.models import Source, TreatmentStep

WORKBOOK = "workbook"
"""The kind of such an import."""
SOURCES = Kind((Columns(Source, common.NOTES, place=None), common.SYNTHETIC), (("code",),))
STEPS = Kind(
    (
        common.TREATMENT,
        common.TREATMENT_SOURCE,
        Columns(TreatmentStep, common.NOTES, place=None),
        common.SYNTHETIC,
    ),
    (("treatment",), ("process",)),
)
CREDITS, STEPS_SHEET = "Credits", "Treatments"
SHEETS = {"Lots": "lots", "Batches": "batches", "Tests": "tests", "Profiles": "profile"}
"""The other sheets, in the order of storing, with their kinds. The names are never translated."""

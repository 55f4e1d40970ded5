"""The records and all their validation."""

from testdata.models.access import Role
from testdata.models.arrival import Arrival
from testdata.models.base import Record
from testdata.models.batch import Batch
from testdata.models.data_import import DataImport
from testdata.models.depth_profile import DepthProfile
from testdata.models.extra import ExtraField
from testdata.models.files import Attachment
from testdata.models.geometry import Geometry
from testdata.models.letterhead import Letterhead
from testdata.models.machine import Machine
from testdata.models.material import Lot, Material
from testdata.models.measurement import StressMeasurement
from testdata.models.profile_summary import ProfileSummary
from testdata.models.property_result import PropertyResult
from testdata.models.recipe import ImportRecipe
from testdata.models.report import SavedReport
from testdata.models.reported import ReportedValue
from testdata.models.requirement import Requirement
from testdata.models.saved_view import SavedView
from testdata.models.source import Source
from testdata.models.specification import Specification
from testdata.models.specimen import FatigueTest, Specimen
from testdata.models.started import StartedTest
from testdata.models.summary import BatchSummary, Origin, SummaryBlock
from testdata.models.treatment import Treatment, TreatmentStep
from testdata.models.users import ApiToken, User

RECORDS: tuple[type[Record], ...] = (
    DataImport,
    ExtraField,
    Source,
    Material,
    Specification,
    Lot,
    PropertyResult,
    Geometry,
    Treatment,
    TreatmentStep,
    Machine,
    Batch,
    Specimen,
    FatigueTest,
    StartedTest,
    StressMeasurement,
    DepthProfile,
    ReportedValue,
    Requirement,
    SavedReport,
    Attachment,
)
"""Every kind of record, each after those that it points to."""

__all__ = [
    "RECORDS",
    "ApiToken",
    "Arrival",
    "Attachment",
    "Batch",
    "BatchSummary",
    "DataImport",
    "DepthProfile",
    "ExtraField",
    "FatigueTest",
    "Geometry",
    "ImportRecipe",
    "Letterhead",
    "Lot",
    "Machine",
    "Material",
    "Origin",
    "ProfileSummary",
    "PropertyResult",
    "Record",
    "ReportedValue",
    "Requirement",
    "Role",
    "SavedReport",
    "SavedView",
    "Source",
    "Specification",
    "Specimen",
    "StartedTest",
    "StressMeasurement",
    "SummaryBlock",
    "Treatment",
    "TreatmentStep",
    "User",
]

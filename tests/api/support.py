"""Records for the tests of the API and the admin."""

from django.core.files.base import ContentFile

from testdata.exchange.imports import draft
from testdata.models import Attachment, ReportedValue, SavedReport, TreatmentStep
from tests.factories import make_batch, make_measurement, make_source, make_test, make_treatment

V1 = "/api/v1/"


def one_of_each():
    """By the name of its address in the API."""
    source = make_source()
    treatment = make_treatment(source=source)
    batch = make_batch(source=source, treatment=treatment)
    test = make_test(batch)
    table = draft("lots", "lots.csv", b"Material\nsteel 3")
    table.save()
    return {
        "imports": table,
        "sources": source,
        "materials": batch.lot.material,
        "lots": batch.lot,
        "geometries": batch.geometry,
        "treatments": treatment,
        "treatment-steps": TreatmentStep.objects.create(treatment=treatment, process="nitriding"),
        "batches": batch,
        "specimens": test.specimen,
        "tests": test,
        "measurements": make_measurement(batch),
        "reported-values": ReportedValue.objects.create(
            source=source, batch=batch, kind="kt", value=2.8, decimals=1
        ),
        "attachments": Attachment.objects.create(
            record_type="batch", record_id=batch.pk, file=ContentFile(b"<script>", "log.html")
        ),
        "saved-reports": SavedReport.objects.create(
            kind="batch",
            title="Report",
            batch=batch,
            inputs={"batch": batch.pk},
            results={"kt": 2.8},
            program_version="1",
            file=ContentFile(b"%PDF", "report.pdf"),
        ),
    }

"""Small valid records. Any field can be overridden."""

from itertools import count

from django.core.files.base import ContentFile

from testdata.exchange.imports import draft
from testdata.models import (
    Attachment,
    Batch,
    DepthProfile,
    ExtraField,
    FatigueTest,
    Geometry,
    Lot,
    Machine,
    Material,
    PropertyResult,
    ReportedValue,
    Requirement,
    SavedReport,
    Source,
    Specification,
    Specimen,
    StartedTest,
    StressMeasurement,
    Treatment,
    TreatmentStep,
)
from testdata.models.writing import write_transaction

_serial = count(1)


def make_source(**fields):
    return Source.objects.create(**{"code": f"project {next(_serial)}", **fields})


def make_extra_field(record_type="lot", **fields):
    defaults = {"record_type": record_type, "name": f"own field {next(_serial)}"}
    return ExtraField.objects.create(**defaults | fields)


def make_material(**fields):
    defaults = {"grade": f"test steel {next(_serial)}", "material_class": "steel"}
    return Material.objects.create(**defaults | fields)


def make_lot(**fields):
    fields.setdefault("material", None)
    fields["material"] = fields["material"] or make_material()
    return Lot.objects.create(**{"yield_mpa": 400, "ultimate_mpa": 600, **fields})


def make_results(lot, name, *values, **fields):
    """Replicates of one property, by default from the lab's own tests."""
    fields = {"lot": lot, "property": name, "origin": "test", **fields}
    return [PropertyResult.objects.create(value=value, **fields) for value in values]


def make_specification(material, **fields):
    defaults = {"standard": f"standard {next(_serial)}", "limits": {"yield_mpa": {"min": 350}}}
    return Specification.objects.create(material=material, **defaults | fields)


def make_geometry(**fields):
    """By default a 25 mm bar with a 0.3 mm semicircular groove."""
    if "notch" not in fields:
        fields = {"notch": "semicircular", "notch_radius_mm": 0.3, **fields}
    return Geometry.objects.create(**{"outer_diameter_mm": 25, "bore_mm": 0, **fields})


def make_treatment(**fields):
    return Treatment.objects.create(**{"name": f"peening {next(_serial)}", **fields})


def make_batch(**fields):
    """In reversed bending, with a source, lot and geometry of its own unless they are given."""
    for name, make in (("source", make_source), ("lot", make_lot), ("geometry", make_geometry)):
        if name not in fields:
            fields[name] = make()
    defaults = {"loading": "bending", "stress_ratio": -1, "base_cycles": 3e6}
    return Batch.objects.create(**{"code": f"batch {next(_serial)}", **defaults, **fields})


def make_twin(reference, **fields):
    """A hardened batch like `reference`, notched after the treatment."""
    shared = ("source", "lot", "geometry", "loading", "stress_ratio", "mean_stress_mpa")
    defaults = {name: getattr(reference, name) for name in shared}
    defaults |= {"reference": reference, "treatment": make_treatment(), "notch_made": "after"}
    return make_batch(**defaults | fields)


@write_transaction()  # one summary for the specimen and its test
def make_test(batch, stress=200, cycles=100_000, outcome="fracture", **fields):
    """On a new specimen, unless one is given."""
    if "specimen" not in fields:
        fields["specimen"] = Specimen.objects.create(batch=batch, label=f"S{next(_serial)}")
    return FatigueTest.objects.create(
        stress_amplitude_mpa=stress, cycles=cycles, outcome=outcome, **fields
    )


def make_measurement(batch, **fields):
    """By default a uniform −100 MPa under the notch root."""
    if not fields.keys() & {"profile", "readings", "reported_average_stress_mpa"}:
        fields["profile"] = {"depth_mm": [0, 2], "stress_mpa": [-100, -100]}
    return StressMeasurement.objects.create(**{"batch": batch, "place": "root", **fields})


def make_depth_profile(batch, **fields):
    """By default a hardness traverse that falls to 550 HV at 0.6 mm."""
    traverse = {"depth_mm": [0.1, 0.4, 0.8, 1.5], "value": [720, 650, 450, 300]}
    return DepthProfile.objects.create(
        **{"batch": batch, "kind": "hardness", "profile": traverse, **fields}
    )


def one_of_each():
    """A record of every kind, by the name of its address in the API."""
    source = make_source()
    treatment = make_treatment(source=source)
    batch = make_batch(source=source, treatment=treatment, lot=make_lot(modulus_mpa=205_000))
    test = make_test(batch)
    table = draft("lots", "lots.csv", b"Material\nsteel 3")
    table.save()
    return {
        "imports": table,
        "sources": source,
        "extra-fields": make_extra_field(),
        "materials": batch.lot.material,
        "specifications": make_specification(batch.lot.material),
        "lots": batch.lot,
        "property-results": make_results(batch.lot, "yield_mpa", 410)[0],
        "geometries": batch.geometry,
        "treatments": treatment,
        "treatment-steps": TreatmentStep.objects.create(treatment=treatment, process="nitriding"),
        "machines": Machine.objects.create(name=f"rig {next(_serial)}"),
        "batches": batch,
        "specimens": test.specimen,
        "tests": test,
        "started-tests": StartedTest.objects.create(
            specimen=Specimen.objects.create(batch=batch, label="running"), stress_amplitude_mpa=210
        ),
        "measurements": make_measurement(batch),
        "depth-profiles": make_depth_profile(batch),
        "reported-values": ReportedValue.objects.create(
            source=source, batch=batch, kind="kt", value=2.8, decimals=1
        ),
        "requirements": Requirement.objects.create(source=batch.source, kind="limit", at_least=250),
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

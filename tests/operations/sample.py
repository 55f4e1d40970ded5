"""What these tests run inside a site's own process, through `sites.call`."""

import hashlib
import io
import json
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.core.files.base import ContentFile

from testdata import models
from testdata.analyses.summary import rebuild
from testdata.exchange.archive.backup import write_archive
from testdata.management.schema import prepare_database
from testdata.models import history
from testdata.models.access import acting_as
from tests import factories as make
from tests.servers import PASSWORD

AWKWARD = 'Сталь 30ХГСА, σ₋₁\t"quoted" \\N \\.\r\nsecond line\u2028 🙂'


def fill():
    """Every kind of record, with edits, a sign-off, files, a token and deleted records."""
    prepare_database()
    curator = models.User.objects.create_user("curator", password=PASSWORD, role="curator")
    models.ApiToken.issue(curator, "rig 1")
    models.Letterhead(name="Лаборатория", address="1 Mill Lane\nLeeds", logo="iVBORw0K").save()
    with acting_as(curator):
        run = models.DataImport.objects.create(
            kind="tests", name="tests.csv", file=ContentFile(b"180;1e5", "t"), choices={"ψ": None}
        )
        own = {make.make_extra_field("batch", kind="text").key: AWKWARD}
        smooth = make.make_batch(
            code="smooth", extra=own, notes=AWKWARD, reported_limit_mpa=0.1 + 150.2
        )
        peened = make.make_twin(smooth, code="peened", machine="МУИ", reported_limit_mpa=190)
        models.TreatmentStep.objects.create(
            treatment=peened.treatment, process="thread-rolling", contour_filled=False
        )
        make.make_measurement(peened)
        make.make_results(smooth.lot, "elongation_pct", 11, bound="at-least", temperature_c=300)
        make.make_specification(smooth.lot.material, limits={"S": {"max": 0.035}})
        etched = models.Specimen.objects.create(batch=peened, label="etched")
        make.make_measurement(peened, specimen=etched, cycles=1e7, cycling_stress_mpa=180)
        make.make_depth_profile(peened, state="as-treated", limit_hardness_hv=550)
        waiting = models.Specimen.objects.create(batch=smooth, label="running")
        models.StartedTest.objects.create(specimen=waiting, stress_amplitude_mpa=160)
        models.SavedView.objects.create(owner=curator, name="Ψ", route="batch-list", query="r=-1")
        models.Requirement.objects.create(
            source=models.Source.own(), kind="life", stress_mpa=300, survival_pct=90, at_least=1e5
        )
        models.ReportedValue.objects.create(
            source=peened.source, batch=peened, kind="psi", value=0, decimals=2
        )
        edited = make.make_test(smooth, 180, tested_on=date(2024, 2, 29), data_import=run)
        edited.cycles = 1e13
        edited.save(reason="Misread the counter.")
        make.make_test(smooth, 170).delete()  # now only the history holds the highest id
        attach(smooth, "photo.png", bytes(range(256)))
        attach(smooth, "removed.txt", b"only the history names this file").delete()
        models.SavedReport.objects.create(
            kind="batch",
            title="Peened",
            batch=peened,
            inputs={"name": AWKWARD, "list": [1e-300, True, None]},
            results={"gain_mpa": 39.7},
            program_version="1.0.0",
            file=ContentFile(b"%PDF-", "r"),
            saved_by=curator,
        )
        models.ImportRecipe.objects.create(name="Rig 1", kind="tests", choices={"ψ": None})
        flat = make.make_geometry(
            notch="none", outer_diameter_mm=None, bore_mm=None, width_mm=20, thickness_mm=3
        )
        sheet = make.make_batch(
            geometry=flat, lot=make.make_lot(mass_pct={"C": 0.2}), loading="axial", stress_ratio=0.1
        )
        make.make_test(sheet, None, force_amplitude_n=9000, fracture_origin="inclusion")
        secret = make.make_source(customer="Заказчик", confidential=True, members=[curator.pk])
        make.make_batch(code="confidential", source=secret)
        peened.sign_off()
    assert all(model.objects.exists() for model in models.RECORDS)


def attach(record, name, content):
    return models.Attachment.objects.create(
        record_type=record._meta.model_name, record_id=record.pk, file=ContentFile(content, name)
    )


def contents():
    """Every value and file, as the ORM and the disk give them."""
    tables = {
        model._meta.model_name: list(model._base_manager.order_by("pk").values())
        for model in apps.get_app_config("testdata").get_models()
    }
    root = Path(settings.MEDIA_ROOT)
    files = {
        path.relative_to(root).as_posix(): hashlib.sha256(path.read_bytes()).hexdigest()
        for path in filter(Path.is_file, root.rglob("*"))
    }
    return json.loads(json.dumps({"tables": tables, "files": files}, default=repr))


def carry_on():
    """Work goes on after `fill`: a new test takes a new id, and the deleted one comes back."""
    assert models.User.objects.get(username="curator").check_password(PASSWORD)
    deleted = models.FatigueTest.history.get(history_type="-")
    assert make.make_test(models.Batch.objects.get(code="smooth")).pk > deleted.id
    restored = history.restore(deleted)
    assert (restored.pk, restored.stress_amplitude_mpa) == (deleted.id, 170)


def machines():
    """Each machine's names, whether it is in service, its batches and its history, as served."""
    prepare_database()
    return [
        [each.names, each.in_service, each.batches().count(), each.history.count()]
        for each in models.Machine.objects.search("mui")
    ]


def open_and_carry_on():
    """The contents, as `serve` would find them."""
    prepare_database()
    found = contents()
    carry_on()
    return found


def average_stresses():
    """Each batch's σ̄, computed afresh from the records."""
    prepare_database()
    rebuild(everything=True)
    summaries = models.BatchSummary.objects.order_by("pk")
    return list(summaries.values_list("batch", "average_stress_mpa"))


def back_up_among_writes():
    """Another connection adds a specimen whenever the archive grows. Returns how many."""
    batch = models.Batch.objects.get(code="smooth")
    added = []

    class Output(io.FileIO):
        def write(self, data):
            if len(added) < 20:
                label = f"live {len(added)}"
                write = other.submit(models.Specimen.objects.create, batch=batch, label=label)
                added.append(write.result(120))
            return super().write(data)

    with ThreadPoolExecutor(1) as other, Output(settings.DATA_DIR / "live.zip", "w") as output:
        write_archive(output)
    return len(added)


def set_up_rig():
    """A batch to write to, and the token to do it with."""
    prepare_database()
    user = models.User.objects.create_user("rig", role="technician")
    return {"batch": make.make_batch(notes="0").pk, "token": models.ApiToken.issue(user, "rig")[1]}


def audit():
    """The labels of the stored tests, once no write is half done and no summary is stale."""
    tests = models.FatigueTest.objects
    assert tests.count() == models.Specimen.objects.count() == models.FatigueTest.history.count()
    stored = list(models.BatchSummary.objects.order_by("pk").values())
    rebuild(everything=True)
    assert stored == list(models.BatchSummary.objects.order_by("pk").values())
    return list(tests.values_list("specimen__label", flat=True))

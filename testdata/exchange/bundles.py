"""The data that ships with the product.

A bundle is a folder of TOML files with tables `[model.key]`. A link names the key of its target,
and a list of tables under a related name (`steps`, `specimens`) holds the record's children.
"""

import tomllib
from importlib.resources import files
from typing import Any

from django.utils.translation import gettext as _

from testdata.analyses.properties.adopting import review
from testdata.analyses.properties.evidence import evidence_of
from testdata.engineering.checks import InputError
from testdata.exchange.undo import remove_records
from testdata.models import RECORDS, Batch, DataImport, Lot, Material, Record, Source
from testdata.models.data_import import BUNDLE
from testdata.models.material import Curated
from testdata.models.writing import write_transaction


def load_bundle(name: str) -> bool:
    """Load the data, or return False if it is there. Published batches start signed off."""
    with write_transaction():
        run = _run(name) or DataImport(kind=BUNDLE, name=name)
        if run.status == DataImport.Status.COMMITTED:
            return False
        run.status = DataImport.Status.COMMITTED
        run.save()
        parts = sorted((files("testdata") / "bundled" / name).iterdir(), key=str)
        tables = tomllib.loads("\n".join(part.read_text("utf-8") for part in parts))
        loader = _Loader(run)
        for model in RECORDS:
            for key, values in tables.get(str(model._meta.model_name), {}).items():
                loader.add(model, values, key)
        for lot in Lot.objects.filter(data_import=run, results__isnull=False).distinct():
            _adopt_stated_means(lot)
        for batch in Batch.objects.filter(data_import=run, source__kind=Source.Kind.PUBLISHED):
            batch.sign_off()
        return True


def _adopt_stated_means(lot: Lot) -> None:
    """A value that a bundle gives as the mean of its results starts adopted."""
    decisions = {
        name: group.key
        for name, evidence in evidence_of(lot).items()
        for group in evidence.adoptable
        if group.mean == evidence.value
    }
    if decisions:
        review(lot, decisions)


def remove_bundle(name: str) -> list[Record] | None:
    """Remove the data. Returns the records that stay in use, or None if it was not loaded."""
    with write_transaction():
        run = _run(name)
        if run is None or run.status != DataImport.Status.COMMITTED:
            return None
        for batch in Batch.objects.filter(data_import=run):
            batch.reopen(_("The bundled data is being removed."))
        return remove_records(run)


def _run(name: str) -> DataImport | None:
    return DataImport.objects.filter(kind=BUNDLE, name=name).first()


class _Loader:
    """Saves a bundle's tables, and remembers each record by its key for the links to it."""

    def __init__(self, run: DataImport) -> None:
        self.run = run
        self.known: dict[tuple[Any, str], Record] = {}

    def add(self, model: type[Record], values: dict[str, Any], key: str = "") -> None:
        own, children = {}, []
        for name, value in values.items():
            field: Any = model._meta.get_field(name)
            if field.one_to_many:
                children += [(field, child) for child in value]
            elif field.many_to_one and isinstance(value, str):
                own[name] = self.known[field.related_model, value]
            else:
                own[name] = value
        existing = self._existing(model, own) if key else None
        if existing:
            self.known[model, key] = existing
            return
        record = model(**own, data_import=self.run)
        record.save()
        self.known[model, key] = record
        if isinstance(record, Curated):
            record.approve()
        for field, child in children:
            self.add(field.related_model, {field.field.name: record, **child})

    def _existing(self, model: type[Record], values: dict[str, Any]) -> Record | None:
        """The record to reuse: a grade that the lab has, or one left by an earlier removal."""
        if model is Material:
            return Material.objects.filter(grade=values["grade"]).first()
        if model is Source:
            source = Source.objects.filter(code=values["code"]).first()
            if source and source.data_import != self.run:
                raise InputError("code", _("A source is already named %s. Rename it.") % source)
            return source
        return model._default_manager.filter(data_import=self.run, **values).first()

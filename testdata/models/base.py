"""What every record has: validation on save, history, conflict detection and the sign-off lock."""

from collections import Counter
from collections.abc import Iterable
from functools import cache, partial
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, Self, TypeVar

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db import NotSupportedError, models
from django.db.models import Q
from django.db.models.fields.files import FieldFile
from django.db.models.signals import class_prepared
from django.dispatch import receiver
from django.urls import reverse
from django.utils.functional import classproperty
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from testdata.engineering.checks import InputError
from testdata.models import access, confinement, search, search_index, visibility
from testdata.models.fields import as_validation_error, value_constraints
from testdata.models.related import RelatedRecords
from testdata.models.writing import deletion_time, on_failure, write_transaction

if TYPE_CHECKING:
    from testdata.models.batch import Batch

R = TypeVar("R", bound="Record")
SHORT_LIST = 500  # No longer used here, but a released name.


class RecordQuerySet(models.QuerySet[R]):
    """Each way to write many records either saves them one by one, or is refused."""

    def search(self, query: str) -> Self:
        """The records that hold every word, themselves or through `search_through`."""
        words = query.split()[: search.MAX_WORDS]
        return self.filter(*(self.model.matching(word) for word in words))

    def ids(self) -> Iterable[int]:
        """The records' ids, for an `in` lookup."""
        return self.order_by().values_list("pk", flat=True)

    def by_id(self) -> list[R]:
        """The records in the order of their ids. It stays because it is a released name."""
        return list(self.order_by("pk"))

    def one(self) -> R | None:
        """The record with the lowest id, if any. It stays because it is a released name."""
        return self.order_by("pk").first()

    def delete(self) -> tuple[int, dict[str, int]]:
        """Delete one by one, so that each record's rules apply."""
        counts: Counter[str] = Counter()
        with write_transaction():
            for record in self.order_by("-pk"):
                counts.update(record.delete()[1])
        return counts.total(), dict(counts)

    def bulk_create(  # type: ignore[override]
        self, objs: Iterable[R], batch_size: int | None = None, **on_conflict: Any
    ) -> list[R]:
        """Save each record, or none. `bulk.NewRows` is the fast way to add thousands."""
        if any(on_conflict.values()):
            raise NotSupportedError("A conflict is never passed over. Look for duplicates first.")
        records = list(objs)
        with write_transaction(*records):
            for record in records:
                record.save(force_insert=True)
        return records

    def bulk_update(
        self, objs: Iterable[R], fields: Iterable[str], batch_size: int | None = None
    ) -> int:
        """Save these fields of each record, or of none. The other fields stay as stored."""
        records = list(objs)
        named: list[Any] = [self.model._meta.get_field(name) for name in fields]
        columns = [field.attname for field in named]
        with write_transaction(*records):
            for record in records:
                stored = self.get(pk=record.pk)
                stored.version = record.version
                for column in columns:
                    setattr(stored, column, getattr(record, column))
                stored.save()
                record.version = stored.version
        return len(records)

    def update(self, **kwargs: Any) -> NoReturn:
        raise NotSupportedError("update() would skip validation and history. Save each record.")


RecordManager = visibility.VisibleManager.from_queryset(RecordQuerySet)


class Record(models.Model):
    """Saving validates. A stale `version` is a conflict; a signed-off batch freezes its parts."""

    notes = models.TextField(_("notes"), blank=True, max_length=20_000)
    version = models.PositiveIntegerField(
        _("version"), default=0, help_text=_("The version that this edit started from.")
    )
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    updated_at = models.DateTimeField(_("changed"), auto_now=True)
    data_import = models.ForeignKey(
        "testdata.DataImport",
        models.PROTECT,
        null=True,
        blank=True,
        editable=False,
        related_name="+",
        verbose_name=_("import"),
    )
    search_text = models.TextField(blank=True, editable=False)
    confined_to = visibility.ProjectNumber(
        _("confidential project"), null=True, blank=True, editable=False
    )

    history = HistoricalRecords(
        inherit=True,
        excluded_fields=["search_text"],
        no_db_index=["data_import"],
        get_user=lambda **kwargs: access.acting_user(),
        history_manager=visibility.VisibleHistory,
    )
    objects = RecordManager()

    least_roles: ClassVar[dict[str, access.Role]] = access.LAB_WORK
    """The least role that may take each action on such a record."""
    search_through: ClassVar[tuple[str, ...]] = ()
    """Foreign keys whose words also find this record."""
    has_search_index: ClassVar[bool] = False
    """Set it if a lab has so many of these records that searching them needs an index."""
    batch_path: ClassVar[str] = ""
    """For a part of a batch, the lookup that leads to the batch. Others override `batches`."""
    part_of: ClassVar[str] = ""
    """The foreign key to the record that this one is a part of, if not `batch_path`'s first."""
    stays_open: ClassVar[bool] = False
    """Whether it is the whole lab's, and so can never belong to a confidential project."""
    quotes_records: ClassVar[bool] = False
    """Whether it keeps a copy of what other records hold. If so, `quoted` names them."""
    kept_on_restore: ClassVar[tuple[str, ...]] = ()
    """The fields that restoring an earlier version leaves as they are."""
    frozen_by_sign_off: ClassVar[bool] = True
    result_fields: ClassVar[tuple[str, ...] | None] = None
    """The fields that a batch's summary reads; None means any."""

    class Meta:
        abstract = True

    def save(self, *args: Any, reason: str = "", **kwargs: Any) -> None:
        if kwargs.get("update_fields") is not None:
            raise NotSupportedError("A record is validated and versioned whole. Save all of it.")
        with write_transaction(self):
            action = "add" if self._state.adding else "change"
            access.require(action, self)
            confinement.require_sight(self)
            self._validate()
            hides_something = not visibility.current_sight().everything
            with visibility.discreetly():
                if hides_something:
                    self._validate()  # The rules also hold for the records that are hidden.
                self._write(reason, **kwargs)

    def get_absolute_url(self) -> str:
        """Empty for a record that is not stored: a typed part, or a row in an import's preview."""
        if self.pk is None or self.pk < 0:  # An import gives its planned records negative ids.
            return ""
        return reverse(f"{self._meta.model_name}-detail", args=[self.pk])

    def delete(self, *args: Any, reason: str = "", **kwargs: Any) -> tuple[int, dict[str, int]]:
        with write_transaction(self) as touched:
            access.require("delete", self)
            confinement.require_sight(self)
            self._check_current()
            self.confined_to = confinement.project_of(type(self), self.pk)
            self.check_deletable()
            with visibility.discreetly():
                self.check_deletable()
                touched.update(self.batches().values_list("pk", flat=True))
                self._change_reason = reason
                self._history_date = deletion_time()
                try:
                    return super().delete(*args, **kwargs)
                finally:
                    del self._history_date

    def clean(self) -> None:
        stored = self._check_current()
        links = (field.name for field in self._meta.fields if field.is_relation and not field.null)
        if any(getattr(self, name, None) is None for name in links):
            return  # The rules need the link, and its field reports that it is missing.
        for record in filter(None, (stored, self)):
            record.check_not_signed_off()
        confinement.check(self)
        self.apply_rules()

    def apply_rules(self) -> None:
        """Run `check_rules`, and validate what it filled in. Saving and importing both do this."""
        before = vars(self).copy()
        try:
            self.check_rules()
        except InputError as error:
            raise as_validation_error(error) from error
        after = vars(self)
        if after != before:
            unchanged = {name for name, value in before.items() if after.get(name) is value}
            self.clean_fields(unchanged | {f.name for f in self._meta.fields if f.is_relation})

    def check_rules(self) -> None:
        """Raise `InputError` or `ValidationError` if the fields contradict something.

        It may fill in derived fields. An import runs it for every row before anything is stored,
        so read linked records through their attributes (`self.specimen.batch`), not by a query.
        """

    def check_not_signed_off(self) -> None:
        if batch := self.signed_off_batch():
            raise ValidationError(
                _("Batch %(batch)s is signed off. A curator must reopen it before this changes."),
                code="locked",
                params={"batch": batch},
            )

    def check_deletable(self) -> None:
        self.check_not_signed_off()
        if self.attachments().exists():
            raise ValidationError(_("Files are attached. Remove them first."), code="protected")

    @classmethod
    def link_to_whole(cls) -> str:
        """The name of the foreign key to the record that this one is a part of, or ""."""
        if cls.part_of or cls.batch_path == "pk":
            return cls.part_of
        return cls.batch_path.partition("__")[0]

    def find_project(self) -> int | None:
        """The confidential project that the record belongs to as its fields now stand, if any."""
        return confinement.project_by_links(self)

    def quoted(self) -> list[tuple[str, int]]:
        """The kind and id of each record whose content it keeps without linking to it."""
        return []

    def batches(self) -> "RecordQuerySet[Batch]":
        """The batches that this record is part of, or that use it."""
        if not self.batch_path:
            return self.batches_where(Q(pk__in=[]))
        link, _separator, rest = self.batch_path.partition("__")
        keys = [self.serializable_value(link)]
        if rest:
            linked: Any = self._meta.get_field(link).related_model
            keys = linked.objects.filter(pk__in=keys).values(rest)
        return self.batches_where(Q(pk__in=keys))

    @staticmethod
    def batches_where(condition: Q) -> "RecordQuerySet[Batch]":
        return apps.get_model("testdata", "Batch").objects.filter(condition).order_by()

    def signed_off_batch(self) -> "Batch | None":
        """A batch whose sign-off makes this record read-only."""
        if not self.frozen_by_sign_off:
            return None
        return self.batches().filter(signed_off_at__isnull=False).first()

    def attachments(self) -> models.QuerySet[Any]:
        attachments = apps.get_model("testdata", "Attachment").objects
        return attachments.filter(record_type=self._meta.model_name, record_id=self.pk)

    @property
    def kind_name(self) -> str:
        """What a page calls such a record."""
        return str(self._meta.verbose_name)

    @property
    def is_synthetic(self) -> bool:
        source = getattr(self, "source", None)
        return source is not None and source.is_synthetic

    def search_words(self) -> list[str]:
        return [getattr(self, name) for name in _text_fields(type(self))]

    def text_to_search(self) -> str:
        return search.fold(" ".join(self.search_words()))

    @classproperty
    def numerous(cls) -> bool:  # noqa: N805
        """The earlier name of `has_search_index`."""
        return cls.has_search_index

    @classmethod
    def matching(cls, word: str) -> Q:
        condition = Q()
        for spelling in sorted(search.spellings(word)):
            holds_it = Q(search_text__contains=spelling)
            if cls.numerous:
                holds_it = search_index.candidates(cls, spelling) & holds_it
            condition |= holds_it
        for name in cls.search_through:
            related: Any = cls._meta.get_field(name).related_model
            condition |= Q(**{f"{name}__in": related.objects.filter(related.matching(word))})
        return condition

    def get_constraints(self) -> Any:
        """Validate only uniqueness. `clean` covers the check constraints with better messages."""
        unique = [c for c in self._meta.constraints if isinstance(c, models.UniqueConstraint)]
        return [(type(self), unique)]

    def _validate(self) -> None:
        self.clean_fields()
        self.clean()
        self.validate_unique()
        self.validate_constraints()

    def _stored(self) -> Self | None:
        if self._state.adding:
            return None
        return RecordQuerySet(type(self)).filter(pk=self.pk).first()

    def _check_current(self) -> Self | None:
        """The stored state of this record, unless somebody changed it since it was read."""
        stored = self._stored()
        if not self._state.adding and (stored is None or stored.version != self.version):
            raise ValidationError(
                _("Somebody changed this record after you opened it. Nothing was saved."),
                code="conflict",
            )
        return stored

    def _write(self, reason: str, **kwargs: Any) -> None:
        """Store the next version. The caller has checked the permission and the rules."""
        with write_transaction() as touched, visibility.seeing_everything():
            stored = self._check_current()
            is_new = self.pk is None
            earlier_project = confinement.project_of(type(self), self.pk)
            self.confined_to = self.find_project()
            self.version += 1
            self.search_text = self.text_to_search()
            self._change_reason = reason
            file = getattr(self, "file", None)
            if isinstance(file, FieldFile) and not file._committed:  # type: ignore[attr-defined]
                on_failure(partial(_remove_stored, file, file.name))
            super().save(**kwargs)
            confinement.after_save(self, is_new, earlier_project)
            if self._changes_results(stored):
                # A part that has moved affects the batch that it left, too.
                for record in filter(None, (stored, self)):
                    touched.update(record.batches().values_list("pk", flat=True))

    def _changes_results(self, stored: Self | None) -> bool:
        if self.result_fields is None:
            return True
        return any(
            getattr(stored, name, None) != getattr(self, name) for name in self.result_fields
        )


def _remove_stored(file: Any, uploaded_name: str | None) -> None:
    """Free the disk of an upload whose record was not stored."""
    if file._committed:
        file.storage.delete(file.name)
        # The record holds the upload as before, so that saving it can be tried again.
        file.name = uploaded_name
        file._committed = False
        file.instance.file = file


@cache
def _text_fields(model: Any) -> list[str]:
    """The names of the fields that hold free text."""
    texts = (f for f in model._meta.fields if isinstance(f, models.CharField | models.TextField))
    return [field.name for field in texts if field.editable and not field.choices]


@receiver(class_prepared)
def _add_value_constraints(sender: type[models.Model], **kwargs: Any) -> None:
    if issubclass(sender, Record):
        meta = sender._meta
        meta.constraints = [*meta.constraints, *value_constraints(sender)]
        meta.original_attrs["constraints"] = meta.constraints  # Migrations read them from here.


@receiver(class_prepared)
def _guard_related_managers(sender: type[models.Model], **kwargs: Any) -> None:
    if issubclass(sender, Record):
        for field in sender._meta.fields:
            if field.many_to_one:
                field.related_accessor_class = RelatedRecords  # type: ignore[attr-defined]

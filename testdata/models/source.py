"""Where results come from."""

from typing import TYPE_CHECKING, Any

from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.text import Truncator
from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from testdata.engineering.checks import InputError
from testdata.models import access, confinement, visibility
from testdata.models.base import Record, RecordQuerySet
from testdata.models.members import UserList
from testdata.models.specs import Section, describe
from testdata.models.writing import write_transaction

if TYPE_CHECKING:
    from testdata.models.batch import Batch

OWN_CODE = "Lab"
TITLE_IN_A_LIST = 80
PROJECT_FIELDS = ("customer", "order_number", "due_on", "state", "confidential", "members")
_NOT_A_RESULT = "It organises the lab's work, and is no result."


class Source(Record):
    """A paper, or one of the lab's own projects."""

    class Kind(models.TextChoices):
        LAB = "lab", _("lab project")
        PUBLISHED = "published", _("published")
        SYNTHETIC = "synthetic", _("synthetic")

    class State(models.TextChoices):
        PLANNED = "planned", pgettext_lazy("project", "planned")
        RUNNING = "running", pgettext_lazy("project", "in progress")
        ON_HOLD = "on-hold", pgettext_lazy("project", "on hold")
        FINISHED = "finished", pgettext_lazy("project", "finished")

    code = models.CharField(_("short name"), max_length=60, unique=True)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, default=Kind.LAB)
    title = models.CharField(_("title"), max_length=500, blank=True)

    PROJECT = Section(_("Project"))
    customer = models.CharField(_("customer"), max_length=200, blank=True)
    order_number = models.CharField(_("order number"), max_length=100, blank=True)
    due_on = models.DateField(_("due date"), null=True, blank=True)
    describe(due_on, omit={"report": _NOT_A_RESULT})
    state = models.CharField(
        pgettext_lazy("project", "state"), max_length=20, choices=State, blank=True
    )
    describe(state, omit={"report": _NOT_A_RESULT})
    confidential = models.BooleanField(
        _("confidential"),
        default=False,
        help_text=_(
            "Only its members and the admins see the project and its records, and its results "
            "inform no other work. Materials, geometries and machines stay open to the lab."
        ),
    )
    describe(confidential, omit={"report": _NOT_A_RESULT})
    members = UserList(_("members"), default=list, blank=True)
    describe(
        members,
        omit={
            "report": _NOT_A_RESULT,
            "filter": "The filter `member` takes one user.",
            "export": "Users' ids mean nothing outside this database.",
        },
    )

    PUBLICATION = Section(_("Publication"), folded=True)
    authors = models.CharField(_("authors"), max_length=500, blank=True)
    publication = models.CharField(_("published in"), max_length=300, blank=True)
    year = models.PositiveSmallIntegerField(_("year"), null=True, blank=True)
    doi = models.CharField(_("DOI"), max_length=200, blank=True)

    least_roles = access.CURATED
    kept_on_restore = ("confidential", "members")
    frozen_by_sign_off = False
    result_fields = ("kind",)
    omit = {"import": "A table only names a source. A curator enters its details."}

    class Meta:
        verbose_name = _("source")
        verbose_name_plural = _("sources")
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    @property
    def with_title(self) -> str:
        """The short name with what tells a reader which paper or project it is."""
        title = Truncator(self.title or self.authors).chars(TITLE_IN_A_LIST)
        year = f" ({self.year})" if self.year else ""
        return " · ".join(filter(None, [self.code, title])) + year

    @classmethod
    def own(cls) -> "Source":
        """The source of the lab's work that names no project. It is made when first needed."""
        with write_transaction():
            source = Source.objects.filter(code=OWN_CODE).first()
            if source is None:
                source = Source(code=OWN_CODE, kind=cls.Kind.LAB)
                source._write(reason="")
            return source

    @property
    def is_project(self) -> bool:
        return self.kind == self.Kind.LAB

    @property
    def kind_name(self) -> str:
        return gettext("project") if self.is_project else super().kind_name

    @property
    def is_overdue(self) -> bool:
        if self.due_on is None or self.state == self.State.FINISHED:
            return False
        return self.due_on < timezone.localdate()

    @property
    def is_synthetic(self) -> bool:
        return self.kind == self.Kind.SYNTHETIC

    def batches(self) -> "RecordQuerySet[Batch]":
        measured = self.batches_where(Q(measurements__source=self)).ids()
        return self.batches_where(
            Q(source=self) | Q(lot__in=self.lots.all().ids()) | Q(pk__in=measured)
        )

    def find_project(self) -> int | None:
        return self.pk if self.confidential else None

    def check_rules(self) -> None:
        self.members = self.members or []
        for name in PROJECT_FIELDS:
            if getattr(self, name) and not self.is_project:
                message = gettext("Only a lab project has this. Clear it, or change the kind.")
                raise InputError(name, message)
        if self.confidential and self.code == OWN_CODE:
            message = gettext(
                "This one takes all work that names no project, so it stays open. "
                "Add a project for the confidential work."
            )
            raise InputError("confidential", message)

    def _write(self, reason: str, **kwargs: Any) -> None:
        with write_transaction():
            was_confidential = confinement.project_of(Source, self.pk) is not None
            if self.confidential and self.pk and not was_confidential:
                self._leave_geometries_to_the_lab()
            super()._write(reason, **kwargs)
            if self.confidential and self.confined_to is None:
                confinement.confine_new_project(self)
            visibility.forget_projects()
            if was_confidential and not self.confidential:
                confinement.release_quotations(self.pk)

    def _leave_geometries_to_the_lab(self) -> None:
        """A geometry stays open, so it cannot name this source. No result depends on that link."""
        for geometry in self.geometries.all():
            geometry.source = None
            geometry._write(reason="")


def optional_source(
    related_name: str, **kwargs: Any
) -> "models.ForeignKey[Source | None, Source | None]":
    return models.ForeignKey(
        Source,
        models.PROTECT,
        null=True,
        blank=True,
        related_name=related_name,
        verbose_name=_("source"),
        **kwargs,
    )

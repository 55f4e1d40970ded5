"""Where results come from."""

from typing import TYPE_CHECKING, Any

from django.db import models
from django.db.models import Q
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from testdata.models import access
from testdata.models.base import Record, RecordQuerySet
from testdata.models.writing import write_transaction

if TYPE_CHECKING:
    from testdata.models.batch import Batch

OWN_CODE = "Lab"
TITLE_IN_A_LIST = 80


class Source(Record):
    """A paper, or one of the lab's own projects."""

    class Kind(models.TextChoices):
        LAB = "lab", _("lab project")
        PUBLISHED = "published", _("published")
        SYNTHETIC = "synthetic", _("synthetic")

    code = models.CharField(_("short name"), max_length=60, unique=True)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind, default=Kind.LAB)
    title = models.CharField(_("title"), max_length=500, blank=True)
    authors = models.CharField(_("authors"), max_length=500, blank=True)
    publication = models.CharField(_("published in"), max_length=300, blank=True)
    year = models.PositiveSmallIntegerField(_("year"), null=True, blank=True)
    doi = models.CharField(_("DOI"), max_length=200, blank=True)

    least_roles = access.CURATED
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
    def is_synthetic(self) -> bool:
        return self.kind == self.Kind.SYNTHETIC

    def batches(self) -> "RecordQuerySet[Batch]":
        measured = self.batches_where(Q(measurements__source=self)).ids()
        return self.batches_where(
            Q(source=self) | Q(lot__in=self.lots.all().ids()) | Q(pk__in=measured)
        )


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

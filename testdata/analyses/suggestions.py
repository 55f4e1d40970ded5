"""The batches that a calculator offers, or opens on, when none is named."""

from django.db.models import Q, QuerySet

from testdata.engineering.geometry import Notch
from testdata.models import Batch, Lot, Origin
from testdata.models.confinement import informing

SUGGESTED = 8


def with_stress() -> list[Batch]:
    return _best(Batch.objects.filter(summary__average_stress_mpa__isnull=False))


def with_smooth_partner() -> list[Batch]:
    """Untreated notched batches with a limit, whose lot also has a smooth one."""
    with_limit = Batch.objects.filter(summary__limit_mpa__isnull=False, treatment=None)
    smooth = with_limit.filter(geometry__notch=Notch.NONE)
    lots = Lot.objects.filter(batch__in=smooth)
    return _best(_notched(with_limit.filter(lot__in=lots)))


def with_lives() -> list[Batch]:
    """Untreated notched batches with tests."""
    tested = Batch.objects.filter(treatment=None, summary__test_count__gt=0, lot__isnull=False)
    return _best(_notched(tested))


def hardened_part(material: int | None) -> Batch | None:
    """A treated batch with a σ̄; one whose layer suits any part, if there is one."""
    batches = (
        informing(Batch.objects.all(), None)
        .filter(
            treatment__isnull=False, lot__isnull=False, summary__average_stress_mpa__isnull=False
        )
        .exclude(summary__loading_class="")
    )
    if material is not None:
        batches = batches.filter(lot__material=material)
    layers = (Origin.SMOOTH_PROFILE, Origin.WITNESS_PROFILE)
    for fitting in (
        batches.filter(summary__stress_origin__in=layers),
        batches.filter(reference__isnull=False),
        batches,
    ):
        if found := _best(fitting, 1):
            return found[0]
    return None


def _notched(batches: QuerySet[Batch]) -> QuerySet[Batch]:
    return batches.filter(geometry__isnull=False).exclude(geometry__notch=Notch.NONE)


def _best(batches: QuerySet[Batch], count: int = SUGGESTED) -> list[Batch]:
    """Real ones first, then signed off, then by their tests. Only keys are sorted, for speed."""
    order = ("summary__synthetic", "unsigned", "-summary__test_count", "code", "pk")
    batches = batches.alias(unsigned=Q(signed_off_at=None)).filter(left_out_reason="")
    keys = list(batches.order_by(*order).values_list("pk", flat=True)[:count])
    found = Batch.objects.select_related("summary", "lot", "geometry", "treatment").in_bulk(keys)
    return [found[pk] for pk in keys if pk in found]

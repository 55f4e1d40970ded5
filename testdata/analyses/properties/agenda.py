"""What awaits a curator among the materials and lots."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext as _

from testdata.analyses.properties.conformity import Conformity, Verdict, with_evidence
from testdata.analyses.properties.evidence import evidence_of
from testdata.models import Batch, Lot, Material, PropertyResult, Record, Source, Specification
from testdata.models.grades import grade_keys
from testdata.models.material import lot_properties
from testdata.models.names import name_key


@dataclass(frozen=True)
class Task:
    record: Record
    text: str
    page: str = "detail"
    """The record's page on which it is settled."""
    query: str = ""

    @property
    def url(self) -> str:
        route = f"{self.record._meta.model_name}-{self.page}"
        return reverse(route, args=[self.record.pk]) + self.query


def agenda() -> dict[str, list[Task]]:
    """The tasks under their headings, the most pressing first. Empty headings are left out."""
    contradictions, reviews = _results_to_look_at()
    lists = {
        _("Results that contradict a value or a specification"): contradictions,
        _("Results to review"): reviews,
        _("Missing values that block a result"): list(_blocking_lots()),
        _("Proposals"): list(_proposals()),
        _("Likely duplicates"): [*_duplicate_materials(), *_duplicate_lots()],
    }
    return {title: tasks for title, tasks in lists.items() if tasks}


def _results_to_look_at() -> tuple[list[Task], list[Task]]:
    contradictions, reviews = [], []
    with_results = Q(pk__in=PropertyResult.objects.values("lot")) | Q(adopted__isnull=False)
    specified = Q(material__in=Specification.objects.values("material"))
    for lot in with_evidence(Lot.objects.filter(with_results | specified)):
        conformity = Conformity(lot)
        if conformity.verdict == Verdict.FAILS:
            contradictions.append(Task(lot, conformity.text))
        waiting = [each for each in evidence_of(lot).values() if each.awaits_review]
        far = [each.request for each in waiting if each.contradicting]
        if far:
            contradictions.append(Task(lot, " ".join(far), "review"))
        elif waiting:
            reviews.append(Task(lot, "; ".join(each.label for each in waiting), "review"))
    return contradictions, reviews


def _blocking_lots() -> Iterator[Task]:
    """Only lots that the lab has tested. What a paper does not state, no curator can supply."""
    batches = Batch.objects.filter(source__kind=Source.Kind.LAB).order_by()
    under_strain = set(batches.filter(control=Batch.Control.STRAIN).values_list("lot", flat=True))
    lacking = Q(ultimate_mpa=None) | Q(yield_mpa=None) | Q(modulus_mpa=None, pk__in=under_strain)
    lots = Lot.objects.filter(lacking, pk__in=batches.values("lot"))
    for lot in lots.select_related("material", "source"):
        blocked = []
        strengths = [name for name in ("yield_mpa", "ultimate_mpa") if getattr(lot, name) is None]
        if strengths:
            titles = ", ".join(str(lot_properties()[name].title) for name in strengths)
            blocked.append(_("The allowable stress and the estimates of Kf lack: %s.") % titles)
        if lot.modulus_mpa is None and lot.pk in under_strain:
            blocked.append(_("The strain-life fit lacks Young's modulus."))
        yield Task(lot, " ".join(blocked))


def _proposals() -> Iterator[Task]:
    for material in Material.objects.filter(approved_at=None):
        yield Task(material, _("The material awaits approval."))
    for lot in Lot.objects.filter(approved_at=None).select_related("material", "source"):
        yield Task(lot, _("The lot awaits approval."))


def _duplicate_materials() -> Iterator[Task]:
    """Each is offered for merging into the oldest material that it resembles."""
    oldest: dict[str, Material] = {}
    for material in Material.objects.order_by("pk"):
        keys = {key for name in material.names for key in grade_keys(name)}
        earlier = [oldest[key] for key in keys if key in oldest]
        if earlier:
            first = min(earlier, key=lambda each: each.pk)
            text = _("%s may be the same material.") % material
            yield Task(first, text, "merge", f"?duplicate={material.pk}")
        for key in keys:
            oldest.setdefault(key, material)


def _duplicate_lots() -> Iterator[Task]:
    alike = defaultdict(list)
    names = ("material", "source", "orientation", "code", "condition", "heat_treatment")
    for pk, material, source, *texts in Lot.objects.exclude(code="").values_list("pk", *names):
        alike[material, source, tuple(map(name_key, texts))].append(pk)
    counts = {min(ids): len(ids) for ids in alike.values() if len(ids) > 1}
    for lot in Lot.objects.filter(pk__in=counts).select_related("material", "source"):
        yield Task(lot, _("Lots with this name, source and condition: %d.") % counts[lot.pk])

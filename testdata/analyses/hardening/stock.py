"""What is stored about a material: its treatments' measurements and its unhardened batches."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import Case, Count, F, Max, Q, QuerySet, When, Window
from django.db.models import Value as Constant
from django.db.models.functions import RowNumber
from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.comparable import (
    at_like_temperatures,
    in_like_environments,
    loaded_alike,
    same_geometry,
)
from testdata.analyses.outcome import Missing
from testdata.analyses.residual.root_stress import Place
from testdata.engineering.notch.traits import Contour
from testdata.models import Batch, Geometry, Material, Source, StressMeasurement, Treatment
from testdata.models.confinement import informing
from testdata.models.surface import State

MOST_OPTIONS = 300
TRIES = 3
"""How many of an option's measurements are tried before it is given up."""

HAS_POINTS = Q(profile__isnull=False) | Q(readings__isnull=False)
SYNTHETIC = (
    Q(source__kind=Source.Kind.SYNTHETIC)
    | Q(batch__source__kind=Source.Kind.SYNTHETIC)
    | Q(batch__lot__source__kind=Source.Kind.SYNTHETIC)
)
RELATED = ("source", "lot__source", "lot__material", "geometry", "treatment__source", "summary")


@dataclass(frozen=True)
class Option:
    """One treatment, given either before the notch is made or after."""

    notch_made: str
    measurements: list[StressMeasurement]
    """The first few, the most fitting first."""
    count: int

    @property
    def treatment(self) -> Treatment:
        treatment = self.measurements[0].batch.treatment
        assert treatment
        return treatment


def unhardened_batches(among: QuerySet[Batch] | None = None) -> QuerySet[Batch]:
    """Those with a limit, and no treatment unless they serve as a reference all the same."""
    batches = Batch.objects.all() if among is None else among
    return batches.filter(
        Q(treatment=None) | Q(pk__in=batches.values("reference")),
        reference=None,
        summary__limit_mpa__isnull=False,
    )


class Stock:
    """Real records only, unless all the material's measurements are synthetic."""

    def __init__(
        self,
        material: Material,
        geometry: Geometry,
        notch_made: str = "",
        chosen: StressMeasurement | None = None,
        project: int | None = None,
    ) -> None:
        """`chosen` is the user's choice of the measurement that stands for its treatment.

        The records of a confidential `project` serve beside the open ones.
        """
        self.batches = informing(Batch.objects.all(), project)
        self.material = material
        self.notch_made = notch_made
        self.geometry = geometry
        measurements = informing(StressMeasurement.objects.all(), project)
        self.all = measurements.filter(
            batch__lot__material=material,
            batch__treatment__isnull=False,
            component=StressMeasurement.Component.AXIAL,
            state__in=("", State.AS_TREATED),
            left_out_reason="",
        ).order_by()
        self.chosen_id = chosen.pk if chosen else 0
        if chosen and not self._usable.filter(pk=chosen.pk).exists():
            message = _("%s cannot serve here. Choose another, or none.") % chosen
            raise Missing("measurement", message)

    @cached_property
    def _counts(self) -> dict[str, int]:
        return self.all.aggregate(all=Count("pk"), synthetic=Count("pk", filter=SYNTHETIC))

    @property
    def synthetic(self) -> bool:
        return self._counts["all"] > 0 and self._counts["synthetic"] == self._counts["all"]

    @property
    def _usable(self) -> QuerySet[StressMeasurement]:
        return self.all if self.synthetic else self.all.exclude(SYNTHETIC)

    @property
    def synthetic_left_out(self) -> int:
        return 0 if self.synthetic else self._counts["synthetic"]

    @cached_property
    def like_geometries(self) -> list[int]:
        used = self.batches.filter(lot__material=self.material).values("geometry")
        stored = Geometry.objects.filter(notch=self.geometry.notch, pk__in=used)
        return [each.pk for each in stored if same_geometry(self.geometry, each)]

    def references(self, part: Batch) -> list[Batch]:
        """The unhardened batches of this part under this load."""
        return self._like(part, unhardened_batches(self.batches))

    def hardened_batches(self, part: Batch) -> list[Batch]:
        """The treated batches of this part under this load, with or without a measured stress."""
        treated = self.batches.filter(treatment__isnull=False)
        treated = treated.exclude(pk__in=unhardened_batches(self.batches).values("pk"))
        if self.notch_made:
            treated = treated.filter(notch_made=self.notch_made)
        return self._like(part, treated.select_related("treatment__source"))

    def _like(self, part: Batch, batches: QuerySet[Batch]) -> list[Batch]:
        of_the_part = batches.filter(
            lot__material=self.material,
            geometry__in=self.like_geometries,
            summary__synthetic=self.synthetic,
            left_out_reason="",
        )
        return [
            batch
            for batch in of_the_part.select_related("summary", "source", "lot__source")
            if loaded_alike(part, batch)
            and at_like_temperatures(part, batch)
            and in_like_environments(part, batch)
        ]

    @property
    def options(self) -> list[Option]:
        """At most `MOST_OPTIONS`: first those that hold for the part, the newest first."""
        groups = list(self._shortlists.items())[:MOST_OPTIONS]
        loaded = (
            StressMeasurement.objects.select_related(
                "source", *(f"batch__{name}" for name in RELATED)
            )
            .prefetch_related("batch__treatment__steps", "batch__measurements")
            .in_bulk([pk for _key, pks in groups for pk in pks])
        )
        return [
            Option(notch_made, [loaded[pk] for pk in pks if pk in loaded], count)
            for (_treatment, notch_made, count), pks in groups
            if any(pk in loaded for pk in pks)  # unless they were deleted just now
        ]

    @property
    def options_left_out(self) -> int:
        return max(len(self._shortlists) - MOST_OPTIONS, 0)

    @cached_property
    def _shortlists(self) -> dict[tuple[int, str, int], list[int]]:
        """A profile away from the notch serves twice: for a notch made after, and one before."""
        before, after = Batch.NotchMade.BEFORE, Batch.NotchMade.AFTER
        if self.geometry.shape.traits.contour is Contour.THREAD:  # No model covers a treated one.
            rows = list(self._best_of_each_option(after))
        else:
            rows = [row for row in self._best_of_each_option(after) if row.made != before]
            rows += [row for row in self._best_of_each_option(before) if row.made == before]
        shortlists = defaultdict(list)
        for row in sorted(rows, key=lambda row: (row.turn, row.unfit, -row.newest)):
            if self.notch_made in ("", row.made):
                shortlists[row.batch__treatment, row.made, row.total].append(row.pk)
        return shortlists

    def _best_of_each_option(self, made_if_not_at_root: str) -> Iterable[Any]:
        """The database picks, so that the work in Python does not grow with the measurements.

        The order is that of `analyses.choosing`, among those that hold for the part: the user's
        choice, then signed off, then the better evidence, then the weaker compression.
        """
        at_root = Q(place=Place.ROOT)
        alike = Q(batch__geometry__in=self.like_geometries)
        has_average = HAS_POINTS | Q(reported_average_stress_mpa__isnull=False)
        carries_over = (at_root & has_average & alike) | (~at_root & HAS_POINTS)
        holds = carries_over & Q(batch__left_out_reason="")
        made = Case(When(at_root, "batch__notch_made"), default=Constant(made_if_not_at_root))
        option = (F("batch__treatment"), made)
        nearness = Case(*(When(place=place, then=n) for n, place in enumerate(Place.values)))
        order = (
            _first(Q(pk=self.chosen_id)),
            _first(holds),
            _first(Q(batch__signed_off_at__isnull=False)),
            _first(alike),
            "-preferred",
            nearness,
            _first(HAS_POINTS),
            _first(Q(state=State.AS_TREATED)),
            F("batch__summary__average_stress_mpa").desc(nulls_last=True),
            "batch__code",
            "-pk",
        )
        return (
            self._usable.annotate(
                made=made,
                unfit=_first(holds),
                turn=Window(RowNumber(), option, order),
                total=Window(Count("pk"), option),
                newest=Window(Max("pk"), option),
            )
            .filter(turn__lte=TRIES)
            .values_list(
                "batch__treatment", "made", "total", "pk", "turn", "unfit", "newest", named=True
            )
        )


def _first(condition: Q) -> Case:
    return Case(When(condition, then=0), default=1)

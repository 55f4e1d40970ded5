"""The batches on which ψ̄ is calibrated, read from their summaries as columns."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from django.db.models import F, Q, QuerySet
from django.utils.functional import cached_property
from numpy.typing import NDArray

from testdata.engineering.hardening.weighted import Evidence, Mask, discordant
from testdata.models import Batch, BatchSummary, Origin
from testdata.models.confinement import informing
from testdata.models.summary import Standing

RANGES = ("kt", "section_diameter_mm", "average_stress_mpa")
_EVIDENCE = {field.name: field.name for field in fields(Evidence)} | {
    "reference": "reference_number"
}
"""The summary's column for each of those of `Evidence`."""
COLUMNS: dict[str, Any] = {
    **dict.fromkeys([*_EVIDENCE.values(), *RANGES], float),
    **{"batch_id": int, "kt_origin": object, "notch_made": object},
    **{"lot_unapproved": bool, "psi_in_doubt": bool},
}
_BY_THE_MODEL = Q(stress_origin=Origin.TREATED_NOTCH)
Columns = dict[str, NDArray[Any]]


def read_columns(summaries: QuerySet[BatchSummary], types: dict[str, Any]) -> Columns:
    """An array of the given type for each name. In an array of floats, NaN stands for missing."""
    rows = list(summaries.order_by("batch_id").values_list(*types))
    table = np.array(rows, dtype=list(types.items()))
    return {name: table[name] for name in types}


@dataclass(frozen=True, eq=False)
class Survey:
    """Batches of one loading class, metal and temperature, with a column for each quantity."""

    summaries: QuerySet[BatchSummary]
    columns: Columns
    kt_origin: str
    """Only batches with this kind of Kt may enter a line."""
    modelled: bool = False
    """Whether their σ̄ comes from the treated-notch model. Their ψ̄ then holds that model's error,
    so the two kinds of batches are never pooled."""

    @classmethod
    def of(
        cls,
        loading_class: str,
        scope: str,
        kt_origin: str,
        also: Collection[int] = (),
        modelled: bool = False,
        project: int | None = None,
    ) -> Self:
        """The batches that count, and any of the same kind that are named in `also`.

        Those of a confidential project count only if it is `project`.
        """
        alike = BatchSummary.objects.filter(loading_class=loading_class, scope=scope)
        alike = informing(alike, project)
        named = Q(pk__in=also, psi__isnull=False) & ~Q(standing=Standing.SYNTHETIC)
        if modelled:
            wanted = Q(standing=Standing.MODELLED) | (named & _BY_THE_MODEL)
        else:
            wanted = Q(standing=Standing.COUNTS) | (named & ~_BY_THE_MODEL)
        summaries = alike.filter(wanted)
        return cls(summaries, read_columns(summaries, COLUMNS), kt_origin, modelled)

    def without(self, batch_id: int | None) -> Self:
        return self._part(self.ids != batch_id, ~Q(pk=batch_id or 0))

    def in_line(self) -> Self:
        return self._part(~np.isnan(self.evidence.kt), Q(kt_origin=self.kt_origin))

    @property
    def ids(self) -> NDArray[Any]:
        return self.columns["batch_id"]

    @property
    def batches(self) -> QuerySet[Batch]:
        return Batch.objects.filter(pk__in=self.summaries.values("pk")).order_by("pk")

    @property
    def count(self) -> int:
        return len(self.ids)

    @cached_property
    def evidence(self) -> Evidence:
        columns = {name: self.columns[column] for name, column in _EVIDENCE.items()}
        columns["kt"] = np.where(self.columns["kt_origin"] == self.kt_origin, columns["kt"], np.nan)
        return Evidence(**columns)

    @cached_property
    def discordant(self) -> set[int]:
        return set(self.ids[discordant(self.evidence)].tolist())

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """What the batches cover, by the name of the summary's column. Faint ones add nothing."""
        columns = {name: self.columns[name][self.evidence.telling] for name in RANGES}
        known = {name: values[~np.isnan(values)] for name, values in columns.items()}
        return {name: (float(v.min()), float(v.max())) for name, v in known.items() if v.size}

    @property
    def notches_made(self) -> set[str]:
        """Whether the notches were made before the treatment, after it, or both."""
        return set(self.columns["notch_made"][self.evidence.telling]) - {""}

    def _part(self, chosen: Mask, condition: Q) -> Self:
        columns = {name: values[chosen] for name, values in self.columns.items()}
        return type(self)(self.summaries.filter(condition), columns, self.kt_origin, self.modelled)


def discordant_among(batch_ids: Collection[int]) -> Iterator[int]:
    """Those that are discordant with the batches that count, or would be once they count too."""
    summaries = BatchSummary.objects.filter(pk__in=batch_ids, psi__isnull=False)
    kinds = summaries.annotate(modelled=_BY_THE_MODEL, project=F("confined_to")).values(
        "loading_class", "scope", "kt_origin", "modelled", "project"
    )
    for kind in kinds.distinct():
        survey = Survey.of(also=batch_ids, **kind)
        # An open batch is also in a project's survey, but is judged among the open ones.
        own = summaries.filter(kt_origin=survey.kt_origin, confined_to=kind["project"])
        yield from survey.discordant.intersection(own.values_list("pk", flat=True))

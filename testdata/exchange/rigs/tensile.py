"""What a tensile record gives, and offering that to its lot as property results."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from testdata.analyses.numbers import exact, number
from testdata.engineering.rigs.tensile import evaluate_tensile
from testdata.exchange.rigs.recording import Recording, Setup, read_attachment
from testdata.models import Attachment, Lot, PropertyResult

_MODULUS_LEEWAY = 0.15
"""Moduli of one metal differ by less than this share."""


@dataclass(frozen=True)
class Result:
    """A value of one of the lot's fields."""

    name: str
    label: str
    value: float
    working: str


class TensileRecord:
    """A record, evaluated with the user's choices. E is fitted from `from_mpa` to `to_mpa`."""

    def __init__(
        self,
        attachment: Attachment,
        setup: Setup | None = None,
        from_mpa: float | None = None,
        to_mpa: float | None = None,
    ) -> None:
        self.attachment = attachment
        record = attachment.record
        if isinstance(record, PropertyResult):
            record = record.lot
        self.lot = record if isinstance(record, Lot) else None
        self.recording = Recording(read_attachment(attachment), setup)
        self.stress_mpa, self.strain = self.recording.tensile()
        self.tensile = evaluate_tensile(self.stress_mpa, self.strain, from_mpa, to_mpa)

    @property
    def results(self) -> list[Result]:
        """A steel with a yield point is judged by that, and any other metal by Rp0.2."""
        tensile = self.tensile
        found = []
        if tensile.line:
            working = _("The slope from %(low)s to %(high)s MPa.") % {
                "low": number(tensile.line.from_mpa),
                "high": number(tensile.line.to_mpa),
            }
            modulus = _rounded(tensile.line.modulus_mpa)
            found.append(Result("modulus_mpa", _("Young's modulus E"), modulus, working))
        if tensile.upper_yield:
            stress = _rounded(tensile.upper_yield.stress_mpa)
            working = _("The peak before the stress first falls.")
            found.append(Result("yield_mpa", _("Upper yield strength ReH"), stress, working))
        elif tensile.proof:
            stress = _rounded(tensile.proof.stress_mpa)
            working = _("Where the line of E, moved by a strain of 0.002, meets the curve.")
            found.append(Result("yield_mpa", _("Proof strength Rp0.2"), stress, working))
        stress = _rounded(tensile.ultimate_mpa)
        working = _("The greatest stress.")
        return [*found, Result("ultimate_mpa", _("Tensile strength Rm"), stress, working)]

    @property
    def warnings(self) -> list[str]:
        found = [*self.tensile.notes, *self.recording.remarks]
        line = self.tensile.line
        if line is None:
            message = _("Without a strain, the record gives Rm but neither E nor a yield strength.")
            return [*found, message]
        known = self.lot.modulus_mpa if self.lot else None
        is_far = known is not None and abs(line.modulus_mpa / known - 1) > _MODULUS_LEEWAY
        if is_far and self.tensile.is_like_a_metal:
            message = _(
                "This modulus is far from the lot's %s MPa. Unless the test was hot, check the "
                "strain, on which Rp0.2 depends too."
            )
            found.append(message % exact(known))
        return found

    @property
    def offers(self) -> list[Result]:
        """A strain that gives a modulus which no metal has gives no yield strength either."""
        if self.tensile.is_like_a_metal:
            return self.results
        return [result for result in self.results if result.name == "ultimate_mpa"]

    def accepted(self) -> QuerySet[PropertyResult]:
        """The lot's results that have this file."""
        files = Attachment.objects.filter(record_type="propertyresult", file=self.attachment.file)
        return PropertyResult.objects.filter(lot=self.lot, pk__in=files.values("record_id"))

    def accept(self, names: Collection[str], **conditions: Any) -> int:
        """Stores these offers, each with the file. Accepting again corrects the earlier result."""
        earlier = {result.property: result for result in self.accepted()}
        chosen = [offer for offer in self.offers if offer.name in names]
        for offer in chosen:
            result = earlier.get(offer.name) or PropertyResult(
                lot=self.lot, property=offer.name, origin=PropertyResult.Origin.TEST
            )
            for name, value in conditions.items():
                setattr(result, name, value)
            result.value = offer.value
            result.notes = f"{offer.label}. {offer.working}"
            result.save(reason=_("Taken from the tensile record %s.") % self.attachment)
            if offer.name not in earlier:
                # Stored files are never changed or removed, so several attachments may share one.
                Attachment(
                    record_type="propertyresult",
                    record_id=result.pk,
                    file=self.attachment.file.name,
                    name=self.attachment.name,
                    kind=Attachment.Kind.TENSILE_RECORD,
                ).save()
        return len(chosen)


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")

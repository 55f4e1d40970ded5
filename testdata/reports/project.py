"""What a project's report is about: its requirements, and the batches that the author chose."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from django.db import models
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.batch_warnings import measured_warnings
from testdata.analyses.design.answer import PartAnswer
from testdata.analyses.hardening.prediction import predict
from testdata.analyses.outcome import Missing, attempt, worded_for
from testdata.analyses.requirements import Judged, Verdict, requirements_of
from testdata.analyses.results import BatchResults
from testdata.models import Batch, Lot, Record, SavedReport, Source
from testdata.models.keys import parse_key
from testdata.reports.figures import Figure
from testdata.reports.subjects import BatchSubject, Member, PredictionSubject, Subject

MOST_BATCHES = 30


class Part(models.TextChoices):
    """The sections that the author may choose, in the order in which they are printed."""

    REQUIREMENTS = "requirements", _("Requirements and their verdicts")
    COMPARISON = "comparison", _("The batches compared")
    MATERIAL = "material", _("Material")
    TREATMENT = "treatment", _("Treatment")
    RESIDUAL = "residual", _("Residual stress")
    TESTS = "tests", _("Fatigue tests")
    PHOTOS = "photos", _("Photos")
    PREDICTIONS = "predictions", _("Predicted gains")
    FORMULAS = "formulas", _("Derived values and their formulas")


USUAL_PARTS = [part for part in Part if part not in (Part.PREDICTIONS, Part.FORMULAS)]


class ProjectSubject:
    """It answers to the same names as a `Subject`, so that it is saved and tracked like one."""

    kind = SavedReport.Kind.PROJECT
    typed_profile = None

    def __init__(
        self, project: Source, parts: Collection[str], chosen: Collection[int] | None = None
    ) -> None:
        """Without `chosen` it has every batch of the project, also those that are added later.

        Raises `Missing` if they are too many for one report.
        """
        self.source = project
        self.title = project.title or gettext("Project %s") % project
        self.parts = [part for part in Part if part in parts]
        self.query = {"sections": ",".join(self.parts)}
        self.judged: list[Judged] = []
        if Part.REQUIREMENTS in self.parts:
            self.judged = requirements_of(project)

        batches = Batch.objects.filter(source=project)
        if chosen is not None:
            self.query["batches"] = ",".join(map(str, sorted(chosen)))
            batches = batches.filter(pk__in=chosen)
        # A verdict must come with the results that it rests on, and with their warnings.
        judged_on = [each.requirement.batch.pk for each in self.judged if each.requirement.batch]
        batches = (batches | Batch.objects.filter(pk__in=judged_on)).order_by("pk")
        if batches.count() > MOST_BATCHES:
            message = gettext("A report holds at most %d batches. Choose which.")
            raise Missing("batches", message % MOST_BATCHES)
        self.batches = [BatchSubject(results) for results in BatchResults.of_many(batches)]

    @classmethod
    def asked(cls, project: Source, query: Mapping[str, str]) -> "ProjectSubject":
        """As its `query` describes it. An empty one asks for the usual report."""
        parts: Collection[str] = USUAL_PARTS
        if "sections" in query:
            parts = query["sections"].split(",")
        chosen = None
        if "batches" in query:
            chosen = list(filter(None, map(parse_key, query["batches"].split(","))))
        return cls(project, parts, chosen)

    def links(self) -> dict[str, Record]:
        return {"project": self.source}

    @property
    def results(self) -> list[BatchResults]:
        return [each.results for each in self.batches]

    @property
    def synthetic(self) -> bool:
        return any(each.synthetic for each in self.batches)

    @property
    def lots(self) -> list[Lot]:
        named = [each.batch.lot for each in self.batches]
        named += [each.requirement.lot for each in self.judged]
        return list(dict.fromkeys(filter(None, named)))

    @cached_property
    def predictions(self) -> list[PredictionSubject | tuple[Batch, Missing]]:
        """For each hardened batch its predicted gain, or why there is none. Only if asked for."""
        found: list[PredictionSubject | tuple[Batch, Missing]] = []
        if Part.PREDICTIONS in self.parts:
            for results in self.results:
                if results.hardened:
                    found.append(_prediction_of(results))
        return found

    @property
    def predicted(self) -> list[PredictionSubject]:
        return [each for each in self.predictions if isinstance(each, PredictionSubject)]

    @property
    def members(self) -> list[Member]:
        return list(dict.fromkeys(member for each in self.predicted for member in each.members))

    def figures(self) -> list[Figure]:
        figures = []
        for subject in self.batches:
            for figure in subject.figures():
                if figure.is_measured or Part.FORMULAS in self.parts:
                    figures.append(_of_batch(figure, subject.batch))
        for prediction in self.predicted:
            figures += [_of_batch(each, prediction.batch) for each in prediction.gain_figures()]
        return figures

    def cautions(self) -> list[tuple[str, str]]:
        """Those of every batch, one entry for each tag, after any requirement that is missed."""
        by_tag: dict[str, list[str]] = {}
        if missed := [each.name for each in self.judged if each.verdict is Verdict.MISSED]:
            sentence = gettext("Requirements that are missed: %s.") % "; ".join(missed)
            by_tag[gettext("A requirement is missed")] = [sentence]
        for subject in self.batches:
            for tag, sentence in subject.cautions():
                by_tag.setdefault(tag, []).append(sentence)
        for lot in self.lots:
            if lot.approved_at is None:
                sentence = gettext("Lot %s is not approved.") % lot
                by_tag.setdefault(gettext("Unapproved lot"), []).append(sentence)
        return [(tag, " ".join(dict.fromkeys(texts))) for tag, texts in by_tag.items()]

    def warnings(self) -> list[str]:
        """They follow from what is printed, and the author cannot choose them away."""
        found = []
        for subject in self.batches:
            cautions = {sentence for _tag, sentence in subject.cautions()}
            for warning in worded_for(subject.batch, self._remarks(subject)):
                if warning not in cautions:
                    found.append(f"{subject.batch}: {warning}")
        for prediction in self.predicted:
            for warning in worded_for(prediction.batch, prediction.prediction.warnings):
                found.append(f"{prediction.batch}: {warning}")
        return list(dict.fromkeys(found))

    def records(self) -> list[Record]:
        found: list[Record] = [self.source, *(each.requirement for each in self.judged)]
        for lot in self.lots:
            found += [lot, lot.material]
        for subject in self.batches:
            found += subject.records()
        return list(dict.fromkeys(found))

    def _remarks(self, subject: BatchSubject) -> Iterator[str]:
        yield from measured_warnings(subject.evaluation)
        for key, result in subject.values.items():
            if result and self._prints(key):
                yield from result.warnings

    def _prints(self, key: str) -> bool:
        if key == "average_stress_mpa" and Part.RESIDUAL in self.parts:
            return True  # The tables of several measurements give σ̄ for each.
        return Figure(key).is_measured or Part.FORMULAS in self.parts


AnySubject = Subject | ProjectSubject


def _prediction_of(results: BatchResults) -> PredictionSubject | tuple[Batch, Missing]:
    prediction = attempt(lambda: predict(results))
    if isinstance(prediction, Missing):
        return results.batch, prediction
    not_asked = Missing("", gettext("A project's report gives no allowable stress."))
    return PredictionSubject(PartAnswer(prediction, not_asked), {})


def _of_batch(figure: Figure, batch: Batch) -> Figure:
    return replace(figure, batch_id=batch.pk, batch_name=str(batch))

"""Importing a table: upload it, preview it with your choices, commit it, undo it."""

from dataclasses import asdict, replace
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from testdata.api.inputs import BoundedList, Number, Strict, identifier
from testdata.api.viewsets import Versioned, WithFile, validated
from testdata.exchange import imports, undo
from testdata.exchange.progress import per_cent_done, published_progress
from testdata.models import DataImport
from testdata.models.files import validate_size

MOST_LISTED = 1000
_OPEN: dict[str, Any] = {"required": False, "allow_null": True}


def _text(**kwargs: Any) -> serializers.CharField:
    return serializers.CharField(required=False, max_length=200, trim_whitespace=False, **kwargs)


def _words() -> serializers.CharField:
    return _text(allow_blank=True)


def _pairs(help_text: str) -> serializers.DictField:
    child = serializers.CharField(max_length=200, allow_blank=True)
    return serializers.DictField(child=child, required=False, help_text=help_text)


class TableChoices(Strict):
    sheet = _text(allow_null=True)
    encoding = _text(allow_null=True)
    separator = _text(allow_null=True)
    header_row = serializers.IntegerField(min_value=0, max_value=10**7, **_OPEN)
    skip_rows = BoundedList(child=identifier(), required=False)
    columns = _pairs("A column's letter or header: its field, or empty to ignore it.")
    units = _pairs("A field: the unit of its column.")
    measures = _pairs("A field: amplitude, range or maximum.")
    signs = _pairs("A field: keep, or reverse if its column states compression as positive.")
    decimal_mark = _text(allow_null=True)
    decimal_marks = _pairs("A field: the decimal mark of its column.")
    date_order = _text(allow_null=True)
    flag_means = _text(allow_null=True)
    outcome_words = _pairs("A word in the outcome column: fracture, runout or invalid.")
    base_cycles = Number(**_OPEN)
    conditions_sheet = _text(allow_null=True, help_text="Describes the series. / joins none.")
    keep_unknown = serializers.BooleanField(required=False)
    groups = _pairs("A column's letter or header: split the series by it, or pool its groups.")
    blanks = _pairs("A condition's field: keep the rows that lack it apart, or fill it in.")
    unlikely = _text(allow_null=True, help_text="keep confirms stresses that no metal bears.")


class DestinationChoices(Strict):
    batch = identifier(**_OPEN)
    name = _words()
    extend = serializers.BooleanField(required=False)
    source_kind = _words()
    again = serializers.BooleanField(required=False)
    lot = identifier(**_OPEN)
    geometry = identifier(**_OPEN)
    treatment = identifier(**_OPEN)
    notch_made = _words()
    loading = _words()
    stress_ratio = Number(**_OPEN)
    control = _words()
    origin = _words()
    place = _words()
    component = _words()
    method = _words()
    witness_outer_diameter_mm = Number(**_OPEN)
    witness_bore_mm = Number(**_OPEN)
    witness_thickness_mm = Number(**_OPEN)
    witness_treated_faces = serializers.IntegerField(**_OPEN)
    specimen = _words()
    state = _words()
    cycles = Number(**_OPEN)
    cycling_stress_mpa = Number(**_OPEN)
    heating_temperature_c = Number(**_OPEN)
    heating_time_h = Number(**_OPEN)
    limit_hardness_hv = Number(**_OPEN)
    readings = _words()
    scalars = serializers.DictField(child=Number(), required=False)

    def get_fields(self) -> dict[str, Any]:
        """A serializer has attributes of these two names."""
        return super().get_fields() | {"source": identifier(**_OPEN), "label": _words()}


class Decisions(Versioned):
    """What you leave out stays as it was."""

    reading = TableChoices(required=False)
    destination = DestinationChoices(required=False)


class TableUpload(Strict):
    kind = serializers.ChoiceField(list(imports.KIND_LABELS))
    file = serializers.FileField(validators=[validate_size])


class Undoing(Versioned):
    discard_edits = serializers.BooleanField(default=False)


class ImportSerializer(serializers.ModelSerializer):
    download = serializers.HyperlinkedIdentityField("api:dataimport-download")

    class Meta:
        model = DataImport
        exclude = ["search_text", "file", "data_import", "draft_of"]


class ImportState(ImportSerializer):
    records = serializers.SerializerMethodField(help_text="How many of each kind it holds.")
    per_cent = serializers.SerializerMethodField(help_text="Null unless it is being committed.")

    def get_records(self, run: DataImport) -> dict[str, int]:
        return imports.by_name(undo.counts_of(run))

    def get_per_cent(self, run: DataImport) -> int | None:
        return per_cent_done(run)


class ImportPreview(serializers.Serializer):
    """`rows` and `problems` list the first 1000."""

    version = serializers.IntegerField()
    ready = serializers.BooleanField()
    sheets = serializers.ListField(child=serializers.CharField())
    columns = serializers.ListField(child=serializers.DictField())
    questions = serializers.ListField(
        child=serializers.DictField(),
        help_text="Send one of a question's `answers` as its `choice`, under its `key` or "
        "`column`. If the choice is `columns` and there is a key, send the key under the answer.",
    )
    problem_count = serializers.IntegerField()
    problems = serializers.ListField(child=serializers.DictField())
    warnings = serializers.ListField(child=serializers.CharField())
    row_count = serializers.IntegerField()
    rows = serializers.ListField(child=serializers.DictField())
    adds = serializers.DictField(child=serializers.IntegerField())


def _listed(problem: Any) -> dict[str, Any]:
    letter = problem.column.letter if problem.column else None
    return {"row": problem.row, "column": letter, "message": problem.message}


class Imports(WithFile):
    """Tables of tests, profiles, readings, lots or batches, each stored whole or not at all."""

    queryset = DataImport.objects.all()
    uploads = True

    def get_serializer_class(self) -> Any:
        return ImportSerializer if self.action == "list" else ImportState

    @extend_schema(request=TableUpload, responses={201: ImportState})
    def create(self, request: Request) -> Response:
        """Upload a file as a multipart form. It becomes a draft."""
        given = validated(TableUpload, request.data)
        run = imports.draft(given["kind"], given["file"].name, given["file"].read())
        run.save()
        return Response(self.get_serializer(run).data, status.HTTP_201_CREATED)

    @extend_schema(parameters=[Versioned])
    def destroy(self, request: Request, pk: str) -> Response:
        """Delete a draft, or an import that is undone."""
        self.record_at(validated(Versioned, request.query_params)).delete()
        return Response(status=status.HTTP_204_NO_CONTENT)

    @extend_schema(request=Decisions, responses=ImportPreview)
    @action(detail=True, methods=["post"], verb="change")
    def preview(self, request: Request, pk: str) -> Response:
        """Keep the choices that you send, and see what a commit would do."""
        given = validated(Decisions, request.data)
        run = self.record_at(given)
        choices, destination = before = imports.decisions(run)
        choices = replace(choices, **given.get("reading", {}))
        destination = replace(destination, **given.get("destination", {}))
        if (choices, destination) != before:
            imports.decide(run, choices, destination)
            run.save()
        plan = imports.preview(run)
        parsed = plan.parsed
        found = {
            "version": run.version,
            "ready": parsed.ready,
            "sheets": parsed.sheets,
            "columns": map(asdict, parsed.columns),
            "questions": map(asdict, parsed.questions),
            "problem_count": len(parsed.problems),
            "problems": [_listed(problem) for problem in parsed.problems[:MOST_LISTED]],
            "warnings": parsed.warnings,
            "row_count": len(parsed.rows),
            "rows": parsed.rows[:MOST_LISTED],
            "adds": imports.by_name(+plan.added),
        }
        return Response(ImportPreview(found).data)

    @extend_schema(request=Versioned)
    @action(detail=True, methods=["post"], verb="change")
    def commit(self, request: Request, pk: str) -> Response:
        """Store every row, or none. Sending it again stores nothing more."""
        run = self.record_at(validated(Versioned, request.data))
        try:
            with published_progress(run) as progress:
                imports.commit(run, progress)
        except imports.NotReadyError as error:
            texts = [question.text for question in error.parsed.questions]
            texts += map(str, error.parsed.problems[:MOST_LISTED])
            raise serializers.ValidationError({"non_field_errors": texts}) from None
        return Response(self.get_serializer(self.get_object()).data)

    @extend_schema(request=Undoing)
    @action(detail=True, methods=["post"], verb="change")
    def undo(self, request: Request, pk: str) -> Response:
        """Remove what it added. `records` counts what stays."""
        given = validated(Undoing, request.data)
        run = self.record_at(given)
        undo.undo(run, given["discard_edits"])
        return Response(self.get_serializer(run).data)

"""From a calculator's query to the subject of a report."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django.core.files.base import ContentFile
from django.http import QueryDict
from django.utils.translation import gettext as _

from testdata.analyses.outcome import Missing, need
from testdata.models import SavedReport
from testdata.pages.generic.forms import Form
from testdata.pages.hardening import predict_forms
from testdata.pages.service import forms as service_forms
from testdata.reports.service import ServiceSubject
from testdata.reports.subjects import DesignSubject, PredictionSubject, Subject


def prediction_subject(query: QueryDict) -> DesignSubject:
    """Raises `Missing` if the query gives neither a prediction nor an allowable stress."""
    form = predict_forms.form_for(query)
    answer = form.part_answer()
    if answer is None:
        raise Missing("", _errors_of(form) or _("Choose a batch or type a part."))
    kept = _as_query(form, form.cleaned_data)
    if "profile" in kept:  # as pasted, since its header may settle units and marks
        kept["profile"] = form.data["profile"]
    if not isinstance(answer.prediction, Missing):
        return PredictionSubject(answer, kept)
    if not answer.allowable:
        raise answer.prediction
    return DesignSubject(answer, kept)


def service_subject(query: QueryDict) -> ServiceSubject:
    """Raises `Missing` if the query gives no life."""
    form = service_forms.form_for(query)
    answer = form.answer(form.life)
    if answer is None:
        raise Missing("", _errors_of(form) or _("Paste the load, or upload its file."))
    load = form.cleaned_data["kept"]
    if load is None:
        return ServiceSubject(need(answer), _as_query(form, form.cleaned_data), None)
    kept = _as_query(form, form.cleaned_data | {"kept": load.key})
    return ServiceSubject(need(answer), kept, ContentFile(load.data, load.name or "load.txt"))


class Calculator(NamedTuple):
    page: str
    """The name of its address."""
    subject: Callable[[QueryDict], Subject]


CALCULATORS: dict[str, Calculator] = {
    SavedReport.Kind.PREDICTION: Calculator("predict", prediction_subject),
    SavedReport.Kind.SERVICE_LIFE: Calculator("service-life", service_subject),
}
"""The kinds of report whose question is a page's query."""


def _errors_of(form: Form) -> str:
    errors = []
    for name, texts in form.errors.items():
        label = f"{form[name].label}: " if name in form.fields else ""
        errors += [f"{label}{text}" for text in texts]
    return " ".join(errors)


def _as_query(form: Form, values: dict[str, Any]) -> dict[str, str]:
    """Numbers get a decimal point, which reads the same in every language."""
    query = {}
    for name, value in values.items():
        if isinstance(value, float):
            query[name] = str(value).removesuffix(".0")
        elif value not in (None, "") and value is not False:
            query[name] = str(form.fields[name].prepare_value(value))
    return query

"""From the Predict page's query to the subject of a report."""

from django.http import QueryDict
from django.utils.translation import gettext as _

from testdata.analyses.outcome import Missing
from testdata.pages.hardening.predict_forms import form_for
from testdata.reports.subjects import DesignSubject, PredictionSubject


def prediction_subject(query: QueryDict) -> DesignSubject:
    """Raises `Missing` if the query gives neither a prediction nor an allowable stress."""
    form = form_for(query)
    answer = form.part_answer()
    if answer is None:
        errors = []
        for name, texts in form.errors.items():
            label = f"{form[name].label}: " if name in form.fields else ""
            errors += [f"{label}{text}" for text in texts]
        raise Missing("", " ".join(errors) or _("Choose a batch or type a part."))
    # Numbers with a decimal point, which reads the same in every language.
    kept = {}
    for name, value in form.cleaned_data.items():
        if isinstance(value, float):
            kept[name] = str(value).removesuffix(".0")
        elif value not in (None, "") and value is not False:
            kept[name] = str(form.fields[name].prepare_value(value))
    if "profile" in kept:  # as pasted, since its header may settle units and marks
        kept["profile"] = form.data["profile"]
    if not isinstance(answer.prediction, Missing):
        return PredictionSubject(answer, kept)
    if not answer.allowable:
        raise answer.prediction
    return DesignSubject(answer, kept)

"""The life of a part under a block programme or a load history."""

from typing import Any

from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.http import urlencode

from testdata.analyses.service.answer import Answer, cycles_text, duration_text
from testdata.analyses.service.life import DISCLAIMER, RULE_LABELS
from testdata.analyses.sn.designer import designer_rows
from testdata.charts.service.load import service_charts
from testdata.pages.generic.base import Page
from testdata.pages.service import kept_loads
from testdata.pages.service.forms import ServiceForm, TypedForm, form_for
from testdata.web.returning import redirect_to

EXAMPLE = {
    "limit_mpa": "180",
    "knee_cycles": "2000000",
    "slope_k": "6",
    "loading": "plane-bending",
    "stress_ratio": "-1",
    "yield_mpa": "600",
    "load_kind": "programme",
    "quantity": "stress",
    "load": "Amplitude (MPa);Cycles\n320;20\n260;400\n200;5000\n140;30000\n80;100000",
    "block_hours": "40",
}


class ServiceLifePage(Page):
    template_name = "service/life.html"
    example_query = urlencode(EXAMPLE)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        """The form is posted for its file's sake, and then goes into the address like any other."""
        query = QueryDict(mutable=True)
        for name, value in request.POST.dict().items():
            if value and name != "csrfmiddlewaretoken":
                query[name] = value
        query.setdefault("quantity", "")
        pasted = query.get("load", "")
        if upload := request.FILES.get("file"):
            query["kept"] = kept_loads.keep(kept_loads.KeptLoad(upload.name or "", upload.read()))
        elif len(pasted) > kept_loads.LONGEST_IN_ADDRESS:
            query["kept"] = kept_loads.keep(kept_loads.KeptLoad("", pasted.encode()))
            del query["load"]
        elif pasted.strip():
            query.pop("kept", None)
        return redirect_to(f"{request.path}?{query.urlencode()}")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = form_for(self.request.GET)
        answer = form.answer(form.life)
        context = {
            "form": form,
            "answer": answer,
            "typed": isinstance(form, TypedForm),
            "kept": self._kept_load(form),
            "load_query": self._load_query(),
        }
        if answer:
            context |= _details(answer)
        return super().get_context_data(**context)

    def _kept_load(self, form: ServiceForm) -> kept_loads.KeptLoad | None:
        """A form that was sent has fetched it already, and it may be many megabytes."""
        if form.is_bound:
            return form.cleaned_data.get("kept")
        key = self.request.GET.get("kept")
        return kept_loads.find(key) if key else None

    def _load_query(self) -> str:
        """What the user has given besides the curve. It goes with them to the other tab."""
        query = QueryDict(mutable=True)
        for name in ServiceForm.base_fields:
            if name in self.request.GET:
                query[name] = self.request.GET[name]
        query["draft"] = "1"
        return query.urlencode()


def _details(answer: Answer) -> dict[str, Any]:
    life = answer.life
    result = life.result
    head, rows = answer.rule_table()
    return {
        "life": life,
        "median": (cycles_text(result.median), duration_text(result.median)),
        "survived": (cycles_text(result.survived), duration_text(result.survived)),
        "rule_label": RULE_LABELS[life.rule],
        "rule_head": head,
        "rule_rows": rows,
        "curve_rows": list(designer_rows(life.curve.woehler, life.curve.has_limit)),
        "charts": service_charts(answer),
        "disclaimer": DISCLAIMER,
    }

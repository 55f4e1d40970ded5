"""The Notch life page."""

from functools import partial
from statistics import median_high
from typing import Any
from urllib.parse import urlencode

from django.utils.translation import gettext as _

from testdata.analyses.numbers import MISSING, life_text, span
from testdata.analyses.outcome import value_of
from testdata.analyses.strain.batch_life import BatchLife
from testdata.analyses.strain.constants import SYMBOLS
from testdata.analyses.strain.notch_life import KF_ROUTE, ROUTES, Life, Load, NotchLife
from testdata.analyses.suggestions import with_lives
from testdata.charts.strain.lives import parity_chart, predicted_chart
from testdata.models import Batch
from testdata.pages.generic.base import Page
from testdata.pages.strain.life_forms import StoredForm, TypedForm

EXAMPLE = {
    "kt": 2.5,
    "kf": 2.2,
    "amplitude_mpa": 200,
    "mean_mpa": 0,
    "yield_mpa": 450,
    "ultimate_mpa": 700,
    "material_class": "steel",
    "estimate": "on",
}


class NotchLifePage(Page):
    template_name = "strain/life.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        typed = "kt" in self.request.GET or "typed" in self.request.GET
        context = self._typed() if typed else self._stored()
        return super().get_context_data(typed=typed, **context)

    def _stored(self) -> dict[str, Any]:
        """Opens on a batch whose lot has cyclic constants, if the URL names none."""
        suggested = with_lives()
        query = self.request.GET.dict()
        if suggested and "batch" not in query:
            first = max(suggested, key=_shows_most)
            query["batch"] = str(first.pk)
        form = StoredForm(query) if "batch" in query else StoredForm()
        context: dict[str, Any] = {"form": form, "suggested": suggested}
        if form.is_valid():
            context["study"] = study = form.study()
            if notch := study.notch:
                context["estimates"] = study.estimates
                context |= _of_batch(study, notch, form.cleaned_data["amplitude_mpa"])
        return context

    def _typed(self) -> dict[str, Any]:
        query = self.request.GET
        form = TypedForm(query) if "kt" in query else TypedForm()
        notch = form.answer(form.notch, or_refuse=True)
        if not notch:
            return {"form": form, "example_query": urlencode(EXAMPLE)}
        load = form.load()
        at_this_mean = partial(Load, mean_mpa=load.mean_mpa)
        chart = predicted_chart(notch, at_this_mean, [load.amplitude_mpa], [])
        names = SYMBOLS | {"yield_mpa": _("yield strength"), "ultimate_mpa": _("ultimate strength")}
        return {
            "form": form,
            "notch": notch,
            "charts": [chart],
            "own": [names[name] for name in form.typed_properties()],
            "estimates": form.estimates,
            **_at(notch, load),
        }


def _of_batch(study: BatchLife, notch: NotchLife, amplitude: float | None) -> dict[str, Any]:
    tests = [test for test, _lives in study.tested]
    stresses = [test.stress_amplitude_mpa or 0 for test in tests]
    if amplitude is None and tests:
        amplitude = median_high(set(stresses))
    if amplitude is None:
        amplitude = value_of(study.results.limit)
    if amplitude is None:
        return {"notch": notch}
    own_life = study.own_life(amplitude)
    scores = study.scores
    routes = [r for r in ROUTES if any(lives[r].cycles for _test, lives in study.tested)]
    return {
        "notch": notch,
        "own_life": own_life,
        "own_life_text": _text(own_life),
        **_at(notch, study.load(amplitude)),
        "charts": [
            parity_chart(study.tested),
            predicted_chart(notch, study.load, [*stresses, amplitude], tests),
        ],
        "scores": [(ROUTES[s.route], s, s.within(2), s.within(3)) for s in scores],
        "headings": [ROUTES[route] for route in routes],
        "tested": [(test, [_text(lives[r]) for r in routes]) for test, lives in study.tested],
    }


def _at(notch: NotchLife, load: Load) -> dict[str, Any]:
    """A row for each route. A refusal that all the local-strain rules share is said once."""
    lives = notch.at(load)
    rows = [(ROUTES[route], life, _text(life)) for route, life in lives.items()]
    local = [life for route, life in lives.items() if route != KF_ROUTE]
    if len({str(life.cycles) for life in local}) == 1 and not any(life.local for life in local):
        rows = [(_("Neuber and Glinka"), local[0], MISSING), rows[-1]]
    found = (life.cycles for life in lives.values() if life.cycles)
    return {"load": load, "rows": rows, "span": span(found, life_text)}


def _text(life: Life) -> str:
    return life_text(life.cycles) if life.cycles else MISSING


def _shows_most(batch: Batch) -> tuple[bool, bool]:
    """The local rules need cyclic constants, and the Kf(N) route a fully reversed load."""
    return bool(batch.lot and batch.lot.k_prime_mpa), batch.stress_ratio == -1

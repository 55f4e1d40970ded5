"""The Choose a treatment page."""

from typing import Any
from urllib.parse import urlencode

from testdata.analyses.choosing import unsigned_doubts
from testdata.analyses.hardening.choice import Choice, Entry, too_close
from testdata.analyses.hardening.working import working
from testdata.charts.chart import COLOURS
from testdata.charts.hardening.choice import Drawn, charts_of
from testdata.models import Batch, StressMeasurement, Treatment
from testdata.pages.catalogue.part_forms import LOAD
from testdata.pages.generic.base import Page
from testdata.pages.hardening.choice_forms import TypedForm, form_for, tab_queries


class ChooseTreatment(Page):
    model = StressMeasurement
    template_name = "hardening/choose.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        form = form_for(self.request.GET)
        choice = form.answer(form.choice)
        context: dict[str, Any] = {
            "form": form,
            "typed": isinstance(form, TypedForm),
            "choice": choice,
        }
        kept = {
            name: form[name].value()
            for name in ("material", "notch_made", *LOAD, "temperature_c", "wanted_gain_mpa")
        }
        context["without_part"] = urlencode({k: v for k, v in kept.items() if v is not None})
        context |= tab_queries(self.request.GET)
        if choice and choice.ranked:
            drawn = _drawn(choice.ranked, form.cleaned_data["treatment"])
            context |= _ranking(choice)
            context["charts"] = charts_of(choice, drawn)
            if wanted := form.cleaned_data["wanted_gain_mpa"]:
                context["layers"] = [
                    (each, choice.layer_for(each.predicted, wanted)) for each in drawn
                ]
        return super().get_context_data(**context)


def _drawn(ranked: list[Entry], also: Treatment | None) -> list[Drawn]:
    """As many as there are colours: any of the treatment that was asked for, then the best."""
    places = [place for place, entry in enumerate(ranked) if entry.predicted]
    places.sort(key=lambda place: ranked[place].option.treatment != also)
    shown = sorted(places[: len(COLOURS)])
    return [Drawn(place + 1, ranked[place], index) for index, place in enumerate(shown)]


def _ranking(choice: Choice) -> dict[str, Any]:
    ranked = choice.ranked
    best = ranked[0]
    # The page warns of the best entry at its top, so the rows need not repeat that.
    said_above = _warnings(best)
    rows = []
    for place, entry in enumerate(ranked):
        estimate = entry.limit if best.limit else entry.gain
        row: dict[str, Any] = {
            "entry": entry,
            "like_above": False,
            "estimate": estimate,
            "warnings": [each for each in _warnings(entry) if each not in said_above],
        }
        if place > 0:
            row["like_above"] = too_close(ranked[place - 1].gain, entry.gain)
        batch = _batch_behind(entry)
        if choice.part.lot and batch.lot != choice.part.lot:
            row["other_lot"] = batch.lot
        rows.append(row)
    rivals = [
        place for place, entry in enumerate(ranked[1:], 2) if too_close(best.gain, entry.gain)
    ]
    context: dict[str, Any] = {"best": best, "rivals": rivals, "rows": rows, "warnings": said_above}
    context["all_have_intervals"] = all(entry.gain.interval for entry in ranked)
    if best.predicted and not best.tested:
        prediction = best.predicted.prediction
        context |= {"prediction": prediction, "warnings": prediction.cautions}
        context["steps"] = working(prediction)
    return context


def _warnings(entry: Entry) -> tuple[str, ...]:
    """Doubts about a prediction do not touch an entry that its tests decide."""
    if entry.tested:
        return tuple(unsigned_doubts([entry.tested.pick.taken]))
    assert entry.predicted
    return entry.predicted.prediction.warnings


def _batch_behind(entry: Entry) -> Batch:
    if entry.tested:
        return entry.tested.pick.taken
    assert entry.predicted
    return entry.predicted.measurement.batch

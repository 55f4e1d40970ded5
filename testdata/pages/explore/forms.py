"""The choice of what Explore draws."""

from typing import Any

from django import forms
from django.db.models import Count, QuerySet
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from testdata.analyses.explore.cloud import Question
from testdata.analyses.explore.quantities import Variable, by_heading
from testdata.models import Batch, Lot
from testdata.models.specs import names_in
from testdata.pages.generic.presets import HARDNESS, PRESETS

NO_COLOUR = "none"
_UNKNOWN = {"invalid_choice": _("There is no quantity “%(value)s” to draw here. Choose another.")}


class _Select(forms.Select):
    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        """Django's own would render a template for each of hundreds of options."""

        def options(choices: Any) -> SafeString:
            rows = []
            for key, label in choices:
                selected = " selected" if key == value else ""
                rows.append((key, selected, label))
            return format_html_join("", '<option value="{}"{}>{}</option>', rows)

        groups = ((heading or "—", options(choices)) for heading, choices in self.choices)
        return format_html(
            '<select class="form-select" id="id_{0}" name="{0}" data-applies>{1}</select>',
            name,
            format_html_join("", '<optgroup label="{}">{}</optgroup>', groups),
        )


def _choice(label: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, widget=_Select, error_messages=_UNKNOWN)


def _switch(label: Any) -> forms.BooleanField:
    tick = forms.CheckboxInput({"class": "form-check-input", "data-applies": True})
    return forms.BooleanField(label=label, required=False, widget=tick)


class ExploreForm(forms.Form):
    """The axes and the colour, or with `show` a gallery of curves or profiles."""

    show = forms.ChoiceField(
        choices=[("curves", ""), ("profiles", "")],
        required=False,
        widget=forms.HiddenInput,
        error_messages=_UNKNOWN,
    )
    y = _choice(_("Vertical axis"))
    x = _choice(_("Horizontal axis"))
    colour = _choice(_("Colour"))
    log_y = _switch(_("Log vertical"))
    log_x = _switch(_("Log horizontal"))
    trend = _switch(_("Trend"))

    def __init__(self, query: dict[str, str], batches: QuerySet[Batch]) -> None:
        """Axes that the URL leaves out are those of the first preset."""
        given = {name: query[name] for name in self.base_fields if query.get(name)}
        first = PRESETS[0].query
        if given:
            given = {"x": first["x"], "y": first["y"]} | given
        else:
            given = dict(first)
        if given["x"] == HARDNESS:
            given["x"] = _commonest_hardness(batches)
        super().__init__(given)
        groups = by_heading(also=[given.get(name, "") for name in ("x", "y", "colour")])
        self.known = {each.key: each for group in groups.values() for each in group}
        for name in ("x", "y", "colour"):
            choices = [
                (heading, [(q.key, q.label) for q in group if q.is_number or name != "y"])
                for heading, group in groups.items()
            ]
            if name == "colour":
                choices.insert(0, ("", [(NO_COLOUR, gettext("Automatic"))]))
            field: Any = self.fields[name]
            field.choices = choices

    def colour_quantity(self) -> Variable | None:
        return self.known.get(self.cleaned_data["colour"])

    def question(self) -> Question:
        chosen = self.cleaned_data
        x, y = self.known[chosen["x"]], self.known[chosen["y"]]
        log_x = chosen["log_x"] and x.is_number
        return Question(x, y, self.colour_quantity(), log_x, chosen["log_y"])

    def preset_title(self) -> Any:
        """The title of the preset that has these axes, if one has."""
        chosen = {name: self.data.get(name) for name in ("x", "y")}
        if chosen["x"] in _hardness_scales():
            chosen["x"] = HARDNESS
        if show := self.data.get("show"):
            chosen = {"show": show}
        for title, query in PRESETS:
            if chosen.items() <= query.items():
                return title
        return ""


def _hardness_scales() -> list[str]:
    return [f"lot__{name}" for name in names_in(Lot, Lot.HARDNESS)]


def _commonest_hardness(batches: QuerySet[Batch]) -> str:
    scales = _hardness_scales()
    with_limit = batches.filter(summary__limit_mpa__isnull=False)
    counts = with_limit.aggregate(*map(Count, scales))
    return max(scales, key=lambda scale: counts[f"{scale}__count"])

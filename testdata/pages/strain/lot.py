"""A lot's strain-life constants, fitted to its tests, and their adoption."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from django import forms
from django.urls import reverse
from django.utils.functional import cached_property
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from testdata.analyses.numbers import exact
from testdata.analyses.outcome import Missing, attempt
from testdata.analyses.strain.constants import CYCLIC, LIFE, LotFit, cyclic_curve, strain_life
from testdata.charts.chart import BLUE, GREEN, GREY, ORANGE, Axis, Chart, Series
from testdata.engineering.checks import InputError
from testdata.engineering.strain.fit import Dependent, StrainLifeFit
from testdata.models import Lot
from testdata.pages.generic.base import RecordPage
from testdata.pages.generic.editing import RecordAction
from testdata.pages.generic.forms import Form
from testdata.web.display import formula


class DependentForm(Form):
    dependent = forms.ChoiceField(
        label=gettext_lazy("Dependent variable"),
        required=False,
        choices={
            Dependent.LIFE: gettext_lazy("life, as in ASTM E739"),
            Dependent.AMPLITUDE: gettext_lazy("amplitude"),
        },
    )


class LotFitPage(RecordPage):
    """The URL's query names the dependent variable."""

    model = Lot

    @cached_property
    def choice(self) -> DependentForm:
        return DependentForm(self.request.GET)

    @cached_property
    def fitted(self) -> LotFit:
        chosen = self.choice.cleaned_data["dependent"] if self.choice.is_valid() else ""
        return LotFit(self.record, Dependent(chosen or Dependent.LIFE))

    def constants(self) -> Iterator[tuple[Any, float | None, float | None]]:
        """Each constant's name, fitted value and stored value."""
        fitted = self.fitted.constants if self.fitted.fit else {}
        for name in (*CYCLIC, *LIFE):
            label = capfirst(self.record._meta.get_field(name).verbose_name)
            yield label, fitted.get(name), getattr(self.record, name)


class StrainLifePage(LotFitPage):
    template_name = "strain/lot.html"

    def has_constants(self) -> bool:
        return any(fitted or stored for _label, fitted, stored in self.constants())

    def adopted(self) -> bool:
        return all(fitted == stored for _label, fitted, stored in self.constants())

    def charts(self) -> list[Chart]:
        fit = self.fitted.fit
        return [self._life_chart(fit), self._cyclic_chart(fit)] if fit else []

    def _points(self, name: str, x: Any, y: Any, **look: Any) -> Series:
        tests = self.fitted.tests
        labels = [f"{test.specimen.batch} · {test}" for test in tests]
        links = [test.get_absolute_url() for test in tests]
        return Series(name, x, y, labels=labels, links=links, **look)

    def _life_chart(self, fit: StrainLifeFit) -> Chart:
        lives = np.array([test.cycles for test in self.fitted.tests])
        total = np.array([test.strain_amplitude for test in self.fitted.tests])
        plastic = np.where(fit.in_plastic_fit, fit.plastic_strain, np.nan)  # drawn as a gap
        cycles = np.geomspace(*fit.cycles_range, 30).clip(min=0.5)
        series = []
        for name, measured, curve, colour, marker in (
            (_("Total"), total, fit.life.strain, BLUE, "circle"),
            (_("Elastic"), total - fit.plastic_strain, fit.life.elastic_strain, GREEN, "square"),
            (_("Plastic"), plastic, fit.life.plastic_strain, ORANGE, "diamond"),
        ):
            series += [
                Series(name, 2 * cycles, 100 * curve(cycles), "line", colour, legend=False),
                self._points(name, 2 * lives, 100 * measured, colour=colour, marker=marker),
            ]
        if stored := attempt(lambda: strain_life(self.record).strain(cycles).tolist()):
            series.append(_stored_line(2 * cycles, 100 * np.array(stored)))
        axes = Axis(_("Reversals 2N"), log=True), Axis(_("Strain amplitude, %"), log=True)
        note = "ε = σf′/E (2N)^b + εf′ (2N)^c"
        return Chart(_("Strain against life (Coffin-Manson-Basquin)"), *axes, series, note=note)

    def _cyclic_chart(self, fit: StrainLifeFit) -> Chart:
        total = np.array([test.strain_amplitude for test in self.fitted.tests])
        stress = [test.stress_amplitude_mpa for test in self.fitted.tests]
        strain = np.linspace(0, 1.1 * total.max(), 60)
        series = [
            Series(_("Fitted"), 100 * strain, fit.cyclic.stress(strain), "line"),
            self._points(_("Tests"), 100 * total, stress),
        ]
        if stored := attempt(lambda: cyclic_curve(self.record)):
            series.append(_stored_line(100 * strain, stored.stress(strain)))
        axes = Axis(_("Strain amplitude, %")), Axis(_("Stress amplitude, MPa"), zero=True)
        note = "ε = σ/E + (σ/K′)^(1/n′)"
        return Chart(_("Cyclic curve (Ramberg-Osgood)"), *axes, series, note=note)


def _stored_line(x: Any, y: Any) -> Series:
    return Series(_("Stored with the lot"), x, y, "line", GREY, dashed=True)


class AdoptForm(Form):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    """The constants that were shown. A test may change without the lot's version changing."""


class Adopt(LotFitPage, RecordAction):
    template_name = "generic/form.html"
    form_class = AdoptForm
    title = gettext_lazy("Adopt the fitted constants")
    button = gettext_lazy("Adopt")

    @property
    def explanation(self) -> str:
        if isinstance(self.fitted.fit, Missing):
            return self.fitted.fit.message
        replace = _("They replace the lot's cyclic constants, which stay in its history.")
        return " ".join([self.fitted.origin, *self.fitted.warnings, replace])

    def facts(self) -> list[tuple[str, str]]:
        changes = self.constants() if self.fitted.fit else ()
        return [
            (formula(label), f"{exact(stored)} → {exact(new)}") for label, new, stored in changes
        ]

    def is_possible(self) -> bool:
        return bool(self.fitted.fit)

    def get_form(self, **kwargs: Any) -> Any:
        seen = str(self.fitted.constants) if self.fitted.fit else ""
        return super().get_form(initial={"seen": seen}, **kwargs)

    @cached_property
    def target(self) -> str:
        url = reverse("lot-strain-life", args=[self.record.pk])
        return f"{url}?dependent={self.fitted.dependent}"

    def act(self, **values: str) -> str:
        if values["seen"] != str(self.fitted.constants):
            message = _("The tests have changed since you opened this page. Open the fit again.")
            raise InputError("seen", message)
        self.fitted.adopt()
        return _("Adopted the fitted cyclic constants.")

"""A batch's treated surface: as it was measured, under the notch root, and as it relaxes."""

from typing import Any

from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from testdata.analyses.hardening.stress_study import alternatives, map_of, thread_roots
from testdata.analyses.outcome import Doubt
from testdata.analyses.residual.layer import CaseDepth, case_depth, with_error
from testdata.analyses.residual.relaxation import relaxation, relaxation_doubts, state_text
from testdata.charts.residual.chain import chain_chart, cross_check_chart, roots_chart
from testdata.charts.residual.profiles import root_chart
from testdata.charts.residual.stress_map import map_chart
from testdata.charts.residual.surface import layer_charts, relaxation_charts
from testdata.models import DepthProfile
from testdata.pages.batch.views import BatchPage
from testdata.pages.generic.forms import Form, field_of


class LimitForm(Form):
    """A limit hardness to try, in place of the one that the traverses state."""

    limit_hv = field_of(
        DepthProfile, "limit_hardness_hv", label=_("Try another limit hardness, HV"), help_text=""
    )


class Stress(BatchPage):
    template_name = "residual/batch.html"

    @cached_property
    def limit_form(self) -> LimitForm:
        return LimitForm(self.request.GET)

    @cached_property
    def tried_limit(self) -> float | None:
        if not self.limit_form.is_valid():
            return None
        return self.limit_form.cleaned_data["limit_hv"]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(**kwargs)
        context["alternatives"] = alternatives(self.results, self.prediction)
        context["question"] = self.results.selection.question
        context.update(self._remarks())
        states = relaxation(self.results)
        context.update(later_states=states, relaxation_charts=relaxation_charts(states))
        return context | self._as_measured() | self._under_the_root()

    def _remarks(self) -> dict[str, list[str]]:
        """Doubts of the measurements head the page. Most remarks on the gain are folded."""
        results = self.results
        remarks: tuple[str, ...] = ()
        if self.prediction:  # It repeats the warnings of σ̄.
            remarks = self.prediction.warnings
        elif results.average_stress:
            remarks = results.average_stress.warnings
        doubts = [*results.stress_doubts, *results.strength_doubts]
        question = Doubt(results.batch, results.selection.question)  # It has a place of its own.
        losses = relaxation_doubts(results)
        return {
            "warnings": [each for each in doubts if each != question],
            "losses": [each for each in remarks if each in losses],
            "notes": [each for each in remarks if each not in doubts + losses],
        }

    def _as_measured(self) -> dict[str, Any]:
        results = self.results
        case = None
        if results.traverses:
            case = case_depth(results.traverses, self.tried_limit)
        return {
            "layer": results.layer,
            "case_depth": case,
            "layer_charts": layer_charts(results.layer, results.depth_profiles, case or None),
            "depth_profiles": [
                (each, state_text(each), self._own_case_depth(each))
                for each in results.depth_profiles
            ],
        }

    def _own_case_depth(self, record: DepthProfile) -> str:
        found = case_depth([record], self.tried_limit)
        if not isinstance(found, CaseDepth):
            return ""
        return f"{with_error(found, 2)} ({found.limit_text})"

    def _under_the_root(self) -> dict[str, Any]:
        results, prediction = self.results, self.prediction
        context: dict[str, Any] = {
            "profiles": chain_chart(results) or root_chart(results),
            "cross_check": cross_check_chart(results),
            "stress_map": None,
            # Where there is no prediction, the tile says why.
            "gain": prediction.gain if prediction else prediction,
        }
        if results.root and results.root.steps:
            context["steps"] = steps = results.root.steps
            if field := map_of(results):
                context["stress_map"] = map_chart(field)
            if roots := thread_roots(results, prediction):
                context.update(roots=roots, roots_chart=roots_chart(roots, steps.critical_depth_mm))
        return context

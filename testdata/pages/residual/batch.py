"""A batch's residual stress, from its measurements to the notch root."""

from typing import Any

from testdata.analyses.hardening.stress_study import alternatives, map_of, thread_roots
from testdata.charts.residual.chain import (
    chain_chart,
    cross_check_chart,
    measured_chart,
    roots_chart,
)
from testdata.charts.residual.profiles import root_chart
from testdata.charts.residual.stress_map import map_chart
from testdata.pages.batch.views import BatchPage


class Stress(BatchPage):
    template_name = "residual/batch.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        results, prediction = self.results, self.prediction
        context = super().get_context_data(**kwargs)
        context["profiles"] = chain_chart(results) or root_chart(results) or measured_chart(results)
        context["cross_check"] = cross_check_chart(results)
        context["alternatives"] = alternatives(results, prediction)

        # A prediction repeats the warnings of σ̄. Where there is none, the tile says why.
        if prediction:
            context.update(gain=prediction.gain, warnings=prediction.warnings)
        elif results.average_stress:
            context.update(gain=prediction, warnings=results.average_stress.warnings)

        context["stress_map"] = None
        if results.root and results.root.steps:
            context["steps"] = steps = results.root.steps
            if field := map_of(results):
                context["stress_map"] = map_chart(field)
            if roots := thread_roots(results, prediction):
                context.update(roots=roots, roots_chart=roots_chart(roots, steps.critical_depth_mm))
        return context

"""Every warning about a batch's measured results, gathered from the analyses behind its tabs."""

from django.utils.translation import gettext as _

from testdata.analyses.reported import batch_comparisons
from testdata.analyses.review import own_doubts
from testdata.analyses.sn.evaluation import Evaluation
from testdata.analyses.sn.lines import line_doubts
from testdata.analyses.sn.survival import scatter_doubts


def measured_warnings(evaluation: Evaluation) -> list[str]:
    """All that the batch's tabs say against what was measured, as one list for its report.

    A tab shows each warning beside its result, so here one about a fit says which fit is meant.
    """
    results = evaluation.results
    found = [*own_doubts(results), *line_doubts(results)]
    found += scatter_doubts([results]).get(results.batch.pk, [])
    if evaluation.limit_fit:
        found += evaluation.limit_fit.notes
    if evaluation.curve:
        found += [_("S-N curve: %s") % remark for remark in evaluation.curve.remarks]
    if evaluation.strain_curve:
        found += [_("Strain-life line: %s") % each for each in evaluation.strain_curve.warnings]
    if differing := sum(each.differs for each in batch_comparisons(results)):
        message = _("Reported values that differ from the computed ones: %(n)s")
        found.append(message % {"n": differing})
    return found

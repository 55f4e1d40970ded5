"""The scatter of like batches, side by side."""

from django.urls import reverse
from django.utils.translation import gettext as _

from testdata.analyses.sn.survey import ScatterSurvey
from testdata.charts.chart import BLUE, GREEN, ORANGE, Axis, Chart, Mark, Series


def archive_chart(survey: ScatterSurvey) -> Chart:
    """Each batch by its own tests, from the least scatter to the most, over what is expected."""
    expected = survey.archive.expectation.scatter
    ends = [0.5, len(survey.members) + 0.5]
    series = [
        Series(
            _("Expected of a new batch"),
            ends,
            [expected.high] * 2,
            "band",
            GREEN,
            low=[expected.low] * 2,
        )
    ]
    for stands_out, name, colour, marker in (
        (False, _("Batch"), BLUE, "circle"),
        (True, _("Scatters far more"), ORANGE, "diamond"),
    ):
        placed = enumerate(survey.members, 1)
        members = {place: each for place, each in placed if each.stands_out == stands_out}
        if not members:
            continue
        series.append(
            Series(
                name,
                list(members),
                [each.scatter.likeliest for each in members.values()],
                colour=colour,
                marker=marker,
                low=[each.scatter.low for each in members.values()],
                high=[each.scatter.high for each in members.values()],
                labels=[str(each.batch) for each in members.values()],
                links=[reverse("batch-fatigue", args=[each.batch.pk]) for each in members.values()],
            )
        )
    return Chart(
        _("Scatter across the archive"),
        Axis(_("Batches, in order of their scatter"), whole=True),
        Axis(_("Deviation of lg S"), log=True),
        series,
        [Mark(_("Likeliest"), y=expected.likeliest, colour=GREEN)],
        _(
            "Each point rests on that batch's tests alone, so that of a short series leans towards "
            "the usual 0.03. Bars and band hold nine cases in ten."
        ),
    )

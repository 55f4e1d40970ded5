"""The ψ̄ for a part, from the signed-off batches of its loading class, metal and temperature."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from django.utils.functional import cached_property
from django.utils.translation import gettext as _

from testdata.analyses.hardening.standing import uses_model
from testdata.analyses.hardening.survey import Survey
from testdata.analyses.numbers import listed, number
from testdata.analyses.outcome import Doubt, Formality, Missing, need, value_of
from testdata.analyses.results import BatchResults
from testdata.engineering.hardening.calibration import Fit, PsiMethod
from testdata.engineering.hardening.first_pairs import ASSUMED_SCATTER, fit_first_pairs
from testdata.engineering.hardening.published import PublishedPsi, published_psi
from testdata.engineering.hardening.scope import Scope
from testdata.engineering.hardening.weighted import calibrated
from testdata.models import Batch
from testdata.models.confinement import project_of_part
from testdata.models.summary import Standing

MOST_NAMED = 5


@dataclass(frozen=True)
class Calibration:
    """The ψ̄ that a prediction uses, and the evidence for it."""

    psi: float
    method: PsiMethod
    explanation: str
    published: PublishedPsi | None
    scope: Scope | None = None
    """The metal and temperature that ψ̄ was measured in. None if the user gave it."""
    fit: Fit | None = None
    survey: Survey | None = None
    """The batches behind `fit`."""
    discordant: frozenset[int] = frozenset()
    """The ids of such batches, among those of the survey and the one that is predicted."""

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """What ψ̄ was tried on, by the name of the summary's column."""
        if self.method is PsiMethod.PUBLISHED and self.published:
            return self.published.ranges
        return self.survey.ranges if self.survey else {}

    @property
    def unapproved(self) -> int:
        """How many of the batches are of a lot that no curator has approved."""
        return int(self.survey.columns["lot_unapproved"].sum()) if self.survey else 0

    @property
    def modelled(self) -> bool:
        """Whether ψ̄ was measured with the treated-notch model, and so holds that model's error."""
        return self.survey is not None and self.survey.modelled

    @cached_property
    def cautions(self) -> list[str]:
        """About the batches that ψ̄ rests on."""
        found: list[str] = []
        discordant = sorted(self.discordant)
        if discordant:
            found += discord_doubts(discordant[:MOST_NAMED])
        if len(discordant) > MOST_NAMED:
            message = _("Further discordant batches, named on the ψ scatter page: %d.")
            found.append(message % (len(discordant) - MOST_NAMED))
        if self.survey and self.survey.columns["psi_in_doubt"].any():
            doubted = self.survey.batches.filter(summary__psi_in_doubt=True)
            names = listed(list(doubted[: MOST_NAMED + 1]), MOST_NAMED)
            message = _("ψ̄ also rests on batches whose own pages carry a warning: %s.")
            found.append(" ".join([message % names, _("Read those warnings.")]))
        if self.unapproved:
            message = _("Batches of unapproved lots in the calibration: %d.")
            found.append(Formality(message % self.unapproved))
        return found


def discord_doubts(batch_ids: Iterable[int]) -> list[Doubt]:
    batches = Batch.objects.filter(pk__in=batch_ids).select_related("summary").order_by("pk")
    return [Doubt(batch, _discord_text(batch)) for batch in batches]


def _discord_text(batch: Batch) -> str:
    psi = number(batch.summary.psi, 3)
    if batch.summary.standing in (Standing.LEFT_OUT, Standing.REFERENCE_LEFT_OUT):
        message = _(
            "Its ψ̄ of %(psi)s lies far outside what the other batches predict. It is not part of "
            "the calibration: %(why)s."
        )
        return message % {"psi": psi, "why": batch.summary.get_standing_display()}
    message = _(
        "Its ψ̄ of %s is discordant: it lies far outside what the other batches predict. Check its "
        "records. Once signed off, it counts in the calibration until a curator leaves it out."
    )
    return message % psi


def given(results: BatchResults, psi: float) -> Calibration:
    published = published_psi(need(results.loading_class), value_of(results.kt))
    return Calibration(psi, PsiMethod.GIVEN, _("As you gave it."), published)


def calibrate(results: BatchResults, modelled: bool | None = None) -> Calibration:
    """ψ̄ from the other batches of the part's kind, or else the published value.

    A part whose σ̄ is `modelled` first looks to the batches that use the same model. By default
    the part's own residual stress says whether it is.

    Where the part's own metal and temperature have no evidence, that of others stands in. It has
    no `fit`, since its scatter says nothing about this part.
    """
    loading_class = need(results.loading_class)
    published = published_psi(loading_class, value_of(results.kt))
    if modelled is None:
        modelled = uses_model(results)
    found = _of_own_scope(results, published, modelled) or _of_other_scope(results, published)
    if found is None:
        message = _(
            "No ψ is known for this class (%s), and classes are never pooled. It takes a hardened "
            "batch with a measured ψ̄, signed off together with its reference batch."
        )
        raise Missing("loading", " ".join([message % loading_class, *_unused(results, modelled)]))
    if found.psi <= 0:
        raise Missing("kt", _("The calibration gives no positive ψ for this part."))
    return found


def _of_own_scope(
    results: BatchResults, published: PublishedPsi | None, modelled: bool
) -> Calibration | None:
    scope = results.scope
    if modelled:
        found = _fitted(results, _survey(results, scope, modelled=True), scope, published)
        if found:
            return found
    return _fitted(results, _survey(results, scope), scope, published) or _published(
        scope, published
    )


def _of_other_scope(results: BatchResults, published: PublishedPsi | None) -> Calibration | None:
    """Steel at room temperature, or else whatever the published value was tried in."""
    scopes = [Scope()]
    if published:
        scopes.append(published.tried_in)
    for scope in scopes:
        if scope == results.scope:
            continue
        found = _fitted(results, _survey(results, scope), scope, published)
        if found is None or found.method is PsiMethod.PAIRS:
            found = _published(scope, published)
        if found:
            return replace(found, fit=None)
    return None


def _unused(results: BatchResults, modelled: bool) -> list[str]:
    """Says so if the class has batches, but only of the kind that cannot serve this part."""
    if modelled:
        return []
    survey = _survey(results, results.scope, modelled=True)
    if not survey.count:
        return []
    message = _(
        "The σ̄ of %s comes from the model of a treated notch, so their ψ̄ serves only parts that "
        "use the same model."
    )
    return [message % listed(list(survey.batches[: MOST_NAMED + 1]), MOST_NAMED)]


def _survey(results: BatchResults, scope: Scope, modelled: bool = False) -> Survey:
    """The batches that count, and the one that is predicted, which may prove discordant."""
    kt_origin = results.kt.origin if results.kt else ""
    own = [results.batch.pk] if results.batch.pk else []
    loading_class = need(results.loading_class)
    project = project_of_part(results.batch)
    return Survey.of(loading_class.key, scope.key, kt_origin, own, modelled, project)


def _fitted(
    results: BatchResults, everyone: Survey, scope: Scope, published: PublishedPsi | None
) -> Calibration | None:
    """A line in Kt if the other batches allow one, else their mean, even of one or two."""
    own = results.batch.pk
    survey = everyone.without(own)
    regression = calibrated(survey.evidence)
    if regression:
        method = regression.method
        fit = regression.at(value_of(results.kt))
    elif survey.evidence.telling.any():
        method = PsiMethod.PAIRS
        fit = fit_first_pairs(survey.evidence)
    else:
        return None
    if method is PsiMethod.LINE:
        survey = survey.in_line()
    text = _explanation(method, fit, survey)
    flagged = frozenset(everyone.discordant.intersection([own, *survey.ids.tolist()]))
    return Calibration(float(fit.psi), method, text, published, scope, fit, survey, flagged)


def _explanation(method: PsiMethod, fit: Fit, survey: Survey) -> str:
    if method is PsiMethod.LINE:
        sign = "−" if fit.slope < 0 else "+"
        words = {"a": number(fit.intercept, 3), "sign": sign, "b": number(abs(fit.slope), 4)}
        text = _("A weighted line in Kt through %(n)d batches: ψ̄ = %(a)s %(sign)s %(b)s Kt.")
        text %= {"n": survey.count, **words}
    elif method is PsiMethod.MEAN:
        text = _("The weighted mean of %d batches. A line needs 8 that differ enough in Kt.")
        text %= survey.count
    else:
        text = _(
            "Measured on %(batches)s. So few batches cannot show how ψ̄ scatters, so the bound "
            "assumes a deviation of %(scatter)s, four times that of the published batches."
        )
        text %= {"batches": listed(list(survey.batches)), "scatter": number(ASSUMED_SCATTER)}
    if survey.modelled:
        text += " " + _("Their σ̄ comes from the same model of a treated notch as this part's.")
    return text


def _published(scope: Scope, published: PublishedPsi | None) -> Calibration | None:
    if published is None or published.tried_in != scope:
        return None
    text = _("The published value, since no other signed-off batch is like this one.")
    text = f"{text} {published.scope}"
    return Calibration(published.psi, PsiMethod.PUBLISHED, text, published, scope)

"""Template tags and filters, built into every template."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from testdata import __version__
from testdata.analyses import numbers
from testdata.analyses.choosing import Pick
from testdata.analyses.outcome import worded_for
from testdata.analyses.residual.layer import Depth, with_error
from testdata.analyses.residual.relaxation import share_text
from testdata.charts.chart import Chart
from testdata.models.access import permission
from testdata.pages.site import navigation
from testdata.pages.site.charts import chart_context
from testdata.pages.site.saved_views import views_menu
from testdata.web import display

register = template.Library()

register.filter("link", display.link)
register.filter("badges", display.badges)
register.filter("formula", display.formula)
register.filter("with_error", with_error)
register.filter("share_text", share_text)


@register.simple_tag(takes_context=True)
def worded(context: Any, warnings: Any) -> list[str]:
    return worded_for(context.get("record"), warnings or ())


def _known(value: Any) -> Any:
    return None if value == "" else value  # a template turns a failed lookup into ""


@register.filter
def num(value: Any, decimals: int | None = None) -> str:
    return numbers.number(_known(value), decimals)


@register.filter
def signed(value: Any, decimals: int = 1) -> str:
    text = num(value, decimals)
    if value and round(value, decimals) > 0:
        return f"+{text}"
    return text


@register.filter
def exact(value: Any) -> str:
    return numbers.exact(_known(value))


@register.filter
def per_cent(ratio: float | None) -> str:
    if ratio is None:
        return numbers.MISSING
    return numbers.exact(100 * ratio)


@register.filter
def mpa(value: Any) -> str:
    return numbers.mpa(_known(value))


@register.inclusion_tag("partials/chart.html", takes_context=True)
def chart(context: Any, chart: Chart | None) -> dict[str, Any]:
    """None draws nothing."""
    return chart_context(chart, context.get("record")) if chart else {}


@register.inclusion_tag("partials/tile.html", takes_context=True)
def tile(
    context: Any,
    label: str,
    result: Any,
    unit: str = "",
    decimals: int | None = None,
    symbol: str = "",
) -> dict[str, Any]:
    """A `Value` that opens to its working, or the `Missing` that says why there is none."""

    def text(value: float) -> str:
        return numbers.mpa(value) if decimals is None else numbers.number(value, decimals)

    if symbol:
        label = f"{label}\N{NO-BREAK SPACE}{symbol}"
    shown = {"label": label, "request": context["request"], "result": result, "unit": unit}
    if result:
        shown["text"] = text(result.value)
        shown["warnings"] = worded_for(context.get("record"), result.warnings)
        if result.interval:
            shown["interval"] = [text(end) for end in result.interval]
        if result.standard_error:
            shown["error"] = text(result.standard_error)
        if isinstance(result, Depth):
            shown["deeper"] = result.deeper
    return shown


@register.inclusion_tag("partials/picked.html", takes_context=True)
def picked(context: Any, pick: Pick[Any] | None) -> dict[str, Any]:
    """Which record a result took and why, with a link for taking each of the others."""
    if not pick:
        return {}
    others = []
    for other in pick.others:
        query = context["request"].GET.copy()
        query[pick.parameter] = other.record.pk
        others.append((other, f"?{query.urlencode()}"))
    return {"pick": pick, "others": others}


@register.inclusion_tag("partials/menu.html", takes_context=True)
def menu(context: Any) -> dict[str, Any]:
    return {"menu": navigation.menu(context["request"]), "version": __version__}


@register.inclusion_tag("partials/saved_views.html", takes_context=True)
def saved_views(context: Any) -> dict[str, Any]:
    return views_menu(context["request"])


@register.simple_tag(takes_context=True)
def remedy(context: Any, missing: Any) -> str:
    """A link to the page for entering the missing input, if the user may edit there."""
    request = context["request"]
    record = missing.record
    url, label = record.get_absolute_url(), _("Open %s") % record
    # A visitor gets the link too, which leads through the sign-in.
    may_edit = request.user.is_anonymous or request.user.has_perm(permission("change", record))
    if may_edit and not getattr(record, "signed_off_at", None):
        url, label = _where_to_enter(record, missing.field) or (url, label)
    if url == request.path:
        return ""
    return format_html('<a href="{}">{}</a>', url, label)


def _where_to_enter(record: Any, field: str) -> tuple[str, str] | None:
    """The address of the form for this input of the record, and the words for its link."""
    kind = record._meta.model_name
    if kind == "batch" and field == "measurements":
        return f"{reverse('stressmeasurement-add')}?batch={record.pk}", _("Paste a profile")
    if kind == "batch" and field == "tests":
        return reverse("batch-bench", args=[record.pk]), _("Go to the bench")
    if hasattr(record, field):
        return f"{reverse(f'{kind}-edit', args=[record.pk])}#id_{field}", _("Edit %s") % record
    return None


@register.simple_tag(takes_context=True)
def tab(context: Any, route: str, label: str) -> str:
    """A link to another page of the context's record."""
    url = reverse(route, args=[context["record"].pk])
    current = "page" if context["request"].path == url else "false"
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, current, label)

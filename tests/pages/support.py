"""Walking the pages, reading their answers, and spoiling their input."""

import json
import random
import re
from html import unescape

from django.urls import URLResolver, reverse

from testdata.pages import urls

PUBLIC = {
    *("login", "logout", "set_language"),
    *("institute-sign-in", "institute-return", "lost-password", "new-password"),
}
ODD = [
    *("", "0", "-1", "1", "0.001", "0.3", "24.9", "5000", "1e308", "1e-300", "nan", "inf"),
    *("9" * 30, "x", "\0", "%s", "²", "١", "{0}", "0 1\n1e-9 1e4", "0 0\n9 0", "0001-01-01"),
    *("thread", "v"),
]


def routes(patterns=urls.urlpatterns):
    """Every page but the public ones."""
    for each in patterns:
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns)
        elif each.name not in PUBLIC:
            yield each


def words(response):
    """The page's text, once it is known to hold no failed number."""
    assert response.status_code == 200
    assert not re.search(r"\b(nan|inf|infinity|None(?! of))\b", response.text.replace("NaN", "nan"))
    assert "too large or too small to compute" not in response.text
    text = re.sub(r"<script.*?</script>|<[^>]+>", " ", response.text, flags=re.DOTALL)
    return " ".join(unescape(text).split())


def plotly_data(response):
    """What each of the page's charts gives to the script that draws it."""
    scripts = re.findall(r'<script type="application/json">(.*?)</script>', response.text)
    return [json.loads(script) for script in scripts]


def charts(response):
    """The page's charts, as they are drawn."""
    rendered = zip(response.templates, response.context, strict=True)
    drawn = [context for template, context in rendered if template.name == "partials/chart.html"]
    return [context["chart"] for context in drawn if context.get("chart")]


def traces(response, index=0):
    """The series of one of the page's charts, by name."""
    return {each.name: vars(each) for each in charts(response)[index].series}


def fatigue_tab(batch):
    return reverse("batch-fatigue", args=[batch.pk])


def spoilt(valid, form, count):
    """The valid values, each time with one or two of the form's inputs made odd."""
    rng = random.Random(1)
    names = [
        name + suffix
        for name, field in form.fields.items()
        for suffix in (("_min", "_max") if hasattr(field.widget, "suffixes") else ("",))
    ]
    for _ in range(count):
        yield valid | {rng.choice(names): rng.choice(ODD) for _ in range(rng.randint(1, 2))}

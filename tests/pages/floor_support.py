"""Opening a batch's tabs and sending their forms, as the person who opened them."""

from django.urls import reverse


def page_of(client, batch, tab="bench", **query):
    return client.get(reverse(f"batch-{tab}", args=[batch.pk]), query)


def send(page, **typed):
    """Submits a page's form as it is filled in, with the given changes."""
    values = {}
    for field in page.context["form"]:
        if field.value() is not False:  # A browser leaves out a box that is not ticked.
            values[field.name] = "" if field.value() is None else field.value()
    return page.client.post(page.wsgi_request.get_full_path(), values | typed, follow=True)

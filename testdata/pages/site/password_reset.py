"""A lost password, replaced through a link that is sent by mail. These are Django's own views."""

import logging
from typing import Any

from axes.utils import reset as end_lockout
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import forms, views
from django.contrib.auth.decorators import login_not_required
from django.core import mail
from django.http import Http404, HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.urls import reverse_lazy
from django.utils.decorators import method_decorator
from django.utils.translation import gettext as _
from django.views import View

from testdata.models.waiting import unless_busy

logger = logging.getLogger("notchbook.mail")


@method_decorator(login_not_required, name="dispatch")
class NeedsMailServer(View):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        if not settings.EMAIL_HOST:
            raise Http404(_("This site sends no mail. Your lab's admin can give you a password."))
        return super().dispatch(request, *args, **kwargs)


class AddressForm(forms.PasswordResetForm):
    """Django's form only logs a failure to send, and the user would wait for the mail in vain."""

    def save(self, *args: Any, **kwargs: Any) -> None:
        # Connecting first gives the same answer whether or not the address has an account.
        with mail.get_connection() as self.connection:
            super().save(*args, **kwargs)

    def send_mail(
        self,
        subject_template_name: str,
        email_template_name: str,
        context: dict[str, Any],
        from_email: str | None,
        to_email: str,
        html_email_template_name: str | None = None,
    ) -> None:
        body = render_to_string(email_template_name, context)
        subject = _("A new password for Notchbook")
        mail.send_mail(subject, body, from_email, [to_email], connection=self.connection)


class AskForLink(NeedsMailServer, views.PasswordResetView):
    form_class = AddressForm
    template_name = "registration/lost_password.html"
    email_template_name = "registration/lost_password_mail.txt"
    success_url = reverse_lazy("login")

    def form_valid(self, form: forms.PasswordResetForm) -> HttpResponse:
        try:
            response = super().form_valid(form)
        except OSError as error:  # The errors of smtplib and ssl are all of this kind.
            logger.error("The mail server %s took no mail: %r", settings.EMAIL_HOST, error)
            message = _(
                "The mail could not be sent: the mail server refused it or does not answer. "
                "Try again later, or ask your lab's admin for a new password."
            )
            form.add_error(None, message)
            return self.render_to_response(self.get_context_data(form=form), status=503)
        message = _(
            "If a user with a Notchbook password has this address, a link is on its way there. "
            "It works once, within two hours. If nothing arrives, ask your lab's admin."
        )
        messages.info(self.request, message)
        return response


class ChoosePassword(NeedsMailServer, views.PasswordResetConfirmView):
    template_name = "registration/new_password.html"
    success_url = reverse_lazy("login")

    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        with unless_busy():  # Trying to remember the old password may have locked the user out.
            end_lockout(username=form.user.username)
        messages.success(self.request, _("Your password is changed. Sign in with the new one."))
        return response

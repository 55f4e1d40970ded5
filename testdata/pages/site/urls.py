"""The URLs of this package."""

from django.contrib.auth.views import LogoutView
from django.urls import path

from testdata import models
from testdata.pages.generic import attachments
from testdata.pages.generic.history import History
from testdata.pages.generic.routes import record_routes
from testdata.pages.site import (
    account,
    charts,
    home,
    institute,
    password_reset,
    saved_views,
    search,
    signing_in,
    users,
)

urlpatterns = [
    path("", home.Home.as_view(), name="home"),
    path("search/", search.Search.as_view(), name="search"),
    path("options/<slug:kind>/", search.Options.as_view(), name="options"),
    path("chart/figure/", charts.FigureDialog.as_view(), name="figure-dialog"),
    path("views/", saved_views.SavedViews.as_view(), name="saved-views"),
    path("history/", History.as_view(), name="history"),
    path("sign-in/", signing_in.SignIn.as_view(), name="login"),
    path("sign-in/institute/", institute.start, name="institute-sign-in"),
    path("sign-in/institute/return/", institute.come_back, name="institute-return"),
    path("sign-in/lost-password/", password_reset.AskForLink.as_view(), name="lost-password"),
    path(
        "sign-in/new-password/<uidb64>/<token>/",
        password_reset.ChoosePassword.as_view(),
        name="new-password",
    ),
    path("sign-out/", LogoutView.as_view(), name="logout"),
    path("language/", signing_in.set_language, name="set_language"),
    path("account/", account.Account.as_view(), name="account"),
    path("account/password/", account.ChangePassword.as_view(), name="change-password"),
    path("account/tokens/<key:pk>/revoke/", account.RevokeToken.as_view(), name="revoke-token"),
    path("users/", users.UserList.as_view(), name="user-list"),
    path("users/new/", users.UserEdit.as_view(), name="user-add"),
    path("users/<key:pk>/", users.UserEdit.as_view(), name="user-edit"),
    path("attach/<slug:kind>/<key:pk>/", attachments.Attach.as_view(), name="attach"),
    *record_routes(
        "attachments",
        models.Attachment,
        form=None,
        detail=attachments.AttachmentDetail,
        download=attachments.Download,
    ),
]

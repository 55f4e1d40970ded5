"""The pages' URLs."""

from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, LogoutView
from django.urls import include, path
from django.views.i18n import set_language

from testdata import models
from testdata.pages import account, attachments, home, search, users
from testdata.pages.batch import bench, compare, parts
from testdata.pages.batch import forms as batch_forms
from testdata.pages.batch import views as batch
from testdata.pages.catalogue import forms
from testdata.pages.catalogue import views as catalogue
from testdata.pages.factors.views import Factors
from testdata.pages.generic.history import History
from testdata.pages.generic.routes import record_routes
from testdata.pages.predict.views import Predict
from testdata.pages.scatter.views import ScatterPage

urlpatterns = [
    path("", home.Home.as_view(), name="home"),
    path("predict/", Predict.as_view(), name="predict"),
    path("scatter/", ScatterPage.as_view(), name="scatter"),
    path("factors/", Factors.as_view(), name="factors"),
    path("search/", search.Search.as_view(), name="search"),
    path("options/<slug:kind>/", search.Options.as_view(), name="options"),
    path("history/", History.as_view(), name="history"),
    path("attach/<slug:kind>/<key:pk>/", attachments.Attach.as_view(), name="attach"),
    path("batches/compare/", compare.Compare.as_view(), name="batch-compare"),
    path("measurements/preview/", parts.ProfilePreview.as_view(), name="profile-preview"),
    path("sign-in/", LoginView.as_view(), name="login"),
    path("sign-out/", LogoutView.as_view(), name="logout"),
    path("language/", login_not_required(set_language), name="set_language"),
    path("account/", account.Account.as_view(), name="account"),
    path("account/password/", account.ChangePassword.as_view(), name="change-password"),
    path("account/tokens/<key:pk>/revoke/", account.RevokeToken.as_view(), name="revoke-token"),
    path("users/", users.UserList.as_view(), name="user-list"),
    path("users/new/", users.UserEdit.as_view(), name="user-add"),
    path("users/<key:pk>/", users.UserEdit.as_view(), name="user-edit"),
    *record_routes(
        "batches",
        models.Batch,
        batch_forms.BatchForm,
        list=batch.BatchList,
        detail=batch.BatchDetail,
        add=batch.BatchAdd,
        bench=bench.Bench,
        labels=batch.Labels,
        history=batch.BatchHistory,
        add_specimens=batch.AddSpecimens,
        sign_off=batch.SignOff,
        reopen=batch.Reopen,
    ),
    *record_routes(
        "specimens",
        models.Specimen,
        batch_forms.SpecimenForm,
        list=parts.SpecimenList,
        detail=parts.SpecimenDetail,
    ),
    *record_routes(
        "tests",
        models.FatigueTest,
        batch_forms.FatigueTestForm,
        list=parts.FatigueTestList,
        detail=parts.FatigueTestDetail,
        add=parts.FatigueTestAdd,
        exclude=parts.Exclude,
        include=parts.Include,
    ),
    *record_routes(
        "measurements",
        models.StressMeasurement,
        batch_forms.MeasurementForm,
        list=parts.MeasurementList,
        detail=parts.MeasurementDetail,
    ),
    *record_routes(
        "materials",
        models.Material,
        forms.MaterialForm,
        list=catalogue.MaterialList,
        detail=catalogue.MaterialDetail,
        approve=catalogue.Approve,
        merge=catalogue.Merge,
    ),
    *record_routes(
        "lots",
        models.Lot,
        forms.LotForm,
        list=catalogue.LotList,
        detail=catalogue.LotDetail,
        approve=catalogue.Approve,
    ),
    *record_routes(
        "geometries",
        models.Geometry,
        forms.GeometryForm,
        list=catalogue.GeometryList,
        detail=catalogue.GeometryDetail,
    ),
    *record_routes(
        "treatments",
        models.Treatment,
        forms.TreatmentForm,
        list=catalogue.TreatmentList,
        detail=catalogue.TreatmentDetail,
    ),
    *record_routes("treatment-steps", models.TreatmentStep, detail=catalogue.StepDetail),
    *record_routes(
        "sources",
        models.Source,
        forms.SourceForm,
        list=catalogue.SourceList,
        detail=catalogue.SourceDetail,
    ),
    *record_routes(
        "reported-values",
        models.ReportedValue,
        forms.ReportedValueForm,
        list=catalogue.ReportedValueList,
        detail=catalogue.ReportedValueDetail,
    ),
    *record_routes(
        "attachments",
        models.Attachment,
        detail=attachments.AttachmentDetail,
        download=attachments.Download,
    ),
    path("", include("testdata.pages.fatigue.urls")),
    path("", include("testdata.pages.residual.urls")),
    path("", include("testdata.pages.imports.urls")),
    path("", include("testdata.pages.reports.urls")),
]

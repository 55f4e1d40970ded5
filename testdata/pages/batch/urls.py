"""The URLs of this package."""

from django.urls import path

from testdata import models
from testdata.pages import tables
from testdata.pages.batch import (
    bench,
    compare,
    forms,
    grid,
    machines,
    parts,
    plan,
    recording,
    signing,
    started,
    views,
)
from testdata.pages.generic.routes import record_routes

urlpatterns = [
    path("batches/sign-off/", signing.SignOffMany.as_view(), name="batch-sign-off-many"),
    path("batches/compare/", compare.Compare.as_view(), name="batch-compare"),
    *record_routes(
        "batches",
        models.Batch,
        forms.BatchForm,
        list=views.BatchList,
        detail=views.BatchDetail,
        add=views.BatchAdd,
        plan=plan.Plan,
        use_plan=plan.StorePlan,
        bench=recording.Bench,
        correct=recording.Correct,
        load=bench.LoadReadout,
        sizes=grid.Sizes,
        labels=views.Labels,
        history=views.BatchHistory,
        add_specimens=views.AddSpecimens,
        sign_off=signing.SignOff,
        leave_out=signing.LeaveOut,
        count_again=signing.CountAgain,
        reopen=signing.Reopen,
    ),
    *record_routes(
        "specimens",
        models.Specimen,
        forms.SpecimenForm,
        table=tables.SpecimenTable,
        detail=parts.SpecimenDetail,
    ),
    *record_routes(
        "tests",
        models.FatigueTest,
        forms.FatigueTestForm,
        list=parts.FatigueTestList,
        detail=parts.FatigueTestDetail,
        add=parts.FatigueTestAdd,
        exclude=parts.Exclude,
        include=parts.Include,
    ),
    *record_routes(
        "started-tests",
        models.StartedTest,
        list=started.StartedTestList,
        detail=started.StartedTestDetail,
    ),
    *record_routes(
        "machines",
        models.Machine,
        table=machines.MachineTable,
        detail=machines.MachineDetail,
        merge=machines.Merge,
    ),
]

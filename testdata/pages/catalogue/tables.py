"""The tables of property results and specifications."""

from django.utils.translation import gettext_lazy as _

from testdata.models import PropertyResult, Specification
from testdata.pages.generic.columns import Name, RecordTable


class PropertyResultTable(RecordTable):
    importable = "lots"
    introduction = _("The evidence for the lots' properties. Add several at once on a lot's page.")
    related = ("lot__material", "lot__source", "source")
    name = Name(_("Result"), order_by=("property", "value"))

    class Meta:
        model = PropertyResult
        fields = ("name", "lot", "temperature_c", "orientation", "origin", "label")


class SpecificationTable(RecordTable):
    introduction = _("What a standard requires of a material. Each lot is judged against its own.")
    related = ("material",)
    standard = Name()

    class Meta:
        model = Specification
        fields = ("standard", "material")

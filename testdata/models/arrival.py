"""What a workbook from another site brought, so that a later one finds the same records."""

from django.db import models

from testdata.models.data_import import DataImport


class Arrival(models.Model):
    """One state of one record, as an import received it. The newest row of a key counts.

    Not a record: it holds no results. `exchange/transfer/` writes and reads it.
    """

    data_import = models.ForeignKey(DataImport, models.CASCADE, related_name="arrivals")
    record_type = models.CharField(max_length=40)
    record_id = models.PositiveBigIntegerField()
    key = models.CharField(max_length=100)
    """What every site calls the record."""
    revision = models.PositiveIntegerField()
    """The record's version at the site that made it."""
    checksum = models.CharField(max_length=64, blank=True)
    """Of the values that arrived. It is empty if this site had such a record of its own."""
    updated_to = models.PositiveIntegerField(null=True, blank=True)
    """The version that the import wrote here, if it changed a record that had arrived earlier."""

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.record_type} {self.key}"

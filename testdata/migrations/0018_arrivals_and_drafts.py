from typing import Any

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


def give_drafts_their_authors(apps: Any, schema_editor: Any) -> None:
    """The history knows who began each import that is still a draft."""
    history = apps.get_model("testdata", "HistoricalDataImport")._base_manager
    drafts = apps.get_model("testdata", "DataImport")._base_manager.filter(status="draft")
    begun = history.filter(history_type="+", id__in=drafts.values("pk"))
    for pk, author in list(begun.values_list("id", "history_user")):
        drafts.filter(pk=pk).update(draft_of=author)
        history.filter(id=pk).update(draft_of=author)


class Migration(migrations.Migration):
    dependencies = [
        ("testdata", "0017_standings_of_a_batch"),
    ]

    operations = [
        migrations.AddField(
            model_name="dataimport",
            name="draft_of",
            field=models.PositiveBigIntegerField(
                blank=True, editable=False, null=True, verbose_name="draft of"
            ),
        ),
        migrations.AddField(
            model_name="historicaldataimport",
            name="draft_of",
            field=models.PositiveBigIntegerField(
                blank=True, editable=False, null=True, verbose_name="draft of"
            ),
        ),
        migrations.AddField(
            model_name="importrecipe",
            name="saved_by",
            field=models.ForeignKey(
                blank=True,
                editable=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
                verbose_name="saved by",
            ),
        ),
        migrations.CreateModel(
            name="Arrival",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("record_type", models.CharField(max_length=40)),
                ("record_id", models.PositiveBigIntegerField()),
                ("key", models.CharField(max_length=100)),
                ("revision", models.PositiveIntegerField()),
                ("checksum", models.CharField(blank=True, max_length=64)),
                ("updated_to", models.PositiveIntegerField(blank=True, null=True)),
                (
                    "data_import",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="arrivals",
                        to="testdata.dataimport",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.RunPython(give_drafts_their_authors, migrations.RunPython.noop),
    ]

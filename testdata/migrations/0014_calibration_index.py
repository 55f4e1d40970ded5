from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("testdata", "0013_evidence_checksum"),
    ]

    operations = [
        migrations.RemoveIndex(
            model_name="batchsummary",
            name="summary_evidence",
        ),
        migrations.AddIndex(
            model_name="batchsummary",
            index=models.Index(
                fields=["loading_class", "scope", "standing"], name="summary_evidence"
            ),
        ),
    ]

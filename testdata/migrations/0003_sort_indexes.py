from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("testdata", "0002_summary_blocks"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="batch",
            index=models.Index(fields=["loading", "stress_ratio", "id"], name="sort_loading"),
        ),
        migrations.AddIndex(
            model_name="batchsummary",
            index=models.Index(
                models.Func("test_count", template="COALESCE(%(expressions)s, 1e300)"),
                models.F("batch"),
                name="sort_test_count_0",
            ),
        ),
        migrations.AddIndex(
            model_name="batchsummary",
            index=models.Index(
                models.Func("test_count", template="COALESCE(-%(expressions)s, 1e300)"),
                models.F("batch"),
                name="sort_test_count_1",
            ),
        ),
        migrations.AddIndex(
            model_name="batchsummary",
            index=models.Index(
                models.Func("section_diameter_mm", template="COALESCE(%(expressions)s, 1e300)"),
                models.F("batch"),
                name="sort_section_diameter_mm_0",
            ),
        ),
        migrations.AddIndex(
            model_name="batchsummary",
            index=models.Index(
                models.Func("section_diameter_mm", template="COALESCE(-%(expressions)s, 1e300)"),
                models.F("batch"),
                name="sort_section_diameter_mm_1",
            ),
        ),
        migrations.AddIndex(
            model_name="treatment",
            index=models.Index(fields=["name"], name="sort_treatment"),
        ),
    ]

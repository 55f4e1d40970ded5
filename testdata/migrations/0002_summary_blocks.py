from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("testdata", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="SummaryBlock",
            fields=[
                ("number", models.PositiveBigIntegerField(primary_key=True, serialize=False)),
                ("totals", models.JSONField()),
            ],
        ),
    ]

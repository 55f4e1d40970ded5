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
        migrations.AlterField(
            model_name="batch",
            name="limit_method",
            field=models.CharField(
                blank=True,
                choices=[
                    ("staircase", "staircase (Dixon-Mood)"),
                    ("likelihood", "probit likelihood"),
                    ("random-fatigue-limit", "random fatigue limit"),
                    ("reported", "as reported"),
                ],
                help_text="Leave empty for the one that suits the tests.",
                max_length=30,
                verbose_name="method for the limit",
            ),
        ),
        migrations.AlterField(
            model_name="batch",
            name="reported_sn_intercept",
            field=models.FloatField(
                blank=True,
                help_text="The line is lg S = A + m lg N, with S in MPa.",
                null=True,
                verbose_name="reported S-N line: A",
            ),
        ),
        migrations.AlterField(
            model_name="batch",
            name="sn_method",
            field=models.CharField(
                blank=True,
                choices=[
                    ("least-squares", "least squares"),
                    ("likelihood", "censored likelihood"),
                    ("random-fatigue-limit", "random fatigue limit"),
                ],
                help_text="Leave empty for the one that suits the tests.",
                max_length=30,
                verbose_name="method for the S-N curve",
            ),
        ),
        migrations.AlterField(
            model_name="fatiguetest",
            name="crack_depth_mm",
            field=models.FloatField(
                blank=True,
                help_text="The non-propagating crack in a run-out, measured after breaking it.",
                null=True,
                verbose_name="crack depth, mm",
            ),
        ),
        migrations.AlterField(
            model_name="historicalbatch",
            name="limit_method",
            field=models.CharField(
                blank=True,
                choices=[
                    ("staircase", "staircase (Dixon-Mood)"),
                    ("likelihood", "probit likelihood"),
                    ("random-fatigue-limit", "random fatigue limit"),
                    ("reported", "as reported"),
                ],
                help_text="Leave empty for the one that suits the tests.",
                max_length=30,
                verbose_name="method for the limit",
            ),
        ),
        migrations.AlterField(
            model_name="historicalbatch",
            name="reported_sn_intercept",
            field=models.FloatField(
                blank=True,
                help_text="The line is lg S = A + m lg N, with S in MPa.",
                null=True,
                verbose_name="reported S-N line: A",
            ),
        ),
        migrations.AlterField(
            model_name="historicalbatch",
            name="sn_method",
            field=models.CharField(
                blank=True,
                choices=[
                    ("least-squares", "least squares"),
                    ("likelihood", "censored likelihood"),
                    ("random-fatigue-limit", "random fatigue limit"),
                ],
                help_text="Leave empty for the one that suits the tests.",
                max_length=30,
                verbose_name="method for the S-N curve",
            ),
        ),
        migrations.AlterField(
            model_name="historicalfatiguetest",
            name="crack_depth_mm",
            field=models.FloatField(
                blank=True,
                help_text="The non-propagating crack in a run-out, measured after breaking it.",
                null=True,
                verbose_name="crack depth, mm",
            ),
        ),
    ]

from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
        ("testdata", "0024_property_results"),
    ]

    operations = [
        migrations.AddField(
            model_name="historicaluser",
            name="institute_account",
            field=models.TextField(blank=True, editable=False, verbose_name="institute's account"),
        ),
        migrations.AddField(
            model_name="user",
            name="institute_account",
            field=models.TextField(blank=True, editable=False, verbose_name="institute's account"),
        ),
        migrations.AddConstraint(
            model_name="user",
            constraint=models.UniqueConstraint(
                condition=models.Q(("institute_account", ""), _negated=True),
                fields=("institute_account",),
                name="user_institute_account_unique",
            ),
        ),
    ]

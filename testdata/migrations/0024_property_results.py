import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("testdata", "0023_scatter_and_plans"),
    ]

    operations = [
        migrations.AddField(
            model_name="historicallot",
            name="adopted",
            field=models.JSONField(
                blank=True, editable=False, null=True, verbose_name="adopted values"
            ),
        ),
        migrations.AddField(
            model_name="lot",
            name="adopted",
            field=models.JSONField(
                blank=True, editable=False, null=True, verbose_name="adopted values"
            ),
        ),
        migrations.AlterField(
            model_name="historicallot",
            name="composition",
            field=models.CharField(
                blank=True,
                help_text="For example: C 0.41, Mn 0.7, Cr 1, S <0.005, Fe bal.",
                max_length=1000,
                verbose_name="composition",
            ),
        ),
        migrations.AlterField(
            model_name="lot",
            name="composition",
            field=models.CharField(
                blank=True,
                help_text="For example: C 0.41, Mn 0.7, Cr 1, S <0.005, Fe bal.",
                max_length=1000,
                verbose_name="composition",
            ),
        ),
        migrations.CreateModel(
            name="HistoricalPropertyResult",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=20000, verbose_name="notes")),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=0,
                        help_text="The version that this edit started from.",
                        verbose_name="version",
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(blank=True, editable=False, verbose_name="created"),
                ),
                (
                    "updated_at",
                    models.DateTimeField(blank=True, editable=False, verbose_name="changed"),
                ),
                (
                    "confined_to",
                    models.PositiveBigIntegerField(
                        blank=True, editable=False, null=True, verbose_name="confidential project"
                    ),
                ),
                (
                    "property",
                    models.CharField(
                        choices=[
                            ("grain_size_um", "grain size, µm"),
                            ("modulus_mpa", "Young's modulus E, MPa"),
                            ("poisson_ratio", "Poisson's ratio ν"),
                            ("yield_mpa", "yield strength, MPa"),
                            ("ultimate_mpa", "ultimate strength, MPa"),
                            ("true_fracture_strength_mpa", "true fracture strength, MPa"),
                            ("elongation_pct", "elongation, %"),
                            ("area_reduction_pct", "reduction of area, %"),
                            ("notch_sensitivity", "notch sensitivity q"),
                            ("hardness_hb", "Brinell hardness, HB"),
                            ("hardness_hv", "Vickers hardness, HV"),
                            ("hardness_hrc", "Rockwell C hardness, HRC"),
                            ("hardness_hrb", "Rockwell B hardness, HRB"),
                            ("k_prime_mpa", "cyclic strength coefficient K′, MPa"),
                            ("n_prime", "cyclic hardening exponent n′"),
                            ("sigma_f_mpa", "fatigue strength coefficient σf′, MPa"),
                            ("b", "fatigue strength exponent b"),
                            ("epsilon_f", "fatigue ductility coefficient εf′"),
                            ("c", "fatigue ductility exponent c"),
                        ],
                        max_length=40,
                        verbose_name="property",
                    ),
                ),
                (
                    "value",
                    models.FloatField(help_text="In the property's unit.", verbose_name="value"),
                ),
                (
                    "bound",
                    models.CharField(
                        blank=True,
                        choices=[("at-least", "at least this"), ("below", "below this")],
                        help_text="Only if the value is a bound.",
                        max_length=10,
                        verbose_name="the true value is",
                    ),
                ),
                (
                    "spread",
                    models.FloatField(blank=True, null=True, verbose_name="stated scatter ±"),
                ),
                (
                    "temperature_c",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, room temperature.",
                        null=True,
                        verbose_name="temperature, °C",
                    ),
                ),
                (
                    "orientation",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("longitudinal", "longitudinal"),
                            ("transverse", "transverse"),
                            ("short-transverse", "short transverse"),
                            ("diagonal", "diagonal"),
                            ("radial", "radial"),
                            ("tangential", "tangential"),
                        ],
                        max_length=20,
                        verbose_name="orientation",
                    ),
                ),
                (
                    "origin",
                    models.CharField(
                        choices=[
                            ("test", "our own test"),
                            ("certificate", "certificate"),
                            ("paper", "paper"),
                            ("estimate", "estimate"),
                        ],
                        max_length=20,
                        verbose_name="origin",
                    ),
                ),
                (
                    "label",
                    models.CharField(
                        blank=True, max_length=100, verbose_name="specimen or certificate number"
                    ),
                ),
                (
                    "exclusion_reason",
                    models.CharField(
                        blank=True,
                        help_text="A result with a reason stays on the lot's page, and counts for nothing.",
                        max_length=500,
                        verbose_name="reason for exclusion",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "data_import",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.dataimport",
                        verbose_name="import",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "lot",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.lot",
                        verbose_name="lot",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Only if it is not the lot's source.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.source",
                        verbose_name="source",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical property result",
                "verbose_name_plural": "historical property results",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalSpecification",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=20000, verbose_name="notes")),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=0,
                        help_text="The version that this edit started from.",
                        verbose_name="version",
                    ),
                ),
                (
                    "created_at",
                    models.DateTimeField(blank=True, editable=False, verbose_name="created"),
                ),
                (
                    "updated_at",
                    models.DateTimeField(blank=True, editable=False, verbose_name="changed"),
                ),
                (
                    "confined_to",
                    models.PositiveBigIntegerField(
                        blank=True, editable=False, null=True, verbose_name="confidential project"
                    ),
                ),
                ("standard", models.CharField(max_length=100, verbose_name="standard")),
                (
                    "condition",
                    models.CharField(
                        blank=True,
                        help_text="It applies to the lots in this condition. If empty, to any lot.",
                        max_length=300,
                        verbose_name="condition",
                    ),
                ),
                (
                    "limits",
                    models.JSONField(
                        help_text="By a lot's field or an element's symbol: its min, its max or both.",
                        verbose_name="limits",
                    ),
                ),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.TextField(null=True)),
                (
                    "history_type",
                    models.CharField(
                        choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1
                    ),
                ),
                (
                    "data_import",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        db_index=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.dataimport",
                        verbose_name="import",
                    ),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "material",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.material",
                        verbose_name="material",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical specification",
                "verbose_name_plural": "historical specifications",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Specification",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=20000, verbose_name="notes")),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=0,
                        help_text="The version that this edit started from.",
                        verbose_name="version",
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                ("updated_at", models.DateTimeField(auto_now=True, verbose_name="changed")),
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "confined_to",
                    models.PositiveBigIntegerField(
                        blank=True, editable=False, null=True, verbose_name="confidential project"
                    ),
                ),
                ("standard", models.CharField(max_length=100, verbose_name="standard")),
                (
                    "condition",
                    models.CharField(
                        blank=True,
                        help_text="It applies to the lots in this condition. If empty, to any lot.",
                        max_length=300,
                        verbose_name="condition",
                    ),
                ),
                (
                    "limits",
                    models.JSONField(
                        help_text="By a lot's field or an element's symbol: its min, its max or both.",
                        verbose_name="limits",
                    ),
                ),
                (
                    "data_import",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="testdata.dataimport",
                        verbose_name="import",
                    ),
                ),
                (
                    "material",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="specifications",
                        to="testdata.material",
                        verbose_name="material",
                    ),
                ),
            ],
            options={
                "verbose_name": "specification",
                "verbose_name_plural": "specifications",
                "ordering": ["material_id", "standard", "pk"],
            },
        ),
        migrations.AddField(
            model_name="historicallot",
            name="specification",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                help_text="If empty, the material's specification for this condition.",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="testdata.specification",
                verbose_name="specification",
            ),
        ),
        migrations.AddField(
            model_name="lot",
            name="specification",
            field=models.ForeignKey(
                blank=True,
                help_text="If empty, the material's specification for this condition.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="lots",
                to="testdata.specification",
                verbose_name="specification",
            ),
        ),
        migrations.CreateModel(
            name="PropertyResult",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("notes", models.TextField(blank=True, max_length=20000, verbose_name="notes")),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=0,
                        help_text="The version that this edit started from.",
                        verbose_name="version",
                    ),
                ),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                ("updated_at", models.DateTimeField(auto_now=True, verbose_name="changed")),
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "confined_to",
                    models.PositiveBigIntegerField(
                        blank=True, editable=False, null=True, verbose_name="confidential project"
                    ),
                ),
                (
                    "property",
                    models.CharField(
                        choices=[
                            ("grain_size_um", "grain size, µm"),
                            ("modulus_mpa", "Young's modulus E, MPa"),
                            ("poisson_ratio", "Poisson's ratio ν"),
                            ("yield_mpa", "yield strength, MPa"),
                            ("ultimate_mpa", "ultimate strength, MPa"),
                            ("true_fracture_strength_mpa", "true fracture strength, MPa"),
                            ("elongation_pct", "elongation, %"),
                            ("area_reduction_pct", "reduction of area, %"),
                            ("notch_sensitivity", "notch sensitivity q"),
                            ("hardness_hb", "Brinell hardness, HB"),
                            ("hardness_hv", "Vickers hardness, HV"),
                            ("hardness_hrc", "Rockwell C hardness, HRC"),
                            ("hardness_hrb", "Rockwell B hardness, HRB"),
                            ("k_prime_mpa", "cyclic strength coefficient K′, MPa"),
                            ("n_prime", "cyclic hardening exponent n′"),
                            ("sigma_f_mpa", "fatigue strength coefficient σf′, MPa"),
                            ("b", "fatigue strength exponent b"),
                            ("epsilon_f", "fatigue ductility coefficient εf′"),
                            ("c", "fatigue ductility exponent c"),
                        ],
                        max_length=40,
                        verbose_name="property",
                    ),
                ),
                (
                    "value",
                    models.FloatField(help_text="In the property's unit.", verbose_name="value"),
                ),
                (
                    "bound",
                    models.CharField(
                        blank=True,
                        choices=[("at-least", "at least this"), ("below", "below this")],
                        help_text="Only if the value is a bound.",
                        max_length=10,
                        verbose_name="the true value is",
                    ),
                ),
                (
                    "spread",
                    models.FloatField(blank=True, null=True, verbose_name="stated scatter ±"),
                ),
                (
                    "temperature_c",
                    models.FloatField(
                        blank=True,
                        help_text="If empty, room temperature.",
                        null=True,
                        verbose_name="temperature, °C",
                    ),
                ),
                (
                    "orientation",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("longitudinal", "longitudinal"),
                            ("transverse", "transverse"),
                            ("short-transverse", "short transverse"),
                            ("diagonal", "diagonal"),
                            ("radial", "radial"),
                            ("tangential", "tangential"),
                        ],
                        max_length=20,
                        verbose_name="orientation",
                    ),
                ),
                (
                    "origin",
                    models.CharField(
                        choices=[
                            ("test", "our own test"),
                            ("certificate", "certificate"),
                            ("paper", "paper"),
                            ("estimate", "estimate"),
                        ],
                        max_length=20,
                        verbose_name="origin",
                    ),
                ),
                (
                    "label",
                    models.CharField(
                        blank=True, max_length=100, verbose_name="specimen or certificate number"
                    ),
                ),
                (
                    "exclusion_reason",
                    models.CharField(
                        blank=True,
                        help_text="A result with a reason stays on the lot's page, and counts for nothing.",
                        max_length=500,
                        verbose_name="reason for exclusion",
                    ),
                ),
                (
                    "data_import",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="testdata.dataimport",
                        verbose_name="import",
                    ),
                ),
                (
                    "lot",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="results",
                        to="testdata.lot",
                        verbose_name="lot",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        help_text="Only if it is not the lot's source.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="property_results",
                        to="testdata.source",
                        verbose_name="source",
                    ),
                ),
            ],
            options={
                "verbose_name": "property result",
                "verbose_name_plural": "property results",
                "ordering": ["pk"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "property__in",
                                [
                                    "grain_size_um",
                                    "modulus_mpa",
                                    "poisson_ratio",
                                    "yield_mpa",
                                    "ultimate_mpa",
                                    "true_fracture_strength_mpa",
                                    "elongation_pct",
                                    "area_reduction_pct",
                                    "notch_sensitivity",
                                    "hardness_hb",
                                    "hardness_hv",
                                    "hardness_hrc",
                                    "hardness_hrb",
                                    "k_prime_mpa",
                                    "n_prime",
                                    "sigma_f_mpa",
                                    "b",
                                    "epsilon_f",
                                    "c",
                                ],
                            )
                        ),
                        name="propertyresult_property_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("value__range", (-10000000.0, 10000000.0))),
                        name="propertyresult_value_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("bound__in", ["at-least", "below", ""])),
                        name="propertyresult_bound_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("spread__range", (0, 10000000.0))),
                        name="propertyresult_spread_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("temperature_c__range", (-273.15, 2000))),
                        name="propertyresult_temperature_c_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "orientation__in",
                                [
                                    "longitudinal",
                                    "transverse",
                                    "short-transverse",
                                    "diagonal",
                                    "radial",
                                    "tangential",
                                    "",
                                ],
                            )
                        ),
                        name="propertyresult_orientation_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("origin__in", ["test", "certificate", "paper", "estimate"])
                        ),
                        name="propertyresult_origin_valid",
                    ),
                ],
            },
        ),
    ]

import django.contrib.auth.models
import django.contrib.auth.validators
import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import testdata.models.files


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("auth", "0012_alter_user_first_name_max_length"),
    ]

    operations = [
        migrations.CreateModel(
            name="DataImport",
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
                ("search_text", models.TextField(blank=True, editable=False)),
                ("kind", models.CharField(max_length=30, verbose_name="kind")),
                ("name", models.CharField(max_length=255, verbose_name="file name")),
                (
                    "file",
                    models.FileField(
                        blank=True,
                        upload_to=testdata.models.files.storage_name,
                        validators=[testdata.models.files.validate_size],
                        verbose_name="file",
                    ),
                ),
                (
                    "sha256",
                    models.CharField(
                        blank=True,
                        db_index=True,
                        editable=False,
                        max_length=64,
                        verbose_name="checksum",
                    ),
                ),
                ("choices", models.JSONField(blank=True, default=dict, verbose_name="choices")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "not yet imported"),
                            ("committed", "imported"),
                            ("undone", "undone"),
                        ],
                        default="draft",
                        editable=False,
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
            ],
            options={
                "verbose_name": "import",
                "verbose_name_plural": "imports",
                "ordering": ["-pk"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("status__in", ["draft", "committed", "undone"])),
                        name="dataimport_status_valid",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Source",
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
                ("search_text", models.TextField(blank=True, editable=False)),
                ("code", models.CharField(max_length=60, unique=True, verbose_name="short name")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("lab", "lab project"),
                            ("published", "published"),
                            ("synthetic", "synthetic"),
                        ],
                        default="lab",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("title", models.CharField(blank=True, max_length=500, verbose_name="title")),
                ("authors", models.CharField(blank=True, max_length=500, verbose_name="authors")),
                (
                    "publication",
                    models.CharField(blank=True, max_length=300, verbose_name="published in"),
                ),
                (
                    "year",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="year"),
                ),
                ("doi", models.CharField(blank=True, max_length=200, verbose_name="DOI")),
            ],
            options={
                "verbose_name": "source",
                "verbose_name_plural": "sources",
                "ordering": ["code"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("kind__in", ["lab", "published", "synthetic"])),
                        name="source_kind_valid",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Geometry",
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
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Optional: a drawing number, say.",
                        max_length=100,
                        verbose_name="name",
                    ),
                ),
                (
                    "notch",
                    models.CharField(
                        choices=[
                            ("none", "smooth"),
                            ("semicircular", "semicircular groove"),
                            ("u", "U groove"),
                            ("v", "V groove"),
                            ("thread", "metric thread"),
                            ("hole", "cross hole"),
                            ("fillet", "shoulder fillet"),
                        ],
                        max_length=20,
                        verbose_name="notch",
                    ),
                ),
                (
                    "outer_diameter_mm",
                    models.FloatField(blank=True, null=True, verbose_name="outer diameter, mm"),
                ),
                (
                    "bore_mm",
                    models.FloatField(
                        blank=True,
                        help_text="0 for a solid bar.",
                        null=True,
                        verbose_name="bore, mm",
                    ),
                ),
                (
                    "section_diameter_mm",
                    models.FloatField(
                        blank=True, null=True, verbose_name="diameter at the notch root, mm"
                    ),
                ),
                (
                    "notch_depth_mm",
                    models.FloatField(blank=True, null=True, verbose_name="notch depth, mm"),
                ),
                (
                    "notch_radius_mm",
                    models.FloatField(blank=True, null=True, verbose_name="notch radius, mm"),
                ),
                (
                    "flank_angle_deg",
                    models.FloatField(
                        blank=True, null=True, verbose_name="angle between the flanks, °"
                    ),
                ),
                ("pitch_mm", models.FloatField(blank=True, null=True, verbose_name="pitch, mm")),
                (
                    "hole_diameter_mm",
                    models.FloatField(blank=True, null=True, verbose_name="hole diameter, mm"),
                ),
                (
                    "stated_kt",
                    models.FloatField(
                        blank=True,
                        help_text="On the net section.",
                        null=True,
                        verbose_name="stated Kt",
                    ),
                ),
                (
                    "stated_kt_loading",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("bending", "bending"),
                            ("axial", "axial"),
                            ("torsion", "torsion"),
                        ],
                        max_length=20,
                        verbose_name="loading of the stated Kt",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="geometries",
                        to="testdata.source",
                        verbose_name="source",
                    ),
                ),
            ],
            options={
                "verbose_name": "geometry",
                "verbose_name_plural": "geometries",
                "ordering": ["notch", "outer_diameter_mm", "bore_mm", "notch_radius_mm", "pk"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("bore_mm__lt", models.F("outer_diameter_mm")),
                            ("bore_mm__lt", models.F("section_diameter_mm")),
                            ("section_diameter_mm__lt", models.F("outer_diameter_mm")),
                        ),
                        name="geometry_has_a_wall",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("stated_kt__isnull", True),
                            models.Q(("stated_kt_loading", ""), _negated=True),
                            _connector="OR",
                        ),
                        name="geometry_kt_has_loading",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "notch__in",
                                ["none", "semicircular", "u", "v", "thread", "hole", "fillet"],
                            )
                        ),
                        name="geometry_notch_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("outer_diameter_mm__range", (0.01, 5000))),
                        name="geometry_outer_diameter_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("bore_mm__range", (0, 5000))),
                        name="geometry_bore_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("section_diameter_mm__range", (0.01, 5000))),
                        name="geometry_section_diameter_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("notch_depth_mm__range", (0.001, 2500))),
                        name="geometry_notch_depth_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("notch_radius_mm__range", (0.001, 2500))),
                        name="geometry_notch_radius_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("flank_angle_deg__range", (1, 179))),
                        name="geometry_flank_angle_deg_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("pitch_mm__range", (0.05, 50))),
                        name="geometry_pitch_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("hole_diameter_mm__range", (0.01, 2500))),
                        name="geometry_hole_diameter_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("stated_kt__range", (1, 50))),
                        name="geometry_stated_kt_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("stated_kt_loading__in", ["bending", "axial", "torsion", ""])
                        ),
                        name="geometry_stated_kt_loading_valid",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Treatment",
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
                ("search_text", models.TextField(blank=True, editable=False)),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="treatments",
                        to="testdata.source",
                        verbose_name="source",
                    ),
                ),
            ],
            options={
                "verbose_name": "treatment",
                "verbose_name_plural": "treatments",
                "ordering": ["name", "pk"],
            },
        ),
        migrations.CreateModel(
            name="TreatmentStep",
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
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "treatment",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="steps",
                        to="testdata.treatment",
                        verbose_name="treatment",
                    ),
                ),
                (
                    "position",
                    models.PositiveSmallIntegerField(default=1, verbose_name="step number"),
                ),
                (
                    "process",
                    models.CharField(
                        choices=[
                            ("air-shot-peening", "air shot peening"),
                            ("hydro-shot-peening", "hydro shot peening"),
                            ("microshot-peening", "microshot peening"),
                            ("roller-burnishing", "roller burnishing"),
                            ("diamond-burnishing", "diamond burnishing"),
                            ("thread-rolling", "thread rolling"),
                            ("nitriding", "nitriding"),
                            ("carburising", "carburising"),
                            ("annealing", "annealing"),
                            ("other", "other"),
                        ],
                        max_length=30,
                        verbose_name="process",
                    ),
                ),
                (
                    "shot_min_mm",
                    models.FloatField(blank=True, null=True, verbose_name="smallest shot, mm"),
                ),
                (
                    "shot_max_mm",
                    models.FloatField(blank=True, null=True, verbose_name="largest shot, mm"),
                ),
                (
                    "pressure_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="pressure, MPa"),
                ),
                (
                    "duration_min",
                    models.FloatField(blank=True, null=True, verbose_name="duration, min"),
                ),
                (
                    "almen_mm",
                    models.FloatField(blank=True, null=True, verbose_name="Almen intensity, mm A"),
                ),
                (
                    "coverage_pct",
                    models.FloatField(blank=True, null=True, verbose_name="coverage, %"),
                ),
                ("force_kn", models.FloatField(blank=True, null=True, verbose_name="force, kN")),
                (
                    "tool_radius_mm",
                    models.FloatField(
                        blank=True, null=True, verbose_name="tool profile radius, mm"
                    ),
                ),
                (
                    "feed_mm_rev",
                    models.FloatField(blank=True, null=True, verbose_name="feed, mm/rev"),
                ),
                (
                    "speed_rpm",
                    models.FloatField(blank=True, null=True, verbose_name="speed, rev/min"),
                ),
                (
                    "passes",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="passes"),
                ),
                (
                    "roller_diameter_mm",
                    models.FloatField(blank=True, null=True, verbose_name="roller diameter, mm"),
                ),
                (
                    "rollers",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="rollers"),
                ),
                (
                    "temperature_c",
                    models.FloatField(blank=True, null=True, verbose_name="temperature, °C"),
                ),
                ("medium", models.CharField(blank=True, max_length=100, verbose_name="medium")),
                (
                    "contour_filled",
                    models.BooleanField(blank=True, null=True, verbose_name="contour filled"),
                ),
            ],
            options={
                "verbose_name": "treatment step",
                "verbose_name_plural": "treatment steps",
                "ordering": ["treatment_id", "position"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("treatment", "position"),
                        name="step_position_unique",
                        violation_error_message="The treatment already has a step with this number.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("shot_min_mm__lte", models.F("shot_max_mm"))),
                        name="step_shot_sizes_in_order",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "process__in",
                                [
                                    "air-shot-peening",
                                    "hydro-shot-peening",
                                    "microshot-peening",
                                    "roller-burnishing",
                                    "diamond-burnishing",
                                    "thread-rolling",
                                    "nitriding",
                                    "carburising",
                                    "annealing",
                                    "other",
                                ],
                            )
                        ),
                        name="treatmentstep_process_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("shot_min_mm__range", (0.005, 20))),
                        name="treatmentstep_shot_min_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("shot_max_mm__range", (0.005, 20))),
                        name="treatmentstep_shot_max_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("pressure_mpa__range", (0.001, 1000))),
                        name="treatmentstep_pressure_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("duration_min__range", (0.001, 100000))),
                        name="treatmentstep_duration_min_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("almen_mm__range", (0.01, 3))),
                        name="treatmentstep_almen_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("coverage_pct__range", (1, 5000))),
                        name="treatmentstep_coverage_pct_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("force_kn__range", (0.001, 2000))),
                        name="treatmentstep_force_kn_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("tool_radius_mm__range", (0.05, 500))),
                        name="treatmentstep_tool_radius_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("feed_mm_rev__range", (0, 50))),
                        name="treatmentstep_feed_mm_rev_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("speed_rpm__range", (0.1, 50000))),
                        name="treatmentstep_speed_rpm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("roller_diameter_mm__range", (1, 2000))),
                        name="treatmentstep_roller_diameter_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("temperature_c__range", (-273, 2000))),
                        name="treatmentstep_temperature_c_valid",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Attachment",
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
                ("search_text", models.TextField(blank=True, editable=False)),
                ("record_type", models.CharField(max_length=40, verbose_name="kind of record")),
                ("record_id", models.PositiveBigIntegerField(verbose_name="record number")),
                (
                    "file",
                    models.FileField(
                        upload_to=testdata.models.files.storage_name,
                        validators=[testdata.models.files.validate_size],
                        verbose_name="file",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=255, verbose_name="file name")),
            ],
            options={
                "verbose_name": "attachment",
                "verbose_name_plural": "attachments",
                "ordering": ["pk"],
                "indexes": [
                    models.Index(fields=["record_type", "record_id"], name="attachment_record")
                ],
            },
        ),
        migrations.CreateModel(
            name="User",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                (
                    "last_login",
                    models.DateTimeField(blank=True, null=True, verbose_name="last login"),
                ),
                (
                    "is_superuser",
                    models.BooleanField(
                        default=False,
                        help_text="Designates that this user has all permissions without explicitly assigning them.",
                        verbose_name="superuser status",
                    ),
                ),
                (
                    "username",
                    models.CharField(
                        error_messages={"unique": "A user with that username already exists."},
                        help_text="Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.",
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="username",
                    ),
                ),
                (
                    "first_name",
                    models.CharField(blank=True, max_length=150, verbose_name="first name"),
                ),
                (
                    "last_name",
                    models.CharField(blank=True, max_length=150, verbose_name="last name"),
                ),
                (
                    "email",
                    models.EmailField(blank=True, max_length=254, verbose_name="email address"),
                ),
                (
                    "is_staff",
                    models.BooleanField(
                        default=False,
                        help_text="Designates whether the user can log into this admin site.",
                        verbose_name="staff status",
                    ),
                ),
                (
                    "is_active",
                    models.BooleanField(
                        default=True,
                        help_text="Designates whether this user should be treated as active. Unselect this instead of deleting accounts.",
                        verbose_name="active",
                    ),
                ),
                (
                    "date_joined",
                    models.DateTimeField(
                        default=django.utils.timezone.now, verbose_name="date joined"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("reader", "reader"),
                            ("technician", "technician"),
                            ("curator", "curator"),
                            ("admin", "admin"),
                        ],
                        default="reader",
                        max_length=20,
                        verbose_name="role",
                    ),
                ),
                (
                    "groups",
                    models.ManyToManyField(
                        blank=True,
                        help_text="The groups this user belongs to. A user will get all permissions granted to each of their groups.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.group",
                        verbose_name="groups",
                    ),
                ),
                (
                    "user_permissions",
                    models.ManyToManyField(
                        blank=True,
                        help_text="Specific permissions for this user.",
                        related_name="user_set",
                        related_query_name="user",
                        to="auth.permission",
                        verbose_name="user permissions",
                    ),
                ),
            ],
            options={
                "verbose_name": "user",
                "verbose_name_plural": "users",
                "ordering": ["username"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("role__in", ["reader", "technician", "curator", "admin"])
                        ),
                        name="user_role_valid",
                    )
                ],
            },
            managers=[
                ("objects", django.contrib.auth.models.UserManager()),
            ],
        ),
        migrations.CreateModel(
            name="HistoricalSource",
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
                ("code", models.CharField(db_index=True, max_length=60, verbose_name="short name")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("lab", "lab project"),
                            ("published", "published"),
                            ("synthetic", "synthetic"),
                        ],
                        default="lab",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("title", models.CharField(blank=True, max_length=500, verbose_name="title")),
                ("authors", models.CharField(blank=True, max_length=500, verbose_name="authors")),
                (
                    "publication",
                    models.CharField(blank=True, max_length=300, verbose_name="published in"),
                ),
                (
                    "year",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="year"),
                ),
                ("doi", models.CharField(blank=True, max_length=200, verbose_name="DOI")),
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical source",
                "verbose_name_plural": "historical sources",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalGeometry",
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
                    "name",
                    models.CharField(
                        blank=True,
                        help_text="Optional: a drawing number, say.",
                        max_length=100,
                        verbose_name="name",
                    ),
                ),
                (
                    "notch",
                    models.CharField(
                        choices=[
                            ("none", "smooth"),
                            ("semicircular", "semicircular groove"),
                            ("u", "U groove"),
                            ("v", "V groove"),
                            ("thread", "metric thread"),
                            ("hole", "cross hole"),
                            ("fillet", "shoulder fillet"),
                        ],
                        max_length=20,
                        verbose_name="notch",
                    ),
                ),
                (
                    "outer_diameter_mm",
                    models.FloatField(blank=True, null=True, verbose_name="outer diameter, mm"),
                ),
                (
                    "bore_mm",
                    models.FloatField(
                        blank=True,
                        help_text="0 for a solid bar.",
                        null=True,
                        verbose_name="bore, mm",
                    ),
                ),
                (
                    "section_diameter_mm",
                    models.FloatField(
                        blank=True, null=True, verbose_name="diameter at the notch root, mm"
                    ),
                ),
                (
                    "notch_depth_mm",
                    models.FloatField(blank=True, null=True, verbose_name="notch depth, mm"),
                ),
                (
                    "notch_radius_mm",
                    models.FloatField(blank=True, null=True, verbose_name="notch radius, mm"),
                ),
                (
                    "flank_angle_deg",
                    models.FloatField(
                        blank=True, null=True, verbose_name="angle between the flanks, °"
                    ),
                ),
                ("pitch_mm", models.FloatField(blank=True, null=True, verbose_name="pitch, mm")),
                (
                    "hole_diameter_mm",
                    models.FloatField(blank=True, null=True, verbose_name="hole diameter, mm"),
                ),
                (
                    "stated_kt",
                    models.FloatField(
                        blank=True,
                        help_text="On the net section.",
                        null=True,
                        verbose_name="stated Kt",
                    ),
                ),
                (
                    "stated_kt_loading",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("bending", "bending"),
                            ("axial", "axial"),
                            ("torsion", "torsion"),
                        ],
                        max_length=20,
                        verbose_name="loading of the stated Kt",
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
                    "source",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.source",
                        verbose_name="source",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical geometry",
                "verbose_name_plural": "historical geometries",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalMaterial",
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
                    "approved_at",
                    models.DateTimeField(
                        blank=True, editable=False, null=True, verbose_name="approved"
                    ),
                ),
                ("grade", models.CharField(db_index=True, max_length=100, verbose_name="grade")),
                (
                    "material_class",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("steel", "steel"),
                            ("cast-iron", "cast iron"),
                            ("titanium", "titanium alloy"),
                            ("aluminium", "aluminium alloy"),
                            ("nickel", "nickel alloy"),
                            ("copper", "copper alloy"),
                            ("magnesium", "magnesium alloy"),
                            ("other", "other"),
                        ],
                        max_length=20,
                        verbose_name="class",
                    ),
                ),
                ("standard", models.CharField(blank=True, max_length=100, verbose_name="standard")),
                (
                    "aliases",
                    models.CharField(
                        blank=True,
                        help_text="Separate them with semicolons.",
                        max_length=1000,
                        verbose_name="other names",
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
                    "approved_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="approved by",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical material",
                "verbose_name_plural": "historical materials",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Material",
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
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "approved_at",
                    models.DateTimeField(
                        blank=True, editable=False, null=True, verbose_name="approved"
                    ),
                ),
                (
                    "approved_by",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="approved by",
                    ),
                ),
                ("grade", models.CharField(max_length=100, unique=True, verbose_name="grade")),
                (
                    "material_class",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("steel", "steel"),
                            ("cast-iron", "cast iron"),
                            ("titanium", "titanium alloy"),
                            ("aluminium", "aluminium alloy"),
                            ("nickel", "nickel alloy"),
                            ("copper", "copper alloy"),
                            ("magnesium", "magnesium alloy"),
                            ("other", "other"),
                        ],
                        max_length=20,
                        verbose_name="class",
                    ),
                ),
                ("standard", models.CharField(blank=True, max_length=100, verbose_name="standard")),
                (
                    "aliases",
                    models.CharField(
                        blank=True,
                        help_text="Separate them with semicolons.",
                        max_length=1000,
                        verbose_name="other names",
                    ),
                ),
            ],
            options={
                "verbose_name": "material",
                "verbose_name_plural": "materials",
                "ordering": ["grade"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "material_class__in",
                                [
                                    "steel",
                                    "cast-iron",
                                    "titanium",
                                    "aluminium",
                                    "nickel",
                                    "copper",
                                    "magnesium",
                                    "other",
                                    "",
                                ],
                            )
                        ),
                        name="material_material_class_valid",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalLot",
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
                    "approved_at",
                    models.DateTimeField(
                        blank=True, editable=False, null=True, verbose_name="approved"
                    ),
                ),
                (
                    "code",
                    models.CharField(blank=True, max_length=100, verbose_name="heat or lot name"),
                ),
                (
                    "condition",
                    models.CharField(blank=True, max_length=300, verbose_name="condition"),
                ),
                (
                    "modulus_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="Young's modulus E, MPa"),
                ),
                (
                    "poisson_ratio",
                    models.FloatField(blank=True, null=True, verbose_name="Poisson's ratio ν"),
                ),
                (
                    "yield_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="yield strength, MPa"),
                ),
                (
                    "ultimate_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="ultimate strength, MPa"),
                ),
                (
                    "true_fracture_strength_mpa",
                    models.FloatField(
                        blank=True, null=True, verbose_name="true fracture strength, MPa"
                    ),
                ),
                (
                    "elongation_pct",
                    models.FloatField(blank=True, null=True, verbose_name="elongation, %"),
                ),
                (
                    "area_reduction_pct",
                    models.FloatField(blank=True, null=True, verbose_name="reduction of area, %"),
                ),
                (
                    "notch_sensitivity",
                    models.FloatField(blank=True, null=True, verbose_name="notch sensitivity q"),
                ),
                (
                    "k_prime_mpa",
                    models.FloatField(
                        blank=True, null=True, verbose_name="cyclic strength coefficient K′, MPa"
                    ),
                ),
                (
                    "n_prime",
                    models.FloatField(
                        blank=True, null=True, verbose_name="cyclic hardening exponent n′"
                    ),
                ),
                (
                    "sigma_f_mpa",
                    models.FloatField(
                        blank=True, null=True, verbose_name="fatigue strength coefficient σf′, MPa"
                    ),
                ),
                (
                    "b",
                    models.FloatField(
                        blank=True, null=True, verbose_name="fatigue strength exponent b"
                    ),
                ),
                (
                    "epsilon_f",
                    models.FloatField(
                        blank=True, null=True, verbose_name="fatigue ductility coefficient εf′"
                    ),
                ),
                (
                    "c",
                    models.FloatField(
                        blank=True, null=True, verbose_name="fatigue ductility exponent c"
                    ),
                ),
                (
                    "cyclic_origin",
                    models.CharField(
                        blank=True, max_length=500, verbose_name="origin of the cyclic constants"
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
                    "approved_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="approved by",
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
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Where the properties come from.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.source",
                        verbose_name="source",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical lot",
                "verbose_name_plural": "historical lots",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Lot",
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
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "approved_at",
                    models.DateTimeField(
                        blank=True, editable=False, null=True, verbose_name="approved"
                    ),
                ),
                (
                    "approved_by",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="approved by",
                    ),
                ),
                (
                    "material",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lots",
                        to="testdata.material",
                        verbose_name="material",
                    ),
                ),
                (
                    "code",
                    models.CharField(blank=True, max_length=100, verbose_name="heat or lot name"),
                ),
                (
                    "condition",
                    models.CharField(blank=True, max_length=300, verbose_name="condition"),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        help_text="Where the properties come from.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lots",
                        to="testdata.source",
                        verbose_name="source",
                    ),
                ),
                (
                    "modulus_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="Young's modulus E, MPa"),
                ),
                (
                    "poisson_ratio",
                    models.FloatField(blank=True, null=True, verbose_name="Poisson's ratio ν"),
                ),
                (
                    "yield_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="yield strength, MPa"),
                ),
                (
                    "ultimate_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="ultimate strength, MPa"),
                ),
                (
                    "true_fracture_strength_mpa",
                    models.FloatField(
                        blank=True, null=True, verbose_name="true fracture strength, MPa"
                    ),
                ),
                (
                    "elongation_pct",
                    models.FloatField(blank=True, null=True, verbose_name="elongation, %"),
                ),
                (
                    "area_reduction_pct",
                    models.FloatField(blank=True, null=True, verbose_name="reduction of area, %"),
                ),
                (
                    "notch_sensitivity",
                    models.FloatField(blank=True, null=True, verbose_name="notch sensitivity q"),
                ),
                (
                    "k_prime_mpa",
                    models.FloatField(
                        blank=True, null=True, verbose_name="cyclic strength coefficient K′, MPa"
                    ),
                ),
                (
                    "n_prime",
                    models.FloatField(
                        blank=True, null=True, verbose_name="cyclic hardening exponent n′"
                    ),
                ),
                (
                    "sigma_f_mpa",
                    models.FloatField(
                        blank=True, null=True, verbose_name="fatigue strength coefficient σf′, MPa"
                    ),
                ),
                (
                    "b",
                    models.FloatField(
                        blank=True, null=True, verbose_name="fatigue strength exponent b"
                    ),
                ),
                (
                    "epsilon_f",
                    models.FloatField(
                        blank=True, null=True, verbose_name="fatigue ductility coefficient εf′"
                    ),
                ),
                (
                    "c",
                    models.FloatField(
                        blank=True, null=True, verbose_name="fatigue ductility exponent c"
                    ),
                ),
                (
                    "cyclic_origin",
                    models.CharField(
                        blank=True, max_length=500, verbose_name="origin of the cyclic constants"
                    ),
                ),
            ],
            options={
                "verbose_name": "lot",
                "verbose_name_plural": "lots",
                "ordering": ["material__grade", "code", "pk"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("yield_mpa__lte", models.F("ultimate_mpa"))),
                        name="lot_yield_below_ultimate",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("ultimate_mpa__lte", models.F("true_fracture_strength_mpa"))
                        ),
                        name="lot_ultimate_below_fracture",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("modulus_mpa__range", (2000, 1200000))),
                        name="lot_modulus_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("poisson_ratio__range", (0, 0.49))),
                        name="lot_poisson_ratio_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("yield_mpa__range", (10, 7000))),
                        name="lot_yield_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("ultimate_mpa__range", (10, 7000))),
                        name="lot_ultimate_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("true_fracture_strength_mpa__range", (10, 10000))),
                        name="lot_true_fracture_strength_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("elongation_pct__range", (0, 200))),
                        name="lot_elongation_pct_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("area_reduction_pct__range", (0, 100))),
                        name="lot_area_reduction_pct_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("notch_sensitivity__range", (0, 1))),
                        name="lot_notch_sensitivity_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("k_prime_mpa__range", (20, 50000))),
                        name="lot_k_prime_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("n_prime__range", (0.001, 1))), name="lot_n_prime_valid"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("sigma_f_mpa__range", (20, 50000))),
                        name="lot_sigma_f_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("b__range", (-1, -0.001))), name="lot_b_valid"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("epsilon_f__range", (0.0001, 1000))),
                        name="lot_epsilon_f_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("c__range", (-3, -0.01))), name="lot_c_valid"
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalTreatment",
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
                ("name", models.CharField(max_length=200, verbose_name="name")),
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
                    "source",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.source",
                        verbose_name="source",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical treatment",
                "verbose_name_plural": "historical treatments",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTreatmentStep",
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
                    "position",
                    models.PositiveSmallIntegerField(default=1, verbose_name="step number"),
                ),
                (
                    "process",
                    models.CharField(
                        choices=[
                            ("air-shot-peening", "air shot peening"),
                            ("hydro-shot-peening", "hydro shot peening"),
                            ("microshot-peening", "microshot peening"),
                            ("roller-burnishing", "roller burnishing"),
                            ("diamond-burnishing", "diamond burnishing"),
                            ("thread-rolling", "thread rolling"),
                            ("nitriding", "nitriding"),
                            ("carburising", "carburising"),
                            ("annealing", "annealing"),
                            ("other", "other"),
                        ],
                        max_length=30,
                        verbose_name="process",
                    ),
                ),
                (
                    "shot_min_mm",
                    models.FloatField(blank=True, null=True, verbose_name="smallest shot, mm"),
                ),
                (
                    "shot_max_mm",
                    models.FloatField(blank=True, null=True, verbose_name="largest shot, mm"),
                ),
                (
                    "pressure_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="pressure, MPa"),
                ),
                (
                    "duration_min",
                    models.FloatField(blank=True, null=True, verbose_name="duration, min"),
                ),
                (
                    "almen_mm",
                    models.FloatField(blank=True, null=True, verbose_name="Almen intensity, mm A"),
                ),
                (
                    "coverage_pct",
                    models.FloatField(blank=True, null=True, verbose_name="coverage, %"),
                ),
                ("force_kn", models.FloatField(blank=True, null=True, verbose_name="force, kN")),
                (
                    "tool_radius_mm",
                    models.FloatField(
                        blank=True, null=True, verbose_name="tool profile radius, mm"
                    ),
                ),
                (
                    "feed_mm_rev",
                    models.FloatField(blank=True, null=True, verbose_name="feed, mm/rev"),
                ),
                (
                    "speed_rpm",
                    models.FloatField(blank=True, null=True, verbose_name="speed, rev/min"),
                ),
                (
                    "passes",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="passes"),
                ),
                (
                    "roller_diameter_mm",
                    models.FloatField(blank=True, null=True, verbose_name="roller diameter, mm"),
                ),
                (
                    "rollers",
                    models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="rollers"),
                ),
                (
                    "temperature_c",
                    models.FloatField(blank=True, null=True, verbose_name="temperature, °C"),
                ),
                ("medium", models.CharField(blank=True, max_length=100, verbose_name="medium")),
                (
                    "contour_filled",
                    models.BooleanField(blank=True, null=True, verbose_name="contour filled"),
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
                    "treatment",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.treatment",
                        verbose_name="treatment",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical treatment step",
                "verbose_name_plural": "historical treatment steps",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Batch",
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
                ("search_text", models.TextField(blank=True, editable=False)),
                ("code", models.CharField(max_length=100, verbose_name="name")),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        to="testdata.source",
                        verbose_name="source",
                    ),
                ),
                (
                    "lot",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="testdata.lot",
                        verbose_name="lot",
                    ),
                ),
                (
                    "geometry",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="testdata.geometry",
                        verbose_name="geometry",
                    ),
                ),
                (
                    "treatment",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="testdata.treatment",
                        verbose_name="treatment",
                    ),
                ),
                (
                    "notch_made",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("before", "before the treatment"),
                            ("after", "after the treatment"),
                        ],
                        max_length=10,
                        verbose_name="notch made",
                    ),
                ),
                (
                    "reference",
                    models.ForeignKey(
                        blank=True,
                        help_text="The unhardened twin against which the gain is measured.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="twins",
                        to="testdata.batch",
                        verbose_name="reference batch",
                    ),
                ),
                (
                    "loading",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("bending", "bending"),
                            ("axial", "axial"),
                            ("torsion", "torsion"),
                        ],
                        max_length=20,
                        verbose_name="loading",
                    ),
                ),
                (
                    "stress_ratio",
                    models.FloatField(blank=True, null=True, verbose_name="stress ratio R"),
                ),
                (
                    "mean_stress_mpa",
                    models.FloatField(
                        blank=True,
                        help_text="R governs when both are given.",
                        null=True,
                        verbose_name="mean stress, MPa",
                    ),
                ),
                (
                    "with_nut",
                    models.BooleanField(default=False, verbose_name="loaded through a nut"),
                ),
                (
                    "control",
                    models.CharField(
                        blank=True,
                        choices=[("stress", "stress control"), ("strain", "strain control")],
                        max_length=10,
                        verbose_name="control",
                    ),
                ),
                (
                    "base_cycles",
                    models.FloatField(blank=True, null=True, verbose_name="base, cycles"),
                ),
                ("machine", models.CharField(blank=True, max_length=100, verbose_name="machine")),
                (
                    "frequency_hz",
                    models.FloatField(blank=True, null=True, verbose_name="frequency, Hz"),
                ),
                (
                    "temperature_c",
                    models.FloatField(blank=True, null=True, verbose_name="temperature, °C"),
                ),
                (
                    "started_on",
                    models.DateField(blank=True, db_index=True, null=True, verbose_name="started"),
                ),
                ("finished_on", models.DateField(blank=True, null=True, verbose_name="finished")),
                (
                    "first_stress_mpa",
                    models.FloatField(
                        blank=True, null=True, verbose_name="first staircase stress, MPa"
                    ),
                ),
                (
                    "staircase_step_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="staircase step, MPa"),
                ),
                (
                    "limit_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("staircase", "staircase (Dixon-Mood)"),
                            ("likelihood", "probit likelihood"),
                            ("random-fatigue-limit", "random fatigue limit"),
                            ("reported", "as reported"),
                        ],
                        help_text="Empty picks one that suits the tests.",
                        max_length=30,
                        verbose_name="method for the limit",
                    ),
                ),
                (
                    "sn_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("least-squares", "least squares"),
                            ("likelihood", "censored likelihood"),
                            ("random-fatigue-limit", "random fatigue limit"),
                        ],
                        help_text="Empty picks one that suits the tests.",
                        max_length=30,
                        verbose_name="method for the S-N curve",
                    ),
                ),
                (
                    "use_crack_depth",
                    models.BooleanField(
                        default=False,
                        verbose_name="use the measured crack depth as the critical depth",
                    ),
                ),
                (
                    "reported_limit_mpa",
                    models.FloatField(
                        blank=True, null=True, verbose_name="reported endurance limit, MPa"
                    ),
                ),
                (
                    "reported_gain_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="reported gain, MPa"),
                ),
                (
                    "reported_crack_depth_mm",
                    models.FloatField(
                        blank=True, null=True, verbose_name="reported crack depth, mm"
                    ),
                ),
                (
                    "reported_sn_intercept",
                    models.FloatField(
                        blank=True,
                        help_text="In lg S = A + m lg N, with S in MPa.",
                        null=True,
                        verbose_name="reported S-N line: A",
                    ),
                ),
                (
                    "reported_sn_exponent",
                    models.FloatField(blank=True, null=True, verbose_name="reported S-N line: m"),
                ),
                (
                    "reported_sn_is_range",
                    models.BooleanField(
                        default=False, verbose_name="the reported line gives the stress range"
                    ),
                ),
                (
                    "signed_off_at",
                    models.DateTimeField(
                        blank=True, editable=False, null=True, verbose_name="signed off"
                    ),
                ),
                (
                    "signed_off_by",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="signed off by",
                    ),
                ),
            ],
            options={
                "verbose_name": "batch",
                "verbose_name_plural": "batches",
                "ordering": ["-pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("code", "source"),
                        name="batch_code_unique",
                        violation_error_message="This source already has a batch of this name.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("reference", models.F("id")), _negated=True),
                        name="batch_not_own_reference",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("started_on__lte", models.F("finished_on"))),
                        name="batch_dates_in_order",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("notch_made__in", ["before", "after", ""])),
                        name="batch_notch_made_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("loading__in", ["bending", "axial", "torsion", ""])),
                        name="batch_loading_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("stress_ratio__range", (-1000, 1000))),
                        name="batch_stress_ratio_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("mean_stress_mpa__range", (-7000, 7000))),
                        name="batch_mean_stress_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("control__in", ["stress", "strain", ""])),
                        name="batch_control_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("base_cycles__range", (1, 1000000000000.0))),
                        name="batch_base_cycles_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("frequency_hz__range", (1e-05, 100000))),
                        name="batch_frequency_hz_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("temperature_c__range", (-273.15, 2000))),
                        name="batch_temperature_c_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("first_stress_mpa__range", (0.1, 7000))),
                        name="batch_first_stress_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("staircase_step_mpa__range", (0.01, 1000))),
                        name="batch_staircase_step_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "limit_method__in",
                                ["staircase", "likelihood", "random-fatigue-limit", "reported", ""],
                            )
                        ),
                        name="batch_limit_method_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "sn_method__in",
                                ["least-squares", "likelihood", "random-fatigue-limit", ""],
                            )
                        ),
                        name="batch_sn_method_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("reported_limit_mpa__range", (1, 7000))),
                        name="batch_reported_limit_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("reported_gain_mpa__range", (-7000, 7000))),
                        name="batch_reported_gain_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("reported_crack_depth_mm__range", (0.0001, 200))),
                        name="batch_reported_crack_depth_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("reported_sn_intercept__range", (0, 10))),
                        name="batch_reported_sn_intercept_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("reported_sn_exponent__range", (-2, -0.0001))),
                        name="batch_reported_sn_exponent_valid",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalBatch",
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
                ("code", models.CharField(max_length=100, verbose_name="name")),
                (
                    "notch_made",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("before", "before the treatment"),
                            ("after", "after the treatment"),
                        ],
                        max_length=10,
                        verbose_name="notch made",
                    ),
                ),
                (
                    "loading",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("bending", "bending"),
                            ("axial", "axial"),
                            ("torsion", "torsion"),
                        ],
                        max_length=20,
                        verbose_name="loading",
                    ),
                ),
                (
                    "stress_ratio",
                    models.FloatField(blank=True, null=True, verbose_name="stress ratio R"),
                ),
                (
                    "mean_stress_mpa",
                    models.FloatField(
                        blank=True,
                        help_text="R governs when both are given.",
                        null=True,
                        verbose_name="mean stress, MPa",
                    ),
                ),
                (
                    "with_nut",
                    models.BooleanField(default=False, verbose_name="loaded through a nut"),
                ),
                (
                    "control",
                    models.CharField(
                        blank=True,
                        choices=[("stress", "stress control"), ("strain", "strain control")],
                        max_length=10,
                        verbose_name="control",
                    ),
                ),
                (
                    "base_cycles",
                    models.FloatField(blank=True, null=True, verbose_name="base, cycles"),
                ),
                ("machine", models.CharField(blank=True, max_length=100, verbose_name="machine")),
                (
                    "frequency_hz",
                    models.FloatField(blank=True, null=True, verbose_name="frequency, Hz"),
                ),
                (
                    "temperature_c",
                    models.FloatField(blank=True, null=True, verbose_name="temperature, °C"),
                ),
                (
                    "started_on",
                    models.DateField(blank=True, db_index=True, null=True, verbose_name="started"),
                ),
                ("finished_on", models.DateField(blank=True, null=True, verbose_name="finished")),
                (
                    "first_stress_mpa",
                    models.FloatField(
                        blank=True, null=True, verbose_name="first staircase stress, MPa"
                    ),
                ),
                (
                    "staircase_step_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="staircase step, MPa"),
                ),
                (
                    "limit_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("staircase", "staircase (Dixon-Mood)"),
                            ("likelihood", "probit likelihood"),
                            ("random-fatigue-limit", "random fatigue limit"),
                            ("reported", "as reported"),
                        ],
                        help_text="Empty picks one that suits the tests.",
                        max_length=30,
                        verbose_name="method for the limit",
                    ),
                ),
                (
                    "sn_method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("least-squares", "least squares"),
                            ("likelihood", "censored likelihood"),
                            ("random-fatigue-limit", "random fatigue limit"),
                        ],
                        help_text="Empty picks one that suits the tests.",
                        max_length=30,
                        verbose_name="method for the S-N curve",
                    ),
                ),
                (
                    "use_crack_depth",
                    models.BooleanField(
                        default=False,
                        verbose_name="use the measured crack depth as the critical depth",
                    ),
                ),
                (
                    "reported_limit_mpa",
                    models.FloatField(
                        blank=True, null=True, verbose_name="reported endurance limit, MPa"
                    ),
                ),
                (
                    "reported_gain_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="reported gain, MPa"),
                ),
                (
                    "reported_crack_depth_mm",
                    models.FloatField(
                        blank=True, null=True, verbose_name="reported crack depth, mm"
                    ),
                ),
                (
                    "reported_sn_intercept",
                    models.FloatField(
                        blank=True,
                        help_text="In lg S = A + m lg N, with S in MPa.",
                        null=True,
                        verbose_name="reported S-N line: A",
                    ),
                ),
                (
                    "reported_sn_exponent",
                    models.FloatField(blank=True, null=True, verbose_name="reported S-N line: m"),
                ),
                (
                    "reported_sn_is_range",
                    models.BooleanField(
                        default=False, verbose_name="the reported line gives the stress range"
                    ),
                ),
                (
                    "signed_off_at",
                    models.DateTimeField(
                        blank=True, editable=False, null=True, verbose_name="signed off"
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
                    "source",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.source",
                        verbose_name="source",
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
                    "geometry",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.geometry",
                        verbose_name="geometry",
                    ),
                ),
                (
                    "treatment",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.treatment",
                        verbose_name="treatment",
                    ),
                ),
                (
                    "reference",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="The unhardened twin against which the gain is measured.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.batch",
                        verbose_name="reference batch",
                    ),
                ),
                (
                    "signed_off_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="signed off by",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical batch",
                "verbose_name_plural": "historical batches",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalAttachment",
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
                ("record_type", models.CharField(max_length=40, verbose_name="kind of record")),
                ("record_id", models.PositiveBigIntegerField(verbose_name="record number")),
                (
                    "file",
                    models.TextField(
                        max_length=100,
                        validators=[testdata.models.files.validate_size],
                        verbose_name="file",
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=255, verbose_name="file name")),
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical attachment",
                "verbose_name_plural": "historical attachments",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalDataImport",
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
                ("kind", models.CharField(max_length=30, verbose_name="kind")),
                ("name", models.CharField(max_length=255, verbose_name="file name")),
                (
                    "file",
                    models.TextField(
                        blank=True,
                        max_length=100,
                        validators=[testdata.models.files.validate_size],
                        verbose_name="file",
                    ),
                ),
                (
                    "sha256",
                    models.CharField(
                        blank=True,
                        db_index=True,
                        editable=False,
                        max_length=64,
                        verbose_name="checksum",
                    ),
                ),
                ("choices", models.JSONField(blank=True, default=dict, verbose_name="choices")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("draft", "not yet imported"),
                            ("committed", "imported"),
                            ("undone", "undone"),
                        ],
                        default="draft",
                        editable=False,
                        max_length=20,
                        verbose_name="status",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical import",
                "verbose_name_plural": "historical imports",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalStressMeasurement",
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
                ("label", models.CharField(blank=True, max_length=100, verbose_name="label")),
                (
                    "place",
                    models.CharField(
                        choices=[
                            ("root", "notch root"),
                            ("smooth", "smooth surface"),
                            ("witness", "witness"),
                        ],
                        max_length=10,
                        verbose_name="place",
                    ),
                ),
                (
                    "component",
                    models.CharField(
                        choices=[("axial", "axial"), ("hoop", "hoop")],
                        default="axial",
                        max_length=10,
                        verbose_name="component",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("ring-and-strip", "ring and strip"),
                            ("x-ray", "X-ray diffraction"),
                            ("hole-drilling", "hole drilling"),
                            ("calculated", "calculated by the source"),
                            ("other", "other"),
                        ],
                        max_length=20,
                        verbose_name="method",
                    ),
                ),
                (
                    "preferred",
                    models.BooleanField(
                        default=False,
                        help_text="The one that the batch's results use.",
                        verbose_name="preferred",
                    ),
                ),
                (
                    "witness_outer_diameter_mm",
                    models.FloatField(
                        blank=True, null=True, verbose_name="witness outer diameter, mm"
                    ),
                ),
                (
                    "witness_bore_mm",
                    models.FloatField(blank=True, null=True, verbose_name="witness bore, mm"),
                ),
                (
                    "profile",
                    models.JSONField(
                        blank=True,
                        help_text="Lists of depth_mm, stress_mpa and, optionally, uncertainty_mpa.",
                        null=True,
                        verbose_name="profile",
                    ),
                ),
                ("readings", models.JSONField(blank=True, null=True, verbose_name="raw readings")),
                (
                    "extension",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("hold", "hold the last stress"),
                            ("zero", "take the stress as zero"),
                        ],
                        help_text="Only for a root profile that ends above the critical depth.",
                        max_length=10,
                        verbose_name="below the last point",
                    ),
                ),
                (
                    "reported_surface_stress_mpa",
                    models.FloatField(
                        blank=True, null=True, verbose_name="reported surface stress, MPa"
                    ),
                ),
                (
                    "reported_average_stress_mpa",
                    models.FloatField(
                        blank=True, null=True, verbose_name="reported average stress σ̄, MPa"
                    ),
                ),
                ("operator", models.CharField(blank=True, max_length=100, verbose_name="operator")),
                ("measured_on", models.DateField(blank=True, null=True, verbose_name="date")),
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
                    "batch",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.batch",
                        verbose_name="batch",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        help_text="Only if it is not the batch's source.",
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.source",
                        verbose_name="source",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical stress measurement",
                "verbose_name_plural": "historical stress measurements",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="StressMeasurement",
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
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "batch",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="measurements",
                        to="testdata.batch",
                        verbose_name="batch",
                    ),
                ),
                ("label", models.CharField(blank=True, max_length=100, verbose_name="label")),
                (
                    "place",
                    models.CharField(
                        choices=[
                            ("root", "notch root"),
                            ("smooth", "smooth surface"),
                            ("witness", "witness"),
                        ],
                        max_length=10,
                        verbose_name="place",
                    ),
                ),
                (
                    "component",
                    models.CharField(
                        choices=[("axial", "axial"), ("hoop", "hoop")],
                        default="axial",
                        max_length=10,
                        verbose_name="component",
                    ),
                ),
                (
                    "method",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("ring-and-strip", "ring and strip"),
                            ("x-ray", "X-ray diffraction"),
                            ("hole-drilling", "hole drilling"),
                            ("calculated", "calculated by the source"),
                            ("other", "other"),
                        ],
                        max_length=20,
                        verbose_name="method",
                    ),
                ),
                (
                    "preferred",
                    models.BooleanField(
                        default=False,
                        help_text="The one that the batch's results use.",
                        verbose_name="preferred",
                    ),
                ),
                (
                    "witness_outer_diameter_mm",
                    models.FloatField(
                        blank=True, null=True, verbose_name="witness outer diameter, mm"
                    ),
                ),
                (
                    "witness_bore_mm",
                    models.FloatField(blank=True, null=True, verbose_name="witness bore, mm"),
                ),
                (
                    "profile",
                    models.JSONField(
                        blank=True,
                        help_text="Lists of depth_mm, stress_mpa and, optionally, uncertainty_mpa.",
                        null=True,
                        verbose_name="profile",
                    ),
                ),
                ("readings", models.JSONField(blank=True, null=True, verbose_name="raw readings")),
                (
                    "extension",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("hold", "hold the last stress"),
                            ("zero", "take the stress as zero"),
                        ],
                        help_text="Only for a root profile that ends above the critical depth.",
                        max_length=10,
                        verbose_name="below the last point",
                    ),
                ),
                (
                    "reported_surface_stress_mpa",
                    models.FloatField(
                        blank=True, null=True, verbose_name="reported surface stress, MPa"
                    ),
                ),
                (
                    "reported_average_stress_mpa",
                    models.FloatField(
                        blank=True, null=True, verbose_name="reported average stress σ̄, MPa"
                    ),
                ),
                ("operator", models.CharField(blank=True, max_length=100, verbose_name="operator")),
                ("measured_on", models.DateField(blank=True, null=True, verbose_name="date")),
                (
                    "source",
                    models.ForeignKey(
                        blank=True,
                        help_text="Only if it is not the batch's source.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="measurements",
                        to="testdata.source",
                        verbose_name="source",
                    ),
                ),
            ],
            options={
                "verbose_name": "stress measurement",
                "verbose_name_plural": "stress measurements",
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("preferred", True)),
                        fields=("batch",),
                        name="measurement_one_preferred",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("witness_bore_mm__lt", models.F("witness_outer_diameter_mm"))
                        ),
                        name="measurement_witness_has_a_wall",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("profile__isnull", True), ("readings__isnull", True), _connector="OR"
                        ),
                        name="measurement_points_or_readings",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("place__in", ["root", "smooth", "witness"])),
                        name="stressmeasurement_place_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("component__in", ["axial", "hoop"])),
                        name="stressmeasurement_component_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "method__in",
                                [
                                    "ring-and-strip",
                                    "x-ray",
                                    "hole-drilling",
                                    "calculated",
                                    "other",
                                    "",
                                ],
                            )
                        ),
                        name="stressmeasurement_method_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("witness_outer_diameter_mm__range", (0.1, 5000))),
                        name="stressmeasurement_witness_outer_diameter_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("witness_bore_mm__range", (0, 5000))),
                        name="stressmeasurement_witness_bore_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("extension__in", ["hold", "zero", ""])),
                        name="stressmeasurement_extension_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("reported_surface_stress_mpa__range", (-10000, 10000))),
                        name="stressmeasurement_reported_surface_stress_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("reported_average_stress_mpa__range", (-10000, 10000))),
                        name="stressmeasurement_reported_average_stress_mpa_valid",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalSavedReport",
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
                    "kind",
                    models.CharField(
                        choices=[("batch", "batch"), ("prediction", "prediction")],
                        editable=False,
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("title", models.CharField(max_length=300, verbose_name="title")),
                ("inputs", models.JSONField(editable=False, verbose_name="inputs")),
                ("results", models.JSONField(editable=False, verbose_name="results")),
                (
                    "program_version",
                    models.CharField(editable=False, max_length=30, verbose_name="program version"),
                ),
                ("file", models.TextField(editable=False, max_length=100, verbose_name="file")),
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
                    "batch",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.batch",
                        verbose_name="batch",
                    ),
                ),
                (
                    "saved_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="saved by",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical saved report",
                "verbose_name_plural": "historical saved reports",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="SavedReport",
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
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[("batch", "batch"), ("prediction", "prediction")],
                        editable=False,
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("title", models.CharField(max_length=300, verbose_name="title")),
                (
                    "batch",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reports",
                        to="testdata.batch",
                        verbose_name="batch",
                    ),
                ),
                ("inputs", models.JSONField(editable=False, verbose_name="inputs")),
                ("results", models.JSONField(editable=False, verbose_name="results")),
                (
                    "program_version",
                    models.CharField(editable=False, max_length=30, verbose_name="program version"),
                ),
                (
                    "file",
                    models.FileField(
                        editable=False,
                        upload_to=testdata.models.files.storage_name,
                        verbose_name="file",
                    ),
                ),
                (
                    "saved_by",
                    models.ForeignKey(
                        blank=True,
                        editable=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="saved by",
                    ),
                ),
            ],
            options={
                "verbose_name": "saved report",
                "verbose_name_plural": "saved reports",
                "ordering": ["-pk"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("kind__in", ["batch", "prediction"])),
                        name="savedreport_kind_valid",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalSpecimen",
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
                ("label", models.CharField(max_length=100, verbose_name="label")),
                (
                    "outer_diameter_mm",
                    models.FloatField(
                        blank=True, null=True, verbose_name="measured outer diameter, mm"
                    ),
                ),
                (
                    "section_diameter_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        verbose_name="measured diameter at the notch root, mm",
                    ),
                ),
                (
                    "bore_mm",
                    models.FloatField(blank=True, null=True, verbose_name="measured bore, mm"),
                ),
                (
                    "notch_radius_mm",
                    models.FloatField(
                        blank=True, null=True, verbose_name="measured notch radius, mm"
                    ),
                ),
                (
                    "roughness_um",
                    models.FloatField(blank=True, null=True, verbose_name="roughness Ra, µm"),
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
                    "batch",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.batch",
                        verbose_name="batch",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical specimen",
                "verbose_name_plural": "historical specimens",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Specimen",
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
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "batch",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="specimens",
                        to="testdata.batch",
                        verbose_name="batch",
                    ),
                ),
                ("label", models.CharField(max_length=100, verbose_name="label")),
                (
                    "outer_diameter_mm",
                    models.FloatField(
                        blank=True, null=True, verbose_name="measured outer diameter, mm"
                    ),
                ),
                (
                    "section_diameter_mm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        verbose_name="measured diameter at the notch root, mm",
                    ),
                ),
                (
                    "bore_mm",
                    models.FloatField(blank=True, null=True, verbose_name="measured bore, mm"),
                ),
                (
                    "notch_radius_mm",
                    models.FloatField(
                        blank=True, null=True, verbose_name="measured notch radius, mm"
                    ),
                ),
                (
                    "roughness_um",
                    models.FloatField(blank=True, null=True, verbose_name="roughness Ra, µm"),
                ),
            ],
            options={
                "verbose_name": "specimen",
                "verbose_name_plural": "specimens",
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("batch", "label"),
                        name="specimen_label_unique",
                        violation_error_message="The batch already has a specimen with this label.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("outer_diameter_mm__range", (0.01, 5000))),
                        name="specimen_outer_diameter_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("section_diameter_mm__range", (0.01, 5000))),
                        name="specimen_section_diameter_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("bore_mm__range", (0, 5000))),
                        name="specimen_bore_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("notch_radius_mm__range", (0.001, 2500))),
                        name="specimen_notch_radius_mm_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("roughness_um__range", (0, 500))),
                        name="specimen_roughness_um_valid",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalFatigueTest",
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
                    "run",
                    models.PositiveSmallIntegerField(
                        default=1,
                        help_text="1 for the specimen's first test, 2 for a re-test.",
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="run",
                    ),
                ),
                (
                    "stress_amplitude_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="stress amplitude, MPa"),
                ),
                (
                    "strain_amplitude",
                    models.FloatField(
                        blank=True,
                        help_text="As a fraction: 0.004 for 0.4 %.",
                        null=True,
                        verbose_name="strain amplitude",
                    ),
                ),
                (
                    "mean_stress_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="mean stress, MPa"),
                ),
                ("cycles", models.FloatField(blank=True, null=True, verbose_name="cycles")),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("fracture", "fracture"),
                            ("runout", "run-out"),
                            ("invalid", "invalid"),
                        ],
                        max_length=10,
                        verbose_name="outcome",
                    ),
                ),
                (
                    "failure_criterion",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("separation", "separation"),
                            ("crack", "crack of a set size"),
                            ("load-drop", "drop in load or stiffness"),
                        ],
                        max_length=20,
                        verbose_name="failure criterion",
                    ),
                ),
                (
                    "crack_depth_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Of the non-propagating crack that a run-out left, seen once it is broken.",
                        null=True,
                        verbose_name="crack depth, mm",
                    ),
                ),
                ("operator", models.CharField(blank=True, max_length=100, verbose_name="operator")),
                ("tested_on", models.DateField(blank=True, null=True, verbose_name="date")),
                (
                    "exclusion_reason",
                    models.CharField(
                        blank=True,
                        help_text="A test with a reason stays on the charts and out of the fits.",
                        max_length=500,
                        verbose_name="reason for exclusion",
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
                    "specimen",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.specimen",
                        verbose_name="specimen",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical fatigue test",
                "verbose_name_plural": "historical fatigue tests",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="FatigueTest",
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
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "specimen",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tests",
                        to="testdata.specimen",
                        verbose_name="specimen",
                    ),
                ),
                (
                    "run",
                    models.PositiveSmallIntegerField(
                        default=1,
                        help_text="1 for the specimen's first test, 2 for a re-test.",
                        validators=[django.core.validators.MinValueValidator(1)],
                        verbose_name="run",
                    ),
                ),
                (
                    "stress_amplitude_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="stress amplitude, MPa"),
                ),
                (
                    "strain_amplitude",
                    models.FloatField(
                        blank=True,
                        help_text="As a fraction: 0.004 for 0.4 %.",
                        null=True,
                        verbose_name="strain amplitude",
                    ),
                ),
                (
                    "mean_stress_mpa",
                    models.FloatField(blank=True, null=True, verbose_name="mean stress, MPa"),
                ),
                ("cycles", models.FloatField(blank=True, null=True, verbose_name="cycles")),
                (
                    "outcome",
                    models.CharField(
                        choices=[
                            ("fracture", "fracture"),
                            ("runout", "run-out"),
                            ("invalid", "invalid"),
                        ],
                        max_length=10,
                        verbose_name="outcome",
                    ),
                ),
                (
                    "failure_criterion",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("separation", "separation"),
                            ("crack", "crack of a set size"),
                            ("load-drop", "drop in load or stiffness"),
                        ],
                        max_length=20,
                        verbose_name="failure criterion",
                    ),
                ),
                (
                    "crack_depth_mm",
                    models.FloatField(
                        blank=True,
                        help_text="Of the non-propagating crack that a run-out left, seen once it is broken.",
                        null=True,
                        verbose_name="crack depth, mm",
                    ),
                ),
                ("operator", models.CharField(blank=True, max_length=100, verbose_name="operator")),
                ("tested_on", models.DateField(blank=True, null=True, verbose_name="date")),
                (
                    "exclusion_reason",
                    models.CharField(
                        blank=True,
                        help_text="A test with a reason stays on the charts and out of the fits.",
                        max_length=500,
                        verbose_name="reason for exclusion",
                    ),
                ),
            ],
            options={
                "verbose_name": "fatigue test",
                "verbose_name_plural": "fatigue tests",
                "ordering": ["pk"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("specimen", "run"),
                        name="test_run_unique",
                        violation_error_message="This run of the specimen is already recorded.",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("run__gte", 1)), name="test_run_counts_from_one"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("stress_amplitude_mpa__isnull", False),
                            ("strain_amplitude__isnull", False),
                            _connector="OR",
                        ),
                        name="test_has_amplitude",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("outcome", "invalid"),
                            models.Q(("cycles__gt", 0), ("cycles__isnull", False)),
                            _connector="OR",
                        ),
                        name="test_has_life",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("stress_amplitude_mpa__range", (0.001, 10000))),
                        name="fatiguetest_stress_amplitude_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("strain_amplitude__range", (1e-07, 0.5))),
                        name="fatiguetest_strain_amplitude_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("mean_stress_mpa__range", (-10000, 10000))),
                        name="fatiguetest_mean_stress_mpa_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("cycles__range", (0, 10000000000000.0))),
                        name="fatiguetest_cycles_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("outcome__in", ["fracture", "runout", "invalid"])),
                        name="fatiguetest_outcome_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("failure_criterion__in", ["separation", "crack", "load-drop", ""])
                        ),
                        name="fatiguetest_failure_criterion_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("crack_depth_mm__range", (0, 2500))),
                        name="fatiguetest_crack_depth_mm_valid",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalReportedValue",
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
                    "kind",
                    models.CharField(
                        choices=[
                            ("psi", "coefficient ψ̄, average criterion"),
                            ("psi-surface", "coefficient ψ, surface criterion"),
                            ("psi-assumed", "coefficient ψ̄ assumed for a prediction"),
                            ("mean-psi", "mean ψ̄ of the source's batches"),
                            ("kt", "concentration factor Kt"),
                            ("critical-depth", "critical depth, mm"),
                            ("predicted-gain", "predicted gain, MPa"),
                            ("kf", "measured Kf"),
                            ("kf-sensitivity", "Kf by notch sensitivity"),
                            ("kf-siebel-stieler", "Kf by Siebel-Stieler"),
                            ("kf-heywood", "Kf by Heywood"),
                            ("strain-neuber", "local strain by Neuber"),
                            ("strain-glinka", "local strain by Glinka"),
                        ],
                        max_length=30,
                        verbose_name="quantity",
                    ),
                ),
                ("value", models.FloatField(verbose_name="value")),
                (
                    "decimals",
                    models.PositiveSmallIntegerField(
                        help_text="Sets how closely the computed value must agree.",
                        validators=[django.core.validators.MaxValueValidator(12)],
                        verbose_name="decimals printed",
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
                    "source",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.source",
                        verbose_name="source",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.batch",
                        verbose_name="batch",
                    ),
                ),
                (
                    "test",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="testdata.fatiguetest",
                        verbose_name="fatigue test",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical reported value",
                "verbose_name_plural": "historical reported values",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="ReportedValue",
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
                ("search_text", models.TextField(blank=True, editable=False)),
                (
                    "source",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reported_values",
                        to="testdata.source",
                        verbose_name="source",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reported_values",
                        to="testdata.batch",
                        verbose_name="batch",
                    ),
                ),
                (
                    "test",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reported_values",
                        to="testdata.fatiguetest",
                        verbose_name="fatigue test",
                    ),
                ),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("psi", "coefficient ψ̄, average criterion"),
                            ("psi-surface", "coefficient ψ, surface criterion"),
                            ("psi-assumed", "coefficient ψ̄ assumed for a prediction"),
                            ("mean-psi", "mean ψ̄ of the source's batches"),
                            ("kt", "concentration factor Kt"),
                            ("critical-depth", "critical depth, mm"),
                            ("predicted-gain", "predicted gain, MPa"),
                            ("kf", "measured Kf"),
                            ("kf-sensitivity", "Kf by notch sensitivity"),
                            ("kf-siebel-stieler", "Kf by Siebel-Stieler"),
                            ("kf-heywood", "Kf by Heywood"),
                            ("strain-neuber", "local strain by Neuber"),
                            ("strain-glinka", "local strain by Glinka"),
                        ],
                        max_length=30,
                        verbose_name="quantity",
                    ),
                ),
                ("value", models.FloatField(verbose_name="value")),
                (
                    "decimals",
                    models.PositiveSmallIntegerField(
                        help_text="Sets how closely the computed value must agree.",
                        validators=[django.core.validators.MaxValueValidator(12)],
                        verbose_name="decimals printed",
                    ),
                ),
            ],
            options={
                "verbose_name": "reported value",
                "verbose_name_plural": "reported values",
                "ordering": ["pk"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            (
                                "kind__in",
                                [
                                    "psi",
                                    "psi-surface",
                                    "psi-assumed",
                                    "mean-psi",
                                    "kt",
                                    "critical-depth",
                                    "predicted-gain",
                                    "kf",
                                    "kf-sensitivity",
                                    "kf-siebel-stieler",
                                    "kf-heywood",
                                    "strain-neuber",
                                    "strain-glinka",
                                ],
                            )
                        ),
                        name="reportedvalue_kind_valid",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("value__range", (-1000000.0, 1000000.0))),
                        name="reportedvalue_value_valid",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="BatchSummary",
            fields=[
                (
                    "batch",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="summary",
                        serialize=False,
                        to="testdata.batch",
                    ),
                ),
                ("program_version", models.CharField(max_length=30)),
                ("synthetic", models.BooleanField(verbose_name="synthetic")),
                ("lot_unapproved", models.BooleanField(verbose_name="unapproved lot")),
                (
                    "loading_class",
                    models.CharField(blank=True, max_length=80, verbose_name="loading class"),
                ),
                ("test_count", models.PositiveIntegerField(verbose_name="tests")),
                (
                    "section_diameter_mm",
                    models.FloatField(null=True, verbose_name="section diameter, mm"),
                ),
                ("notch_radius_mm", models.FloatField(null=True, verbose_name="notch radius, mm")),
                ("kt", models.FloatField(null=True, verbose_name="Kt")),
                (
                    "kt_origin",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("tests", "from the tests"),
                            ("reported", "reported"),
                            ("limits", "from the two limits"),
                            ("root-profile", "from the root profile"),
                            ("smooth-profile", "from the smooth-surface profile"),
                            ("witness-profile", "from the witness profile"),
                            ("finite-elements", "by finite elements"),
                            ("handbook", "by a handbook fit"),
                            ("stated", "as stated"),
                            ("formula", "by the formula"),
                            ("crack", "from the measured crack"),
                        ],
                        max_length=20,
                    ),
                ),
                ("limit_mpa", models.FloatField(null=True, verbose_name="endurance limit, MPa")),
                (
                    "limit_origin",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("tests", "from the tests"),
                            ("reported", "reported"),
                            ("limits", "from the two limits"),
                            ("root-profile", "from the root profile"),
                            ("smooth-profile", "from the smooth-surface profile"),
                            ("witness-profile", "from the witness profile"),
                            ("finite-elements", "by finite elements"),
                            ("handbook", "by a handbook fit"),
                            ("stated", "as stated"),
                            ("formula", "by the formula"),
                            ("crack", "from the measured crack"),
                        ],
                        max_length=20,
                    ),
                ),
                ("gain_mpa", models.FloatField(null=True, verbose_name="gain Δσ, MPa")),
                (
                    "gain_origin",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("tests", "from the tests"),
                            ("reported", "reported"),
                            ("limits", "from the two limits"),
                            ("root-profile", "from the root profile"),
                            ("smooth-profile", "from the smooth-surface profile"),
                            ("witness-profile", "from the witness profile"),
                            ("finite-elements", "by finite elements"),
                            ("handbook", "by a handbook fit"),
                            ("stated", "as stated"),
                            ("formula", "by the formula"),
                            ("crack", "from the measured crack"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "formula_depth_mm",
                    models.FloatField(null=True, verbose_name="critical depth by the formula, mm"),
                ),
                (
                    "crack_depth_mm",
                    models.FloatField(null=True, verbose_name="measured crack depth, mm"),
                ),
                (
                    "surface_stress_mpa",
                    models.FloatField(null=True, verbose_name="surface stress, MPa"),
                ),
                (
                    "average_stress_mpa",
                    models.FloatField(null=True, verbose_name="average stress σ̄, MPa"),
                ),
                (
                    "stress_origin",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("tests", "from the tests"),
                            ("reported", "reported"),
                            ("limits", "from the two limits"),
                            ("root-profile", "from the root profile"),
                            ("smooth-profile", "from the smooth-surface profile"),
                            ("witness-profile", "from the witness profile"),
                            ("finite-elements", "by finite elements"),
                            ("handbook", "by a handbook fit"),
                            ("stated", "as stated"),
                            ("formula", "by the formula"),
                            ("crack", "from the measured crack"),
                        ],
                        max_length=20,
                    ),
                ),
                ("psi", models.FloatField(null=True, verbose_name="coefficient ψ̄")),
                ("psi_surface", models.FloatField(null=True, verbose_name="surface coefficient ψ")),
            ],
            options={
                "indexes": [
                    models.Index(
                        fields=[
                            "loading_class",
                            "synthetic",
                            "kt_origin",
                            "psi",
                            "kt",
                            "lot_unapproved",
                            "section_diameter_mm",
                            "average_stress_mpa",
                            "batch",
                        ],
                        name="summary_calibration",
                    ),
                    models.Index(
                        models.Func("limit_mpa", template="COALESCE(%(expressions)s, 1e300)"),
                        models.F("batch"),
                        name="sort_limit_mpa_0",
                    ),
                    models.Index(
                        models.Func("limit_mpa", template="COALESCE(-%(expressions)s, 1e300)"),
                        models.F("batch"),
                        name="sort_limit_mpa_1",
                    ),
                    models.Index(
                        models.Func("gain_mpa", template="COALESCE(%(expressions)s, 1e300)"),
                        models.F("batch"),
                        name="sort_gain_mpa_0",
                    ),
                    models.Index(
                        models.Func("gain_mpa", template="COALESCE(-%(expressions)s, 1e300)"),
                        models.F("batch"),
                        name="sort_gain_mpa_1",
                    ),
                    models.Index(
                        models.Func(
                            "average_stress_mpa", template="COALESCE(%(expressions)s, 1e300)"
                        ),
                        models.F("batch"),
                        name="sort_average_stress_mpa_0",
                    ),
                    models.Index(
                        models.Func(
                            "average_stress_mpa", template="COALESCE(-%(expressions)s, 1e300)"
                        ),
                        models.F("batch"),
                        name="sort_average_stress_mpa_1",
                    ),
                    models.Index(
                        models.Func("psi", template="COALESCE(%(expressions)s, 1e300)"),
                        models.F("batch"),
                        name="sort_psi_0",
                    ),
                    models.Index(
                        models.Func("psi", template="COALESCE(-%(expressions)s, 1e300)"),
                        models.F("batch"),
                        name="sort_psi_1",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="HistoricalUser",
            fields=[
                (
                    "id",
                    models.BigIntegerField(
                        auto_created=True, blank=True, db_index=True, verbose_name="ID"
                    ),
                ),
                (
                    "is_superuser",
                    models.BooleanField(
                        default=False,
                        help_text="Designates that this user has all permissions without explicitly assigning them.",
                        verbose_name="superuser status",
                    ),
                ),
                (
                    "username",
                    models.CharField(
                        db_index=True,
                        error_messages={"unique": "A user with that username already exists."},
                        help_text="Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.",
                        max_length=150,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                        verbose_name="username",
                    ),
                ),
                (
                    "first_name",
                    models.CharField(blank=True, max_length=150, verbose_name="first name"),
                ),
                (
                    "last_name",
                    models.CharField(blank=True, max_length=150, verbose_name="last name"),
                ),
                (
                    "email",
                    models.EmailField(blank=True, max_length=254, verbose_name="email address"),
                ),
                (
                    "is_staff",
                    models.BooleanField(
                        default=False,
                        help_text="Designates whether the user can log into this admin site.",
                        verbose_name="staff status",
                    ),
                ),
                (
                    "is_active",
                    models.BooleanField(
                        default=True,
                        help_text="Designates whether this user should be treated as active. Unselect this instead of deleting accounts.",
                        verbose_name="active",
                    ),
                ),
                (
                    "date_joined",
                    models.DateTimeField(
                        default=django.utils.timezone.now, verbose_name="date joined"
                    ),
                ),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("reader", "reader"),
                            ("technician", "technician"),
                            ("curator", "curator"),
                            ("admin", "admin"),
                        ],
                        default="reader",
                        max_length=20,
                        verbose_name="role",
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
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical user",
                "verbose_name_plural": "historical users",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="ApiToken",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="tokens",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="user",
                    ),
                ),
                (
                    "name",
                    models.CharField(
                        help_text="Which rig or script uses it.",
                        max_length=100,
                        verbose_name="name",
                    ),
                ),
                ("digest", models.CharField(editable=False, max_length=64, unique=True)),
                ("created_at", models.DateTimeField(auto_now_add=True, verbose_name="created")),
                (
                    "revoked_at",
                    models.DateTimeField(
                        blank=True, editable=False, null=True, verbose_name="revoked"
                    ),
                ),
            ],
            options={
                "verbose_name": "API token",
                "verbose_name_plural": "API tokens",
                "ordering": ["-pk"],
            },
        ),
    ]

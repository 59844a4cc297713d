import django.core.validators
import django.db.models.deletion
from django.db import migrations, models

import journal.fields


class Migration(migrations.Migration):
    dependencies = [
        ("calendar_app", "0001_initial"),
        ("journal", "0002_batches"),
    ]

    operations = [
        migrations.CreateModel(
            name="Timetable",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("digest", models.CharField(max_length=64, unique=True)),
            ],
        ),
        migrations.AddField(
            model_name="closure",
            name="open_ended",
            field=models.BooleanField(
                default=False,
                help_text="It lasts until a reopening ends it.",
                verbose_name="until further notice",
            ),
        ),
        migrations.CreateModel(
            name="Reopening",
            fields=[
                (
                    "announcement_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="journal.announcement",
                    ),
                ),
                (
                    "category",
                    models.PositiveSmallIntegerField(
                        blank=True,
                        help_text="Leave empty for the usual one of this kind.",
                        null=True,
                        verbose_name="category",
                    ),
                ),
                (
                    "series",
                    models.CharField(
                        default="F",
                        max_length=1,
                        validators=[
                            django.core.validators.RegexValidator(
                                "\\A[A-Z]\\Z", "The series is one capital letter."
                            )
                        ],
                        verbose_name="series letter",
                    ),
                ),
                ("legal_basis", models.CharField(blank=True, max_length=300, verbose_name="legal basis")),
                ("place", models.CharField(blank=True, max_length=60, verbose_name="place")),
                ("signed_on", journal.fields.DayField(blank=True, null=True, verbose_name="signed on")),
                ("signatory", models.CharField(blank=True, max_length=200, verbose_name="signatory")),
                (
                    "reopens_at",
                    journal.fields.MomentField(
                        blank=True,
                        help_text="Leave empty for the moment of release.",
                        null=True,
                        verbose_name="open again from",
                    ),
                ),
                (
                    "lifts",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="journal.record",
                        verbose_name="unplanned closure",
                    ),
                ),
            ],
            options={
                "verbose_name": "reopening",
                "verbose_name_plural": "reopenings",
            },
            bases=("journal.announcement",),
        ),
        migrations.CreateModel(
            name="TimetableSpan",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("day", models.DateField()),
                ("is_open", models.BooleanField()),
                ("starts_at", models.DateTimeField()),
                ("ends_at", models.DateTimeField(db_index=True)),
                (
                    "timetable",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="spans",
                        to="calendar_app.timetable",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="TimetableUse",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("scope", models.CharField(blank=True, max_length=30)),
                ("scope_type", models.CharField(blank=True, max_length=12)),
                ("year", models.PositiveSmallIntegerField()),
                (
                    "timetable",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uses",
                        to="calendar_app.timetable",
                    ),
                ),
                (
                    "venue",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="timetable_uses",
                        to="journal.venue",
                    ),
                ),
            ],
        ),
        migrations.DeleteModel(
            name="Span",
        ),
        migrations.AddConstraint(
            model_name="timetableuse",
            constraint=models.UniqueConstraint(
                fields=("venue", "scope", "year"), name="one_timetable_a_year"
            ),
        ),
    ]
